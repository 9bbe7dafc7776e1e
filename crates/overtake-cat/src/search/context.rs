//! What all the workers on one test share.

use crate::compile::Code;
use crate::text::ModelText;
use ahash::AHashSet;
use overtake_engine::settings::{Reductions, Strategy};
use overtake_litmus::Error;
use overtake_program::program::{EndRecord, RunEnd};
use overtake_program::unfold::Attempt;
use overtake_search::Stop;
use std::cell::RefCell;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use thread_local::ThreadLocal;

/// One attempt at one test.
pub(crate) struct Search<'a> {
    pub(super) model: &'a ModelText,
    pub(super) code: &'a Code,
    pub(super) attempt: &'a Attempt<'a>,
    /// The flags that some allowed execution is known to raise.
    pub(super) raised: AtomicU64,
    pub(super) interest: Interest,
    error: OnceLock<Error>,
}

/// The runs that a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Interest {
    All,
    /// Those that end in a state that satisfies the proposition.
    Outcome,
    /// Those that raise one of these flags.
    Flags(u64),
}

impl<'a> Search<'a> {
    pub fn new(model: &'a ModelText, code: &'a Code, attempt: &'a Attempt<'a>, interest: Interest) -> Self {
        let (raised, error) = Default::default();
        Self { model, code, attempt, raised, interest, error }
    }

    /// Whether it may start with less than it needs, and be made again. Shares must all split the same tree, the plain
    /// interpreter takes no shortcut, and a list of forbidden executions is made only once.
    pub(super) fn may_adapt(&self) -> bool {
        let settings = self.attempt.settings;
        settings.share.is_none()
            && settings.strategy != Strategy::Literal
            && self.interest != Interest::Outcome
    }

    /// A thread is held back where it would make more retries than this.
    ///
    /// A loop may retry many times, but each retry needs a write by another thread. To choose such long paths blindly
    /// is most of the work, so a search starts with few retries, and gets one more if some run could make it.
    pub(super) fn most_retries(&self) -> usize {
        // A thread that is held back is cut short too, and the model may misjudge that in the same way.
        let holds_back = self.may_adapt()
            && self.attempt.doubtful_cut().is_none()
            && self.attempt.settings.reductions().retries;
        if holds_back { self.attempt.most_retries } else { usize::MAX }
    }

    /// The flags that are still to be looked for.
    pub(super) fn missing_flags(&self) -> u64 {
        let wanted = if let Interest::Flags(wanted) = self.interest { wanted } else { u64::MAX };
        wanted & !self.raised.load(Relaxed)
    }

    /// Ends the search: the test cannot be run in this model.
    pub(super) fn fail(&self, error: Error) {
        self.error.get_or_init(|| error);
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.error.get().is_some() || self.attempt.findings.is_over()
    }

    /// Looks at the limits, for work within one step that may be long. Returns whether to go on.
    pub(super) fn poll(&self) -> bool {
        self.attempt.go_on().is_ok() && !self.is_abandoned()
    }

    /// Why it was abandoned, which the transition system has no way to say. If it was not, `Stop::Complete`.
    pub fn outcome(self) -> Result<Stop, Error> {
        self.error.into_inner().map_or(Ok(self.attempt.findings.stop()), Err)
    }
}

/// A search, with the reductions of one transition system.
pub(super) struct Context<'a> {
    pub search: &'a Search<'a>,
    pub attempt: &'a Attempt<'a>,
    /// Whether to leave to the end the reads that cannot change the final state, and to skip known states.
    pub stops_early: bool,
    pub reductions: Reductions,
    /// Whether candidates go through the [sieve](super::sieve).
    pub sifts: bool,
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
            _ if self.search.interest != Interest::Outcome => true,
            _ => self.attempt.reaches_its_goal(record),
        }
    }
}
