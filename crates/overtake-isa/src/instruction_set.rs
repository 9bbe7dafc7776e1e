//! What an instruction set must say, beyond its syntax.

use crate::assembler::Assembler;
use crate::micro_op::Source;
use overtake_litmus::machine::{Instruction, Statement};
use overtake_litmus::{Error, Position};
use overtake_program::barrier::Barrier;
use overtake_program::conventions::Conventions;
use overtake_program::language::ReservationDependency;
use overtake_program::language::{EventSet, FenceOption};
use overtake_program::operation::Annotations;

/// The meaning of one instruction set.
pub(crate) trait InstructionSet: Sync {
    /// The built-in model for a test that is given none.
    fn default_model(&self) -> &'static str;

    /// Turns one instruction into micro-operations.
    fn lower<'a>(&self, code: &mut Assembler<'_, 'a>, instruction: &'a Instruction) -> Result<(), Error>;

    /// What must hold for a call to be made, if it has a condition.
    fn condition_of_call(&self, _: &mut Assembler, _mnemonic: &str) -> Option<Source> {
        None
    }

    /// The register that points into the stack.
    fn stack_pointer(&self) -> &'static str;

    /// What it calls a conditional write, unless that is `stwcx.`.
    fn conditional_write(&self) -> Option<&'static str> {
        None
    }

    /// Whether the low byte of a number always comes first in memory.
    fn is_little_endian(&self) -> bool;

    /// Whether the architecture's model has one event for an atomic instruction, which both reads and writes.
    fn updates_are_single_events(&self) -> bool {
        false
    }

    /// Whether herd7 has no events for its branches. A `cat` model then sees none here either.
    fn hides_branches(&self) -> bool {
        false
    }

    /// How a `cat` model sees a conditional write depend on the reserved address.
    fn reservation_dependency(&self) -> ReservationDependency {
        ReservationDependency::Address
    }

    /// Refuses a model that cannot run its code.
    fn check_model(&self, _: &Conventions) -> Result<(), Error> {
        Ok(())
    }

    /// Refuses a register that a final state cannot show.
    fn check_observable(&self, _register: &str) -> Result<(), Error> {
        Ok(())
    }

    /// The barriers that its instructions issue.
    fn barriers(&self) -> Vec<&'static Barrier>;

    /// What a `cat` model calls the set of the barriers that have this name: `dmb sy` is in `DMB.SY`.
    fn set_of_barrier(&self, name: &str) -> String {
        name.to_ascii_uppercase().replace(' ', ".")
    }

    /// The sets of annotated accesses that a `cat` model is given.
    fn event_sets(&self) -> &'static [EventSet] {
        &[]
    }

    /// The barriers that advice may add. Of two that cost the same, the first is advised.
    fn fences(&self, conventions: &Conventions) -> Vec<FenceOption>;

    /// If the statement at `index` gives the same result whatever was read, and so is there only to make a
    /// dependency: code that does the same without one.
    fn without_dependency(&self, _code: &[Statement], _index: usize) -> Option<Vec<Statement>> {
        None
    }

    /// The access that does what this one does, and acquires and releases just as `order` says, if there is one.
    fn with_order(&self, _access: &Instruction, _order: Annotations) -> Option<Instruction> {
        None
    }
}

/// Refuses a model that has no update. Only one that was made for another architecture lacks it.
pub(crate) fn needs_updates(conventions: &Conventions, set: &str, own_model: &str) -> Result<(), Error> {
    if conventions.has_updates {
        return Ok(());
    }
    let message = format!("the model `{}` cannot run {set} code", conventions.model);
    Err(Error::new(Position::default(), message).with_help(format!("{set} is `{own_model}`")))
}

/// The error for a mnemonic that is none of `known`.
#[cold]
pub(crate) fn unknown_instruction(code: &Assembler, instruction: &Instruction, known: &[&str]) -> Error {
    let mnemonic = &instruction.mnemonic;
    code.error(format!("unknown instruction `{mnemonic}`")).suggesting(mnemonic, known.iter().copied())
}

/// Defines `recipe`, which looks a mnemonic up, and `MNEMONICS`, from which a misspelt one is guessed.
macro_rules! instructions {
    ($($($mnemonic:literal)|+ => $recipe:expr,)*) => {
        pub(crate) const MNEMONICS: &[&str] = &[$($($mnemonic,)+)*];

        fn recipe(mnemonic: &str) -> Option<Recipe> {
            match mnemonic {
                $($($mnemonic)|+ => Some($recipe),)*
                _ => None,
            }
        }
    };
}
pub(crate) use instructions;
