//! The table of machine code: a column for each thread, `|` between cells, `;` after each row.

use super::{calls, labels, question, remarks, thread_name};
use crate::dialect::Assembly;
use crate::machine::{Instruction, Operand, Statement};
use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Name, Position, limits, nearest};
use overtake_base::quoted;
use smallvec::SmallVec;

/// A thread that is being read.
struct Column {
    assembly: &'static dyn Assembly,
    code: Vec<Statement>,
    /// The prefixes that wait for their instruction, which may be in a later row.
    prefixes: Vec<(Name, Position)>,
}

/// Reads the names of the threads and all the rows.
pub(super) fn read(
    scanner: &mut Scanner,
    assembly: &'static dyn Assembly,
) -> Result<Vec<Vec<Statement>>, Error> {
    let mut threads = Vec::with_capacity(4);
    loop {
        thread_name(scanner, threads.len())?;
        threads.push(Column { assembly, code: Vec::with_capacity(8), prefixes: Vec::new() });
        if !scanner.eat("|") {
            break;
        }
    }
    if !scanner.eat(";") {
        return Err(scanner.expected("`|` or `;`"));
    }
    while !question::starts(scanner) {
        let start = *scanner;
        row(scanner, &mut threads).map_err(|error| misspelt_keyword(&start).unwrap_or(error))?;
    }
    threads.into_iter().enumerate().map(|(thread, column)| column.finish(thread)).collect()
}

/// A row that cannot be read may be the condition, with a mistake in its first word.
#[cold]
fn misspelt_keyword(row: &Scanner) -> Option<Error> {
    let word = row.peek_name(Alphabet::Word);
    let is_like_keyword = word.len() >= 5 && nearest(word, question::KEYWORDS).is_some();
    (is_like_keyword && row.after(word.len()).peek() != b':').then(|| question::stray(row))
}

fn row(scanner: &mut Scanner, threads: &mut [Column]) -> Result<(), Error> {
    let count = threads.len();
    for (index, thread) in threads.iter_mut().enumerate() {
        thread.cell(scanner, index + 1 == count)?;
        match (scanner.peek(), index + 1 == count) {
            (b'|', false) | (b';', true) => scanner.take(1),
            (b';', false) => {
                let message =
                    format!("this row ends after column {}, but there are {count} threads", index + 1);
                return Err(scanner.error(message).with_help("an empty cell still needs its `|`"));
            }
            (b'|', true) => {
                return Err(
                    scanner.error(format!("this row has more columns than the {count} of the first row"))
                );
            }
            (_, true) => return Err(scanner.expected("`;`")),
            (_, false) => return Err(scanner.expected("`|`")),
        }
    }
    Ok(())
}

impl Column {
    /// A cell holds any number of labels, then at most one instruction or directive, then perhaps a comment.
    #[inline]
    fn cell(&mut self, scanner: &mut Scanner, is_last: bool) -> Result<(), Error> {
        let mut is_full = false;
        while !matches!(scanner.peek(), b'|' | b';') {
            // To GNU `as`, a line that starts with `#` is a comment on every target. GCC writes `#APP` so.
            if self.at_comment(scanner) || !is_full && scanner.peek() == b'#' {
                remarks::skip_cell(scanner, is_last);
                break;
            } else if is_full {
                break;
            }
            is_full = self.statement(scanner)?;
        }
        Ok(())
    }

    #[inline]
    fn at_comment(&self, scanner: &Scanner) -> bool {
        !scanner.peek().is_ascii_alphanumeric() && scanner.rest().starts_with(self.assembly.comment_mark())
    }

