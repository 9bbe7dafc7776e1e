//! Keeping users' text as text.

/// `text` with a mark in place of each character that would steer a terminal, or that XML cannot hold.
pub(crate) fn printable(text: &str) -> String {
    let is_unfit =
        |c: char| c.is_control() && !matches!(c, '\n' | '\t') || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_unfit, "\u{fffd}")
}

/// For the content of an XML element.
pub(crate) fn xml(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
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
