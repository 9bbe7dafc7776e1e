//! Advice on orders as a patch, for the places where the order is written in the source.

use super::Advice;
use overtake_ir::{Order, Place};
use overtake_results::put;
use std::ops::Range;

/// The lines before and after a change.
const CONTEXT: usize = 3;

/// Some bytes of a file, and what is to take their place.
type Edit = (Range<usize>, String);

impl Advice<'_> {
    /// A patch for `patch -p0`, and the changes that it lacks, each as `file:line`.
    pub fn patch(&self) -> (String, Vec<String>) {
        let mut places: Vec<Place> = self.changes().iter().map(|(_, site)| site.place).collect();
        places.dedup();
        let (mut patch, mut lacking) = (String::new(), Vec::new());
        for places in places.chunk_by(|one, next| one.file == next.file) {
            let path = self.compiled.file(places[0].file);
            let before = std::fs::read_to_string(&path).unwrap_or_default();
            let mut edits = Vec::new();
            for &place in places {
                let here = self.sites().into_iter().filter(|(_, site)| site.place == place);
                let orders: Vec<Order> = here.map(|(index, _)| self.orders[index]).collect();
                match edits_of_call(&before, place, &orders) {
                    Some(own) => edits.extend(own),
                    None => lacking.push(format!("{path}:{}", place.line)),
                }
            }
            edits.sort_by_key(|edit| edit.0.start);
            let mut after = before.clone();
            edits.into_iter().rev().for_each(|(range, text)| after.replace_range(range, &text));
            patch += &hunk(&path, &before, &after);
        }
        (patch, lacking)
    }
}

/// What gives these orders to the call at `place`, if that is one of `<stdatomic.h>` or an `__atomic` function.
fn edits_of_call(text: &str, place: Place, orders: &[Order]) -> Option<Vec<Edit>> {
    let line: usize =
        text.split_inclusive('\n').take(place.line.checked_sub(1)? as usize).map(str::len).sum();
    let start = line + place.column.checked_sub(1)? as usize;
    let start = inside_an_assertion(text, start).unwrap_or(start);
    let open = start + text.get(start..)?.find('(')?;
    let (name, arguments) = (text[start..open].trim_end(), arguments(text, open)?);
    let is_builtin = name.starts_with("__atomic_");
    let is_known = (is_builtin || name.starts_with("atomic_"))
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if !is_known || orders.len() != 1 + usize::from(name.contains("compare_exchange")) {
        return None;
    }
    let spelt = orders.iter().map(|order| match is_builtin {
        true => format!("__ATOMIC_{}", order.name().to_uppercase()),
        false => format!("memory_order_{}", order.name()),
    });
    if is_builtin || name.ends_with("_explicit") || name == "atomic_thread_fence" {
        let written = arguments.get(arguments.len().checked_sub(orders.len())?..)?;
        let is_on_one_line = written.iter().all(|range| !text[range.clone()].contains('\n'));
        return is_on_one_line.then(|| written.iter().cloned().zip(spelt).collect());
    }
    let is_standard = ["load", "store", "exchange", "fetch_", "compare_exchange_", "flag_"]
        .iter()
        .any(|stem| name["atomic_".len()..].starts_with(stem));
    let (end_of_name, end) = (start + name.len(), arguments.last()?.end);
    let added = spelt.map(|order| format!(", {order}")).collect();
    is_standard.then(|| vec![(end_of_name..end_of_name, "_explicit".into()), (end..end, added)])
}

/// All that is inside a macro has the place of that macro. So if an `assert` is at `start`, this gives its one atomic call.
fn inside_an_assertion(text: &str, start: usize) -> Option<usize> {
    text.get(start..)?.strip_prefix("assert(")?;
    let condition = arguments(text, start + "assert".len())?.pop()?;
    let mut calls =
        text[condition.clone()].match_indices("atomic_").map(|(offset, _)| condition.start + offset);
    let only = calls.next().filter(|_| calls.next().is_none())?;
    Some(text[..only].trim_end_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == '_').len())
}

/// The arguments after the parenthesis at `open`, less the space around each.
fn arguments(text: &str, open: usize) -> Option<Vec<Range<usize>>> {
    let (mut found, mut start, mut depth) = (Vec::new(), open + 1, 0);
    for (offset, byte) in text.bytes().enumerate().skip(start) {
        match byte {
            b',' | b')' if depth == 0 => {
                let argument = text[start..offset].trim_start();
                let first = offset - argument.len();
                found.push(first..first + argument.trim_end().len());
                start = offset + 1;
                if byte == b')' {
                    return Some(found);
                }
            }
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// From one text to another with as many lines, as one hunk.
fn hunk(path: &str, before: &str, after: &str) -> String {
    let lines: Vec<(&str, &str)> = before.split_inclusive('\n').zip(after.split_inclusive('\n')).collect();
    let differs = |(old, new): &(&str, &str)| old != new;
    let Some((first, last)) = lines.iter().position(differs).zip(lines.iter().rposition(differs)) else {
        return String::new();
    };
    let range = first.saturating_sub(CONTEXT)..lines.len().min(last + CONTEXT + 1);
    let mut text =
        format!("--- {path}\t\n+++ {path}\t\n@@ -{0},{1} +{0},{1} @@\n", range.start + 1, range.len());
    for &(old, new) in &lines[range] {
        let end = if old.ends_with('\n') { "" } else { "\n\\ No newline at end of file\n" };
        match old == new {
            true => put!(&mut text, " {old}{end}"),
            false => put!(&mut text, "-{old}{end}+{new}{end}"),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(code: &str, orders: &[Order]) -> Option<String> {
        let mut text = format!("int x;\n  {code}\n");
        let edits = edits_of_call(&text, Place { file: 1, line: 2, column: 3 }, orders)?;
        edits.into_iter().rev().for_each(|(range, new)| text.replace_range(range, &new));
        Some(text["int x;".len()..].trim().into())
    }

    #[test]
    fn an_order_is_written_where_its_call_has_one_or_can() {
        let acquire = |code| edited(code, &[Order::Acquire]);
        assert_eq!(
            acquire("atomic_load_explicit(f(a, b), MINE(1));").unwrap(),
            "atomic_load_explicit(f(a, b), memory_order_acquire);"
        );
        assert_eq!(acquire("atomic_load(&x);").unwrap(), "atomic_load_explicit(&x, memory_order_acquire);");
        assert_eq!(acquire("__atomic_load_n(&x,\n 5);").unwrap(), "__atomic_load_n(&x,\n __ATOMIC_ACQUIRE);");
        assert_eq!(
            edited("atomic_compare_exchange_weak(&x, &e, 1)", &[Order::Release, Order::Relaxed]).unwrap(),
            "atomic_compare_exchange_weak_explicit(&x, &e, 1, memory_order_release, memory_order_relaxed)"
        );
        assert_eq!(
            [acquire("MY_LOAD(x)"), acquire("x + f(1)"), acquire("atomic_read(x)")],
            [None, None, None]
        );
        assert_eq!(
            acquire("assert(1 == atomic_load(&x));").unwrap(),
            "assert(1 == atomic_load_explicit(&x, memory_order_acquire));"
        );
    }
}
