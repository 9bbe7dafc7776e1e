//! Numbers, names and sentences that fit a terminal.

use crate::style::{Plain, grouped};
use num_bigint::BigUint;

/// The columns that all text fits.
pub(super) const WIDTH: usize = 80;
pub(super) const AT_LEAST: &str = ">=";

/// A number of configurations or transitions, or a lower bound on one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Figure {
    pub value: BigUint,
    pub is_lower_bound: bool,
}

impl Figure {
    /// In full if that fits `width`, and else as its first digits and a power of ten: `7.39e6`. Digits are cut
    /// off and not rounded, so that a lower bound stays one.
    pub fn within(&self, width: usize) -> String {
        let mark = if self.is_lower_bound { AT_LEAST } else { "" };
        let digits = self.value.to_string();
        let full = format!("{mark}{}", grouped(&digits));
        if full.len() <= width {
            return full;
        }
        let (first, power) = (format!("{mark}{}", &digits[..1]), format!("e{}", digits.len() - 1));
        match width.saturating_sub(first.len() + ".".len() + power.len()).min(digits.len() - 1).min(5) {
            0 => first + &power,
            decimals => format!("{first}.{}{power}", &digits[1..=decimals]),
        }
    }
}

/// The logarithm to base 10 of a number of any size. That of 0 is taken as 0.
pub(super) fn log10(number: &BigUint) -> f64 {
    let dropped = number.bits().saturating_sub(u64::BITS.into());
    let leading = u64::try_from(number >> dropped).unwrap_or(u64::MAX).max(1);
    (leading as f64).log10() + dropped as f64 * 2f64.log10()
}

/// How many times the larger of two numbers is the smaller: `2.5`, `1,400` or `3.1e12`.
pub(super) fn factor(one: &BigUint, other: &BigUint) -> String {
    let power = (log10(one) - log10(other)).abs();
    match power {
        ..0.1 => format!("{:.2}", 10f64.powf(power)),
        ..1.0 => format!("{:.1}", 10f64.powf(power)),
        ..6.0 => grouped(10f64.powf(power).round()),
        _ => format!("{:.1}e{}", 10f64.powf(power.fract()), power.trunc()),
    }
}

/// A user's text in at most `width` characters. The middle gives way, since names differ at their ends.
pub(super) fn shortened(text: &str, width: usize) -> String {
    let characters: Vec<char> = Plain(text).to_string().chars().collect();
    if characters.len() <= width {
        return characters.into_iter().collect();
    }
    let kept = width.saturating_sub("..".len());
    let (start, end) = (&characters[..kept / 2], &characters[characters.len() - kept.div_ceil(2)..]);
    start.iter().chain(&['.', '.']).chain(end).collect()
}

/// A sentence as lines that fit, each after `indent` spaces.
pub fn paragraph(indent: usize, sentence: &str) -> String {
    let room = WIDTH - indent;
    let mut lines: Vec<String> = Vec::new();
    for word in sentence.split_whitespace().map(|word| shortened(word, room)) {
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() <= room => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word),
        }
    }
    lines.iter().map(|line| format!("{:indent$}{line}\n", "")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_that_does_not_fit_is_cut_off_and_never_rounded_up() {
        let within =
            |value: u64, is_lower_bound, width| Figure { value: value.into(), is_lower_bound }.within(width);
        assert_eq!(within(999_999, false, 7), "999,999");
        assert_eq!(within(999_999, true, 7), ">=9.9e5");
        assert_eq!(within(7_394_891, false, 7), "7.394e6");
        assert_eq!(within(u64::MAX, true, 7), ">=1e19");
    }

    #[test]
    fn factors_have_the_digits_that_matter() {
        let of = |one: u128, other: u128| factor(&one.into(), &other.into());
        assert_eq!(
            [of(100, 104), of(5, 2), of(2, 2800), of(3 << 100, 1)],
            ["1.04", "2.5", "1,400", "3.8e30"]
        );
    }
}
