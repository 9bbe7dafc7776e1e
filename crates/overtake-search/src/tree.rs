//! The size of the unshared tree of runs, got by counting paths in the graph.

use crate::store::Root;
use crate::{Exploration, Limits, System, shared};
use ahash::AHashMap;
use num_bigint::BigUint;
use rayon::prelude::*;

/// Explores the graph, and counts the nodes that its tree would have. The last value is false if the
/// graph has a cycle. Then, or if the search was cut short, the count is a lower bound.
pub fn explore_tree<S: System>(
    system: &S,
    start: &S::Config,
    limits: Limits<'_>,
) -> (Exploration, BigUint, bool) {
    let shared::Graph { mut found, start, mut edges } = shared::explore(system, start, limits, true);
    edges.par_sort_unstable();
    let edges_from = |node: Root| {
        let first = edges.partition_point(|edge| edge.0 < node);
        edges[first..].iter().take_while(move |edge| edge.0 == node).map(|edge| edge.1)
    };

    // A node that is still on the stack has no size yet.
    let mut sizes: AHashMap<Root, Option<BigUint>> = [(start, None)].into();
    let mut stack = vec![(start, edges_from(start), BigUint::from(1u8))];
    let (mut total, mut finite) = (BigUint::default(), true);
    while let Some((_, children, size)) = stack.last_mut() {
        match children.next().map(|child| (child, sizes.get(&child))) {
            Some((_, Some(Some(known)))) => *size += known,
            Some((_, Some(None))) => finite = false,
            Some((child, None)) => {
                sizes.insert(child, None);
                stack.push((child, edges_from(child), BigUint::from(1u8)));
            }
            None => {
                let Some((node, _, size)) = stack.pop() else { break };
                *stack.last_mut().map_or(&mut total, |parent| &mut parent.2) += &size;
                sizes.insert(node, Some(size));
            }
        }
    }
    found.bytes += size_of_val(edges.as_slice());
    (found, total, finite)
}
