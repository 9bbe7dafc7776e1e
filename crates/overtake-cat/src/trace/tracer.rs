//! Walks a model on one execution as the plain interpreter does, with relations that have paths.

use super::paths::{Hop, Paths, Traced};
use crate::error::Span;
use crate::given::Given;
use crate::limits::WideSet;
use crate::plain::{Case, solve_by_rounds};
use crate::relation::{Relation, Transform};
use crate::syntax::tree::{Binary, Check, Definitions, Property, Statement, Symbol, With};
use crate::text::ModelText;
use crate::walk::{Break, Domain, Orders, Scope, Value, Walk, Walker};
use overtake_program::set::Set;
use std::collections::BTreeSet;

/// The words in which the field writes cycles. However a model defines one, it is not unfolded further.
const WORDS_OF_THE_FIELD: [&str; 9] = ["po", "po-loc", "rf", "co", "fr", "addr", "data", "ctrl", "rmw"];

/// A walk that has made more paths than this gives up.
const MOST_PATHS: usize = 4_000_000;

pub(super) struct Tracer<'m> {
    model: &'m ModelText,
    case: &'m Case<'m>,
    paths: Paths,
    /// The names that the model defines outside all functions. The others would mean nothing to a reader.
    outermost: BTreeSet<Symbol>,
    /// The accesses, the barriers and the events of locks.
    in_pictures: WideSet,
    /// The pairs that the checks so far put in order.
    pub ordered: Relation,
    /// The check that has failed, and the path that fails it.
    pub failure: Option<(&'m Check, Vec<Hop>)>,
}

impl<'m> Tracer<'m> {
    pub fn new(model: &'m ModelText, case: &'m Case<'m>) -> Option<Self> {
        let members = |given| (case.given)(given).map(|set| set.members());
        let accesses = (members(Given::Reads)? | members(Given::Writes)?) - members(Given::InitialWrites)?;
        // What else has a location is an event of a lock, or the like.
        let others =
            members(Given::InitialWrites)? | members(Given::RegisterReads)? | members(Given::RegisterWrites)?;
        let located = members(Given::SameLocation)? - others;
        let mut outermost = BTreeSet::new();
        for statement in &model.statements {
            match statement {
                Statement::Let(definitions) => outermost
                    .extend(definitions.bindings.iter().flat_map(|binding| binding.0.iter().flatten())),
                Statement::With(with) => outermost.extend([with.name]),
                _ => {}
            }
        }
        Some(Self {
            model,
            case,
            paths: Paths::new(accesses),
            outermost,
            in_pictures: accesses | located | members(Given::Fences)?,
            ordered: Relation::from_pairs(case.events, []),
            failure: None,
        })
    }

    pub fn is_in_pictures(&self, event: usize) -> bool {
        self.in_pictures.has(event)
    }

    fn unless_too_many(&self, relation: Traced) -> Walk<Traced> {
        if self.paths.count() > MOST_PATHS { Err(Break::endless(Span::default())) } else { Ok(relation) }
    }

    /// A shortest path that keeps `subject` from having `property`.
    fn counterexample(&mut self, property: Property, subject: &Traced) -> Option<Vec<Hop>> {
        let subject = match property {
            Property::Acyclic => &self.paths.transform(Transform::Closure, subject),
            _ => subject,
        };
        let offends = |&(from, to): &(usize, usize)| from == to || property == Property::Empty;
        // A pair with an initial write in it would leave nothing to show.
        let is_shown = |pair: &(usize, usize)| self.is_in_pictures(pair.0) && self.is_in_pictures(pair.1);
        let (from, to) =
            subject.shortest(|pair| offends(pair) && is_shown(pair)).or_else(|| subject.shortest(offends))?;
        let path = self.paths.of(subject, (from, to));
        // `empty r & s` forbids what `irreflexive s ; r^-1` does, and that is a cycle.
        let closed = if from == to { None } else { self.paths.there_and_back(path) };
        Some(self.paths.hops(closed.unwrap_or(path)))
    }
}

