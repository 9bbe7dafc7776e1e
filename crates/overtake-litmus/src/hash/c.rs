//! The code of a `C` test as herd7 hashes it: the parameters in a fixed form, and each body as it is spelt.

use crate::c::{Function, Variable};
use crate::text::offset_of;

/// Writes the functions as one row of a table.
pub(super) fn functions(threads: &[Function], text: &str, out: &mut String) {
    for (number, Function { parameters, braces, .. }) in threads.iter().enumerate() {
        let [opens, closes] = braces.map(|brace| offset_of(text, brace));
        let body = text.get(opens + 1..closes).unwrap_or_default();
        let parameters: Vec<String> = parameters.iter().map(parameter).collect();
        out.push_str(if number > 0 { "| " } else { " " });
        out.push_str(&format!("P{number}({}) {{\n{body}\n}}\n ", parameters.join(", ")));
    }
    out.push_str(";\n");
}

fn parameter(Variable { ty, name, .. }: &Variable) -> String {
    format!("{} {name}", ty.replace("atomic_int", "_Atomic int"))
}
