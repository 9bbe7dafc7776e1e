//! The steps from a bundle, and how many transitions each stands for.
//!
//! Between threads, a premise only ever asks two things: that some entry is not among those that the moving
//! one overtakes, or that if it is, the mover's thread does not see it. The first cuts down the set of orders.
//! The second changes one factor of the product, in some of the orders. All else in a premise is the same in
//! every order, so the rule itself is left to check it, on one arrangement of the store.

use super::frontier::Frontier;
use super::orders::{Diagram, Letter, Orders};
use super::spread::{Spread, Spreads};
use crate::literal::memory::may_take;
use crate::literal::parts::Target;
use crate::literal::{Config, Entry, Literal};
use overtake_program::capacity::{Threads, Widest};
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_search::Natural;
use smallvec::SmallVec;
use std::ops::Range;

/// The size of a whole graph, or of the part that was reached in time.
#[derive(Default)]
pub struct Totals {
    pub configurations: Natural,
    pub transitions: Natural,
}

/// What the steps of a bundle need to know of it. A *place* is an index into its sorted store.
pub struct Bundle<'b, 'a> {
    literal: &'b Literal<'a>,
    skeleton: &'b Config<'a>,
    store: &'b [Entry<'a>],
    letters: SmallVec<[Letter; 16]>,
    /// Each pending write, with its place.
    writes: SmallVec<[(usize, &'b Spread); 16]>,
}

/// What a step of memory asks of the order and of the visibilities.
#[derive(Clone, Copy)]
enum Premise {
    /// The entry at this place commutes with all that is ahead of it: R1, R4, R6, and R3's first case.
    Commutes(usize),
    /// R2: the reader sees the write, and commutes with all that is between the two.
    Takes { read: usize, write: usize },
    /// R3's second case: all threads see the write at this place, and it commutes with all that is ahead of it.
    AsGoodAsPerformed(usize),
    /// An access through what is no address goes at any time.
    Nothing,
}

/// A step of memory that some order may allow.
struct Move<'a> {
    after: Config<'a>,
    premise: Premise,
}

