//! When an access can be performed, and what that does.
//!
//! A read may overtake an earlier access that is, or turns out to be, to its own location. That is a bet, and the run is
//! dropped if it is lost:
//!
//! - An earlier read must then take the same write. So no other thread may write the location in between.
//! - An earlier write whose address was not known must not be the one that the read should have taken.
//!
//! An atomic write is a bet too: no other thread may write the location after the write that its read took.

use crate::config::{Config, Machine};
use crate::precedence::{Architecture, Clause, Half, only_if};
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::Move;

/// The rules allow no such run, or another run covers it.
pub(crate) struct Dropped;

impl<S: Set> Machine<'_, S> {
    /// The last write to the location of `read` that comes before it in its thread.
    #[inline]
    pub fn last_own_write(&self, config: &Config<S>, read: usize) -> Option<usize> {
        (config.at_cell_of(read) & config.paths.kinds.writes & self.slots.earlier(read)).last()
    }

    /// That write, while it is pending. A read then takes it early.
    #[inline]
    pub fn early_source(&self, config: &Config<S>, read: usize) -> Option<usize> {
        self.last_own_write(config, read).filter(|&write| !config.done.has(write))
    }

    /// What the code alone makes the next step of a pending access wait for.
    #[inline]
    pub fn awaited_by_code(&self, config: &Config<S>, access: usize) -> S {
        let facts = &self.slot(config, access).facts;
        config.missing(if self.next_half(config, access) == Half::Read { facts.read } else { facts.write })
    }

    /// What it waits for besides, once that is nothing and its cell is known.
    #[inline]
    pub fn awaited_at_its_cell(&self, config: &Config<S>, access: usize) -> Option<(Clause, S)> {
        let (op, half) = (&self.slot(config, access).op, self.next_half(config, access));
        let some = |clause, ops: S| (!ops.is_empty()).then_some((clause, ops));
        let awaited = if half == Half::Write || self.architecture.fuses(op.kind) {
            some(
                Clause::SameLocation,
                config.at_cell_of(access) & self.slots.earlier(access) & config.pending(),
            )
        } else {
            self.early_source(config, access).and_then(|write| {
                let source = self.slot(config, write);
                let atomic = match self.architecture {
                    Architecture::AArch64 => {
                        only_if(op.annotations.acquires(), source.facts.partner - config.answered)
                    }
                    _ => only_if(source.op.kind != Kind::Write, S::one(write)),
                };
                some(Clause::AtomicSource, atomic)
                    .or(some(Clause::Source, source.facts.sources - config.answered))
            })
        };
        awaited.or_else(|| {
            self.has_steering
                .then(|| some(Clause::Steering, self.awaited_through_steering(config, access, half)))?
        })
    }

    /// Those of some operations that are accesses, and can take a step.
    #[inline]
    pub fn ready(&self, config: &Config<S>, ops: S) -> S {
        let unheld = ((ops & config.paths.accesses()) - config.done - config.paths.wild).keep(|access| {
            self.awaited_by_code(config, access).is_empty()
                && self.awaited_at_its_cell(config, access).is_none()
        });
        let leads_them_all = |access: usize| {
            let parts = self.together(config, access);
            parts.first() == Some(access) && parts.is_within(unheld)
        };
        if self.has_parts { unheld.keep(leads_them_all) } else { unheld }
    }

    /// What a term comes to, if that is sure already.
    #[inline]
    pub fn foresee(&self, config: &Config<S>, term: Term) -> Option<Term> {
        self.slots.program.terms.foresee(self.slots.evaluate(&config.paths, config.without_value(), term))
    }

    /// What a read that is ready would take, if that is known.
    #[inline]
    pub fn value_for(&self, config: &Config<S>, read: usize) -> Option<Term> {
        match self.early_source(config, read) {
            Some(write) => self.foresee(config, self.slot(config, write).op.value),
            None => Some(config.memory[config.paths.cell(read)]),
        }
    }

    /// Takes the next step of an access that is ready.
    #[inline]
    pub fn perform(&self, config: &mut Config<S>, access: usize) -> Result<(), Dropped> {
        let (kind, parts) = (self.slot(config, access).op.kind, self.together(config, access));
        if self.next_half(config, access) == Half::Read {
            parts.iter().for_each(|part| self.read(config, part));
            if !self.architecture.fuses(kind) {
                return Ok(());
            }
        }
        parts.iter().try_for_each(|part| self.write(config, part))
    }

    #[inline]
    fn read(&self, config: &mut Config<S>, read: usize) {
        match self.value_for(config, read) {
            Some(value) => config.paths.values[read] = value,
            None => config.unvalued.insert(read),
        }
        let early = self.early_source(config, read);
        self.slots.note_read(&mut config.paths, read, early);
        config.answered.insert(read);
        if config.paths.kinds.reads.has(read) {
            self.log(config, read, early);
            config.done.insert(read);
        }
    }

    #[inline]
    fn write(&self, config: &mut Config<S>, write: usize) -> Result<(), Dropped> {
        let others = self.readers(config, config.at_cell_of(write) - self.slots.siblings(write));
        for read in (others & config.answered).iter() {
            if self.early_source(config, read).is_none() {
                if (others - config.answered).meets(self.slots.earlier(read)) {
                    return Err(Dropped);
                }
                config.stale.insert(read);
            }
        }
        self.log(config, write, None);
        let value = self.slots.evaluate(&config.paths, S::EMPTY, self.slot(config, write).op.value);
        config.memory[config.paths.cell(write)] = value;
        self.slots.note_write(&mut config.paths, write);
        config.finish(write);
        Ok(())
    }

    /// Settles the bets against an access whose cell has just become known.
    pub fn check_those_that_overtook(&self, config: &Config<S>, access: usize) -> Result<(), Dropped> {
        let reads =
            self.readers(config, config.at_cell_of(access) & self.slots.later(access) & config.answered);
        let is_lost = reads.meets(config.stale)
            || reads.iter().any(|read| self.last_own_write(config, read) == Some(access));
        if is_lost { Err(Dropped) } else { Ok(()) }
    }

    /// The answered reads whose atomic writes are pending.
    #[inline]
    pub fn reserving(&self, config: &Config<S>) -> S {
        let writes = (config.paths.kinds.writes & config.pending()) - config.paths.wild;
        writes.gather(|write| self.slot(config, write).facts.partner) & config.answered
    }

    /// Whether an atomic write can no longer be performed. Of two threads that have reserved one write, the first to
    /// succeed ends the other's reservation.
    #[inline]
    pub fn has_lost_a_reservation(&self, config: &Config<S>) -> bool {
        let reserving = self.reserving(config);
        let in_memory = reserving.keep(|read| self.early_source(config, read).is_none());
        reserving.meets(config.stale)
            || in_memory
                .iter()
                .any(|read| (in_memory - self.slots.siblings(read)).meets(config.at_cell_of(read)))
    }

    /// Notes an access for a witness, with the write that it takes. It costs one for each that it overtakes.
    #[inline]
    fn log(&self, config: &mut Config<S>, access: usize, early: Option<usize>) {
        if config.paths.trail.is_kept() {
            let reads = self.slot(config, access).op.kind.reads();
            let from = early.or(config.paths.in_memory(config.paths.cell(access))).filter(|_| reads);
            let overtaken = config.pending() & config.paths.accesses() & self.slots.earlier(access);
            config.paths.trail.push(|| (Move::Perform(access, from), overtaken.len()));
        }
    }
}
