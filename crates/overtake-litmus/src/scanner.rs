//! A cursor over the bytes of a test.

use crate::{Error, Position};
use overtake_base::quoted;

/// The bytes that may go on a name, one bit for each kind of name.
#[derive(Clone, Copy)]
pub(crate) enum Alphabet {
    /// Letters, digits and `_ .`: mnemonics and registers.
    Word = 1,
    /// Those, and `- / $`: the locations and labels of machine code.
    Symbol = 2,
    /// Letters, digits and `_ '`: the names of `ML` and of C.
    Ml = 4,
}

const ALPHABETS: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 128u8 {
        table[byte as usize] = match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' => 7,
            b'.' => 3,
            b'-' | b'/' | b'$' => 2,
            b'\'' => 4,
            _ => 0,
        };
        byte += 1;
    }
    table
};

impl Alphabet {
    #[inline]
    fn has(self, byte: u8) -> bool {
        ALPHABETS[usize::from(byte)] & self as u8 != 0
    }
}

/// The kinds of comment that a part of a text has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Comments {
    /// `(* ... *)`
    Ml,
    /// `/* ... */` and `// ...`
    C,
    Both,
}

/// A cursor. Taking a token also passes the spaces and comments after it, so it rests on the next token.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
    /// Where the line would start if each of its characters so far took one byte.
    line_start: usize,
    /// A comment that never ends hides the rest of the text. [`Scanner::run`] reports it.
    open_comment: Option<(Position, Comments)>,
    pub comments: Comments,
    /// Whether this is between the name of a test and its first brace, where herd7 passes over any text.
    pub is_in_header: bool,
}

impl<'a> Scanner<'a> {
    /// Runs `read` from the first token of `text`.
    pub fn run<T>(text: &'a str, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        Self::run_with(text, Comments::Ml, read)
    }

    /// The same, for a text that starts with other comments.
    pub fn run_with<T>(
        text: &'a str,
        comments: Comments,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut scanner = Scanner {
            text,
            offset: 0,
            line: 1,
            line_start: 0,
            open_comment: None,
            comments,
            is_in_header: false,
        };
        scanner.skip_space();
        let result = read(&mut scanner);
        match scanner.open_comment {
            Some((at, Comments::C)) => {
                Err(Error::new(at, "this comment is never closed").with_help("end it with `*/`"))
            }
            Some((at, _)) => Err(Error::new(at, "this comment is never closed")
                .with_help("end it with `*)`; comments nest, so each `(*` inside it needs one too")),
            None => result,
        }
    }

