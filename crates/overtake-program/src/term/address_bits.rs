//! Arithmetic on the bits of an address: code keeps a mark in the low ones, finds a byte within its word, or compares two
//! addresses by `xor`.
//!
//! Every location starts at a multiple of [`ALIGNMENT`], above 0 and below 2³¹. So the low bits of an address are those of
//! its offset, the highest are 0, and those between are its *core*, which is not known.
//!
//! A result is worked out bit by bit. It is a number if all its bits are known, and an address if it has one's core in its
//! place again. Any other, such as that of `slli a0,a0,3`, is a fault like any meaningless value. But it keeps what is known
//! of it, so that further steps can still make a number or an address of it.

use super::operator::{flags_of_order, rotate_left};
use super::{ADDRESS_BYTES, Fault, Node, NodeKind, Operator, Site, Term, Terms, extend, truncate};
use std::cmp::Ordering;

/// What the start of every location is a multiple of. It is the size of the widest access.
pub(super) const ALIGNMENT: i64 = 16;
const LOW: i64 = ALIGNMENT - 1;
const CORE: i64 = i32::MAX as i64 & !LOW;

/// A number of which some bits are known.
#[derive(Clone, Copy)]
struct Bits {
    /// It has zeros where nothing is known.
    value: i64,
    known: i64,
    /// Where all the unknown bits come from, if that is one core.
    origin: Option<Origin>,
    /// Unknown bits of which at least one is set, or none.
    not_all_zero: i64,
}

#[derive(Clone, Copy, PartialEq)]
struct Origin {
    /// The address with that core, and no low bits.
    address: Term,
    /// How far left its bits have moved, modulo 32.
    shift: i64,
}

impl Terms {
    /// The result of an operator that has no meaning for its whole operands, if something is known of it.
    #[cold]
    pub(super) fn on_known_bits(
        &self,
        operator: Operator,
        site: Site,
        left: Term,
        right: Term,
    ) -> Option<Term> {
        if let Operator::After | Operator::Pick | Operator::OnlyIf(_) | Operator::Require(_) = operator {
            // These only hand a value on.
            let has_bits = |operand: Term| !operand.is_wrong() || self.bits(operand).is_some();
            return operator.apply(self, left, right).ok().filter(|_| has_bits(left) && has_bits(right));
        }
        let (one, other) = (self.bits(left)?, self.bits(right)?);
        let result = match operator {
            Operator::Equal(wanted) => return Some(Term::bool(one.equals(other, 8)? == wanted)),
            Operator::FlagsOfDifference(bytes)
            | Operator::FlagsOfSum(bytes)
            | Operator::Compare { bytes, .. }
                if truncate(!(one.known & other.known), bytes) == 0 =>
            {
                return Some(self.operate(operator, site, self.int(one.value), self.int(other.value)));
            }
            Operator::FlagsOfDifference(bytes) | Operator::Compare { bytes, .. } => {
                let order = one.order(other, bytes);
                let is_known = order.is_some() || one.equals(other, bytes) == Some(false);
                return is_known.then(|| self.int(flags_of_order(operator, order)));
            }
            // Those of two locations differ in their cores.
            Operator::Subtract if left.as_address().is_some() && right.as_address().is_some() => {
                let low = (one.value - other.value) & LOW;
                Bits { not_all_zero: if low == 0 { CORE } else { 0 }, ..Bits::partly(low, LOW) }
            }
            _ => one.combine(operator, other)?,
        };
        // The fault stays where the first meaningless value was made.
        let first = [left, right].into_iter().find_map(|operand| self.node_of_wrong(operand));
        self.of_bits(result, first.map_or(site, |node| node.site))
    }

    fn of_bits(&self, bits: Bits, site: Site) -> Option<Term> {
        let Bits { value, known, origin, not_all_zero } = bits;
        match origin {
            _ if known == -1 => Some(self.int(value)),
            Some(Origin { address, shift: 0 }) if known == !CORE && value & !LOW == 0 => {
                let (location, offset) = address.as_address()?;
                Term::address(location, offset | value)
            }
            _ => {
                let (address, shift) =
                    origin.map_or((Term::NONE, 0), |origin| (origin.address, origin.shift));
                let unknown = self.wrong_with(
                    Fault::AddressArithmetic,
                    site,
                    &[address, self.int(shift), self.int(not_all_zero)],
                );
                Some(self.wrong_with(
                    Fault::AddressArithmetic,
                    site,
                    &[self.int(value), self.int(known), unknown],
                ))
            }
        }
    }

    fn bits(&self, term: Term) -> Option<Bits> {
        if let Some(value) = self.as_int(term) {
            return Some(Bits::number(value));
        } else if let Some((location, offset)) = term.as_address() {
            let origin = Some(Origin { address: Term::address(location, offset & !LOW)?, shift: 0 });
            return Some(Bits { value: offset & LOW, known: !CORE, origin, not_all_zero: CORE });
        }
        let &Node { kind: NodeKind::Wrong(_), parts: [value, known, unknown], .. } =
            self.node_of_wrong(term)?
        else {
            return None;
        };
        let [address, shift, not_all_zero] = self.node_of_wrong(unknown)?.parts;
        Some(Bits {
            value: self.as_int(value)?,
            known: self.as_int(known)?,
            origin: (address != Term::NONE).then_some(Origin { address, shift: self.as_int(shift)? }),
            not_all_zero: self.as_int(not_all_zero)?,
        })
    }
}

