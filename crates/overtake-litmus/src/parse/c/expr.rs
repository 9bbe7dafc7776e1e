//! The expressions of C.

use super::{Reader, types};
use crate::c::{Binary, Call, Expr, ExprKind, Unary};
use crate::scanner::Alphabet;
use crate::{Error, Name, Position, limits};
use overtake_base::quoted;

impl Reader<'_, '_> {
    /// Reads an assignment, or anything that binds more tightly.
    pub(super) fn expression(&mut self) -> Result<Expr, Error> {
        self.nested(|reader| {
            let left = reader.operators_from(Binary::Either.level())?;
            let at = reader.scanner.at();
            let kind = if reader.scanner.eat("?") {
                let then = reader.expression()?;
                reader.scanner.expect(":")?;
                ExprKind::Conditional(Box::new([left, then, reader.expression()?]))
            } else if let Some(operator) = reader.assignment() {
                reader.scanner.take(operator.map_or(0, |operator| operator.symbol().len()) + 1);
                ExprKind::Assign(operator, Box::new([left, reader.expression()?]))
            } else {
                return Ok(left);
            };
            reader.node(kind, at)
        })
    }

    /// If `=` or such as `+=` comes next, its operator.
    fn assignment(&self) -> Option<Option<Binary>> {
        let operator = Binary::starting(self.scanner.rest());
        let length = operator.map_or(0, |operator| operator.symbol().len());
        (operator.is_none_or(Binary::can_assign) && self.scanner.ahead(length) == b'=').then_some(operator)
    }

    /// A chain such as `a + b + c` grows upwards, so the depth of the reader does not tell its height.
    fn node(&self, kind: ExprKind, at: Position) -> Result<Expr, Error> {
        fn height(expr: &Expr) -> usize {
            1 + expr.parts().iter().map(height).max().unwrap_or(0)
        }
        let expr = Expr { kind, at };
        limits::check_nesting(height(&expr), at).map(|()| expr)
    }

    /// Reads operands with operators of this level or a higher one between them.
    fn operators_from(&mut self, level: u8) -> Result<Expr, Error> {
        let mut left = self.unary()?;
        while let Some(operator) = Binary::starting(self.scanner.rest())
            && operator.level() >= level
            && self.assignment().is_none()
        {
            let at = self.scanner.at();
            self.scanner.take(operator.symbol().len());
            let right = self.operators_from(operator.level() + 1)?;
            left = self.node(ExprKind::Binary(operator, Box::new([left, right])), at)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr, Error> {
        let at = self.scanner.at();
        let kind = if let Some(operator) = self.step_by_one() {
            let one = Expr { kind: ExprKind::Int(1), at };
            ExprKind::Assign(Some(operator), Box::new([self.nested(Self::unary)?, one]))
        } else if let Some(operator) = Unary::ALL.into_iter().find(|one| self.scanner.eat(one.symbol())) {
            ExprKind::Unary(operator, self.nested(Self::unary)?.into())
        } else if let Some(ty) = self.cast() {
            ExprKind::Cast(ty, self.nested(Self::unary)?.into())
        } else {
            return self.postfix();
        };
        self.node(kind, at)
    }

    /// Takes `++` or `--`.
    fn step_by_one(&mut self) -> Option<Binary> {
        let mut forms = [("++", Binary::Add), ("--", Binary::Subtract)].into_iter();
        forms.find(|form| self.scanner.eat(form.0)).map(|form| form.1)
    }

    /// Takes a type in parentheses.
    fn cast(&mut self) -> Option<Name> {
        let mut ahead = *self.scanner;
        let words = ahead.eat("(").then(|| types::words(&mut ahead))??;
        let ty = types::with_stars(&mut ahead, &words);
        ahead.eat(")").then(|| {
            *self.scanner = ahead;
            ty
        })
    }

    fn postfix(&mut self) -> Result<Expr, Error> {
        let mut expr = self.atom()?;
        loop {
            let at = self.scanner.at();
            let kind = if let Some(operator) = self.step_by_one() {
                ExprKind::AfterUse(operator, expr.into())
            } else if self.scanner.eat("[") {
                let address = ExprKind::Binary(Binary::Add, Box::new([expr, self.expression()?]));
                self.scanner.expect("]")?;
                ExprKind::Unary(Unary::Dereference, Expr { kind: address, at }.into())
            } else if self.scanner.peek() == b'.' || self.scanner.rest().starts_with("->") {
                let error = self.scanner.error("a litmus test has no structures");
                return Err(error.with_help("make each field a location of its own"));
            } else {
                return Ok(expr);
            };
            expr = self.node(kind, at)?;
        }
    }

    fn atom(&mut self) -> Result<Expr, Error> {
        let at = self.scanner.at();
        if self.scanner.eat("(") {
            let inner = self.expression()?;
            return self.scanner.expect(")").map(|()| inner);
        } else if self.scanner.peek().is_ascii_digit() {
            return Ok(Expr { kind: ExprKind::Int(self.number()?), at });
        }
        let name = self.name("an expression")?;
        let has_tags = name.starts_with("__") && self.scanner.eat("{");
        let tags = if has_tags { self.tags()? } else { Vec::new() };
        let arguments = match self.scanner.eat("(") {
            true => self.list(Self::argument)?,
            false if has_tags => Vec::new(),
            false => return Ok(Expr { kind: ExprKind::Name(name), at }),
        };
        self.node(ExprKind::Call(Box::new(Call { name, tags, arguments })), at)
    }

    fn number(&mut self) -> Result<i64, Error> {
        let word = self.scanner.peek_word();
        let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
        // To C that is octal, and to herd7 decimal.
        let is_ambiguous = digits.starts_with('0') && digits.parse().is_ok_and(|number: u64| number > 7);
        match crate::number::parse(digits).filter(|_| !is_ambiguous).and_then(|number| number.try_into().ok())
        {
            Some(number) => {
                self.scanner.take(word.len());
                Ok(number)
            }
            None => Err(self.scanner.error(format!("{} is no decimal or hexadecimal integer", quoted(word)))),
        }
    }

    /// Reads tags such as `once` or `rcu-lock`, and the brace that closes them.
    fn tags(&mut self) -> Result<Vec<Name>, Error> {
        let mut tags = Vec::new();
        loop {
            limits::check(tags.len() + 1, limits::LIST_LENGTH, "items in a list", self.scanner.at())?;
            tags.push(self.scanner.name(Alphabet::Symbol, "a tag")?.into());
            if !self.scanner.eat(",") {
                return self.scanner.expect("}").map(|()| tags);
            }
        }
    }

    /// An expression, or an operator alone.
    fn argument(&mut self) -> Result<Expr, Error> {
        let at = self.scanner.at();
        let mut ahead = *self.scanner;
        let operator = Binary::starting(ahead.rest()).inspect(|operator| ahead.take(operator.symbol().len()));
        let operator =
            if operator == Some(Binary::And) && ahead.eat("~") { Some(Binary::AndNot) } else { operator };
        match operator.filter(|_| ahead.peek() == b',') {
            Some(operator) => {
                *self.scanner = ahead;
                Ok(Expr { kind: ExprKind::Operator(operator), at })
            }
            None => self.expression(),
        }
    }
}
