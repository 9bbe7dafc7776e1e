//! Decides whether a thread is in an earlier state again, so that the pass between can be left out.
//!
//! The plain case is that the two states are equal. But a failed pass often hands a value on:
//!
//! ```text
//!         old = load x                 the lead-in
//! again:  seen = cas x old (old + 1)   the pass
//!         if seen <> old then (old = seen; goto again)
//! ```
//!
//! Here `old` is the load at the first visit, and the `cas` at the second. The pass can be left out all the same,
//! since the load could have taken the write that the `cas` took. In general, each operation of a *lead-in*
//! just before the earlier visit is matched, in order, with one of the pass that could stand in for it. What
//! remains of the run then has a subset of its operations and dependencies, and the same reads-from.
//!
//! That needs four things, each of which has its method below:
//!
//! - A stand-in goes to the same address, orders at least as much, and cannot have taken a write that is left out:
//!   `try_stand_in`.
//! - The branches of the lead-in go the same way on the values of the stand-ins, and the state that the lead-in then
//!   leaves has the same values as the state now: `condition`.
//! - That state depends on no more reads than the state now does: `may_replace`.
//! - To wait for the condition holds nothing back that was not held back already: `need_for`.

use super::Surroundings;
use super::effect::Effect;
use super::history::{Entry, Visit, continues_an_access};
use crate::barrier::Barriers;
use crate::language::{CodeTraits, Need};
use crate::operation::{Kind, Op};
use crate::term::{Operator, Site, Term, Terms};
use crate::unfold::is_alike;
use smallvec::SmallVec;

/// The most entries in a lead-in. It may be the whole pass before.
const LONGEST_LEAD_IN: usize = 24;
/// The most stand-ins that are tried for one lead-in.
const MOST_TRIES: u32 = 200;

/// A pass that ends in the state that it began in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Repeat {
    /// What must be true for that to be so. The thread loses no run by waiting for it.
    pub condition: Term,
    /// How it waits: as for a branch, or as for a pick if some of its reads have only picked so far.
    pub need: Need,
    /// The first entry of the lead-in, or with none of the pass.
    pub since: usize,
}

/// Compares the state `now`, after all of `entries`, with an earlier one. With `stand_ins_from`, it tries lead-ins, and takes
/// their stand-ins from that entry on.
pub(super) fn find(
    around: Surroundings<'_>,
    entries: &[Entry],
    earlier: &Visit,
    now: &Visit,
    stand_ins_from: Option<usize>,
) -> Option<Repeat> {
    let terms = around.terms;
    let replaced = replaced_at_once(around, entries, earlier, now);
    let live_cells = |visit: &Visit| -> (SmallVec<[Term; 8]>, SmallVec<[Term; 8]>) {
        visit.private.iter().copied().filter(|(address, _)| !replaced.contains(address)).unzip()
    };
    let ((old_addresses, old_values), (addresses, values)) = (live_cells(earlier), live_cells(now));
    if earlier.local.counter != now.local.counter || old_addresses != addresses {
        return None;
    }
    // Within a delay, the registers that time it are all that moves the thread on.
    if earlier.entries == now.entries && earlier.with_delays != now.with_delays {
        return None;
    }
    let is_settled = |(old, new): &(Term, Term)| old == new && !old.has_identifiers();
    let in_registers = earlier.local.terms.iter().copied().zip(now.local.terms.iter().copied());
    let pairs: SmallVec<[(Term, Term); 8]> =
        in_registers.chain(old_values.into_iter().zip(values)).filter(|pair| !is_settled(pair)).collect();
    // A counter that has moved is the usual reason to go on, and no lead-in can mend it. One that `xor` has
    // cleared holds an identifier, and yet its value is sure.
    let has_moved = |&(old, new): &(Term, Term)| {
        terms.foresee(old).zip(terms.foresee(new)).is_some_and(|(old, new)| old != new)
    };
    if pairs.iter().any(has_moved) {
        return None;
    }
    let can_lead_in =
        |entry: &&Entry| !entry.is_shared_write() && entry.op().is_none_or(|op| !op.kind.is_effect());
    let longest =
        entries[..earlier.entries].iter().rev().take(LONGEST_LEAD_IN).take_while(can_lead_in).count();
    let with_lead_in = |length: usize| {
        // An access is atomic, so all its parts have stand-ins or none does.
        let since = Some(earlier.entries - length)
            .filter(|&since| length == 0 || !continues_an_access(entries, since))?;
        let mut matcher = Matcher::new(around, entries, &pairs, since..earlier.entries);
        let (condition, need) = matcher.match_from(since, stand_ins_from.unwrap_or(earlier.entries))?;
        Some(Repeat { condition, need, since })
    };
    if stand_ins_from.is_none() || pairs.iter().all(|(old, new)| old == new) {
        return with_lead_in(0);
    }
    // With no lead-in, the values would have to be equal by chance, so that is the last resort. But a weak
    // compare-and-swap that fails for no reason has found them equal.
    let pass = &entries[earlier.entries..];
    let has_found_them_equal = pass.contains(&Entry::FailedForNoReason)
        && pairs.iter().all(|&(old, new)| old == new || has_compared(terms, pass, [old, new]));
    has_found_them_equal.then_some(0).into_iter().chain(1..=longest).chain([0]).find_map(with_lead_in)
}

