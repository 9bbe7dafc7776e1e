//! Executes statements.

use super::expression::{bind_parts, unless_unknown};
use super::operators::wrong_type;
use super::scope::Frame;
use super::{Break, Domain, Scope, Value, Walk, Walker};
use crate::syntax::tree::{Check, Expression, Property, Statement};

impl<'m, D: Domain<'m>> Walker<'m, D> {
    /// Returns `scope` with what the statements define.
    pub(super) fn execute_all(
        &mut self,
        statements: &'m [Statement],
        mut scope: Scope<'m, D::Pairs>,
    ) -> Walk<Scope<'m, D::Pairs>> {
        for statement in statements {
            match unless_unknown(self.execute(statement, &scope))? {
                Some(longer) => scope = longer,
                // The arms of a `match` may define names, and then nothing after it can be told.
                None if matches!(statement, Statement::Match(_)) => return Err(Break::Unknown),
                None => self.domain.skip()?,
            }
        }
        Ok(scope)
    }

    fn execute(
        &mut self,
        statement: &'m Statement,
        scope: &Scope<'m, D::Pairs>,
    ) -> Walk<Scope<'m, D::Pairs>> {
        match statement {
            Statement::Let(definitions) => return self.define(definitions, scope),
            Statement::Procedure(procedure) => {
                return Ok(scope.bind(procedure.name, Some(Value::Procedure(procedure, scope.clone()))));
            }
            Statement::Enum(name, tags) => {
                let all = self.set_of(tags.iter().copied().map(Value::Tag).collect(), Default::default())?;
                return Ok(scope.with(Frame::Tags(tags)).bind(*name, Some(all)));
            }
            Statement::With(with) => {
                let chosen = unless_unknown(D::choose(self, with, scope))?;
                if chosen.is_none() {
                    self.domain.skip()?;
                }
                return Ok(scope.bind(with.name, chosen));
            }
            Statement::Match(choice) => {
                let arm = self.matching_arm(choice, scope)?;
                return self.deeper(choice.subject.at, |walker| walker.execute_all(arm, scope.clone()));
            }
            Statement::Check(check) => self.check(check, scope)?,
            Statement::Call(procedure, argument) => self.call_procedure(procedure, argument, scope)?,
            Statement::Forall(name, set, body) => {
                let value = self.evaluate(set, scope)?;
                for element in self.elements(value, set.at)? {
                    self.spend(1 + body.len(), set.at)?;
                    self.deeper(set.at, |walker| walker.execute_all(body, scope.bind(*name, Some(element))))?;
                }
            }
        }
        Ok(scope.clone())
    }

    fn check(&mut self, check: &'m Check, scope: &Scope<'m, D::Pairs>) -> Walk<()> {
        let subject = match self.evaluate(&check.subject, scope)? {
            value @ (Value::Events(_) | Value::Event(_)) if check.property == Property::Empty => {
                self.events(value, check.subject.at)?
            }
            value => self.relation(value, check.subject.at)?,
        };
        self.domain.check(check, subject)
    }

    fn call_procedure(
        &mut self,
        callee: &'m Expression,
        argument: &'m Expression,
        scope: &Scope<'m, D::Pairs>,
    ) -> Walk<()> {
        let value = self.evaluate(callee, scope)?;
        let Value::Procedure(procedure, its_scope) = &value else {
            return Err(wrong_type("a procedure", &value, callee.at));
        };
        let inner = if procedure.is_recursive {
            its_scope.bind(procedure.name, Some(value.clone()))
        } else {
            its_scope.clone()
        };
        let inner = bind_parts(&procedure.parameters, self.evaluate(argument, scope)?, inner, argument.at)?;
        self.spend(procedure.body.len(), callee.at)?;
        self.deeper(callee.at, |walker| walker.execute_all(&procedure.body, inner)).map(drop)
    }
}
