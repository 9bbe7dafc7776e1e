//! The operations of one whole path for each thread, and how a run of them ends.
//!
//! Slots are numbered for the longest paths, and most choices of paths use few of them. So this is the one place
//! that knows how wide a set of slots is, and the rest of the search has sets that just fit its events.

use super::registers::RegisterEvents;
use overtake_litmus::{Error, Position};
use overtake_program::language::{Effects, Wait};
use overtake_program::operation::{Annotations, Kind, Op};
use overtake_program::program::{EndRecord, Program};
use overtake_program::set::Set;
use overtake_program::term::{Site, Term};
use overtake_program::unfold::{End, PathState, Slots};
use smallvec::SmallVec;

/// A path for each thread, and the way that it took at each branch.
#[derive(Clone)]
pub(crate) struct Route<S: Set> {
    pub paths: PathState<S>,
    /// The guards at which a path forked, each with what it waited for and the value that it took.
    forks: Vec<(usize, Wait, Term)>,
}

impl<S: Set> Route<S> {
    pub fn new(paths: PathState<S>) -> Self {
        Self { paths, forks: Vec::new() }
    }

    /// Takes `thread` one way at the end of its path. The error is how the run ends if it cannot go on.
    pub fn follow(&self, slots: &Slots<'_, S, ()>, thread: usize, way: Term) -> Result<Self, EndRecord> {
        let mut longer = self.clone();
        slots.follow(&mut longer.paths, thread, way)?;
        if let Some(path) = slots.path(&self.paths, thread)
            && let End::Fork(wait, _) = path.end
            && !wait.need.is_free()
        {
            longer.forks.push((slots.slot_at(thread, path.ops.len() - 1), wait, way));
        }
        Ok(longer)
    }

    /// The record of a run of these paths, if it is to have one.
    pub fn end(&self, slots: &Slots<'_, S, ()>, results: &Results) -> Option<EndRecord> {
        let mut paths = self.paths.clone();
        results.fault.inspect(|&wrong| slots.fail(&mut paths, wrong));
        results.reads.iter().for_each(|&(slot, value)| paths.values[slot] = value);
        let mut memory = S::array(Term::NONE);
        slots.observed_cells.iter().for_each(|cell| memory[cell] = initial_value(slots.program, cell));
        results.cells.iter().for_each(|&(cell, value)| memory[cell] = value);
        slots
            .judge(&paths, S::EMPTY)
            .map_or_else(|record| record, |()| Some(slots.final_state(&paths, &memory)))
    }
}

/// A fresh reference holds `ff` until its first write, like a free name.
pub(crate) fn initial_value(program: &Program, cell: usize) -> Term {
    program.layout.initial(cell).unwrap_or(Term::FALSE)
}

/// All that the end of a run depends on.
pub(crate) struct Results {
    pub fault: Option<Term>,
    /// The value of each read that has one, by slot.
    pub reads: SmallVec<[(usize, Term); 16]>,
    /// The final value of each observed cell that is accessed.
    pub cells: SmallVec<[(usize, Term); 8]>,
}

/// An operation of the chosen paths.
pub(crate) struct Issued {
    pub op: Op,
    pub slot: usize,
    pub thread: usize,
    /// The cell of an access, if that does not depend on what is read.
    pub cell: Option<usize>,
    /// Whether its thread still needs its result at the end.
    pub is_held: bool,
    /// For a guard at which the path forked: what it waited for, and the value that it took.
    pub fork: Option<(Wait, Term)>,
}

impl Issued {
    /// How many events it is. A guard with no site is no branch of the program: it only asks whether a loop repeats.
    /// Nor is one that picks.
    pub fn events(&self) -> usize {
        match self.op.kind {
            Kind::Update => 2,
            Kind::Guard => {
                usize::from(self.op.site != Site::default() && !self.op.annotations.has(Annotations::PICK))
            }
            kind => usize::from(kind.enters_store()),
        }
    }

    /// Whether a witness has a step for it.
    pub fn is_shown(&self) -> bool {
        !matches!(self.op.kind, Kind::Guard | Kind::Check)
    }
}

pub(crate) struct Outline {
    /// Thread by thread, in program order.
    pub operations: Vec<Issued>,
    /// Where each thread starts in `operations`.
    pub starts: SmallVec<[usize; 8]>,
    /// The cells that have an initial write, each with whether its final value matters.
    pub cells: SmallVec<[(usize, bool); 8]>,
    /// What each thread does to its registers, if the model sees that.
    pub effects: Vec<Effects>,
}

impl Outline {
    pub fn new<S: Set>(slots: &Slots<'_, S, ()>, route: &Route<S>) -> Result<Self, Error> {
        let paths = &route.paths;
        if let Some(slot) = paths.kinds.effects.first() {
            let message = "a `.cat` model has no events for locks, `spawn` or `join`";
            let error = Error::new(slots.slot(paths, slot).op.site.position(), message);
            return Err(error.with_help("the built-in models run them"));
        }
        let issued = |slot| Issued {
            op: slots.slot(paths, slot).op,
            slot,
            thread: slots.owner(slot),
            cell: slots.slot(paths, slot).cell.map(usize::from),
            is_held: paths.held.has(slot),
            fork: route.forks.iter().find(|fork| fork.0 == slot).map(|&(_, wait, way)| (wait, way)),
        };
        let mut operations = Vec::with_capacity(paths.kinds.all.len());
        operations.extend(paths.kinds.all.iter().map(issued));
        let starts = (0..slots.program.threads)
            .map(|thread| operations.partition_point(|issued| issued.thread < thread));
        let accessed = paths.accesses().gather(|access| slots.slot(paths, access).possible_cells);
        // Whether a thread that spins hangs depends on the final values of what it reads.
        let observed = if paths.spinning.is_empty() { slots.shown_cells } else { slots.observed_cells };
        let cells = accessed.iter().map(|cell| (cell, observed.has(cell)));
        let effects = Self::effects(slots, paths)?;
        Ok(Self { starts: starts.collect(), cells: cells.collect(), operations, effects })
    }

    fn effects<S: Set>(slots: &Slots<'_, S, ()>, paths: &PathState<S>) -> Result<Vec<Effects>, Error> {
        let program = slots.program;
        let threads = (0..program.threads).filter(|_| program.conventions.sees_registers);
        let effects = threads
            .filter_map(|thread| slots.path(paths, thread))
            .map(|path| path.state.effects(program, &path.ops));
        let message = "this model says `catdep`, and so needs a language that has registers";
        effects.collect::<Option<_>>().ok_or_else(|| Error::new(Position::default(), message))
    }

    /// How many events the model sees.
    pub fn total(&self) -> usize {
        self.events() + self.effects.iter().map(RegisterEvents::count_in).sum::<usize>()
    }

    /// How many events the search has.
    pub fn events(&self) -> usize {
        self.cells.len() + self.operations.iter().map(Issued::events).sum::<usize>()
    }
}
