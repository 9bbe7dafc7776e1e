//! Which registers may yet matter. One that only feeds itself, as a count of spins that nobody reads, does not.

use super::Body;
use crate::op::{Operand, Pc, Register};

/// The registers that are live after the operation at `pc`, in order.
fn live_after(body: &Body, pc: usize) -> Vec<Register> {
    let successors = body.code[pc].successors(pc as Pc);
    let mut live: Vec<Register> =
        successors.iter().flat_map(|&next| &body.facts[next as usize].live).copied().collect();
    live.sort_unstable();
    live.dedup();
    live
}

pub fn find(body: &mut Body) {
    body.facts.iter_mut().for_each(|facts| facts.live = Box::default());
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for pc in (0..body.code.len()).rev() {
            let (op, mut live) = (&body.code[pc], live_after(body, pc));
            let (results, before) = (op.results(), live.len());
            live.retain(|register| !results.contains(&register));
            if !op.is_pure() || live.len() < before {
                let used = op.operands().into_iter();
                live.extend(
                    used.filter_map(
                        |used| if let Operand::Register(used) = used { Some(used) } else { None },
                    ),
                );
                live.sort_unstable();
                live.dedup();
            }
            has_changed |= *body.facts[pc].live != *live;
            body.facts[pc].live = live.into();
        }
    }
}

/// Gives one register to values that are never live together, so that a call's registers are few to copy.
pub fn share_registers(body: &mut Body, parameters: u32) {
    let mut clashes: Vec<Vec<Register>> = vec![Vec::new(); body.registers as usize];
    let mut clash = |one: Register, others: &[Register]| {
        for &other in others.iter().filter(|&&other| other != one) {
            clashes[one.max(other) as usize].push(one.min(other));
        }
    };
    // At the start, the arguments are set, and so is each variable that may be read before it has a value.
    let at_start: Vec<Register> = (0..parameters).chain(body.facts[0].live.iter().copied()).collect();
    at_start.iter().for_each(|&register| clash(register, &at_start));
    for (pc, op) in body.code.iter().enumerate() {
        let mut after = live_after(body, pc);
        after.extend(op.results());
        op.results().into_iter().for_each(|&result| clash(result, &after));
    }
    let mut shared: Vec<Register> = Vec::with_capacity(clashes.len());
    for earlier in clashes {
        let mut taken: Vec<Register> = earlier.into_iter().map(|other| shared[other as usize]).collect();
        taken.sort_unstable();
        taken.dedup();
        shared.push((0..).zip(&taken).take_while(|(free, taken)| free == *taken).count() as Register);
    }
    for (op, facts) in body.code.iter_mut().zip(&mut body.facts) {
        op.results_mut()
            .into_iter()
            .chain(&mut facts.live)
            .for_each(|register| *register = shared[*register as usize]);
        for operand in op.operands_mut() {
            if let Operand::Register(register) = operand {
                *register = shared[*register as usize];
            }
        }
        facts.live.sort_unstable();
    }
    body.registers = shared.into_iter().max().map_or(0, |last| last + 1);
}
