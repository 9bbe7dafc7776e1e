//! The formats of `printf`: what they ask for, and the text of a number.

/// A part of a format.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<'f> {
    /// Bytes that stand for themselves.
    Text(&'f [u8]),
    /// What starts with `%`, and prints an argument.
    Conversion(Conversion<'f>),
}

/// A width or a precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amount {
    /// It is written in the format.
    Given(usize),
    /// It is the `int` that is the argument of this index.
    Argument(usize),
}

/// Such as `%-8.3lu`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conversion<'f> {
    /// The index of what it prints, among the arguments after the format.
    pub argument: usize,
    /// The fewest bytes that it prints.
    pub width: Option<Amount>,
    /// What comes after the point.
    pub precision: Option<Amount>,
    /// Its last letter.
    pub letter: u8,
    flags: &'f [u8],
    length: &'f [u8],
}

/// Splits a format into its pieces. An error names what is not supported.
pub fn parse(format: &[u8]) -> Result<Vec<Piece<'_>>, &'static str> {
    let (mut parser, mut pieces) = (Parser { rest: format, next_argument: 0 }, Vec::new());
    loop {
        pieces.push(Piece::Text(parser.span(|byte| byte != b'%')));
        if !parser.eat(b'%') {
            return Ok(pieces);
        }
        pieces.push(match () {
            () if parser.eat(b'%') => Piece::Text(b"%"),
            // glibc's words for `errno`.
            () if parser.eat(b'm') => Piece::Text(b"error"),
            () => Piece::Conversion(parser.conversion()?),
        });
    }
}

struct Parser<'f> {
    rest: &'f [u8],
    next_argument: usize,
}

impl<'f> Parser<'f> {
    fn span(&mut self, belongs: impl Fn(u8) -> bool) -> &'f [u8] {
        let (span, rest) = self.rest.split_at(self.rest.iter().take_while(|&&byte| belongs(byte)).count());
        self.rest = rest;
        span
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    fn number(&mut self) -> Option<usize> {
        let digits = self.span(|byte| byte.is_ascii_digit());
        let add = |number: u32, digit: &u8| number.saturating_mul(10).saturating_add((digit - b'0').into());
        (!digits.is_empty()).then(|| digits.iter().fold(0, add) as usize)
    }

    /// The index that a `2$` or its like gives.
    fn numbered_argument(&mut self) -> Option<usize> {
        let before = self.rest;
        let index = self.number().filter(|_| self.eat(b'$')).and_then(|number| number.checked_sub(1));
        if index.is_none() {
            self.rest = before;
        }
        index
    }

    fn argument(&mut self, numbered: Option<usize>) -> usize {
        self.next_argument += 1;
        numbered.unwrap_or(self.next_argument - 1)
    }

    fn amount(&mut self) -> Option<Amount> {
        if !self.eat(b'*') {
            return self.number().map(Amount::Given);
        }
        let numbered = self.numbered_argument();
        Some(Amount::Argument(self.argument(numbered)))
    }

    fn conversion(&mut self) -> Result<Conversion<'f>, &'static str> {
        let numbered = self.numbered_argument();
        let (flags, width) = (self.span(|byte| b"-+ #0'".contains(&byte)), self.amount());
        let precision = self.eat(b'.').then(|| self.amount().unwrap_or(Amount::Given(0)));
        let length = self.span(|byte| b"hlLqjzt".contains(&byte));
        match *self.rest.split_off_first().ok_or("a format that ends in `%`")? {
            b'n' => Err("`%n` in a format"),
            letter => {
                Ok(Conversion { argument: self.argument(numbered), width, precision, letter, flags, length })
            }
        }
    }
}

