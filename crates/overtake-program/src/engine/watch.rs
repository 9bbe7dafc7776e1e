//! What every search of threads does at the ends of its runs, whatever the engine.

use super::scouts::Scouts;
use crate::unfold::Attempt;
use overtake_search::{Key, Successors, System};

/// Gives the last argument the other ends that the end of a run in some configuration stands for.
pub(super) type Exchanges<T> = fn(&T, &<T as System>::Config, &[u32], &mut dyn FnMut(&[u32]));

/// A system as the search is to see it. It has no more steps once the attempt is over or has enough, and each end of a
/// run comes with those that it stands for.
pub struct Watched<'a, T: System> {
    system: &'a T,
    attempt: &'a Attempt<'a>,
    pub(super) exchanges: Option<Exchanges<T>>,
    pub(super) scouts: Option<Box<Scouts<T::Config>>>,
}

impl<'a, T: System> Watched<'a, T> {
    /// A system in which each end stands only for itself.
    pub fn new(system: &'a T, attempt: &'a Attempt<'a>) -> Self {
        Self { system, attempt, exchanges: None, scouts: None }
    }
}

impl<T: System> System for Watched<'_, T> {
    type Config = T::Config;

    #[inline]
    fn pack(&self, config: &T::Config, key: &mut Key) {
        self.system.pack(config, key);
    }

    fn heap_bytes(config: &T::Config) -> usize {
        T::heap_bytes(config)
    }

    fn shared_bytes(&self) -> usize {
        self.system.shared_bytes()
    }

    #[inline]
    fn expand(&self, config: &T::Config, next: &mut dyn Successors<T::Config>) {
        let findings = self.attempt.findings;
        if let Some(scouts) = self.scouts.as_ref().filter(|scouts| scouts.are_due()) {
            scouts.send(self.system, self.attempt);
        }
        if findings.is_over() {
            // The attempt says why.
        } else if self.exchanges.is_none() && !findings.may_stop_early() {
            self.system.expand(config, next);
        } else if !findings.has_enough() {
            self.system.expand(config, &mut Watching { watched: self, next });
        }
    }
}

/// Stands between a system and the search, for one expansion.
struct Watching<'a, T: System> {
    watched: &'a Watched<'a, T>,
    next: &'a mut dyn Successors<T::Config>,
}

impl<T: System> Successors<T::Config> for Watching<'_, T> {
    fn step(&mut self, config: &T::Config) {
        self.next.step(config);
    }

    fn has_stopped(&mut self) -> bool {
        self.next.has_stopped()
    }

    fn end(&mut self, record: &[u32], config: &T::Config) {
        let Watched { system, attempt, exchanges, .. } = *self.watched;
        let mut report = |record: &[u32]| {
            attempt.findings.note_end(attempt.program, record);
            self.next.end(record, config);
        };
        report(record);
        // One end may stand for thousands.
        if let Some(exchanges) = exchanges.filter(|_| attempt.go_on().is_ok()) {
            exchanges(system, config, record, &mut report);
        }
    }
}
