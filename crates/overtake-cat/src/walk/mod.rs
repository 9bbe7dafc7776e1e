//! Walks the syntax tree of a model: scopes, functions, patterns, types and errors.
//!
//! What a relation *is* is left to a [`Domain`]. In the plain interpreter it is the pairs of one execution. In
//! the compiler it is a formula for them, so a walk inlines every function and leaves only operations on relations.

mod expression;
mod names;
mod operators;
mod primitives;
mod scope;
mod sets;
mod statement;
mod value;

pub(crate) use scope::Scope;
pub(crate) use value::{Orders, Value};

use crate::error::{Mistake, Span};
use crate::given::{Architectures, Given};
use crate::relation::{Relation, Transform};
use crate::syntax::tree::{Binary, Check, Definitions, Symbol, With};
use crate::text::ModelText;
use std::rc::Rc;

/// Why a walk goes no further.
#[derive(Clone)]
pub(crate) enum Break {
    /// The model is wrong. `try` catches this, and nothing else.
    Mistake(Rc<Mistake>),
    /// The model uses a name that herd7 gives and overtake does not. To catch that would quietly change its meaning.
    Refused(Rc<Mistake>),
    /// The model recurses without end, or needs more than the limits allow.
    TooMuch(Rc<Mistake>),
    /// The domain cannot tell: the compiler has no pairs to look at.
    Unknown,
    /// The check here forbids the execution.
    Forbidden(Span),
}

impl Break {
    pub fn mistake(at: Span, message: impl Into<String>) -> Self {
        Break::Mistake(Mistake::new(at, message).into())
    }

    pub fn endless(at: Span) -> Self {
        let mistake = Mistake::new(at, "this recursion never ends, or goes further than the limit");
        Break::TooMuch(mistake.into())
    }
}

pub(crate) type Walk<T> = Result<T, Break>;

/// A way to hold sets of events and relations, and to act on checks and choices. `'m` is the life of the model.
pub(crate) trait Domain<'m>: Sized {
    /// A relation, or a set of events.
    type Pairs: Clone;

    /// Whether [`Domain::known`] ever gives pairs.
    const KNOWS_PAIRS: bool;

    /// How many expressions one walk may evaluate, and how many within each other.
    const MOST_STEPS: usize;
    const MOST_DEPTH: usize;

    fn given(&mut self, given: Given) -> Walk<Self::Pairs>;
    fn nothing(&mut self) -> Self::Pairs;
    fn transform(&mut self, transform: Transform, pairs: &Self::Pairs) -> Self::Pairs;
    fn combine(&mut self, operator: Binary, left: &Self::Pairs, right: &Self::Pairs) -> Walk<Self::Pairs>;

    /// The pairs themselves, if the domain has them.
    fn known(pairs: &Self::Pairs) -> Walk<&Relation>;

    /// Whether it is plain that it has no pair, in a domain that cannot list pairs.
    fn is_nothing(_: &Self::Pairs) -> bool {
        false
    }

    fn constant(&mut self, pairs: Vec<(usize, usize)>) -> Walk<Self::Pairs>;

    fn check(&mut self, check: &'m Check, subject: Self::Pairs) -> Walk<()>;

    /// The value that `with` is to give its name.
    fn choose(
        walker: &mut Walker<'m, Self>,
        with: &'m With,
        scope: &Scope<'m, Self::Pairs>,
    ) -> Walk<ValueIn<'m, Self>>;

    /// `scope`, with the least fixed point of a `let rec` that does not only define functions.
    fn solve(
        walker: &mut Walker<'m, Self>,
        definitions: &'m Definitions,
        scope: &Scope<'m, Self::Pairs>,
    ) -> Walk<Scope<'m, Self::Pairs>>;

    /// What a use of `name` gives, which stands for this relation.
    fn named(&mut self, _name: Symbol, pairs: Self::Pairs) -> Walk<Self::Pairs> {
        Ok(pairs)
    }

    /// Goes on past a statement that is [`Break::Unknown`], if the domain can do without it.
    fn skip(&mut self) -> Walk<()>;
}

pub(crate) type ValueIn<'m, D> = Value<'m, <D as Domain<'m>>::Pairs>;

pub(crate) struct Walker<'m, D> {
    pub model: &'m ModelText,
    pub domain: D,
    steps: usize,
    depth: usize,
    /// How many `try`s are ready to catch a mistake.
    tries: usize,
    /// The architectures in which herd7 defines all the names that the innermost `try` has used so far.
    defined_in: Architectures,
}

impl<'m, D: Domain<'m>> Walker<'m, D> {
    pub fn new(model: &'m ModelText, domain: D) -> Self {
        Self { model, domain, steps: 0, depth: 0, tries: 0, defined_in: Architectures::ALL }
    }

    /// Walks the whole model, from its first statement.
    pub fn run(&mut self) -> Walk<()> {
        self.steps = 0;
        self.execute_all(&self.model.statements, Scope::default()).map(drop)
    }

    pub fn spend(&mut self, steps: usize, at: Span) -> Walk<()> {
        self.steps += steps;
        if self.steps > D::MOST_STEPS { Err(Break::endless(at)) } else { Ok(()) }
    }

    /// Guards the stack against a model's own recursion.
    fn deeper<T>(&mut self, at: Span, walk: impl FnOnce(&mut Self) -> Walk<T>) -> Walk<T> {
        if self.depth == D::MOST_DEPTH {
            return Err(Break::endless(at));
        }
        self.depth += 1;
        let result = walk(self);
        self.depth -= 1;
        result
    }
}
