//! The steps that the rules allow, for a user to pick from.

use crate::config::{Config, Power};
use crate::witness::PowerRun;
use overtake_engine::witness::{Pending, Replay, Run, Step};
use overtake_program::capacity::Widest;
use overtake_program::engine::Stepwise;
use overtake_program::set::Set;

impl<'a> Stepwise for PowerRun<'a> {
    type System = Power<'a, Widest>;

    fn successors(&self) -> Vec<Self> {
        let (power, config, mut successors) = (&*self.power, &*self.config, Vec::new());
        let mut attempt = |rule: &dyn Fn(&mut Self) -> Result<(), String>| {
            if power.slots.attempt.go_on().is_ok() {
                let mut next = self.clone();
                successors.extend(rule(&mut next).is_ok().then_some(next));
            }
        };
        for thread in config.paths.choosing.iter() {
            attempt(&|run| run.choose(thread, true));
            attempt(&|run| run.choose(thread, false));
        }
        for op in self.pending().keep(|op| power.awaited(config, op).is_empty()).iter() {
            if config.paths.kinds.reads.has(op) {
                power
                    .read_choices(config, op)
                    .for_each(|choice| attempt(&|run| run.perform(op, choice.write)));
            } else {
                attempt(&|run| run.perform(op, None));
            }
        }
        if power.is_over(config) {
            let latest = power.deciding_cells(config).iter().map(|cell| config.latest_writes_to(cell));
            for write in latest.filter(|writes| writes.len() > 1).flat_map(Set::iter) {
                attempt(&|run| run.make_last(write));
            }
        }
        successors
    }

    fn end(&mut self) -> Result<Run, String> {
        self.finish()
    }

    fn steps(&self) -> &[Step] {
        &self.recorder.steps
    }

    fn store(&self) -> Vec<Pending> {
        self.listed_pending()
    }

    /// There is no one memory. A location has its initial value and its committed writes, any of which a read may
    /// take unless it knows a later one.
    fn memory(&self) -> Vec<String> {
        let text = |cell| {
            let written = self.config.writes_to(cell).iter().map(|write| self.config.paths.values[write]);
            self.recorder
                .cell_text(cell, self.power.slots.program.layout.initial(cell).into_iter().chain(written))
        };
        (0..self.power.slots.cells).filter_map(text).collect()
    }

    fn config(&self) -> &Config<Widest> {
        &self.config
    }
}
