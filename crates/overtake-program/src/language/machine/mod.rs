//! Machine code. Each instruction set is lowered to a few small steps, which run here.

mod assembler;
mod liveness;
mod ppc;
mod x86;

use super::{Action, CodeTraits, Language, Local, Need, Pass, Setup, Wait};
use crate::operation::{Kind, Op};
use crate::term::{Operator, Site, Term, Terms};
use assembler::{Assembler, RESERVATION};
use liveness::Registers;
use overtake_litmus::machine::Statement;
use overtake_litmus::{Arch, Error, Name, Position};
use std::sync::OnceLock;

/// The number of back jumps to one label that herd7 allows.
const UNROLL: u32 = 2;

/// The names of the barriers of all instruction sets.
pub fn barrier_names() -> impl Iterator<Item = &'static str> {
    ppc::BARRIERS.iter().chain(&x86::BARRIERS).map(|barrier| barrier.name.as_str())
}

/// A register's place among the terms of its thread.
type Register = u8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Register(Register),
    Constant(Term),
}

const NOTHING: Source = Source::Constant(Term::NONE);

#[derive(Clone, Copy, PartialEq, Eq)]
enum MicroOp {
    Move(Register, Source),
    Compute(Register, Operator, Source, Source),
    /// Sets a register to the identifier of the next operation.
    Identify(Register),
    Issue {
        kind: Kind,
        bytes: u8,
        address: Source,
        value: Source,
    },
    Label,
    /// A label that some later jump comes back to.
    LoopHead,
    Jump(u32),
    JumpBack(u32),
    /// Jumps if the condition is as given.
    Branch(Source, bool, u32),
    /// A branch whose two ways meet at once.
    Await(Source),
    /// May jump, and must if the address is sure to be [`Term::NONE`].
    Choose(Source, u32),
    /// Ends the thread. These registers are observed.
    Halt(usize),
}

pub(super) struct Machine {
    /// The steps of all threads, one after the other.
    steps: Vec<(MicroOp, Site)>,
    starts: Vec<Local>,
    observed: Vec<(usize, Name, Register)>,
    /// The registers that are live before each step. Code with no branch seldom needs them.
    live: OnceLock<Vec<Registers>>,
    traits: CodeTraits,
}

impl Machine {
    pub fn new<'a>(mut setup: Setup<'a>, threads: &'a [Vec<Statement>]) -> Result<Self, Error> {
        let lower = match setup.test.arch {
            Arch::Ppc => ppc::lower,
            _ if !setup.conventions.has_updates => {
                let message = format!("the model `{}` cannot run x86 code", setup.conventions.model);
                let error = Error::new(Position::default(), message);
                return Err(error.with_help("x86 is `tso`"));
            }
            _ => x86::lower,
        };
        let mut machine = Machine {
            steps: Vec::with_capacity(threads.iter().map(|code| 2 * code.len() + 1).sum()),
            starts: Vec::with_capacity(threads.len()),
            observed: Vec::with_capacity(setup.observed.len()),
            live: OnceLock::new(),
            traits: CodeTraits { unroll: UNROLL, ..CodeTraits::default() },
        };
        for (thread, code) in threads.iter().enumerate() {
            Assembler::new(&mut setup, &mut machine, thread).assemble(code, lower)?;
        }
        Ok(machine)
    }

    fn observed_in(&self, thread: usize) -> Registers {
        let registers = self.observed.iter().filter(|(owner, ..)| *owner == thread);
        registers.fold(0, |set, (.., register)| set | 1 << register)
    }
}

impl Language for Machine {
    fn start(&self, thread: usize) -> Local {
        self.starts[thread].clone()
    }

    fn step(&self, terms: &Terms, local: &mut Local, fresh: Term) -> Action {
        let registers = local.terms.as_mut_slice();
        loop {
            let (step, site) = self.steps[local.counter as usize];
            let get = |source| match source {
                Source::Register(register) => registers[usize::from(register)],
                Source::Constant(term) => term,
            };
            match step {
                MicroOp::Move(target, source) => registers[usize::from(target)] = get(source),
                MicroOp::Compute(target, operator, left, right) => {
                    registers[usize::from(target)] = terms.operate(operator, site, get(left), get(right));
                }
                MicroOp::Identify(target) => registers[usize::from(target)] = fresh,
                MicroOp::Issue { kind, bytes, address, value } => {
                    local.counter += 1;
                    return Action::Issue(Op { kind, bytes, address: get(address), value: get(value), site });
                }
                MicroOp::Label => {}
                MicroOp::LoopHead => {
                    local.counter += 1;
                    return Action::Loop(local.counter, Pass::Never);
                }
                MicroOp::JumpBack(head) => {
                    local.counter = head + 1;
                    return Action::Loop(local.counter, Pass::Always);
                }
                MicroOp::Choose(address, _) if terms.foresee(get(address)) != Some(Term::NONE) => {
                    return Action::Wait(Wait { need: Need::Choice, on: Term::NONE, site });
                }
                MicroOp::Jump(target) | MicroOp::Choose(_, target) => {
                    local.counter = target;
                    continue;
                }
                MicroOp::Branch(on, ..) => {
                    return Action::Wait(Wait { need: Need::Branch, on: get(on), site });
                }
                MicroOp::Await(on) => return Action::Wait(Wait { need: Need::Value, on: get(on), site }),
                MicroOp::Halt(_) => return Action::Done,
            }
            local.counter += 1;
        }
    }

    fn resume(&self, _: &Terms, local: &mut Local, value: Term) {
        local.counter = match self.steps[local.counter as usize].0 {
            MicroOp::Branch(_, when, target) if value == Term::bool(when) => target,
            MicroOp::Choose(_, target) if value == Term::FALSE => target,
            _ => local.counter + 1,
        };
    }

    fn is_value(&self, _: &Terms, local: &Local) -> bool {
        matches!(self.steps[local.counter as usize].0, MicroOp::Halt(_))
    }

    fn forget(&self, local: &mut Local) {
        let live = match self.steps[local.counter as usize].0 {
            MicroOp::Halt(thread) => self.observed_in(thread),
            _ => self.live.get_or_init(|| liveness::of(self))[local.counter as usize],
        };
        for (register, term) in local.terms.iter_mut().enumerate() {
            if live >> register & 1 == 0 {
                *term = Term::ZERO;
            }
        }
    }

    fn is_reserving(&self, local: &Local) -> bool {
        local.terms[usize::from(RESERVATION)] != Term::ZERO
    }

    fn register(&self, thread: usize, name: &str) -> Option<usize> {
        let found = self.observed.iter().find(|(owner, register, _)| *owner == thread && register == name);
        found.map(|&(.., register)| register.into())
    }

    fn traits(&self) -> &CodeTraits {
        &self.traits
    }
}