    /// Takes a label, a prefix, a directive or an instruction. Returns whether that fills the cell.
    #[inline]
    fn statement(&mut self, scanner: &mut Scanner) -> Result<bool, Error> {
        let at = scanner.at();
        if remarks::skip_symbol(scanner) {
            return Ok(false);
        }
        let word = first_word(scanner)?;
        limits::check(self.code.len() + 1, limits::STATEMENTS, "statements in a thread", at)?;
        if scanner.eat(":") {
            self.code.push(Statement::Label(word.into(), at));
            return Ok(false);
        } else if scanner.peek() == b'"' && word.eq_ignore_ascii_case("com") {
            return skip_string(scanner).map(|()| true);
        } else if word.starts_with('.') {
            self.code.extend(remarks::directive(scanner, word, at, self.assembly)?);
            return Ok(true);
        }
        let mut mnemonic = Name::new(word);
        if mnemonic.bytes().any(|byte| byte.is_ascii_uppercase()) {
            mnemonic.make_ascii_lowercase();
        }
        if self.assembly.is_prefix(&mnemonic) {
            // In `lock; xadd`, the `;` does not end the row.
            if scanner.peek() == b';' && scanner.after(1).at().line == scanner.at().line {
                scanner.take(1);
            }
            self.prefixes.push((mnemonic, at));
            return Ok(false);
        }
        self.instruction(scanner, mnemonic, at).map(|()| true)
    }

    /// Takes what follows a mnemonic.
    #[inline]
    fn instruction(&mut self, scanner: &mut Scanner, mnemonic: Name, at: Position) -> Result<(), Error> {
        if question::is_keyword(&mnemonic) {
            return Err(Error::new(at, format!("expected an instruction, found {}", quoted(&mnemonic))));
        } else if self.assembly.may_call(&mnemonic)
            && let Some(function) = calls::failing_function(scanner)
        {
            self.code.push(Statement::Instruction(Instruction::new(&mnemonic, [function], at)));
            return Ok(());
        } else if self.assembly.is_call(&mnemonic) {
            return Err(calls::refusal_of_call(at));
        } else if let Some(feature) = self.assembly.feature_of(&mnemonic) {
            return Err(feature.refusal(at, &quoted(&mnemonic)));
        }
        let is_branch = self.assembly.is_branch(&mnemonic);
        let mut instruction = Instruction { mnemonic, locked: false, operands: SmallVec::new(), at };
        // A `+` after a branch says that it is likely. A `-` is already part of the word.
        if is_branch && scanner.eat("+") {
            instruction.mnemonic.push('+');
        }
        let is_bare = matches!(scanner.peek(), b'|' | b';')
            || self.at_comment(scanner)
            || scanner.at().line > at.line && question::starts(scanner);
        let mut has_operand = !is_bare;
        while has_operand {
            instruction.operands.push(self.operand(scanner, is_branch)?);
            has_operand = scanner.eat(",");
        }
        while let Some((prefix, prefix_at)) = self.prefixes.pop() {
            if !self.assembly.join_prefix(&prefix, &mut instruction) {
                let message = format!("`{prefix}` before {} is not supported", quoted(&instruction.mnemonic));
                return Err(Error::new(prefix_at, message));
            }
            instruction.at = prefix_at;
        }
        self.code.push(Statement::Instruction(instruction));
        Ok(())
    }

    #[inline]
    fn operand(&self, scanner: &mut Scanner, is_branch: bool) -> Result<Operand, Error> {
        if is_branch && let Some(target) = labels::target(scanner, self.assembly)? {
            return Ok(target);
        }
        self.assembly.read_operand(scanner)
    }

    fn finish(mut self, thread: usize) -> Result<Vec<Statement>, Error> {
        if let Some((prefix, at)) = self.prefixes.first() {
            return Err(Error::new(*at, format!("expected an instruction after `{prefix}`")));
        }
        labels::resolve(thread, &mut self.code, self.assembly)?;
        Ok(self.code)
    }
}

/// Takes a mnemonic or the name of a label. Only a label may start with a digit.
#[inline]
fn first_word<'a>(scanner: &mut Scanner<'a>) -> Result<&'a str, Error> {
    if scanner.peek().is_ascii_digit() {
        let word = scanner.peek_word();
        if scanner.after(word.len()).peek() == b':' {
            scanner.take(word.len());
            return Ok(word);
        }
    }
    scanner.name(Alphabet::Symbol, "an instruction, a label, `|` or `;`")
}

/// Passes the text of `com "text"`, which is a comment.
fn skip_string(scanner: &mut Scanner) -> Result<(), Error> {
    let end = scanner.rest()[1..].find(['"', '\n']).filter(|&end| scanner.ahead(end + 1) == b'"');
    scanner.take_text(end.ok_or_else(|| scanner.error("this text has no closing quote"))? + 2);
    Ok(())
}
