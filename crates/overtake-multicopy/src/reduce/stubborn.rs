//! `commute`: partial-order reduction. `eager` takes a step at once where this leaves only one.
//!
//! An access waits only for its own thread, and once it is ready it stays so. Two steps therefore fail to commute in just
//! two cases: they are of two threads and one cell, and one writes; or one is a read, and the other works out the address
//! of an earlier write of its thread. Call such steps *rivals*.
//!
//! A set of moves is *stubborn* if no rival of any of them can be performed before one of them is made. In any run, the
//! first of them to be made could then have come first of all, so only they need to be tried.

use super::outlook::Reach;
use crate::config::{Config, Machine};
use crate::precedence::{Half, Halves, only_if};
use overtake_program::set::Set;
use smallvec::SmallVec;
use std::ops::BitOrAssign;

/// Some steps that can come next.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moves<S> {
    /// Accesses that are ready.
    pub accesses: S,
    /// Threads, for all the steps that a guess lets each take.
    pub guessers: S,
}

impl<S: Set> Moves<S> {
    fn of(accesses: S) -> Self {
        Self { accesses, guessers: S::EMPTY }
    }

    /// Its one step, if it has just one.
    #[inline]
    pub fn only(self) -> Option<usize> {
        self.accesses.first().filter(|_| self.accesses.without_first().is_empty() && self.guessers.is_empty())
    }

    fn is_empty(self) -> bool {
        (self.accesses | self.guessers).is_empty()
    }

    fn less(self, other: Self) -> Self {
        Self { accesses: self.accesses - other.accesses, guessers: self.guessers - other.guessers }
    }
}

impl<S: Set> BitOrAssign for Moves<S> {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.accesses |= other.accesses;
        self.guessers |= other.guessers;
    }
}

/// The least set that has `seed` and all that its members need, unless that is not `small`. `needs` is given the members that
/// are new, and the set so far.
#[inline]
fn closure<S: Set>(
    seed: usize,
    needs: &mut impl FnMut(Moves<S>, Moves<S>) -> Moves<S>,
    small: impl Fn(Moves<S>) -> bool,
) -> Option<Moves<S>> {
    let (mut set, mut new) = (Moves::of(S::one(seed)), Moves::of(S::one(seed)));
    while small(set) {
        new = needs(new, set).less(set);
        if new.is_empty() {
            return Some(set);
        }
        set |= new;
    }
    None
}

/// The search for a small stubborn set in one configuration.
struct Finder<'a, S: Set> {
    machine: &'a Machine<'a, S>,
    config: &'a Config<S>,
    ready: S,
}

impl<S: Set> Machine<'_, S> {
    /// The moves that are enough to try.
    #[inline]
    pub fn moves_to_try(&self, config: &Config<S>) -> Moves<S> {
        let ready = self.ready(config, config.pending());
        let finder = Finder { machine: self, config, ready };
        let mut needs: SmallVec<[Moves<S>; 16]> = SmallVec::new();
        for access in ready.iter().filter(|_| self.shortcuts.uses.commute) {
            let its_own = finder.needs(access, None);
            if its_own.is_empty() {
                return Moves::of(S::one(access));
            }
            needs.push(its_own);
        }
        let spinning = ready.keep(|access| self.would_spin(config, access));
        let lineup = self.lineup(config, ready);
        let seeds = lineup.without_repeats(
            self,
            config,
            Moves::of(if spinning == ready { ready } else { ready - spinning }),
        );
        let seeds = lineup.accesses.iter().copied().filter(|&access| seeds.accesses.has(access));
        let mut moves = match self.shortcuts.uses.commute {
            true => finder.smallest(&needs, spinning, seeds),
            false => Moves { accesses: ready, guessers: config.paths.open },
        };
        moves.guessers = moves.guessers.keep(|thread| self.may_step_beyond(config, thread));
        // Reads that would spin wait for the others. If there are none, any of them can go first.
        moves.accesses = match moves.accesses - spinning {
            others if !others.is_empty() => others,
            _ => lineup
                .accesses
                .iter()
                .find(|&&access| moves.accesses.has(access))
                .map_or(S::EMPTY, |&first| S::one(first)),
        };
        lineup.without_repeats(self, config, moves)
    }
}

