//! x86 code for a scenario, in Intel or AT&T syntax.

use super::{Draft, Spelling, final_memory, instruction, out_of_registers};
use crate::direction::Direction;
use crate::link::Link;
use crate::mark::Atomic;
use crate::scenario::Scenario;
use overtake_litmus::machine::{Operand, Part, Register, Statement};
use overtake_litmus::{Arch, Code, Error, Literal, Place};

/// One of the two syntaxes.
pub(super) struct X86 {
    arch: Arch,
    /// The registers that reads fill, and the part of each that has 32 bits.
    registers: &'static [&'static str],
    part: Part,
    /// A move of 32 bits, from its source and its target.
    copy: fn(Operand, Operand) -> Statement,
    /// The mnemonic that exchanges 32 bits.
    exchange: &'static str,
}

pub(super) static INTEL: X86 = X86 {
    arch: Arch::X86,
    registers: &["EAX", "EBX", "ECX", "EDX", "ESI", "EDI"],
    part: Part::Whole,
    copy: |source, target| instruction("mov", [target, source]),
    exchange: "xchg",
};

pub(super) static ATT: X86 = X86 {
    arch: Arch::X86_64,
    registers: &[
        "rax", "rbx", "rcx", "rdx", "rsi", "rdi", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15",
    ],
    part: Part::Low32,
    copy: |source, target| instruction("movl", [source, target]),
    exchange: "xchgl",
};

impl Spelling for X86 {
    fn links(&self) -> &'static [Link] {
        &[Link::Po, Link::Mfence]
    }

    fn atomics(&self) -> &'static [Atomic] {
        &[Atomic::Swap]
    }

    /// The threads, with one move for each access.
    fn draft(&self, scenario: &Scenario) -> Result<Draft, Error> {
        let X86 { arch, registers: names, part, copy, exchange } = *self;
        let (mut columns, mut witness) = (Vec::new(), final_memory(scenario));
        for (thread, accesses) in (0..).zip(&scenario.threads) {
            let mut free = names.iter();
            let mut code = Vec::new();
            let mut accesses = accesses.iter();
            while let Some(access) = accesses.next() {
                code.extend(access.barriers().map(|barrier| instruction(barrier.word(), [])));
                let memory = Operand::Location(access.location.name());
                if access.direction == Direction::Write {
                    code.push(copy(Operand::Immediate(access.value), memory));
                    continue;
                }
                let &name = free.next().ok_or_else(|| out_of_registers(arch, thread, names.len()))?;
                witness.push((Place::Register(thread, name.into()), Literal::Int(access.value)));
                let register = Operand::Register(Register { name: name.into(), part });
                match access.atomic.and_then(|_| accesses.next()) {
                    Some(write) => code.extend([
                        copy(Operand::Immediate(write.value), register.clone()),
                        instruction(exchange, [memory, register]),
                    ]),
                    None => code.push(copy(memory, register)),
                }
            }
            columns.push(code);
        }
        Ok(Draft { init: Vec::new(), code: Code::Machine(columns), witness, successes: Vec::new() })
    }
}
