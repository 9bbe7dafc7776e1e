//! The paper's language as written, before its conversion to administrative normal form.

use crate::{Name, Position};

/// An expression, and where it starts.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    /// What it is.
    pub form: Form,
    /// Where it starts.
    pub at: Position,
}

/// The forms of expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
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
