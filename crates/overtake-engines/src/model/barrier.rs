//! Barriers, each by what it waits for and what it holds back.

use crate::operation::Kind;
use overtake_litmus::Name;

/// Reads, writes, both or neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Accesses {
    pub reads: bool,
    pub writes: bool,
}

impl Accesses {
    pub const NONE: Self = Self { reads: false, writes: false };
    const READS: Self = Self { reads: true, writes: false };
    const WRITES: Self = Self { reads: false, writes: true };
    const ALL: Self = Self { reads: true, writes: true };

    pub fn has(self, kind: Kind) -> bool {
        self.reads && kind.is_read() || self.writes && kind.is_write()
    }
}

/// A barrier's place in its model's list, which starts with the built-in ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BarrierId(pub u8);

impl BarrierId {
    pub const SYNC: Self = Self(0);
    pub const LWSYNC: Self = Self(1);
    pub const EIEIO: Self = Self(6);
    pub const ISYNC: Self = Self(7);
    pub const MFENCE: Self = Self(8);
    pub const SFENCE: Self = Self(9);
    pub const LFENCE: Self = Self(10);
}

/// What a barrier means in the paper's models.
#[derive(Clone, Debug)]
pub(crate) struct Barrier {
    pub name: Name,
    /// The earlier accesses of its thread that it cannot overtake.
    pub waits_for: Accesses,
    /// The later accesses of its thread that cannot overtake it.
    pub holds: Accesses,
    /// Whether it also waits for the writes of other threads that its thread can see.
    pub global: bool,
    /// Whether `ML` programs can name it.
    pub in_ml: bool,
}

impl Barrier {
    /// In the order of [`BarrierId`]. What `lwsync` does to reads and marks is no precedence between two
    /// operations, so the engines have it as a rule.
    pub fn builtin() -> Vec<Barrier> {
        let barriers = [
            ("sync", Accesses::ALL, Accesses::ALL, true, true),
            ("lwsync", Accesses::ALL, Accesses::WRITES, true, true),
            ("wr", Accesses::WRITES, Accesses::READS, false, true),
            ("ww", Accesses::WRITES, Accesses::WRITES, false, true),
            ("rr", Accesses::READS, Accesses::READS, false, true),
            ("rw", Accesses::READS, Accesses::WRITES, false, true),
            ("eieio", Accesses::WRITES, Accesses::WRITES, false, false),
            ("isync", Accesses::NONE, Accesses::NONE, false, false),
            ("mfence", Accesses::ALL, Accesses::ALL, true, false),
            ("sfence", Accesses::WRITES, Accesses::WRITES, false, false),
            ("lfence", Accesses::READS, Accesses::READS, false, false),
        ];
        let make = |(name, waits_for, holds, global, in_ml)| Barrier {
            name: Name::const_new(name),
            waits_for,
            holds,
            global,
            in_ml,
        };
        barriers.map(make).into()
    }
}
