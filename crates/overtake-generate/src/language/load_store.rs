//! Code for a scenario, on any machine that computes in registers and only loads and stores.
//!
//! This hands out the registers, and makes the dependencies. An instruction set says only how each step is spelt.

use super::{Draft, address, final_memory, initial, instruction, out_of_registers};
use crate::direction::Direction;
use crate::link::Link;
use crate::mark::{Annotation, Atomic};
use crate::scenario::{Access, Location, Scenario};
use overtake_litmus::machine::{Operand, Part, Register, Statement};
use overtake_litmus::{Arch, Code, Error, Literal, Name, Place, Position};

/// How an instruction set spells each step. Registers go by numbers from 1, in the order in which they are taken.
pub(super) trait Instructions {
    const ARCH: Arch;
    /// How many registers a thread may take.
    const REGISTERS: usize;
    /// The mnemonics that set a register to a number, add a number to one, and take the exclusive or of two.
    const SET: &str;
    const ADD: &str;
    const XOR: &str;

    /// What the initial values and the condition call a register.
    fn name(register: usize) -> Name;

    fn register(number: usize) -> Register {
        Register { name: Self::name(number), part: Part::Whole }
    }

    fn operand(number: usize) -> Operand {
        Operand::Register(Self::register(number))
    }

    /// A register as arithmetic names it.
    fn value(register: usize) -> Operand {
        Self::operand(register)
    }

    fn set(target: usize, value: i64) -> Statement {
        instruction(Self::SET, [Self::value(target), Operand::Immediate(value)])
    }

    fn add(target: usize, value: i64) -> Statement {
        instruction(Self::ADD, [Self::value(target), Self::value(target), Operand::Immediate(value)])
    }

    fn xor(target: usize, left: usize, right: usize) -> Statement {
        instruction(Self::XOR, [target, left, right].map(Self::value))
    }

    fn barrier(link: Link) -> Statement;

    /// Writes a branch on `source`. The label comes right after it, so either way will do.
    fn branch(thread: &mut Thread, source: usize, label: Name);

    /// Writes a load or a store.
    fn access(thread: &mut Thread, direction: Direction, half: Half, address: Address);

    /// Writes an atomic pair, of a kind that the language has.
    fn atomic(thread: &mut Thread, kind: Atomic, read: Half, write: Half, address: Address);
}

/// An access, or one half of an atomic pair.
#[derive(Clone, Copy)]
pub(super) struct Half {
    /// The register that a read fills, or that holds what a write stores.
    pub value: usize,
    pub annotation: Option<Annotation>,
}

/// The registers whose sum is an address.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub base: usize,
    /// A zero that waits for some reads. It may be overwritten.
    pub zero: Option<usize>,
}

/// The threads, each of which gets the addresses that it uses in registers.
pub(super) fn draft<I: Instructions>(scenario: &Scenario) -> Result<Draft, Error> {
    let (mut init, mut columns) = (Vec::new(), Vec::new());
    let (mut witness, mut successes) = (final_memory(scenario), Vec::new());
    for (number, accesses) in (0..).zip(&scenario.threads) {
        let mut thread = Thread { number, ..Thread::default() };
        thread.add_all::<I>(accesses, scenario.reuses_registers);
        if thread.registers > I::REGISTERS {
            return Err(out_of_registers(I::ARCH, number, I::REGISTERS));
        }
        let place = |register| Place::Register(number, I::name(register));
        let holds = |&(register, value): &(usize, i64)| (place(register), Literal::Int(value));
        init.extend(
            thread.bases.iter().map(|&(location, base)| initial(place(base), address(location.name()))),
        );
        witness.extend(thread.results.iter().flatten().map(holds));
        successes.extend(thread.successes.iter().map(holds));
        columns.push(thread.code);
    }
    Ok(Draft { init, code: Code::Machine(columns), witness, successes })
}

/// A thread being written.
#[derive(Default)]
pub(super) struct Thread {
    number: u32,
    pub code: Vec<Statement>,
    /// How many registers are taken.
    registers: usize,
    /// The registers that one access needs for a moment, and how many of them are in use.
    temporaries: Vec<usize>,
    temporaries_in_use: usize,
    /// The register that holds the address of each location.
    bases: Vec<(Location, usize)>,
    /// For each access so far that is a read: its register, and the value that it must get.
    results: Vec<Option<(usize, i64)>>,
    /// The status of each conditional write, and what that is after a success.
    successes: Vec<(usize, i64)>,
    last_label: usize,
}

