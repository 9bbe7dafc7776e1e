//! All that a language may know of the model that it runs in.

use crate::barrier::{Barrier, LOCAL, LWSYNC, SYNC};
use crate::language::Sets;
use overtake_litmus::c::Macros;
use overtake_litmus::{Arch, Name};
use std::sync::Arc;

/// How a model wants code to be turned into operations. A language asks for one of these properties, and
/// never for which engine it has.
#[derive(Clone, Debug)]
pub struct Conventions {
    /// The model's name, for error messages.
    pub model: String,
    /// The one language that the model is for, if it would take no notice of the barriers of others.
    pub only_for: Option<Arch>,
    /// The barriers that the model defines, which `ML` programs can name besides the paper's.
    pub barriers: Vec<Barrier>,
    /// Whether `isync` is an operation. In the paper's models it is not, since a thread issues nothing past a
    /// branch that it has not decided.
    pub issues_isync: bool,
    /// Whether the paper's `rr`, `rw`, `wr` and `ww` are weaker than `sync`.
    pub has_local_barriers: bool,
    /// Whether a read and a write can be one step, as in a locked x86 instruction.
    pub has_updates: bool,
    /// Whether such a step needs a `sync` at each end to be a full barrier. Otherwise the model sees to that.
    pub updates_need_syncs: bool,
    /// Whether an access may acquire or release. That needs a model that knows of it, or that keeps every order.
    pub has_annotations: bool,
    /// Whether a value that only chooses, as the condition of `CSEL` does, is told from one that is computed with.
    pub has_picks: bool,
    /// Whether a path that tests a value again goes the way that it went before, with no fork. That is for an engine
    /// that tries every path.
    pub remembers_branches: bool,
    /// Whether, unless a bound on loops is given, a run is cut where a thread's conditional write fails for no reason a
    /// second time, in a pass that writes. That is for an engine that cannot leave such a pass out, and so would only
    /// meet the usual bound, much later.
    pub cuts_spurious_retries: bool,
    /// Whether a thread learns that a conditional write succeeded only once that write is performed.
    pub success_waits_for_write: bool,
    /// Whether a spawned thread needs a `sync` at each end, through which `spawn` and `join` pass writes on.
    pub spawned_threads_need_syncs: bool,
    /// Whether a thread can call a function that it has read from memory.
    pub calls_functions_from_memory: bool,
    /// Whether the model tells instructions apart by their sites, so that even a count must keep those.
    pub needs_sites: bool,
    /// Whether the model sees the reads and writes of registers, so that each path must keep its footprints.
    pub sees_registers: bool,
    /// The sets that a [label](crate::language::Label) can put an event into. With none, the model takes no notice of labels.
    pub sets: Vec<Name>,
    /// The macros that C tests may call.
    pub macros: Option<Arc<Macros>>,
    /// Whether the kernel's read-modify-writes keep their tags and leave their barriers to the model: herd7's `lkmmv2`.
    pub is_lkmm_v2: bool,
}

impl Conventions {
    /// Those of a model that has every barrier as an operation and can update, and asks for nothing else.
    pub fn new(model: &str) -> Self {
        Self {
            model: model.into(),
            only_for: None,
            barriers: Vec::new(),
            issues_isync: true,
            has_local_barriers: false,
            has_updates: true,
            updates_need_syncs: false,
            has_annotations: false,
            has_picks: false,
            remembers_branches: false,
            cuts_spurious_retries: false,
            success_waits_for_write: false,
            spawned_threads_need_syncs: false,
            calls_functions_from_memory: false,
            needs_sites: false,
            sees_registers: false,
            sets: Vec::new(),
            macros: None,
            is_lkmm_v2: false,
        }
    }

    /// Whether the model sees labels.
    pub fn has_labels(&self) -> bool {
        !self.sets.is_empty()
    }

    /// The bit of the set of that name, or none if the model has no such set.
    pub fn bit_of_set(&self, name: &str) -> Sets {
        self.sets.iter().position(|set| set == name).map_or(0, |bit| 1 << bit)
    }

    /// The barriers that a program can name, if its language has none of its own: the paper's, and then the model's.
    pub fn named_barriers(&self) -> impl Iterator<Item = &Barrier> {
        [&SYNC, &LWSYNC].into_iter().chain(&LOCAL).chain(&self.barriers)
    }
}
