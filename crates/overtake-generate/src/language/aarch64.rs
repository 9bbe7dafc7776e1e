//! AArch64 code for a scenario.

use super::load_store::{self, Address, Half, Instructions, Thread};
use super::{Draft, Spelling, dotted_barrier, instruction};
use crate::direction::Direction;
use crate::link::Link::{self, *};
use crate::mark::{Annotation, Atomic, Mark};
use crate::scenario::Scenario;
use overtake_litmus::machine::{Bracketed, Operand, Part, Register, Shift, Statement};
use overtake_litmus::{Arch, Error, Name};

pub(super) struct AArch64;

impl Spelling for AArch64 {
    fn links(&self) -> &'static [Link] {
        &[Po, Addr, Data, Ctrl, CtrlIsb, Isb, DmbLd, DmbSt, DsbLd, DsbSt, DsbSy, DmbSy]
    }

    fn other_links(&self) -> &'static [Link] {
        &[DmbIshLd, DmbIshSt, DmbIsh]
    }

    fn atomics(&self) -> &'static [Atomic] {
        &Atomic::BOTH
    }

    fn marks(&self) -> &'static [Mark] {
        &[Mark::Q, Mark::A, Mark::L]
    }

    fn annotations(&self, direction: Direction, atomic: Option<Atomic>) -> &'static [Annotation] {
        match (direction, atomic) {
            (Direction::Write, _) => &[Annotation::Release],
            (Direction::Read, Some(_)) => &[Annotation::Acquire],
            (Direction::Read, None) => &[Annotation::WeakAcquire, Annotation::Acquire],
        }
    }

    fn draft(&self, scenario: &Scenario) -> Result<Draft, Error> {
        load_store::draft::<Self>(scenario)
    }
}

impl Instructions for AArch64 {
    const ARCH: Arch = Arch::AArch64;
    /// `X0` to `X30`.
    const REGISTERS: usize = 31;
    const SET: &str = "mov";
    const ADD: &str = "add";
    const XOR: &str = "eor";

    fn name(register: usize) -> Name {
        format!("X{}", register - 1).into()
    }

    fn value(register: usize) -> Operand {
        word(register)
    }

    fn barrier(link: Link) -> Statement {
        dotted_barrier(link)
    }

    fn branch(thread: &mut Thread, source: usize, label: Name) {
        thread.code.push(instruction("cbnz", [word(source), Operand::Label(label)]));
    }

    fn access(thread: &mut Thread, direction: Direction, half: Half, address: Address) {
        let mnemonic = match (direction, half.annotation) {
            (Direction::Read, None) => "ldr",
            (Direction::Read, Some(Annotation::WeakAcquire)) => "ldapr",
            (Direction::Read, Some(_)) => "ldar",
            (Direction::Write, None) => "str",
            (Direction::Write, Some(_)) => "stlr",
        };
        let place = match (address.zero, half.annotation) {
            (Some(zero), None) => Operand::Bracketed(Box::new(Bracketed {
                base: whole(address.base),
                offset: word(zero),
                is_subtracted: false,
                shift: Some(extension()),
                writes_back: false,
            })),
            _ => in_one_register(thread, address),
        };
        thread.code.push(instruction(mnemonic, [word(half.value), place]));
    }

    fn atomic(thread: &mut Thread, kind: Atomic, read: Half, write: Half, address: Address) {
        let place = in_one_register(thread, address);
        let (a, l) = (read.annotation.map_or("", |_| "a"), write.annotation.map_or("", |_| "l"));
        if kind == Atomic::Swap {
            return thread
                .code
                .push(instruction(&format!("swp{a}{l}"), [word(write.value), word(read.value), place]));
        }
        let status = thread.status(0);
        thread.code.push(instruction(&format!("ld{a}xr"), [word(read.value), place.clone()]));
        thread.code.push(instruction(&format!("st{l}xr"), [word(status), word(write.value), place]));
    }
}

/// Only plain accesses can add two registers.
fn in_one_register(thread: &mut Thread, Address { base, zero }: Address) -> Operand {
    if let Some(zero) = zero {
        let [sum, base] = [zero, base].map(|number| Operand::Register(whole(number)));
        thread.code.push(instruction("add", [sum, base, word(zero), Operand::Shift(Box::new(extension()))]));
    }
    Operand::Indirect(whole(zero.unwrap_or(base)), 0)
}

fn extension() -> Shift {
    Shift { kind: "sxtw".into(), amount: None }
}

fn whole(number: usize) -> Register {
    Register { name: AArch64::name(number), part: Part::Whole }
}

fn word(number: usize) -> Operand {
    Operand::Register(Register { part: Part::Low32, ..whole(number) })
}
