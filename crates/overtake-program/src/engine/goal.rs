//! What a witness must reach, and what the search for one found.

use crate::answer::Completion;
use crate::program::{Program, RunEnd};
use crate::term::Term;
use crate::witness::Run;
use overtake_litmus::condition::Prop;
use overtake_search::Exploration;

/// What a witness must reach.
#[derive(Clone, Copy, Debug)]
pub enum Goal<'a> {
    /// A final state that passes the filter and satisfies this. Its places are observed too.
    State(&'a Prop),
    /// A type error, a bad access or a deadlock.
    Fault,
    /// A thread that spins for ever.
    Hang,
}

/// What the search for a witness found.
#[derive(Clone, Debug)]
pub enum Explanation {
    /// A short run that reaches the goal.
    Run(Box<Run>),
    /// No run does.
    Unreachable,
    /// None was found, and the search was cut short.
    Unknown(Completion),
}

/// Tells the ends of runs that reach a goal from the others.
pub struct Wanted<'a> {
    program: &'a Program<'a>,
    goal: Goal<'a>,
    /// Of all the faults, the one that `check` reports.
    reported_fault: Option<Term>,
}

impl<'a> Wanted<'a> {
    /// `found` is what a search of the whole program found.
    pub fn new(program: &'a Program<'a>, goal: Goal<'a>, found: &Exploration) -> Self {
        let mut reported_fault = None;
        for end in found.outcomes().map(RunEnd::of) {
            if let RunEnd::Fault(wrong) = end {
                reported_fault = program.terms.first_fault(reported_fault, wrong);
            }
        }
        Self { program, goal, reported_fault }
    }

    /// Whether a run that ends with `record` reaches the goal.
    pub fn accepts(&self, record: &[u32]) -> bool {
        match (RunEnd::of(record), self.goal) {
            (_, Goal::State(_)) => self.program.reaches_its_goal(record),
            (RunEnd::Fault(wrong), Goal::Fault) => Some(wrong) == self.reported_fault,
            (RunEnd::Hang(_), Goal::Hang) => true,
            _ => false,
        }
    }
}
