//! The instructions of AArch64, each with its recipe. A `u8` is a size in bytes.

use super::arithmetic::Arithmetic::{self, *};
use super::arithmetic::{Adjustment, Comparison, FieldMove, Selection};
use super::memory::PairTransfer;
use super::memory::Transfer::{self, *};
use crate::arm_family::bits::{Reversal, Shift};
use crate::arm_family::flags::{Condition, Sum};
use crate::atomics::Modification;
use crate::instruction_set::instructions;
use overtake_program::operation::Annotations;
use overtake_program::term::Operator::{Add, And, Or, Subtract, Xor};

/// What an instruction does.
#[derive(Clone, Copy)]
pub(super) enum Recipe {
    Computes(Arithmetic),
    Compares(Comparison),
    /// With no size, it is that of its register.
    Memory(Transfer, Option<u8>, Annotations),
    AtomicPair(PairTransfer, Annotations),
    Jump(Option<Condition>),
    /// Jumps if whether a register is zero, or one bit of it, is as wanted.
    JumpIfZero {
        wanted: bool,
        is_one_bit: bool,
    },
    Return,
    IndirectJump,
    Barrier,
    Isb,
    EndReservation,
    Nothing,
    Trap,
    /// An access with rules of its own for order: one that is not temporal, or orders only within a region.
    Refused,
}

use Recipe::*;

const PLAIN: Annotations = Annotations::NONE;
const ACQUIRE: Annotations = Annotations::ACQUIRE;
const WEAK_ACQUIRE: Annotations = Annotations::WEAK_ACQUIRE;
const RELEASE: Annotations = Annotations::RELEASE;

