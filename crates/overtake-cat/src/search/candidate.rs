//! A candidate execution in the making: the choices so far, and the values and addresses that follow from them.
//!
//! It knows nothing of the model. A method that returns `None` has found that there is no such execution.

use super::events::{Events, Obligation};
use super::route::{Results, initial_value};
use crate::compile::{Bound, Input, Matrix};
use crate::given::Given;
use crate::limits::WideSet;
use crate::relation::Relation;
use overtake_program::program::{Findings, Program};
use overtake_program::set::Set;
use overtake_program::term::Term;
use smallvec::SmallVec;

#[derive(Clone)]
pub(crate) struct Candidate<E: Set> {
    /// The reads that have yet to take a write.
    pub unanswered: E,
    /// `rf`, as far as it is chosen.
    pub reads_from: Matrix<E>,
    /// The accesses whose values are not yet known.
    pub unvalued: E,
    pub values: E::Array<Term>,
    /// The accesses whose addresses are not yet known.
    pub unplaced: E,
    /// For each of the others, those at its location. One whose address is bad has none, and does nothing.
    pub same_location: Matrix<E>,
    /// The initial writes of the observed locations whose final writes are not yet chosen.
    pub unfinished: E,
    pub final_writes: E,
    /// The pairs chosen for each order of the model.
    pub decided: SmallVec<[Matrix<E>; 1]>,
    /// Whether some value has been made up, since it depends only on itself.
    pub is_out_of_thin_air: bool,
    fault: Option<Term>,
}

/// What a candidate is a candidate for.
#[derive(Clone, Copy)]
pub(crate) struct Ground<'a, E: Set> {
    pub program: &'a Program<'a>,
    pub findings: &'a Findings,
    pub events: &'a Events<E>,
}

impl<E: Set> Candidate<E> {
    /// The candidate in which nothing is chosen, for a model with this many orders.
    pub fn new(ground: Ground<'_, E>, orders: usize) -> Option<Self> {
        let Ground { program, events, .. } = ground;
        let mut candidate = Self {
            unanswered: events.reads,
            reads_from: Matrix::empty(),
            unvalued: events.accesses() - events.initial,
            values: E::array(Term::NONE),
            unplaced: events.located() - events.initial,
            same_location: Matrix::from_members(events.initial),
            unfinished: events.initial.keep(|initial| events.outline.cells[initial].1),
            final_writes: E::EMPTY,
            decided: SmallVec::from_elem(Matrix::empty(), orders),
            is_out_of_thin_air: false,
            fault: None,
        };
        for initial in events.initial.iter() {
            candidate.values[initial] = initial_value(program, events.outline.cells[initial].0);
        }
        for access in candidate.unplaced.iter() {
            let issued = events.issued(access);
            if let Some(cell) = issued.cell {
                candidate.place(ground, access, cell)?;
            }
            if let Some(value) = program.terms.foresee(issued.op.value).filter(|_| !events.reads.has(access))
            {
                candidate.give_value(access, value);
            }
        }
        candidate.meet_obligations(ground, |inputs| inputs.is_empty())?;
        candidate.propagate(ground).map(|()| candidate)
    }

    /// The writes that an unanswered read may take.
    #[inline]
    pub fn sources(&self, events: &Events<E>, read: usize) -> E {
        (self.may_share_location(events, read) & events.writes) - events.out_of_reach(read)
    }

    #[inline]
    fn may_share_location(&self, events: &Events<E>, access: usize) -> E {
        let at = |initial: usize| self.same_location[initial] | events.reach[initial] & self.unplaced;
        if self.unplaced.has(access) {
            events.reach[access].gather(at) | E::one(access)
        } else {
            self.same_location[access].first().map_or(E::EMPTY, at)
        }
    }

    /// Whether every write that may go to the location of `initial` has its address.
    #[inline]
    pub fn has_all_writes(&self, events: &Events<E>, initial: usize) -> bool {
        !(events.reach[initial] & self.unplaced).meets(events.writes)
    }

