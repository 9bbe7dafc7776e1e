//! Cuts the text of a model into tokens.

use crate::error::{Mistake, Span};
use crate::limits::FileNumber;

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "acyclic", "and", "as", "assert", "begin", "call", "catdep", "debug", "default", "do", "else", "empty", "end",
    "enum", "flag", "forall", "from", "fun", "if", "in", "include", "instructions", "irreflexive", "let", "match",
    "not", "procedure", "rec", "show", "subset", "then", "try", "undefined_unless", "unshow", "variant", "when",
    "with",
];

/// The longer come first, so that `++` is not read as two `+`.
const SIGNS: &[&str] = &[
    "||", "&&", "++", "->", "-1", "(", ")", "{", "}", "[", "]", "_", "0", "|", "&", "*", "~", "+", "^", "\\",
    "?", "=", ";", ",",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    /// `'name`, without its quote.
    Tag(&'a str),
    /// What stands between double quotes.
    Text(&'a str),
    /// A keyword or a sign.
    Fixed(&'a str),
    End,
}

impl Token<'_> {
    /// How an error names it.
    pub fn describe(self) -> String {
        let short = |text: &str| text.chars().take(40).collect::<String>();
        match self {
            Token::Name(text) | Token::Fixed(text) => format!("`{}`", short(text)),
            Token::Tag(text) => format!("`'{}`", short(text)),
            Token::Text(_) => "a text in quotes".into(),
            Token::End => "the end of the file".into(),
        }
    }
}

/// The tokens of a file. The last is [`Token::End`], and stands where the one before it ends.
pub(super) fn tokens(text: &str, file: FileNumber) -> Result<Vec<(Token<'_>, Span)>, Mistake> {
    let mut lexer = Lexer { rest: text, at: Span { file, line: 1, column: 1 } };
    let mut tokens = Vec::new();
    loop {
        let end_of_last = lexer.at;
        lexer.skip_blanks()?;
        if lexer.rest.is_empty() {
            tokens.push((Token::End, end_of_last));
            return Ok(tokens);
        }
        let at = lexer.at;
        tokens.push((lexer.token()?, at));
    }
}

struct Lexer<'a> {
    rest: &'a str,
    at: Span,
}

impl<'a> Lexer<'a> {
    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        for character in taken.chars() {
            if character == '\n' {
                (self.at.line, self.at.column) = (self.at.line + 1, 1);
            } else {
                self.at.column += 1;
            }
        }
        self.rest = rest;
        taken
    }

    fn skip_blanks(&mut self) -> Result<(), Mistake> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if self.rest.starts_with("(*") {
                let unclosed =
                    || Mistake::new(self.at, "this comment is never closed").with_help("end it with `*)`");
                let length = comment_length(self.rest).ok_or_else(unclosed)?;
                self.take(length);
            } else {
                return Ok(());
            }
        }
    }

    fn token(&mut self) -> Result<Token<'a>, Mistake> {
        if let Some(length) = name_length(self.rest) {
            let name = self.take(length);
            Ok(if KEYWORDS.contains(&name) { Token::Fixed(name) } else { Token::Name(name) })
        } else if let Some(length) = self.rest.strip_prefix('\'').and_then(name_length) {
            Ok(Token::Tag(&self.take(1 + length)[1..]))
        } else if let Some(inside) = self.rest.strip_prefix('"') {
            let length =
                inside.find('"').ok_or_else(|| Mistake::new(self.at, "this quote is never closed"))?;
            Ok(Token::Text(&self.take(length + 2)[1..=length]))
        } else if let Some(sign) = SIGNS.iter().find(|&sign| self.rest.starts_with(sign)) {
            Ok(Token::Fixed(self.take(sign.len())))
        } else {
            let character = self.rest.chars().next().unwrap_or_default();
            Err(Mistake::new(self.at, format!("`{}` has no meaning in a model", character.escape_debug())))
        }
    }
}

/// The length of the name that `text` starts with. A name may hold `-` and `.`, as `po-loc` does.
fn name_length(text: &str) -> Option<usize> {
    let from_letter = text.strip_prefix('_').unwrap_or(text);
    if !from_letter.starts_with(|first: char| first.is_ascii_alphabetic()) {
        return None;
    }
    let after =
        from_letter.trim_start_matches(|next: char| next.is_ascii_alphanumeric() || "_.-".contains(next));
    Some(text.len() - after.strip_prefix('\'').unwrap_or(after).len())
}

/// The length of the comment that `text` starts with. Comments nest.
fn comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut offset) = (0, 0);
    loop {
        match text.as_bytes().get(offset..offset + 2)? {
            b"(*" => (depth, offset) = (depth + 1, offset + 2),
            b"*)" if depth == 1 => return Some(offset + 2),
            b"*)" => (depth, offset) = (depth - 1, offset + 2),
            _ => offset += 1,
        }
    }
}
