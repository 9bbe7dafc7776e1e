//! The names that a model can use without defining them, other than those of the standard library.
//!
//! Each name that herd7 gives a model is given here or in `stdlib.cat`, or is refused. None is just left undefined,
//! since a `try` would then quietly take its other way.

use crate::given::{Architectures, Given};
use overtake_litmus::{Arch, Name};
use overtake_program::language::{BarrierSet, EventSet, Flow, Label, Languages};

/// A function that cannot be written in the language, or not so that it is fast.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Primitive {
    Domain,
    Range,
    Classes,
    ClassesByLocation,
    Linearisations,
    OrdersByLocation,
    EventsOfTag,
    Fail,
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Given(Given),
    /// A set of events of a kind that no test has here.
    NoEvents,
    Primitive(Primitive),
    /// herd7 gives it, and this is why overtake does not.
    Refused(&'static str),
}

/// What a model's files say about how to read its names.
#[derive(Clone, Copy)]
pub(crate) struct Edition {
    /// Whether they say `catdep`, so that reads and writes of registers are events.
    pub sees_registers: bool,
    /// Whether they ask for `EX`, and so are written for a herd7 after 7.58.
    pub is_after_7_58: bool,
}

const SETS_AND_RELATIONS: &[(&str, Given)] = &[
    ("R", Given::Reads),
    ("W", Given::Writes),
    ("IW", Given::InitialWrites),
    ("FW", Given::FinalWrites),
    ("F", Given::Fences),
    ("BCC", Given::Branches),
    ("PRED", Given::Picks),
    ("ADDR", Given::AddressReads),
    ("DATA", Given::OlderDataReads),
    ("X", Given::ExclusivesAndAtomics),
    ("EX", Given::Exclusives),
    ("AMO", Given::AmoWrites),
    ("id", Given::Events),
    ("po", Given::ProgramOrder),
    ("rf", Given::ReadsFrom),
    ("same-memory", Given::SameLocation),
    ("same-register", Given::SameRegister),
    ("same-low-order-bits", Given::SameOffset),
    ("int", Given::SameThread),
    ("same-instance", Given::SameInstance),
    ("other-parts", Given::OtherParts),
    ("same-instr", Given::SameInstruction),
    ("same-value", Given::SameValue),
    ("addr", Given::Address),
    ("data", Given::Data),
    ("ctrl", Given::Control),
    ("pick-addr", Given::PickAddress),
    ("pick-data", Given::PickData),
    ("pick-ctrl", Given::PickControl),
    ("status-addr", Given::StatusAddress),
    ("status-data", Given::StatusData),
    ("status-ctrl", Given::StatusControl),
    ("amo-operand", Given::AmoOperand),
    ("rmw", Given::ReadModifyWrite),
];

/// The names whose meanings herd7 has changed since 7.58.
const AFTER_7_58: &[(&str, Given)] = &[("X", Given::Atomics), ("DATA", Given::DataReads)];

/// The names that only a model which says `catdep` has. In another, they would quietly order nothing.
const OF_REGISTERS: &[(&str, Given)] = &[
    ("Rreg", Given::RegisterReads),
    ("Wreg", Given::RegisterWrites),
    ("rf-reg", Given::Flow(Flow::Register)),
    ("iico_data", Given::Flow(Flow::Data)),
    ("iico_ctrl", Given::Flow(Flow::Control)),
    ("iico_order", Given::Flow(Flow::Order)),
    ("same-static", Given::SameStatic),
];

const NEEDS_CATDEP: &str = "it is about the reads and writes of registers, which are events only in a model that says \
    `catdep` after its title. That also puts them in `po`, `loc` and `_`, so check what else it changes";

const PRIMITIVES: &[(&str, Primitive)] = &[
    ("domain", Primitive::Domain),
    ("range", Primitive::Range),
    ("classes", Primitive::Classes),
    ("classes-loc", Primitive::ClassesByLocation),
    ("linearisations", Primitive::Linearisations),
    ("orders-by-location", Primitive::OrdersByLocation),
    ("tag2events", Primitive::EventsOfTag),
    ("tag2instrs", Primitive::EventsOfTag),
    ("fail", Primitive::Fail),
];

/// Each list of names, with the reason.
const REFUSED: &[(&str, &str)] = &[
    ("tag2scope tag2level tag2fenced", "tests have no scopes here"),
    ("loc2events", "a model cannot name the locations of a test here"),
    ("depend", "it leads to the reads and writes of registers. `addr`, `data` and `ctrl` are made of it"),
    ("equiv-spec", "it compares speculated events, and there are none here"),
];