impl<S: Set> Finder<'_, S> {
    /// The stubborn set with the fewest steps to try, of those that grow from one of `seeds`. `needs` has what each access
    /// that is ready needs, as far as the code alone tells.
    #[inline]
    fn smallest(
        &self,
        needs: &[Moves<S>],
        spinning: S,
        seeds: impl Iterator<Item = usize> + Clone,
    ) -> Moves<S> {
        let Self { machine, config, ready } = *self;
        let size = |set: Moves<S>| (set.accesses - spinning).len() + set.guessers.len();
        let mut best = Moves { accesses: ready, guessers: config.paths.open };
        for seed in seeds.clone() {
            let mut more = |new: Moves<S>, _| {
                let mut more = Moves::default();
                new.accesses.iter().for_each(|access| more |= needs[(ready & S::below(access)).len()]);
                new.guessers.iter().for_each(|thread| more |= self.needs_of_guesses(thread, None));
                more
            };
            best = closure(seed, &mut more, |set| size(set) < size(best)).unwrap_or(best);
        }
        let Some(all) = machine.shortcuts.outlooks.as_ref().filter(|_| size(best) > 1) else { return best };
        let outlook = |thread| all.of(machine, config, thread, machine.part(config, thread));
        let outlooks: SmallVec<[_; 12]> = (0..machine.slots.threads).map(outlook).collect();
        let mut reach = Reach::new(machine, all, config, &outlooks);
        for seed in seeds {
            let mut more = |new: Moves<S>, set: Moves<S>| {
                reach.hold_back(set.accesses);
                let mut more = Moves::default();
                new.accesses.iter().for_each(|access| more |= self.needs(access, Some(&reach)));
                new.guessers.iter().for_each(|thread| more |= self.needs_of_guesses(thread, Some(&reach)));
                more
            };
            best = closure(seed, &mut more, |set| size(set) < size(best)).unwrap_or(best);
            if size(best) <= 1 {
                break;
            }
        }
        best
    }

    /// The moves that a stubborn set must have if it has this access.
    #[inline]
    fn needs(&self, access: usize, reach: Option<&Reach<'_, S>>) -> Moves<S> {
        let Self { machine, config, .. } = *self;
        let writes = machine.next_half(config, access) == Half::Write
            || machine.architecture.fuses(machine.slot(config, access).op.kind);
        let parts = machine.together(config, access);
        let cells = parts.gather(|part| S::one(config.paths.cell(part)));
        let mut needs = self.rivals(machine.slots.owner(access), cells, writes, reach);
        let may_change_its_source = parts.iter().any(|part| self.follows_a_wild_write(part));
        needs.accesses |= only_if(may_change_its_source, self.ready & machine.slots.earlier(access));
        needs
    }

    /// The same for the guesses of a thread.
    fn needs_of_guesses(&self, thread: usize, reach: Option<&Reach<'_, S>>) -> Moves<S> {
        let Self { machine, config, ready } = *self;
        let (mut needs, own) = (Moves::default(), machine.slots.own[thread]);
        for beyond in
            machine.beyond(config, thread).iter().filter(|beyond| config.missing(beyond.after).is_empty())
        {
            needs |= self.rivals(thread, beyond.cells, beyond.writes, reach);
            // What the code lets go may still wait for an earlier access to its cell, for what steers it, or for another part.
            let earlier = if beyond.writes { config.paths.accesses() } else { config.paths.kinds.writes };
            let is_there = |access| machine.slot(config, access).possible_cells.meets(beyond.cells);
            let may_wait = machine.has_steering
                || machine.has_parts
                || (earlier & own & config.pending()).iter().any(is_there);
            needs.accesses |= only_if(may_wait, ready & own);
        }
        needs
    }

    /// For each access of another thread that may be a rival of one to `cells`, moves of which one must come before it.
    #[inline]
    fn rivals(&self, thread: usize, cells: S, writes: bool, reach: Option<&Reach<'_, S>>) -> Moves<S> {
        let Self { machine, config, .. } = *self;
        if let Some(reach) = reach {
            return self.rivals_in_reach(thread, cells, writes, reach);
        }
        let paths = &config.paths;
        let candidates = (if writes { paths.accesses() } else { paths.kinds.writes } - config.done)
            - machine.slots.own[thread];
        let wild =
            (paths.wild & candidates).keep(|access| machine.slot(config, access).possible_cells.meets(cells));
        let rivals = cells.gather(|cell| paths.users[cell]) & candidates | wild;
        let mut moves = Moves::of(rivals.gather(|rival| self.enablers(rival)));
        for other in (paths.open - S::one(thread)).iter() {
            for beyond in machine.beyond(config, other) {
                if beyond.cells.meets(cells) && (writes || beyond.writes) {
                    moves |= self.enablers_beyond(other, beyond.after);
                }
            }
        }
        moves
    }

    /// The same, of the accesses that can be performed while those of the set so far are held back.
    fn rivals_in_reach(&self, thread: usize, cells: S, writes: bool, reach: &Reach<'_, S>) -> Moves<S> {
        let mut moves = Moves::default();
        for (other, outlook) in reach.outlooks.iter().enumerate().filter(|&(other, _)| other != thread) {
            for possible in outlook.iter().take_while(|possible| writes || possible.writes) {
                if possible.cells.meets(cells) && reach.has(possible) {
                    let beyond = || self.enablers_beyond(other, possible.after);
                    moves |= possible.access.map_or_else(beyond, |access| Moves::of(self.enablers(access)));
                }
            }
        }
        moves
    }

    /// Moves of which one must come before an access beyond the path of `thread`, which waits for `after`.
    #[inline]
    fn enablers_beyond(&self, thread: usize, after: Halves<S>) -> Moves<S> {
        match self.config.missing(after).first() {
            Some(awaited) => Moves::of(self.enablers(awaited)),
            None => Moves { accesses: S::EMPTY, guessers: S::one(thread) },
        }
    }

    /// Accesses that are ready, of which one must take a step before `access` can.
    #[inline]
    fn enablers(&self, mut access: usize) -> S {
        let Self { machine, config, ready } = *self;
        loop {
            let parts = machine.together(config, access);
            if parts.meets(ready) {
                return parts & ready;
            }
            let at_its_cell = |part: usize| {
                let is_settled = !config.paths.wild.has(part) && !self.follows_a_wild_write(part);
                is_settled.then(|| machine.awaited_at_its_cell(config, part)?.1.first())?
            };
            let awaited =
                |part: usize| machine.awaited_by_code(config, part).first().or_else(|| at_its_cell(part));
            match parts.iter().find_map(awaited) {
                Some(awaited) => access = awaited,
                None => return ready & machine.slots.earlier(access),
            }
        }
    }

    /// Whether an earlier write of its thread may turn out to be the one that it must take.
    #[inline]
    fn follows_a_wild_write(&self, access: usize) -> bool {
        let Self { machine, config, .. } = *self;
        let wild = config.paths.wild & config.paths.kinds.writes & machine.slots.earlier(access);
        wild.iter().any(|write| machine.slot(config, write).possible_cells.has(config.paths.cell(access)))
    }
}
