//! Splits an outcome into the alternatives of which it is the disjunction.
//!
//! The final states of a test multiply with the places that are observed. So it is far quicker to ask for
//! each alternative, with only its own places, than for all at once.

use overtake_litmus::Place;
use overtake_litmus::condition::Prop;

/// Propositions of which one holds just when `outcome` does. No two have the same places.
pub(super) fn of(outcome: &Prop) -> Vec<Prop> {
    let mut disjuncts = Vec::new();
    collect(outcome, true, &mut disjuncts);
    // One that has all the places of another is searched with it at no cost, so the widest come first.
    disjuncts.sort_by_cached_key(|disjunct| std::cmp::Reverse(places(disjunct).len()));
    let mut groups: Vec<(Vec<Place>, Vec<Prop>)> = Vec::new();
    for disjunct in disjuncts {
        let own = places(&disjunct);
        match groups.iter_mut().find(|(places, _)| own.iter().all(|place| places.contains(place))) {
            Some((_, group)) => group.push(disjunct),
            None => groups.push((own, vec![disjunct])),
        }
    }
    groups.into_iter().map(|(_, group)| Prop::Or(group)).collect()
}

/// Adds the disjuncts of `prop`, or if `holds` is false, of its negation.
fn collect(prop: &Prop, holds: bool, disjuncts: &mut Vec<Prop>) {
    match (prop, holds) {
        (Prop::Or(parts), true) | (Prop::And(parts), false) if !parts.is_empty() => {
            parts.iter().for_each(|part| collect(part, holds, disjuncts));
        }
        (Prop::Not(inner), _) => collect(inner, !holds, disjuncts),
        (_, true) => disjuncts.push(prop.clone()),
        (_, false) => disjuncts.push(Prop::Not(prop.clone().into())),
    }
}

fn places(prop: &Prop) -> Vec<Place> {
    let mut places = Vec::new();
    prop.for_each_place(&mut |place| places.extend((!places.contains(place)).then(|| place.clone())));
    places
}
