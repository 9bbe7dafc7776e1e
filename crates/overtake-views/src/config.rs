//! A configuration of the machine.

use crate::chain::Chain;
use crate::fault::Remark;
use crate::machine::Machine;
use crate::memory::Memory;
use crate::pile;
use crate::reduce::forget;
use crate::run::Runner;
use crate::step::Outcome;
use crate::thread::{Resting, Status};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// One step of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Move {
    /// The thread that takes it.
    pub thread: u32,
    /// Which of the steps that the thread has, from 0.
    pub choice: u32,
}

#[derive(Clone)]
pub(crate) struct Config {
    pub threads: Vec<Arc<Resting>>,
    pub memory: Memory,
    /// How a search first came here. It is in no key.
    pub trail: Chain<Move>,
}

impl Config {
    /// Where a step from here leads. An error says why a bound cuts the run short there.
    pub fn after(
        &self,
        machine: &Machine<'_>,
        outcome: Outcome<'_>,
        choice: usize,
    ) -> Result<Config, Remark> {
        let (thread, may_cycle) = (outcome.runner.id, outcome.may_cycle);
        let next = self.after_any(machine, outcome, choice);
        match may_cycle.then(|| next.excess(machine, thread)).flatten() {
            Some(remark) => Err(remark),
            None => Ok(next),
        }
    }

    /// The same, with no bound.
    pub fn after_any(&self, machine: &Machine<'_>, outcome: Outcome<'_>, choice: usize) -> Config {
        let Outcome { runner: Runner { id, thread, memory, child, .. }, may_cycle } = outcome;
        let rounds = self.threads[id].rounds + u32::from(may_cycle);
        let mut next = Config { threads: self.threads.clone(), memory, trail: self.trail.clone() };
        next.threads[id] = machine.rest(thread, rounds);
        next.threads.extend(child.map(|child| machine.rest(*child, 0)));
        next.trail.push(Move { thread: id as u32, choice: choice as u32 });
        forget::settle(machine, &mut next);
        next
    }

    /// What is past a bound, now that `thread` has gone round a loop.
    fn excess(&self, machine: &Machine<'_>, thread: usize) -> Option<Remark> {
        let remark = |site, message: &str| Remark { place: machine.place(site), message: message.into() };
        if self.threads[thread].rounds > machine.bounds.passes {
            let site = machine.site(&self.threads[thread].thread);
            return Some(remark(site, "the passes of this loop keep leading to new states"));
        }
        pile::higher_than(self, thread, machine.bounds.writes).map(|site| remark(site, pile::TOO_HIGH))
    }

    /// Whether a run that gets no further than here has ended, and does not hang.
    pub fn is_over(&self) -> bool {
        let roster = &self.memory.roster;
        // The process does not wait for threads that are detached.
        let has_exited = || {
            self.returned().is_some()
                && roster.waits.is_empty()
                && roster.started & !roster.ended & !roster.joined == 0
        };
        roster.ended == roster.started
            || has_exited()
            || self.threads.iter().any(|resting| resting.thread.status == Status::Halted)
    }

    /// What `main` has returned, if it has.
    pub fn returned(&self) -> Option<u64> {
        if let Status::Ended(result) = self.threads[0].thread.status { result.defined() } else { None }
    }

    /// About how much memory it holds outside itself.
    pub fn heap_bytes(&self) -> usize {
        let Memory { contents, records, messages, .. } = &self.memory;
        let lists = size_of_val(&contents.words[..]) + size_of_val(&records[..]) + size_of_val(&messages[..]);
        lists + size_of_val(&contents.allocations[..]) + size_of_val(&self.threads[..]) + size_of::<Resting>()
    }
}
