//! Tables that only grow, and that all workers read with no lock.

use ahash::AHashMap;
use overtake_search::Key;
use std::ops::Index;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock, PoisonError};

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

/// The answers to questions about one value, each worked out when it is first asked. A question is a number.
///
/// It is a tree, in which the bits of a question's hash choose the way. Most have a node or two.
pub(crate) struct Memo<A>(OnceLock<Box<Answered<A>>>);

const BRANCHES: usize = 4;

struct Answered<A> {
    question: u64,
    answer: A,
    others: [Memo<A>; BRANCHES],
}

impl<A> Default for Memo<A> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<A> Memo<A> {
    /// The answer to `question`. `work_out` must not ask this memo anything.
    #[inline]
    pub fn get(&self, question: u64, meter: &Meter, work_out: impl Fn() -> A) -> &A {
        // The high bits of this product depend on all the bits of the question.
        let (mut memo, mut way) = (self, question.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        loop {
            let node = memo.0.get_or_init(|| {
                meter.add(size_of::<Answered<A>>() + OVERHEAD / 4);
                Box::new(Answered { question, answer: work_out(), others: Default::default() })
            });
            if node.question == question {
                return &node.answer;
            }
            way = way.rotate_left(BRANCHES.ilog2());
            memo = &node.others[way as usize % BRANCHES];
        }
    }
}

/// Two numbers as one question.
#[inline]
pub(super) fn question(first: u32, second: u32) -> u64 {
    u64::from(first) << u32::BITS | u64::from(second)
}
