//! The maximal temporary stores of a program whose threads never wait.

use super::{Config, Literal};
use crate::interleavings::Interleavings;
use overtake_program::term::Term;
use overtake_search::{Exploration, Limits, explore, explore_each};

/// A thread that takes more steps than this is taken to loop.
const MOST_STEPS: usize = 20_000;

pub(crate) struct MaximalStores {
    /// The configuration in which the threads have run to their ends, one after the other.
    end: Config,
    lengths: Vec<usize>,
}

impl MaximalStores {
    /// Runs each thread with no memory rule. Returns `None` if one waits, or its operations can vary.
    pub fn of(literal: &Literal<'_>) -> Option<Self> {
        let traits = literal.program.language.traits();
        let mut end = Config::start(literal.program);
        let mut lengths = Vec::new();
        for place in 0..end.threads.len() {
            let before = end.store.len();
            for _ in 0..MOST_STEPS {
                match literal.thread_step(&end, place, Term::TRUE) {
                    Some(stepped) if stepped.is_choice => return None,
                    Some(stepped) => end = stepped.config,
                    None => break,
                }
            }
            end.threads[place].thread.halt(literal.program).filter(|_| !traits.spawns)?;
            lengths.push(end.store.len() - before);
        }
        Some(Self { end, lengths })
    }

    /// One search for each maximal store.
    pub fn explore(&self, literal: &Literal<'_>, limits: Limits<'_>) -> Exploration {
        let stores = Interleavings::new(&self.lengths);
        explore_each(stores.count(), limits, |number| {
            let mut threads: Vec<_> = (0..self.lengths.len())
                .map(|thread| self.end.store.iter().filter(move |entry| entry.thread == thread))
                .collect();
            let store = stores.nth(number).filter_map(|thread| threads[thread].next().cloned()).collect();
            explore(literal, &Config { store, ..self.end.clone() }, limits)
        })
    }
}
