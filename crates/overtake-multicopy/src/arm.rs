//! The tests of ARMv7 that cannot tell that it is not multi-copy atomic.
//!
//! Say that no dependency of a test leads from one location to another, unless a `DMB` lies between its ends. Then a cycle
//! that AArch64 forbids is made of barriers, and of stretches that stay at one location. By coherence, each stretch comes to
//! `(fre | coe)? ; rfe?` or to `co`. So `arm.cat` forbids the cycle too, by `co | propagates`. And AArch64 forbids all that
//! ARMv7 does, but for the order of exclusive accesses to two locations. Compilers' locks are of this kind.

use overtake_program::capacity::Widest;
use overtake_program::operation::{Annotations, Kind, Op};
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::unfold::{Attempt, Stretch};

pub(crate) fn orders_only_by_barriers(&Attempt { program, forest, .. }: &Attempt) -> bool {
    forest
        .leaves()
        .flat_map(|path| path.stretches(program))
        .all(|stretch| stays_at_its_cells(program, &stretch))
}

fn stays_at_its_cells(program: &Program, stretch: &Stretch) -> bool {
    let cell_of = |op: &Op| program.layout.cell(program.terms.foresee(op.address)?);
    // The reads that later writes wait for, those that all later accesses do, and the last exclusive access.
    let [mut before_writes, mut before_all, mut exclusive] = [Widest::EMPTY; 3];
    stretch.ops.iter().enumerate().all(|(place, op)| {
        let (address, value) = (stretch.inputs(op.address), stretch.inputs(op.value));
        let mut awaited = Widest::EMPTY;
        match op.kind {
            Kind::Barrier(barrier) if program.barriers[barrier].name == "isb" => before_all = before_writes,
            Kind::Guard if !op.annotations.has(Annotations::PICK) => before_writes |= value,
            kind if kind.is_access() => {
                before_writes |= address;
                awaited = address | value | if kind.is_write() { before_writes } else { before_all };
                if matches!(kind, Kind::Reserve | Kind::WriteIf) {
                    awaited |= std::mem::replace(&mut exclusive, Widest::one(place));
                }
            }
            _ => {}
        }
        awaited.iter().all(|other| cell_of(op).is_some() && cell_of(&stretch.ops[other]) == cell_of(op))
    })
}
