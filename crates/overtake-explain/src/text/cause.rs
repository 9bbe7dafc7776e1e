//! Why an outcome cannot happen.

use super::{limit, listed};
use crate::{Cause, Guard};
use overtake_engines::Model;

pub(super) fn text(cause: &Cause, model: &Model) -> String {
    let mut text = lead(cause, model);
    let Cause::Guards { sets, more } = cause else { return text };
    for (number, set) in sets.iter().enumerate() {
        if number > 0 && set.len() > 1 {
            text += "or\n";
        }
        text.extend(set.iter().map(|guard| format!("  {}\n", removal(guard))));
    }
    if *more {
        text += "There are more such sets, and none is smaller.\n";
    }
    text
}

/// The sentences that come before the list of what could be removed, or in its place.
pub(crate) fn lead(cause: &Cause, model: &Model) -> String {
    match cause {
        Cause::Guards { sets, .. } => format!("{}\n", heading(sets)),
        Cause::Model { guarded, allowed_by } => {
            let (start, then) = match guarded {
                true => ("It still cannot with every barrier and false dependency removed.", " then"),
                false => ("The test has no barrier or false dependency to remove.", ""),
            };
            if model.conventions().macros.is_some() && allowed_by.is_empty() {
                // No built-in model has the macros, so nothing follows from what those allow.
                return format!("{start}\n");
            } else if allowed_by.is_empty() {
                return format!(
                    "{start}\nNo built-in model allows it{then} either. What rules it out is coherence, an atomic \
                     instruction, a true\ndependency, or the values that the threads can compute.\n"
                );
            }
            format!(
                "{start}\nIt is {} itself that forbids it: it can{then} happen in {}.\n",
                model.name(),
                listed(allowed_by)
            )
        }
        Cause::Unknown(status) => format!("What forbids it is not known, since {}.\n", limit(*status)),
    }
}

fn heading(sets: &[Vec<Guard>]) -> &'static str {
    match sets {
        [set] if set.len() == 1 => "It could without this:",
        [_] => "No single removal would allow it. It could without all of these:",
        _ if sets.iter().all(|set| set.len() == 1) => "It could without any one of these:",
        _ => "No single removal would allow it. It could without any one of these sets:",
    }
}

/// A barrier or a dependency that could be removed, and where it is.
pub(crate) fn removal(guard: &Guard) -> String {
    format!("P{}, line {}: {}", guard.thread, guard.line, guard.what)
}
