//! The cycle that keeps an execution from being an interleaving.

use super::graph::{Edge, Execution, OperationId, Relation};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

impl Execution {
    /// A shortest cycle through the accesses, whose `po` edges may skip events. With none, some interleaving of
    /// the threads gives the same execution. The parts of an atomic access have one place in an interleaving.
    pub fn cycle(&self) -> Option<Vec<Edge>> {
        let accesses = self.events.iter().filter(|event| event.kind.is_access());
        let accesses: Vec<OperationId> = accesses.map(|event| event.operation).collect();
        let mut edges = self.edges.clone();
        edges.retain(|edge| edge.relation != Relation::Po);
        for &from in &accesses {
            let later = accesses.iter().filter(|to| to.thread == from.thread && to.index > from.index);
            edges.extend(later.map(|&to| Edge { relation: Relation::Po, from, to }));
        }
        let lifted = |edge: Edge| Lifted { from: self.whole(edge.from), to: self.whole(edge.to), edge };
        let mut edges: Vec<Lifted> =
            edges.into_iter().map(lifted).filter(|edge| edge.from != edge.to).collect();
        edges.sort_by_key(|edge| edge.from);
        let cycle = accesses.iter().filter_map(|&start| cycle_through(start, &edges)).min_by_key(Vec::len)?;
        let and_on = |(&edge, next): (&Edge, &Edge)| {
            let across = Edge { relation: Relation::Sm, from: edge.to, to: next.from };
            [Some(edge), (edge.to != next.from).then_some(across)]
        };
        Some(cycle.iter().zip(cycle.iter().cycle().skip(1)).flat_map(and_on).flatten().collect())
    }

    /// The `po` edges of that cycle whose ends are not kept in order, as `is_kept` tells.
    pub fn unordered(&self, is_kept: impl Fn(OperationId, OperationId) -> bool) -> Vec<Edge> {
        let mut edges = self.cycle().unwrap_or_default();
        edges.retain(|edge| edge.relation == Relation::Po && !is_kept(edge.from, edge.to));
        edges
    }

    /// Whether some edges lead from one event to another.
    pub fn reaches(&self, from: OperationId, to: OperationId) -> bool {
        let (mut seen, mut open) = (BTreeSet::from([from]), vec![from]);
        while let Some(event) = open.pop() {
            let next = self.edges.iter().filter(|edge| edge.from == event).map(|edge| edge.to);
            open.extend(next.filter(|&next| seen.insert(next)));
        }
        seen.contains(&to)
    }
}

/// An edge, between the whole accesses that its ends belong to.
#[derive(Clone, Copy)]
struct Lifted {
    from: OperationId,
    to: OperationId,
    edge: Edge,
}

/// `edges` is sorted by where they start.
fn cycle_through(start: OperationId, edges: &[Lifted]) -> Option<Vec<Edge>> {
    let (mut reached, mut queue) = (BTreeMap::new(), VecDeque::from([start]));
    while !reached.contains_key(&start) {
        let from = queue.pop_front()?;
        for edge in edges[edges.partition_point(|edge| edge.from < from)..]
            .iter()
            .take_while(|edge| edge.from == from)
        {
            reached.entry(edge.to).or_insert_with(|| {
                queue.push_back(edge.to);
                *edge
            });
        }
    }
    let back = std::iter::successors(reached.get(&start), |edge| {
        reached.get(&edge.from).filter(|_| edge.from != start)
    });
    let mut cycle: Vec<Edge> = back.map(|lifted| lifted.edge).collect();
    cycle.reverse();
    Some(cycle)
}
