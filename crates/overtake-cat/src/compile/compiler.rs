//! Walks a model once, with formulas in place of relations.
//!
//! A statement that needs to see pairs, such as a recursion over the elements of a relation, is left out. The
//! checks that remain still hold of every allowed execution, so they still prune, and the plain interpreter has
//! the last word on what they let through. It also has where a `with` chooses from `cross(...)`, as the kernel's model
//! does for a lock that is tried in vain. That relation is *open*: any pair may be in it, and none must.

use super::Present;
use super::coherence;
use super::graph::{Formula, Graph, NodeId, Vertex};
use crate::error::{Mistake, Span};
use crate::given::Given;
use crate::relation::{Relation, Transform};
use crate::syntax::tree::{Binary, Check, Definitions, Expression, Form, Property, With};
use crate::text::ModelText;
use crate::walk::{Break, Domain, Scope, Value, Walk, Walker};

/// Each node takes up to two matrices for each worker.
const MOST_NODES: usize = 20_000;

/// A check, on a formula.
pub(super) struct Demand {
    pub property: Property,
    pub is_negated: bool,
    pub subject: NodeId,
    pub flag: Option<u8>,
}

/// An order that a `with` chooses.
pub(super) struct ChosenOrder {
    /// The `with`, if it is an outermost one.
    pub at: Option<Span>,
    pub groups: NodeId,
    pub forced: NodeId,
}

pub(super) struct Compiler {
    pub graph: Graph,
    pub demands: Vec<Demand>,
    pub orders: Vec<ChosenOrder>,
    /// Whether no statement has been left out.
    pub has_every_check: bool,
    /// How many open relations it has. With `None`, it is to have none.
    pub open_relations: Option<usize>,
    present: Present,
    /// The recursions in which a variable is taken away from something.
    pub not_monotone: Vec<usize>,
}

impl Compiler {
    pub fn walk(model: &ModelText, present: Present) -> Result<Self, Mistake> {
        // A model may have a `cross` of its own, which gives no relations.
        Self::walk_with(model, present, Some(0)).or_else(|_| Self::walk_with(model, present, None))
    }

    fn walk_with(
        model: &ModelText,
        present: Present,
        open_relations: Option<usize>,
    ) -> Result<Self, Mistake> {
        let (demands, orders, not_monotone) = Default::default();
        let compiler = Self {
            graph: Graph::new(),
            demands,
            orders,
            has_every_check: true,
            open_relations,
            present,
            not_monotone,
        };
        let mut walker = Walker::new(model, compiler);
        match walker.run() {
            Ok(()) => Ok(walker.domain),
            Err(Break::Mistake(mistake) | Break::Refused(mistake) | Break::TooMuch(mistake)) => {
                Err((*mistake).clone())
            }
            Err(Break::Unknown | Break::Forbidden(_)) => Ok(Self { has_every_check: false, ..walker.domain }),
        }
    }

    fn demand(&mut self, demand: Demand, at: Span) -> Walk<()> {
        self.demands.push(demand);
        if self.graph.len() + self.demands.len() <= MOST_NODES {
            return Ok(());
        }
        let message = format!("the model is too large: the limit is {MOST_NODES} operations and checks");
        Err(Break::TooMuch(Mistake::new(at, message).into()))
    }

