//! Which registers a thread may still use. A pass of a loop that changes none of them only spins.

use super::{Machine, MicroOp, Source};

/// A set of registers.
pub(super) type Registers = u128;

/// The registers that are live before each step.
pub(super) fn of(machine: &Machine) -> Vec<Registers> {
    let uses = |source| match source {
        Source::Register(register) => 1 << register,
        Source::Constant(_) => 0,
    };
    let mut live: Vec<Registers> = vec![0; machine.steps.len() + 1];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, &(step, _)) in machine.steps.iter().enumerate().rev() {
            let after = live[index + 1];
            let before = match step {
                MicroOp::Move(target, source) => after & !(1 << target) | uses(source),
                MicroOp::Compute(target, _, left, right) => after & !(1 << target) | uses(left) | uses(right),
                MicroOp::Identify(target) => after & !(1 << target),
                MicroOp::Issue { address, value, .. } => after | uses(address) | uses(value),
                MicroOp::Label | MicroOp::LoopHead => after,
                MicroOp::Jump(target) | MicroOp::JumpBack(target) => live[target as usize],
                MicroOp::Branch(on, _, target) | MicroOp::Choose(on, target) => {
                    after | uses(on) | live[target as usize]
                }
                MicroOp::Await(on) => after | uses(on),
                MicroOp::Halt(thread) => machine.observed_in(thread),
            };
            changed |= before != std::mem::replace(&mut live[index], before);
        }
    }
    live
}
