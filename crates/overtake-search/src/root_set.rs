//! The set that says whether a large search has met a configuration, given its [`Root`].
//!
//! It is built for the common case, in which a step leads to a configuration that is known. That is
//! answered by reading one word, with no lock, so workers do not take cache lines from each other.
//!
//! One word holds up to 16 roots that differ only in their last four bits: 48 bits say which group of
//! 16 it is, and a bit for each member says whether it is there. A group has 56 bits. They are
//! scrambled one-to-one, and the first 8 choose the shard, so they need not be stored. Nothing is lost
//! on the way: unlike a set of fingerprints, this one never takes a new root for a known one.

use crossbeam::utils::CachePadded;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, PoisonError};

/// The name of a stored configuration: two numbers below [`NUMBERS`].
pub(crate) type Root = [u32; 2];

pub(crate) const NUMBER_BITS: u32 = 30;
pub(crate) const NUMBERS: u32 = 1 << NUMBER_BITS;

const MEMBERS: u32 = 16;
const GROUP_BITS: u32 = 2 * NUMBER_BITS - MEMBERS.ilog2();
const TAG_BITS: u32 = u64::BITS - MEMBERS;
const SHARDS: usize = 1 << (GROUP_BITS - TAG_BITS);

const FIRST_SLOTS: usize = 16;
/// No word in use is 0, since it has a member.
const FREE: u64 = 0;

/// Where a root belongs.
#[derive(Clone, Copy)]
struct Address {
    shard: usize,
    /// What tells its group from the others of the shard.
    tag: u64,
    /// Its bit in the word of its group.
    member: u64,
}

impl Address {
    #[inline]
    fn of([left, right]: Root) -> Self {
        let group = scramble(u64::from(left) * u64::from(NUMBERS / MEMBERS) + u64::from(right / MEMBERS));
        Self {
            shard: (group >> TAG_BITS) as usize,
            tag: group % (1 << TAG_BITS),
            member: 1 << (right % MEMBERS),
        }
    }
}

/// Spreads groups evenly. Each step can be undone, so no two groups meet.
#[inline]
fn scramble(group: u64) -> u64 {
    let times = |number: u64, odd: u64| number.wrapping_mul(odd) % (1 << GROUP_BITS);
    let once = times(group, 0x9e37_79b9_7f4a_7c15);
    times(once ^ once >> (GROUP_BITS / 2), 0xbf58_476d_1ce4_e5b9)
}

/// The words of one shard, with open addressing. Some slot is always free.
struct Table {
    slots: Box<[AtomicU64]>,
    /// The bytes of all the tables of the set that are not yet dropped.
    held: Arc<AtomicUsize>,
}

impl Table {
    fn new(slots: usize, held: &Arc<AtomicUsize>) -> Arc<Self> {
        held.fetch_add(slots * size_of::<AtomicU64>(), Relaxed);
        Arc::new(Self { slots: (0..slots).map(|_| AtomicU64::new(FREE)).collect(), held: held.clone() })
    }

    /// The slot of the group with this tag, or else the free one where it would go, and the word there.
    #[inline]
    fn find(&self, tag: u64) -> (&AtomicU64, u64) {
        // Slots are in the order of their tags, so that growth copies from front to back.
        let mut index = ((u128::from(tag) * self.slots.len() as u128) >> TAG_BITS) as usize;
        loop {
            let word = self.slots[index].load(Relaxed);
            if word >> MEMBERS == tag || word == FREE {
                return (&self.slots[index], word);
            }
            index = if index + 1 == self.slots.len() { 0 } else { index + 1 };
        }
    }

    /// Moves the words to a larger table. A small step keeps the tables full, and so the set small.
    ///
    /// Other workers may still be using this table. Each word is taken out in one step, so a member that
    /// they add is either moved with it, or finds the word gone and comes for the lock.
    fn grow(&self) -> Arc<Self> {
        let larger = Self::new(self.slots.len() + self.slots.len() / 3, &self.held);
        for word in self.slots.iter().map(|slot| slot.swap(FREE, Relaxed)).filter(|&word| word != FREE) {
            larger.find(word >> MEMBERS).0.store(word, Relaxed);
        }
        larger
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        self.held.fetch_sub(size_of_val(&*self.slots), Relaxed);
    }
}

