//! A path for each thread, and how a run of those paths ends.

use super::depth::{Depth, Hold};
use overtake_program::language::Wait;
use overtake_program::operation::Kind;
use overtake_program::program::{Cutoff, EndRecord, Growth, Halt, Program, RunEnd};
use overtake_program::set::Set;
use overtake_program::term::{Site, Term};
use overtake_program::unfold::{End, PathState, Slots, Symmetry};
use smallvec::SmallVec;

/// A path for each thread, and the way that it took at each branch.
#[derive(Clone)]
pub(crate) struct Route<S: Set> {
    pub paths: PathState<S>,
    /// The guards at which a path forked, each with what it waited for and the value that it took.
    forks: Vec<(usize, Wait, Term)>,
    /// The way that a thread took at each fork that waits for no value, in a language that has labels.
    pub free_ways: Vec<(usize, Term)>,
    /// The threads that are held at a fork, since its way leads to one pass too many.
    held_back: S,
    /// Those of them that no deeper search is to let go on.
    cut: S,
}

impl<S: Set> Route<S> {
    pub fn new(paths: PathState<S>) -> Self {
        Self { paths, forks: Vec::new(), free_ways: Vec::new(), held_back: S::EMPTY, cut: S::EMPTY }
    }

    /// If a path forked at the guard in this slot: what it waited for, and the value that it took.
    pub fn fork_at(&self, slot: usize) -> Option<(Wait, Term)> {
        self.forks.iter().find(|fork| fork.0 == slot).map(|&(_, wait, way)| (wait, way))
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
        } else if !slots.program.language.traits().labels.is_empty() {
            longer.free_ways.push((thread, way));
        }
        Ok(longer)
    }

    /// Like [`Route::follow`], but the thread stays where it is if that way goes past `depth`.
    pub(super) fn follow_or_hold(
        &self,
        slots: &Slots<'_, S, ()>,
        thread: usize,
        way: Term,
        depth: Depth,
    ) -> Result<Self, EndRecord> {
        let mut longer = self.follow(slots, thread, way)?;
        if let Some(hold) = slots.path(&longer.paths, thread).and_then(|path| depth.hold_before(path)) {
            longer.paths = self.paths.clone();
            longer.paths.open.remove(thread);
            longer.held_back.insert(thread);
            if hold == Hold::Cut {
                longer.cut.insert(thread);
            }
        }
        Ok(longer)
    }

    /// Whether `thread` has taken a way that its own values rule out.
    pub fn is_abandoned(&self, slots: &Slots<'_, S, ()>, thread: usize) -> bool {
        slots.path(&self.paths, thread).is_some_and(|path| matches!(path.end, End::Halt(Halt::Abandoned)))
    }

    /// Whether a thread ends in a pass whose conditional write has failed for no reason, and which cannot meet a fault after
    /// its reservation. Up to there it is like a pass that succeeds.
    pub fn has_a_needless_pass(&self, slots: &Slots<'_, S, ()>) -> bool {
        let (paths, kind) = (&self.paths, |slot| slots.slot(&self.paths, slot).op.kind);
        paths.redundant.iter().any(|thread| {
            let own = slots.facts_of(paths, thread).kinds.all;
            let reservation = own.keep(|slot| kind(slot) == Kind::Reserve).last();
            // A weak compare-and-swap of C has no reservation.
            let risks = reservation.map_or(own, |slot| own & slots.later(slot)) & paths.kinds.may_fault;
            risks.iter().all(|slot| kind(slot) == Kind::Failure)
        })
    }

    /// Each two peers that have come to the ends of their paths, the earlier first, with the shapes of those.
    fn finished_pairs<'a>(&'a self, symmetry: &'a Symmetry) -> impl Iterator<Item = [(usize, u16); 2]> {
        let is_finished = |thread: &&usize| !(self.paths.open | self.held_back).has(**thread);
        let with_shape = |&thread: &usize| (thread, symmetry.shape(self.paths.path_number(thread)));
        symmetry.classes().iter().flat_map(move |class| {
            let finished = class.iter().filter(is_finished).map(with_shape);
            let pairs = finished.clone().flat_map(move |one| finished.clone().map(move |other| [one, other]));
            pairs.filter(|[one, other]| one.0 < other.0)
        })
    }

    /// Whether it stands for the routes in which peers have each other's paths.
    pub fn has_peers_in_order(&self, symmetry: &Symmetry) -> bool {
        self.finished_pairs(symmetry).all(|[one, other]| one.1 <= other.1)
    }

    /// Each two peers that are on like paths, and so can still stand in for each other.
    pub fn peers(&self, symmetry: &Symmetry) -> Vec<[usize; 2]> {
        let alike = self.finished_pairs(symmetry).filter(|[one, other]| one.1 == other.1);
        alike.map(|pair| pair.map(|(thread, _)| thread)).collect()
    }

    /// The record of a run of these paths, if it is to have one. It is an open end if a deeper search is to go on with it.
    pub fn end(&self, slots: &Slots<'_, S, ()>, results: &Results) -> Option<EndRecord> {
        if let Some(thread) = (self.held_back - self.cut).first() {
            return Some(RunEnd::Open(self.paths.path_number(thread), Term::NONE).record());
        } else if let Some(thread) = self.cut.first() {
            // A guard that only asks whether a pass repeats has no site.
            let sites = slots.path(&self.paths, thread)?.ops.iter().map(|op| op.site);
            let site = sites.rev().find(|&site| site != Site::default()).unwrap_or_default();
            return Some(RunEnd::Bound(Cutoff { growth: Growth::Paths, site }).record());
        }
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
