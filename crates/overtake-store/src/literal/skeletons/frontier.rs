//! The bundles that have been reached, and the orders of each that are yet to be expanded.
//!
//! Runs reach one bundle with different orders. Each order is expanded exactly once, whenever it comes, so
//! the count is right in any case. But it is quickest if all of them have come by the time that the bundle
//! has its turn. So bundles take turns by their distance from the start, which in straight-line code is the
//! same along every run.

use super::orders::{Diagram, Orders};
use crate::literal::parts::{Memory, ThreadSystem};
use crate::literal::{Config, Entry};
use ahash::AHashMap;
use overtake_search::Key;
use smallvec::SmallVec;
use std::collections::VecDeque;

type PackedSkeleton = SmallVec<[u8; 24]>;

/// The orders of a bundle that have been reached.
#[derive(Default)]
struct Reached {
    expanded: Orders,
    waiting: Orders,
}

/// The bundles that wait at one distance. Their stores are laid end to end.
#[derive(Default)]
struct Level<'a> {
    /// Each with the length of its store.
    bundles: Vec<(&'a Memory, &'a ThreadSystem, usize)>,
    entries: Vec<Entry<'a>>,
}

/// The bundles that have been reached.
#[derive(Default)]
struct Known {
    /// A map for each thread system, by its number. Bundles that have their turns together mostly share one, so
    /// the maps in use stay in the processor's cache. And no one map is large enough for its growth to matter.
    maps: Vec<AHashMap<PackedSkeleton, Reached>>,
    key: Key,
    /// What the maps and their keys hold.
    bytes: usize,
}

impl Known {
    fn orders_of(&mut self, skeleton: &Config) -> &mut Reached {
        let number = skeleton.threads.number as usize;
        self.maps.resize_with(self.maps.len().max(number + 1), AHashMap::new);
        self.key.clear();
        skeleton.pack_skeleton(&mut self.key);
        let (map, packed) = (&mut self.maps[number], PackedSkeleton::from_slice(self.key.as_bytes()));

        let capacity = map.capacity();
        map.reserve(1);
        // A map has eight buckets for each seven entries, and a control byte for each bucket.
        self.bytes += (map.capacity() - capacity) * (size_of::<(PackedSkeleton, Reached)>() + 1) * 8 / 7;
        map.entry(packed).or_insert_with_key(|packed| {
            self.bytes += if packed.spilled() { 2 * packed.len() } else { 0 };
            Reached::default()
        })
    }
}

#[derive(Default)]
pub struct Frontier<'a> {
    known: Known,
    /// The first is the one whose bundles are being expanded.
    levels: VecDeque<Level<'a>>,
}

impl<'a> Frontier<'a> {
    /// Notes that a bundle is reached with `orders`, this much further from the start than the last one.
    pub fn reach(&mut self, diagram: &mut Diagram, skeleton: &Config<'a>, orders: Orders, distance: usize) {
        let reached = self.known.orders_of(skeleton);
        if reached.waiting == Orders::NONE {
            self.levels.resize_with(self.levels.len().max(distance + 1), Level::default);
            let level = &mut self.levels[distance];
            level.bundles.push((skeleton.memory, skeleton.threads, skeleton.store.len()));
            level.entries.extend_from_slice(&skeleton.store);
        }
        reached.waiting = diagram.union(reached.waiting, orders);
    }

    /// The nearest bundle that has orders which were never expanded, and those.
    pub fn next(&mut self, diagram: &mut Diagram) -> Option<(Config<'a>, Orders)> {
        loop {
            let level = self.levels.front_mut()?;
            let Some((memory, threads, length)) = level.bundles.pop() else {
                self.levels.pop_front();
                continue;
            };
            let start = level.entries.len() - length;
            let skeleton = Config { memory, store: SmallVec::from_slice(&level.entries[start..]), threads };
            level.entries.truncate(start);

            let Reached { expanded, waiting } = self.known.orders_of(&skeleton);
            let new = diagram.difference(std::mem::take(waiting), *expanded);
            if new != Orders::NONE {
                *expanded = diagram.union(*expanded, new);
                return Some((skeleton, new));
            }
        }
    }

    /// The memory held.
    pub fn bytes(&self) -> usize {
        let level = |level: &Level| bytes_of(&level.bundles) + bytes_of(&level.entries);
        self.known.bytes + bytes_of(&self.known.maps) + self.levels.iter().map(level).sum::<usize>()
    }
}

fn bytes_of<T>(list: &Vec<T>) -> usize {
    list.capacity() * size_of::<T>()
}
