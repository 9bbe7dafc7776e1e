//! What the [labels](overtake_program::language::Label) of operations tell a model: the sets that their events are in, and
//! which of them are in no sequence.

use super::events::Events;
use crate::compile::Matrix;
use overtake_program::language::{Label, Operand, Sets};
use overtake_program::operation::Kind;
use overtake_program::program::Program;
use overtake_program::set::Set;

impl<E: Set> Events<E> {
    fn label<'p>(&self, program: &'p Program, event: usize) -> Option<&'p Label> {
        program.language.traits().label(&self.issued(event).op)
    }

    fn of_threads(&self) -> E {
        E::below(self.count) - self.initial
    }

    /// The events that are in one of these sets.
    pub(super) fn labelled(&self, program: &Program, sets: Sets) -> E {
        self.of_threads().keep(|event| {
            let is_second = self.writes.has(event) && self.issued(event).op.kind == Kind::Update;
            self.label(program, event)
                .is_some_and(|own| sets & if is_second { own.sets_of_write } else { own.sets } != 0)
        })
    }

    /// Takes out of `po` the pairs that are in different operands of one operator.
    pub(super) fn leave_operands_unordered(&self, program: &Program, po: &mut Matrix<E>) {
        let operands = |event| self.label(program, event).map_or(&[][..], |label| &label.operands[..]);
        for later in self.of_threads().iter() {
            for &Operand { operator, place } in operands(later) {
                // Back through this run of the operator. A higher place, or none, is of something before that.
                let mut last_place = place;
                for earlier in (0..later).rev().take_while(|&earlier| self.same_thread[later].has(earlier)) {
                    let own = operands(earlier)
                        .iter()
                        .find(|own| own.operator == operator && own.place <= last_place);
                    let Some(own) = own else { break };
                    last_place = own.place;
                    if own.place < place {
                        po[earlier].remove(later);
                    }
                }
            }
        }
    }

    /// `ctrl`, in a language where that ends with its statement.
    pub(super) fn scoped_control(&self, program: &Program) -> Matrix<E> {
        Matrix::from_rows(self.of_threads(), |event| self.inputs(program, self.issued(event).op.control))
            .inverse(self.count)
    }
}