instructions! {
    "mov" => Computes(Move),
    "movz" => Computes(MoveWide { is_inverted: false }),
    "movn" => Computes(MoveWide { is_inverted: true }),
    "movk" => Computes(MoveKeeping),
    "adr" => Computes(AddressOf),
    "adrp" => Computes(PageOf),

    "add" => Computes(Adds { kind: Sum::Plain, sets_flags: false }),
    "adds" => Computes(Adds { kind: Sum::Plain, sets_flags: true }),
    "sub" => Computes(Adds { kind: Sum::Difference, sets_flags: false }),
    "subs" => Computes(Adds { kind: Sum::Difference, sets_flags: true }),
    "adc" => Computes(Adds { kind: Sum::WithCarry, sets_flags: false }),
    "adcs" => Computes(Adds { kind: Sum::WithCarry, sets_flags: true }),
    "sbc" => Computes(Adds { kind: Sum::DifferenceWithCarry, sets_flags: false }),
    "sbcs" => Computes(Adds { kind: Sum::DifferenceWithCarry, sets_flags: true }),
    "neg" => Computes(Negates { kind: Sum::Difference, sets_flags: false }),
    "negs" => Computes(Negates { kind: Sum::Difference, sets_flags: true }),
    "abs" => Computes(Magnitude),
    "ngc" => Computes(Negates { kind: Sum::DifferenceWithCarry, sets_flags: false }),
    "ngcs" => Computes(Negates { kind: Sum::DifferenceWithCarry, sets_flags: true }),

    "and" => Computes(Logic { operator: And, inverts: false, sets_flags: false }),
    "ands" => Computes(Logic { operator: And, inverts: false, sets_flags: true }),
    "bic" => Computes(Logic { operator: And, inverts: true, sets_flags: false }),
    "bics" => Computes(Logic { operator: And, inverts: true, sets_flags: true }),
    "orr" => Computes(Logic { operator: Or, inverts: false, sets_flags: false }),
    "orn" => Computes(Logic { operator: Or, inverts: true, sets_flags: false }),
    "eor" => Computes(Logic { operator: Xor, inverts: false, sets_flags: false }),
    "eon" => Computes(Logic { operator: Xor, inverts: true, sets_flags: false }),
    "mvn" => Computes(Complement),

    "mul" => Computes(Product { operator: Add, accumulates: false, widens: None }),
    "madd" => Computes(Product { operator: Add, accumulates: true, widens: None }),
    "mneg" => Computes(Product { operator: Subtract, accumulates: false, widens: None }),
    "msub" => Computes(Product { operator: Subtract, accumulates: true, widens: None }),
    "smull" => Computes(Product { operator: Add, accumulates: false, widens: Some(true) }),
    "smaddl" => Computes(Product { operator: Add, accumulates: true, widens: Some(true) }),
    "smnegl" => Computes(Product { operator: Subtract, accumulates: false, widens: Some(true) }),
    "smsubl" => Computes(Product { operator: Subtract, accumulates: true, widens: Some(true) }),
    "umull" => Computes(Product { operator: Add, accumulates: false, widens: Some(false) }),
    "umaddl" => Computes(Product { operator: Add, accumulates: true, widens: Some(false) }),
    "umnegl" => Computes(Product { operator: Subtract, accumulates: false, widens: Some(false) }),
    "umsubl" => Computes(Product { operator: Subtract, accumulates: true, widens: Some(false) }),
    "smulh" => Computes(HighProduct { signed: true }),
    "umulh" => Computes(HighProduct { signed: false }),
    "sdiv" => Computes(Quotient { signed: true }),
    "udiv" => Computes(Quotient { signed: false }),

    "lsl" | "lslv" => Computes(Shifts(Shift::Left)),
    "lsr" | "lsrv" => Computes(Shifts(Shift::Right)),
    "asr" | "asrv" => Computes(Shifts(Shift::SignedRight)),
    "ror" | "rorv" => Computes(Shifts(Shift::RotateRight)),
    "extr" => Computes(ExtractFromPair),
    "sxtb" => Computes(Extends { bytes: 1, signed: true }),
    "sxth" => Computes(Extends { bytes: 2, signed: true }),
    "sxtw" => Computes(Extends { bytes: 4, signed: true }),
    "uxtb" => Computes(Extends { bytes: 1, signed: false }),
    "uxth" => Computes(Extends { bytes: 2, signed: false }),
    "uxtw" => Computes(Extends { bytes: 4, signed: false }),
    "ubfx" => Computes(FromField(FieldMove::Unsigned)),
    "sbfx" => Computes(FromField(FieldMove::Signed)),
    "bfxil" => Computes(FromField(FieldMove::Keeping)),
    "ubfiz" => Computes(IntoField(FieldMove::Unsigned)),
    "sbfiz" => Computes(IntoField(FieldMove::Signed)),
    "bfi" => Computes(IntoField(FieldMove::Keeping)),
    "ubfm" => Computes(EitherField(FieldMove::Unsigned)),
    "sbfm" => Computes(EitherField(FieldMove::Signed)),
    "bfm" => Computes(EitherField(FieldMove::Keeping)),
    "bfc" => Computes(ClearField),
    "clz" => Computes(CountZeros),
    "cls" => Computes(CountSigns),
    "rbit" => Computes(Reverses(Reversal::Bits)),
    "rev" | "rev64" => Computes(Reverses(Reversal::Bytes)),
    "rev16" => Computes(Reverses(Reversal::BytesOfHalfwords)),
    "rev32" => Computes(Reverses(Reversal::BytesOfWords)),

    "csel" => Computes(Selects(Selection::Two, Adjustment::None)),
    "csinc" => Computes(Selects(Selection::Two, Adjustment::Increment)),
    "csinv" => Computes(Selects(Selection::Two, Adjustment::Invert)),
    "csneg" => Computes(Selects(Selection::Two, Adjustment::Negate)),
    "cinc" => Computes(Selects(Selection::One, Adjustment::Increment)),
    "cinv" => Computes(Selects(Selection::One, Adjustment::Invert)),
    "cneg" => Computes(Selects(Selection::One, Adjustment::Negate)),
    "cset" => Computes(Selects(Selection::Zero, Adjustment::Increment)),
    "csetm" => Computes(Selects(Selection::Zero, Adjustment::Invert)),

    "cmp" => Compares(Comparison::Always(Sum::Difference)),
    "cmn" => Compares(Comparison::Always(Sum::Plain)),
    "ccmp" => Compares(Comparison::Conditional(Sum::Difference)),
    "ccmn" => Compares(Comparison::Conditional(Sum::Plain)),
    "tst" => Compares(Comparison::Bits),

    // `find` adds the forms of these that end in `b` and `h`.
    "ldr" | "ldur" | "ldtr" => Memory(Load, None, PLAIN),
    "ldar" => Memory(Load, None, ACQUIRE),
    "ldapr" | "ldapur" => Memory(Load, None, WEAK_ACQUIRE),
    "ldxr" => Memory(LoadReserved, None, PLAIN),
    "ldaxr" => Memory(LoadReserved, None, ACQUIRE),
    "str" | "stur" | "sttr" => Memory(Store, None, PLAIN),
    "stlr" | "stlur" => Memory(Store, None, RELEASE),
    "stxr" => Memory(StoreConditional, None, PLAIN),
    "stlxr" => Memory(StoreConditional, None, RELEASE),

    "ldrsb" | "ldursb" | "ldtrsb" => Memory(LoadSigned, Some(1), PLAIN),
    "ldrsh" | "ldursh" | "ldtrsh" => Memory(LoadSigned, Some(2), PLAIN),
    "ldrsw" | "ldursw" | "ldtrsw" => Memory(LoadSigned, Some(4), PLAIN),
    "ldapursb" => Memory(LoadSigned, Some(1), WEAK_ACQUIRE),
    "ldapursh" => Memory(LoadSigned, Some(2), WEAK_ACQUIRE),
    "ldapursw" => Memory(LoadSigned, Some(4), WEAK_ACQUIRE),
    "ldp" => Memory(LoadPair { signed: false }, None, PLAIN),
    "ldpsw" => Memory(LoadPair { signed: true }, Some(4), PLAIN),
    "stp" => Memory(StorePair, None, PLAIN),
    "ldxp" => AtomicPair(PairTransfer::LoadReserved, PLAIN),
    "ldaxp" => AtomicPair(PairTransfer::LoadReserved, ACQUIRE),
    "stxp" => AtomicPair(PairTransfer::StoreConditional, PLAIN),
    "stlxp" => AtomicPair(PairTransfer::StoreConditional, RELEASE),
    "casp" => AtomicPair(PairTransfer::CompareAndSwap, PLAIN),
    "caspa" => AtomicPair(PairTransfer::CompareAndSwap, ACQUIRE),
    "caspl" => AtomicPair(PairTransfer::CompareAndSwap, RELEASE),
    "caspal" => AtomicPair(PairTransfer::CompareAndSwap, ACQUIRE.with(RELEASE)),

    // `find` adds the forms of these with `a`, `l` and `al`, then `b` and `h`, and `st` in place of `ld`.
    "cas" => Memory(CompareAndSwap, None, PLAIN),
    "swp" => Memory(Modify(Modification::Swap), None, PLAIN),
    "ldadd" => Memory(Modify(Modification::Apply(Add)), None, PLAIN),
    "ldeor" => Memory(Modify(Modification::Apply(Xor)), None, PLAIN),
    "ldset" => Memory(Modify(Modification::Apply(Or)), None, PLAIN),
    "ldclr" => Memory(Modify(Modification::Clear), None, PLAIN),
    "ldsmax" => Memory(Modify(Modification::greatest(true)), None, PLAIN),
    "ldsmin" => Memory(Modify(Modification::least(true)), None, PLAIN),
    "ldumax" => Memory(Modify(Modification::greatest(false)), None, PLAIN),
    "ldumin" => Memory(Modify(Modification::least(false)), None, PLAIN),

    "b" => Jump(None),
    "cbz" => JumpIfZero { wanted: true, is_one_bit: false },
    "cbnz" => JumpIfZero { wanted: false, is_one_bit: false },
    "tbz" => JumpIfZero { wanted: true, is_one_bit: true },
    "tbnz" => JumpIfZero { wanted: false, is_one_bit: true },
    "ret" | "retaa" | "retab" => Return,
    "br" => IndirectJump,

    "dmb" | "dsb" => Barrier,
    "isb" => Isb,
    "clrex" => EndReservation,
    "nop" | "yield" | "wfe" | "wfi" | "sev" | "sevl" | "hint" | "bti" | "csdb" | "prfm" | "prfum" => Nothing,
    "paciasp" | "pacibsp" | "autiasp" | "autibsp" => Nothing,
    "ldnp" | "stnp" | "ldlar" | "ldlarb" | "ldlarh" | "stllr" | "stllrb" | "stllrh" => Refused,
    "brk" | "udf" => Trap,
}

