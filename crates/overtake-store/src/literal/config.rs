//! A configuration `(S, σ, T)`.

use overtake_program::operation::{Kind, Op};
use overtake_program::program::{Program, Thread};
use overtake_program::set::{Set, Threads};
use overtake_program::term::Term;
use overtake_search::Key;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// An operation in the temporary store.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub thread: usize,
    pub op: Op,
    /// What stands for its result.
    pub identifier: Term,
    /// Whether it is a read that R2 has turned into a read mark.
    pub is_mark: bool,
    /// `W`: the threads that see it, for a write.
    pub visibility: Threads,
    /// `I`: the identifiers of the reads that took it early, sorted.
    pub readers: SmallVec<[Term; 4]>,
    /// How many operations its thread had issued before. It names the entry in a witness, and is no
    /// part of the configuration.
    pub index: u32,
}

impl Entry {
    pub fn is_twin_of(&self, other: &Entry) -> bool {
        matches!(self.op.kind, Kind::Barrier(_)) && (self.thread, self.op) == (other.thread, other.op)
    }

    fn pack(&self, key: &mut Key) {
        let (kind, detail) = match self.op.kind {
            _ if self.is_mark => {
                return [0, self.identifier.0].into_iter().for_each(|number| key.number(number));
            }
            Kind::Read => (1, 0),
            Kind::Reserve => (2, 0),
            Kind::Write => (3, 0),
            Kind::WriteIf => (4, 0),
            Kind::Update => (5, 0),
            Kind::Barrier(barrier) => (6, barrier.0),
            Kind::Start(thread) => (7, thread),
            Kind::Take => (8, 0),
            Kind::Free => (9, 0),
            Kind::Join | Kind::Failure | Kind::Check | Kind::Guard => (10, 0),
        };
        key.bytes(&[kind, detail | self.op.bytes, self.thread as u8]);
        let terms = [self.identifier, self.op.address, self.op.value];
        terms.iter().map(|term| term.0).chain([self.op.site.0]).for_each(|number| key.number(number));
        if self.op.kind == Kind::Write {
            pack_all(key, self.visibility.iter().map(|thread| thread as u32 + 1));
            pack_all(key, self.readers.iter().map(|reader| reader.0));
        }
    }
}

/// Packs numbers that are not 0.
fn pack_all(key: &mut Key, numbers: impl Iterator<Item = u32>) {
    numbers.chain([0]).for_each(|number| key.number(number));
}

#[derive(Clone, Debug)]
pub(crate) struct Running {
    pub thread: Thread,
    /// How many identifiers it has made.
    pub identifiers: usize,
    /// The values that wait, and must not turn out wrong.
    pub checks: SmallVec<[Term; 4]>,
    /// For [`Entry::index`].
    pub issued: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Config {
    /// `S`, by cell. A fresh reference that is not yet written has no value.
    pub memory: SmallVec<[Term; 12]>,
    /// `σ`, oldest first.
    pub store: SmallVec<[Entry; 8]>,
    /// `T`, sorted by number.
    pub threads: SmallVec<[Running; 3]>,
    /// The cells that are reserved, each with its thread, sorted.
    pub reservations: Vec<(usize, usize)>,
    /// For each cell whose lock is taken, the thread that has it.
    pub locks: BTreeMap<usize, usize>,
    pub fault: Option<Term>,
}

impl Config {
    pub fn start(program: &Program) -> Self {
        let (store, reservations, locks, fault) = Default::default();
        let memory = (0..).map_while(|cell| program.layout.initial(cell)).collect();
        let mut config = Self { memory, store, threads: SmallVec::new(), reservations, locks, fault };
        (0..program.threads).for_each(|number| config.add_thread(Thread::first(program, number)));
        config
    }

    pub fn add_thread(&mut self, thread: Thread) {
        let place = self.threads.partition_point(|running| running.thread.number < thread.number);
        self.threads.insert(place, Running { thread, identifiers: 0, checks: SmallVec::new(), issued: 0 });
    }

    /// Where the thread of this number is in `threads`.
    pub fn place_of(&self, number: usize) -> Option<usize> {
        self.threads.iter().position(|running| running.thread.number == number)
    }

    pub fn read(&self, cell: usize) -> Option<Term> {
        self.memory.get(cell).copied().filter(|&value| value != Term::NONE)
    }

    pub fn write(&mut self, cell: usize, value: Term) {
        self.memory.resize(self.memory.len().max(cell + 1), Term::NONE);
        self.memory[cell] = value;
    }

    pub fn fail(&mut self, program: &Program, wrong: Term) {
        self.fault = program.terms.first_fault(self.fault, wrong);
    }

    /// `{ι ↦ v}(σ, T)`
    pub fn substitute(&mut self, program: &Program, identifier: Term, value: Term) {
        let replace = |term: &mut Term| {
            *term = program.terms.substitute(*term, |found| if found == identifier { value } else { found });
        };
        for entry in self.store.iter_mut().filter(|entry| !entry.is_mark) {
            [&mut entry.op.address, &mut entry.op.value].into_iter().for_each(replace);
        }
        for running in &mut self.threads {
            running.thread.terms().chain(&mut running.checks).for_each(replace);
            for &wrong in running.checks.iter().filter(|check| check.is_wrong()) {
                self.fault = program.terms.first_fault(self.fault, wrong);
            }
            running.checks.retain(|check| program.terms.is_waiting(*check));
        }
    }

    pub fn pack(&self, key: &mut Key) {
        key.number(self.memory.len() as u32);
        self.memory.iter().chain(self.fault.iter()).chain([&Term::ZERO]).for_each(|term| key.number(term.0));
        let reservations = self.reservations.iter().flat_map(|&(cell, thread)| [cell, thread]);
        pack_all(key, reservations.map(|number| number as u32 + 1));
        pack_all(key, self.locks.iter().flat_map(|(&cell, &thread)| [cell as u32 + 1, thread as u32 + 1]));
        key.number(self.threads.len() as u32);
        for running in &self.threads {
            key.number(running.thread.number as u32);
            key.number(running.identifiers as u32);
            pack_all(key, running.checks.iter().map(|check| check.0));
            running.thread.pack(key);
        }
        for (index, entry) in self.store.iter().enumerate() {
            if index.is_multiple_of(2) {
                key.cut();
            }
            entry.pack(key);
        }
    }
}
