//! Arithmetic on the low bits of an address, where code keeps a mark or finds a byte within its word.
//!
//! Every location starts at a multiple of [`ALIGNMENT`]. So the low bits of an address are those of its offset, and the rest
//! are not known. To set or clear only low bits gives another address.
//!
//! Any other result is worked out bit by bit, and is a number if all its bits are known. If only some are, as after
//! `slli a0,a0,3`, it is a fault like any other meaningless value. But it keeps those bits, so that a mask can still make
//! a number of it.

use super::{ADDRESS_BYTES, Fault, Node, NodeKind, Operator, Site, Term, Terms, extend, truncate};

/// What the start of every location is a multiple of. It is the size of the widest access.
pub const ALIGNMENT: i64 = 16;
const LOW: i64 = ALIGNMENT - 1;

/// A number of which some bits are known.
#[derive(Clone, Copy)]
struct Bits {
    /// It has zeros where nothing is known.
    value: i64,
    known: i64,
}

/// The address that an operator makes of an address and a mask, if it changes only low bits.
pub(super) fn with_low_bits_changed(operator: Operator, address: Term, mask: i64) -> Option<Term> {
    let (location, offset) = address.as_address()?;
    let is_low = mask & !LOW == 0;
    let offset = match operator {
        // An address fits in four bytes.
        Operator::And if truncate(mask | LOW, 4) == truncate(-1, 4) => offset & (mask | !LOW),
        Operator::Clear if is_low => offset & !mask,
        Operator::Or if is_low => offset | mask,
        Operator::Xor if is_low => offset ^ mask,
        _ => return None,
    };
    Term::address(location, offset)
}

impl Terms {
    /// The result of an operator that has no meaning for its whole operands, if some of its bits are known.
    #[cold]
    pub(super) fn on_known_bits(
        &self,
        operator: Operator,
        site: Site,
        left: Term,
        right: Term,
    ) -> Option<Term> {
        let (one, other) = (self.bits(left)?, self.bits(right)?);
        if let Operator::FlagsOfDifference(bytes)
        | Operator::FlagsOfSum(bytes)
        | Operator::Compare { bytes, .. } = operator
        {
            let are_known = truncate(!(one.known & other.known), bytes) == 0;
            return are_known
                .then(|| self.operate(operator, site, self.int(one.value), self.int(other.value)));
        }
        let Bits { value, known } = match operator {
            // An address is not 0, so it has fewer zeros than bits. That is how some code compares one with 0.
            Operator::LeadingZeros(bytes @ ADDRESS_BYTES..) if left.as_address().is_some() => {
                Bits { value: 0, known: -8 * i64::from(bytes) }
            }
            _ => one.combine(operator, other)?,
        };
        if known == -1 {
            return Some(self.int(value));
        }
        // The fault stays where the first meaningless value was made.
        let first = [left, right].into_iter().find_map(|operand| self.node_of_wrong(operand));
        let site = first.map_or(site, |node| node.site);
        Some(self.wrong_with(Fault::AddressArithmetic, site, &[self.int(value & known), self.int(known)]))
    }

    fn bits(&self, term: Term) -> Option<Bits> {
        if let Some(value) = self.as_int(term) {
            return Some(Bits { value, known: -1 });
        } else if let Some((_, offset)) = term.as_address() {
            return Some(Bits { value: offset & LOW, known: LOW });
        }
        let &Node { kind: NodeKind::Wrong(_), parts: [value, known, _], .. } = self.node_of_wrong(term)?
        else {
            return None;
        };
        Some(Bits { value: self.as_int(value)?, known: self.as_int(known)? })
    }
}

impl Bits {
    fn zeros(self) -> i64 {
        self.known & !self.value
    }

    fn combine(self, operator: Operator, other: Bits) -> Option<Bits> {
        let both = self.known & other.known;
        let count = (other.known == -1 && (0..64).contains(&other.value)).then_some(other.value);
        // These move each bit, and whether it is known, to one place.
        let moved = |place: &dyn Fn(i64) -> i64| (place(self.value), !place(!self.known));
        let (value, known) = match operator {
            Operator::And => (self.value & other.value, both | self.zeros() | other.zeros()),
            Operator::Or => (self.value | other.value, both | self.value | other.value),
            Operator::Xor => (self.value ^ other.value, both),
            Operator::ShiftLeft => count.map(|count| moved(&|bits| bits << count))?,
            Operator::ShiftRight { signed: true } => count.map(|count| moved(&|bits| bits >> count))?,
            Operator::ShiftRight { .. } => count.map(|count| moved(&|bits| (bits as u64 >> count) as i64))?,
            Operator::RotateLeft(bytes) => {
                count.map(|count| moved(&|bits| super::operator::rotate_left(bits, count, bytes)))?
            }
            Operator::Truncate(bytes) => moved(&|bits| truncate(bits, bytes)),
            Operator::Extend(bytes) => moved(&|bits| extend(bits, bytes)),
            _ => return None,
        };
        Some(Bits { value: value & known, known })
    }
}
