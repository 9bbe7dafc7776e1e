//! Propositions. As in herd7, `not` binds tightest, then `=>`, then `/\`, then `\/`.

use super::place;
use super::scope::Scope;
use crate::condition::Prop;
use crate::scanner::Scanner;
use crate::{Error, Literal, Place, Position, limits};
use overtake_base::quoted;

/// Takes a proposition.
pub(super) fn read(scanner: &mut Scanner, scope: &Scope) -> Result<Prop, Error> {
    Reader { scanner, scope, parentheses: 0, operators: 0, height: 0 }.disjunction()
}

/// Takes one comparison.
pub(super) fn comparison(scanner: &mut Scanner, scope: &Scope) -> Result<Prop, Error> {
    let at = scanner.at();
    Reader { scanner, scope, parentheses: 0, operators: 0, height: 0 }.atom(at)
}

/// Joins propositions by `/\`.
pub(super) fn all(parts: Vec<Prop>) -> Prop {
    Connective::And.join(parts)
}

/// Joins propositions by `\/`.
pub(super) fn any(parts: Vec<Prop>) -> Prop {
    Connective::Or.join(parts)
}

#[derive(Clone, Copy)]
enum Connective {
    And,
    Or,
}

impl Connective {
    fn symbol(self) -> &'static str {
        match self {
            Connective::And => "/\\",
            Connective::Or => "\\/",
        }
    }

    /// Adds `part` to a chain. A chain of the same kind is spliced in, as it prints with no parentheses.
    /// Returns how many levels that saves.
    fn add(self, chain: &mut Vec<Prop>, part: Prop) -> usize {
        match (self, part) {
            (Connective::And, Prop::And(parts)) | (Connective::Or, Prop::Or(parts)) if !parts.is_empty() => {
                chain.extend(parts);
                1
            }
            (_, part) => {
                chain.push(part);
                0
            }
        }
    }

    fn of(self, chain: Vec<Prop>) -> Prop {
        match self {
            Connective::And => Prop::And(chain),
            Connective::Or => Prop::Or(chain),
        }
    }

    fn join(self, parts: Vec<Prop>) -> Prop {
        let mut chain = Vec::new();
        for part in parts {
            self.add(&mut chain, part);
        }
        <[Prop; 1]>::try_from(chain).map_or_else(|chain| self.of(chain), |[only]| only)
    }
}

struct Reader<'a, 'text, 'test> {
    scanner: &'a mut Scanner<'text>,
    scope: &'a Scope<'test>,
    /// The parentheses that are open.
    parentheses: usize,
    /// The `not`s and `=>`s that wait for their operand.
    operators: usize,
    /// The height of the proposition last read.
    height: usize,
}

impl Reader<'_, '_, '_> {
    fn disjunction(&mut self) -> Result<Prop, Error> {
        self.chain(Connective::Or, Self::conjunction)
    }

    fn conjunction(&mut self) -> Result<Prop, Error> {
        self.chain(Connective::And, Self::implication)
    }

    #[inline]
    fn chain(
        &mut self,
        kind: Connective,
        part: impl Fn(&mut Self) -> Result<Prop, Error>,
    ) -> Result<Prop, Error> {
        let at = self.scanner.at();
        let first = part(self)?;
        if !self.scanner.eat(kind.symbol()) {
            return Ok(first);
        }
        let mut chain = Vec::with_capacity(4);
        let mut height = self.height - kind.add(&mut chain, first);
        loop {
            let next = part(self)?;
            height = height.max(self.height - kind.add(&mut chain, next));
            if !self.scanner.eat(kind.symbol()) {
                self.rise_above(height, at)?;
                return Ok(kind.of(chain));
            }
        }
    }

    fn implication(&mut self) -> Result<Prop, Error> {
        let premise = self.unary()?;
        let (at, height) = (self.scanner.at(), self.height);
        if !self.scanner.eat("=>") {
            return Ok(premise);
        }
        let conclusion = self.operand(Self::implication, at)?;
        self.rise_above(height.max(self.height), at)?;
        Ok(Prop::Implies(Box::new(premise), conclusion))
    }

    fn unary(&mut self) -> Result<Prop, Error> {
        let at = self.scanner.at();
        if self.scanner.eat("(") {
            self.parentheses += 1;
            limits::check_nesting(self.parentheses, at)?;
            let inner = self.disjunction()?;
            if !self.scanner.eat(")") {
                return Err(self.scanner.expected("`/\\`, `\\/`, `=>` or `)`"));
            }
            self.parentheses -= 1;
            Ok(inner)
        } else if self.scanner.eat("~") || self.scanner.eat_keyword("not") {
            let inner = self.operand(Self::unary, at)?;
            self.rise_above(self.height, at)?;
            Ok(Prop::Not(inner))
        } else {
            self.atom(at)
        }
    }

    fn operand(
        &mut self,
        read: fn(&mut Self) -> Result<Prop, Error>,
        at: Position,
    ) -> Result<Box<Prop>, Error> {
        self.operators += 1;
        limits::check_nesting(self.operators, at)?;
        let operand = Box::new(read(self)?);
        self.operators -= 1;
        Ok(operand)
    }

    fn rise_above(&mut self, height: usize, at: Position) -> Result<(), Error> {
        self.height = height + 1;
        limits::check_nesting(self.height, at)
    }

    fn atom(&mut self, at: Position) -> Result<Prop, Error> {
        self.height = 1;
        if self.scanner.eat_keyword("true") {
            return Ok(Prop::And(Vec::new()));
        } else if self.scanner.eat_keyword("false") {
            return Ok(Prop::Or(Vec::new()));
        }
        let left = self.scope.observed(self.scanner)?;
        let equal = self.scanner.eat("==") || self.scanner.eat("=");
        if !(equal || self.scanner.eat("!=") || self.scanner.eat("<>")) {
            return Err(self.no_comparison(&left, at));
        }
        let atom = if let Some(length) = self.scope.array_length(&left) {
            if self.scanner.peek() != b'{' {
                return Err(whole_array(&left, at));
            }
            let elements = place::elements(self.scanner, self.scope.arch(), length)?;
            Prop::Is(left, Literal::Array(elements), at)
        } else if self.scanner.eat("*") || self.scanner.peek() == b'[' || place::at_register(self.scanner) {
            Prop::Same(left, self.single_place()?, at)
        } else {
            Prop::Is(left, place::literal(self.scanner, self.scope.arch())?, at)
        };
        if equal {
            return Ok(atom);
        }
        self.height = 2;
        Ok(Prop::Not(Box::new(atom)))
    }

    /// Takes a place that holds one value.
    #[inline]
    fn single_place(&mut self) -> Result<Place, Error> {
        let at = self.scanner.at();
        let place = self.scope.observed(self.scanner)?;
        if self.scope.array_length(&place).is_some() { Err(whole_array(&place, at)) } else { Ok(place) }
    }

    #[cold]
    fn no_comparison(&self, left: &Place, at: Position) -> Error {
        const WORDS: [&str; 3] = ["not", "true", "false"];
        match left {
            Place::Memory(word) if crate::nearest(word, WORDS).is_some() && word.len() > 2 => {
                Error::new(at, format!("unknown word {}", quoted(word))).suggesting(word, WORDS)
            }
            _ => self.scanner.expected("`=` or `!=`"),
        }
    }
}

#[cold]
fn whole_array(array: &Place, at: Position) -> Error {
    let name = quoted(&format!("{array:#}"));
    Error::new(at, format!("the array {name} can be compared only with a list of values"))
        .with_help("write `v={1,2}`, or compare an element, as in `v[0]=1`")
}
