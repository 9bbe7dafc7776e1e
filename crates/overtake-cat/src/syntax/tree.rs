//! The syntax tree of a model.

use crate::error::Span;

/// A name, by its place among the names of its model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Symbol(pub u32);

/// The names that take a value apart: one for the whole value, or one for each part of a tuple. `None` is `_`.
pub(crate) type Pattern = Vec<Option<Symbol>>;

pub(crate) struct Expression {
    pub at: Span,
    pub form: Form,
}

pub(crate) enum Form {
    Name(Symbol),
    Tag(Symbol),
    /// `0`
    NoPairs,
    /// `_`
    Universe,
    /// `{a, b}`
    Set(Vec<Expression>),
    Tuple(Vec<Expression>),
    Unary(Unary, Box<Expression>),
    /// Two or more operands with the same operator between them.
    Chain(Binary, Vec<Expression>),
    /// `a ++ b ++ set`. The last is the set.
    Add(Vec<Expression>),
    Apply(Box<Expression>, Box<Expression>),
    Function(Box<Function>),
    Let(Box<Definitions>, Box<Expression>),
    Try(Box<Expression>, Box<Expression>),
    If(Box<Condition>, Box<Expression>, Box<Expression>),
    MatchTag(Box<TagMatch<Expression>>),
    MatchSet(Box<SetMatch>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unary {
    /// `r+`
    Plus,
    /// `r*`
    Star,
    /// `r?`
    Optional,
    /// `r^-1`
    Inverse,
    /// `~r`
    Complement,
    /// `[S]`
    Identity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Union,
    Intersection,
    Difference,
    Sequence,
    Product,
}

pub(crate) struct Function {
    /// Where its body starts, which tells it from every other function.
    pub at: Span,
    pub parameters: Pattern,
    pub body: Expression,
    /// If it is `generate_orders` of herd7's `cross.cat`, the two names that it takes from outside that file.
    pub lists_orders: Option<Borrowed>,
}

/// The names `partition` and `linearisations`.
#[derive(Clone, Copy)]
pub(crate) struct Borrowed {
    pub partition: Symbol,
    pub linearisations: Symbol,
}

/// One `let`, with all its `and`s.
pub(crate) struct Definitions {
    pub at: Span,
    pub is_recursive: bool,
    pub bindings: Vec<(Pattern, Expression)>,
}

impl Definitions {
    /// The bindings of a `let rec` whose values are found by a fixed point: all but those of functions.
    pub fn equations(&self) -> impl Iterator<Item = &(Pattern, Expression)> {
        self.bindings.iter().filter(|binding| !matches!(binding.1.form, Form::Function(_)))
    }
}

pub(crate) enum Condition {
    /// A test of variants, which is settled when the model is read.
    Settled(bool),
    Equal(Expression, Expression),
    Subset(Expression, Expression),
    Member(Expression, Expression),
}

pub(crate) struct TagMatch<Arm> {
    pub subject: Expression,
    /// `None` is `_`, which matches any tag.
    pub arms: Vec<(Option<Symbol>, Arm)>,
}

pub(crate) struct SetMatch {
    pub subject: Expression,
    pub if_empty: Expression,
    /// `element ++ rest`, or `lower | element ++ rest`.
    pub parts: Pattern,
    pub otherwise: Expression,
}

/// What a check asks of a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Acyclic,
    Irreflexive,
    Empty,
}

pub(crate) struct Check {
    pub at: Span,
    pub property: Property,
    pub is_negated: bool,
    pub subject: Expression,
    pub name: Option<Symbol>,
    /// If it has one, the check forbids nothing, and raises the flag of this number where it holds.
    pub flag: Option<u8>,
}

/// A mark that a model puts on some of the executions that it allows.
pub(crate) struct Flag {
    pub name: String,
    /// The name of the check that raises it. All those of `undefined_unless` raise flags of one name.
    pub check: String,
    /// For an `assert`, where it is. To raise that flag is an error.
    pub assertion: Option<Span>,
}

pub(crate) struct Procedure {
    pub name: Symbol,
    pub is_recursive: bool,
    pub parameters: Pattern,
    pub body: Vec<Statement>,
}

/// `with name from alternatives`
pub(crate) struct With {
    pub at: Span,
    pub name: Symbol,
    pub alternatives: Expression,
    /// Whether it is outside all procedures and loops, so that an execution meets it at most once.
    pub is_outermost: bool,
}

pub(crate) enum Statement {
    Let(Definitions),
    Check(Check),
    Procedure(Procedure),
    Call(Expression, Expression),
    Enum(Symbol, Vec<Symbol>),
    Forall(Symbol, Expression, Vec<Statement>),
    With(With),
    Match(TagMatch<Vec<Statement>>),
}
