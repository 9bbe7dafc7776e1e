//! Which reductions a search uses, and what they work out before it starts.

use super::patience::Patience;
use super::precedence::Precedences;
use crate::model::Grain;
use overtake_engine::settings::{Reductions, Settings};
use overtake_program::set::Set;
use overtake_program::unfold::{Slots, Symmetry};

pub(super) struct Shortcuts<S> {
    /// The reductions that are asked for, less those that do not apply to this program.
    pub uses: Reductions,
    /// Whether some path ends in a spin.
    pub can_spin: bool,
    pub patience: Patience<S>,
    /// Set if a key describes each thread by itself, so that peers and finished threads can meet.
    pub symmetry: Option<Symmetry>,
}

impl<S: Set> Shortcuts<S> {
    pub fn new(slots: &Slots<'_, S, Precedences<S>>, grain: &Grain, settings: &Settings) -> Self {
        let mut uses = settings.reductions();
        let has_forks = slots.forest.has_forks();
        // The paths of a thread say nothing of the threads that it starts, or lets go on.
        let is_plain = !slots.has_effects();
        // With groups, threads are not alike, and a read shows a write to others than its own.
        let has_groups = matches!(grain, Grain::Groups(_));
        uses.lookahead &= is_plain;
        uses.spins &= is_plain && has_forks;
        uses.patience &= is_plain && !has_groups;
        // A share cannot tell the others that it has ruled a reduction out.
        uses.symmetry &= is_plain && !has_groups && settings.share.is_none();
        uses.symmetry &= slots.may_have_peers();

        let peers =
            uses.symmetry.then(|| Symmetry::find(slots.program, slots.forest)).filter(Symmetry::has_peers);
        let merges_paths = uses.forget && is_plain && has_forks;
        Self {
            uses,
            can_spin: slots.path_facts.iter().any(|facts| !facts.spin_reads.is_empty()),
            patience: if uses.patience { Patience::new(slots) } else { Patience::default() },
            symmetry: peers.or_else(|| merges_paths.then(|| Symmetry::none(slots.program, slots.forest))),
        }
    }
}
