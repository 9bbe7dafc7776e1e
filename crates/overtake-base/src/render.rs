//! Errors as a compiler shows them.

use crate::Error;

/// The most characters of a line that are quoted.
const WINDOW: usize = 100;

impl Error {
    /// The error with its file, its line quoted from `source`, a caret and the help. It has no last newline.
    pub fn render(&self, file: &str, source: &str) -> String {
        let (line, column) = (self.at.line as usize, self.at.column as usize);
        let position: String = [line, column]
            .iter()
            .take_while(|&&number| number > 0)
            .map(|number| format!(":{number}"))
            .collect();
        let mut lines = vec![format!("{file}{position}: error: {}", self.message)];
        let margin = " ".repeat(line.to_string().len());
        if let Some(text) = line.checked_sub(1).and_then(|index| source.lines().nth(index)) {
            let (quoted, caret) = excerpt(text, column.saturating_sub(1));
            lines.push(format!(" {line} | {quoted}"));
            if column > 0 {
                lines.push(format!(" {margin} | {}^", " ".repeat(caret)));
            }
        }
        lines.extend(self.help.iter().map(|help| format!(" {margin} = help: {help}")));
        let lines: Vec<String> = lines.iter().map(|line| line.chars().map(harmless).collect()).collect();
        lines.join("\n")
    }
}

/// The part of `line` around the character at `index`, and where that character is in it.
fn excerpt(line: &str, index: usize) -> (String, usize) {
    let length = line.chars().count();
    let index = index.min(length);
    let start = index.saturating_sub(WINDOW / 2).min(length.saturating_sub(WINDOW));
    let before = if start > 0 { "..." } else { "" };
    let after = if start + WINDOW < length { "..." } else { "" };
    let window: String = line.chars().skip(start).take(WINDOW).collect();
    (format!("{before}{window}{after}"), before.len() + index - start)
}

/// A character of one column in place of any that would steer a terminal or turn the text round.
fn harmless(character: char) -> char {
    match character {
        '\t' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// A piece of the user's text in backquotes, cut short if it would swamp a message.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).map(harmless).collect();
    let cut = if text.chars().nth(40).is_some() { "..." } else { "" };
    format!("`{shown}{cut}`")
}
