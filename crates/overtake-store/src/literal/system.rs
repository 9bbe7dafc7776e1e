//! The rules as a transition system: every rule, tried on every operation.

use super::memory::may_take;
use super::{Config, Literal, Why};
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_search::{Key, Successors, System};

/// Tries rules on one configuration, and hands on what they lead to.
struct Expansion<'e, 'a> {
    before: &'e Config<'a>,
    /// The copy that a rule works on. Between rules it equals `before`.
    after: Config<'a>,
    next: &'e mut dyn Successors<Config<'a>>,
}

impl<'e, 'a> Expansion<'e, 'a> {
    #[inline]
    fn new(before: &'e Config<'a>, next: &'e mut dyn Successors<Config<'a>>) -> Self {
        Self { before, after: before.clone(), next }
    }

    /// Takes a step if `rule` applies.
    #[inline]
    fn attempt(&mut self, rule: impl FnOnce(&mut Config<'a>) -> Result<(), Why>) {
        if rule(&mut self.after).is_ok() {
            self.next.step(&self.after);
            self.after.clone_from(self.before);
        }
    }
}

impl<'a> Literal<'a> {
    /// Takes each step of a thread, and records the run if it is over. Returns how many steps there were.
    #[inline]
    fn expand_threads(&self, expansion: &mut Expansion<'_, 'a>) -> usize {
        let config = expansion.before;
        let steps = self.thread_steps(config);
        for step in steps {
            expansion.attempt(|after| {
                self.take_thread_step(after, step);
                Ok(())
            });
        }
        if self.is_over(config) {
            self.outcome(config).inspect(|record| expansion.next.end(record, config));
        }
        steps.len()
    }

    /// Takes each step of memory that works on the entry at `index`.
    #[inline]
    fn expand_entry(&self, expansion: &mut Expansion<'_, 'a>, index: usize) {
        let (config, entry) = (expansion.before, expansion.before.store[index]);
        // To answer a read may rewrite long terms.
        if entry.op.kind.reads() && expansion.next.has_stopped() {
            return;
        }
        expansion.attempt(|after| self.perform(after, index));
        for from in sources(config, index) {
            expansion.attempt(|after| self.r2_read_early(after, index, from));
        }
        if entry.op.kind == Kind::Write && !(self.shortcuts.registers && entry.is_on_register) {
            self.visibilities(&entry, self.audience(config, index), config.threads.started, |wider| {
                if self.r5_write_early(&mut expansion.after.store[index], wider).is_ok() {
                    match expansion.after.variant(self.most_threads) {
                        Some(variant) => expansion.next.step_to_variant(&expansion.after, variant),
                        None => expansion.next.step(&expansion.after),
                    }
                    expansion.after.store[index] = entry;
                }
            });
        }
    }
}

/// The places of the entries to try rules on. Of two like barriers side by side, either leaves the same
/// store, so only the first is tried.
#[inline]
fn distinct_entries(config: &Config) -> impl Iterator<Item = usize> {
    let store = &config.store[..];
    (0..store.len()).filter(move |&index| index == 0 || !store[index].is_peer_of(&store[index - 1]))
}

/// The places of the writes that R2 is worth trying with, for the entry at `index`.
#[inline]
fn sources(config: &Config, index: usize) -> impl Iterator<Item = usize> {
    let (store, read) = (&config.store[..], &config.store[index]);
    let ahead = if read.op.kind == Kind::Read && !read.is_mark { 0..index } else { 0..0 };
    ahead.filter(move |&from| may_take(read, &store[from]))
}

impl<'a> System for Literal<'a> {
    type Config = Config<'a>;

    #[inline]
    fn pack(&self, config: &Config, key: &mut Key) {
        config.pack_skeleton(key);
        // Most configurations differ from others in their visibilities alone.
        let variant = config.variant(self.most_threads);
        if variant.is_none() {
            config.writes().for_each(|write| write.visibility.pack(key));
        }
        key.variant(variant.unwrap_or(0));
    }

    fn heap_bytes(config: &Config) -> usize {
        if config.store.spilled() { size_of_val(config.store.as_slice()) } else { 0 }
    }

    fn shared_bytes(&self) -> usize {
        self.parts.meter.bytes()
    }

    fn expand(&self, config: &Config<'a>, next: &mut dyn Successors<Config<'a>>) {
        let expansion = &mut Expansion::new(config, next);
        let threads_can_move = self.expand_threads(expansion) > 0;
        if !(threads_can_move && self.shortcuts.threads_first) {
            distinct_entries(config).for_each(|index| self.expand_entry(expansion, index));
        }
    }
}
