//! ARM code for a scenario.

use super::load_store::{self, Address, Half, Instructions, Thread};
use super::{Draft, Spelling, dotted_barrier, instruction};
use crate::direction::Direction;
use crate::link::Link::{self, *};
use crate::mark::Atomic;
use crate::scenario::Scenario;
use overtake_litmus::machine::{Bracketed, Operand, Statement};
use overtake_litmus::{Arch, Error, Name};

pub(super) struct Arm;

impl Spelling for Arm {
    fn links(&self) -> &'static [Link] {
        &[Po, Addr, Data, Ctrl, CtrlIsb, Isb, DmbSt, DsbSt, Dsb, Dmb]
    }

    fn other_links(&self) -> &'static [Link] {
        &[DmbIshSt, DmbIsh]
    }

    fn atomics(&self) -> &'static [Atomic] {
        &[Atomic::Exclusive]
    }

    fn draft(&self, scenario: &Scenario) -> Result<Draft, Error> {
        load_store::draft::<Self>(scenario)
    }
}

impl Instructions for Arm {
    const ARCH: Arch = Arch::Arm;
    /// `R0` to `R12`.
    const REGISTERS: usize = 13;
    const SET: &str = "mov";
    const ADD: &str = "add";
    const XOR: &str = "eor";

    fn name(register: usize) -> Name {
        format!("R{}", register - 1).into()
    }

    fn barrier(link: Link) -> Statement {
        dotted_barrier(link)
    }

    fn branch(thread: &mut Thread, source: usize, label: Name) {
        thread.code.push(instruction("cmp", [source, source].map(Self::operand)));
        thread.code.push(instruction("bne", [Operand::Label(label)]));
    }

    fn access(thread: &mut Thread, direction: Direction, half: Half, Address { base, zero }: Address) {
        let (mnemonic, base) =
            (if direction == Direction::Read { "ldr" } else { "str" }, Self::register(base));
        let place = match zero.map(Self::operand) {
            None => Operand::Indirect(base, 0),
            Some(offset) => Operand::Bracketed(Box::new(Bracketed {
                base,
                offset,
                is_subtracted: false,
                shift: None,
                writes_back: false,
            })),
        };
        thread.code.push(instruction(mnemonic, [Self::operand(half.value), place]));
    }

    fn atomic(thread: &mut Thread, _: Atomic, read: Half, write: Half, address: Address) {
        let (place, status) = (thread.in_one_register::<Self>(address), thread.status(0));
        thread.code.push(instruction("ldrex", [Self::operand(read.value), place.clone()]));
        thread.code.push(instruction("strex", [Self::operand(status), Self::operand(write.value), place]));
    }
}
