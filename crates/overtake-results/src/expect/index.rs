//! Finds items by a key, in a few bytes for each, since a baseline may have a million.

use ahash::RandomState;
use std::hash::Hash;

/// The position of each item, sorted by the hash of its key.
pub struct Index {
    hasher: RandomState,
    sorted: Vec<(u64, usize)>,
}

impl Index {
    /// An index of items that have these `keys`, in order.
    pub fn new(keys: impl Iterator<Item = impl Hash>) -> Self {
        let hasher = RandomState::new();
        let mut sorted: Vec<(u64, usize)> = keys.map(|key| hasher.hash_one(key)).zip(0..).collect();
        sorted.sort_unstable();
        Self { hasher, sorted }
    }

    /// The positions of the items that have `key`, in order. `key_at` gives the key of an item.
    pub fn find<K: Hash + Eq + Clone>(
        &self,
        key: K,
        key_at: impl Fn(usize) -> K + Clone,
    ) -> impl Iterator<Item = usize> + Clone {
        let hash = self.hasher.hash_one(&key);
        let from_first = &self.sorted[self.sorted.partition_point(|entry| entry.0 < hash)..];
        let positions = from_first.iter().take_while(move |entry| entry.0 == hash).map(|entry| entry.1);
        positions.filter(move |&position| key_at(position) == key)
    }
}
