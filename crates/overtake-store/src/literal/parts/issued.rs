//! `(t, ξ)`: an operation in the temporary store, but for its visibility.

use super::table::Memo;
use super::{Parts, Substitution};
use overtake_program::operation::{Kind, Op};
use overtake_program::term::{Site, Term};
use overtake_search::Key;
use std::sync::OnceLock;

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
    /// The identifiers in its operands, each as [`identifier_bit`] has it.
    waits_for: u64,
    substitutions: Memo<u32>,
    readers_added: Memo<u32>,
    mark: OnceLock<u32>,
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

/// A bit for the identifier of this thread and number. Others may share it.
#[inline]
fn identifier_bit((thread, number): (usize, usize)) -> u64 {
    1 << ((13 * thread + number) % u64::BITS as usize)
}

impl Parts<'_> {
    /// An operation as `thread` has just issued it.
    pub(super) fn issue(&self, thread: usize, op: Op, identifier: Term) -> &Issued {
        self.intern_issued(thread, op, identifier, false, &[])
    }

    /// `{ι ↦ v}ξ`
    #[inline]
    pub fn substituted<'p>(&'p self, issued: &'p Issued, substitution: Substitution) -> &'p Issued {
        if issued.waits_for & substitution.identifier.as_identifier().map_or(0, identifier_bit) == 0 {
            return issued;
        }
        let work_out = || {
            let [address, value] =
                [issued.op.address, issued.op.value].map(|term| substitution.apply(self.program, term));
            let op = Op { address, value, ..issued.op };
            self.intern_issued(issued.thread, op, issued.identifier, false, &issued.readers).number
        };
        &self.issued[*issued.substitutions.get(substitution.as_question(), &self.meter, work_out)]
    }

    /// The write with `I ∪ {ι}`.
    #[inline]
    pub fn with_reader(&self, write: &Issued, reader: Term) -> &Issued {
        let work_out = || {
            let mut readers = write.readers.to_vec();
            readers.insert(readers.partition_point(|&other| other < reader), reader);
            self.intern_issued(write.thread, write.op, write.identifier, false, &readers).number
        };
        &self.issued[*write.readers_added.get(reader.0.into(), &self.meter, work_out)]
    }

    /// The mark that a read leaves.
    #[inline]
    pub fn mark_of(&self, read: &Issued) -> &Issued {
        let work_out = || {
            let no_operands = Op::new(Kind::Read, Site::default(), Term::NONE, Term::NONE);
            self.intern_issued(read.thread, no_operands, read.identifier, true, &[]).number
        };
        &self.issued[*read.mark.get_or_init(work_out)]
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
            address => self.attempt.target(&op, address).map_or_else(Target::Wrong, Target::Known),
        };
        let registers = &program.language.traits().registers;
        let is_on_register =
            op.address.as_address().is_some_and(|(location, _)| registers.contains(&location));
        let mut waits_for = 0;
        for operand in [op.address, op.value] {
            program
                .terms
                .identifiers(operand, &mut |thread, number| waits_for |= identifier_bit((thread, number)));
        }
        self.issued.intern(&key, &self.meter, |number| Issued {
            number,
            thread,
            op,
            identifier,
            is_mark,
            readers: readers.into(),
            target,
            is_on_register,
            waits_for,
            substitutions: Memo::default(),
            readers_added: Memo::default(),
            mark: OnceLock::new(),
        })
    }
}

fn pack_op(op: Op, key: &mut Key) {
    // No `..` here, so that a new field of an operation cannot be left out of its key.
    // The caller packs the thread. These models take no notice of labels, and never meet a part.
    let Op { kind, bytes, part: _, thread: _, address, value, site, annotations, label: _, control: _ } = op;
    key.bytes(&[annotations.bits()]);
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
        Kind::Join | Kind::Mark | Kind::Failure | Kind::Check | Kind::Guard => (9, 0),
    };
    key.bytes(&[kind, detail, bytes]);
    [address.0, value.0, site.0].into_iter().for_each(|number| key.number(number));
}
