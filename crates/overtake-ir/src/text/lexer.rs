//! From LLVM's text to statements of tokens.

use overtake_base::{Error, Position, quoted};

/// A token. Names are without their sigils and quotes, and still have their escapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'t> {
    /// A keyword, a number or a label.
    Word(&'t str),
    Local(&'t str),
    Global(&'t str),
    Metadata(&'t str),
    Text(&'t str),
    Mark(u8),
}

/// A line, with those that continue it.
#[derive(Debug)]
pub struct Statement<'t> {
    pub line: u32,
    pub tokens: Vec<Token<'t>>,
}

impl<'t> Statement<'t> {
    pub fn cursor(&self) -> Cursor<'_, 't> {
        Cursor { rest: &self.tokens, line: self.line }
    }

    /// The node after `!name`, as in `!dbg !12`.
    pub fn attachment(&self, name: &str) -> Option<&'t str> {
        self.tokens.windows(2).rev().find_map(|pair| match *pair {
            [Token::Metadata(found), Token::Metadata(node)] if found == name => Some(node),
            _ => None,
        })
    }
}

pub fn error_at(line: u32, message: impl Into<String>) -> Error {
    Error::new(Position { line, column: 0 }, message)
}

pub fn statements(text: &str) -> Result<Vec<Statement<'_>>, Error> {
    let mut statements: Vec<Statement> = Vec::new();
    let mut open_brackets = 0;
    for (line, text) in (1..).zip(text.lines()) {
        let tokens = tokens(text).ok_or_else(|| error_at(line, "this string has no end"))?;
        // The cases of a `switch` are in brackets. `invoke` and `landingpad` go on with these words.
        let continues = open_brackets > 0
            || matches!(tokens[..], [Token::Word("to" | "cleanup" | "catch" | "filter"), ..])
                && tokens.get(1) != Some(&Token::Mark(b':'));
        let count = |mark| tokens.iter().filter(|&&token| token == Token::Mark(mark)).count() as isize;
        open_brackets += count(b'[') - count(b']');
        match statements.last_mut() {
            Some(last) if continues => last.tokens.extend(tokens),
            _ if tokens.is_empty() => {}
            _ => statements.push(Statement { line, tokens }),
        }
    }
    match statements.last() {
        Some(last) if open_brackets > 0 => Err(error_at(last.line, "a `[` here is never closed")),
        _ => Ok(statements),
    }
}

fn tokens(line: &str) -> Option<Vec<Token<'_>>> {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || "-+$._#".contains(c) || !c.is_ascii();
    let (mut tokens, mut rest) = (Vec::new(), line.trim_start());
    while let Some(first) = rest.chars().next().filter(|&first| first != ';') {
        let has_sigil = matches!(first, '%' | '@' | '!');
        let body = &rest[usize::from(has_sigil)..];
        let (name, after) = match body.strip_prefix('"') {
            Some(inside) => inside.split_once('"')?,
            None => body.split_at(body.find(|c| !is_in_word(c)).unwrap_or(body.len())),
        };
        let (token, after) = match first {
            '%' => (Token::Local(name), after),
            '@' => (Token::Global(name), after),
            '!' => (Token::Metadata(name), after),
            '"' => (Token::Text(name), after),
            _ if name.is_empty() => (Token::Mark(first as u8), &rest[1..]),
            _ => (Token::Word(name), after),
        };
        tokens.push(token);
        rest = after.trim_start();
    }
    Some(tokens)
}

/// The bytes of a string, in which `\5C` and `\\` are a backslash.
pub fn unescape(text: &str) -> Vec<u8> {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let [first, after @ ..] = rest {
        let digits =
            after.get(..2).and_then(|digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
        let (byte, skipped) = match (first, digits) {
            (b'\\', Some(byte)) => (byte, 2),
            (b'\\', None) if after.first() == Some(&b'\\') => (b'\\', 1),
            _ => (*first, 0),
        };
        bytes.push(byte);
        rest = &after[skipped..];
    }
    bytes
}

/// What is left of a statement.
#[derive(Clone, Copy)]
pub struct Cursor<'s, 't> {
    pub rest: &'s [Token<'t>],
    pub line: u32,
}

impl<'t> Cursor<'_, 't> {
    pub fn peek(&self) -> Option<Token<'t>> {
        self.rest.first().copied()
    }

    pub fn take(&mut self) -> Option<Token<'t>> {
        self.rest.split_off_first().copied()
    }

    pub fn eat(&mut self, token: Token<'_>) -> bool {
        self.peek() == Some(token) && self.take().is_some()
    }

    pub fn eat_mark(&mut self, mark: u8) -> bool {
        self.eat(Token::Mark(mark))
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.eat(Token::Word(word))
    }

    pub fn expect_mark(&mut self, mark: u8) -> Result<(), Error> {
        if self.eat_mark(mark) { Ok(()) } else { Err(self.expected(&format!("`{}`", mark as char))) }
    }

    pub fn word(&mut self) -> Result<&'t str, Error> {
        let Some(Token::Word(word)) = self.peek() else { return Err(self.expected("a word")) };
        self.take();
        Ok(word)
    }

    pub fn number(&mut self) -> Result<u64, Error> {
        let expected = self.expected("a number");
        self.word().ok().and_then(|word| word.parse().ok()).ok_or(expected)
    }

    /// Passes over a group in parentheses, if one is next.
    pub fn skip_group(&mut self) {
        let mut depth = usize::from(self.eat_mark(b'('));
        while depth > 0 {
            match self.take() {
                Some(Token::Mark(b'(')) => depth += 1,
                Some(Token::Mark(b')')) | None => depth -= 1,
                _ => {}
            }
        }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        error_at(self.line, message)
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match self.peek() {
            Some(Token::Mark(mark)) => quoted(&char::from(mark).to_string()),
            Some(Token::Word(name) | Token::Local(name) | Token::Global(name)) => quoted(name),
            Some(Token::Metadata(_)) => "metadata".into(),
            Some(Token::Text(_)) => "a string".into(),
            None => "the end of the line".into(),
        };
        self.error(format!("expected {what} in LLVM's text, and found {found}"))
    }
}
