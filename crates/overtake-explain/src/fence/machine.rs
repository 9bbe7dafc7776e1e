//! Where barriers go in machine code.
//!
//! Accesses, labels and branches cut a thread into stretches of register work. A barrier does the same
//! anywhere in a stretch, so each stretch has one gap, at its start.

use super::{Fence, Gap, Side};
use crate::tree;
use overtake_litmus::machine::{Instruction, Operand, Statement};
use overtake_litmus::{Arch, Position};

#[derive(Clone, Copy, PartialEq)]
enum Cut {
    Access,
    Label,
    Branch,
}

/// The gaps that an access can come before and after.
pub(super) fn gaps(threads: &[Vec<Statement>], arch: Arch) -> Vec<Gap> {
    let mut gaps = Vec::new();
    for (thread, code) in threads.iter().enumerate() {
        let cuts: Vec<(usize, Cut)> = code
            .iter()
            .enumerate()
            .filter_map(|(index, statement)| Some((index, cut(statement, arch)?)))
            .collect();
        let loops = has_loop(code);
        let has = |cuts: &[(usize, Cut)], wanted| loops || cuts.iter().any(|&(_, cut)| cut == wanted);
        for end in 1..cuts.len() {
            let (before, after) = cuts.split_at(end);
            if has(before, Cut::Access) && has(after, Cut::Access) {
                let index = before[end - 1].0;
                let (text, at) = describe(&code[index], arch);
                gaps.push(Gap {
                    thread,
                    line: at.line,
                    place: format!("after `{text}`"),
                    path: vec![index],
                    side: Side::After,
                    follows_branch: has(before, Cut::Branch),
                    is_awkward: holds_reservation(&code[..=index]),
                });
            }
        }
    }
    gaps
}

/// `fences` are in the order of the code.
pub(super) fn insert(code: &mut Vec<Statement>, fences: &[&Fence]) {
    for fence in fences.iter().rev() {
        let at = Position { line: fence.gap.line, column: 0 };
        code.insert(fence.gap.path[0] + 1, tree::instruction(&fence.barrier, &[], at));
    }
}

fn cut(statement: &Statement, arch: Arch) -> Option<Cut> {
    match statement {
        Statement::Label(..) => Some(Cut::Label),
        Statement::Instruction(instruction) if tree::target(instruction).is_some() => Some(Cut::Branch),
        Statement::Instruction(instruction) => is_access(instruction, arch).then_some(Cut::Access),
    }
}

fn is_access(instruction: &Instruction, arch: Arch) -> bool {
    let mnemonic = instruction.mnemonic.as_str();
    if arch == Arch::Ppc {
        return mnemonic.starts_with("st")
            || mnemonic.starts_with('l') && !matches!(mnemonic, "li" | "lis" | "lwsync");
    }
    let is_memory =
        |operand| matches!(operand, &Operand::Indirect(..) | &Operand::Indexed(_) | &Operand::Location(_));
    instruction.operands.iter().any(is_memory)
}

fn has_loop(code: &[Statement]) -> bool {
    let mut labels = Vec::new();
    code.iter().any(|statement| match statement {
        Statement::Label(label, _) => {
            labels.push(label);
            false
        }
        Statement::Instruction(instruction) => {
            tree::target(instruction).is_some_and(|label| labels.contains(&label))
        }
    })
}

/// Whether the last `lwarx` of `code` has no `stwcx.` after it.
fn holds_reservation(code: &[Statement]) -> bool {
    let mut mnemonics = code.iter().rev().filter_map(|statement| match statement {
        Statement::Instruction(instruction) => Some(&instruction.mnemonic),
        Statement::Label(..) => None,
    });
    mnemonics
        .find(|mnemonic| mnemonic.ends_with("arx") || mnemonic.ends_with("cx."))
        .is_some_and(|last| last.ends_with("arx"))
}

fn describe(statement: &Statement, arch: Arch) -> (String, Position) {
    match statement {
        Statement::Label(label, at) => (format!("{label}:"), *at),
        Statement::Instruction(instruction) => (instruction.display(arch).to_string(), instruction.at),
    }
}
