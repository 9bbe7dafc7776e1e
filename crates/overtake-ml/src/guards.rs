//! The guards of `ML`.

use crate::tree::{self, Path};
use overtake_litmus::ml::{Expr, ExprKind, Operator};
use overtake_program::conventions::Conventions;
use overtake_program::language::Guard;

pub(crate) fn guards(thread: usize, code: &Expr, conventions: &Conventions) -> Vec<Guard> {
    let mut walk = Walk { thread, conventions, path: Path::new(), bound: Vec::new(), guards: Vec::new() };
    walk.visit(code);
    walk.guards
}

pub(crate) fn remove(code: &mut Expr, is_removed: impl Fn(&Path) -> bool) {
    tree::rewrite(code, &mut Path::new(), &mut |path, expr| {
        if is_removed(path) {
            expr.kind = removal(expr).map_or(ExprKind::Unit, |(_, replacement)| replacement);
        }
    });
}

struct Walk<'a> {
    thread: usize,
    conventions: &'a Conventions,
    path: Path,
    /// The variables in scope, which hide barriers of the same name.
    bound: Vec<&'a str>,
    guards: Vec<Guard>,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, expr: &'a Expr) {
        let kind = match &expr.kind {
            ExprKind::Name(name) => self.is_barrier(name).then_some("barrier"),
            _ => removal(expr).map(|(kind, _)| kind),
        };
        if let Some(kind) = kind {
            let what = format!("the {kind} {}", tree::quote(expr));
            self.guards.push(Guard {
                thread: self.thread,
                line: expr.at.line,
                what,
                path: self.path.clone(),
            });
        }
        // The parts of a dependency are not guards of their own.
        if kind.is_some() && !matches!(expr.kind, ExprKind::Lock(..)) {
            return;
        }
        for (index, part) in expr.parts().into_iter().enumerate() {
            let outer = self.bound.len();
            match (&expr.kind, index) {
                (ExprKind::LetRec(name, parameter, ..), 0) => self.bound.extend([name.as_str(), parameter]),
                (ExprKind::Fun(name, _), _) | (ExprKind::Let(name, ..) | ExprKind::LetRec(name, ..), 1) => {
                    self.bound.push(name)
                }
                _ => {}
            }
            self.path.push(index);
            self.visit(part);
            self.path.pop();
            self.bound.truncate(outer);
        }
    }

    fn is_barrier(&self, name: &str) -> bool {
        !self.bound.contains(&name) && self.conventions.named_barriers().any(|barrier| barrier.name == name)
    }
}

/// If `expr` is a dependency or a lock: its kind, and a form that computes the same and orders nothing.
fn removal(expr: &Expr) -> Option<(&'static str, ExprKind)> {
    let is_name = |expr: &Expr| matches!(expr.kind, ExprKind::Name(_));
    match &expr.kind {
        ExprKind::Lock(_, body) => Some(("lock", body.kind.clone())),
        ExprKind::If(test, yes, no) if yes.kind == *no.as_ref().map_or(&ExprKind::Unit, |no| &no.kind) => {
            Some(("control dependency", ExprKind::Sequence(vec![*test.clone(), *yes.clone()])))
        }
        ExprKind::Binary(operator, left, right) => {
            let is_twice = is_name(left) && left == right;
            let constant = match (operator, &left.kind, &right.kind) {
                (Operator::Sub, ..) if is_twice => ExprKind::Int(0),
                (Operator::Equal, ..) if is_twice => ExprKind::Bool(true),
                (Operator::NotEqual, ..) if is_twice => ExprKind::Bool(false),
                (Operator::Mul, ExprKind::Name(_), ExprKind::Int(0))
                | (Operator::Mul, ExprKind::Int(0), ExprKind::Name(_)) => ExprKind::Int(0),
                _ => return None,
            };
            Some(("false dependency", constant))
        }
        _ => None,
    }
}
