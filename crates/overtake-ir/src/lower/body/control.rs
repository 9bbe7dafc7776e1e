//! Blocks, the jumps between them, and what else has no result.

use super::{Lowering, Unsupported};
use crate::op::{Op, Operand};
use crate::program::Role;
use crate::text::instruction::{Instruction, Kind};
use crate::value::Operator;

impl<'t> Lowering<'_, '_, '_, 't> {
    /// Emits an instruction that has no result of its own making.
    pub fn control(&mut self, instruction: &Instruction<'t>) -> Result<(), Unsupported> {
        match (&instruction.kind, &instruction.operands[..]) {
            (Kind::Label(name), _) => {
                self.block = Some(name);
                self.out.put(self.blocks[name].0);
            }
            (Kind::Fence(order), _) => {
                let order = self.out.order(Role::Fence, *order);
                self.out.emit(Op::Fence(order));
            }
            (Kind::Branch(labels), [condition]) => {
                let condition = self.scalar(condition)?.0;
                self.go_to_if(condition, labels[0])?;
                self.go_to(labels[1])?;
            }
            (Kind::Branch(labels), _) => self.go_to(labels[0])?,
            (Kind::Switch(labels), [value, cases @ ..]) => {
                let (value, bits) = self.scalar(value)?;
                for (case, label) in cases.iter().zip(&labels[1..]) {
                    let case = self.scalar(case)?.0;
                    let is_equal = self.out.compute(Operator::EQUAL, bits, value, case);
                    self.go_to_if(is_equal, label)?;
                }
                self.go_to(labels[0])?;
            }
            (Kind::Return, values) => {
                let values = self.all_operands(values)?;
                self.out.emit(Op::Return(values));
            }
            (Kind::Unreachable, _) => {
                self.out.emit(Op::Fail("code that should be unreachable is reached".into()))
            }
            (Kind::Unsupported(name), _) => return Err(name.clone()),
            _ => {}
        }
        Ok(())
    }

    fn go_to_if(&mut self, condition: Operand, block: &'t str) -> Result<(), Unsupported> {
        let (then, otherwise) = (self.out.label(), self.out.label());
        self.out.emit(Op::Branch { condition, then, otherwise });
        self.out.put(then);
        let jumped = self.go_to(block);
        self.out.put(otherwise);
        jumped
    }

    /// Jumps to a block, with the values that its `phi`s take from this one. All are read before any is set.
    pub fn go_to(&mut self, block: &'t str) -> Result<(), Unsupported> {
        let (label, start) = self.blocks[block];
        let mut moves = Vec::new();
        for instruction in &self.definition.body[start..] {
            let (Kind::Phi(sources), Some(result)) = (&instruction.kind, instruction.result) else { break };
            let is_this =
                |source: &&str| self.block.map_or(!self.blocks.contains_key(source), |this| this == *source);
            let position = sources.iter().position(is_this).ok_or("a `phi` that lacks a block")?;
            for (index, from) in self.operands(&instruction.operands[position])?.into_iter().enumerate() {
                moves.push(Op::Move {
                    to: self.register(result, index),
                    from: self.out.value(|to| Op::Move { to, from }),
                });
            }
        }
        moves.into_iter().chain([Op::Jump(label)]).for_each(|op| self.out.emit(op));
        Ok(())
    }
}
