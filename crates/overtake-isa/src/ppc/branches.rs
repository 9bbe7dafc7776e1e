//! Branches. A mnemonic is `b`, then a test, then `lr` for a return, then perhaps a hint: `bne-`, `beqlr`, `bdnz+`.

use super::conditions::Bit;
use super::operands::Lowering;
use crate::micro_op::{Source, ZERO};
use overtake_litmus::Error;
use overtake_program::term::Flag;
use overtake_program::term::Operator::{Both, Equal, Subtract};

/// The flag of a field that says that the operands had no order. No integer instruction here sets it.
const UNORDERED: i64 = 1;

/// When a branch is taken.
#[derive(Clone, Copy)]
pub(super) enum BranchTest {
    /// If this flag of a field is as given. The field is an operand, unless it is `cr0`.
    Flag(i64, bool),
    /// If each test that is there holds.
    Parts {
        /// It counts `CTR` down, and whether that is then 0 must be as given.
        counter: Option<bool>,
        /// A bit of the condition register, which is an operand, must be as given.
        bit: Option<bool>,
    },
    /// The first operand encodes the parts, and the second is the bit.
    Encoded,
}

/// Where a branch goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    Label,
    /// Back to the caller, which ends the thread.
    Caller,
}

/// What a branch's mnemonic says.
pub(super) fn decode(mnemonic: &str) -> Option<(BranchTest, Destination)> {
    let stem = mnemonic.strip_suffix(['+', '-']).unwrap_or(mnemonic).strip_prefix('b')?;
    let (stem, destination) =
        stem.strip_suffix("lr").map_or((stem, Destination::Label), |stem| (stem, Destination::Caller));
    let parts = |counter, bit| BranchTest::Parts { counter, bit };
    let test = match stem {
        "" => parts(None, None),
        "eq" => BranchTest::Flag(Flag::EQUAL, true),
        "ne" => BranchTest::Flag(Flag::EQUAL, false),
        "lt" => BranchTest::Flag(Flag::LESS, true),
        "ge" | "nl" => BranchTest::Flag(Flag::LESS, false),
        "gt" => BranchTest::Flag(Flag::GREATER, true),
        "le" | "ng" => BranchTest::Flag(Flag::GREATER, false),
        "so" | "un" => BranchTest::Flag(UNORDERED, true),
        "ns" | "nu" => BranchTest::Flag(UNORDERED, false),
        "t" => parts(None, Some(true)),
        "f" => parts(None, Some(false)),
        "dz" => parts(Some(true), None),
        "dzt" => parts(Some(true), Some(true)),
        "dzf" => parts(Some(true), Some(false)),
        "dnz" => parts(Some(false), None),
        "dnzt" => parts(Some(false), Some(true)),
        "dnzf" => parts(Some(false), Some(false)),
        "c" => BranchTest::Encoded,
        _ => return None,
    };
    Some((test, destination))
}

impl Lowering<'_, '_, '_> {
    pub fn branch(&mut self, test: BranchTest, destination: Destination) -> Result<(), Error> {
        let condition = match test {
            BranchTest::Flag(flag, wanted) => {
                let field = self.optional_field(usize::from(destination == Destination::Label))?;
                Some(self.bit_is(Bit { field, flag }, wanted))
            }
            BranchTest::Parts { counter, bit } => {
                let bit = bit.map(|wanted| self.bit().map(|bit| (bit, wanted))).transpose()?;
                self.all_of(counter, bit)
            }
            BranchTest::Encoded => {
                // From its high end, the operand says: test no bit, the bit's value, leave `CTR`, `CTR` is 0.
                let (options, bit) = (self.number_below(32)?, self.bit()?);
                let has = |option: i64| options & option != 0;
                self.all_of((!has(4)).then_some(has(2)), (!has(16)).then_some((bit, has(8))))
            }
        };
        if destination == Destination::Label {
            let label = self.label()?;
            self.code.jump(condition, label);
            return Ok(());
        }
        // A return may end in a hint for the predictor.
        if self.operands_left() > 0 {
            self.number_below(4)?;
        }
        self.code.halt_if(condition);
        Ok(())
    }

    fn all_of(&mut self, counter: Option<bool>, bit: Option<(Bit, bool)>) -> Option<Source> {
        let counter = counter.map(|is_zero| {
            let counter = self.code.register("CTR");
            let left = self.code.compute_into(counter, Subtract, Source::Register(counter), self.code.int(1));
            self.code.compute(Equal(is_zero), left, ZERO)
        });
        let bit = bit.map(|(bit, wanted)| self.bit_is(bit, wanted));
        counter.into_iter().chain(bit).reduce(|counter, bit| self.code.compute(Both, counter, bit))
    }
}
