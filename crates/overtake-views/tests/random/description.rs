//! Random programs, before they are spelt in any language.

use overtake_ir::Order::{self, AcqRel, Acquire, Relaxed, Release, SeqCst};

pub const LOCATIONS: u64 = 3;
/// Each value that is read takes so many bits of a result.
pub const VALUE_BITS: u64 = 3;

/// SplitMix64.
pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x2545_f491_4f6c_dd1d))
    }

    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) % bound
    }

    /// One of `others`, or `seq_cst` with a chance of so many in eight.
    fn order(&mut self, strength: u64, others: &[Order]) -> Order {
        if self.below(8) < strength { SeqCst } else { others[self.below(others.len() as u64) as usize] }
    }
}

/// The first number of each is an atomic location. Each value that is read becomes part of the thread's result.
#[derive(Clone, Debug)]
pub enum Statement {
    Load(u64, Order),
    Store(u64, u64, Order),
    Exchange(u64, u64, Order),
    CompareSwap {
        location: u64,
        expected: u64,
        new: u64,
        order: Order,
        failure: Order,
        is_weak: bool,
    },
    Fence(Order),
    /// Of the one plain variable.
    PlainRead,
    PlainWrite,
    /// Runs the statements if the value that was last read is this one.
    If(u64, Vec<Statement>),
    /// Loads until it gets anything but this value, and runs the statements after each failure.
    Spin(u64, u64, Order, Vec<Statement>),
    /// Adds one, by a load and a loop of compare-and-swap.
    Increment(u64, Order, Order),
    /// Runs the statements under a lock that is taken by exchange.
    SpinLocked(Order, Order, Vec<Statement>),
    /// Runs the statements under one of two mutexes.
    Locked(u64, Vec<Statement>),
    /// Stores a pointer to a new block, or to the plain variable.
    Publish {
        is_global: bool,
        order: Order,
    },
    /// Loads that pointer, and reads what it points to.
    Follow(Order),
    /// Exchanges that pointer for null, and frees its block.
    Reclaim(Order),
    Assume(u64),
}

#[derive(Clone, Debug)]
pub struct Description {
    /// The code of some threads, and how many run it.
    pub threads: Vec<(Vec<Statement>, u64)>,
    /// Whether each thread has bits of its own in the result. Otherwise they are summed.
    pub keeps_results_apart: bool,
}

const READS: [Order; 2] = [Relaxed, Acquire];
const WRITES: [Order; 2] = [Relaxed, Release];
const UPDATES: [Order; 4] = [Relaxed, Acquire, Release, AcqRel];
const FENCES: [Order; 3] = [Acquire, Release, AcqRel];

impl Description {
    /// One with no loop. Most are near a cycle: each thread begins at the location at which the one before it ends.
    pub fn straight(dice: &mut Dice) -> Self {
        let (count, strength, locations) = (2 + dice.below(3), 2 + dice.below(6), 2 + dice.below(2));
        let (has_fences, has_plain) = (dice.below(2) == 0, dice.below(4) == 0);
        let (mut written, mut location, mut threads) = ([0; LOCATIONS as usize], 0, Vec::new());
        for _ in 0..count {
            let (mut code, accesses) = (
                Vec::new(),
                if count == 2 { 2 + dice.below(3) } else { 1 + dice.below(3).min(1) + dice.below(6 / count) },
            );
            code.extend((has_plain && dice.below(3) == 0).then_some(Statement::PlainWrite));
            for access in 0..accesses {
                if access > 0 {
                    location = (location + u64::from(dice.below(5) > 0)) % locations;
                    code.extend(
                        (has_fences && dice.below(3) > 0).then(|| Statement::Fence(dice.order(6, &FENCES))),
                    );
                }
                let (last, strength) =
                    (&mut written[location as usize], if has_fences { strength / 2 } else { strength });
                let kind = if *last >= 3 { 0 } else { dice.below(10) };
                *last += u64::from(kind >= 4);
                code.push(match kind {
                    0..4 => Statement::Load(location, dice.order(strength, &READS)),
                    4..8 => Statement::Store(location, *last, dice.order(strength, &WRITES)),
                    8 => Statement::Exchange(location, *last, dice.order(strength, &UPDATES)),
                    _ => {
                        let (order, failure) = (dice.order(strength, &UPDATES), dice.order(strength, &READS));
                        Statement::CompareSwap {
                            location,
                            expected: dice.below(*last),
                            new: *last,
                            order,
                            failure,
                            is_weak: false,
                        }
                    }
                });
            }
            code.extend(
                (has_plain && dice.below(2) == 0).then(|| Statement::If(1, vec![Statement::PlainRead])),
            );
            threads.push((code, 1));
        }
        Self { threads, keeps_results_apart: true }
    }

