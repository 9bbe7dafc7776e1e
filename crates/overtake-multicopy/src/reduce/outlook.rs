//! `lookahead`, with values: what each thread may yet do, and what it must read in order to.
//!
//! In a queue lock, the code says only that any thread may write any node. But a thread writes my node only once it has
//! read my number, which I have yet to write. So while I stand still, that write is no rival of mine.
//!
//! An *outlook* lists each access that is left to a thread, with the values that its earlier reads must take to lead
//! there. To learn what can happen while one access is held back, start from the values in memory, and add those of each
//! write whose reads can get theirs, until none turns up. That has all that a run can do, and more.

use super::key::Part;
use crate::config::{Config, Machine};
use crate::precedence::Halves;
use ahash::AHashMap;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{End, Slots};
use smallvec::SmallVec;
use std::cell::RefCell;
use std::sync::Arc;
use thread_local::ThreadLocal;

/// A set of values. Each of the [`Outlooks::values`] has a bit, and all others share one.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Values(u32);

impl Values {
    const NONE: Self = Self(0);
    const ANY: Self = Self(u32::MAX);
    const MOST_NAMED: usize = u32::BITS as usize - 1;
    const OTHERS: Self = Self::named(Self::MOST_NAMED);

    const fn named(number: usize) -> Self {
        Self(1 << number)
    }

    fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// What some read must take.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Condition {
    cell: usize,
    values: Values,
    /// Whether its own thread writes the cell first, so that what that holds now is of no use.
    needs_a_write: bool,
}

/// One half of an access that a thread may come to.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Possible<S> {
    /// The access, unless it lies beyond the end of the path.
    pub access: Option<usize>,
    pub cells: S,
    /// What it waits for on the path.
    pub after: Halves<S>,
    pub writes: bool,
    written: Values,
    conditions: SmallVec<[Condition; 3]>,
}

pub(super) type Outlook<S> = Arc<[Possible<S>]>;

pub(super) struct Outlooks<S: Set> {
    /// The values that are told apart.
    values: Vec<Term>,
    /// Those that each worker has worked out, by a thread's path and state.
    known: ThreadLocal<RefCell<AHashMap<Part, Outlook<S>>>>,
}

impl<S: Set> Outlooks<S> {
    pub fn new<F>(slots: &Slots<'_, S, F>) -> Self {
        let program = slots.program;
        let initial = (0..slots.cells).filter_map(|cell| program.layout.initial(cell));
        let writes = slots.forest.leaves().flat_map(|path| &path.ops).filter(|op| op.kind.is_write());
        // Tickets count up to the number of threads.
        let counts = (0..=slots.threads as i64).map(|count| program.terms.int(count));
        let mut values = Vec::new();
        for value in
            initial.chain(writes.filter_map(|write| program.terms.foresee(write.value))).chain(counts)
        {
            values.extend((values.len() < Values::MOST_NAMED && !values.contains(&value)).then_some(value));
        }
        Self { values, known: ThreadLocal::new() }
    }

    fn set_of(&self, value: Term) -> Values {
        self.values.iter().position(|&named| named == value).map_or(Values::OTHERS, Values::named)
    }

    /// That of a thread, whose `state` is its part of the key.
    pub fn of(
        &self,
        machine: &Machine<'_, S>,
        config: &Config<S>,
        thread: usize,
        mut state: Part,
    ) -> Outlook<S> {
        state.push(config.paths.path_number(thread) as u32);
        let work_out = || Walk { outlooks: self, machine, config, thread, found: Vec::new() }.finish();
        self.known.get_or_default().borrow_mut().entry(state).or_insert_with(work_out).clone()
    }
}

/// The values that each cell may come to hold while some accesses are held back.
pub(super) struct Reach<'a, S: Set> {
    config: &'a Config<S>,
    pub outlooks: &'a [Outlook<S>],
    held_back: S,
    /// By cell: the value that it holds, and those that may be written to it.
    now: SmallVec<[Values; 32]>,
    written: SmallVec<[Values; 32]>,
}

