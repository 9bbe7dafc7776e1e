//! Building expressions that stay within the limit on nesting.

use crate::ml::{Expr, ExprKind};
use crate::{Error, Name, Position, limits};

/// The error is boxed to keep the frames of the recursion small.
pub(super) type Parsed<T = Tree> = Result<T, Box<Error>>;

/// An expression and its height.
#[derive(Clone)]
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

/// `let name = value`, with or without `rec`.
#[derive(Clone)]
pub(super) struct Definition {
    pub is_recursive: bool,
    pub name: Name,
    pub value: Tree,
    pub at: Position,
}

impl Definition {
    /// `let name = value in rest`.
    pub fn around(self, rest: Tree) -> Parsed {
        let Definition { is_recursive, name, value, at } = self;
        if !is_recursive {
            return Tree::binary(|value, rest| ExprKind::Let(name, value, rest), at, value, rest);
        }
        match value.expr.kind {
            ExprKind::Fun(parameter, body) if name != "_" => {
                let height = rest.height.max(value.height - 1);
                Tree::new(ExprKind::LetRec(name, parameter, body, rest.expr), at, height)
            }
            _ => Err(Error::new(at, "`let rec` must define a function")
                .with_help("give it a name and a parameter, as in `let rec f x = ...`")
                .into()),
        }
    }

    /// Refuses a definition that threads cannot share. Each gets a copy, so it must not touch memory.
    pub fn shared(self) -> Parsed<Self> {
        if matches!(self.value.expr.kind, ExprKind::Fun(..)) || is_constant(&self.value.expr) {
            return Ok(self);
        }
        Err(Error::new(self.at, "a definition that threads share must be a function or a constant")
            .with_help("declare a shared reference between the braces, or give this a parameter `()`")
            .into())
    }
}

fn is_constant(expr: &Expr) -> bool {
    match expr.kind {
        ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Unit | ExprKind::Name(_) => true,
        ExprKind::Binary(..) | ExprKind::Not(_) | ExprKind::Element(..) => {
            expr.parts().into_iter().all(is_constant)
        }
        _ => false,
    }
}
