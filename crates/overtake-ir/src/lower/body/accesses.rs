//! Loads, stores and updates.

use super::{Lowering, Unsupported};
use crate::op::{Op, Operand};
use crate::program::Role;
use crate::text::instruction::{Instruction, Kind};
use crate::text::types::Layout;
use crate::value::Operator;

impl<'t> Lowering<'_, '_, '_, 't> {
    pub fn access(&mut self, instruction: &Instruction<'t>) -> Result<Vec<Operand>, Unsupported> {
        let mut results = Vec::new();
        match (&instruction.kind, &instruction.operands[..]) {
            (Kind::Load(layout, None), [address]) => {
                if let Some(variable) = self.variable(address) {
                    return Ok(vec![Operand::Register(variable)]);
                }
                let (base, scalars) = (self.address(address)?, layout.scalars()?);
                let may_be_unset =
                    scalars.len() > 1 || instruction.result.is_some_and(|to| self.carried.contains(to));
                for (offset, bits) in scalars {
                    let (address, size) = (self.out.offset(base, offset), bits.div_ceil(8));
                    let mut value = self.out.value(|to| Op::Load { to, address, size, may_be_unset });
                    if bits % 8 != 0 {
                        value = self.out.compute(Operator::Truncate(bits), 64, value, Operand::Constant(0));
                    }
                    results.push(value);
                }
            }
            (Kind::Store(None), [value, address]) => {
                let values = self.operands(value)?;
                if let Some(to) = self.variable(address) {
                    self.out.emit(Op::Move { to, from: values[0] });
                    return Ok(results);
                }
                let base = self.address(address)?;
                for ((offset, bits), value) in value.layout.scalars()?.into_iter().zip(values) {
                    let address = self.out.offset(base, offset);
                    self.out.emit(Op::Store { address, size: bits.div_ceil(8), value });
                }
            }
            (Kind::Load(layout, Some(order)), [address]) => {
                let (size, address) = (atomic_size(layout)?, self.address(address)?);
                let order = self.out.order(Role::Load, *order);
                results.push(self.out.value(|to| Op::AtomicLoad { to, address, size, order }));
            }
            (Kind::Store(Some(order)), [value, address]) => {
                let (size, value, address) =
                    (atomic_size(&value.layout)?, self.scalar(value)?.0, self.address(address)?);
                let order = self.out.order(Role::Store, *order);
                self.out.emit(Op::AtomicStore { address, size, value, order });
            }
            (&Kind::Update(operator, order), [address, value]) => {
                let (size, operand, address) =
                    (atomic_size(&value.layout)?, self.scalar(value)?.0, self.address(address)?);
                let order = self.out.order(Role::Update, order);
                results.push(self.out.value(|to| Op::Update { to, address, size, operator, operand, order }));
            }
            (&Kind::CompareSwap { is_weak, order, failure }, [address, expected, new]) => {
                let (size, expected, new) =
                    (atomic_size(&new.layout)?, self.scalar(expected)?.0, self.scalar(new)?.0);
                let (address, to, succeeded) =
                    (self.address(address)?, self.out.register(), self.out.register());
                let (order, failure) =
                    (self.out.order(Role::Update, order), self.out.order(Role::Failure, failure));
                self.out.emit(Op::CompareSwap {
                    to,
                    succeeded,
                    address,
                    size,
                    expected,
                    new,
                    is_weak,
                    order,
                    failure,
                });
                results.extend([to, succeeded].map(Operand::Register));
            }
            _ => return Err("this access".into()),
        }
        Ok(results)
    }
}

fn atomic_size(layout: &Layout) -> Result<u8, Unsupported> {
    match layout.bits() {
        Some(bits @ (8 | 16 | 32 | 64)) => Ok(bits / 8),
        _ => Err(format!("an atomic access of {} bytes", layout.size)),
    }
}
