//! The idioms that make a dependency and compute nothing, for `explain` to take out.

use overtake_litmus::machine::{Instruction, Operand, Statement};

/// Code that does what the statement at `index` does, and depends on nothing, if that is such an idiom.
pub(super) fn removed(code: &[Statement], index: usize) -> Option<Vec<Statement>> {
    let Statement::Instruction(instruction) = &code[index] else { return None };
    let replacement = match (instruction.target(), code[..index].last()) {
        (None, _) => sure_zero(instruction)?,
        (Some(_), Some(Statement::Instruction(comparison))) => sure_branch(comparison, instruction)?,
        (Some(_), _) => return None,
    };
    Some(replacement.into_iter().map(Statement::Instruction).collect())
}

/// The code for a branch that follows a comparison of a register with itself.
fn sure_branch(comparison: &Instruction, branch: &Instruction) -> Option<Vec<Instruction>> {
    let compares_registers = comparison.mnemonic.starts_with("cmp") && !comparison.mnemonic.ends_with('i');
    let ([field @ .., left, right], [tested @ .., label]) = (&comparison.operands[..], &branch.operands[..])
    else {
        return None;
    };
    if !compares_registers || left != right || field != tested {
        return None;
    }
    match branch.mnemonic.trim_end_matches(['+', '-']) {
        "beq" | "ble" | "bge" => Some(vec![Instruction::new("b", [label.clone()], branch.at)]),
        "bne" | "blt" | "bgt" => Some(Vec::new()),
        _ => None,
    }
}

/// The code for an instruction that gives 0 whatever its operands hold.
fn sure_zero(instruction: &Instruction) -> Option<Vec<Instruction>> {
    let [result, left, right] = &instruction.operands[..] else { return None };
    let zero = Operand::Immediate(0);
    let gives_zero = match instruction.mnemonic.trim_end_matches('.') {
        "xor" | "sub" | "subf" | "andc" => left == right,
        "andi" | "andis" | "mulli" => *right == zero,
        _ => false,
    };
    let with_zero = |mnemonic| Instruction::new(mnemonic, [result.clone(), zero.clone()], instruction.at);
    let records = instruction.mnemonic.ends_with('.');
    gives_zero.then(|| std::iter::once(with_zero("li")).chain(records.then(|| with_zero("cmpwi"))).collect())
}
