//! From a trace to lines, reasons and an execution.

use super::reasons::{Lack, lacks};
use super::{Line, Story};
use crate::config::Move;
use crate::fault::{Fault, FaultKind};
use crate::machine::Machine;
use crate::run::{Action, Atomic, Event};
use crate::thread::MOST_THREADS;
use ahash::AHashMap;
use overtake_engine::execution::{self, Annotations, EventKind, Execution, ExecutionBuilder, OperationId};
use overtake_ir::address::Object;
use overtake_ir::{Operator, Primitive, Value};

/// A picture has only the last so many events.
const MOST_DRAWN: usize = 120;
const MOST_REORDERINGS_TOLD: usize = 5;

struct Teller<'t> {
    machine: &'t Machine<'t>,
    trace: &'t [Event],
    /// The indices of the events that are told, in order.
    told: Vec<usize>,
    /// The number that each object goes by, from its latest allocation so far.
    blocks: AHashMap<Object, usize>,
}

pub fn story(machine: &Machine<'_>, moves: &[Move], trace: &[Event], fault: Fault) -> Story {
    let mut teller = Teller { machine, trace, told: worth_telling(trace, &fault), blocks: AHashMap::new() };
    let (mut lines, mut labels, mut allocations) = (Vec::new(), Vec::new(), 0);
    for index in teller.told.clone() {
        let event = &trace[index];
        if let (Action::Allocate, Some(object)) = (event.action, Object::at(event.address)) {
            allocations += 1;
            teller.blocks.insert(object, allocations);
        }
        let (text, label) = teller.words(event);
        lines.push(Line {
            thread: event.origin.thread.into(),
            place: machine.place(event.origin.site),
            text,
        });
        labels.push(label);
    }
    let last = fault.mentions.iter().take(if fault.kind == FaultKind::Hang { usize::MAX } else { 1 });
    lines.extend(last.map(|mention| {
        let text = match fault.kind {
            FaultKind::Hang => format!("{} <- for ever", mention.action.replacen(" here", "", 1)),
            _ => format!("meets the fault: {}", fault.error.message),
        };
        Line { thread: mention.thread, place: mention.place, text }
    }));
    Story {
        moves: moves.into(),
        reasons: teller.reasons(&fault),
        execution: teller.execution(&lines, labels),
        lines,
        fault,
    }
}

/// The events that another thread could see, or that the fault names. A join is put where its wait ends.
fn worth_telling(trace: &[Event], fault: &Fault) -> Vec<usize> {
    let mut users = AHashMap::<Object, u64>::new();
    for (event, object) in trace.iter().filter_map(|event| Some((event, Object::at(event.address)?))) {
        *users.entry(object).or_default() |= 1 << event.origin.thread;
    }
    let named = fault.mentions.iter().filter_map(|mention| trace.get(mention.event as usize));
    users.extend(named.filter_map(|event| Some((Object::at(event.address)?, u64::MAX))));
    let is_shared =
        |event: &Event| Object::at(event.address).is_none_or(|object| users[&object].count_ones() > 1);
    let (mut told, mut joins) = (Vec::new(), vec![Vec::new(); MOST_THREADS]);
    for (index, event) in trace.iter().enumerate() {
        let own = &mut joins[usize::from(event.origin.thread)];
        match event.action {
            Action::Join(_) => own.push(index),
            action if matches!(action, Action::Atomic(_)) || is_shared(event) => {
                told.extend(own.drain(..).chain([index]))
            }
            _ => {}
        }
    }
    if fault.kind != FaultKind::Hang {
        told.append(&mut joins[fault.mentions[0].thread as usize]);
    }
    told
}