    /// Finds out which equations are of sets and which of relations, by rounds from the empty set. The type of
    /// one may show only once that of another has.
    fn types<'m>(
        walker: &mut Walker<'m, Self>,
        definitions: &'m Definitions,
        scope: &Scope<'m, NodeId>,
    ) -> Walk<Vec<Value<'m, NodeId>>> {
        let mut values = vec![Value::Empty; definitions.equations().count()];
        loop {
            let (assumed, mut has_learnt) = (walker.assume(definitions, &values, scope)?, false);
            for (value, (_, equation)) in values.iter_mut().zip(definitions.equations()) {
                match (&*value, walker.evaluate(equation, &assumed)?) {
                    (Value::Empty, typed @ (Value::Events(_) | Value::Relation(_))) => {
                        (*value, has_learnt) = (typed, true)
                    }
                    (Value::Empty, Value::Empty)
                    | (Value::Events(_), Value::Events(_))
                    | (Value::Relation(_), Value::Relation(_)) => {}
                    _ => return Err(Break::Unknown),
                }
            }
            if !has_learnt {
                return Ok(values);
            }
        }
    }

    /// What stands for the choice of a `with` whose alternatives cannot be listed, if they are sure to be relations.
    fn open_relation<'m>(walker: &mut Walker<'m, Self>, with: &With) -> Walk<Value<'m, NodeId>> {
        let is_cross = |function: &Expression| matches!(function.form, Form::Name(name) if walker.model.name(name) == "cross");
        match (&with.alternatives.form, walker.domain.open_relations) {
            (Form::Apply(function, _), Some(earlier)) if is_cross(function) => {
                walker.domain.open_relations = Some(earlier + 1);
                Ok(Value::Relation(walker.domain.graph.chosen(Formula::Open(earlier))))
            }
            _ => Err(Break::Unknown),
        }
    }

    /// `scope` with nothing for each equation of a recursion, if each gives nothing again from that.
    fn solved_by_nothing<'m>(
        walker: &mut Walker<'m, Self>,
        definitions: &'m Definitions,
        scope: &Scope<'m, NodeId>,
        types: &[Value<'m, NodeId>],
    ) -> Walk<Option<Scope<'m, NodeId>>> {
        let nothing = |typed: &Value<'m, NodeId>| match typed {
            Value::Events(_) => Value::Events(Graph::NOTHING),
            Value::Relation(_) => Value::Relation(Graph::NOTHING),
            _ => Value::Empty,
        };
        let assumed = walker.assume(definitions, &Vec::from_iter(types.iter().map(nothing)), scope)?;
        for (_, equation) in definitions.equations() {
            if let Value::Events(node) | Value::Relation(node) = walker.evaluate(equation, &assumed)?
                && node != Graph::NOTHING
            {
                return Ok(None);
            }
        }
        Ok(Some(assumed))
    }

    /// Adds a node for each equation of a recursion. Returns them, and also each as a value of its type.
    fn typed_nodes<'m>(
        &mut self,
        types: &[Value<'m, NodeId>],
        node: impl Fn(usize) -> Vertex,
    ) -> (Vec<NodeId>, Vec<Value<'m, NodeId>>) {
        let make = |(index, typed): (usize, &Value<'m, NodeId>)| {
            let made = self.graph.add(Vertex { is_set: matches!(typed, Value::Events(_)), ..node(index) });
            match typed {
                Value::Events(_) => (made, Value::Events(made)),
                Value::Relation(_) => (made, Value::Relation(made)),
                _ => (made, Value::Empty),
            }
        };
        types.iter().enumerate().map(make).unzip()
    }
}

impl<'m> Domain<'m> for Compiler {
    type Pairs = NodeId;

    const KNOWS_PAIRS: bool = false;
    const MOST_STEPS: usize = 1_000_000;
    const MOST_DEPTH: usize = 800;

    fn given(&mut self, given: Given) -> Walk<NodeId> {
        let is_absent = match given {
            Given::Labelled(set) => self.present.sets >> set & 1 == 0,
            _ => given == Given::OtherParts && !self.present.parts,
        };
        Ok(if is_absent { Graph::NOTHING } else { self.graph.given(given) })
    }

    fn nothing(&mut self) -> NodeId {
        Graph::NOTHING
    }

    fn transform(&mut self, transform: Transform, pairs: &NodeId) -> NodeId {
        self.graph.transform(transform, *pairs)
    }

    fn combine(&mut self, operator: Binary, &left: &NodeId, &right: &NodeId) -> Walk<NodeId> {
        match (self.graph[left].within, self.graph[right].within) {
            (Some(one), Some(other)) if one != other => return Err(Break::Unknown),
            (_, Some(recursion)) if operator == Binary::Difference => self.not_monotone.push(recursion),
            _ => {}
        }
        Ok(self.graph.combine(operator, left, right))
    }

    fn known(_: &NodeId) -> Walk<&Relation> {
        Err(Break::Unknown)
    }

    fn is_nothing(pairs: &NodeId) -> bool {
        *pairs == Graph::NOTHING
    }

    fn constant(&mut self, _: Vec<(usize, usize)>) -> Walk<NodeId> {
        Err(Break::Unknown)
    }