impl Bits {
    fn number(value: i64) -> Self {
        Self::partly(value, -1)
    }

    fn partly(value: i64, known: i64) -> Self {
        Self { value: value & known, known, origin: None, not_all_zero: 0 }
    }

    fn zeros(self) -> i64 {
        self.known & !self.value
    }

    fn combine(self, operator: Operator, other: Bits) -> Option<Bits> {
        let count = || (other.known == -1 && (0..64).contains(&other.value)).then_some(other.value);
        Some(match operator {
            Operator::And | Operator::Or | Operator::Xor => self.bitwise(operator, other),
            // With no carry, a sum joins the bits.
            Operator::Add if self.zeros() | other.zeros() == -1 => self.bitwise(Operator::Or, other),
            Operator::Clear if other.known == -1 => self.masked(!other.value),
            Operator::ReplaceLow(bytes) => self.masked(!truncate(-1, bytes)).bitwise(Operator::Or, other),
            Operator::ShiftLeft => count().map(|count| self.moved(count, |bits| bits << count))?,
            Operator::ShiftRight { signed } => {
                let count = count()?;
                let shifted = self.moved(-count, |bits| (bits as u64 >> count) as i64);
                if signed { shifted.with_sign_at(63 - count) } else { shifted }
            }
            Operator::RotateLeft(bytes @ ADDRESS_BYTES..) => {
                count().map(|count| self.moved(count, |bits| rotate_left(bits, count, bytes)))?
            }
            Operator::Truncate(bytes) => self.low(bytes),
            Operator::Extend(bytes) => self.low(bytes).with_sign_at(8 * i64::from(bytes) - 1),
            Operator::Bytes { first, count } => {
                self.moved(-8 * i64::from(first), |bits| truncate(bits >> (8 * first), count))
            }
            // What is not 0 has fewer zeros than bits. That is how some code compares with 0.
            Operator::LeadingZeros(bytes) if self.equals(Bits::number(0), bytes) == Some(false) => {
                Bits::partly(0, -8 * i64::from(bytes))
            }
            _ => return None,
        })
    }

    fn masked(self, mask: i64) -> Bits {
        self.bitwise(Operator::And, Bits::number(mask))
    }

    fn low(self, bytes: u8) -> Bits {
        self.masked(truncate(-1, bytes))
    }

    /// `And`, `Or` or `Xor`.
    fn bitwise(self, operator: Operator, other: Bits) -> Bits {
        let both = self.known & other.known;
        let has_one_origin = self.origin.is_some() && self.origin == other.origin;
        let alike = if has_one_origin { !self.known & !other.known } else { 0 };
        let mut result = match operator {
            Operator::And => Bits::partly(self.value & other.value, both | self.zeros() | other.zeros()),
            Operator::Or => Bits::partly(self.value | other.value, both | self.value | other.value),
            _ => Bits::partly(self.value ^ other.value, both | alike),
        };
        // The unknown bits of an operand that come through as they are.
        let through = |own: Bits, by: Bits| match operator {
            Operator::And => !own.known & (by.value | alike),
            Operator::Or => !own.known & (by.zeros() | alike),
            _ => !own.known & by.zeros(),
        };
        let (of_self, of_other) = (through(self, other), through(other, self));
        for (own, kept, others) in [(self, of_self, of_other), (other, of_other, of_self)] {
            if kept | if has_one_origin { others } else { 0 } == !result.known {
                result.origin = own.origin;
            }
            let stays_set = if operator == Operator::Or { !result.known } else { kept };
            if own.not_all_zero != 0 && own.not_all_zero & !stays_set == 0 {
                result.not_all_zero = own.not_all_zero;
            }
        }
        if operator == Operator::Xor && !has_one_origin {
            result.not_all_zero = self
                .whole_core()
                .filter(|&core| other.whole_core() == Some(core))
                .map_or(result.not_all_zero, |(_, bits)| bits);
        }
        result
    }

    /// If it has every bit of a core, how far those have moved, and where they are.
    fn whole_core(self) -> Option<(i64, i64)> {
        let shift = self.origin?.shift;
        let bits = !self.known;
        (rotate_left(bits | (bits as u64 >> 32) as i64, -shift, ADDRESS_BYTES) == CORE)
            .then_some((shift, bits))
    }

    /// Its bits where `place` puts them, which is `shift` further left, modulo 32. The others are 0.
    fn moved(self, shift: i64, place: impl Fn(i64) -> i64) -> Bits {
        let not_all_zero = place(self.not_all_zero);
        let loses_none = not_all_zero.count_ones() == self.not_all_zero.count_ones();
        Bits {
            value: place(self.value),
            known: !place(!self.known),
            origin: self
                .origin
                .map(|origin| Origin { shift: (origin.shift + shift).rem_euclid(32), ..origin }),
            not_all_zero: if loses_none { not_all_zero } else { 0 },
        }
    }

