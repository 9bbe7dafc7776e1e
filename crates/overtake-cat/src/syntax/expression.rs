//! Reads expressions. From the loosest to the tightest, the operators are `|`, `++`, `;`, `\`, `&`, the `*` of
//! two sets, `~`, and those that follow their operand.

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::tree::{
    Binary, Condition, Definitions, Expression, Form, Function, Pattern, SetMatch, Symbol, TagMatch, Unary,
};
use crate::error::Mistake;

/// To look a name up goes through all the names of each `let`.
const MOST_NAMES: usize = 256;

/// Makes one expression of the operands of an operator.
type Join = fn(Vec<Expression>) -> Form;

/// The operators that can be chained, the loosest first.
const LEVELS: [(&str, Join); 5] = [
    ("|", |operands| Form::Chain(Binary::Union, operands)),
    ("++", Form::Add),
    (";", |operands| Form::Chain(Binary::Sequence, operands)),
    ("\\", |operands| Form::Chain(Binary::Difference, operands)),
    ("&", |operands| Form::Chain(Binary::Intersection, operands)),
];

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expression> {
        self.nested(|parser| {
            let at = parser.at();
            let form = if parser.sees("let") {
                let definitions = parser.definitions()?;
                parser.expect("in")?;
                Form::Let(definitions.into(), parser.expression()?.into())
            } else if parser.accept("fun") {
                parser.function("->")?
            } else if parser.accept("try") {
                let first = parser.expression()?;
                parser.expect("with")?;
                Form::Try(first.into(), parser.expression()?.into())
            } else if parser.accept("if") {
                parser.conditional()?
            } else if parser.accept("match") {
                parser.matching()?
            } else {
                return Ok(join(parser.list(",", Self::operation)?, Form::Tuple));
            };
            Ok(Expression { at, form })
        })
    }

    /// `let`, and its bindings.
    pub fn definitions(&mut self) -> Parsed<Definitions> {
        let at = self.at();
        self.expect("let")?;
        let is_recursive = self.accept("rec");
        let bindings = self.list("and", Self::binding)?;
        if bindings.iter().map(|binding| binding.0.len().max(1)).sum::<usize>() > MOST_NAMES {
            return Err(Mistake::new(at, format!("too many names in one `let`: the limit is {MOST_NAMES}")));
        }
        Ok(Definitions { at, is_recursive, bindings })
    }

    fn binding(&mut self) -> Parsed<(Pattern, Expression)> {
        let at = self.at();
        let names = if self.sees("(") { self.parameters()? } else { self.list(",", Self::binder)? };
        if names.len() == 1 && matches!(self.peek(), Token::Name(_) | Token::Fixed("(" | "_")) {
            return Ok((names, Expression { at, form: self.function("=")? }));
        }
        self.expect("=")?;
        let value = self.expression()?;
        self.define(&names);
        Ok((names, value))
    }

    fn function(&mut self, before_body: &str) -> Parsed<Form> {
        let parameters = self.parameters()?;
        self.expect(before_body)?;
        let (at, defines_ex) = (self.at(), self.tables.defines_ex);
        self.define(&parameters);
        let body = self.in_body(Self::expression)?;
        self.tables.defines_ex = defines_ex;
        Ok(Form::Function(Function { at, parameters, body, lists_orders: self.as_in_cross() }.into()))
    }

    fn conditional(&mut self) -> Parsed<Form> {
        let condition = self.condition()?;
        self.expect("then")?;
        let then = self.expression()?;
        self.expect("else")?;
        Ok(Form::If(condition.into(), then.into(), self.expression()?.into()))
    }

    fn condition(&mut self) -> Parsed<Condition> {
        let first = (0..).map(|ahead| self.peek_at(ahead)).find(|&token| token != Token::Fixed("("));
        if matches!(first, Some(Token::Text(_) | Token::Fixed("variant" | "not"))) {
            return self.variants().map(Condition::Settled);
        }
        let left = self.expression()?;
        let compare = match self.peek() {
            Token::Fixed("=") => Condition::Equal,
            Token::Fixed("subset") => Condition::Subset,
            Token::Fixed("in") => Condition::Member,
            _ => return Err(self.expected("`=`, `subset` or `in`")),
        };
        self.advance();
        Ok(compare(left, self.expression()?))
    }

    /// What follows `match`, up to its first arm.
    pub fn match_subject(&mut self) -> Parsed<Expression> {
        let subject = self.expression()?;
        self.expect("with")?;
        self.accept("||");
        Ok(subject)
    }

    /// The arms of a `match` on a tag, and its `end`.
    pub fn tag_arms<Arm>(&mut self, arm: fn(&mut Self) -> Parsed<Arm>) -> Parsed<Vec<(Option<Symbol>, Arm)>> {
        let arms = self.list("||", |parser| {
            let tag = if parser.accept("_") { None } else { Some(parser.tag()?) };
            parser.expect("->")?;
            Ok((tag, arm(parser)?))
        })?;
        self.expect("end").map(|()| arms)
    }

    fn matching(&mut self) -> Parsed<Form> {
        let subject = self.match_subject()?;
        if self.peek_at(1) == Token::Fixed("->") {
            return Ok(Form::MatchTag(TagMatch { subject, arms: self.tag_arms(Self::expression)? }.into()));
        }
        // The two arms of a `match` on a set come in either order.
        let first = if self.sees("{") { Some(self.empty_arm()?) } else { None };
        if first.is_some() {
            self.expect("||")?;
        }
        let (parts, otherwise) = self.element_arm()?;
        let if_empty = match first {
            Some(arm) => arm,
            None => self.expect("||").and_then(|()| self.empty_arm())?,
        };
        self.expect("end")?;
        Ok(Form::MatchSet(SetMatch { subject, if_empty, parts, otherwise }.into()))
    }

    fn empty_arm(&mut self) -> Parsed<Expression> {
        ["{", "}", "->"].into_iter().try_for_each(|sign| self.expect(sign))?;
        self.expression()
    }

    fn element_arm(&mut self) -> Parsed<(Pattern, Expression)> {
        let mut parts = vec![self.binder()?];
        if self.accept("|") {
            parts.push(self.binder()?);
        }
        self.expect("++")?;
        parts.push(self.binder()?);
        self.expect("->")?;
        Ok((parts, self.expression()?))
    }

    /// Operands and operators, with no keyword and no comma outside brackets.
    pub fn operation(&mut self) -> Parsed<Expression> {
        self.chain(0)
    }

    fn chain(&mut self, level: usize) -> Parsed<Expression> {
        match LEVELS.get(level) {
            Some(&(sign, form)) => Ok(join(self.list(sign, |parser| parser.chain(level + 1))?, form)),
            None => Ok(join(self.list("*", Self::complement)?, |sets| Form::Chain(Binary::Product, sets))),
        }
    }

    fn complement(&mut self) -> Parsed<Expression> {
        let at = self.at();
        if self.accept("~") {
            return Ok(Expression {
                at,
                form: Form::Unary(Unary::Complement, self.nested(Self::complement)?.into()),
            });
        }
        self.nested(Self::postfix)
    }

    fn postfix(&mut self) -> Parsed<Expression> {
        let mut operand = self.application()?;
        loop {
            let operator = match self.peek() {
                Token::Fixed("+") => Unary::Plus,
                Token::Fixed("?") => Unary::Optional,
                Token::Fixed("^") => Unary::Inverse,
                Token::Fixed("*") if !self.is_product() => Unary::Star,
                _ => return Ok(operand),
            };
            self.deepen()?;
            self.advance();
            if operator == Unary::Inverse {
                self.expect("-1")?;
            }
            operand = Expression { at: operand.at, form: Form::Unary(operator, operand.into()) };
        }
    }

    /// Whether the `*` that is next has an operand after it. In `r* ~empty s`, the `~` starts a check.
    fn is_product(&self) -> bool {
        let after_complements =
            (1..).map(|ahead| self.peek_at(ahead)).find(|&token| token != Token::Fixed("~"));
        after_complements.is_some_and(starts_operand)
    }

    fn application(&mut self) -> Parsed<Expression> {
        let can_be_applied = matches!(self.peek(), Token::Name(_));
        let mut function = self.operand()?;
        while can_be_applied && starts_operand(self.peek()) {
            self.deepen()?;
            let argument = self.operand()?;
            function = Expression { at: function.at, form: Form::Apply(function.into(), argument.into()) };
        }
        Ok(function)
    }

    pub fn operand(&mut self) -> Parsed<Expression> {
        let (at, token) = (self.at(), self.peek());
        if !starts_operand(token) {
            return Err(self.expected("an expression"));
        }
        self.advance();
        let form = match token {
            Token::Name(name) => {
                if name == "EX" && self.is_live && !self.tables.defines_ex {
                    self.tables.files_with_ex.push(at.file);
                }
                Form::Name(self.tables.symbol(name))
            }
            Token::Tag(name) => Form::Tag(self.tables.symbol(name)),
            Token::Fixed("0") => Form::NoPairs,
            Token::Fixed("_") => Form::Universe,
            Token::Fixed("{") if self.accept("}") => Form::Set(Vec::new()),
            Token::Fixed("{") => {
                let elements = self.list(",", Self::operation)?;
                self.expect("}").map(|()| Form::Set(elements))?
            }
            Token::Fixed("[") => Form::Unary(Unary::Identity, self.closed_by("]")?.into()),
            Token::Fixed("(") if self.accept(")") => Form::Tuple(Vec::new()),
            Token::Fixed("(") => return self.closed_by(")"),
            _ => return self.closed_by("end"),
        };
        Ok(Expression { at, form })
    }

    fn closed_by(&mut self, closer: &str) -> Parsed<Expression> {
        let inside = self.expression()?;
        self.expect(closer).map(|()| inside)
    }
}

fn starts_operand(token: Token<'_>) -> bool {
    matches!(token, Token::Name(_) | Token::Tag(_) | Token::Fixed("0" | "_" | "{" | "[" | "(" | "begin"))
}

/// The operand itself, if there is only one.
fn join(mut operands: Vec<Expression>, form: Join) -> Expression {
    if operands.len() == 1 {
        operands.remove(0)
    } else {
        Expression { at: operands[0].at, form: form(operands) }
    }
}
