//! A set of slices for one worker, in two allocations.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use std::hash::Hash;
use std::ops::Range;

/// Seeds are fixed: nothing here is exposed to an adversary, and no result depends on a hash.
pub(crate) const HASHER: ahash::RandomState = ahash::RandomState::with_seeds(
    0x243f_6a88_85a3_08d3,
    0x1319_8a2e_0370_7344,
    0xa409_3822_299f_31d0,
    0x082e_fa98_ec4e_6c89,
);

/// Slices laid end to end, with a table of where each lies.
#[derive(Default)]
pub(crate) struct SliceSet<T> {
    items: Vec<T>,
    table: HashTable<Range<usize>>,
}

impl<T: Copy + Eq + Hash> SliceSet<T> {
    /// An empty set with room for `slices` slices, of `items` items in all.
    pub fn with_capacity(slices: usize, items: usize) -> Self {
        Self { items: Vec::with_capacity(items), table: HashTable::with_capacity(slices) }
    }

    /// Adds `slice`, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, slice: &[T]) -> bool {
        let items = &self.items;
        let entry = self.table.entry(
            HASHER.hash_one(slice),
            |range| items[range.clone()] == *slice,
            |range| HASHER.hash_one(&items[range.clone()]),
        );
        let Entry::Vacant(vacant) = entry else { return false };
        vacant.insert(items.len()..items.len() + slice.len());
        self.items.extend_from_slice(slice);
        true
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.table.iter().map(|range| &self.items[range.clone()])
    }

    /// The slices end to end, in the order in which they were added.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// The memory that the contents need, leaving out capacity kept from earlier use.
    pub fn bytes(&self) -> usize {
        size_of_val(self.items.as_slice()) + self.len() * 2 * size_of::<Range<usize>>()
    }

    /// Empties the set and keeps its memory.
    pub fn clear(&mut self) {
        self.items.clear();
        self.table.clear();
    }
}
