//! Steps beyond the end of a thread's path.
//!
//! A branch holds back later writes, and not later reads. A pick holds back neither. So a thread may guess which way
//! it goes, and perform an access on the longer path. The run is dropped if the guard turns out otherwise.
//!
//! A guess is made only as part of such a step. It never leaves the paths that are unfolded. That loses nothing: if a run
//! needs another path, then so does one that makes no guess into it, and that one asks for the path.

use crate::config::{Config, Machine};
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::End;

impl<S: Set> Machine<'_, S> {
    /// Gives `visit` each access that one or more guesses make ready in a thread, and the configuration with those guesses.
    pub fn for_each_guess(
        &self,
        config: &Config<S>,
        thread: usize,
        visit: &mut dyn FnMut(&Config<S>, usize),
    ) {
        // With the widest sets, a frame for each guess would fill the stack.
        let mut open = Vec::new();
        // Each goes with the operations that were there before it.
        let guess_from = |config: &Config<S>, open: &mut Vec<_>| {
            open.extend(self.guesses(config, thread).map(|guess| (guess, config.paths.kinds.all)));
        };
        guess_from(config, &mut open);
        while let Some((guess, before)) = open.pop() {
            if self.slots.attempt.go_on().is_err() {
                return;
            }
            self.ready(&guess, guess.paths.kinds.all - before)
                .iter()
                .for_each(|access| visit(&guess, access));
            if self.may_step_beyond(&guess, thread) {
                guess_from(&guess, &mut open);
            }
        }
    }

    /// The configuration after each guess at the end of a thread's path.
    fn guesses(&self, config: &Config<S>, thread: usize) -> impl Iterator<Item = Box<Config<S>>> {
        let path = &self.slots.forest.paths[config.paths.path_number(thread)];
        let is_at_guard = matches!(path.end, End::Fork(wait, _) if !wait.need.is_free());
        let ways =
            path.children().iter().filter(move |way| self.is_worth_a_guess(config, thread, way.1.into()));
        ways.filter_map(move |&(way, _)| {
            let mut guess = Box::new(config.clone());
            if is_at_guard {
                let guard = self.slots.slot_at(thread, path.ops.len() - 1);
                guess.guessed.insert(guard);
                if way == Term::TRUE {
                    guess.guessed_true.insert(guard);
                }
            }
            self.slots.follow(&mut guess.paths, thread, way).ok()?;
            self.settle(&mut guess, self.slots.own[thread]).ok().map(|()| guess)
        })
    }

    /// An access whose address comes from a value that is not yet known, and that need not wait for it. That is so after a
    /// failed `CAS`, which may write back what it has yet to read. Each cell must then be tried.
    #[inline]
    pub fn access_to_place(&self, config: &Config<S>) -> Option<usize> {
        if config.unvalued.is_empty() {
            return None;
        }
        let is_due =
            |&access: &usize| self.slot(config, access).facts.address_sources.is_within(config.answered);
        (config.paths.wild - config.unpresumed).iter().find(is_due)
    }
}
