//! A *pile* is the writes from one place in a loop that other threads can still read. The search is bounded by its height.
//!
//! Some piles end by themselves: a ring fills up, and a pool runs out of jobs. A higher bound then gives a proof. Others
//! grow for as long as one thread runs, and a higher bound only costs more. To tell them apart is a guess, which picks the
//! next bound to try, and has no part in any verdict.

use crate::config::Config;
use crate::fault::Remark;
use crate::machine::Machine;
use crate::step::steps;
use overtake_ir::Pc;

/// With no `--unroll`, the bounds on a pile. Each is tried in turn.
pub const USUAL_HEIGHTS: [usize; 5] = [3, 6, 12, 24, 48];
const HIGHEST: usize = USUAL_HEIGHTS[USUAL_HEIGHTS.len() - 1];
/// For how many steps a thread is run alone.
const STEPS_ALONE: usize = 8 * HIGHEST;

/// What is said of a run that is cut at a pile.
pub const TOO_HIGH: &str = "each pass of a loop writes here, and other threads can still read every one";
/// What a hopeful search says instead, if a higher bound is worth trying.
pub const MAY_END: &str = "the writes of this loop pile up, but perhaps not for ever";

/// The place of a pile of `thread` that has more than `most` writes.
pub fn higher_than(config: &Config, thread: usize, most: usize) -> Option<Pc> {
    config.memory.messages.chunk_by(|one, next| one.address == next.address).find_map(|location| {
        let origins = location.iter().filter_map(|message| message.origin);
        let sites = origins.filter(|origin| usize::from(origin.thread) == thread).map(|origin| origin.site);
        sites.clone().find(|&site| sites.clone().filter(|&other| other == site).count() > most)
    })
}

/// Makes the remark on a step of `thread` from `config`, which was cut, say whether a higher bound is worth trying.
pub fn judge(machine: &Machine<'_>, config: &Config, thread: usize, mut remark: Remark) -> Remark {
    if machine.is_hopeful && remark.message == TOO_HIGH && !grows_alone(machine, config, thread) {
        remark.message = MAY_END.into();
    }
    remark
}

/// Whether `thread`, with no step of another, can make a pile that is past every bound.
fn grows_alone(machine: &Machine<'_>, config: &Config, thread: usize) -> bool {
    let next = |config: &Config| {
        let is_ready = config.memory.roster.ready() >> thread & 1 != 0;
        let outcomes = is_ready.then(|| steps(machine, config, thread))?.ok()?.outcomes;
        let stays =
            outcomes.into_iter().find(|outcome| outcome.runner.thread.is_in_open_loop(machine.program));
        Some(config.after_any(machine, stays?, 0))
    };
    let mut run = std::iter::successors(next(config), next).take(STEPS_ALONE);
    run.any(|config| higher_than(&config, thread, HIGHEST).is_some())
}
