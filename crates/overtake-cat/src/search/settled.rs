//! The sets and relations that the threads' paths settle, as a model is given them. They are herd7's, even where that
//! is not what one would first think of.

use super::events::Events;
use crate::compile::Matrix;
use crate::given::Given;
use overtake_litmus::Arch;
use overtake_program::barrier::{LOCAL, SYNC};
use overtake_program::language::ReservationDependency;
use overtake_program::operation::{Annotations, Kind};
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::term::{Node, NodeKind, Operator, Term};

impl<E: Set> Events<E> {
    /// What the model is given for a name that the paths settle.
    pub fn given(&self, program: &Program, given: Given) -> Matrix<E> {
        let (all, has_labels) = (E::below(self.count), !program.language.traits().labels.is_empty());
        let dependencies = |strength| Dependencies { program, events: self, strength };
        match given {
            Given::Events => Matrix::from_members(all),
            Given::Reads => Matrix::from_members(self.reads),
            Given::Writes => Matrix::from_members(self.writes),
            Given::InitialWrites => Matrix::from_members(self.initial),
            Given::Fences => Matrix::from_members(self.fences),
            Given::Barrier(name) => {
                Matrix::from_members(self.fences.keep(|fence| self.is_barrier(program, fence, name)))
            }
            Given::Labelled(set) => Matrix::from_members(self.labelled(program, 1 << set)),
            // C has a set of its own under one of these names.
            Given::Annotated(set) if has_labels => {
                Matrix::from_members(self.labelled(program, program.conventions.bit_of_set(set.name)))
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
            Given::ExclusivesAndAtomics => Matrix::from_members(self.exclusives),
            Given::Exclusives => Matrix::from_members(self.exclusives - self.atomics()),
            Given::Atomics => Matrix::from_members(self.atomics()),
            Given::AmoWrites if program.arch == Arch::AArch64 => Matrix::empty(),
            Given::AmoWrites => Matrix::from_members(self.atomics() & self.writes),
            Given::OnlyIn(architectures) if architectures.has(program.arch) => Matrix::from_members(all),
            Given::OnlyIn(_) => Matrix::empty(),
            Given::ProgramOrder => {
                let mut po = Matrix::from_rows(all, |event| self.after(event));
                if has_labels {
                    self.leave_operands_unordered(program, &mut po);
                }
                po
            }
            Given::SameThread => self.same_thread,
            Given::SameInstance => {
                Matrix::from_rows(all - self.initial, |event| self.same_instruction[event])
            }
            Given::OtherParts => {
                Matrix::from_rows(self.accesses(), |part| self.whole_of(part) - E::one(part))
            }
            Given::SameInstruction => Matrix::from_rows(all - self.initial, |event| {
                self.same_thread[event].keep(|other| self.issued(other).op.site == self.issued(event).op.site)
            }),
            Given::ReadModifyWrite => self.atomic,
            Given::Address => dependencies(Strength::Computes).address_as_in_herd7(),
            Given::AmoOperand => dependencies(Strength::Computes).amo_operand(),
            Given::Data => dependencies(Strength::Computes).data(),
            Given::Control if has_labels => self.scoped_control(program),
            Given::Control => dependencies(Strength::Computes).control(),
            Given::PickAddress | Given::PickData | Given::PickControl
                if !program.language.traits().has_picks =>
            {
                Matrix::empty()
            }
            Given::PickAddress => dependencies(Strength::Picks).address_as_in_herd7(),
            Given::PickData => dependencies(Strength::Picks).data(),
            Given::PickControl => dependencies(Strength::Picks).control(),
            Given::StatusAddress => dependencies(Strength::Status).address_as_in_herd7(),
            Given::StatusData => dependencies(Strength::Status).data(),
            Given::StatusControl => dependencies(Strength::Status).control(),
            // The candidate has these.
            Given::FinalWrites
            | Given::ReadsFrom
            | Given::SameLocation
            | Given::SameOffset
            | Given::SameValue => Matrix::empty(),
            // Only register events are in these.
            Given::RegisterReads
            | Given::RegisterWrites
            | Given::AddressReads
            | Given::DataReads
            | Given::OlderDataReads
            | Given::SameStatic
            | Given::Picks
            | Given::SameRegister
            | Given::Flow(_) => Matrix::empty(),
        }
    }

    /// The accesses of the instructions that are atomic by themselves.
    fn atomics(&self) -> E {
        self.exclusives.keep(|access| {
            let op = &self.issued(access).op;
            op.kind == Kind::Update || op.annotations.has(Annotations::ATOMIC)
        })
    }

    /// `ML` has four barriers that no instruction set has. As in `power`, each is a `sync`.
    fn is_barrier(&self, program: &Program, fence: usize, name: &str) -> bool {
        let Some(barrier) = self.issued(fence).op.kind.barrier() else { return false };
        let own = &program.barriers[barrier].name;
        own == name || name == SYNC.name && LOCAL.iter().any(|local| local.name == own)
    }

    /// The events of its thread that come after an event.
    fn after(&self, event: usize) -> E {
        // As in herd7, `po` does not order the events of one machine instruction. An update of `ML` or C has no size, and
        // must be atomic in a model that was written for `lwarx` and `stwcx.`, so there the read comes first.
        let has_no_size = !self.initial.has(event) && self.issued(event).op.bytes == 0;
        let unordered = if has_no_size { E::one(event) } else { self.same_instruction[event] };
        self.same_thread[event] - E::below(event) - unordered
    }
}

/// How a value depends on a read.
#[derive(Clone, Copy, PartialEq)]
enum Strength {
    Computes,
    /// The read only chooses it, as through the condition of `CSEL`.
    Picks,
    /// It is no read, but a conditional write, and the value is made from its status.
    Status,
}

/// The dependencies of one strength.
struct Dependencies<'a, E: Set> {
    program: &'a Program<'a>,
    events: &'a Events<E>,
    strength: Strength,
}

