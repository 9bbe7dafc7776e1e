//! Figure 3: the steps of memory, one function for each rule. Each takes the place in the temporary
//! store of the operation that it works on.

use super::{Config, Entry, Literal, Why};
use overtake_program::operation::Kind;
use overtake_program::program::{Halt, Thread};
use overtake_program::set::{Set, Threads};
use overtake_program::term::Term;

impl Literal<'_> {
    /// R1: a read that may overtake all that is ahead of it takes the value in memory.
    pub fn r1_read(&self, config: &Config, index: usize) -> Result<Config, Why> {
        let read = &config.store[index];
        let cell = match self.target(read)? {
            Ok(cell) => cell,
            Err(wrong) => return Ok(self.drop_bad(config, index, wrong)),
        };
        self.commutes(config.store[..index].iter(), read)?;
        let value = config.read(cell).ok_or(Why::Unwritten)?;

        let mut after = self.without(config, index, value);
        if read.op.kind == Kind::Reserve
            && let Err(place) = after.reservations.binary_search(&(cell, read.thread))
        {
            after.reservations.insert(place, (cell, read.thread));
        }
        Ok(after)
    }

    /// R2: a read takes a pending write that its thread can see, and leaves a read mark.
    pub fn r2_read_early(&self, config: &Config, index: usize, from: usize) -> Result<Config, Why> {
        let (read, write) = (&config.store[index], &config.store[from]);
        if from >= index || write.op.kind != Kind::Write || write.op.address != read.op.address {
            return Err(Why::NoSuchWrite);
        } else if !write.visibility.has(read.thread) {
            return Err(Why::NotVisible);
        }
        self.target(read)?.map_err(|_| Why::NoSuchWrite)?;
        self.commutes(config.store[from + 1..index].iter(), read)?;
        self.commutes(config.store[..from].iter().filter(|entry| entry.op.kind.barrier().is_some()), read)?;

        let mut after = config.clone();
        after.store[index].is_mark = true;
        let readers = &mut after.store[from].readers;
        readers.insert(readers.partition_point(|&reader| reader < read.identifier), read.identifier);
        after.substitute(self.program, read.identifier, write.op.value);
        Ok(after)
    }

    /// R3: a mark goes once its write has gone, or once every thread sees that write and it could go.
    pub fn r3_drop_mark(&self, config: &Config, index: usize) -> Result<Config, Why> {
        let (ahead, mark) = (&config.store[..index], &config.store[index]);
        let is_as_good_as_performed = |(from, write): (usize, &Entry)| {
            write.readers.contains(&mark.identifier)
                && write.visibility == self.program.everyone()
                && self.commutes(ahead[..from].iter(), write).is_ok()
        };
        if !ahead.iter().enumerate().any(is_as_good_as_performed) {
            self.commutes(ahead.iter(), mark)?;
        }

        let mut after = config.clone();
        after.store.remove(index);
        Ok(after)
    }

    /// R4: a write of a true value that may overtake all that is ahead of it reaches memory. An update also
    /// reads, and a `stwcx.` needs its reservation. Any write ends the reservations of other threads.
    pub fn r4_write(&self, config: &Config, index: usize) -> Result<Config, Why> {
        let write = &config.store[index];
        let cell = match self.target(write)? {
            Ok(cell) => cell,
            Err(wrong) => return Ok(self.drop_bad(config, index, wrong)),
        };
        self.commutes(config.store[..index].iter(), write)?;
        let (is_conditional, own) = (write.op.kind == Kind::WriteIf, (cell, write.thread));
        let old =
            if write.op.kind == Kind::Update { config.read(cell).ok_or(Why::Unwritten)? } else { Term::UNIT };
        let value =
            self.program.terms.substitute(write.op.value, |id| if id == write.identifier { old } else { id });
        if value.has_identifiers() {
            return Err(Why::UnknownValue);
        } else if is_conditional && !config.reservations.contains(&own) {
            return Err(Why::ReservationLost);
        }

        let mut after = self.without(config, index, old);
        after.write(cell, value);
        after.reservations.retain(|&held| held.0 != cell || held == own && !is_conditional);
        Ok(after)
    }

    /// R5: a write becomes visible to a larger set of the grain, which holds its own thread.
    pub fn r5_write_early(&self, config: &Config, index: usize, wider: Threads) -> Result<Config, Why> {
        let write = &config.store[index];
        let everyone = self.program.everyone();
        let grows =
            write.visibility.is_within(wider) && wider != write.visibility && wider.is_within(everyone);
        if write.op.kind != Kind::Write {
            return Err(Why::NoSuchWrite);
        } else if !(grows
            && wider.has(write.thread)
            && self.model.grain.has(wider, self.program.first_threads()))
        {
            return Err(Why::NotInGrain);
        }

        let mut after = config.clone();
        after.store[index].visibility = wider;
        Ok(after)
    }

    /// R6: a barrier that may overtake all that is ahead of it goes. So does an operation on a lock or a
    /// thread, which has its effect in the same step.
    pub fn r6_barrier(&self, config: &Config, index: usize) -> Result<Config, Why> {
        let barrier = &config.store[index];
        self.commutes(config.store[..index].iter(), barrier)?;
        let object = match barrier.op.kind {
            Kind::Take | Kind::Free | Kind::Join => self.target(barrier)?,
            _ => Ok(0),
        };

        let mut after = self.without(config, index, Term::UNIT);
        match (barrier.op.kind, object) {
            (_, Err(wrong)) => after.fail(self.program, wrong),
            (Kind::Take, Ok(cell)) if after.locks.insert(cell, barrier.thread).is_some() => {
                return Err(Why::Stuck);
            }
            (Kind::Free, Ok(cell)) => after.locks.retain(|&lock, _| lock != cell),
            (Kind::Start(thread), _) => {
                after.add_thread(Thread::spawned(self.program, thread.into(), barrier.op.value))
            }
            (Kind::Join, Ok(thread)) if !self.has_finished(config, thread) => return Err(Why::Stuck),
            _ => {}
        }
        Ok(after)
    }

    fn has_finished(&self, config: &Config, thread: usize) -> bool {
        let halt = config.place_of(thread).and_then(|place| config.threads[place].thread.halt(self.program));
        halt == Some(Halt::Done) && config.store.iter().all(|entry| entry.thread != thread)
    }

    /// What an entry works on, or the fault of a bad address.
    pub fn target(&self, entry: &Entry) -> Result<Result<usize, Term>, Why> {
        match entry.op.address {
            Term::NONE => Err(Why::ReservationLost),
            address if self.program.terms.is_waiting(address) => Err(Why::UnknownReference),
            address => Ok(self.program.target(&entry.op, address)),
        }
    }

    /// The configuration with an entry gone, and `result` for its identifier.
    fn without(&self, config: &Config, index: usize, result: Term) -> Config {
        let mut after = config.clone();
        let entry = after.store.remove(index);
        if entry.op.kind.has_identifier() {
            after.substitute(self.program, entry.identifier, result);
        }
        after
    }

    /// An access through what is no address does nothing, and the run has a fault.
    fn drop_bad(&self, config: &Config, index: usize, wrong: Term) -> Config {
        let mut after = self.without(config, index, wrong);
        after.fail(self.program, wrong);
        after
    }
}
