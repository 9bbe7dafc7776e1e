//! The operations of each path, with what is known of them before the search, as sets of slots.

use super::{Attempt, End, Forest, Future, Path};
use crate::capacity::CellNumber;
use crate::operation::{Kind, Op};
use crate::program::{Halt, Observed, Program};
use crate::set::Set;
use crate::term::{Site, Term};
use overtake_search::Stop;

const PATHS_BETWEEN_POLLS: u32 = 32;

/// An operation of one path. `F` is what an engine's rules need to know of it.
pub struct Slot<S, F> {
    /// The operation as it was issued.
    pub op: Op,
    /// The operations whose identifiers its address or its value holds.
    pub inputs: S,
    /// Those of them that its address holds.
    pub address_inputs: S,
    /// For an access, its cell if that is sure before its address is known.
    pub cell: Option<CellNumber>,
    /// For an access, the cells that it may go to.
    pub possible_cells: S,
    /// What the engine has worked out about it.
    pub facts: F,
}

/// The slots of a path, by kind.
#[derive(Clone, Copy, Default)]
pub struct Kinds<S> {
    /// Every slot.
    pub all: S,
    /// The operations that only read.
    pub reads: S,
    /// The operations that write, updates among them.
    pub writes: S,
    /// The barriers that wait for the writes of other threads, as the engine has it.
    pub global: S,
    /// The operations on locks and threads.
    pub effects: S,
    /// The operations that hold identifiers.
    pub dependent: S,
    /// Those that may yet meet a fault: checks, and accesses whose cells are not sure.
    pub may_fault: S,
}

/// What is known of one path.
pub struct PathFacts<S> {
    /// Where its operations start in [`Slots::slots`], less the first slot of its thread.
    offset: usize,
    /// Its slots.
    pub kinds: Kinds<S>,
    /// The operations whose results a longer path or the end of the run may need.
    pub held: S,
    /// The reads in the last pass of a spin, on this path or a longer one.
    pub spin_reads: S,
    /// The writes in a [`Retry`](crate::program::Retry), on this path or a longer one.
    pub retried_writes: S,
    /// What the longer paths add.
    pub future: Future<S>,
}

/// An operation among the others of its path, for an engine to work out its facts.
pub struct Context<'a, S, F> {
    /// The path.
    pub path: &'a Path,
    /// The operation.
    pub op: &'a Op,
    /// The operations whose identifiers it holds.
    pub inputs: S,
    /// Those of them that its address holds.
    pub address_inputs: S,
    /// For an access, its cell if that is sure.
    pub cell: Option<CellNumber>,
    /// The slot of the path's first operation.
    pub base: usize,
    /// The operations before it in the path.
    pub earlier: &'a [Slot<S, F>],
}

impl<S: Set, F> Context<'_, S, F> {
    /// The earlier operation that has `slot`.
    pub fn slot(&self, slot: usize) -> &Slot<S, F> {
        &self.earlier[slot - self.base]
    }

    /// The earlier operations of some kinds.
    pub fn before(&self, test: impl Fn(Kind) -> bool) -> S {
        self.select(0..self.earlier.len(), test)
    }

    /// The later operations of some kinds.
    pub fn after(&self, test: impl Fn(Kind) -> bool) -> S {
        self.select(self.earlier.len() + 1..self.path.ops.len(), test)
    }

    fn select(&self, places: std::ops::Range<usize>, test: impl Fn(Kind) -> bool) -> S {
        let chosen = places.filter(|&place| test(self.path.ops[place].kind));
        chosen.fold(S::EMPTY, |set, place| set | S::one(self.base + place))
    }
}

/// The operations of a forest. Each thread has a range of slots, and an operation's slot is the first of that
/// range plus its place in its path. So the paths of one thread share slots, and program order is slot order.
pub struct Slots<'a, S: Set, F> {
    /// The search that they are for.
    pub attempt: &'a Attempt<'a>,
    /// Its program.
    pub program: &'a Program<'a>,
    /// Its paths.
    pub forest: &'a Forest<'a>,
    /// How many threads there are, the spawned ones included.
    pub threads: usize,
    /// How many cells there are.
    pub cells: usize,
    /// The cells that a final state shows.
    pub shown_cells: S,
    /// The cells whose final values can matter: those, and the ones that a thread may spin on.
    pub observed_cells: S,
    /// The slots of each thread.
    pub own: S::Array<S>,
    /// By path.
    pub path_facts: Vec<PathFacts<S>>,
    /// Whether no thread can stop short of its end, as it would in a loop or at a fault.
    pub(super) threads_finish: bool,
    /// Whether some path has a failed pass that writes, and those are left out: see `retries.rs`.
    pub probes_retries: bool,
    owner: S::Array<u8>,
    base: S::Array<u16>,
    /// The operations of all paths, one path after the other.
    pub(super) slots: Vec<Slot<S, F>>,
    /// Whether each thread has one path, so that an operation's slot is also its place in `slots`.
    pub(super) has_one_path_each: bool,
}

