//! Runs that are not worth going on with, because some thread's last pass of a loop can be left out.
//!
//! Such a run has no final state. It is of use only for a fault in that pass, or for a hang, and a run hangs
//! only if the pass has read the last writes. This is the reduction `spins`, and every engine asks here:
//!
//! - `has_spun_in_vain` drops such a run once it can no longer hang. An engine only says which reads have been overtaken.
//! - `failure_is_futile` spares it the failure of a conditional write that could only lead to such a pass.
//! - `prospect` tells it which answers to a read would make the thread spin. Nothing but the rest of the pass waits for
//!   such an answer, so it can be put off while another step is left. Which steps those are depends on the engine.

use super::{End, PathState, Slot, Slots};
use crate::language::Need;
use crate::operation::Kind;
use crate::program::Halt;
use crate::set::Set;
use crate::term::Term;

/// Where a value would take the thread that reads it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prospect {
    /// It may go on, or meet a fault.
    GoesOn,
    /// It gets past this pass only if a conditional write succeeds on the strength of this read.
    NeedsItsReservation,
    /// This read is in its last pass, and it spins.
    Spins,
    /// Nothing can come of the run.
    Futile,
}

impl<S: Set, F> Slots<'_, S, F> {
    /// Those of `threads` that can no longer meet a fault on their paths, in a run that has none so far.
    /// `outstanding` has the operations that are not yet performed.
    #[inline]
    fn safe_from_faults(&self, paths: &PathState<S>, threads: S, outstanding: S) -> S {
        let risks = paths.kinds.may_fault & outstanding & (paths.wild | (paths.kinds.all - paths.accesses()));
        threads.keep(|thread| paths.fault.is_none() && !risks.meets(self.own[thread]))
    }

    /// Whether some thread has made a pass that can be left out, in a run that can show neither a hang nor a fault.
    /// `is_overtaken` says of a performed read that it has missed a write which would end the wait.
    #[inline]
    pub fn has_spun_in_vain(
        &self,
        paths: &PathState<S>,
        outstanding: S,
        is_overtaken: impl Fn(usize) -> bool,
    ) -> bool {
        if (paths.redundant | paths.spinning).is_empty() {
            return false;
        }
        let waits_in_vain = |thread| {
            let path = paths.path_number(thread);
            let reads = self.path_facts[path].spin_reads - outstanding;
            reads.iter().any(|read| self.waits_on(path, paths.cell(read)) && is_overtaken(read))
        };
        !self.safe_from_faults(paths, paths.redundant, outstanding).is_empty()
            || self.safe_from_faults(paths, paths.spinning, outstanding).iter().any(waits_in_vain)
    }

    /// Whether a path ends in a spin that hangs only if its reads of `cell` have the final value.
    pub fn waits_on(&self, path: usize, cell: usize) -> bool {
        self.forest.paths[path].state.spin().is_some_and(|spin| !spin.own_cells.contains(&cell))
    }

    /// Whether nothing could come of the failure of the conditional write that a thread has come to.
    pub fn failure_is_futile(&self, paths: &PathState<S>, outstanding: S, thread: usize) -> bool {
        let ahead = Lookahead { slots: self, paths, known: paths.kinds.all - outstanding, supposed: None };
        paths.fault.is_none()
            && ahead.way(paths.path_number(thread), Term::FALSE).is_some_and(|way| ahead.is_futile(way))
    }

    /// Where `value` would take the thread of `read`, as far as its branches then follow from what is known.
    pub fn prospect(&self, paths: &PathState<S>, outstanding: S, read: usize, value: Term) -> Prospect {
        let known = (paths.kinds.all - outstanding) | S::one(read);
        let ahead = Lookahead { slots: self, paths, known, supposed: Some((read, value)) };
        let path = ahead.furthest_from(paths.path_number(self.owner(read)));
        let spins_on_it = |path: usize| {
            self.path_facts[path].spin_reads.has(read)
                && self.waits_on(path, paths.cell(read))
                && ahead.is_safe(path)
        };
        match self.forest.paths[path].end {
            _ if paths.fault.is_some() => Prospect::GoesOn,
            End::Halt(_) if spins_on_it(path) => Prospect::Spins,
            End::Halt(_) if ahead.is_futile(path) => Prospect::Futile,
            End::Fork(wait, _)
                if wait.need == Need::Choice
                    && self.last_reserving_read(path) == Some(read)
                    && ahead.way(path, Term::FALSE).is_some_and(|way| ahead.is_futile(way)) =>
            {
                // An exchange that finds a lock taken writes back what it read, and spins all the same.
                let spins =
                    ahead.way(path, Term::TRUE).is_some_and(|way| spins_on_it(ahead.furthest_from(way)));
                if spins { Prospect::Spins } else { Prospect::NeedsItsReservation }
            }
            _ => Prospect::GoesOn,
        }
    }

    fn last_reserving_read(&self, path: usize) -> Option<usize> {
        self.path_facts[path]
            .kinds
            .reads
            .keep(|read| self.in_path(path as u16, read).op.kind == Kind::Reserve)
            .last()
    }
}

/// Follows a thread's paths with no step taken.
struct Lookahead<'a, S: Set, F> {
    slots: &'a Slots<'a, S, F>,
    paths: &'a PathState<S>,
    /// The operations whose results are known or supposed.
    known: S,
    /// A read, and the value that it is supposed to get.
    supposed: Option<(usize, Term)>,
}

impl<S: Set, F> Lookahead<'_, S, F> {
    fn evaluate(&self, term: Term) -> Term {
        self.slots.program.terms.substitute(term, |identifier| {
            let slot = identifier.as_identifier().map(|(thread, place)| self.slots.slot_at(thread, place));
            match (slot, self.supposed) {
                (Some(slot), Some((read, value))) if slot == read => value,
                _ => slot.map_or(identifier, |slot| self.paths.values[slot]),
            }
        })
    }

    /// The path that extends `path` for a value, if it is unfolded.
    fn way(&self, path: usize, value: Term) -> Option<usize> {
        self.slots.forest.paths[path].children().iter().find(|way| way.0 == value).map(|way| way.1.into())
    }

    /// The longest path that the known values lead to.
    fn furthest_from(&self, path: usize) -> usize {
        let next = |&path: &usize| {
            let End::Fork(wait, _) = self.slots.forest.paths[path].end else { return None };
            let guard = self.slots.path_facts[path]
                .kinds
                .all
                .last()
                .filter(|_| matches!(wait.need, Need::Branch | Need::Pick))?;
            let is_known = self.slots.in_path(path as u16, guard).inputs.is_within(self.known);
            is_known.then(|| self.way(path, self.evaluate(wait.on)))?
        };
        std::iter::successors(Some(path), next).last().unwrap_or(path)
    }

    /// Whether what is left of a path is sure to meet no fault.
    fn is_safe(&self, path: usize) -> bool {
        (self.slots.path_facts[path].kinds.may_fault - self.known).iter().all(|slot| {
            let Slot { op, inputs, address_inputs, .. } = self.slots.in_path(path as u16, slot);
            match op.kind {
                Kind::Check => inputs.is_within(self.known) && !self.evaluate(op.value).is_wrong(),
                _ => {
                    address_inputs.is_within(self.known)
                        && self.slots.program.layout.cell(self.evaluate(op.address)).is_some()
                }
            }
        })
    }

    fn is_futile(&self, path: usize) -> bool {
        matches!(self.slots.forest.paths[path].end, End::Halt(Halt::Redundant)) && self.is_safe(path)
    }
}
