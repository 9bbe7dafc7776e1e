//! What both engines keep of the threads: the path of each, the values read, and the cells accessed.

use super::retries::Probe;
use super::{End, Kinds, Path, PathFacts, Slot, Slots, Trail};
use crate::capacity::CellNumber;
use crate::operation::Kind;
use crate::program::{EndRecord, Halt, RunEnd};
use crate::set::Set;
use crate::term::Term;
use overtake_search::Key;

const NOT_STARTED: u16 = u16::MAX;

/// Where the threads of a run are, and what they have read. Each engine keeps one in its configuration.
#[derive(Clone)]
pub struct PathState<S: Set> {
    path_of: S::Array<u16>,
    /// The slots of all the paths that the threads are on.
    pub kinds: Kinds<S>,
    /// The threads whose paths will grow.
    pub open: S,
    /// Those of them whose paths end in a `stwcx.`.
    pub choosing: S,
    /// The threads whose paths end in a spin.
    pub spinning: S,
    /// Those whose paths end in another pass that can be left out.
    pub redundant: S,
    /// The operations whose identifiers some thread holds at the end of its path.
    pub held: S,
    /// The accesses whose addresses are not yet known.
    pub unknown: S,
    /// Those of them that may go to any cell.
    pub wild: S,
    /// For each cell the accesses that go to it, or will.
    pub users: S::Array<S>,
    cells: S::Array<CellNumber>,
    /// The results of operations.
    pub values: S::Array<Term>,
    /// The cells whose locks are taken.
    locks: S,
    /// For each of them, the thread that has it.
    pub(super) holders: S::Array<u8>,
    /// The write that each cell holds, where a witness or a probe needs that.
    pub(super) latest_writes: S,
    pub(super) probe: Probe<S>,
    /// A fault that the run has met. It is reported only if the run can be finished.
    pub fault: Option<Term>,
    /// The moves so far, if a witness is wanted.
    pub trail: Trail,
}

impl<S: Set> PathState<S> {
    /// The cell of an access that is not wild.
    #[inline]
    pub fn cell(&self, slot: usize) -> usize {
        self.cells[slot].into()
    }

    /// The reads and the writes.
    #[inline]
    pub fn accesses(&self) -> S {
        self.kinds.reads | self.kinds.writes
    }

    /// The accesses that may go to the same cell as `slot`, itself among them.
    #[inline]
    pub fn may_alias(&self, slot: usize) -> S {
        if self.wild.has(slot) { self.accesses() } else { self.users[self.cell(slot)] | self.wild }
    }

    /// The number of the path that a thread is on, once it has started.
    #[inline]
    pub fn path_number(&self, thread: usize) -> usize {
        self.path_of[thread].into()
    }

    /// The write whose value a cell holds, in an engine that tells [`Slots::note_write`].
    pub fn in_memory(&self, cell: usize) -> Option<usize> {
        (self.latest_writes & self.users[cell]).first()
    }

    /// Takes a wild access to go to a cell. Its address is still to be resolved.
    pub fn presume(&mut self, slot: usize, cell: usize) {
        self.wild.remove(slot);
        self.place(slot, cell);
    }

    fn place(&mut self, slot: usize, cell: usize) {
        self.cells[slot] = cell as CellNumber;
        self.users[cell].insert(slot);
    }
}

