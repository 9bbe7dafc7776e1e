//! Places, constants and types, as initial values, `locations` and conditions all write them.

use super::c::types;
use super::thread_number;
use crate::scanner::{Alphabet, Scanner};
use crate::{Arch, Error, Literal, Place, Type, limits};
use compact_str::format_compact;
use overtake_base::quoted;

/// The integer types, with the size and sign that herd7 gives them. A size of 0 is that of a pointer.
const TYPES: [(&str, u8, bool); 15] = [
    ("int", 4, true),
    ("uint64_t", 8, false),
    ("int64_t", 8, true),
    ("uint32_t", 4, false),
    ("int32_t", 4, true),
    ("uint16_t", 2, false),
    ("int16_t", 2, true),
    ("uint8_t", 1, false),
    ("int8_t", 1, true),
    ("long", 4, true),
    ("short", 2, true),
    ("char", 1, true),
    ("atomic_t", 4, false),
    ("intptr_t", 0, true),
    ("uintptr_t", 0, false),
];

/// Takes a type if there is one: a name, stars, or both. `named` says whether the name is there.
pub(super) fn ty(scanner: &mut Scanner, arch: Arch, named: bool) -> Result<Option<Type>, Error> {
    if !named && scanner.peek() != b'*' {
        return Ok(None);
    }
    if !arch.dialect().has_types {
        return Err(scanner.error(format!("`{arch}` has no types")).with_help("write `name = value;`"));
    }
    let at = scanner.at();
    let name = if named { scanner.name(Alphabet::Symbol, "a type")? } else { "void" };
    let mut is_pointer = false;
    while scanner.eat("*") {
        is_pointer = true;
    }
    let pointer_bytes = arch.dialect().pointer_bytes;
    match TYPES.iter().find(|&&(known, ..)| known == name) {
        Some(_) if is_pointer => Ok(Some(Type::Pointer)),
        None if is_pointer && name == "void" => Ok(Some(Type::Pointer)),
        Some(&(_, 0, signed)) => Ok(Some(Type::Integer { bytes: pointer_bytes, signed })),
        Some(&(_, bytes, signed)) => Ok(Some(Type::Integer { bytes, signed })),
        None => Err(Error::new(at, format!("unknown type {}", quoted(name)))
            .with_help("use `int`, or one of `int8_t` to `uint64_t`; or a `;` may be missing")
            .suggesting(name, TYPES.map(|(known, ..)| known))),
    }
}

/// Takes a type, if the language is C and one comes next. One that has no size of its own shows its values as an `int` does.
pub(super) fn type_of_c(scanner: &mut Scanner, arch: Arch) -> Option<Type> {
    let words = arch.dialect().is_c.then(|| types::words(scanner))??;
    let (_, bytes, signed) =
        TYPES.into_iter().find(|known| known.0 == words && known.1 > 0).unwrap_or(TYPES[0]);
    Some(if types::with_stars(scanner, &words) == words {
        Type::Integer { bytes, signed }
    } else {
        Type::Pointer
    })
}

/// Whether a register comes next, with its thread or symbolic.
#[inline]
pub(super) fn at_register(scanner: &Scanner) -> bool {
    let letter = match scanner.peek() {
        b'%' => return true,
        b'0'..=b'9' => 0,
        b'P' | b'p' if scanner.ahead(1).is_ascii_digit() => 1,
        _ => return false,
    };
    let length = (letter + 1..).find(|&distance| !scanner.ahead(distance).is_ascii_digit()).unwrap_or(0);
    match scanner.ahead(length) {
        b':' => true,
        b' ' | b'\t' => scanner.after(length).peek() == b':',
        _ => false,
    }
}

/// Takes `0:r1`, `P0:r1`, `%x0`, `x`, `[x]` or `v[1]`.
pub(super) fn place(scanner: &mut Scanner, arch: Arch) -> Result<Place, Error> {
    if at_register(scanner) {
        return register_place(scanner, arch);
    }
    let bracketed = scanner.eat("[");
    let name = scanner.name(arch.dialect().alphabet, "a register or a location")?.into();
    let place = if scanner.eat("[") { Place::Element(name, index(scanner)?) } else { Place::Memory(name) };
    if bracketed {
        scanner.expect("]")?;
    }
    Ok(place)
}

/// Takes a number and the bracket that closes it.
fn index(scanner: &mut Scanner) -> Result<u32, Error> {
    let index = scanner.small_number("an index")?;
    scanner.expect("]")?;
    Ok(index)
}

