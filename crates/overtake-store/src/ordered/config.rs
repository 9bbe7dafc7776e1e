//! A configuration, and what all those of one search share.

use super::patience::{PatientReads, Progress};
use super::precedence::Precedences;
use super::shortcuts::Shortcuts;
use crate::model::StoreModel;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{Attempt, Move, Order, PathState, Slots, Trail};
use overtake_search::Stop;

/// One program in one model, as a transition system.
pub(crate) struct Ordered<'a, S: Set> {
    pub(super) model: &'a StoreModel,
    pub(super) slots: Slots<'a, S, Precedences<S>>,
    pub(super) shortcuts: Shortcuts<S>,
}

#[derive(Clone)]
pub(crate) struct Config<S: Set> {
    pub paths: PathState<S>,
    pub issued: S,
    /// The temporary store.
    pub pending: S,
    /// The reads in it that are now read marks.
    pub marks: S,
    /// The checks that wait for their values.
    pub checks: S,
    /// For each pending operation, those that are known to be ahead of it.
    pub before: Order<S>,
    /// The pending operations that are ahead of all that is yet to be issued. It has all that is ahead of those.
    pub past: S,
    /// For each thread, the writes of other threads that it can see.
    pub visible: S::Array<S>,
    /// The writes that some read has taken early: those whose `I` is not empty.
    pub taken: S,
    /// For each mark, the write that it took.
    pub source: S::Array<u16>,
    /// The reads that took a write early, whose value still holds identifiers.
    pub unresolved: S,
    /// The answered operations whose results may still matter.
    pub results: S,
    /// The reads that need not take some writes early.
    pub(super) patient: PatientReads<S>,
    /// The `lwarx`s whose reservations hold.
    pub reservations: S,
    pub memory: S::Array<Term>,
    /// The threads in the order of the key. Only peers change places.
    pub lineup: S::Array<u8>,
    /// Whether threads have run and eager steps been taken. Only a start is not settled.
    pub is_settled: bool,
}

impl<S: Set> Config<S> {
    /// The operations that are not yet performed or answered, whether issued or not.
    #[inline]
    pub fn outstanding(&self) -> S {
        (self.pending - self.marks) | self.unissued()
    }

    /// The operations of the paths that are behind a guard.
    #[inline]
    pub fn unissued(&self) -> S {
        self.paths.kinds.all - self.issued
    }

    /// Whether operations that no path shows yet may be issued.
    #[inline]
    pub fn is_open(&self) -> bool {
        !self.paths.open.is_empty() || self.outstanding().meets(self.paths.kinds.effects)
    }

    /// The write that a mark took, while that is pending.
    #[inline]
    pub fn pending_source(&self, mark: usize) -> Option<usize> {
        Some(usize::from(self.source[mark])).filter(|&write| self.pending.has(write))
    }

    /// Puts `earlier` ahead of `later`. Returns false if that would make a cycle.
    #[inline]
    #[must_use]
    pub fn order(&mut self, earlier: S, later: usize) -> bool {
        if earlier.is_within(self.before[later]) {
            return true;
        }
        if earlier.has(later) || !self.before.allows(earlier, later) {
            return false;
        }
        self.before.add(self.pending, earlier, later);
        self.paths.trail.push(|| (Move::Order(earlier.iter().collect(), later), 0));
        true
    }

    /// Puts `op` ahead of each of its blockers, so that it overtakes none of them.
    #[inline]
    #[must_use]
    pub fn put_ahead(&mut self, op: usize, blockers: S) -> bool {
        blockers.iter().all(|blocker| self.order(S::one(op), blocker))
    }

    /// Records that a step has used `op`, which was therefore issued before all that is yet to be.
    #[inline]
    pub fn add_to_past(&mut self, op: usize) {
        self.past |= self.before[op] | S::one(op);
    }

    /// Whether all that is pending of `ops` is already in the past.
    #[inline]
    pub fn is_past(&self, ops: S) -> bool {
        (ops & self.pending).is_within(self.past)
    }
}

impl<'a, S: Set> Ordered<'a, S> {
    pub fn new(model: &'a StoreModel, attempt: &'a Attempt<'a>) -> Result<Self, Stop> {
        let program = attempt.program;
        let is_global = |kind| model.is_global(&program.barriers, kind);
        let slots = Slots::new(attempt, is_global, |context| Precedences::new(model, program, context))?;
        Ok(Self { model, shortcuts: Shortcuts::new(&slots, &model.grain, attempt.settings), slots })
    }

    pub(super) fn first_config(&self, trail: Trail) -> Config<S> {
        let (mut memory, mut lineup) = (S::array(Term::NONE), S::array(0));
        let layout = &self.slots.program.layout;
        (0..layout.named_cells()).for_each(|cell| memory[cell] = layout.initial(cell).unwrap_or(Term::NONE));
        (0..self.slots.threads).for_each(|thread| lineup[thread] = thread as u8);
        Config {
            paths: self.slots.start(trail),
            issued: S::EMPTY,
            pending: S::EMPTY,
            marks: S::EMPTY,
            checks: S::EMPTY,
            before: Order::default(),
            past: S::EMPTY,
            visible: S::array(S::EMPTY),
            taken: S::EMPTY,
            source: S::array(0),
            unresolved: S::EMPTY,
            results: S::EMPTY,
            patient: PatientReads::default(),
            reservations: S::EMPTY,
            memory,
            lineup,
            is_settled: false,
        }
    }

    #[inline]
    pub(super) fn all_threads(&self) -> S {
        S::below(self.slots.threads)
    }

    /// All threads but the one that has `op`.
    #[inline]
    pub(super) fn other_threads(&self, op: usize) -> S {
        self.all_threads() - S::one(self.slots.owner(op))
    }

    /// The threads in the order of the key. Ties go by that and not by their numbers, or the size of a search
    /// would depend on which of two equal configurations it happened to meet first.
    #[inline]
    pub(super) fn lined_up(&self, config: &Config<S>) -> impl Iterator<Item = usize> {
        (0..self.slots.threads).map(|place| config.lineup[place].into())
    }

    /// The writes that some thread other than their own can see.
    #[inline]
    pub(super) fn seen_writes(&self, config: &Config<S>) -> S {
        (0..self.slots.threads).fold(S::EMPTY, |seen, thread| seen | config.visible[thread])
    }

    /// Works out [`Config::patient`].
    #[inline]
    pub(super) fn patient_reads(&self, config: &Config<S>) -> PatientReads<S> {
        let Config { ref paths, marks, unresolved, .. } = *config;
        let (outstanding, seen) = (config.outstanding(), self.seen_writes(config));
        self.shortcuts.patience.reads(&self.slots, &Progress { paths, outstanding, marks, unresolved, seen })
    }
}
