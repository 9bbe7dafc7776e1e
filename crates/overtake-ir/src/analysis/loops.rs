//! Tells the loops that count their passes from the *open* ones, which may come to one state twice.
//!
//! A loop is the code from the target of a backward jump to that jump. It counts if its first test can leave it, and is on a
//! register of at least 32 bits that the loop sets only once, before that test or just before the jump, by adding a small constant. A cycle of states
//! whose outermost backward jump is such a one stays inside that loop, so it would take millions of passes. Hence each
//! cycle that a search can meet has a jump that closes an open loop.
//!
//! With `goto`, two loops can overlap so that neither holds the other, and a cycle can go round both. The first of them is
//! then open, and it is taken to reach to the end of the last. So each cycle lies wholly in one open loop.

use super::Body;
use crate::op::{Op, Operand, Pc, Register};
use crate::value::{Operator, mask};

const LARGEST_STRIDE: u64 = 256;

pub fn classify(body: &mut Body) {
    let jumps_back = |(pc, op): (usize, &Op)| match *op {
        Op::Jump(head) if head as usize <= pc => Some((head as usize, pc)),
        _ => None,
    };
    let loops: Vec<(usize, usize)> = body.code.iter().enumerate().filter_map(jumps_back).collect();
    for &(head, end) in &loops {
        let is_entered_sideways =
            loops.iter().any(|&(other, its_end)| its_end > end && (head + 1..=end).contains(&other));
        if !is_entered_sideways && counts(body, head, end) {
            continue;
        }
        body.facts[end].closes_open_loop = true;
        let reach = |end: usize, &(other, its_end): &(usize, usize)| {
            if (head + 1..=end).contains(&other) { end.max(its_end) } else { end }
        };
        let mut end = end;
        while loops.iter().fold(end, reach) > end {
            end = loops.iter().fold(end, reach);
        }
        let writes = body.code[head..end].iter().any(|op| {
            matches!(
                op,
                Op::Call { .. } | Op::AtomicStore { .. } | Op::Update { .. } | Op::CompareSwap { .. }
            ) || matches!(op, Op::Primitive { .. } | Op::Choose { .. } | Op::Spawn { .. })
        });
        for facts in &mut body.facts[head..=end] {
            facts.is_in_open_loop = true;
            facts.is_in_writing_loop |= writes;
        }
    }
}

/// Whether some way leads from the head of a loop out of it, and does nothing after its first branch but compute.
fn can_leave_at_once(body: &Body, head: usize, end: usize) -> bool {
    let Some(first) = (head..end).find(|&pc| matches!(body.code[pc], Op::Branch { .. })) else {
        return false;
    };
    let mut is_reached = vec![false; end + 1 - first];
    is_reached[0] = true;
    for (pc, op) in body.code.iter().enumerate().take(end).skip(first) {
        if !is_reached[pc - first] {
            continue;
        }
        let successors = op.successors(pc as Pc);
        if successors.is_empty() || successors.iter().any(|&next| !(head..=end).contains(&(next as usize))) {
            return true;
        }
        let goes_on = op.is_pure() || matches!(op, Op::Branch { .. } | Op::Jump(_));
        successors
            .iter()
            .filter(|&&next| goes_on && next as usize > pc)
            .for_each(|&next| is_reached[next as usize - first] = true);
    }
    false
}

fn counts(body: &Body, head: usize, end: usize) -> bool {
    let last_stretch = (head..=end).rev().find(|&pc| body.facts[pc].is_target).unwrap_or(head);
    let first_branch =
        (head..end).find(|&pc| matches!(body.code[pc], Op::Branch { .. } | Op::Jump(_))).unwrap_or(end);
    let setters =
        |register: Register| (head..end).filter(move |&pc| body.code[pc].results().contains(&&register));
    let only_setter = |register| setters(register).next().filter(|_| setters(register).count() == 1);
    let is_counter = |counter: Register| {
        let mut set = counter;
        // The sum may reach the counter by way of copies.
        for _ in 0..4 {
            match only_setter(set)
                .filter(|&pc| pc < first_branch || pc >= last_stretch)
                .map(|pc| &body.code[pc])
            {
                Some(&Op::Move { from: Operand::Register(from), .. }) => set = from,
                Some(&Op::Compute {
                    operator: Operator::Add,
                    bits: bits @ 32..,
                    left,
                    right: Operand::Constant(by),
                    ..
                }) => {
                    let stride = by.min(by.wrapping_neg() & mask(bits.into()));
                    return left == Operand::Register(counter) && (1..=LARGEST_STRIDE).contains(&stride);
                }
                _ => break,
            }
        }
        false
    };
    // In `while (n--)` the test is on a copy of the counter, and in `while (--n)` on the sum.
    let source_of = |register| match body.code[only_setter(register)?] {
        Op::Move { from: Operand::Register(source), .. }
        | Op::Compute { operator: Operator::Add, left: Operand::Register(source), .. } => Some(source),
        _ => None,
    };
    let tests_counter = |op: &Op| {
        let is_counted = |used: &Operand| matches!(*used, Operand::Register(register) if is_counter(register) || source_of(register).is_some_and(is_counter));
        matches!(op, Op::Compute { operator: Operator::Compare { .. } | Operator::SignExtend(_), .. })
            && op.operands().into_iter().any(is_counted)
    };
    body.code[head..first_branch].iter().any(tests_counter) && can_leave_at_once(body, head, end)
}
