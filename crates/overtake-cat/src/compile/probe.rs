//! Recognises a function that lists coherence orders.
//!
//! herd7's library builds the set of all coherence orders by recursion over sets of values. Run as written, that
//! is where a large test spends its life. So a function of a set and a relation is tried on a few samples. If
//! it looks at nothing else but `loc`, has no `if`, and gives exactly the orders by location on each sample, it is
//! taken for `orders-by-location`. Any other function, such as an edited one, is run as it is written.

use crate::given::Given;
use crate::plain::{Case, Plain};
use crate::relation::{Linearisations, Relation};
use crate::syntax::tree::Function;
use crate::text::ModelText;
use crate::walk::{Domain, Scope, Value, Walk, Walker};
use overtake_program::set::{Set, Set256};

/// The steps that a function may take on one sample.
const MOST_STEPS: usize = 20_000;

struct Sample {
    /// How many events each location has. They are numbered from 0, location by location.
    sizes: &'static [usize],
    /// The events that are not in the set.
    left_out: &'static [usize],
    required: &'static [(usize, usize)],
}

const SAMPLES: [Sample; 8] = [
    Sample { sizes: &[2, 2], left_out: &[], required: &[] },
    Sample { sizes: &[3, 1, 2], left_out: &[], required: &[(2, 0)] },
    Sample { sizes: &[4], left_out: &[], required: &[] },
    Sample { sizes: &[1, 1], left_out: &[0, 1], required: &[(0, 1)] },
    // A cycle within a location leaves no order. One through another location or a left-out event does no harm.
    Sample { sizes: &[2, 3], left_out: &[], required: &[(2, 3), (3, 4), (4, 2)] },
    Sample { sizes: &[1, 2], left_out: &[], required: &[(0, 0)] },
    Sample { sizes: &[3, 2], left_out: &[1], required: &[(0, 3), (3, 0), (2, 1), (1, 0)] },
    Sample {
        sizes: &[6, 1, 2, 2, 2, 1],
        left_out: &[],
        required: &[(5, 4), (4, 3), (3, 2), (2, 1), (2, 0), (8, 7), (9, 10)],
    },
];

pub(super) fn lists_orders<'m, P>(
    model: &'m ModelText,
    function: &'m Function,
    scope: &Scope<'m, P>,
) -> bool {
    SAMPLES.iter().all(|sample| sample.agrees(model, function, scope).unwrap_or(false))
}

impl Sample {
    fn agrees<'m, P>(
        &self,
        model: &'m ModelText,
        function: &'m Function,
        scope: &Scope<'m, P>,
    ) -> Walk<bool> {
        let (mut locations, mut events) = (Vec::new(), 0);
        for size in self.sizes {
            locations.push(Set256::below(events + size) - Set256::below(events));
            events += size;
        }
        let same_location = Relation::from_rows(events, |event| {
            locations.iter().copied().find(|location| location.has(event)).unwrap_or_default()
        });
        let members = Set256::below(events).keep(|event| !self.left_out.contains(&event));
        let required = Relation::from_pairs(events, self.required.iter().copied());
        let groups: Vec<Set256> = locations.iter().map(|&location| location & members).collect();

        let given = |given| match given {
            Given::SameLocation => Some(same_location.clone()),
            Given::SameRegister => Some(Relation::from_pairs(events, [])),
            _ => None,
        };
        let case = Case { events, given: &given, decided: &[], shortcuts: &[] };
        let mut walker = Walker::new(model, Plain::new(&case));
        walker.spend(Plain::MOST_STEPS - MOST_STEPS, function.at)?;
        let expected = walker.set_of_relations(Linearisations::new(&groups, &required), function.at)?;
        let arguments =
            vec![Value::Events(Relation::from_members(events, members)), Value::Relation(required)];
        let found = walker.call(function, scope.definitions_only(), Value::Tuple(arguments.into()))?;
        let found = walker.listed(found, function.at)?;
        Ok(walker.conditions == 0 && Walker::<Plain>::compare(&found, &expected, function.at)?.is_eq())
    }
}
