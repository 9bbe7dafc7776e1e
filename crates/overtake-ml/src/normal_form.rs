//! The conversion to administrative normal kind: each operand that is no value gets a `let`, from
//! left to right, and `let x = a in b` is `(λx. b) a`.

use crate::form::Form;
use ahash::AHashMap;
use overtake_litmus::ml::{self, Expr};
use overtake_litmus::{Error, Literal};
use overtake_program::barrier::{Barrier, BarrierId};
use overtake_program::language::{CodeTraits, Setup};
use overtake_program::term::{Operator, Site, Term};
use smallvec::SmallVec;

/// The name of a variable that the program cannot mention.
pub(crate) const HIDDEN: &str = "";

pub(crate) fn convert<'a>(setup: Setup<'a>, threads: &'a [Expr]) -> Result<(Vec<Term>, CodeTraits), Error> {
    let (scope, usages, traits) = Default::default();
    let mut converter = Converter { setup, scope, thread: 0, usages, traits };
    let mut converted = Vec::new();
    for (thread, expr) in threads.iter().enumerate() {
        converter.thread = thread;
        converted.push(converter.statement(expr)?);
    }
    let Converter { setup, usages, mut traits, .. } = converter;
    let is_stored = |name: &str| {
        let mut values = setup.test.init.iter().flat_map(|init| &init.values);
        values.any(
            |value| matches!(value, Literal::Address(other, _) | Literal::Element(other, _) if other == name),
        )
    };
    for (name, usage) in usages.into_iter().filter(|&(name, usage)| usage != Usage::Value && !is_stored(name))
    {
        traits.never_held.extend(setup.layout.find(name));
        let is_register = name.strip_prefix('r').is_some_and(|digits| digits.parse::<u32>().is_ok());
        if is_register && matches!(usage, Usage::WrittenBy(_)) {
            traits.registers.extend(setup.layout.find(name));
        }
    }
    Ok((converted, traits))
}

/// The most that a program does with a named reference.
#[derive(Clone, Copy, PartialEq)]
enum Usage {
    /// One thread assigns to it.
    WrittenBy(usize),
    /// It is read or assigned to, always by name.
    Accessed,
    Value,
}

pub(crate) struct Converter<'a> {
    pub setup: Setup<'a>,
    /// The variables in scope, the outermost first.
    scope: Vec<&'a str>,
    thread: usize,
    usages: AHashMap<&'a str, Usage>,
    traits: CodeTraits,
}

pub(crate) type Converted = Result<Term, Error>;

impl<'a> Converter<'a> {
    pub fn make(&self, kind: Form, site: Site, parts: &[Term]) -> Term {
        self.setup.terms.make(kind.kind(), site, parts)
    }

    /// `let _ = bound in body`, where `body` already counts that binder.
    fn chain(&self, bound: Term, body: Term) -> Term {
        self.make(Form::Apply, Site::default(), &[self.make(Form::Function, Site::default(), &[body]), bound])
    }

    fn under(&mut self, names: &[&'a str], body: impl FnOnce(&mut Self) -> Converted) -> Converted {
        self.scope.extend(names);
        let body = body(self);
        self.scope.truncate(self.scope.len() - names.len());
        body
    }

    pub fn bind(
        &mut self,
        name: &'a str,
        bound: Term,
        body: impl FnOnce(&mut Self) -> Converted,
    ) -> Converted {
        self.under(&[name], body).map(|body| self.chain(bound, body))
    }

    /// The variable that is at this place of the scope.
    pub fn variable(&self, level: usize) -> Term {
        Term::variable(self.scope.len() - 1 - level)
    }

    /// How many variables are in scope, which is the place of the next.
    pub fn depth(&self) -> usize {
        self.scope.len()
    }

    fn level(&self, name: &str) -> Option<usize> {
        self.scope.iter().rposition(|&bound| bound == name)
    }

    fn barrier_named(&self, name: &str) -> Option<&'a Barrier> {
        self.setup.conventions.named_barriers().find(|barrier| barrier.name == name)
    }