    fn check(&mut self, check: &'m Check, subject: NodeId) -> Walk<()> {
        // To look for a cycle is cheaper than to work out a closure.
        let (property, subject) = match (check.property, self.graph[subject].formula) {
            (Property::Acyclic | Property::Irreflexive, Formula::Transform(Transform::Closure, steps)) => {
                (Property::Acyclic, steps)
            }
            (property, _) => (property, subject),
        };
        self.demand(Demand { property, is_negated: check.is_negated, subject, flag: check.flag }, check.at)
    }

    fn choose(
        walker: &mut Walker<'m, Self>,
        with: &'m With,
        scope: &Scope<'m, NodeId>,
    ) -> Walk<Value<'m, NodeId>> {
        let alternatives = match walker.evaluate(&with.alternatives, scope) {
            Err(Break::Unknown) => return Self::open_relation(walker, with),
            alternatives => alternatives?,
        };
        let Value::Orders(orders) = alternatives else {
            // One alternative is no choice.
            let elements = walker.elements(alternatives, with.alternatives.at)?;
            return <[_; 1]>::try_from(elements).map(|[only]| only).map_err(|_| Break::Unknown);
        };
        let (compiler, groups) = (&mut walker.domain, orders.groups);
        let graph = &mut compiler.graph;
        let decided = graph.chosen(Formula::Decided(compiler.orders.len()));
        // The steps are closed below. To close them before is only for paths that leave a group, and `co0` has none.
        let required = match graph[orders.required].formula {
            Formula::Transform(Transform::Closure, steps)
                if coherence::stays_within(graph, steps, groups) =>
            {
                steps
            }
            _ => orders.required,
        };
        let required = graph.combine(Binary::Intersection, required, groups);
        let steps = graph.combine(Binary::Union, decided, required);
        let forced = graph.transform(Transform::Closure, steps);
        let order = graph.chosen(Formula::Order { groups, forced });
        compiler.orders.push(ChosenOrder { at: with.is_outermost.then_some(with.at), groups, forced });
        compiler.demand(
            Demand { property: Property::Irreflexive, is_negated: false, subject: forced, flag: None },
            with.at,
        )?;
        Ok(Value::Relation(order))
    }

    fn solve(
        walker: &mut Walker<'m, Self>,
        definitions: &'m Definitions,
        scope: &Scope<'m, NodeId>,
    ) -> Walk<Scope<'m, NodeId>> {
        let types = Self::types(walker, definitions, scope)?;
        if let Some(solved) = Self::solved_by_nothing(walker, definitions, scope, &types)? {
            return Ok(solved);
        }
        let recursion = walker.domain.graph.recursions.len();
        walker.domain.graph.recursions.push(Vec::new());

        let variable = |index| Vertex {
            formula: Formula::Variable { recursion, index },
            is_set: false,
            varies: false,
            within: Some(recursion),
        };
        let (variables, values) = walker.domain.typed_nodes(&types, variable);
        let assumed = walker.assume(definitions, &values, scope)?;
        let mut equations = Vec::new();
        for (_, equation) in definitions.equations() {
            equations.push(match walker.evaluate(equation, &assumed)? {
                Value::Events(node) | Value::Relation(node) => node,
                _ => Graph::NOTHING,
            });
        }

        let (graph, is_monotone) =
            (&mut walker.domain.graph, !walker.domain.not_monotone.contains(&recursion));
        if equations.iter().any(|&equation| graph[equation].within.is_some_and(|other| other != recursion)) {
            return Err(Break::Unknown);
        }
        if let ([variable], [equation], [Value::Relation(_)]) = (&variables[..], &equations[..], &types[..])
            && let Some(steps) = graph.steps_of_closure(*variable, *equation)
        {
            let closure = graph.transform(Transform::Closure, steps);
            return walker.assume(definitions, &[Value::Relation(closure)], scope);
        }
        let varies = equations.iter().any(|&equation| graph[equation].varies);
        // Bounds on a fixed point need equations that are monotone. One that no choice changes needs no bounds.
        if varies && !is_monotone {
            return Err(Break::Unknown);
        }
        graph.recursions[recursion] = variables.into_iter().zip(equations).collect();
        let solution = |index| Vertex {
            formula: Formula::Solution { recursion, index },
            is_set: false,
            varies,
            within: None,
        };
        let (_, values) = walker.domain.typed_nodes(&types, solution);
        walker.assume(definitions, &values, scope)
    }

    fn skip(&mut self) -> Walk<()> {
        self.has_every_check = false;
        Ok(())
    }
}
