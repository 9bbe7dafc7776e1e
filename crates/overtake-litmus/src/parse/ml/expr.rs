//! From the tokens of a thread to its expression, with OCaml's precedence.

use super::misspelling;
use super::token::{Token, TokenKind};
use super::tree::{Definition, Parsed, Tree};
use crate::ml::{Expr, ExprKind, Level, Operator};
use crate::{Error, Name, Position, limits};
use overtake_base::quoted;

const OPERATORS: [Operator; 11] = {
    use Operator::*;
    [Add, Sub, Mul, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual, And, Or]
};

/// The tokens that end an expression.
const CLOSERS: [&str; 9] = ["}", ")", "]", "end", "done", "in", "then", "else", "do"];

/// Why the parser stopped, and at which token.
pub(super) struct Stop {
    pub error: Box<Error>,
    pub index: usize,
}

/// Reads a thread, whose last token is its closing brace.
pub(super) fn read(tokens: &[Token]) -> Result<Tree, Stop> {
    run(tokens, |parser| parser.enclosed("}", parser.at()))
}

/// Reads the definitions that all threads share: `let`s with no `in`. The last token is a closing brace.
pub(super) fn read_definitions(tokens: &[Token]) -> Result<Vec<Definition>, Stop> {
    run(tokens, |parser| {
        let mut definitions = Vec::new();
        while !parser.eat("}") {
            let at = parser.at();
            if !parser.eat("let") {
                return Err(parser.expected("`let` or `P0`"));
            }
            definitions.push(parser.definition(at)?.shared()?);
        }
        Ok(definitions)
    })
}

fn run<T>(tokens: &[Token], read: impl FnOnce(&mut Parser) -> Parsed<T>) -> Result<T, Stop> {
    let mut parser = Parser { tokens, index: 0, depth: 0, parentheses: 0, statements: 0, branches: 0 };
    read(&mut parser).map_err(|error| Stop { error, index: parser.index })
}

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    index: usize,
    /// The forms that wait for a part.
    depth: usize,
    /// The parentheses and `begin`s that are open.
    parentheses: usize,
    /// The parts of sequences so far.
    statements: usize,
    /// The `then` branches that are open.
    branches: usize,
}

