//! Looks at the limits for a search, between its expansions and within each.
//!
//! One configuration may have a million successors, and one step may take nanoseconds or milliseconds. To read the clock
//! at every step would slow the quick ones. So each piece of work has a weight, and the limits are looked at once the
//! weights come to a sum. While that takes long, they are looked at after every piece.

use crate::{Limits, Stop, Successors, System};
use std::time::{Duration, Instant};

const WEIGHT_BETWEEN_POLLS: usize = 512;
/// The weight of an expansion, and of a step that its system takes to be long.
const HEAVY: usize = WEIGHT_BETWEEN_POLLS / 8;
/// A step weighs one, and one more for so many bytes of its configuration.
const BYTES_TO_A_WEIGHT: usize = 512;
const LONG_BETWEEN_POLLS: Duration = Duration::from_millis(1);

pub(crate) struct Poller<'a> {
    limits: Limits<'a>,
    expired: fn(&Limits<'a>) -> Option<Stop>,
    /// The weight that may pass before the next poll.
    credit: usize,
    last_poll: Option<Instant>,
    /// Once this is set, some work has been left out.
    stop: Option<Stop>,
}

impl<'a> Poller<'a> {
    /// One that stops a little short of the memory's ceiling, as a search does.
    pub fn new(limits: Limits<'a>) -> Self {
        Self { limits, expired: Limits::expired_for_a_search, credit: HEAVY, last_poll: None, stop: None }
    }

    /// One that goes on up to the ceiling.
    pub fn up_to_the_ceiling(limits: Limits<'a>) -> Self {
        Self { expired: Limits::expired, ..Self::new(limits) }
    }

    /// Gives `next` the successors of `config`. If this names a limit, some or all of them were left out.
    #[inline]
    pub fn expand<S: System>(
        &mut self,
        system: &S,
        config: &S::Config,
        next: &mut impl Successors<S::Config>,
    ) -> Option<Stop> {
        if self.before_long_work().is_none() {
            system.expand(config, &mut Polling { poller: self, next });
        }
        self.stop
    }

    /// The reason not to do it, if there is one.
    #[inline]
    pub fn before_long_work(&mut self) -> Option<Stop> {
        if self.allows(HEAVY) { None } else { self.stop }
    }

    #[inline]
    fn allows(&mut self, weight: usize) -> bool {
        self.credit.checked_sub(weight).map(|left| self.credit = left).is_some() || self.poll()
    }

    #[cold]
    fn poll(&mut self) -> bool {
        self.stop = self.stop.or_else(|| (self.expired)(&self.limits));
        // WebAssembly has no clock, so it is read only where there is a deadline.
        let may_be_slow = self.limits.deadline.is_some() && {
            let now = Instant::now();
            self.last_poll.replace(now).is_none_or(|last| now - last > LONG_BETWEEN_POLLS)
        };
        self.credit = if self.stop.is_some() || may_be_slow { 0 } else { WEIGHT_BETWEEN_POLLS };
        self.stop.is_none()
    }
}

/// Stands between a system and a search, and hands on no more steps once a limit is met.
struct Polling<'p, 'a, N> {
    poller: &'p mut Poller<'a>,
    next: &'p mut N,
}

impl<C, N: Successors<C>> Successors<C> for Polling<'_, '_, N> {
    #[inline]
    fn step(&mut self, config: &C) {
        if self.poller.allows(1 + size_of::<C>() / BYTES_TO_A_WEIGHT) {
            self.next.step(config);
        }
    }

    #[inline]
    fn step_to_variant(&mut self, config: &C, variant: u32) {
        if self.poller.allows(1 + size_of::<C>() / BYTES_TO_A_WEIGHT) {
            self.next.step_to_variant(config, variant);
        }
    }

    fn end(&mut self, outcome: &[u32], config: &C) {
        self.next.end(outcome, config);
    }

    fn has_stopped(&mut self) -> bool {
        self.poller.before_long_work().is_some()
    }
}
