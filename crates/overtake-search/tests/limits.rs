//! Each search stops in the middle of an expansion, and says so.

use overtake_search::*;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

const SUCCESSORS: u32 = 1_000_000;
const INTERRUPTED_AT: u32 = 5_000;

/// The start has very many successors, each of which ends a run. The interrupt comes while they are being made.
struct Fan {
    resources: Resources,
    /// Whether it asks if the search has stopped.
    asks: bool,
    made: AtomicU32,
}

impl Fan {
    fn new(asks: bool) -> Self {
        Self { resources: Resources::new(usize::MAX), asks, made: AtomicU32::new(0) }
    }

    fn limits(&self) -> Limits<'_> {
        Limits { resources: &self.resources, deadline: None }
    }
}

impl System for Fan {
    type Config = u32;

    fn pack(&self, number: &u32, key: &mut Key) {
        key.number(*number);
    }

    fn expand(&self, number: &u32, next: &mut dyn Successors<u32>) {
        if *number > 0 {
            return next.end(&[*number], number);
        }
        for successor in 1..=SUCCESSORS {
            self.resources.interrupt.store(successor >= INTERRUPTED_AT, Relaxed);
            if self.asks && next.has_stopped() {
                return;
            }
            self.made.store(successor, Relaxed);
            next.step(&successor);
        }
    }
}

#[test]
fn no_more_steps_are_stored_and_a_system_that_asks_makes_no_more() {
    let searches: [fn(&Fan) -> Exploration; 3] = [
        |fan| explore(fan, &0, fan.limits()),
        |fan| explore_split(fan, &0, 4, |_| true, fan.limits()),
        |fan| explore_tree(fan, &0, fan.limits()).0,
    ];
    for (search, asks) in searches.into_iter().flat_map(|search| [(search, false), (search, true)]) {
        let fan = Fan::new(asks);
        let found = search(&fan);
        assert_eq!(found.stop, Stop::Interrupted);
        assert!(found.transitions < u64::from(2 * INTERRUPTED_AT), "{} steps", found.transitions);
        assert_eq!(fan.made.into_inner() < 2 * INTERRUPTED_AT, asks);
    }
}

#[test]
fn an_end_that_was_left_out_is_not_said_to_be_out_of_reach() {
    let fan = Fan::new(true);
    let found = cheapest(&fan, &0, |_| 0, |end| end == [SUCCESSORS], usize::MAX, fan.limits());
    assert!(matches!(found, Found::Stopped(Stop::Interrupted)));

    let fan = Fan::new(true);
    let judge = |end: &[u32]| if end == [SUCCESSORS] { Reach::Yes } else { Reach::No };
    assert_eq!(Reachability::new(&fan, &judge, fan.limits()).of(&0, usize::MAX), Reach::Unknown);
    assert!(fan.made.into_inner() < 2 * INTERRUPTED_AT);
}
