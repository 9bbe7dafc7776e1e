//! LLVM's intrinsics, and the arithmetic of the C library.

use super::{Emitter, ONE, ZERO, effect};
use crate::maths::Maths;
use crate::op::Operand::Constant;
use crate::op::{Op, Operand};
use crate::value::{Operator, mask};

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand], bits: u8) -> Option<Operand> {
    match (name, arguments) {
        ("abs", &[value]) => return Some(absolute(out, value, 32)),
        ("labs" | "llabs", &[value]) => return Some(absolute(out, value, 64)),
        _ => {}
    }
    if let (Some(function), &[left, ref right @ ..], 32 | 64) = (Maths::named(name), arguments, bits) {
        return Some(out.compute(Operator::Maths(function), bits, left, *right.first().unwrap_or(&ZERO)));
    }
    let mut words = name.strip_prefix("llvm.")?.split('.');
    Some(match (words.next()?, arguments) {
        ("expect" | "threadlocal", &[value, ..]) => value,
        ("is", &[value, Constant(classes)]) if name.starts_with("llvm.is.fpclass.") => {
            is_in_class(out, value, classes, words.nth(1)?)?
        }
        ("is", _) if words.next() == Some("constant") => ZERO,
        ("objectsize", &[_, wants_least, ..]) => {
            Constant(if wants_least == ZERO { mask(bits.into()) } else { 0 })
        }
        (word @ ("memcpy" | "memmove"), &[target, source, length, _]) => {
            effect(out, Op::Copy { target, source, length, may_overlap: word == "memmove" })
        }
        ("memset", &[target, byte, length, _]) => effect(out, Op::Fill { target, byte, length }),
        ("stacksave", []) => out.value(|to| Op::StackHeight { to }),
        ("stackrestore", &[height]) => effect(out, Op::CutStack(height)),
        ("ctpop", &[value]) => out.compute(Operator::CountOnes, bits, value, ZERO),
        ("ctlz", &[value, _]) => out.compute(Operator::LeadingZeros, bits, value, ZERO),
        ("cttz", &[value, _]) => out.compute(Operator::TrailingZeros, bits, value, ZERO),
        ("bswap", &[value]) => out.compute(Operator::SwapBytes, bits, value, ZERO),
        ("abs", &[value, _]) => absolute(out, value, bits),
        (word @ ("smin" | "umin"), &[left, right]) => {
            out.compute(Operator::Minimum { is_signed: word == "smin" }, bits, left, right)
        }
        (word @ ("smax" | "umax"), &[left, right]) => {
            out.compute(Operator::Maximum { is_signed: word == "smax" }, bits, left, right)
        }
        (word @ ("fshl" | "fshr"), &[high, low, count]) => {
            funnel_shift(out, [high, low], count, word == "fshl", bits)
        }
        ("fmuladd", &[left, right, addend]) => {
            let product = out.compute(Operator::FloatMultiply, bits, left, right);
            out.compute(Operator::FloatAdd, bits, product, addend)
        }
        ("trap" | "debugtrap" | "ubsantrap", _) => effect(out, Op::Fail("the program traps".into())),
        _ => return None,
    })
}

fn absolute(out: &mut Emitter<'_>, value: Operand, bits: u8) -> Operand {
    let negated = out.compute(Operator::Subtract, bits, ZERO, value);
    out.compute(Operator::Maximum { is_signed: true }, bits, value, negated)
}