/// The sets that herd7 gives only in some architectures. Those that no instruction set here fills are empty.
const BY_ARCHITECTURE: &[(&[Arch], &str)] = &[
    (&[Arch::Ppc], "EX"),
    (&[Arch::X86_64], "NT UC WC WT ClFlush ClFlushOpt"),
    (&[Arch::RiscV], "EX Acq Rel AcqRel Sc"),
    // ARM has more barriers than these, but herd7 puts the others in no set.
    (&[Arch::Arm], "EX A L AL NoRet DMB DMB.ISH DMB.ST DSB DSB.ST ISB"),
    (
        &[Arch::AArch64],
        "EX A Q L NoRet S NT AF DB E0 E1 E2 E3 TLBIIS TLBInXS IC.IVAU IC.IALLU IC.IALLUIS \
         DC.IVAC DC.IVAU DC.ISWC DC.ISWU DC.CVAC DC.CVAU DC.CSWC DC.CSWU \
         DC.CIVAC DC.CIVAU DC.CISWC DC.CISWU DC.ZVAC DC.ZVAU DC.ZSWC DC.ZSWU \
         MMU D-MMU Translation AccessFlag Permission Exclusive TagCheck PacCheck GCSCheck \
         UndefinedInstruction SupervisorCall SVC",
    ),
];

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

fn look_up<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

/// The sets that the languages give to models.
pub(crate) struct Vocabulary {
    pub languages: Languages,
    barrier_sets: Vec<(Arch, BarrierSet)>,
    event_sets: Vec<&'static EventSet>,
    /// The sets that labels can have: those of the tags, and then those of the languages.
    pub labelled_sets: Vec<Name>,
    /// How many of them are of tags.
    tags: usize,
}

impl Vocabulary {
    /// `tags` are those that the model's `.bell` file declares.
    pub fn of<'t>(languages: Languages, tags: impl Iterator<Item = &'t str>) -> Self {
        let mut labelled_sets: Vec<Name> = tags.map(Label::set_of_tag).collect();
        let tags = labelled_sets.len();
        labelled_sets
            .extend(Arch::ALL.into_iter().flat_map(|arch| languages(arch).labelled_sets()).map(Name::new));
        let barrier_sets = |arch| languages(arch).barrier_sets().into_iter().map(move |set| (arch, set));
        Self {
            languages,
            labelled_sets,
            tags,
            barrier_sets: Arch::ALL.into_iter().flat_map(barrier_sets).collect(),
            event_sets: Arch::ALL.into_iter().flat_map(|arch| languages(arch).event_sets()).collect(),
        }
    }

    /// The number of the labelled set of that name.
    pub fn labelled(&self, name: &str) -> Option<u8> {
        self.labelled_sets.iter().position(|set| set == name).map(|number| number as u8)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Predefined {
    pub meaning: Meaning,
    /// Where a `try` finds it. Outside a `try` it is defined for every test, so that one model can run them all.
    pub architectures: Architectures,
}

impl Predefined {
    pub fn named(name: &str, edition: Edition, vocabulary: &Vocabulary) -> Option<Self> {
        let Vocabulary { barrier_sets, event_sets, .. } = vocabulary;
        let barrier = barrier_sets.iter().find(|(_, set)| set.name == name).map(|(_, set)| set.barrier);
        let labelled = vocabulary.labelled(name);
        let of_a_tag = labelled.filter(|&number| usize::from(number) < vocabulary.tags);
        let given = of_a_tag
            .map(Given::Labelled)
            .or_else(|| look_up(AFTER_7_58, name).filter(|_| edition.is_after_7_58))
            .or_else(|| look_up(SETS_AND_RELATIONS, name))
            .or_else(|| look_up(OF_REGISTERS, name).filter(|_| edition.sees_registers))
            .or_else(|| event_sets.iter().copied().find(|set| set.name == name).map(Given::Annotated))
            .or(barrier.map(Given::Barrier))
            .or(labelled.map(Given::Labelled));
        let refusal = REFUSED.iter().find(|entry| lists(entry.0, name)).map(|entry| entry.1);
        let refusal = refusal.or(look_up(OF_REGISTERS, name).map(|_| NEEDS_CATDEP));

        let listing = BY_ARCHITECTURE.iter().filter(|entry| lists(entry.1, name));
        let mut with_it: Vec<Arch> = listing.flat_map(|entry| entry.0).copied().collect();
        let with_barrier =
            barrier_sets.iter().filter(|(arch, set)| *arch != Arch::Arm && Some(set.barrier) == barrier);
        with_it.extend(with_barrier.map(|&(arch, _)| arch));
        with_it.extend(labelled.map(|_| Arch::C));
        let is_of_some = !with_it.is_empty() || barrier.is_some();

        let meaning = (given.map(Meaning::Given))
            .or(look_up(PRIMITIVES, name).map(Meaning::Primitive))
            .or(refusal.map(Meaning::Refused))
            .or(is_of_some.then_some(Meaning::NoEvents))?;
        // `ML` is none of herd7's, and runs in the models of all.
        with_it.push(Arch::Ml);
        Some(Self {
            meaning,
            architectures: if is_of_some { Architectures::of(with_it) } else { Architectures::ALL },
        })
    }

    /// Those to suggest in place of a misspelt name.
    pub fn names(
        Vocabulary { barrier_sets, event_sets, labelled_sets, .. }: &Vocabulary,
    ) -> impl Iterator<Item = String> {
        let listed =
            SETS_AND_RELATIONS.iter().map(|entry| entry.0).chain(PRIMITIVES.iter().map(|entry| entry.0));
        let of_languages = barrier_sets
            .iter()
            .map(|(_, set)| set.name.as_str())
            .chain(event_sets.iter().map(|set| set.name));
        listed.chain(of_languages).chain(labelled_sets.iter().map(Name::as_str)).map(str::to_owned)
    }
}
