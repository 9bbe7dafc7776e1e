//! `lookahead`: the paths that no execution takes, since no write has a value that would lead there.
//!
//! A lock only ever holds 0 or 1. But its code has a way for an exchange that finds something else, and from there
//! goes round its loops again. Paths are chosen before any value is known, so such ways multiply across the threads.
//!
//! The writes of every path count, whether or not a run can take it. So this holds in any model, even one that lets a
//! read take a write that lies beyond a branch on that very read.

use super::route::initial_value;
use overtake_program::operation::Op;
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{Attempt, End, Forest, Path};
use overtake_search::Stop;

/// A branch is taken to go both ways if its reads can have more combinations of values than this.
const MOST_COMBINATIONS: usize = 64;

/// A condition that a path has branched on, and the value that it took.
type Branch = (Term, Term);

/// For each path, whether the branches that lead to it can all go its way. The forest must be closed.
pub(super) fn paths(attempt: &Attempt) -> Result<Vec<bool>, Stop> {
    let Attempt { program, forest, .. } = *attempt;
    let mut is_feasible = vec![true; forest.paths.len()];
    let values = Values::of(program, forest);
    let mut branches: Vec<Vec<Branch>> = vec![Vec::new(); forest.paths.len()];
    // A path comes after the one that it extends.
    for (number, path) in forest.paths.iter().enumerate() {
        let End::Fork(wait, children) = &path.end else { continue };
        attempt.go_on()?;
        let earlier = std::mem::take(&mut branches[number]);
        for &(way, child) in children {
            let child = usize::from(child);
            branches[child] = earlier.clone();
            is_feasible[child] = is_feasible[number];
            if is_feasible[child] && !wait.need.is_free() {
                branches[child].push((wait.on, way));
                is_feasible[child] = values.can_satisfy(path, wait.on, &branches[child]);
            }
        }
    }
    Ok(is_feasible)
}

struct Values<'a> {
    program: &'a Program<'a>,
    /// For each cell all that it may hold, unless some write to it is computed from what was read.
    of_cell: Vec<Option<Vec<Term>>>,
}

impl<'a> Values<'a> {
    fn of(program: &'a Program<'a>, forest: &Forest) -> Self {
        let initial = |cell| Some(vec![initial_value(program, cell)]);
        let mut of_cell: Vec<Option<Vec<Term>>> = (0..program.layout.cells()).map(initial).collect();
        for write in forest.leaves().flat_map(|path| &path.ops).filter(|op| op.kind.is_write()) {
            let Some(cells) = program.possible_cells(write) else {
                return Self { program, of_cell: Vec::new() };
            };
            for cell in cells.iter() {
                match (&mut of_cell[cell], program.terms.foresee(write.value)) {
                    (Some(known), Some(value)) if !known.contains(&value) => known.push(value),
                    (known, None) => *known = None,
                    _ => {}
                }
            }
        }
        Self { program, of_cell }
    }

    /// All that an operation may read, if that is known.
    fn of_read(&self, op: &Op) -> Option<&[Term]> {
        let address = self.program.terms.foresee(op.address)?;
        let values = self.of_cell.get(self.program.layout.cell(address)?)?;
        values.as_deref().filter(|_| op.kind.reads())
    }

    /// Whether the reads of `path` that `question` asks about can have values that none of the `branches` rules out.
    fn can_satisfy(&self, path: &Path, question: Term, branches: &[Branch]) -> bool {
        let terms = &self.program.terms;
        let mut reads: Vec<(Term, &[Term])> = Vec::new();
        terms.identifiers(question, &mut |thread, place| {
            let identifier = Term::identifier(thread, place);
            let is_own_and_new = thread == path.state.number && reads.iter().all(|read| read.0 != identifier);
            let values = path.ops.get(place).and_then(|op| self.of_read(op)).filter(|_| is_own_and_new);
            reads.extend(values.map(|values| (identifier, values)));
        });
        let combinations = reads.iter().fold(1usize, |count, read| count.saturating_mul(read.1.len()));
        if reads.is_empty() || combinations > MOST_COMBINATIONS {
            return true;
        }
        (0..combinations).any(|mut combination| {
            // Each read takes one digit of the number.
            let pick = |&(identifier, values): &(Term, &[Term])| {
                let value = values[combination % values.len()];
                combination /= values.len();
                (identifier, value)
            };
            let picked: Vec<(Term, Term)> = reads.iter().map(pick).collect();
            let answer = |leaf| picked.iter().find(|read| read.0 == leaf).map_or(leaf, |read| read.1);
            branches.iter().all(|&(condition, way)| {
                let condition = terms.substitute(condition, answer);
                // Another read may yet make the condition a fault, and a run with that goes the false way.
                let may_fault = way == Term::FALSE && condition.has_identifiers();
                may_fault
                    || terms
                        .foresee(condition)
                        .and_then(Term::as_bool)
                        .is_none_or(|truth| Term::bool(truth) == way)
            })
        })
    }
}
