//! Counts configurations and transitions without a visit to each.
//!
//! R5 has no premise, and a wider visibility only ever blocks. So if a configuration is reachable, so is
//! each that differs from it by wider visibilities. And a run can put off each R5 until R2 or R3 needs it.
//! Call a configuration a *skeleton* if each pending write has the least visibility that its past forces:
//!
//! - none, if nothing has read it early;
//! - the least set of the grain with its writer and its early readers, otherwise;
//! - all threads, once R3's second case has dropped a mark on its account.
//!
//! That follows from the rest of the configuration, so each configuration has just one skeleton. Only
//! skeletons are searched, and each stands for every way to widen its writes: a product, with a factor for
//! each write. A step's premise asks of each write only whether one thread sees it, so the configurations
//! that can take the step are a product too.

use super::parts::Target;
use super::spread::{Spread, Spreads};
use super::system::{Expansion, distinct_entries, sources};
use super::visibility::MOST_THREADS;
use super::{Config, Entry, Literal, Why};
use overtake_program::operation::Kind;
use overtake_program::set::{Set, Threads};
use overtake_search::{Exploration, Key, Limits, Natural, Successors, System, Weight, explore};
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// Searches the skeletons, whose weight is the size of the whole graph. Returns `None` where no product
/// holds. The rules must have no shortcut.
pub(crate) fn count_by_skeletons(literal: &Literal, limits: Limits<'_>) -> Option<Exploration> {
    // A predicate written in Rust may let a wider visibility unblock. And where a write has two least
    // sets to choose from, what it can have become depends on what has overtaken it since.
    let model = literal.model;
    if model.predicate.is_some() || !model.grain.has_one_least_set(literal.program.first_threads()) {
        return None;
    }
    let skeletons =
        Skeletons { literal, spreads: Default::default(), has_too_many_threads: AtomicBool::new(false) };
    let found = explore(&skeletons, &Config::start(literal.parts), limits);
    (!skeletons.has_too_many_threads.into_inner()).then_some(found)
}

struct Skeletons<'s, 'a> {
    literal: &'s Literal<'a>,
    spreads: Spreads,
    /// Set once more than [`MOST_THREADS`] have started, for which a [`Spread`] is not worked out.
    has_too_many_threads: AtomicBool,
}

impl<'a> System for Skeletons<'_, 'a> {
    type Config = Config<'a>;

    #[inline]
    fn pack(&self, skeleton: &Config, key: &mut Key) {
        skeleton.pack_skeleton(key);
    }

    fn heap_bytes(skeleton: &Config) -> usize {
        Literal::heap_bytes(skeleton)
    }

    fn shared_bytes(&self) -> usize {
        self.literal.shared_bytes()
    }

    fn expand(&self, skeleton: &Config<'a>, next: &mut dyn Successors<Config<'a>>) {
        if skeleton.threads.started.len() > MOST_THREADS {
            self.has_too_many_threads.store(true, Relaxed);
        }
        if self.has_too_many_threads.load(Relaxed) {
            return;
        }
        let mut tally = Tally::new(self, skeleton);
        let expansion = &mut Expansion::new(skeleton, next);
        tally.unconditional_steps += self.literal.expand_threads(expansion) as u64;
        for index in distinct_entries(skeleton) {
            self.expand_entry(expansion, index, &mut tally);
        }
        next.weigh(tally.weight());
    }
}

