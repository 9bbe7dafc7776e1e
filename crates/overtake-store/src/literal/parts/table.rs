//! Tables that only grow, and that all workers read with no lock.

use ahash::{AHashMap, RandomState};
use overtake_search::Key;
use std::hash::Hash;
use std::ops::Index;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock, PoisonError};

const HASHER: RandomState = RandomState::with_seeds(0x6a09_e667, 0xbb67_ae85, 0x3c6e_f372, 0xa54f_f53a);

/// About what the allocator and a hash map add to each thing that they hold.
const OVERHEAD: usize = 64;

/// The memory that some tables hold, roughly.
#[derive(Default)]
pub(crate) struct Meter(AtomicUsize);

impl Meter {
    fn add(&self, bytes: usize) {
        self.0.fetch_add(bytes, Relaxed);
    }

    pub fn bytes(&self) -> usize {
        self.0.load(Relaxed)
    }
}

/// Values, each stored once and numbered.
pub(super) struct Table<T> {
    values: boxcar::Vec<T>,
    numbers: Mutex<AHashMap<Box<[u8]>, usize>>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { values: boxcar::Vec::new(), numbers: Mutex::default() }
    }
}

impl<T> Table<T> {
    /// The value that packs to `key`. If it is new, `make` is given its number.
    pub fn intern(&self, key: &Key, meter: &Meter, make: impl FnOnce(u32) -> T) -> &T {
        let key = key.as_bytes();
        let mut numbers = self.numbers.lock().unwrap_or_else(PoisonError::into_inner);
        let number = numbers.get(key).copied().unwrap_or_else(|| {
            let number = self.values.push(make(numbers.len() as u32));
            numbers.insert(key.into(), number);
            // The key is held once as it is, and once more unpacked, where a byte may become a word.
            meter.add(size_of::<T>() + OVERHEAD + key.len() * (1 + size_of::<u32>()));
            number
        });
        &self.values[number]
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = T;

    #[inline]
    fn index(&self, number: u32) -> &T {
        &self.values[number as usize]
    }
}

/// The answers to questions about one value, each worked out when it is first asked.
///
/// It is a binary tree, in which the bits of a question's hash choose the way. Most have a node or two.
pub(crate) struct Memo<Q, A>(OnceLock<Box<Answered<Q, A>>>);

struct Answered<Q, A> {
    question: Q,
    answer: A,
    others: [Memo<Q, A>; 2],
}

impl<Q, A> Default for Memo<Q, A> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<Q: Copy + Eq + Hash, A> Memo<Q, A> {
    /// The answer to `question`. `work_out` must not ask this memo anything.
    #[inline]
    pub fn get(&self, question: Q, meter: &Meter, work_out: impl Fn() -> A) -> &A {
        let (mut memo, mut way) = (self, HASHER.hash_one(question));
        loop {
            let node = memo.0.get_or_init(|| {
                meter.add(size_of::<Answered<Q, A>>() + OVERHEAD / 4);
                Box::new(Answered { question, answer: work_out(), others: Default::default() })
            });
            if node.question == question {
                return &node.answer;
            }
            (memo, way) = (&node.others[way as usize % 2], way.rotate_right(1));
        }
    }
}
