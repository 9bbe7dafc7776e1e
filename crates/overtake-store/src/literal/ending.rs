//! How a run ends.

use super::parts::Running;
use super::{Config, Entry, Literal};
use overtake_program::program::{EndRecord, Observed, Stuck};
use overtake_program::term::Term;

impl<'a> Literal<'a> {
    /// Whether the run can go no further: no thread can move, and all that is pending waits for a lock or
    /// a thread.
    #[inline]
    pub fn is_over(&self, config: &Config<'a>) -> bool {
        let is_stuck = |(index, entry): (usize, &Entry)| {
            self.awaited_by(config, entry).is_some() && self.commutes(&config.store[..index], entry).is_ok()
        };
        config.store.iter().enumerate().all(is_stuck) && self.thread_steps(config).is_empty()
    }

    /// What to record of a run that is over.
    pub fn outcome(&self, config: &Config<'a>) -> Option<EndRecord> {
        let threads: Vec<&Running> = self.parts.members(config.threads).collect();
        let halts = threads.iter().filter_map(|running| Some((running.thread().number, running.halt?)));
        let stuck = config.store.iter().filter_map(|entry| {
            Some(Stuck {
                thread: entry.thread,
                awaited: self.awaited_by(config, entry)?,
                site: entry.op.site,
            })
        });
        let value = |observed| match observed {
            Observed::Cell(cell) => config.memory.read(cell).unwrap_or(Term::NONE),
            Observed::Register(thread, register) => threads[thread].thread().local.terms[register],
        };
        match self.program.judge(config.memory.fault(), halts, &stuck.collect::<Vec<_>>()) {
            Ok(()) => self.hang(config).or_else(|| Some(self.program.final_state(value))),
            Err(other_end) => other_end,
        }
    }

    /// The end of a run in which some thread spins.
    fn hang(&self, config: &Config<'a>) -> Option<EndRecord> {
        let spinners = self
            .parts
            .members(config.threads)
            .map(Running::thread)
            .filter_map(|thread| Some((thread.spin()?, |term| thread.answered(self.program, term))));
        self.program.hang(spinners, |cell| config.memory.read(cell).unwrap_or(Term::NONE))
    }
}
