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

type PackedSkeleton = SmallVec<[u8; 16]>;

/// The orders of a bundle that have been reached.
#[derive(Default)]
struct Reached {
    expanded: Orders,
    waiting: Orders,
}

/// The bundles that wait at one distance. Their stores are laid end to end.
#[derive(Default)]
struct Level<'a> {
    /// Each with the length of its store, and its place in [`Frontier::reached`].
    bundles: Vec<(&'a Memory, &'a ThreadSystem, u32, u32)>,
    entries: Vec<Entry<'a>>,
}

#[derive(Default)]
pub struct Frontier<'a> {
    places: AHashMap<PackedSkeleton, u32>,
    reached: Vec<Reached>,
    /// The first is the one whose bundles are being expanded.
    levels: VecDeque<Level<'a>>,
    key: Key,
    /// What the keys that are too long for their slots hold.
    spilled_bytes: usize,
}

impl<'a> Frontier<'a> {
    /// Notes that a bundle is reached with `orders`, this much further from the start than the last one.
    pub fn reach(&mut self, diagram: &mut Diagram, skeleton: &Config<'a>, orders: Orders, distance: usize) {
        let place = self.place_of(skeleton);
        let reached = &mut self.reached[place as usize];
        if reached.waiting == Orders::NONE {
            self.levels.resize_with(self.levels.len().max(distance + 1), Level::default);
            let level = &mut self.levels[distance];
            level.bundles.push((skeleton.memory, skeleton.threads, skeleton.store.len() as u32, place));
            level.entries.extend_from_slice(&skeleton.store);
        }
        reached.waiting = diagram.union(reached.waiting, orders);
    }

    fn place_of(&mut self, skeleton: &Config) -> u32 {
        self.key.clear();
        skeleton.pack_skeleton(&mut self.key);
        if let Some(&place) = self.places.get(self.key.as_bytes()) {
            return place;
        }
        let (packed, place) = (PackedSkeleton::from_slice(self.key.as_bytes()), self.reached.len() as u32);
        self.spilled_bytes += if packed.spilled() { packed.len().next_multiple_of(16) + 16 } else { 0 };
        self.places.insert(packed, place);
        self.reached.push(Reached::default());
        place
    }

    /// The nearest bundle that has orders which were never expanded, and those.
    pub fn next(&mut self, diagram: &mut Diagram) -> Option<(Config<'a>, Orders)> {
        loop {
            let level = self.levels.front_mut()?;
            let Some((memory, threads, length, place)) = level.bundles.pop() else {
                self.levels.pop_front();
                continue;
            };
            let start = level.entries.len() - length as usize;
            let store = SmallVec::from_slice(&level.entries[start..]);
            level.entries.truncate(start);

            let Reached { expanded, waiting } = &mut self.reached[place as usize];
            let new = diagram.difference(std::mem::take(waiting), *expanded);
            if new != Orders::NONE {
                *expanded = diagram.union(*expanded, new);
                return Some((Config { memory, store, threads }, new));
            }
        }
    }

    /// The memory held, with room for the map to double if it is about to.
    pub fn bytes(&self) -> usize {
        let map = self.places.capacity() / 7 * 8 * (size_of::<(PackedSkeleton, u32)>() + 1);
        let is_nearly_full = self.places.len() > self.places.capacity() / 16 * 15;
        let level = |level: &Level| bytes_of(&level.bundles) + bytes_of(&level.entries);
        let lists = bytes_of(&self.reached) + self.levels.iter().map(level).sum::<usize>();
        map * if is_nearly_full { 3 } else { 1 } + lists + self.spilled_bytes
    }
}

fn bytes_of<T>(list: &Vec<T>) -> usize {
    list.capacity() * size_of::<T>()
}
