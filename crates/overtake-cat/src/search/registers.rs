//! The events that only a model which says `catdep` sees: reads and writes of registers, picks, and the branches
//! whose ways are known ahead.
//!
//! The threads' paths settle all of them. They are numbered after the events of the search, which never meets them.

use crate::given::Given;
use crate::limits::WideSet;
use crate::relation::Relation;
use overtake_litmus::Arch;
use overtake_program::language::{Effect, Effects, Flow, Use};
use overtake_program::set::Set;
use std::mem::{Discriminant, discriminant};

/// What an event of a thread is together with.
#[derive(Clone, Copy, Default)]
struct Company {
    thread: WideSet,
    instance: WideSet,
    /// The events of the later instructions of its thread.
    later: WideSet,
    /// The reads and writes of its register.
    register: WideSet,
    part: Option<Part>,
}

/// The part that an event has in the code of its thread.
#[derive(Clone, Copy, PartialEq)]
struct Part {
    /// Where its instruction is.
    instruction: u32,
    /// Its place among the effects of that instruction. Two runs may have different kinds of effect at one place.
    place: usize,
    kind: Discriminant<Effect>,
}

pub(crate) struct RegisterEvents {
    arch: Arch,
    /// For every event, those of the search among them.
    company: Vec<Company>,
    /// The events that the search does not have.
    own: WideSet,
    reads: WideSet,
    writes: WideSet,
    /// Some of those reads, by what their values are used as.
    addresses: WideSet,
    data: WideSet,
    /// Those that are data in herd7 7.58, and are not since.
    former_data: WideSet,
    branches: WideSet,
    picks: WideSet,
    flows: Vec<(Flow, usize, usize)>,
}

impl RegisterEvents {
    /// How many events a path has beyond those of the search.
    pub fn count_in(effects: &Effects) -> usize {
        let is_own = |effect: Effect| {
            matches!(effect, Effect::Read { .. } | Effect::Write(_) | Effect::Pick | Effect::Branch(None))
        };
        effects.list.iter().filter(|&&(_, effect)| is_own(effect)).count()
    }

    /// With no thread yet, after this many events of the search.
    pub fn new(arch: Arch, events: usize) -> Self {
        let [own, reads, writes, addresses, data, former_data, branches, picks] = Default::default();
        Self {
            arch,
            company: vec![Company::default(); events],
            own,
            reads,
            writes,
            addresses,
            data,
            former_data,
            branches,
            picks,
            flows: Vec::new(),
        }
    }

    /// How many events there are in all.
    pub fn total(&self) -> usize {
        self.company.len()
    }

    /// Adds a thread. `ends_of` gives the first and the last event of the operation at a place in its path.
    pub fn add_thread(&mut self, effects: &Effects, ends_of: impl Fn(usize) -> [usize; 2]) {
        let events: Vec<usize> = effects.list.iter().map(|&(_, effect)| self.add(effect, &ends_of)).collect();
        let flows = effects.flows.iter().map(|&(flow, from, to)| (flow, events[from], events[to]));
        self.flows.extend(flows.filter(|(_, from, to)| from != to));

        let set_of =
            |events: &[usize]| events.iter().fold(WideSet::EMPTY, |all, &event| all | WideSet::one(event));
        let (thread, mut rest) = (set_of(&events), &events[..]);
        let mut later = thread;
        for instruction in effects.list.chunk_by(|one, next| one.0 == next.0) {
            let own = rest.split_off(..instruction.len()).unwrap_or_default();
            let instance = set_of(own);
            later -= instance;
            for (place, (&event, (number, effect))) in own.iter().zip(instruction).enumerate() {
                let part =
                    Some(Part { instruction: effects.places[*number], place, kind: discriminant(effect) });
                self.company[event] = Company { thread, instance, later, register: WideSet::EMPTY, part };
            }
        }

        let register_of = |(&(_, effect), &event): (&(usize, Effect), &usize)| match effect {
            Effect::Read { register, .. } | Effect::Write(register) => Some((register, event)),
            _ => None,
        };
        let mut uses: Vec<(u8, usize)> = effects.list.iter().zip(&events).filter_map(register_of).collect();
        uses.sort_unstable();
        for alike in uses.chunk_by(|one, next| one.0 == next.0) {
            let register = alike.iter().fold(WideSet::EMPTY, |all, &(_, event)| all | WideSet::one(event));
            alike.iter().for_each(|&(_, event)| self.company[event].register = register);
        }
    }

