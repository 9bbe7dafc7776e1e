//! The guards of machine code.

use crate::InstructionSet;
use crate::outline::Role;
use overtake_litmus::Arch;
use overtake_litmus::machine::Statement;
use overtake_program::language::Guard;
use overtake_program::operation::Annotations;

pub(super) fn guards(
    set: &dyn InstructionSet,
    thread: usize,
    code: &[Statement],
    roles: &[Role],
    arch: Arch,
) -> Vec<Guard> {
    let guard = |(index, role): (usize, &Role)| {
        let Statement::Instruction(instruction) = &code[index] else { return None };
        let is_idiom = || set.without_dependency(code, index).is_some();
        let kind = if role.orders && !role.accesses {
            "barrier"
        } else if let Some(order) = role.order.order() {
            order
        } else if role.is_conditional {
            (skips_nothing(code, index) || is_idiom()).then_some("control dependency")?
        } else {
            is_idiom().then_some("false dependency")?
        };
        let what = format!("the {kind} `{}`", instruction.display(arch));
        Some(Guard { thread, line: instruction.at.line, what, path: vec![index] })
    };
    roles.iter().enumerate().filter_map(guard).collect()
}

/// The code with some guards replaced by what computes the same and orders nothing.
pub(super) fn without(
    set: &dyn InstructionSet,
    code: &[Statement],
    is_removed: impl Fn(usize) -> bool,
) -> Vec<Statement> {
    let statements = |index| match is_removed(index) {
        true => plain_access(set, &code[index])
            .or_else(|| set.without_dependency(code, index))
            .unwrap_or_default(),
        false => vec![code[index].clone()],
    };
    (0..code.len()).flat_map(statements).collect()
}

/// The same access, with no acquire and no release.
fn plain_access(set: &dyn InstructionSet, statement: &Statement) -> Option<Vec<Statement>> {
    let Statement::Instruction(access) = statement else { return None };
    Some(vec![Statement::Instruction(set.with_order(access, Annotations::NONE)?)])
}

/// Whether the statement at `index` is a branch to the next instruction.
fn skips_nothing(code: &[Statement], index: usize) -> bool {
    let Statement::Instruction(branch) = &code[index] else { return false };
    code[index + 1..].iter().map_while(Statement::label).any(|label| Some(label) == branch.target())
}
