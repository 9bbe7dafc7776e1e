//! From a litmus test in C to a file that a compiler takes.
//!
//! In a test the call says whether an access is atomic, and the type does not. The compilers' own `__atomic` functions
//! work that way too, and are what `<stdatomic.h>` stands for. So the file needs no header, and no library of the target.

use overtake_litmus::c::{Expr, ExprKind, Function, Statement, StatementKind, Variable};
use overtake_litmus::{Code, Error, Literal, Name, Place, Position, Test};
use overtake_results::put;
use std::collections::BTreeMap;

/// Each function of a test, with the compilers' own and how many memory orders that takes.
const BUILTINS: [(&str, &str, usize); 11] = [
    ("atomic_load", "load_n", 1),
    ("atomic_store", "store_n", 1),
    ("atomic_exchange", "exchange_n", 1),
    ("atomic_fetch_add", "fetch_add", 1),
    ("atomic_fetch_sub", "fetch_sub", 1),
    ("atomic_fetch_and", "fetch_and", 1),
    ("atomic_fetch_or", "fetch_or", 1),
    ("atomic_fetch_xor", "fetch_xor", 1),
    ("atomic_compare_exchange_strong", "compare_exchange_n", 2),
    ("atomic_compare_exchange_weak", "compare_exchange_n", 2),
    ("atomic_thread_fence", "thread_fence", 1),
];

/// The global variable that stands for a place. No such name is that of a register, in any instruction set.
pub(super) fn symbol(place: &Place) -> Name {
    match place {
        Place::Register(thread, name) => format!("P{thread}_{name}").into(),
        Place::Memory(name) | Place::Symbolic(name) | Place::Element(name, _) => format!("at_{name}").into(),
    }
}

/// A test that is ready to be written out.
pub(super) struct Unit<'a> {
    test: &'a Test,
    threads: Vec<Thread>,
}

struct Thread {
    parameters: Vec<Variable>,
    /// A variable of a test lasts as long as its thread, so all are declared first.
    variables: Vec<Name>,
    body: Vec<Statement>,
    /// The variables that are set to what an exchange or the like has read.
    results_of_updates: Vec<Name>,
}

impl<'a> Unit<'a> {
    pub fn of(test: &'a Test) -> Result<Self, Error> {
        let Code::C(functions) = &test.code else {
            return Err(Error::new(
                Position::default(),
                format!("only a `C` test can be compiled, and this is `{}`", test.arch),
            ));
        };
        let is_a_number = |value: &Literal| matches!(value, Literal::Int(_));
        if let Some(init) =
            test.init.iter().find(|init| init.length.is_some() || !init.values.iter().all(is_a_number))
        {
            return Err(only_integers(init.at));
        }
        Ok(Self { test, threads: functions.iter().map(Thread::of).collect::<Result<_, _>>()? })
    }

    /// Whether a place is a variable that gets the result of an update.
    pub fn is_result_of_an_update(&self, place: &Place) -> bool {
        matches!(place, Place::Register(thread, name) if self.threads[*thread as usize].results_of_updates.contains(name))
    }

    /// The global variables that the code has if it observes these places, each with its first value.
    pub fn globals(&self, observed: &[Place]) -> BTreeMap<Name, i64> {
        let parameters = self.threads.iter().flat_map(|thread| &thread.parameters);
        let places =
            parameters.map(|parameter| Place::Memory(parameter.name.clone())).chain(observed.iter().cloned());
        places.map(|place| (symbol(&place), self.first_value(&place))).collect()
    }

    fn first_value(&self, place: &Place) -> i64 {
        let init = self.test.init.iter().find(|init| init.place == *place);
        if let Some(Literal::Int(number)) = init.and_then(|init| init.values.first()) { *number } else { 0 }
    }

