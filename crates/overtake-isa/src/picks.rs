//! Instructions that do one thing or another by a condition, and are no branches.
//!
//! What `CSEL` gives depends on the operand that it takes, and not on the other. So a thread's path forks there,
//! as at a branch, but what follows has no control dependency on the condition. The result has a *pick*
//! dependency on it.

use crate::assembler::Assembler;
use crate::micro_op::{MicroOp, Source};
use overtake_program::term::Operator;

impl Assembler<'_, '_> {
    /// The same value, for an instruction that only chooses by it.
    pub(crate) fn as_pick(&mut self, value: Source) -> Source {
        self.traits.has_picks = true;
        self.unary(Operator::Pick, value)
    }

    /// One of two values. In a model that has no picks, it depends on both and on the condition.
    pub(crate) fn pick(&mut self, condition: Source, then: Source, otherwise: Source) -> Source {
        if !self.setup.conventions.has_picks {
            return self.select(condition, then, otherwise);
        }
        let (chosen, width) = (self.temporary(), self.width(then).max(self.width(otherwise)));
        self.assign(chosen, otherwise);
        self.emit(MicroOp::Pick(condition, self.next() + 2));
        self.assign(chosen, then);
        self.widths[usize::from(chosen)] = width;
        let picked = self.as_pick(condition);
        self.compute(Operator::After, Source::Register(chosen), picked)
    }

    /// Starts code that runs only if a condition holds. Give what this returns to [`Assembler::end_condition`].
    /// In a model that has no picks, it is a branch.
    pub(crate) fn begin_condition(&mut self, condition: Source) -> u32 {
        if self.setup.conventions.has_picks {
            self.emit(MicroOp::Pick(condition, 0))
        } else {
            self.begin_branch(condition)
        }
    }

    /// The same, as a branch in every model.
    pub(crate) fn begin_branch(&mut self, condition: Source) -> u32 {
        self.emit(MicroOp::Branch(condition, false, 0))
    }

    pub(crate) fn end_condition(&mut self, start: u32) {
        self.set_target(start, self.next());
        self.forget_widths();
    }
}
