//! What a thread, and those that it starts, may yet do to the memory that there is now.

use crate::memory::Kind;
use std::ops::{BitOr, Range};

/// A set of ways to use a location.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Uses(u8);

impl Uses {
    pub const NONE: Self = Self(0);
    /// An atomic read that may take any write.
    pub const LOAD: Self = Self(1);
    pub const STORE: Self = Self(2);
    /// An atomic read that takes only a write that no update has taken, and then writes.
    pub const UPDATE: Self = Self(4);
    pub const PLAIN_READ: Self = Self(8);
    /// To free an object is one too.
    pub const PLAIN_WRITE: Self = Self(16);
    /// An atomic read after a write of its own there, and so of none that is older than that.
    pub const RELOAD: Self = Self(32);
    /// A look at the type of a mutex. It is no access, but needs the bytes to be kept.
    pub const PEEK: Self = Self(64);
    pub const ALL: Self = Self(127);
    pub const EACH: [Self; 7] = [
        Self::LOAD,
        Self::STORE,
        Self::UPDATE,
        Self::PLAIN_READ,
        Self::PLAIN_WRITE,
        Self::RELOAD,
        Self::PEEK,
    ];

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Those that conflict with an access of this kind.
    #[inline]
    pub fn racing_with(kind: Kind) -> Self {
        match kind {
            Kind::PlainWrite => Self::ALL,
            Kind::PlainRead => Self::PLAIN_WRITE | Self::STORE | Self::UPDATE,
            Kind::AtomicWrite => Self::PLAIN_WRITE | Self::PLAIN_READ,
            Kind::AtomicRead => Self::PLAIN_WRITE,
        }
    }
}

impl BitOr for Uses {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Footprint {
    /// Addresses, in order, each with the uses of the bytes from there up to the next.
    boundaries: Vec<(u64, Uses)>,
    pub has_fences: bool,
    pub joins: bool,
}

impl Footprint {
    /// That of a thread of which nothing is known.
    pub fn anything() -> Self {
        Self { boundaries: vec![(0, Uses::ALL)], has_fences: true, joins: true }
    }

    /// The ranges may overlap.
    pub fn of(ranges: &[(Range<u64>, Uses)], has_fences: bool, joins: bool) -> Self {
        let mut edges: Vec<(u64, i32, Uses)> = ranges
            .iter()
            .flat_map(|(range, uses)| [(range.start, 1, *uses), (range.end, -1, *uses)])
            .collect();
        edges.sort_unstable();
        let (mut open, mut boundaries) = ([0; Uses::EACH.len()], Vec::new());
        for here in edges.chunk_by(|one, next| one.0 == next.0) {
            let mut uses = Uses::NONE;
            for (count, each) in open.iter_mut().zip(Uses::EACH) {
                *count += here.iter().filter(|edge| edge.2.meets(each)).map(|edge| edge.1).sum::<i32>();
                uses = if *count > 0 { uses | each } else { uses };
            }
            if boundaries.last().is_none_or(|&(_, before)| before != uses) {
                boundaries.push((here[0].0, uses));
            }
        }
        Self { boundaries, has_fences, joins }
    }

    /// How it may use any of these bytes.
    #[inline]
    pub fn uses(&self, address: u64, size: u32) -> Uses {
        let first = self.boundaries.partition_point(|&(start, _)| start <= address).saturating_sub(1);
        let within =
            self.boundaries[first..].iter().take_while(|&&(start, _)| start < address + u64::from(size));
        within.fold(Uses::NONE, |all, &(_, uses)| all | uses)
    }
}
