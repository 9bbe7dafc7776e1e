//! What comes before the braces: the architecture, the name, the title and the `Key=value` lines.

use crate::scanner::{Alphabet, Comments, Scanner};
use crate::{Arch, Code, Error, Position, Test};
use overtake_base::quoted;

/// Architectures that other tools read, which should not be taken for misspellings of ours.
const FOREIGN: [&str; 12] =
    ["ASL", "Bell", "BPF", "CPP", "GPU_PTX", "Java", "LISA", "MIPS", "OpenCL", "PTX", "SPARC", "Vulkan"];

/// Reads up to the opening brace. The rest of the test is left empty.
pub(super) fn read(scanner: &mut Scanner) -> Result<Test, Error> {
    let start = scanner.at();
    let arch = arch(scanner)?;
    scanner.is_in_header = true;
    if arch.dialect().is_c {
        scanner.comments = Comments::Both;
    }
    let mut test = Test {
        arch,
        name: name(scanner, start)?.into(),
        title: None,
        info: Vec::new(),
        unroll: None,
        init: Vec::new(),
        code: Code::Machine(Vec::new()),
        locations: Vec::new(),
        filter: None,
        condition: None,
    };
    while scanner.peek() != b'{' {
        if scanner.at_end() {
            return Err(Error::new(start, "this test has no initial state")
                .with_help("put `{ ... }` before the threads, even if it is empty"));
        } else if scanner.peek() == b'"' && test.title.is_none() {
            test.title = Some(title(scanner).to_owned());
        } else if !key_and_value(scanner, &mut test)? {
            skip_remark(scanner);
        }
    }
    scanner.is_in_header = false;
    Ok(test)
}

fn arch(scanner: &mut Scanner) -> Result<Arch, Error> {
    if scanner.at_end() {
        return Err(Error::new(Position { line: 1, column: 1 }, "the file is empty: it holds no test"));
    }
    let at = scanner.at();
    let word = scanner.name(Alphabet::Symbol, "an architecture, such as `PPC`")?;
    let named = |name: &str| name.eq_ignore_ascii_case(word);
    Arch::ALL.into_iter().find(|arch| named(arch.name())).ok_or_else(|| {
        let [others @ .., last] = Arch::ALL.map(Arch::name);
        let help = format!("a test starts with `{}` or `{last}`, and then its name", others.join("`, `"));
        if FOREIGN.into_iter().any(named) {
            return Error::new(at, format!("the architecture {} is not supported", quoted(word)))
                .with_help(help);
        }
        Error::new(at, format!("unknown architecture {}", quoted(word)))
            .with_help(help)
            .suggesting(word, Arch::ALL.map(Arch::name))
    })
}

/// The name is the next word of the first line, whatever characters it holds.
fn name<'a>(scanner: &mut Scanner<'a>, start: Position) -> Result<&'a str, Error> {
    let line = if scanner.at().line == start.line { scanner.rest_of_line() } else { "" };
    let ends_word = |character: char| character.is_whitespace() || matches!(character, '{' | ';');
    let mut word = &line[..line.find(ends_word).unwrap_or(line.len())];
    if word.contains(['(', '"']) {
        word = without_attachment(word, &line[word.len()..]);
    }
    let name = word.trim_end_matches(".litmus");
    if name.is_empty() {
        return Err(Error::new(start, "this test has no name").with_help("write one after the architecture"));
    }
    scanner.take_text(word.len());
    Ok(name)
}

/// Cuts off a comment, an alias or the start of a title that touches the name.
fn without_attachment<'a>(word: &'a str, rest_of_line: &str) -> &'a str {
    let mut word = word.split_once("(*").map_or(word, |(name, _)| name);
    if let Some((name, title)) = word.split_once('"')
        && !title.contains('"')
        && rest_of_line.contains('"')
    {
        word = name;
    }
    let is_alias =
        |alias: &str| alias.starts_with(char::is_alphabetic) && alias.chars().all(char::is_alphanumeric);
    match word.trim_end_matches(".litmus").strip_suffix(')').and_then(|word| word.split_once('(')) {
        Some((name, alias)) if is_alias(alias) => name,
        _ => word,
    }
}

/// A title may hold quotes or span lines. Some in the public corpora are never closed, and end with
/// their line.
fn title<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    let (rest, line) = (&scanner.rest()[1..], &scanner.rest_of_line()[1..]);
    let mut quotes = memchr::memchr_iter(b'"', line.as_bytes());
    let first = quotes.clone().next();
    let is_last = |&quote: &usize| {
        let after = line[quote + 1..].trim_start();
        after.is_empty() || after.starts_with(['{', ';']) || after.starts_with("(*")
    };
    let on_a_later_line = || {
        let opens_state = |line: &str| line.trim_start().starts_with('{');
        rest.find('"').filter(|&quote| !rest[..quote].lines().skip(1).any(opens_state))
    };
    match quotes.find(is_last).or(first).or_else(on_a_later_line) {
        Some(quote) => {
            scanner.take_text(quote + 2);
            &rest[..quote]
        }
        None => {
            scanner.take_text(line.len() + 1);
            line.trim_end()
        }
    }
}

/// Takes a `Key=value` line, if one comes next.
fn key_and_value(scanner: &mut Scanner, test: &mut Test) -> Result<bool, Error> {
    let key = scanner.peek_name(Alphabet::Symbol);
    if key.is_empty() || !scanner.rest()[key.len()..].trim_start_matches([' ', '\t']).starts_with('=') {
        return Ok(false);
    }
    let line = scanner.rest_of_line();
    let value = line[key.len()..].trim_start()[1..].trim();
    if key.eq_ignore_ascii_case("Unroll") {
        let count = value.split("(*").next().unwrap_or_default().trim_end().parse();
        let wrong = |_| scanner.error(format!("`Unroll` must be a whole number, not {}", quoted(value)));
        test.unroll = Some(count.map_err(wrong)?);
    } else {
        if test.info.is_empty() {
            test.info.reserve(8);
        }
        test.info.push((key.into(), value.into()));
    }
    scanner.take_text(line.len());
    Ok(true)
}

/// Passes text that means nothing, such as an alias, as herd7 does: up to a brace, a quote, a comment or
/// the end of the line.
fn skip_remark(scanner: &mut Scanner) {
    let rest = scanner.rest().as_bytes();
    if let [b'"', inside @ ..] = rest
        && let Some(end) = memchr::memchr2(b'"', b'\n', inside)
    {
        return scanner.take_text(end + 2);
    }
    let stops = |&index: &usize| matches!(rest[index..], [b'{' | b'"' | b'\n', ..] | [b'(', b'*', ..]);
    scanner.take_text((1..rest.len()).find(stops).unwrap_or(rest.len()));
}
