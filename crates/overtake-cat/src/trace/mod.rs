//! Says why a model forbids an execution.
//!
//! 1. [`paths`] keeps, for each pair of a relation, a shortest path of plain edges that puts it there.
//! 2. [`tracer`] walks the model with such relations. At a check that fails, it so has a shortest cycle at hand.
//! 3. [`links`] puts that cycle into the field's words.

mod links;
mod paths;
mod tracer;

use crate::plain::Case;
use crate::syntax::tree::Property;
use crate::text::ModelText;
use crate::walk::Walker;
pub(crate) use links::Failure;
use links::Leg;
use overtake_engine::execution::{BrokenCheck, OperationId};
use std::collections::BTreeSet;
use tracer::Tracer;

/// The first check of `model` that an execution fails. Where the model has a choice that `case` leaves open, the
/// first way is taken. `operations` has the operation of each event.
pub(crate) fn failure(
    model: &ModelText,
    case: &Case<'_>,
    operations: &[Option<OperationId>],
) -> Option<Failure> {
    let mut walker = Walker::new(model, Tracer::new(model, case)?);
    walker.run().err()?;
    let (check, hops) = walker.domain.failure.take()?;
    let keyword = match check.property {
        Property::Acyclic => "acyclic",
        Property::Irreflexive => "irreflexive",
        Property::Empty => "empty",
    };
    let operation = |event: usize| operations[event].filter(|_| walker.domain.is_in_pictures(event));
    let leg = |hop: paths::Hop| Leg {
        from: operation(hop.from),
        to: operation(hop.to),
        is_backwards: hop.is_backwards,
        names: hop.names.into_iter().map(|name| model.name(name).to_owned()).collect(),
    };
    let check = BrokenCheck {
        name: check.name.map_or(keyword, |name| model.name(name)).into(),
        place: model.place(check.at),
        text: model.line(check.at).into(),
    };
    Some(Failure { check, legs: hops.into_iter().map(leg).collect() })
}

/// The pairs of operations that some check of `model` puts in order, in an execution that it allows.
pub(crate) fn ordered(
    model: &ModelText,
    case: &Case<'_>,
    operations: &[Option<OperationId>],
) -> Option<BTreeSet<(OperationId, OperationId)>> {
    let mut walker = Walker::new(model, Tracer::new(model, case)?);
    walker.run().ok()?;
    Some(
        walker.domain.ordered.pairs().filter_map(|(from, to)| operations[from].zip(operations[to])).collect(),
    )
}
