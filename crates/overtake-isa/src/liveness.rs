//! Which registers a thread may still use, in three ever narrower senses.

use crate::machine::Machine;
use crate::micro_op::{MicroOp, Source};
use std::ops::Range;

/// A set of registers.
pub(crate) type Registers = u128;

/// For each step, the registers that steer the rest of the run from before it.
pub(crate) struct Steering {
    /// Those that can reach an operation, a branch or the final state. A count of tries that nothing
    /// observes is not among them, though each pass reads it to add one.
    pub used: Vec<Registers>,
    /// The same, without the branches that only pass the time, as those of a delay do.
    pub essential: Vec<Registers>,
}

/// What makes a register live.
#[derive(Clone, Copy)]
enum Sense<'a> {
    /// Any step reads it.
    Read,
    Used,
    /// For each branch, the idle stretch that it is in.
    Essential(&'a [Option<IdleStretch>]),
}

/// Code around a branch that issues nothing, and has one way out. Whichever way the branch goes, the thread
/// comes out there, and has changed at most some registers.
#[derive(Clone, Copy)]
struct IdleStretch {
    exit: usize,
    changes: Registers,
}

/// The registers that some later step reads, before each step.
pub(crate) fn read_later(machine: &Machine) -> Vec<Registers> {
    solve(machine, Sense::Read)
}

pub(crate) fn steering(machine: &Machine) -> Steering {
    let used = solve(machine, Sense::Used);
    let stretch = |step: usize| match machine.steps[step].0 {
        MicroOp::Branch(..) | MicroOp::Pick(..) => {
            idle_stretch(machine, &used, step).or_else(|| idle_way_back(machine, &used, step))
        }
        _ => None,
    };
    let stretches: Vec<_> = (0..machine.steps.len()).map(stretch).collect();
    Steering { essential: solve(machine, Sense::Essential(&stretches)), used }
}

fn solve(machine: &Machine, sense: Sense<'_>) -> Vec<Registers> {
    let mut live: Vec<Registers> = vec![0; machine.steps.len() + 1];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for index in (0..machine.steps.len()).rev() {
            let before = live_before(machine, sense, &live, index);
            changed |= before != std::mem::replace(&mut live[index], before);
        }
    }
    live
}

fn live_before(machine: &Machine, sense: Sense<'_>, live: &[Registers], index: usize) -> Registers {
    let after = live[index + 1];
    let assign = |target: u8, inputs: Registers| {
        let matters = matches!(sense, Sense::Read) || after & 1 << target != 0;
        after & !(1 << target) | if matters { inputs } else { 0 }
    };
    match machine.steps[index].0 {
        MicroOp::Move(target, source) => assign(target, register(source)),
        MicroOp::Compute(target, _, left, right) => assign(target, register(left) | register(right)),
        MicroOp::Identify(target) => assign(target, 0),
        MicroOp::Issue { address, value, .. } => after | register(address) | register(value),
        MicroOp::Label | MicroOp::LoopHead => after,
        MicroOp::Jump(target) | MicroOp::JumpBack(target) => live[target as usize],
        MicroOp::Branch(on, _, target)
        | MicroOp::Choose(on, target)
        | MicroOp::Pick(on, target)
        | MicroOp::Vary(on, target) => {
            let stretch = if let Sense::Essential(stretches) = sense { stretches[index] } else { None };
            let passes_time = stretch.is_some_and(|stretch| live[stretch.exit] & stretch.changes == 0);
            after | live[target as usize] | if passes_time { 0 } else { register(on) }
        }
        MicroOp::Await(on) => after | register(on),
        MicroOp::Halt(thread) => machine.observed_in(thread),
    }
}

fn register(source: Source) -> Registers {
    match source {
        Source::Register(register) => 1 << register,
        Source::Constant(_) => 0,
    }
}

/// The shortest idle stretch around a branch, if it is in one.
fn idle_stretch(machine: &Machine, used: &[Registers], branch: usize) -> Option<IdleStretch> {
    let (mut steps, mut seen) = (branch..branch + 1, 0..0);
    let mut changes = 0;
    while steps != seen {
        seen = steps.clone();
        changes = changed_in(machine, seen.clone())?;
        for index in seen.clone() {
            match machine.steps[index].0 {
                MicroOp::Branch(_, _, target) | MicroOp::Pick(_, target) | MicroOp::Jump(target) => {
                    steps.end = steps.end.max(target as usize)
                }
                MicroOp::JumpBack(head) => {
                    // A loop that counts is taken to end. One that changes nothing waits for ever.
                    let head = head as usize;
                    if changed_in(machine, head..index)? & used[head] == 0 {
                        return None;
                    }
                    steps.start = steps.start.min(head);
                }
                _ => {}
            }
        }
    }
    Some(IdleStretch { exit: steps.end, changes })
}

/// The idle stretch from a branch on, if each way through that jumps back to the same head. Compilers end a pass
/// like that, with one jump if there is no delay to make, and another after it.
fn idle_way_back(machine: &Machine, used: &[Registers], branch: usize) -> Option<IdleStretch> {
    let (mut index, mut last, mut exit) = (branch, branch, None);
    while index <= last {
        let step = machine.steps[index].0;
        changed_in(machine, index..index + 1)?;
        match step {
            MicroOp::JumpBack(head) if head as usize > branch => {
                let head = head as usize;
                changed_in(machine, head..index).filter(|changes| changes & used[head] != 0)?;
            }
            MicroOp::JumpBack(head) if *exit.get_or_insert(head) != head => return None,
            _ => last = step.successors(index).fold(last, usize::max),
        }
        index += 1;
    }
    Some(IdleStretch { exit: exit? as usize, changes: changed_in(machine, branch..index)? })
}

/// The registers that some steps set, or `None` if they do more than compute and jump.
fn changed_in(machine: &Machine, steps: Range<usize>) -> Option<Registers> {
    machine.steps[steps].iter().try_fold(0, |changes, (step, _)| match *step {
        MicroOp::Move(target, _) | MicroOp::Compute(target, ..) => Some(changes | 1 << target),
        MicroOp::Label
        | MicroOp::LoopHead
        | MicroOp::Jump(_)
        | MicroOp::JumpBack(_)
        | MicroOp::Pick(..)
        | MicroOp::Branch(..) => Some(changes),
        _ => None,
    })
}
