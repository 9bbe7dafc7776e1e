//! The visibilities that the search tries for R5.

use super::{Config, Literal};
use crate::model::Grain;
use overtake_program::set::{Set, Threads};
use smallvec::SmallVec;

/// A write to a set of more threads than this gets only the visibilities that add one thread, or all.
/// The others are reached in several steps.
const MOST_THREADS: usize = 12;

/// Calls `visit` with `base` and each subset of `rest`.
fn subsets(base: Threads, rest: Threads, visit: &mut impl FnMut(Threads)) {
    if rest.is_empty() {
        visit(base);
    } else if rest.len() > MOST_THREADS {
        visit(base);
        rest.iter().for_each(|thread| visit(base | Threads::one(thread)));
    } else {
        subsets(base, rest.without_first(), visit);
        subsets(base | rest.only_first(), rest.without_first(), visit);
    }
}

impl Literal<'_> {
    /// Calls `visit` once with each set to try for the write at `index`. R5 itself refuses some.
    pub(super) fn visibilities(&self, config: &Config, index: usize, mut visit: impl FnMut(Threads)) {
        let (program, write) = (self.program, &config.store[index]);
        let location = write.op.address.as_address().map(|address| address.0);
        if self.shortcuts.registers
            && program.language.traits().registers.iter().any(|&r| Some(r) == location)
        {
            return;
        }
        let (grain, everyone) = (&self.model.grain, program.everyone());
        let least = write.visibility | Threads::one(write.thread);
        let mut sets: SmallVec<[Threads; 8]> = SmallVec::from_slice(&[everyone]);
        let mut add = |set| sets.extend((!sets.contains(&set)).then_some(set));
        let candidates = if self.shortcuts.refined { self.readers(config, index) } else { everyone };
        match grain {
            // The paper asks for a subset of `live ∪ rdt`. That would shut out a writer that has finished,
            // which R5 needs in the set, so here only what is added must come from there.
            Grain::Any => {
                let started =
                    config.threads.iter().fold(Threads::EMPTY, |set, t| set | Threads::one(t.thread.number));
                subsets(least, (candidates & started) - least, &mut |set| {
                    if set.meets(candidates) {
                        add(set);
                    }
                });
            }
            Grain::Own | Grain::Groups(_) => {
                let groups = grain
                    .groups(program.first_threads())
                    .filter(|group| (*group - write.visibility).meets(candidates));
                groups.chain(candidates.has(write.thread).then_some(least)).for_each(add);
            }
        }
        sets.into_iter().for_each(&mut visit);
    }

    /// `live(T) ∪ rdt(σ₁)`: the threads that may yet read the write at `index`.
    fn readers(&self, config: &Config, index: usize) -> Threads {
        let live =
            config.threads.iter().map(|running| &running.thread).filter(|t| t.halt(self.program).is_none());
        let reading =
            config.store[index + 1..].iter().filter(|entry| entry.op.kind.is_read() && !entry.is_mark);
        let threads = live.map(|thread| thread.number).chain(reading.map(|entry| entry.thread));
        threads.fold(Threads::EMPTY, |set, thread| set | Threads::one(thread))
    }
}
