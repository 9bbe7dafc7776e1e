//! `spins`: when one way through a step makes another needless.
//!
//! **A pass that changes nothing.** Say that a thread comes back to a choice point with the same registers and the same
//! memory, having only read, fenced, or updated a location to the value that it had. Take that pass out of a run, and let
//! whoever read such an update read the write before it. What is left is a run too, with the same values, and with no more
//! happens-before. It has the same faults, but for a race with an access of that pass. So a pass counts as a change if it
//! leaves a record that may yet matter, and that was not there before.
//!
//! **A larger view.** Of two ways that lead to the same registers and memory, where one knows all that the other does,
//! the other can do all that the first can, and meets each of its races.
//!
//! Both drop ways that take newer writes, and a hang may need just those: a thread can miss a flag that is set and cleared.
//! So `step.rs` adds the way on which a thread takes only the last writes, if it then spins, or is in a loop that writes.

use super::Uses;
use crate::memory::{Marks, Message, Record};
use crate::run::{Choices, Runner};
use crate::thread::members;
use overtake_ir::{Op, Value};
use smallvec::SmallVec;

/// Whether `later`, which has come from `earlier` with no write that changes a value, might as well have stayed there.
pub fn repeats(later: &Runner<'_>, earlier: &Runner<'_>) -> bool {
    later.digest == earlier.digest
        && later.thread == earlier.thread
        && later.memory.roster == earlier.memory.roster
        && later.adds_nothing_to(earlier)
}

/// Whether `one` can do all that `other` can. Both are of one step.
pub fn is_as_good(one: &Runner<'_>, other: &Runner<'_>) -> bool {
    one.digest == other.digest
        && one.thread == other.thread
        && one.child == other.child
        && are_within(&one.memory.messages, &other.memory.messages)
        && one.memory.seq_cst.is_within(&other.memory.seq_cst, one.id)
        && repeats(other, one)
}

/// Either may have a location that the other has not read, and so has no message for.
fn are_within(own: &[Message], its: &[Message]) -> bool {
    let is_only_read = |message: &Message| message.origin.is_none() && message.passed.is_empty();
    let mut its = its.iter().peekable();
    for own in own {
        while its.next_if(|its| its.address < own.address && is_only_read(its)).is_some() {}
        let is_covered = match its.next_if(|its| its.address <= own.address) {
            Some(its) => is_within(own, its),
            None => is_only_read(own) && own.marks == Marks::default(),
        };
        if !is_covered {
            return false;
        }
    }
    its.all(is_only_read)
}

fn is_within(own: &Message, its: &Message) -> bool {
    (own.address, own.value, own.is_taken, own.view) == (its.address, its.value, its.is_taken, its.view)
        && own.passed.is_within(&its.passed)
        && own.overwritten.is_within(&its.overwritten)
        && own.marks.sets().into_iter().zip(its.marks.sets()).all(|(own, its)| own & !its == 0)
}

impl Runner<'_> {
    /// Of the reads that give the thread the same and tell it nothing, keeps only the oldest. The others would only lead to
    /// larger views, so this spares making them. With `seq_cst`, an older read rules more out, and all are kept.
    pub fn drop_needless_reads(&self, choices: &mut Choices) {
        let (machine, pc) = (self.machine, self.pc());
        let (Op::AtomicLoad { to, order, .. } | Op::CompareSwap { to, failure: order, .. }) = *self.op()
        else {
            return;
        };
        let needs = machine.needs;
        if needs.seq_cst || needs.acquire_fences || machine.order(order).acquires() || machine.is_fused(pc) {
            return;
        }
        let is_used = machine.program.facts[pc as usize + 1].live.contains(&to);
        let mut given = SmallVec::<[Value; 8]>::new();
        choices.retain(|choice| {
            let value = if is_used { choice.result } else { Value::ZERO };
            let is_needed = choice.written.is_some() || !given.contains(&value);
            given.extend(choice.written.is_none().then_some(value));
            is_needed
        });
    }

    /// Whether other threads cannot tell that it has come here from `start`, and has not stayed there.
    pub fn leaves_no_trace(&self, start: &Runner<'_>) -> bool {
        let writes = |runner: &Runner| {
            runner.memory.messages.iter().filter(|message| message.origin.is_some()).count()
        };
        self.machine.reductions.spins
            && self.memory.roster.started == start.memory.roster.started
            && self.memory.roster.joined == start.memory.roster.joined
            && writes(self) == writes(start)
            && self.adds_nothing_to(start)
    }

    /// Whether it has the bytes of `other`, and can lead to no race that `other` cannot.
    fn adds_nothing_to(&self, other: &Runner<'_>) -> bool {
        // Most records are at the same index in both.
        let is_covered = |index: usize, record: &Record| {
            let mut candidates = other.memory.records.get(index).into_iter().chain(&other.memory.records);
            candidates.any(|its| its.covers(record))
        };
        self.memory.contents == other.memory.contents
            && self
                .memory
                .records
                .iter()
                .enumerate()
                .all(|(index, record)| is_covered(index, record) || !self.may_yet_race(record))
    }

    fn may_yet_race(&self, record: &Record) -> bool {
        let roster = &self.config.memory.roster;
        // A thread that waits to join this one will know of all that it does.
        let is_unaware = |&thread: &usize| roster.awaited_by(thread) >> self.id & 1 == 0;
        // An object of this step is in nobody's footprint yet.
        let is_new = |object| self.config.memory.contents.allocation(object).is_none();
        // Nor is there a footprint yet for a thread that this step has started.
        self.memory.roster.started & !roster.started & !record.known.now != 0
            || overtake_ir::address::Object::at(record.address)
                .is_some_and(|object| object.is_allocated() && is_new(object))
            || members(roster.running & !record.known.now).filter(is_unaware).any(|thread| {
                self.config.threads[thread]
                    .footprint
                    .uses(record.address, record.size)
                    .meets(Uses::racing_with(record.kind))
            })
    }
}