    /// Whether each read in the last pass of a thread that spins may yet have the final value of its location. If
    /// not, that thread would go on, and the route on which it does has all that this one could show.
    #[inline]
    pub fn may_hang(&self, events: &Events<E>) -> bool {
        (events.spin_reads - self.unvalued).iter().all(|read| {
            let last = (self.same_location[read] & self.final_writes) - self.unvalued;
            last.first().is_none_or(|write| self.values[write] == self.values[read])
        })
    }

    /// Whether it has met a fault, or a thread that spins may yet. No other route need have a fault of a last pass.
    pub fn may_fault_in_a_spin(&self, events: &Events<E>) -> bool {
        let spinners = events.spin_reads.gather(|read| events.same_thread[read]);
        let is_open =
            |check: &Obligation<E>| check.fork.is_none() && check.inputs.meets(spinners & self.unvalued);
        self.fault.is_some() || self.unplaced.meets(spinners) || events.obligations.iter().any(is_open)
    }

    /// Whether some completion may have a fault, as far as the [sieve](super::sieve) needs to know.
    pub(super) fn may_fault(&self, events: &Events<E>) -> bool {
        let has_a_wrong_value =
            || (events.writes - self.unvalued).iter().any(|write| self.values[write].is_wrong());
        self.fault.is_some()
            || !self.unplaced.is_empty()
            || events.risky.meets(self.unvalued)
            || has_a_wrong_value()
    }

    /// The reads that have no value yet, and that the end of the run is sure to depend on. A read that only goes into
    /// a write is one of them once that write is a final one, or is taken by another of them.
    #[inline]
    pub fn awaited(&self, events: &Events<E>) -> E {
        let mut awaited = events.needed & self.unvalued;
        let mut idle = events.writes & self.unvalued;
        loop {
            let wanted =
                idle.keep(|write| self.final_writes.has(write) || self.reads_from[write].meets(awaited));
            if wanted.is_empty() {
                return awaited;
            }
            idle -= wanted;
            awaited |= wanted.gather(|write| events.value_inputs[write]) & self.unvalued;
        }
    }

    /// The writes that may be the final one at the location of `initial`, once all have their addresses.
    #[inline]
    pub fn endings(&self, events: &Events<E>, initial: usize) -> E {
        let others = (self.same_location[initial] & events.writes) - E::one(initial);
        if others.is_empty() { E::one(initial) } else { others }
    }

    pub fn answer(&mut self, ground: Ground<'_, E>, read: usize, write: usize) -> Option<()> {
        self.unanswered.remove(read);
        self.reads_from[write].insert(read);
        self.propagate(ground)
    }

    pub fn finish(&mut self, initial: usize, write: usize) {
        self.unfinished.remove(initial);
        self.final_writes.insert(write);
    }

    fn give_value(&mut self, access: usize, value: Term) {
        self.unvalued.remove(access);
        self.values[access] = value;
    }

    /// A term, with the values that are known in place of their identifiers.
    #[inline]
    pub fn evaluate(&self, Ground { program, events, .. }: Ground<'_, E>, term: Term) -> Term {
        program.terms.substitute(term, |identifier| {
            let read = identifier
                .as_identifier()
                .map(|(thread, place)| events.first_of(events.outline.starts[thread] + place));
            read.filter(|&read| !self.unvalued.has(read)).map_or(identifier, |read| self.values[read])
        })
    }

    /// Hands values from writes to their reads, and from reads to what is made of them, until no more can be told.
    fn propagate(&mut self, ground: Ground<'_, E>) -> Option<()> {
        let events = ground.events;
        let (unvalued_before, mut progress) = (self.unvalued, None);
        while progress != Some((self.unvalued, self.unplaced)) {
            progress = Some((self.unvalued, self.unplaced));
            for write in (events.writes - self.unvalued).iter() {
                (self.reads_from[write] & self.unvalued)
                    .iter()
                    .for_each(|read| self.give_value(read, self.values[write]));
            }
            for write in (events.writes & self.unvalued).iter() {
                if !events.value_inputs[write].meets(self.unvalued) {
                    self.give_value(write, self.evaluate(ground, events.issued(write).op.value));
                }
            }
            for access in self.unplaced.iter() {
                if !events.address_inputs[access].meets(self.unvalued) {
                    self.resolve(ground, access)?;
                }
            }
        }
        let (valued_now, unvalued) = (unvalued_before - self.unvalued, self.unvalued);
        self.meet_obligations(ground, |inputs| inputs.meets(valued_now) && !inputs.meets(unvalued))?;
        for initial in self.unfinished.keep(|initial| self.has_all_writes(events, initial)).iter() {
            let endings = self.endings(events, initial);
            endings.first().filter(|_| endings.len() == 1).inspect(|&only| self.finish(initial, only));
        }
        Some(())
    }

