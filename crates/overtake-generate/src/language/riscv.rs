//! RISC-V code for a scenario.

use super::load_store::{self, Address, Half, Instructions, Thread};
use super::{Draft, Spelling, instruction};
use crate::direction::Direction;
use crate::link::Link::{self, *};
use crate::mark::{Annotation, Atomic, Mark};
use crate::scenario::Scenario;
use overtake_litmus::machine::{Operand, Part, Register, Statement};
use overtake_litmus::{Arch, Error, Name};

pub(super) struct RiscV;

impl Spelling for RiscV {
    fn links(&self) -> &'static [Link] {
        &[Po, Addr, Data, Ctrl, FenceRR, FenceRW, FenceWR, FenceWW, FenceRRw, FenceRwW, FenceTso, FenceRwRw]
    }

    fn other_links(&self) -> &'static [Link] {
        &[CtrlFenceI, FenceI, FenceWRw, FenceRwR]
    }

    fn atomics(&self) -> &'static [Atomic] {
        &Atomic::BOTH
    }

    fn marks(&self) -> &'static [Mark] {
        &[Mark::Aq, Mark::Rl]
    }

    fn annotations(&self, direction: Direction, _: Option<Atomic>) -> &'static [Annotation] {
        if direction == Direction::Read { &[Annotation::Acquire] } else { &[Annotation::Release] }
    }

    fn draft(&self, scenario: &Scenario) -> Result<Draft, Error> {
        load_store::draft::<Self>(scenario)
    }
}

impl Instructions for RiscV {
    const ARCH: Arch = Arch::RiscV;
    /// `x5` to `x31`. Those below have other duties.
    const REGISTERS: usize = 27;
    const SET: &str = "li";
    const ADD: &str = "addi";
    const XOR: &str = "xor";

    fn name(register: usize) -> Name {
        format!("x{}", register + 4).into()
    }

    /// `fence.r.rw` is `fence r,rw`, while `fence.tso` is itself.
    fn barrier(link: Link) -> Statement {
        match link.word().split('.').collect::<Vec<_>>()[..] {
            [fence, before, after] => {
                instruction(fence, [before, after].map(|side| Operand::Word(side.into())))
            }
            _ => instruction(link.word(), []),
        }
    }

    fn branch(thread: &mut Thread, source: usize, label: Name) {
        let zero = Operand::Register(Register { name: "x0".into(), part: Part::Whole });
        thread.code.push(instruction("bne", [Self::operand(source), zero, Operand::Label(label)]));
    }

    fn access(thread: &mut Thread, direction: Direction, half: Half, address: Address) {
        let (stem, place) =
            (if direction == Direction::Read { "lw" } else { "sw" }, thread.in_one_register::<Self>(address));
        thread.code.push(instruction(&[stem, suffix(half)].concat(), [Self::operand(half.value), place]));
    }

    fn atomic(thread: &mut Thread, kind: Atomic, read: Half, write: Half, address: Address) {
        let place = thread.in_one_register::<Self>(address);
        let [old, new] = [read.value, write.value].map(Self::operand);
        if kind == Atomic::Swap {
            let order = [suffix(read), suffix(write)].concat().replace("q.r", "qr");
            return thread.code.push(instruction(&format!("amoswap.w{order}"), [old, new, place]));
        }
        let status = Self::operand(thread.status(0));
        thread.code.push(instruction(&["lr.w", suffix(read)].concat(), [old, place.clone()]));
        thread.code.push(instruction(&["sc.w", suffix(write)].concat(), [status, new, place]));
    }
}

fn suffix(half: Half) -> &'static str {
    half.annotation.map_or("", |annotation| if annotation == Annotation::Release { ".rl" } else { ".aq" })
}