    #[inline]
    pub fn at(&self) -> Position {
        Position { line: self.line, column: (self.offset - self.line_start + 1) as u32 }
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// The rest of the line, without its end.
    pub fn rest_of_line(&self) -> &'a str {
        let rest = self.rest();
        &rest[..memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len())]
    }

    #[inline]
    pub fn at_end(&self) -> bool {
        self.offset == self.text.len()
    }

    /// The next byte, or 0 at the end.
    #[inline]
    pub fn peek(&self) -> u8 {
        self.ahead(0)
    }

    #[inline]
    pub fn ahead(&self, distance: usize) -> u8 {
        self.text.as_bytes().get(self.offset + distance).copied().unwrap_or(0)
    }

    /// Takes a token of `length` ASCII characters on this line.
    #[inline]
    pub fn take(&mut self, length: usize) {
        self.offset += length;
        if matches!(self.peek(), 0..=b' ' | b'(' | b'/') {
            self.skip_space();
        }
    }

    /// Takes `length` bytes of any text.
    pub fn take_text(&mut self, length: usize) {
        self.pass(length);
        self.skip_space();
    }

    fn pass(&mut self, length: usize) {
        let passed = &self.text.as_bytes()[self.offset..][..length];
        let mut last_line = passed;
        for newline in memchr::memchr_iter(b'\n', passed) {
            self.line += 1;
            self.line_start = self.offset + newline + 1;
            last_line = &passed[newline + 1..];
        }
        if !last_line.is_ascii() {
            self.line_start += last_line.iter().filter(|&&byte| byte & 0xc0 == 0x80).count();
        }
        self.offset += length;
    }

    fn skip_space(&mut self) {
        let bytes = self.text.as_bytes();
        loop {
            self.offset += bytes[self.offset..].iter().take_while(|&&byte| byte == b' ').count();
            match self.peek() {
                b'\n' => {
                    self.offset += 1;
                    self.line += 1;
                    self.line_start = self.offset;
                }
                b'\t' | b'\r' | 0x0c => self.offset += 1,
                b'(' if self.ahead(1) == b'*' && self.comments != Comments::C => self.skip_comment(),
                b'/' if self.comments != Comments::Ml && matches!(self.ahead(1), b'*' | b'/') => {
                    self.skip_c_comment()
                }
                _ => return,
            }
        }
    }

    #[cold]
    fn skip_comment(&mut self) {
        let rest = self.rest().as_bytes();
        let (mut length, mut depth) = (2, 1);
        while depth > 0 {
            match rest[length..] {
                [b'(', b'*', ..] => (length, depth) = (length + 2, depth + 1),
                [b'*', b')', ..] => (length, depth) = (length + 2, depth - 1),
                [_, ..] => length += 1,
                [] => {
                    match self.rest().find("\n{").filter(|_| self.is_in_header) {
                        Some(end_of_header) => length = end_of_header,
                        None => self.open_comment = Some((self.at(), Comments::Ml)),
                    }
                    break;
                }
            }
        }
        self.pass(length);
    }

    fn skip_c_comment(&mut self) {
        let rest = self.rest();
        let length = match rest.strip_prefix("/*") {
            Some(inside) => inside.find("*/").map(|end| end + "/**/".len()),
            None => Some(self.rest_of_line().len()),
        };
        if length.is_none() {
            self.open_comment = Some((self.at(), Comments::C));
        }
        self.pass(length.unwrap_or(rest.len()));
    }

    /// Takes `symbol` if it comes next.
    #[inline]
    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.text.as_bytes()[self.offset..].starts_with(symbol.as_bytes());
        if found {
            self.take(symbol.len());
        }
        found
    }

    /// Takes `symbol`, which must come next.
    #[inline]
    pub fn expect(&mut self, symbol: &str) -> Result<(), Error> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected_symbol(symbol)) }
    }

    /// The name that starts `distance` bytes ahead, or nothing.
    #[inline]
    pub fn name_ahead(&self, distance: usize, alphabet: Alphabet) -> &'a str {
        let start = self.offset + distance;
        if !matches!(self.ahead(distance), b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.') {
            return "";
        }
        let bytes = &self.text.as_bytes()[start..];
        let mut length = bytes.iter().take_while(|&&byte| alphabet.has(byte)).count();
        // The slash of a `/\` is no part of the name before it.
        if length > 0 && bytes[length - 1] == b'/' && bytes.get(length) == Some(&b'\\') {
            length -= 1;
        }
        &self.text[start..start + length]
    }

    /// The name that comes next, or nothing.
    #[inline]
    pub fn peek_name(&self, alphabet: Alphabet) -> &'a str {
        self.name_ahead(0, alphabet)
    }

    /// The letters, digits and `_ .` that come next. Unlike a name, they may start with a digit.
    #[inline]
    pub fn peek_word(&self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.bytes().take_while(|&byte| Alphabet::Word.has(byte)).count()]
    }

    /// Takes a name, which must come next. `what` says what it is for.
    #[inline]
    pub fn name(&mut self, alphabet: Alphabet, what: &str) -> Result<&'a str, Error> {
        let name = self.peek_name(alphabet);
        if name.is_empty() {
            return Err(self.expected(what));
        }
        self.take(name.len());
        Ok(name)
    }

    /// Takes `keyword` if it comes next as a whole word.
    #[inline]
    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let next = self.ahead(keyword.len());
        !(Alphabet::Word.has(next) || Alphabet::Ml.has(next)) && self.eat(keyword)
    }

    /// A cursor on the token after the next one, whose length is `length`.
    #[inline]
    pub fn after(&self, length: usize) -> Self {
        let mut ahead = *self;
        ahead.take(length);
        ahead
    }

    /// Takes a decimal or hexadecimal number, with its sign. One above `i64::MAX` keeps its 64 bits.
    #[inline]
    pub fn number(&mut self) -> Result<i64, Error> {
        let first = self.peek();
        if first.is_ascii_digit() && !Alphabet::Word.has(self.ahead(1)) {
            self.take(1);
            return Ok(i64::from(first - b'0'));
        }
        self.long_number()
    }

    fn long_number(&mut self) -> Result<i64, Error> {
        let sign = usize::from(self.peek() == b'-');
        if !self.ahead(sign).is_ascii_digit() {
            return Err(self.expected("a number"));
        }
        let rest = self.rest();
        let word = &rest[..sign + rest[sign..].bytes().take_while(|&byte| Alphabet::Word.has(byte)).count()];
        let Some(number) = crate::number::parse(word) else {
            return Err(self.error(format!("{} is not a number that fits in 64 bits", quoted(word))));
        };
        self.take(word.len());
        Ok(number as i64)
    }

    /// Takes a number that must fit `T`. `what` says what it is for.
    #[inline]
    pub fn small_number<T: TryFrom<i64>>(&mut self, what: &str) -> Result<T, Error> {
        let at = self.at();
        let number = self.number()?;
        T::try_from(number).map_err(|_| Error::new(at, format!("{number} is out of range for {what}")))
    }

    /// An error at the next token.
    #[cold]
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.at(), message)
    }

    #[cold]
    fn expected_symbol(&self, symbol: &str) -> Error {
        self.expected(&format!("`{symbol}`"))
    }

    /// An error that says what should come next, and what does.
    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let rest = self.rest();
        let word = rest.bytes().take_while(|&byte| Alphabet::Word.has(byte)).count();
        let found = match rest.chars().next() {
            None => return Error::new(self.last_position(), format!("expected {what}, but the text ends")),
            Some(_) if word > 0 => quoted(&rest[..word]),
            Some(other) if other.is_ascii_graphic() => format!("`{other}`"),
            Some(other) => format!("{} (U+{:04X})", quoted(&rest[..other.len_utf8()]), u32::from(other)),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    /// Just past the last visible character, which is a line that can be quoted.
    fn last_position(&self) -> Position {
        crate::text::end_of(self.text.trim_end())
    }
}
