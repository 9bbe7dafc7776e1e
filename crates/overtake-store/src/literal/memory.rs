//! Figure 3: the steps of memory, one function for each rule.
//!
//! Each takes the place in the temporary store of the operation that it works on. It checks its premises
//! first, and changes the configuration only if they all hold.

use super::parts::{MemoryChange, Substitution, Target};
use super::{Config, Entry, Literal, Why};
use overtake_program::capacity::Threads;
use overtake_program::operation::Kind;
use overtake_program::program::Halt;
use overtake_program::set::Set;
use overtake_program::term::Term;

impl<'a> Literal<'a> {
    /// The rule that takes the entry at `index` out of the store.
    #[inline]
    pub fn perform(&self, config: &mut Config<'a>, index: usize) -> Result<(), Why> {
        let entry = config.store[index];
        match (entry.op.kind, entry.target) {
            _ if entry.is_mark => self.r3_drop_mark(config, index),
            (kind, _) if !kind.is_access() => self.r6_barrier(config, index),
            (_, Target::Wrong(wrong)) => {
                // An access through what is no address does nothing, and the run has a fault.
                config.remove(self.parts, index, wrong);
                config.change_memory(self.parts, MemoryChange::Fail(wrong));
                Ok(())
            }
            (kind, _) if kind.is_read() => self.r1_read(config, index),
            _ => self.r4_write(config, index),
        }
    }

    /// R1: a read that may overtake all that is ahead of it takes the value in memory.
    fn r1_read(&self, config: &mut Config<'a>, index: usize) -> Result<(), Why> {
        let read = config.store[index];
        let cell = cell_of(&read)?;
        self.commutes(&config.store[..index], &read)?;
        let value = config.memory.read(cell).ok_or(Why::Unwritten)?;

        config.remove(self.parts, index, value);
        if read.op.kind == Kind::Reserve {
            config.change_memory(self.parts, MemoryChange::Reserve { cell, thread: read.thread });
        }
        Ok(())
    }

    /// R2: a read takes a pending write that its thread can see, and leaves a read mark.
    #[inline]
    pub fn r2_read_early(&self, config: &mut Config<'a>, index: usize, from: usize) -> Result<(), Why> {
        let (read, write) = (config.store[index], config.store[from]);
        if from >= index || !may_take(&read, &write) {
            return Err(Why::NoSuchWrite);
        } else if !write.visibility.has(read.thread) {
            return Err(Why::NotVisible);
        }
        cell_of(&read)?;
        self.commutes(&config.store[from + 1..index], &read)?;
        self.commutes_with_barriers(&config.store[..from], &read)?;

        config.store[index].issued = self.parts.mark_of(&read);
        config.store[from].issued = self.parts.with_reader(&write, read.identifier);
        config.substitute(self.parts, read.identifier, write.op.value);
        Ok(())
    }

    /// R3: a mark goes once its write has gone, or once every thread sees that write and it could go.
    fn r3_drop_mark(&self, config: &mut Config<'a>, index: usize) -> Result<(), Why> {
        let (ahead, mark) = (&config.store[..index], &config.store[index]);
        let is_as_good_as_performed = |(from, write): (usize, &Entry)| {
            write.visibility == self.everyone
                && write.readers.contains(&mark.identifier)
                && self.commutes(&ahead[..from], write).is_ok()
        };
        if !ahead.iter().enumerate().any(is_as_good_as_performed) {
            self.commutes(ahead, mark)?;
        }

        config.store.remove(index);
        Ok(())
    }

