//! Takes out the copies and jumps of which unoptimised code is mostly made.

use super::Body;
use crate::op::{Op, Operand, Pc, Register};

fn mark_targets(body: &mut Body) {
    body.facts.iter_mut().for_each(|facts| facts.is_target = false);
    for (pc, op) in (0..).zip(&body.code).filter(|(_, op)| matches!(op, Op::Jump(_) | Op::Branch { .. })) {
        op.successors(pc).into_iter().for_each(|target| body.facts[target as usize].is_target = true);
    }
}

/// Lets what leads to a forward jump go straight to its target. Backward jumps stay, as they are what closes a loop.
pub fn shorten_jumps(body: &mut Body) {
    let mut ends: Vec<Pc> = (0..body.code.len() as Pc).collect();
    for (pc, op) in body.code.iter().enumerate().rev() {
        if let &Op::Jump(target) = op
            && target as usize > pc
        {
            ends[pc] = ends[target as usize];
        }
    }
    for (pc, op) in (0..).zip(&mut body.code) {
        op.retarget(|target| if target > pc { ends[target as usize] } else { target });
    }
    mark_targets(body);
}

/// Within a stretch that has one way in, uses the source of a copy in place of the copy.
pub fn propagate_copies(body: &mut Body) {
    const MOST_COPIES: usize = 64;
    let mut copies: Vec<(Register, Operand)> = Vec::new();
    for (op, facts) in body.code.iter_mut().zip(&body.facts) {
        if facts.is_target || copies.len() > MOST_COPIES {
            copies.clear();
        }
        for operand in op.operands_mut() {
            if let Some(&(_, source)) = copies.iter().find(|&&(copy, _)| Operand::Register(copy) == *operand)
            {
                *operand = source;
            }
        }
        for &set in op.results() {
            copies.retain(|&(copy, source)| copy != set && source != Operand::Register(set));
        }
        if let &mut Op::Move { to, from } = op {
            copies.push((to, from));
        }
    }
}

/// Makes a jump of each branch in a loop whose two ways meet at once, as in `if (++spins > 16) sched_yield();`. What it
/// tests may then be dead. Returns whether there was one.
pub fn drop_idle_branches(body: &mut Body) -> bool {
    let (mut earliest_head, mut has_dropped) = (Pc::MAX, false);
    for (pc, op) in body.code.iter_mut().enumerate().rev() {
        match *op {
            Op::Jump(head) if head as usize <= pc => earliest_head = earliest_head.min(head),
            Op::Branch { then, otherwise, .. } if then == otherwise && earliest_head as usize <= pc => {
                (*op, has_dropped) = (Op::Jump(then), true);
            }
            _ => {}
        }
    }
    has_dropped
}

/// Drops what cannot be reached, jumps to the next operation, and pure operations and arbitrary numbers whose results are dead.
pub fn drop_useless(body: &mut Body) {
    let mut is_kept = vec![false; body.code.len()];
    let mut open = vec![0];
    while let Some(pc) = open.pop() {
        if !std::mem::replace(&mut is_kept[pc as usize], true) {
            open.extend(body.code[pc as usize].successors(pc));
        }
    }
    let mut next_kept = body.code.len();
    for (pc, op) in body.code.iter().enumerate().rev() {
        is_kept[pc] &= match *op {
            Op::Jump(target) => !(pc + 1..=next_kept).contains(&(target as usize)),
            // No run can depend on a number that nothing uses, as in `usleep(rand() % 10)` or `srand(time(NULL))`.
            Op::Choose { to, others: Some(_), .. } => body.facts[pc + 1].live.contains(&to),
            _ => !op.is_pure() || body.facts[pc + 1].live.contains(op.results()[0]),
        };
        if is_kept[pc] {
            next_kept = pc;
        }
    }
    let count_before =
        |count: &mut Pc, &is_kept: &bool| Some(std::mem::replace(count, *count + Pc::from(is_kept)));
    let new_pcs: Vec<Pc> = is_kept.iter().scan(0, count_before).collect();
    let all = std::mem::take(&mut body.code).into_iter().zip(std::mem::take(&mut body.facts));
    (body.code, body.facts) = all.zip(is_kept).filter_map(|(pair, is_kept)| is_kept.then_some(pair)).unzip();
    body.code.iter_mut().for_each(|op| op.retarget(|target| new_pcs[target as usize]));
    mark_targets(body);
}