impl<S: Set, F> Slots<'_, S, F> {
    /// Each thread that the test starts with, on its first path.
    pub fn start(&self, trail: Trail) -> PathState<S> {
        let mut paths = PathState {
            path_of: S::array(NOT_STARTED),
            kinds: Kinds::default(),
            open: S::EMPTY,
            choosing: S::EMPTY,
            spinning: S::EMPTY,
            redundant: S::EMPTY,
            held: S::EMPTY,
            unknown: S::EMPTY,
            wild: S::EMPTY,
            users: S::array(S::EMPTY),
            cells: S::array(0),
            values: S::array(Term::ZERO),
            locks: S::EMPTY,
            holders: S::array(0),
            latest_writes: S::EMPTY,
            probe: Probe::default(),
            fault: None,
            trail,
        };
        (0..self.program.threads).for_each(|thread| self.enter(&mut paths, thread as u16));
        paths
    }

    /// The operation that has `slot` on the path that its thread is on.
    #[inline]
    pub fn slot(&self, paths: &PathState<S>, slot: usize) -> &Slot<S, F> {
        // The engines ask this all the time, and in most tests it needs no look at the paths.
        if self.has_one_path_each {
            return &self.slots[slot];
        }
        self.in_path(paths.path_of[self.owner(slot)], slot)
    }

    /// The path of a thread, once it has started.
    pub fn path(&self, paths: &PathState<S>, thread: usize) -> Option<&Path> {
        self.forest.paths.get(usize::from(paths.path_of[thread]))
    }

    /// What is known of the path of a thread that has started.
    #[inline]
    pub fn facts_of(&self, paths: &PathState<S>, thread: usize) -> &PathFacts<S> {
        &self.path_facts[paths.path_number(thread)]
    }

    /// Moves a thread to a path that extends the one it is on.
    fn enter(&self, paths: &mut PathState<S>, number: u16) {
        let (path, new) =
            (&self.forest.paths[usize::from(number)], self.path_facts[usize::from(number)].kinds);
        let thread = path.state.number;
        for slot in ((new.reads | new.writes) - paths.kinds.all).iter() {
            let Slot { cell, address_inputs, .. } = *self.in_path(number, slot);
            match cell {
                Some(cell) => paths.place(slot, cell.into()),
                None => paths.wild.insert(slot),
            }
            if cell.is_none() || !address_inputs.is_empty() {
                paths.unknown.insert(slot);
            }
        }
        let kinds = &mut paths.kinds;
        kinds.all |= new.all;
        kinds.reads |= new.reads;
        kinds.writes |= new.writes;
        kinds.global |= new.global;
        kinds.effects |= new.effects;
        kinds.dependent |= new.dependent;
        kinds.may_fault |= new.may_fault;
        paths.path_of[thread] = number;
        paths.open.remove(thread);
        paths.choosing.remove(thread);
        match path.end {
            End::Fork(wait, _) => {
                paths.open.insert(thread);
                if wait.need.is_free() {
                    paths.choosing.insert(thread);
                }
            }
            End::Halt(Halt::Spin) => paths.spinning.insert(thread),
            End::Halt(Halt::Redundant) => paths.redundant.insert(thread),
            End::Halt(_) => {}
        }
        let tables =
            (0..self.threads).filter_map(|thread| self.path_facts.get(usize::from(paths.path_of[thread])));
        paths.held = tables.fold(S::EMPTY, |held, table| held | table.held);
    }

    /// Takes the way that `value` selects at the end of a thread's path. If that is not yet unfolded,
    /// the error asks for it.
    pub fn follow(&self, paths: &mut PathState<S>, thread: usize, value: Term) -> Result<(), EndRecord> {
        let Some(Path { end: End::Fork(wait, children), .. }) = self.path(paths, thread) else {
            return Ok(());
        };
        if let Some(wrong) = wait.fault(self.program, value) {
            paths.open.remove(thread);
            self.fail(paths, wrong);
            return Ok(());
        }
        let child = children.iter().find(|child| child.0 == value);
        let child = child.ok_or_else(|| RunEnd::Open(paths.path_of[thread].into(), value).record())?;
        self.enter(paths, child.1);
        Ok(())
    }

    /// Completes a guard or a check, whose value is now known.
    #[inline]
    pub fn pass(&self, paths: &mut PathState<S>, slot: usize, value: Term) -> Result<(), EndRecord> {
        let thread = self.owner(slot);
        if (paths.open - paths.choosing).has(thread)
            && (paths.kinds.all & self.own[thread]).last() == Some(slot)
        {
            return self.follow(paths, thread, value);
        } else if value.is_wrong() {
            self.fail(paths, value);
        }
        Ok(())
    }

    /// Records a fault.
    #[cold]
    pub fn fail(&self, paths: &mut PathState<S>, wrong: Term) {
        paths.fault = self.program.terms.first_fault(paths.fault, wrong);
    }

    /// A term with the results of all operations in it, but for the `unanswered` ones.
    #[inline]
    pub fn evaluate(&self, paths: &PathState<S>, unanswered: S, term: Term) -> Term {
        self.program.terms.substitute(term, |identifier| {
            let slot = identifier.as_identifier().map(|(thread, place)| self.slot_at(thread, place));
            slot.filter(|&slot| !unanswered.has(slot)).map_or(identifier, |slot| paths.values[slot])
        })
    }

    /// Gives an access its address. Returns whether that is one: if not, the access does nothing, and the
    /// run has a fault. Returns `None` if a `stwcx.` could not have succeeded, so that this is no run.
    #[inline]
    pub fn resolve(&self, paths: &mut PathState<S>, slot: usize, address: Term) -> Option<bool> {
        let op = &self.slot(paths, slot).op;
        if address == Term::NONE {
            return None;
        }
        paths.unknown.remove(slot);
        paths.wild.remove(slot);
        let target = self.attempt.target(op, address);
        match target {
            Ok(cell) => paths.place(slot, cell),
            Err(wrong) => {
                paths.users[paths.cells[slot].into()].remove(slot);
                paths.values[slot] = wrong;
                self.fail(paths, wrong);
            }
        }
        Some(target.is_ok())
    }

    /// What an operation on a lock or a thread works on, or its fault.
    pub(super) fn object(&self, paths: &PathState<S>, slot: usize) -> Result<usize, Term> {
        let op = &self.slot(paths, slot).op;
        match op.kind {
            Kind::Start(thread) => Ok(thread.into()),
            _ => self.attempt.target(op, self.evaluate(paths, S::EMPTY, op.address)),
        }
    }

    /// Whether an operation waits for a lock, or for a thread. `busy` has what is not yet performed.
    pub fn is_stuck(&self, paths: &PathState<S>, busy: S, slot: usize) -> bool {
        let is_done =
            |thread| self.path(paths, thread).is_some_and(|path| matches!(path.end, End::Halt(Halt::Done)));
        match self.slot(paths, slot).op.kind {
            Kind::Take => self.object(paths, slot).is_ok_and(|cell| paths.locks.has(cell)),
            Kind::Join => {
                self.object(paths, slot).is_ok_and(|thread| !is_done(thread) || busy.meets(self.own[thread]))
            }
            _ => false,
        }
    }

    /// Has the effect of an operation on a lock or a thread.
    pub fn take_effect(&self, paths: &mut PathState<S>, slot: usize) {
        paths.values[slot] = Term::UNIT;
        match (self.slot(paths, slot).op.kind, self.object(paths, slot)) {
            (_, Err(wrong)) => self.fail(paths, wrong),
            (Kind::Take, Ok(cell)) => {
                paths.locks.insert(cell);
                paths.holders[cell] = self.owner(slot) as u8;
            }
            (Kind::Free, Ok(cell)) => paths.locks.remove(cell),
            (Kind::Start(thread), _) => {
                let mut spawns = self.path(paths, self.owner(slot)).into_iter().flat_map(|path| &path.spawns);
                match spawns.find(|spawn| spawn.0 == thread) {
                    Some(&(_, root)) => self.enter(paths, root),
                    None => self.fail(paths, Term::TOO_LARGE),
                }
            }
            _ => {}
        }
    }

    /// The operations that a witness shows, which are all but guards and checks.
    pub fn shown(&self, paths: &PathState<S>) -> S {
        paths.kinds.all.keep(|slot| !matches!(self.slot(paths, slot).op.kind, Kind::Guard | Kind::Check))
    }

    /// The thread of an operation, and how many of that thread's operations a witness shows before it.
    pub fn shown_as(&self, paths: &PathState<S>, slot: usize) -> (usize, u32) {
        (self.owner(slot), (self.shown(paths) & self.earlier(slot)).len() as u32)
    }

    /// Packs all but the values, of which each engine knows better which still matter.
    #[inline]
    pub fn pack(&self, paths: &PathState<S>, key: &mut Key) {
        if self.forest.paths.len() > self.program.threads {
            (0..self.threads).for_each(|thread| key.number(paths.path_of[thread].into()));
        }
        if !paths.kinds.effects.is_empty() {
            paths.locks.pack(key);
            paths.locks.iter().for_each(|cell| key.bytes(&[paths.holders[cell]]));
        }
        key.number(paths.fault.map_or(0, |wrong| wrong.0));
    }
}
