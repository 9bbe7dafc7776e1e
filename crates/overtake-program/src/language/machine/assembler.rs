//! Lowers one thread: gives registers their places, and labels their steps.

use super::{Machine, MicroOp, NOTHING, Register, Registers, Source};
use crate::barrier::{Barrier, BarrierId};
use crate::language::{Local, Setup};
use crate::operation::Kind;
use crate::term::{Operator, Site, Term};
use overtake_litmus::machine::{Instruction, Statement};
use overtake_litmus::{Error, Place, Position};
use smallvec::SmallVec;

/// Registers for what one instruction works out on its way.
pub(super) const SCRATCH: [Register; 3] = [0, 1, 2];
/// The hidden register of PowerPC that holds the reserved address.
pub(super) const RESERVATION: Register = 3;
/// How many registers have no name.
const HIDDEN: usize = 4;

/// What an instruction set does with one instruction.
pub(super) type Lower = for<'a> fn(&mut Assembler<'_, 'a>, &'a Instruction) -> Result<(), Error>;

pub(super) struct Assembler<'m, 'a> {
    pub setup: &'m mut Setup<'a>,
    machine: &'m mut Machine,
    thread: usize,
    start: u32,
    /// The registers after the hidden ones, in the order of their places.
    names: SmallVec<[&'a str; 16]>,
    labels: SmallVec<[(&'a str, u32); 4]>,
    /// The steps that jump to a label not yet seen.
    forward: SmallVec<[(&'a str, u32, Position); 4]>,
    pub at: Position,
    site: Site,
}

impl<'m, 'a> Assembler<'m, 'a> {
    pub fn new(setup: &'m mut Setup<'a>, machine: &'m mut Machine, thread: usize) -> Self {
        let (start, at, site) = (machine.steps.len() as u32, Position::default(), Site::default());
        let (names, labels, forward) = Default::default();
        Self { setup, machine, thread, start, names, labels, forward, at, site }
    }

    pub fn assemble(mut self, code: &'a [Statement], lower: Lower) -> Result<(), Error> {
        for statement in code {
            match statement {
                Statement::Label(name, _) => {
                    let step = self.emit(MicroOp::Label);
                    self.labels.push((name, step));
                }
                Statement::Instruction(instruction) => {
                    (self.at, self.site) = (instruction.at, self.setup.site(instruction.at));
                    lower(&mut self, instruction)?;
                }
            }
        }
        self.halt();
        for (name, step, at) in std::mem::take(&mut self.forward) {
            let missing = || Error::new(at, format!("P{} has no label `{name}`", self.thread));
            self.set_target(step, self.label(name).ok_or_else(missing)?);
        }
        for &(_, name) in self.setup.observed.iter().filter(move |(thread, _)| *thread == self.thread) {
            if ["ZF", "SF", "CF"].contains(&name) {
                return Err(Error::new(Position::default(), format!("the flag `{name}` cannot be observed")));
            }
            let register = self.register(name)?;
            self.machine.observed.push((self.thread, name.into(), register));
        }
        let start = self.initial_state()?;
        self.machine.starts.push(start);
        Ok(())
    }

    fn initial_state(&mut self) -> Result<Local, Error> {
        let mut terms = SmallVec::from_elem(Term::ZERO, HIDDEN + self.names.len());
        terms[usize::from(RESERVATION)] = Term::NONE;
        for init in &self.setup.test.init {
            let register = match &init.place {
                Place::Register(thread, name) if *thread as usize == self.thread => self.find(name),
                Place::Symbolic(name) => self.find(name),
                _ => None,
            };
            if let (Some(register), Some(value)) = (register, init.values.first()) {
                terms[register] = self.setup.layout.literal(self.setup.terms, value, init.at)?;
            }
        }
        Ok(Local { counter: self.start, terms })
    }

    fn find(&self, name: &str) -> Option<usize> {
        // Names are a few bytes, for which a call of `memcmp` costs more than this loop.
        let is_same = |known: &&str| known.len() == name.len() && known.bytes().eq(name.bytes());
        self.names.iter().position(is_same).map(|index| HIDDEN + index)
    }

    pub fn register(&mut self, name: &'a str) -> Result<Register, Error> {
        let register = self.find(name).unwrap_or_else(|| {
            self.names.push(name);
            HIDDEN + self.names.len() - 1
        });
        match register < Registers::BITS as usize {
            true => Ok(register as Register),
            false => {
                Err(self.error(format!("too many registers in a thread: the limit is {}", register - HIDDEN)))
            }
        }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.at, message)
    }

    pub fn int(&self, number: i64) -> Source {
        Source::Constant(self.setup.terms.int(number))
    }

    /// Adds a step, and returns its number.
    pub fn emit(&mut self, step: MicroOp) -> u32 {
        self.machine.steps.push((step, self.site));
        self.next() - 1
    }

    pub fn next(&self) -> u32 {
        self.machine.steps.len() as u32
    }

    pub fn compute(&mut self, target: Register, operator: Operator, left: Source, right: Source) -> Source {
        self.emit(MicroOp::Compute(target, operator, left, right));
        Source::Register(target)
    }

    /// The sum of the parts of an address.
    pub fn sum(&mut self, target: Register, left: Source, right: Source) -> Source {
        match (left, right) {
            (only, Source::Constant(Term::ZERO)) | (Source::Constant(Term::ZERO), only) => only,
            _ => self.compute(target, Operator::Add, left, right),
        }
    }

    pub fn issue(&mut self, kind: Kind, bytes: u8, address: Source, value: Source) {
        self.emit(MicroOp::Issue { kind, bytes, address, value });
    }

    pub fn load(&mut self, kind: Kind, bytes: u8, target: Register, mut address: Source) {
        if address == Source::Register(target) {
            self.emit(MicroOp::Move(SCRATCH[0], address));
            address = Source::Register(SCRATCH[0]);
        }
        self.emit(MicroOp::Identify(target));
        self.issue(kind, bytes, address, NOTHING);
    }

    pub fn halt(&mut self) {
        self.emit(MicroOp::Halt(self.thread));
    }

    pub fn barrier(&mut self, barrier: &Barrier) {
        let barrier = self.setup.barriers.add(barrier);
        self.machine.traits.has_lwsync |= barrier == BarrierId::LWSYNC;
        self.issue(Kind::Barrier(barrier), 0, NOTHING, NOTHING);
    }

    fn label(&self, name: &str) -> Option<u32> {
        self.labels.iter().find(|label| label.0 == name).map(|label| label.1)
    }

    /// Jumps to a label, if there is no condition or it holds.
    pub fn jump(&mut self, condition: Option<Source>, label: &'a str) {
        if let Some(head) = self.label(label) {
            self.machine.steps[head as usize].0 = MicroOp::LoopHead;
            self.machine.traits.loops = true;
            if let Some(condition) = condition {
                self.emit(MicroOp::Branch(condition, false, self.next() + 2));
            }
            self.emit(MicroOp::JumpBack(head));
        } else {
            let step = self.emit(condition.map_or(MicroOp::Jump(0), |on| MicroOp::Branch(on, true, 0)));
            self.forward.push((label, step, self.at));
        }
    }

    /// Sets the target of a step that jumps forward.
    pub fn set_target(&mut self, step: u32, target: u32) {
        let steps = &mut self.machine.steps[step as usize..target as usize];
        steps[0].0 = match steps[0].0 {
            MicroOp::Branch(on, ..) if steps[1..].iter().all(|step| step.0 == MicroOp::Label) => {
                MicroOp::Await(on)
            }
            MicroOp::Branch(on, when, _) => MicroOp::Branch(on, when, target),
            MicroOp::Choose(address, _) => MicroOp::Choose(address, target),
            _ => MicroOp::Jump(target),
        };
    }
}
