//! The constant propagation behind `lookahead.rs`.

use super::{Footprint, Uses};
use crate::thread::Thread;
use ahash::AHashMap;
use overtake_ir::address::{self, MOST_BYTES, Object};
use overtake_ir::{Op, Operand, Operator, Pc, Primitive, Program, Value};
use std::collections::BTreeSet;
use std::ops::Range;

/// The most operations that one analysis follows, and the deepest calls.
const MOST_WORK: usize = 200_000;
const DEEPEST: usize = 100;
/// For how many locations it is followed whether they have been written.
const MOST_FOLLOWED: usize = 4;

/// What is known of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Known {
    Exactly(u64),
    /// It points into this object.
    Within(Object),
    /// It points into an object that is yet to be allocated.
    Fresh,
    Nothing,
}

impl Known {
    fn object(self) -> Option<Object> {
        match self {
            Known::Exactly(bits) => Object::spelt_by(bits),
            Known::Within(object) => Some(object),
            _ => None,
        }
    }
}

/// Some values, and the set of [`Analysis::followed`] that are sure to have been written by then.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    values: Vec<Known>,
    written: u8,
}

/// What a function returns, or `None` if it never does.
type Returned = Option<State>;

/// Each method that gives an `Option` gives `None` where the analysis gives up.
pub struct Analysis<'p> {
    program: &'p Program,
    is_fused: &'p [bool],
    ranges: Vec<(Range<u64>, Uses)>,
    /// The uses through pointers of which nothing is known.
    elsewhere: Uses,
    pub lost: BTreeSet<Object>,
    has_fences: bool,
    joins: bool,
    pub uses_thread_ids: bool,
    /// The first few addresses that are written atomically.
    followed: Vec<u64>,
    calls: AHashMap<(usize, State), Returned>,
    open_calls: Vec<usize>,
    work: usize,
}

impl<'p> Analysis<'p> {
    pub fn new(program: &'p Program, is_fused: &'p [bool]) -> Self {
        let (ranges, elsewhere, lost, has_fences, joins, uses_thread_ids, followed, calls, open_calls, work) =
            Default::default();
        Self {
            program,
            is_fused,
            ranges,
            elsewhere,
            lost,
            has_fences,
            joins,
            uses_thread_ids,
            followed,
            calls,
            open_calls,
            work,
        }
    }

    pub fn footprint(mut self, thread: &Thread, leaked: &BTreeSet<Object>) -> Option<Footprint> {
        self.thread(thread)?;
        if self.elsewhere != Uses::NONE {
            let allocated = Object::allocated(0, 0).start()..Object::function(0).start();
            let globals = leaked.union(&self.lost).map(|global| global.start()..global.start() + MOST_BYTES);
            self.ranges.extend(globals.chain([allocated]).map(|range| (range, self.elsewhere)));
        }
        Some(Footprint::of(&self.ranges, self.has_fences, self.joins))
    }

    pub fn thread(&mut self, thread: &Thread) -> Option<()> {
        thread.own_objects().for_each(|object| self.access(Known::Within(object), 0, Uses::PLAIN_WRITE));
        let (mut end, mut returned) = (thread.registers.len(), None::<State>);
        for frame in thread.frames.iter().rev() {
            let registers = thread.registers[frame.first_register as usize..end].iter();
            let mut state = State {
                values: registers
                    .map(|value| value.defined().map_or(Known::Nothing, Known::Exactly))
                    .collect(),
                written: 0,
            };
            if let Some(returned) = &returned {
                state.receive(&self.program.code[frame.pc as usize], returned);
            }
            let Some(result) = self.body(frame.pc + Pc::from(returned.is_some()), state)? else {
                return Some(());
            };
            (end, returned) = (frame.first_register as usize, Some(result));
        }
        self.lose_all(&returned);
        Some(())
    }

    fn lose_all(&mut self, returned: &Returned) {
        returned.iter().flat_map(|state| &state.values).for_each(|&value| self.lose(value));
    }

