//! A running thread: its language's state, the names that it has made, and its loops.

use super::Program;
use super::spin::Loops;
use crate::language::{Action, Local, Need, Wait};
use crate::operation::{Kind, Op};
use crate::term::{Fault, Term};
use overtake_search::Key;

/// Why a thread goes no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// It is a value.
    Done,
    /// It has only spun. A run without that pass reaches all that this one could.
    Repeat,
    /// It has reached a bound.
    Bound,
    Fault(Term),
}

/// What one step of a thread did.
pub enum Progress {
    Silent,
    Issue(Op),
    /// It goes on when [`Thread::resume`] is called.
    Wait(Wait),
    Halt(Halt),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thread {
    pub number: usize,
    pub local: Local,
    references: u16,
    spawns: u8,
    /// Set once it has stopped short of a value.
    stopped: Option<Halt>,
    loops: Option<Box<Loops>>,
}

impl Thread {
    fn new(program: &Program, number: usize, local: Local) -> Self {
        let loops = program.unroll.map(|unroll| Box::new(Loops::new(unroll)));
        Self { number, local, references: 0, spawns: 0, stopped: None, loops }
    }

    /// One of the threads that the test starts with.
    pub fn first(program: &Program, number: usize) -> Self {
        Self::new(program, number, program.language.start(number))
    }

    pub fn spawned(program: &Program, number: usize, body: Term) -> Self {
        Self::new(program, number, program.language.spawned(&program.terms, body))
    }

    pub fn halt(&self, program: &Program) -> Option<Halt> {
        self.stopped.or_else(|| program.language.is_value(&program.terms, &self.local).then_some(Halt::Done))
    }

    pub fn stop(&mut self, halt: Halt) -> Progress {
        self.stopped = Some(halt);
        Progress::Halt(halt)
    }

    /// Whether it has been round a loop.
    pub fn has_looped(&self) -> bool {
        self.loops.as_ref().is_some_and(|loops| loops.has_looped())
    }

    /// Takes a step. `fresh` is the identifier for its operation, if that has one.
    pub fn advance(&mut self, program: &Program, fresh: Term) -> Progress {
        if let Some(halt) = self.stopped {
            return Progress::Halt(halt);
        }
        let event = match self.loops.as_ref().and_then(|loops| loops.interruption()) {
            Some(Ok(wait)) => Action::Wait(wait),
            Some(Err(halt)) => return self.stop(halt),
            None => program.language.step(&program.terms, &mut self.local, fresh),
        };
        let op = match event {
            Action::Silent => return Progress::Silent,
            Action::Done => return Progress::Halt(Halt::Done),
            Action::Fault(wrong) => return self.stop(Halt::Fault(wrong)),
            Action::Wait(wait) if wait.need == Need::Choice || program.terms.is_waiting(wait.on) => {
                return Progress::Wait(wait);
            }
            Action::Wait(wait) => {
                self.resume(program, wait, wait.on);
                return Progress::Silent;
            }
            Action::Loop(head, pass) => {
                if let Some(loops) = &mut self.loops {
                    loops.count(head, pass);
                    loops.visit(program, &self.local);
                }
                return Progress::Silent;
            }
            Action::Issue(op) => op,
            Action::NewReference(site, value) => {
                let Some(reference) = program.layout.fresh_reference(self.number, self.references.into())
                else {
                    return self.stop(Halt::Bound);
                };
                self.references += 1;
                program.language.resume(&program.terms, &mut self.local, reference);
                Op::new(Kind::Write, site, reference, value)
            }
            Action::Spawn(site, body) => {
                let Some(child) = program.layout.fresh_thread(self.number, self.spawns.into()) else {
                    return self.stop(Halt::Bound);
                };
                self.spawns += 1;
                program.language.resume(&program.terms, &mut self.local, Term::thread(child));
                Op::new(Kind::Start(child as u8), site, Term::NONE, body)
            }
        };
        if let Some(loops) = &mut self.loops {
            loops.note(program, &op, fresh);
        }
        Progress::Issue(op)
    }

    /// Ends a wait. A value of the wrong kind stops the thread with a fault.
    pub fn resume(&mut self, program: &Program, wait: Wait, value: Term) {
        if let Some(wrong) = wait.fault(program, value) {
            self.stopped = Some(Halt::Fault(wrong));
        } else if !self.loops.as_mut().is_some_and(|loops| loops.resume(value)) {
            program.language.resume(&program.terms, &mut self.local, value);
            if let (Need::Branch, Some(loops)) = (wait.need, &mut self.loops) {
                loops.visit(program, &self.local);
            }
        }
    }

    /// Every term that it holds.
    pub fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        self.local.terms.iter_mut().chain(self.loops.iter_mut().flat_map(|loops| loops.terms()))
    }

    pub fn pack(&self, key: &mut Key) {
        let stopped = match self.stopped {
            None | Some(Halt::Done) => Term::ZERO,
            Some(Halt::Repeat) => Term::TRUE,
            Some(Halt::Bound) => Term::FALSE,
            Some(Halt::Fault(wrong)) => wrong,
        };
        [self.references.into(), self.spawns.into(), stopped.0]
            .into_iter()
            .for_each(|number| key.number(number));
        self.local.pack(key);
        self.loops.iter().for_each(|loops| loops.pack(key));
    }
}

impl Local {
    /// The counter tells how many terms follow.
    pub(super) fn pack(&self, key: &mut Key) {
        key.number(self.counter);
        self.terms.iter().for_each(|term| key.number(term.0));
    }
}

impl Wait {
    /// The fault, if `value` is not what the thread needs.
    pub fn fault(&self, program: &Program, value: Term) -> Option<Term> {
        let cause = match self.need {
            Need::Branch if value.as_bool().is_none() => Fault::NoBoolean,
            Need::Function if !program.terms.is_function(value) => Fault::NoFunction,
            _ => return value.is_wrong().then_some(value),
        };
        Some(program.terms.wrong(cause, self.site, value))
    }
}
