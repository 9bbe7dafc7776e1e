//! `fence`, which names the accesses on each side of it.

use super::operands::Lowering;
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::barrier::{Accesses, Barrier};
use overtake_program::language::FenceOption;

const R: Accesses = Accesses::READS;
const W: Accesses = Accesses::WRITES;
const RW: Accesses = Accesses::ALL;

static FENCES: [Barrier; 9] = [
    Barrier::local("fence r,r", R, R),
    Barrier::local("fence r,w", R, W),
    Barrier::local("fence r,rw", R, RW),
    Barrier::local("fence w,r", W, R),
    Barrier::local("fence w,w", W, W),
    Barrier::local("fence w,rw", W, RW),
    Barrier::local("fence rw,r", RW, R),
    Barrier::local("fence rw,w", RW, W),
    Barrier::global("fence rw,rw", RW, RW),
];

/// It keeps every order but that from a write to a read. Only a model that knows it by name is given it.
static FENCE_TSO: Barrier = Barrier::local("fence.tso", RW, W);
pub(super) static FENCE_I: Barrier = Barrier::local("fence.i", Accesses::NONE, Accesses::NONE);

pub(super) fn all() -> Vec<&'static Barrier> {
    FENCES.iter().chain([&FENCE_TSO, &FENCE_I]).collect()
}

/// To keep a read after a write, hardware drains its store buffer as for a full fence. So those are not advised.
pub(super) fn options() -> Vec<FenceOption> {
    let covering = |name, orders, covers| FenceOption { covers, ..FenceOption::light(name, orders) };
    vec![
        covering("fence r,r", 1, &[]),
        covering("fence r,w", 1, &[]),
        FenceOption { lets_reads_pass: true, ..FenceOption::light("fence w,w", 1) },
        covering("fence r,rw", 2, &["fence r,r", "fence r,w"]),
        covering("fence rw,w", 2, &["fence r,w", "fence w,w"]),
        covering("fence.tso", 3, &["fence r,r", "fence r,w", "fence w,w", "fence r,rw", "fence rw,w"]),
        FenceOption::full("fence rw,rw"),
    ]
}

impl Lowering<'_, '_, '_> {
    pub fn fence(&mut self) -> Result<(), Error> {
        let sides = if self.operands_left() == 0 { (RW, RW) } else { (self.side()?, self.side()?) };
        self.issue_fence(sides);
        Ok(())
    }

    pub fn fence_tso(&mut self) {
        // A barrier of the paper's has one set of accesses on each side, so there it takes two.
        if self.code.setup.conventions.has_local_barriers {
            [(R, RW), (W, W)].into_iter().for_each(|sides| self.issue_fence(sides));
        } else {
            self.code.barrier(&FENCE_TSO);
        }
    }

    /// A fence that has only input and output on one side orders no memory, and is left out.
    fn issue_fence(&mut self, sides: (Accesses, Accesses)) {
        if let Some(fence) = FENCES.iter().find(|fence| (fence.waits_for, fence.holds) == sides) {
            self.code.barrier(fence);
        }
    }

    fn side(&mut self) -> Result<Accesses, Error> {
        match self.take() {
            Some(Operand::Word(letters)) if letters.chars().all(|letter| "iorw".contains(letter)) => {
                Ok(Accesses { reads: letters.contains('r'), writes: letters.contains('w') })
            }
            Some(Operand::Immediate(0)) => Ok(Accesses::NONE),
            _ => Err(self.expected("some of the letters `iorw`")),
        }
    }
}
