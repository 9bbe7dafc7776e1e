//! Shows from a formula alone that it relates only writes of one location, as what a model asks of `co` mostly does.

use super::graph::{Formula, Graph, NodeId};
use crate::given::Given;
use crate::relation::Transform;
use crate::syntax::tree::Binary;

/// What is sure of every pair of a relation, in every execution.
#[derive(Clone, Copy, Default)]
struct Facts {
    starts_at_a_write: bool,
    ends_at_a_write: bool,
    /// Its two events are the same, or are at one location or one register.
    stays_in_place: bool,
}

impl Facts {
    fn new(starts_at_a_write: bool, ends_at_a_write: bool, stays_in_place: bool) -> Self {
        Self { starts_at_a_write, ends_at_a_write, stays_in_place }
    }

    fn each(self, other: Self, join: fn(bool, bool) -> bool) -> Self {
        Self::new(
            join(self.starts_at_a_write, other.starts_at_a_write),
            join(self.ends_at_a_write, other.ends_at_a_write),
            join(self.stays_in_place, other.stays_in_place),
        )
    }
}

/// Whether `groups` is that of the writes by location, and each pair of `steps` is sure to be in it.
pub(super) fn stays_within(graph: &Graph, steps: NodeId, groups: NodeId) -> bool {
    let is = |node: NodeId, given| graph[node].formula == Formula::Given(given);
    let is_all_writes = |node: NodeId| matches!(graph[node].formula, Formula::Combine(Binary::Product, from, to) if from == to && is(to, Given::Writes));
    let has_locations = |node: NodeId| match graph[node].formula {
        Formula::Combine(Binary::Union, one, other) => {
            is(one, Given::SameLocation) || is(other, Given::SameLocation)
        }
        _ => is(node, Given::SameLocation),
    };
    let Formula::Combine(Binary::Intersection, one, other) = graph[groups].formula else { return false };
    let Facts { starts_at_a_write, ends_at_a_write, stays_in_place } = facts(graph, steps);
    (is_all_writes(one) && has_locations(other) || is_all_writes(other) && has_locations(one))
        && starts_at_a_write
        && ends_at_a_write
        && stays_in_place
}

/// Works through all the nodes up to `root`, since operands have lower numbers.
fn facts(graph: &Graph, root: NodeId) -> Facts {
    let mut known: Vec<Facts> = Vec::with_capacity(root.0 + 1);
    for node in (0..=root.0).map(NodeId) {
        let facts = match graph[node].formula {
            Formula::Nothing | Formula::Given(Given::Writes | Given::InitialWrites | Given::FinalWrites) => {
                Facts::new(true, true, true)
            }
            Formula::Given(Given::ReadsFrom) => Facts::new(true, false, true),
            Formula::Given(Given::SameLocation | Given::SameRegister) => Facts::new(false, false, true),
            Formula::Transform(Transform::Closure, steps) => known[steps.0],
            Formula::Transform(Transform::Inverse, inner) => {
                let inner = known[inner.0];
                Facts::new(inner.ends_at_a_write, inner.starts_at_a_write, inner.stays_in_place)
            }
            Formula::Combine(operator, left, right) => {
                let (left, right) = (known[left.0], known[right.0]);
                let stays = left.stays_in_place && right.stays_in_place;
                match operator {
                    Binary::Union => left.each(right, |one, other| one && other),
                    Binary::Intersection => left.each(right, |one, other| one || other),
                    Binary::Difference => left,
                    Binary::Sequence => Facts::new(left.starts_at_a_write, right.ends_at_a_write, stays),
                    Binary::Product => Facts::new(left.starts_at_a_write, right.ends_at_a_write, false),
                }
            }
            _ => Facts::default(),
        };
        known.push(facts);
    }
    known[root.0]
}
