//! `printf` and its like, where the text or its length matters, or the format is known only as it runs.

use super::Runner;
use crate::fault::{Attempt, FaultKind};
use overtake_ir::Value;
use overtake_ir::address::{self, MOST_BYTES};
use overtake_ir::format::{self, Amount, Conversion, Piece};

impl Runner<'_> {
    /// Writes as much of the text as fits in `room` bytes at `target`, with a 0 after it. Returns the length of it all.
    pub(super) fn print(&mut self, target: u64, room: u64, format: u64, block: u64) -> Attempt<u64> {
        let (format, mut text) = (self.string(format, None)?, Vec::new());
        for piece in format::parse(&format).map_err(|what| self.refusal(what))? {
            match piece {
                Piece::Text(bytes) => text.extend(bytes),
                Piece::Conversion(conversion) => text.extend(self.convert(&conversion, block)?),
            }
        }
        if let Some(most) = room.checked_sub(1) {
            for (offset, &byte) in (0..).zip(text.iter().take(most as usize).chain(&[0])) {
                self.store(address::offset(target, offset), 1, Value::of(byte.into()))?;
            }
        }
        Ok(text.len() as u64)
    }

    fn convert(&mut self, conversion: &Conversion<'_>, block: u64) -> Attempt<Vec<u8>> {
        let width = self.amount(conversion.width, block)?.unwrap_or(0);
        // A negative precision counts as none.
        let precision = self.amount(conversion.precision, block)?.and_then(|signed| signed.try_into().ok());
        if width.unsigned_abs() as u64 >= MOST_BYTES {
            return Err(self.refusal("a format of so great a width"));
        }
        let value = self.argument(block, conversion.argument, conversion.size())?;
        if conversion.is_of_string() {
            return Ok(conversion.padded(&self.string(value, precision)?, width));
        }
        let fits = precision.is_none_or(|digits| (digits as u64) < MOST_BYTES);
        let text = fits.then(|| conversion.number(value, width, precision)).flatten();
        text.ok_or_else(|| self.refusal(&format!("this `%{}` in a format", conversion.letter.escape_ascii())))
    }

    fn amount(&mut self, amount: Option<Amount>, block: u64) -> Attempt<Option<isize>> {
        Ok(match amount {
            Some(Amount::Given(number)) => Some(number as isize),
            Some(Amount::Argument(index)) => Some(self.argument(block, index, 4)? as i32 as isize),
            None => None,
        })
    }

    fn argument(&mut self, block: u64, index: usize, size: u8) -> Attempt<u64> {
        let address = address::offset(block, 8 * index as u64);
        if self.check(address, size.into(), crate::memory::Kind::PlainRead).is_err() {
            let message = "a format asks for an argument that is not there";
            return Err(self.fault(FaultKind::InvalidAccess, message, "prints it here"));
        }
        self.load(address, size, true)?.defined().ok_or_else(|| self.undefined())
    }

    /// Reads a string, or its first `limit` bytes.
    fn string(&mut self, start: u64, limit: Option<usize>) -> Attempt<Vec<u8>> {
        let mut bytes = Vec::new();
        while Some(bytes.len()) != limit {
            let byte = self.load(address::offset(start, bytes.len() as u64), 1, false)?;
            match byte.defined().ok_or_else(|| self.undefined())? {
                0 => break,
                byte => bytes.push(byte as u8),
            }
        }
        Ok(bytes)
    }
}
