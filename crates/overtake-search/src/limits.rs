//! The one budget of time and memory, and what else ends work early.
//!
//! Whatever can take long, or hold much, asks [`Limits::expired`] as it goes. A search also keeps account of its own
//! memory, so that it can split itself before the process has no more.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

/// How long work may go on past a limit, to hand over what was found.
pub(crate) const GRACE: Duration = Duration::from_millis(150);

/// Why a search ended. Later variants win when searches are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stop {
    /// Every configuration was visited.
    #[default]
    Complete,
    /// The memory budget ran out.
    Memory,
    /// The deadline passed.
    Timeout,
    /// [`Resources::interrupt`] was set.
    Interrupted,
}

impl Stop {
    /// Whether `phrase` is the [reason](Stop::reason) of some limit. A question that has no partial answer gives that as its error.
    pub fn is_a_limit(phrase: &str) -> bool {
        [Stop::Memory, Stop::Timeout, Stop::Interrupted].iter().any(|stop| stop.reason() == phrase)
    }

    /// Which limit was met, as a phrase.
    pub fn reason(self) -> &'static str {
        match self {
            Stop::Complete => "the search ended",
            Stop::Memory => "the search ran out of memory (see --memory)",
            Stop::Timeout => "the search ran out of time (see --timeout)",
            Stop::Interrupted => "the search was interrupted",
        }
    }
}

/// A measure of all the memory of the process, whoever holds it.
#[derive(Clone, Copy, Debug)]
pub struct Gauge {
    /// The bytes that are held now.
    pub read: fn() -> usize,
    /// The most that may be.
    pub ceiling: usize,
    /// How far below that a search stops.
    pub margin: usize,
}

/// What all the searches of one run share. Workers touch it once in many steps.
#[derive(Debug)]
pub struct Resources {
    /// Set this to stop every search.
    pub interrupt: Arc<AtomicBool>,
    /// Whether some worker has nothing to do. Then a search is sooner shared. It starts as true.
    pub has_idle_workers: AtomicBool,
    /// With none, only what searches keep account of is held to the budget.
    pub gauge: Option<Gauge>,
    visited: AtomicU64,
    /// The work that may yet be done, if that is limited.
    work_left: Option<AtomicI64>,
    budget: usize,
    held: Arc<AtomicUsize>,
}

impl Resources {
    /// Resources for searches that together may hold `budget` bytes.
    pub fn new(budget: usize) -> Self {
        Self {
            interrupt: Arc::default(),
            has_idle_workers: AtomicBool::new(true),
            gauge: None,
            visited: AtomicU64::new(0),
            work_left: None,
            budget,
            held: Arc::default(),
        }
    }

    /// The same, and time is up after about so much work. A configuration counts as one. Unlike a deadline, this stops a
    /// search on one worker at the same place on every machine.
    pub fn for_at_most(self, work: u32) -> Self {
        Self { work_left: Some(AtomicI64::new(work.into())), ..self }
    }

    /// Counts work towards [`Resources::for_at_most`].
    pub fn add_work(&self, work: u64) {
        self.work_left.iter().for_each(|left| _ = left.fetch_sub(work as i64, Relaxed));
    }

    /// The configurations visited so far, for a progress display.
    pub fn visited(&self) -> u64 {
        self.visited.load(Relaxed)
    }

    /// Counts `bytes` against the budget until the result is dropped, whether or not they fit.
    pub fn reserve(&self, bytes: usize) -> Reservation {
        self.held.fetch_add(bytes, Relaxed);
        Reservation { held: self.held.clone(), bytes }
    }

    pub(crate) fn is_within_budget(&self) -> bool {
        self.held.load(Relaxed) <= self.budget
    }

    pub(crate) fn add_visited(&self, configurations: u64) {
        self.visited.fetch_add(configurations, Relaxed);
        self.add_work(configurations);
    }

    pub(crate) fn budget(&self) -> usize {
        self.budget
    }
}

/// The limits of one test.
#[derive(Clone, Copy, Debug)]
pub struct Limits<'a> {
    /// What it shares with other tests.
    pub resources: &'a Resources,
    /// When it must stop.
    pub deadline: Option<Instant>,
}

impl Limits<'_> {
    /// The reason to stop now, if there is one.
    pub fn expired(&self) -> Option<Stop> {
        self.is_late().or_else(|| (!self.has_room_for(0)).then_some(Stop::Memory))
    }

    /// Whether the process can take so many more bytes, as far as that is known.
    pub fn has_room_for(&self, bytes: usize) -> bool {
        self.resources.gauge.is_none_or(|gauge| (gauge.read)().saturating_add(bytes) <= gauge.ceiling)
    }

    /// Whether the process has nearly all the memory that it may. A search stops here, and can then split itself. Other work
    /// cannot, so it goes on up to the ceiling.
    pub(crate) fn is_crowded(&self) -> bool {
        self.resources.gauge.is_some_and(|gauge| !self.has_room_for(gauge.margin))
    }

    /// The reason for a search to stop now.
    pub(crate) fn expired_for_a_search(&self) -> Option<Stop> {
        self.is_late().or_else(|| self.is_crowded().then_some(Stop::Memory))
    }

    /// The limits for a first task, which leave as much time again for what follows it.
    pub fn first_half(self) -> Self {
        let halfway = |deadline: Instant| deadline - deadline.saturating_duration_since(Instant::now()) / 2;
        Self { deadline: self.deadline.map(halfway), ..self }
    }

    /// For work that hands over what a search has found. What this gives says when even that must stop.
    pub fn with_grace(self) -> impl FnMut() -> Option<Stop> {
        let mut since = None;
        move || {
            // Several phases in a row share the grace after one deadline.
            let began = || self.deadline.into_iter().fold(Instant::now(), Instant::min);
            let is_overdue = |_: &Stop| since.get_or_insert_with(began).elapsed() > GRACE;
            self.is_late().filter(is_overdue).or_else(|| (!self.has_room_for(0)).then_some(Stop::Memory))
        }
    }

    fn is_late(&self) -> Option<Stop> {
        if self.resources.interrupt.load(Relaxed) {
            Some(Stop::Interrupted)
        } else if self.resources.work_left.as_ref().is_some_and(|left| left.load(Relaxed) < 0) {
            Some(Stop::Timeout)
        } else {
            self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::Timeout)
        }
    }
}

/// A share of the budget for what outlives a search: its outcomes, and then their text.
#[derive(Debug)]
pub struct Reservation {
    held: Arc<AtomicUsize>,
    bytes: usize,
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.held.fetch_sub(self.bytes, Relaxed);
    }
}

/// One search's share of the budget, which it gives back when dropped.
pub(crate) struct Claim<'a> {
    resources: &'a Resources,
    bytes: AtomicUsize,
}

impl<'a> Claim<'a> {
    pub fn new(resources: &'a Resources) -> Self {
        Self { resources, bytes: AtomicUsize::new(0) }
    }

    /// Raises the claim to `bytes`, and tells whether all claims still fit the budget.
    pub fn raise_to(&self, bytes: usize) -> bool {
        let more = bytes.saturating_sub(self.bytes.fetch_max(bytes, Relaxed));
        more == 0 || self.resources.held.fetch_add(more, Relaxed) + more <= self.resources.budget
    }

    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.resources.held.fetch_sub(self.bytes(), Relaxed);
    }
}
