//! `symmetry`: of threads that are alike, only the first takes a step.
//!
//! Two threads are alike if they have the same calls and registers, know the same, and the same thread waits for both.
//! To exchange them then changes nothing, so the steps of one lead where those of the other do, but for who is who.
//!
//! Their ids may still be in memory, where they are only two numbers unless one is joined, or asked for. So threads are
//! alike only if both have been joined already or nobody will join, and no thread asks for its id or for a result.

use crate::config::Config;
use crate::machine::Machine;
use crate::thread::members;

/// The first thread that is like `thread`, which may be itself.
pub fn first_alike(machine: &Machine<'_>, config: &Config, thread: usize) -> usize {
    if !machine.reductions.symmetry || machine.lookahead.uses_thread_ids {
        return thread;
    }
    let mut earlier = members(config.memory.roster.ready() & ((1 << thread) - 1));
    earlier.find(|&other| are_alike(config, other, thread)).unwrap_or(thread)
}

fn are_alike(config: &Config, one: usize, other: usize) -> bool {
    let (memory, roster) = (&config.memory, &config.memory.roster);
    let has_both_or_neither = |set: u64| (set >> one ^ set >> other) & 1 == 0;
    let may_be_joined = || members(roster.running).any(|thread| config.threads[thread].footprint.joins);
    config.threads[one].key == config.threads[other].key
        && has_both_or_neither(roster.joined)
        && (roster.joined >> one & 1 != 0 || !may_be_joined())
        && roster.waits.iter().all(|wait| has_both_or_neither(wait.awaited))
        && memory.holders().all(|holders| holders.treats_alike(one, other))
        && memory.seq_cst.nodes.iter().flat_map(|node| node.thread_sets()).all(has_both_or_neither)
        && memory.seq_cst.last_location(one) == memory.seq_cst.last_location(other)
}
