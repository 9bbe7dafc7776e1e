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
    let mut finder = Finder { machine, used: &used, fuel: 0 };
    let stretches: Vec<_> = (0..machine.steps.len()).map(|step| finder.stretch(step)).collect();
    Steering { essential: solve(machine, Sense::Essential(&stretches)), used }
}

fn solve(machine: &Machine, sense: Sense<'_>) -> Vec<Registers> {
    let mut live: Vec<Registers> = vec![0; machine.steps.len() + 1];
    for index in (0..machine.steps.len()).rev() {
        live[index] = live_before(machine, sense, &live, index);
    }
    if !machine.traits.loops {
        return live;
    }
    // A jump back has read what came later. To sweep again until nothing changes could take a sweep for each loop, so a
    // step is looked at again only when something that it reads has changed.
    let exit = |index: usize| {
        if let Sense::Essential(stretches) = sense { stretches[index].map(|found| found.exit) } else { None }
    };
    let inputs = |index: usize| {
        machine.steps[index]
            .0
            .successors(index)
            .chain(exit(index))
            .chain(skipped_with(machine, index).map(|(exit, _)| exit))
            .map(move |input| (input, index))
    };
    let mut readers: Vec<(usize, usize)> = (0..machine.steps.len()).flat_map(inputs).collect();
    let mut stale: Vec<usize> =
        readers.iter().filter(|(input, reader)| input <= reader).map(|&(_, reader)| reader).collect();
    readers.sort_unstable();
    while let Some(index) = stale.pop() {
        let before = live_before(machine, sense, &live, index);
        if before != std::mem::replace(&mut live[index], before) {
            let from_here = &readers[readers.partition_point(|&(input, _)| input < index)..];
            stale.extend(
                from_here.iter().take_while(|&&(input, _)| input == index).map(|&(_, reader)| reader),
            );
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
        MicroOp::Identify(target, _) => assign(target, 0),
        MicroOp::Issue { address, value, control, .. } => {
            let control = if matches!(sense, Sense::Read) { register(control) } else { 0 };
            after | register(address) | register(value) | control
        }
        MicroOp::Abandon => 0,
        MicroOp::Label | MicroOp::LoopHead => after,
        MicroOp::Jump(target) | MicroOp::JumpBack(target) => live[target as usize],
        MicroOp::Branch(on, _, target)
        | MicroOp::Choose(on, target)
        | MicroOp::Pick(on, target)
        | MicroOp::Vary(on, target) => {
            let stretch = if let Sense::Essential(stretches) = sense { stretches[index] } else { None };
            let passes_time = stretch.is_some_and(|stretch| live[stretch.exit] & stretch.changes == 0);
            let skipping = match skipped_with(machine, index).filter(|_| !matches!(sense, Sense::Read)) {
                Some((exit, read_on_the_way)) => live[exit] | read_on_the_way,
                None => Registers::MAX,
            };
            after | live[target as usize] & skipping | if passes_time { 0 } else { register(on) }
        }
        MicroOp::Await(on) => after | register(on),
        MicroOp::Halt(thread) => machine.observed_in(thread),
    }
}

/// ARM's conditional instructions come in rows, such as `strexeq r4,...` and `cmpeq r4,#0`. A thread that skips one skips the
/// next, so the old `r4` is never used. If the step is the test of such a row, this gives where a thread comes out that
/// skips all of it, and the registers that it reads on the way.
fn skipped_with(machine: &Machine, test: usize) -> Option<(usize, Registers)> {
    /// Real rows are short, and this keeps the work in proportion to the code.
    const MOST_STEPS: usize = 32;
    let question =
        |test: usize| match (machine.steps.get(test.checked_sub(1)?)?.0, machine.steps.get(test)?.0) {
            (
                MicroOp::Compute(answer, operator, left, right),
                MicroOp::Branch(on, false, target) | MicroOp::Pick(on, target),
            ) if on == Source::Register(answer) && on != left && on != right && target as usize > test => {
                Some(((operator, left, right), target as usize))
            }
            _ => None,
        };
    let (asked @ (_, left, right), mut index) = question(test)?;
    let (inputs, mut read, mut found) = (register(left) | register(right), 0, None);
    for _ in 0..MOST_STEPS {
        let step = machine.steps[index].0;
        read = step.sources().into_iter().fold(read, |read, source| read | register(source));
        if step.target().is_some_and(|target| inputs >> target & 1 == 1)
            || !step.successors(index).eq([index + 1])
        {
            break;
        }
        index += 1;
        if let Some((_, exit)) = question(index).filter(|again| again.0 == asked) {
            (index, found) = (exit, Some((exit, read)));
        }
    }
    found
}

fn register(source: Source) -> Registers {
    match source {
        Source::Register(register) => 1 << register,
        Source::Constant(_) => 0,
    }
}

/// Finds the idle stretches. One that it gives up on only makes a register count that need not.
struct Finder<'a> {
    machine: &'a Machine,
    used: &'a [Registers],
    /// How many more steps it may look at for one branch. Real delays need few, and this keeps the work in proportion to the code.
    fuel: usize,
}

impl Finder<'_> {
    const FUEL: usize = 1024;

    fn stretch(&mut self, step: usize) -> Option<IdleStretch> {
        let is_branch = matches!(self.machine.steps[step].0, MicroOp::Branch(..) | MicroOp::Pick(..));
        [Self::idle_stretch, Self::idle_way_back].into_iter().filter(|_| is_branch).find_map(|find| {
            self.fuel = Self::FUEL;
            find(self, step)
        })
    }

    /// The shortest idle stretch around a branch, if it is in one.
    fn idle_stretch(&mut self, branch: usize) -> Option<IdleStretch> {
        let Self { machine, used, .. } = *self;
        let (mut steps, mut seen) = (branch..branch + 1, 0..0);
        let mut changes = 0;
        while steps != seen {
            seen = steps.clone();
            changes = self.changed_in(seen.clone())?;
            for index in seen.clone() {
                match machine.steps[index].0 {
                    MicroOp::Branch(_, _, target) | MicroOp::Pick(_, target) | MicroOp::Jump(target) => {
                        steps.end = steps.end.max(target as usize)
                    }
                    MicroOp::JumpBack(head) => {
                        // A loop that counts is taken to end. One that changes nothing waits for ever.
                        let head = head as usize;
                        if self.changed_in(head..index)? & used[head] == 0 {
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
    fn idle_way_back(&mut self, branch: usize) -> Option<IdleStretch> {
        let Self { machine, used, .. } = *self;
        let (mut index, mut last, mut exit) = (branch, branch, None);
        while index <= last {
            let step = machine.steps[index].0;
            self.changed_in(index..index + 1)?;
            match step {
                MicroOp::JumpBack(head) if head as usize > branch => {
                    let head = head as usize;
                    self.changed_in(head..index).filter(|changes| changes & used[head] != 0)?;
                }
                MicroOp::JumpBack(head) if *exit.get_or_insert(head) != head => return None,
                _ => last = step.successors(index).fold(last, usize::max),
            }
            index += 1;
        }
        Some(IdleStretch { exit: exit? as usize, changes: self.changed_in(branch..index)? })
    }

    /// The registers that some steps set, or `None` if they do more than compute and jump.
    fn changed_in(&mut self, steps: Range<usize>) -> Option<Registers> {
        self.fuel = self.fuel.checked_sub(steps.len())?;
        self.machine.steps[steps].iter().try_fold(0, |changes, (step, _)| match *step {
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
}
