//! Tells a run that meets a fault: finds a short one, takes its steps again with a trace, and puts that into words.

mod reasons;
mod shortest;
mod words;

use crate::config::Move;
use crate::fault::{Fault, FaultKind, Trouble};
use crate::hang::{self, Prober};
use crate::machine::{Machine, Subject};
use crate::run::Event;
use crate::search::{Verdict, bounds_to_try, check};
use crate::step::steps;
use overtake_base::Error;
use overtake_engine::Explanation;
use overtake_engine::answer::Completion;
use overtake_engine::execution::Execution;
use overtake_engine::witness::Refusal;
use overtake_ir::Place;
use overtake_search::Limits;

/// A run that meets a fault.
#[derive(Clone, Debug)]
pub struct Story {
    /// Its steps, from which [`replay`] makes all the rest again.
    pub moves: Vec<Move>,
    /// What its threads do that others can see, in order.
    pub lines: Vec<Line>,
    /// Sentences that say which reads took old values, and which orders are missing. They count `lines` from 1.
    pub reasons: Vec<String>,
    /// The same events, for a picture.
    pub execution: Execution,
    /// How it ends.
    pub fault: Fault,
}

/// One event of a story.
#[derive(Clone, Debug)]
pub struct Line {
    /// Who makes it.
    pub thread: u32,
    /// Where.
    pub place: Place,
    /// What it is, as a phrase that follows the thread's name: `loads 0 from flag (relaxed)`.
    pub text: String,
}

/// Searches as [`check`] does, and tells a short run to the fault, if there is one.
pub fn explain(subject: &Subject<'_>, limits: Limits<'_>) -> Result<Explanation<Story>, Error> {
    let Verdict { answer, moves, .. } = check(subject, limits)?;
    let story = answer.fault.as_ref().and_then(|fault| {
        let shorter = shortest::find(subject, fault, limits.first_half());
        shorter.iter().chain([&moves]).find_map(|moves| replay(subject, moves, limits).ok())
    });
    Ok(match (story, answer.status) {
        (Some(story), _) => Explanation::Run(Box::new(story)),
        (None, Completion::Complete) => Explanation::Unreachable,
        (None, status) => Explanation::Unknown(status),
    })
}

/// Takes `moves`, each of which must be a step that the model allows, and checks that they lead to a fault.
pub fn replay(subject: &Subject<'_>, moves: &[Move], limits: Limits<'_>) -> Result<Story, Refusal> {
    let widest = bounds_to_try(subject).pop().expect("there is always a bound");
    let machine = &Machine::new(subject, widest, limits);
    let tell = |trace: Vec<Event>, fault| words::story(machine, moves, &trace, fault);
    let mut config = machine.start();
    config.memory.trace = Some(Default::default());
    for (step, &Move { thread, choice }) in moves.iter().enumerate() {
        let refuse = |reason: String| Refusal { step, reason };
        if config.memory.roster.ready().checked_shr(thread).is_none_or(|ready| ready & 1 == 0) {
            return Err(refuse(format!("thread {thread} cannot take a step there")));
        }
        let outcome = match steps(machine, &config, thread as usize).map_err(|halt| *halt) {
            Ok(steps) => steps.outcomes.into_iter().nth(choice as usize),
            Err((Trouble::Fault(fault), memory)) if step + 1 == moves.len() => {
                return Ok(tell(memory.trace.unwrap_or_default().to_vec(), fault));
            }
            Err((trouble, _)) => return Err(refuse(cause(trouble))),
        };
        let outcome = outcome.ok_or_else(|| refuse(format!("thread {thread} has no such step")))?;
        config = config.after(machine, outcome, choice as usize).map_err(|remark| refuse(remark.message))?;
    }
    let trace = config.memory.trace.take().unwrap_or_default().to_vec();
    match Prober::default().find_an_end(machine, &config).map_err(|finding| finding.trouble) {
        Err(Trouble::Fault(fault)) if fault.kind == FaultKind::Hang => {
            Ok(tell(trace, hang::fault(machine, &config)))
        }
        Err(Trouble::Stopped(stop)) => Err(Refusal { step: moves.len(), reason: stop.reason().into() }),
        _ => Err(Refusal { step: moves.len(), reason: "the run has met no fault, and can go on".into() }),
    }
}

fn cause(trouble: Trouble) -> String {
    match trouble {
        Trouble::Fault(fault) => format!("the run ends there already: {}", fault.error.message),
        Trouble::Refused(remark) | Trouble::Cut(remark) => remark.message,
        Trouble::Stopped(stop) => stop.reason().into(),
    }
}
