//! The key of a configuration. There are two forms, and a search uses one of them throughout.
//!
//! The plain form names operations by their slots, and is the quicker to make. The other describes each thread by
//! itself, in the order of the lineup. Peers can then change places, and a thread that has finished is no more than its
//! observed registers, whichever path it took.

use super::config::{Config, Ordered};
use overtake_program::program::Halt;
use overtake_program::set::Set;
use overtake_program::unfold::{End, Symmetry};
use overtake_search::Key;

/// Stands for a thread that has finished, where another has the shape of its path, plus one.
const FINISHED: u32 = 0;

impl<S: Set> Ordered<'_, S> {
    #[inline]
    pub(super) fn pack_key(&self, config: &Config<S>, key: &mut Key) {
        key.number(config.is_settled.into());
        key.numbers((0..self.slots.cells).map(|cell| config.memory[cell].0));
        match &self.shortcuts.symmetry {
            None => self.pack_by_slots(config, key),
            Some(symmetry) => self.pack_by_threads(config, symmetry, key),
        }
    }

    #[inline]
    fn pack_by_slots(&self, config: &Config<S>, key: &mut Key) {
        let Config { ref paths, issued, pending, marks, checks, past, taken, reservations, .. } = *config;
        self.slots.pack(paths, key);
        S::pack_all([issued, pending, marks, checks, past, taken, reservations], key);
        reservations.iter().for_each(|lwarx| key.number(paths.cell(lwarx) as u32));
        for thread in 0..self.slots.threads {
            let own = self.slots.own[thread];
            key.cut();
            self.slots.describe_retries(paths, thread, &mut |number| key.number(number));
            config.visible[thread].pack(key);
            (pending & own).iter().for_each(|op| config.before[op].pack(key));
            (marks & own).iter().for_each(|mark| key.number(config.source[mark].into()));
            (config.results & own).iter().for_each(|op| key.number(paths.values[op].0));
        }
    }

    fn pack_by_threads(&self, config: &Config<S>, symmetry: &Symmetry, key: &mut Key) {
        key.number(config.paths.fault.map_or(0, |wrong| wrong.0));
        // An identifier names its thread, so while a value holds one, the key must say who stands where.
        key.number((!config.unresolved.is_empty()).into());
        if !config.unresolved.is_empty() {
            self.lined_up(config).for_each(|thread| key.number(thread as u32));
        }
        for thread in self.lined_up(config) {
            key.cut();
            self.describe_thread(config, symmetry, thread, &mut |number| key.number(number));
        }
        key.cut();
        self.pack_relations(config, key);
    }

    /// Gives `put` all that is known of a thread without naming any other.
    #[inline]
    pub(super) fn describe_thread(
        &self,
        config: &Config<S>,
        symmetry: &Symmetry,
        thread: usize,
        put: &mut impl FnMut(u32),
    ) {
        let (paths, own) = (&config.paths, self.slots.own[thread]);
        self.slots.describe_retries(paths, thread, put);
        if self.shortcuts.uses.forget && self.has_finished(config, thread) {
            put(FINISHED);
            return self.slots.observed_registers(paths, thread).for_each(|value| put(value.0));
        }
        put(u32::from(symmetry.shape(paths.path_number(thread))) + 1);
        put((config.unissued() & own).len() as u32);

        // Each list of operations has their places in the path, from 1, and ends in 0.
        let first_slot = self.slots.slot_at(thread, 0);
        let mut put_list = |ops: S, detail: &dyn Fn(usize) -> u32| {
            for op in (ops & own).iter() {
                put((op - first_slot + 1) as u32);
                put(detail(op));
            }
            put(0);
        };
        let flags = |op| {
            [config.marks, config.past, config.taken]
                .iter()
                .fold(0, |bits, set| 2 * bits + u32::from(set.has(op)))
        };
        put_list(config.pending | config.checks, &flags);
        put_list(config.reservations, &|lwarx| paths.cell(lwarx) as u32);
        put_list(config.results, &|op| paths.values[op].0);
    }

    fn has_finished(&self, config: &Config<S>, thread: usize) -> bool {
        let unfinished = config.pending | config.unissued() | config.checks | config.unresolved;
        let path = self.slots.path(&config.paths, thread);
        !unfinished.meets(self.slots.own[thread])
            && path.is_some_and(|path| matches!(path.end, End::Halt(Halt::Done)))
    }

    /// The order, the visibilities and the writes of marks, with the pending operations numbered along the lineup.
    fn pack_relations(&self, config: &Config<S>, key: &mut Key) {
        let pending =
            || self.lined_up(config).flat_map(|thread| (config.pending & self.slots.own[thread]).iter());
        let mut numbers = S::array(0u16);
        pending().zip(0..).for_each(|(op, number)| numbers[op] = number);
        let bytes = config.pending.len().div_ceil(8);
        let mut pack_set = |ops: S| {
            // Most of these sets are empty.
            let ops = ops & config.pending;
            key.bytes(&[ops.is_empty().into()]);
            if !ops.is_empty() {
                let renumbered = ops.gather(|op| S::one(numbers[op].into()));
                (0..bytes).for_each(|index| key.bytes(&[renumbered.byte(index)]));
            }
        };
        self.lined_up(config).for_each(|thread| pack_set(config.visible[thread]));
        for op in pending() {
            pack_set(config.before[op]);
            if config.marks.has(op) {
                pack_set(S::one(config.source[op].into()));
            }
        }
    }
}