    pub fn lose(&mut self, value: Known) {
        self.lost.extend(value.object().filter(|object| object.as_global().is_some()));
    }

    fn merge(&mut self, one: Known, other: Known) -> Known {
        match one.object() {
            _ if one == other => one,
            Some(object) if other.object() == Some(object) => Known::Within(object),
            _ => {
                [one, other].into_iter().for_each(|value| self.lose(value));
                Known::Nothing
            }
        }
    }

    fn access(&mut self, address: Known, size: u64, uses: Uses) {
        match address {
            Known::Exactly(start) => self.ranges.push((start..start.saturating_add(size), uses)),
            Known::Within(object) => self.ranges.push((object.start()..object.start() + MOST_BYTES, uses)),
            Known::Fresh => {}
            Known::Nothing => self.elsewhere = self.elsewhere | uses,
        }
    }

    fn load(&mut self, address: Known, size: u8, state: &State) {
        let index = self.followed.iter().position(|&followed| Known::Exactly(followed) == address);
        let is_written = index.is_some_and(|index| state.written >> index & 1 != 0);
        self.access(address, size.into(), if is_written { Uses::RELOAD } else { Uses::LOAD });
    }

    fn write(&mut self, (address, size): (Operand, u8), value: Operand, uses: Uses, state: &mut State) {
        let address = state.get(address);
        self.lose(state.get(value));
        self.access(address, size.into(), uses);
        let Known::Exactly(address) = address else { return };
        if self.followed.len() < MOST_FOLLOWED && !self.followed.contains(&address) {
            self.followed.push(address);
        }
        state.written |=
            self.followed.iter().position(|&followed| followed == address).map_or(0, |index| 1 << index);
    }

    fn call(&mut self, callee: Known, mut arguments: State) -> Option<Returned> {
        let Known::Exactly(address) = callee else { return None };
        // To call anything else is a fault.
        let index = Object::at(address)
            .and_then(Object::as_function)
            .filter(|&index| index < self.program.functions.len());
        let Some(index) = index else { return Some(None) };
        let (function, is_recursive) = (&self.program.functions[index], self.open_calls.contains(&index));
        arguments.values.resize(function.parameters as usize, Known::Nothing);
        if is_recursive {
            arguments
                .values
                .iter_mut()
                .for_each(|argument| *argument = self.merge(*argument, Known::Nothing));
        }
        let call = (index, arguments.clone());
        if let Some(returned) = self.calls.get(&call) {
            return Some(returned.clone());
        }
        if self.open_calls.len() > DEEPEST {
            return None;
        }
        // A call of it from within itself returns values of which nothing is known, so those that it returns are lost.
        if is_recursive {
            self.calls.insert(call.clone(), Some(State::default()));
        }
        arguments.values.resize(function.registers as usize, Known::Nothing);
        self.open_calls.push(index);
        let returned = self.body(function.entry, arguments)?;
        self.open_calls.pop();
        if is_recursive {
            self.lose_all(&returned);
        }
        self.calls.insert(call, returned.clone());
        Some(returned)
    }

