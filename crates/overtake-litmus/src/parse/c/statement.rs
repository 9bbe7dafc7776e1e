//! The statements of C.

use super::{Reader, types};
use crate::c::{Expr, ExprKind, Loop, Statement, StatementKind};
use crate::scanner::Alphabet;
use crate::{Error, Position, limits};

/// The words of C that start something which a test cannot have.
const UNSUPPORTED: [&str; 7] = ["goto", "switch", "case", "asm", "typedef", "static", "enum"];

impl Reader<'_, '_> {
    /// Reads statements up to a closing brace, and leaves that.
    pub(super) fn statements(&mut self) -> Result<Vec<Statement>, Error> {
        let mut statements = Vec::new();
        while self.scanner.peek() != b'}' {
            self.statement(&mut statements)?;
        }
        Ok(statements)
    }

    /// Reads one statement, or several in braces.
    pub(super) fn body(&mut self) -> Result<Vec<Statement>, Error> {
        self.nested(|reader| {
            if reader.scanner.eat("{") {
                let statements = reader.statements()?;
                return reader.scanner.expect("}").map(|()| statements);
            }
            let mut statements = Vec::new();
            reader.statement(&mut statements).map(|()| statements)
        })
    }

    /// Reads a statement. It may come to none, or to several.
    fn statement(&mut self, into: &mut Vec<Statement>) -> Result<(), Error> {
        let (at, word) = (self.scanner.at(), self.scanner.peek_name(Alphabet::Ml));
        self.count_statement()?;
        let kind = match word {
            "if" | "while" | "do" | "for" | "break" | "continue" | "return" => {
                self.scanner.take(word.len());
                self.after_keyword(word, into)?
            }
            "else" => return Err(self.scanner.error("this `else` has no `if`")),
            _ if UNSUPPORTED.contains(&word) => {
                return Err(self.scanner.error(format!("`{word}` is not supported in a litmus test")));
            }
            _ if self.scanner.peek() == b'{' => StatementKind::Block(self.body()?),
            _ => return self.simple_statement(into),
        };
        into.push(Statement { kind, at });
        Ok(())
    }

    fn count_statement(&mut self) -> Result<(), Error> {
        self.statements += 1;
        limits::check(self.statements, limits::STATEMENTS, "statements in a thread", self.scanner.at())
    }

    /// Reads a declaration, an expression or nothing, and its `;`.
    fn simple_statement(&mut self, into: &mut Vec<Statement>) -> Result<(), Error> {
        let at = self.scanner.at();
        if let Some(words) = types::words(self.scanner) {
            self.declarations(&words, at, into)?;
        } else if self.is_before_unknown_type() {
            return Err(types::unknown(self.scanner));
        } else if self.scanner.peek() != b';' {
            into.push(Statement { kind: StatementKind::Evaluate(self.expression()?), at });
        }
        self.scanner.expect(";")
    }

    /// Whether two names follow on one line, as in `itn r0`.
    fn is_before_unknown_type(&self) -> bool {
        let word = self.scanner.peek_name(Alphabet::Ml);
        let next = self.scanner.after(word.len());
        !word.is_empty()
            && !next.peek_name(Alphabet::Ml).is_empty()
            && next.at().line == self.scanner.at().line
    }

    fn declarations(&mut self, words: &str, at: Position, into: &mut Vec<Statement>) -> Result<(), Error> {
        loop {
            let variable = self.variable(words)?;
            if self.scanner.peek() == b'[' {
                return Err(self.scanner.error("a thread cannot have an array of its own").with_help(
                    "declare it between the first braces, as in `int v[2];`, and give the thread `int *v`",
                ));
            }
            let value = self.scanner.eat("=").then(|| self.expression()).transpose()?;
            into.push(Statement { kind: StatementKind::Declare(variable, value), at });
            if !self.scanner.eat(",") {
                return Ok(());
            }
            self.count_statement()?;
        }
    }

    fn after_keyword(&mut self, keyword: &str, into: &mut Vec<Statement>) -> Result<StatementKind, Error> {
        let kind = match keyword {
            "if" => {
                let (test, then) = (self.test()?, self.body()?);
                let otherwise = self.scanner.eat_keyword("else").then(|| self.body()).transpose()?;
                return Ok(StatementKind::If(test, then, otherwise.unwrap_or_default()));
            }
            "while" => {
                let (test, body) = (self.test()?, self.body()?);
                return Ok(StatementKind::Loop(Loop { test, tests_first: true, body, step: None }));
            }
            "for" => return self.for_loop(into).map(StatementKind::Loop),
            "do" => {
                let body = self.body()?;
                self.scanner.expect("while")?;
                StatementKind::Loop(Loop { test: self.test()?, tests_first: false, body, step: None })
            }
            "break" => StatementKind::Break,
            "continue" => StatementKind::Continue,
            _ => StatementKind::Return,
        };
        self.scanner.expect(";").map(|()| kind)
    }

    /// Its first clause goes `into` the statements before it.
    fn for_loop(&mut self, into: &mut Vec<Statement>) -> Result<Loop, Error> {
        self.scanner.expect("(")?;
        self.simple_statement(into)?;
        let always = Expr { kind: ExprKind::Int(1), at: self.scanner.at() };
        let test = if self.scanner.peek() == b';' { always } else { self.expression()? };
        self.scanner.expect(";")?;
        let step = (self.scanner.peek() != b')').then(|| self.expression().map(Box::new)).transpose()?;
        self.scanner.expect(")")?;
        Ok(Loop { test, tests_first: true, body: self.body()?, step })
    }

    /// Reads an expression in parentheses.
    fn test(&mut self) -> Result<Expr, Error> {
        self.scanner.expect("(")?;
        let test = self.expression()?;
        self.scanner.expect(")").map(|()| test)
    }
}
