//! The events of an outline, with all that no further choice can change.
//!
//! The initial writes come first, and then each thread in program order. An update is a read and then a write.

use super::outline::{Issued, Outline};
use super::registers::RegisterEvents;
use crate::compile::Matrix;
use crate::given::Given;
use overtake_program::barrier::SYNC;
use overtake_program::language::{Wait, barrier_sets};
use overtake_program::operation::{Annotations, Kind};
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::term::{Node, NodeKind, Operator, Term};
use smallvec::SmallVec;

/// The most events of an execution.
pub(crate) const MOST_EVENTS: usize = 256;

/// A term that may turn out wrong, or that must have the value by which a path was chosen.
pub(super) struct Obligation<E> {
    pub term: Term,
    pub inputs: E,
    pub fork: Option<(Wait, Term)>,
}

/// How a value depends on a read.
#[derive(Clone, Copy, PartialEq)]
enum Strength {
    Computes,
    /// The read only chooses it, as through the condition of `CSEL`.
    Picks,
}

pub(crate) struct Events<E: Set> {
    pub outline: Outline,
    pub count: usize,
    pub reads: E,
    /// The initial ones among them.
    pub writes: E,
    pub initial: E,
    fences: E,
    branches: E,
    exclusives: E,
    /// The reads whose values can change how the run ends.
    pub(super) decisive: E,
    /// For each event of a thread, its place in the outline.
    places: E::Array<u16>,
    /// For each operation of the outline, its first event. One that is no event has the next.
    firsts: SmallVec<[u16; 32]>,
    pub same_thread: Matrix<E>,
    same_instruction: Matrix<E>,
    /// For each event, the reads that its address is made from, and those that its value is.
    pub(super) address_inputs: Matrix<E>,
    pub(super) value_inputs: Matrix<E>,
    /// From the read of an atomic pair to its write.
    pub(super) atomic: Matrix<E>,
    pub(super) obligations: Vec<Obligation<E>>,
    /// The reads of the updates that the model sees as single events.
    pub(super) fused: E,
    /// The further events that the model sees, if it says `catdep`.
    pub(super) registers: Option<Box<RegisterEvents>>,
}

impl<E: Set> Events<E> {
    pub fn new(program: &Program, outline: Outline) -> Self {
        let initial = E::below(outline.cells.len());
        let mut events = Self {
            count: outline.cells.len(),
            reads: E::EMPTY,
            writes: initial,
            initial,
            fences: E::EMPTY,
            branches: E::EMPTY,
            exclusives: E::EMPTY,
            decisive: E::EMPTY,
            places: E::array(0),
            firsts: SmallVec::new(),
            same_thread: Matrix::empty(),
            same_instruction: Matrix::from_members(initial),
            address_inputs: Matrix::empty(),
            value_inputs: Matrix::empty(),
            atomic: Matrix::empty(),
            obligations: Vec::new(),
            fused: E::EMPTY,
            registers: None,
            outline,
        };
        let mut place = 0;
        for thread in 0..events.outline.starts.len() {
            let first = events.count;
            while events.outline.operations.get(place).is_some_and(|issued| issued.thread == thread) {
                events.add(program, place, first);
                place += 1;
            }
            let own = E::below(events.count) - E::below(first);
            own.iter().for_each(|event| events.same_thread[event] = own);
        }
        events.registers = program.conventions.sees_registers.then(|| events.register_events().into());
        events
    }

    fn register_events(&self) -> RegisterEvents {
        let mut registers = RegisterEvents::new(self.count);
        for (effects, start) in self.outline.effects.iter().zip(&self.outline.starts) {
            registers.add_thread(effects, |place| {
                let seen = self.all_of(start + place) - self.fused;
                [seen.first(), seen.last()].map(Option::unwrap_or_default)
            });
        }
        registers
    }

    /// How many events the model sees.
    pub fn total(&self) -> usize {
        self.registers.as_ref().map_or(self.count, |registers| registers.total())
    }

