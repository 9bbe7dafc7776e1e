//! Watches one thread as it runs, and stops it after a pass that can be left out or is one too many.

use super::Surroundings;
use super::bound::{Cutoff, Growth, Passes};
use super::effect::Effect;
use super::history::{Entry, History, Point, Visit};
use super::pass::{Retry, Spin};
use super::private::PrivateCells;
use super::repeat::{self, Repeat};
use crate::language::{Local, Need, Pass, Wait};
use crate::operation::{Kind, Op};
use crate::term::{Site, Term, Terms};

/// What must happen before the thread's next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::program) enum Interruption {
    /// It must wait for this term, which says whether the pass is a repeat, and tell [`LoopWatcher::decide`].
    Ask(Term, Need),
    /// The pass can be left out, and would not go on for ever.
    Redundant,
    /// The pass can be left out, and [`LoopWatcher::spin`] has it.
    Spin,
    Cut(Cutoff),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::program) struct LoopWatcher {
    thread: usize,
    finds_hangs: bool,
    history: History,
    private: PrivateCells,
    passes: Passes,
    locks: u32,
    /// What the last write that lasts or may last went to.
    last_write: Option<Term>,
    /// The point that the thread has just come to, while it waits to learn whether that is a repeat.
    arrival: Option<Arrival>,
    interruption: Option<Interruption>,
    pub spin: Option<Spin>,
    pub retries: Vec<Retry>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Arrival {
    visit: Visit,
    pass: Pass,
    site: Site,
    repeat: Option<Repeat>,
}

impl LoopWatcher {
    pub fn new(thread: usize, finds_hangs: bool) -> Self {
        Self {
            thread,
            finds_hangs,
            history: History::default(),
            private: PrivateCells::default(),
            passes: Passes::default(),
            locks: 0,
            last_write: None,
            arrival: None,
            interruption: None,
            spin: None,
            retries: Vec::new(),
        }
    }

    pub fn kept_passes(&self) -> u32 {
        self.passes.kept()
    }

    pub fn has_counted(&self) -> bool {
        self.passes.has_counted()
    }

    pub fn longest_running(&self) -> Option<u32> {
        self.passes.longest_running()
    }

    /// A term with the values that its private reads are sure to get.
    pub fn resolve(&self, terms: &Terms, term: Term) -> Term {
        self.private.resolve(terms, term)
    }

    /// The thread has issued `op`.
    pub fn note_operation(&mut self, around: Surroundings<'_>, op: &Op, identifier: Term) {
        let terms = around.terms;
        let op = Op { address: self.resolve(terms, op.address), value: self.resolve(terms, op.value), ..*op };
        self.passes.note_operation();
        let leaves_out_passes = around.rules.leaves_out_passes;
        let effect = match op.kind {
            // Nothing that a check leaves can be told from a later pass's.
            Kind::Check => return,
            _ if around.language.traits().label(&op).is_some_and(|label| label.lasts) => None,
            // The thread knows what it will get, so it is as if the cell were a register.
            Kind::Read if self.private.read(op.address, identifier) => return,
            Kind::Write if leaves_out_passes && self.private.write(around, op.address, op.value) => {
                Some(Effect::Nothing)
            }
            _ => Effect::of(terms, &op, identifier, &self.history),
        };
        if op.kind.is_write() && effect != Some(Effect::Nothing) {
            self.drop_visits_that_need(op.address);
            self.private.lose_track_of(op.address);
            self.last_write = Some(op.address);
        }
        match effect {
            Some(effect) => self.history.entries.push(Entry::Issued { op, identifier, effect }),
            None => self.history.clear(),
        }
        self.drop_visits_spoilt_by(op.kind);
    }

    /// An update of `address` makes the thread lose track of some private cells. A pass that has written one of them
    /// would then seem to have left it as it was.
    fn drop_visits_that_need(&mut self, address: Term) {
        let is_lost = |entry: &Entry| {
            entry
                .op()
                .is_some_and(|op| op.kind == Kind::Write && self.private.would_lose(op.address, address))
        };
        if let Some(write) = self.history.entries.iter().rposition(is_lost) {
            self.history.visits.retain(|visit| visit.entries > write);
        }
    }

    fn drop_visits_spoilt_by(&mut self, kind: Kind) {
        match kind {
            // A reservation that is renewed looks the same in the thread, yet may serve where the old would not.
            Kind::Reserve | Kind::WriteIf => self.history.visits.retain(|visit| !visit.is_reserving),
            Kind::Take => self.locks += 1,
            // A pass that frees a lock and takes it again lets other threads in, and that lasts.
            Kind::Free => {
                self.locks -= 1;
                self.history.visits.retain(|visit| visit.locks <= self.locks);
            }
            _ => {}
        }
    }

    /// The thread has ended a wait with `value`, and is now in the state `local`.
    pub fn note_wait(&mut self, around: Surroundings<'_>, wait: Wait, value: Term, local: &Local) {
        let on = self.resolve(around.terms, wait.on);
        let entry = match wait.need {
            Need::Choice if value == Term::FALSE => Entry::FailedForNoReason,
            Need::Branch => return self.note_branch(around, Wait { on, ..wait }, value, local),
            Need::Choice | Need::Variant => return,
            _ if !on.has_identifiers() => return,
            Need::Pick => Entry::Picked { on, outcome: value },
            Need::Value => Entry::Waited { on, outcome: None },
            Need::Function => Entry::Waited { on, outcome: Some(value) },
        };
        self.history.entries.push(entry);
    }

    fn note_branch(
        &mut self,
        around: Surroundings<'_>,
        Wait { on, site, .. }: Wait,
        way: Term,
        local: &Local,
    ) {
        // A counter may hold an identifier and be sure all the same, as when a register is cleared by `xor` with itself.
        let depends_on_a_read = on.has_identifiers();
        if !depends_on_a_read || around.terms.foresee(on).is_some() && !self.history.ends_in_choice() {
            self.passes.note_branch_on_constant();
        }
        // The head of a loop may lie between a read that reserves and its write, where no two states are alike. So
        // states are also compared after each branch that a read or a failed write has decided.
        if depends_on_a_read || self.history.ends_in_failure() {
            self.history
                .entries
                .extend(depends_on_a_read.then_some(Entry::Waited { on, outcome: Some(way) }));
            self.arrive(around, Point::AfterBranch(local.counter, site.0), Pass::Never, site, local);
        }
    }

    /// The thread has come to the head of a loop, in the state `local`.
    pub fn note_head(&mut self, around: Surroundings<'_>, head: u32, pass: Pass, site: Site, local: &Local) {
        let is_spare = self.passes.spare(head, pass, around.rules.spare_passes);
        if is_spare {
            // With no earlier state to compare with, it is no repeat.
            self.history.clear();
        }
        self.arrive(around, Point::Head(head), if is_spare { Pass::Never } else { pass }, site, local);
    }

    fn arrive(&mut self, around: Surroundings<'_>, point: Point, pass: Pass, site: Site, local: &Local) {
        let mut local = local.clone();
        local.terms.iter_mut().for_each(|term| *term = self.private.resolve(around.terms, *term));
        around.language.keep_what_steers(&mut local);
        let with_delays = local.clone();
        around.language.forget_delays(&mut local);
        let visit = Visit {
            point,
            with_delays,
            private: self.private.reachable_from(around, &local.terms),
            private_reads: self.private.reads(),
            is_reserving: around.language.is_reserving(&local),
            local,
            locks: self.locks,
            ends_a_spurious_retry: false,
            entries: self.history.entries.len(),
        };
        let (entries, is_head) = (&self.history.entries, matches!(point, Point::Head(_)));
        let with_last_retry = || {
            let mut visits = self.history.visits_to(point);
            let (last, before) = (visits.next()?, visits.next()?);
            (is_head && last.ends_a_spurious_retry)
                .then(|| repeat::find_with_retry(around, entries, [before, last, &visit]))?
        };
        let repeat = with_last_retry().or_else(|| {
            self.history.visits_to(point).enumerate().find_map(|(age, earlier)| {
                // A retry is one pass, from head to head. One that has been kept is not judged again.
                let may_retry = is_head && age == 0;
                if !around.rules.leaves_out_passes
                    || !may_retry && entries[earlier.entries..].iter().any(Entry::is_shared_write)
                {
                    return None;
                }
                repeat::find(around, entries, earlier, &visit, is_head.then_some(earlier.entries))
            })
        });
        if repeat.is_some() {
            // The state looks as it did, so if the thread goes round again, no counter has sent it.
            self.passes.rule_out_counters();
        }
        let arrival = Arrival { visit, pass, site, repeat };
        match repeat {
            Some(Repeat { condition, need, .. }) if condition.has_identifiers() => {
                (self.arrival, self.interruption) = (Some(arrival), Some(Interruption::Ask(condition, need)));
            }
            _ => self.interruption = self.judge(around, arrival),
        }
    }

    /// What the thread must do before its next step, if anything.
    pub fn interruption(&self) -> Option<Interruption> {
        self.interruption
    }

    /// Takes the answer to an [`Interruption::Ask`].
    pub fn decide(&mut self, around: Surroundings<'_>, is_repeat: bool) {
        if let Some(arrival) = self.arrival.take() {
            let repeat = arrival.repeat.filter(|_| is_repeat);
            self.interruption = self.judge(around, Arrival { repeat, ..arrival });
        }
    }

    /// Judges the pass that has led to an arrival, once it is known whether that is a repeat.
    fn judge(&mut self, around: Surroundings<'_>, arrival: Arrival) -> Option<Interruption> {
        let Arrival { mut visit, pass, site, repeat } = arrival;
        let mut has_lost_a_race = false;
        if let Some(Repeat { since, .. }) = repeat {
            let entries = &self.history.entries[since..];
            let is_spurious = entries.contains(&Entry::FailedForNoReason);
            if !entries.iter().any(Entry::is_shared_write) {
                if is_spurious || !self.finds_hangs {
                    return Some(Interruption::Redundant);
                }
                self.spin = Some(Spin::of(entries, site, around.layout));
                return Some(Interruption::Spin);
            }
            let has_failed_so = || self.retries.iter().any(|retry| retry.is_spurious);
            if is_spurious && around.rules.cuts_spurious_retries && has_failed_so() {
                return Some(Interruption::Cut(Cutoff { growth: self.growth(&visit), site }));
            }
            let is_atomic = |op: &Op| matches!(op.kind, Kind::Reserve | Kind::Update);
            // Only a race that is lost is sure to need another thread's write, and so not to go on for ever.
            has_lost_a_race = !is_spurious && entries.iter().filter_map(Entry::op).any(is_atomic);
            visit.ends_a_spurious_retry = is_spurious;
            self.retries.extend(Retry::of(entries, is_spurious));
        }
        if let Point::Head(head) = visit.point
            && !self.passes.admit(head, pass, has_lost_a_race, around.rules.bound, around.assumptions)
        {
            return Some(Interruption::Cut(Cutoff { growth: self.growth(&visit), site }));
        }
        self.history.add_visit(visit);
        None
    }

    /// What tells the state `now` from the one before it.
    fn growth(&self, now: &Visit) -> Growth {
        let written = self.last_write.map(Growth::Writes);
        let Some(earlier) = self.history.visits_to(now.point).next() else {
            return written.unwrap_or(Growth::Effects);
        };
        let lasts = |entry: &Entry| {
            !matches!(entry, Entry::Issued { effect: Effect::Nothing, .. }) && entry.op().is_some()
        };
        let term =
            earlier.with_delays.terms.iter().zip(&now.with_delays.terms).position(|(old, new)| old != new);
        let cell = now.private.iter().find(|cell| !earlier.private.contains(cell));
        (cell.map(|&(address, _)| Growth::Cell(address)))
            .or(term.map(|place| Growth::Local(self.thread as u8, place as u8)))
            .or(written.filter(|_| self.history.entries[earlier.entries..].iter().any(lasts)))
            .unwrap_or(Growth::Effects)
    }

    /// The terms that a later comparison of states may look at, the history's operations aside.
    fn state_terms(&self) -> impl Iterator<Item = Term> {
        let visits = self.history.visits.iter().chain(self.arrival.iter().map(|arrival| &arrival.visit));
        let in_visits = visits.flat_map(|visit| {
            visit.local.terms.iter().copied().chain(visit.private.iter().map(|&(_, value)| value))
        });
        let condition =
            self.arrival.iter().filter_map(|arrival| arrival.repeat).map(|repeat| repeat.condition);
        let updates = self.history.entries.iter().filter_map(|entry| match entry {
            Entry::Issued { effect: Effect::NothingIf(unchanged), .. } => Some(*unchanged),
            _ => None,
        });
        in_visits.chain(self.private.values()).chain(condition).chain(updates)
    }

    /// The terms whose values the watcher may yet need.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        // Any of the entries may turn out to be in the last pass of a spin.
        let entries = self.history.entries.iter().filter(|_| self.finds_hangs);
        self.state_terms().chain(entries.flat_map(Entry::terms))
    }
}
