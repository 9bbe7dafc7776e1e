//! `S`: the memory, with the reservations and the locks on its cells.

use super::Parts;
use super::table::{Memo, question};
use overtake_program::capacity::Threads;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_search::Key;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Default)]
struct Contents {
    /// By cell. A fresh reference that is not yet written has [`Term::NONE`], or is past the end.
    values: Vec<Term>,
    /// The cells that are reserved, each with its thread.
    reservations: BTreeSet<(usize, usize)>,
    /// For each cell whose lock is taken, the thread that has it.
    locks: BTreeMap<usize, usize>,
    /// What has gone wrong on the way here. It is no part of `S`, but changes as seldom.
    fault: Option<Term>,
}

pub(crate) struct Memory {
    pub number: u32,
    contents: Contents,
    changes: Memo<u32>,
}

#[derive(Clone, Copy)]
pub(crate) enum MemoryChange {
    /// `S[p := v]`. It ends each reservation on the cell but that of `keeps_reservation`.
    Write {
        cell: usize,
        value: Term,
        keeps_reservation: Option<usize>,
    },
    Reserve {
        cell: usize,
        thread: usize,
    },
    Take {
        cell: usize,
        thread: usize,
    },
    Free {
        cell: usize,
    },
    Fail(Term),
}

impl MemoryChange {
    /// A number for each change.
    #[inline]
    fn as_question(self) -> u64 {
        let (kind, cell, thread, term) = match self {
            Self::Write { cell, value, keeps_reservation: None } => (0, cell, 0, value),
            Self::Write { cell, value, keeps_reservation: Some(thread) } => (1, cell, thread, value),
            Self::Reserve { cell, thread } => (2, cell, thread, Term::NONE),
            Self::Take { cell, thread } => (3, cell, thread, Term::NONE),
            Self::Free { cell } => (4, cell, 0, Term::NONE),
            Self::Fail(wrong) => (5, 0, 0, wrong),
        };
        question(((cell * Threads::WIDTH + thread) * 8 + kind) as u32, term.0)
    }
}

impl Memory {
    /// `S(p)`
    #[inline]
    pub fn read(&self, cell: usize) -> Option<Term> {
        self.contents.values.get(cell).copied().filter(|&value| value != Term::NONE)
    }

    pub fn is_reserved(&self, cell: usize, thread: usize) -> bool {
        self.contents.reservations.contains(&(cell, thread))
    }

    pub fn lock_holder(&self, cell: usize) -> Option<usize> {
        self.contents.locks.get(&cell).copied()
    }

    pub fn fault(&self) -> Option<Term> {
        self.contents.fault
    }
}

impl Parts<'_> {
    pub fn first_memory(&self) -> &Memory {
        let values = (0..).map_while(|cell| self.program.layout.initial(cell)).collect();
        self.intern_memory(Contents { values, ..Contents::default() })
    }

    #[inline]
    pub fn changed_memory(&self, memory: &Memory, change: MemoryChange) -> &Memory {
        let work_out = || self.intern_memory(self.change(memory.contents.clone(), change)).number;
        &self.memories[*memory.changes.get(change.as_question(), &self.meter, work_out)]
    }

    fn change(&self, mut contents: Contents, change: MemoryChange) -> Contents {
        let Contents { values, reservations, locks, fault } = &mut contents;
        match change {
            MemoryChange::Write { cell, value, keeps_reservation } => {
                values.resize(values.len().max(cell + 1), Term::NONE);
                values[cell] = value;
                reservations.retain(|&(held, thread)| held != cell || keeps_reservation == Some(thread));
            }
            MemoryChange::Reserve { cell, thread } => _ = reservations.insert((cell, thread)),
            MemoryChange::Take { cell, thread } => _ = locks.insert(cell, thread),
            MemoryChange::Free { cell } => _ = locks.remove(&cell),
            MemoryChange::Fail(wrong) => *fault = self.program.terms.first_fault(*fault, wrong),
        }
        contents
    }

    fn intern_memory(&self, contents: Contents) -> &Memory {
        let Contents { values, reservations, locks, fault } = &contents;
        let mut key = Key::default();
        key.number(fault.unwrap_or(Term::NONE).0);
        key.number(values.len() as u32);
        values.iter().for_each(|value| key.number(value.0));
        key.number(reservations.len() as u32);
        for (cell, thread) in reservations.iter().copied().chain(locks.clone()) {
            key.number(cell as u32);
            key.number(thread as u32);
        }
        self.memories.intern(&key, &self.meter, |number| Memory {
            number,
            contents,
            changes: Memo::default(),
        })
    }
}
