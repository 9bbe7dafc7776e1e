//! Which reductions a search uses, and what it has found that rules one out.

use crate::waits::{Architecture, Class};
use overtake_engine::settings::{Reductions, Settings};
use overtake_program::operation::{Kind, Op};
use overtake_program::set::Set;
use overtake_program::unfold::{Continuations, Slots, Symmetry};

pub(crate) struct Shortcuts<S> {
    /// The reductions that are asked for, less those that do not apply to this program.
    pub uses: Reductions,
    /// Whether some thread branches on what it reads. Most litmus tests have no such branch, and are so small
    /// that the reductions for loops and branches would cost them more than they save.
    pub has_forks: bool,
    /// Set if configurations are packed by `key/summary.rs`.
    pub symmetry: Option<Symmetry>,
    pub continuations: Option<Continuations>,
    /// Whether `stwcx.`s may go to more than one cell.
    pub reserves_several_cells: bool,
    /// The cells that some write other than a `stwcx.` may go to.
    pub plainly_written: S,
    pub has_eieio: bool,
}

impl<S: Set> Shortcuts<S> {
    pub fn new<F>(architecture: Architecture, slots: &Slots<'_, S, F>, settings: &Settings) -> Self {
        let (mut uses, has_forks) = (settings.reductions(), slots.forest.has_forks());
        if !has_forks {
            return Self {
                uses,
                has_forks,
                symmetry: None,
                continuations: None,
                reserves_several_cells: false,
                plainly_written: S::EMPTY,
                has_eieio: false,
            };
        }
        // The paths of a thread say nothing of the threads that it starts, or lets go on.
        let is_plain = !slots.has_effects();
        uses.lookahead &= is_plain;
        uses.spins &= is_plain;
        // A share cannot tell the others that it has ruled a reduction out.
        uses.symmetry &= settings.share.is_none();
        // A summary takes it that all which follows a global barrier waits for it.
        let is_store_sync =
            |op: &Op| Class::of(architecture, &slots.program.barriers, op.kind) == Class::StoreSync;
        let can_summarise = !slots.forest.leaves().flat_map(|path| &path.ops).any(is_store_sync);
        let symmetry = (uses.forget && uses.lookahead && can_summarise).then(|| match uses.symmetry {
            true => Symmetry::find(slots.program, slots.forest),
            false => Symmetry::none(slots.program, slots.forest),
        });
        Self {
            uses,
            has_forks,
            continuations: symmetry.is_some().then(|| Continuations::new(slots)),
            symmetry,
            reserves_several_cells: cells_written_by(slots, Kind::WriteIf).len() > 1,
            plainly_written: cells_written_by(slots, Kind::Write),
            has_eieio: slots.program.barriers.named("eieio").is_some(),
        }
    }
}

fn cells_written_by<S: Set, F>(slots: &Slots<'_, S, F>, kind: Kind) -> S {
    let mut cells = S::EMPTY;
    for (path, facts) in slots.path_facts.iter().enumerate() {
        let writes = facts.kinds.writes.iter().map(|write| slots.in_path(path as u16, write));
        writes.filter(|write| write.op.kind == kind).for_each(|write| cells |= write.possible_cells);
    }
    cells
}
