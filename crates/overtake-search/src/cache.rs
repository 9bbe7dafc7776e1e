//! What one worker has needed lately, in front of a map that all workers share.

use crate::slice_set::HASHER;
use std::hash::Hash;

const LINES: usize = 1 << 12;

/// A map that forgets: each key has one line, and pushes out the key that was there.
pub(crate) struct Cache<K, V> {
    /// Empty until the first use, since a system needs only some of the caches.
    lines: Vec<Option<(K, V)>>,
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self { lines: Vec::new() }
    }
}

impl<K: Copy + Eq + Hash, V: Copy> Cache<K, V> {
    #[inline]
    pub fn get(&self, key: &K) -> Option<V> {
        let (held, value) = self.lines.get(line_of(key))?.as_ref()?;
        (held == key).then_some(*value)
    }

    /// Remembers `value`, and returns it.
    #[inline]
    pub fn put(&mut self, key: K, value: V) -> V {
        if self.lines.is_empty() {
            self.lines.resize(LINES, None);
        }
        self.lines[line_of(&key)] = Some((key, value));
        value
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.lines.as_slice())
    }
}

#[inline]
fn line_of(key: &impl Hash) -> usize {
    HASHER.hash_one(key) as usize % LINES
}

/// Two numbers as one, which is quicker to hash than an array.
#[inline]
pub(crate) fn one_word([high, low]: [u32; 2]) -> u64 {
    u64::from(high) << u32::BITS | u64::from(low)
}
