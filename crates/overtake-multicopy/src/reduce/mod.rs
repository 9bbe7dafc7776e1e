//! Ways to visit fewer configurations. Each file has the argument for its own, and `--without` turns them off.

mod key;
mod lookahead;
mod outlook;
mod spins;
mod stubborn;

pub(crate) use stubborn::Moves;

use crate::precedence::Precedences;
use lookahead::Prospects;
use outlook::Outlooks;
use overtake_engine::settings::Reductions;
use overtake_program::set::Set;
use overtake_program::unfold::{Continuations, Slots, Symmetry};
use overtake_search::Stop;

/// Which reductions a search uses, and what they work out before it starts.
pub(crate) struct Shortcuts<S: Set> {
    /// The reductions that are asked for, less those that do not apply to this program.
    pub uses: Reductions,
    pub symmetry: Option<Symmetry>,
    continuations: Option<Continuations>,
    prospects: Prospects<S>,
    outlooks: Option<Outlooks<S>>,
}

impl<S: Set> Shortcuts<S> {
    pub fn new(slots: &Slots<'_, S, Precedences<S>>) -> Result<Self, Stop> {
        let (settings, has_forks) = (slots.attempt.settings, slots.forest.has_forks());
        let mut uses = settings.reductions();
        uses.spins &= slots.program.watches_loops();
        // A share cannot tell the others that it has ruled a reduction out.
        uses.symmetry &= settings.share.is_none() && slots.may_have_peers();
        let symmetry =
            uses.symmetry.then(|| Symmetry::find(slots.program, slots.forest)).filter(Symmetry::has_peers);
        let continuations =
            (has_forks && uses.forget && slots.program.watches_loops()).then(|| Continuations::new(slots));
        // Only a large search repays them. They know nothing of steps that take several parts.
        let is_large = slots.program.watches_loops() && slots.threads > 2 && !slots.program.has_parts();
        let outlooks = (is_large && uses.lookahead && uses.commute).then(|| Outlooks::new(slots));
        Ok(Self { uses, outlooks, symmetry, continuations, prospects: Prospects::new(slots, has_forks)? })
    }
}
