//! Conditional traps. A mnemonic is `tw` or `td`, then perhaps a test, then `i` if it compares with a number: `tweqi`.
//!
//! One that may or may not trap is a branch to a fault, and so orders what a branch does.

use super::operands::Lowering;
use crate::micro_op::Source;
use overtake_litmus::Error;
use overtake_program::term::Operator::{Compare, Either};
use overtake_program::term::{Fault, Flag};

/// The bits of the operand `TO`. Each is a result of the comparison on which to trap. Below and above have no sign.
const LESS: i64 = 16;
const GREATER: i64 = 8;
const EQUAL: i64 = 4;
const BELOW: i64 = 2;
const ABOVE: i64 = 1;
const ALWAYS: i64 = 31;

#[derive(Clone, Copy)]
pub(super) struct Trap {
    bytes: u8,
    /// `TO`, unless that is the first operand.
    test: Option<i64>,
    is_immediate: bool,
}

impl Trap {
    /// What a trap's mnemonic says.
    pub fn decode(mnemonic: &str) -> Option<Self> {
        let (bytes, rest) = [(4, "tw"), (8, "td")]
            .into_iter()
            .find_map(|(bytes, stem)| Some((bytes, mnemonic.strip_prefix(stem)?)))?;
        let test = match rest.strip_suffix('i').unwrap_or(rest) {
            "" => None,
            "eq" => Some(EQUAL),
            "ne" => Some(LESS | GREATER),
            "lt" => Some(LESS),
            "gt" => Some(GREATER),
            "le" | "ng" => Some(LESS | EQUAL),
            "ge" | "nl" => Some(GREATER | EQUAL),
            "llt" => Some(BELOW),
            "lgt" => Some(ABOVE),
            "lle" | "lng" => Some(BELOW | EQUAL),
            "lge" | "lnl" => Some(ABOVE | EQUAL),
            "u" => Some(ALWAYS),
            _ => return None,
        };
        Some(Self { bytes, test, is_immediate: rest.ends_with('i') })
    }
}

impl Lowering<'_, '_, '_> {
    pub fn trap(&mut self, Trap { bytes, test, is_immediate }: Trap) -> Result<(), Error> {
        let test = test.map_or_else(|| self.number_below(ALWAYS + 1), Ok)?;
        let left = self.source()?;
        let right =
            if is_immediate { self.number().map(|number| self.code.int(number))? } else { self.source()? };
        let has = |bits: i64| test & bits == bits;
        let is_on_unequal = has(LESS | GREATER) || has(BELOW | ABOVE);
        if is_on_unequal && has(EQUAL) {
            self.code.fault_if(None, Fault::Trap);
            return Ok(());
        }
        // Two addresses are unequal and have no order, so that is asked as it stands.
        let unequal = [(is_on_unequal, true, Flag::EQUAL, false)];
        let each = [
            (has(EQUAL), true, Flag::EQUAL, true),
            (has(LESS), true, Flag::LESS, true),
            (has(GREATER), true, Flag::GREATER, true),
            (has(BELOW), false, Flag::LESS, true),
            (has(ABOVE), false, Flag::GREATER, true),
        ];
        let mut traps: Option<Source> = None;
        for &(_, signed, flag, wanted) in
            if is_on_unequal { &unequal[..] } else { &each }.iter().filter(|part| part.0)
        {
            let order = self.code.compute(Compare { bytes, signed }, left, right);
            let holds = self.code.has_flag(order, flag, wanted);
            traps = Some(traps.map_or(holds, |others| self.code.compute(Either, others, holds)));
        }
        if traps.is_some() {
            self.code.fault_if(traps, Fault::Trap);
        }
        Ok(())
    }
}
