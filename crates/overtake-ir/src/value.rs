//! Values of up to 64 bits, and arithmetic on them.

/// The lowest `bits` bits.
#[inline]
pub fn mask(bits: u32) -> u64 {
    if bits >= 64 { u64::MAX } else { (1 << bits) - 1 }
}

#[inline]
pub(crate) fn signed(value: u64, bits: u32) -> i64 {
    (value << (64 - bits)) as i64 >> (64 - bits)
}

/// An integer, a pointer or a floating-point number. Bits above its width are 0.
///
/// Each bit is defined or not by itself, since C copies padding, and sets one bit-field beside others that have no value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value {
    /// Its bits. Those that are undefined are 0.
    pub bits: u64,
    /// The bits that were never set.
    pub undefined: u64,
}

impl Value {
    /// All bits are 0.
    pub const ZERO: Self = Self::of(0);

    /// A value whose bits are all defined.
    #[inline]
    pub const fn of(bits: u64) -> Self {
        Self { bits, undefined: 0 }
    }

    /// A value of so many bits, of which none is defined.
    #[inline]
    pub fn undefined(bits: u32) -> Self {
        Self { bits: 0, undefined: mask(bits) }
    }

    /// Its bits, if all are defined.
    #[inline]
    pub fn defined(self) -> Option<u64> {
        (self.undefined == 0).then_some(self.bits)
    }

    /// Its lowest `bits` bits.
    #[inline]
    pub fn truncated(self, bits: u32) -> Self {
        Self { bits: self.bits & mask(bits), undefined: self.undefined & mask(bits) }
    }
}

/// Which orders of two operands make a comparison true: a set of the constants here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Comparison(pub u8);

#[allow(missing_docs, reason = "each is the order of its name")]
impl Comparison {
    pub const LESS: u8 = 1;
    pub const EQUAL: u8 = 2;
    pub const GREATER: u8 = 4;
    pub const UNORDERED: u8 = 8;

    #[inline]
    fn holds(self, order: Option<std::cmp::Ordering>) -> u64 {
        let found = order.map_or(Self::UNORDERED, |order| 1 << (order as i8 + 1));
        u64::from(self.0 & found != 0)
    }
}

/// An operation on one or two values of one width. A conversion has the width of its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is the operation of its name")]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide {
        is_signed: bool,
    },
    Remainder {
        is_signed: bool,
    },
    And,
    Or,
    Xor,
    Nand,
    ShiftLeft,
    ShiftRight {
        is_signed: bool,
    },
    Minimum {
        is_signed: bool,
    },
    Maximum {
        is_signed: bool,
    },
    /// The right operand, as an exchange writes it.
    Replace,
    Compare {
        is_signed: bool,
        wanted: Comparison,
    },
    /// The left operand, with 0 for each bit that was never set.
    ZeroIfUnset,
    Truncate(u8),
    SignExtend(u8),
    CountOnes,
    LeadingZeros,
    TrailingZeros,
    SwapBytes,
    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,
    FloatCompare(Comparison),
    Maths(crate::Maths),
    FloatResize(u8),
    FloatToInteger(u8),
    IntegerToFloat {
        is_signed: bool,
        bits: u8,
    },
}

impl Operator {
    /// Whether two integers are equal.
    pub const EQUAL: Self = Self::Compare { is_signed: false, wanted: Comparison(Comparison::EQUAL) };

    /// Whether one integer is less than another.
    pub const fn less(is_signed: bool) -> Self {
        Self::Compare { is_signed, wanted: Comparison(Comparison::LESS) }
    }

    /// Whether it has no result if its right operand is 0.
    pub fn divides(self) -> bool {
        matches!(self, Self::Divide { .. } | Self::Remainder { .. })
    }

    /// Whether it divides the least signed number by -1. C gives neither the quotient nor the remainder, and x86 traps.
    #[inline]
    pub fn overflows_division(self, bits: u32, left: u64, right: u64) -> bool {
        matches!(self, Self::Divide { is_signed: true } | Self::Remainder { is_signed: true })
            && (left, right) == (1 << (bits - 1), mask(bits))
    }

    /// Its result on operands of `bits` bits. What C leaves undefined, such as too long a shift, is undefined.
    #[inline]
    pub fn apply(self, bits: u32, left: Value, right: Value) -> Value {
        if left.undefined | right.undefined != 0 {
            return self.apply_to_undefined(bits, left.truncated(bits), right.truncated(bits));
        }
        let width = self.result_bits(bits);
        let result = self.on_bits(bits, left.bits, right.bits);
        result.map_or(Value::undefined(width), |result| Value::of(result & mask(width)))
    }

    #[inline]
    fn result_bits(self, bits: u32) -> u32 {
        match self {
            Self::Compare { .. } | Self::FloatCompare(_) => 1,
            Self::Truncate(bits)
            | Self::SignExtend(bits)
            | Self::FloatResize(bits)
            | Self::FloatToInteger(bits)
            | Self::IntegerToFloat { bits, .. } => bits.into(),
            _ => bits,
        }
    }

