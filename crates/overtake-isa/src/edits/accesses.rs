//! The accesses of machine code that could acquire or release, and so spare a barrier.

use super::flow::Flow;
use super::gaps::{describe, runs_by_line};
use crate::InstructionSet;
use crate::outline::Role;
use overtake_litmus::Arch;
use overtake_litmus::machine::Statement;
use overtake_program::language::{Fence, Gap, Side};
use overtake_program::operation::Annotations;

/// A gap for each access of one thread.
pub(super) fn gaps(thread: usize, code: &[Statement], roles: &[Role], flow: &Flow, arch: Arch) -> Vec<Gap> {
    let runs_by_line = runs_by_line(code, roles, flow);
    let gap = |index: usize| Gap {
        thread,
        line: code[index].at().line,
        place: format!("in place of `{}`", describe(&code[index], arch)),
        path: vec![index],
        side: Side::Instead(roles[index].order),
        follows_branch: false,
        follows_read: false,
        is_in_loop: flow.is_in_loop[index],
        is_awkward: false,
        runs_by_line,
    };
    (0..code.len()).filter(|&index| roles[index].accesses).map(gap).collect()
}

/// The access of a gap with this order added, if it lacks that and the instruction set has such an access.
pub(super) fn stronger(
    set: &dyn InstructionSet,
    code: &[Statement],
    gap: &Gap,
    added: Annotations,
) -> Option<Fence> {
    let (Statement::Instruction(access), Side::Instead(old)) = (&code[gap.path[0]], gap.side) else {
        return None;
    };
    let order = Some(old.with(added)).filter(|&order| order != old)?;
    let access = set.with_order(access, order)?;
    Some(Fence { gap: gap.clone(), barrier: order.order()?.into(), access: Some(access) })
}