/// Whether one question of a pass has been about both values.
fn has_compared(terms: &Terms, pass: &[Entry], values: [Term; 2]) -> bool {
    pass.iter().any(|entry| {
        let (Entry::Waited { on, .. } | Entry::Picked { on, .. }) = *entry else { return false };
        let asked = identifiers(terms, on);
        values.iter().all(|&value| identifiers(terms, value).iter().any(|read| asked.contains(read)))
    })
}

fn identifiers(terms: &Terms, term: Term) -> SmallVec<[Term; 4]> {
    let mut found = SmallVec::new();
    terms.identifiers(term, &mut |thread, number| found.push(Term::identifier(thread, number)));
    found
}

/// The same for a pass that follows a retry which failed for no reason, given the visits before, between and after them.
///
/// Such a retry is no lead-in for the next pass, which may well branch another way. But it has changed no value, so the
/// two passes begin alike, and are as good as one: a run that needs a write of either can do without the other's.
pub(super) fn find_with_retry(
    around: Surroundings<'_>,
    entries: &[Entry],
    [before, between, now]: [&Visit; 3],
) -> Option<Repeat> {
    let both = find(around, entries, before, now, Some(between.entries))?;
    let matcher = Matcher::new(around, entries, &[], 0..0);
    let pairs = before.local.terms.iter().zip(&between.local.terms);
    let is_unchanged = pairs.fold(Term::TRUE, |all, (&old, &new)| matcher.both(all, matcher.equal(old, new)));
    let condition = matcher.both(both.condition, is_unchanged);
    let is_possible =
        before.private == between.private && (condition == Term::TRUE || condition.has_identifiers());
    is_possible.then_some(Repeat { condition, need: matcher.need_for(condition)?, ..both })
}

/// The addresses of the named cells that a pass writes before it could read them or branch. The next pass will do
/// so too. A push onto a stack begins by setting its node's link, so what the last pass left there is of no account.
fn replaced_at_once(
    around: Surroundings<'_>,
    entries: &[Entry],
    earlier: &Visit,
    now: &Visit,
) -> SmallVec<[Term; 2]> {
    let mut replaced = SmallVec::new();
    if earlier.private_reads != now.private_reads {
        return replaced;
    }
    let is_named = |address| around.layout.is_named(address);
    let mut read: SmallVec<[Term; 4]> = SmallVec::new();
    for op in entries[earlier.entries..].iter().map_while(Entry::op) {
        match op.kind {
            Kind::Barrier(_) => {}
            Kind::Read if is_named(op.address) => read.push(op.address),
            Kind::Write if is_named(op.address) && !read.contains(&op.address) => replaced.push(op.address),
            _ => break,
        }
    }
    replaced
}

/// The search for a stand-in for each operation of one lead-in.
struct Matcher<'a> {
    terms: &'a Terms,
    barriers: &'a Barriers,
    traits: &'a CodeTraits,
    entries: &'a [Entry],
    /// The terms of the earlier state, each with what it is now.
    pairs: &'a [(Term, Term)],
    lead_in: std::ops::Range<usize>,
    /// The identifier of each operation matched so far, with that of its stand-in.
    renamed: Vec<(Term, Term)>,
    /// The entries of the pass that are stand-ins so far, and so remain in the run.
    kept: Vec<usize>,
    /// The branches of the lead-in so far, each with its outcome, that must go the same way on the stand-ins.
    branches: Vec<(Term, Term)>,
    tries: u32,
}

impl<'a> Matcher<'a> {
    fn new(
        Surroundings { terms, barriers, language, .. }: Surroundings<'a>,
        entries: &'a [Entry],
        pairs: &'a [(Term, Term)],
        lead_in: std::ops::Range<usize>,
    ) -> Self {
        Self {
            terms,
            barriers,
            traits: language.traits(),
            entries,
            pairs,
            lead_in,
            renamed: Vec::new(),
            kept: Vec::new(),
            branches: Vec::new(),
            tries: 0,
        }
    }

