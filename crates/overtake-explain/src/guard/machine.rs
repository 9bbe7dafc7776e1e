//! The guards of machine code.

use super::Guard;
use crate::tree;
use overtake_litmus::Arch;
use overtake_litmus::machine::{Instruction, Operand, Statement};

const BARRIERS: [&str; 8] = ["sync", "hwsync", "lwsync", "eieio", "isync", "mfence", "sfence", "lfence"];

pub(super) fn guards(thread: usize, code: &[Statement], arch: Arch) -> Vec<Guard> {
    let guard = |index| {
        let (kind, instruction, _) = removal(code, index, arch)?;
        let what = format!("the {kind} `{}`", instruction.display(arch));
        Some(Guard { thread, line: instruction.at.line, what, path: vec![index] })
    };
    (0..code.len()).filter_map(guard).collect()
}

pub(super) fn without(code: &[Statement], arch: Arch, is_removed: impl Fn(usize) -> bool) -> Vec<Statement> {
    let statements = |index| match removal(code, index, arch) {
        Some((_, _, replacement)) if is_removed(index) => replacement,
        _ => vec![code[index].clone()],
    };
    (0..code.len()).flat_map(statements).collect()
}

/// If a statement is a guard: its kind, itself, and code that computes the same and orders nothing.
fn removal(
    code: &[Statement],
    index: usize,
    arch: Arch,
) -> Option<(&'static str, &Instruction, Vec<Statement>)> {
    let Statement::Instruction(instruction) = &code[index] else { return None };
    if BARRIERS.contains(&instruction.mnemonic.as_str()) {
        return Some(("barrier", instruction, Vec::new()));
    }
    let (kind, replacement) = match tree::target(instruction) {
        Some(_) => ("control dependency", straight(code, index, instruction)?),
        None => ("false dependency", zero(instruction).filter(|_| arch == Arch::Ppc)?),
    };
    Some((kind, instruction, replacement))
}

/// The code for a conditional branch that goes on to the same instruction whatever was read.
fn straight(code: &[Statement], index: usize, branch: &Instruction) -> Option<Vec<Statement>> {
    let (target, mnemonic) = (tree::target(branch)?, branch.mnemonic.as_str());
    if matches!(mnemonic, "b" | "bl" | "jmp") {
        return None;
    }
    let mut next_labels = code[index + 1..].iter().map_while(|statement| match statement {
        Statement::Label(label, _) => Some(label),
        Statement::Instruction(_) => None,
    });
    if next_labels.any(|label| label == target) {
        return Some(Vec::new());
    }
    let Statement::Instruction(compare) = code.get(index.checked_sub(1)?)? else { return None };
    let is_always_equal = compare.mnemonic.starts_with("cmp")
        && branch.operands.len() == 1
        && matches!(&compare.operands[..], [left, right] if left == right);
    match mnemonic {
        "beq" | "ble" | "bge" if is_always_equal => {
            Some(vec![tree::instruction("b", &branch.operands, branch.at)])
        }
        "bne" | "blt" | "bgt" if is_always_equal => Some(Vec::new()),
        _ => None,
    }
}

/// The code for a PowerPC instruction that gives 0 whatever its operands hold.
fn zero(instruction: &Instruction) -> Option<Vec<Statement>> {
    let [result, left, right] = &instruction.operands[..] else { return None };
    let (result, zero) = (result.clone(), Operand::Immediate(0));
    let gives_zero = match instruction.mnemonic.trim_end_matches('.') {
        "xor" | "sub" | "subf" | "andc" => left == right,
        "andi" | "andis" | "mulli" => *right == zero,
        _ => false,
    };
    let mut code = vec![tree::instruction("li", &[result.clone(), zero.clone()], instruction.at)];
    if instruction.mnemonic.ends_with('.') {
        code.push(tree::instruction("cmpwi", &[result, zero], instruction.at));
    }
    gives_zero.then_some(code)
}
