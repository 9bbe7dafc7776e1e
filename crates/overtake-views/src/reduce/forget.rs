//! `forget`: leaves out of a configuration what no later step can depend on, and numbers what is left afresh.
//!
//! Views only grow, and a new thread starts with that of its creator, whose footprint has all that it may do. So:
//!
//! - A write is dropped once each thread that may load its location has passed it, and, unless an update has taken it,
//!   each that may write there. It is also dropped if only a thread that races with a plain write could take it.
//! - An old write to one of the library's locks can be read only by a `trylock` or its like that fails. With no fence to make
//!   anything of that read, a later write of the same value does as well.
//! - A record is dropped once each thread that may conflict with it knows of it, or if another record covers it.
//! - A word that nobody may read is dropped, and so is an object that nothing points to.
//! - A view is dropped once nobody can use it: that of a thread that has ended and is joined, what a fence would add to a
//!   thread that has none ahead, and that of a write that nobody may read.

use super::Uses;
use super::collect::drop_unreachable_objects;
use crate::config::Config;
use crate::machine::Machine;
use crate::memory::{Holders, Kind, MOST_VIEWS, Marks, Memory, Message, Needs, Record};
use crate::thread::{Resting, members};
use std::sync::Arc;

/// The threads that run.
#[derive(Clone, Copy)]
struct Threads<'c> {
    all: &'c [Arc<Resting>],
    running: u64,
}

impl Threads<'_> {
    /// Whether one of those in the set `among` may use these bytes so.
    #[inline]
    fn may(self, among: u64, uses: Uses, address: u64, size: u32) -> bool {
        members(self.running & among).any(|thread| self.all[thread].footprint.uses(address, size).meets(uses))
    }

    fn those(self, test: impl Fn(&Resting) -> bool) -> u64 {
        members(self.running).fold(0, |set, thread| set | u64::from(test(&self.all[thread])) << thread)
    }
}

/// Brings a configuration to the form in which it is stored.
pub fn settle(machine: &Machine<'_>, config: &mut Config) {
    config.memory.settle_joins();
    if machine.reductions.forget {
        let (threads, memory) =
            (Threads { all: &config.threads, running: config.memory.roster.running }, &mut config.memory);
        drop_messages(memory, threads, machine);
        memory.records.retain(|record| {
            threads.may(!record.known.now, Uses::racing_with(record.kind), record.address, record.size)
        });
        let takes = Uses::LOAD | Uses::RELOAD | Uses::UPDATE;
        let (reads, atomics) = (takes | Uses::PLAIN_READ | Uses::PEEK, takes | Uses::STORE);
        memory.contents.words.retain(|word| threads.may(u64::MAX, reads, word.address, 8));
        memory.seq_cst.accesses.retain(|access| threads.may(u64::MAX, atomics, access.address, 1));
        drop_unreachable_objects(config);
    }
    let (threads, memory) =
        (Threads { all: &config.threads, running: config.memory.roster.running }, &mut config.memory);
    if machine.needs.seq_cst {
        memory.forget_nodes();
    }
    renumber_views(memory, threads, machine.needs);
    memory.seq_cst.accesses.retain(|access| !access.known.is_empty());
    drop_covered_records(&mut memory.records);
    drop_bare_locations(&mut memory.messages);
}

/// Whether the first of `messages`, which are of one of the library's locks and not its last, is of no use to anyone.
fn is_spent(messages: &[Message], machine: &Machine<'_>) -> bool {
    let has_fences = machine.needs.acquire_fences || machine.needs.seq_cst_fences;
    let comes_again = || messages[1..].iter().any(|later| later.value == messages[0].value);
    messages[0].is_taken && (!machine.tries_locks || !has_fences && comes_again())
}

