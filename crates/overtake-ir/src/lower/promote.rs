//! Finds the local variables that can be registers: those that are only ever loaded and stored, whole and plainly.
//!
//! No other thread can reach such a variable, so no access to it can race.

use crate::text::constant::Term;
use crate::text::instruction::{Instruction, Kind};
use ahash::{AHashMap, AHashSet};

/// For each local that points to such a variable, the variable's own name.
pub fn promoted<'t>(body: &[Instruction<'t>]) -> AHashMap<&'t str, &'t str> {
    let mut variables: AHashMap<&str, (&str, u8)> = AHashMap::new();
    for instruction in body {
        let variable = match (&instruction.kind, &instruction.operands[..]) {
            (Kind::Alloca(layout), []) => instruction.result.zip(layout.bits()),
            (Kind::Same, [from]) => local(&from.term).and_then(|name| variables.get(name).copied()),
            _ => None,
        };
        variables.extend(instruction.result.zip(variable));
    }
    let mut in_memory = AHashSet::new();
    for instruction in body {
        for (index, operand) in instruction.operands.iter().enumerate() {
            let Some(&(variable, bits)) = local(&operand.term).and_then(|name| variables.get(name)) else {
                continue;
            };
            let is_harmless = match (&instruction.kind, index) {
                (Kind::Load(layout, None), 0) => layout.bits() == Some(bits),
                (Kind::Store(None), 1) => instruction.operands[0].layout.bits() == Some(bits),
                (Kind::Same, 0) => instruction.result.is_some_and(|cast| variables.contains_key(cast)),
                _ => false,
            };
            if !is_harmless {
                in_memory.insert(variable);
            }
        }
    }
    let names = variables.into_iter().map(|(name, (variable, _))| (name, variable));
    names.filter(|(_, variable)| !in_memory.contains(variable)).collect()
}

/// The locals whose bits may only be carried along: they are masked, as a bit-field's neighbours are, are passed or
/// returned, as a small structure is, or are copied to memory. `promoted` has the variables that are no memory.
pub fn carried<'t>(body: &[Instruction<'t>], promoted: &AHashMap<&'t str, &'t str>) -> AHashSet<&'t str> {
    let mut carried = AHashSet::new();
    for instruction in body {
        let operands = match (&instruction.kind, &instruction.operands[..]) {
            (Kind::Compute(crate::Operator::And) | Kind::Call(..) | Kind::Return, all) => all,
            (Kind::Store(None), [value, address])
                if local(&address.term).is_none_or(|name| !promoted.contains_key(name)) =>
            {
                std::slice::from_ref(value)
            }
            _ => &[],
        };
        let may_be_unset =
            operands.iter().enumerate().filter(|(index, _)| !instruction.must_be_set.contains(index));
        carried.extend(may_be_unset.filter_map(|(_, operand)| local(&operand.term)));
    }
    carried
}

pub fn local<'t>(term: &Term<'t>) -> Option<&'t str> {
    if let Term::Local(name) = term { Some(name) } else { None }
}
