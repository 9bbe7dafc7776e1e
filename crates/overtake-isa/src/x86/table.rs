//! The instructions of x86, each with its recipe. A mnemonic may end in a size: `b`, `w`, `l` or `q`.

use super::arithmetic::Arithmetic::{self, *};
use super::bits::Bits::{self, *};
use super::bits::Shift;
use super::flags::Condition;
use super::moves::Transfer::{self, *};
use crate::instruction_set::instructions;
use overtake_litmus::machine::Operand;
use overtake_program::term::Operator::{Add, And, Clear, Or, Subtract, Xor};

/// What an instruction does.
#[derive(Clone, Copy)]
pub(super) enum Recipe {
    Move(Transfer),
    Arithmetic(Arithmetic),
    Shift(Shift),
    Bits(Bits),
    Jump(Option<Condition>),
    /// Sets the carry to this, or flips it.
    SetCarry(Option<bool>),
    /// Ends the thread.
    Return,
    Trap,
    Mfence,
    Sfence,
    Lfence,
    Nothing,
    /// Is not run, for this reason.
    Refused(&'static str),
}

impl Recipe {
    /// Whether it reads and writes memory. `operands` has the target first.
    pub fn can_be_locked(self, operands: &[&Operand]) -> bool {
        let in_memory = |count: usize| operands.iter().take(count).any(|operand| operand.is_memory());
        match self {
            Recipe::Move(Exchange | CompareExchange) => in_memory(2),
            Recipe::Move(ExchangeAdd | CompareExchangePair(_)) | Recipe::Bits(TestBit(Some(_))) => {
                in_memory(1)
            }
            Recipe::Arithmetic(Binary(_) | WithCarry(_) | ByOne(_) | Negate | Complement) => in_memory(1),
            Recipe::Refused(_) => true,
            _ => false,
        }
    }
}

/// The recipe for a mnemonic, and the size that it gives.
pub(super) fn find(mnemonic: &str) -> Option<(Recipe, Option<u8>)> {
    if let Some(recipe) = recipe(mnemonic).or_else(|| conditional(mnemonic)) {
        return Some((recipe, None));
    }
    let (stem, bytes) = without_size(mnemonic)?;
    match recipe(stem).or_else(|| conditional(stem)).or_else(|| widening(stem))? {
        Recipe::Mfence | Recipe::Sfence | Recipe::Lfence | Recipe::Jump(Some(_)) => None,
        recipe => Some((recipe, Some(bytes))),
    }
}

fn without_size(mnemonic: &str) -> Option<(&str, u8)> {
    let sizes = [('b', 1), ('w', 2), ('l', 4), ('q', 8)];
    sizes.into_iter().find_map(|(letter, bytes)| Some((mnemonic.strip_suffix(letter)?, bytes)))
}

/// `jne`, `setne`, `cmovne` and their like.
fn conditional(mnemonic: &str) -> Option<Recipe> {
    let after = |prefix| mnemonic.strip_prefix(prefix).and_then(Condition::named);
    let jump = after("j").map(|condition| Recipe::Jump(Some(condition)));
    jump.or_else(|| after("set").map(SetIf).or_else(|| after("cmov").map(CopyIf)).map(Recipe::Move))
}

/// `movzb` and `movsl`, which are left of `movzbl` and `movslq` once the size of the target is taken off.
fn widening(stem: &str) -> Option<Recipe> {
    match without_size(stem)? {
        ("movz", bytes) => Some(Recipe::Move(Widen { from: Some(bytes), signed: false })),
        ("movs", bytes) => Some(Recipe::Move(Widen { from: Some(bytes), signed: true })),
        _ => None,
    }
}

instructions! {
    "mov" | "movabs" => Recipe::Move(Copy),
    "movzx" => Recipe::Move(Widen { from: None, signed: false }),
    "movsx" => Recipe::Move(Widen { from: None, signed: true }),
    "movsxd" => Recipe::Move(Widen { from: Some(4), signed: true }),
    "cbtw" | "cbw" => Recipe::Move(WidenAccumulator(2)),
    "cwtl" | "cwde" => Recipe::Move(WidenAccumulator(4)),
    "cltq" | "cdqe" => Recipe::Move(WidenAccumulator(8)),
    "cwtd" | "cwd" => Recipe::Move(SpreadSign(2)),
    "cltd" | "cdq" => Recipe::Move(SpreadSign(4)),
    "cqto" | "cqo" => Recipe::Move(SpreadSign(8)),
    "lea" => Recipe::Move(LoadAddress),
    "push" => Recipe::Move(Push),
    "pop" => Recipe::Move(Pop),
    "leave" => Recipe::Move(Leave),
    "xchg" => Recipe::Move(Exchange),
    "xadd" => Recipe::Move(ExchangeAdd),
    "cmpxchg" => Recipe::Move(CompareExchange),

    "cmpxchg8b" => Recipe::Move(CompareExchangePair(4)),
    "cmpxchg16b" => Recipe::Move(CompareExchangePair(8)),
    "add" => Recipe::Arithmetic(Binary(Add)),
    "sub" => Recipe::Arithmetic(Binary(Subtract)),
    "and" => Recipe::Arithmetic(Binary(And)),
    "or" => Recipe::Arithmetic(Binary(Or)),
    "xor" => Recipe::Arithmetic(Binary(Xor)),
    "adc" => Recipe::Arithmetic(WithCarry(Add)),
    "sbb" => Recipe::Arithmetic(WithCarry(Subtract)),
    "cmp" => Recipe::Arithmetic(FlagsOnly(Subtract)),
    "test" => Recipe::Arithmetic(FlagsOnly(And)),
    "inc" => Recipe::Arithmetic(ByOne(Add)),
    "dec" => Recipe::Arithmetic(ByOne(Subtract)),
    "neg" => Recipe::Arithmetic(Negate),
    "not" => Recipe::Arithmetic(Complement),
    "mul" => Recipe::Arithmetic(Product { signed: false }),
    "imul" => Recipe::Arithmetic(Product { signed: true }),
    "div" => Recipe::Arithmetic(Quotient { signed: false }),
    "idiv" => Recipe::Arithmetic(Quotient { signed: true }),

    "shl" | "sal" => Recipe::Shift(Shift::Left),
    "shr" => Recipe::Shift(Shift::Right { signed: false }),
    "sar" => Recipe::Shift(Shift::Right { signed: true }),
    "rol" => Recipe::Shift(Shift::Rotate { leftwards: true }),
    "ror" => Recipe::Shift(Shift::Rotate { leftwards: false }),
    "shld" => Recipe::Shift(Shift::Double { leftwards: true }),
    "shrd" => Recipe::Shift(Shift::Double { leftwards: false }),

    "bt" => Recipe::Bits(TestBit(None)),
    "bts" => Recipe::Bits(TestBit(Some(Or))),
    "btr" => Recipe::Bits(TestBit(Some(Clear))),
    "btc" => Recipe::Bits(TestBit(Some(Xor))),
    "bsf" => Recipe::Bits(Scan { from_top: false }),
    "bsr" => Recipe::Bits(Scan { from_top: true }),
    "tzcnt" => Recipe::Bits(CountZeros { from_top: false }),
    "lzcnt" => Recipe::Bits(CountZeros { from_top: true }),
    "popcnt" => Recipe::Bits(Population),
    "bswap" => Recipe::Bits(SwapBytes),

    "stc" => Recipe::SetCarry(Some(true)),
    "clc" => Recipe::SetCarry(Some(false)),
    "cmc" => Recipe::SetCarry(None),
    "jmp" => Recipe::Jump(None),
    "ret" => Recipe::Return,
    "ud2" | "int3" => Recipe::Trap,
    "mfence" => Recipe::Mfence,
    "sfence" => Recipe::Sfence,
    "lfence" => Recipe::Lfence,
    "nop" | "pause" | "endbr32" | "endbr64" => Recipe::Nothing,
    "prefetcht0" | "prefetcht1" | "prefetcht2" | "prefetchnta" | "prefetchw" => Recipe::Nothing,
    "movnti" | "movdiri" | "clflush" | "clflushopt" | "clwb" | "cpuid" | "serialize" => {
        Recipe::Refused("its ordering is not modelled")
    },
}
