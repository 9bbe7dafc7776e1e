//! Mixed sizes. The parts of an atomic access take each step together, once all of them are ready.
//!
//! That is so in `sc` and `tso`, and in RVWMO as its manual has it, where an aligned access is one operation. herd7 gives each
//! part a place of its own in RVWMO, so in its reading such tests go to the twin.
//!
//! In Armv8, what is ordered before one part of an access is before all its parts, and so they can as well be performed at
//! once. There is one exception. A part of a read that takes a write of its own thread waits for what that write is made
//! from, and the other parts need not: `MP+dmb.sy+data-rfi-addr` with a narrow write and a wide read. A test in which that
//! can make a difference goes to the twin too.

use crate::config::{Config, Machine};
use crate::precedence::{Architecture, Precedences};
use overtake_program::capacity::Widest;
use overtake_program::operation::Op;
use overtake_program::set::Set;
use overtake_program::unfold::{Attempt, Context, Slot, Slots};

/// The parts of the access of an operation, and those of them that are atomic together with it.
pub(crate) fn around<S: Set, F>(context: &Context<'_, S, F>) -> [S; 2] {
    let (ops, place) = (&context.path.ops, context.earlier.len());
    let run = |continues: fn(&Op) -> bool| {
        let start = (0..=place).rfind(|&place| !continues(&ops[place])).unwrap_or(0);
        let end = (place + 1..ops.len()).find(|&place| !continues(&ops[place])).unwrap_or(ops.len());
        S::below(context.base + end) - S::below(context.base + start)
    };
    match context.op.part.is_whole() {
        true => [S::one(context.base + place); 2],
        false => [run(|op| op.part.offset() > 0), run(|op| op.part.is_joined())],
    }
}

impl<S: Set> Machine<'_, S> {
    /// The pending operations that take each step together with this one. The first stands for them all.
    #[inline]
    pub fn together(&self, config: &Config<S>, access: usize) -> S {
        if self.has_parts { self.slot(config, access).facts.whole - config.done } else { S::one(access) }
    }
}

/// Whether the machine gives the answers of the model on the paths of an attempt that has parts.
pub(crate) fn are_simultaneous(architecture: Architecture, attempt: &Attempt) -> bool {
    match architecture {
        Architecture::RiscV { is_as_in_herd7 } => return !is_as_in_herd7,
        Architecture::InOrder { .. } => return true,
        Architecture::AArch64 => {}
    }
    let facts =
        |context: Context<'_, Widest, _>| Precedences::new(architecture, attempt.program, false, context);
    // A limit that stops this stops either search too.
    let Ok(slots) = Slots::new(attempt, |_| false, facts) else { return true };
    let leaves = (0..).zip(&attempt.forest.paths).filter(|(_, path)| path.children().is_empty());
    leaves.into_iter().all(|(path, _)| {
        let kinds = slots.path_facts[usize::from(path)].kinds;
        let slot = |op: usize| slots.in_path(path, op);
        let wide_reads = kinds.all.keep(|op| slot(op).op.kind.reads() && slot(op).op.part.is_joined());
        wide_reads.iter().all(|read| waits_alike(slot(read), kinds.writes, &slot))
    })
}

type Operation = Slot<Widest, Precedences<Widest>>;

/// Whether no part of a read can have more to wait for than another, through one of the `writes` of its path.
fn waits_alike<'a>(read: &Operation, writes: Widest, slot: &impl Fn(usize) -> &'a Operation) -> bool {
    let cells = read.facts.whole.gather(|part| slot(part).possible_cells);
    let earlier = writes & Widest::below(read.facts.whole.first().unwrap_or(0));
    let sources = earlier.keep(|write| slot(write).possible_cells.meets(cells));
    let covers_it = |write: usize| {
        let sure = slot(write)
            .facts
            .whole
            .gather(|part| slot(part).cell.map_or(Widest::EMPTY, |cell| Widest::one(cell.into())));
        cells.is_within(sure)
    };
    let adds_nothing = |write: usize| {
        let partner = if read.op.annotations.acquires() { slot(write).facts.partner } else { Widest::EMPTY };
        ((slot(write).inputs - slot(write).facts.whole) | partner).is_within(read.facts.read.reads)
    };
    // A write that covers the read hides those before it, and each part takes the same from it.
    sources.last().is_none_or(covers_it) || sources.iter().all(adds_nothing)
}
