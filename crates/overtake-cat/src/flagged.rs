//! Finds an execution that raises a flag, and says which of its events do.

use crate::compile::Code;
use crate::plain::{Case, Judgement, Judgements};
use crate::search::{Interest, Search};
use crate::text::ModelText;
use overtake_engine::execution::{Execution, OperationId};
use overtake_engine::witness::name;
use overtake_litmus::Error;
use overtake_program::capacity::Widest;
use overtake_program::engine::{PathEngine, PathSystem, Plan};
use overtake_program::program::RunEnd;
use overtake_program::unfold::{Attempt, Trail};
use overtake_search::{Found, Stop, cheapest};

/// How many pairs of events are named for one flag.
const MOST_PAIRS: usize = 4;

/// The plan of an allowed execution that raises the flag of this number.
pub(crate) fn plan(
    model: &ModelText,
    code: &Code,
    attempt: &Attempt,
    flag: usize,
) -> Result<Found<Plan>, Error> {
    let search = Search::new(model, code, attempt, Interest::Flags(1 << flag));
    let found = match search.system::<Widest>(attempt) {
        Ok(system) => {
            let is_whole = |end: &[u32]| matches!(RunEnd::of(end), RunEnd::State(_) | RunEnd::Hang(_));
            match cheapest(&system, &system.start(Trail::kept()), |_| 0, is_whole, usize::MAX, attempt.limits)
            {
                Found::Run(end) => Found::Run(Plan::of(system.slots(), paths_of(&system, &end))),
                Found::Stopped(stop) => Found::Stopped(stop),
                Found::Nothing => Found::Nothing,
            }
        }
        Err(stop) => Found::Stopped(stop),
    };
    Ok(match (search.outcome()?, found) {
        (Stop::Complete, found) | (_, found @ Found::Run(_)) => found,
        (stop, _) => Found::Stopped(stop),
    })
}

fn paths_of<'c, T: PathSystem<Widest>>(
    _: &T,
    config: &'c T::Config,
) -> &'c overtake_program::unfold::PathState<Widest> {
    T::paths(config)
}

/// The operations that a flag is about in one execution: each pair of its relation once, or each event of its set twice.
pub(crate) fn raised_by(
    model: &ModelText,
    case: &Case<'_>,
    operations: &[Option<OperationId>],
    flag: usize,
) -> Vec<[OperationId; 2]> {
    let raising = |judgement| match judgement {
        Ok(Judgement::Allowed { flags, subjects, .. }) if flags >> flag & 1 == 1 => Some(subjects),
        _ => None,
    };
    let subjects = Judgements::new(model, case).find_map(raising).unwrap_or_default();
    let pairs = subjects
        .iter()
        .filter(|subject| usize::from(subject.0) == flag)
        .flat_map(|subject| subject.1.pairs());
    let in_order = |(from, to): (usize, usize)| {
        // An initial write is no operation.
        let [one, other] = [operations[from].or(operations[to])?, operations[to].or(operations[from])?];
        Some([one.min(other), one.max(other)])
    };
    let mut pairs: Vec<[OperationId; 2]> = pairs.filter_map(in_order).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// A sentence for each of those.
pub(crate) fn reasons(check: &str, pairs: &[[OperationId; 2]], execution: &Execution) -> Vec<String> {
    let event = |operation| {
        let line = execution.event(operation).map_or(0, |event| event.line);
        format!("{} on line {line}", name(operation, execution.text(operation)))
    };
    let sentence = |&[one, other]: &[OperationId; 2]| match one == other {
        true => format!("`{check}` is raised by {}.", event(one)),
        false => format!("`{check}` is raised by {} and {}.", event(one), event(other)),
    };
    let mut reasons: Vec<String> = pairs.iter().take(MOST_PAIRS).map(sentence).collect();
    reasons.extend(pairs.get(MOST_PAIRS).map(|_| format!("So it is by {} more.", pairs.len() - MOST_PAIRS)));
    reasons
}
