//! Whether an ARM program loses a run if each access waits for the earlier ones to its location, and for each pick.
//!
//! Time shows only in which writes a read can take, and in the order of the barriers. So such a wait matters only if it
//! keeps a write behind a read that the model lets it overtake. Say that the write is then *stalled*.
//!
//! That is harmless if both go to one location, and that location does not *leak*: no read of it, in any thread, leads to a
//! write elsewhere with no `DMB` between. The write that the read takes is before the stalled one in `co`. Whatever
//! waits for the stalled write is a later write to that location, or comes after a read of one and a `DMB`. So wherever the
//! wait orders two things, `co | propagates` does too, and the model forbids the other order.

use crate::waits::{Architecture, Class};
use overtake_litmus::Error;
use overtake_program::capacity::{Cells, Widest};
use overtake_program::engine::Fit;
use overtake_program::operation::{Annotations, Kind, Op};
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::unfold::{Attempt, Stretch};

/// Operations, by their places in a stretch.
type Places = Widest;

/// Whether the engine of `power` is to run a program that branches.
///
/// A push onto a stack leaks, and only this engine can decide its loop. If all that it stalls is a `STREX`, behind the reads of its own
/// location, it runs all the same, with a warning: no processor lets such a write go first, though the axioms do.
pub(crate) fn fit(&Attempt { program, forest, .. }: &Attempt) -> Fit {
    let mut hazards = Hazards::default();
    let mut stretches = forest.leaves().flat_map(|path| path.stretches(program));
    if program.language.traits().has_picks || !stretches.all(|stretch| hazards.add(program, &stretch)) {
        return Fit::Unfit;
    }
    let mut harmful =
        hazards.stalled.iter().filter(|(cells, _)| cells.meets(hazards.leaking)).map(|(_, write)| write);
    let Some(first) = harmful.clone().min_by_key(|write| write.site) else { return Fit::Exact };
    let has_retries = forest.paths.iter().any(|path| !path.state.retries().is_empty());
    if !has_retries || !harmful.all(|write| write.kind == Kind::WriteIf) {
        return Fit::Unfit;
    }
    let message = "this `strex` is taken to be performed after its `ldrex`, as on every processor";
    Fit::Assuming(Error::new(first.site.position(), message).with_help(
        "the axioms let it go first, and `--strategy literal` tries that too, within the bound on loops",
    ))
}

#[derive(Default)]
struct Hazards {
    /// The stalled writes, each with its cell.
    stalled: Vec<(Cells, Op)>,
    leaking: Cells,
}

impl Hazards {
    /// Returns false if the stretch stalls a write that may go to another cell than the read.
    fn add(&mut self, program: &Program, stretch: &Stretch) -> bool {
        let (ops, inputs) = (stretch.ops, |term| stretch.inputs(term));
        let cells: Vec<Cells> =
            ops.iter().map(|op| program.possible_cells(op).unwrap_or(Cells::below(Cells::WIDTH))).collect();
        // For each operation, the reads that it waits for here, itself among them if it is one.
        let mut waits: Vec<Places> = Vec::with_capacity(ops.len());
        // The reads that all later writes wait for in the model, and those that all later operations wait for here.
        let (mut steering, mut holding) = (Places::EMPTY, Places::EMPTY);
        for (place, op) in ops.iter().enumerate() {
            let (own, at_its_cell) = (inputs(op.address) | inputs(op.value), |other: usize| {
                ops[other].kind.is_access() && cells[other].meets(cells[place])
            });
            let same_location = Places::those_below(if op.kind.is_access() { place } else { 0 }, at_its_cell);
            let mut awaited = holding | (own | same_location).gather(|other| waits[other]);
            if op.kind.is_write() {
                for read in awaited.iter() {
                    let (is_stalled, is_there) =
                        (!(own | steering).has(read), cells[read] == cells[place] && cells[place].len() == 1);
                    match (is_there, is_stalled) {
                        (true, true) => self.stalled.push((cells[place], *op)),
                        (true, false) => {}
                        (false, false) => self.leaking |= cells[read],
                        (false, true) => return false,
                    }
                }
            }
            let steers = match op.kind {
                Kind::Guard => own,
                // A `DMB ST` holds the later writes behind what the earlier ones wait for.
                _ if Class::of(Architecture::Arm, &program.barriers, op.kind) == Class::StoreSync => {
                    Places::those_below(place, |other| ops[other].kind.is_write())
                        .gather(|write| waits[write])
                }
                kind if kind.is_access() => inputs(op.address),
                _ => Places::EMPTY,
            };
            holding |= steers.gather(|read| waits[read]);
            if !op.annotations.has(Annotations::PICK) && !matches!(op.kind, Kind::Barrier(_)) {
                steering |= steers;
            }
            if op.kind.is_read() {
                awaited.insert(place);
            }
            waits.push(awaited);
        }
        true
    }
}
