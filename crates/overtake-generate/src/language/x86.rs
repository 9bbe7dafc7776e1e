//! x86 code for an execution, in Intel or AT&T syntax.

use super::{Program, final_memory, instruction, out_of_registers};
use crate::edge::Direction;
use crate::execution::Execution;
use crate::link::Link;
use overtake_litmus::machine::{Operand, Part, Register, Statement};
use overtake_litmus::{Arch, Code, Error, Literal, Place};

const REGISTERS_32: &[&str] = &["EAX", "EBX", "ECX", "EDX", "ESI", "EDI"];
const REGISTERS_64: &[&str] =
    &["rax", "rbx", "rcx", "rdx", "rsi", "rdi", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15"];

/// The threads, with one 32-bit move for each access.
pub(super) fn program(arch: Arch, execution: &Execution) -> Result<Program, Error> {
    let (names, part) =
        if arch == Arch::X86 { (REGISTERS_32, Part::Whole) } else { (REGISTERS_64, Part::Low32) };
    let (mut columns, mut witness) = (Vec::new(), final_memory(execution));
    for (thread, accesses) in (0..).zip(&execution.threads) {
        let mut free = names.iter();
        let mut code = Vec::new();
        for access in accesses {
            if access.link != Link::Po {
                code.push(instruction(access.link.word(), []));
            }
            let memory = Operand::Location(access.location.name());
            code.push(match access.direction {
                Direction::Write => copy(arch, Operand::Immediate(access.value), memory),
                Direction::Read => {
                    let &name = free.next().ok_or_else(|| out_of_registers(arch, thread, names.len()))?;
                    witness.push((Place::Register(thread, name.into()), Literal::Int(access.value)));
                    copy(arch, memory, Operand::Register(Register { name: name.into(), part }))
                }
            });
        }
        columns.push(code);
    }
    Ok(Program { init: Vec::new(), code: Code::Machine(columns), witness })
}

fn copy(arch: Arch, source: Operand, target: Operand) -> Statement {
    if arch == Arch::X86 {
        instruction("mov", [target, source])
    } else {
        instruction("movl", [source, target])
    }
}
