//! `cas`, `swap`, `faa` and `assert`. They are no keywords: a program that binds one of these names keeps it.

use crate::form::{Change, Form};
use crate::normal_form::{Converted, Converter, HIDDEN};
use overtake_litmus::Error;
use overtake_litmus::ml::{Expr, ExprKind};
use overtake_program::barrier::BarrierId;
use overtake_program::term::{Fault, Operator, Site, Term};

/// Each name with its arguments, and the change that it makes to a reference.
const PRIMITIVES: [(&str, &[&str], Option<Change>); 4] = [
    ("cas", &["reference", "old", "new"], Some(Change::CompareAndSwap)),
    ("swap", &["reference", "value"], Some(Change::Swap)),
    ("faa", &["reference", "number"], Some(Change::Add)),
    ("assert", &["condition"], None),
];

/// The names of the primitives.
pub(crate) fn names<'a>() -> impl Iterator<Item = &'a str> {
    PRIMITIVES.into_iter().map(|(name, ..)| name)
}

/// The values of an update's arguments, and the depth of the scope in which they were made.
#[derive(Clone, Copy)]
struct Arguments {
    values: [Term; 3],
    depth: usize,
}

impl<'a> Converter<'a> {
    /// Converts `call`, if it applies a primitive.
    pub(crate) fn primitive(&mut self, site: Site, call: &'a Expr) -> Option<Converted> {
        let (mut function, mut arguments) = (call, Vec::new());
        while let ExprKind::Apply(inner, argument) = &function.kind {
            function = inner;
            arguments.insert(0, &**argument);
        }
        let name = self.reference(function)?;
        let &(_, parameters, change) = PRIMITIVES.iter().find(|primitive| primitive.0 == name)?;
        if arguments.len() != parameters.len() {
            let error = Error::new(call.at, format!("`{name}` is written `{name} {}`", parameters.join(" ")));
            return Some(Err(error.with_help("put an argument of several words in parentheses")));
        }
        Some(match change {
            Some(change) => self.update(site, change, &arguments),
            None => self.with_values(&arguments, |this, values| {
                let require = Form::Operate(Operator::Require(Fault::Assertion));
                Ok(this.make(require, site, &[Term::UNIT, values[0]]))
            }),
        })
    }

    /// `sync; let old = update in sync; result`
    fn update(&mut self, site: Site, change: Change, arguments: &[&'a Expr]) -> Converted {
        let sync = self.make(Form::Barrier(BarrierId::SYNC), site, &[]);
        self.with_values(arguments, |this, given| {
            let mut arguments = Arguments { values: [Term::NONE; 3], depth: this.depth() };
            arguments.values[..given.len()].copy_from_slice(given);
            this.bind(HIDDEN, sync, |this| {
                let is_one_step = this.setup.conventions.has_updates;
                let values = this.here(arguments);
                let read = match is_one_step {
                    true => this.make(Form::Update(change), site, &values),
                    false => this.make(Form::Reserve, site, &values[..1]),
                };
                let old = this.depth();
                this.bind(HIDDEN, read, |this| {
                    let write =
                        if is_one_step { Term::UNIT } else { this.write_back(site, change, arguments, old)? };
                    this.bind(HIDDEN, write, |this| {
                        this.bind(HIDDEN, sync, |this| this.result(site, change, arguments, old))
                    })
                })
            })
        })
    }

    /// The values of the arguments, as they are written under the variables that were bound since.
    fn here(&self, arguments: Arguments) -> [Term; 3] {
        arguments.values.map(|value| self.setup.terms.under_binders(value, self.depth() - arguments.depth))
    }

    /// For a model with no one-step update: a conditional write that is taken to succeed. A run in which it
    /// could not has no end, and stands for one that tries again.
    ///
    /// A `cas` that fails, or a `swap` that would change nothing, does not write. Between two `sync`s that
    /// orders as much, and it lets a loop that waits for a lock be seen to spin.
    fn write_back(&mut self, site: Site, change: Change, arguments: Arguments, old: usize) -> Converted {
        let operator = match change {
            Change::Add => Operator::Plus,
            Change::Swap => Operator::Equal(false),
            Change::CompareAndSwap => Operator::Equal(true),
        };
        let computed =
            self.make(Form::Operate(operator), site, &[self.variable(old), self.here(arguments)[1]]);
        self.bind(HIDDEN, computed, |this| {
            let ([reference, second, third], computed) = (this.here(arguments), Term::variable(0));
            let write = |value| this.make(Form::WriteIf, site, &[reference, value]);
            Ok(match change {
                Change::Add => write(computed),
                Change::Swap => this.make(Form::If, site, &[computed, write(second), Term::UNIT]),
                Change::CompareAndSwap => this.make(Form::If, site, &[computed, write(third), Term::UNIT]),
            })
        })
    }

    fn result(&mut self, site: Site, change: Change, arguments: Arguments, old: usize) -> Converted {
        let operands = [self.variable(old), self.here(arguments)[1]];
        match change {
            Change::Swap => Ok(operands[0]),
            Change::CompareAndSwap => Ok(self.make(Form::Operate(Operator::Equal(true)), site, &operands)),
            Change::Add => {
                // The sum is worked out once more, so that a type error shows even if nothing reads it.
                let sum = self.make(Form::Operate(Operator::Plus), site, &operands);
                self.bind(HIDDEN, sum, |this| Ok(this.variable(old)))
            }
        }
    }
}