    /// The event for an effect, which is new unless the search has it.
    fn add(&mut self, effect: Effect, ends_of: impl Fn(usize) -> [usize; 2]) -> usize {
        let event = self.total();
        let kind = match effect {
            Effect::Operation(place) | Effect::Branch(Some(place)) => return ends_of(place)[0],
            Effect::WriteOfUpdate(place) => return ends_of(place)[1],
            Effect::Read { .. } => &mut self.reads,
            Effect::Write(_) => &mut self.writes,
            Effect::Branch(None) => &mut self.branches,
            Effect::Pick => &mut self.picks,
        };
        kind.insert(event);
        match effect {
            Effect::Read { used_as: Use::Address, .. } => self.addresses.insert(event),
            Effect::Read { used_as: Use::Selected, .. } => self.former_data.insert(event),
            Effect::Read { used_as: Use::ExclusiveData, .. } if self.arch == Arch::AArch64 => {
                self.former_data.insert(event)
            }
            Effect::Read { used_as: Use::Data | Use::ExclusiveData, .. } => self.data.insert(event),
            _ => {}
        }
        self.own.insert(event);
        self.company.push(Company::default());
        event
    }

    /// The whole of a set or a relation, unless these events have no part in it. `row` gives that of an event of the
    /// search, as far as the search knows it.
    pub fn given(&self, given: Given, row: impl Fn(usize) -> WideSet) -> Option<Relation> {
        let row = |event| if self.own.has(event) { WideSet::EMPTY } else { row(event) };
        let with_members = |members: WideSet| {
            Relation::from_rows(self.total(), |event| row(event) | members & WideSet::one(event))
        };
        let by_company = |part: fn(&Company) -> WideSet| {
            // An initial write is in no thread.
            let in_thread =
                |event: usize| Some(&self.company[event]).filter(|company| !company.thread.is_empty());
            Relation::from_rows(self.total(), |event| in_thread(event).map_or_else(|| row(event), part))
        };
        let alike = |are_alike: fn(Part, Part) -> bool| {
            Relation::from_rows(self.total(), |event| {
                let Company { thread, part, .. } = self.company[event];
                thread.keep(|other| {
                    part.zip(self.company[other].part).is_some_and(|(one, other)| are_alike(one, other))
                })
            })
        };
        Some(match given {
            Given::OnlyIn(architectures) if architectures.has(self.arch) => with_members(self.own),
            Given::Events => with_members(self.own),
            Given::RegisterReads => with_members(self.reads),
            Given::RegisterWrites => with_members(self.writes),
            Given::AddressReads => with_members(self.addresses),
            Given::DataReads => with_members(self.data),
            Given::OlderDataReads => with_members(self.data | self.former_data),
            Given::Branches => with_members(self.branches),
            Given::Picks => with_members(self.picks),
            Given::ProgramOrder => by_company(|company| company.later),
            Given::SameThread => by_company(|company| company.thread),
            Given::SameInstance => by_company(|company| company.instance),
            Given::SameInstruction => alike(|one, other| one.instruction == other.instruction),
            Given::SameStatic => alike(|one, other| one == other),
            Given::SameRegister => by_company(|company| company.register),
            Given::Flow(wanted) => {
                let flows = self.flows.iter().filter(|flow| flow.0 == wanted);
                Relation::from_pairs(self.total(), flows.map(|&(_, from, to)| (from, to)))
            }
            _ => return None,
        })
    }
}
