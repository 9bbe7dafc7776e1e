//! Keeping users' text as text, in the formats that several crates write.

use std::fmt::{self, Display, Formatter, Write};

/// Whether a character would steer a terminal, or is one that XML 1.0 has no way to write.
pub fn is_unprintable(character: char) -> bool {
    let is_layout = matches!(character, '\n' | '\t');
    character.is_control() && !is_layout || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// Text for an attribute or an element of XML.
pub struct Xml<'a>(pub &'a str);

impl Display for Xml<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ if is_unprintable(character) => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(character),
        })
    }
}