fn drop_messages(memory: &mut Memory, threads: Threads<'_>, machine: &Machine<'_>) {
    let needs = machine.needs;
    let (mut start, mut kept) = (0, 0);
    while let Some(&Message { address, size, .. }) = memory.messages.get(start) {
        let end =
            start + memory.messages[start..].iter().take_while(|message| message.address == address).count();
        let [mut loaders, mut reloaders, mut storers, mut updaters, mut plain_readers] = [0u64; 5];
        for thread in members(threads.running) {
            let uses = threads.all[thread].footprint.uses(address, size.into());
            loaders |= u64::from(uses.meets(Uses::LOAD)) << thread;
            reloaders |= u64::from(uses.meets(Uses::RELOAD)) << thread;
            storers |= u64::from(uses.meets(Uses::STORE)) << thread;
            updaters |= u64::from(uses.meets(Uses::UPDATE)) << thread;
            plain_readers |= u64::from(uses.meets(Uses::PLAIN_READ)) << thread;
        }
        // Where a store goes matters only to a read, or to the order of `seq_cst`.
        let is_read = loaders | reloaders | updaters | plain_readers != 0;
        let writers = updaters | if is_read || needs.seq_cst { storers } else { 0 };
        let is_whole_write = |record: &&Record| {
            record.kind == Kind::PlainWrite && (record.address..record.end()).contains(&address)
        };
        let plain_write = memory.records.iter().rfind(is_whole_write).map(|record| record.known);
        let is_lock = memory.messages[end - 1].origin.is_some_and(|origin| origin.is_primitive);
        for index in start..end {
            let is_spent = is_lock && is_spent(&memory.messages[index..end], machine);
            let message = &mut memory.messages[index];
            let users = loaders | if message.is_taken { 0 } else { writers };
            let is_needed = match index + 1 == end {
                true => loaders | reloaders | writers != 0,
                false => {
                    needs.history
                        && !is_spent
                        && users & !message.passed.now != 0
                        && !plain_write.is_some_and(|known| known.is_within(&message.passed))
                }
            };
            if (loaders | if message.is_taken { 0 } else { updaters }) & !message.passed.now == 0 {
                message.view = None;
            }
            // Whoever can write just after this one can then load any that is later.
            loaders |= if message.is_taken { 0 } else { reloaders & !message.passed.now };
            if is_needed {
                memory.messages.copy_within(index..=index, kept);
                kept += 1;
            }
        }
        start = end;
    }
    memory.messages.truncate(kept);
}

/// Drops the views that nobody can use or that hold nothing, and numbers the others in the order of their writes.
fn renumber_views(memory: &mut Memory, threads: Threads<'_>, needs: Needs) {
    let holding = memory.holders().fold(0, |views, holders| views | holders.views());
    let (mut numbers, mut kept, mut count, mut has_moved) = ([0u8; MOST_VIEWS as usize], 0u128, 0, false);
    for message in &mut memory.messages {
        message.view = message.view.filter(|view| holding >> view & 1 != 0).map(|view| {
            if kept >> view & 1 == 0 {
                has_moved |= view != count;
                (numbers[usize::from(view)], kept, count) = (count, kept | 1 << view, count + 1);
            }
            numbers[usize::from(view)]
        });
    }
    let roster = &memory.roster;
    let joinable =
        if threads.those(|thread| thread.footprint.joins) != 0 { roster.ended & !roster.joined } else { 0 };
    let fencers = if needs.acquire_fences { threads.those(|thread| thread.footprint.has_fences) } else { 0 };
    let usable = Holders::of_threads(threads.running | joinable, fencers, threads.running).with_views(kept);
    memory.change_holders(|holders| {
        *holders = *holders & usable;
        holders.acquirable &= !holders.now;
        if has_moved && holders.views() != 0 {
            let old = holders.views();
            let each = members(old as u64).chain(members((old >> 64) as u64).map(|view| view + 64));
            *holders = holders.with_views(each.fold(0, |new, view| new | 1 << numbers[view]));
        }
    });
}

fn drop_covered_records(records: &mut Vec<Record>) {
    records.sort_unstable_by(|one, other| {
        (one.address, one.size, one.kind, &one.known).cmp(&(
            other.address,
            other.size,
            other.kind,
            &other.known,
        ))
    });
    for index in (1..records.len()).rev() {
        let mut at_same_address =
            records[..index].iter().rev().take_while(|other| other.address == records[index].address);
        if at_same_address.any(|other| other.covers(&records[index])) {
            records.remove(index);
        }
    }
}

/// Drops each message that is the only one of its location, and says no more than the word in memory does.
fn drop_bare_locations(messages: &mut Vec<Message>) {
    for index in (0..messages.len()).rev() {
        let message = &messages[index];
        let has_neighbour =
            |other: usize| messages.get(other).is_some_and(|other| other.address == message.address);
        let is_alone = || !has_neighbour(index + 1) && !has_neighbour(index.wrapping_sub(1));
        if message.view.is_none() && message.marks == Marks::default() && is_alone() {
            messages.remove(index);
        }
    }
}