#[derive(Default)]
struct Shard {
    table: Option<Arc<Table>>,
    groups: usize,
}

pub(crate) struct RootSet {
    shards: Box<[CachePadded<Mutex<Shard>>]>,
    held: Arc<AtomicUsize>,
}

/// The table of each shard as one worker last saw it. One that has been outgrown is empty.
pub(crate) struct KnownTables([Option<Arc<Table>>; SHARDS]);

impl Default for KnownTables {
    fn default() -> Self {
        Self([const { None }; SHARDS])
    }
}

impl RootSet {
    pub fn new() -> Self {
        Self { shards: (0..SHARDS).map(|_| CachePadded::default()).collect(), held: Arc::default() }
    }

    /// Adds `root`, and tells whether it is new. Of workers that add it at once, just one is told so.
    #[inline]
    pub fn insert(&self, root: Root, known: &mut KnownTables) -> bool {
        let address = Address::of(root);
        if let Some(table) = &known.0[address.shard] {
            let (slot, word) = table.find(address.tag);
            if word & address.member != 0 {
                return false;
            }
            if word != FREE && slot.compare_exchange(word, word | address.member, Relaxed, Relaxed).is_ok() {
                return true;
            }
        }
        self.insert_with_lock(address, &mut known.0[address.shard])
    }

    /// Only the holder of a shard's lock adds a group to it, or makes it grow.
    fn insert_with_lock(&self, address: Address, known: &mut Option<Arc<Table>>) -> bool {
        let mut shard = self.shards[address.shard].lock().unwrap_or_else(PoisonError::into_inner);
        let Shard { table, groups } = &mut *shard;
        let table = table.get_or_insert_with(|| Table::new(FIRST_SLOTS, &self.held));
        if 5 * *groups > 4 * table.slots.len() {
            *table = table.grow();
        }
        if !known.as_ref().is_some_and(|known| Arc::ptr_eq(known, table)) {
            *known = Some(table.clone());
        }
        let before = table.find(address.tag).0.fetch_or(address.tag << MEMBERS | address.member, Relaxed);
        *groups += usize::from(before == FREE);
        before & address.member == 0
    }

    /// The memory held, with room for each worker to be copying a shard.
    pub fn bytes(&self) -> usize {
        let tables = self.held.load(Relaxed);
        size_of_val(&*self.shards)
            + tables
            + tables / SHARDS * 2 * rayon::current_num_threads().min(SHARDS / 2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Roots near both ends of the range, in full groups and alone.
    fn roots() -> impl Iterator<Item = Root> {
        let ends = || (0..150).chain(NUMBERS - 150..NUMBERS);
        ends().flat_map(move |left| {
            ends().chain((8..NUMBER_BITS).map(|bit| 1 << bit)).map(move |right| [left, right])
        })
    }

    #[test]
    fn each_root_is_new_to_exactly_one_of_the_workers_that_race_for_it() {
        let set = RootSet::new();
        let insert_all = || {
            let mut known = KnownTables::default();
            roots().filter(|&root| set.insert(root, &mut known)).count()
        };
        let new: usize = std::thread::scope(|scope| {
            [(); 4].map(|()| scope.spawn(insert_all)).into_iter().map(|worker| worker.join().unwrap()).sum()
        });
        assert_eq!(new, roots().count());
        assert_eq!(insert_all(), 0);
    }

    #[test]
    fn a_root_with_no_neighbour_takes_under_14_bytes() {
        let (set, mut known) = (RootSet::new(), KnownTables::default());
        for count in 1..=300_000 {
            assert!(set.insert([count, 0], &mut known));
            assert!(count < 50_000 || set.held.load(Relaxed) < 14 * count as usize);
        }
    }
}
