//! Evaluates expressions: names, functions, and the forms that choose between expressions.

use super::scope::Frame;
use super::{Break, Domain, Scope, Value, ValueIn, Walk, Walker};
use crate::error::{Mistake, Span};
use crate::predefined::Primitive;
use crate::syntax::tree::{
    Binary, Condition, Definitions, Expression, Form, Function, Pattern, Property, SetMatch, Symbol, TagMatch,
};

/// What is left to do after one step of an evaluation.
enum Next<'m, P> {
    Done(Value<'m, P>),
    /// The value is that of this expression. To loop here keeps a call in last place off the stack.
    Evaluate(&'m Expression, Scope<'m, P>),
}

impl<'m, D: Domain<'m>> Walker<'m, D> {
    pub fn evaluate(
        &mut self,
        expression: &'m Expression,
        scope: &Scope<'m, D::Pairs>,
    ) -> Walk<ValueIn<'m, D>> {
        self.deeper(expression.at, |walker| {
            let mut next = walker.step(expression, scope)?;
            loop {
                match next {
                    Next::Done(value) if value.bulk().is_too_much() => {
                        return Err(Break::endless(expression.at));
                    }
                    Next::Done(value) => return Ok(value),
                    Next::Evaluate(expression, scope) => next = walker.step(expression, &scope)?,
                }
            }
        })
    }

    fn evaluate_all(
        &mut self,
        all: &'m [Expression],
        scope: &Scope<'m, D::Pairs>,
    ) -> Walk<Vec<ValueIn<'m, D>>> {
        all.iter().map(|expression| self.evaluate(expression, scope)).collect()
    }

    fn step(&mut self, expression: &'m Expression, scope: &Scope<'m, D::Pairs>) -> Walk<Next<'m, D::Pairs>> {
        let at = expression.at;
        self.spend(1, at)?;
        let value = match &expression.form {
            Form::Name(name) => match self.look_up(*name, scope, at)? {
                Value::Relation(pairs) => Value::Relation(self.domain.named(*name, pairs)?),
                value => value,
            },
            Form::Tag(tag) => self.tags_like(*tag, scope, at).map(|_| Value::Tag(*tag))?,
            Form::NoPairs => Value::Relation(self.domain.nothing()),
            Form::Universe => Value::Universe,
            Form::Set(elements) => {
                let elements = self.evaluate_all(elements, scope)?;
                self.set_of(elements, at)?
            }
            Form::Tuple(parts) => Value::Tuple(self.evaluate_all(parts, scope)?.into()),
            Form::Unary(operator, operand) => {
                let value = self.evaluate(operand, scope)?;
                self.unary(*operator, value, scope, operand.at)?
            }
            Form::Chain(operator, operands) => self.chain(*operator, operands, scope)?,
            Form::Add(operands) => {
                let mut elements = self.evaluate_all(operands, scope)?;
                let set = elements.pop().unwrap_or(Value::Empty);
                let added = self.set_of(elements, at)?;
                self.binary(Binary::Union, (set, at), (added, at))?
            }
            Form::Function(function) => Value::Function(function, scope.clone()),
            Form::Apply(function, argument) => return self.apply(function, argument, scope),
            Form::Let(definitions, body) => {
                return Ok(Next::Evaluate(body, self.define(definitions, scope)?));
            }
            Form::Try(first, second) => self.attempt(first, second, scope)?,
            Form::If(condition, then, otherwise) => {
                let taken = if self.holds(condition, scope)? { then } else { otherwise };
                return Ok(Next::Evaluate(taken, scope.clone()));
            }
            Form::MatchTag(choice) => {
                return Ok(Next::Evaluate(self.matching_arm(choice, scope)?, scope.clone()));
            }
            Form::MatchSet(choice) => return self.match_set(choice, scope),
        };
        Ok(Next::Done(value))
    }

    fn chain(
        &mut self,
        operator: Binary,
        operands: &'m [Expression],
        scope: &Scope<'m, D::Pairs>,
    ) -> Walk<ValueIn<'m, D>> {
        let mut value = self.evaluate(&operands[0], scope)?;
        for operand in &operands[1..] {
            let right = match self.evaluate(operand, scope) {
                Err(reason) if self.can_do_without(operator, &value, &reason) => Value::Empty,
                right => right?,
            };
            value = self.binary(operator, (value, operands[0].at), (right, operand.at))?;
        }
        Ok(value)
    }

    /// Whether an operation is empty for its left operand alone, so that it does not matter if the right one cannot be
    /// had. herd7 does not even look at what follows an empty relation and `;`, so its files have undefined names there.
    fn can_do_without(&self, operator: Binary, left: &ValueIn<'m, D>, reason: &Break) -> bool {
        let (Value::Events(pairs) | Value::Relation(pairs)) = left else { return false };
        let is_excused = match reason {
            Break::Refused(_) | Break::Unknown => matches!(operator, Binary::Sequence | Binary::Intersection),
            // The way that a `try` takes must not turn on the execution, which the compiler does not see.
            Break::Mistake(_) => operator == Binary::Sequence && self.tries == 0,
            Break::TooMuch(_) | Break::Forbidden(_) => false,
        };
        is_excused && (D::is_nothing(pairs) || D::known(pairs).is_ok_and(|known| known.has(Property::Empty)))
    }

    /// All the tags of the `enum` that declares `tag`.
    pub(super) fn tags_like(&self, tag: Symbol, scope: &Scope<'m, D::Pairs>, at: Span) -> Walk<&'m [Symbol]> {
        let declared = scope.frames().find_map(|(frame, ..)| match *frame {
            Frame::Tags(tags) if tags.contains(&tag) => Some(tags),
            _ => None,
        });
        declared
            .ok_or_else(|| Break::mistake(at, format!("no `enum` has the tag `'{}`", self.model.name(tag))))
    }

    /// `scope`, with the names of a `let`.
    pub(super) fn define(
        &mut self,
        definitions: &'m Definitions,
        scope: &Scope<'m, D::Pairs>,
    ) -> Walk<Scope<'m, D::Pairs>> {
        if !definitions.is_recursive {
            return Ok(scope.with_lazy(definitions));
        } else if definitions.equations().next().is_none() {
            return Ok(scope.with_functions(definitions));
        }
        match unless_unknown(D::solve(self, definitions, scope))? {
            Some(solved) => Ok(solved),
            None => {
                let names = definitions.bindings.iter().flat_map(|binding| binding.0.iter().flatten());
                Ok(names.fold(scope.clone(), |scope, &name| scope.bind(name, None)))
            }
        }
    }

    /// `scope`, with the equations of a `let rec` at `values`, and with its functions.
    pub fn assume(
        &mut self,
        definitions: &'m Definitions,
        values: &[ValueIn<'m, D>],
        scope: &Scope<'m, D::Pairs>,
    ) -> Walk<Scope<'m, D::Pairs>> {
        self.spend(values.len(), definitions.at)?;
        let mut scope = scope.clone();
        for ((pattern, expression), value) in definitions.equations().zip(values) {
            let value = match value {
                Value::Empty if pattern.len() != 1 => Value::Tuple(vec![Value::Empty; pattern.len()].into()),
                _ => value.clone(),
            };
            scope = bind_parts(pattern, value, scope, expression.at)?;
        }
        Ok(scope.with_functions(definitions))
    }

    fn apply(
        &mut self,
        function: &'m Expression,
        argument: &'m Expression,
        scope: &Scope<'m, D::Pairs>,
    ) -> Walk<Next<'m, D::Pairs>> {
        let (callee, value) = (self.evaluate(function, scope)?, self.evaluate(argument, scope)?);
        let could_be_orders = matches!(&value, Value::Tuple(parts) if matches!(**parts, [Value::Events(_), Value::Relation(_)]));
        match callee {
            Value::Function(callee, its_scope)
                if could_be_orders && self.lists_orders(callee, &its_scope) =>
            {
                self.primitive(Primitive::OrdersByLocation, value, argument.at).map(Next::Done)
            }
            Value::Function(callee, its_scope) => Ok(Next::Evaluate(
                &callee.body,
                bind_parts(&callee.parameters, value, its_scope, argument.at)?,
            )),
            Value::Primitive(primitive) => self.primitive(primitive, value, argument.at).map(Next::Done),
            other => {
                let mistake = Mistake::new(
                    function.at,
                    format!("this is {}, and cannot take an argument", other.kind()),
                );
                Err(Break::Mistake(
                    mistake.with_help("is an operator missing after it, or a keyword misspelt?").into(),
                ))
            }
        }
    }

    /// Whether a function is herd7's `generate_orders`, with the usual meanings for the names that it borrows.
    fn lists_orders(&mut self, function: &Function, scope: &Scope<'m, D::Pairs>) -> bool {
        function.lists_orders.is_some_and(|names| {
            [(names.partition, Primitive::ClassesByLocation), (names.linearisations, Primitive::Linearisations)]
                .into_iter()
                .all(|(name, usual)| {
                    matches!(self.look_up(name, scope, function.at), Ok(Value::Primitive(found)) if found == usual)
                })
        })
    }

    fn holds(&mut self, condition: &'m Condition, scope: &Scope<'m, D::Pairs>) -> Walk<bool> {
        let (left, right) = match condition {
            Condition::Settled(holds) => return Ok(*holds),
            Condition::Equal(left, right)
            | Condition::Subset(left, right)
            | Condition::Member(left, right) => (left, right),
        };
        let (first, second) = (self.evaluate(left, scope)?, self.evaluate(right, scope)?);
        let first = match condition {
            Condition::Equal(..) => {
                let (first, second) = (self.listed(first, left.at)?, self.listed(second, right.at)?);
                return Ok(Self::compare(&first, &second, left.at)?.is_eq());
            }
            Condition::Member(..) => self.set_of(vec![first], left.at)?,
            _ => first,
        };
        self.is_within((first, left.at), (second, right.at))
    }

    pub(super) fn matching_arm<Arm>(
        &mut self,
        choice: &'m TagMatch<Arm>,
        scope: &Scope<'m, D::Pairs>,
    ) -> Walk<&'m Arm> {
        let at = choice.subject.at;
        let tag = match self.evaluate(&choice.subject, scope)? {
            Value::Tag(tag) => tag,
            other => return Err(Break::mistake(at, format!("expected a tag, found {}", other.kind()))),
        };
        let arm = choice.arms.iter().find(|arm| arm.0.is_none_or(|wanted| wanted == tag));
        arm.map(|arm| &arm.1)
            .ok_or_else(|| Break::mistake(at, format!("no arm matches `'{}`", self.model.name(tag))))
    }

    fn match_set(&mut self, choice: &'m SetMatch, scope: &Scope<'m, D::Pairs>) -> Walk<Next<'m, D::Pairs>> {
        let (set, at) = (self.evaluate(&choice.subject, scope)?, choice.subject.at);
        let mut elements = self.distinct_elements(set.clone(), at)?;
        if elements.is_empty() {
            return Ok(Next::Evaluate(&choice.if_empty, scope.clone()));
        }
        // The form with three parts cuts in the middle, so that a recursion on both halves stays shallow.
        let has_lower_part = choice.parts.len() == 3;
        let cut = if has_lower_part { elements.len() / 2 } else { 0 };
        let (higher, element) = (elements.split_off(cut + 1), elements.swap_remove(cut));
        let mut parts = vec![element, self.subset(&set, higher, at)?];
        if has_lower_part {
            parts.insert(0, self.subset(&set, elements, at)?);
        }
        Ok(Next::Evaluate(
            &choice.otherwise,
            bind_parts(&choice.parts, Value::Tuple(parts.into()), scope.clone(), at)?,
        ))
    }
}

