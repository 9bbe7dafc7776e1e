//! Where barriers go in `ML`: between statements, at the start of a branch or a body, and after each
//! access that none of those follows at once.

use crate::tree::{self, Path};
use overtake_litmus::ml::{Expr, ExprKind};
use overtake_program::language::{Fence, Gap, Side};

/// The variable that keeps a value across a barrier.
const KEPT: &str = "v";

pub(crate) fn gaps(threads: &[Expr]) -> Vec<Gap> {
    let mut gaps = Vec::new();
    for (thread, expr) in threads.iter().enumerate() {
        Walk { thread, path: Path::new(), is_in_loop: false, gaps: &mut gaps }.visit(expr, true);
    }
    gaps
}

struct Walk<'a> {
    thread: usize,
    path: Path,
    is_in_loop: bool,
    gaps: &'a mut Vec<Gap>,
}

impl Walk<'_> {
    /// `covered` says that a gap, or the end of the thread, comes right after `expr`.
    fn visit(&mut self, expr: &Expr, covered: bool) {
        let parts = expr.parts();
        for (index, part) in parts.iter().enumerate() {
            let does_work = !part.parts().is_empty();
            let (has_gap, is_covered) = match (&expr.kind, index) {
                (ExprKind::Sequence(_) | ExprKind::Let(..), _) => {
                    (index > 0, covered || index + 1 < parts.len())
                }
                (ExprKind::If(..), 1..) => (does_work, covered),
                (ExprKind::While(..), 1) | (ExprKind::Fun(..) | ExprKind::LetRec(..), 0) => {
                    (does_work, false)
                }
                (ExprKind::LetRec(..), _) => (false, covered),
                // Freeing a lock is a `sync`.
                (ExprKind::Lock(..), 1) => (false, true),
                _ => (false, false),
            };
            let was_in_loop = self.is_in_loop;
            self.is_in_loop |=
                matches!((&expr.kind, index), (ExprKind::While(..), _) | (ExprKind::LetRec(..), 0));
            self.path.push(index);
            if has_gap {
                self.add(Side::Before, first_statement(part));
            }
            self.visit(part, is_covered);
            self.path.pop();
            self.is_in_loop = was_in_loop;
        }
        match expr.kind {
            ExprKind::Write(..) if !covered => self.add(Side::After, expr),
            ExprKind::Read(_) | ExprKind::Ref(_) if !covered => self.add(Side::Within, expr),
            _ => {}
        }
    }

    fn add(&mut self, side: Side, beside: &Expr) {
        let word = if side == Side::Before { "before" } else { "after" };
        self.gaps.push(Gap {
            thread: self.thread,
            line: beside.at.line,
            place: format!("{word} {}", tree::quote(beside)),
            path: self.path.clone(),
            side,
            follows_branch: false,
            follows_read: false,
            is_in_loop: self.is_in_loop,
            runs_by_line: false,
            is_awkward: side == Side::Within,
        });
    }
}

fn first_statement(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Sequence(parts) => parts.first().map_or(expr, first_statement),
        ExprKind::Let(_, value, _) => first_statement(value),
        _ => expr,
    }
}

pub(crate) fn insert(thread: &mut Expr, fences: &[&Fence]) {
    tree::rewrite(thread, &mut Path::new(), &mut |path, expr| {
        let here = |fence: &&&Fence| fence.gap.path == *path;
        if !fences.iter().any(|fence| here(&fence)) {
            return;
        }
        let at = expr.at;
        let name = |name: &str| Expr { kind: ExprKind::Name(name.into()), at };
        let barriers = |side| {
            fences
                .iter()
                .filter(here)
                .filter(move |fence| fence.gap.side == side)
                .map(|fence| name(&fence.barrier))
        };
        let mut kept: Vec<Expr> = barriers(Side::Within).collect();
        if !kept.is_empty() {
            kept.push(name(KEPT));
            expr.kind = ExprKind::Let(
                KEPT.into(),
                expr.clone().into(),
                Expr { kind: ExprKind::Sequence(kept), at }.into(),
            );
        }
        let all: Vec<Expr> =
            barriers(Side::Before).chain([expr.clone()]).chain(barriers(Side::After)).collect();
        if all.len() > 1 {
            expr.kind = ExprKind::Sequence(all);
        }
    });
}
