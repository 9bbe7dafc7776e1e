//! The names that a model can use without defining them, other than those of the standard library.

use overtake_program::language::{EventSet, Flow, barrier_sets, event_sets};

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
    /// The branches on values that were read.
    Branches,
    /// The accesses of `lwarx`, of `stwcx.` and of locked instructions.
    Exclusives,
    ProgramOrder,
    ReadsFrom,
    SameLocation,
    SameThread,
    SameInstruction,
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
    /// The reads of registers that give a value to store or to select.
    DataReads,
    /// The choices that `CSEL`, `CAS` and their like make within themselves.
    Picks,
    SameRegister,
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
                | Branches
                | Exclusives
                | RegisterReads
                | RegisterWrites
                | DataReads
                | Picks
        )
    }

    /// Whether only a model that says `catdep` has anything in it.
    pub fn is_of_registers(self) -> bool {
        use Given::*;
        matches!(self, RegisterReads | RegisterWrites | DataReads | Picks | SameRegister | Flow(_))
    }

    /// Whether the paths of the threads leave it open. A location may be computed from a value that was read.
    pub fn is_chosen(self) -> bool {
        matches!(self, Given::ReadsFrom | Given::FinalWrites | Given::SameLocation | Given::SameValue)
    }
}

/// A function that cannot be written in the language, or not so that it is fast.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Primitive {
    Domain,
    Range,
    Classes,
    Linearisations,
    OrdersByLocation,
    Fail,
}

#[derive(Clone, Copy)]
pub(crate) enum Predefined {
    Set(Given),
    Relation(Given),
    Primitive(Primitive),
}

const PREDEFINED: &[(&str, Predefined)] = {
    use Predefined::{Primitive as Function, Relation, Set};
    &[
        ("R", Set(Given::Reads)),
        ("W", Set(Given::Writes)),
        ("IW", Set(Given::InitialWrites)),
        ("FW", Set(Given::FinalWrites)),
        ("F", Set(Given::Fences)),
        ("BCC", Set(Given::Branches)),
        ("PRED", Set(Given::Picks)),
        ("DATA", Set(Given::DataReads)),
        ("X", Set(Given::Exclusives)),
        ("id", Relation(Given::Events)),
        ("po", Relation(Given::ProgramOrder)),
        ("rf", Relation(Given::ReadsFrom)),
        ("same-memory", Relation(Given::SameLocation)),
        ("same-register", Relation(Given::SameRegister)),
        ("int", Relation(Given::SameThread)),
        ("same-instance", Relation(Given::SameInstruction)),
        ("same-value", Relation(Given::SameValue)),
        ("addr", Relation(Given::Address)),
        ("data", Relation(Given::Data)),
        ("ctrl", Relation(Given::Control)),
        ("pick-addr", Relation(Given::PickAddress)),
        ("pick-data", Relation(Given::PickData)),
        ("pick-ctrl", Relation(Given::PickControl)),
        ("status-addr", Relation(Given::StatusAddress)),
        ("status-data", Relation(Given::StatusData)),
        ("status-ctrl", Relation(Given::StatusControl)),
        ("amo-operand", Relation(Given::AmoOperand)),
        ("rmw", Relation(Given::ReadModifyWrite)),
        ("domain", Function(Primitive::Domain)),
        ("range", Function(Primitive::Range)),
        ("classes", Function(Primitive::Classes)),
        ("linearisations", Function(Primitive::Linearisations)),
        ("orders-by-location", Function(Primitive::OrdersByLocation)),
        ("fail", Function(Primitive::Fail)),
    ]
};

/// The names that only a model which says `catdep` has. In another, they would quietly order nothing.
const OF_REGISTERS: &[(&str, Predefined)] = &[
    ("Rreg", Predefined::Set(Given::RegisterReads)),
    ("Wreg", Predefined::Set(Given::RegisterWrites)),
    ("rf-reg", Predefined::Relation(Given::Flow(Flow::Register))),
    ("iico_data", Predefined::Relation(Given::Flow(Flow::Data))),
    ("iico_ctrl", Predefined::Relation(Given::Flow(Flow::Control))),
    ("iico_order", Predefined::Relation(Given::Flow(Flow::Order))),
];

impl Predefined {
    pub fn named(name: &str, sees_registers: bool) -> Option<Self> {
        let of_registers = if sees_registers { OF_REGISTERS } else { &[] };
        let listed = PREDEFINED.iter().chain(of_registers).find(|entry| entry.0 == name).map(|entry| entry.1);
        let barrier =
            || barrier_sets().iter().find(|set| set.name == name).map(|set| Given::Barrier(set.barrier));
        let annotated = || event_sets().find(|set| set.name == name).map(Given::Annotated);
        listed.or_else(|| barrier().or_else(annotated).map(Predefined::Set))
    }

    pub fn names() -> impl Iterator<Item = String> {
        let of_languages =
            barrier_sets().iter().map(|set| set.name.as_str()).chain(event_sets().map(|set| set.name));
        PREDEFINED.iter().map(|entry| entry.0).chain(of_languages).map(str::to_owned)
    }
}

/// What to do about a name that herd7 or its files may know, and that is not defined here.
pub(crate) fn advice_on(name: &str) -> Option<&'static str> {
    match name {
        "co" | "coi" | "coe" | "fr" | "fri" | "fre" => Some("`include \"cos.cat\"` defines it"),
        _ if OF_REGISTERS.iter().any(|entry| entry.0 == name) => Some(
            "reads and writes of registers are events only in a model that says `catdep` after its title",
        ),
        "tag2events" | "tag2instrs" | "tag2scope" | "tag2level" | "tag2fenced" | "loc2events" => {
            Some("it needs the tags of a `bell` file, and those are not supported")
        }
        _ => None,
    }
}
