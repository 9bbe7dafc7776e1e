//! Warns of a conditional write to another address than the reserved one.
//!
//! Here such a write always fails, as in herd7. But hardware reserves a whole granule, or ignores the address, and so
//! may let it succeed.

use super::Forest;
use super::symmetry::is_alike;
use crate::operation::{Annotations, Kind, Op};
use crate::program::Program;
use crate::term::{Node, NodeKind, Operator, Term, Terms};
use overtake_litmus::Error;
use std::collections::BTreeSet;

/// One warning for each such write on some path.
pub(super) fn warnings(program: &Program, forest: &Forest) -> impl Iterator<Item = Error> + use<> {
    let mut sites = BTreeSet::new();
    for path in forest.leaves() {
        let mut reserved = None;
        for op in
            path.ops.iter().filter(|op| !op.annotations.has(Annotations::ATOMIC) && op.part.offset() == 0)
        {
            match op.kind {
                Kind::Reserve => reserved = Some(op.address),
                Kind::WriteIf | Kind::Failure => {
                    let strays =
                        reserved.take().is_some_and(|reserved| may_stray(&program.terms, op, reserved));
                    sites.extend(strays.then_some(op.site));
                }
                _ => {}
            }
        }
    }
    sites.into_iter().map(|site| {
        Error::new(site.position(), "this conditional write may go to another address than the reserved one")
            .with_help("it then always fails here, and hardware may let it succeed")
    })
}

fn may_stray(terms: &Terms, write: &Op, reserved: Term) -> bool {
    let address = match terms.node(write.address) {
        Some(&Node { kind: NodeKind::Waiting(Operator::Matching), parts: [address, ..], .. }) => address,
        _ => write.address,
    };
    match (terms.foresee(address), terms.foresee(reserved)) {
        // A failure whose address is not sure has none. The path on which it succeeds tells.
        (Some(Term::NONE), _) => false,
        (Some(address), Some(reserved)) => address != reserved,
        _ => !is_alike(terms, terms.bare(address), terms.bare(reserved)),
    }
}
