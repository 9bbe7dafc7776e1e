//! Calls. A test has no functions, so it can only call one that ends the program as a failure.

use crate::machine::Operand;
use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Position};

/// `abort`, and what a failed `assert` calls in glibc and musl, newlib, the BSDs and macOS.
const FAILING: [&str; 5] = ["abort", "__assert_fail", "__assert_func", "__assert", "__assert_rtn"];
/// These say how a linker is to reach the function.
const SUFFIXES: [&str; 4] = ["@PLT", "@plt", "@notoc", "(PLT)"];

/// Takes the name of such a function, if one comes next.
pub(super) fn failing_function(scanner: &mut Scanner) -> Option<Operand> {
    let name = Some(scanner.peek_name(Alphabet::Symbol)).filter(|name| FAILING.contains(name))?;
    scanner.take(name.len());
    if let Some(suffix) = SUFFIXES.iter().find(|suffix| scanner.rest().starts_with(*suffix)) {
        scanner.take(suffix.len());
    }
    Some(Operand::Function(name.into()))
}

/// The error for any other call.
#[cold]
pub fn refusal_of_call(at: Position) -> Error {
    Error::new(at, "calls are not supported, but for those of `abort` and `__assert_fail`").with_help(
        "have the compiler inline the function, or check the whole program with `overtake check FILE.c`",
    )
}
