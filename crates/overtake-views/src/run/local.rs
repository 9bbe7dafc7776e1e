//! The work between two choice points: arithmetic, calls, plain accesses and fences.

use super::{Action, Runner, is_choice_point, value_of};
use crate::fault::{Attempt, FaultKind, Trouble};
use crate::memory::Contents;
use crate::thread::{Status, Thread};
use overtake_ir::address::{self, Object};
use overtake_ir::{Op, Operand, Operator, Pc, Register, Value};
use smallvec::SmallVec;

const DEEPEST_CALLS: usize = 10_000;
/// The most backward jumps and calls between two choice points.
const MOST_LAPS: u64 = 1 << 26;
const LAPS_BETWEEN_POLLS: u64 = 1 << 10;
/// After so many laps, a thread is watched for a state that comes twice.
const LAPS_BEFORE_WATCHING: u64 = 1 << 6;
/// The most operations of a pass that [`Runner::spins_on`] follows.
const LONGEST_PLAIN_SPIN: usize = 32;

/// Runs an operation that needs only registers, and returns the next. `None` if it is another, or is in trouble.
#[inline]
fn compute(op: &Op, pc: Pc, registers: &mut [Value], mut hide: impl FnMut(u64)) -> Option<Pc> {
    let get = |operand| value_of(operand, registers);
    let (to, value) = match *op {
        Op::Move { to, from } => (to, get(from)),
        Op::Compute { to, operator, bits, left, right } => {
            let (left, right) = (get(left), get(right));
            if operator.divides()
                && right.defined().is_none_or(|divisor| {
                    divisor == 0 || operator.overflows_division(bits.into(), left.bits, divisor)
                })
            {
                return None;
            }
            let result = operator.apply(bits.into(), left, right);
            if bits == 64 && (left.bits | right.bits) >> 46 != 0 {
                hidden_pointers(operator, left.bits, right.bits, result.bits).for_each(&mut hide);
            }
            (to, result)
        }
        Op::Select { to, condition, then, otherwise } => match get(condition).defined() {
            Some(condition) => (to, get(if condition != 0 { then } else { otherwise })),
            None => (to, Value::undefined(64)),
        },
        Op::Offset { to, base, index, scale } => match get(base).defined().zip(get(index).defined()) {
            Some((base, index)) => (to, Value::of(address::offset(base, index.wrapping_mul(scale)))),
            None => (to, Value::undefined(64)),
        },
        Op::Branch { condition, then, otherwise } => {
            return get(condition).defined().map(|condition| if condition != 0 { then } else { otherwise });
        }
        Op::Jump(target) if target > pc => return Some(target),
        _ => return None,
    };
    registers[to as usize] = value;
    Some(pc + 1)
}

/// The operands that are pointers, and that the result may stand for although it does not look like them.
pub(super) fn hidden_pointers(
    operator: Operator,
    left: u64,
    right: u64,
    result: u64,
) -> impl Iterator<Item = u64> {
    let keeps_too_little = match operator {
        Operator::Compare { .. } | Operator::Truncate(..=32) => true,
        Operator::And | Operator::Remainder { .. } => result < address::MOST_BYTES,
        Operator::Subtract => Object::spelt_by(left) == Object::spelt_by(right),
        _ => false,
    };
    [left, right]
        .into_iter()
        .filter(move |&bits| !keeps_too_little && Object::spelt_by(bits) != Object::spelt_by(result))
}

/// Finds a loop that comes to the same state twice, by Brent's method.
#[derive(Default)]
struct Watch {
    laps: u64,
    earlier: Option<(Thread, Contents)>,
    /// The lap at which the state is next copied.
    next_copy: u64,
}

