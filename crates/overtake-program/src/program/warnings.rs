//! What makes a verdict true, but surely not what was meant.

use super::mistakes::comparisons;
use crate::language::{CodeTraits, UnusedRegister};
use crate::layout::Layout;
use ahash::HashSet;
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Literal, Place, Position, Test};

/// For this many comparisons, a set of the places seen costs more than it saves.
const FEW_COMPARISONS: usize = 64;

/// A warning for each place in `prop` that the code has nothing to do with, and so holds the same in every state.
/// The `excused` places get none.
pub(super) fn of_places(
    prop: &Prop,
    excused: &[&Place],
    layout: &Layout,
    traits: &CodeTraits,
    warnings: &mut Vec<Error>,
) {
    let mut warn = |warning: Option<Error>| {
        warnings.extend(warning.filter(|new| warnings.iter().all(|known| known.message != new.message)));
    };
    let unused = |place: &Place, at| match place {
        _ if excused.contains(&place) => None,
        Place::Register(thread, name) => {
            let is_it = |unused: &&UnusedRegister| unused.thread == *thread as usize && unused.name == *name;
            traits.unused_registers.iter().find(is_it).map(|unused| unused_register(unused, at))
        }
        Place::Memory(name) | Place::Element(name, _) | Place::Symbolic(name) => {
            unused_location(name, layout, at)
        }
    };
    // A long condition may have one place thousands of times, and to find the nearest name takes a while.
    let (mut seen, mut seen_addresses) = (HashSet::default(), HashSet::default());
    for (number, comparison) in comparisons(prop).enumerate() {
        let may_repeat = number < FEW_COMPARISONS;
        let (places, address, at) = match comparison {
            Prop::Is(place, Literal::Address(name, _) | Literal::Element(name, _), at) => {
                ([Some(place), None], Some(name), at)
            }
            Prop::Is(place, _, at) => ([Some(place), None], None, at),
            Prop::Same(left, right, at) => ([Some(left), Some(right)], None, at),
            _ => continue,
        };
        places
            .into_iter()
            .flatten()
            .filter(|&place| may_repeat || seen.insert(place))
            .for_each(|place| warn(unused(place, *at)));
        // A fresh reference is no location of the test.
        let address =
            address.filter(|&name| !name.starts_with("ref.") && (may_repeat || seen_addresses.insert(name)));
        warn(address.and_then(|name| unused_location(name, layout, *at)));
    }
}

#[cold]
fn unused_register(UnusedRegister { thread, name, used }: &UnusedRegister, at: Position) -> Error {
    let warning = Error::new(at, format!("no code of P{thread} sets or uses the register `{name}`"));
    let Some(nearest) = overtake_litmus::nearest(name, used.iter().map(|name| name.as_str())) else {
        return warning;
    };
    warning.with_help(format!("did you mean `{thread}:{nearest}`? P{thread} has {}", used.join(", ")))
}

fn unused_location(name: &str, layout: &Layout, at: Position) -> Option<Error> {
    let name = layout.in_bytes(name, 0, at).map_or(name, |(whole, _)| whole);
    let used = || {
        layout.locations().iter().filter(|location| location.is_used).map(|location| location.name.as_str())
    };
    let warning = || Error::new(at, format!("no code uses the location `{name}`")).suggesting(name, used());
    used().all(|used| used != name).then(warning)
}

/// The warning for a whole search that found no final state to show. `filtered` says that runs did end.
pub(super) fn of_no_states(filter: Option<Position>, filtered: bool) -> Error {
    match filter.filter(|_| filtered) {
        Some(at) => Error::new(at, "no run passes the filter, so the test has no final state"),
        None => Error::new(Position::default(), "no run ends, so the test has no final state"),
    }
}

/// Where a test's filter starts.
pub(super) fn filter_position(test: &Test) -> Option<Position> {
    let first = comparisons(test.filter.as_ref()?).next();
    Some(match first {
        Some(Prop::Is(.., at) | Prop::Same(.., at)) => *at,
        _ => Position::default(),
    })
}
