//! The operations of one whole path for each thread.
//!
//! Slots are numbered for the longest paths, and most choices of paths use few of them. So only this and
//! the route know how wide a set of slots is, and the rest of the search has sets that just fit its events.

use super::registers::RegisterEvents;
use super::route::Route;
use super::sieve::Shown;
use overtake_litmus::{Error, Position};
use overtake_program::capacity::Cells;
use overtake_program::language::{Effects, Wait};
use overtake_program::operation::{Annotations, Kind, Op};
use overtake_program::set::Set;
use overtake_program::term::{Site, Term};
use overtake_program::unfold::{PathState, Slots};
use smallvec::SmallVec;

/// An operation of the chosen paths.
pub(crate) struct Issued {
    pub op: Op,
    pub slot: usize,
    pub thread: usize,
    /// The cell of an access, if that does not depend on what is read.
    pub cell: Option<usize>,
    /// The cells that it may go to.
    pub possible_cells: Cells,
    /// Whether it is a read in the last pass of a thread that spins, which hangs only if this has the final value.
    pub spins: bool,
    /// Whether it is a guard that the model sees as a branch.
    is_branch: bool,
    /// Whether its thread still needs its result at the end.
    pub is_held: bool,
    /// For a guard at which the path forked: what it waited for, and the value that it took.
    pub fork: Option<(Wait, Term)>,
}

impl Issued {
    /// How many events it is.
    pub fn events(&self) -> usize {
        match self.op.kind {
            Kind::Update => 2,
            Kind::Guard => usize::from(self.is_branch),
            kind => usize::from(kind.enters_store()),
        }
    }

    /// Whether a witness has a step for it.
    pub fn is_shown(&self) -> bool {
        !matches!(self.op.kind, Kind::Guard | Kind::Check)
    }
}

/// A guard with no site is no branch of the program: it only asks whether a loop repeats. Nor is one that picks.
fn is_branch(op: &Op) -> bool {
    op.kind == Kind::Guard && op.site != Site::default() && !op.annotations.has(Annotations::PICK)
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
    /// Each two threads that the search may exchange, the earlier first.
    pub peers: Vec<[usize; 2]>,
    /// Where the terms of its final state come from, if its candidates are to be sifted.
    pub shown: Option<Vec<Shown>>,
}

impl Outline {
    pub fn new<S: Set>(slots: &Slots<'_, S, ()>, route: &Route<S>) -> Result<Self, Error> {
        let paths = &route.paths;
        if let Some(slot) = paths.kinds.effects.first() {
            let message = "a `.cat` model has no events for locks, `spawn` or `join`";
            let error = Error::new(slots.slot(paths, slot).op.site.position(), message);
            return Err(error.with_help("the built-in models run them"));
        }
        let spin_reads =
            slots.spins(paths).flat_map(|spin| &spin.reads).filter_map(|read| read.1.as_identifier());
        let spin_reads =
            spin_reads.fold(S::EMPTY, |all, (thread, place)| all | S::one(slots.slot_at(thread, place)));
        let sees_branches =
            slots.program.conventions.sees_registers || !slots.program.language.traits().hides_branches;
        let issued = |slot| Issued {
            op: slots.slot(paths, slot).op,
            slot,
            thread: slots.owner(slot),
            cell: slots.slot(paths, slot).cell.map(usize::from),
            possible_cells: slots.slot(paths, slot).possible_cells.resize(),
            spins: spin_reads.has(slot) && {
                let path = paths.path_number(slots.owner(slot));
                slots.slot(paths, slot).possible_cells.iter().all(|cell| slots.waits_on(path, cell))
            },
            is_branch: sees_branches && is_branch(&slots.slot(paths, slot).op),
            is_held: paths.held.has(slot),
            fork: route.fork_at(slot),
        };
        let mut operations = Vec::with_capacity(paths.kinds.all.len());
        operations.extend(paths.kinds.all.iter().map(issued));
        let starts = (0..slots.program.threads)
            .map(|thread| operations.partition_point(|issued| issued.thread < thread));
        let cells_of = |accesses: S| accesses.gather(|access| slots.slot(paths, access).possible_cells);
        let marks = operations.iter().filter(|issued| issued.op.kind == Kind::Mark);
        let accessed = cells_of(marks.fold(paths.accesses(), |all, mark| all | S::one(mark.slot)));
        // A run in which a thread spins shows no state. Whether it hangs depends on the final values of what that reads.
        let observed = if paths.spinning.is_empty() { slots.shown_cells } else { cells_of(spin_reads) };
        let cells = accessed.iter().map(|cell| (cell, observed.has(cell)));
        let effects = Self::effects(slots, paths)?;
        Ok(Self {
            starts: starts.collect(),
            cells: cells.collect(),
            operations,
            effects,
            peers: Vec::new(),
            shown: None,
        })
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
