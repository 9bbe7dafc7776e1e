//! Tells the loops that count their passes from the *open* ones, which may come to one state twice.
//!
//! A loop is the code from the target of a backward jump to that jump. It counts if its first test is on a register of
//! at least 32 bits that the loop sets only once, just before the jump, by adding a small constant. A cycle of states
//! whose outermost backward jump is such a one stays inside that loop, so it would take millions of passes. Hence each
//! cycle that a search can meet has a jump that closes an open loop.

use super::Body;
use crate::op::{Op, Operand, Register};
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
        let writes = body.code[head..end].iter().any(|op| {
            matches!(
                op,
                Op::Call { .. } | Op::AtomicStore { .. } | Op::Update { .. } | Op::CompareSwap { .. }
            ) || matches!(op, Op::Primitive { .. } | Op::Choose { .. } | Op::Spawn { .. })
        });
        body.facts[end].closes_open_loop = true;
        for facts in &mut body.facts[head..=end] {
            facts.is_in_open_loop = true;
            facts.is_in_writing_loop |= writes;
        }
    }
}

fn counts(body: &Body, head: usize, end: usize) -> bool {
    let last_stretch = (head..=end).rev().find(|&pc| body.facts[pc].is_target).unwrap_or(head);
    let setters =
        |register: Register| (head..end).filter(move |&pc| body.code[pc].results().contains(&&register));
    let only_setter = |register| setters(register).next().filter(|_| setters(register).count() == 1);
    let is_counter = |counter: Register| {
        let mut set = counter;
        // The sum may reach the counter by way of copies.
        for _ in 0..4 {
            match only_setter(set).filter(|&pc| pc >= last_stretch).map(|pc| &body.code[pc]) {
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
    let mut first_test =
        body.code[head..end].iter().take_while(|op| !matches!(op, Op::Branch { .. } | Op::Jump(_)));
    first_test.any(|op| match op {
        Op::Compute { operator: Operator::Compare { .. } | Operator::SignExtend(_), .. } => op
            .operands()
            .into_iter()
            .any(|used| matches!(*used, Operand::Register(register) if is_counter(register))),
        _ => false,
    })
}
