//! Each model as an [`Engine`], whose programs have faults and no final states.

use crate::config::Move;
use crate::machine::{Model, Subject};
use crate::search::{Verdict, check};
use crate::story::{Story, explain, replay};
use overtake_base::Error;
use overtake_engine::answer::Answer;
use overtake_engine::settings::Settings;
use overtake_engine::witness::Refusal;
use overtake_engine::{Count, Engine, Explanation, Goal, NoAnswer, Traits, measure};
use overtake_ir::Program;
use overtake_search::Limits;

impl Engine for Model {
    type Program = Program;
    /// Nothing can be asked of how a run ends.
    type Outcome = ();
    type Run = Story;
    type Step = Move;

    fn traits(&self) -> &Traits {
        &Traits { has_final_states: false, measures: &[measure::ORDERED], ..Traits::PLAIN }
    }

    fn check(&self, program: &Program, settings: &Settings, limits: Limits<'_>) -> Result<Answer, Error> {
        Ok(check(&Subject::new(program, *self, settings), limits)?.answer)
    }

    fn count(
        &self,
        program: &Program,
        _: &str,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Count, Error> {
        let Verdict { answer, returned, .. } = check(&Subject::new(program, *self, settings), limits)?;
        Ok(Count {
            status: answer.status,
            configurations: answer.size.configurations.into(),
            transitions: answer.size.transitions.into(),
            finals: returned.len() as u64,
            size: answer.size,
            note: answer.fault.map(|_| "the search stopped at a fault".into()),
        })
    }

    /// A hang is one of its faults, and no state can be named, so there is only one goal.
    fn explain(
        &self,
        program: &Program,
        _: Goal<&()>,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explanation<Story>, Error> {
        explain(&Subject::new(program, *self, settings), limits)
    }

    fn replay(
        &self,
        program: &Program,
        moves: &[Move],
        (): &(),
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Result<Story, Refusal>, NoAnswer> {
        Ok(replay(&Subject::new(program, *self, settings), moves, limits))
    }
}