/// Whether a float of the type `f32` or `f64` is of one of some `classes`. Each is a range of its bits, the sign aside.
fn is_in_class(out: &mut Emitter<'_>, value: Operand, classes: u64, its_type: &str) -> Option<Operand> {
    let (bits, normal, infinity) = match its_type {
        "f32" => (32, f32::MIN_POSITIVE.to_bits().into(), f32::INFINITY.to_bits().into()),
        "f64" => (64, f64::MIN_POSITIVE.to_bits(), f64::INFINITY.to_bits()),
        _ => return None,
    };
    let (sign, quiet) = (1u64 << (bits - 1), infinity + normal / 2);
    // With each range, its place in `classes` if the float is positive, and if it is negative.
    let ranges = [
        (0..1, [6, 5]),
        (1..normal, [7, 4]),
        (normal..infinity, [8, 3]),
        (infinity..infinity + 1, [9, 2]),
        (infinity + 1..quiet, [0, 0]),
        (quiet..sign, [1, 1]),
    ];
    let mut is_in_any = ZERO;
    for (range, places) in ranges {
        for (_, sign) in places.into_iter().zip([0, sign]).filter(|(place, _)| classes >> place & 1 != 0) {
            let distance = out.compute(Operator::Subtract, bits, value, Constant(sign + range.start));
            let is_in = out.compute(Operator::less(false), bits, distance, Constant(range.end - range.start));
            is_in_any = out.compute(Operator::Or, 1, is_in_any, is_in);
        }
    }
    Some(is_in_any)
}

/// Shifts two numbers that lie side by side, and gives the one at the end that they move to. A rotation has one number twice.
fn funnel_shift(
    out: &mut Emitter<'_>,
    [high, low]: [Operand; 2],
    count: Operand,
    goes_left: bool,
    bits: u8,
) -> Operand {
    let (left, right) = (Operator::ShiftLeft, Operator::ShiftRight { is_signed: false });
    let ((kept, forth), (other, back)) =
        if goes_left { ((high, left), (low, right)) } else { ((low, right), (high, left)) };
    let count = out.compute(Operator::Remainder { is_signed: false }, bits, count, Constant(bits.into()));
    let kept = out.compute(forth, bits, kept, count);
    // To shift by the whole width is undefined, so the other moves in two goes.
    let rest = out.compute(Operator::Subtract, bits, Constant(u64::from(bits) - 1), count);
    let other = out.compute(back, bits, other, ONE);
    let other = out.compute(back, bits, other, rest);
    out.compute(Operator::Or, bits, kept, other)
}

/// The result of an intrinsic such as `llvm.umul.with.overflow.i64`, and whether it has overflowed.
pub fn with_overflow(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<[Operand; 2]> {
    let (word, bits) = name.strip_prefix("llvm.")?.split_once(".with.overflow.i")?;
    let (&[left, right], bits @ 1..=64) = (arguments, bits.parse::<u8>().ok()?) else { return None };
    let is_signed = word.starts_with('s');
    let operator = match word.get(1..)? {
        "add" => Operator::Add,
        "sub" => Operator::Subtract,
        "mul" => Operator::Multiply,
        _ => return None,
    };
    let result = out.compute(operator, bits, left, right);
    let overflows = match operator {
        Operator::Multiply => product_overflows(out, [left, right], result, is_signed, bits),
        _ => {
            // A sum is less than its first term just if the second is negative, and a difference is then greater.
            let [one, other] = if operator == Operator::Add { [result, left] } else { [left, result] };
            let has_turned = out.compute(Operator::less(is_signed), bits, one, other);
            let is_negative = out.compute(Operator::less(is_signed), bits, right, ZERO);
            out.compute(Operator::Xor, 1, has_turned, is_negative)
        }
    };
    Some([result, overflows])
}

/// A product has overflowed unless a division undoes it.
pub(super) fn product_overflows(
    out: &mut Emitter<'_>,
    [left, right]: [Operand; 2],
    product: Operand,
    is_signed: bool,
    bits: u8,
) -> Operand {
    let to = out.register();
    out.emit(Op::Move { to, from: ZERO });
    out.when(left, |out| {
        let negates = if is_signed {
            out.compute(Operator::EQUAL, bits, left, Constant(mask(bits.into())))
        } else {
            ZERO
        };
        let least = Constant(1 << (bits - 1));
        out.when(negates, |out| {
            out.emit(Op::Compute { to, operator: Operator::EQUAL, bits, left: right, right: least })
        });
        out.unless(negates, |out| {
            let quotient = out.compute(Operator::Divide { is_signed }, bits, product, left);
            let is_undone = out.compute(Operator::EQUAL, bits, quotient, right);
            out.emit(Op::Compute { to, operator: Operator::Xor, bits: 1, left: is_undone, right: ONE });
        });
    });
    Operand::Register(to)
}