    /// R4: a write of a true value that may overtake all that is ahead of it reaches memory. An update also
    /// reads, and a `stwcx.` needs its reservation. Any write ends the reservations of other threads.
    fn r4_write(&self, config: &mut Config<'a>, index: usize) -> Result<(), Why> {
        let write = config.store[index];
        let cell = cell_of(&write)?;
        self.commutes(&config.store[..index], &write)?;
        let (mut result, mut value) = (Term::UNIT, write.op.value);
        if write.op.kind == Kind::Update {
            // What an update writes may depend on what it reads, for which its own identifier stands.
            result = config.memory.read(cell).ok_or(Why::Unwritten)?;
            let answer = Substitution { identifier: write.identifier, value: result };
            value = self.parts.substituted(write.issued, answer).op.value;
        }
        let is_conditional = write.op.kind == Kind::WriteIf;
        if value.has_identifiers() {
            return Err(Why::UnknownValue);
        } else if is_conditional && !config.memory.is_reserved(cell, write.thread) {
            return Err(Why::ReservationLost);
        }

        config.remove(self.parts, index, result);
        let keeps_reservation = (!is_conditional).then_some(write.thread);
        config.change_memory(self.parts, MemoryChange::Write { cell, value, keeps_reservation });
        Ok(())
    }

    /// R5: a write becomes visible to a larger set of the grain, which holds its own thread.
    #[inline]
    pub fn r5_write_early(&self, write: &mut Entry, wider: Threads) -> Result<(), Why> {
        let grows = write.visibility.is_within(wider) && wider != write.visibility;
        if write.op.kind != Kind::Write {
            return Err(Why::NoSuchWrite);
        } else if !(grows && wider.has(write.thread) && self.is_in_grain(wider)) {
            return Err(Why::NotInGrain);
        }

        write.visibility = wider;
        Ok(())
    }

    /// R6: a barrier that may overtake all that is ahead of it goes. So does an operation on a lock or a
    /// thread, which has its effect in the same step.
    fn r6_barrier(&self, config: &mut Config<'a>, index: usize) -> Result<(), Why> {
        let (parts, barrier) = (self.parts, config.store[index]);
        self.commutes(&config.store[..index], &barrier)?;
        if barrier.target == Target::Unknown {
            return Err(Why::UnknownReference);
        } else if self.awaited_by(config, &barrier).is_some() {
            return Err(Why::Stuck);
        }

        config.remove(parts, index, Term::UNIT);
        match (barrier.op.kind, barrier.target) {
            (_, Target::Wrong(wrong)) => config.change_memory(parts, MemoryChange::Fail(wrong)),
            (Kind::Take, Target::Known(cell)) => {
                config.change_memory(parts, MemoryChange::Take { cell, thread: barrier.thread })
            }
            (Kind::Free, Target::Known(cell)) => config.change_memory(parts, MemoryChange::Free { cell }),
            (Kind::Start(thread), _) => {
                config.threads = parts.with_thread(config.threads, thread.into(), barrier.op.value)
            }
            _ => {}
        }
        Ok(())
    }

    /// The thread that `entry` must wait for: one that has its lock, or one that it joins and is not done.
    pub(super) fn awaited_by(&self, config: &Config<'a>, entry: &Entry) -> Option<usize> {
        match (entry.op.kind, entry.target) {
            (Kind::Take, Target::Known(cell)) => config.memory.lock_holder(cell),
            (Kind::Join, Target::Known(thread)) => (!self.has_finished(config, thread)).then_some(thread),
            _ => None,
        }
    }

    fn has_finished(&self, config: &Config<'a>, thread: usize) -> bool {
        let running = self.parts.members(config.threads).find(|running| running.thread().number == thread);
        running.is_some_and(|running| running.halt == Some(Halt::Done))
            && config.store.iter().all(|entry| entry.thread != thread)
    }
}

/// Whether these are a plain read and a plain write of one reference, as R2 needs.
#[inline]
pub(super) fn may_take(read: &Entry, write: &Entry) -> bool {
    let kinds = (read.op.kind, write.op.kind);
    write.op.address == read.op.address && matches!(kinds, (Kind::Read, Kind::Write)) && !read.is_mark
}

/// The cell that an access works on.
#[inline]
fn cell_of(access: &Entry) -> Result<usize, Why> {
    match access.target {
        Target::Known(cell) => Ok(cell),
        Target::Unknown => Err(Why::UnknownReference),
        Target::Wrong(_) => Err(Why::NoSuchWrite),
        Target::Absent => Err(Why::ReservationLost),
    }
}
