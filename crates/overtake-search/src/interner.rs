//! Gives each configuration of a large search a short name, by hash-consing.
//!
//! Each part of a key is interned to a number, and neighbouring numbers are interned in pairs until
//! two are left. Those two are the configuration's [`Root`], and stand for it exactly. There are far
//! fewer parts and pairs than configurations, since each is shared by many.

use crate::Key;
use crate::root_set::{NUMBERS, Root};
use crate::slice_set::HASHER;
use ahash::RandomState;
use bumpalo::Bump;
use dashmap::DashMap;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use thread_local::ThreadLocal;

/// The bytes of interned parts, in an arena for each worker.
pub(crate) type Arenas = ThreadLocal<Bump>;

/// A worker takes this many numbers at a time, so that the counter is not contended.
const NUMBERS_IN_A_BLOCK: u32 = 1024;
/// The number of no part and no pair.
const NOTHING: u32 = 0;
const CACHE_LINES: usize = 1 << 12;

/// A concurrent map with enough shards that workers seldom meet.
pub(crate) type ShardedMap<K, V> = DashMap<K, V, RandomState>;

fn shards() -> usize {
    (16 * rayon::current_num_threads()).next_power_of_two().max(64)
}

pub(crate) fn sharded_map<K: Eq + Hash, V>() -> ShardedMap<K, V> {
    DashMap::with_hasher_and_shard_amount(HASHER, shards())
}

/// The memory of a map, with room for each worker to be doubling a shard. This visits every shard.
pub(crate) fn bytes_of_map<K: Eq + Hash, V>(map: &ShardedMap<K, V>) -> usize {
    // A table has eight buckets for each seven entries, and a control byte for each bucket.
    let tables = map.capacity() / 7 * 8 * (size_of::<(K, V)>() + 1);
    tables + tables / shards() * 2 * rayon::current_num_threads()
}

pub(crate) struct Interner<'a> {
    arenas: &'a Arenas,
    arena_bytes: AtomicUsize,
    parts: ShardedMap<&'a [u8], u32>,
    pairs: ShardedMap<[u32; 2], u32>,
    next_number: AtomicU64,
}

/// What one worker keeps of an [`Interner`]. It remembers recent parts and pairs, since to read a popular
/// one from the maps would write to its shard's lock.
pub(crate) struct Recent<'a> {
    parts: Box<[(&'a [u8], u32); CACHE_LINES]>,
    pairs: Box<[([u32; 2], u32); CACHE_LINES]>,
    unused_numbers: Range<u32>,
    /// The bytes that it has put in its arena, and not yet reported.
    arena_bytes: usize,
}

impl Recent<'_> {
    /// The memory that one holds.
    pub const BYTES: usize = CACHE_LINES * (size_of::<(&[u8], u32)>() + size_of::<([u32; 2], u32)>());
}

impl Default for Recent<'_> {
    fn default() -> Self {
        Self {
            parts: Box::new([(&[], NOTHING); CACHE_LINES]),
            pairs: Box::new([([NOTHING; 2], NOTHING); CACHE_LINES]),
            unused_numbers: 0..0,
            arena_bytes: 0,
        }
    }
}

impl<'a> Interner<'a> {
    pub fn new(arenas: &'a Arenas) -> Self {
        Self {
            arenas,
            arena_bytes: AtomicUsize::new(0),
            parts: sharded_map(),
            pairs: sharded_map(),
            next_number: AtomicU64::new(NUMBERS_IN_A_BLOCK.into()),
        }
    }

    /// The name of the configuration that has been packed into `key`.
    #[inline]
    pub fn root(&self, key: &Key, recent: &mut Recent<'a>) -> Root {
        let all = 0..key.parts();
        match key.given_variant() {
            Some(variant) => [self.number(key, all, recent), variant],
            None => self.halves(key, all, recent),
        }
    }

    /// A number for each half of some parts. Halves of equal size have the fewest distinct values.
    #[inline]
    fn halves(&self, key: &Key, parts: Range<usize>, recent: &mut Recent<'a>) -> [u32; 2] {
        let middle = parts.start + parts.len() / 2;
        [self.number(key, parts.start..middle, recent), self.number(key, middle..parts.end, recent)]
    }

    #[inline]
    fn number(&self, key: &Key, parts: Range<usize>, recent: &mut Recent<'a>) -> u32 {
        match parts.len() {
            0 => NOTHING,
            1 => self.part(key.part(parts.start), recent),
            _ => self.pair(key, parts, recent),
        }
    }

    #[inline]
    fn part(&self, part: &[u8], recent: &mut Recent<'a>) -> u32 {
        let mut hasher = HASHER.build_hasher();
        hasher.write(part);
        let line = hasher.finish() as usize % CACHE_LINES;
        let (cached, number) = recent.parts[line];
        if number == NOTHING || cached != part {
            recent.parts[line] = self.intern_part(part, recent);
        }
        recent.parts[line].1
    }

    fn intern_part(&self, part: &[u8], recent: &mut Recent<'a>) -> (&'a [u8], u32) {
        let known = self.parts.get(part).map(|entry| (*entry.key(), *entry.value()));
        known.unwrap_or_else(|| {
            let copy: &'a [u8] = self.arenas.get_or(Bump::new).alloc_slice_copy(part);
            recent.arena_bytes += copy.len();
            (copy, *self.parts.entry(copy).or_insert_with(|| self.fresh_number(recent)))
        })
    }

    fn pair(&self, key: &Key, parts: Range<usize>, recent: &mut Recent<'a>) -> u32 {
        let pair = self.halves(key, parts, recent);
        let line = HASHER.hash_one(u64::from(pair[0]) << 32 | u64::from(pair[1])) as usize % CACHE_LINES;
        if recent.pairs[line].0 != pair {
            let number = *self.pairs.entry(pair).or_insert_with(|| self.fresh_number(recent));
            recent.pairs[line] = (pair, number);
        }
        recent.pairs[line].1
    }

    fn fresh_number(&self, recent: &mut Recent<'a>) -> u32 {
        if recent.unused_numbers.is_empty() {
            let start = self.next_number.fetch_add(NUMBERS_IN_A_BLOCK.into(), Relaxed) as u32;
            recent.unused_numbers = start..start + NUMBERS_IN_A_BLOCK;
            self.arena_bytes.fetch_add(std::mem::take(&mut recent.arena_bytes), Relaxed);
        }
        recent.unused_numbers.start += 1;
        recent.unused_numbers.start - 1
    }

    /// Whether the numbers are near their end, with room left for the steps before the next poll.
    pub fn is_full(&self) -> bool {
        self.next_number.load(Relaxed) > u64::from(NUMBERS / 8 * 7)
    }

    /// The memory held. This visits every shard.
    pub fn bytes(&self) -> usize {
        self.arena_bytes.load(Relaxed) + bytes_of_map(&self.parts) + bytes_of_map(&self.pairs)
    }
}