pub(super) fn unless_unknown<T>(walk: Walk<T>) -> Walk<Option<T>> {
    match walk {
        Err(Break::Unknown) => Ok(None),
        walk => walk.map(Some),
    }
}

/// A value for each name of `pattern`.
pub(super) fn parts<'m, P: Clone>(
    pattern: &Pattern,
    value: Value<'m, P>,
    at: Span,
) -> Walk<Vec<Value<'m, P>>> {
    let found = match value {
        _ if pattern.len() == 1 => return Ok(vec![value]),
        Value::Tuple(parts) if parts.len() == pattern.len() => return Ok(parts.to_vec()),
        Value::Tuple(parts) => parts.len().to_string(),
        other => other.kind().into(),
    };
    Err(Break::mistake(at, format!("expected {} values here, found {found}", pattern.len())))
}

pub(super) fn bind_parts<'m, P: Clone>(
    pattern: &Pattern,
    value: Value<'m, P>,
    scope: Scope<'m, P>,
    at: Span,
) -> Walk<Scope<'m, P>> {
    let named =
        pattern.iter().zip(parts(pattern, value, at)?).filter_map(|(name, part)| Some(((*name)?, part)));
    Ok(named.fold(scope, |scope, (name, part)| scope.bind(name, Some(part))))
}
