//! What a name means, and what a `try` does where it means nothing.

use super::expression::{parts, unless_unknown};
use super::scope::Frame;
use super::{Break, Domain, Scope, Value, ValueIn, Walk, Walker};
use crate::error::{Mistake, Span};
use crate::given::{Architectures, Given};
use crate::predefined::{Meaning, Predefined};
use crate::syntax::tree::{Binary, Definitions, Expression, Form, Pattern, Symbol};

const FOREIGN_LIBRARY: &str = "this file is read before the model, and needs names that herd7 does not give. If it is \
    another tool's, such as Dartagnan's, copy the model to a folder without it, and start it with `include \"cos.cat\"`";

impl<'m, D: Domain<'m>> Walker<'m, D> {
    pub(super) fn look_up(
        &mut self,
        name: Symbol,
        scope: &Scope<'m, D::Pairs>,
        at: Span,
    ) -> Walk<ValueIn<'m, D>> {
        for (passed, (frame, here, outer)) in scope.frames().enumerate() {
            let found = match frame {
                Frame::Bound(bound, value) if *bound == name => value.clone().ok_or(Break::Unknown),
                Frame::Lazy(definitions, values) => {
                    let Some((index, part)) = definitions.place_of(name) else { continue };
                    let (pattern, expression) = &definitions.bindings[index];
                    let whole = match values[index].get() {
                        Some(whole) => whole.clone(),
                        None => {
                            // The value is kept for every use, so it cannot bear on the `try` of just this one.
                            let defined_in = self.defined_in;
                            let whole = self.evaluate(expression, outer);
                            self.defined_in = defined_in;
                            let whole = unless_unknown(whole)?;
                            values[index].get_or_init(|| whole).clone()
                        }
                    };
                    Ok(parts(pattern, whole.ok_or(Break::Unknown)?, expression.at)?.swap_remove(part))
                }
                Frame::Functions(definitions) => match definitions.place_of(name) {
                    Some((index, _)) => match &definitions.bindings[index].1.form {
                        Form::Function(function) => Ok(Value::Function(function, here.clone())),
                        _ => continue,
                    },
                    None => continue,
                },
                _ => continue,
            };
            // In a huge model, looking names up is most of the work.
            return self.spend(passed / 32, at).and(found);
        }
        self.predefined(name, scope, at)
    }

    fn predefined(&mut self, name: Symbol, scope: &Scope<'m, D::Pairs>, at: Span) -> Walk<ValueIn<'m, D>> {
        self.spend(scope.frames().count() / 32, at)?;
        let predefined = self.model.predefined(name).ok_or_else(|| self.undefined(name, scope, at))?;
        self.defined_in = self.defined_in.intersection(predefined.architectures);
        match predefined.meaning {
            Meaning::Given(given) => {
                let is_absent = given.is_of_registers() && !self.model.sees_registers;
                let pairs = if is_absent { self.domain.nothing() } else { self.domain.given(given)? };
                // The set of all events is `_`. By its name, it is the relation `id`.
                let is_set = given.is_set() && given != Given::Events;
                Ok(if is_set { Value::Events(pairs) } else { Value::Relation(pairs) })
            }
            Meaning::NoEvents => Ok(Value::Events(self.domain.nothing())),
            Meaning::Primitive(primitive) => Ok(Value::Primitive(primitive)),
            Meaning::Refused(reason) => {
                let message = format!("overtake does not give this model `{}`", self.model.name(name));
                Err(Break::Refused(Mistake::new(at, message).with_help(reason).into()))
            }
        }
    }

    #[cold]
    fn undefined(&self, name: Symbol, scope: &Scope<'m, D::Pairs>, at: Span) -> Break {
        let name = self.model.name(name);
        let mut mistake = Mistake::new(at, format!("`{name}` is not defined"));
        if self.model.found_library == Some(at.file) {
            mistake = mistake.with_help(FOREIGN_LIBRARY);
        } else if matches!(name, "co" | "coi" | "coe" | "fr" | "fri" | "fre") {
            mistake = mistake.with_help("`include \"cos.cat\"` defines it");
        } else if self.tries == 0 {
            let predefined: Vec<String> = Predefined::names(&self.model.vocabulary).collect();
            let defined = scope.names().into_iter().map(|name| self.model.name(name));
            mistake.error =
                mistake.error.suggesting(name, defined.chain(predefined.iter().map(String::as_str)));
        }
        Break::Mistake(mistake.into())
    }

    /// `try first with second`. In herd7, `try SYNC with MFENCE` is one set in a test of PowerPC and the other in a test
    /// of x86. A walk is for all tests, so there it gives the union of the two, each kept to its architectures.
    pub(super) fn attempt(
        &mut self,
        first: &'m Expression,
        second: &'m Expression,
        scope: &Scope<'m, D::Pairs>,
    ) -> Walk<ValueIn<'m, D>> {
        let at = first.at;
        let (tried, defined_in) = self.evaluate_in_try(first, scope);
        let (tried, everything) = match tried {
            Err(Break::Mistake(_)) => return self.evaluate(second, scope),
            tried if defined_in == Architectures::ALL => return tried,
            Ok(events @ Value::Events(_)) => (events, None),
            Ok(relation @ Value::Relation(_)) => (relation, Some(self.domain.given(Given::Events)?)),
            other => return other,
        };
        let (otherwise, also_defined_in) = self.evaluate_in_try(second, scope);
        self.defined_in = self.defined_in.intersection(defined_in.union(also_defined_in));
        let there = self.domain.given(Given::OnlyIn(defined_in))?;
        let there = match everything {
            Some(events) => Value::Relation(self.domain.combine(Binary::Product, &there, &events)?),
            None => Value::Events(there),
        };
        let both = otherwise.and_then(|otherwise| {
            let kept = self.binary(Binary::Intersection, (tried.clone(), at), (there.clone(), at))?;
            let elsewhere = self.binary(Binary::Difference, (otherwise, at), (there, at))?;
            self.binary(Binary::Union, (kept, at), (elsewhere, at))
        });
        // A second way that is wrong, or of another type, is none.
        if let Err(Break::Mistake(_)) = both { Ok(tried) } else { both }
    }

    /// Also gives the architectures in which herd7 defines the names that it uses.
    fn evaluate_in_try(
        &mut self,
        expression: &'m Expression,
        scope: &Scope<'m, D::Pairs>,
    ) -> (Walk<ValueIn<'m, D>>, Architectures) {
        let around = std::mem::replace(&mut self.defined_in, Architectures::ALL);
        self.tries += 1;
        let value = self.evaluate(expression, scope);
        self.tries -= 1;
        (value, std::mem::replace(&mut self.defined_in, around))
    }
}

impl Definitions {
    /// The binding that defines `name`, and the part of its value that the name gets.
    fn place_of(&self, name: Symbol) -> Option<(usize, usize)> {
        let part_in = |pattern: &Pattern| pattern.iter().position(|&bound| bound == Some(name));
        self.bindings.iter().enumerate().find_map(|(index, binding)| Some((index, part_in(&binding.0)?)))
    }
}