    /// Once every read that a value depends on is answered, a value that is still unknown depends on itself.
    /// That is no execution, unless the circle goes through a false dependency, or only
    /// [copies the value](Candidate::write_on_a_circle_of_copies).
    pub fn close_circles(&mut self, ground: Ground<'_, E>) -> Option<()> {
        let Ground { program, events, .. } = ground;
        while self.unvalued.meets(events.writes) {
            let foresee = |write| {
                Some((write, program.terms.foresee(self.evaluate(ground, events.issued(write).op.value))?))
            };
            let foreseen = (self.unvalued & events.writes).iter().find_map(foresee);
            let (write, value) =
                foreseen.or_else(|| Some((self.write_on_a_circle_of_copies(ground)?, Term::ZERO)))?;
            self.is_out_of_thin_air |= foreseen.is_none();
            self.give_value(write, value);
            self.propagate(ground)?;
        }
        Some(())
    }

    /// A write whose value is handed round unchanged, back to itself. Any value would do for it. The kernel's model allows
    /// that of plain accesses, and herd7 keeps such an execution, so in C it counts with 0.
    #[cold]
    fn write_on_a_circle_of_copies(&self, ground: Ground<'_, E>) -> Option<usize> {
        let Ground { program, events, .. } = ground;
        let source = |&write: &usize| {
            let value = self.evaluate(ground, events.issued(write).op.value);
            let (thread, place) = program.terms.bare(value).as_identifier()?;
            self.partners(events, events.first_of(events.outline.starts[thread] + place)).first()
        };
        let comes_back = |write: &usize| {
            std::iter::successors(source(write), source).take(events.count).any(|other| other == *write)
        };
        (self.unvalued & events.writes).iter().filter(|_| program.arch.dialect().is_c).find(comes_back)
    }

    fn resolve(&mut self, ground: Ground<'_, E>, access: usize) -> Option<()> {
        let Ground { program, events, .. } = ground;
        let op = &events.issued(access).op;
        // A conditional write cannot succeed at another address than the reserved one.
        let address = Some(self.evaluate(ground, op.address)).filter(|&address| address != Term::NONE)?;
        match program.target(op, address, ground.findings) {
            Ok(cell) => self.place(ground, access, cell),
            Err(wrong) => {
                let is_linked = !self.partners(events, access).is_empty();
                self.unplaced.remove(access);
                self.unanswered.remove(access);
                self.fault = program.terms.first_fault(self.fault, wrong);
                self.give_value(access, wrong);
                (!is_linked).then_some(())
            }
        }
    }

    /// The accesses that `rf` links to this one.
    fn partners(&self, events: &Events<E>, access: usize) -> E {
        let is_answered = (events.reads - self.unanswered).has(access);
        if is_answered {
            events.writes.keep(|write| self.reads_from[write].has(access))
        } else {
            self.reads_from[access]
        }
    }

    fn place(&mut self, Ground { events, .. }: Ground<'_, E>, access: usize, cell: usize) -> Option<()> {
        let initial = events.outline.cells.binary_search_by_key(&cell, |&(cell, _)| cell).ok()?;
        let together = self.same_location[initial] | E::one(access);
        together.iter().for_each(|other| self.same_location[other] = together);
        self.unplaced.remove(access);
        // `rf` may have been chosen before this address was known.
        self.partners(events, access).is_within(together | self.unplaced).then_some(())
    }

