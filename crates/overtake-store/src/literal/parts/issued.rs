//! `(t, ξ)`: an operation in the temporary store, but for its visibility.

use super::table::Memo;
use super::{Parts, Substitution};
use overtake_program::operation::{Kind, Op};
use overtake_program::term::{Site, Term};
use overtake_search::Key;

pub(crate) struct Issued {
    pub number: u32,
    pub thread: usize,
    /// A mark is a read with no operands.
    pub op: Op,
    /// What stands for its result.
    pub identifier: Term,
    /// Whether it is a read that R2 has turned into a read mark.
    pub is_mark: bool,
    /// `I`: the identifiers of the reads that took it early, sorted.
    pub readers: Box<[Term]>,
    pub target: Target,
    /// Whether its reference serves one thread as a register.
    pub is_on_register: bool,
    changes: Memo<Change, u32>,
}

/// What the address of an operation comes to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    /// A cell, or for `join` a thread.
    Known(usize),
    /// It waits for a read.
    Unknown,
    /// It is no address, and gives this fault.
    Wrong(Term),
    /// There is none: a barrier, a mark, or a `stwcx.` whose reservation was for another address.
    Absent,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Change {
    Substitute(Substitution),
    AddReader(Term),
    Mark,
}

impl Parts<'_> {
    /// An operation as `thread` has just issued it.
    pub(super) fn issue(&self, thread: usize, op: Op, identifier: Term) -> &Issued {
        self.intern_issued(thread, op, identifier, false, &[])
    }

    #[inline]
    pub fn substituted<'p>(&'p self, issued: &'p Issued, substitution: Substitution) -> &'p Issued {
        let may_change = issued.op.address.has_identifiers() || issued.op.value.has_identifiers();
        if may_change { self.changed(issued, Change::Substitute(substitution)) } else { issued }
    }

    /// The write with `I ∪ {ι}`.
    pub fn with_reader(&self, write: &Issued, reader: Term) -> &Issued {
        self.changed(write, Change::AddReader(reader))
    }

    /// The mark that a read leaves.
    pub fn mark_of(&self, read: &Issued) -> &Issued {
        self.changed(read, Change::Mark)
    }

    #[inline]
    fn changed(&self, issued: &Issued, change: Change) -> &Issued {
        let work_out = || {
            let (mut op, mut readers) = (issued.op, issued.readers.to_vec());
            match change {
                Change::Substitute(substitution) => {
                    op.address = substitution.apply(self.program, op.address);
                    op.value = substitution.apply(self.program, op.value);
                }
                Change::AddReader(reader) => {
                    readers.insert(readers.partition_point(|&other| other < reader), reader)
                }
                Change::Mark => op = Op::new(Kind::Read, Site::default(), Term::NONE, Term::NONE),
            }
            self.intern_issued(issued.thread, op, issued.identifier, change == Change::Mark, &readers).number
        };
        &self.issued[*issued.changes.get(change, &self.meter, work_out)]
    }

    fn intern_issued(
        &self,
        thread: usize,
        op: Op,
        identifier: Term,
        is_mark: bool,
        readers: &[Term],
    ) -> &Issued {
        let mut key = Key::default();
        key.bytes(&[thread as u8, is_mark.into()]);
        pack_op(op, &mut key);
        key.number(identifier.0);
        readers.iter().for_each(|reader| key.number(reader.0));

        let program = self.program;
        let target = match op.address {
            Term::NONE => Target::Absent,
            address if program.terms.is_waiting(address) => Target::Unknown,
            address => program.target(&op, address).map_or_else(Target::Wrong, Target::Known),
        };
        let registers = &program.language.traits().registers;
        let is_on_register =
            op.address.as_address().is_some_and(|(location, _)| registers.contains(&location));
        self.issued.intern(&key, &self.meter, |number| {
            let (readers, changes) = (readers.into(), Memo::default());
            Issued { number, thread, op, identifier, is_mark, readers, target, is_on_register, changes }
        })
    }
}

fn pack_op(op: Op, key: &mut Key) {
    // No `..` here, so that a new field of an operation cannot be left out of its key.
    let Op { kind, bytes, address, value, site } = op;
    let (kind, detail) = match kind {
        Kind::Read => (0, 0),
        Kind::Reserve => (1, 0),
        Kind::Write => (2, 0),
        Kind::WriteIf => (3, 0),
        Kind::Update => (4, 0),
        Kind::Barrier(barrier) => (5, barrier.0),
        Kind::Start(thread) => (6, thread),
        Kind::Take => (7, 0),
        Kind::Free => (8, 0),
        // Of these, only `Join` enters the store.
        Kind::Join | Kind::Failure | Kind::Check | Kind::Guard => (9, 0),
    };
    key.bytes(&[kind, detail, bytes]);
    [address.0, value.0, site.0].into_iter().for_each(|number| key.number(number));
}
