//! The instructions that compute a register.

use super::operands::Lowering;
use crate::micro_op::{Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::term::Operator::{self, *};
use overtake_program::term::extend;

/// How an instruction makes the value of its first operand from the others.
#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Move,
    /// The upper 20 bits of a word, or the high part of an address.
    Upper,
    AddressOf,
    Unary(Operator),
    Binary(Operator),
    Negate,
    Complement,
    Shift(Operator),
    /// 1 if a comparison gives `flag`, and else 0.
    SetIf {
        flag: i64,
        signed: bool,
    },
    /// 1 if whether a comparison with 0 gives `flag` is as wanted.
    SetBySign {
        flag: i64,
        wanted: bool,
    },
    /// The upper half of the product of a number with a sign and one without.
    MixedHighProduct,
    Quotient {
        signed: bool,
    },
    /// What a division leaves.
    Rest {
        signed: bool,
    },
}

impl Lowering<'_, '_, '_> {
    /// An instruction that works on 4 bytes extends the sign of its result.
    pub(super) fn arithmetic(&mut self, bytes: u8, arithmetic: Arithmetic) -> Result<(), Error> {
        let (target, result) = (self.target()?, self.result(bytes, arithmetic)?);
        let result = self.code.widen(result, bytes, true);
        self.code.assign(target, result);
        Ok(())
    }

    fn result(&mut self, bytes: u8, arithmetic: Arithmetic) -> Result<Source, Error> {
        Ok(match arithmetic {
            Arithmetic::Move => self.value()?,
            Arithmetic::Upper => self.upper()?,
            Arithmetic::AddressOf => self.symbol()?,
            Arithmetic::Unary(operator) => self.source().map(|value| self.code.unary(operator, value))?,
            Arithmetic::Binary(operator) => {
                let (left, right) = (self.source()?, self.value()?);
                self.code.compute(operator, left, right)
            }
            Arithmetic::Negate => self.source().map(|value| self.code.compute(Subtract, ZERO, value))?,
            Arithmetic::Complement => self.source().map(|value| self.code.complement(value))?,
            Arithmetic::Shift(operator) => {
                let (value, count) = (self.source()?, self.value()?);
                let value = self.code.widen(value, bytes, operator == ShiftRight { signed: true });
                let count = self.code.compute_with(And, count, 8 * i64::from(bytes) - 1);
                self.code.compute(operator, value, count)
            }
            Arithmetic::SetIf { flag, signed } => {
                let operands = [self.source()?, self.value()?];
                self.one_if(operands, signed, (flag, true))
            }
            Arithmetic::SetBySign { flag, wanted } => {
                self.source().map(|value| self.one_if([value, ZERO], true, (flag, wanted)))?
            }
            Arithmetic::MixedHighProduct => {
                // Without its sign, a negative factor is too large by 2 to the 64, and the upper half by the other.
                let (left, right) = (self.source()?, self.source()?);
                let unsigned = self.code.compute(MultiplyHigh { signed: false }, left, right);
                let signs = self.code.compute_with(ShiftRight { signed: true }, left, 63);
                let excess = self.code.compute(And, signs, right);
                self.code.compute(Subtract, unsigned, excess)
            }
            Arithmetic::Quotient { signed } | Arithmetic::Rest { signed } => {
                let [left, right] =
                    [self.source()?, self.source()?].map(|value| self.code.widen(value, bytes, signed));
                match arithmetic {
                    Arithmetic::Rest { .. } => self.code.divide(Remainder { signed }, left, right, left),
                    _ => self.code.divide(Divide { signed }, left, right, self.code.int(-1)),
                }
            }
        })
    }

    fn upper(&mut self) -> Result<Source, Error> {
        match self.peek() {
            Some(Operand::Constant(constant)) => {
                self.take();
                self.part_of_address(constant, ["%hi", "%pcrel_hi"])
            }
            _ if self.mnemonic() == "auipc" => {
                Err(self.refusal("code has no address here, so it needs `%pcrel_hi(x)`"))
            }
            _ => self.number().map(|number| self.code.int(extend(number << 12, 4))),
        }
    }

    fn one_if(&mut self, [left, right]: [Source; 2], signed: bool, (flag, wanted): (i64, bool)) -> Source {
        let order = self.code.compute(Compare { bytes: 8, signed }, left, right);
        let holds = self.code.has_flag(order, flag, wanted);
        self.code.number_if(holds, 1)
    }
}