    /// The whole file. For each list of places to observe, it has a function for each thread, which is named by [`function`].
    ///
    /// A thread ends with a plain store of each variable that is observed. Nothing comes after those, so they order nothing, and
    /// the compiler is as free with the other variables as it was.
    pub fn text(&self, variants: &[Vec<Place>]) -> String {
        let mut text = String::new();
        for (name, value) in self.globals(&variants.concat()) {
            put!(&mut text, "int {name} = {value};\n");
        }
        for (variant, observed) in variants.iter().enumerate() {
            for (number, thread) in (0..).zip(&self.threads) {
                put!(&mut text, "\nvoid {}(void)\n{{\n", function(variant, number as usize));
                for Variable { ty, name, .. } in &thread.parameters {
                    let qualifier = if ty.contains("volatile") { "volatile " } else { "" };
                    put!(&mut text, "{qualifier}int *{name} = &{};\n", symbol(&Place::Memory(name.clone())));
                }
                let own = observed.iter().filter_map(|place| match place {
                    Place::Register(owner, name) if *owner == number => Some(name),
                    _ => None,
                });
                let mut variables: Vec<&Name> = thread.variables.iter().chain(own.clone()).collect();
                variables.sort_unstable();
                variables.dedup();
                for name in variables
                    .into_iter()
                    .filter(|&name| thread.parameters.iter().all(|own| own.name != *name))
                {
                    put!(
                        &mut text,
                        "int {name} = {};\n",
                        self.first_value(&Place::Register(number, name.clone()))
                    );
                }
                put!(
                    &mut text,
                    "{:#}\nend_of_thread:;\n",
                    Statement::from(StatementKind::Block(thread.body.clone()))
                );
                own.for_each(|name| {
                    put!(&mut text, "{} = {name};\n", symbol(&Place::Register(number, name.clone())))
                });
                text.push_str("}\n");
            }
        }
        text
    }
}

/// The name of the function for a thread.
pub(super) fn function(variant: usize, thread: usize) -> String {
    format!("variant{variant}_P{thread}")
}

fn only_integers(at: Position) -> Error {
    Error::new(at, "only a test whose locations and variables are single integers can be compiled")
}

impl Thread {
    fn of(function: &Function) -> Result<Self, Error> {
        if let Some(pointer) = function.parameters.iter().find(|parameter| parameter.ty.ends_with("**")) {
            return Err(only_integers(pointer.at));
        }
        let (variables, body, results_of_updates) = Default::default();
        let mut thread =
            Self { parameters: function.parameters.clone(), variables, body, results_of_updates };
        let mut body = function.body.clone();
        body.iter_mut().try_for_each(|statement| thread.translate(statement))?;
        Ok(Self { body, ..thread })
    }

    fn translate(&mut self, statement: &mut Statement) -> Result<(), Error> {
        statement.kind = match std::mem::replace(&mut statement.kind, StatementKind::Break) {
            StatementKind::Declare(variable, _) if variable.ty.ends_with('*') => {
                return Err(only_integers(variable.at));
            }
            StatementKind::Declare(variable, None) => {
                self.variables.push(variable.name);
                StatementKind::Block(Vec::new())
            }
            StatementKind::Declare(variable, Some(value)) => StatementKind::Evaluate(
                ExprKind::Assign(None, Box::new([Expr::name(&variable.name), value])).into(),
            ),
            StatementKind::Return => StatementKind::Evaluate(Expr::name("goto end_of_thread")),
            other => other,
        };
        let (expressions, blocks) = statement.contents_mut();
        expressions.into_iter().try_for_each(|expr| self.translate_expr(expr))?;
        blocks.into_iter().flatten().try_for_each(|inner| self.translate(inner))
    }

    fn translate_expr(&mut self, expr: &mut Expr) -> Result<(), Error> {
        expr.parts_mut().iter_mut().try_for_each(|part| self.translate_expr(part))?;
        match &mut expr.kind {
            ExprKind::Name(name) => {
                if let Some(order) = name.strip_prefix("memory_order_") {
                    *name = format!("__ATOMIC_{}", order.to_uppercase()).into();
                }
            }
            ExprKind::Assign(_, parts) => {
                if let [Expr { kind: ExprKind::Name(name), .. }, value] = &**parts {
                    self.variables.push(name.clone());
                    let is_update = |name: &str| {
                        name.starts_with("__atomic_exchange") || name.starts_with("__atomic_fetch")
                    };
                    if matches!(&value.kind, ExprKind::Call(call) if is_update(&call.name)) {
                        self.results_of_updates.push(name.clone());
                    }
                }
            }
            // A cast changes nothing in a test.
            ExprKind::Cast(_, inner) => *expr = Expr::clone(inner),
            ExprKind::Call(call) => {
                let stem = call.name.trim_end_matches("_explicit");
                let Some(&(name, builtin, orders)) = BUILTINS.iter().find(|known| known.0 == stem) else {
                    return Err(Error::new(
                        expr.at,
                        format!("`{}` cannot be compiled: only C11's atomics and fences can", call.name),
                    ));
                };
                if name == call.name && name != "atomic_thread_fence" {
                    call.arguments.extend(std::iter::repeat_n(Expr::name("__ATOMIC_SEQ_CST"), orders));
                }
                if orders == 2 {
                    call.arguments.insert(3, ExprKind::Int(name.ends_with("weak").into()).into());
                }
                call.name = format!("__atomic_{builtin}").into();
            }
            _ => {}
        }
        Ok(())
    }
}
