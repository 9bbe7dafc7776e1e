//! The sets and relations that the search gives a model. `predefined` has their names.

use overtake_litmus::Arch;
use overtake_program::language::{EventSet, Flow};

/// A set or a relation of the execution that is being judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Given {
    /// All events. As a relation it is `id`.
    Events,
    Reads,
    Writes,
    InitialWrites,
    /// For each location that the final state shows, the write that gives its value.
    FinalWrites,
    Fences,
    /// The fences that are this barrier.
    Barrier(&'static str),
    /// The accesses that have some annotations, such as acquire.
    Annotated(&'static EventSet),
    /// The events whose labels have the set of this number, such as `ACQ` or that of a tag.
    Labelled(u8),
    /// The branches on values that were read.
    Branches,
    /// The accesses of exclusive instructions, such as `lwarx` and `stwcx.`.
    Exclusives,
    /// The accesses of the instructions that read and write atomically, such as `xchg` and `CAS`.
    Atomics,
    /// Both of those.
    ExclusivesAndAtomics,
    /// The writes of atomic instructions, in x86 and RISC-V.
    AmoWrites,
    /// All events in a test of one of these architectures, and else none.
    OnlyIn(Architectures),
    ProgramOrder,
    ReadsFrom,
    SameLocation,
    SameThread,
    /// The events of one run of one instruction.
    SameInstance,
    /// From each part of an atomic access to its other parts.
    OtherParts,
    /// The events of all the runs of one instruction, of which a loop makes several.
    SameInstruction,
    /// The accesses that are equally far from the starts of their locations.
    SameOffset,
    SameValue,
    Address,
    Data,
    Control,
    /// The same three, where the value read only picks.
    PickAddress,
    PickData,
    PickControl,
    /// The same three, from a conditional write to what depends on its status.
    StatusAddress,
    StatusData,
    StatusControl,
    /// The pairs that are in `addr` only because herd7 counts the operand of a RISC-V AMO as an address.
    AmoOperand,
    ReadModifyWrite,
    /// This and the rest are empty unless the model says `catdep`.
    RegisterReads,
    RegisterWrites,
    /// The reads of registers that give an address.
    AddressReads,
    /// Those that give a value to store.
    DataReads,
    /// Those that herd7 7.58 counts as data, which are a few more.
    OlderDataReads,
    /// The choices that `CSEL`, `CAS` and their like make within themselves.
    Picks,
    SameRegister,
    /// The events that have the same part in runs of the same instruction.
    SameStatic,
    Flow(Flow),
}

impl Given {
    pub fn is_set(self) -> bool {
        use Given::*;
        matches!(
            self,
            Events
                | Reads
                | Writes
                | InitialWrites
                | FinalWrites
                | Fences
                | Barrier(_)
                | Annotated(_)
                | Labelled(_)
                | Branches
                | Exclusives
                | Atomics
                | ExclusivesAndAtomics
                | AmoWrites
                | OnlyIn(_)
                | RegisterReads
                | RegisterWrites
                | AddressReads
                | DataReads
                | OlderDataReads
                | Picks
        )
    }

    /// Whether only a model that says `catdep` has anything in it.
    pub fn is_of_registers(self) -> bool {
        use Given::*;
        matches!(
            self,
            RegisterReads
                | RegisterWrites
                | AddressReads
                | DataReads
                | OlderDataReads
                | Picks
                | SameRegister
                | SameStatic
                | Flow(_)
        )
    }

    /// Whether the paths of the threads leave it open. A location may be computed from a value that was read.
    pub fn is_chosen(self) -> bool {
        use Given::*;
        matches!(self, ReadsFrom | FinalWrites | SameLocation | SameOffset | SameValue)
    }
}

/// A set of the languages of tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Architectures(u16);

impl Architectures {
    pub const ALL: Self = Self(u16::MAX);

    pub fn of(members: impl IntoIterator<Item = Arch>) -> Self {
        Self(members.into_iter().fold(0, |all, arch| all | 1 << arch as u16))
    }

    pub fn has(self, arch: Arch) -> bool {
        self.0 >> arch as u16 & 1 == 1
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