    /// Matches the lead-in from the entry `next` on, with the pass from `cursor` on. Returns the condition, and how to wait for it.
    fn match_from(&mut self, next: usize, cursor: usize) -> Option<(Term, Need)> {
        if next == self.lead_in.end {
            return self.condition();
        }
        match self.entries[next] {
            Entry::FailedForNoReason => self.match_from(next + 1, cursor),
            Entry::Waited { on, outcome } => {
                // The stand-ins for what follows must be held back by as much as this wait held back.
                let on = self.rename(on);
                let cursor = (cursor..=self.entries.len()).find(|&end| self.is_awaited(on, end))?;
                let before = self.branches.len();
                self.branches.extend(outcome.map(|outcome| (on, outcome)));
                let found = self.match_from(next + 1, cursor);
                self.branches.truncate(before);
                found
            }
            Entry::Picked { on, outcome } => {
                self.branches.push((self.rename(on), outcome));
                let found = self.match_from(next + 1, cursor);
                self.branches.pop();
                found
            }
            // A failed conditional write does nothing, so it needs no stand-in.
            Entry::Issued { op, .. } if op.kind == Kind::Failure => self.match_from(next + 1, cursor),
            Entry::Issued { op, identifier, .. } => {
                (cursor..self.entries.len()).find_map(|index| self.try_stand_in(next, &op, identifier, index))
            }
        }
    }

    fn try_stand_in(&mut self, next: usize, op: &Op, identifier: Term, index: usize) -> Option<(Term, Need)> {
        let Entry::Issued { op: other, identifier: stand_in, .. } = self.entries[index] else { return None };
        // A plain read can take the write that a stronger one took.
        let is_weaker = op.kind == Kind::Read && matches!(other.kind, Kind::Reserve | Kind::Update);
        let orders_more = !other.annotations.has(op.annotations);
        if op.kind != other.kind && !is_weaker
            || orders_more
            || op.bytes != other.bytes
            || !self.is_as_atomic(next, index)
            || !self.has_the_sets_of(&other, op)
            || self.tries == MOST_TRIES
            || self.may_take_a_lost_write(&other, index)
        {
            return None;
        }
        self.tries += 1;
        let before = self.renamed.len();
        self.renamed.extend(op.kind.has_identifier().then_some((identifier, stand_in)));
        let fits =
            self.rename(op.address) == other.address && (is_weaker || self.rename(op.value) == other.value);
        self.kept.push(index);
        let found = if fits { self.match_from(next + 1, index + 1) } else { None };
        self.kept.pop();
        self.renamed.truncate(before);
        found
    }

    /// Whether the entry `index` is in one access with the last stand-in, if the entry `next` is with the one before it.
    fn is_as_atomic(&self, next: usize, index: usize) -> bool {
        let is_joined = |index: usize| {
            continues_an_access(self.entries, index)
                && self.entries[index].op().is_some_and(|op| op.part.is_joined())
        };
        !is_joined(next) || is_joined(index) && self.kept.last() == Some(&(index - 1))
    }

    /// Whether a stand-in is in the sets that a label has put `op` into. Nothing is known of what a set orders, so it must be
    /// in no other.
    fn has_the_sets_of(&self, stand_in: &Op, op: &Op) -> bool {
        let sets = |op| self.traits.label(op).map(|label| (&label.text, label.sets, label.sets_of_write));
        sets(stand_in) == sets(op)
    }

    /// Whether `op`, which is the entry `index`, may read what a write that is left out has written. The read that it
    /// would stand in for comes before that write, and could not take it.
    fn may_take_a_lost_write(&self, op: &Op, index: usize) -> bool {
        if !op.kind.reads() {
            return false;
        }
        let may_alias = |other: Term| match op.address.has_identifiers() || other.has_identifiers() {
            true => self
                .terms
                .base_of(op.address)
                .zip(self.terms.base_of(other))
                .is_none_or(|(own, its)| own == its),
            false => op.address == other,
        };
        let last_write = (self.lead_in.start..index).rev().find_map(|earlier| {
            let write = self.entries[earlier]
                .op()
                .filter(|write| write.kind == Kind::Write && may_alias(write.address))?;
            Some((earlier, write.address))
        });
        last_write.is_some_and(|(earlier, address)| address != op.address || !self.kept.contains(&earlier))
    }

