//! The 32-bit instructions of ARMv7, in the ARM and the Thumb encodings.

mod arithmetic;
mod memory;
mod operands;
mod pools;
mod table;

use super::arm_family::barriers::{ISB, between_writes, full, idle};
use super::assembler::Assembler;
use super::idioms::Zeroing;
use super::instruction_set::{InstructionSet, needs_updates, unknown_instruction};
use super::micro_op::{Source, ZERO};
use operands::{Lowering, Suffix};
use overtake_litmus::Error;
use overtake_litmus::machine::{Instruction, Statement};
use overtake_program::barrier::Barrier;
use overtake_program::conventions::Conventions;
use overtake_program::language::FenceOption;
use overtake_program::term::{Fault, Operator};
use table::Recipe;

#[rustfmt::skip]
static BARRIERS: [Barrier; 16] = [
    full("dmb"), between_writes("dmb st"), full("dmb ish"), between_writes("dmb ishst"),
    full("dmb osh"), between_writes("dmb oshst"), idle("dmb nsh"), idle("dmb nshst"),
    full("dsb"), between_writes("dsb st"), full("dsb ish"), between_writes("dsb ishst"),
    full("dsb osh"), between_writes("dsb oshst"), idle("dsb nsh"), idle("dsb nshst"),
];

const ZEROING: Zeroing =
    Zeroing { of_equals: &["eor", "sub", "bic"], of_zero: &["and"], zero_register: None, set: "mov" };

pub(crate) struct Arm;

impl InstructionSet for Arm {
    fn default_model(&self) -> &'static str {
        "arm"
    }

    fn lower<'a>(&self, code: &mut Assembler<'_, 'a>, instruction: &'a Instruction) -> Result<(), Error> {
        let (recipe, sets_flags, condition) = table::find(&instruction.mnemonic)
            .ok_or_else(|| unknown_instruction(code, instruction, table::MNEMONICS))?;
        let holds = condition.map(|condition| condition.test(code));
        let mut lowering = Lowering::new(code, instruction, Suffix { sets_flags });
        if let Recipe::Jump = recipe {
            let label = lowering.label()?;
            lowering.code.jump(holds, label);
        } else {
            lowering.follow_if(holds, recipe)?;
        }
        lowering.finish()
    }

    fn condition_of_call(&self, code: &mut Assembler, mnemonic: &str) -> Option<Source> {
        // What follows `bl` or `blx` is as what follows `b`.
        let suffix = mnemonic.strip_prefix("blx").or(mnemonic.strip_prefix("bl"))?;
        let (_, _, condition) = table::find(&format!("b{suffix}"))?;
        condition.map(|condition| condition.test(code))
    }

    fn stack_pointer(&self) -> &'static str {
        "SP"
    }

    fn conditional_write(&self) -> Option<&'static str> {
        Some("strex")
    }

    fn is_little_endian(&self) -> bool {
        true
    }

    fn check_model(&self, conventions: &Conventions) -> Result<(), Error> {
        needs_updates(conventions, "ARM", self.default_model())
    }

    fn barriers(&self) -> Vec<&'static Barrier> {
        BARRIERS.iter().chain([&ISB]).collect()
    }

    fn fences(&self, conventions: &Conventions) -> Vec<FenceOption> {
        let isb = FenceOption { needs_branch: true, ..FenceOption::light(&ISB.name, 1) };
        let between_writes = FenceOption { lets_reads_pass: true, ..FenceOption::light("dmb ishst", 2) };
        let equals = &["dmb", "dmb osh", "dsb", "dsb ish", "dsb osh"];
        let full = FenceOption { equals, ..FenceOption::full("dmb ish") };
        conventions.issues_isync.then_some(isb).into_iter().chain([between_writes, full]).collect()
    }

    fn without_dependency(&self, code: &[Statement], index: usize) -> Option<Vec<Statement>> {
        ZEROING.without_dependency(&code[index])
    }
}

impl Lowering<'_, '_, '_> {
    /// Any instruction may have a condition. As in herd7, that is no dependency, of this instruction or of later
    /// ones, unless the model makes one of its register events. A return with a condition is a branch, though.
    fn follow_if(&mut self, holds: Option<Source>, recipe: Recipe) -> Result<(), Error> {
        let returns = matches!(recipe, Recipe::JumpToRegister) || self.sets_program_counter(recipe);
        let start =
            holds.map(
                |holds| {
                    if returns { self.code.begin_branch(holds) } else { self.code.begin_condition(holds) }
                },
            );
        self.follow(recipe)?;
        start.into_iter().for_each(|start| self.code.end_condition(start));
        Ok(())
    }

    fn follow(&mut self, recipe: Recipe) -> Result<(), Error> {
        match recipe {
            Recipe::Computes(arithmetic) => self.arithmetic(arithmetic)?,
            Recipe::Compares(operation) => self.compare(operation)?,
            Recipe::LongProduct { signed, addend } => self.long_product(signed, addend)?,
            Recipe::Memory(transfer, bytes) => self.transfer(transfer, bytes)?,
            Recipe::Multiple(multiple) => self.multiple(multiple)?,
            Recipe::JumpIfZero(wanted) => {
                let holds =
                    self.source().map(|value| self.code.compute(Operator::Equal(wanted), value, ZERO))?;
                let label = self.label()?;
                self.code.jump(Some(holds), label);
            }
            Recipe::JumpToRegister if self.register()?.name == "LR" => self.code.halt(),
            Recipe::Jump | Recipe::JumpToRegister => return Err(self.refusal("a jump must go to a label")),
            Recipe::Barrier(stem) => self.arm_barrier(stem, &BARRIERS)?,
            Recipe::Isb => self.arm_isb()?,
            Recipe::EndReservation => self.code.end_reservation(),
            Recipe::Nothing => self.ignore_operands(),
            Recipe::Trap => {
                self.ignore_operands();
                self.code.fault_if(None, Fault::Trap);
            }
            Recipe::OfArmv8 => {
                return Err(self.refusal("`ARM` is ARMv7, which has no acquire and no release"));
            }
        }
        Ok(())
    }
}
