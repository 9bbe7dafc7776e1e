//! What one search learns on the way, besides how its runs end.

use super::progress::Progress;
use super::{Assumptions, Program};
use crate::capacity::Cells;
use crate::layout::AccessLog;
use crate::set::Set;
use crate::term::Term;
use overtake_engine::settings::{Reduction, Settings};
use overtake_litmus::Error;
use overtake_search::Stop;
use std::sync::{Mutex, OnceLock, PoisonError};

/// Why a search is void, and what the next one must do otherwise.
#[derive(Clone)]
pub(crate) enum Restart {
    /// It took something on trust about the loops that was wrong.
    Assume(Assumptions),
    /// It used a reduction that does not suit the program.
    Without(Reduction),
    /// It held a thread back from a retry that some run can make.
    MoreRetries,
    /// It needs all the paths before it starts.
    EveryPath,
    /// Some runs left these paths, each by a value for which no longer path was unfolded.
    Unfold(Vec<(usize, Term)>),
}

/// The notebook of one search, to which every worker may add. It is made for that search, and read when it has ended.
pub struct Findings {
    /// The accesses that it has met.
    pub accesses: AccessLog,
    /// The loops whose counters have led past a limit.
    endless_loops: Mutex<Vec<u32>>,
    /// The first reason that an engine has given to start again.
    restart: OnceLock<Restart>,
    /// The limit that some part of it has met, outside the search itself.
    stop: OnceLock<Stop>,
    /// Whether some run that the model allows has a fault, once all the runs have been made into an answer.
    has_fault: OnceLock<bool>,
    /// What the reader must know of the way in which it was made.
    pub(super) warning: OnceLock<Error>,
    pub(super) progress: Progress,
}

impl Findings {
    /// Those of a search of `program` that has yet to start.
    pub fn new(program: &Program, settings: &Settings) -> Self {
        // Only loops care about fresh references.
        let cells = if program.watches_loops { Cells::WIDTH } else { program.layout.named_cells() };
        let (endless_loops, restart, stop, has_fault, warning) = Default::default();
        Self {
            accesses: AccessLog::new(cells),
            endless_loops,
            restart,
            stop,
            has_fault,
            warning,
            progress: Progress::new(program, settings),
        }
    }

    /// Puts a warning into the answer.
    pub fn warn(&self, warning: Error) {
        self.warning.get_or_init(|| warning);
    }

    pub(super) fn note_answer(&self, has_fault: bool) {
        self.has_fault.get_or_init(|| has_fault);
    }

    /// Whether the answer has a fault, if one was made.
    pub(crate) fn has_fault(&self) -> Option<bool> {
        self.has_fault.get().copied()
    }

    /// Has the search made again without a reduction.
    pub fn rule_out(&self, reduction: Reduction) {
        self.restart.get_or_init(|| Restart::Without(reduction));
    }

    /// Has it made again with one more retry for each thread.
    pub fn ask_for_more_retries(&self) {
        self.restart.get_or_init(|| Restart::MoreRetries);
    }

    pub(crate) fn ask_for_every_path(&self) {
        self.restart.get_or_init(|| Restart::EveryPath);
    }

    pub(crate) fn ask_for_paths(&self, ends: Vec<(usize, Term)>) {
        self.restart.get_or_init(|| Restart::Unfold(ends));
    }

    /// Notes that a limit has cut some part of it short, and gives the first that did.
    pub fn note_stop(&self, stop: Stop) -> Stop {
        *self.stop.get_or_init(|| stop)
    }

    /// That limit, or else [`Stop::Complete`].
    pub fn stop(&self) -> Stop {
        self.stop.get().copied().unwrap_or_default()
    }

    /// Whether it need not go on, as it is to be made again or has been cut short.
    #[inline]
    pub fn is_over(&self) -> bool {
        self.restart.get().is_some() || self.stop.get().is_some()
    }

    /// Notes that to follow the counter of the loop of this number has led past a limit.
    pub fn note_endless(&self, head: u32) {
        let mut endless = self.endless_loops.lock().unwrap_or_else(PoisonError::into_inner);
        if !endless.contains(&head) {
            endless.push(head);
        }
    }

    /// Why the search must be made again, if it must. What it found under a wrong assumption means nothing, so that
    /// comes first.
    pub(crate) fn restart(&self, program: &Program) -> Option<Restart> {
        let revised = || {
            let endless = self.endless_loops.lock().unwrap_or_else(PoisonError::into_inner);
            program.assumptions.revised(&self.accesses, &endless).map(Restart::Assume)
        };
        program.watches_loops.then(revised).flatten().or_else(|| self.restart.get().cloned())
    }
}
