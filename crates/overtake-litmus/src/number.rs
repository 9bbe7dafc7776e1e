//! Numbers as tests and logs spell them.

use std::fmt::Write;

/// The value of a decimal or hexadecimal number, if it fits 64 bits with a sign or without.
pub(crate) fn parse(word: &str) -> Option<i128> {
    let (sign, unsigned) = word.strip_prefix('-').map_or((1, word), |rest| (-1, rest));
    let hexadecimal = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X"));
    let (radix, digits) = hexadecimal.map_or((10, unsigned), |digits| (16, digits));
    let magnitude = u64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    Some(sign * i128::from(magnitude)).filter(|&number| number >= i128::from(i64::MIN))
}

/// Nearly every number is one digit, which needs no formatter.
pub(crate) fn push_number(number: i64, out: &mut String) {
    match number {
        0..=9 => out.push(char::from(b'0' + number as u8)),
        _ => _ = write!(out, "{number}"),
    }
}
