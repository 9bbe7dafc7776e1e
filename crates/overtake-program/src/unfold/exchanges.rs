//! How a search that exchanges peers reports the end of a run.

use super::{End, PathState, Slots, Symmetry, Trail};
use crate::program::{Halt, RunEnd};
use crate::set::Set;
use overtake_engine::settings::Reduction;

impl Symmetry {
    /// Whether a search with this trail has peers to exchange. A witness must end in the very state that was asked for.
    #[inline]
    pub fn may_exchange(&self, trail: &Trail) -> bool {
        self.has_peers() && !(trail.is_kept() && self.is_observed())
    }

    /// Gives `report` the ends that exchanges of peers make of a run that ends with `record`.
    pub(crate) fn report_exchanges<S: Set, F>(
        &self,
        slots: &Slots<'_, S, F>,
        state: &PathState<S>,
        record: &[u32],
        report: &mut dyn FnMut(&[u32]),
    ) {
        let paths = &slots.forest.paths;
        let like_paths = || (0..slots.threads).flat_map(|thread| self.like_paths(state.path_number(thread)));
        match RunEnd::of(record) {
            RunEnd::State(terms) if self.is_observed() => {
                self.for_each_exchange(terms, &mut |record| report(&record))
            }
            RunEnd::State(_) | RunEnd::Nothing | RunEnd::Flags(_) => {}
            // The trees of peers must grow together, or they would no longer be peers.
            RunEnd::Open(path, value) => {
                self.like_paths(path).for_each(|like| report(&RunEnd::Open(like, value).record()));
            }
            // Which loop is named must not depend on which peer the search happened to keep.
            RunEnd::Hang(_) => {
                for spin in like_paths().filter_map(|like| paths[like].state.spin()) {
                    report(&RunEnd::Hang(spin.site).record());
                }
            }
            RunEnd::Bound(_) => {
                for like in like_paths() {
                    if let End::Halt(Halt::Bound(cutoff)) = paths[like].end {
                        report(&RunEnd::Bound(cutoff).record());
                    }
                }
            }
            // A fault has its site inside it, and there is no telling what that would be in a peer.
            RunEnd::Fault(_) => slots.attempt.findings.rule_out(Reduction::Symmetry),
        }
    }
}
