//! The steps that the literal rules allow, for a user to pick from.

use super::literal_run::LiteralRun;
use crate::literal::{Config, Literal};
use overtake_engine::witness::{Pending, Replay, Run, Step};
use overtake_program::engine::Stepwise;
use overtake_program::operation::Kind;

impl<'a> Stepwise for LiteralRun<'a> {
    type System = Literal<'a>;

    fn successors(&self) -> Vec<Self> {
        let (literal, config, mut successors) = (&self.literal, &self.config, Vec::new());
        let mut attempt = |rule: &dyn Fn(&mut Self) -> Result<(), String>| {
            if literal.parts.attempt.go_on().is_ok() {
                let mut next = self.clone();
                successors.extend(rule(&mut next).is_ok().then_some(next));
            }
        };
        for step in literal.thread_steps(config) {
            attempt(&|run| run.issue(step.thread, self.issued[step.thread], step.succeeds != Some(false)));
        }
        for (index, entry) in config.store.iter().enumerate() {
            attempt(&|run| run.perform(index));
            if entry.op.kind == Kind::Read && !entry.is_mark {
                (0..index).for_each(|from| attempt(&|run| run.read_early(index, from)));
            }
        }
        // R5 has the most choices and is needed least often, so it comes last.
        for (index, entry) in config.store.iter().enumerate() {
            // No thread reads a reference that only keeps a result, so to show that write early would change nothing.
            if entry.op.kind == Kind::Write && !entry.is_on_register {
                let (audience, started) = (literal.everyone, config.threads.started);
                literal
                    .visibilities(entry, audience, started, |wider| attempt(&|run| run.widen(index, wider)));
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
        self.steps().last().map(|step| step.store.clone()).unwrap_or_default()
    }

    fn memory(&self) -> Vec<String> {
        let text = |cell| self.recorder.cell_text(cell, self.config.memory.read(cell).into_iter());
        (0..self.literal.program.layout.cells()).filter_map(text).collect()
    }

    fn config(&self) -> &Config<'a> {
        &self.config
    }
}
