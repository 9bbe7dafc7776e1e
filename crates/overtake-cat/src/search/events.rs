//! The events of an outline, with all that no further choice can change.
//!
//! The initial writes come first, and then each thread in program order. An update is a read and then a write.

use super::outline::{Issued, Outline};
use super::registers::RegisterEvents;
use crate::compile::Matrix;
use crate::limits::ShortNumber;
use overtake_program::language::Wait;
use overtake_program::operation::{Annotations, Kind, LabelId};
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::term::Term;
use smallvec::SmallVec;

/// A term that may turn out wrong, or that must have the value by which a path was chosen.
pub(super) struct Obligation<E> {
    pub term: Term,
    pub inputs: E,
    pub fork: Option<(Wait, Term)>,
}

pub(crate) struct Events<E: Set> {
    pub outline: Outline,
    pub count: usize,
    pub reads: E,
    /// The initial ones among them.
    pub writes: E,
    pub initial: E,
    /// The events at a location that neither read nor write it, such as those of a lock.
    pub marks: E,
    pub(super) fences: E,
    pub(super) branches: E,
    pub(super) exclusives: E,
    /// The reads whose values can change how the run ends.
    pub(super) decisive: E,
    /// Those of them that do so by themselves, and not just through a write.
    pub(super) needed: E,
    /// Those whose values must fit the ways that the paths have taken, or that give an address.
    pub(super) steering: E,
    /// Those whose values may make a fault. It is known only where candidates are sifted.
    pub(super) risky: E,
    /// Those in the last pass of a thread that spins.
    pub(super) spin_reads: E,
    /// From each access whose address is not known ahead to the initial writes of the locations that it may go to,
    /// and back.
    pub(super) reach: Matrix<E>,
    /// The events of each two threads that can stand in for each other, the earlier first.
    peers: SmallVec<[[E; 2]; 2]>,
    /// For each event of a thread, its place in the outline.
    places: E::Array<ShortNumber>,
    /// For each operation of the outline, its first event. One that is no event has the next.
    firsts: SmallVec<[ShortNumber; 32]>,
    pub same_thread: Matrix<E>,
    pub(super) same_instruction: Matrix<E>,
    /// For each event, the reads that its address is made from, and those that its value is.
    pub(super) address_inputs: Matrix<E>,
    pub(super) value_inputs: Matrix<E>,
    /// From the read of an atomic pair to its write.
    pub(super) atomic: Matrix<E>,
    /// The reads, or the writes, of each atomic access that has several parts.
    pub(super) wholes: Vec<E>,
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
            marks: E::EMPTY,
            risky: E::EMPTY,
            fences: E::EMPTY,
            branches: E::EMPTY,
            exclusives: E::EMPTY,
            decisive: E::EMPTY,
            needed: E::EMPTY,
            steering: E::EMPTY,
            spin_reads: E::EMPTY,
            reach: Matrix::empty(),
            peers: SmallVec::new(),
            places: E::array(0),
            firsts: SmallVec::new(),
            same_thread: Matrix::empty(),
            same_instruction: Matrix::from_members(initial),
            address_inputs: Matrix::empty(),
            value_inputs: Matrix::empty(),
            atomic: Matrix::empty(),
            wholes: Vec::new(),
            obligations: Vec::new(),
            fused: E::EMPTY,
            registers: None,
            outline,
        };
        // What one part of an update writes is made from what the later parts read, so all are numbered first.
        let mut next = events.count;
        for issued in &events.outline.operations {
            events.firsts.push(next as ShortNumber);
            next += issued.events();
        }
        let (mut place, mut threads) = (0, SmallVec::<[E; 8]>::new());
        for thread in 0..events.outline.starts.len() {
            let first = events.count;
            while events.outline.operations.get(place).is_some_and(|issued| issued.thread == thread) {
                events.add(program, place, first);
                place += 1;
            }
            let own = E::below(events.count) - E::below(first);
            own.iter().for_each(|event| events.same_thread[event] = own);
            threads.push(own);
        }
        events.peers = events.outline.peers.iter().map(|pair| pair.map(|thread| threads[thread])).collect();
        if events.outline.shown.is_some() {
            events.risky = events.risky_reads(program);
        }
        events.registers = program.conventions.sees_registers.then(|| events.register_events(program).into());
        events
    }

    fn register_events(&self, program: &Program) -> RegisterEvents {
        let mut registers = RegisterEvents::new(program.arch, self.count);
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
        let (own, earlier) =
            (E::below(self.count) - E::below(first), E::below(first) - E::below(first_of_thread));
        let (address_inputs, value_inputs) =
            (self.inputs(program, op.address), self.inputs(program, op.value));
        for event in own.iter() {
            (self.places[event], self.same_instruction[event], self.address_inputs[event]) =
                (place as ShortNumber, own, address_inputs);
        }
        own.last().inspect(|&event| self.value_inputs[event] = value_inputs);
        if op.annotations.has(Annotations::FURTHER) || op.part.offset() > 0 {
            self.join_to_its_instruction(first, earlier);
        }
        if op.part.is_joined() {
            own.iter().for_each(|event| self.join_to_its_whole(event, event - own.len()));
        }

        match op.kind {
            Kind::Read | Kind::Reserve => self.reads |= own,
            Kind::Write => {
                self.writes |= own;
                if op.label == LabelId::NONE {
                    self.join_to_its_read(first, earlier);
                }
            }
            Kind::WriteIf => {
                self.writes |= own;
                let is_of_cas = op.annotations.has(Annotations::ATOMIC);
                let is_its_kind = |read| {
                    let read = &self.issued(read).op;
                    read.annotations.has(Annotations::ATOMIC) == is_of_cas
                        && read.part.offset() == op.part.offset()
                };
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
                let traits = program.language.traits();
                if traits.updates_are_single_events
                    || traits.label(&op).is_some_and(|label| label.is_one_event)
                {
                    self.fused.insert(first);
                }
            }
            Kind::Barrier(_) => self.fences |= own,
            Kind::Mark => self.marks |= own,
            Kind::Guard => self.branches |= own,
            _ => {}
        }
        if matches!(op.kind, Kind::Reserve | Kind::WriteIf | Kind::Update) {
            self.exclusives |= own;
        }

        if cell.is_none() && op.kind.has_a_location() {
            let possible = self.outline.operations[place].possible_cells;
            let initials = self.initial.keep(|initial| possible.has(self.outline.cells[initial].0));
            own.iter().for_each(|access| self.reach[access] = initials);
            initials.iter().for_each(|initial| self.reach[initial] |= own);
        }

        // A false dependency, such as one through `xor r3,r1,r1`, orders events but decides no value.
        let is_foreseen = program.terms.foresee(op.value).is_some();
        let is_obligation =
            op.kind == Kind::Check || op.kind == Kind::Guard && (fork.is_some() || !is_foreseen);
        if is_obligation {
            self.obligations.push(Obligation { term: op.value, inputs: value_inputs, fork });
        }
        let only_if = |holds: bool, events: E| if holds { events } else { E::EMPTY };
        self.needed |= only_if(is_obligation, value_inputs)
            | only_if(cell.is_none(), address_inputs)
            | only_if(is_held, own & self.reads);
        self.decisive |= self.needed | only_if(!is_foreseen, value_inputs);
        self.steering |= only_if(fork.is_some(), value_inputs) | only_if(cell.is_none(), address_inputs);
        self.spin_reads |= only_if(self.outline.operations[place].spins, own & self.reads);
    }

    /// A read and then a write from the same place in the source are one instruction, such as an `inc` with no `lock`.
    fn join_to_its_read(&mut self, write: usize, earlier: E) {
        if earlier.last().is_some_and(|last| self.reads.has(last)) {
            self.join_to_its_instruction(write, earlier);
        }
    }

    /// Makes an event part of the instruction of the event before it, if both come from one place in the source.
    fn join_to_its_instruction(&mut self, event: usize, earlier: E) {
        if let Some(last) =
            earlier.last().filter(|&last| self.issued(last).op.site == self.issued(event).op.site)
        {
            let all = self.same_instruction[last] | self.same_instruction[event];
            all.iter().for_each(|part| self.same_instruction[part] = all);
        }
    }

    /// Makes an event a part of the same access as an earlier one.
    fn join_to_its_whole(&mut self, event: usize, earlier: usize) {
        match self.wholes.iter_mut().find(|whole| whole.has(earlier)) {
            Some(whole) => whole.insert(event),
            None => self.wholes.push(E::one(earlier) | E::one(event)),
        }
    }

    /// The events of the atomic access that an event belongs to.
    pub(super) fn whole_of(&self, event: usize) -> E {
        self.wholes.iter().copied().find(|whole| whole.has(event)).unwrap_or(E::one(event))
    }

    /// The reads whose identifiers a term holds.
    #[inline]
    pub(super) fn inputs(&self, program: &Program, term: Term) -> E {
        let mut inputs = E::EMPTY;
        program.terms.identifiers(term, &mut |thread, place| {
            inputs.insert(self.first_of(self.outline.starts[thread] + place))
        });
        inputs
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

    /// The events that are at a location.
    pub fn located(&self) -> E {
        self.accesses() | self.marks
    }

    /// The events of each thread for which an earlier one can stand in, as no choice has `touched` either. To choose
    /// one of them would give the same executions as to choose that one's, with the two threads exchanged.
    #[inline]
    pub(super) fn spare_peers(&self, touched: E) -> E {
        let untouched = self.peers.iter().filter(|&&[earlier, later]| !touched.meets(earlier | later));
        untouched.fold(E::EMPTY, |spare, &[_, later]| spare | later)
    }

    /// The writes that a read cannot take, whatever the model: as in herd7, that of its own instruction.
    #[inline]
    pub(super) fn out_of_reach(&self, read: usize) -> E {
        self.same_instruction[read]
    }
}
