//! The instructions that compute a register or the flags.

use super::operands::{Lowering, PROGRAM_COUNTER, Shifted, WORD};
use crate::arm_family::bits::{Field, Reversal, Shift};
use crate::arm_family::flags::{self, Sum};
use crate::micro_op::{Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::term::Flag;
use overtake_program::term::Operator::{self, *};

/// How an instruction makes the value of its first operand from the others.
#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Move {
        inverts: bool,
    },
    /// Sixteen bits, with zeros above them.
    MoveLow,
    /// Sixteen bits, with the register's own below them.
    MoveHigh,
    Binary(Operation),
    Negate,
    Shifts(Shift),
    RotateThroughCarry,
    /// With an operator, that takes a last operand and the product.
    Product(Option<Operator>),
    HighProduct {
        accumulates: bool,
    },
    /// The product of the top or the bottom half of each factor.
    HalfwordProduct {
        tops: [bool; 2],
        accumulates: bool,
    },
    Quotient {
        signed: bool,
    },
    Extends {
        bytes: u8,
        signed: bool,
        adds: bool,
    },
    FromField {
        signed: bool,
    },
    IntoField {
        clears: bool,
    },
    /// The nearest number that fits in so many bits.
    Saturates {
        signed: bool,
    },
    /// One half of a register, and the other half of a shifted one.
    PacksHalves {
        keeps_top: bool,
    },
    CountZeros,
    Reverses(Reversal),
    ReverseSignedHalfword,
}

impl Arithmetic {
    /// Whether its mnemonic may end in `s`.
    pub(super) fn can_set_flags(self) -> bool {
        use Arithmetic::*;
        matches!(self, Move { .. } | Binary(_) | Negate | Shifts(_) | RotateThroughCarry | Product(_))
    }
}

/// What is done with a register and a flexible operand.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Adds(Sum),
    /// The same, with the two the other way round.
    Reversed(Sum),
    Logic(Operator),
    /// The same, with the complement of the second.
    Inverted(Operator),
}

