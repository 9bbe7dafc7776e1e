//! The code of an `ML` test: shared definitions, then `P0 { expression }`, `P1..P3 { expression }` and so on.
//!
//! Both kinds of sharing end here. Each thread becomes one expression, with a `let` for each definition that it uses.

mod expr;
mod misspelling;
mod token;
mod tree;

use super::{thread_name, thread_number};
use crate::ml::{Expr, ExprKind};
use crate::scanner::{Alphabet, Scanner};
use crate::{Error, limits};
use expr::Stop;
use std::ops::Range;
use token::Token;
use tree::{Definition, Parsed, Tree};

/// The most tokens of all threads together, once each has its copy of what it shares.
const MOST_TOKENS: usize = 1 << 20;

/// Reads all the threads.
pub(super) fn read(scanner: &mut Scanner) -> Result<Vec<Expr>, Error> {
    let (mut definitions, mut shared_tokens) = (Vec::new(), 0);
    if scanner.peek_name(Alphabet::Ml) == "let" {
        let tokens = token::read_definitions(scanner, at_first_thread)?;
        (definitions, shared_tokens) = (parse(&tokens, expr::read_definitions)?, tokens.len());
    }
    let (mut threads, mut all_tokens) = (Vec::new(), 0);
    while threads.is_empty() || thread_number(scanner.peek_name(Alphabet::Ml)).is_some() {
        let at = scanner.at();
        let numbers = thread_numbers(scanner, threads.len())?;
        let has_variable = scanner.eat_keyword("as");
        let variable =
            has_variable.then(|| scanner.name(Alphabet::Ml, "a name for the thread's number")).transpose()?;
        scanner.expect("{")?;
        let tokens = token::read(scanner)?;
        all_tokens += numbers.len() * (shared_tokens + tokens.len());
        limits::check(all_tokens, MOST_TOKENS, "words in all threads together", at)?;
        let body = parse(&tokens, expr::read)?;
        for number in numbers {
            let value = Tree::new(ExprKind::Int(number as i64), at, 0).map_err(|error| *error)?;
            let own = variable.map(|name| Definition { is_recursive: false, name: name.into(), value, at });
            let thread = with_definitions(body.clone(), definitions.iter().chain(&own));
            threads.push(*thread.map_err(|error| *error)?.expr);
        }
        scanner.eat(";");
    }
    Ok(threads)
}

fn parse<T>(tokens: &[Token], read: fn(&[Token]) -> Result<T, Stop>) -> Result<T, Error> {
    read(tokens).map_err(|stop| misspelling::blame(tokens, stop, read))
}

/// Whether `P0` comes next as the name of a thread, and not as a variable.
fn at_first_thread(scanner: &Scanner) -> bool {
    let word = scanner.peek_name(Alphabet::Ml);
    let mut next = scanner.after(word.len());
    thread_number(word).is_some() && (matches!(next.peek(), b'{' | b'.') || next.eat_keyword("as"))
}

/// Takes `P2` or `P2..P5`, where `first` threads have come before.
fn thread_numbers(scanner: &mut Scanner, first: usize) -> Result<Range<usize>, Error> {
    thread_name(scanner, first)?;
    if !scanner.eat("..") {
        return Ok(first..first + 1);
    }
    let word = scanner.peek_name(Alphabet::Ml);
    let Some(last) = thread_number(word).map(|last| last as usize).filter(|&last| last >= first) else {
        return Err(scanner.expected(&format!("the last thread of the range, `P{first}` or later")));
    };
    limits::check(last + 1, limits::THREADS, "threads", scanner.at())?;
    scanner.take(word.len());
    Ok(first..last + 1)
}

/// `body` inside those `definitions` that it uses, directly or through later ones.
fn with_definitions<'a>(
    mut body: Tree,
    definitions: impl DoubleEndedIterator<Item = &'a Definition>,
) -> Parsed {
    for definition in definitions.rev() {
        if body.expr.mentions(&definition.name) {
            body = definition.clone().around(body)?;
        }
    }
    Ok(body)
}