impl<'a, S: Set> Reach<'a, S> {
    pub fn new(
        machine: &Machine<'_, S>,
        all: &Outlooks<S>,
        config: &'a Config<S>,
        outlooks: &'a [Outlook<S>],
    ) -> Self {
        let now: SmallVec<_> = (0..machine.slots.cells).map(|cell| all.set_of(config.memory[cell])).collect();
        Self { config, outlooks, held_back: S::EMPTY, written: now.clone(), now }
    }

    pub fn hold_back(&mut self, accesses: S) {
        self.held_back = accesses;
        self.written.fill(Values::NONE);
        let writes =
            self.outlooks.iter().flat_map(|outlook| outlook.iter().take_while(|possible| possible.writes));
        let mut waiting: SmallVec<[_; 64]> = writes.filter(|write| !self.is_held_back(write)).collect();
        loop {
            let before = waiting.len();
            waiting.retain(|write| {
                let is_possible = self.can_read_its_values(write);
                for cell in write.cells.iter().take_while(|_| is_possible) {
                    self.written[cell] = self.written[cell].with(write.written);
                }
                !is_possible
            });
            if waiting.len() == before {
                return;
            }
        }
    }

    #[inline]
    fn is_held_back(&self, possible: &Possible<S>) -> bool {
        possible.access.is_some_and(|access| self.held_back.has(access))
            || self.config.missing(possible.after).meets(self.held_back)
    }

    #[inline]
    fn can_read_its_values(&self, possible: &Possible<S>) -> bool {
        possible.conditions.iter().all(|&Condition { cell, values, needs_a_write }| {
            values.meets(self.written[cell]) || !needs_a_write && values.meets(self.now[cell])
        })
    }

    #[inline]
    pub fn has(&self, possible: &Possible<S>) -> bool {
        !self.is_held_back(possible) && self.can_read_its_values(possible)
    }
}

/// Goes through what is left of one thread.
struct Walk<'a, S: Set> {
    outlooks: &'a Outlooks<S>,
    machine: &'a Machine<'a, S>,
    config: &'a Config<S>,
    thread: usize,
    found: Vec<Possible<S>>,
}

/// What one way through it has come to.
#[derive(Clone, Default)]
struct Way<S> {
    /// Each read so far that is not answered, with what it must take if the cell is known. Some may also take what their own
    /// thread writes.
    reads: Vec<(usize, Option<Condition>, Values)>,
    /// The writes so far that are not done, each with its cells and its values.
    writes: Vec<(S, Values)>,
}

