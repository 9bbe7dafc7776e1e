//! Assertions, and the helpers that the harnesses of other checkers use.

use super::{Emitter, ZERO};
use crate::op::Operand::Constant;
use crate::op::{Op, Operand, Storage};

/// What to say of a call that `assert` makes when it fails.
pub fn failed_assertion(out: &Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<String> {
    let position = match name {
        "__assert_fail" | "__VERIFIER_assert_fail" | "__assert" => 0,
        "__assert_rtn" | "__assert_func" => 3,
        _ => return None,
    };
    let condition = arguments.get(position).and_then(|&text| out.constant_text(text));
    Some(condition.map_or("an assertion fails".into(), |text| format!("the assertion `{text}` fails")))
}

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    match (name, arguments) {
        ("reach_error" | "__VERIFIER_error", _) => out.emit(Op::Fail("an error is reached".into())),
        ("__VERIFIER_assume", &[condition]) => out.unless(condition, |out| out.emit(Op::Halt(ZERO))),
        ("__VERIFIER_assert", &[condition]) => {
            out.unless(condition, |out| out.emit(Op::Fail("an assertion fails".into())))
        }
        ("__VERIFIER_nondet_bool" | "__VERIFIER_opt_begin", []) => {
            return Some(out.value(|to| Op::Choose { to, count: 2, others: None }));
        }
        (
            "__VERIFIER_nondet_int"
            | "__VERIFIER_nondet_uint"
            | "__VERIFIER_nondet_long"
            | "__VERIFIER_nondet_ulong"
            | "rand"
            | "random",
            [],
        ) => {
            let others = Some("this can be any number, and only 0 and 1 are tried");
            return Some(out.value(|to| Op::Choose { to, count: 2, others }));
        }
        ("__VERIFIER_nondet_char" | "__VERIFIER_nondet_uchar", []) => {
            return Some(out.value(|to| Op::Choose { to, count: 256, others: None }));
        }
        ("__VERIFIER_hazptr_alloc", []) => {
            return Some(out.value(|to| Op::Allocate {
                to,
                size: Constant(8),
                storage: Storage::ZeroedHeap,
            }));
        }
        ("__VERIFIER_hazptr_protect", &[hazard, new]) => protect(out, hazard, new),
        ("__VERIFIER_hazptr_clear", &[hazard]) => protect(out, hazard, ZERO),
        ("__VERIFIER_hazptr_free", &[hazard]) => {
            protect(out, hazard, ZERO);
            out.emit(Op::Free(hazard));
        }
        ("__VERIFIER_hazptr_retire", &[block]) => out.emit(Op::Retire(block)),
        _ => return None,
    }
    Some(ZERO)
}

/// A hazard pointer holds what it protects.
fn protect(out: &mut Emitter<'_>, hazard: Operand, new: Operand) {
    let old = out.load(hazard, 8);
    out.store(hazard, 8, new);
    out.emit(Op::Protect { old, new });
}
