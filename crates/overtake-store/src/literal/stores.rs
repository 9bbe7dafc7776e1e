//! The maximal temporary stores of a program whose threads never wait.

use super::{Config, Literal};
use crate::interleavings::Interleavings;
use overtake_program::set::Set;
use overtake_search::{Exploration, Limits, explore, explore_each};

/// A thread that takes more steps than this is taken to loop.
const MOST_STEPS: usize = 20_000;

pub(crate) struct MaximalStores<'a> {
    /// The configuration in which the threads have run to their ends, one after the other.
    end: Config<'a>,
    /// How many operations each thread has issued.
    lengths: Vec<usize>,
}

impl<'a> MaximalStores<'a> {
    /// Runs each thread with no memory rule. Returns `None` if one waits, its operations can vary, or a limit is met.
    pub fn of(literal: &Literal<'a>) -> Option<Self> {
        if literal.program.language.traits().spawns {
            return None;
        }
        let mut end = Config::start(literal.parts);
        let mut lengths = Vec::new();
        for thread in 0..literal.program.threads {
            let before = end.store.len();
            for _ in 0..MOST_STEPS {
                literal.parts.attempt.go_on().ok()?;
                match literal.thread_steps(&end).iter().find(|step| step.thread == thread) {
                    Some(step) if step.succeeds.is_some() => return None,
                    Some(step) => literal.take_thread_step(&mut end, step),
                    None => break,
                }
            }
            if end.threads.live.has(thread) {
                return None;
            }
            lengths.push(end.store.len() - before);
        }
        Some(Self { end, lengths })
    }

    /// One search for each maximal store.
    pub fn explore(&self, literal: &Literal<'a>, limits: Limits<'_>) -> Exploration {
        let stores = Interleavings::new(&self.lengths);
        explore_each(stores.count(), limits, |number| {
            let mut threads: Vec<_> = (0..self.lengths.len())
                .map(|thread| self.end.store.iter().filter(move |entry| entry.thread == thread))
                .collect();
            let store = stores.nth(number).filter_map(|thread| threads[thread].next().copied()).collect();
            explore(literal, &Config { store, ..self.end }, limits)
        })
    }
}