    /// Adds the events of one operation. `first_of_thread` is where its thread's events start.
    fn add(&mut self, program: &Program, place: usize, first_of_thread: usize) {
        let issued = &self.outline.operations[place];
        let (Issued { op, is_held, cell, fork, .. }, first) = (issued, self.count);
        let (op, is_held, cell, fork) = (*op, *is_held, *cell, *fork);
        self.count += issued.events();
        self.firsts.push(first as u16);
        let (own, earlier) =
            (E::below(self.count) - E::below(first), E::below(first) - E::below(first_of_thread));
        let (address_inputs, value_inputs) =
            (self.inputs(program, op.address), self.inputs(program, op.value));
        for event in own.iter() {
            (self.places[event], self.same_instruction[event], self.address_inputs[event]) =
                (place as u16, own, address_inputs);
        }
        own.last().inspect(|&event| self.value_inputs[event] = value_inputs);

        match op.kind {
            Kind::Read | Kind::Reserve => self.reads |= own,
            Kind::Write => {
                self.writes |= own;
                self.join_to_its_read(first, earlier);
            }
            Kind::WriteIf => {
                self.writes |= own;
                let is_of_cas = op.annotations.has(Annotations::ATOMIC);
                let is_its_kind =
                    |read| self.issued(read).op.annotations.has(Annotations::ATOMIC) == is_of_cas;
                let partner = (earlier & self.exclusives & self.reads).keep(is_its_kind).last();
                partner.inspect(|&read| self.atomic[read] = own);
                if is_of_cas {
                    self.join_to_its_read(first, earlier);
                }
            }
            Kind::Update => {
                self.reads.insert(first);
                self.writes.insert(first + 1);
                self.atomic[first].insert(first + 1);
                if program.language.traits().updates_are_single_events {
                    self.fused.insert(first);
                }
            }
            Kind::Barrier(_) => self.fences |= own,
            Kind::Guard => self.branches |= own,
            _ => {}
        }
        if matches!(op.kind, Kind::Reserve | Kind::WriteIf | Kind::Update) {
            self.exclusives |= own;
        }

        // A false dependency, such as one through `xor r3,r1,r1`, orders events but decides no value.
        let is_foreseen = program.terms.foresee(op.value).is_some();
        let is_obligation =
            op.kind == Kind::Check || op.kind == Kind::Guard && (fork.is_some() || !is_foreseen);
        if is_obligation {
            self.obligations.push(Obligation { term: op.value, inputs: value_inputs, fork });
        }
        let only_if = |holds: bool, events: E| if holds { events } else { E::EMPTY };
        self.decisive |= only_if(is_obligation || !is_foreseen, value_inputs)
            | only_if(cell.is_none(), address_inputs)
            | only_if(is_held, own & self.reads);
    }

    /// A read and then a write from the same place in the source are one instruction, such as an `inc` with no `lock`.
    fn join_to_its_read(&mut self, write: usize, earlier: E) {
        let Some(read) = earlier.last().filter(|&read| self.reads.has(read)) else { return };
        if self.issued(read).op.site == self.issued(write).op.site {
            let both = E::one(read) | E::one(write);
            (self.same_instruction[read], self.same_instruction[write]) = (both, both);
        }
    }

    /// The reads whose identifiers a term holds.
    #[inline]
    fn inputs(&self, program: &Program, term: Term) -> E {
        let mut inputs = E::EMPTY;
        program.terms.identifiers(term, &mut |thread, place| {
            inputs.insert(self.first_of(self.outline.starts[thread] + place))
        });
        inputs
    }

    /// Those on which it has a dependency of this strength.
    fn inputs_by(&self, program: &Program, term: Term, strength: Strength) -> E {
        let mut computed = E::EMPTY;
        program.terms.identifiers_but_picks(term, &mut |thread, place| {
            computed.insert(self.first_of(self.outline.starts[thread] + place))
        });
        if strength == Strength::Computes { computed } else { self.inputs(program, term) - computed }
    }

    /// The first event of the operation at `place` in the outline.
    #[inline]
    pub fn first_of(&self, place: usize) -> usize {
        self.firsts[place].into()
    }

    /// All the events of that operation.
    pub fn all_of(&self, place: usize) -> E {
        E::below(self.first_of(place) + self.outline.operations[place].events())
            - E::below(self.first_of(place))
    }

    /// Where in the outline the operation of an event is. An initial write has none.
    #[inline]
    pub fn place(&self, event: usize) -> usize {
        self.places[event].into()
    }

    #[inline]
    pub fn issued(&self, event: usize) -> &Issued {
        &self.outline.operations[self.place(event)]
    }

    pub fn accesses(&self) -> E {
        self.reads | self.writes
    }

    /// The writes that a read cannot take, whatever the model: as in herd7, that of its own instruction.
    #[inline]
    pub(super) fn out_of_reach(&self, read: usize) -> E {
        self.same_instruction[read]
    }