/// What a long product is added to.
#[derive(Clone, Copy)]
pub(super) enum Addend {
    None,
    /// The number of 64 bits that its two registers hold.
    Pair,
    /// The number in each.
    Each,
}

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn arithmetic(&mut self, arithmetic: Arithmetic) -> Result<(), Error> {
        let target = self.register()?.name.as_str();
        if let (Arithmetic::Move { inverts: false }, [Operand::Register(source)]) = (arithmetic, self.rest())
            && (target, source.name.as_str()) == (PROGRAM_COUNTER, "LR")
        {
            self.ignore_operands();
            self.code.halt();
            return Ok(());
        }
        // Logic on whole registers leaves the upper bytes right. A term less is a step less in every search.
        let is_logic =
            matches!(arithmetic, Arithmetic::Move { .. } | Arithmetic::Binary(Operation::Logic(_)));
        let keeps_sign = is_logic && !matches!(self.rest().last(), Some(Operand::Shift(_)));
        let result = self.result(arithmetic, target)?;
        if keeps_sign { self.set(target, result) } else { self.write(target, result) }
    }

    pub(super) fn compare(&mut self, operation: Operation) -> Result<(), Error> {
        self.state.sets_flags = true;
        let (left, right) = (self.source()?, self.flexible_operand()?);
        match operation {
            Operation::Adds(kind) => self.set_flags_of_sum(kind, [left, right.value]),
            _ => _ = self.operate(operation, left, right),
        }
        Ok(())
    }

    fn result(&mut self, arithmetic: Arithmetic, target: &'a str) -> Result<Source, Error> {
        Ok(match arithmetic {
            Arithmetic::Move { inverts } => {
                let operand = self.flexible_operand()?;
                let value = if inverts { self.code.complement(operand.value) } else { operand.value };
                self.noted(Shifted { value, ..operand })
            }
            Arithmetic::MoveLow => match self.half_of_address(":lower16:")? {
                Some(address) => address,
                None => self.number_below(1 << 16).map(|number| self.code.int(number))?,
            },
            // An address is a symbol, which `movw` has given whole.
            Arithmetic::MoveHigh if self.half_of_address(":upper16:")?.is_some() => self.read(target)?,
            Arithmetic::MoveHigh => {
                let (number, old) = (self.number_below(1 << 16)?, self.read(target)?);
                Field { lowest: 16, width: 16 }.insert(self.code, old, self.code.int(number))
            }
            Arithmetic::Binary(operation) => {
                let (left, right) = (self.first_source(target)?, self.flexible_operand()?);
                self.operate(operation, left, right)
            }
            Arithmetic::Negate => {
                let value = self.source()?;
                self.operate(Operation::Adds(Sum::Difference), ZERO, Shifted { value, carry: None })
            }
            Arithmetic::Shifts(kind) => {
                let value = self.first_source(target)?;
                let amount = self.take().ok_or_else(|| self.expected("a register or a number"))?;
                self.shift(kind, value, amount).map(|shifted| self.noted(shifted))?
            }
            Arithmetic::RotateThroughCarry => {
                let rotated = self.source().map(|value| self.rotate_through_carry(value))?;
                self.noted(rotated)
            }
            Arithmetic::Product(operator) => {
                let (left, right) = (self.first_source(target)?, self.source()?);
                let product = self.code.compute(Multiply, left, right);
                let value = self.accumulated(operator, product)?;
                self.noted(Shifted { value, carry: None })
            }
            Arithmetic::HighProduct { accumulates } => {
                let product = self.wide_product(true)?;
                let high = self.code.compute_with(ShiftRight { signed: true }, product, 32);
                self.accumulated(accumulates.then_some(Add), high)?
            }
            Arithmetic::HalfwordProduct { tops, accumulates } => {
                let half = |top| Field { lowest: if top { 16 } else { 0 }, width: 16 };
                let [left, right] = [(self.source()?, tops[0]), (self.source()?, tops[1])]
                    .map(|(value, top)| half(top).extract(self.code, value, true));
                let product = self.code.compute(Multiply, left, right);
                self.accumulated(accumulates.then_some(Add), product)?
            }
            Arithmetic::Quotient { signed } => {
                let operands = [self.first_source(target)?, self.source()?];
                let [left, right] = operands.map(|value| self.code.widen(value, WORD, signed));
                self.code.divide(Divide { signed }, left, right, ZERO)
            }
            Arithmetic::Extends { bytes, signed, adds } => {
                let (start, value) =
                    (if adds { self.source()? } else { ZERO }, self.flexible_operand()?.value);
                let extended = self.code.widen(value, bytes, signed);
                self.code.sum(start, extended)
            }
            Arithmetic::FromField { signed } => {
                let (value, field) = (self.source()?, self.arm_field(WORD)?);
                field.extract(self.code, value, signed)
            }
            Arithmetic::IntoField { clears } => {
                let (old, value) = (self.read(target)?, if clears { ZERO } else { self.source()? });
                self.arm_field(WORD)?.insert(self.code, old, value)
            }
            Arithmetic::Saturates { signed } => self.saturated(signed)?,
            Arithmetic::PacksHalves { keeps_top } => {
                let (kept, other) = (self.source()?, self.flexible_operand()?.value);
                let (top, bottom) = if keeps_top { (kept, other) } else { (other, kept) };
                Field { lowest: 0, width: 16 }.insert(self.code, top, bottom)
            }
            Arithmetic::CountZeros => {
                self.source().map(|value| self.code.unary(LeadingZeros(WORD), value))?
            }
            Arithmetic::Reverses(reversal) => {
                self.source().map(|value| reversal.apply(self.code, WORD, value))?
            }
            Arithmetic::ReverseSignedHalfword => {
                let reversed = self.source().map(|value| self.code.unary(ReverseBytes(2), value))?;
                self.code.widen(reversed, 2, true)
            }
        })
    }

    pub(super) fn long_product(&mut self, signed: bool, addend: Addend) -> Result<(), Error> {
        let (low, high) = (self.register()?.name.as_str(), self.register()?.name.as_str());
        let product = self.wide_product(signed)?;
        let total = match addend {
            Addend::None => product,
            Addend::Pair | Addend::Each => {
                let [low, high] =
                    [self.read(low)?, self.read(high)?].map(|word| self.code.truncate(word, WORD));
                let high =
                    self.code.compute_with(ShiftLeft, high, if let Addend::Pair = addend { 32 } else { 0 });
                let both = self.code.compute(Add, low, high);
                self.code.compute(Add, both, product)
            }
        };
        let upper = self.code.compute_with(ShiftRight { signed: true }, total, 32);
        self.write(low, total)?;
        self.set(high, upper)
    }

    /// Takes a number of bits and an operand, and gives the nearest number that fits.
    fn saturated(&mut self, signed: bool) -> Result<Source, Error> {
        let bits = self.number()?.saturating_sub(signed.into());
        if !(0..32).contains(&bits) {
            return Err(self.expected(if signed { "from 1 to 32" } else { "from 0 to 31" }));
        }
        let mut value = self.flexible_operand()?.value;
        let (least, most) = (if signed { -1 << bits } else { 0 }, (1 << bits) - 1);
        for (limit, beyond) in [(least, Flag::LESS), (most, Flag::GREATER)] {
            let order = self.code.compute_with(Compare { bytes: WORD, signed: true }, value, limit);
            let is_beyond = self.code.has_flag(order, beyond, true);
            value = self.code.select(is_beyond, self.code.int(limit), value);
        }
        Ok(value)
    }

    /// Takes two registers, and gives all 64 bits of their product.
    fn wide_product(&mut self, signed: bool) -> Result<Source, Error> {
        let [left, right] =
            [self.source()?, self.source()?].map(|value| self.code.widen(value, WORD, signed));
        Ok(self.code.compute(Multiply, left, right))
    }

    /// If there is an operator, takes a last operand, and applies it to that and a product.
    fn accumulated(&mut self, operator: Option<Operator>, product: Source) -> Result<Source, Error> {
        operator.map_or(Ok(product), |operator| {
            self.source().map(|start| self.code.compute(operator, start, product))
        })
    }

    /// Takes the first of two operands. `add r0,r1` is short for `add r0,r0,r1`.
    fn first_source(&mut self, target: &'a str) -> Result<Source, Error> {
        if let [_] | [_, Operand::Shift(_)] = self.rest() { self.read(target) } else { self.source() }
    }

    /// Takes that half of an address, if it comes next, and gives the whole address.
    fn half_of_address(&mut self, half: &str) -> Result<Option<Source>, Error> {
        match self.peek() {
            Some(Operand::Constant(constant)) if constant.relocation == half && constant.symbol.is_some() => {
                self.take();
                self.code.constant(constant).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn operate(&mut self, operation: Operation, left: Source, right: Shifted) -> Source {
        let (kind, operands) = match operation {
            Operation::Adds(kind) => (kind, [left, right.value]),
            Operation::Reversed(kind) => (kind, [right.value, left]),
            Operation::Logic(operator) | Operation::Inverted(operator) => {
                let is_inverted = matches!(operation, Operation::Inverted(_));
                let second = if is_inverted { self.code.complement(right.value) } else { right.value };
                let value = self.code.compute(operator, left, second);
                return self.noted(Shifted { value, ..right });
            }
        };
        let result = flags::sum(self.code, kind, operands[0], operands[1]);
        if self.state.sets_flags {
            self.set_flags_of_sum(kind, operands);
        }
        result
    }

    fn set_flags_of_sum(&mut self, kind: Sum, operands: [Source; 2]) {
        let word = flags::of_sum(self.code, kind, WORD, operands);
        flags::set_all(self.code, word);
    }

    /// A result that is no sum, once it has set the flags if the instruction does.
    fn noted(&mut self, result: Shifted) -> Source {
        if self.state.sets_flags {
            flags::set_by_result(self.code, WORD, result.value, result.carry);
        }
        result.value
    }
}
