//! The idiom by which tests of several instruction sets make a false dependency, for `explain` to take out.

use overtake_litmus::machine::{Instruction, Operand, Statement};

/// How one instruction set spells the ways to get 0 from any value.
pub(crate) struct Zeroing {
    /// The instructions that give 0 when both operands are the same.
    pub of_equals: &'static [&'static str],
    /// Those that give 0 when the last operand is 0.
    pub of_zero: &'static [&'static str],
    /// The register that always holds 0, if there is one.
    pub zero_register: Option<&'static str>,
    /// The instruction that puts a number into a register.
    pub set: &'static str,
}

impl Zeroing {
    /// Code that sets the same register to 0 and depends on nothing, if `statement` is such an idiom.
    pub fn without_dependency(&self, statement: &Statement) -> Option<Vec<Statement>> {
        let Statement::Instruction(Instruction { mnemonic, operands, at, .. }) = statement else {
            return None;
        };
        let [result, left, right] = &operands[..] else { return None };
        let is_zero = |operand: &Operand| match operand {
            Operand::Register(register) => Some(register.name.as_str()) == self.zero_register,
            _ => *operand == Operand::Immediate(0),
        };
        let gives_zero = self.of_equals.contains(&mnemonic.as_str()) && left == right
            || self.of_zero.contains(&mnemonic.as_str()) && is_zero(right);
        let plain = || Instruction::new(self.set, [result.clone(), Operand::Immediate(0)], *at);
        (gives_zero && !is_zero(left)).then(|| vec![Statement::Instruction(plain())])
    }
}
