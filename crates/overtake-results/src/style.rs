//! Text for people: colour, numbers, and users' words made safe for a terminal.

use anstyle::{AnsiColor, Style};
use std::fmt::{self, Display, Formatter};

/// `write!` to a `String`, which cannot fail.
#[macro_export]
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut *$text, format_args!($($format)*));
    }};
}

/// A heading or a name.
pub const STRONG: Style = Style::new().bold();
/// What matters less.
pub const FAINT: Style = Style::new().dimmed();
/// What cannot happen, and what is as expected.
pub const GREEN: Style = AnsiColor::Green.on_default();
/// What can happen.
pub const CYAN: Style = AnsiColor::Cyan.on_default();
/// What is undecided.
pub const YELLOW: Style = AnsiColor::Yellow.on_default();
/// Errors and differences.
pub const RED: Style = AnsiColor::Red.on_default().bold();

/// Colours text, or leaves it alone. The default leaves it alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct Palette {
    coloured: bool,
}

impl Palette {
    /// Colours if standard output is a terminal and NO_COLOR is not set.
    pub fn for_stdout() -> Self {
        Self { coloured: anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never }
    }

    /// `text` in `style`. A width in the format applies to the text alone.
    pub fn paint<T: Display>(self, style: Style, text: T) -> Painted<T> {
        Painted(self.coloured.then_some(style), text)
    }
}

/// See [`Palette::paint`].
pub struct Painted<T>(Option<Style>, T);

impl<T: Display> Display for Painted<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(style) = self.0 else { return self.1.fmt(f) };
        write!(f, "{style}")?;
        self.1.fmt(f)?;
        write!(f, "{style:#}")
    }
}

/// A user's text, with no character that would steer a terminal.
pub struct Plain<'a>(pub &'a str);

impl Display for Plain<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.contains(char::is_control) {
            true => f.pad(&self.0.replace(char::is_control, "\u{fffd}")),
            false => f.pad(self.0),
        }
    }
}

/// A whole number with commas: `8,141`.
pub fn grouped(number: impl Display) -> String {
    let mut digits = number.to_string();
    for index in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(index, ',');
    }
    digits
}

/// `1 test`, or `8,141 tests`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `3 changed, 1 gone`, with nothing for a count of 0.
pub fn some_of<const N: usize>(counts: [(usize, &str); N]) -> String {
    let parts = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("{} {what}", grouped(count)));
    parts.collect::<Vec<_>>().join(", ")
}

/// A time in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.2} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.1} s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_come_every_three_digits() {
        let numbers = [0, 999, 1000, 123_456, 1_234_567].map(grouped);
        assert_eq!(numbers, ["0", "999", "1,000", "123,456", "1,234,567"]);
    }

    #[test]
    fn colour_takes_no_width() {
        let painted = format!("{:4}|", Palette { coloured: true }.paint(GREEN, Plain("a\x1b")));
        assert_eq!(painted, "\x1b[32ma\u{fffd}  \x1b[0m|");
    }
}
