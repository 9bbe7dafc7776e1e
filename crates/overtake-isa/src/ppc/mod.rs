//! 64-bit PowerPC.

mod arithmetic;
mod branches;
mod conditions;
mod contents;
mod dependencies;
mod memory;
mod operands;
mod rotates;
mod table;
mod traps;

use super::assembler::Assembler;
use super::instruction_set::{InstructionSet, unknown_instruction};
use operands::{Dot, Lowering};
use overtake_litmus::Error;
use overtake_litmus::machine::{Instruction, Statement};
use overtake_program::barrier::{Accesses, Barrier, LWSYNC, SYNC};
use overtake_program::conventions::Conventions;
use overtake_program::language::FenceOption;
use overtake_program::language::ReservationDependency;
use overtake_program::term::Fault;
use table::Recipe;

static EIEIO: Barrier = Barrier::local("eieio", Accesses::WRITES, Accesses::WRITES);
static ISYNC: Barrier = Barrier::local("isync", Accesses::NONE, Accesses::NONE);

pub(crate) struct PowerPc;

impl InstructionSet for PowerPc {
    fn default_model(&self) -> &'static str {
        "power"
    }

    fn lower<'a>(&self, code: &mut Assembler<'_, 'a>, instruction: &'a Instruction) -> Result<(), Error> {
        let mnemonic = instruction.mnemonic.as_str();
        let (recipe, records) =
            table::find(mnemonic).ok_or_else(|| unknown_instruction(code, instruction, table::MNEMONICS))?;
        let mut lowering = Lowering::new(code, instruction, Dot { records });
        lowering.follow(recipe)?;
        lowering.finish()
    }

    fn stack_pointer(&self) -> &'static str {
        "r1"
    }

    /// PowerPC runs with either order, and a test does not say which.
    fn is_little_endian(&self) -> bool {
        false
    }

    fn reservation_dependency(&self) -> ReservationDependency {
        ReservationDependency::Data
    }

    fn barriers(&self) -> Vec<&'static Barrier> {
        vec![&SYNC, &LWSYNC, &EIEIO, &ISYNC]
    }

    fn fences(&self, conventions: &Conventions) -> Vec<FenceOption> {
        let isync = FenceOption { needs_branch: true, ..FenceOption::light(&ISYNC.name, 1) };
        let lwsync = FenceOption { covers: &["eieio", "isync"], ..FenceOption::light(&LWSYNC.name, 4) };
        let eieio = FenceOption { lets_reads_pass: true, ..FenceOption::light(&EIEIO.name, 1) };
        let others = [eieio, lwsync, FenceOption::full(&SYNC.name)];
        conventions.issues_isync.then_some(isync).into_iter().chain(others).collect()
    }

    fn without_dependency(&self, code: &[Statement], index: usize) -> Option<Vec<Statement>> {
        dependencies::removed(code, index)
    }
}

impl Lowering<'_, '_, '_> {
    fn follow(&mut self, recipe: Recipe) -> Result<(), Error> {
        match recipe {
            Recipe::Arithmetic(arithmetic) => self.arithmetic(arithmetic)?,
            Recipe::Rotate(bytes, rotation) => self.rotate(bytes, rotation)?,
            Recipe::Condition(condition) => self.condition(condition)?,
            Recipe::Memory(transfer, bytes, mode) => self.transfer(transfer, bytes, mode)?,
            Recipe::Branch(test, destination) => self.branch(test, destination)?,
            Recipe::MoveTo(special) => {
                let (target, value) = (self.code.register(special), self.source()?);
                self.code.assign(target, value);
            }
            Recipe::MoveFrom(special) => {
                let (target, value) = (self.register()?, self.code.value_of(special));
                self.code.assign(target, value);
            }
            Recipe::Sync => {
                let is_light = self.operands_left() > 0 && self.number_below(3)? == 1;
                self.code.barrier(if is_light { &LWSYNC } else { &SYNC });
            }
            Recipe::Lwsync => self.code.barrier(&LWSYNC),
            Recipe::Eieio => self.code.barrier(&EIEIO),
            Recipe::Isync => self.code.instruction_barrier(&ISYNC),
            Recipe::Nothing => {}
            Recipe::CacheHint => self.cache_hint()?,
            Recipe::Trap => self.code.fault_if(None, Fault::Trap),
            Recipe::TrapIf(trap) => self.trap(trap)?,
            Recipe::Refused(reason) => return Err(self.refusal(reason)),
        }
        Ok(())
    }
}
