//! What advice may do to C code: give an atomic access a stronger order, or put a fence between two statements.

use super::c11::{self, EXPLICIT, Function, Order};
use super::edits::{Rewrite, statements};
use overtake_litmus::Test;
use overtake_litmus::c::{Call, Expr, Statement, StatementKind};
use overtake_program::conventions::Conventions;
use overtake_program::language::{Fence, FenceOption, Gap, Side};
use overtake_program::operation::Annotations;

/// The kernel's barriers, each with how many orders it keeps. The last keeps all.
const KERNEL_BARRIERS: [(&str, u32); 3] = [("smp_wmb", 1), ("smp_rmb", 1), ("smp_mb", 4)];

pub(super) fn options(conventions: &Conventions) -> Vec<FenceOption> {
    let has_macro = |name| conventions.macros.as_ref().is_some_and(|macros| macros.named(name).is_some());
    if KERNEL_BARRIERS.iter().all(|barrier| has_macro(barrier.0)) {
        let option = |(name, orders)| {
            if orders < 4 { FenceOption::light(name, orders) } else { FenceOption::full(name) }
        };
        return KERNEL_BARRIERS.map(option).into();
    }
    let sequential = FenceOption {
        annotation: Some(Annotations::SEQUENTIAL),
        covers: &["acquire", "release"],
        ..FenceOption::light("seq_cst", 4)
    };
    let fences = [FenceOption::light("fence(acquire)", 2), FenceOption::light("fence(release)", 2)];
    FenceOption::annotations(conventions)
        .chain([sequential])
        .chain(fences)
        .chain([FenceOption::full("fence(seq_cst)")])
        .collect()
}

/// If a call is an atomic access of C11: which, and its order. A compare-and-swap goes by that of its success.
pub(super) fn order_of(call: &Call) -> Option<(Function, Order)> {
    let (function, _) = c11::function(&call.name)?;
    let order = call.arguments.get(function.arguments().0).map_or(Ok(Order::SEQ_CST), Order::of).ok()?;
    (!matches!(function, Function::Fence | Function::Lock | Function::Unlock)).then_some((function, order))
}

/// Gives an atomic access an order, with `remark` after it. A compare-and-swap that fails then has as much of that
/// order as a read can.
pub(super) fn set_order(call: &mut Call, order: Order, remark: &str) {
    let Some((function, _)) = order_of(call) else { return };
    let (operands, orders) = function.arguments();
    let on_failure = least_with(order.annotations.without(Annotations::RELEASE));
    call.name = [call.name.trim_end_matches(EXPLICIT), EXPLICIT].concat().into();
    call.arguments.truncate(operands);
    call.arguments
        .extend([order.name() + remark, on_failure.name()].iter().take(orders).map(|name| Expr::name(name)));
}

fn least_with(annotations: Annotations) -> Order {
    Order::ALL.into_iter().find(|order| order.annotations.has(annotations)).unwrap_or(Order::SEQ_CST)
}

/// Each atomic access, and the place before each statement that has an access and comes after one.
pub(super) fn gaps(thread: usize, body: &[Statement]) -> Vec<Gap> {
    let (mut gaps, mut follows_an_access) = (Vec::new(), false);
    for visited in statements(body) {
        let gap = |line, place, path, side| Gap {
            thread,
            line,
            place,
            path,
            side,
            follows_branch: false,
            follows_read: false,
            is_in_loop: visited.is_in_loop,
            is_awkward: false,
            runs_by_line: false,
        };
        let statement = visited.statement;
        let has_access = statement.contents().0.into_iter().any(super::expressions::has_access);
        if has_access && (follows_an_access || visited.is_in_loop) {
            let before =
                gap(statement.at.line, format!("before `{statement}`"), visited.path.clone(), Side::Before);
            // What stands before a loop is not in it.
            gaps.push(Gap {
                is_in_loop: visited.is_in_loop && !matches!(statement.kind, StatementKind::Loop(_)),
                ..before
            });
        }
        follows_an_access |= has_access;
        for (path, expr, call) in visited.calls() {
            if let Some((_, order)) = order_of(call) {
                let place = format!("in place of {} in `{expr}`", order.word);
                gaps.push(gap(expr.at.line, place, path, Side::Instead(order.annotations)));
            }
        }
    }
    gaps
}

/// The access of a gap with more order, if it lacks that and can have it.
pub(super) fn stronger(body: &[Statement], gap: &Gap, added: Annotations) -> Option<Fence> {
    let Side::Instead(own) = gap.side else { return None };
    let all = statements(body);
    let (.., call) = all.iter().flat_map(|visited| visited.calls()).find(|found| found.0 == gap.path)?;
    let (function, _) = order_of(call)?;
    let barrier = least_with(own.with(added)).word.into();
    (function.can_have().has(added) && !own.has(added)).then(|| Fence {
        gap: gap.clone(),
        barrier,
        access: None,
    })
}

/// Puts the fences of a thread into it, and if `is_marked`, a comment at each. Such a test is only fit to print.
pub(super) fn insert(test: &mut Test, thread: usize, fences: &[&Fence], is_marked: bool) {
    let remark = if is_marked { " /* new */" } else { "" };
    let at =
        |path: &[usize]| fences.iter().filter(|fence| fence.gap.path == path).copied().collect::<Vec<_>>();
    let call = |path: &[usize], call: &mut Call| {
        let order = at(path)
            .iter()
            .find_map(|fence| Order::ALL.into_iter().find(|order| order.word == fence.barrier));
        order.inspect(|&order| set_order(call, order, remark));
    };
    let statement = |path: &[usize], own: Statement| {
        let fence = |fence: &Fence| {
            let call = match fence.barrier.strip_prefix("fence(").and_then(|rest| rest.strip_suffix(')')) {
                Some(order) => Expr::call(
                    "atomic_thread_fence",
                    vec![Expr::name(&[Order::PREFIX, order, remark].concat())],
                ),
                None => {
                    Expr::call(&fence.barrier, Vec::from_iter(is_marked.then(|| Expr::name(remark.trim()))))
                }
            };
            Statement { kind: StatementKind::Evaluate(Expr { at: own.at, ..call }), at: own.at }
        };
        let mut all: Vec<Statement> = at(path).into_iter().map(fence).collect();
        all.push(own);
        all
    };
    Rewrite { call: &call, statement: &statement }.apply(test, thread);
}