impl Thread {
    fn add_all<I: Instructions>(&mut self, accesses: &[Access], reuses_registers: bool) {
        let mut accesses = accesses.iter();
        while let Some(access) = accesses.next() {
            if reuses_registers {
                self.temporaries_in_use = 0;
            }
            self.branch_before::<I>(access);
            self.code.extend(access.barriers().map(I::barrier));
            let zero = self.zero::<I>(access, Link::Addr);
            let half = self.half::<I>(access);
            let address = Address { base: self.base(access.location), zero };
            match access.atomic.and_then(|kind| Some((kind, accesses.next()?))) {
                Some((kind, write)) => {
                    let write = self.half::<I>(write);
                    I::atomic(self, kind, half, write, address);
                }
                None => I::access(self, access.direction, half, address),
            }
        }
    }

    /// Writes a branch whose two ways meet at once, if the access has a control dependency.
    fn branch_before<I: Instructions>(&mut self, access: &Access) {
        if let Some(source) = self.mix::<I>(access, Link::Ctrl) {
            let label = self.label();
            I::branch(self, source, label.clone());
            self.place(label);
        }
    }

    /// A register that is made from all the reads on which the access has this dependency.
    fn mix<I: Instructions>(&mut self, access: &Access, dependency: Link) -> Option<usize> {
        let sources: Vec<usize> =
            access.sources(dependency).filter_map(|read| Some(self.results[read]?.0)).collect();
        let (&first, others) = sources.split_first()?;
        let mixed = if others.is_empty() { first } else { self.temporary() };
        for (index, &other) in others.iter().enumerate() {
            self.code.push(I::xor(mixed, if index == 0 { first } else { mixed }, other));
        }
        Some(mixed)
    }

    /// A register with a zero that waits for those reads.
    fn zero<I: Instructions>(&mut self, access: &Access, dependency: Link) -> Option<usize> {
        let source = self.mix::<I>(access, dependency)?;
        let zero = if self.temporaries.contains(&source) { source } else { self.temporary() };
        self.code.push(I::xor(zero, source, source));
        Some(zero)
    }

    /// Takes a register for a read, or writes the code that puts the value of a write into one.
    fn half<I: Instructions>(&mut self, access: &Access) -> Half {
        let value = match (access.direction, self.zero::<I>(access, Link::Data)) {
            (Direction::Read, _) => self.fresh(),
            (Direction::Write, Some(zero)) => {
                self.code.push(I::add(zero, access.value));
                zero
            }
            (Direction::Write, None) => {
                let value = self.temporary();
                self.code.push(I::set(value, access.value));
                value
            }
        };
        self.results.push((access.direction == Direction::Read).then_some((value, access.value)));
        Half { value, annotation: access.annotation }
    }

    fn base(&mut self, location: Location) -> usize {
        if let Some(&(_, base)) = self.bases.iter().find(|&&(known, _)| known == location) {
            return base;
        }
        let base = self.fresh();
        self.bases.push((location, base));
        base
    }

    /// An address for an access that cannot add two registers itself.
    pub fn in_one_register<I: Instructions>(&mut self, Address { base, zero }: Address) -> Operand {
        self.code.extend(zero.map(|zero| instruction("add", [zero, base, zero].map(I::operand))));
        Operand::Indirect(I::register(zero.unwrap_or(base)), 0)
    }

    /// A register that is free until the access is written.
    pub fn temporary(&mut self) -> usize {
        if self.temporaries_in_use == self.temporaries.len() {
            let register = self.fresh();
            self.temporaries.push(register);
        }
        self.temporaries_in_use += 1;
        self.temporaries[self.temporaries_in_use - 1]
    }

    /// A register for the status of a conditional write, which must end up as `success`.
    pub fn status(&mut self, success: i64) -> usize {
        let status = self.fresh();
        self.successes.push((status, success));
        status
    }

    /// A new label. It is named after the number of reads before it, as far as that tells labels apart.
    pub fn label(&mut self) -> Name {
        self.last_label = self.results.iter().flatten().count().max(self.last_label + 1);
        format!("L{}_{}", self.number, self.last_label).into()
    }

    /// Puts a label after the code so far.
    pub fn place(&mut self, label: Name) {
        self.code.push(Statement::Label(label, Position::default()));
    }

    fn fresh(&mut self) -> usize {
        self.registers += 1;
        self.registers
    }
}