    /// What must hold, now that the whole lead-in is matched.
    fn condition(&self) -> Option<(Term, Need)> {
        let mut condition = Term::TRUE;
        for &(old, new) in self.pairs {
            let old = self.rename(old);
            if old != new && !self.may_replace(new, old) {
                return None;
            }
            condition = self.both(condition, self.equal(old, new));
        }
        for &(on, outcome) in &self.branches {
            let seen = [Entry::Waited { on, outcome: Some(outcome) }, Entry::Picked { on, outcome }];
            if !seen.iter().any(|entry| self.entries.contains(entry)) {
                condition = self.both(condition, self.equal(on, outcome));
            }
        }
        for entry in &self.entries[self.lead_in.start..] {
            if let Entry::Issued { effect: Effect::NothingIf(unchanged), .. } = *entry {
                condition = self.both(condition, unchanged);
            }
        }
        let is_possible = condition == Term::TRUE || condition.has_identifiers();
        is_possible.then_some((condition, self.need_for(condition)?))
    }

    /// Whether a thread that held `old` in place of `new`, with the same value, would be held back no more.
    fn may_replace(&self, new: Term, old: Term) -> bool {
        // A read that only picks `new` holds back less than one that `old` is computed from.
        let (inputs, picks_of_new, picks_of_old) =
            (identifiers(self.terms, new), self.picks(new), self.picks(old));
        let lost =
            |identifier: &Term| picks_of_new.contains(identifier) && !picks_of_old.contains(identifier);
        let is_covered = |identifier: &Term| {
            inputs.contains(identifier) && !lost(identifier)
                || self.is_fenced(*identifier, self.entries.len())
        };
        !self.terms.is_function(old)
            && !self.terms.is_function(new)
            && identifiers(self.terms, old).iter().all(is_covered)
    }

    /// How the thread can wait for `condition` now, and be held back no more than it is.
    fn need_for(&self, condition: Term) -> Option<Need> {
        let has_picked = |read: Term| {
            let picks = |entry: &Entry| matches!(*entry, Entry::Picked { on, .. } if identifiers(self.terms, on).contains(&read));
            self.entries.iter().any(picks)
        };
        let mut others = identifiers(self.terms, condition);
        others.retain(|read| !self.is_awaited(*read, self.entries.len()));
        let need = if others.is_empty() { Need::Branch } else { Need::Pick };
        others.into_iter().all(has_picked).then_some(need)
    }

    /// Whether the thread has waited for all that `term` depends on, within its first `end` entries. To wait for
    /// the term then adds no order.
    fn is_awaited(&self, term: Term, end: usize) -> bool {
        identifiers(self.terms, term).into_iter().all(|identifier| {
            let waits_for_it = |entry: &Entry| match entry {
                Entry::Waited { on, .. } => identifiers(self.terms, *on).contains(&identifier),
                _ => false,
            };
            self.entries[..end].iter().any(waits_for_it) || self.is_fenced(identifier, end)
        })
    }

    /// Whether a full barrier has followed the operation with this identifier, within the first `end` entries.
    fn is_fenced(&self, identifier: Term, end: usize) -> bool {
        let since = self.entries[..end].iter().skip_while(|entry| entry.result() != Some(identifier));
        let is_full = |op: &Op| matches!(op.kind, Kind::Barrier(barrier) if self.barriers[barrier].is_full());
        since.filter_map(Entry::op).any(is_full)
    }

    fn rename(&self, term: Term) -> Term {
        self.terms.substitute(term, |identifier| {
            let found = self.renamed.iter().find(|(old, _)| *old == identifier);
            found.map_or(identifier, |&(_, stand_in)| stand_in)
        })
    }

    /// The identifiers on which a term has only a pick dependency.
    fn picks(&self, term: Term) -> SmallVec<[Term; 4]> {
        let mut others: SmallVec<[Term; 4]> = SmallVec::new();
        self.terms
            .identifiers_but_picks(term, &mut |thread, number| others.push(Term::identifier(thread, number)));
        others.sort_unstable();
        let mut picks = identifiers(self.terms, term);
        picks.retain(|identifier| others.binary_search(identifier).is_err());
        picks
    }

    fn equal(&self, left: Term, right: Term) -> Term {
        // Two loads may each cut or extend what they read, on lines of their own.
        if is_alike(self.terms, left, right) {
            Term::TRUE
        } else {
            self.terms.operate(Operator::Equal(true), Site::default(), left, right)
        }
    }

    fn both(&self, left: Term, right: Term) -> Term {
        match (left, right) {
            (Term::TRUE, only) | (only, Term::TRUE) => only,
            (Term::FALSE, _) | (_, Term::FALSE) => Term::FALSE,
            _ => self.terms.operate(Operator::Both, Site::default(), left, right),
        }
    }
}
