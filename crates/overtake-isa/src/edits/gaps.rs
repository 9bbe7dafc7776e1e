//! Where barriers go in machine code.
//!
//! Accesses, labels and branches cut a thread into stretches of register work. A barrier does the same
//! anywhere in a stretch, so each stretch has one gap, at its start.

use super::flow::Flow;
use crate::outline::Role;
use overtake_litmus::machine::{Instruction, Operand, Statement};
use overtake_litmus::{Arch, Position};
use overtake_program::language::{Fence, Gap, Side};

/// The gaps of one thread that an access can come before and after.
pub(super) fn gaps(thread: usize, code: &[Statement], roles: &[Role], flow: &Flow, arch: Arch) -> Vec<Gap> {
    let first = |test: fn(&Role) -> bool| roles.iter().position(test).unwrap_or(code.len());
    let (first_access, first_read, first_branch) =
        (first(|role| role.accesses), first(|role| role.reads), first(|role| role.is_conditional));
    let last_access = roles.iter().rposition(|role| role.accesses).unwrap_or(0);
    let exclusives: Vec<usize> =
        (0..code.len()).filter(|&index| roles[index].reserves || roles[index].ends_reservation).collect();
    let is_cut = |index: usize| flow.is_target[index] || roles[index].accesses || roles[index].branches;
    let mut cuts: Vec<usize> = (0..code.len()).filter(|&index| is_cut(index)).collect();
    // Nothing comes after the last cut, and nothing runs on from a jump.
    cuts.pop();
    cuts.retain(|&index| !roles[index].branches || roles[index].is_conditional);
    let runs_by_line = runs_by_line(code, roles, flow);
    let mut gaps = Vec::new();
    for index in cuts {
        if flow.jumps_back || (first_access..last_access).contains(&index) {
            let last_exclusive =
                exclusives[..exclusives.partition_point(|&exclusive| exclusive <= index)].last();
            gaps.push(Gap {
                thread,
                line: code[index].at().line,
                place: format!("after `{}`", describe(&code[index], arch)),
                path: vec![index],
                side: Side::After,
                follows_branch: flow.jumps_back || first_branch <= index,
                follows_read: first_read <= index,
                is_in_loop: flow.is_in_loop[index],
                runs_by_line,
                is_awkward: last_exclusive.is_some_and(|&last| roles[last].reserves),
            });
        }
    }
    gaps
}

/// Whether a thread runs down its lines, with one statement on each.
pub(super) fn runs_by_line(code: &[Statement], roles: &[Role], flow: &Flow) -> bool {
    let lines = code
        .iter()
        .zip(roles)
        .filter(|(_, role)| **role != Role::default())
        .map(|(statement, _)| statement.at().line);
    !flow.jumps_back && lines.is_sorted_by(|one, next| one < next) && labels_lie_apart(code, roles)
}

/// `fences` are in the order of the code.
pub(super) fn insert(code: &mut Vec<Statement>, fences: &[&Fence]) {
    for fence in fences.iter().rev() {
        let (index, at) = (fence.gap.path[0], Position { line: fence.gap.line, column: 0 });
        match &fence.access {
            Some(access) => code[index] = Statement::Instruction(access.clone()),
            None => code.insert(index + 1, Statement::Instruction(barrier(&fence.barrier, at))),
        }
    }
}

/// The instruction for a barrier. Its name may have operands in it, as `fence r,rw` does.
fn barrier(name: &str, at: Position) -> Instruction {
    let mut words = name.split([' ', ',']);
    let mnemonic = words.next().unwrap_or(name);
    Instruction::new(mnemonic, words.map(|word| Operand::Word(word.into())), at)
}

/// What to say of the statement that is at `index` once `fences` are in the code, if it is one of them.
pub(super) fn remark(fences: &[Fence], thread: usize, index: usize) -> Option<&'static str> {
    let mut inserted = 0;
    for fence in fences.iter().filter(|fence| fence.gap.thread == thread) {
        inserted += usize::from(fence.access.is_none());
        if fence.gap.path[0] + inserted == index {
            return Some(if fence.access.is_some() { "changed" } else { "new" });
        }
    }
    None
}

/// Whether no label shares its line with an access. A gap after such a label would seem to follow the access.
fn labels_lie_apart(code: &[Statement], roles: &[Role]) -> bool {
    let is_followed_by_access = |(index, label): (usize, &Statement)| {
        let mut same_line =
            code[index..].iter().take_while(|next| next.at().line == label.at().line).zip(&roles[index..]);
        same_line.any(|(_, role)| role.accesses || role.orders)
    };
    !code.iter().enumerate().filter(|(_, statement)| statement.label().is_some()).any(is_followed_by_access)
}

pub(super) fn describe(statement: &Statement, arch: Arch) -> String {
    match statement {
        Statement::Label(label, _) => format!("{label}:"),
        Statement::Instruction(instruction) => instruction.display(arch).to_string(),
    }
}
