//! Judges a run that can go no further: it has a final state, a fault, or hangs.

use super::ending::{EndRecord, RunEnd};
use super::loops::Spin;
use super::{Halt, Observed, Program};
use crate::capacity::Threads;
use crate::set::Set;
use crate::term::{Fault, Site, Term};

/// A thread that waits for another: to free a lock, or to finish.
pub struct Stuck {
    /// The thread that waits.
    pub thread: usize,
    /// The one that it waits for.
    pub awaited: usize,
    /// Where it waits.
    pub site: Site,
}

impl Program<'_> {
    /// Says whether the end of a run depends on its memory. If so, [`Program::hang`] and then
    /// [`Program::final_state`] give it. If not, the error holds what to record, if anything.
    ///
    /// `fault` is one that the run has met, and `halts` has the threads that have stopped, by number.
    pub fn judge(
        &self,
        mut fault: Option<Term>,
        halts: impl Iterator<Item = (usize, Halt)>,
        stuck: &[Stuck],
    ) -> Result<(), Option<EndRecord>> {
        let wait_of = |thread| stuck.iter().find(|stuck| stuck.thread == thread);
        let (mut looping, mut cutoff, mut is_redundant) = (Threads::EMPTY, None, false);
        // A thread that is stuck has not come to the end of its path.
        for (thread, halt) in halts.filter(|&(thread, _)| wait_of(thread).is_none()) {
            match halt {
                Halt::Done => continue,
                Halt::Fault(wrong) => {
                    fault = self.terms.first_fault(fault, wrong);
                    continue;
                }
                Halt::Spin => {}
                Halt::Redundant | Halt::Abandoned => is_redundant = true,
                Halt::Bound(reason) => cutoff = cutoff.into_iter().chain([reason]).min(),
            }
            looping.insert(thread);
        }
        // A thread that waits, through others or not, for one that still loops may yet go on.
        let is_dead = |first: &&Stuck| {
            let chain = std::iter::successors(Some(*first), |stuck| wait_of(stuck.awaited));
            !chain.take(stuck.len()).any(|stuck| looping.has(stuck.awaited))
        };
        let deadlock = stuck.iter().filter(is_dead).map(|stuck| stuck.site).min();
        let fault =
            fault.or_else(|| deadlock.map(|site| self.terms.wrong(Fault::Deadlock, site, Term::NONE)));
        match (fault, cutoff) {
            (Some(wrong), _) => Err(Some(RunEnd::Fault(wrong).record())),
            _ if is_redundant => Err(None),
            (None, Some(cutoff)) => Err(Some(RunEnd::Bound(cutoff).record())),
            (None, None) => Ok(()),
        }
    }

    /// The end of a run in which these threads spin, or `None` if none does. Each comes with a way to
    /// evaluate its terms, and `memory` gives the final value of a cell.
    ///
    /// It hangs if each read of each last pass has the final value of its cell. The pass could then be made
    /// again on the last writes, with the same result, and no write is left to end the wait.
    pub fn hang<'s, E: Fn(Term) -> Term>(
        &self,
        spinners: impl Iterator<Item = (&'s Spin, E)>,
        memory: impl Fn(usize) -> Term,
    ) -> Option<EndRecord> {
        let mut first_loop = None;
        for (spin, evaluate) in spinners {
            let is_final = |&(address, read): &(Term, Term)| {
                let cell = self.layout.cell(evaluate(address));
                cell.is_some_and(|cell| spin.own_cells.contains(&cell) || memory(cell) == evaluate(read))
            };
            if !spin.reads.iter().all(is_final) {
                return Some(RunEnd::Nothing.record());
            }
            first_loop = first_loop.into_iter().chain([spin.site]).min();
        }
        first_loop.map(|site| RunEnd::Hang(site).record())
    }

    /// The record of a final state. A wrong value makes it a fault.
    #[inline]
    pub fn final_state(&self, value: impl Fn(Observed) -> Term) -> EndRecord {
        let mut has_a_wrong_term = false;
        let terms = self.view.observed.iter().map(|&observed| value(observed));
        let mut record = RunEnd::state_record(terms.inspect(|term| has_a_wrong_term |= term.is_wrong()));
        if has_a_wrong_term
            && let RunEnd::State(terms) = RunEnd::of(&record)
            && let Some(wrong) = self.view.first_wrong_value(self, terms)
        {
            record = RunEnd::Fault(wrong).record();
        }
        record
    }
}
