//! The paper's language: a call-by-value calculus whose values include identifiers.
//!
//! A thread is `E[e]`, kept as two terms: the expression `e`, which is no application, and the
//! evaluation context `E`, a list of the functions that wait for its result.

use crate::form::{Change, Form};
use crate::normal_form;
use overtake_litmus::Error;
use overtake_litmus::ml::Expr;
use overtake_program::language::{Action, CodeTraits, Language, Local, Need, Pass, Setup, Wait};
use overtake_program::operation::{Kind, Op};
use overtake_program::term::{Node, Operator, Site, Term, Terms};
use smallvec::smallvec;

/// The passes of one loop that may issue an operation.
const UNROLL: u32 = 16;

/// Where a thread has its two terms.
const FOCUS: usize = 0;
const CONTEXT: usize = 1;

pub(crate) struct Calculus {
    starts: Vec<Local>,
    traits: CodeTraits,
}

impl Calculus {
    pub fn new(setup: Setup<'_>, threads: &[Expr]) -> Result<Self, Error> {
        let terms = setup.terms;
        let (threads, traits) = normal_form::convert(setup, threads)?;
        let starts = threads.into_iter().map(|thread| plug(terms, thread, Term::NONE)).collect();
        Ok(Self { starts, traits: CodeTraits { unroll: UNROLL, ..traits } })
    }
}

/// The thread `context[expression]`, with its focus on what is evaluated next.
fn plug(terms: &Terms, mut expression: Term, mut context: Term) -> Local {
    while let Some((Form::Apply, site, [function, argument, _])) = redex(terms, expression) {
        (expression, context) = (argument, terms.make(Form::Context.kind(), site, &[function, context]));
    }
    Local { counter: 0, terms: smallvec![expression, context] }
}

/// The form, the site and the parts of an expression that is no value.
fn redex(terms: &Terms, term: Term) -> Option<(Form, Site, [Term; 3])> {
    let node = terms.node(term)?;
    let form = Form::of(node.kind).filter(|form| !matches!(form, Form::Function | Form::Recursive))?;
    Some((form, node.site, node.parts))
}

/// β: gives the value in focus to the function that waits for it.
fn apply(terms: &Terms, local: &mut Local) -> Action {
    let Some(&Node { site, parts: [function, outer, _], .. }) = terms.node(local.terms[CONTEXT]) else {
        return Action::Done;
    };
    match terms.node(function).filter(|_| terms.is_function(function)) {
        Some(node) => {
            *local = plug(terms, terms.instantiate(node.parts[0], &[local.terms[FOCUS], function]), outer);
            if node.kind == Form::Recursive.kind() {
                Action::Loop(node.site.0, Pass::IfIssued, node.site)
            } else {
                Action::Silent
            }
        }
        None => Action::Wait(Wait { need: Need::Function, on: function, site }),
    }
}

impl Language for Calculus {
    fn start(&self, thread: usize) -> Local {
        self.starts[thread].clone()
    }

    fn spawned(&self, terms: &Terms, body: Term) -> Local {
        plug(terms, body, Term::NONE)
    }

    fn step(&self, terms: &Terms, local: &mut Local, fresh: Term) -> Action {
        if local.terms.contains(&Term::TOO_LARGE) {
            return Action::Fault(Term::TOO_LARGE);
        }
        let Some((form, site, [first, mut second, third])) = redex(terms, local.terms[FOCUS]) else {
            return apply(terms, local);
        };
        let kind = match form {
            Form::If => return Action::Wait(Wait { need: Need::Branch, on: first, site }),
            Form::NewReference => return Action::NewReference(site, first),
            Form::Spawn => return Action::Spawn(site, first),
            Form::Operate(operator) => {
                return result(terms, local, site, terms.operate(operator, site, first, second));
            }
            Form::Read => Kind::Read,
            Form::Write => Kind::Write,
            Form::Reserve => Kind::Reserve,
            Form::WriteIf => Kind::WriteIf,
            Form::Update(change) => {
                second = changed(terms, site, change, [fresh, second, third]);
                Kind::Update
            }
            Form::Barrier(barrier) => Kind::Barrier(barrier),
            Form::Join => Kind::Join,
            Form::Take => Kind::Take,
            Form::Free => Kind::Free,
            _ => return Action::Wait(Wait { need: Need::Value, on: first, site }),
        };
        local.terms[FOCUS] = if kind.has_identifier() { fresh } else { Term::UNIT };
        Action::Issue(Op::new(kind, site, first, second))
    }

    fn resume(&self, terms: &Terms, local: &mut Local, value: Term) {
        match redex(terms, local.terms[FOCUS]) {
            Some((Form::If, _, [_, then, otherwise])) => {
                *local =
                    plug(terms, if value == Term::TRUE { then } else { otherwise }, local.terms[CONTEXT]);
            }
            Some((Form::Await, ..)) => local.terms[FOCUS] = Term::UNIT,
            Some(_) => local.terms[FOCUS] = value,
            None => {
                if let Some(&Node { kind: node_kind, site, parts: [_, outer, _] }) =
                    terms.node(local.terms[CONTEXT])
                {
                    local.terms[CONTEXT] = terms.make(node_kind, site, &[value, outer]);
                }
            }
        }
    }

    fn is_value(&self, terms: &Terms, local: &Local) -> bool {
        local.terms[CONTEXT] == Term::NONE && redex(terms, local.terms[FOCUS]).is_none()
    }

    fn traits(&self) -> &CodeTraits {
        &self.traits
    }
}

/// What an update writes, in terms of the `old` value that it will read.
fn changed(terms: &Terms, site: Site, change: Change, [old, first, second]: [Term; 3]) -> Term {
    let operate = |operator, left, right| terms.operate(operator, site, left, right);
    match change {
        Change::Swap => first,
        Change::Add => operate(Operator::Plus, old, first),
        Change::CompareAndSwap => {
            let is_equal = operate(Operator::Equal(true), old, first);
            let (new, kept) = (
                operate(Operator::OnlyIf(true), is_equal, second),
                operate(Operator::OnlyIf(false), is_equal, old),
            );
            operate(Operator::Or, new, kept)
        }
    }
}

/// An operator's result. One that waits is checked, so that a type error shows even if it is never used.
fn result(terms: &Terms, local: &mut Local, site: Site, value: Term) -> Action {
    local.terms[FOCUS] = value;
    if value.is_wrong() {
        Action::Fault(value)
    } else if terms.is_waiting(value) {
        Action::Issue(Op::new(Kind::Check, site, Term::NONE, value))
    } else {
        Action::Silent
    }
}