impl<'a> Skeletons<'_, 'a> {
    /// Takes each step but R5 that works on the entry at `index`, and counts those that it stands for.
    fn expand_entry(&self, expansion: &mut Expansion<'_, 'a>, index: usize, tally: &mut Tally) {
        let literal = self.literal;
        let (store, entry) = (&expansion.before.store, &expansion.before.store[index]);
        let perform = |after: &mut Config<'a>| literal.perform(after, index);

        let takes_mark = |write: &Entry| write.readers.contains(&entry.identifier);
        if let Some(from) = entry.is_mark.then(|| store[..index].iter().position(takes_mark)).flatten() {
            // R3's second case: all threads see the write, and it could go.
            if self.attempt_once_seen(expansion, from, literal.everyone, perform) {
                tally.add_step(&store[from], 0..from, Needs::SeenByAll(from));
            }
        } else if expansion.attempt(perform) {
            let overtakes_nothing = entry.op.kind.is_access() && matches!(entry.target, Target::Wrong(_));
            tally.add_step(entry, if overtakes_nothing { 0..0 } else { 0..index }, Needs::Nothing);
        }
        for from in sources(expansion.before, index) {
            let read_early = |after: &mut Config<'a>| literal.r2_read_early(after, index, from);
            if self.attempt_once_seen(expansion, from, Threads::one(entry.thread), read_early) {
                tally.add_step(entry, from + 1..index, Needs::Seen(from));
            }
        }
    }

    /// Tries `rule` with the write at `from` widened as little as lets `threads` see it.
    fn attempt_once_seen(
        &self,
        expansion: &mut Expansion<'_, 'a>,
        from: usize,
        threads: Threads,
        rule: impl FnOnce(&mut Config<'a>) -> Result<(), Why>,
    ) -> bool {
        let Literal { model, program, .. } = self.literal;
        let write = expansion.before.store[from];
        let wanted = write.visibility | Threads::one(write.thread) | threads;
        let Some(&least) = model.grain.least_sets(wanted, program.first_threads()).first() else {
            return false;
        };
        expansion.after.store[from].visibility = least;
        let applies = expansion.attempt(rule);
        expansion.after.store[from] = write;
        applies
    }
}

/// What a step needs of the write at some place in the store.
#[derive(Clone, Copy, PartialEq)]
enum Needs {
    Nothing,
    /// The thread that takes the step sees it.
    Seen(usize),
    SeenByAll(usize),
}

/// Sums the steps from all the configurations of one skeleton.
struct Tally<'t, 'a> {
    literal: &'t Literal<'a>,
    /// Each pending write, with its place in the store.
    writes: SmallVec<[(usize, &'t Entry<'a>, &'t Spread); 16]>,
    /// The steps that each of the configurations can take.
    unconditional_steps: u64,
    /// The other steps, each times the configurations that can take it.
    transitions: Natural,
}

impl<'t, 'a> Tally<'t, 'a> {
    fn new(skeletons: &'t Skeletons<'_, 'a>, skeleton: &'t Config<'a>) -> Self {
        let (literal, started) = (skeletons.literal, skeleton.threads.started);
        let writes = skeleton.store.iter().enumerate().filter(|(_, entry)| entry.op.kind == Kind::Write);
        let writes =
            writes.map(|(place, write)| (place, write, skeletons.spreads.of(literal, write, started)));
        Self { literal, writes: writes.collect(), unconditional_steps: 0, transitions: 0.into() }
    }

    /// Counts a step of the skeleton, in which `mover` must commute with the entries at `overtaken`.
    fn add_step(&mut self, mover: &Entry, overtaken: Range<usize>, needs: Needs) {
        let blocks_if_seen = |place, write: &Entry| {
            let seen = Entry { visibility: self.literal.everyone, ..*write };
            overtaken.contains(&place) && self.literal.precedes(&seen, mover)
        };
        if needs == Needs::Nothing
            && !self.writes.iter().any(|&(place, write, _)| blocks_if_seen(place, write))
        {
            self.unconditional_steps += 1;
            return;
        }
        let factors = self.writes.iter().map(|&(place, write, spread)| match needs {
            Needs::SeenByAll(needed) if needed == place => 1,
            Needs::Seen(needed) if needed == place => spread.seen_by(mover.thread),
            _ if blocks_if_seen(place, write) => spread.visibilities - spread.seen_by(mover.thread),
            _ => spread.visibilities,
        });
        self.transitions += factors.fold(Natural::from(1), |product, factor| product * factor);
    }

    fn weight(self) -> Weight {
        // The configurations and the steps that they all share, as if the store had only the writes so far.
        let (mut configurations, mut transitions) =
            (Natural::from(1), Natural::from(self.unconditional_steps));
        for (.., spread) in self.writes {
            // Each step so far can be taken at each visibility of this write, which adds steps of R5.
            transitions = transitions * spread.visibilities;
            transitions += configurations.clone() * spread.widenings;
            configurations = configurations * spread.visibilities;
        }
        transitions += self.transitions;
        Weight { configurations, transitions }
    }
}
