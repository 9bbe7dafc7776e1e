//! Calls. One of a function that the program does not define is lowered in place.

use super::{Lowering, Unsupported};
use crate::lower::library::{self, output};
use crate::lower::promote::local;
use crate::op::{Op, Operand, Register};
use crate::text::constant::Typed;
use crate::text::instruction::Instruction;
use crate::text::types::Layout;
use overtake_base::quoted;

impl<'t> Lowering<'_, '_, '_, 't> {
    pub fn call(
        &mut self,
        call: &Instruction<'t>,
        result: &Layout,
        callee: &Typed<'t>,
        arguments: &[Typed<'t>],
    ) -> Result<Vec<Operand>, Unsupported> {
        let Some(name) = self.module.library_call(call) else {
            let (callee, arguments) = (self.scalar(callee)?.0, self.all_operands(arguments)?);
            let results: Vec<Register> = result.scalars()?.iter().map(|_| self.out.register()).collect();
            self.out.emit(Op::Call { results: results.clone(), callee, arguments });
            return Ok(results.into_iter().map(Operand::Register).collect());
        };
        let operands = match name {
            _ if library::does_nothing(name) => Vec::new(),
            _ if !output::has_format(name) => self.all_operands(arguments)?,
            _ if self.is_used(call) => return Err(format!("the result of {}", quoted(name))),
            // Only strings are looked at, so a number that no register can hold does no harm.
            _ => arguments
                .iter()
                .map(|value| self.scalar(value).map_or(Operand::Undefined(64), |(operand, _)| operand))
                .collect(),
        };
        if let Some(text) = library::failed_assertion(self.out, name, &operands) {
            self.out.emit(Op::Fail(text.into()));
            return Ok(Vec::new());
        }
        if let Some(both) = library::with_overflow(self.out, name, &operands) {
            return Ok(both.into());
        }
        let takes_a_pointer_to_it =
            ["pthread_", "mtx_", "cnd_", "sem_"].iter().any(|prefix| name.starts_with(prefix));
        self.out.name = match arguments.first().filter(|_| !output::has_format(name)) {
            Some(first) if takes_a_pointer_to_it => self.names.at(first),
            first => first.and_then(|first| self.names.whole(first)),
        };
        Ok(vec![library::call(self.out, name, &operands, result.bits().unwrap_or(64))])
    }

    fn is_used(&self, instruction: &Instruction<'t>) -> bool {
        let mut operands = self.definition.body.iter().flat_map(|other| &other.operands);
        instruction.result.is_some() && operands.any(|operand| local(&operand.term) == instruction.result)
    }
}
