//! Gives each configuration of a large search a short name, by hash-consing.
//!
//! Each part of a key is interned to a number, and neighbouring numbers are interned in pairs until
//! two are left. Those two are the configuration's [`Root`], and stand for it exactly. There are far
//! fewer parts and pairs than configurations, since each is shared by many.

use crate::Key;
use crate::cache::{Cache, one_word};
use crate::root_set::{NUMBERS, Root};
use crate::slice_set::HASHER;
use ahash::RandomState;
use bumpalo::Bump;
use dashmap::DashMap;
use std::hash::{Hash, Hasher};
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

/// Two numbers as the key of a map. Unlike a `u64`, it needs no padding beside a `u32`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pair(pub [u32; 2]);

impl Hash for Pair {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(one_word(self.0));
    }
}

pub(crate) struct Interner<'a> {
    arenas: &'a Arenas,
    arena_bytes: AtomicUsize,
    parts: ShardedMap<&'a [u8], u32>,
    pairs: ShardedMap<Pair, u32>,
    next_number: AtomicU64,
}

/// What one worker keeps of an [`Interner`]. It remembers the numbers that it needed lately, since to read a
/// popular one from the maps would write to its shard's lock.
#[derive(Default)]
pub(crate) struct Recent<'a> {
    /// Whole keys but for their variants, as [`Key::short`] has them.
    short_keys: Cache<u128, u32>,
    short_parts: Cache<u128, u32>,
    long_parts: Cache<&'a [u8], u32>,
    pairs: Cache<u64, u32>,
    unused_numbers: Range<u32>,
    /// The bytes that it has put in its arena, and not yet reported.
    arena_bytes: usize,
}

impl Recent<'_> {
    pub fn bytes(&self) -> usize {
        self.short_keys.bytes() + self.short_parts.bytes() + self.long_parts.bytes() + self.pairs.bytes()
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
        let Some(variant) = key.given_variant() else { return self.halves(key, all, recent) };
        // Variants come close together, so all that they share is worth looking up in one go.
        let Some(short) = key.short(all.clone()) else { return [self.number(key, all, recent), variant] };
        let shared = recent.short_keys.get(&short).unwrap_or_else(|| {
            let number = self.number(key, all, recent);
            recent.short_keys.put(short, number)
        });
        [shared, variant]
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
            1 => self.part(key, parts.start, recent),
            _ => self.pair(key, parts, recent),
        }
    }

    #[inline]
    fn part(&self, key: &Key, index: usize, recent: &mut Recent<'a>) -> u32 {
        match key.short(index..index + 1) {
            Some(short) => recent.short_parts.get(&short).unwrap_or_else(|| {
                let (_, number) = self.intern_part(key.part(index), recent);
                recent.short_parts.put(short, number)
            }),
            None => recent.long_parts.get(&key.part(index)).unwrap_or_else(|| {
                let (stored, number) = self.intern_part(key.part(index), recent);
                recent.long_parts.put(stored, number)
            }),
        }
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
        recent.pairs.get(&one_word(pair)).unwrap_or_else(|| {
            let number = *self.pairs.entry(Pair(pair)).or_insert_with(|| self.fresh_number(recent));
            recent.pairs.put(one_word(pair), number)
        })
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
