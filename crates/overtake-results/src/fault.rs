//! A fault of a whole program, as it is stored and shown.

use crate::put;
use crate::style::{Palette, Plain, RED, STRONG};
use overtake_litmus::Name;
use serde::{Deserialize, Serialize};

/// A fault that some run of a program meets.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fault {
    /// `assertion`, `race`, `invalid-access`, `invalid-free`, `uninitialised` or `hang`.
    pub kind: Name,
    /// What happens, as a lower-case phrase. A baseline has none.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub message: String,
    /// The places that have a part in it. The first is where it happens. A baseline has none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub places: Vec<FaultPlace>,
}

/// What one thread does towards a fault, and where.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FaultPlace {
    /// The file, as the compiler named it.
    pub file: String,
    /// The line, from 1.
    pub line: u32,
    /// The column in bytes, from 1, or 0 if it is not known.
    pub column: u32,
    /// The thread. `main` is 0, and the others count in the order of their creation.
    pub thread: u32,
    /// What it does there, as a phrase that follows the thread's name.
    pub action: String,
    /// The text of that line, if the file could be read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
}

/// What a sentence calls a thread of a program.
pub fn thread_name(thread: u32) -> String {
    if thread == 0 { "main".into() } else { format!("thread {thread}") }
}

impl Fault {
    /// The fault as a compiler tells an error, with a note for each further place. Each line ends in a newline.
    pub fn render(&self, palette: Palette) -> String {
        let headline =
            format!("{}: {} [{}]", palette.paint(RED, "error"), Plain(&self.message), Plain(&self.kind));
        if self.places.is_empty() {
            return format!("{headline}\n");
        }
        let mut text = String::new();
        for (index, place) in self.places.iter().enumerate() {
            let column = if place.column > 0 { format!(":{}", place.column) } else { String::new() };
            let position = format!("{}:{}{column}:", Plain(&place.file), place.line);
            let action = format!("{} {}", thread_name(place.thread), Plain(&place.action));
            match index {
                0 => put!(
                    &mut text,
                    "{} {headline}\n{}",
                    palette.paint(STRONG, position),
                    place.quotation(&action)
                ),
                _ => put!(
                    &mut text,
                    "{} note: {action}\n{}",
                    palette.paint(STRONG, position),
                    place.quotation("")
                ),
            }
        }
        text
    }
}

impl FaultPlace {
    /// Its line, and under it a caret with `label`.
    fn quotation(&self, label: &str) -> String {
        let margin = " ".repeat(self.line.to_string().len());
        let Some(source) = &self.source else {
            return if label.is_empty() { String::new() } else { format!(" {margin} = {label}\n") };
        };
        let indent = source.char_indices().take_while(|&(index, _)| index + 1 < self.column as usize).count();
        let caret = format!(" {margin} | {}^ {label}", " ".repeat(indent));
        format!(" {} | {}\n{}\n", self.line, Plain(&source.replace('\t', " ")), caret.trim_end())
    }
}
