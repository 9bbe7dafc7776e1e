//! How a run ends: in a final state, a fault, a deadlock or a hang.

use super::{End, PathState, Slots};
use crate::operation::Kind;
use crate::program::{EndRecord, Observed, Spin, Stuck};
use crate::set::Set;
use crate::term::Term;

impl<S: Set, F> Slots<'_, S, F> {
    /// Whether a run that has only `busy` left to perform can go no further.
    #[inline]
    pub fn is_over(&self, paths: &PathState<S>, busy: S, unfinished: S) -> bool {
        busy.is_within(paths.kinds.effects) && busy.iter().all(|slot| self.is_stuck(paths, unfinished, slot))
    }

    /// See [`crate::program::Program::judge`].
    #[inline]
    pub fn judge(&self, paths: &PathState<S>, stuck: S) -> Result<(), Option<EndRecord>> {
        let is_ordinary = self.threads_finish && stuck.is_empty() && paths.fault.is_none();
        if is_ordinary { Ok(()) } else { self.judge_each_thread(paths, stuck) }
    }

    fn judge_each_thread(&self, paths: &PathState<S>, stuck: S) -> Result<(), Option<EndRecord>> {
        let halts = (0..self.threads).filter_map(|thread| match self.path(paths, thread)?.end {
            End::Halt(halt) => Some((thread, halt)),
            End::Fork(..) => None,
        });
        let stuck = stuck.iter().filter_map(|slot| {
            let (op, object) = (self.slot(paths, slot).op, self.object(paths, slot).ok()?);
            let awaited = if op.kind == Kind::Take { paths.holders[object].into() } else { object };
            Some(Stuck { thread: self.owner(slot), awaited, site: op.site })
        });
        self.program.judge(paths.fault, halts, &stuck.collect::<Vec<_>>())
    }

    /// The last pass of each thread that is on a path which ends in a spin.
    pub fn spins(&self, paths: &PathState<S>) -> impl Iterator<Item = &Spin> {
        paths.spinning.iter().filter_map(|thread| self.path(paths, thread)?.state.spin())
    }

    /// How a run ends that [`Slots::judge`] has passed: in a final state, unless some thread spins. `memory`
    /// has the final value of each of the [`Slots::observed_cells`].
    pub fn final_state(&self, paths: &PathState<S>, memory: &S::Array<Term>) -> EndRecord {
        self.check_final_writes(paths);
        if !paths.spinning.is_empty() {
            let spinners = self.spins(paths).map(|spin| (spin, |term| self.evaluate(paths, S::EMPTY, term)));
            if let Some(record) = self.program.hang(spinners, |cell| memory[cell]) {
                return record;
            }
        }
        self.program.final_state(|observed| match observed {
            Observed::Cell(cell) => memory[cell],
            Observed::Register(thread, register) => {
                let term =
                    self.path(paths, thread).map_or(Term::NONE, |path| path.state.local.terms[register]);
                self.evaluate(paths, S::EMPTY, term)
            }
        })
    }

    /// What a final state shows of a thread that has finished.
    #[inline]
    pub fn observed_registers(&self, paths: &PathState<S>, thread: usize) -> impl Iterator<Item = Term> {
        self.program.view.observed.iter().filter_map(move |observed| match *observed {
            Observed::Register(owner, register) if owner == thread => {
                Some(self.evaluate(paths, S::EMPTY, self.path(paths, thread)?.state.local.terms[register]))
            }
            _ => None,
        })
    }
}
