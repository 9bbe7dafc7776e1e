//! The order in which a witness lists its steps.
//!
//! The search makes its choices in whatever order prunes best. A reader takes the list for a run, though, and must not
//! see an access overtake another that the model keeps it behind. So the steps are listed as an interleaving for as
//! long as one exists, and then with an overtaking that the model allows.

use crate::witness::Claim;
use overtake_engine::execution::{OperationId, Relation};
use overtake_engine::witness::{Ending, Rule, Run};
use std::collections::BTreeSet;

/// How well an operation would do as the next step, from the best down.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// An interleaving could take it now.
    InOrder,
    /// It overtakes, as the cycle of the run needs and the model allows.
    Overtakes,
    /// It is a write, and a later step will read the value that it replaces.
    LeavesAStaleRead,
    /// It overtakes, and the model is not known to allow that.
    OutOfOrder,
    /// It waits for the write that it reads, or for the write before it in coherence order.
    TooEarly,
}

/// The claims of `run` in the order in which to list them. `ordered` has the pairs that some check puts in order.
pub(crate) fn for_a_reader(
    claims: &[Claim],
    run: &Run,
    ordered: &BTreeSet<(OperationId, OperationId)>,
) -> Vec<Claim> {
    let (finals, mut left): (Vec<Claim>, Vec<Claim>) =
        claims.iter().partition(|claim| claim.rule == Rule::Last);
    left.sort_by_key(|claim| claim.operation);
    let mut listed: Vec<Claim> = Vec::new();
    loop {
        let pending: BTreeSet<OperationId> = left.iter().map(|claim| claim.operation).collect();
        // The parts of an atomic access are listed together, unless the order of the writes rules that out.
        let whole = |claim: &Claim| run.execution.whole(claim.operation);
        let fit_with_its_parts = |claim: &Claim| {
            let parts = left.iter().filter(|other| whole(other) == whole(claim));
            let fits = parts.map(|part| fit(part.operation, &pending, run, ordered));
            let own = fit(claim.operation, &pending, run, ordered);
            let is_begun = listed.last().is_some_and(|last| whole(last) == whole(claim));
            (own == Fit::TooEarly, !is_begun, fits.max())
        };
        let best = (0..left.len()).min_by_key(|&place| fit_with_its_parts(&left[place]));
        let Some(place) = best else { return [listed, finals].concat() };
        listed.push(left.remove(place));
    }
}

/// Whether two runs have one execution and one end. In a model that allows nearly anything, a new order may not keep them.
pub(crate) fn are_alike(one: &Run, other: &Run) -> bool {
    let state = |run: &Run| match &run.ending {
        Ending::State(_, state) => Some(state.clone()),
        Ending::Fault(_) | Ending::Hang(_) => None,
    };
    one.execution.edges == other.execution.edges && state(one) == state(other)
}

fn fit(
    operation: OperationId,
    pending: &BTreeSet<OperationId>,
    run: &Run,
    ordered: &BTreeSet<(OperationId, OperationId)>,
) -> Fit {
    let whole = run.execution.whole(operation);
    let waits_by = |relation| {
        let mut edges =
            run.execution.edges.iter().filter(|edge| edge.to == operation && edge.from != operation);
        edges.any(|edge| edge.relation == relation && pending.contains(&edge.from))
    };
    let earlier = || pending.range(OperationId { index: 0, ..operation }..whole);
    let is_access = |other| run.execution.event(other).is_some_and(|event| event.kind.is_access());
    let may_overtake = || {
        run.unordered.iter().any(|pair| run.execution.whole(pair.to) == whole)
            && !earlier().any(|&other| is_access(other) && ordered.contains(&(other, operation)))
    };
    if waits_by(Relation::Rf) || waits_by(Relation::Co) {
        return Fit::TooEarly;
    }
    match (earlier().next().is_some(), waits_by(Relation::Fr)) {
        (false, false) => Fit::InOrder,
        (true, false) if may_overtake() => Fit::Overtakes,
        (false, true) => Fit::LeavesAStaleRead,
        (true, _) => Fit::OutOfOrder,
    }
}
