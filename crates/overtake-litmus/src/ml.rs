//! The paper's language as written, before its conversion to administrative normal form.

use crate::{Name, Position};

/// An expression, and where it starts.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it starts.
    pub at: Position,
}

/// The kinds of expression.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// `tt` or `ff`.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// `()`
    Unit,
    /// A variable if it is bound, else a barrier if the model has one of that name, else a reference.
    Name(Name),
    /// `fun x -> e`. The parameters `_` and `()` are both named `_`.
    Fun(Name, Box<Expr>),
    /// `f e`
    Apply(Box<Expr>, Box<Expr>),
    /// `let x = e in e`
    Let(Name, Box<Expr>, Box<Expr>),
    /// `let rec f x = e in e`: the function's name, its parameter, its body, and the rest.
    LetRec(Name, Name, Box<Expr>, Box<Expr>),
    /// `e; e; ...`, with two parts or more.
    Sequence(Vec<Expr>),
    /// `if e then e else e`, where the `else` may be absent.
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    /// `while e do e done`
    While(Box<Expr>, Box<Expr>),
    /// `ref e`
    Ref(Box<Expr>),
    /// `!e`
    Read(Box<Expr>),
    /// `a[i]`: the reference that is an element of an array.
    Element(Box<Expr>, Box<Expr>),
    /// `e := e`
    Write(Box<Expr>, Box<Expr>),
    /// `not e`
    Not(Box<Expr>),
    /// `e + e` and the like.
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `spawn e`
    Spawn(Box<Expr>),
    /// `join e`
    Join(Box<Expr>),
    /// `lock e in e`
    Lock(Box<Expr>, Box<Expr>),
}

/// Lists the parts of an expression, through whichever kind of reference it is given.
macro_rules! parts_of {
    ($kind:expr, $iter:ident) => {
        match $kind {
            ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Unit | ExprKind::Name(_) => Vec::new(),
            ExprKind::Fun(_, only)
            | ExprKind::Ref(only)
            | ExprKind::Read(only)
            | ExprKind::Not(only)
            | ExprKind::Spawn(only)
            | ExprKind::Join(only) => vec![only],
            ExprKind::Apply(first, second)
            | ExprKind::Let(_, first, second)
            | ExprKind::LetRec(_, _, first, second)
            | ExprKind::If(first, second, None)
            | ExprKind::While(first, second)
            | ExprKind::Element(first, second)
            | ExprKind::Write(first, second)
            | ExprKind::Binary(_, first, second)
            | ExprKind::Lock(first, second) => vec![first, second],
            ExprKind::If(test, yes, Some(no)) => vec![test, yes, no],
            ExprKind::Sequence(parts) => parts.$iter().collect(),
        }
    };
}

impl Expr {
    /// The expressions directly inside it, in the order written.
    pub fn parts(&self) -> Vec<&Expr> {
        parts_of!(&self.kind, iter)
    }

    /// As [`Expr::parts`], to be changed.
    pub fn parts_mut(&mut self) -> Vec<&mut Expr> {
        parts_of!(&mut self.kind, iter_mut)
    }

    /// Whether `name` occurs in it, bound or free.
    pub(crate) fn mentions(&self, name: &str) -> bool {
        matches!(&self.kind, ExprKind::Name(own) if own == name)
            || self.parts().iter().any(|part| part.mentions(name))
    }
}

/// The binary operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Sub,
    /// `*`
    Mul,
    /// `=`
    Equal,
    /// `<>`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `&&`
    And,
    /// `||`
    Or,
}

impl Operator {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Sub => "-",
            Operator::Mul => "*",
            Operator::Equal => "=",
            Operator::NotEqual => "<>",
            Operator::Less => "<",
            Operator::LessOrEqual => "<=",
            Operator::Greater => ">",
            Operator::GreaterOrEqual => ">=",
            Operator::And => "&&",
            Operator::Or => "||",
        }
    }

    /// The loosest forms that may stand on its left, its own level, and the loosest on its right.
    pub(crate) fn levels(self) -> (Level, Level, Level) {
        match self {
            Operator::Or => (Level::And, Level::Or, Level::Or),
            Operator::And => (Level::Compare, Level::And, Level::And),
            Operator::Add | Operator::Sub => (Level::Sum, Level::Sum, Level::Product),
            Operator::Mul => (Level::Product, Level::Product, Level::Negative),
            _ => (Level::Compare, Level::Compare, Level::Sum),
        }
    }
}

/// OCaml's levels of precedence, from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Sequence,
    Write,
    Or,
    And,
    Compare,
    Sum,
    Product,
    Negative,
    Apply,
    Atom,
    /// What may stand before the bracket of `a[i]`.
    Element,
}
