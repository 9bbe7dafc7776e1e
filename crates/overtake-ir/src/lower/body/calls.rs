//! Calls. One of a function that the program does not define is lowered in place.

use super::{Lowering, Unsupported};
use crate::address::Object;
use crate::lower::library::{self, output, variadic};
use crate::lower::promote::local;
use crate::op::{Op, Operand, Register, Storage};
use crate::text::constant::Typed;
use crate::text::instruction::Instruction;
use crate::text::types::Layout;

impl<'t> Lowering<'_, '_, '_, 't> {
    pub fn call(
        &mut self,
        call: &Instruction<'t>,
        result: &Layout,
        callee: &Typed<'t>,
        arguments: &[Typed<'t>],
    ) -> Result<Vec<Operand>, Unsupported> {
        let Some(name) = self.module.library_call(call) else {
            // A function that has no prototype is called as if it had variable arguments.
            let known =
                callee.number().and_then(|at| self.module.functions.get(Object::at(at)?.as_function()?));
            let fixed = call.fixed_arguments.filter(|_| known.is_none_or(|known| known.is_variadic));
            let callee = self.scalar(callee)?.0;
            let results: Vec<Register> = result.scalars()?.iter().map(|_| self.out.register()).collect();
            return self.with_arguments(arguments, fixed, |this, arguments| {
                this.out.emit(Op::Call { results: results.clone(), callee, arguments });
                results.into_iter().map(Operand::Register).collect()
            });
        };
        let bits = result.bits().unwrap_or(64);
        if let Some(fixed) = output::fixed_arguments(name) {
            // Only strings are looked at, so a number that no register can hold does no harm.
            let scalar = |value| self.scalar(value).map_or(Operand::Undefined(64), |(operand, _)| operand);
            let operands: Vec<Operand> = arguments.iter().map(scalar).collect();
            if !self.is_used(call) && output::only_read_strings(self.out, name, &operands) {
                return Ok(Vec::new());
            }
            return self.with_arguments(arguments, Some(fixed), |this, operands| {
                vec![library::call(this.out, name, &operands, bits)]
            });
        }
        let operands = if library::does_nothing(name) { Vec::new() } else { self.all_operands(arguments)? };
        if let (true, &[list]) = (name.starts_with("llvm.va_start"), &operands[..]) {
            let block = self.variable_arguments.ok_or("`va_start` with no variable arguments")?;
            variadic::start(self.out, list, Operand::Register(block));
            return Ok(Vec::new());
        }
        if let Some(text) = library::failed_assertion(self.out, name, &operands) {
            self.out.emit(Op::Fail(text.into()));
            return Ok(Vec::new());
        }
        if let Some(both) = library::with_overflow(self.out, name, &operands) {
            return Ok(both.into());
        }
        let takes_a_pointer_to_it =
            ["pthread_", "mtx_", "cnd_", "sem_"].iter().any(|prefix| name.starts_with(prefix));
        self.out.name = match arguments.first().filter(|_| !name.ends_with("printf")) {
            Some(first) if takes_a_pointer_to_it => self.names.at(first),
            first => first.and_then(|first| self.names.whole(first)),
        };
        Ok(vec![library::call(self.out, name, &operands, bits)])
    }

    /// Gives `emit` the operands of a call. Any after the `fixed` ones are in a [block](variadic), which is null if it is empty.
    fn with_arguments(
        &mut self,
        arguments: &[Typed<'t>],
        fixed: Option<usize>,
        emit: impl FnOnce(&mut Self, Vec<Operand>) -> Vec<Operand>,
    ) -> Result<Vec<Operand>, Unsupported> {
        let (first, rest) = arguments.split_at(fixed.unwrap_or(usize::MAX).min(arguments.len()));
        let mut operands = self.all_operands(first)?;
        if rest.is_empty() {
            operands.extend(fixed.map(|_| Operand::Constant(0)));
            return Ok(emit(self, operands));
        }
        let (mut size, mut stores) = (0, Vec::new());
        for argument in rest {
            let scalars = argument.layout.scalars()?;
            for ((offset, bits), value) in scalars.into_iter().zip(self.operands(argument)?) {
                stores.push((size + offset, bits.div_ceil(8), value));
            }
            size += argument.layout.size.next_multiple_of(8);
        }
        let size = Operand::Constant(size);
        let block = self.out.value(|to| Op::Allocate { to, size, storage: Storage::ZeroedHeap });
        for (offset, size, value) in stores {
            let address = self.out.offset(block, offset);
            self.out.store(address, size, value);
        }
        operands.push(block);
        let results = emit(self, operands);
        self.out.emit(Op::Free(block));
        Ok(results)
    }

    fn is_used(&self, instruction: &Instruction<'t>) -> bool {
        let mut operands = self.definition.body.iter().flat_map(|other| &other.operands);
        instruction.result.is_some() && operands.any(|operand| local(&operand.term) == instruction.result)
    }
}
