//! The accesses of machine code that could acquire or release, and so spare a barrier.

use super::{Fence, Gap, Side, machine};
use overtake_litmus::machine::Statement;
use overtake_litmus::{Arch, Code, Test};
use overtake_program::language::{self, Role};
use overtake_program::operation::Annotations;

/// A gap for each access of one thread.
pub(super) fn gaps(thread: usize, code: &[Statement], roles: &[Role], arch: Arch) -> Vec<Gap> {
    let runs_by_line = machine::runs_by_line(code, roles);
    let gap = |index: usize| Gap {
        thread,
        line: code[index].at().line,
        place: format!("in place of `{}`", machine::describe(&code[index], arch)),
        path: vec![index],
        side: Side::Instead(roles[index].order),
        follows_branch: false,
        follows_read: false,
        is_in_loop: machine::leads_to(code, roles, index + 1, index),
        is_awkward: false,
        runs_by_line,
    };
    (0..code.len()).filter(|&index| roles[index].accesses).map(gap).collect()
}

/// The access of a gap with this order added, if it lacks that and the instruction set has such an access.
pub(super) fn stronger(test: &Test, gap: &Gap, added: Annotations) -> Option<Fence> {
    let (Code::Machine(threads), Side::Instead(old)) = (&test.code, gap.side) else { return None };
    let Statement::Instruction(access) = &threads[gap.thread][gap.path[0]] else { return None };
    let order = Some(old.with(added)).filter(|&order| order != old)?;
    let access = language::with_order(test.arch, access, order)?;
    Some(Fence { gap: gap.clone(), barrier: order.order()?.into(), access: Some(access) })
}
