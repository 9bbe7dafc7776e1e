//! The visited set of a large search: sharded, with configurations hash-consed.
//!
//! Each part of a key is interned to a number, and neighbouring numbers are interned in pairs until
//! two are left. Those two stand for the configuration exactly, in eight bytes.

use crate::Key;
use crate::slice_set::HASHER;
use ahash::RandomState;
use bumpalo::Bump;
use dashmap::{DashMap, Entry};
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use thread_local::ThreadLocal;

/// The name of a stored configuration.
pub(crate) type Root = [u32; 2];

/// The bytes of interned parts, in an arena for each worker.
pub(crate) type Arenas = ThreadLocal<Bump>;

/// A worker takes this many numbers at a time, so that the counter is not contended.
const NUMBERS_IN_A_BLOCK: u32 = 4096;
const NO_NUMBER: u32 = u32::MAX;
const CACHE_LINES: usize = 1 << 12;

pub(crate) struct Store<'a> {
    arenas: &'a Arenas,
    arena_bytes: AtomicUsize,
    parts: DashMap<&'a [u8], u32, RandomState>,
    pairs: DashMap<[u32; 2], u32, RandomState>,
    roots: DashMap<Root, (), RandomState>,
    numbers: AtomicU64,
}

/// One worker's way into the store. It remembers recent parts and pairs, since reading a popular
/// one from the store would write to its shard's lock.
pub(crate) struct Access<'a> {
    parts: Vec<(&'a [u8], u32)>,
    pairs: Vec<([u32; 2], u32)>,
    block: Range<u32>,
    numbers: Vec<u32>,
    arena_bytes: usize,
}

impl Default for Access<'_> {
    fn default() -> Self {
        Self {
            parts: vec![(&[], NO_NUMBER); CACHE_LINES],
            pairs: vec![([0, 0], NO_NUMBER); CACHE_LINES],
            block: 0..0,
            numbers: Vec::new(),
            arena_bytes: 0,
        }
    }
}

impl<'a> Store<'a> {
    pub fn new(arenas: &'a Arenas) -> Self {
        let shards = (16 * rayon::current_num_threads()).next_power_of_two().max(64);
        Self {
            arenas,
            arena_bytes: AtomicUsize::new(0),
            parts: DashMap::with_hasher_and_shard_amount(HASHER, shards),
            pairs: DashMap::with_hasher_and_shard_amount(HASHER, shards),
            roots: DashMap::with_hasher_and_shard_amount(HASHER, shards),
            numbers: AtomicU64::new(0),
        }
    }

    /// Stores a configuration. Returns its name, and whether it is new.
    pub fn insert(&self, key: &Key, access: &mut Access<'a>) -> (Root, bool) {
        let mut numbers = std::mem::take(&mut access.numbers);
        numbers.clear();
        numbers.extend(key.parts().map(|part| self.part(part, access)));
        let root = self.halves(&numbers, access);
        access.numbers = numbers;
        (root, self.roots.insert(root, ()).is_none())
    }

    /// A number for each half of `parts`. Halves of equal size have the fewest distinct values.
    fn halves(&self, parts: &[u32], access: &mut Access<'a>) -> [u32; 2] {
        let (left, right) = parts.split_at(parts.len() / 2);
        [left, right].map(|half| match *half {
            [] => NO_NUMBER,
            [only] => only,
            _ => self.pair(self.halves(half, access), access),
        })
    }

    fn part(&self, part: &[u8], access: &mut Access<'a>) -> u32 {
        let line = HASHER.hash_one(part) as usize % CACHE_LINES;
        let (cached, number) = access.parts[line];
        if number != NO_NUMBER && cached == part {
            return number;
        }
        let known = self.parts.get(part).map(|entry| (*entry.key(), *entry.value()));
        access.parts[line] = known.unwrap_or_else(|| {
            let copy: &'a [u8] = self.arenas.get_or(Bump::new).alloc_slice_copy(part);
            access.arena_bytes += copy.len();
            (copy, *self.parts.entry(copy).or_insert_with(|| self.fresh(access)))
        });
        access.parts[line].1
    }

    fn pair(&self, pair: [u32; 2], access: &mut Access<'a>) -> u32 {
        let line = HASHER.hash_one(u64::from(pair[0]) << 32 | u64::from(pair[1])) as usize % CACHE_LINES;
        let (cached, number) = access.pairs[line];
        if number != NO_NUMBER && cached == pair {
            return number;
        }
        let number = match self.pairs.entry(pair) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => *entry.insert(self.fresh(access)),
        };
        access.pairs[line] = (pair, number);
        number
    }

    fn fresh(&self, access: &mut Access<'a>) -> u32 {
        if access.block.is_empty() {
            let start = self.numbers.fetch_add(NUMBERS_IN_A_BLOCK.into(), Relaxed) as u32;
            access.block = start..start + NUMBERS_IN_A_BLOCK;
            self.arena_bytes.fetch_add(std::mem::take(&mut access.arena_bytes), Relaxed);
        }
        access.block.start += 1;
        access.block.start - 1
    }

    /// Whether the numbers are near their end, with room left for the steps before the next poll.
    pub fn is_full(&self) -> bool {
        self.numbers.load(Relaxed) > u64::from(u32::MAX / 4 * 3)
    }

    /// The memory held. This visits every shard.
    pub fn bytes(&self) -> usize {
        // A table has eight buckets for each seven entries, and a control byte for each bucket.
        let table = |capacity: usize, entry: usize| capacity / 7 * 8 * (entry + 1);
        self.arena_bytes.load(Relaxed)
            + table(self.parts.capacity(), size_of::<(&[u8], u32)>())
            + table(self.pairs.capacity(), size_of::<([u32; 2], u32)>())
            + table(self.roots.capacity(), size_of::<Root>())
    }
}
