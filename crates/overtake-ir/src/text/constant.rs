//! Values as instructions and initialisers spell them. Constants are worked out as they are read.

use super::Module;
use super::lexer::{Cursor, Token, unescape};
use super::operators::{binary_operator, cast_operator, comparison};
use super::types::{DEEPEST, Layout, Type};
use crate::address;
use crate::value::{Operator, Value, mask};
use overtake_base::{Error, quoted};

#[derive(Clone, Debug)]
pub enum Term<'t> {
    Local(&'t str),
    Number(u64),
    Zero,
    Undefined,
    Bytes(Vec<u8>),
    Parts(Vec<Typed<'t>>),
    /// A constant that has no meaning here, by name.
    Unsupported(String),
}

#[derive(Clone, Debug)]
pub struct Typed<'t> {
    pub layout: Layout,
    pub term: Term<'t>,
}

impl Typed<'_> {
    pub fn number(&self) -> Option<u64> {
        match self.term {
            Term::Number(number) => Some(number),
            Term::Zero => Some(0),
            _ => None,
        }
    }

    /// The same, as an index: with its sign extended.
    pub fn index(&self) -> Option<u64> {
        Some(
            Operator::SignExtend(64)
                .apply(self.layout.bits()?.into(), Value::of(self.number()?), Value::ZERO)
                .bits,
        )
    }

    /// Writes it at `offset` of `bytes`, which are 0 where nothing is written. `None` if it has no meaning here.
    pub fn write(&self, bytes: &mut Vec<u8>, offset: u64) -> Option<()> {
        let mut put = |new: &[u8]| {
            let end = offset.checked_add(new.len() as u64).filter(|&end| end < address::MOST_BYTES)? as usize;
            bytes.resize(bytes.len().max(end), 0);
            bytes[offset as usize..end].copy_from_slice(new);
            Some(())
        };
        match &self.term {
            Term::Zero | Term::Undefined | Term::Number(0) => Some(()),
            Term::Number(number) => put(&number.to_le_bytes()[..self.layout.bits()?.div_ceil(8).into()]),
            Term::Bytes(text) => put(text),
            Term::Parts(parts) => (0..).zip(parts).try_for_each(|(index, part)| {
                part.write(bytes, offset.checked_add(self.layout.part(index)?.0)?)
            }),
            Term::Local(_) | Term::Unsupported(_) => None,
        }
    }
}

/// The words that may stand between a type and a value, or before a type, and change nothing here.
pub fn skip_attributes(cursor: &mut Cursor<'_, '_>, is_next: impl Fn(Token<'_>) -> bool) {
    while let Some(Token::Word(word)) = cursor.peek().filter(|&token| !is_next(token)) {
        cursor.take();
        match word {
            "align" | "cc" if cursor.peek() != Some(Token::Mark(b'(')) => _ = cursor.take(),
            _ => cursor.skip_group(),
        }
    }
}

pub fn starts_value(token: Token<'_>) -> bool {
    let Token::Word(word) = token else { return true };
    const WORDS: [&str; 15] = [
        "true",
        "false",
        "null",
        "none",
        "undef",
        "poison",
        "zeroinitializer",
        "c",
        "getelementptr",
        "icmp",
        "select",
        "blockaddress",
        "splat",
        "asm",
        "dso_local_equivalent",
    ];
    word.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        || WORDS.contains(&word)
        || binary_operator(word).is_some()
        || cast_operator(word, 64).is_some()
}

impl<'t> Module<'t> {
    /// Reads a type and a value.
    pub(super) fn typed(
        &self,
        types: &super::Types<'_, 't>,
        cursor: &mut Cursor<'_, 't>,
    ) -> Result<Typed<'t>, Error> {
        Constants { module: self, types }.typed(cursor, 0)
    }

    /// Reads a value whose type is known.
    pub(super) fn value(
        &self,
        types: &super::Types<'_, 't>,
        cursor: &mut Cursor<'_, 't>,
        layout: &Layout,
    ) -> Result<Typed<'t>, Error> {
        Ok(Typed { layout: layout.clone(), term: Constants { module: self, types }.term(cursor, layout, 0)? })
    }
}

struct Constants<'m, 's, 't> {
    module: &'m Module<'t>,
    types: &'m super::Types<'s, 't>,
}

