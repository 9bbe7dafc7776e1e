//! Keeping users' text as text.

use overtake_litmus::escape::is_unprintable;

/// `text` with a mark in place of each character that would steer a terminal, or that XML cannot hold.
pub(crate) fn printable(text: &str) -> String {
    text.replace(is_unprintable, "\u{fffd}")
}

/// A DOT string, with its quotes. Graphviz reads entities in labels too.
pub(crate) fn dot(text: &str) -> String {
    let escaped = printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", escaped.replace('\n', "\\n"))
}

/// JSON for a `script` element, which nothing in it can then close. In JSON, `<` stands only in strings.
pub(crate) fn script(json: &str) -> String {
    json.replace('<', "\\u003c")
}
