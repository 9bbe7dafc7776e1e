//! The operations of each path, with what is known of them before the search, as sets of slots.

use super::{End, Forest, Path};
use crate::operation::{Kind, Op};
use crate::program::{Halt, Observed, Program};
use crate::set::Set;
use crate::term::Term;

/// An operation of one path. `F` is what an engine's rules need to know of it.
pub struct Slot<S, F> {
    pub op: Op,
    /// The operations whose identifiers its address or its value holds.
    pub inputs: S,
    pub address_inputs: S,
    /// For an access, its cell if that is sure before its address is known.
    pub cell: Option<u8>,
    pub facts: F,
}

/// The slots of a path, by kind.
#[derive(Clone, Copy, Default)]
pub struct Kinds<S> {
    pub all: S,
    pub reads: S,
    pub writes: S,
    /// The barriers that wait for the writes of other threads, and in `power` the `sync`s.
    pub global: S,
    pub effects: S,
    /// The operations that hold identifiers.
    pub dependent: S,
}

pub(super) struct Table<S> {
    /// Where its operations start in [`Slots::slots`], less the first slot of its thread.
    offset: usize,
    pub kinds: Kinds<S>,
    /// The operations whose identifiers the thread still holds at the end of the path.
    pub held: S,
}

/// An operation among the others of its path, for an engine to work out its facts.
pub struct Context<'a, S, F> {
    pub path: &'a Path,
    pub op: &'a Op,
    pub inputs: S,
    /// The slot of the path's first operation.
    pub base: usize,
    pub earlier: &'a [Slot<S, F>],
}

impl<S: Set, F> Context<'_, S, F> {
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

pub struct Slots<'a, S: Set, F> {
    pub program: &'a Program<'a>,
    pub forest: &'a Forest<'a>,
    pub threads: usize,
    pub cells: usize,
    pub observed_cells: S,
    /// The slots of each thread.
    pub own: S::Array<S>,
    owner: S::Array<u8>,
    base: S::Array<u16>,
    pub(super) tables: Vec<Table<S>>,
    slots: Vec<Slot<S, F>>,
}

impl<'a, S: Set, F> Slots<'a, S, F> {
    pub fn new(
        program: &'a Program<'a>,
        forest: &'a Forest,
        is_global: impl Fn(Kind) -> bool,
        facts: impl Fn(Context<'_, S, F>) -> F,
    ) -> Self {
        let cells = program.view.observed.iter().filter_map(|observed| match observed {
            Observed::Cell(cell) => Some(S::one(*cell)),
            Observed::Register(..) => None,
        });
        let mut this = Self {
            program,
            forest,
            threads: program.layout.threads(),
            cells: program.layout.cells(),
            observed_cells: cells.fold(S::EMPTY, |all, cell| all | cell),
            own: S::array(S::EMPTY),
            owner: S::array(0),
            base: S::array(0),
            tables: Vec::with_capacity(forest.paths.len()),
            slots: Vec::with_capacity(forest.paths.iter().map(|path| path.ops.len()).sum()),
        };
        let mut base = 0;
        for (thread, length) in forest.lengths.iter().enumerate() {
            (this.base[thread], this.own[thread]) = (base as u16, S::below(base + length) - S::below(base));
            (base..base + length).for_each(|slot| this.owner[slot] = thread as u8);
            base += length;
        }
        forest.paths.iter().for_each(|path| this.add(path, &is_global, &facts));
        this
    }

    fn add(&mut self, path: &Path, is_global: impl Fn(Kind) -> bool, facts: impl Fn(Context<'_, S, F>) -> F) {
        let (start, base) = (self.slots.len(), usize::from(self.base[path.state.number]));
        let mut kinds = Kinds::<S>::default();
        for (slot, op) in (base..).zip(&path.ops) {
            let only_if = |holds: bool| if holds { S::one(slot) } else { S::EMPTY };
            kinds.all.insert(slot);
            kinds.reads |= only_if(op.kind.is_read());
            kinds.writes |= only_if(op.kind.is_write());
            kinds.global |= only_if(is_global(op.kind));
            kinds.effects |= only_if(op.kind.is_effect());

            let address_inputs = self.inputs(op.address);
            let inputs = (address_inputs | self.inputs(op.value)) - S::one(slot);
            kinds.dependent |= only_if(!inputs.is_empty());
            let address = self.program.terms.foresee(op.address).filter(|_| op.kind.is_access());
            let cell =
                address.and_then(|address| self.program.target(op, address).ok()).map(|cell| cell as u8);
            let facts = facts(Context { path, op, inputs, base, earlier: &self.slots[start..] });
            self.slots.push(Slot { op: *op, inputs, address_inputs, cell, facts });
        }
        let held = match path.end {
            End::Halt(Halt::Done) => {
                path.state.local.terms.iter().fold(S::EMPTY, |set, &term| set | self.inputs(term))
            }
            End::Halt(_) => S::EMPTY,
            End::Fork(..) => path.state.clone().terms().fold(S::EMPTY, |set, term| set | self.inputs(*term)),
        };
        self.tables.push(Table { offset: start.wrapping_sub(base), kinds, held });
    }

    /// The operations whose identifiers a term holds.
    #[inline]
    pub fn inputs(&self, term: Term) -> S {
        let mut inputs = S::EMPTY;
        self.program.terms.identifiers(term, &mut |thread, place| inputs.insert(self.slot_at(thread, place)));
        inputs
    }

    #[inline]
    pub fn slot_at(&self, thread: usize, place: usize) -> usize {
        usize::from(self.base[thread]) + place
    }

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

    #[inline]
    pub(super) fn in_path(&self, path: u16, slot: usize) -> &Slot<S, F> {
        &self.slots[self.tables[usize::from(path)].offset.wrapping_add(slot)]
    }
}