impl<'t> Constants<'_, '_, 't> {
    fn typed(&self, cursor: &mut Cursor<'_, 't>, depth: usize) -> Result<Typed<'t>, Error> {
        let layout = self.types.read(cursor)?;
        skip_attributes(cursor, starts_value);
        Ok(Typed { term: self.term(cursor, &layout, depth)?, layout })
    }

    fn list(&self, cursor: &mut Cursor<'_, 't>, close: u8, depth: usize) -> Result<Vec<Typed<'t>>, Error> {
        let mut parts = Vec::new();
        while !cursor.eat_mark(close) {
            cursor.eat_word("inrange");
            parts.push(self.typed(cursor, depth + 1)?);
            cursor.eat_mark(b',');
        }
        Ok(parts)
    }

    fn term(&self, cursor: &mut Cursor<'_, 't>, layout: &Layout, depth: usize) -> Result<Term<'t>, Error> {
        if depth > DEEPEST {
            return Err(cursor.error("this constant is nested too deeply"));
        }
        let start = *cursor;
        Ok(match cursor.take() {
            Some(Token::Local(name)) => Term::Local(name),
            Some(Token::Global(name)) if self.module.absent.contains(name) => Term::Number(0),
            Some(Token::Global(name)) => Term::Number(
                self.module
                    .symbols
                    .get(name)
                    .ok_or_else(|| start.expected("a name that is declared"))?
                    .start(),
            ),
            Some(Token::Mark(b'[')) => Term::Parts(self.list(cursor, b']', depth)?),
            Some(Token::Mark(b'{')) => Term::Parts(self.list(cursor, b'}', depth)?),
            Some(Token::Mark(b'<')) if cursor.eat_mark(b'{') => {
                let parts = self.list(cursor, b'}', depth)?;
                cursor.expect_mark(b'>')?;
                Term::Parts(parts)
            }
            Some(Token::Mark(b'<')) => Term::Parts(self.list(cursor, b'>', depth)?),
            Some(Token::Word("true")) => Term::Number(1),
            Some(Token::Word("false" | "null")) => Term::Number(0),
            Some(Token::Word("zeroinitializer")) => Term::Zero,
            Some(Token::Word("undef" | "poison")) => Term::Undefined,
            Some(Token::Word("c")) => match cursor.take() {
                Some(Token::Text(text)) => Term::Bytes(unescape(text)),
                _ => return Err(start.expected("a string")),
            },
            Some(Token::Word(word)) if word.starts_with(|c: char| c.is_ascii_alphabetic()) => {
                let found = self.expression(word, cursor, depth)?;
                found
                    .map_or_else(|| Term::Unsupported(format!("the constant {}", quoted(word))), Term::Number)
            }
            Some(Token::Word(word)) => match layout.ty {
                Type::Other(_) if word.chars().all(|digit| "0xKLM".contains(digit)) => Term::Zero,
                Type::Other(name) => Term::Unsupported(name.into()),
                _ => Term::Number(literal(word, layout).ok_or_else(|| start.expected("a number"))?),
            },
            _ => return Err(start.expected("a value")),
        })
    }

    /// Reads what follows `word`, as in `bitcast (i32* @x to i8*)`. Gives its value, if it has one here.
    fn expression(
        &self,
        word: &str,
        cursor: &mut Cursor<'_, 't>,
        depth: usize,
    ) -> Result<Option<u64>, Error> {
        let mut last_flag = "";
        while let Ok(flag) = cursor.word() {
            last_flag = flag;
            if flag == "inrange" {
                cursor.skip_group();
            }
        }
        if word == "getelementptr" {
            cursor.expect_mark(b'(')?;
            let element = self.types.read(cursor)?;
            cursor.expect_mark(b',')?;
            return Ok(element_address(&element, &self.list(cursor, b')', depth)?));
        }
        let apply = |operator: Operator, left: &Typed, right: u64| {
            operator.apply(left.layout.bits()?.into(), Value::of(left.number()?), Value::of(right)).defined()
        };
        if cast_operator(word, 64).is_some() {
            cursor.expect_mark(b'(')?;
            let from = self.typed(cursor, depth + 1)?;
            cursor.eat_word("to");
            let to = self.types.read(cursor)?;
            cursor.expect_mark(b')')?;
            return Ok(to.bits().and_then(|bits| apply(cast_operator(word, bits)?, &from, 0)));
        }
        let Some(operator) = binary_operator(word).or_else(|| comparison(word, last_flag)) else {
            cursor.skip_group();
            return Ok(None);
        };
        cursor.expect_mark(b'(')?;
        Ok(match &self.list(cursor, b')', depth)?[..] {
            [left, right] => right
                .number()
                .and_then(|right| apply(operator, left, right))
                .filter(|&result| !hides(left, result) && !hides(right, result)),
            _ => None,
        })
    }
}

/// Whether `result` may stand for the pointer `operand` without looking like it. No analysis could follow such a constant.
fn hides(operand: &Typed<'_>, result: u64) -> bool {
    let object = operand.number().and_then(address::Object::spelt_by);
    object.is_some()
        && object != address::Object::spelt_by(result)
        && (result as i64).unsigned_abs() >= address::MOST_BYTES
}

fn literal(word: &str, layout: &Layout) -> Option<u64> {
    let Type::Float(bits) = layout.ty else {
        return Some(word.parse::<i128>().ok()? as u64 & mask(layout.bits()?.into()));
    };
    // A float too is spelt as a double.
    let double = match word.strip_prefix("0x") {
        Some(digits) => f64::from_bits(u64::from_str_radix(digits, 16).ok()?),
        None => word.parse().ok()?,
    };
    Some(if bits == 32 { (double as f32).to_bits().into() } else { double.to_bits() })
}

fn element_address(element: &Layout, operands: &[Typed<'_>]) -> Option<u64> {
    let [base, first, rest @ ..] = operands else { return operands.first()?.number() };
    let (mut bytes, mut layout) = (first.index()?.wrapping_mul(element.size), element);
    for index in rest {
        let (offset, part) = layout.part(index.index()?)?;
        (bytes, layout) = (bytes.wrapping_add(offset), part);
    }
    Some(address::offset(base.number()?, bytes))
}
