//! Configurations as bytes. Each list is led by its length, so no two configurations have the same bytes.

use crate::config::Config;
use crate::memory::{Holders, Memory};
use crate::thread::{Status, Thread};
use overtake_ir::Value;
use overtake_ir::address::Object;
use overtake_search::Key;

/// Appends a number of 64 bits, in as few bytes as it needs.
#[inline]
fn wide(key: &mut Key, mut number: u64) {
    while number >= 0x80 {
        key.bytes(&[number as u8 | 0x80]);
        number >>= 7;
    }
    key.bytes(&[number as u8]);
}

#[inline]
fn value(key: &mut Key, value: Value) {
    wide(key, value.bits);
    wide(key, value.undefined);
}

#[inline]
fn address(key: &mut Key, address: u64) {
    key.bytes(&address.to_le_bytes()[..6]);
}

#[inline]
fn holders(key: &mut Key, holders: &Holders) {
    let views = holders.views();
    let sets = [holders.now, views as u64, holders.acquirable, holders.released, (views >> 64) as u64];
    let count = sets.iter().rposition(|&set| set != 0).map_or(0, |last| last + 1);
    key.bytes(&[count as u8]);
    sets[..count].iter().for_each(|&set| wide(key, set));
}

fn list<T>(key: &mut Key, items: &[T], mut each: impl FnMut(&mut Key, &T)) {
    key.number(items.len() as u32);
    items.iter().for_each(|item| each(key, item));
}

pub fn of_thread(thread: &Thread) -> Box<[u8]> {
    let Thread { status, frames, registers, stack, copies, held } = thread;
    let key = &mut Key::default();
    let object = |key: &mut Key, object: &Object| address(key, object.start());
    match *status {
        Status::Running => key.number(0),
        Status::Halted => key.number(1),
        Status::Looping => key.number(2),
        Status::Ended(result) => {
            key.number(3);
            value(key, result);
        }
    }
    // How many registers a call has follows from its place.
    list(key, frames, |key, frame| key.numbers([frame.pc, frame.first_object].into_iter()));
    registers.iter().for_each(|&register| value(key, register));
    list(key, stack, object);
    list(key, copies, |key, (global, copy)| [global, copy].into_iter().for_each(|each| object(key, each)));
    list(key, held, |key, &mutex| address(key, mutex));
    key.as_bytes().into()
}

/// There is a cut after each few threads, and after each kind of thing in memory.
pub fn pack(config: &Config, key: &mut Key) {
    let Memory { contents, records, messages, seq_cst, roster, reorderings: _, trace: _ } = &config.memory;
    [roster.started, roster.joined].into_iter().for_each(|set| wide(key, set));
    list(key, &roster.waits, |key, wait| {
        [wait.thread.into(), wait.awaited].into_iter().for_each(|each| wide(key, each))
    });
    for some in config.threads.chunks(config.threads.len().div_ceil(4)) {
        some.iter().for_each(|thread| key.bytes(&thread.key));
        key.cut();
    }
    list(key, &contents.allocations, |key, allocation| {
        let (object, rest) = allocation.identity();
        address(key, object.start());
        key.number(rest);
    });
    list(key, &contents.words, |key, word| {
        address(key, word.address);
        value(key, word.value);
    });
    key.cut();
    list(key, records, |key, record| {
        address(key, record.address);
        key.number(record.size << 2 | record.kind as u32);
        holders(key, &record.known);
    });
    key.cut();
    list(key, messages, |key, message| {
        address(key, message.address);
        key.bytes(&[message.size << 1 | u8::from(message.is_taken), message.view.unwrap_or(u8::MAX)]);
        value(key, message.value);
    });
    key.cut();
    messages
        .iter()
        .flat_map(|message| [&message.passed, &message.overwritten])
        .for_each(|each| holders(key, each));
    list(key, &seq_cst.nodes, |key, node| node.thread_sets().into_iter().for_each(|set| wide(key, set)));
    if !seq_cst.nodes.is_empty() {
        messages.iter().flat_map(|message| message.marks.sets()).for_each(|set| wide(key, set));
        list(key, &seq_cst.accesses, |key, access| {
            address(key, access.address);
            key.number(access.node.into());
        });
        seq_cst.holders().for_each(|each| holders(key, each));
        list(key, &seq_cst.last_locations, |key, &location| address(key, location));
    }
}
