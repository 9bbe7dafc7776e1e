//! AArch64, the 64-bit instructions of Armv8.

mod arithmetic;
mod memory;
mod operands;
mod orders;
mod table;

use super::arm_family::barriers::{ISB, between_writes, full, idle};
use super::assembler::Assembler;
use super::idioms::Zeroing;
use super::instruction_set::{InstructionSet, needs_updates, unknown_instruction};
use super::micro_op::ZERO;
use operands::{Lowering, Size};
use overtake_litmus::Error;
use overtake_litmus::machine::{Instruction, Statement};
use overtake_program::barrier::{Accesses, Barrier};
use overtake_program::conventions::Conventions;
use overtake_program::language::{EventSet, FenceOption};
use overtake_program::operation::Annotations;
use overtake_program::term::{Fault, Operator};
use table::Recipe;

const fn after_reads(name: &'static str) -> Barrier {
    Barrier::local(name, Accesses::READS, Accesses::ALL)
}

const fn after_writes(name: &'static str) -> Barrier {
    Barrier::local(name, Accesses::WRITES, Accesses::ALL)
}

#[rustfmt::skip]
static BARRIERS: [Barrier; 24] = [
    full("dmb sy"), after_reads("dmb ld"), between_writes("dmb st"),
    full("dmb ish"), after_reads("dmb ishld"), between_writes("dmb ishst"),
    full("dmb osh"), after_reads("dmb oshld"), between_writes("dmb oshst"),
    idle("dmb nsh"), idle("dmb nshld"), idle("dmb nshst"),
    full("dsb sy"), after_reads("dsb ld"), after_writes("dsb st"),
    full("dsb ish"), after_reads("dsb ishld"), after_writes("dsb ishst"),
    full("dsb osh"), after_reads("dsb oshld"), after_writes("dsb oshst"),
    idle("dsb nsh"), idle("dsb nshld"), idle("dsb nshst"),
];

static EVENT_SETS: [EventSet; 4] = [
    EventSet::new("A", Accesses::READS, Annotations::ACQUIRE),
    EventSet::new("Q", Accesses::READS, Annotations::WEAK_ACQUIRE),
    EventSet::new("L", Accesses::WRITES, Annotations::RELEASE),
    EventSet::new("NoRet", Accesses::READS, Annotations::NO_RETURN),
];

const ZEROING: Zeroing = Zeroing {
    of_equals: &["eor", "sub", "bic"],
    of_zero: &["and", "mul"],
    zero_register: Some("XZR"),
    set: "mov",
};

pub(crate) struct AArch64;

impl InstructionSet for AArch64 {
    fn default_model(&self) -> &'static str {
        "aarch64"
    }

    fn lower<'a>(&self, code: &mut Assembler<'_, 'a>, instruction: &'a Instruction) -> Result<(), Error> {
        let recipe = table::find(&instruction.mnemonic)
            .ok_or_else(|| unknown_instruction(code, instruction, table::MNEMONICS))?;
        let mut lowering = Lowering::new(code, instruction, Size { bytes: 8 });
        lowering.follow(recipe)?;
        lowering.finish()
    }

    fn stack_pointer(&self) -> &'static str {
        "SP"
    }

    fn conditional_write(&self) -> Option<&'static str> {
        Some("stxr")
    }

    fn is_little_endian(&self) -> bool {
        true
    }

    fn check_model(&self, conventions: &Conventions) -> Result<(), Error> {
        needs_updates(conventions, "AArch64", self.default_model())
    }

    fn barriers(&self) -> Vec<&'static Barrier> {
        BARRIERS.iter().chain([&ISB]).collect()
    }

    fn event_sets(&self) -> &'static [EventSet] {
        &EVENT_SETS
    }

    fn fences(&self, conventions: &Conventions) -> Vec<FenceOption> {
        orders::options(conventions)
    }

    fn without_dependency(&self, code: &[Statement], index: usize) -> Option<Vec<Statement>> {
        ZEROING.without_dependency(&code[index])
    }

    fn with_order(&self, access: &Instruction, order: Annotations) -> Option<Instruction> {
        orders::respelt(access, order)
    }
}

impl Lowering<'_, '_, '_> {
    fn follow(&mut self, recipe: Recipe) -> Result<(), Error> {
        match recipe {
            Recipe::Computes(arithmetic) => self.arithmetic(arithmetic)?,
            Recipe::Compares(comparison) => self.compare(comparison)?,
            Recipe::Memory(transfer, bytes, annotations) => self.transfer(transfer, bytes, annotations)?,
            Recipe::AtomicPair(transfer, annotations) => self.transfer_pair(transfer, annotations)?,
            Recipe::Jump(condition) => {
                let (holds, label) = (condition.map(|condition| condition.test(self.code)), self.label()?);
                self.code.jump(holds, label);
            }
            Recipe::JumpIfZero { wanted, is_one_bit } => {
                let (value, bytes) = self.any_source()?;
                let tested = if is_one_bit {
                    let bit = self.number_below(8 * i64::from(bytes))?;
                    self.code.compute_with(Operator::And, value, 1 << bit)
                } else {
                    self.code.truncate(value, bytes)
                };
                let (holds, label) =
                    (self.code.compute(Operator::Equal(wanted), tested, ZERO), self.label()?);
                self.code.jump(Some(holds), label);
            }
            Recipe::Return => {
                if self.operands_left() > 0 && self.register()?.name != "X30" {
                    return Err(self.refusal(INDIRECT));
                }
                self.code.halt();
            }
            Recipe::Barrier => self.arm_barrier(self.mnemonic(), &BARRIERS)?,
            Recipe::Isb => self.arm_isb()?,
            Recipe::EndReservation => self.code.end_reservation(),
            Recipe::Nothing => self.ignore_operands(),
            Recipe::Trap => {
                self.ignore_operands();
                self.code.fault_if(None, Fault::Trap);
            }
            Recipe::Refused => return Err(self.refusal("its ordering is not modelled")),
            Recipe::IndirectJump => return Err(self.refusal(INDIRECT)),
        }
        Ok(())
    }
}

const INDIRECT: &str = "a jump must go to a label";
