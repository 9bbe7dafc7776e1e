//! What all the workers on one test share.

use crate::compile::Code;
use crate::text::ModelText;
use ahash::AHashSet;
use overtake_litmus::Error;
use overtake_program::doubts::Doubts;
use overtake_program::program::{EndRecord, Program, RunEnd};
use overtake_program::settings::Reductions;
use overtake_search::{Limits, Stop};
use std::cell::RefCell;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use thread_local::ThreadLocal;

/// One search of one test, over however many unfoldings of its paths.
pub(crate) struct Search<'a> {
    pub(super) model: &'a ModelText,
    pub(super) code: &'a Code,
    limits: Limits<'a>,
    /// The flags that some allowed execution is known to raise.
    pub(super) raised: AtomicU64,
    /// Whether only the runs that end in a state that satisfies the proposition are wanted.
    pub wants_only_the_outcome: bool,
    /// A thread is held back where it would make more retries than this.
    pub most_retries: usize,
    /// Whether the model allows some run to come to such a place. The search is then void.
    pub(super) needs_more_retries: AtomicBool,
    /// Where to say that equal threads must not be exchanged. With none, they never are.
    pub doubts: Option<&'a Doubts>,
    error: OnceLock<Error>,
    stop: OnceLock<Stop>,
}

impl<'a> Search<'a> {
    pub fn new(model: &'a ModelText, code: &'a Code, limits: Limits<'a>) -> Self {
        let (raised, needs_more_retries, error, stop) = Default::default();
        Self {
            model,
            code,
            limits,
            raised,
            wants_only_the_outcome: false,
            most_retries: usize::MAX,
            needs_more_retries,
            doubts: None,
            error,
            stop,
        }
    }

    /// Ends the search: the test cannot be run in this model.
    pub(super) fn fail(&self, error: Error) {
        self.error.get_or_init(|| error);
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.error.get().is_some()
            || self.stop.get().is_some()
            || self.needs_more_retries()
            || self.doubts.is_some_and(Doubts::has_any)
    }

    pub fn needs_more_retries(&self) -> bool {
        self.needs_more_retries.load(Relaxed)
    }

    /// Looks at the limits, for work within one step that may be long. Returns whether to go on.
    pub(super) fn poll(&self) -> bool {
        self.limits.expired().map(|stop| self.stop.get_or_init(|| stop));
        !self.is_abandoned()
    }

    /// Why it was abandoned, which the transition system has no way to say. If it was not, `Stop::Complete`.
    pub fn outcome(self) -> Result<Stop, Error> {
        self.error.into_inner().map_or(Ok(self.stop.into_inner().unwrap_or_default()), Err)
    }
}

/// A search, on one unfolding of the paths.
pub(super) struct Context<'a> {
    pub search: &'a Search<'a>,
    pub program: &'a Program<'a>,
    /// Whether to leave to the end the reads that cannot change the final state, and to skip known states.
    pub stops_early: bool,
    pub reductions: Reductions,
    /// The ends that each worker knows some allowed execution to have.
    pub reached: ThreadLocal<RefCell<AHashSet<EndRecord>>>,
    /// Where to count the allowed executions, if every one is wanted.
    pub executions: Option<&'a AtomicU64>,
}

impl Context<'_> {
    /// Whether it matters if the model allows a run that ends with `record`.
    pub fn wants(&self, record: &[u32]) -> bool {
        match RunEnd::of(record) {
            RunEnd::Nothing => false,
            _ if !self.search.wants_only_the_outcome => true,
            _ => self.program.reaches_its_goal(record),
        }
    }
}
