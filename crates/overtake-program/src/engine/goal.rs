//! Which ends of runs a witness may have.

use crate::program::RunEnd;
use crate::term::Term;
use crate::unfold::Attempt;
use overtake_litmus::condition::Prop;
use overtake_search::Exploration;

/// What a witness of a litmus test must reach.
pub type Goal<'a> = overtake_engine::Goal<&'a Prop>;

/// Tells the ends of runs that reach a goal from the others.
pub struct Wanted<'a> {
    attempt: &'a Attempt<'a>,
    goal: Goal<'a>,
    /// Of all the faults, the one that `check` reports.
    reported_fault: Option<Term>,
}

impl<'a> Wanted<'a> {
    /// `found` is what a search of the whole program found.
    pub fn new(attempt: &'a Attempt<'a>, goal: Goal<'a>, found: &Exploration) -> Self {
        let mut reported_fault = None;
        for end in found.outcomes().map(RunEnd::of) {
            if let RunEnd::Fault(wrong) = end {
                reported_fault = attempt.program.terms.first_fault(reported_fault, wrong);
            }
        }
        Self { attempt, goal, reported_fault }
    }

    /// Whether a run that ends with `record` reaches the goal.
    pub fn accepts(&self, record: &[u32]) -> bool {
        match (RunEnd::of(record), self.goal) {
            (_, Goal::State(_)) => self.attempt.reaches_its_goal(record),
            (RunEnd::Fault(wrong), Goal::Fault) => Some(wrong) == self.reported_fault,
            (RunEnd::Hang(_), Goal::Hang) => true,
            _ => false,
        }
    }
}
