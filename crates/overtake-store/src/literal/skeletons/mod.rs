//! Counts configurations and transitions without a visit to each. `docs/counting.md` has an example.
//!
//! Most configurations differ from others in only two things, and neither needs a visit.
//!
//! **Who sees a pending write.** R5 has no premise, and a wider visibility only ever blocks. So if a
//! configuration is reachable, so is each that differs from it by wider visibilities. And a run can put off
//! each R5 until R2 or R3 needs it. Call a configuration a *skeleton* if each pending write has the least
//! visibility that its past forces:
//!
//! - none, if nothing has read it early;
//! - the least set of the grain with its writer and its early readers, otherwise;
//! - all threads, once R3's second case has dropped a mark on its account.
//!
//! That follows from the rest of the configuration, so each configuration has just one skeleton. A skeleton
//! stands for every way to widen its writes: a product, with a factor for each write (`spread`).
//!
//! **How the threads' operations are interleaved in the store.** Call the skeletons that differ only in that a
//! *bundle*. It is one skeleton with its store sorted by thread, and a set of orders (`orders`). The order
//! decides whether a rule applies, but not what it does. So a rule is run once for a bundle, and the set is cut
//! down to the orders that meet its premise (`steps`).

mod frontier;
mod orders;
mod spread;
mod steps;

use super::visibility::MOST_THREADS;
use super::{Config, Literal};
use frontier::Frontier;
use orders::{Diagram, Orders};
use overtake_program::set::Set;
use overtake_search::{Bookkeeper, Exploration, Limits};
use spread::Spreads;
use steps::{Bundle, Totals};

/// Counts the graph of the rules, which must have no shortcut. The exploration is that of the bundles. Returns
/// `None` where no product holds.
pub(crate) fn count_by_skeletons(literal: &Literal, limits: Limits<'_>) -> Option<(Exploration, Totals)> {
    // A predicate written in Rust may let a wider visibility unblock. And where a write has two least
    // sets to choose from, what it can have become depends on what has overtaken it since.
    let model = literal.model;
    if model.predicate.is_some() || !model.grain.has_one_least_set(literal.program.first_threads()) {
        return None;
    }
    let (spreads, diagram, frontier) = (&Spreads::default(), &mut Diagram::new(), &mut Frontier::default());
    let (mut books, mut totals) = (Bookkeeper::new(limits), Totals::default());
    frontier.reach(diagram, &Config::start(literal.parts), Orders::OF_NOTHING, 0);
    while let Some((skeleton, orders)) = frontier.next(diagram) {
        // Past this, R5 takes several steps to reach a set, and a spread is too long to work out.
        if skeleton.threads.started.len() > MOST_THREADS {
            return None;
        }
        if literal.is_over(&skeleton) {
            literal.outcome(&skeleton).inspect(|record| books.end(record));
        }
        Bundle::new(literal, spreads, &skeleton).expand(orders, diagram, frontier, &mut totals);

        let bytes = || match diagram.is_full() {
            true => None,
            false => Some(diagram.bytes() + frontier.bytes() + literal.parts.meter.bytes()),
        };
        if !books.goes_on(bytes) {
            break;
        }
    }
    Some((books.finish(), totals))
}
