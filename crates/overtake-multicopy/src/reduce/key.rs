//! `forget` and `symmetry`: the key of a configuration.
//!
//! An operation that is done holds nothing back. So of a thread's past, a later step can read only some values, and whether a
//! reservation still holds. The key has those, and the thread's *window*: its operations from the oldest that is not
//! done. It names the code that is left by its continuation, whichever way the thread came there.
//!
//! Nothing in a thread's part names another thread, so the parts of peers are simply sorted.

use super::Moves;
use crate::config::{Config, Machine, Next};
use crate::precedence::only_if;
use overtake_program::program::Halt;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{End, Symmetry};
use overtake_search::Key;
use smallvec::SmallVec;

/// What a key has of one thread.
pub(super) type Part = SmallVec<[u32; 16]>;

/// Stands for a thread that has finished, where another has a number for its code, plus one.
const FINISHED: u32 = 0;

impl<S: Set> Machine<'_, S> {
    #[inline]
    pub fn pack_what_matters(&self, config: &Config<S>, key: &mut Key) {
        let live = self.live_cells(config);
        key.number(matches!(config.next, Next::Settle).into());
        key.number(config.paths.fault.map_or(0, |wrong| wrong.0));
        key.numbers(
            (0..self.slots.cells)
                .map(|cell| if live.has(cell) { config.memory[cell].0 } else { Term::ZERO.0 }),
        );
        let Some(symmetry) = self.peers(config) else {
            return (0..self.slots.threads).for_each(|thread| {
                key.cut();
                self.describe(config, thread, &mut |number| key.number(number));
            });
        };
        for class in symmetry.classes() {
            for (part, _) in self.sorted_parts(config, class) {
                key.cut();
                key.numbers(part.iter().copied());
            }
        }
    }

    #[inline]
    fn peers(&self, config: &Config<S>) -> Option<&Symmetry> {
        self.shortcuts.symmetry.as_ref().filter(|symmetry| symmetry.may_exchange(&config.paths.trail))
    }

    /// The cells whose values a later read or the end of the run may see.
    #[inline]
    fn live_cells(&self, config: &Config<S>) -> S {
        if !self.shortcuts.uses.forget {
            return S::below(self.slots.cells);
        }
        let reads = self.readers(config, config.paths.kinds.all - config.answered);
        let later =
            config.paths.open.gather(|thread| self.slots.facts_of(&config.paths, thread).future.reads);
        let cells = |read| {
            if config.paths.wild.has(read) {
                self.slot(config, read).possible_cells
            } else {
                S::one(config.paths.cell(read))
            }
        };
        // Whether a spin hangs depends on what its cells end with.
        let spin_reads =
            self.all_threads().gather(|thread| self.slots.facts_of(&config.paths, thread).spin_reads);
        self.slots.shown_cells | later | (reads | spin_reads).gather(cells)
    }

    pub(super) fn part(&self, config: &Config<S>, thread: usize) -> Part {
        let mut part = Part::new();
        self.describe(config, thread, &mut |number| part.push(number));
        part
    }

    fn sorted_parts(&self, config: &Config<S>, class: &[usize]) -> SmallVec<[(Part, usize); 12]> {
        let part = |&thread: &usize| (self.part(config, thread), thread);
        let mut parts: SmallVec<[_; 12]> = class.iter().map(part).collect();
        parts.sort_unstable();
        parts
    }

    /// The operations of a thread from the oldest of which something is yet to be done or worked out.
    #[inline]
    fn window(&self, config: &Config<S>, thread: usize) -> S {
        let own = config.paths.kinds.all & self.slots.own[thread];
        match ((config.pending() | config.paths.unknown | config.unvalued) & own).first() {
            _ if !self.shortcuts.uses.forget => own,
            Some(oldest) => own - S::below(oldest),
            None => S::EMPTY,
        }
    }

    /// Gives `put` all that a later step can read of a thread.
    #[inline]
    fn describe(&self, config: &Config<S>, thread: usize, put: &mut impl FnMut(u32)) {
        let (paths, mut window) = (&config.paths, self.window(config, thread));
        let path = &self.slots.forest.paths[paths.path_number(thread)];
        self.slots.describe_retries(paths, thread, put);
        if window.is_empty() && matches!(path.end, End::Halt(Halt::Done)) {
            put(FINISHED);
            return self.slots.observed_registers(paths, thread).for_each(|value| put(value.0));
        }
        let number = paths.path_number(thread);
        let shape = self.shortcuts.symmetry.as_ref().map_or(number, |symmetry| symmetry.shape(number).into());
        let first = path.ops.len() - window.len();
        if matches!(path.end, End::Halt(Halt::Done)) && self.shortcuts.uses.forget {
            window &= S::below(self.last_that_matters(config, window) + 1);
        }
        let places = first..first + window.len();
        match &self.shortcuts.continuations {
            Some(known) => put(known.number(&self.slots, shape, places) + 1),
            None => [shape + 1, places.start, places.end].into_iter().for_each(|number| put(number as u32)),
        }

        // Whether a read is stale matters to its atomic write, and to an earlier access that may yet go to its cell.
        let (mut needed, mut watched) =
            (self.slots.facts_of(paths, thread).held, self.open_reservations(config, thread));
        for op in (window & (config.pending() | paths.unknown)).iter() {
            let slot = self.slot(config, op);
            needed |= slot.inputs;
            // An atomic instruction needs what it has read.
            needed |= slot.facts.partner & S::one(op);
            watched |= slot.facts.partner | only_if(paths.wild.has(op), window - S::below(op));
        }
        let stale = config.stale & if self.shortcuts.uses.forget { watched } else { window };
        let marks = [
            config.done,
            config.answered,
            stale,
            config.guessed,
            config.guessed_true,
            config.unvalued,
            config.unpresumed,
        ];
        for op in window.iter() {
            put(marks.iter().fold(0, |bits, set| 2 * bits + u32::from(set.has(op))));
            if (paths.kinds.may_fault & paths.accesses()).has(op) {
                put(if paths.wild.has(op) { 0 } else { 1 + paths.cell(op) as u32 });
            }
        }
        (watched & S::below(window.first().unwrap_or(S::WIDTH)))
            .iter()
            .for_each(|read| put(stale.has(read).into()));
        needed |= only_if(!self.shortcuts.uses.forget, window);
        (needed - config.without_value()).iter().for_each(|read| put(paths.values[read].0));
    }

    /// In the window of a thread that issues no more, the last operation that is not over and done with. A read that is done
    /// still matters to an earlier access that may go to its cell.
    #[inline]
    fn last_that_matters(&self, config: &Config<S>, window: S) -> usize {
        let unfinished = window & (config.pending() | config.paths.unknown | config.unvalued);
        let bets = (unfinished & config.paths.accesses()).gather(|access| config.paths.may_alias(access));
        (unfinished | self.readers(config, bets & window)).last().unwrap_or(0)
    }

    /// The reads of a thread that a conditional write beyond the end of its path may belong to.
    #[inline]
    fn open_reservations(&self, config: &Config<S>, thread: usize) -> S {
        let paths = &config.paths;
        let last = (paths.kinds.all & self.slots.own[thread])
            .last()
            .filter(|_| self.has_atomics && paths.open.has(thread));
        let open = last.map_or(S::EMPTY, |last| {
            let so_far = &self.slot(config, last).facts.so_far;
            so_far.reserved | so_far.compared
        });
        open.keep(|read| {
            self.slots.facts_of(paths, thread).future.writes.meets(self.slot(config, read).possible_cells)
        })
    }

    /// Some accesses in an order that does not depend on which peer is which.
    #[inline]
    pub(super) fn lineup(&self, config: &Config<S>, accesses: S) -> Lineup {
        let Some(symmetry) = self.peers(config) else {
            return Lineup { accesses: accesses.iter().collect(), repeats: SmallVec::new() };
        };
        let mut lineup = Lineup { accesses: SmallVec::new(), repeats: SmallVec::new() };
        for class in symmetry.classes() {
            let parts = self.sorted_parts(config, class);
            lineup
                .accesses
                .extend(parts.iter().flat_map(|&(_, thread)| (accesses & self.slots.own[thread]).iter()));
            lineup.repeats.extend(
                parts.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| [pair[0].1, pair[1].1]),
            );
        }
        lineup
    }
}

/// Ties go by this order and not by the numbers of threads, or the size of a search would depend on which of two equal
/// configurations it happened to meet first.
pub(super) struct Lineup {
    pub accesses: SmallVec<[usize; 16]>,
    /// Each two neighbours in it that are peers in the very same state.
    repeats: SmallVec<[[usize; 2]; 12]>,
}

impl Lineup {
    /// `moves`, less those of a thread that such a peer has too.
    #[inline]
    pub fn without_repeats<S: Set>(
        &self,
        machine: &Machine<'_, S>,
        config: &Config<S>,
        moves: Moves<S>,
    ) -> Moves<S> {
        let mut rest = moves;
        for &[first, second] in &self.repeats {
            let alike = machine.window(config, first).iter().zip(machine.window(config, second).iter());
            alike
                .filter(|&(like, _)| moves.accesses.has(like))
                .for_each(|(_, repeat)| rest.accesses.remove(repeat));
            rest.guessers -= only_if(moves.guessers.has(first), S::one(second));
        }
        rest
    }
}