    #[inline]
    fn on_bits(self, bits: u32, left: u64, right: u64) -> Option<u64> {
        let order = |is_signed| match is_signed {
            true => signed(left, bits).cmp(&signed(right, bits)),
            false => left.cmp(&right),
        };
        let float = |value: u64| match bits {
            32 => f64::from(f32::from_bits(value as u32)),
            _ => f64::from_bits(value),
        };
        // A double has over twice the digits of a float, so to round twice does no harm.
        let rounded = |value: f64, bits: u32| match bits {
            32 => u64::from((value as f32).to_bits()),
            _ => value.to_bits(),
        };
        Some(match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide { is_signed: false } => left.checked_div(right)?,
            Self::Divide { is_signed: true } => signed(left, bits).checked_div(signed(right, bits))? as u64,
            Self::Remainder { is_signed: false } => left.checked_rem(right)?,
            Self::Remainder { is_signed: true } => {
                signed(left, bits).checked_rem(signed(right, bits))? as u64
            }
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Nand => !(left & right),
            Self::ShiftLeft | Self::ShiftRight { .. } if right >= u64::from(bits) => return None,
            Self::ShiftLeft => left << right,
            Self::ShiftRight { is_signed: false } => left >> right,
            Self::ShiftRight { is_signed: true } => (signed(left, bits) >> right) as u64,
            Self::Minimum { is_signed } if order(is_signed).is_lt() => left,
            Self::Maximum { is_signed } if order(is_signed).is_gt() => left,
            Self::Minimum { .. } | Self::Maximum { .. } | Self::Replace => right,
            Self::Compare { is_signed, wanted } => wanted.holds(Some(order(is_signed))),
            Self::Truncate(_) | Self::ZeroIfUnset => left,
            Self::SignExtend(_) => signed(left, bits) as u64,
            Self::CountOnes => left.count_ones().into(),
            Self::LeadingZeros => left.leading_zeros().saturating_sub(64 - bits).into(),
            Self::TrailingZeros => left.trailing_zeros().min(bits).into(),
            Self::SwapBytes => left.swap_bytes() >> (64 - bits),
            Self::FloatAdd => rounded(float(left) + float(right), bits),
            Self::FloatSubtract => rounded(float(left) - float(right), bits),
            Self::FloatMultiply => rounded(float(left) * float(right), bits),
            Self::FloatDivide => rounded(float(left) / float(right), bits),
            Self::FloatCompare(wanted) => wanted.holds(float(left).partial_cmp(&float(right))),
            Self::Maths(function) => rounded(function.apply(float(left), float(right)), bits),
            Self::FloatResize(to) => rounded(float(left), to.into()),
            Self::FloatToInteger(_) => float(left) as i128 as u64,
            Self::IntegerToFloat { is_signed, bits: to } => {
                let exact = if is_signed { i128::from(signed(left, bits)) } else { i128::from(left) };
                if to == 32 { (exact as f32).to_bits().into() } else { (exact as f64).to_bits() }
            }
        })
    }

    /// The operations that pick bit-fields apart keep track of each bit. In the others, one undefined bit spoils all.
    #[cold]
    fn apply_to_undefined(self, bits: u32, left: Value, right: Value) -> Value {
        let either = left.undefined | right.undefined;
        let undefined = match self {
            _ if either == 0 => return self.apply(bits, left, right),
            Self::Replace => return right,
            Self::ZeroIfUnset => 0,
            Self::And => either & (left.bits | left.undefined) & (right.bits | right.undefined),
            Self::Or => either & !(left.bits | right.bits),
            Self::Xor => either,
            Self::ShiftLeft | Self::ShiftRight { .. } | Self::Truncate(_) | Self::SignExtend(_)
                if right.undefined == 0 =>
            {
                self.on_bits(bits, left.undefined, right.bits).unwrap_or(u64::MAX)
            }
            _ => u64::MAX,
        };
        let result = self.on_bits(bits, left.bits, right.bits).unwrap_or(0);
        Value { bits: result & !undefined, undefined }.truncated(self.result_bits(bits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bit_field_that_is_set_is_defined_beside_those_that_are_not() {
        let cleared = Operator::And.apply(8, Value::undefined(8), Value::of(0xf1));
        let set = Operator::Or.apply(8, cleared, Value::of(0x0a));
        let shifted = Operator::ShiftRight { is_signed: false }.apply(8, set, Value::of(1));
        assert_eq!(Operator::And.apply(8, shifted, Value::of(7)), Value::of(5));
        assert_eq!(Operator::And.apply(8, set, Value::of(1)).defined(), None);
    }

    #[test]
    fn signed_operations_read_the_sign_at_their_own_width() {
        let apply = |operator: Operator, left, right| operator.apply(8, Value::of(left), Value::of(right));
        assert_eq!(apply(Operator::Divide { is_signed: true }, 0xf9, 2), Value::of(0xfd));
        assert_eq!(apply(Operator::Minimum { is_signed: true }, 0x80, 1), Value::of(0x80));
        assert_eq!(apply(Operator::SignExtend(16), 0x80, 0), Value::of(0xff80));
        assert_eq!(apply(Operator::ShiftLeft, 1, 8).defined(), None);
    }
}