    /// Follows every way from `start` to the end of its function.
    fn body(&mut self, start: Pc, state: State) -> Option<Returned> {
        let (program, mut returned) = (self.program, None::<State>);
        let (mut at_targets, mut open) = (AHashMap::<(Pc, u8), Vec<Known>>::new(), vec![(start, state)]);
        while let Some((pc, mut state)) = open.pop() {
            self.work += 1;
            if self.work > MOST_WORK {
                return None;
            }
            let (op, facts) = (&program.code[pc as usize], &program.facts[pc as usize]);
            if facts.is_target {
                if let Some(before) = at_targets.get(&(pc, state.written)) {
                    let (live, now) =
                        (|| facts.live.iter().map(|&register| register as usize), &mut state.values);
                    live().for_each(|register| now[register] = self.merge(before[register], now[register]));
                    if live().all(|register| now[register] == before[register]) {
                        continue;
                    }
                }
                at_targets.insert((pc, state.written), state.values.clone());
            }
            match *op {
                Op::AtomicLoad { .. } if self.is_fused[pc as usize] => {
                    open.push((self.fused_update(pc, &mut state)?, state))
                }
                Op::CompareSwap { address, size, new, .. } => {
                    let mut failed = state.clone();
                    self.load(state.get(address), size, &state);
                    self.write((address, size), new, Uses::UPDATE, &mut state);
                    failed.set(op, &[Known::Nothing, Known::Exactly(0)]);
                    state.set(op, &[Known::Nothing, Known::Exactly(1)]);
                    open.extend([(pc + 1, state), (pc + 1, failed)]);
                }
                Op::Branch { condition, then, otherwise } => match state.get(condition) {
                    Known::Exactly(condition) => {
                        open.push((if condition != 0 { then } else { otherwise }, state))
                    }
                    _ => open.extend([(then, state.clone()), (otherwise, state)]),
                },
                Op::Return(ref values) => {
                    let (now, before) =
                        (state.select(values), returned.unwrap_or_else(|| state.select(values)));
                    let values =
                        before.values.into_iter().zip(now.values).map(|(one, other)| self.merge(one, other));
                    returned =
                        Some(State { values: values.collect(), written: before.written & now.written });
                }
                Op::Call { callee, ref arguments, .. } => {
                    if let Some(result) = self.call(state.get(callee), state.select(arguments))? {
                        state.receive(op, &result);
                        open.push((pc + 1, state));
                    }
                }
                _ => {
                    let result = self.effect(op, &mut state)?;
                    state.set(op, &[result]);
                    open.extend(op.successors(pc).first().map(|&next| (next, state)));
                }
            }
        }
        Some(returned)
    }

    /// Follows a load that only guesses, up to and through its compare-and-swap, which succeeds. Returns what comes next.
    fn fused_update(&mut self, load: Pc, state: &mut State) -> Option<Pc> {
        let (program, mut pc) = (self.program, load + 1);
        state.set(&program.code[load as usize], &[]);
        loop {
            let op = &program.code[pc as usize];
            pc = match *op {
                Op::CompareSwap { address, size, new, .. } => {
                    self.write((address, size), new, Uses::UPDATE, state);
                    state.set(op, &[Known::Nothing, Known::Exactly(1)]);
                    return Some(pc + 1);
                }
                Op::Branch { condition, then, otherwise } => match state.get(condition) {
                    Known::Exactly(0) => otherwise,
                    Known::Exactly(_) => then,
                    _ => return None,
                },
                _ => {
                    let result = self.effect(op, state)?;
                    state.set(op, &[result]);
                    *op.successors(pc).first()?
                }
            };
        }
    }

