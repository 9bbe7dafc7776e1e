//! LLVM's types, laid out as on a 64-bit machine.

use super::lexer::{Cursor, Token};
use ahash::AHashMap;
use overtake_base::Error;
use std::cell::RefCell;
use std::rc::Rc;

/// How deep types and constants may nest.
pub const DEEPEST: usize = 100;
/// The most numbers in a structure that is held in registers.
const MOST_SCALARS: usize = 64;

#[derive(Clone, Debug)]
pub enum Type {
    Void,
    /// An integer of up to 64 bits, or a pointer.
    Integer(u8),
    Float(u8),
    Array(u64, Rc<Layout>),
    /// The fields, each with its offset.
    Structure(Rc<[(u64, Layout)]>),
    /// One that no register can hold, by name.
    Other(&'static str),
}

/// A type, with its size and alignment in bytes.
#[derive(Clone, Debug)]
pub struct Layout {
    pub ty: Type,
    pub size: u64,
    align: u64,
}

/// One number of a value: its offset in bytes, and its width in bits.
pub type Scalar = (u64, u8);

impl Layout {
    pub const POINTER: Layout = Layout { ty: Type::Integer(64), size: 8, align: 8 };

    fn aligned(ty: Type, size: u64) -> Self {
        Self { ty, size, align: size.clamp(1, 64) }
    }

    pub fn structure(fields: Vec<Layout>, is_packed: bool) -> Self {
        let (mut size, mut align, mut placed) = (0u64, 1, Vec::new());
        let round_up = |size: u64, align| size.checked_next_multiple_of(align).unwrap_or(u64::MAX);
        for field in fields {
            let needed = if is_packed { 1 } else { field.align };
            let offset = round_up(size, needed);
            (size, align) = (offset.saturating_add(field.size), align.max(needed));
            placed.push((offset, field));
        }
        Self { ty: Type::Structure(placed.into()), size: round_up(size, align), align }
    }

    /// Its width, if one register holds it.
    pub fn bits(&self) -> Option<u8> {
        match self.ty {
            Type::Integer(bits) | Type::Float(bits) => Some(bits),
            _ => None,
        }
    }

    /// The offset and the type of one field or element.
    pub fn part(&self, index: u64) -> Option<(u64, &Layout)> {
        match &self.ty {
            Type::Array(_, element) => Some((index.wrapping_mul(element.size), element)),
            Type::Structure(fields) => fields.get(index as usize).map(|(offset, field)| (*offset, field)),
            _ => None,
        }
    }

    /// The numbers that make up a value of it, or else what it is called.
    pub fn scalars(&self) -> Result<Vec<Scalar>, &'static str> {
        let (mut scalars, mut open, mut visited) = (Vec::new(), vec![(0u64, self)], 0);
        while let Some((offset, layout)) = open.pop() {
            let parts = match &layout.ty {
                Type::Void => 0,
                Type::Integer(bits) | Type::Float(bits) => {
                    scalars.push((offset, *bits));
                    0
                }
                Type::Array(count, _) => *count,
                Type::Structure(fields) => fields.len() as u64,
                Type::Other(name) => return Err(name),
            };
            visited = parts.saturating_add(visited);
            if visited > MOST_SCALARS as u64 {
                return Err("a large structure in registers");
            }
            let parts = (0..parts).rev().filter_map(|index| layout.part(index));
            open.extend(parts.map(|(within, part)| (offset.wrapping_add(within), part)));
        }
        Ok(scalars)
    }
}

/// The named types of a module.
#[derive(Default)]
pub struct Types<'s, 't> {
    pub definitions: AHashMap<&'t str, Cursor<'s, 't>>,
    /// Whether the data layout aligns `i128` to 16 bytes.
    pub aligns_wide_integers: bool,
    known: RefCell<AHashMap<&'t str, Layout>>,
}

/// Whether a type starts with this token.
pub fn starts_type(token: Token<'_>) -> bool {
    match token {
        Token::Local(_) | Token::Mark(b'[' | b'{' | b'<') => true,
        Token::Word(word) => simple(word, false).is_some(),
        _ => false,
    }
}

