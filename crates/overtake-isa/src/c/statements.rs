//! The statements of C, and the control dependencies that they make.
//!
//! Such a dependency leads from the reads that a condition depends on to the operations inside its statement, and ends
//! with that. In a loop, those of one pass also lead to every later pass.

use super::thread::{Control, Exits, Thread};
use crate::micro_op::{MicroOp, Register, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::c::{Expr, ExprKind, Loop, Statement, StatementKind, Variable};

pub(super) fn has_a_condition(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match &statement.kind {
        StatementKind::Block(block) => has_a_condition(block),
        kind => matches!(kind, StatementKind::If(..) | StatementKind::Loop(_)),
    })
}

impl Thread<'_, '_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) -> Result<(), Error> {
        let declared = self.declared.len();
        self.depth += 1;
        for statement in statements {
            let busy = self.busy;
            self.at = statement.at;
            if let StatementKind::Declare(variable, _) = &statement.kind {
                self.note_declaration(variable);
            }
            self.statement(&statement.kind)?;
            self.busy = busy;
        }
        self.depth -= 1;
        self.declared.truncate(declared);
        Ok(())
    }

    /// A condition names a variable by its thread alone, so a thread has one variable of each name, as in herd7.
    fn note_declaration(&mut self, Variable { name, .. }: &Variable) {
        if self.declared.iter().any(|outer| outer.0 == *name && outer.1 < self.depth) {
            let warning = self.error(format!(
                "`{name}` is the same variable here as in the block around, which it is not in C"
            ));
            self.warn(warning.with_help("give it another name"));
        }
        self.declared.push((name.clone(), self.depth));
    }

    fn statement(&mut self, kind: &StatementKind) -> Result<(), Error> {
        match kind {
            StatementKind::Declare(variable, None) => _ = self.define(&variable.name)?,
            StatementKind::Declare(variable, Some(expr)) => {
                let value = self.value(expr)?;
                self.set_variable(&variable.name, value, expr)?;
            }
            StatementKind::Evaluate(expr) => self.effects_of(expr)?,
            StatementKind::Block(block) => self.statements(block)?,
            StatementKind::If(test, then, otherwise) => {
                let way = |block| move |thread: &mut Self| thread.statements(block).map(|()| ZERO);
                self.branch(test, way(then), way(otherwise))?;
            }
            StatementKind::Loop(inner) => self.repeat(inner)?,
            StatementKind::Return => {
                let jump = self.emit(MicroOp::Jump(0));
                self.returns.push(jump);
            }
            StatementKind::Break | StatementKind::Continue => {
                let (jump, outside) = (self.emit(MicroOp::Jump(0)), self.error("this is in no loop"));
                let Exits { breaks, continues } = self.loops.last_mut().ok_or(outside)?;
                if matches!(kind, StatementKind::Break) { breaks } else { continues }.push(jump);
            }
        }
        Ok(())
    }

    /// Lowers what is done if `test` holds and what if not, and gives the value of the way that is taken.
    pub(super) fn branch(
        &mut self,
        test: &Expr,
        then: impl FnOnce(&mut Self) -> Result<Source, Error>,
        otherwise: impl FnOnce(&mut Self) -> Result<Source, Error>,
    ) -> Result<Source, Error> {
        let (around, at, truth) = (self.control, self.at, self.truth(test)?);
        self.control = self.control_by(test, truth)?;
        self.at = at;
        let value = self.either(MicroOp::Branch(truth, false, 0), then, otherwise);
        self.control = around;
        value
    }

    fn repeat(&mut self, Loop { test, tests_first, body, step }: &Loop) -> Result<(), Error> {
        self.machine.traits.loops = true;
        let (around, at) = (self.control, self.at);
        let so_far = [self.keep(around.reads)?, self.keep(around.through_variables)?];
        self.control =
            Control { reads: Source::Register(so_far[0]), through_variables: Source::Register(so_far[1]) };
        self.loops.push(Exits::default());
        let head = self.emit(MicroOp::LoopHead) as u32;
        let early_exit = tests_first.then(|| self.leave_unless(test, so_far)).transpose()?;
        self.statements(body)?;
        let Exits { breaks, continues } = self.loops.pop().unwrap_or_default();
        continues.into_iter().for_each(|jump| self.land(jump));
        step.as_deref().map_or(Ok(()), |step| self.effects_of(step))?;
        self.at = at;
        let exit = early_exit.map_or_else(|| self.leave_unless(test, so_far), Ok)?;
        self.emit(MicroOp::JumpBack(head));
        breaks.into_iter().chain([exit]).for_each(|jump| self.land(jump));
        self.control = around;
        Ok(())
    }

    /// The test of a loop, which adds to the [`Control`] in the registers `so_far`. Gives its jump.
    fn leave_unless(&mut self, test: &Expr, so_far: [Register; 2]) -> Result<usize, Error> {
        let (at, truth) = (self.at, self.truth(test)?);
        let Control { reads, through_variables } = self.control_by(test, truth)?;
        self.at = at;
        self.emit(MicroOp::Move(so_far[0], reads));
        self.emit(MicroOp::Move(so_far[1], through_variables));
        // A jump that is never taken would make a loop that is only left by `break` look like one with a counter.
        let never_ends = matches!(test.kind, ExprKind::Int(1..));
        Ok(self.emit(if never_ends { MicroOp::Label } else { MicroOp::Branch(truth, false, 0) }))
    }

    /// The control inside a statement whose condition is `test`, with the value `truth`.
    fn control_by(&mut self, test: &Expr, truth: Source) -> Result<Control, Error> {
        if !self.setup.conventions.has_labels() {
            return Ok(self.control);
        }
        let mut through_variables = self.control.through_variables;
        for name in variables_in(test, true) {
            let index = self.variable(name)?;
            let decided_by = Source::Register(self.decided_by(index)?);
            let own = self.after(decided_by, Source::Register(self.variables[index].register))?;
            through_variables = self.after(through_variables, own)?;
        }
        let reads = self.after(self.control.reads, truth)?;
        Ok(Control { reads: self.after(reads, through_variables)?, through_variables })
    }

    fn decided_by(&mut self, variable: usize) -> Result<Register, Error> {
        let register = self.variables[variable].decided_by.map_or_else(|| self.new_register(), Ok)?;
        Ok(*self.variables[variable].decided_by.insert(register))
    }

    /// Gives a variable the value that `expr` has come to.
    pub(super) fn set_variable(&mut self, name: &str, value: Source, expr: &Expr) -> Result<(), Error> {
        let register = self.define(name)?;
        self.emit(MicroOp::Move(register, value));
        if !self.has_conditions || !self.setup.conventions.has_labels() {
            return Ok(());
        }
        let mut reads = self.control.through_variables;
        for source in variables_in(expr, false) {
            let index = self.variable(source)?;
            let decided_by = self.decided_by(index)?;
            reads = self.after(reads, Source::Register(decided_by))?;
        }
        let index = self.variable(name)?;
        let decided_by = self.decided_by(index)?;
        self.emit(MicroOp::Move(decided_by, reads));
        Ok(())
    }
}

/// The variables that an expression reads. Those that only go into an access are left out, unless `all` are asked for.
fn variables_in(expr: &Expr, all: bool) -> Vec<&str> {
    match &expr.kind {
        ExprKind::Name(name) => {
            Vec::from_iter(super::expressions::is_variable(name).then_some(name.as_str()))
        }
        _ if super::expressions::is_access(expr) && !all => Vec::new(),
        _ => expr.parts().iter().flat_map(|part| variables_in(part, all)).collect(),
    }
}
