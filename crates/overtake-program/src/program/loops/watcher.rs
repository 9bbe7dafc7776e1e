//! Watches one thread as it runs, and stops it after a pass that can be left out or is one too many.

use super::Surroundings;
use super::bound::{Cutoff, Growth, Passes};
use super::history::{Deed, Effect, History, Point, Visit};
use super::private::PrivateCells;
use super::repeat::{self, Repeat};
use crate::language::{Local, Need, Pass, Wait};
use crate::operation::{Kind, Op};
use crate::term::{Operator, Site, Term, Terms};

/// The last pass of a thread that only spins. It would go on for ever if its reads kept their values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spin {
    /// The loop.
    pub site: Site,
    /// The address and the identifier of each read.
    pub reads: Vec<(Term, Term)>,
    /// The private cells that it writes. A read whose address was loaded may turn out to be of one of them. Each pass
    /// leaves the same contents there, so such a read keeps its value whatever the cell holds in the end.
    pub own_cells: Vec<usize>,
}

/// A failed pass that could be left out if no other thread read its writes, as when a push onto a stack
/// sets its node's link and then loses the race.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Retry {
    /// The number in the identifier of its first operation, the lead-in included.
    pub first: usize,
    /// The same of its last.
    pub last: usize,
    /// Whether a conditional write in it failed for no reason.
    pub is_spurious: bool,
}