impl<S: Set> Walk<'_, S> {
    fn finish(mut self) -> Outlook<S> {
        let slots = &self.machine.slots;
        let mut open = vec![(self.config.paths.path_number(self.thread), self.config.done, Way::default())];
        while let Some((path, behind, mut way)) = open.pop() {
            let all = slots.path_facts[path].kinds.all;
            (all - behind).iter().for_each(|op| self.pass(path as u16, op, &mut way));
            let End::Fork(wait, children) = &slots.forest.paths[path].end else { continue };
            for &(value, child) in children {
                let mut way = way.clone();
                if wait.need.is_free() || self.narrow(&mut way, wait.on, |outcome| outcome == value) {
                    open.push((child.into(), all, way));
                }
            }
        }
        self.found.sort_by_key(|possible| !possible.writes);
        self.found.into()
    }

    fn pass(&mut self, path: u16, op: usize, way: &mut Way<S>) {
        let (config, slot) = (self.config, self.machine.slots.in_path(path, op));
        if config.guessed.has(op) {
            self.narrow(way, slot.op.value, |outcome| outcome == Term::bool(config.guessed_true.has(op)));
        }
        if !slot.op.kind.is_access() {
            return;
        }
        let places = self.places(path, op, way);
        let cells = places.iter().fold(S::EMPTY, |cells, (more, _)| cells | *more);
        if slot.op.kind.reads() && !config.answered.has(op) {
            places.iter().for_each(|(cells, way)| self.add(op, *cells, slot.facts.read, None, way));
            let own = way.writes.iter().filter(|write| write.0.meets(cells));
            let own_values = own.clone().fold(Values::NONE, |values, write| values.with(write.1));
            let needs_a_write = own.clone().any(|write| write.0 == cells && cells.len() == 1);
            let condition = cells.first().filter(|_| cells.len() == 1).map(|cell| Condition {
                cell,
                values: Values::ANY,
                needs_a_write,
            });
            way.reads.push((op, condition, own_values));
        }
        if slot.op.kind.is_write() {
            let value = self.machine.slots.program.terms.foresee(self.with_known_values(slot.op.value));
            let written = value.map_or(Values::ANY, |value| self.outlooks.set_of(value));
            places.iter().for_each(|(cells, way)| self.add(op, *cells, slot.facts.write, Some(written), way));
            way.writes.push((cells, written));
        }
    }

    /// The cells that an access may go to, each with what the reads must take for that.
    fn places(&self, path: u16, access: usize, way: &Way<S>) -> Vec<(S, Way<S>)> {
        let (paths, slots) = (&self.config.paths, &self.machine.slots);
        let slot = slots.in_path(path, access);
        if paths.kinds.all.has(access) && !paths.wild.has(access) {
            return vec![(S::one(paths.cell(access)), way.clone())];
        }
        let place = |cell| {
            let mut way = way.clone();
            let is_there = |address| slots.program.layout.cell(address) == Some(cell);
            (slot.cell.is_some() || self.narrow(&mut way, slot.op.address, is_there))
                .then_some((S::one(cell), way))
        };
        match self.unknown_reads(slot.op.address).len() {
            0 | 1 => slot.possible_cells.iter().filter_map(place).collect(),
            _ => vec![(slot.possible_cells, way.clone())],
        }
    }

    fn add(&mut self, access: usize, cells: S, after: Halves<S>, written: Option<Values>, way: &Way<S>) {
        let on_path = self.config.paths.kinds.all;
        // A read that need not come first may get its value later.
        let conditions = way.reads.iter().filter(|read| after.reads.has(read.0)).filter_map(
            |&(_, condition, own_values)| {
                condition.filter(|condition| {
                    condition.values != Values::ANY && !condition.values.meets(own_values)
                })
            },
        );
        let possible = Possible {
            access: on_path.has(access).then_some(access),
            cells,
            after: after.among(on_path),
            writes: written.is_some(),
            written: written.unwrap_or(Values::NONE),
            conditions: conditions.collect(),
        };
        let covers = |known: &Possible<S>| {
            (known.access, known.cells, known.writes, known.written)
                == (possible.access, cells, possible.writes, possible.written)
                && known.after == possible.after
                && known.conditions.iter().all(|condition| possible.conditions.contains(condition))
        };
        if !self.found.iter().any(covers) {
            self.found.push(possible);
        }
    }

    fn unknown(&self) -> S {
        (S::below(S::WIDTH) - self.config.answered) | self.config.unvalued
    }

    fn with_known_values(&self, term: Term) -> Term {
        self.machine.slots.evaluate(&self.config.paths, self.unknown(), term)
    }

    fn unknown_reads(&self, term: Term) -> S {
        self.machine.slots.inputs(term) & self.unknown()
    }

    /// Notes that the value of `term` passes a test. Returns false if it cannot.
    fn narrow(&self, way: &mut Way<S>, term: Term, test: impl Fn(Term) -> bool) -> bool {
        let (terms, unknown) = (&self.machine.slots.program.terms, self.unknown_reads(term));
        let term = self.with_known_values(term);
        if let Some(value) = terms.foresee(term) {
            return test(value);
        }
        let only_read = way.reads.iter_mut().find(|read| S::one(read.0) == unknown);
        if let Some((_, Some(condition), _)) = only_read {
            let passing = self
                .outlooks
                .values
                .iter()
                .enumerate()
                .filter(|&(_, &value)| test(terms.substitute(term, |_| value)));
            condition.values.0 &=
                passing.fold(Values::OTHERS, |all, (number, _)| all.with(Values::named(number))).0;
        }
        true
    }
}
