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
use overtake_program::operation::{Annotations, Kind, Op};
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{Attempt, Path};

/// Operations, by their places in a path.
type Places = Widest;

/// Whether the engine of `power` is to run a program that branches.
///
/// A push onto a stack leaks, and only this engine can decide its loop. If all that it stalls is a `STREX`, behind the reads of its own
/// location, it runs all the same, with a warning: no processor lets such a write go first, though the axioms do.
pub(crate) fn suits(&Attempt { program, forest, findings, .. }: &Attempt) -> bool {
    let is_dmb = |op: &Op| Class::of(Architecture::Arm, &program.barriers, op.kind) == Class::Sync;
    let mut hazards = Hazards::default();
    let mut stalls_only_at_one_cell = |path: &Path| {
        let mut end = 0;
        path.ops.split_inclusive(is_dmb).all(|stretch| {
            end += stretch.len();
            hazards.add(program, stretch, end - stretch.len())
        })
    };
    if program.language.traits().has_picks || !forest.leaves().all(&mut stalls_only_at_one_cell) {
        return false;
    }
    let mut harmful =
        hazards.stalled.iter().filter(|(cells, _)| cells.meets(hazards.leaking)).map(|(_, write)| write);
    let Some(first) = harmful.clone().min_by_key(|write| write.site) else { return true };
    let has_retries = forest.paths.iter().any(|path| !path.state.retries().is_empty());
    let is_worth_a_warning = has_retries && harmful.all(|write| write.kind == Kind::WriteIf);
    if is_worth_a_warning {
        let warning = Error::new(
            first.site.position(),
            "this `strex` is taken to be performed after its `ldrex`, as on every processor",
        );
        findings.warn(warning.with_help(
            "the axioms let it go first, and `--strategy literal` tries that too, within the bound on loops",
        ));
    }
    is_worth_a_warning
}

#[derive(Default)]
struct Hazards {
    /// The stalled writes, each with its cell.
    stalled: Vec<(Cells, Op)>,
    leaking: Cells,
}

impl Hazards {
    /// Adds a stretch with no `DMB` inside it, which starts at the place `first`. Returns false if it stalls a write that
    /// may go to another cell than the read.
    fn add(&mut self, program: &Program, ops: &[Op], first: usize) -> bool {
        let inputs = |term: Term| {
            let mut places = Places::EMPTY;
            program.terms.identifiers(term, &mut |_, place| {
                place.checked_sub(first).into_iter().for_each(|place| places.insert(place))
            });
            places
        };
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
