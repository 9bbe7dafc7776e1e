//! The tokens of a thread.

use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Position};

/// The words that cannot be names.
pub(super) const KEYWORDS: [&str; 21] = [
    "let", "rec", "in", "fun", "if", "then", "else", "while", "do", "done", "begin", "end", "ref", "not",
    "spawn", "join", "lock", "tt", "ff", "true", "false",
];

/// Each comes before those that it starts with.
const SYMBOLS: [&str; 21] = [
    ":=", "->", "<>", "<=", ">=", "&&", "||", "!=", "==", "(", ")", "[", "]", ";", "!", "=", "<", ">", "+",
    "-", "*",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TokenKind<'a> {
    /// A keyword or a symbol.
    Fixed(&'static str),
    Name(&'a str),
    /// A number with no sign.
    Number(u64),
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: TokenKind<'a>,
    pub at: Position,
}

/// Takes the tokens of a thread. The last is its closing brace.
pub(super) fn read<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<Token<'a>>, Error> {
    let mut tokens = Vec::new();
    loop {
        let at = scanner.at();
        if scanner.eat("}") {
            tokens.push(Token { kind: TokenKind::Fixed("}"), at });
            return Ok(tokens);
        }
        tokens.push(Token { kind: kind(scanner)?, at });
    }
}

/// Takes the tokens of the definitions that come before the threads, and ends them with a closing brace.
pub(super) fn read_definitions<'a>(
    scanner: &mut Scanner<'a>,
    at_thread: fn(&Scanner) -> bool,
) -> Result<Vec<Token<'a>>, Error> {
    let mut tokens = Vec::new();
    while !at_thread(scanner) && !scanner.at_end() {
        tokens.push(Token { at: scanner.at(), kind: kind(scanner)? });
    }
    tokens.push(Token { kind: TokenKind::Fixed("}"), at: scanner.at() });
    Ok(tokens)
}

fn kind<'a>(scanner: &mut Scanner<'a>) -> Result<TokenKind<'a>, Error> {
    let word = scanner.peek_name(Alphabet::Ml);
    if !word.is_empty() {
        scanner.take(word.len());
        return Ok(KEYWORDS
            .into_iter()
            .find(|&keyword| keyword == word)
            .map_or(TokenKind::Name(word), TokenKind::Fixed));
    }
    if scanner.peek().is_ascii_digit() {
        return Ok(TokenKind::Number(scanner.number()? as u64));
    }
    let at = scanner.at();
    let foreign = |symbol, ours| {
        Error::new(at, format!("`ML` has no operator `{symbol}`"))
            .with_help(format!("did you mean `{ours}`?"))
    };
    match SYMBOLS.into_iter().find(|symbol| scanner.eat(symbol)) {
        Some("!=") => Err(foreign("!=", "<>")),
        Some("==") => Err(foreign("==", "=")),
        Some(symbol) => Ok(TokenKind::Fixed(symbol)),
        None if scanner.peek() == b'{' => Err(scanner
            .error("a thread cannot hold `{`")
            .with_help("close the thread before with `}`, or group with `begin` and `end`")),
        None => Err(scanner.expected("an expression or `}`")),
    }
}
