//! The declaration of a structure, as in `struct node { int *next; uint32_t count; } a = {b, 1}; struct node b;`.

use super::place;
use crate::scanner::{Alphabet, Scanner};
use crate::{Arch, Error, Field, Init, Place, Type, limits};
use overtake_base::quoted;

/// The structures that have been given tags so far.
#[derive(Default)]
pub(super) struct Tags<'a>(Vec<(&'a str, Box<[Field]>)>);

/// Whether such a declaration comes next. A location may be named `struct` too.
pub(super) fn comes_next(scanner: &Scanner, arch: Arch) -> bool {
    const KEYWORD: &str = "struct";
    scanner.peek() == b's'
        && arch.dialect().assembly.is_some()
        && scanner.peek_name(Alphabet::Symbol) == KEYWORD
        && !matches!(scanner.after(KEYWORD.len()).peek(), b'=' | b';' | b'}')
}

impl<'a> Tags<'a> {
    /// Takes the declaration of a structure, or of a pointer to one.
    pub fn declaration(&mut self, scanner: &mut Scanner<'a>, arch: Arch) -> Result<Init, Error> {
        let at = scanner.at();
        scanner.eat_keyword("struct");
        let tag = (scanner.peek() != b'{').then(|| scanner.name(Alphabet::Ml, "a tag or `{`")).transpose()?;
        let mut init = if takes_stars(scanner) {
            Init { ty: Some(Type::Pointer), ..Init::of(place::place(scanner, arch)?, at) }
        } else {
            let fields = self.fields_of(tag, scanner, arch)?;
            Init { fields, ..Init::of(place::place(scanner, arch)?, at) }
        };
        match &init.place {
            Place::Element(..) => return Err(Error::new(at, "an array of structures is not supported")),
            Place::Register(..) | Place::Symbolic(_) if init.ty.is_none() => {
                return Err(Error::new(at, "a register cannot hold a structure"));
            }
            _ if !scanner.eat("=") => {}
            _ => match init.members() {
                Some(fields) => init.values = place::elements(scanner, arch, fields)?.into(),
                None => init.values.push(place::literal(scanner, arch)?),
            },
        }
        Ok(init)
    }

    /// Takes a list of fields, or with none gives those that `tag` has.
    fn fields_of(
        &mut self,
        tag: Option<&'a str>,
        scanner: &mut Scanner<'a>,
        arch: Arch,
    ) -> Result<Box<[Field]>, Error> {
        let known = self.0.iter().find(|known| Some(known.0) == tag).map(|known| known.1.clone());
        let name = quoted(tag.unwrap_or_default());
        match (scanner.peek() == b'{', known) {
            (false, Some(fields)) => Ok(fields),
            (false, None) => Err(scanner.error(format!("no structure has the tag {name}"))),
            (true, Some(_)) => Err(scanner.error(format!("two structures have the tag {name}"))),
            (true, None) => {
                fields(scanner, arch).inspect(|fields| self.0.extend(tag.map(|tag| (tag, fields.clone()))))
            }
        }
    }
}

fn takes_stars(scanner: &mut Scanner) -> bool {
    std::iter::from_fn(|| scanner.eat("*").then_some(())).count() > 0
}

fn fields(scanner: &mut Scanner, arch: Arch) -> Result<Box<[Field]>, Error> {
    scanner.expect("{")?;
    let mut fields: Vec<Field> = Vec::new();
    loop {
        let at = scanner.at();
        let field = field(scanner, arch)?;
        if fields.iter().any(|other| other.name == field.name) {
            return Err(Error::new(at, format!("two fields are named {}", quoted(&field.name))));
        }
        fields.push(field);
        limits::check(fields.len(), limits::LIST_LENGTH, "fields in a structure", at)?;
        scanner.expect(";").map_err(|error| {
            error.with_help("each field is one number or one pointer, as in `uint32_t count;`")
        })?;
        if scanner.eat("}") {
            return Ok(fields.into());
        }
    }
}

fn field(scanner: &mut Scanner, arch: Arch) -> Result<Field, Error> {
    let ty = if scanner.eat_keyword("struct") {
        scanner.name(Alphabet::Ml, "a tag")?;
        takes_stars(scanner).then_some(Type::Pointer)
    } else {
        place::ty(scanner, arch, true)?
    };
    let ty = ty.ok_or_else(|| {
        scanner.error("a structure within a structure is not supported").with_help("list its fields")
    })?;
    Ok(Field { name: scanner.name(Alphabet::Ml, "the name of a field")?.into(), ty })
}