/// What must happen before the thread's next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::program) enum Interruption {
    /// It must wait for this term, which says whether the pass is a repeat, and tell [`LoopWatcher::decide`].
    Ask(Term),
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
        let writes_back = |old| match terms.bare(op.value) {
            // That is what a `CAS` writes if it fails.
            value if value == old && value != op.value => Term::TRUE,
            _ => terms.operate(Operator::Equal(true), Site::default(), op.value, old),
        };
        let effect = match op.kind {
            // Nothing that a check leaves can be told from a later pass's.
            Kind::Check => return,
            Kind::Read if self.private.read(op.address, identifier) => return,
            Kind::Write
                if around.rules.leaves_out_passes
                    && self.private.write(around, self.thread, op.address, op.value) =>
            {
                Some(Effect::Nothing)
            }
            Kind::Write => Some(Effect::SharedWrite),
            Kind::Update => Some(Effect::NothingIf(writes_back(identifier))),
            Kind::WriteIf => {
                let old = self.history.open_reservation(&op);
                let may_write_back = |&old: &Term| !is_an_increment(terms, op.value, old);
                old.filter(may_write_back).map(|old| Effect::NothingIf(writes_back(old)))
            }
            Kind::Start(_) => None,
            _ => Some(Effect::Nothing),
        };
        if op.kind.is_write() && effect != Some(Effect::Nothing) {
            self.drop_visits_that_need(op.address);
            self.private.lose_track_of(op.address);
            self.last_write = Some(op.address);
        }
        match effect {
            Some(effect) => self.history.deeds.push(Deed::Issued { op, identifier, effect }),
            None => self.history.clear(),
        }
        self.drop_visits_spoilt_by(op.kind);
    }

    /// An update of `address` makes the thread lose track of some private cells. A pass that has written one of them
    /// would then seem to have left it as it was.
    fn drop_visits_that_need(&mut self, address: Term) {
        let is_lost = |deed: &Deed| {
            deed.op().is_some_and(|op| op.kind == Kind::Write && self.private.would_lose(op.address, address))
        };
        if let Some(write) = self.history.deeds.iter().rposition(is_lost) {
            self.history.visits.retain(|visit| visit.deeds > write);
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
        match wait.need {
            Need::Choice if value == Term::FALSE => self.history.deeds.push(Deed::FailedForNoReason),
            Need::Choice | Need::Variant => {}
            Need::Branch if !on.has_identifiers() => {
                self.passes.note_branch_on_constant();
                // A loop whose head lies between a read that reserves and its write holds a reservation at every
                // other point where states are compared.
                if self.history.deeds.last().and_then(Deed::op).is_some_and(|op| op.kind == Kind::Failure) {
                    let point = Point::AfterBranch(local.counter, wait.site.0);
                    self.arrive(around, point, Pass::Never, wait.site, local);
                }
            }
            _ if !on.has_identifiers() => {}
            Need::Pick => self.history.deeds.push(Deed::Picked { on, outcome: value }),
            Need::Value => self.history.deeds.push(Deed::Waited { on, outcome: None }),
            Need::Function => self.history.deeds.push(Deed::Waited { on, outcome: Some(value) }),
            Need::Branch => {
                // x86 starts a counter with `xor`, which is sure to give 0 and yet depends on the old value.
                // The flag of a conditional write is sure too, as is a value just picked, but they count nothing.
                if around.terms.foresee(on).is_some()
                    && !self.history.ends_in_conditional_write()
                    && !self.history.ends_in_pick()
                {
                    self.passes.note_branch_on_constant();
                }
                self.history.deeds.push(Deed::Waited { on, outcome: Some(value) });
                self.arrive(
                    around,
                    Point::AfterBranch(local.counter, wait.site.0),
                    Pass::Never,
                    wait.site,
                    local,
                );
            }
        }
    }

    /// The thread has come to the head of a loop, in the state `local`.
    pub fn note_head(&mut self, around: Surroundings<'_>, head: u32, pass: Pass, site: Site, local: &Local) {
        self.arrive(around, Point::Head(head), pass, site, local);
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
            deeds: self.history.deeds.len(),
        };
        let (deeds, is_head) = (&self.history.deeds, matches!(point, Point::Head(_)));
        let repeat = self.history.visits_to(point).enumerate().find_map(|(age, earlier)| {
            // A retry is one pass, from head to head. One that has been kept is not judged again.
            let may_retry = is_head && age == 0;
            if !around.rules.leaves_out_passes
                || !may_retry && deeds[earlier.deeds..].iter().any(Deed::is_shared_write)
            {
                return None;
            }
            repeat::find(around, deeds, earlier, &visit, is_head)
        });
        if repeat.is_some() {
            // The state looks as it did, so if the thread goes round again, no counter has sent it.
            self.passes.rule_out_counters();
        }
        let arrival = Arrival { visit, pass, site, repeat };
        match repeat {
            Some(Repeat { condition, .. }) if condition.has_identifiers() => {
                (self.arrival, self.interruption) = (Some(arrival), Some(Interruption::Ask(condition)));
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
        let Arrival { visit, pass, site, repeat } = arrival;
        let mut is_retry = false;
        if let Some(Repeat { since, .. }) = repeat {
            let deeds = &self.history.deeds[since..];
            let is_spurious = deeds.contains(&Deed::FailedForNoReason);
            if !deeds.iter().any(Deed::is_shared_write) {
                if is_spurious || !self.finds_hangs {
                    return Some(Interruption::Redundant);
                }
                let writes = deeds.iter().filter_map(Deed::op).filter(|op| op.kind == Kind::Write);
                let own_cells = writes.filter_map(|write| around.layout.cell(write.address)).collect();
                self.spin = Some(Spin { site, reads: reads_in(deeds), own_cells });
                return Some(Interruption::Spin);
            }
            let is_atomic = |op: &Op| matches!(op.kind, Kind::Reserve | Kind::Update);
            // Only a race that is lost is sure to need another thread's write, and so not to go on for ever.
            is_retry = !is_spurious && deeds.iter().filter_map(Deed::op).any(is_atomic);
            self.retries.extend(retry_of(deeds, is_spurious));
        }
        if let Point::Head(head) = visit.point
            && !self.passes.admit(head, pass, is_retry, around.rules.bound, around.assumptions)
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
        let lasts = |deed: &Deed| {
            !matches!(deed, Deed::Issued { effect: Effect::Nothing, .. }) && deed.op().is_some()
        };
        let term =
            earlier.with_delays.terms.iter().zip(&now.with_delays.terms).position(|(old, new)| old != new);
        let cell = now.private.iter().find(|cell| !earlier.private.contains(cell));
        (cell.map(|&(address, _)| Growth::Cell(address)))
            .or(term.map(|place| Growth::Local(self.thread as u8, place as u8)))
            .or(written.filter(|_| self.history.deeds[earlier.deeds..].iter().any(lasts)))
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
        let updates = self.history.deeds.iter().filter_map(|deed| match deed {
            Deed::Issued { effect: Effect::NothingIf(unchanged), .. } => Some(*unchanged),
            _ => None,
        });
        in_visits.chain(self.private.values()).chain(condition).chain(updates)
    }

    /// The terms whose values the watcher may yet need.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        // Any of the deeds may turn out to be in the last pass of a spin.
        let deeds = self.history.deeds.iter().filter(|_| self.finds_hangs);
        self.state_terms().chain(deeds.flat_map(Deed::terms))
    }
}

/// Whether `value` seems to be `old` plus a constant that is not 0. To be wrong only keeps a pass that could
/// have been left out, so a few samples will do.
fn is_an_increment(terms: &Terms, value: Term, old: Term) -> bool {
    let step_from = |sample: i64| {
        let new = terms.substitute(value, |leaf| if leaf == old { terms.int(sample) } else { leaf });
        terms.as_int(new)?.checked_sub(sample)
    };
    let first = step_from(100).filter(|&step| step != 0);
    first.is_some() && [101, 111].into_iter().all(|sample| step_from(sample) == first)
}

fn reads_in(deeds: &[Deed]) -> Vec<(Term, Term)> {
    let reads = deeds.iter().filter_map(|deed| match deed {
        Deed::Issued { op, identifier, .. } if op.kind.is_read() || op.kind == Kind::Update => {
            Some((op.address, *identifier))
        }
        _ => None,
    });
    reads.collect()
}

fn retry_of(deeds: &[Deed], is_spurious: bool) -> Option<Retry> {
    let mut numbers = deeds.iter().filter_map(|deed| match deed {
        Deed::Issued { identifier, .. } => identifier.as_identifier().map(|(_, number)| number),
        _ => None,
    });
    let first = numbers.next()?;
    Some(Retry { first, last: numbers.next_back().unwrap_or(first), is_spurious })
}
