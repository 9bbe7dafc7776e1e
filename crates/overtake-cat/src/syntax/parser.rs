//! What the parsers of expressions and of statements share: a place among the tokens, and the model's tables.

use super::lexer::Token;
use super::tree::{Flag, Pattern, Symbol};
use crate::error::{Mistake, Span};
use crate::limits::FileNumber;
use ahash::AHashMap;
use overtake_litmus::limits::NESTING;
use std::sync::Arc;

pub(super) type Parsed<T> = Result<T, Mistake>;

/// What all the files of a model add to.
#[derive(Default)]
pub(crate) struct Tables {
    /// The text of each [`Symbol`].
    pub names: Vec<String>,
    pub symbols: AHashMap<String, Symbol>,
    pub flags: Vec<Flag>,
    /// The variants that are on.
    pub variants: Vec<String>,
    /// The last outermost `with co from`, which chooses the coherence order that a witness shows.
    pub coherence: Option<Span>,
    /// Whether some file says `catdep`.
    pub sees_registers: bool,
    /// Whether the model has given the name `EX` a meaning of its own so far.
    pub defines_ex: bool,
    /// The files that use `EX` before that.
    pub files_with_ex: Vec<FileNumber>,
    /// Whether the parser is in the `.bell` file, and the tags which that declares.
    pub is_in_bell: bool,
    pub tags: Vec<Symbol>,
    /// How deep the parser is, through all the files that include each other.
    pub depth: usize,
    /// How many functions, procedures and loops it is in.
    pub bodies: usize,
}

impl Tables {
    pub fn new(variants: Vec<String>) -> Self {
        Self { variants, ..Self::default() }
    }

    pub(super) fn symbol(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(name) {
            return symbol;
        }
        let symbol = Symbol(self.names.len() as u32);
        self.names.push(name.into());
        self.symbols.insert(name.into(), symbol);
        symbol
    }
}

/// Finds the files that a model includes.
pub(crate) trait Includes {
    /// The number and the text of the file that the `include` at `at` names.
    fn open(&mut self, name: &str, at: Span) -> Result<(FileNumber, Arc<str>), Mistake>;

    /// The file that was opened last has been read to its end.
    fn close(&mut self);
}

pub(super) struct Parser<'a> {
    tokens: Vec<(Token<'a>, Span)>,
    next: usize,
    pub tables: &'a mut Tables,
    pub includes: &'a mut dyn Includes,
    /// False in the part of an `if` that the variants rule out. There, nothing is included or declared.
    pub is_live: bool,
}

impl<'a> Parser<'a> {
    pub fn new(
        tokens: Vec<(Token<'a>, Span)>,
        tables: &'a mut Tables,
        includes: &'a mut dyn Includes,
    ) -> Self {
        Self { tokens, next: 0, tables, includes, is_live: true }
    }

    pub fn peek(&self) -> Token<'a> {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> Token<'a> {
        self.tokens.get(self.next + ahead).map_or(Token::End, |token| token.0)
    }

    pub fn at(&self) -> Span {
        self.tokens[self.next].1
    }

    /// The tokens that have been taken.
    pub fn taken(&self) -> &[(Token<'a>, Span)] {
        &self.tokens[..self.next]
    }

    /// Takes note that the model defines these names from here on.
    pub fn define(&mut self, names: &Pattern) {
        let ex = self.tables.symbols.get("EX").copied();
        self.tables.defines_ex |= self.is_live && ex.is_some() && names.contains(&ex);
    }

    pub fn advance(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    pub fn sees(&self, fixed: &str) -> bool {
        self.peek() == Token::Fixed(fixed)
    }

    /// Takes a keyword or a sign, if it is next.
    pub fn accept(&mut self, fixed: &str) -> bool {
        let is_next = self.sees(fixed);
        if is_next {
            self.advance();
        }
        is_next
    }

    pub fn expect(&mut self, fixed: &str) -> Parsed<()> {
        if self.accept(fixed) { Ok(()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    pub fn expected(&self, what: &str) -> Mistake {
        Mistake::new(self.at(), format!("expected {what}, found {}", self.peek().describe()))
    }

    pub fn name(&mut self) -> Parsed<Symbol> {
        let Token::Name(name) = self.peek() else { return Err(self.expected("a name")) };
        self.advance();
        Ok(self.tables.symbol(name))
    }

    pub fn tag(&mut self) -> Parsed<Symbol> {
        let Token::Tag(name) = self.peek() else { return Err(self.expected("a tag, such as `'once`")) };
        self.advance();
        Ok(self.tables.symbol(name))
    }

    pub fn text(&mut self, what: &str) -> Parsed<&'a str> {
        let Token::Text(text) = self.peek() else { return Err(self.expected(what)) };
        self.advance();
        Ok(text)
    }

    /// One or more of `item`, with `separator` between them.
    pub fn list<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A name, or `_`.
    pub fn binder(&mut self) -> Parsed<Option<Symbol>> {
        if self.accept("_") { Ok(None) } else { self.name().map(Some) }
    }

    /// `x`, `(x, y)` or `()`.
    pub fn parameters(&mut self) -> Parsed<Pattern> {
        if !self.accept("(") {
            return Ok(vec![self.binder()?]);
        }
        let names = if self.sees(")") { Vec::new() } else { self.list(",", Self::binder)? };
        self.expect(")")?;
        Ok(names)
    }

    /// Counts one more level, until the [`Parser::nested`] around it ends. All that walks a tree relies on the limit.
    pub fn deepen(&mut self) -> Parsed<()> {
        self.tables.depth += 1;
        if self.tables.depth > NESTING {
            return Err(Mistake::new(
                self.at(),
                format!("too many levels of nesting: the limit is {NESTING}"),
            ));
        }
        Ok(())
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.tables.depth;
        self.deepen()?;
        let parsed = parse(self);
        self.tables.depth = depth;
        parsed
    }

    /// Reads what may be run several times, or not at all.
    pub fn in_body<T>(&mut self, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.tables.bodies += 1;
        let parsed = parse(self);
        self.tables.bodies -= 1;
        parsed
    }

    /// A test of variants, such as `"a" && not "b"`, and whether it holds.
    pub fn variants(&mut self) -> Parsed<bool> {
        let all = |parser: &mut Self| Ok(!parser.list("&&", Self::variant)?.contains(&false));
        Ok(self.list("||", all)?.contains(&true))
    }

    fn variant(&mut self) -> Parsed<bool> {
        if self.accept("not") {
            Ok(!self.nested(Self::variant)?)
        } else if self.accept("(") {
            let holds = self.nested(Self::variants)?;
            self.expect(")").map(|()| holds)
        } else {
            self.accept("variant");
            let name = self.text("the name of a variant, in quotes")?;
            Ok(self.tables.variants.iter().any(|variant| variant.eq_ignore_ascii_case(name)))
        }
    }
}
