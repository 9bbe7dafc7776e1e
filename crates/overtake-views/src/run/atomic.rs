//! Choice points: what a thread can do at one, and doing it.

use super::event::Atomic;
use super::local::hidden_pointers;
use super::{Action, Runner};
use crate::fault::{Attempt, Trouble};
use crate::memory::{Access, Kind, Obstacle, Origin};
use crate::reduce::Uses;
use overtake_ir::{Op, Operand, Operator, Order, Primitive, Value, mask};
use smallvec::SmallVec;
use std::ops::Range;

/// One thing that a thread can do at a choice point.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// The message that it takes, or goes in after, counted within its location.
    pub position: usize,
    /// What it writes, if it does.
    pub written: Option<Value>,
    /// What it gives the thread.
    pub result: Value,
    /// Whether a thread that tries for long enough cannot avoid it: it takes the last write, and does not fail by chance.
    pub is_fair: bool,
}

/// What a choice does to others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Read,
    /// A load that is one update with the compare-and-swap after it.
    Guess,
    /// An update that writes what it read.
    Rewrite,
    Change,
}

/// A location that a step has used, and the uses by other threads that could change what the step can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Touch {
    pub address: u64,
    pub size: u8,
    pub disturbed_by: Uses,
}

pub type Choices = SmallVec<[Choice; 4]>;

fn target_of(op: &Op) -> Option<(Operand, u8)> {
    match *op {
        Op::AtomicLoad { address, size, .. }
        | Op::AtomicStore { address, size, .. }
        | Op::Update { address, size, .. }
        | Op::CompareSwap { address, size, .. } => Some((address, size)),
        Op::Primitive { address, primitive, .. } => Some((address, primitive.size())),
        _ => None,
    }
}

