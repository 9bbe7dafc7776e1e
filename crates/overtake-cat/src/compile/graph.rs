//! Formulas for relations. Equal ones are one node, and what is plainly empty is folded away.

use crate::given::Given;
use crate::relation::Transform;
use crate::syntax::tree::Binary;
use ahash::{AHashMap, AHashSet};
use std::ops::Index;

/// A formula. Its operands have lower numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Formula {
    Nothing,
    Given(Given),
    Transform(Transform, NodeId),
    Combine(Binary, NodeId, NodeId),
    /// One of the variables of a [`Recursion`], as its equations see it.
    Variable {
        recursion: usize,
        index: usize,
    },
    /// Its value at the fixed point.
    Solution {
        recursion: usize,
        index: usize,
    },
    /// The pairs that the search has so far put into the order of this number.
    Decided(usize),
    /// A relation that only the plain interpreter chooses. The number tells it from others.
    Open(usize),
    /// An order that the model chooses: total within `groups`, and with the pairs of `forced`.
    Order {
        groups: NodeId,
        forced: NodeId,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub formula: Formula,
    /// Whether it relates events only to themselves, as a set does.
    pub is_set: bool,
    /// Whether it depends on more than the paths that the threads take.
    pub varies: bool,
    /// The recursion whose variables it depends on.
    pub within: Option<usize>,
}

/// A `let rec`: each variable, and the formula that it equals.
pub(super) type Recursion = Vec<(NodeId, NodeId)>;

pub(super) struct Graph {
    nodes: Vec<Vertex>,
    numbers: AHashMap<Formula, NodeId>,
    pub recursions: Vec<Recursion>,
}

impl Graph {
    pub const NOTHING: NodeId = NodeId(0);
    pub const IDENTITY: NodeId = NodeId(1);

    pub fn new() -> Self {
        let mut graph = Self { nodes: Vec::new(), numbers: AHashMap::new(), recursions: Vec::new() };
        graph.add(Vertex { formula: Formula::Nothing, is_set: true, varies: false, within: None });
        graph.given(Given::Events);
        graph
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn add(&mut self, node: Vertex) -> NodeId {
        *self.numbers.entry(node.formula).or_insert_with(|| {
            self.nodes.push(node);
            NodeId(self.nodes.len() - 1)
        })
    }

    pub fn given(&mut self, given: Given) -> NodeId {
        self.add(Vertex {
            formula: Formula::Given(given),
            is_set: given.is_set(),
            varies: given.is_chosen(),
            within: None,
        })
    }

    /// A relation that the search chooses.
    pub fn chosen(&mut self, formula: Formula) -> NodeId {
        self.add(Vertex { formula, is_set: false, varies: true, within: None })
    }

    pub fn transform(&mut self, transform: Transform, operand: NodeId) -> NodeId {
        let node = self[operand];
        match (transform, node.formula) {
            _ if node.is_set => operand,
            (Transform::Closure, Formula::Transform(Transform::Closure, _)) => operand,
            (Transform::Inverse, Formula::Transform(Transform::Inverse, inner)) => inner,
            _ => {
                let is_set = matches!(transform, Transform::Domain | Transform::Range);
                self.add(Vertex { formula: Formula::Transform(transform, operand), is_set, ..node })
            }
        }
    }

    pub fn combine(&mut self, operator: Binary, left: NodeId, right: NodeId) -> NodeId {
        if let Some(simpler) = self.simplify(operator, left, right) {
            return simpler;
        }
        let (first, second) = (self[left], self[right]);
        let (is_set, commutes) = match operator {
            Binary::Union => (first.is_set && second.is_set, true),
            Binary::Intersection => (first.is_set || second.is_set, true),
            Binary::Difference => (first.is_set, false),
            Binary::Sequence | Binary::Product => (false, false),
        };
        let (left, right) = if commutes && right < left { (right, left) } else { (left, right) };
        let formula = Formula::Combine(operator, left, right);
        self.add(Vertex {
            formula,
            is_set,
            varies: first.varies || second.varies,
            within: first.within.or(second.within),
        })
    }

    fn simplify(&mut self, operator: Binary, left: NodeId, right: NodeId) -> Option<NodeId> {
        use Binary::{Difference, Intersection, Product, Sequence, Union};
        Some(match (operator, left, right) {
            (Union, Self::NOTHING, other) | (Union | Difference, other, Self::NOTHING) => other,
            (_, Self::NOTHING, _) | (_, _, Self::NOTHING) => Self::NOTHING,
            (Union | Intersection, ..) if left == right => left,
            (Difference, ..) if left == right => Self::NOTHING,
            (Sequence, Self::IDENTITY, other) | (Sequence, other, Self::IDENTITY) => other,
            // `[S] ; r` only masks rows, which is far cheaper than to compose.
            (Sequence, ..) if self[left].is_set && self[right].is_set => {
                self.combine(Intersection, left, right)
            }
            (Sequence, ..) if self[left].is_set => {
                let mask = self.combine(Product, left, Self::IDENTITY);
                self.combine(Intersection, mask, right)
            }
            (Sequence, ..) if self[right].is_set => {
                let mask = self.combine(Product, Self::IDENTITY, right);
                self.combine(Intersection, left, mask)
            }
            // `co \ (co & int)` is `co \ int`, for which it does not matter what `co` may yet hold.
            (Difference, ..) => match self[right].formula {
                Formula::Combine(Intersection, one, other) if one == left => {
                    self.combine(Difference, left, other)
                }
                Formula::Combine(Intersection, one, other) if other == left => {
                    self.combine(Difference, left, one)
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    /// If `variable = equation` is `r = steps | r ; r`, with its parts in any order, gives `steps`. The least `r` is
    /// then their closure, which takes one operation in place of several rounds.
    pub fn steps_of_closure(&mut self, variable: NodeId, equation: NodeId) -> Option<NodeId> {
        let (mut steps, mut is_transitive) = (Self::NOTHING, false);
        let (mut parts, mut seen) = (vec![equation], AHashSet::new());
        while let Some(part) = parts.pop() {
            match self[part].formula {
                _ if !seen.insert(part) => {}
                _ if self[part].within.is_none() => steps = self.combine(Binary::Union, steps, part),
                Formula::Combine(Binary::Union, left, right) => parts.extend([left, right]),
                Formula::Combine(Binary::Sequence, left, right) if [left, right] == [variable; 2] => {
                    is_transitive = true
                }
                _ => return None,
            }
        }
        is_transitive.then_some(steps)
    }

    /// The nodes that must be worked out before `node`.
    pub fn operands(&self, node: NodeId) -> Vec<NodeId> {
        match self[node].formula {
            Formula::Transform(_, operand) => vec![operand],
            Formula::Combine(_, left, right) => vec![left, right],
            Formula::Order { groups, forced } => vec![groups, forced],
            Formula::Solution { recursion, .. } => self.recursions[recursion]
                .iter()
                .flat_map(|&(variable, equation)| [variable, equation])
                .collect(),
            Formula::Nothing
            | Formula::Given(_)
            | Formula::Variable { .. }
            | Formula::Decided(_)
            | Formula::Open(_) => Vec::new(),
        }
    }
}

impl Index<NodeId> for Graph {
    type Output = Vertex;

    fn index(&self, node: NodeId) -> &Vertex {
        &self.nodes[node.0]
    }
}
