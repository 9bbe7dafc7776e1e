//! RISC-V: RV64IMA, and the assembler's pseudo-instructions.

mod arithmetic;
mod fences;
mod memory;
mod operands;
mod table;

use super::assembler::Assembler;
use super::idioms::Zeroing;
use super::instruction_set::{InstructionSet, needs_updates, unknown_instruction};
use super::micro_op::ZERO;
use operands::Lowering;
use overtake_litmus::machine::{Instruction, Operand, Statement};
use overtake_litmus::{Error, refusal_of_call};
use overtake_program::barrier::{Accesses, Barrier};
use overtake_program::conventions::Conventions;
use overtake_program::language::ReservationDependency;
use overtake_program::language::{EventSet, FenceOption};
use overtake_program::operation::Annotations;
use overtake_program::term::{Fault, Operator};
use table::{Against, Recipe};

static EVENT_SETS: [EventSet; 3] = [
    EventSet::new("Acq", Accesses::ALL, Annotations::ACQUIRE).unless(Annotations::RELEASE),
    EventSet::new("Rel", Accesses::ALL, Annotations::RELEASE).unless(Annotations::ACQUIRE),
    EventSet::new("AcqRel", Accesses::ALL, Annotations::ACQUIRE.with(Annotations::RELEASE)),
];

const ZEROING: Zeroing = Zeroing {
    of_equals: &["xor", "sub", "subw"],
    of_zero: &["and", "andi", "mul", "mulw"],
    zero_register: Some("x0"),
    set: "li",
};

pub(crate) struct RiscV;

impl InstructionSet for RiscV {
    fn default_model(&self) -> &'static str {
        "riscv"
    }

    fn lower<'a>(&self, code: &mut Assembler<'_, 'a>, instruction: &'a Instruction) -> Result<(), Error> {
        let (recipe, annotations) = table::find(&instruction.mnemonic)
            .ok_or_else(|| unknown_instruction(code, instruction, table::MNEMONICS))?;
        let mut lowering = Lowering::new(code, instruction, annotations);
        lowering.follow(recipe)?;
        lowering.finish()
    }

    fn stack_pointer(&self) -> &'static str {
        "x2"
    }

    fn conditional_write(&self) -> Option<&'static str> {
        Some("sc")
    }

    fn is_little_endian(&self) -> bool {
        true
    }

    fn reservation_dependency(&self) -> ReservationDependency {
        ReservationDependency::None
    }

    fn updates_are_single_events(&self) -> bool {
        true
    }

    fn check_model(&self, conventions: &Conventions) -> Result<(), Error> {
        needs_updates(conventions, "RISC-V", self.default_model())
    }

    fn barriers(&self) -> Vec<&'static Barrier> {
        fences::all()
    }

    /// `fence r,rw` is in `Fence.r.rw`.
    fn set_of_barrier(&self, name: &str) -> String {
        name.replacen('f', "F", 1).replace([' ', ','], ".")
    }

    fn event_sets(&self) -> &'static [EventSet] {
        &EVENT_SETS
    }

    fn fences(&self, conventions: &Conventions) -> Vec<FenceOption> {
        FenceOption::annotations(conventions).chain(fences::options()).collect()
    }

    fn without_dependency(&self, code: &[Statement], index: usize) -> Option<Vec<Statement>> {
        ZEROING.without_dependency(&code[index])
    }

    fn with_order(&self, access: &Instruction, order: Annotations) -> Option<Instruction> {
        Some(Instruction { mnemonic: table::respelt(&access.mnemonic, order)?.into(), ..access.clone() })
    }
}

impl Lowering<'_, '_, '_> {
    fn follow(&mut self, recipe: Recipe) -> Result<(), Error> {
        match recipe {
            Recipe::Computes(bytes, arithmetic) => self.arithmetic(bytes, arithmetic)?,
            Recipe::Memory(transfer, bytes) => self.transfer(transfer, bytes)?,
            Recipe::Branch { flag, wanted, signed, against } => {
                let (left, right) =
                    (self.source()?, if against == Against::Zero { ZERO } else { self.source()? });
                let order = self.code.compute(Operator::Compare { bytes: 8, signed }, left, right);
                let (holds, label) = (self.code.has_flag(order, flag, wanted), self.label()?);
                self.code.jump(Some(holds), label);
            }
            Recipe::Jump { links } => {
                self.refuse_link(links)?;
                let label = self.label()?;
                self.code.jump(None, label);
            }
            Recipe::JumpToRegister { links } => {
                self.refuse_link(links)?;
                match self.take() {
                    Some(Operand::Register(base) | Operand::Indirect(base, 0)) if base.name == "x1" => {
                        self.code.halt()
                    }
                    _ => return Err(self.refusal("a jump must go to a label")),
                }
            }
            Recipe::Return => self.code.halt(),
            Recipe::Fence => self.fence()?,
            Recipe::FenceTso => self.fence_tso(),
            Recipe::FenceI => self.code.instruction_barrier(&fences::FENCE_I),
            Recipe::Nothing => {}
            Recipe::Trap => self.code.fault_if(None, Fault::Trap),
        }
        Ok(())
    }

    /// A jump that keeps its return address is a call.
    fn refuse_link(&mut self, links: bool) -> Result<(), Error> {
        if links && (self.operands_left() < 2 || self.source()? != ZERO) {
            return Err(refusal_of_call(self.code.at));
        }
        Ok(())
    }
}
