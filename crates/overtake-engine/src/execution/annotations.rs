//! What an access orders by itself.

/// A set of marks on an operation, such as what an access orders by itself, with no barrier beside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Annotations(u8);

impl Annotations {
    /// Those of a plain access.
    pub const NONE: Self = Self(0);
    /// Later accesses of its thread wait for it.
    pub const ACQUIRE: Self = Self(1);
    /// The same, but it may overtake a release: Armv8's `LDAPR`.
    pub const WEAK_ACQUIRE: Self = Self(2);
    /// It waits for the earlier accesses of its thread.
    pub const RELEASE: Self = Self(4);
    /// It is all or half of one atomic instruction, such as `LDADD` or `CAS`, and has no part in a reservation.
    pub const ATOMIC: Self = Self(8);
    /// What it reads goes to no register.
    pub const NO_RETURN: Self = Self(16);
    /// It is a guard that only picks what one instruction does, and is no branch.
    pub const PICK: Self = Self(32);
    /// It follows an access of its kind by the same run of one instruction, as the second of an `LDP` does.
    pub const FURTHER: Self = Self(64);
    /// It has a place in one total order of all such operations: C's `memory_order_seq_cst`.
    pub const SEQUENTIAL: Self = Self(128);

    /// These and those.
    pub const fn with(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    /// These, less those.
    pub const fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    /// Those of them that are among those.
    pub const fn within(self, others: Self) -> Self {
        Self(self.0 & others.0)
    }

    /// Whether it has all of those.
    pub const fn has(self, others: Self) -> bool {
        self.0 & others.0 == others.0
    }

    /// Whether it is an acquire of either kind.
    pub const fn acquires(self) -> bool {
        self.has(Self::ACQUIRE) || self.has(Self::WEAK_ACQUIRE)
    }

    /// Those of them that acquire or release.
    pub const fn of_order(self) -> Self {
        Self(self.0 & (Self::ACQUIRE.0 | Self::WEAK_ACQUIRE.0 | Self::RELEASE.0))
    }

    /// What it orders, in words, unless that is nothing.
    pub fn order(self) -> Option<&'static str> {
        match (self.has(Self::ACQUIRE), self.has(Self::RELEASE)) {
            (true, true) => Some("acquire-release"),
            (true, false) => Some("acquire"),
            (false, true) => Some("release"),
            (false, false) => self.has(Self::WEAK_ACQUIRE).then_some("weak acquire"),
        }
    }

    /// One byte that tells it from every other set.
    pub fn bits(self) -> u8 {
        self.0
    }
}
