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

impl<S: Set> Power<'_, S> {
    /// The twins, if this search may exchange them. A witness must end in the very state that was asked for.
    #[inline]
    pub fn twins(&self, config: &Config<S>) -> Option<&Symmetry> {
        let symmetry = self.shortcuts.symmetry.as_ref().filter(|symmetry| symmetry.has_twins())?;
        (!config.paths.trail.is_kept() || !symmetry.is_observed()).then_some(symmetry)
    }

    /// `chosen` without the choices of a thread that has done nothing, if a twin that has done nothing has them too.
    pub fn without_twins(&self, config: &Config<S>, chosen: S) -> S {
        let Some(symmetry) = self.twins(config) else { return chosen };
        let paths = &config.paths;
        let has_acted = |thread: usize| {
            config.committed.meets(self.slots.own[thread] & (paths.accesses() | paths.kinds.global))
        };
        let place = |op: usize| {
            (symmetry.shape(paths.path_number(self.slots.owner(op))), self.slots.earlier(op).len())
        };
        let fresh = chosen.keep(|op| !has_acted(self.slots.owner(op)));
        chosen - fresh.keep(|op| (fresh & S::below(op)).iter().any(|other| place(other) == place(op)))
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
