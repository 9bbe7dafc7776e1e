//! A model, and the precedences between the operations of one thread.

use super::grain::Grain;
use super::predicate::Predicate;
use overtake_program::barrier::{Accesses, Barriers};
use overtake_program::conventions::Conventions;
use overtake_program::operation::Kind;

/// One of the paper's models.
pub(crate) struct StoreModel {
    /// Its name, and the barriers that it adds.
    pub conventions: Conventions,
    /// The accesses that may not overtake an earlier read of their thread.
    pub kept_after_read: Accesses,
    /// The accesses that may not overtake an earlier write of their thread.
    pub kept_after_write: Accesses,
    /// Whether two reads of one reference keep their order.
    pub keeps_same_reads: bool,
    pub grain: Grain,
    /// A further condition on overtaking, written in Rust.
    pub predicate: Option<Box<Predicate>>,
}

impl StoreModel {
    /// The model that has only the minimal precedence, and the built-in barriers.
    pub fn minimal(name: &str, grain: Grain) -> Self {
        Self {
            conventions: conventions(name),
            kept_after_read: Accesses::NONE,
            kept_after_write: Accesses::NONE,
            keeps_same_reads: false,
            grain,
            predicate: None,
        }
    }

    /// Whether an operation waits for the writes of other threads that its own thread can see.
    #[inline]
    pub fn is_global(&self, barriers: &Barriers, kind: Kind) -> bool {
        kind.barrier().is_some_and(|barrier| barriers[barrier].global)
    }

    /// Whether `earlier` has precedence over `later` in one thread, whatever their references are.
    #[inline]
    pub fn keeps(&self, barriers: &Barriers, earlier: Kind, later: Kind) -> bool {
        match (earlier.barrier(), later.barrier()) {
            (Some(barrier), _) => later.is_among(barriers[barrier].holds),
            (None, Some(barrier)) => earlier.is_among(barriers[barrier].waits_for),
            (None, None) if earlier == Kind::Reserve && later == Kind::Reserve => true,
            (None, None) if earlier.is_write() => later.is_among(self.kept_after_write),
            (None, None) => earlier.is_read() && later.is_among(self.kept_after_read),
        }
    }

    /// Whether it has if their references are the same, or that of `earlier` is not yet known.
    #[inline]
    pub fn keeps_at_one_reference(&self, earlier: Kind, later: Kind) -> bool {
        let both_read = earlier.is_read() && later.is_read();
        earlier.is_access() && later.is_access() && (!both_read || self.keeps_same_reads)
    }
}

/// How the paper's models want code turned into operations.
pub(crate) fn conventions(model: &str) -> Conventions {
    Conventions {
        issues_isync: false,
        has_local_barriers: true,
        updates_need_syncs: true,
        success_waits_for_write: true,
        calls_functions_from_memory: true,
        ..Conventions::new(model)
    }
}
