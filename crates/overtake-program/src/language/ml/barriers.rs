//! The barriers that an `ML` program can name.

use crate::barrier::{Accesses, Barrier, LWSYNC, SYNC};
use crate::conventions::Conventions;

static LOCAL: [Barrier; 4] = [
    Barrier::local("wr", Accesses::WRITES, Accesses::READS),
    Barrier::local("ww", Accesses::WRITES, Accesses::WRITES),
    Barrier::local("rr", Accesses::READS, Accesses::READS),
    Barrier::local("rw", Accesses::READS, Accesses::WRITES),
];

/// The paper's barriers, then those of the model.
pub fn barriers(conventions: &Conventions) -> impl Iterator<Item = &Barrier> {
    [&SYNC, &LWSYNC].into_iter().chain(&LOCAL).chain(&conventions.barriers)
}
