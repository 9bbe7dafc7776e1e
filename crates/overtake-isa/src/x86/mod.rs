//! x86: 32 bits in Intel's order of operands, and 64 bits in AT&T's.

mod arithmetic;
mod bits;
mod flags;
mod moves;
mod operands;
mod table;

use super::assembler::Assembler;
use super::instruction_set::{InstructionSet, needs_updates};
use operands::{Lowering, Variant};
use overtake_litmus::machine::{Instruction, Operand};
use overtake_litmus::{Error, Position};
use overtake_program::barrier::{Accesses, Barrier};
use overtake_program::conventions::Conventions;
use overtake_program::language::FenceOption;
use overtake_program::term::Fault;
use smallvec::SmallVec;
use table::Recipe;

static MFENCE: Barrier = Barrier::global("mfence", Accesses::ALL, Accesses::ALL);
static SFENCE: Barrier = Barrier::local("sfence", Accesses::WRITES, Accesses::WRITES);
static LFENCE: Barrier = Barrier::local("lfence", Accesses::READS, Accesses::READS);

pub(crate) struct X86(Variant);

pub(crate) static X86_32: X86 = X86(Variant {
    word: 4,
    has_target_last: false,
    accumulator: "EAX",
    base: "EBX",
    count: "ECX",
    data: "EDX",
    stack_pointer: "ESP",
    frame_pointer: "EBP",
});

pub(crate) static X86_64: X86 = X86(Variant {
    word: 8,
    has_target_last: true,
    accumulator: "rax",
    base: "rbx",
    count: "rcx",
    data: "rdx",
    stack_pointer: "rsp",
    frame_pointer: "rbp",
});

impl InstructionSet for X86 {
    fn default_model(&self) -> &'static str {
        "tso"
    }

    fn lower<'a>(&self, code: &mut Assembler<'_, 'a>, instruction: &'a Instruction) -> Result<(), Error> {
        let mnemonic = instruction.mnemonic.as_str();
        let (recipe, suffix) = table::find(mnemonic).ok_or_else(|| {
            code.error(format!("unknown instruction `{mnemonic}`"))
                .suggesting(mnemonic, table::MNEMONICS.iter().copied())
        })?;
        let mut operands: SmallVec<[&Operand; 3]> = instruction.operands.iter().collect();
        if self.0.has_target_last {
            operands.reverse();
        }
        if instruction.locked && !recipe.can_be_locked(&operands) {
            return Err(code.error("`lock` needs an instruction that reads and writes memory"));
        }
        // The count of a shift has a size of its own.
        let sized = &operands
            [..if matches!(recipe, Recipe::Shift(_)) { operands.len().min(1) } else { operands.len() }];
        let bytes = suffix.or_else(|| sized.iter().find_map(|operand| self.0.size_of(operand)));
        Lowering { code, instruction, variant: self.0, bytes: bytes.unwrap_or(self.0.word) }
            .follow(recipe, &operands)
    }

    fn stack_pointer(&self) -> &'static str {
        self.0.stack_pointer
    }

    fn is_little_endian(&self) -> bool {
        true
    }

    fn hides_branches(&self) -> bool {
        true
    }

    fn check_model(&self, conventions: &Conventions) -> Result<(), Error> {
        needs_updates(conventions, "x86", self.default_model())
    }

    fn check_observable(&self, register: &str) -> Result<(), Error> {
        match register {
            "ZF" | "SF" | "CF" => {
                Err(Error::new(Position::default(), format!("the flag `{register}` cannot be observed")))
            }
            _ => Ok(()),
        }
    }

    fn barriers(&self) -> Vec<&'static Barrier> {
        vec![&MFENCE, &SFENCE, &LFENCE]
    }

    fn fences(&self, _: &Conventions) -> Vec<FenceOption> {
        vec![FenceOption::full(&MFENCE.name)]
    }
}

impl<'a> Lowering<'_, '_, 'a> {
    /// `operands` has the target first.
    fn follow(&mut self, recipe: Recipe, operands: &[&'a Operand]) -> Result<(), Error> {
        match (recipe, operands) {
            (Recipe::Refused(reason), _) => {
                return Err(self
                    .code
                    .error(format!("`{}` is not supported: {reason}", self.instruction.mnemonic)));
            }
            (Recipe::Nothing, _) => {}
            (_, [target, source, ..]) if target.is_memory() && source.is_memory() => {
                return Err(self.misfit());
            }
            (Recipe::Move(transfer), _) => self.transfer(transfer, operands)?,
            (Recipe::Arithmetic(arithmetic), _) => self.arithmetic(arithmetic, operands)?,
            (Recipe::Shift(shift), _) => self.shift(shift, operands)?,
            (Recipe::Bits(bits), _) => self.bits(bits, operands)?,
            (Recipe::Jump(condition), [Operand::Label(label)]) => {
                let condition = condition.map(|condition| self.holds(condition));
                self.code.jump(condition, label);
            }
            (Recipe::SetCarry(change), []) => self.change_carry(change),
            (Recipe::Return, []) => self.code.halt(),
            (Recipe::Trap, []) => self.code.fault_if(None, Fault::Trap),
            (Recipe::Mfence, []) => self.code.barrier(&MFENCE),
            (Recipe::Sfence, []) => self.code.barrier(&SFENCE),
            (Recipe::Lfence, []) => self.code.barrier(&LFENCE),
            _ => return Err(self.misfit()),
        }
        Ok(())
    }
}