impl<'m> Domain<'m> for Tracer<'m> {
    type Pairs = Traced;

    const KNOWS_PAIRS: bool = true;
    const MOST_STEPS: usize = 1_000_000;
    const MOST_DEPTH: usize = 800;

    fn given(&mut self, given: Given) -> Walk<Traced> {
        use Given::{
            SameInstance, SameInstruction, SameLocation, SameOffset, SameStatic, SameThread, SameValue,
        };
        let pairs = (self.case.given)(given).ok_or(Break::Unknown)?;
        let only_picks = given.is_set()
            || matches!(
                given,
                SameInstance
                    | SameInstruction
                    | SameLocation
                    | SameOffset
                    | SameStatic
                    | SameThread
                    | SameValue
            );
        Ok(if only_picks { Traced::bare(pairs) } else { self.paths.plain(pairs) })
    }

    fn nothing(&mut self) -> Traced {
        Traced::bare(Relation::from_pairs(self.case.events, []))
    }

    fn transform(&mut self, transform: Transform, relation: &Traced) -> Traced {
        self.paths.transform(transform, relation)
    }

    fn combine(&mut self, operator: Binary, left: &Traced, right: &Traced) -> Walk<Traced> {
        let combined = self.paths.combine(operator, left, right);
        self.unless_too_many(combined)
    }

    fn named(&mut self, name: Symbol, relation: Traced) -> Walk<Traced> {
        if !self.outermost.contains(&name) && self.model.predefined(name).is_none() {
            return Ok(relation);
        }
        let is_a_word = WORDS_OF_THE_FIELD.contains(&self.model.name(name));
        let relation = if is_a_word { self.paths.plain(relation.pairs) } else { relation };
        let named = self.paths.named(name, relation);
        self.unless_too_many(named)
    }

    fn known(relation: &Traced) -> Walk<&Relation> {
        Ok(&relation.pairs)
    }

    fn constant(&mut self, pairs: Vec<(usize, usize)>) -> Walk<Traced> {
        Ok(Traced::bare(Relation::from_pairs(self.case.events, pairs)))
    }

    fn check(&mut self, check: &'m Check, subject: Traced) -> Walk<()> {
        if check.flag.is_some() {
            return Ok(());
        } else if subject.pairs.has(check.property) == check.is_negated {
            self.failure = Some((check, self.counterexample(check.property, &subject).unwrap_or_default()));
            return Err(Break::Forbidden(check.at));
        }
        let order = match (check.property, check.is_negated) {
            (Property::Acyclic, false) => subject.pairs.transform(Transform::Closure),
            (Property::Irreflexive, false) => subject.pairs,
            _ => return Ok(()),
        };
        self.ordered = self.ordered.combine(Binary::Union, &order);
        Ok(())
    }

    fn choose(
        walker: &mut Walker<'m, Self>,
        with: &'m With,
        scope: &Scope<'m, Traced>,
    ) -> Walk<Value<'m, Traced>> {
        let first = match walker.evaluate(&with.alternatives, scope)? {
            Value::Orders(orders) => {
                let required = Traced::bare(walker.domain.case.required_of(with, &orders.required.pairs));
                let mut all =
                    Walker::<Self>::linearisations(&Orders { groups: orders.groups.clone(), required })?;
                all.next().map(|order| Value::Relation(walker.domain.paths.plain(order)))
            }
            set => walker.elements(set, with.alternatives.at)?.into_iter().next(),
        };
        first.ok_or(Break::Forbidden(with.at))
    }

    fn solve(
        walker: &mut Walker<'m, Self>,
        definitions: &'m Definitions,
        scope: &Scope<'m, Traced>,
    ) -> Walk<Scope<'m, Traced>> {
        solve_by_rounds(walker, definitions, scope)
    }

    fn skip(&mut self) -> Walk<()> {
        Err(Break::Unknown)
    }
}
