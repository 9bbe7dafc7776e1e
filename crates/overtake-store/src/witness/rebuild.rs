//! Turns a run of the ordered engine into a run of the literal rules.
//!
//! Each operation is issued when a move first needs it, after all that the engine put ahead of it at any
//! time. So the temporary store extends the engine's order, and each move is allowed in it.

use super::literal_run::LiteralRun;
use crate::literal::Parts;
use crate::model::StoreModel;
use overtake_program::engine::Plan;
use overtake_program::operation::Kind;
use overtake_program::program::Program;
use overtake_program::set::{Set, Widest};
use overtake_program::unfold::Move;
use overtake_program::witness::{Replay, Run};

pub(crate) fn rebuild(model: &StoreModel, program: &Program, plan: &Plan) -> Result<Run, String> {
    let parts = &Parts::new(program);
    let mut rebuilder =
        Rebuilder { plan, run: LiteralRun::new(model, parts), issued: Widest::EMPTY, deferred: Vec::new() };
    plan.moves.iter().try_for_each(|made| rebuilder.make(made))?;
    // The engine orders each operation that it issues. A thread in a deadlock never issues the rest of its path.
    for made in &plan.moves {
        if let Move::Order(_, slot) = made {
            rebuilder.issue(*slot)?;
        }
    }
    rebuilder.catch_up()?;
    rebuilder.run.finish()
}

struct Rebuilder<'a> {
    plan: &'a Plan,
    run: LiteralRun<'a>,
    issued: Widest,
    /// What the engine has dropped, and the literal run has yet to perform.
    deferred: Vec<usize>,
}

impl Rebuilder<'_> {
    fn make(&mut self, made: &Move) -> Result<(), String> {
        match *made {
            Move::Perform(op, None) | Move::Unmark(op) => {
                let op = self.prepare(op)?;
                self.run.perform(op)
            }
            Move::Perform(read, Some(write)) => {
                let read = self.prepare(read)?;
                self.run.read_early(read, self.find(write)?)
            }
            Move::Widen(write, threads) => {
                let write = self.prepare(write)?;
                let visibility = self.run.config.store[write].visibility;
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
            Move::Order(..) | Move::Last(_) => Ok(()),
        }
    }

    /// Makes an operation ready for a move. Returns its place in the store.
    fn prepare(&mut self, slot: usize) -> Result<usize, String> {
        self.issue(slot)?;
        self.catch_up()?;
        self.find(slot)
    }

    fn find(&self, slot: usize) -> Result<usize, String> {
        let (operation, _) = self.plan.operations.get(&slot).ok_or("a move is on no operation")?;
        self.run.find(operation.thread as usize, operation.index)
    }

    fn issue(&mut self, slot: usize) -> Result<(), String> {
        let plan = self.plan;
        let Some(&(operation, kind)) = plan.operations.get(&slot).filter(|_| !self.issued.has(slot)) else {
            return Ok(());
        };
        self.issued.insert(slot);
        let previous = plan.operations.range(..slot).next_back().filter(|_| operation.index > 0);
        previous.into_iter().try_for_each(|(&previous, _)| self.issue(previous))?;
        for made in &plan.moves {
            match made {
                Move::Order(earlier, later) if *later == slot => {
                    earlier.iter().try_for_each(|&op| self.issue(op))?
                }
                _ => {}
            }
        }
        self.run.issue(operation.thread as usize, operation.index, kind == Kind::WriteIf)
    }

    /// Performs the deferred operations that can be.
    fn catch_up(&mut self) -> Result<(), String> {
        let ready = |this: &Self| {
            let places =
                this.deferred.iter().enumerate().filter_map(|(n, &slot)| Some((this.find(slot).ok()?, n)));
            places.filter(|&(place, _)| this.run.can_perform(place)).min()
        };
        while let Some((place, number)) = ready(self) {
            self.deferred.swap_remove(number);
            self.run.perform(place)?;
        }
        Ok(())
    }
}