    /// Notes what an operation does, and gives its result.
    fn effect(&mut self, op: &Op, state: &mut State) -> Option<Known> {
        let get = |operand| state.get(operand);
        let length_of = |length| if let Known::Exactly(length) = get(length) { length } else { MOST_BYTES };
        match *op {
            Op::Move { from, .. } => return Some(get(from)),
            Op::Select { condition, then, otherwise, .. } => {
                return Some(match get(condition) {
                    Known::Exactly(condition) => get(if condition != 0 { then } else { otherwise }),
                    _ => self.merge(get(then), get(otherwise)),
                });
            }
            Op::Offset { base, index, scale, .. } => {
                self.lose(get(index));
                return Some(match (get(base), get(index)) {
                    (Known::Exactly(base), Known::Exactly(index)) => {
                        Known::Exactly(address::offset(base, index.wrapping_mul(scale)))
                    }
                    (Known::Fresh, _) => Known::Fresh,
                    (base, _) => base.object().map_or(Known::Nothing, Known::Within),
                });
            }
            Op::Compute { operator, bits, left, right, .. } => {
                if !matches!(operator, Operator::Compare { .. }) {
                    [left, right].into_iter().for_each(|operand| self.lose(get(operand)));
                }
                if let (Known::Exactly(left), Known::Exactly(right)) = (get(left), get(right)) {
                    let result = operator.apply(bits.into(), Value::of(left), Value::of(right));
                    return Some(result.defined().map_or(Known::Nothing, Known::Exactly));
                }
            }
            Op::Allocate { .. } => return Some(Known::Fresh),
            Op::Free(address) | Op::Retire(address) => {
                self.access(get(address), MOST_BYTES, Uses::PLAIN_WRITE)
            }
            Op::Load { address, size, .. } => self.access(get(address), size.into(), Uses::PLAIN_READ),
            Op::Copy { target, source, length, .. } => {
                self.access(get(source), length_of(length), Uses::PLAIN_READ);
                self.access(get(target), length_of(length), Uses::PLAIN_WRITE);
            }
            Op::Fill { target, length, .. } => self.access(get(target), length_of(length), Uses::PLAIN_WRITE),
            Op::Format { target, room, format, block, .. } => {
                // The strings are reached through pointers that were stored in the block.
                for source in [get(format), get(block), Known::Nothing] {
                    self.access(source, MOST_BYTES, Uses::PLAIN_READ);
                }
                if length_of(room) > 0 {
                    self.access(get(target), length_of(room).min(MOST_BYTES), Uses::PLAIN_WRITE);
                }
            }
            Op::Store { address, size, value } => {
                self.lose(get(value));
                self.access(get(address), size.into(), Uses::PLAIN_WRITE);
            }
            Op::AtomicLoad { address, size, .. } => self.load(get(address), size, state),
            Op::AtomicStore { address, size, value, .. } => {
                self.write((address, size), value, Uses::STORE, state)
            }
            Op::Update { address, size, operand, .. } => {
                self.write((address, size), operand, Uses::UPDATE, state)
            }
            Op::Primitive { primitive, address, operand, .. } => {
                if matches!(primitive, Primitive::Lock | Primitive::TryLock | Primitive::Unlock)
                    && operand != Operand::Constant(0)
                {
                    self.access(get(address), Primitive::TYPE_OFFSET + 4, Uses::PEEK);
                }
                let may_fail = if primitive.may_fail() { Uses::LOAD } else { Uses::NONE };
                self.access(get(address), primitive.size().into(), Uses::UPDATE | may_fail);
            }
            Op::Spawn { id_at, function, argument, .. } => {
                self.access(get(id_at), 8, Uses::PLAIN_WRITE);
                let returned = match self.program.around_threads {
                    Some(around) => self.call(
                        Known::Exactly(Object::function(around).start()),
                        state.select(&[argument, function]),
                    )?,
                    None => self.call(get(function), state.select(&[argument]))?,
                };
                self.lose_all(&returned);
            }
            Op::EndThread(result) => self.lose(get(result)),
            Op::Fence(_) => self.has_fences = true,
            Op::Join(_) | Op::Detach(_) => self.joins = true,
            Op::ResultOf { .. } | Op::OwnId { .. } => self.uses_thread_ids = true,
            _ => {}
        }
        Some(Known::Nothing)
    }
}

impl State {
    fn get(&self, operand: Operand) -> Known {
        match operand {
            Operand::Register(register) => self.values[register as usize],
            Operand::Constant(bits) => Known::Exactly(bits),
            Operand::Undefined(_) => Known::Nothing,
        }
    }

    fn select(&self, operands: &[Operand]) -> State {
        State { values: operands.iter().map(|&operand| self.get(operand)).collect(), written: self.written }
    }

    /// Sets the results of `op`.
    fn set(&mut self, op: &Op, values: &[Known]) {
        for (index, &result) in op.results().into_iter().enumerate() {
            self.values[result as usize] = values.get(index).copied().unwrap_or(Known::Nothing);
        }
    }

    fn receive(&mut self, call: &Op, returned: &State) {
        self.set(call, &returned.values);
        self.written |= returned.written;
    }
}
