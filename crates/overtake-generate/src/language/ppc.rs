//! PowerPC code for a scenario.

use super::load_store::{self, Address, Half, Instructions, Thread};
use super::{Draft, Spelling, instruction};
use crate::direction::Direction;
use crate::link::Link;
use crate::mark::Atomic;
use crate::scenario::Scenario;
use overtake_litmus::machine::{Operand, Statement};
use overtake_litmus::{Arch, Error, Name};

pub(super) struct PowerPc;

impl Spelling for PowerPc {
    fn links(&self) -> &'static [Link] {
        use Link::*;
        &[Po, Addr, Data, Ctrl, CtrlIsync, Isync, Eieio, Lwsync, Sync]
    }

    fn atomics(&self) -> &'static [Atomic] {
        &[Atomic::Exclusive]
    }

    fn draft(&self, scenario: &Scenario) -> Result<Draft, Error> {
        load_store::draft::<Self>(scenario)
    }
}

impl Instructions for PowerPc {
    const ARCH: Arch = Arch::Ppc;
    /// `r1` to `r31`. In an address, `r0` means zero.
    const REGISTERS: usize = 31;
    const SET: &str = "li";
    const ADD: &str = "addi";
    const XOR: &str = "xor";

    fn name(register: usize) -> Name {
        format!("r{register}").into()
    }

    fn barrier(link: Link) -> Statement {
        instruction(link.word(), [])
    }

    fn branch(thread: &mut Thread, source: usize, label: Name) {
        thread.code.push(instruction("cmpw", [source, source].map(Self::operand)));
        thread.code.push(instruction("beq", [Operand::Label(label)]));
    }

    fn access(thread: &mut Thread, direction: Direction, half: Half, Address { base, zero }: Address) {
        let (plain, indexed) = match direction {
            Direction::Read => ("lwz", "lwzx"),
            Direction::Write => ("stw", "stwx"),
        };
        thread.code.push(match zero {
            Some(zero) => instruction(indexed, [half.value, zero, base].map(Self::operand)),
            None => {
                instruction(plain, [Self::operand(half.value), Operand::Indirect(Self::register(base), 0)])
            }
        });
    }

    /// The status of `stwcx.` is a flag, which no condition can name. So a branch on it sets a register.
    fn atomic(thread: &mut Thread, _: Atomic, read: Half, write: Half, Address { base, zero }: Address) {
        let (status, label) = (thread.status(1), thread.label());
        thread.code.extend([
            instruction("lwarx", [read.value, zero.unwrap_or(0), base].map(Self::operand)),
            instruction("stwcx.", [write.value, zero.unwrap_or(0), base].map(Self::operand)),
            instruction("bne", [Operand::Label(label.clone())]),
            Self::set(status, 1),
        ]);
        thread.place(label);
    }
}
