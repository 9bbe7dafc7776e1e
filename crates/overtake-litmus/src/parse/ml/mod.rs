//! The threads of an `ML` test: `P0 { expression }` and so on.

mod expr;
mod misspelling;
mod token;
mod tree;

use super::scanner::{Alphabet, Scanner};
use super::{thread_name, thread_number};
use crate::Error;
use crate::ml::Expr;

/// Reads all the threads.
pub(super) fn read(scanner: &mut Scanner) -> Result<Vec<Expr>, Error> {
    let mut threads = Vec::new();
    while threads.is_empty() || thread_number(scanner.peek_name(Alphabet::Word)).is_some() {
        thread_name(scanner, threads.len())?;
        scanner.expect("{")?;
        let tokens = token::read(scanner)?;
        let thread = expr::read(&tokens).map_err(|stop| misspelling::blame(&tokens, stop))?;
        threads.push(thread);
        scanner.eat(";");
    }
    Ok(threads)
}
