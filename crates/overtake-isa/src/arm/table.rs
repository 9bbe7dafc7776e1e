//! The instructions of ARMv7, each with its recipe. A `u8` is a size in bytes.

use super::arithmetic::Arithmetic::{self, *};
use super::arithmetic::{Addend, Operation};
use super::memory::Transfer::{self, *};
use super::memory::{Multiple, Step};
use crate::arm_family::bits::{Reversal, Shift};
use crate::arm_family::flags::{Condition, Sum};
use crate::instruction_set::instructions;
use overtake_program::term::Operator::{Add, And, Or, Subtract, Xor};

/// What an instruction does.
#[derive(Clone, Copy)]
pub(super) enum Recipe {
    Computes(Arithmetic),
    Compares(Operation),
    /// A product that goes to two registers.
    LongProduct {
        signed: bool,
        addend: Addend,
    },
    Memory(Transfer, u8),
    Multiple(Multiple),
    Jump,
    /// Jumps if whether a register is zero is as given.
    JumpIfZero(bool),
    JumpToRegister,
    Barrier(&'static str),
    Isb,
    EndReservation,
    Nothing,
    Trap,
    OfArmv8,
}

use Recipe::{Barrier, Compares, Computes, LongProduct, Memory};

const fn multiple(loads: bool, step: Step) -> Recipe {
    Recipe::Multiple(Multiple { loads, step, is_on_stack: false })
}

// `find` adds the forms with `s`, a condition, and `.w` or `.n`.
instructions! {
    "mov" => Computes(Move { inverts: false }),
    "mvn" => Computes(Move { inverts: true }),
    "movw" => Computes(MoveLow),
    "movt" => Computes(MoveHigh),
    "add" | "addw" => Computes(Binary(Operation::Adds(Sum::Plain))),
    "sub" | "subw" => Computes(Binary(Operation::Adds(Sum::Difference))),
    "adc" => Computes(Binary(Operation::Adds(Sum::WithCarry))),
    "sbc" => Computes(Binary(Operation::Adds(Sum::DifferenceWithCarry))),
    "rsb" => Computes(Binary(Operation::Reversed(Sum::Difference))),
    "rsc" => Computes(Binary(Operation::Reversed(Sum::DifferenceWithCarry))),
    "neg" => Computes(Negate),
    "and" => Computes(Binary(Operation::Logic(And))),
    "orr" => Computes(Binary(Operation::Logic(Or))),
    "eor" => Computes(Binary(Operation::Logic(Xor))),
    "bic" => Computes(Binary(Operation::Inverted(And))),
    "orn" => Computes(Binary(Operation::Inverted(Or))),
    "cmp" => Compares(Operation::Adds(Sum::Difference)),
    "cmn" => Compares(Operation::Adds(Sum::Plain)),
    "tst" => Compares(Operation::Logic(And)),
    "teq" => Compares(Operation::Logic(Xor)),

    "lsl" => Computes(Shifts(Shift::Left)),
    "lsr" => Computes(Shifts(Shift::Right)),
    "asr" => Computes(Shifts(Shift::SignedRight)),
    "ror" => Computes(Shifts(Shift::RotateRight)),
    "rrx" => Computes(RotateThroughCarry),

    "mul" => Computes(Product(None)),
    "mla" => Computes(Product(Some(Add))),
    "mls" => Computes(Product(Some(Subtract))),
    "smmul" => Computes(HighProduct { accumulates: false }),
    "smmla" => Computes(HighProduct { accumulates: true }),
    "smulbb" => Computes(HalfwordProduct { tops: [false, false], accumulates: false }),
    "smulbt" => Computes(HalfwordProduct { tops: [false, true], accumulates: false }),
    "smultb" => Computes(HalfwordProduct { tops: [true, false], accumulates: false }),
    "smultt" => Computes(HalfwordProduct { tops: [true, true], accumulates: false }),
    "smlabb" => Computes(HalfwordProduct { tops: [false, false], accumulates: true }),
    "smlabt" => Computes(HalfwordProduct { tops: [false, true], accumulates: true }),
    "smlatb" => Computes(HalfwordProduct { tops: [true, false], accumulates: true }),
    "smlatt" => Computes(HalfwordProduct { tops: [true, true], accumulates: true }),
    "umull" => LongProduct { signed: false, addend: Addend::None },
    "smull" => LongProduct { signed: true, addend: Addend::None },
    "umlal" => LongProduct { signed: false, addend: Addend::Pair },
    "smlal" => LongProduct { signed: true, addend: Addend::Pair },
    "umaal" => LongProduct { signed: false, addend: Addend::Each },
    "sdiv" => Computes(Quotient { signed: true }),
    "udiv" => Computes(Quotient { signed: false }),

    "sxtb" => Computes(Extends { bytes: 1, signed: true, adds: false }),
    "sxth" => Computes(Extends { bytes: 2, signed: true, adds: false }),
    "uxtb" => Computes(Extends { bytes: 1, signed: false, adds: false }),
    "uxth" => Computes(Extends { bytes: 2, signed: false, adds: false }),
    "sxtab" => Computes(Extends { bytes: 1, signed: true, adds: true }),
    "sxtah" => Computes(Extends { bytes: 2, signed: true, adds: true }),
    "uxtab" => Computes(Extends { bytes: 1, signed: false, adds: true }),
    "uxtah" => Computes(Extends { bytes: 2, signed: false, adds: true }),
    "ubfx" => Computes(FromField { signed: false }),
    "sbfx" => Computes(FromField { signed: true }),
    "bfi" => Computes(IntoField { clears: false }),
    "bfc" => Computes(IntoField { clears: true }),
    "ssat" => Computes(Saturates { signed: true }),
    "usat" => Computes(Saturates { signed: false }),
    "pkhbt" => Computes(PacksHalves { keeps_top: false }),
    "pkhtb" => Computes(PacksHalves { keeps_top: true }),
    "clz" => Computes(CountZeros),
    "rbit" => Computes(Reverses(Reversal::Bits)),
    "rev" => Computes(Reverses(Reversal::Bytes)),
    "rev16" => Computes(Reverses(Reversal::BytesOfHalfwords)),
    "revsh" => Computes(ReverseSignedHalfword),

    "ldr" => Memory(Load { signed: true }, 4),
    "ldrb" => Memory(Load { signed: false }, 1),
    "ldrh" => Memory(Load { signed: false }, 2),
    "ldrsb" => Memory(Load { signed: true }, 1),
    "ldrsh" => Memory(Load { signed: true }, 2),
    "ldrd" => Memory(LoadPair, 4),
    "ldrex" => Memory(LoadReserved, 4),
    "ldrexb" => Memory(LoadReserved, 1),
    "ldrexh" => Memory(LoadReserved, 2),
    "str" => Memory(Store, 4),
    "strb" => Memory(Store, 1),
    "strh" => Memory(Store, 2),
    "strd" => Memory(StorePair, 4),
    "strex" => Memory(StoreConditional, 4),
    "strexb" => Memory(StoreConditional, 1),
    "strexh" => Memory(StoreConditional, 2),
    "ldm" | "ldmia" | "ldmfd" => multiple(true, Step::IncrementAfter),
    "ldmib" => multiple(true, Step::IncrementBefore),
    "ldmda" => multiple(true, Step::DecrementAfter),
    "ldmdb" => multiple(true, Step::DecrementBefore),
    "stm" | "stmia" => multiple(false, Step::IncrementAfter),
    "stmib" => multiple(false, Step::IncrementBefore),
    "stmda" => multiple(false, Step::DecrementAfter),
    "stmdb" | "stmfd" => multiple(false, Step::DecrementBefore),
    "push" => Recipe::Multiple(Multiple { loads: false, step: Step::DecrementBefore, is_on_stack: true }),
    "pop" => Recipe::Multiple(Multiple { loads: true, step: Step::IncrementAfter, is_on_stack: true }),

    "b" => Recipe::Jump,
    "cbz" => Recipe::JumpIfZero(true),
    "cbnz" => Recipe::JumpIfZero(false),
    "bx" => Recipe::JumpToRegister,

    "dmb" => Barrier("dmb"),
    "dsb" => Barrier("dsb"),
    "isb" => Recipe::Isb,
    "clrex" => Recipe::EndReservation,
    "nop" | "yield" | "wfe" | "wfi" | "sev" | "pld" | "pldw" | "pli" => Recipe::Nothing,
    "udf" | "bkpt" | "trap" => Recipe::Trap,
    "lda" | "ldab" | "ldah" | "ldaex" | "ldaexb" | "ldaexh" => Recipe::OfArmv8,
    "stl" | "stlb" | "stlh" | "stlex" | "stlexb" | "stlexh" => Recipe::OfArmv8,
}

/// The recipe for a mnemonic, whether it sets the flags, and its condition.
pub(super) fn find(mnemonic: &str) -> Option<(Recipe, bool, Option<Condition>)> {
    let mnemonic = mnemonic.strip_suffix(".w").or(mnemonic.strip_suffix(".n")).unwrap_or(mnemonic);
    let conditional = || {
        let (stem, condition) = mnemonic.split_at_checked(mnemonic.len().checked_sub(2)?)?;
        let (recipe, sets_flags) = unconditional(stem)?;
        Some((recipe, sets_flags, Some(Condition::named(condition)?)))
    };
    unconditional(mnemonic).map(|(recipe, sets_flags)| (recipe, sets_flags, None)).or_else(conditional)
}

fn unconditional(mnemonic: &str) -> Option<(Recipe, bool)> {
    // Thumb's `it`, `itte` and so on announce the conditions that the next instructions also have in their names.
    let is_announcement = |rest: &str| rest.len() < 4 && rest.bytes().all(|letter| b"te".contains(&letter));
    if mnemonic.strip_prefix("it").is_some_and(is_announcement) {
        return Some((Recipe::Nothing, false));
    }
    recipe(mnemonic).map(|recipe| (recipe, false)).or_else(|| match recipe(mnemonic.strip_suffix('s')?)? {
        found @ Computes(arithmetic) if arithmetic.can_set_flags() => Some((found, true)),
        _ => None,
    })
}
