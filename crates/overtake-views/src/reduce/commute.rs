//! `commute`: picks the threads whose steps are tried.
//!
//! The machine can build an execution in any order that agrees with `po | rf`, since a read may take an old write, and a
//! write may go in early. So a step need wait for another thread only if it may read what that thread has yet to write.
//! Where threads interleave, it must also wait if it writes what the other may yet use.
//!
//! Take a set of threads, none of which need wait for a thread outside it. In any run, the first step by one of them could
//! as well come first of all. If none of them takes a step, any step that they have can be put in front, and the run keeps
//! its fault. So it is enough to try the steps of such a set, if it has any.
//!
//! A store that has only one place to go is such a set by itself. So it is made at once, as part of the step before it,
//! and the configuration between the two is never stored.
//!
//! A thread could be put off for ever along a cycle. But not if each configuration that is searched can get to one with
//! no step: a step that is put off stays possible on the way there, and so is tried at last. A search first *hopes* for that,
//! and `hang.rs` checks it. If that fails, it starts again, and uses no set with a step that may be on a cycle.

use super::Uses;
use super::symmetry::first_alike;
use crate::config::Config;
use crate::machine::Machine;
use crate::run::Runner;
use crate::step::{Halt, Steps, steps};
use crate::thread::{Status, members};
use overtake_ir::{Op, Primitive};
use smallvec::SmallVec;

/// Nothing is forgotten between them, so they must be few.
const MOST_STORES_AT_ONCE: usize = 4;

/// The steps of some threads.
pub type Chosen<'r> = Vec<(usize, Steps<'r>)>;

struct Chooser<'r> {
    machine: &'r Machine<'r>,
    config: &'r Config,
    /// For each thread that is ready, the first that is like it.
    firsts: SmallVec<[u8; 64]>,
    worked_out: Chosen<'r>,
    /// For each of those, the threads for which it must wait.
    rivals: SmallVec<[u64; 16]>,
}

/// The steps to try. An error has the thread that met it.
pub fn choose<'r>(machine: &'r Machine<'r>, config: &'r Config) -> Result<Chosen<'r>, (usize, Halt)> {
    let ready = config.memory.roster.ready();
    let first = |thread: usize| if ready >> thread & 1 != 0 { first_alike(machine, config, thread) } else { thread } as u8;
    let firsts = (0..config.threads.len()).map(first).collect();
    let mut chooser = Chooser { machine, config, firsts, worked_out: Vec::new(), rivals: SmallVec::new() };
    let everyone = members(ready).fold(0, |set, thread| set | 1 << chooser.firsts[thread]);
    let is_free = |thread: &usize| machine.needs_no_other(&config.threads[*thread].thread);
    let seeds = members(everyone).filter(is_free).chain(members(everyone).filter(|thread| !is_free(thread)));
    let mut best = (usize::MAX, everyone);
    for seed in seeds.filter(|_| machine.reductions.commute) {
        if let Some(found) = chooser.set_around(seed, best.0)? {
            best = found;
            if found.1.count_ones() == 1 {
                break;
            }
        }
    }
    members(best.1).try_for_each(|thread| chooser.index_of(thread).map(drop))?;
    chooser.worked_out.retain(|(thread, _)| best.1 >> thread & 1 != 0);
    Ok(chooser.worked_out)
}

impl Runner<'_> {
    /// Makes the stores that come next and have one place to go. Returns how many, or `None` if one is in trouble.
    pub fn make_lone_stores(&mut self) -> Option<usize> {
        let is_wanted = self.machine.reductions.commute && self.machine.needs.history;
        for made in 0..MOST_STORES_AT_ONCE {
            let is_store = || {
                matches!(
                    self.op(),
                    Op::AtomicStore { .. } | Op::Primitive { primitive: Primitive::Unlock, .. }
                )
            };
            if !is_wanted
                || !self.can_choose()
                || !is_store()
                || self.thread.is_in_open_loop(self.machine.program)
            {
                return Some(made);
            }
            let [only] = self.choices().ok()?.0[..] else { return Some(made) };
            self.choose(only).ok()??;
            self.run().ok()?;
            // To halt is not always a step.
            if self.thread.status == Status::Halted {
                return None;
            }
        }
        Some(MOST_STORES_AT_ONCE)
    }
}

impl Chooser<'_> {
    /// Where the steps of a thread are in `worked_out`.
    fn index_of(&mut self, thread: usize) -> Result<usize, (usize, Halt)> {
        if let Some(index) = self.worked_out.iter().position(|(known, _)| *known == thread) {
            return Ok(index);
        }
        let steps = steps(self.machine, self.config, thread).map_err(|halt| (thread, halt))?;
        let disturbs = |other: &usize| {
            let footprint = &self.config.threads[*other].footprint;
            let mut touches = steps.touches.iter().filter(|touch| touch.disturbed_by != Uses::NONE);
            touches.any(|touch| footprint.uses(touch.address, touch.size.into()).meets(touch.disturbed_by))
        };
        let others = members(self.config.memory.roster.running & !(1 << thread));
        self.rivals.push(others.filter(disturbs).fold(0, |set, other| set | 1 << other));
        self.worked_out.push((thread, steps));
        Ok(self.worked_out.len() - 1)
    }

    /// The least set that has `seed`, and how many steps it has, if it can be used and those are fewer than `to_beat`.
    fn set_around(&mut self, seed: usize, to_beat: usize) -> Result<Option<(usize, u64)>, (usize, Halt)> {
        let roster = &self.config.memory.roster;
        let (mut wanted, mut seen, mut set, mut count) = (1u64 << seed, 0u64, 0u64, 0);
        while let Some(thread) = members(wanted & !seen).next() {
            seen |= 1 << thread;
            let awaited = roster.awaited_by(thread);
            if awaited != 0 {
                // It does nothing until all of those have ended, so any one of them holds it back.
                if awaited & !roster.running == 0 && awaited & roster.ready() & wanted == 0 {
                    wanted |= 1 << awaited.trailing_zeros();
                }
                continue;
            }
            let first = usize::from(self.firsts[thread]);
            if set >> first & 1 != 0 {
                continue;
            }
            let index = self.index_of(first)?;
            let steps = &self.worked_out[index].1;
            (set, count, wanted) =
                (set | 1 << first, count + steps.outcomes.len(), wanted | self.rivals[index]);
            let is_idle_seed = thread == seed && steps.outcomes.is_empty();
            if is_idle_seed
                || count >= to_beat
                || steps.cutoff.is_some()
                || !self.machine.is_hopeful && steps.outcomes.iter().any(|outcome| outcome.may_cycle)
            {
                return Ok(None);
            }
        }
        Ok(Some((count, set)))
    }
}