impl Runner<'_> {
    fn location(&mut self, address: u64, size: u8) -> Attempt<Range<usize>> {
        let found = self.memory.location(self.machine.program, address, size);
        found.ok_or_else(|| self.refusal("an atomic access that overlaps one of another size"))
    }

    /// What the thread can do at its choice point, oldest message first, and what that depends on.
    pub fn choices(&mut self) -> Attempt<(Choices, Option<Touch>)> {
        let op = self.op();
        let Some((address, size)) = target_of(op) else {
            // One more choice stands for all the numbers that are not tried.
            let count = match *op {
                Op::Choose { count, others, .. } => count + u32::from(others.is_some()),
                _ => 1,
            };
            let choice = |number: u32| Choice {
                position: 0,
                written: None,
                result: Value::of(number.into()),
                is_fair: number == 0,
            };
            return Ok(((0..count).map(choice).collect(), None));
        };
        let address = self.number(address)?;
        // A compare-and-swap that fails is only a read. If it can write, that is checked when it does.
        self.check(address, size.into(), Kind::AtomicRead)?;
        let (location, mut choices) = (self.location(address, size)?, Choices::new());
        let oldest = if self.machine.is_interleaved { location.end - 1 } else { location.start };
        for index in (oldest..location.end).filter(|&index| !self.memory.messages[index].passed.has(self.id))
        {
            let message = &self.memory.messages[index];
            let (position, is_fair) = (index - location.start, index + 1 == location.end);
            let read = Choice { position, written: None, result: message.value, is_fair };
            let added = match message.value.undefined == mask(8 * u32::from(size)) {
                true if !matches!(op, Op::AtomicStore { .. }) => Err(self.never_written(address)),
                _ => self.add_choices(read, message.is_taken, &mut choices),
            };
            if added.is_err() && self.can_read(&location, index) {
                added?;
            }
        }
        Ok((choices, Some(Touch { address, size, disturbed_by: self.disturbers(op) })))
    }

    /// Whether the order of `seq_cst` lets the thread read the message at `index`. If not, no trouble can come of that one.
    #[cold]
    fn can_read(&self, location: &Range<usize>, index: usize) -> bool {
        [None, Some(Value::ZERO)].into_iter().any(|written| {
            let access = Access {
                thread: self.id,
                order: self.order_of(self.op(), written),
                location: location.clone(),
                index,
            };
            !matches!(self.memory.clone().read(&access, self.machine.needs), Err(Obstacle::Cycle))
        })
    }

    /// Adds the choices that use one message. `read` is that of only reading it.
    fn add_choices(&self, read: Choice, is_taken: bool, choices: &mut Choices) -> Attempt<()> {
        let write = |value: Value, size: u8| {
            (!is_taken).then_some(Choice { written: Some(value.truncated(8 * u32::from(size))), ..read })
        };
        match *self.op() {
            Op::AtomicLoad { .. } if is_taken && self.machine.is_fused(self.pc()) => {}
            Op::AtomicLoad { .. } => choices.push(read),
            Op::AtomicStore { value, size, .. } => choices.extend(write(self.get(value), size)),
            Op::Update { operator, operand, size, .. } => {
                choices
                    .extend(write(operator.apply(8 * u32::from(size), read.result, self.get(operand)), size));
            }
            Op::CompareSwap { expected, new, size, is_weak, .. } => {
                // The padding of a structure has no value, and so may be equal or not.
                let (old, expected) = (read.result, self.get(expected));
                let padding = (old.undefined | expected.undefined) & mask(8 * u32::from(size));
                if padding == mask(8 * u32::from(size)) {
                    return Err(self.undefined());
                }
                let is_equal = (old.bits ^ expected.bits) & !padding == 0;
                choices.extend(write(self.get(new), size).filter(|_| is_equal));
                if (!is_equal || is_weak || padding != 0) && !self.must_succeed {
                    choices.push(Choice { is_fair: read.is_fair && !is_equal, ..read });
                }
            }
            Op::Primitive { primitive, address, operand, .. } => {
                let old = read.result.defined().ok_or_else(|| self.undefined())?;
                let results =
                    self.primitive(primitive, self.number(address)?, old, self.number(operand)?, is_taken)?;
                let choice = |(new, result): (Option<u64>, u64)| Choice {
                    written: new.map(Value::of),
                    result: Value::of(result),
                    ..read
                };
                choices.extend(results.into_iter().map(choice));
            }
            _ => unreachable!("it is an atomic access"),
        }
        Ok(())
    }

    /// See `reduce/commute.rs`.
    fn disturbers(&self, op: &Op) -> Uses {
        let (writes, loads) = (Uses::STORE | Uses::UPDATE, Uses::LOAD | Uses::RELOAD);
        match (op, self.machine.is_interleaved) {
            // Nobody else writes a mutex while it is held.
            (Op::Primitive { primitive: Primitive::Unlock, .. }, true) => loads,
            (Op::AtomicStore { .. } | Op::Primitive { primitive: Primitive::Unlock, .. }, false) => {
                Uses::NONE
            }
            (Op::AtomicLoad { .. }, _) | (_, false) => writes,
            (_, true) => writes | loads,
        }
    }

    /// Makes a choice, unless the order of `seq_cst` rules it out.
    pub fn choose(&mut self, choice: Choice) -> Attempt<Option<Effect>> {
        let (op, pc) = (self.op(), self.pc());
        let (mut effect, is_guess) = (Effect::Change, self.machine.is_fused(pc));
        if let Some((address, size)) = target_of(op) {
            let address = self.number(address)?;
            let Some(old) = self.access(address, size, choice)? else { return Ok(None) };
            effect = match (op, choice.written) {
                _ if is_guess => Effect::Guess,
                (_, None) => Effect::Read,
                (Op::Update { .. } | Op::CompareSwap { .. }, Some(new)) if new == old => Effect::Rewrite,
                _ => Effect::Change,
            };
            match (op, choice.written) {
                (&Op::Primitive { primitive, .. }, _) if choice.result == Value::ZERO => {
                    self.note_lock(primitive, address)
                }
                (&Op::Update { operator, operand, size: 8, .. }, Some(new))
                    if operator != Operator::Replace =>
                {
                    let hidden = hidden_pointers(operator, old.bits, self.get(operand).bits, new.bits);
                    hidden.for_each(|pointer| self.memory.contents.pin(pointer));
                }
                _ => {}
            }
        }
        match *op {
            Op::Choose { count, others: Some(why), .. } if choice.result.bits == u64::from(count) => {
                return Err(self.cut(why));
            }
            Op::Spawn { to, id_at, function, argument } => self.spawn(to, id_at, function, argument)?,
            Op::CompareSwap { to, succeeded, .. } => {
                self.set(to, choice.result);
                self.set(succeeded, Value::of(choice.written.is_some().into()));
            }
            _ => op.results().into_iter().for_each(|&to| self.set(to, choice.result)),
        }
        if let Op::Choose { .. } = op {
            self.trace(0, 0, Action::Choose(choice.result.bits as u32));
        }
        self.must_succeed = is_guess;
        self.thread.go_to(pc + 1);
        Ok(Some(effect))
    }

    /// Returns the value of the message that it used.
    fn access(&mut self, address: u64, size: u8, choice: Choice) -> Attempt<Option<Value>> {
        let (op, mut needs, origin) = (self.op(), self.machine.needs, self.origin());
        if matches!(op, Op::Primitive { primitive, .. } if !primitive.serves_fences()) {
            (needs.acquire_fences, needs.release_fences) = (false, false);
        }
        let origin = Origin { is_primitive: matches!(op, Op::Primitive { .. }), ..origin };
        let kind = if choice.written.is_some() { Kind::AtomicWrite } else { Kind::AtomicRead };
        if kind == Kind::AtomicWrite {
            self.check(address, size.into(), kind)?;
        }
        let location = self.memory.messages_in(address, size.into());
        let (index, order) = (location.start + choice.position, self.order_of(op, choice.written));
        let (old, last) = (self.memory.messages[index], self.memory.messages[location.end - 1].value);
        let is_last = index + 1 == location.end;
        let is_reordered = !is_last && (choice.written.is_some() || old.value != last);
        self.memory.reorderings += u32::from(is_reordered);
        self.record(address, size.into(), kind, origin);
        let reads = !matches!(op, Op::AtomicStore { .. });
        if self.memory.trace.is_some() {
            let event_of = |index: usize| self.memory.messages[index].origin.map(|origin| origin.event);
            let (after, missed) = (event_of(index), is_reordered.then(|| event_of(index + 1)).flatten());
            let primitive = if let Op::Primitive { primitive, .. } = *op { Some(primitive) } else { None };
            let (read, written) = (reads.then_some(old.value), choice.written);
            self.trace(
                address,
                size.into(),
                Action::Atomic(Atomic { order, primitive, read, written, after, missed }),
            );
        }
        let access = Access { thread: self.id, order, location, index };
        let mut done = if reads { self.memory.read(&access, needs) } else { Ok(()) };
        if let Some(value) = choice.written {
            done = done.and_then(|()| self.memory.write(&access, (value, origin), reads, needs));
            if is_last {
                self.memory.contents.write(self.machine.program, address, size, value);
            }
        }
        match done {
            Ok(()) => Ok(Some(old.value)),
            Err(Obstacle::Cycle) => Ok(None),
            Err(Obstacle::Full) => Err(self.full()),
        }
    }

    fn order_of(&self, op: &Op, written: Option<Value>) -> Order {
        match *op {
            Op::CompareSwap { failure, .. } if written.is_none() => self.machine.order(failure),
            Op::AtomicLoad { order, .. }
            | Op::AtomicStore { order, .. }
            | Op::Update { order, .. }
            | Op::CompareSwap { order, .. } => self.machine.order(order),
            Op::Primitive { primitive, .. } if written.is_some() || !primitive.may_fail() => {
                primitive.order()
            }
            _ => Order::Relaxed,
        }
    }

    #[cold]
    pub(super) fn full(&self) -> Box<Trouble> {
        self.cut("too many writes that release, or are seq_cst, can still be read")
    }
}
