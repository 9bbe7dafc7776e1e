//! Turns a run of the ordered engine into a run of the literal rules.
//!
//! Each operation is issued when a move first needs it, after all that the engine put ahead of it at any
//! time. So the temporary store extends the engine's order, and each move is allowed in it.
//!
//! A move names an operation by its *slot*, and the literal rules name it by its *place* in the store.

use super::literal_run::LiteralRun;
use crate::literal::Parts;
use crate::model::StoreModel;
use overtake_engine::witness::{Replay, Run};
use overtake_program::capacity::Widest;
use overtake_program::engine::Plan;
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_program::unfold::{Attempt, Move};

/// An error says which move the literal rules refused.
pub(crate) fn rebuild(model: &StoreModel, attempt: &Attempt, plan: &Plan) -> Result<Run, String> {
    let parts = &Parts::new(attempt);
    let mut rebuilder =
        Rebuilder { plan, run: LiteralRun::new(model, parts), issued: Widest::EMPTY, deferred: Vec::new() };
    plan.moves.iter().try_for_each(|made| rebuilder.make(made))?;
    // The engine orders each operation that it issues. A thread in a deadlock never issues the rest of its path.
    for made in &plan.moves {
        if let Move::Order(_, slot) = made {
            rebuilder.issue(*slot)?;
        }
    }
    rebuilder.perform_deferred()?;
    rebuilder.run.finish()
}

struct Rebuilder<'a> {
    plan: &'a Plan,
    run: LiteralRun<'a>,
    /// The slots that the literal run has issued.
    issued: Widest,
    /// What the engine has dropped, and the literal run has yet to perform.
    deferred: Vec<usize>,
}

impl Rebuilder<'_> {
    /// Makes one move of the engine by the literal rules.
    fn make(&mut self, made: &Move) -> Result<(), String> {
        match *made {
            Move::Perform(op, None) | Move::Unmark(op) => {
                let op = self.prepare(op)?;
                self.run.perform(op)
            }
            Move::Perform(read, Some(write)) => {
                let read = self.prepare(read)?;
                self.run.read_early(read, self.place_of(write)?)
            }
            Move::Widen(write, threads) => {
                let write = self.prepare(write)?;
                let visibility = self.run.config.store[write].visibility;
                // The engine notes a widening at each early read, but R5 must make the visibility grow.
                if threads.is_within(visibility) {
                    Ok(())
                } else {
                    self.run.widen(write, visibility | threads)
                }
            }
            Move::Defer(op) => {
                self.deferred.push(op);
                Ok(())
            }
            // `issue` keeps to the order, and only `power` chooses last writes.
            Move::Order(..) | Move::Last(_) => Ok(()),
        }
    }

    /// Makes an operation ready for a move. Returns its place in the store.
    fn prepare(&mut self, slot: usize) -> Result<usize, String> {
        self.issue(slot)?;
        self.perform_deferred()?;
        self.place_of(slot)
    }

    fn place_of(&self, slot: usize) -> Result<usize, String> {
        let (operation, _) = self.plan.operations.get(&slot).ok_or("a move is on no operation")?;
        self.run.find(operation.thread as usize, operation.index)
    }

    /// Issues an operation, after all that must be ahead of it. Guards and checks are not in the plan, and need no step.
    fn issue(&mut self, slot: usize) -> Result<(), String> {
        let plan = self.plan;
        let Some(&(operation, kind)) = plan.operations.get(&slot).filter(|_| !self.issued.has(slot)) else {
            return Ok(());
        };
        self.issued.insert(slot);
        let previous_in_thread = plan.operations.range(..slot).next_back().filter(|_| operation.index > 0);
        if let Some((&previous, _)) = previous_in_thread {
            self.issue(previous)?;
        }
        for made in &plan.moves {
            if let Move::Order(earlier, later) = made
                && *later == slot
            {
                earlier.iter().try_for_each(|&op| self.issue(op))?;
            }
        }
        let succeeds = kind == Kind::WriteIf;
        self.run.issue(operation.thread as usize, operation.index, succeeds)
    }

    /// Performs the deferred operations that can be. One may unblock another behind it.
    fn perform_deferred(&mut self) -> Result<(), String> {
        while let Some((place, slot)) = self.first_ready_of_deferred() {
            self.deferred.retain(|&other| other != slot);
            self.run.perform(place)?;
        }
        Ok(())
    }

    /// The place and the slot of the deferred operation that is furthest ahead, of those that can be performed.
    fn first_ready_of_deferred(&self) -> Option<(usize, usize)> {
        let in_store = self.deferred.iter().filter_map(|&slot| Some((self.place_of(slot).ok()?, slot)));
        in_store.filter(|&(place, _)| self.run.can_perform(place)).min()
    }
}
