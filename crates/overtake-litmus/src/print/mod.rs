//! From a [`Test`] to a file that reads back as the same test.

mod c;
mod condition;
mod machine;
mod ml;

use crate::{Code, Dialect, Init, Place, Test, Type};
use std::fmt::{self, Display, Formatter};

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Type::Integer { bytes: 4, signed: true } => f.write_str("int"),
            Type::Integer { bytes, signed } => {
                write!(f, "{}int{}_t", if signed { "" } else { "u" }, 8 * u32::from(bytes))
            }
            Type::Pointer => f.write_str("int*"),
        }
    }
}

/// A litmus file, which herd7 also reads if it knows the language and the instructions.
impl Display for Test {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Remarked(self, &|_, _| None).fmt(f)
    }
}

/// The comment for a statement of machine code, by its thread and its place in that.
type Remarks<'a> = &'a dyn Fn(usize, usize) -> Option<&'a str>;

struct Remarked<'a>(&'a Test, Remarks<'a>);

impl Test {
    /// The same file, with a comment after each statement of machine code for which `remarks` has one. That gets
    /// the number of a thread, and of a statement in it.
    pub fn with_remarks<'a>(&'a self, remarks: Remarks<'a>) -> impl Display {
        Remarked(self, remarks)
    }
}

impl Display for Remarked<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Remarked(test, remarks) = *self;
        header(f, test)?;
        declarations(f, &test.init, test.arch.dialect())?;
        match &test.code {
            Code::Machine(threads) => machine::table(f, threads, test.arch, remarks)?,
            Code::Ml(threads) => ml::threads(f, threads)?,
            Code::C(threads) => c::threads(f, threads)?,
        }
        locations(f, &test.locations)?;
        test.filter.iter().try_for_each(|filter| writeln!(f, "filter ({filter:#})"))?;
        test.condition.iter().try_for_each(|condition| writeln!(f, "{condition:#}"))
    }
}

fn header(f: &mut Formatter<'_>, test: &Test) -> fmt::Result {
    writeln!(f, "{} {}", test.arch, test.name)?;
    test.title.iter().try_for_each(|title| writeln!(f, "\"{title}\""))?;
    test.info.iter().try_for_each(|(key, value)| writeln!(f, "{key}={value}"))?;
    test.unroll.iter().try_for_each(|count| writeln!(f, "Unroll={count}"))
}

/// `ML` and C have them on one line. Machine code has a line for each thread's registers, and one for the rest.
fn declarations(f: &mut Formatter<'_>, all: &[Init], dialect: &Dialect) -> fmt::Result {
    let (gap, equals) = if dialect.assembly.is_some() { ("\n", "=") } else { (" ", " = ") };
    let thread = |init: &Init| if let Place::Register(thread, _) = init.place { Some(thread) } else { None };
    f.write_str("{")?;
    for line in all.chunk_by(|one, next| thread(one) == thread(next)) {
        f.write_str(gap)?;
        separated(f, line, " ", |f, init| declaration(f, init, equals, dialect))?;
    }
    writeln!(f, "{gap}}}")
}

fn declaration(f: &mut Formatter<'_>, init: &Init, equals: &str, dialect: &Dialect) -> fmt::Result {
    match (init.ty, init.length) {
        _ if !init.fields.is_empty() => {
            f.write_str("struct { ")?;
            init.fields.iter().try_for_each(|field| write!(f, "{} {}; ", field.ty, field.name))?;
            f.write_str("} ")?;
        }
        (Some(ty), _) => write!(f, "{ty} ")?,
        (None, Some(_)) if dialect.has_types => f.write_str("int ")?,
        (None, _) => {}
    }
    write!(f, "{:#}", init.place)?;
    init.length.iter().try_for_each(|length| write!(f, "[{length}]"))?;
    if !init.values.is_empty() {
        let (open, close) = if init.members().is_some() { ("{", "}") } else { ("", "") };
        write!(f, "{equals}{open}")?;
        separated(f, &init.values, ",", |f, value| write!(f, "{value:#}"))?;
        f.write_str(close)?;
    }
    f.write_str(";")
}

fn locations(f: &mut Formatter<'_>, locations: &[(Place, Option<Type>)]) -> fmt::Result {
    if locations.is_empty() {
        return Ok(());
    }
    f.write_str("locations [")?;
    separated(f, locations, " ", |f, (place, ty)| match ty {
        None => write!(f, "{place:#};"),
        Some(Type::Pointer) => write!(f, "{place:#}*;"),
        Some(ty) => write!(f, "{place:#} {ty};"),
    })?;
    f.write_str("]\n")
}

/// Writes each of `items`, with `separator` between them.
fn separated<T>(
    f: &mut Formatter<'_>,
    items: impl IntoIterator<Item = T>,
    separator: &str,
    mut write: impl FnMut(&mut Formatter<'_>, T) -> fmt::Result,
) -> fmt::Result {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            f.write_str(separator)?;
        }
        write(f, item)?;
    }
    Ok(())
}