fn register_place(scanner: &mut Scanner, arch: Arch) -> Result<Place, Error> {
    let dialect = arch.dialect();
    if dialect.assembly.is_none() && !dialect.is_c {
        let error = scanner.error(format!("`{arch}` has no registers"));
        return Err(error.with_help("name a reference, as in `r0 = tt`"));
    }
    let thread = match scanner.peek() {
        b'%' => None,
        b'0'..=b'9' => Some(scanner.small_number("a thread")?),
        _ => {
            let at = scanner.at();
            let number = thread_number(scanner.name(Alphabet::Word, "a thread")?);
            Some(number.ok_or_else(|| Error::new(at, "this number is out of range for a thread"))?)
        }
    };
    if thread.is_some() {
        scanner.expect(":")?;
    }
    let Some(assembly) = dialect.assembly else {
        let thread = thread.ok_or_else(|| scanner.expected("a thread or a location"))?;
        return Ok(Place::Register(thread, scanner.name(dialect.alphabet, "a variable")?.into()));
    };
    let at = scanner.at();
    let marked = scanner.eat("%");
    let word = scanner.name(Alphabet::Word, "a register")?;
    match (thread, assembly.register(word)) {
        (Some(thread), Some(found)) if found.is_whole() => Ok(Place::Register(thread, found.name)),
        (Some(_), Some(found)) => {
            Err(Error::new(at, format!("{} is only a part of a register", quoted(word)))
                .with_help(format!("did you mean `{}`?", found.name)))
        }
        (None, Some(found)) if !assembly.symbolic_may_shadow() => {
            Err(Error::new(at, format!("the register {} needs its thread", quoted(word)))
                .with_help(format!("write it as in `0:{}`", found.name)))
        }
        (None, _) => Ok(Place::Symbolic(format_compact!("%{word}"))),
        (Some(thread), None) if marked => Ok(Place::Register(thread, format_compact!("%{word}"))),
        (Some(_), None) => Err(assembly.unknown_register(word, arch.name(), at)),
    }
}

/// Takes `{1, 2}`: a value for each element of an array.
pub(super) fn elements(scanner: &mut Scanner, arch: Arch, length: u32) -> Result<Vec<Literal>, Error> {
    let at = scanner.at();
    scanner.expect("{")?;
    let mut values = vec![literal(scanner, arch)?];
    while scanner.eat(",") {
        values.push(literal(scanner, arch)?);
        limits::check(values.len(), limits::ARRAY_LENGTH, "elements in an array", at)?;
    }
    scanner.expect("}")?;
    if values.len() != length as usize {
        let message = format!("the number of values is {}, and must be {length}", values.len());
        return Err(Error::new(at, message).with_help("give a value for each element or field"));
    }
    Ok(values)
}

/// Takes a number, an address, or `tt`, `ff` or `()` where the language has them.
pub(super) fn literal(scanner: &mut Scanner, arch: Arch) -> Result<Literal, Error> {
    if matches!(scanner.peek(), b'0'..=b'9' | b'-') {
        return scanner.number().map(Literal::Int);
    }
    if arch.dialect().has_booleans {
        return boolean_or_reference(scanner);
    }
    if arch.dialect().is_c && scanner.eat_keyword("NULL") {
        return Ok(Literal::Int(0));
    } else if arch.dialect().is_c && scanner.eat_keyword("ATOMIC_INIT") {
        scanner.expect("(")?;
        let number = scanner.number()?;
        return scanner.expect(")").map(|()| Literal::Int(number));
    }
    scanner.eat("&");
    let at = scanner.at();
    let name = scanner.name(arch.dialect().alphabet, "a number or a location")?;
    if matches!(name, "true" | "false") {
        return Err(Error::new(
            at,
            format!(
                "`{name}` is not a value in {}",
                if arch.dialect().is_c { "a C test" } else { "machine code" }
            ),
        )
        .with_help("use a number"));
    }
    address(scanner, name)
}

/// Takes the `[4]` or `+4` that may follow the name in an address.
fn address(scanner: &mut Scanner, name: &str) -> Result<Literal, Error> {
    let element = if scanner.eat("[") { Some(index(scanner)?) } else { None };
    Ok(match element {
        Some(index @ 1..) => Literal::Element(name.into(), index),
        None if scanner.eat("+") => Literal::Address(name.into(), scanner.small_number("an offset")?),
        _ => Literal::Address(name.into(), 0),
    })
}

fn boolean_or_reference(scanner: &mut Scanner) -> Result<Literal, Error> {
    if scanner.eat("(") {
        return scanner.expect(")").map(|()| Literal::Unit);
    }
    Ok(match scanner.name(Alphabet::Ml, "`tt`, `ff`, `()`, a number or a reference")? {
        "tt" | "true" => Literal::Bool(true),
        "ff" | "false" => Literal::Bool(false),
        name => address(scanner, name)?,
    })
}