    /// The events of its thread that come after an event.
    fn after(&self, event: usize) -> E {
        // As in herd7, `po` does not order the events of one machine instruction. An update of `ML` has no size, and
        // must be atomic in a model that was written for `lwarx` and `stwcx.`, so there the read comes first.
        let is_of_ml = !self.initial.has(event) && self.issued(event).op.bytes == 0;
        let unordered = if is_of_ml { E::one(event) } else { self.same_instruction[event] };
        self.same_thread[event] - E::below(event) - unordered
    }

    /// What the model is given for a name that the paths settle.
    pub fn given(&self, program: &Program, given: Given) -> Matrix<E> {
        let all = E::below(self.count);
        let to_each =
            |events: E, sources: &dyn Fn(usize) -> E| Matrix::from_rows(events, sources).inverse(self.count);
        let is_pick = matches!(given, Given::PickAddress | Given::PickData | Given::PickControl);
        let strength = if is_pick { Strength::Picks } else { Strength::Computes };
        match given {
            Given::Events => Matrix::from_members(all),
            Given::Reads => Matrix::from_members(self.reads),
            Given::Writes => Matrix::from_members(self.writes),
            Given::InitialWrites => Matrix::from_members(self.initial),
            Given::Fences => Matrix::from_members(self.fences),
            Given::Barrier(name) => {
                Matrix::from_members(self.fences.keep(|fence| self.is_barrier(program, fence, name)))
            }
            Given::Annotated(set) => {
                let only_if = |holds: bool, events: E| if holds { events } else { E::EMPTY };
                let accesses =
                    only_if(set.accesses.reads, self.reads) | only_if(set.accesses.writes, self.writes);
                Matrix::from_members(
                    (accesses - self.initial).keep(|access| set.selects(self.issued(access).op.annotations)),
                )
            }
            Given::Branches => Matrix::from_members(self.branches),
            Given::Exclusives => Matrix::from_members(self.exclusives),
            Given::ProgramOrder => Matrix::from_rows(all, |event| self.after(event)),
            Given::SameThread => self.same_thread,
            Given::SameInstruction => self.same_instruction,
            Given::ReadModifyWrite => self.atomic,
            Given::PickAddress | Given::PickData | Given::PickControl
                if !program.language.traits().has_picks =>
            {
                Matrix::empty()
            }
            Given::Address | Given::PickAddress => to_each(self.accesses() - self.initial, &|access| {
                self.address_dependencies(program, access, strength)
            }),
            Given::Data | Given::PickData => {
                to_each(self.writes - self.initial, &|write| self.data_dependencies(program, write, strength))
            }
            Given::Control | Given::PickControl => {
                let mut control = Matrix::empty();
                for branch in self.branches.iter() {
                    let reads = self.inputs_by(program, self.issued(branch).op.value, strength);
                    reads.iter().for_each(|read| control[read] |= self.after(branch));
                }
                control
            }
            // The candidate has these.
            Given::FinalWrites | Given::ReadsFrom | Given::SameLocation | Given::SameValue => Matrix::empty(),
            // Only register events are in these.
            Given::RegisterReads
            | Given::RegisterWrites
            | Given::DataReads
            | Given::Picks
            | Given::SameRegister
            | Given::Flow(_) => Matrix::empty(),
        }
    }

    /// `ML` has four barriers that no instruction set has. As in `power`, each is a `sync`.
    fn is_barrier(&self, program: &Program, fence: usize, name: &str) -> bool {
        let Some(barrier) = self.issued(fence).op.kind.barrier() else { return false };
        let own = &program.barriers[barrier].name;
        own == name || name == SYNC.name && barrier_sets().iter().all(|set| set.barrier != own)
    }

    /// The address of an access. For a conditional write, also the reserved address that it is compared with.
    fn addresses(&self, program: &Program, access: usize) -> (Term, Term) {
        let op = &self.issued(access).op;
        match program.terms.node(op.address) {
            Some(&Node {
                kind: NodeKind::Waiting(Operator::Matching),
                parts: [address, reserved, _],
                ..
            }) if op.kind == Kind::WriteIf => (address, reserved),
            _ => (op.address, Term::NONE),
        }
    }

    fn address_dependencies(&self, program: &Program, access: usize, strength: Strength) -> E {
        self.inputs_by(program, self.addresses(program, access).0, strength)
    }

    /// herd7 counts the reserved address of a conditional write as data.
    fn data_dependencies(&self, program: &Program, write: usize, strength: Strength) -> E {
        self.inputs_by(program, self.issued(write).op.value, strength)
            | self.inputs_by(program, self.addresses(program, write).1, strength)
    }
}