impl<'a> Parser<'a> {
    fn kind(&self) -> TokenKind<'a> {
        self.tokens.get(self.index).map_or(TokenKind::Fixed("}"), |token| token.kind)
    }

    fn at(&self) -> Position {
        self.tokens.get(self.index).map(|token| token.at).unwrap_or_default()
    }

    /// The keyword or symbol that comes next, or nothing.
    fn fixed(&self) -> &'static str {
        if let TokenKind::Fixed(text) = self.kind() { text } else { "" }
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.fixed() == text;
        self.index += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&self, what: &str) -> Box<Error> {
        let found = match self.kind() {
            TokenKind::Fixed(text) | TokenKind::Name(text) => quoted(text),
            TokenKind::Number(number) => format!("`{number}`"),
        };
        Box::new(Error::new(self.at(), format!("expected {what}, found {found}")))
    }

    /// Reads a part of a form. All recursion but that of parentheses passes through here.
    fn part(&mut self, level: Level) -> Parsed {
        self.depth += 1;
        limits::check_nesting(self.depth, self.at())?;
        let part = match level {
            Level::Sequence => self.sequence(),
            Level::Atom => self.atom(),
            _ => self.operators(level),
        };
        self.depth -= 1;
        part
    }

    /// A sequence, or nothing, and then `close`.
    fn enclosed(&mut self, close: &str, at: Position) -> Parsed {
        if self.eat(close) {
            return Tree::new(ExprKind::Unit, at, 0);
        }
        let inner = self.sequence()?;
        self.expect(close)?;
        Ok(inner)
    }

    fn sequence(&mut self) -> Parsed {
        let at = self.at();
        let first = self.operators(Level::Write)?;
        if self.continues() { self.longer_sequence(first, at) } else { Ok(first) }
    }

    /// Takes a `;`, and tells whether an expression follows it.
    fn continues(&mut self) -> bool {
        self.eat(";") && !CLOSERS.contains(&self.fixed())
    }

    fn longer_sequence(&mut self, first: Tree, at: Position) -> Parsed {
        let (mut parts, mut height) = (vec![*first.expr], first.height);
        self.statements += 1;
        loop {
            self.statements += 1;
            limits::check(self.statements, limits::STATEMENTS, "statements in a thread", self.at())?;
            let part = self.part(Level::Write)?;
            height = height.max(part.height);
            parts.push(*part.expr);
            if !self.continues() {
                return Tree::new(ExprKind::Sequence(parts), at, height);
            }
        }
    }

    /// Operands joined by operators no looser than `loosest`.
    fn operators(&mut self, loosest: Level) -> Parsed {
        let at = self.at();
        let mut left = self.operand()?;
        loop {
            let operator = OPERATORS.into_iter().find(|operator| operator.symbol() == self.fixed());
            let level = match operator.map(Operator::levels) {
                Some((_, own, right)) if own >= loosest => right,
                None if self.fixed() == ":=" && Level::Write >= loosest => Level::Write,
                _ => return Ok(left),
            };
            self.index += 1;
            let form = |left, right| match operator {
                Some(operator) => ExprKind::Binary(operator, left, right),
                None => ExprKind::Write(left, right),
            };
            left = Tree::binary(form, at, left, self.part(level)?)?;
        }
    }

    fn operand(&mut self) -> Parsed {
        let at = self.at();
        let form = match self.fixed() {
            "let" => Self::binding,
            "fun" => Self::function,
            "if" => Self::conditional,
            "while" => Self::repetition,
            "lock" => Self::critical_section,
            "-" => Self::negation,
            _ => return self.application(at),
        };
        self.index += 1;
        form(self, at)
    }

    fn binding(&mut self, at: Position) -> Parsed {
        let definition = self.definition(at)?;
        self.expect("in")?;
        definition.around(self.part(Level::Sequence)?)
    }

    /// Takes what lies between `let` and `in`.
    fn definition(&mut self, at: Position) -> Parsed<Definition> {
        let is_recursive = self.eat("rec");
        let name = self.binder().ok_or_else(|| self.expected("a name"))?;
        let parameters = if name == "_" { Vec::new() } else { self.parameters() };
        self.expect("=")?;
        let value = self.part(Level::Sequence)?.curried(parameters)?;
        Ok(Definition { is_recursive, name, value, at })
    }

    /// Takes a name, `_` or `()`.
    fn binder(&mut self) -> Option<Name> {
        let is_unit = self.tokens.get(self.index + 1).is_some_and(|next| next.kind == TokenKind::Fixed(")"));
        let (name, length) = match self.kind() {
            TokenKind::Name(name) => (name, 1),
            TokenKind::Fixed("(") if is_unit => ("_", 2),
            _ => return None,
        };
        self.index += length;
        Some(name.into())
    }

    fn parameters(&mut self) -> Vec<(Name, Position)> {
        let next = || {
            let at = self.at();
            Some((self.binder()?, at))
        };
        std::iter::from_fn(next).collect()
    }

    fn function(&mut self, at: Position) -> Parsed {
        let mut parameters = self.parameters();
        parameters.first_mut().ok_or_else(|| self.expected("a parameter"))?.1 = at;
        self.expect("->")?;
        self.part(Level::Sequence)?.curried(parameters)
    }

    fn conditional(&mut self, at: Position) -> Parsed {
        let test = self.part(Level::Sequence)?;
        self.expect("then")?;
        self.branches += 1;
        let yes = self.part(Level::Write)?;
        self.branches -= 1;
        let no = if self.eat("else") { Some(self.part(Level::Write)?) } else { None };
        let height = test.height.max(yes.height).max(no.as_ref().map_or(0, |no| no.height));
        Tree::new(ExprKind::If(test.expr, yes.expr, no.map(|no| no.expr)), at, height)
    }

    fn repetition(&mut self, at: Position) -> Parsed {
        let test = self.part(Level::Sequence)?;
        self.expect("do")?;
        let body = match self.fixed() {
            "done" => Tree::new(ExprKind::Unit, self.at(), 0)?,
            _ => self.part(Level::Sequence)?,
        };
        self.expect("done")?;
        Tree::binary(ExprKind::While, at, test, body)
    }

    fn critical_section(&mut self, at: Position) -> Parsed {
        let lock = self.part(Level::Sequence)?;
        self.expect("in")?;
        Tree::binary(ExprKind::Lock, at, lock, self.part(Level::Sequence)?)
    }

    /// `-1` is a number, and `-e` is `0 - e`.
    fn negation(&mut self, at: Position) -> Parsed {
        if let TokenKind::Number(magnitude) = self.kind() {
            return self.integer(-i128::from(magnitude), at);
        }
        let zero = Tree::new(ExprKind::Int(0), at, 0)?;
        let subtract = |zero, operand| ExprKind::Binary(Operator::Sub, zero, operand);
        Tree::binary(subtract, at, zero, self.part(Level::Negative)?)
    }

    fn integer(&mut self, number: i128, at: Position) -> Parsed {
        let wide = |_| Error::new(at, format!("{number} does not fit in a signed 64-bit integer"));
        let number = i64::try_from(number).map_err(wide)?;
        self.index += 1;
        Tree::new(ExprKind::Int(number), at, 0)
    }

    fn application(&mut self, at: Position) -> Parsed {
        let primitive: Option<fn(Box<Expr>) -> ExprKind> = match self.fixed() {
            "ref" => Some(ExprKind::Ref),
            "not" => Some(ExprKind::Not),
            "spawn" => Some(ExprKind::Spawn),
            "join" => Some(ExprKind::Join),
            _ => None,
        };
        self.index += usize::from(primitive.is_some());
        let mut function = match primitive {
            Some(form) => Tree::unary(form, at, self.part(Level::Atom)?)?,
            None => self.atom()?,
        };
        while matches!(self.fixed(), "" | "(" | "begin" | "!" | "tt" | "ff" | "true" | "false") {
            let start = self.index;
            let argument = self.part(Level::Atom)?;
            self.check_line_break(&function.expr, start)?;
            self.check_spelling(&function.expr, &argument.expr)?;
            function = Tree::binary(ExprKind::Apply, at, function, argument)?;
        }
        Ok(function)
    }

    /// Without its `;`, a statement takes the start of the next for an argument, which begins at the token `start`.
    /// That is refused if it opens a line, and either follows a constant or is written to.
    fn check_line_break(&mut self, function: &Expr, start: usize) -> Parsed<()> {
        let opens_line = self.tokens[start - 1].at.line < self.tokens[start].at.line;
        let is_constant = matches!(function.kind, ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Unit);
        if opens_line && (is_constant || self.fixed() == ":=") {
            self.index = start;
            return Err(self.expected("`;`"));
        }
        Ok(())
    }

    /// These misspellings leave an application that reads well and can only fail.
    fn check_spelling(&self, function: &Expr, argument: &Expr) -> Parsed<()> {
        if let ExprKind::Name(name) = &function.kind {
            misspelling::check(name, function.at, &["ref", "not", "spawn", "join"], self.tokens)?;
        }
        if let (ExprKind::Name(name), 1..) = (&argument.kind, self.branches) {
            misspelling::check(name, argument.at, &["else"], self.tokens)?;
        }
        Ok(())
    }

    /// An atom, and any indices after it. So `!a[i]` reads an element.
    fn atom(&mut self) -> Parsed {
        let at = self.at();
        let mut atom = self.plain_atom()?;
        while self.eat("[") {
            atom = Tree::binary(ExprKind::Element, at, atom, self.part(Level::Sequence)?)?;
            self.expect("]")?;
        }
        Ok(atom)
    }

    fn plain_atom(&mut self) -> Parsed {
        let at = self.at();
        let form = match self.kind() {
            TokenKind::Number(number) => return self.integer(number.into(), at),
            TokenKind::Fixed("(") => return self.group(")", at),
            TokenKind::Fixed("begin") => return self.group("end", at),
            TokenKind::Fixed("!") => {
                self.index += 1;
                return Tree::unary(ExprKind::Read, at, self.part(Level::Atom)?);
            }
            TokenKind::Fixed("tt" | "true") => ExprKind::Bool(true),
            TokenKind::Fixed("ff" | "false") => ExprKind::Bool(false),
            TokenKind::Name(name) if name != "_" => ExprKind::Name(name.into()),
            _ => return Err(self.expected("an expression")),
        };
        self.index += 1;
        Tree::new(form, at, 0)
    }

    fn group(&mut self, close: &str, at: Position) -> Parsed {
        self.index += 1;
        self.parentheses += 1;
        limits::check_nesting(self.parentheses, at)?;
        let inner = self.enclosed(close, at);
        self.parentheses -= 1;
        inner
    }
}
