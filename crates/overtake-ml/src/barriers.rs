//! What the barriers of `ML` cost.

use overtake_program::barrier::{Accesses, Barrier, LWSYNC, SYNC};
use overtake_program::conventions::Conventions;
use overtake_program::language::FenceOption;

/// The barriers that advice may add.
pub fn fence_options(conventions: &Conventions) -> Vec<FenceOption> {
    let lwsync = FenceOption { covers: &["rr", "rw", "ww"], ..FenceOption::light(&LWSYNC.name, 4) };
    // Of two local barriers that will do, the one that waits for a read is advised.
    let local = ["rr", "rw", "ww", "wr"].into_iter().filter(|_| conventions.has_local_barriers);
    let local = local.map(|name| FenceOption::light(name, 1));
    local
        .chain([FenceOption::full(&SYNC.name), lwsync])
        .chain(conventions.barriers.iter().map(priced))
        .collect()
}

/// A barrier that a model defines costs by how much it orders.
fn priced(barrier: &Barrier) -> FenceOption {
    let kinds = |accesses: Accesses| u32::from(accesses.reads) + u32::from(accesses.writes);
    match (kinds(barrier.waits_for) * kinds(barrier.holds), barrier.global) {
        (4, true) => FenceOption::another_full(&barrier.name),
        (orders, global) => FenceOption::light(&barrier.name, orders + u32::from(global)),
    }
}
