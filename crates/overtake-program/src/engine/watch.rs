//! Ends a search once no further run can change what is asked of it.

use crate::program::Program;
use overtake_search::{Key, Successors, System};

/// A system that has no more steps once its program [has enough](Program::has_enough).
pub struct UntilSettled<'a, T> {
    /// The system that is searched.
    pub system: &'a T,
    /// Its program.
    pub program: &'a Program<'a>,
}

impl<T: System> System for UntilSettled<'_, T> {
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
        if !self.program.may_stop_early() {
            self.system.expand(config, next);
        } else if !self.program.has_enough() {
            self.system.expand(config, &mut Watching { program: self.program, next });
        }
    }
}

/// Shows the program each final state on its way to the search.
struct Watching<'a, C> {
    program: &'a Program<'a>,
    next: &'a mut dyn Successors<C>,
}

impl<C> Successors<C> for Watching<'_, C> {
    fn step(&mut self, config: &C) {
        self.next.step(config);
    }

    fn end(&mut self, outcome: &[u32], config: &C) {
        self.program.note_end(outcome);
        self.next.end(outcome, config);
    }
}
