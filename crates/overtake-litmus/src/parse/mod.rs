//! From text to a [`Test`]. Each part of the file has its module, and all share one [`Scanner`].

mod c;
mod calls;
mod code;
mod header;
mod init;
mod labels;
mod ml;
mod place;
mod prop;
mod punctuation;
mod question;
mod remarks;
mod scope;
mod structure;

use crate::condition::Prop;
use crate::scanner::{Alphabet, Scanner};
use crate::{Code, Error, Feature, Test, limits, text};
pub use calls::refusal_of_call;
use overtake_base::quoted;
use scope::Scope;
use std::path::Path;

impl Test {
    /// Reads a test in any language, from [decoded](crate::decode) text.
    pub fn parse(text: &str) -> Result<Test, Error> {
        limits::check_size(text.len() as u64, limits::TEST_BYTES)?;
        let read = |text: &str| Scanner::run(text, |scanner| test(scanner, text));
        read(text)
            .map_err(|error| punctuation::blame(text, &error, &|text| read(text).err()).unwrap_or(error))
    }

    /// As [`Test::parse`], for the text of the file at `path`. A test named `--` takes the file's name.
    pub fn parse_file(text: &str, path: &Path) -> Result<Test, Error> {
        let mut test = Test::parse(text)?;
        if test.name == "--"
            && let Some(stem) = path.file_stem()
        {
            // A log's fields are split at spaces, so a name can have none.
            test.name = stem.to_string_lossy().replace(char::is_whitespace, "_").into();
        }
        Ok(test)
    }
}

impl Prop {
    /// Reads a proposition about `test` that stands alone, as on a command line. It may start with
    /// `exists`. A final state copied from a log, `0:r1=1; [x]=2;`, is the conjunction of its parts.
    pub fn parse(text: &str, test: &Test) -> Result<Prop, Error> {
        Scanner::run(&text::tidy(text), |scanner| question::alone(scanner, &Scope::of(test)))
    }
}

fn test(scanner: &mut Scanner, text: &str) -> Result<Test, Error> {
    let mut test = header::read(scanner)?;
    match body(scanner, &mut test) {
        Ok(()) => Ok(test),
        Err(error) => Err(out_of_scope(&test, text, &error).unwrap_or(error)),
    }
}

/// What cannot be read may be right for herd7, in a part of the architecture that has a syntax of its own.
#[cold]
fn out_of_scope(test: &Test, text: &str, error: &Error) -> Option<Error> {
    test.arch.dialect().assembly?;
    let line = text.lines().nth(error.at.line.checked_sub(1)? as usize)?;
    let variants = test.info.iter().filter(|(key, _)| key.eq_ignore_ascii_case("Variant"));
    let feature = variants.filter_map(|(_, value)| Feature::of_variants(value)).next();
    Some(feature.or_else(|| Feature::of_line(line))?.refusal(error.at, "this test"))
}

/// Reads all that comes after the header.
fn body(scanner: &mut Scanner, test: &mut Test) -> Result<(), Error> {
    test.init = init::read(scanner, test.arch)?;
    scanner.eat(";");
    test.code = match test.arch.dialect().assembly {
        Some(assembly) => Code::Machine(code::read(scanner, assembly)?),
        None if test.arch.dialect().is_c => Code::C(c::read(scanner)?),
        None => Code::Ml(ml::read(scanner)?),
    };
    let scope = Scope::of(test);
    test.init.iter().try_for_each(|init| scope.check_thread(&init.place, init.at))?;
    (test.locations, test.filter, test.condition) = question::read(scanner, &scope)?;
    Ok(())
}

/// Takes the name of the thread that comes after `count` others: `P0`, `P1` and so on.
fn thread_name(scanner: &mut Scanner, count: usize) -> Result<(), Error> {
    // This alphabet has no dot, so the name ends before the `..` of a range.
    let word = scanner.peek_name(Alphabet::Ml);
    match thread_number(word) {
        None => Err(scanner.expected(&format!("`P{count}`"))),
        Some(number) if number as usize != count => Err(scanner
            .error(format!("thread {} is out of order: `P{count}` must come here", quoted(word)))
            .with_help("threads are numbered from 0, with no gap")),
        Some(_) => {
            limits::check(count + 1, limits::THREADS, "threads", scanner.at())?;
            scanner.take(word.len());
            Ok(())
        }
    }
}

/// The 3 of `P3`.
fn thread_number(word: &str) -> Option<u32> {
    word.strip_prefix(['P', 'p'])?.parse().ok()
}