    /// With copies of one bit above it, where there were zeros.
    fn with_sign_at(self, bit: i64) -> Bits {
        let spread = |bits: i64| bits << (63 - bit) >> (63 - bit);
        let is_sign_known = self.known >> bit & 1 == 1;
        Bits {
            value: spread(self.value),
            known: spread(self.known),
            origin: self.origin.filter(|_| is_sign_known),
            ..self
        }
    }

    /// Whether so many low bytes of the two are equal.
    fn equals(self, other: Bits, bytes: u8) -> Option<bool> {
        let difference = self.low(bytes).bitwise(Operator::Xor, other.low(bytes));
        let differs = difference.value != 0 || difference.not_all_zero != 0;
        (differs || difference.known == -1).then_some(!differs)
    }

    /// The order of those bytes, if it is the same with signs and without.
    fn order(self, other: Bits, bytes: u8) -> Option<Ordering> {
        let range = |bits: Bits| {
            let Bits { value, known, not_all_zero, .. } = bits.low(bytes);
            let least = value | not_all_zero & not_all_zero.wrapping_neg();
            (extend(value | !known, bytes) >= 0).then_some((least, value | !known))
        };
        if self.equals(other, bytes) == Some(true) {
            return Some(Ordering::Equal);
        }
        let (own, others) = (range(self)?, range(other)?);
        (own.0 > others.1).then_some(Ordering::Greater).or((own.1 < others.0).then_some(Ordering::Less))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Flag;

    /// Whatever is known of a result must hold wherever the locations lie.
    #[test]
    fn what_is_known_holds_for_every_layout() {
        use Operator::*;
        const OPERATORS: [Operator; 22] = [
            And,
            And,
            Or,
            Or,
            Xor,
            Xor,
            Add,
            Subtract,
            Clear,
            ShiftLeft,
            ShiftRight { signed: true },
            ShiftRight { signed: false },
            RotateLeft(4),
            RotateLeft(8),
            Truncate(1),
            Truncate(4),
            Extend(1),
            Extend(4),
            Bytes { first: 1, count: 2 },
            LeadingZeros(8),
            Compare { bytes: 8, signed: true },
            FlagsOfDifference(4),
        ];
        const NUMBERS: [i64; 12] = [0, 1, 3, 4, 8, 24, 32, 56, 63, 255, -4, -256];
        const LAYOUTS: [[i64; 2]; 4] =
            [[0x5b00, 0x5d00], [0x7ffe_fe00, 0x7ffe_fd00], [0x4000_5b00, 0x5b00], [0x1234_5670, 0x1234_5770]];
        let (terms, site, mut seed) = (Terms::default(), Site::default(), 1u64);
        let mut draw = |below: usize| {
            seed = seed.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            (seed >> 33) as usize % below
        };
        let mut addresses_rebuilt = 0;
        for _ in 0..5000 {
            // Each value, with the number that it is in each layout.
            let address = |location: usize, offset: i64| {
                (Term::address(location, offset).unwrap(), LAYOUTS.map(|starts| starts[location] + offset))
            };
            let mut values = vec![address(0, 0), address(0, 17), address(1, 1)];
            for _ in 0..12 {
                let number = NUMBERS[draw(NUMBERS.len())];
                let (operator, left) = (OPERATORS[draw(OPERATORS.len())], values[draw(values.len())]);
                let is_unary = matches!(operator, Truncate(_) | Extend(_) | Bytes { .. } | LeadingZeros(_));
                let right = if !is_unary && draw(2) == 0 {
                    values[draw(values.len())]
                } else {
                    (terms.int(number), [number; 4])
                };
                let result = terms.operate(operator, site, left.0, right.0);
                // The layouts leave room only for small offsets.
                let is_placed = result.as_address().is_none_or(|(_, offset)| (0..64).contains(&offset));
                let Some(bits) = terms.bits(result).filter(|_| is_placed) else { continue };
                let numbers = [0, 1, 2, 3].map(|layout| {
                    let [left, right] = [left, right].map(|operand| terms.int(operand.1[layout]));
                    terms.as_int(terms.operate(operator, site, left, right)).unwrap()
                });
                let is_flags = matches!(operator, Compare { .. } | FlagsOfDifference(_));
                let known = if is_flags { !(bits.value >> 8) & !Flag::unknown(0xff) } else { bits.known };
                for (starts, number) in LAYOUTS.into_iter().zip(numbers) {
                    assert_eq!(
                        number & known,
                        bits.value & known,
                        "{operator:?} {:x?} {:x?}",
                        left.1,
                        right.1
                    );
                    assert!(bits.not_all_zero == 0 || number & bits.not_all_zero != 0, "{operator:?}");
                    if let Some((location, offset)) = result.as_address() {
                        assert_eq!(number, starts[location] + offset, "{operator:?}");
                    }
                }
                addresses_rebuilt +=
                    usize::from(left.0.is_wrong() && !result.is_wrong() && bits.origin.is_some());
                if !is_flags {
                    values.push((result, numbers));
                }
            }
        }
        assert!(addresses_rebuilt > 0);
    }
}
