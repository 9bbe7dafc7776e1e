//! PowerPC code for a scenario.

use super::{Draft, Spelling, address, final_memory, initial, instruction, out_of_registers};
use crate::direction::Direction;
use crate::link::Link;
use crate::scenario::{Access, Location, Scenario};
use overtake_litmus::machine::{Operand, Part, Register, Statement};
use overtake_litmus::{Arch, Code, Error, Literal, Name, Place, Position};

/// `r1` to `r31`. In an address, `r0` would mean zero.
const REGISTERS: usize = 31;

pub(super) struct PowerPc;

impl Spelling for PowerPc {
    fn links(&self) -> &'static [Link] {
        use Link::*;
        &[Po, Addr, Data, Ctrl, CtrlIsync, Isync, Eieio, Lwsync, Sync]
    }

    fn draft(&self, scenario: &Scenario) -> Result<Draft, Error> {
        draft(scenario)
    }
}

/// The threads, each of which gets the addresses that it uses in registers.
fn draft(scenario: &Scenario) -> Result<Draft, Error> {
    let (mut init, mut columns, mut witness) = (Vec::new(), Vec::new(), final_memory(scenario));
    for (number, accesses) in (0..).zip(&scenario.threads) {
        let mut thread = Thread { number, ..Thread::default() };
        accesses.iter().for_each(|access| thread.add(access));
        if thread.registers > REGISTERS {
            return Err(out_of_registers(Arch::Ppc, number, REGISTERS));
        }
        let place = |index| Place::Register(number, register(index).name);
        init.extend(
            thread.bases.iter().map(|&(location, base)| initial(place(base), address(location.name()))),
        );
        witness.extend(thread.results.iter().map(|&(result, value)| (place(result), Literal::Int(value))));
        columns.push(thread.code);
    }
    Ok(Draft { init, code: Code::Machine(columns), witness })
}

/// A thread being written. Registers go by their numbers.
#[derive(Default)]
struct Thread {
    number: u32,
    code: Vec<Statement>,
    /// How many registers are taken.
    registers: usize,
    /// The register that holds the address of each location.
    bases: Vec<(Location, usize)>,
    /// The register of each read, and the value that it must get.
    results: Vec<(usize, i64)>,
}

impl Thread {
    fn add(&mut self, access: &Access) {
        let zero = self.link(access.link);
        let value = self.value(access, zero.filter(|_| access.link == Link::Data));
        let base = self.base(access.location);
        let (plain, indexed) = match access.direction {
            Direction::Read => ("lwz", "lwzx"),
            Direction::Write => ("stw", "stwx"),
        };
        self.code.push(match zero.filter(|_| access.link == Link::Addr) {
            Some(zero) => instruction(indexed, [value, zero, base].map(operand)),
            None => instruction(plain, [operand(value), Operand::Indirect(register(base), 0)]),
        });
    }

    /// Writes a link. An address or data dependency gives a register with a zero that waits for the last read.
    fn link(&mut self, link: Link) -> Option<usize> {
        let source = self.results.last().map_or(0, |&(result, _)| result);
        match link {
            Link::Po => {}
            Link::Addr | Link::Data => {
                let zero = self.fresh();
                self.code.push(instruction("xor", [zero, source, source].map(operand)));
                return Some(zero);
            }
            Link::Ctrl => self.branch_on(source),
            Link::CtrlIsync => {
                self.branch_on(source);
                self.link(Link::Isync);
            }
            barrier => self.code.push(instruction(barrier.word(), [])),
        }
        None
    }

    /// Writes a branch whose two ways meet at once.
    fn branch_on(&mut self, source: usize) {
        let label = Name::from(format!("L{}_{}", self.number, self.results.len()));
        self.code.push(instruction("cmpw", [source, source].map(operand)));
        self.code.push(instruction("beq", [Operand::Label(label.clone())]));
        self.code.push(Statement::Label(label, Position::default()));
    }

    /// The register that a read fills, or that holds what a write stores.
    fn value(&mut self, access: &Access, zero: Option<usize>) -> usize {
        let constant = Operand::Immediate(access.value);
        let value = zero.unwrap_or_else(|| self.fresh());
        match (access.direction, zero) {
            (Direction::Read, _) => self.results.push((value, access.value)),
            (Direction::Write, None) => self.code.push(instruction("li", [operand(value), constant])),
            (Direction::Write, Some(_)) => {
                self.code.push(instruction("addi", [operand(value), operand(value), constant]));
            }
        }
        value
    }

    fn base(&mut self, location: Location) -> usize {
        if let Some(&(_, base)) = self.bases.iter().find(|&&(known, _)| known == location) {
            return base;
        }
        let base = self.fresh();
        self.bases.push((location, base));
        base
    }

    fn fresh(&mut self) -> usize {
        self.registers += 1;
        self.registers
    }
}

fn register(number: usize) -> Register {
    Register { name: format!("r{number}").into(), part: Part::Whole }
}

fn operand(number: usize) -> Operand {
    Operand::Register(register(number))
}
