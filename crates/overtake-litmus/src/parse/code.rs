//! The table of machine code: a column for each thread, `|` between cells, `;` after each row.

use super::scanner::{Alphabet, Scanner};
use super::{operand, question, thread_name};
use crate::machine::{Instruction, Operand, Statement};
use crate::render::quoted;
use crate::{Arch, Error, Name, Position, limits, nearest, register};
use smallvec::SmallVec;

/// Reads the names of the threads and all the rows.
pub(super) fn read(scanner: &mut Scanner, arch: Arch) -> Result<Vec<Vec<Statement>>, Error> {
    let mut threads = Vec::with_capacity(4);
    loop {
        thread_name(scanner, threads.len())?;
        threads.push(Vec::with_capacity(8));
        if !scanner.eat("|") {
            break;
        }
    }
    if !scanner.eat(";") {
        return Err(scanner.expected("`|` or `;`"));
    }
    while !question::starts(scanner) {
        let start = *scanner;
        row(scanner, arch, &mut threads).map_err(|error| misspelt_keyword(&start).unwrap_or(error))?;
    }
    threads.iter().enumerate().try_for_each(|(thread, code)| check_labels(thread, code, arch))?;
    Ok(threads)
}

/// A row that cannot be read may be the condition, with a mistake in its first word.
#[cold]
fn misspelt_keyword(row: &Scanner) -> Option<Error> {
    let word = row.peek_name(Alphabet::Word);
    let is_like_keyword = word.len() >= 5 && nearest(word, question::KEYWORDS).is_some();
    (is_like_keyword && row.after(word.len()).peek() != b':').then(|| question::stray(row))
}

fn row(scanner: &mut Scanner, arch: Arch, threads: &mut [Vec<Statement>]) -> Result<(), Error> {
    let (start, count) = (scanner.at(), threads.len());
    for (index, thread) in threads.iter_mut().enumerate() {
        cell(scanner, arch, thread)?;
        match (scanner.peek(), index + 1 == count) {
            (b'|', false) | (b';', true) => scanner.take(1),
            (b';', false) => {
                let message =
                    format!("this row ends after column {}, but there are {count} threads", index + 1);
                return Err(scanner.error(message).with_help("an empty cell still needs its `|`"));
            }
            (b'|', true) => {
                let error =
                    scanner.error(format!("this row has more columns than the {count} of the first row"));
                return Err(hint_at_open_row(error, start));
            }
            (_, true) => return Err(hint_at_open_row(scanner.expected("`;`"), start)),
            (_, false) => return Err(hint_at_open_row(scanner.expected("`|`"), start)),
        }
    }
    Ok(())
}

#[cold]
fn hint_at_open_row(error: Error, row: Position) -> Error {
    if error.at.line == row.line {
        return error;
    }
    error.with_help(format!("the row that starts on line {} has not ended with `;`", row.line))
}

/// A cell holds any number of labels, then at most one instruction.
fn cell(scanner: &mut Scanner, arch: Arch, thread: &mut Vec<Statement>) -> Result<(), Error> {
    while !matches!(scanner.peek(), b'|' | b';') {
        let at = scanner.at();
        let word = scanner.name(Alphabet::Symbol, "an instruction, a label, `|` or `;`")?;
        limits::check(thread.len() + 1, limits::STATEMENTS, "statements in a thread", at)?;
        if scanner.eat(":") {
            thread.push(Statement::Label(word.into(), at));
        } else if scanner.peek() == b'"' && word.eq_ignore_ascii_case("com") {
            return skip_string(scanner);
        } else {
            thread.push(Statement::Instruction(instruction(scanner, arch, word, at)?));
            break;
        }
    }
    Ok(())
}

/// Passes the text of `com "text"`, which is a comment.
fn skip_string(scanner: &mut Scanner) -> Result<(), Error> {
    let end = scanner.rest()[1..].find(['"', '\n']).filter(|&end| scanner.ahead(end + 1) == b'"');
    scanner.take_text(end.ok_or_else(|| scanner.error("this text has no closing quote"))? + 2);
    Ok(())
}

/// Reads what follows an instruction's first word.
#[inline]
fn instruction(scanner: &mut Scanner, arch: Arch, word: &str, at: Position) -> Result<Instruction, Error> {
    let locked = arch != Arch::Ppc && word.eq_ignore_ascii_case("lock");
    let mut mnemonic = Name::new(if locked {
        scanner.eat(";");
        scanner.name(Alphabet::Symbol, "an instruction after `lock`")?
    } else {
        word
    });
    if mnemonic.bytes().any(|byte| byte.is_ascii_uppercase()) {
        mnemonic.make_ascii_lowercase();
    }
    if question::is_keyword(&mnemonic) {
        return Err(Error::new(at, format!("expected an instruction, found {}", quoted(word)))
            .with_help("the row before it must end with `;`"));
    }
    let mut instruction = Instruction { mnemonic, locked, operands: SmallVec::new(), at };
    let is_bare =
        matches!(scanner.peek(), b'|' | b';') || scanner.at().line > at.line && question::starts(scanner);
    if !is_bare {
        instruction.operands.push(operand::read(scanner, arch)?);
        while scanner.eat(",") {
            instruction.operands.push(operand::read(scanner, arch)?);
        }
    }
    Ok(instruction)
}

fn check_labels(thread: usize, code: &[Statement], arch: Arch) -> Result<(), Error> {
    let mut labels: SmallVec<[(&str, Position); 8]> = SmallVec::new();
    for statement in code {
        if let Statement::Label(name, at) = statement {
            labels.push((name, *at));
        }
    }
    labels.sort_by_key(|&(name, _)| name);
    if let Some([(name, first), (_, again)]) = labels.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Error::new(*again, format!("P{thread} has the label {} twice", quoted(name)))
            .with_help(format!("it is first on line {}", first.line)));
    }
    for statement in code {
        let Statement::Instruction(instruction) = statement else { continue };
        for operand in &instruction.operands {
            if let Operand::Label(name) = operand
                && labels.binary_search_by_key(&name.as_str(), |&(label, _)| label).is_err()
            {
                let labels = labels.iter().map(|&(label, _)| label);
                return Err(missing_label(name, instruction, thread, arch, labels));
            }
        }
    }
    Ok(())
}

/// Any name that is no register is read as a label, so this is also where a misspelt register ends up.
#[cold]
fn missing_label<'a>(
    name: &str,
    instruction: &Instruction,
    thread: usize,
    arch: Arch,
    labels: impl Iterator<Item = &'a str>,
) -> Error {
    let (at, shown) = (instruction.at, quoted(name));
    if instruction.mnemonic.starts_with(['b', 'j']) {
        return Error::new(at, format!("P{thread} has no label {shown}")).suggesting(name, labels);
    }
    let error = Error::new(at, format!("{shown} is neither a register nor a label of P{thread}"));
    match arch {
        Arch::X86_64 => error.with_help("a register is written as `%rax`, and a location as `(x)`"),
        Arch::X86 => {
            error.with_help("a location is written as `[x]`").suggesting(name, register::names(arch))
        }
        _ => error.suggesting(name, register::names(arch)),
    }
}
