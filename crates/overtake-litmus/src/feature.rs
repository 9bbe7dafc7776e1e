//! The parts of an architecture that overtake does not model. A test that uses one is refused by its name.

use crate::{Error, Position};

/// Something out of scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// Page tables, and the faults and invalidations that go with them.
    VirtualMemory,
    /// Tags on addresses and on memory.
    MemoryTags,
    /// Code that is read or written as data.
    InstructionFetch,
    /// Their registers and instructions.
    Vectors,
    /// Accesses whose addresses are no multiples of their sizes.
    Unaligned,
    /// Accesses to two words at once that have rules of their own.
    OtherPairs,
    /// System registers, exceptions and the like.
    System,
}

/// What gives a feature away outside the code, in lower case.
const TELLTALES: [(Feature, &[&str]); 4] = [
    (
        Feature::VirtualMemory,
        &["pte(", "ttd(", "pte_", "(oa:", "(valid:", "pa(", "phy_", "fault(", "fault ("],
    ),
    (Feature::MemoryTags, &[":green", ":red", "tag("]),
    (Feature::InstructionFetch, &["instr:", "ins_t", "=nop", "label:", "=p0:", "=p1:", "=p2:", "=p3:"]),
    (Feature::System, &["p0.f", "p1.f", "p2.f", "p3.f"]),
];

impl Feature {
    /// What errors call it.
    pub fn name(self) -> &'static str {
        match self {
            Feature::VirtualMemory => "virtual memory",
            Feature::MemoryTags => "memory tags",
            Feature::InstructionFetch => "instruction fetch",
            Feature::Vectors => "vectors or floating point",
            Feature::Unaligned => "accesses that are not aligned",
            Feature::OtherPairs => "such pairs, or mixed sizes of that kind",
            Feature::System => "system registers or exceptions",
        }
    }

    /// The error for `what`, which needs this feature.
    #[cold]
    pub fn refusal(self, at: Position, what: &str) -> Error {
        Error::new(at, format!("{what} is not supported: overtake does not model {}", self.name()))
    }

    /// The feature that a `Variant=` header turns on in herd7, if it is one of these.
    pub fn of_variants(variants: &str) -> Option<Self> {
        variants.split([',', ' ']).find_map(|variant| match variant.to_ascii_lowercase().as_str() {
            "vmsa" | "kvm" => Some(Feature::VirtualMemory),
            "memtag" | "mte" => Some(Feature::MemoryTags),
            "ifetch" | "self" => Some(Feature::InstructionFetch),
            "neon" | "sve" | "sme" => Some(Feature::Vectors),
            "unaligned" => Some(Feature::Unaligned),
            _ => None,
        })
    }

    /// The feature whose syntax a line has, for a line that could not be read.
    pub(crate) fn of_line(line: &str) -> Option<Self> {
        let line = line.to_ascii_lowercase().replace("= ", "=");
        let found = TELLTALES.iter().find(|(_, signs)| signs.iter().any(|sign| line.contains(sign)));
        found.map(|&(feature, _)| feature)
    }
}
