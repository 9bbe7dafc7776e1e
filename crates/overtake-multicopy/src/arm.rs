//! The tests of ARMv7 that cannot tell that it is not multi-copy atomic.
//!
//! Say that no dependency of a test leads from one location to another, unless a `DMB` lies between its ends. Then a cycle
//! that AArch64 forbids is made of barriers, and of stretches that stay at one location. By coherence, each stretch comes to
//! `(fre | coe)? ; rfe?` or to `co`. So `arm.cat` forbids the cycle too, by `co | propagates`. And AArch64 forbids all that
//! ARMv7 does, but for the order of exclusive accesses to two locations. Compilers' locks are of this kind.

use overtake_program::operation::{Annotations, Kind, Op};
use overtake_program::term::Term;
use overtake_program::unfold::Attempt;

pub(crate) fn orders_only_by_barriers(&Attempt { program, forest, .. }: &Attempt) -> bool {
    let cell_of = |op: &Op| program.layout.cell(program.terms.foresee(op.address)?);
    let barrier_of = |op: &Op| Some(&program.barriers[op.kind.barrier()?]);
    forest.leaves().all(|path| {
        // The places of the reads since the last `DMB` that later writes wait for, those that all later accesses do, and
        // the place of the last exclusive access since then.
        let (mut before_writes, mut before_all, mut exclusive, mut first) = (Vec::new(), Vec::new(), None, 0);
        path.ops.iter().enumerate().all(|(place, op)| {
            let inputs = |term: Term| {
                let mut places = Vec::new();
                program
                    .terms
                    .identifiers(term, &mut |_, place| places.extend((place >= first).then_some(place)));
                places
            };
            let (mut awaited, values) = (inputs(op.address), inputs(op.value));
            match barrier_of(op) {
                Some(barrier) if barrier.is_full() => {
                    (before_writes, before_all, exclusive, first) = (Vec::new(), Vec::new(), None, place)
                }
                Some(barrier) if barrier.name == "isb" => before_all.clone_from(&before_writes),
                _ if op.kind == Kind::Guard && !op.annotations.has(Annotations::PICK) => {
                    before_writes.extend(values)
                }
                _ if op.kind.is_access() => {
                    before_writes.extend(&awaited);
                    awaited.extend(
                        if op.kind.is_write() { &before_writes } else { &before_all }.iter().chain(&values),
                    );
                    if matches!(op.kind, Kind::Reserve | Kind::WriteIf) {
                        awaited.extend(exclusive.replace(place));
                    }
                    return awaited
                        .iter()
                        .all(|&other| cell_of(op).is_some() && cell_of(&path.ops[other]) == cell_of(op));
                }
                _ => {}
            }
            true
        })
    })
}