/// The recipe for a mnemonic in any of its forms.
pub(super) fn find(mnemonic: &str) -> Option<Recipe> {
    recipe(mnemonic)
        .or_else(|| conditional_branch(mnemonic))
        .or_else(|| atomic(mnemonic))
        .or_else(|| narrow(mnemonic))
}

/// `b.ne`, or GCC's `bne`.
fn conditional_branch(mnemonic: &str) -> Option<Recipe> {
    let rest = mnemonic.strip_prefix('b')?;
    Condition::named(rest.strip_prefix('.').unwrap_or(rest)).map(|condition| Jump(Some(condition)))
}

/// An access to a byte or a halfword.
fn narrow(mnemonic: &str) -> Option<Recipe> {
    let (stem, bytes) = [("b", 1), ("h", 2)]
        .into_iter()
        .find_map(|(end, bytes)| Some((mnemonic.strip_suffix(end)?, bytes)))?;
    match recipe(stem).or_else(|| atomic(stem))? {
        Memory(LoadPair { .. } | StorePair, ..) => None,
        Memory(transfer, None, annotations) => Some(Memory(transfer, Some(bytes), annotations)),
        _ => None,
    }
}

/// An atomic instruction that acquires, releases, or has no register for its result.
fn atomic(mnemonic: &str) -> Option<Recipe> {
    let orders = [("al", ACQUIRE.with(RELEASE)), ("a", ACQUIRE), ("l", RELEASE), ("", PLAIN)];
    let (stem, order) =
        orders.into_iter().find_map(|(end, order)| Some((mnemonic.strip_suffix(end)?, order)))?;
    let transfer = match stem.strip_prefix("st") {
        Some(operation) if !order.has(ACQUIRE) => match recipe(&["ld", operation].concat())? {
            Memory(Modify(how), ..) => ModifyOnly(how),
            _ => return None,
        },
        _ => match recipe(stem)? {
            Memory(transfer @ (Modify(_) | CompareAndSwap), ..) => transfer,
            _ => return None,
        },
    };
    Some(Memory(transfer, None, order))
}
