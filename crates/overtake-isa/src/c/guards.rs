//! What is in C code only to keep order: fences, memory orders, and the kernel's acquires and releases.

use super::advice::{order_of, set_order};
use super::c11::{self, Function, Order};
use super::edits::{Rewrite, statements};
use overtake_litmus::Test;
use overtake_litmus::c::{Call, Expr, ExprKind, MacroBody, Statement, StatementKind, Unary};
use overtake_program::conventions::Conventions;
use overtake_program::language::Guard;

/// The kernel's accesses that order, each with one that does not, and whether that needs a `*` that the other does not.
const WEAKER: [(&str, &str, bool); 6] = [
    ("smp_load_acquire", "READ_ONCE", true),
    ("smp_store_release", "WRITE_ONCE", true),
    ("atomic_read_acquire", "READ_ONCE", true),
    ("atomic_set_release", "WRITE_ONCE", true),
    ("rcu_assign_pointer", "WRITE_ONCE", false),
    ("smp_store_mb", "WRITE_ONCE", false),
];

pub(super) fn of(thread: usize, body: &[Statement], conventions: &Conventions) -> Vec<Guard> {
    let mut guards = Vec::new();
    for visited in statements(body) {
        for (path, expr, call) in visited.calls() {
            let is_statement =
                matches!(&visited.statement.kind, StatementKind::Evaluate(own) if std::ptr::eq(own, expr));
            let has_macro =
                |name: &str| conventions.macros.as_ref().is_some_and(|macros| macros.named(name).is_some());
            let (what, path) = if is_statement && is_fence(call, conventions) {
                (format!("the fence `{expr}`"), visited.path.clone())
            } else if let Some((_, order)) = order_of(call).filter(|found| found.1 != Order::RELAXED) {
                (format!("the {} order of `{expr}`", order.word), path)
            } else if let Some((weaker, _)) = weaker(&call.name).filter(|found| has_macro(&found.0)) {
                (format!("what `{expr}` orders and `{weaker}` does not"), path)
            } else {
                continue;
            };
            guards.push(Guard { thread, line: expr.at.line, what, path });
        }
    }
    guards
}

fn is_fence(call: &Call, conventions: &Conventions) -> bool {
    let only_fences = |block: &[Statement]| {
        block.iter().all(|statement| {
            matches!(&statement.kind, StatementKind::Evaluate(Expr { kind: ExprKind::Call(call), .. }) if call.name == "__fence")
        })
    };
    let body =
        conventions.macros.as_ref().and_then(|macros| macros.named(&call.name)).map(|found| &found.body);
    matches!(body, Some(MacroBody::Block(block)) if only_fences(block))
        || matches!(c11::function(&call.name), Some((Function::Fence, _)))
}

/// What the kernel would call the same access with no order, and whether that needs another `*`.
fn weaker(name: &str) -> Option<(String, bool)> {
    let listed = WEAKER.iter().find(|known| known.0 == name).map(|known| (known.1.into(), known.2));
    let stem = name.trim_end_matches("_acquire").trim_end_matches("_release");
    listed.or_else(|| c11::function(name).is_none().then(|| (format!("{stem}_relaxed"), false)))
}

pub(super) fn remove(test: &mut Test, thread: usize, is_removed: &dyn Fn(&[usize]) -> bool) {
    let weaken = |path: &[usize], call: &mut Call| match weaker(&call.name) {
        _ if !is_removed(path) => {}
        None => set_order(call, Order::RELAXED, ""),
        Some((name, needs_star)) => {
            call.name = name.into();
            if let Some(first) = call.arguments.first_mut().filter(|_| needs_star) {
                first.kind = ExprKind::Unary(Unary::Dereference, first.clone().into());
            }
        }
    };
    let statement = &|path: &[usize], own| Vec::from_iter((!is_removed(path)).then_some(own));
    Rewrite { call: &weaken, statement }.apply(test, thread);
}