fn simple(word: &str, aligns_wide_integers: bool) -> Option<Layout> {
    Some(match word {
        "void" => Layout::aligned(Type::Void, 0),
        "ptr" => Layout::POINTER,
        "float" => Layout::aligned(Type::Float(32), 4),
        "double" => Layout::aligned(Type::Float(64), 8),
        "half" | "bfloat" => Layout::aligned(Type::Other("a 16-bit float"), 2),
        "x86_fp80" | "fp128" | "ppc_fp128" => Layout::aligned(Type::Other("`long double`"), 16),
        "opaque" | "metadata" | "token" => Layout::aligned(Type::Other("an opaque type"), 0),
        _ => match word.strip_prefix('i')?.parse::<u32>().ok()? {
            0 => return None,
            bits @ 1..=64 => {
                Layout::aligned(Type::Integer(bits as u8), bits.div_ceil(8).next_power_of_two().into())
            }
            bits => {
                let align = if aligns_wide_integers { 16 } else { 8 };
                let size = u64::from(bits.div_ceil(8)).next_multiple_of(align);
                Layout { ty: Type::Other("an integer of more than 64 bits"), size, align }
            }
        },
    })
}

/// What follows a pointer in the style of clang 14, such as `i32*` or `void (i8*)*`, if one is next.
fn after_typed_pointer<'s, 't>(mut cursor: Cursor<'s, 't>) -> Option<Cursor<'s, 't>> {
    let mut depth = 0;
    loop {
        match cursor.take()? {
            Token::Mark(b'[' | b'{' | b'<') => depth += 1,
            Token::Mark(b']' | b'}' | b'>') => depth -= 1,
            _ => {}
        }
        if depth <= 0 {
            break;
        }
    }
    let mut after = None;
    loop {
        cursor.skip_group();
        if !cursor.eat_mark(b'*') {
            return after;
        }
        after = Some(cursor);
    }
}

impl<'t> Types<'_, 't> {
    /// Reads a type. That of a function is read as the type of its result.
    pub fn read(&self, cursor: &mut Cursor<'_, 't>) -> Result<Layout, Error> {
        self.read_within(cursor, 0)
    }

    fn read_within(&self, cursor: &mut Cursor<'_, 't>, depth: usize) -> Result<Layout, Error> {
        if depth > DEEPEST {
            return Err(cursor.error("this type is nested too deeply"));
        }
        // A structure may point to itself, so what a pointer points to is never laid out.
        if let Some(after) = after_typed_pointer(*cursor) {
            *cursor = after;
            return Ok(Layout::POINTER);
        }
        let start = *cursor;
        let layout = match cursor.take() {
            Some(Token::Local(name)) => self.named(name, &start, depth)?,
            Some(Token::Word(word)) => {
                simple(word, self.aligns_wide_integers).ok_or_else(|| start.expected("a type"))?
            }
            Some(Token::Mark(b'{')) => self.fields(cursor, false, depth)?,
            Some(Token::Mark(b'<')) if cursor.eat_mark(b'{') => {
                let packed = self.fields(cursor, true, depth)?;
                cursor.expect_mark(b'>')?;
                packed
            }
            Some(Token::Mark(open @ (b'[' | b'<'))) => {
                let count = cursor.number()?;
                cursor.eat_word("x");
                let element = self.read_within(cursor, depth + 1)?;
                cursor.expect_mark(if open == b'[' { b']' } else { b'>' })?;
                let (size, align) = (count.saturating_mul(element.size), element.align);
                match open {
                    b'[' => Layout { ty: Type::Array(count, element.into()), size, align },
                    // This is how x86-64 passes a structure of two floats. Arithmetic on it is refused, as on any structure.
                    _ if matches!((count, &element.ty), (2, Type::Float(32))) => {
                        Layout::aligned(Type::Array(count, element.into()), size)
                    }
                    _ => Layout::aligned(Type::Other("a vector"), size.min(1 << 32).next_power_of_two()),
                }
            }
            _ => return Err(start.expected("a type")),
        };
        cursor.skip_group();
        Ok(layout)
    }

    fn fields(&self, cursor: &mut Cursor<'_, 't>, is_packed: bool, depth: usize) -> Result<Layout, Error> {
        let mut fields = Vec::new();
        while !cursor.eat_mark(b'}') {
            fields.push(self.read_within(cursor, depth + 1)?);
            cursor.eat_mark(b',');
        }
        Ok(Layout::structure(fields, is_packed))
    }

    fn named(&self, name: &'t str, at: &Cursor<'_, 't>, depth: usize) -> Result<Layout, Error> {
        if let Some(known) = self.known.borrow().get(name) {
            return Ok(known.clone());
        }
        let mut definition = *self.definitions.get(name).ok_or_else(|| at.expected("a type"))?;
        let layout = self.read_within(&mut definition, depth + 1)?;
        self.known.borrow_mut().insert(name, layout.clone());
        Ok(layout)
    }
}
