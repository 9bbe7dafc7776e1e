//! Part of `forget`: drops the objects that nothing points to.
//!
//! A word points to an object if it spells its address, with any tag in the high bits. An object whose address a thread has
//! turned into anything else is pinned, and stays. So no thread can name an object that is dropped.

use crate::config::Config;
use overtake_ir::address::{MOST_BYTES, Object};
use smallvec::{SmallVec, smallvec};

pub fn drop_unreachable_objects(config: &mut Config) {
    let (memory, contents) = (&config.memory, &config.memory.contents);
    if contents.allocations.is_empty() {
        return;
    }
    let mut is_reached: SmallVec<[bool; 64]> = smallvec![false; contents.allocations.len()];
    let mut open = SmallVec::<[Object; 32]>::new();
    let mut reach = |object: Object, open: &mut SmallVec<_>| {
        let index = object.is_allocated().then(|| contents.index_of(object)).flatten();
        if index.is_some_and(|index| !std::mem::replace(&mut is_reached[index], true)) {
            open.push(object);
        }
    };
    let stored_in = |start: u64, end: u64| {
        let words = contents.words[contents.words.partition_point(|word| word.address < start)..].iter();
        let messages =
            memory.messages[memory.messages.partition_point(|message| message.address < start)..].iter();
        let words = words.take_while(move |word| word.address < end).map(|word| word.value.bits);
        let messages =
            messages.take_while(move |message| message.address < end).map(|message| message.value.bits);
        words.chain(messages).filter_map(Object::spelt_by)
    };
    let pinned = contents
        .allocations
        .iter()
        .filter(|allocation| allocation.is_pinned)
        .map(|allocation| allocation.object);
    let in_threads = config.threads.iter().flat_map(|resting| resting.thread.objects());
    pinned
        .chain(in_threads)
        .chain(stored_in(Object::global(0).start(), u64::MAX))
        .for_each(|root| reach(root, &mut open));
    while let Some(object) = open.pop() {
        stored_in(object.start(), object.start() + MOST_BYTES).for_each(|next| reach(next, &mut open));
    }
    for index in (0..is_reached.len()).rev().filter(|&index| !is_reached[index]) {
        let dropped = config.memory.contents.allocations.remove(index);
        config.memory.empty(dropped.object);
    }
}
