//! Figure 2: the steps of threads. β and the conditional are the language's own, and `parts/running.rs`
//! asks it once for each thread that there is.

use super::parts::ThreadStep;
use super::{Config, Entry, Literal};
use overtake_program::capacity::{Threads, Widest};
use overtake_program::set::Set;

impl<'a> Literal<'a> {
    /// The steps that the threads can take, which depend on nothing else in the configuration.
    #[inline]
    pub fn thread_steps(&self, config: &Config<'a>) -> &'a [ThreadStep] {
        self.parts.steps(config.threads, config.store.len() < Widest::WIDTH)
    }

    /// A thread moves on. What it issues goes to the end of the temporary store, with no visibility.
    #[inline]
    pub fn take_thread_step(&self, config: &mut Config<'a>, step: &ThreadStep) {
        let (threads, issued) = self.parts.result_of(step);
        config.threads = threads;
        if let Some(issued) = issued {
            config.store.push(Entry { issued, visibility: Threads::EMPTY });
        }
    }
}