    /// The name, if the expression is a reference.
    pub fn reference(&self, expr: &'a Expr) -> Option<&'a str> {
        let ml::ExprKind::Name(name) = &expr.kind else { return None };
        (self.level(name).is_none() && self.barrier_named(name).is_none()).then_some(name)
    }

    fn named(&mut self, name: &'a str, expr: &Expr, usage: Usage) -> Converted {
        let known = self.usages.entry(name).or_insert(usage);
        if *known != usage && *known != Usage::Value {
            *known = if usage == Usage::Value { usage } else { Usage::Accessed };
        }
        self.setup.layout.reference(name, expr.at)
    }

    fn is_value(&self, expr: &'a Expr) -> bool {
        match &expr.kind {
            ml::ExprKind::Name(name) => self.level(name).is_some() || self.reference(expr).is_some(),
            kind => matches!(
                kind,
                ml::ExprKind::Bool(_) | ml::ExprKind::Int(_) | ml::ExprKind::Unit | ml::ExprKind::Fun(..)
            ),
        }
    }

    /// Whether an expression at most reads references by name, so that evaluating it does no harm.
    fn is_quiet(&self, expr: &'a Expr) -> bool {
        match &expr.kind {
            ml::ExprKind::Read(inner) => self.reference(inner).is_some(),
            ml::ExprKind::Not(inner) => self.is_quiet(inner),
            ml::ExprKind::Binary(_, left, right) => self.is_quiet(left) && self.is_quiet(right),
            _ => self.is_value(expr),
        }
    }

    /// Makes values of `operands`, and gives them to `rest`.
    pub fn with_values(
        &mut self,
        operands: &[&'a Expr],
        rest: impl FnOnce(&mut Self, &[Term]) -> Converted,
    ) -> Converted {
        let outer = self.scope.len();
        let (mut bound, mut levels) = (SmallVec::<[Term; 2]>::new(), SmallVec::<[Option<usize>; 2]>::new());
        for operand in operands {
            levels.push((!self.is_value(operand)).then_some(self.scope.len()));
            if !self.is_value(operand) {
                bound.push(self.expr(operand)?);
                self.scope.push(HIDDEN);
            }
        }
        let mut values = SmallVec::<[Term; 2]>::new();
        for (operand, level) in operands.iter().zip(levels) {
            values.push(level.map(|level| self.variable(level)).map_or_else(|| self.expr(operand), Ok)?);
        }
        let body = rest(self, &values)?;
        self.scope.truncate(outer);
        Ok(bound.iter().rfold(body, |body, &bound| self.chain(bound, body)))
    }

    fn on_values(&mut self, kind: Form, site: Site, operands: &[&'a Expr]) -> Converted {
        self.with_values(operands, |this, values| Ok(this.make(kind, site, values)))
    }

    /// An expression whose value is thrown away. A lone reference there is a misspelling of a barrier.
    fn statement(&mut self, expr: &'a Expr) -> Converted {
        match &expr.kind {
            ml::ExprKind::Sequence(parts) => self.sequence(parts, Self::statement),
            ml::ExprKind::Name(name) if self.reference(expr).is_some() => {
                let conventions = self.setup.conventions;
                let names = || conventions.named_barriers().map(|barrier| &*barrier.name);
                let error = Error::new(
                    expr.at,
                    format!("`{name}` is no barrier of the model `{}`", conventions.model),
                );
                let listed = names().collect::<Vec<_>>().join("`, `");
                Err(error.with_help(format!("its barriers are `{listed}`")).suggesting(name, names()))
            }
            _ => self.expr(expr),
        }
    }

    fn sequence(&mut self, parts: &'a [Expr], last: fn(&mut Self, &'a Expr) -> Converted) -> Converted {
        let Some((end, parts)) = parts.split_last() else { return Ok(Term::UNIT) };
        let mut converted = Vec::new();
        for part in parts {
            converted.push(self.statement(part)?);
            self.scope.push(HIDDEN);
        }
        let end = last(self, end)?;
        self.scope.truncate(self.scope.len() - parts.len());
        Ok(converted.iter().rfold(end, |rest, &part| self.chain(part, rest)))
    }

    fn expr(&mut self, expr: &'a Expr) -> Converted {
        let site = self.setup.site(expr.at);
        match &expr.kind {
            ml::ExprKind::Bool(truth) => Ok(Term::bool(*truth)),
            ml::ExprKind::Int(number) => Ok(self.setup.terms.int(*number)),
            ml::ExprKind::Unit => Ok(Term::UNIT),
            ml::ExprKind::Name(name) => match (self.level(name), self.barrier_named(name)) {
                (Some(level), _) => Ok(self.variable(level)),
                (None, Some(barrier)) => {
                    let barrier = self.setup.barriers.add(barrier);
                    self.traits.has_lwsync |= barrier == BarrierId::LWSYNC;
                    Ok(self.make(Form::Barrier(barrier), site, &[]))
                }
                (None, None) => self.named(name, expr, Usage::Value),
            },
            ml::ExprKind::Fun(parameter, body) => {
                let body = self.under(&[parameter], |this| this.expr(body))?;
                Ok(self.make(Form::Function, Site::default(), &[body]))
            }
            ml::ExprKind::Apply(function, argument) => {
                self.primitive(site, expr).unwrap_or_else(|| self.apply(site, function, argument))
            }
            ml::ExprKind::Element(array, index) => {
                self.on_values(Form::Operate(Operator::Element), site, &[array, index])
            }
            ml::ExprKind::Let(name, bound, body) => {
                let bound = self.expr(bound)?;
                self.bind(name, bound, |this| this.expr(body))
            }
            ml::ExprKind::LetRec(name, parameter, body, rest) => {
                let function = self.recursive(expr, [name, parameter], |this| this.expr(body))?;
                self.bind(name, function, |this| this.expr(rest))
            }
            ml::ExprKind::Sequence(parts) => self.sequence(parts, Self::expr),
            ml::ExprKind::If(condition, then, otherwise) => self.with_values(&[condition], |this, values| {
                let branches = match otherwise {
                    Some(otherwise) => (this.expr(then)?, this.expr(otherwise)?),
                    None => (this.statement(then)?, Term::UNIT),
                };
                Ok(this.make(Form::If, site, &[values[0], branches.0, branches.1]))
            }),
            ml::ExprKind::While(condition, body) => self.repeat(expr, condition, body),
            ml::ExprKind::Ref(value) => self.on_values(Form::NewReference, site, &[value]),
            ml::ExprKind::Read(reference) => match self.reference(reference) {
                Some(name) => {
                    self.named(name, reference, Usage::Accessed).map(|at| self.make(Form::Read, site, &[at]))
                }
                None => self.on_values(Form::Read, site, &[reference]),
            },
            ml::ExprKind::Write(reference, value) => self.assign(site, reference, value),
            ml::ExprKind::Not(operand) => self.on_values(Form::Operate(Operator::Not), site, &[operand]),
            ml::ExprKind::Binary(operator, left, right) => self.binary(site, *operator, left, right),
            ml::ExprKind::Spawn(body) => self.spawn(site, body),
            ml::ExprKind::Join(thread) => {
                let thread = self.expr(thread)?;
                self.bind(HIDDEN, thread, |this| Ok(this.performed(Form::Join, site)))
            }
            ml::ExprKind::Lock(lock, body) => self.lock(site, lock, body),
        }
    }

    fn apply(&mut self, site: Site, function: &'a Expr, argument: &'a Expr) -> Converted {
        if let Some(name) = self.reference(function) {
            let known = self
                .scope
                .iter()
                .copied()
                .chain(["ref", "not", "spawn", "join", "lock"])
                .chain(super::atomics::names());
            return Err(
                Error::new(function.at, format!("there is no function `{name}`")).suggesting(name, known)
            );
        }
        self.with_values(&[function], |this, values| {
            let argument = this.expr(argument)?;
            Ok(this.make(Form::Apply, site, &[values[0], argument]))
        })
    }

    fn assign(&mut self, site: Site, reference: &'a Expr, value: &'a Expr) -> Converted {
        let Some(name) = self.reference(reference) else {
            return self.on_values(Form::Write, site, &[reference, value]);
        };
        let reference = self.named(name, reference, Usage::WrittenBy(self.thread))?;
        self.with_values(&[value], |this, values| Ok(this.make(Form::Write, site, &[reference, values[0]])))
    }

    /// A recursive function. Its position always stays, since the passes of each loop are counted apart.
    fn recursive(
        &mut self,
        at: &Expr,
        names: [&'a str; 2],
        body: impl FnOnce(&mut Self) -> Converted,
    ) -> Converted {
        self.traits.loops = true;
        self.under(&names, body).map(|body| self.make(Form::Recursive, at.at.into(), &[body]))
    }

    /// `let rec again () = if condition then (body; again ()) in again ()`
    fn repeat(&mut self, expr: &Expr, condition: &'a Expr, body: &'a Expr) -> Converted {
        let (site, level) = (self.setup.site(expr.at), self.scope.len());
        let again = self.recursive(expr, [HIDDEN; 2], |this| {
            this.with_values(&[condition], |this, values| {
                let body = this.statement(body)?;
                let call =
                    |this: &mut Self| Ok(this.make(Form::Apply, site, &[this.variable(level), Term::UNIT]));
                let pass = this.bind(HIDDEN, body, call)?;
                Ok(this.make(Form::If, site, &[values[0], pass, Term::UNIT]))
            })
        })?;
        Ok(self.make(Form::Apply, site, &[again, Term::UNIT]))
    }

    fn binary(&mut self, site: Site, operator: ml::Operator, left: &'a Expr, right: &'a Expr) -> Converted {
        use ml::Operator::*;
        if matches!(operator, And | Or) && !self.is_quiet(right) {
            return self.with_values(&[left], |this, values| {
                let right = this.expr(right)?;
                let (then, otherwise) =
                    if operator == And { (right, Term::FALSE) } else { (Term::TRUE, right) };
                Ok(this.make(Form::If, site, &[values[0], then, otherwise]))
            });
        }
        let (operator, order) = match operator {
            Add => (Operator::Plus, [0, 1]),
            Sub => (Operator::Minus, [0, 1]),
            Mul => (Operator::Times, [0, 1]),
            Equal | NotEqual => (Operator::Equal(operator == Equal), [0, 1]),
            Less | GreaterOrEqual => (Operator::Less(operator == Less), [0, 1]),
            Greater | LessOrEqual => (Operator::Less(operator == Greater), [1, 0]),
            And => (Operator::Both, [0, 1]),
            Or => (Operator::Either, [0, 1]),
        };
        self.with_values(&[left, right], |this, values| {
            Ok(this.make(Form::Operate(operator), site, &order.map(|index| values[index])))
        })
    }

    /// In some models the thread has a `sync` at each end, through which `spawn` and `join` pass writes on.
    fn spawn(&mut self, site: Site, body: &'a Expr) -> Converted {
        self.traits.spawns = true;
        let sync = self.make(Form::Barrier(BarrierId::SYNC), site, &[]);
        let body = match self.setup.conventions.spawned_threads_need_syncs {
            true => {
                self.bind(HIDDEN, sync, |this| this.statement(body).map(|body| this.chain(body, sync)))?
            }
            false => self.statement(body)?,
        };
        Ok(self.make(Form::Spawn, site, &[body]))
    }

    /// Waits for the innermost variable, issues an operation on it, and waits until that is performed.
    fn performed(&self, kind: Form, site: Site) -> Term {
        let wait = self.make(Form::Await, site, &[Term::variable(0)]);
        self.chain(wait, self.chain(self.make(kind, site, &[Term::variable(1)]), wait))
    }

    fn lock(&mut self, site: Site, lock: &'a Expr, body: &'a Expr) -> Converted {
        let lock = self.expr(lock)?;
        self.bind(HIDDEN, lock, |this| {
            this.bind(HIDDEN, this.performed(Form::Take, site), |this| {
                let free = this.make(Form::Free, site, &[Term::variable(2)]);
                this.expr(body).map(|body| this.chain(body, this.chain(free, Term::variable(1))))
            })
        })
    }
}
