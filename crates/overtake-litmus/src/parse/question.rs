//! What follows the threads: `locations`, `filter`, the condition, and the blocks of older tools.

use super::place;
use super::prop;
use super::scope::Scope;
use crate::condition::{Condition, Prop, Quantifier};
use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Place, Type};

/// The words that end the threads.
pub(super) const KEYWORDS: [&str; 6] = ["exists", "forall", "locations", "filter", "final", "observed"];

type Locations = Vec<(Place, Option<Type>)>;

#[inline]
pub(super) fn is_keyword(word: &str) -> bool {
    word.len() >= 5 && (KEYWORDS.contains(&word) || word == "Observed")
}

/// Whether the threads end here.
#[inline]
pub(super) fn starts(scanner: &Scanner) -> bool {
    match scanner.peek() {
        b'~' | b'<' => true,
        b'e' | b'f' | b'l' | b'o' | b'O' => {
            let word = scanner.peek_name(Alphabet::Symbol);
            is_keyword(word) && scanner.after(word.len()).peek() != b':'
        }
        _ => scanner.at_end(),
    }
}

/// Reads to the end of the test.
pub(super) fn read(
    scanner: &mut Scanner,
    scope: &Scope,
) -> Result<(Locations, Option<Prop>, Option<Condition>), Error> {
    let locations = if scanner.eat_keyword("locations") { locations(scanner, scope)? } else { Vec::new() };
    let filter = if scanner.eat_keyword("filter") { Some(prop::read(scanner, scope)?) } else { None };
    let condition = condition(scanner, scope)?;
    scanner.eat(";");
    if scanner.eat_keyword("with") {
        skip_verdicts(scanner)?;
    }
    while scanner.rest().starts_with("<<") {
        let end = scanner.rest().find(">>").ok_or_else(|| scanner.error("this `<<` has no `>>`"))?;
        scanner.take_text(end + 2);
    }
    if !scanner.at_end() {
        return Err(if condition.is_some() { after_condition(scanner) } else { stray(scanner) });
    }
    Ok((locations, filter, condition))
}

/// Reads a whole text as one proposition.
pub(super) fn alone(scanner: &mut Scanner, scope: &Scope) -> Result<Prop, Error> {
    scanner.eat_keyword("exists");
    let mut parts = vec![prop::read(scanner, scope)?];
    while scanner.eat(";") && !scanner.at_end() {
        parts.push(prop::read(scanner, scope)?);
    }
    if scanner.at_end() { Ok(prop::all(parts)) } else { Err(scanner.expected("`/\\`, `\\/` or `=>`")) }
}

/// The error for text where the condition should start.
#[cold]
pub(super) fn stray(scanner: &Scanner) -> Error {
    let word = scanner.peek_name(Alphabet::Word);
    if is_keyword(word) {
        return out_of_order(scanner);
    }
    scanner.expected("a condition or the end of the test").suggesting(word, KEYWORDS)
}

fn after_condition(scanner: &Scanner) -> Error {
    if is_keyword(scanner.peek_name(Alphabet::Word)) {
        return out_of_order(scanner);
    }
    scanner.expected("`/\\`, `\\/`, `=>` or the end of the test")
}

fn out_of_order(scanner: &Scanner) -> Error {
    scanner
        .expected("the end of the test")
        .with_help("`locations`, `filter` and the condition come in that order, at most once each")
}

fn locations(scanner: &mut Scanner, scope: &Scope) -> Result<Locations, Error> {
    let mut locations = Vec::with_capacity(8);
    scanner.expect("[")?;
    while !scanner.eat("]") {
        let place = scope.observed(scanner)?;
        let named = scanner.peek().is_ascii_alphabetic();
        locations.push((place, place::ty(scanner, scope.arch(), named)?));
        if !scanner.eat(";") && scanner.peek() != b']' {
            return Err(scanner.expected("`;` or `]`"));
        }
    }
    scanner.eat(";");
    Ok(locations)
}

fn condition(scanner: &mut Scanner, scope: &Scope) -> Result<Option<Condition>, Error> {
    if scanner.eat_keyword("observed") || scanner.eat_keyword("Observed") {
        return Ok(Some(Condition { quantifier: Quantifier::Exists, prop: observed(scanner, scope)? }));
    }
    let quantifier = match quantifier(scanner)? {
        Some(quantifier) => quantifier,
        None if scanner.eat_keyword("final") || scanner.peek() == b'(' => Quantifier::Exists,
        None => return Ok(None),
    };
    Ok(Some(Condition { quantifier, prop: prop::read(scanner, scope)? }))
}

fn quantifier(scanner: &mut Scanner) -> Result<Option<Quantifier>, Error> {
    if scanner.eat_keyword("exists") {
        Ok(Some(Quantifier::Exists))
    } else if scanner.eat_keyword("forall") {
        Ok(Some(Quantifier::Forall))
    } else if !(scanner.eat("~") || scanner.eat_keyword("not")) {
        Ok(None)
    } else if scanner.eat_keyword("exists") {
        Ok(Some(Quantifier::NotExists))
    } else {
        Err(scanner.expected("`exists`").suggesting(scanner.peek_name(Alphabet::Word), ["exists"]))
    }
}

/// `observed x=1; y=1; and x=2; y=2;` asks for any of some states.
fn observed(scanner: &mut Scanner, scope: &Scope) -> Result<Prop, Error> {
    let (mut states, mut state) = (Vec::new(), Vec::new());
    while !scanner.at_end() && scanner.peek() != b'<' {
        if scanner.eat_keyword("and") {
            states.push(prop::all(std::mem::take(&mut state)));
        } else {
            state.push(prop::comparison(scanner, scope)?);
            scanner.expect(";")?;
        }
    }
    states.push(prop::all(state));
    Ok(prop::any(states))
}

/// Passes the `model: exists;` lines after `with`. They do not change the question.
fn skip_verdicts(scanner: &mut Scanner) -> Result<(), Error> {
    loop {
        scanner.name(Alphabet::Symbol, "the name of a model")?;
        scanner.expect(":")?;
        quantifier(scanner)?.ok_or_else(|| scanner.expected("`exists`, `~exists` or `forall`"))?;
        if !scanner.eat(";") || scanner.peek_name(Alphabet::Symbol).is_empty() {
            return Ok(());
        }
    }
}
