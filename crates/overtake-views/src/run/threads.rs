//! The start of a thread, its end, and the wait for it.
//!
//! A join does not stop the thread that makes it. That thread *runs ahead* for as long as nobody could tell: through
//! arithmetic, calls, further joins, and objects that only it can name. It then waits for all that it has joined. So a loop
//! of joins is one wait for a set of threads, in which none is first. This is the reduction `eager`.

use super::{Action, Runner};
use crate::fault::{Attempt, FaultKind};
use crate::memory::{Allocation, Holders, NOWHERE};
use crate::thread::{MOST_THREADS, Status, Thread, members};
use overtake_ir::address::Object;
use overtake_ir::{GlobalKind, Op, Operand, Register, Storage, Value};
use smallvec::SmallVec;

/// The `pthread_t` of a thread. None has 0, which a variable that was never given one may hold.
pub fn id_of(thread: usize) -> Value {
    Value::of(thread as u64 + 1)
}

impl Runner<'_> {
    /// Notes an event at `location`, for the order of `seq_cst`.
    pub(super) fn note_event(&mut self, location: u64) {
        if self.machine.needs.seq_cst && !self.is_waiting() {
            self.memory.seq_cst.begin(self.id, location);
        }
    }

    pub(super) fn spawn(
        &mut self,
        to: Register,
        id_at: Operand,
        function: Operand,
        argument: Operand,
    ) -> Attempt<()> {
        let (function, child) = (self.function_at(function)?, self.config.threads.len());
        if child >= MOST_THREADS {
            return Err(self.refusal(&format!("a run with more than {MOST_THREADS} threads")));
        }
        if id_at != Operand::Constant(0) {
            self.store(self.number(id_at)?, 8, id_of(child))?;
        }
        self.note_event(NOWHERE);
        self.trace(0, 0, Action::Start(child));
        let (program, argument) = (self.machine.program, self.get(argument));
        let mut thread = match program.around_threads {
            Some(around) => {
                Thread::new(program, around, &[argument, Value::of(Object::function(function).start())])
            }
            None => Thread::new(program, function, &[argument]),
        };
        thread.clear_dead_registers(self.machine.program);
        self.child = Some(thread.into());
        self.memory.roster.started |= 1 << child;
        self.memory.roster.running |= 1 << child;
        self.memory.spread(Holders::now(self.id), Holders::now(child));
        self.set(to, id_of(child));
        Ok(())
    }

    /// The thread of this id, if it can be joined or detached.
    fn joinable(&self, thread: Operand) -> Attempt<usize> {
        let (target, roster) = (self.number(thread)?.wrapping_sub(1), &self.memory.roster);
        if target >= MOST_THREADS as u64 || (roster.started & !roster.joined) >> target & 1 == 0 {
            let message = "a thread is joined or detached that was never started, or has been joined or detached already";
            return Err(self.fault(FaultKind::InvalidAccess, message, "does that here"));
        }
        Ok(target as usize)
    }

    /// A thread that is detached counts as joined, and nobody waits for it.
    pub(super) fn detach(&mut self, thread: Operand) -> Attempt<()> {
        self.memory.roster.joined |= 1 << self.joinable(thread)?;
        Ok(())
    }

    pub(super) fn join(&mut self, thread: Operand) -> Attempt<()> {
        let target = self.joinable(thread)?;
        self.note_event(NOWHERE);
        self.trace(0, 0, Action::Join(target));
        self.memory.roster.join(self.id, target, self.machine.site(&self.thread));
        self.memory.settle_joins();
        Ok(())
    }

    pub(super) fn result_of(&self, thread: Operand) -> Attempt<Value> {
        let target = self.config.threads.get(self.number(thread)?.wrapping_sub(1) as usize);
        match target.map(|target| target.thread.status) {
            Some(Status::Ended(result)) => Ok(result),
            _ => Err(self.undefined()),
        }
    }

    /// `pthread_exit`. In `main` it does not end the process, which then has no status.
    pub(super) fn exit_thread(&mut self, result: Value) -> Attempt<()> {
        if self.thread.frames.iter().any(|frame| self.machine.program.facts[frame.pc as usize].has_cleanups) {
            return Err(self.refusal("the end of a thread that would run destructors"));
        }
        if self.id > 0 {
            return self.end_thread(result);
        }
        let is_variable_of_main = |found: &Allocation| {
            (found.storage, found.origin.thread) == (Storage::Lasting, 0)
                && !self.thread.own_objects().any(|own| own == found.object)
        };
        if self.memory.contents.allocations.iter().any(is_variable_of_main) {
            return Err(self.refusal("the end of the main thread in a function other than `main`"));
        }
        self.end_objects(&self.thread.own_objects().collect::<SmallVec<[Object; 4]>>())?;
        self.end_thread(Value::undefined(64))
    }

    pub(super) fn end_thread(&mut self, result: Value) -> Attempt<()> {
        // The process ends when `main` returns, so no thread can see its objects go.
        if self.id > 0 {
            self.end_objects(&self.thread.own_objects().collect::<SmallVec<[Object; 4]>>())?;
        }
        self.note_event(NOWHERE);
        let is_wanted = self.id == 0 || self.machine.lookahead.uses_thread_ids;
        let held = std::mem::take(&mut self.thread.held);
        self.stop(Status::Ended(if is_wanted { result } else { Value::ZERO }));
        // Its locks stay locked.
        self.thread.held = held;
        self.memory.roster.ended |= 1 << self.id;
        Ok(())
    }

    pub(super) fn stop(&mut self, status: Status) {
        match status {
            // Where it loops is part of the fault.
            Status::Looping => self.thread.status = status,
            _ => self.thread = Thread::stopped(status),
        }
        self.memory.roster.running &= !(1 << self.id);
    }

    pub(super) fn can_run_ahead(&self, op: &Op) -> bool {
        let is_private_at =
            |address| Object::at(self.get(address).bits).is_some_and(|object| self.is_private(object));
        self.machine.reductions.eager
            && match *op {
                Op::Jump(_) => !self.machine.program.facts[self.pc() as usize].closes_open_loop,
                Op::Call { .. } | Op::Allocate { .. } => true,
                // Another thread could tell, if it joins the same one.
                Op::Join(_) => {
                    let mut others = members(self.memory.roster.running & !(1 << self.id));
                    others.all(|other| {
                        self.config.threads.get(other).is_some_and(|other| !other.footprint.joins)
                    })
                }
                Op::Load { address, .. } | Op::Store { address, .. } => is_private_at(address),
                Op::Return(_) => {
                    let objects = &self.thread.stack[self.thread.frame().first_object as usize..];
                    self.thread.frames.len() > 1 && objects.iter().all(|&object| self.is_private(object))
                }
                _ => false,
            }
    }

    /// Whether no other thread can write `object`, or see what this one writes there.
    fn is_private(&self, object: Object) -> bool {
        match object.as_global() {
            Some(global) => self
                .machine
                .program
                .globals
                .get(global)
                .is_some_and(|global| global.kind == GlobalKind::Constant),
            None => !self.is_known_elsewhere(object),
        }
    }

    /// Whether a pointer to `object` may be anywhere but in this thread.
    pub(super) fn is_known_elsewhere(&self, object: Object) -> bool {
        let memory = &self.memory;
        let stored = memory
            .contents
            .words
            .iter()
            .map(|word| word.value)
            .chain(memory.messages.iter().map(|message| message.value));
        let others = self
            .config
            .threads
            .iter()
            .enumerate()
            .filter(|&(id, _)| id != self.id)
            .map(|(_, other)| &other.thread);
        let held = others.chain(self.child.as_deref()).flat_map(Thread::objects);
        memory.contents.allocation(object).is_none_or(|allocation| allocation.is_pinned)
            || stored
                .filter_map(|value| Object::spelt_by(value.bits))
                .chain(held)
                .any(|other| other == object)
    }
}
