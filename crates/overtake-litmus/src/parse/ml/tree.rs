//! Building expressions that stay within the limit on nesting.

use crate::ml::{Expr, ExprKind};
use crate::{Error, Name, Position, limits};

/// The error is boxed to keep the frames of the recursion small.
pub(super) type Parsed<T = Tree> = Result<T, Box<Error>>;

/// An expression and its height.
pub(super) struct Tree {
    pub expr: Box<Expr>,
    pub height: usize,
}

impl Tree {
    /// A node whose highest child has the height `below`.
    pub fn new(form: ExprKind, at: Position, below: usize) -> Parsed {
        limits::check_nesting(below + 1, at)?;
        Ok(Tree { expr: Box::new(Expr { kind: form, at }), height: below + 1 })
    }

    pub fn unary(form: impl FnOnce(Box<Expr>) -> ExprKind, at: Position, child: Tree) -> Parsed {
        Tree::new(form(child.expr), at, child.height)
    }

    pub fn binary(
        form: impl FnOnce(Box<Expr>, Box<Expr>) -> ExprKind,
        at: Position,
        left: Tree,
        right: Tree,
    ) -> Parsed {
        Tree::new(form(left.expr, right.expr), at, left.height.max(right.height))
    }

    /// `fun x y -> self`.
    pub fn curried(self, parameters: Vec<(Name, Position)>) -> Parsed {
        parameters
            .into_iter()
            .rev()
            .try_fold(self, |body, (name, at)| Tree::unary(|body| ExprKind::Fun(name, body), at, body))
    }
}

/// `let rec name = value in rest`, where the value must be a function.
pub(super) fn recursive_binding(name: Name, value: Tree, rest: Tree, at: Position) -> Parsed {
    match value.expr.kind {
        ExprKind::Fun(parameter, body) if name != "_" => Tree::new(
            ExprKind::LetRec(name, parameter, body, rest.expr),
            at,
            rest.height.max(value.height - 1),
        ),
        _ => Err(Error::new(at, "`let rec` must define a function")
            .with_help("give it a name and a parameter, as in `let rec f x = ...`")
            .into()),
    }
}
