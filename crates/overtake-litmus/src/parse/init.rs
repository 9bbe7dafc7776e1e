//! The declarations between the braces.

use super::{place, structure};
use crate::scanner::Scanner;
use crate::{Arch, Error, Init, Place, limits};
use overtake_base::quoted;

/// Reads from the opening brace to the closing one.
pub(super) fn read(scanner: &mut Scanner, arch: Arch) -> Result<Vec<Init>, Error> {
    scanner.expect("{")?;
    let mut declarations: Vec<Init> = Vec::with_capacity(if scanner.peek() == b'}' { 0 } else { 12 });
    let mut tags = structure::Tags::default();
    loop {
        while scanner.eat(";") {}
        if scanner.eat("}") {
            return Ok(declarations);
        }
        let init = match structure::comes_next(scanner, arch) {
            true => tags.declaration(scanner, arch)?,
            false => declaration(scanner, arch)?,
        };
        limits::check(declarations.len() + 1, limits::DECLARATIONS, "declarations", init.at)?;
        if let Some(first) = declarations.iter().find(|other| other.place == init.place) {
            let place = quoted(&format!("{:#}", init.place));
            return Err(Error::new(init.at, format!("{place} is given a value twice"))
                .with_help(format!("it is first declared on line {}", first.at.line)));
        }
        declarations.push(init);
        if !matches!(scanner.peek(), b';' | b'}') {
            return Err(scanner.expected("`;` or `}`"));
        }
    }
}

fn declaration(scanner: &mut Scanner, arch: Arch) -> Result<Init, Error> {
    let at = scanner.at();
    let ty = match place::type_of_c(scanner, arch) {
        Some(ty) => Some(ty),
        None => place::ty(scanner, arch, starts_with_type(scanner, arch))?,
    };
    let (place, length) = match place::place(scanner, arch)? {
        Place::Element(..) if ty.is_none() && arch.dialect().has_types => {
            return Err(Error::new(at, "an array needs a type, and takes all its values at once")
                .with_help("write it as in `int v[2] = {1, 2};`"));
        }
        Place::Element(_, 0) => return Err(Error::new(at, "an array needs at least one element")),
        Place::Element(name, length) => {
            limits::check(length as usize, limits::ARRAY_LENGTH, "elements in an array", at)?;
            (Place::Memory(name), Some(length))
        }
        place => (place, None),
    };
    let mut init = Init { ty, length, ..Init::of(place, at) };
    if scanner.eat("=") {
        match length {
            None => init.values.push(place::literal(scanner, arch)?),
            Some(length) => init.values = place::elements(scanner, arch, length)?.into(),
        }
    }
    Ok(init)
}

/// A first name is a type if a star or a place follows it.
fn starts_with_type(scanner: &Scanner, arch: Arch) -> bool {
    let dialect = arch.dialect();
    let word = scanner.peek_name(dialect.alphabet);
    // Where there are no types, the likely ones are still taken for types, to be refused as such.
    if word.is_empty() || !dialect.has_types && !matches!(word, "int" | "bool") {
        return false;
    }
    let next = scanner.after(word.len());
    match next.peek() {
        b'[' => !next.after(1).peek_name(dialect.alphabet).is_empty(),
        byte => byte.is_ascii_alphanumeric() || matches!(byte, b'*' | b'%' | b'_' | b'.'),
    }
}