impl Conversion<'_> {
    /// How many bytes of its argument it prints.
    pub fn size(&self) -> u8 {
        match (self.letter, self.length) {
            (b'c', _) | (_, b"hh") => 1,
            (_, b"h") => 2,
            (b'd' | b'i' | b'u' | b'o' | b'x' | b'X', []) => 4,
            _ => 8,
        }
    }

    /// Whether its argument points to a string of bytes.
    pub fn is_of_string(&self) -> bool {
        self.letter == b's' && self.length.is_empty()
    }

    /// `text`, with spaces up to `width`. A negative width puts them after it.
    pub fn padded(&self, text: &[u8], width: isize) -> Vec<u8> {
        let spaces = vec![b' '; width.unsigned_abs().saturating_sub(text.len())];
        if width < 0 || self.has(b'-') { [text, &spaces].concat() } else { [&spaces, text].concat() }
    }

    /// The text of an argument that is no string. `None` if that is not supported.
    pub fn number(&self, bits: u64, width: isize, precision: Option<usize>) -> Option<Vec<u8>> {
        let (prefix, digits, may_fill) = match self.letter.to_ascii_lowercase() {
            b'c' => return Some(self.padded(&[bits as u8], width)),
            b'p' if bits == 0 => ("", "(nil)".into(), false),
            b'p' => ("0x", format!("{bits:x}"), true),
            b'd' | b'i' | b'u' | b'o' | b'x' => {
                let (prefix, digits) = self.integer(bits, precision);
                (prefix, digits, precision.is_none())
            }
            b'e' | b'f' | b'g' if self.length != b"L" => {
                let value = f64::from_bits(bits);
                let digits = self.float(value.abs(), precision.unwrap_or(6))?;
                (self.sign(value.is_sign_negative()), digits, value.is_finite())
            }
            _ => return None,
        };
        let fills = may_fill && self.has(b'0') && !self.has(b'-') && width > 0;
        let zeros = if fills { width.unsigned_abs().saturating_sub(prefix.len() + digits.len()) } else { 0 };
        let mut text = [prefix, &"0".repeat(zeros), &digits].concat();
        if self.letter.is_ascii_uppercase() {
            text.make_ascii_uppercase();
        }
        Some(self.padded(text.as_bytes(), width))
    }

    fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    fn sign(&self, is_negative: bool) -> &'static str {
        match () {
            () if is_negative => "-",
            () if self.has(b'+') => "+",
            () if self.has(b' ') => " ",
            () => "",
        }
    }

    /// What comes before its digits, and those.
    fn integer(&self, bits: u64, precision: Option<usize>) -> (&'static str, String) {
        let signed = crate::value::signed(bits, 8 * u32::from(self.size()));
        let (prefix, digits) = match self.letter {
            b'd' | b'i' => (self.sign(signed < 0), signed.unsigned_abs().to_string()),
            b'o' => ("", format!("{bits:o}")),
            b'x' | b'X' => (if self.has(b'#') && bits != 0 { "0x" } else { "" }, format!("{bits:x}")),
            _ => ("", bits.to_string()),
        };
        let digits = digits.trim_start_matches('0');
        let marks_octal = self.letter == b'o' && self.has(b'#');
        let zeros = precision.unwrap_or(1).saturating_sub(digits.len()).max(marks_octal.into());
        (prefix, "0".repeat(zeros) + digits)
    }

    /// The digits of a number that is not negative.
    fn float(&self, value: f64, precision: usize) -> Option<String> {
        if !value.is_finite() {
            return Some(if value.is_nan() { "nan" } else { "inf" }.into());
        }
        // Rust's own formats take no more.
        let precision = usize::try_from(i16::try_from(precision).ok()?).ok()?;
        let fixed = |places: usize| (format!("{value:.places$}"), None);
        let scientific = |places: usize| {
            let text = format!("{value:.places$e}");
            let (digits, exponent) = text.split_once('e')?;
            Some((digits.to_string(), exponent.parse::<isize>().ok()))
        };
        let letter = self.letter.to_ascii_lowercase();
        let (mut digits, exponent) = match letter {
            b'f' => fixed(precision),
            b'e' => scientific(precision)?,
            _ => {
                let places = precision.saturating_sub(1);
                let exponent = scientific(places)?.1?;
                match places.checked_add_signed(-exponent).filter(|_| exponent >= -4) {
                    Some(places) => fixed(places),
                    None => scientific(places)?,
                }
            }
        };
        match (self.has(b'#'), digits.contains('.')) {
            (true, false) => digits.push('.'),
            (false, true) if letter == b'g' => {
                digits = digits.trim_end_matches('0').trim_end_matches('.').into()
            }
            _ => {}
        }
        Some(digits + &exponent.map_or(String::new(), |exponent| format!("e{exponent:+03}")))
    }
}
