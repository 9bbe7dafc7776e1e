//! The end of the process, and its clocks.

use super::{Emitter, ONE, ZERO, effect};
use crate::op::{Op, Operand};
use crate::program::GlobalKind;

/// A place in the code that asks for a call at the end of the process.
#[derive(Clone, Copy)]
pub struct ExitHandler {
    /// The address of a byte that is set once a run has been there.
    is_registered: Operand,
    callee: Operand,
    argument: Operand,
}

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    Some(match (name, arguments) {
        ("abort", _) => effect(out, Op::Fail("the program aborts".into())),
        ("exit", &[status]) => {
            run_handlers(out);
            effect(out, Op::Halt(status))
        }
        ("_exit" | "_Exit", &[status]) => effect(out, Op::Halt(status)),
        ("atexit", &[callee @ Operand::Constant(_)]) => register(out, callee, ZERO),
        ("__cxa_atexit", &[callee @ Operand::Constant(_), argument @ Operand::Constant(_), _]) => {
            register(out, callee, argument)
        }
        ("clock", []) | ("time", &[ZERO]) => any_time(out),
        ("time", &[address]) => {
            let time = any_time(out);
            out.when(address, |out| _ = out.store(address, 8, time));
            time
        }
        ("clock_gettime", &[_, target]) | ("gettimeofday", &[target, _]) => {
            let byte = any_time(out);
            effect(out, Op::Fill { target, byte, length: Operand::Constant(16) })
        }
        _ => return None,
    })
}

/// Gives 0, and stands for the runs in which the clock says anything else.
fn any_time(out: &mut Emitter<'_>) -> Operand {
    let others = Some("this can be any time, and only 0 is tried");
    out.value(|to| Op::Choose { to, count: 1, others })
}

fn register(out: &mut Emitter<'_>, callee: Operand, argument: Operand) -> Operand {
    let name = format!("the exit handler {}", out.runtime.exit_handlers.len());
    let is_registered = out.own_global(&name, 1, GlobalKind::Variable);
    out.runtime.exit_handlers.push(ExitHandler { is_registered, callee, argument });
    let is_again = out.load(is_registered, 1);
    out.when(is_again, |out| out.emit(Op::Refuse("an exit handler that one place registers twice".into())));
    out.store(is_registered, 1, ONE)
}

/// Calls the function whose body is [`handlers`].
pub fn run_handlers(out: &mut Emitter<'_>) {
    out.emit(Op::Call { results: Vec::new(), callee: out.runtime.at_exit, arguments: Vec::new() });
}

/// Emits the calls at the end of the process: of the handlers, from the last in the text to the first, and then of the `destructors`.
pub fn handlers(out: &mut Emitter<'_>, destructors: &[u64]) {
    let call = |callee, arguments| Op::Call { results: Vec::new(), callee, arguments };
    for ExitHandler { is_registered, callee, argument } in out.runtime.exit_handlers.clone().into_iter().rev()
    {
        let is_due = out.load(is_registered, 1);
        out.when(is_due, |out| out.emit(call(callee, vec![argument])));
    }
    destructors
        .iter()
        .rev()
        .for_each(|&destructor| out.emit(call(Operand::Constant(destructor), Vec::new())));
    out.emit(Op::Return(Vec::new()));
}