impl<'a, S: Set, F> Slots<'a, S, F> {
    /// Gives the operations of a forest their slots. The engine says which are global, and works out their facts.
    pub fn new(
        attempt: &'a Attempt<'a>,
        is_global: impl Fn(Kind) -> bool,
        facts: impl Fn(Context<'_, S, F>) -> F,
    ) -> Result<Self, Stop> {
        let (program, forest, mut shown_cells) = (attempt.program, attempt.forest, S::EMPTY);
        for observed in &program.view.observed {
            if let Observed::Cell(cell) = *observed {
                shown_cells.insert(cell);
            }
        }
        let operations: usize = forest.paths.iter().map(|path| path.ops.len()).sum();
        if !attempt.limits.has_room_for(operations * size_of::<Slot<S, F>>()) {
            attempt.findings.note_stop(Stop::Memory);
        }
        attempt.go_on()?;
        let mut this = Self {
            attempt,
            program,
            forest,
            threads: program.layout.threads(),
            cells: program.layout.cells(),
            shown_cells,
            observed_cells: shown_cells,
            own: S::array(S::EMPTY),
            threads_finish: forest
                .paths
                .iter()
                .all(|path| matches!(path.end, End::Halt(Halt::Done) | End::Fork(..))),
            has_one_path_each: forest.paths.len() == program.threads,
            probes_retries: super::retries::is_probing(attempt),
            owner: S::array(0),
            base: S::array(0),
            path_facts: Vec::with_capacity(forest.paths.len()),
            slots: Vec::with_capacity(operations),
        };
        let mut base = 0;
        for (thread, length) in forest.lengths.iter().enumerate() {
            this.base[thread] = base as u16;
            this.own[thread] = S::below(base + length) - S::below(base);
            (base..base + length).for_each(|slot| this.owner[slot] = thread as u8);
            base += length;
        }
        for (number, path) in (1..).zip(&forest.paths) {
            this.add(path, &is_global, &facts);
            if number % PATHS_BETWEEN_POLLS == 0 {
                attempt.go_on()?;
            }
        }
        // A path comes after the one that it extends, so this meets it first.
        (0..forest.paths.len()).rev().for_each(|path| this.look_ahead(path));
        Ok(this)
    }

    fn add(&mut self, path: &Path, is_global: impl Fn(Kind) -> bool, facts: impl Fn(Context<'_, S, F>) -> F) {
        let (start, base) = (self.slots.len(), usize::from(self.base[path.state.number]));
        let mut kinds = Kinds::<S>::default();
        for (slot, op) in (base..).zip(&path.ops) {
            let address_inputs = self.inputs(op.address);
            // The value of an update holds its own identifier.
            let inputs = (address_inputs | self.inputs(op.value)) - S::one(slot);
            let address = self.program.terms.foresee(op.address).filter(|_| op.kind.has_a_location());
            let cell = address.and_then(|address| self.attempt.target(op, address).ok());
            let is_wild = op.kind.has_a_location() && cell.is_none();
            let possible_cells =
                if is_wild { self.possible_cells(op) } else { cell.map_or(S::EMPTY, S::one) };

            let only_if = |holds: bool| if holds { S::one(slot) } else { S::EMPTY };
            kinds.all.insert(slot);
            kinds.reads |= only_if(op.kind.is_read());
            kinds.writes |= only_if(op.kind.is_write());
            kinds.global |= only_if(is_global(op.kind));
            kinds.effects |= only_if(op.kind.is_effect());
            kinds.dependent |= only_if(!inputs.is_empty());
            kinds.may_fault |= only_if(is_wild || op.kind == Kind::Check);

            let cell = cell.map(|cell| cell as CellNumber);
            let facts = facts(Context {
                path,
                op,
                inputs,
                address_inputs,
                cell,
                base,
                earlier: &self.slots[start..],
            });
            self.slots.push(Slot { op: *op, inputs, address_inputs, cell, possible_cells, facts });
        }
        let facts = self.facts_of_end(path, kinds, start.wrapping_sub(base));
        self.path_facts.push(facts);
    }

    /// The facts of a path, as far as they follow from how it ends.
    fn facts_of_end(&mut self, path: &Path, kinds: Kinds<S>, offset: usize) -> PathFacts<S> {
        let (mut held, mut spin_reads, mut retried) = (S::EMPTY, S::EMPTY, S::EMPTY);
        if let End::Halt(Halt::Done) = path.end {
            path.state.local.terms.iter().for_each(|&term| held |= self.inputs(term));
        }
        for &(address, read) in path.state.spin().iter().flat_map(|spin| &spin.reads) {
            spin_reads |= self.inputs(read);
            held |= self.inputs(address) | self.inputs(read);
            self.observed_cells |=
                self.possible_cells(&Op::new(Kind::Read, Site::default(), address, Term::NONE));
        }
        for retry in path.state.retries() {
            retried |= self.between(path.state.number, retry.first, retry.last);
        }
        PathFacts {
            offset,
            kinds,
            held,
            spin_reads,
            retried_writes: retried & kinds.writes,
            future: Future::default(),
        }
    }

    /// Adds to the facts of a path what the paths that extend it need and do.
    fn look_ahead(&mut self, number: usize) {
        for &(_, child) in self.forest.paths[number].children() {
            let PathFacts { kinds, mut held, spin_reads, retried_writes, mut future, .. } =
                self.path_facts[usize::from(child)];
            let all_added = kinds.all - self.path_facts[number].kinds.all;
            let first_global = (all_added & kinds.global).first();
            if first_global.is_some() {
                future.unfenced = S::EMPTY;
            }
            for added in all_added.iter() {
                let Slot { op, inputs, possible_cells, .. } = *self.in_path(child, added);
                let cells_if = |holds: bool| if holds { possible_cells } else { S::EMPTY };
                held |= inputs;
                future.add(Future {
                    reads: cells_if(op.kind.reads()),
                    writes: cells_if(op.kind.is_write()),
                    unfenced: cells_if(first_global.is_none_or(|global| added < global)),
                    has_barrier: op.kind.barrier().is_some(),
                    has_global: kinds.global.has(added),
                });
            }
            let own = &mut self.path_facts[number];
            own.held |= held;
            own.spin_reads |= spin_reads & own.kinds.all;
            own.retried_writes |= retried_writes & own.kinds.all;
            own.future.add(future);
        }
    }

    fn possible_cells(&self, access: &Op) -> S {
        let all = S::below(self.cells);
        self.program.possible_cells(access).map_or(all, |cells| all.keep(|cell| cells.has(cell)))
    }

    /// Whether it is worth looking for peers. Most litmus tests are so small that even that would show in their time.
    pub fn may_have_peers(&self) -> bool {
        let kinds = |thread: usize| self.forest.paths[thread].ops.iter().map(|op| (op.kind, op.address));
        let is_alike = |one, other| {
            kinds(one).zip(kinds(other)).all(|(one, other)| one == other || one.1.has_identifiers())
        };
        (0..self.program.threads).any(|one| (0..one).any(|other| is_alike(one, other)))
    }

    /// Whether some path has an operation on a lock or a thread.
    pub fn has_effects(&self) -> bool {
        self.path_facts.iter().any(|facts| !facts.kinds.effects.is_empty())
    }

    /// The operations whose identifiers a term holds.
    #[inline]
    pub fn inputs(&self, term: Term) -> S {
        let mut inputs = S::EMPTY;
        self.program.terms.identifiers(term, &mut |thread, place| inputs.insert(self.slot_at(thread, place)));
        inputs
    }

    /// The slot of the operation at a place in a path of `thread`.
    #[inline]
    pub fn slot_at(&self, thread: usize, place: usize) -> usize {
        usize::from(self.base[thread]) + place
    }

    /// The slots of a thread from one place to another, both included.
    pub fn between(&self, thread: usize, first: usize, last: usize) -> S {
        S::below(self.slot_at(thread, last) + 1) - S::below(self.slot_at(thread, first))
    }

    /// The thread that has `slot`.
    #[inline]
    pub fn owner(&self, slot: usize) -> usize {
        self.owner[slot].into()
    }

    /// The slots of the thread that has `slot`.
    #[inline]
    pub fn siblings(&self, slot: usize) -> S {
        self.own[self.owner(slot)]
    }

    /// The slots before `slot` in its thread.
    #[inline]
    pub fn earlier(&self, slot: usize) -> S {
        self.siblings(slot) & S::below(slot)
    }

    /// The slots after `slot` in its thread.
    #[inline]
    pub fn later(&self, slot: usize) -> S {
        self.siblings(slot) - S::below(slot + 1)
    }

    /// The operation that has `slot` in the path of this number.
    #[inline]
    pub fn in_path(&self, path: u16, slot: usize) -> &Slot<S, F> {
        &self.slots[self.path_facts[usize::from(path)].offset.wrapping_add(slot)]
    }
}
