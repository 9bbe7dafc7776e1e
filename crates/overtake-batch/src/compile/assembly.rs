//! From a compiler's assembly to a litmus test, with the code untouched.

use super::source::{Unit, function, symbol};
use overtake_litmus::condition::{Condition, Prop};
use overtake_litmus::{Arch, Place, Test};
use overtake_results::put;

/// The text of the test that one variant of `unit` has been compiled to. It asks what `test` does, if it observes enough for that.
pub(super) fn litmus(
    test: &Test,
    unit: &Unit,
    arch: Arch,
    assembly: &str,
    variant: usize,
    observed: &[Place],
) -> Result<String, String> {
    let columns = (0..test.code.threads()).map(|thread| {
        let cells = body(assembly, &function(variant, thread))
            .ok_or(format!("the compiler wrote no function for P{thread}"))?;
        Ok([format!("P{thread}")].into_iter().chain(cells).collect())
    });
    let columns: Vec<Vec<String>> = columns.collect::<Result<_, String>>()?;
    let mut text = format!("{arch} {}\n{{", test.name);
    unit.globals(observed).iter().for_each(|(name, value)| put!(&mut text, " int {name}={value};"));
    text.push_str(" }\n");
    let widths: Vec<usize> =
        columns.iter().map(|column| column.iter().map(String::len).max().unwrap_or(0)).collect();
    for row in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
        let cell = |(column, width): (&Vec<String>, &usize)| {
            format!("{:width$}", column.get(row).map_or("", String::as_str))
        };
        put!(&mut text, "{} ;\n", columns.iter().zip(&widths).map(cell).collect::<Vec<_>>().join(" | "));
    }
    put!(
        &mut text,
        "locations [{}]\n",
        observed.iter().map(|place| format!("{}; ", symbol(place))).collect::<String>()
    );
    if let Some(filter) = test.filter.as_ref().and_then(|filter| compiled(filter, observed)) {
        put!(&mut text, "filter ({filter})\n");
    }
    if let Some(Condition { quantifier, prop }) = &test.condition
        && let Some(prop) = compiled(prop, observed)
    {
        put!(&mut text, "{}\n", Condition { quantifier: *quantifier, prop });
    }
    Ok(text)
}

/// A proposition about the source as one about the code, unless it names a place that is not `observed`.
fn compiled(prop: &Prop, observed: &[Place]) -> Option<Prop> {
    let place = |place| observed.contains(place).then(|| Place::Memory(symbol(place)));
    let part = |part| compiled(part, observed);
    Some(match prop {
        Prop::Is(own, value, at) => Prop::Is(place(own)?, value.clone(), *at),
        Prop::Same(left, right, at) => Prop::Same(place(left)?, place(right)?, *at),
        Prop::Not(inner) => Prop::Not(part(inner)?.into()),
        Prop::And(parts) => Prop::And(parts.iter().map(part).collect::<Option<_>>()?),
        Prop::Or(parts) => Prop::Or(parts.iter().map(part).collect::<Option<_>>()?),
        Prop::Implies(premise, then) => Prop::Implies(part(premise)?.into(), part(then)?.into()),
    })
}

/// The lines of a function as cells.
fn body(assembly: &str, name: &str) -> Option<Vec<String>> {
    let mut lines = assembly
        .lines()
        .skip_while(|line| !line.strip_prefix(name).is_some_and(|rest| rest.starts_with(':')));
    lines.next()?;
    let mut cells = Vec::new();
    for line in lines.take_while(|line| !line.trim_start().starts_with(".size")) {
        let line = line.split_whitespace().collect::<Vec<_>>().join(" ");
        // GCC joins some of RISC-V's instructions with `;`, which would end a row.
        match ["lock;", "#", "//", "@"].iter().any(|sign| line.contains(sign)) {
            true => cells.push(line),
            false => cells.extend(line.split(';').map(|part| part.trim().to_owned())),
        }
    }
    cells.retain(|cell| !cell.is_empty() && !cell.starts_with(".cfi_"));
    Some(cells)
}