impl<'b, 'a> Bundle<'b, 'a> {
    pub fn new(literal: &'b Literal<'a>, spreads: &'b Spreads, skeleton: &'b Config<'a>) -> Self {
        let store = &skeleton.store[..];
        let own_letters = |own: &'b [Entry]| {
            (0..own.len()).rev().map(move |newer| Letter { thread: own[0].thread as u8, newer: newer as u8 })
        };
        let letters = store.chunk_by(|one, other| one.thread == other.thread).flat_map(own_letters).collect();
        let writes = (0..store.len()).filter(|&place| store[place].op.kind == Kind::Write);
        let writes = writes
            .map(|place| (place, spreads.of(literal, &store[place], skeleton.threads.started)))
            .collect();
        Self { literal, skeleton, store, letters, writes }
    }

    /// Counts the configurations with these orders and the steps from them, and notes where those lead.
    pub fn expand(
        &self,
        orders: Orders,
        diagram: &mut Diagram,
        frontier: &mut Frontier<'a>,
        totals: &mut Totals,
    ) {
        let thread_steps = self.literal.thread_steps(self.skeleton);
        self.count_unconditional(diagram.size(orders), thread_steps.len(), totals);
        for step in thread_steps {
            let mut after = self.skeleton.clone();
            self.literal.take_thread_step(&mut after, step);
            let has_issued = after.store.len() > self.store.len();
            let orders = if has_issued { diagram.push(orders, step.thread as u8) } else { orders };
            frontier.reach(diagram, sorted(&mut after), orders, 1);
        }

        for (place, entry) in self.store.iter().enumerate() {
            if let Some(Move { after, premise }) = &mut self.perform(place) {
                // Of two like barriers side by side, either leaves the same store, so only the first is tried.
                let has_peer = place > 0 && entry.is_peer_of(&self.store[place - 1]);
                let tried =
                    if has_peer { diagram.not_behind_its_own(orders, self.letters[place]) } else { orders };
                let allowed = self.count_step(diagram, tried, *premise, totals);
                if allowed != Orders::NONE {
                    // A read that goes at once is as far on as one that is made a mark and then dropped.
                    let distance = if entry.op.kind == Kind::Read && !entry.is_mark { 2 } else { 1 };
                    let orders = diagram.remove(allowed, self.letters[place]);
                    frontier.reach(diagram, sorted(after), orders, distance);
                }
            }
            for &(write, _) in self.writes.iter().filter(|&&(write, _)| may_take(entry, &self.store[write])) {
                let Some(Move { after, premise }) = &mut self.read_early(place, write) else { continue };
                let allowed = self.count_step(diagram, orders, *premise, totals);
                if allowed != Orders::NONE {
                    frontier.reach(diagram, sorted(after), allowed, 1);
                }
            }
        }
    }

    /// Counts the configurations of this many orders, the steps of their threads, and their steps of R5.
    fn count_unconditional(&self, orders: Natural, thread_steps: usize, totals: &mut Totals) {
        // These are the figures as if the store had only the writes so far.
        let (mut configurations, mut transitions) = (orders.clone(), orders * thread_steps as u64);
        for (_, spread) in &self.writes {
            // Each step so far can be taken at each visibility of this write, which adds steps of its own.
            transitions = transitions * spread.visibilities;
            transitions += configurations.clone() * spread.widenings;
            configurations = configurations * spread.visibilities;
        }
        totals.configurations += configurations;
        totals.transitions += transitions;
    }

    /// Runs the rule that takes the entry at `place` out of the store, with no other thread in its way.
    fn perform(&self, place: usize) -> Option<Move<'a>> {
        let entry = &self.store[place];
        let mut writes = self.writes.iter().map(|&(write, _)| write);
        let (mut after, mut placed) = self.empty();
        let premise = match writes
            .find(|&write| entry.is_mark && self.store[write].readers.contains(&entry.identifier))
        {
            Some(write) => {
                let index = self.put(&mut after, &mut placed, self.up_to(write));
                self.widen(&mut after.store[index], self.literal.everyone)?;
                Premise::AsGoodAsPerformed(write)
            }
            None if entry.op.kind.is_access() && matches!(entry.target, Target::Wrong(_)) => Premise::Nothing,
            None => Premise::Commutes(place),
        };
        let index = self.put(&mut after, &mut placed, self.up_to(place));
        self.put(&mut after, &mut placed, 0..self.store.len());
        self.literal.perform(&mut after, index).ok()?;
        Some(Move { after, premise })
    }

    /// Runs R2, with as little between the write and the read as can be.
    fn read_early(&self, read: usize, write: usize) -> Option<Move<'a>> {
        let (mut after, mut placed) = self.empty();
        if self.store[read].thread != self.store[write].thread {
            self.put(&mut after, &mut placed, self.up_to(read).start..read);
        } else if write > read {
            return None;
        }
        let from = self.put(&mut after, &mut placed, self.up_to(write));
        let index = self.put(&mut after, &mut placed, self.up_to(read));
        self.put(&mut after, &mut placed, 0..self.store.len());
        self.widen(&mut after.store[from], Threads::one(self.store[read].thread))?;
        self.literal.r2_read_early(&mut after, index, from).ok()?;
        Some(Move { after, premise: Premise::Takes { read, write } })
    }

    /// The skeleton with nothing in its store yet, and the places that have been put there.
    fn empty(&self) -> (Config<'a>, Widest) {
        (Config { store: SmallVec::new(), ..*self.skeleton }, Widest::EMPTY)
    }

    /// Appends the entries at `places` that are not yet `placed`. Returns the index of the newest entry.
    fn put(&self, config: &mut Config<'a>, placed: &mut Widest, places: Range<usize>) -> usize {
        for place in places {
            if !placed.has(place) {
                placed.insert(place);
                config.store.push(self.store[place]);
            }
        }
        config.store.len().saturating_sub(1)
    }

    /// The entry at `place`, and the older ones of its thread.
    fn up_to(&self, place: usize) -> Range<usize> {
        let thread = self.store[place].thread;
        self.store[..place].iter().rposition(|entry| entry.thread != thread).map_or(0, |other| other + 1)
            ..place + 1
    }

    /// Widens a write as little as lets `threads` see it, if the grain has such a set.
    fn widen(&self, write: &mut Entry, threads: Threads) -> Option<()> {
        let Literal { model, program, .. } = self.literal;
        let wanted = write.visibility | Threads::one(write.thread) | threads;
        write.visibility = *model.grain.least_sets(wanted, program.first_threads()).first()?;
        Some(())
    }

    /// Counts the configurations with these orders that meet `premise`. Returns the orders in which some do.
    fn count_step(
        &self,
        diagram: &mut Diagram,
        mut orders: Orders,
        premise: Premise,
        totals: &mut Totals,
    ) -> Orders {
        if let Premise::Takes { read, write } = premise
            && self.store[read].thread != self.store[write].thread
        {
            orders = diagram.ahead(orders, self.letters[write], self.letters[read]);
            // What blocks the read in its own thread must be ahead of the write too.
            let blocks =
                |&own: &usize| self.literal.commutes(&self.store[own..read], &self.store[read]).is_err();
            if let Some(own) = (self.up_to(read).start..read).rfind(blocks) {
                orders = diagram.ahead(orders, self.letters[own], self.letters[write]);
            }
        }

        // Only a write holds back the operations of another thread.
        let mut blocking_if_seen = SmallVec::<[_; 16]>::new();
        let mut other_factors = SmallVec::<[u64; 16]>::new();
        for &(place, spread) in &self.writes {
            let write = &self.store[place];
            match (premise, self.mover(premise).filter(|mover| mover.thread != write.thread)) {
                (Premise::AsGoodAsPerformed(needed), _) if needed == place => {}
                (Premise::Takes { read, write }, _) if write == place => {
                    other_factors.push(spread.seen_by(self.store[read].thread))
                }
                (_, Some(mover)) if self.literal.precedes(write, mover) => {
                    orders = self.not_overtaking(diagram, orders, premise, place);
                    other_factors.push(spread.visibilities);
                }
                (_, Some(mover))
                    if self
                        .literal
                        .precedes(&Entry { visibility: self.literal.everyone, ..*write }, mover) =>
                {
                    blocking_if_seen.push((place, spread.visibilities, spread.seen_by(mover.thread)))
                }
                _ => other_factors.push(spread.visibilities),
            }
        }
        let unblocked = self.count_unblocked(diagram, orders, premise, &blocking_if_seen);
        totals.transitions += other_factors.into_iter().fold(unblocked, |product, factor| product * factor);
        orders
    }

    /// The ways to choose one of `orders` and a visibility for each of `writes`, so that the mover overtakes none
    /// that it sees. Each write comes with its place, its visibilities, and those of them that the mover sees.
    fn count_unblocked(
        &self,
        diagram: &mut Diagram,
        orders: Orders,
        premise: Premise,
        writes: &[(usize, u64, u64)],
    ) -> Natural {
        let Some((&(place, visibilities, seen), others)) =
            writes.split_first().filter(|_| orders != Orders::NONE)
        else {
            return diagram.size(orders);
        };
        let clear = self.not_overtaking(diagram, orders, premise, place);
        if clear == orders {
            return self.count_unblocked(diagram, orders, premise, others) * visibilities;
        }
        let mut ways = self.count_unblocked(diagram, orders, premise, others) * (visibilities - seen);
        ways += self.count_unblocked(diagram, clear, premise, others) * seen;
        ways
    }

    /// The entry that must commute with others.
    fn mover(&self, premise: Premise) -> Option<&Entry<'a>> {
        match premise {
            Premise::Commutes(place)
            | Premise::AsGoodAsPerformed(place)
            | Premise::Takes { read: place, .. } => Some(&self.store[place]),
            Premise::Nothing => None,
        }
    }

    /// Those of the orders in which the entry at `other` is not one that the mover must commute with.
    fn not_overtaking(
        &self,
        diagram: &mut Diagram,
        orders: Orders,
        premise: Premise,
        other: usize,
    ) -> Orders {
        let mut ahead =
            |older: usize, newer: usize| diagram.ahead(orders, self.letters[older], self.letters[newer]);
        match premise {
            Premise::Commutes(mover) | Premise::AsGoodAsPerformed(mover) => ahead(mover, other),
            Premise::Takes { read, write } => {
                let (before, behind) = (ahead(other, write), ahead(read, other));
                diagram.union(before, behind)
            }
            Premise::Nothing => orders,
        }
    }
}

/// Sorts the store by thread, in which each thread's entries keep their order.
fn sorted<'c, 'a>(config: &'c mut Config<'a>) -> &'c Config<'a> {
    config.store.sort_by_key(|entry| entry.thread);
    config
}
