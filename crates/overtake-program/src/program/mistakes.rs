//! Mistakes in a condition that would make it false in every state, and so pass for a `Never`.

use crate::language::Language;
use crate::layout::Layout;
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Literal, Place, Position, Test};

/// The comparisons in a proposition, in the order written.
pub(super) fn comparisons(prop: &Prop) -> impl Iterator<Item = &Prop> {
    let mut props = smallvec::SmallVec::<[&Prop; 16]>::from_slice(&[prop]);
    std::iter::from_fn(move || {
        loop {
            match props.pop()? {
                Prop::Not(inner) => props.push(inner),
                Prop::And(parts) | Prop::Or(parts) => props.extend(parts.iter().rev()),
                Prop::Implies(premise, then) => props.extend([&**then, premise]),
                comparison => return Some(comparison),
            }
        }
    })
}

/// Where the test's condition or filter first mentions a place.
pub(super) fn mention(test: &Test, place: &Place) -> Position {
    let props = test.filter.iter().chain(test.condition.iter().map(|condition| &condition.prop));
    let found = props.flat_map(comparisons).find_map(|comparison| match comparison {
        Prop::Is(left, _, at) | Prop::Same(left, _, at) | Prop::Same(_, left, at) if left == place => {
            Some(*at)
        }
        _ => None,
    });
    found.unwrap_or_default()
}

/// A bare name on the right of a comparison is an address. Refuses one that was surely meant otherwise.
pub(super) fn check(test: &Test, prop: &Prop, layout: &Layout, language: &dyn Language) -> Result<(), Error> {
    for comparison in comparisons(prop) {
        let Prop::Is(_, Literal::Address(name, _) | Literal::Element(name, _), at) = comparison else {
            continue;
        };
        let location = layout.find(name);
        let dialect = test.arch.dialect();
        if location.is_none() && dialect.is_register(name) {
            let error = Error::new(*at, format!("there is no location `{name}`"));
            return Err(error.with_help(format!("a register needs its thread, as in `0:{name}`")));
        } else if dialect.has_booleans && location.is_none() && !name.starts_with("ref.") {
            // Here a bare name may also be a misspelt constant.
            let known = layout.locations().iter().map(|known| &*known.name).chain(["tt", "ff"]);
            return Err(Error::new(*at, format!("the program has no `{name}`")).suggesting(name, known));
        } else if location.is_some_and(|location| language.traits().never_held.contains(&location)) {
            let error = Error::new(*at, format!("nothing can hold the reference `{name}`"));
            return Err(error.with_help(format!("write `[{name}]` for its value")));
        }
    }
    Ok(())
}
