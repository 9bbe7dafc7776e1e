//! Barriers, each by what it waits for and what it holds back.
//!
//! A language owns its barriers. Only the paper's `sync` and `lwsync` are known to all.

use overtake_litmus::Name;
use smallvec::{SmallVec, smallvec};
use std::ops::Index;

/// Reads, writes, both or neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Accesses {
    /// Whether it has reads.
    pub reads: bool,
    /// Whether it has writes.
    pub writes: bool,
}

impl Accesses {
    /// No access.
    pub const NONE: Self = Self { reads: false, writes: false };
    /// Reads alone.
    pub const READS: Self = Self { reads: true, writes: false };
    /// Writes alone.
    pub const WRITES: Self = Self { reads: false, writes: true };
    /// Reads and writes.
    pub const ALL: Self = Self { reads: true, writes: true };
}

/// A barrier, with its meaning in the paper's models. Other engines may know it by its name instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Barrier {
    /// What programs call it.
    pub name: Name,
    /// The earlier accesses of its thread that it cannot overtake.
    pub waits_for: Accesses,
    /// The later accesses of its thread that cannot overtake it.
    pub holds: Accesses,
    /// Whether it also waits for the writes of other threads that its thread can see.
    pub global: bool,
}

/// The paper's full barrier.
pub static SYNC: Barrier = Barrier::global("sync", Accesses::ALL, Accesses::ALL);

/// The paper's light barrier. What it does to later reads is no precedence between two operations, so the
/// engines have that as a rule.
pub static LWSYNC: Barrier = Barrier::global("lwsync", Accesses::ALL, Accesses::WRITES);

/// The paper's four barriers that each keep one order within their thread.
pub static LOCAL: [Barrier; 4] = [
    Barrier::local("wr", Accesses::WRITES, Accesses::READS),
    Barrier::local("ww", Accesses::WRITES, Accesses::WRITES),
    Barrier::local("rr", Accesses::READS, Accesses::READS),
    Barrier::local("rw", Accesses::READS, Accesses::WRITES),
];

impl Barrier {
    /// Whether it keeps every order, for every thread.
    pub fn is_full(&self) -> bool {
        self.global && self.waits_for == Accesses::ALL && self.holds == Accesses::ALL
    }

    /// A barrier that orders only the accesses of its own thread.
    pub const fn local(name: &'static str, waits_for: Accesses, holds: Accesses) -> Self {
        Self { name: Name::const_new(name), waits_for, holds, global: false }
    }

    /// A barrier that also waits for the writes that its thread can see.
    pub const fn global(name: &'static str, waits_for: Accesses, holds: Accesses) -> Self {
        Self { name: Name::const_new(name), waits_for, holds, global: true }
    }
}

/// A barrier's place in the [`Barriers`] of its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BarrierId(pub u8);

impl BarrierId {
    /// [`SYNC`], in every program.
    pub const SYNC: Self = Self(0);
    /// [`LWSYNC`], in every program.
    pub const LWSYNC: Self = Self(1);
}

/// The barriers that one program uses.
pub struct Barriers(SmallVec<[Barrier; 4]>);

impl Default for Barriers {
    fn default() -> Self {
        Self(smallvec![SYNC.clone(), LWSYNC.clone()])
    }
}

impl Barriers {
    /// The number of `barrier`, which is added if it is new.
    pub fn add(&mut self, barrier: &Barrier) -> BarrierId {
        let known = self.0.iter().position(|known| known == barrier);
        let index = known.unwrap_or_else(|| {
            self.0.push(barrier.clone());
            self.0.len() - 1
        });
        BarrierId(index as u8)
    }

    /// The same, unless there is no room for it. That is for a language in which a test may name any barrier.
    pub fn try_add(&mut self, barrier: &Barrier) -> Option<BarrierId> {
        (self.0.len() <= u8::MAX.into() || self.0.contains(barrier)).then(|| self.add(barrier))
    }

    /// The number of the barrier of that name, if the program has one.
    pub fn named(&self, name: &str) -> Option<BarrierId> {
        self.0.iter().position(|barrier| barrier.name == name).map(|index| BarrierId(index as u8))
    }
}

impl Index<BarrierId> for Barriers {
    type Output = Barrier;

    fn index(&self, barrier: BarrierId) -> &Barrier {
        &self.0[usize::from(barrier.0)]
    }
}