    fn meet_obligations(&mut self, ground: Ground<'_, E>, is_due: impl Fn(E) -> bool) -> Option<()> {
        for obligation in ground.events.obligations.iter().filter(|obligation| is_due(obligation.inputs)) {
            let value = self.evaluate(ground, obligation.term);
            let fault = match obligation.fork {
                Some((wait, way)) => {
                    let fault = wait.fault(ground.program, value);
                    // No path ends at a branch. So one on a bad value goes on as if that were false, and has the fault.
                    (way == if fault.is_some() { Term::FALSE } else { value }).then_some(fault)?
                }
                None => value.is_wrong().then_some(value),
            };
            fault.inspect(|&wrong| self.fault = ground.program.terms.first_fault(self.fault, wrong));
        }
        Some(())
    }

    pub fn results(&self, events: &Events<E>) -> Results {
        let cell_of =
            |write: usize| self.same_location[write].first().map(|initial| events.outline.cells[initial].0);
        Results {
            fault: self.fault,
            reads: (events.reads - self.unvalued)
                .iter()
                .map(|read| (events.issued(read).slot, self.values[read]))
                .collect(),
            cells: self
                .final_writes
                .iter()
                .filter_map(|write| Some((cell_of(write)?, self.values[write])))
                .collect(),
        }
    }

    /// What every completion of this candidate has for an input of the model, or what some may have.
    #[inline(always)]
    pub fn input(
        &self,
        Ground { program, events, .. }: Ground<'_, E>,
        input: Input,
        bound: Bound,
    ) -> Matrix<E> {
        let given = match (input, bound) {
            (Input::Given(given), _) => given,
            (Input::Decided(order), Bound::Must) => return self.decided[order],
            (Input::Open, Bound::Must) => return Matrix::empty(),
            (Input::Decided(_) | Input::Open, Bound::May) => {
                return Matrix::from_rows(E::below(events.count), |_| E::below(events.count));
            }
        };
        match (given, bound) {
            (Given::ReadsFrom, Bound::Must) => self.reads_from,
            (Given::ReadsFrom, Bound::May) => Matrix::from_rows(events.writes, |write| {
                self.reads_from[write]
                    | ((self.may_share_location(events, write) & self.unanswered)
                        - events.out_of_reach(write))
            }),
            (Given::SameLocation, Bound::Must) => self.same_location,
            (Given::SameLocation, Bound::May) => {
                Matrix::from_rows(events.located(), |access| self.may_share_location(events, access))
            }
            (Given::FinalWrites, Bound::Must) => Matrix::from_members(self.final_writes),
            (Given::FinalWrites, Bound::May) => {
                let open = self.unfinished.gather(|initial| {
                    self.endings(events, initial) | events.reach[initial] & self.unplaced & events.writes
                });
                Matrix::from_members(self.final_writes | open)
            }
            (Given::SameOffset, _) => {
                let offset = |access: usize| {
                    let initial = self.same_location[access].first();
                    initial.map(|initial| program.layout.offset(events.outline.cells[initial].0))
                };
                let open = if bound == Bound::May { self.unplaced } else { E::EMPTY };
                Matrix::from_rows(events.accesses(), |access| match offset(access) {
                    Some(own) => events.accesses().keep(|other| offset(other) == Some(own)) | open,
                    None if open.has(access) => events.accesses(),
                    None => E::EMPTY,
                })
            }
            (Given::SameValue, _) => {
                let known = (events.located() - self.unvalued).keep(|event| self.values[event] != Term::NONE);
                let open = if bound == Bound::May { self.unvalued } else { E::EMPTY };
                Matrix::from_rows(known | open, |event| match known.has(event) {
                    true => known.keep(|other| self.values[other] == self.values[event]) | open,
                    false => known | open,
                })
            }
            _ => events.given(program, given),
        }
    }
}

/// A matrix as the plain interpreter holds it, in an execution that may have more events than its width.
pub(super) fn relation_of<E: Set>(matrix: &Matrix<E>, events: usize) -> Relation {
    Relation::from_rows(
        events,
        |event| if event < E::WIDTH { matrix[event].resize() } else { WideSet::EMPTY },
    )
}
