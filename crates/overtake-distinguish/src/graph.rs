//! Directed graphs on the few accesses of a skeleton.

use overtake_program::set::{Set, Set16};

/// Some accesses of a skeleton, by their numbers.
pub(crate) type Accesses = Set16;

#[derive(Clone, Copy)]
pub(crate) struct Graph {
    nodes: Accesses,
    successors: [Accesses; Accesses::WIDTH],
}

impl Graph {
    pub fn new(nodes: Accesses) -> Self {
        Self { nodes, successors: Default::default() }
    }

    pub fn add(&mut self, from: usize, to: usize) {
        self.successors[from].insert(to);
    }

    /// The nodes to which a path of one or more edges leads.
    fn reachable_from(&self, node: usize) -> Accesses {
        let (mut reached, mut new) = (Accesses::EMPTY, self.successors[node]);
        while !new.is_empty() {
            reached |= new;
            new = new.gather(|next| self.successors[next]) - reached;
        }
        reached
    }

    pub fn has_cycle(&self) -> bool {
        self.nodes.iter().any(|node| self.reachable_from(node).has(node))
    }

    /// Whether each node has a path to each, itself included.
    pub fn is_strongly_connected(&self) -> bool {
        self.nodes.iter().all(|node| self.reachable_from(node) == self.nodes)
    }
}