impl Teller<'_> {
    fn name(&self, event: &Event) -> String {
        self.machine
            .name(event.origin.site, event.address)
            .unwrap_or_else(|| format!("*{}", self.pointer(event.address)))
    }

    fn pointer(&self, address: u64) -> String {
        let (program, Some(object)) = (self.machine.program, Object::at(address)) else {
            return format!("{address:#x}");
        };
        let global =
            object.as_global().and_then(|index| program.globals.get(index)).map(|global| &global.name);
        let name = global.or_else(|| Some(&program.functions.get(object.as_function()?)?.name));
        let block = || self.blocks.get(&object).map_or("block".into(), |number| format!("block{number}"));
        match (name.cloned().unwrap_or_else(block), address.wrapping_sub(object.start()) as i64) {
            (name, 0) => format!("&{name}"),
            (name, offset) => format!("&{name}{offset:+}"),
        }
    }

    fn value(&self, value: Value, size: u32) -> String {
        match value.defined() {
            None => "?".into(),
            Some(bits) if Object::at(bits).is_some() => self.pointer(bits),
            Some(_) => (Operator::SignExtend(64).apply(8 * size, value, Value::ZERO).bits as i64).to_string(),
        }
    }

    /// An event as a phrase, and as the label of a picture.
    fn words(&self, event: &Event) -> (String, String) {
        let (name, value) = (self.name(event), |value| self.value(value, event.size));
        let same = |text: String| (text.clone(), text);
        match event.action {
            Action::Read(Some(read)) => {
                (format!("reads {} from {name}", value(read)), format!("R {name}={}", value(read)))
            }
            Action::Write(Some(new)) => {
                (format!("writes {} to {name}", value(new)), format!("W {name}={}", value(new)))
            }
            Action::Read(None) => (format!("copies from {name}"), format!("R {name}")),
            Action::Write(None) => (format!("writes all of {name}"), format!("W {name}")),
            Action::Atomic(Atomic { primitive: Some(primitive), written, .. }) => {
                same(format!("{} {name}", verb(primitive, written.is_some())))
            }
            Action::Atomic(Atomic { order, read, written, missed, .. }) => {
                let (text, label) = match (read.map(value), written.map(value)) {
                    (Some(old), Some(new)) => {
                        (format!("updates {name} from {old} to {new}"), format!("U {name}={old}->{new}"))
                    }
                    (Some(read), None) => (format!("loads {read} from {name}"), format!("R {name}={read}")),
                    (None, new) => {
                        let new = new.unwrap_or_default();
                        (format!("stores {new} to {name}"), format!("W {name}={new}"))
                    }
                };
                let mark = missed
                    .map_or("", |_| if written.is_some() { " <- goes in early" } else { " <- an old value" });
                (format!("{text} ({}){mark}", order.name()), format!("{label} {}", order.name()))
            }
            Action::Fence(order) => (format!("fences ({})", order.name()), format!("fence {}", order.name())),
            Action::Allocate => {
                same(format!("allocates {}, of {} bytes", &self.pointer(event.address)[1..], event.size))
            }
            Action::Free => same(format!("frees {}", &self.pointer(event.address)[1..])),
            Action::Start(thread) => same(format!("starts thread {thread}")),
            Action::Join(thread) => same(format!("joins thread {thread}")),
            Action::Choose(number) => same(format!("chooses {number}")),
        }
    }

    /// The number of the line that tells an event. The fault itself comes last.
    fn step(&self, event: usize) -> usize {
        self.told.iter().position(|&index| index == event).unwrap_or(self.told.len()) + 1
    }

    fn reasons(&self, fault: &Fault) -> Vec<String> {
        let mut reasons = Vec::new();
        let reordered = self.trace.iter().enumerate().filter_map(|(index, event)| match event.action {
            Action::Atomic(Atomic { missed: Some(missed), written, .. }) => {
                Some((index, event, missed as usize, written))
            }
            _ => None,
        });
        for (index, event, missed, written) in reordered.take(MOST_REORDERINGS_TOLD) {
            let (step, newer, name) = (self.step(index), self.step(missed), self.name(event));
            let what = match written {
                Some(_) => format!(
                    "Step {step} goes in before the write of step {newer}, so `{name}` does not keep its value."
                ),
                None => format!(
                    "Step {step} takes an old value of `{name}`, although step {newer} has replaced it."
                ),
            };
            let cure = "No read leads from the one to the other, so only seq_cst could order them.";
            reasons
                .push(format!("{what} {}", self.missing(missed, (index, event.origin.thread.into()), cure)));
        }
        if let (FaultKind::Race, [last, earlier]) = (fault.kind, &fault.mentions[..]) {
            let (earlier, at) = (earlier.event as usize, (self.trace.len(), last.thread as usize));
            let cure = "No atomic access or lock leads from the one to the other.";
            let (first, second) = (self.step(earlier), self.step(at.0));
            reasons.push(format!(
                "Step {first} does not happen before step {second}. {}",
                self.missing(earlier, at, cure)
            ));
        }
        if reasons.is_empty() {
            reasons.push(
                "Each read takes the latest value, so no stronger memory order would prevent this.".into(),
            );
        }
        reasons
    }

    fn missing(&self, from: usize, to: (usize, usize), otherwise: &str) -> String {
        let Some(lacks) = lacks(self.trace, &self.told, from, to).filter(|lacks| !lacks.is_empty()) else {
            return otherwise.into();
        };
        let each = lacks.into_iter().map(|lack| {
            let (order, event) = match lack {
                Lack::Release(event) => ("release", event),
                Lack::Acquire(event) => ("acquire", event),
            };
            format!(
                "{order} at step {} (line {})",
                self.step(event),
                self.machine.place(self.trace[event].origin.site).line
            )
        });
        format!("What is missing is {}.", each.collect::<Vec<_>>().join(", and "))
    }

    /// `labels` has one for each event that is told, and `lines` has the fault too.
    fn execution(&self, lines: &[Line], labels: Vec<String>) -> Execution {
        let (mut builder, mut counts) = (ExecutionBuilder::default(), [0; MOST_THREADS]);
        let mut drawn = AHashMap::<usize, OperationId>::new();
        let skipped = lines.len().saturating_sub(MOST_DRAWN);
        for (position, line) in lines.iter().enumerate().skip(skipped) {
            let operation = OperationId { thread: line.thread, index: counts[line.thread as usize] };
            counts[line.thread as usize] += 1;
            let event = self.told.get(position).map(|&index| (index, &self.trace[index]));
            let (reads, writes, after) = match event.map(|(_, event)| event.action) {
                Some(Action::Atomic(atomic)) => {
                    (atomic.read.is_some(), atomic.written.is_some(), Some(atomic))
                }
                Some(Action::Read(_)) => (true, false, None),
                Some(Action::Write(_)) => (false, true, None),
                _ => (false, false, None),
            };
            let kind = [[EventKind::Effect, EventKind::Write], [EventKind::Read, EventKind::Update]]
                [usize::from(reads)][usize::from(writes)];
            let text = labels.get(position).unwrap_or(&line.text).clone();
            let (annotations, line) = (Annotations::NONE, line.place.line);
            builder.add(execution::Event {
                operation,
                kind,
                text,
                annotations,
                line,
                reads_initial_value: false,
                is_joined: false,
            });
            let Some((index, event)) = event.filter(|_| reads || writes) else { continue };
            drawn.insert(index, operation);
            let (cell, known) = (event.address as usize, |event: u32| drawn.get(&(event as usize)).copied());
            let earlier = builder.writes.get(&cell).map_or(&[][..], Vec::as_slice);
            let missed = after.and_then(|atomic| known(atomic.missed?));
            let place = earlier.iter().position(|&write| Some(write) == missed).unwrap_or(earlier.len());
            let taken =
                after.and_then(|atomic| known(atomic.after?)).or_else(|| earlier[..place].last().copied());
            if reads {
                builder.read(operation, cell, taken);
            }
            if writes {
                builder.writes.entry(cell).or_default().insert(place, operation);
            }
        }
        builder.build()
    }
}

fn verb(primitive: Primitive, has_written: bool) -> &'static str {
    match primitive {
        Primitive::TryTake if !has_written => "fails to take from",
        _ if primitive.may_fail() && !has_written => "fails to lock",
        Primitive::Lock | Primitive::TryLock | Primitive::LockToWrite | Primitive::TryToWrite => "locks",
        Primitive::LockToRead | Primitive::TryToRead => "shares",
        Primitive::Unlock | Primitive::UnlockEither => "unlocks",
        Primitive::DestroyMutex | Primitive::DestroyBarrier | Primitive::DestroyCondition => "destroys",
        Primitive::Enlist => "begins to wait for",
        Primitive::Wake => "is woken by",
        Primitive::WakeOrGiveUp => "stops waiting for",
        Primitive::Signal => "signals",
        Primitive::Broadcast => "broadcasts",
        Primitive::Arrive => "arrives at",
        Primitive::Leave => "leaves",
        Primitive::Post => "posts",
        Primitive::Take | Primitive::TryTake => "takes from",
        Primitive::BeginOnce if has_written => "is the first at",
        Primitive::BeginOnce => "passes",
        Primitive::EndOnce => "completes",
    }
}