impl<E: Set> Dependencies<'_, E> {
    /// To herd7, all that goes into an event that reads is its address, and so is the operand of an AMO.
    fn address_as_in_herd7(&self) -> Matrix<E> {
        let accesses = self.events.located() - self.events.initial;
        self.to_each(accesses, |access| self.on_address(access) | self.on_operand(access))
    }

    fn amo_operand(&self) -> Matrix<E> {
        let accesses = self.events.accesses() - self.events.initial;
        self.to_each(accesses, |access| self.on_operand(access) - self.on_address(access))
    }

    fn on_address(&self, access: usize) -> E {
        self.on(self.addresses(access).0) | self.on_reservation(access, ReservationDependency::Address)
    }

    /// The reads on which the operand of an AMO depends. Other accesses have none.
    fn on_operand(&self, access: usize) -> E {
        match self.events.fused.has(access) {
            true => self.on(self.events.issued(access).op.value) - self.events.same_instruction[access],
            false => E::EMPTY,
        }
    }

    fn data(&self) -> Matrix<E> {
        let events = self.events;
        self.to_each(events.writes - events.initial, |write| {
            self.on(events.issued(write).op.value) | self.on_reservation(write, ReservationDependency::Data)
        })
    }

    fn control(&self) -> Matrix<E> {
        let events = self.events;
        let mut control = Matrix::<E>::empty();
        for branch in events.branches.iter() {
            let reads = self.on(events.issued(branch).op.value);
            reads.iter().for_each(|read| control[read] |= events.after(branch));
        }
        // The comparison of a `CAS` controls its write, and nothing after that.
        for write in (events.exclusives & events.writes).iter() {
            let op = &events.issued(write).op;
            if op.kind == Kind::WriteIf && op.annotations.has(Annotations::ATOMIC) {
                let earlier = events.outline.operations[..events.place(write)].iter().rev();
                let mut own = earlier.map(|issued| &issued.op).take_while(|other| other.site == op.site);
                let comparison = own.find(|other| other.kind == Kind::Guard);
                let reads = comparison.map_or(E::EMPTY, |guard| self.on(guard.value));
                reads.iter().for_each(|read| control[read].insert(write));
            }
        }
        control
    }

    fn to_each(&self, targets: E, sources: impl Fn(usize) -> E) -> Matrix<E> {
        Matrix::from_rows(targets, sources).inverse(self.events.count)
    }

    /// The reads on which a term depends.
    fn on(&self, term: Term) -> E {
        let (events, mut computed) = (self.events, E::EMPTY);
        self.program.terms.identifiers_but_picks(term, &mut |thread, place| {
            computed.insert(events.first_of(events.outline.starts[thread] + place))
        });
        match self.strength {
            Strength::Computes if self.program.language.traits().status_is_a_dependency => computed,
            Strength::Computes => computed - events.writes,
            Strength::Status => computed & events.writes,
            Strength::Picks => events.inputs(self.program, term) - computed,
        }
    }

    /// Those on which the reserved address of a conditional write does, if the language counts that as `kind`.
    fn on_reservation(&self, access: usize, kind: ReservationDependency) -> E {
        let counts = self.program.language.traits().reservation == kind;
        if counts { self.on(self.addresses(access).1) } else { E::EMPTY }
    }

    /// The address of an access. For a conditional write, also the reserved address that it is compared with.
    fn addresses(&self, access: usize) -> (Term, Term) {
        let op = &self.events.issued(access).op;
        match self.program.terms.node(op.address) {
            Some(&Node {
                kind: NodeKind::Waiting(Operator::Matching),
                parts: [address, reserved, _],
                ..
            }) if op.kind == Kind::WriteIf => (address, reserved),
            _ => (op.address, Term::NONE),
        }
    }
}
