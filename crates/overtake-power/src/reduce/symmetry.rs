//! `symmetry`: threads with the same code and start are searched in one order.
//!
//! The key of a configuration has such twins sorted, so configurations that differ by an exchange of twins are
//! one. Each end of a run is then reported for every such exchange.

use crate::config::{Config, Power};
use overtake_program::program::{Halt, RunEnd};
use overtake_program::set::Set;
use overtake_program::settings::Reduction;
use overtake_program::unfold::{End, Symmetry};
use overtake_search::Successors;
use smallvec::SmallVec;

impl<S: Set> Power<'_, S> {
    /// The twins, if this search may exchange them. A witness must end in the very state that was asked for.
    #[inline]
    pub fn twins(&self, config: &Config<S>) -> Option<&Symmetry> {
        let symmetry = self.shortcuts.symmetry.as_ref().filter(|symmetry| symmetry.has_twins())?;
        (!config.paths.trail.is_kept() || !symmetry.is_observed()).then_some(symmetry)
    }

    /// A stubborn set of `choices`, less those of a thread whose twin is in the very same state.
    pub fn choices_to_try(&self, config: &Config<S>, choices: S) -> SmallVec<[usize; 16]> {
        let Some(symmetry) = self.twins(config).filter(|_| choices.len() > 1) else {
            return self.stubborn_set(config, choices, choices.iter()).iter().collect();
        };
        // Ties go by the states of the threads and not by their numbers, or the size of a search would depend on
        // which of two equal configurations it happened to meet first.
        let ranks = self.thread_ranks(config, symmetry);
        let rank = |op: usize| (ranks[self.slots.owner(op)], self.slots.earlier(op).len());
        let mut ranked: SmallVec<[usize; 16]> = choices.iter().collect();
        ranked.sort_unstable_by_key(|&op| (rank(op), op));
        let chosen = self.stubborn_set(config, choices, ranked.iter().copied());
        ranked.retain(|op| chosen.has(*op));
        ranked.dedup_by_key(|op| rank(*op));
        ranked
    }

    /// Gives `next` the end of a run, and the ends that exchanges of twins make of it.
    #[inline]
    pub fn report(&self, record: &[u32], config: &Config<S>, next: &mut dyn Successors<Config<S>>) {
        next.end(record, config);
        if let Some(symmetry) = self.twins(config) {
            self.report_for_twins(symmetry, RunEnd::of(record), config, next);
        }
    }

    fn report_for_twins(
        &self,
        symmetry: &Symmetry,
        end: RunEnd<'_>,
        config: &Config<S>,
        next: &mut dyn Successors<Config<S>>,
    ) {
        let paths = &self.slots.forest.paths;
        let like_paths = || {
            (0..self.slots.threads).flat_map(|thread| symmetry.like_paths(config.paths.path_number(thread)))
        };
        match end {
            RunEnd::State(terms) if symmetry.is_observed() => {
                symmetry.for_each_exchange(terms, &mut |record| next.end(&record, config));
            }
            RunEnd::State(_) | RunEnd::Nothing | RunEnd::Flags(_) => {}
            // The trees of twins must grow together, or they would no longer be twins.
            RunEnd::Open(path, value) => {
                symmetry
                    .like_paths(path)
                    .for_each(|like| next.end(&RunEnd::Open(like, value).record(), config));
            }
            // Which loop is named must not depend on which twin the search happened to keep.
            RunEnd::Hang(_) => {
                for spin in like_paths().filter_map(|like| paths[like].state.spin()) {
                    next.end(&RunEnd::Hang(spin.site).record(), config);
                }
            }
            RunEnd::Bound(_) => {
                for like in like_paths() {
                    if let End::Halt(Halt::Bound(cutoff)) = paths[like].end {
                        next.end(&RunEnd::Bound(cutoff).record(), config);
                    }
                }
            }
            // A fault has its site inside it, and there is no telling what that would be in a twin.
            RunEnd::Fault(_) => self.shortcuts.doubts.raise(Reduction::Symmetry),
        }
    }
}