    /// One with loops, locks, pointers, and threads that are alike.
    pub fn looping(dice: &mut Dice) -> Self {
        let (strength, count) = ([0, 0, 2, 5, 8][dice.below(5) as usize], 2 + dice.below(2));
        let mut maker = Maker {
            kinds: (0..6).map(|_| dice.below(20).min(18)).chain([0, 1, 2]).collect(),
            dice,
            strength,
        };
        let mut threads: Vec<_> = (0..count).map(|_| (maker.block(5 - count, 2), 1)).collect();
        threads[0].1 += u64::from(count == 2) * maker.dice.below(2);
        Self { threads, keeps_results_apart: false }
    }

    /// The same program with no loop, with an exchange for each compare-and-swap. In a litmus test, that keeps the value
    /// that it expects in memory, which adds accesses.
    pub fn with_exchanges(mut self) -> Self {
        for statement in self.threads.iter_mut().flat_map(|(code, _)| code) {
            if let Statement::CompareSwap { location, new, order, .. } = *statement {
                *statement = Statement::Exchange(location, new, order);
            }
        }
        self
    }

    /// The same program with no loop, with each access made `seq_cst`.
    pub fn all_seq_cst(&self) -> Self {
        let mut strong = self.clone();
        for statement in strong.threads.iter_mut().flat_map(|(code, _)| code) {
            match statement {
                Statement::Load(_, order)
                | Statement::Store(_, _, order)
                | Statement::Exchange(_, _, order) => *order = SeqCst,
                Statement::CompareSwap { order, failure, .. } => (*order, *failure) = (SeqCst, SeqCst),
                _ => {}
            }
        }
        strong
    }
}

struct Maker<'d> {
    dice: &'d mut Dice,
    strength: u64,
    /// The kinds of statement of this program. If each had all, nearly each would have some fault.
    kinds: Vec<u64>,
}

impl Maker<'_> {
    fn block(&mut self, longest: u64, depth: u32) -> Vec<Statement> {
        (0..=self.dice.below(longest)).flat_map(|_| self.statements(depth)).collect()
    }

    fn statements(&mut self, depth: u32) -> Vec<Statement> {
        let (location, value) = (self.dice.below(2), self.dice.below(3));
        let [read, write, update] =
            [&READS[..], &WRITES, &UPDATES].map(|orders| self.dice.order(self.strength, orders));
        let kind = self.kinds[self.dice.below(self.kinds.len() as u64) as usize];
        let mut inner = || if depth == 0 { Vec::new() } else { self.block(1, depth - 1) };
        vec![match kind {
            0 => Statement::Load(location, read),
            1 | 2 => Statement::Store(location, value, write),
            3 => Statement::Exchange(location, value, update),
            4 => Statement::CompareSwap {
                location,
                expected: value,
                new: 1,
                order: update,
                failure: read,
                is_weak: value == 0,
            },
            5 => Statement::Fence(self.dice.order(4, &FENCES)),
            6 => return vec![Statement::Load(location, read), Statement::If(value, inner())],
            7 => Statement::Spin(location, value % 2, read, Vec::new()),
            8 => Statement::Spin(location, value, read, inner()),
            9 => Statement::Increment(location, read, update),
            10 => Statement::SpinLocked(update, write, [inner(), vec![Statement::PlainWrite]].concat()),
            11 => Statement::Locked(location, inner()),
            12 => Statement::Locked(0, vec![Statement::PlainWrite]),
            13 => return vec![Statement::Load(location, read), Statement::If(1, vec![Statement::PlainRead])],
            14 => return vec![Statement::PlainWrite, Statement::Store(location, 1, write)],
            15 if value == 0 => Statement::Reclaim(update),
            15 | 16 => {
                let publish = Statement::Publish { is_global: kind == 16 && location == 0, order: write };
                return vec![publish, Statement::Follow(read)];
            }
            17 => return vec![Statement::Load(location, read), Statement::Assume(value)],
            _ if location == 0 => return vec![Statement::Follow(read), Statement::Reclaim(update)],
            _ => Statement::Publish { is_global: false, order: write },
        }]
    }
}

/// How many values a thread with no loop reads.
pub fn reads(code: &[Statement]) -> u64 {
    let is_read = |statement: &&Statement| {
        matches!(statement, Statement::Load(..) | Statement::Exchange(..) | Statement::CompareSwap { .. })
    };
    code.iter().filter(is_read).count() as u64
}