impl Runner<'_> {
    /// Runs up to the next choice point, or until the thread stops or must wait for another.
    pub fn run(&mut self) -> Attempt<()> {
        let (program, mut watch) = (self.machine.program, Watch::default());
        while self.thread.status == Status::Running {
            let (mut pc, registers) = (self.pc(), self.thread.window());
            while let Some(next) =
                compute(&program.code[pc as usize], pc, registers, |bits| self.memory.contents.pin(bits))
            {
                pc = next;
            }
            self.thread.go_to(pc);
            let op = &program.code[pc as usize];
            // Whether it may run ahead of a join depends on the footprint of its child, which has none yet.
            let ends_a_start = self.child.is_some() && matches!(op, Op::Join(_));
            if is_choice_point(op) || ends_a_start || self.is_waiting() && !self.can_run_ahead(op) {
                break;
            }
            match self.execute(op, &mut watch) {
                // It may never get here. If it does, it meets the same trouble then, unless the wait has mended it.
                Err(trouble) if self.is_waiting() && !matches!(*trouble, Trouble::Stopped(_)) => break,
                done => done?,
            }
        }
        if self.thread.status == Status::Running {
            self.thread.clear_dead_registers(program);
        }
        self.drop_freed_objects();
        self.digest = self.thread.digest();
        Ok(())
    }

    /// Whether a load that gives `value` would lead straight back to itself, with nothing changed.
    pub fn spins_on(&self, value: Value) -> bool {
        let (program, start) = (self.machine.program, self.pc());
        let Op::AtomicLoad { to, .. } = *self.op() else { return false };
        let before = &self.thread.registers[self.thread.frame().first_register as usize..];
        let (mut registers, mut pc) = (SmallVec::<[Value; 16]>::from_slice(before), start + 1);
        registers[to as usize] = value;
        for _ in 0..LONGEST_PLAIN_SPIN {
            pc = match program.code[pc as usize] {
                Op::Jump(target) => target,
                ref op => match compute(op, pc, &mut registers, |_| {}) {
                    Some(next) => next,
                    None => break,
                },
            };
        }
        let is_same = |&register: &Register| registers[register as usize] == before[register as usize];
        pc == start && value.undefined == 0 && program.facts[pc as usize].live.iter().all(is_same)
    }

    /// If it fails, it has changed nothing.
    fn execute(&mut self, op: &Op, watch: &mut Watch) -> Attempt<()> {
        let pc = self.pc();
        match *op {
            Op::Jump(target) => {
                self.count_lap(watch)?;
                if self.machine.program.facts[pc as usize].closes_open_loop {
                    self.has_gone_round = true;
                    self.watch_for_repeat(watch);
                }
                if self.thread.status == Status::Running {
                    self.thread.go_to(target);
                }
                return Ok(());
            }
            Op::Call { callee, ref arguments, .. } => {
                return self.count_lap(watch).and_then(|()| self.call(callee, arguments));
            }
            Op::Return(ref values) => return self.leave(values),
            Op::EndThread(result) => return self.exit_thread(self.get(result)),
            Op::Halt(status) => {
                self.failing_exit = (self.get(status).bits != 0).then(|| self.machine.site(&self.thread));
                self.stop(Status::Halted);
                return Ok(());
            }
            Op::Compute { right, .. } if self.get(right) == Value::ZERO => {
                return Err(self.fault(FaultKind::Assertion, "a number is divided by zero", "divides here"));
            }
            Op::Compute { right, .. } if self.get(right).defined().is_some() => {
                let message = "the least signed number is divided by -1, which overflows";
                return Err(self.fault(FaultKind::Assertion, message, "divides here"));
            }
            Op::Compute { .. } | Op::Branch { .. } => return Err(self.undefined()),
            Op::Fail(ref message) => return Err(self.fault(FaultKind::Assertion, &**message, "gets here")),
            Op::Misuse(ref message) => {
                return Err(self.fault(FaultKind::InvalidAccess, &**message, "does that here"));
            }
            Op::Refuse(ref what) => return Err(self.refusal(what)),
            Op::Fence(order) => {
                let order = self.machine.order(order);
                self.trace(0, 0, Action::Fence(order));
                self.memory.fence(self.id, order, self.machine.needs).map_err(|_| self.full())?;
            }
            Op::Format { to, target, room, format, block } => {
                let length = self.print(
                    self.number(target)?,
                    self.number(room)?,
                    self.number(format)?,
                    self.number(block)?,
                )?;
                self.set(to, Value::of(length).truncated(32));
            }
            Op::StackHeight { to } => self.set(to, Value::of(self.thread.stack.len() as u64)),
            Op::CutStack(height) => self.cut_stack(self.number(height)? as usize)?,
            Op::CheckUnlocked(lock) => {
                let lock = self.number(lock)?;
                self.check_unlocked(
                    lock..lock.saturating_add(1),
                    "a lock is initialised or destroyed while it is held",
                )?;
            }
            Op::Join(thread) => self.join(thread)?,
            Op::Detach(thread) => self.detach(thread)?,
            Op::Protect { old, new } => self.protect(self.number(old)?, self.number(new)?),
            Op::Retire(block) => self.retire(self.number(block)?)?,
            Op::ResultOf { to, thread } => self.set(to, self.result_of(thread)?),
            Op::OwnId { to } => self.set(to, super::threads::id_of(self.id)),
            _ => self.use_object(op)?,
        }
        self.thread.go_to(pc + 1);
        Ok(())
    }

    fn count_lap(&mut self, watch: &mut Watch) -> Attempt<()> {
        watch.laps += 1;
        if self.freed >= 64 {
            self.drop_freed_objects();
        }
        if watch.laps.is_multiple_of(LAPS_BETWEEN_POLLS)
            && let Some(stop) = self.machine.limits.expired()
        {
            return Err(Box::new(Trouble::Stopped(stop)));
        }
        if watch.laps > MOST_LAPS {
            Err(self.cut("this loop makes millions of passes with no atomic access"))
        } else {
            Ok(())
        }
    }

    /// With no atomic access, a thread sees nothing of others but by a race. So a state that comes twice comes for ever.
    fn watch_for_repeat(&mut self, watch: &mut Watch) {
        if watch.laps < LAPS_BEFORE_WATCHING {
            return;
        }
        self.thread.clear_dead_registers(self.machine.program);
        self.drop_freed_objects();
        match &watch.earlier {
            Some((thread, contents)) if *thread == self.thread && *contents == self.memory.contents => {
                self.stop(Status::Looping);
            }
            _ if watch.laps >= watch.next_copy => {
                (watch.earlier, watch.next_copy) =
                    (Some((self.thread.clone(), self.memory.contents.clone())), 2 * watch.laps);
            }
            _ => {}
        }
    }

    pub(super) fn function_at(&self, pointer: Operand) -> Attempt<usize> {
        let address = self.number(pointer)?;
        let function =
            Object::at(address).filter(|object| object.start() == address).and_then(Object::as_function);
        function.filter(|&index| index < self.machine.program.start).ok_or_else(|| {
            self.fault(
                FaultKind::InvalidAccess,
                "a pointer that is called points to no function",
                "calls it here",
            )
        })
    }

    fn call(&mut self, callee: Operand, arguments: &[Operand]) -> Attempt<()> {
        let function = self.function_at(callee)?;
        if self.thread.frames.len() >= DEEPEST_CALLS {
            return Err(self.cut("calls are nested ten thousand deep here"));
        }
        let arguments: SmallVec<[Value; 6]> = arguments.iter().map(|&argument| self.get(argument)).collect();
        let (program, call) = (self.machine.program, self.pc());
        // Only what the caller needs after the call is kept.
        self.thread.go_to(call + 1);
        self.thread.clear_dead_registers(program);
        self.thread.go_to(call);
        self.op().results().into_iter().for_each(|&result| self.set(result, Value::ZERO));
        self.thread.enter(program, function, &arguments);
        Ok(())
    }

    /// Ends the objects of the innermost call that are above `height` on the stack.
    fn cut_stack(&mut self, height: usize) -> Attempt<()> {
        let height = height.clamp(self.thread.frame().first_object as usize, self.thread.stack.len());
        let objects: SmallVec<[Object; 4]> = self.thread.stack[height..].into();
        self.end_objects(&objects)?;
        self.thread.stack.truncate(height);
        Ok(())
    }

    fn leave(&mut self, values: &[Operand]) -> Attempt<()> {
        let values: SmallVec<[Value; 2]> = values.iter().map(|&value| self.get(value)).collect();
        let value = |index: usize| values.get(index).copied().unwrap_or(Value::undefined(64));
        if self.thread.frames.len() == 1 {
            return self.end_thread(value(0));
        }
        let frame = self.thread.frame();
        self.cut_stack(0)?;
        self.thread.registers.truncate(frame.first_register as usize);
        self.thread.frames.pop();
        self.op()
            .results()
            .into_iter()
            .enumerate()
            .for_each(|(index, &result)| self.set(result, value(index)));
        self.thread.go_to(self.pc() + 1);
        Ok(())
    }
}
