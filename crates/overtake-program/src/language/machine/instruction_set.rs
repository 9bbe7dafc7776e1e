//! What an instruction set must say, beyond its syntax.

use super::assembler::Assembler;
use crate::barrier::Barrier;
use crate::conventions::Conventions;
use crate::language::FenceOption;
use overtake_litmus::Error;
use overtake_litmus::machine::{Instruction, Statement};

/// The meaning of one instruction set.
pub(in crate::language) trait InstructionSet: Sync {
    /// The built-in model for a test that is given none.
    fn default_model(&self) -> &'static str;

    /// Turns one instruction into micro-operations.
    fn lower<'a>(&self, code: &mut Assembler<'_, 'a>, instruction: &'a Instruction) -> Result<(), Error>;

    /// The register that points into the stack.
    fn stack_pointer(&self) -> &'static str;

    /// Whether the low byte of a number always comes first in memory.
    fn is_little_endian(&self) -> bool;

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

    /// The barriers that advice may add. Of two that cost the same, the first is advised.
    fn fences(&self, conventions: &Conventions) -> Vec<FenceOption>;

    /// If the statement at `index` gives the same result whatever was read, and so is there only to make a
    /// dependency: code that does the same without one.
    fn without_dependency(&self, _code: &[Statement], _index: usize) -> Option<Vec<Statement>> {
        None
    }
}

/// Defines `recipe`, which looks a mnemonic up, and `MNEMONICS`, from which a misspelt one is guessed.
macro_rules! instructions {
    ($($($mnemonic:literal)|+ => $recipe:expr,)*) => {
        pub(super) const MNEMONICS: &[&str] = &[$($($mnemonic,)+)*];

        fn recipe(mnemonic: &str) -> Option<Recipe> {
            match mnemonic {
                $($($mnemonic)|+ => Some($recipe),)*
                _ => None,
            }
        }
    };
}
pub(super) use instructions;
