//! Reads the statements of a file, and puts those of each included file in the place of its `include`.

use super::lexer::{Token, tokens};
use super::parser::{Includes, Parsed, Parser, Tables};
use super::tree::{Check, Flag, Procedure, Property, Statement, Symbol, TagMatch, With};
use crate::error::Mistake;
use crate::limits::{FileNumber, MOST_FLAGS, MOST_TAGS};
use overtake_litmus::log::UNDEFINED;
use overtake_litmus::nearest;

/// The words that most statements start with, to suggest in place of a misspelt one.
const FIRST_WORDS: [&str; 10] =
    ["let", "acyclic", "irreflexive", "empty", "include", "flag", "show", "with", "procedure", "call"];

/// Adds the statements of a file to `statements`, and returns its title.
pub(crate) fn parse_file(
    text: &str,
    file: FileNumber,
    tables: &mut Tables,
    includes: &mut dyn Includes,
    statements: &mut Vec<Statement>,
) -> Result<String, Mistake> {
    let mut parser = Parser::new(tokens(text, file)?, tables, includes);
    let title = parser.title()?;
    parser.statements(statements)?;
    match parser.peek() {
        Token::End => Ok(title),
        token => {
            let mut mistake = parser.expected("a definition or a check");
            if let Token::Name(word) = token {
                mistake.error = mistake.error.suggesting(word, FIRST_WORDS);
            }
            Err(mistake)
        }
    }
}

impl Parser<'_> {
    /// A file may start with the name of an architecture, a title, or both, and then with `catdep`.
    fn title(&mut self) -> Parsed<String> {
        // herd7 would take a first line such as `acylic po` for a title, and so allow everything.
        if let (Token::Name(word), Token::Name(_) | Token::Text(_)) = (self.peek(), self.peek_at(1))
            && word.starts_with(|first: char| first.is_ascii_lowercase())
            && let Some(keyword) = nearest(word, ["acyclic", "irreflexive", "include"])
        {
            return Err(self
                .expected("a title, a definition or a check")
                .with_help(format!("did you mean `{keyword}`?")));
        }
        let mut words = Vec::new();
        while let (Token::Name(word) | Token::Text(word), 0..2) = (self.peek(), words.len()) {
            words.push(word);
            self.advance();
        }
        if self.sees("catdep") {
            self.advance();
            self.tables.sees_registers = true;
        }
        Ok(words.join(" "))
    }

    /// Reads statements until something else comes.
    fn statements(&mut self, into: &mut Vec<Statement>) -> Parsed<()> {
        while let Token::Fixed(word) = self.peek() {
            match word {
                "let" => self.let_statement(into)?,
                "acyclic" | "irreflexive" | "empty" | "~" => into.push(Statement::Check(self.check()?)),
                "flag" | "undefined_unless" | "assert" => into.push(Statement::Check(self.flag(word)?)),
                "include" => self.include(into)?,
                "if" => self.if_variant(into)?,
                "show" | "unshow" | "debug" => self.skip_display()?,
                "with" => into.push(self.with()?),
                "procedure" | "call" | "enum" | "forall" | "match" => {
                    self.advance();
                    into.push(self.compound(word)?);
                }
                "instructions" | "default" if self.tables.is_in_bell => self.skip_instructions()?,
                "instructions" | "default" => {
                    let mistake = Mistake::new(self.at(), format!("`{word}` belongs in a `bell` file"));
                    return Err(mistake.with_help("give that with `--bell`"));
                }
                _ => break,
            }
        }
        Ok(())
    }

    fn block(&mut self) -> Parsed<Vec<Statement>> {
        let mut block = Vec::new();
        self.nested(|parser| parser.statements(&mut block)).map(|()| block)
    }

    /// The statements of a procedure or a loop, and its `end`.
    fn body(&mut self) -> Parsed<Vec<Statement>> {
        let body = self.in_body(Self::block)?;
        self.expect("end").map(|()| body)
    }

    fn let_statement(&mut self, into: &mut Vec<Statement>) -> Parsed<()> {
        let definitions = self.definitions()?;
        let has_check = definitions.is_recursive && self.accept("when");
        into.push(Statement::Let(definitions));
        // `when` only lets herd7 give up sooner, on its way to the fixed point.
        if has_check {
            into.push(Statement::Check(self.check()?));
        }
        self.accept("in");
        Ok(())
    }

    fn check(&mut self) -> Parsed<Check> {
        let at = self.at();
        let is_negated = self.accept("~");
        let property = match self.peek() {
            Token::Fixed("acyclic") => Property::Acyclic,
            Token::Fixed("irreflexive") => Property::Irreflexive,
            Token::Fixed("empty") => Property::Empty,
            _ => return Err(self.expected("`acyclic`, `irreflexive` or `empty`")),
        };
        self.advance();
        Ok(Check { at, property, is_negated, subject: self.expression()?, name: self.label()?, flag: None })
    }

    /// `as name`, if it is there.
    fn label(&mut self) -> Parsed<Option<Symbol>> {
        if self.accept("as") { self.name().map(Some) } else { Ok(None) }
    }

    /// `flag` marks the executions where its check holds. The other two mark those where it does not.
    fn flag(&mut self, word: &str) -> Parsed<Check> {
        self.advance();
        let mut check = self.check()?;
        let name = check.name.map(|name| self.tables.names[name.0 as usize].clone());
        let own_name = name.clone().unwrap_or_else(|| UNDEFINED.into());
        let flag = match word {
            "flag" => {
                let unnamed =
                    || Mistake::new(check.at, "a flag needs a name").with_help("end it with `as NAME`");
                Flag { name: name.ok_or_else(unnamed)?, check: own_name, assertion: None }
            }
            "assert" => Flag { name: name.unwrap_or_default(), check: own_name, assertion: Some(check.at) },
            _ => Flag { name: UNDEFINED.into(), check: own_name, assertion: None },
        };
        check.is_negated ^= word != "flag";
        let flags = &mut self.tables.flags;
        let known = flags.iter().position(|known| {
            (&known.name, &known.check, known.assertion) == (&flag.name, &flag.check, flag.assertion)
        });
        check.flag = Some(known.unwrap_or(flags.len()) as u8);
        if known.is_none() && self.is_live {
            if flags.len() == MOST_FLAGS {
                return Err(Mistake::new(check.at, format!("too many flags: the limit is {MOST_FLAGS}")));
            }
            flags.push(flag);
        }
        Ok(check)
    }

    fn include(&mut self, into: &mut Vec<Statement>) -> Parsed<()> {
        self.advance();
        let at = self.at();
        let name = self.text("the name of a file, in quotes")?;
        if self.is_live {
            let (file, text) = self.includes.open(name, at)?;
            self.nested(|parser| parse_file(&text, file, parser.tables, parser.includes, into))?;
            self.includes.close();
        }
        Ok(())
    }

    fn if_variant(&mut self, into: &mut Vec<Statement>) -> Parsed<()> {
        self.advance();
        let holds = self.variants()?;
        self.part_of_if(holds, into)?;
        if self.accept("else") {
            self.part_of_if(!holds, into)?;
        }
        self.expect("end")
    }

    fn part_of_if(&mut self, is_taken: bool, into: &mut Vec<Statement>) -> Parsed<()> {
        let was_live = self.is_live;
        self.is_live &= is_taken;
        let block = self.block()?;
        self.is_live = was_live;
        into.extend(block.into_iter().filter(|_| is_taken));
        Ok(())
    }

    /// `show`, `unshow` and `debug` change no final state.
    fn skip_display(&mut self) -> Parsed<()> {
        self.advance();
        self.expression()?;
        self.label().map(drop)
    }

    /// `instructions R[tags]` says which tags an event may have. The macros have the last word on that.
    fn skip_instructions(&mut self) -> Parsed<()> {
        self.advance();
        self.name()?;
        self.expect("[")?;
        self.list(",", Self::expression)?;
        self.expect("]")
    }

    fn with(&mut self) -> Parsed<Statement> {
        let at = self.at();
        self.advance();
        let is_coherence = self.peek() == Token::Name("co");
        let (name, is_outermost) = (self.name()?, self.tables.bodies == 0);
        self.expect("from")?;
        if is_coherence && is_outermost && self.is_live {
            self.tables.coherence = Some(at);
        }
        Ok(Statement::With(With { at, name, alternatives: self.expression()?, is_outermost }))
    }

    /// What follows the first word of a statement that has several parts.
    fn compound(&mut self, word: &str) -> Parsed<Statement> {
        Ok(match word {
            "procedure" => {
                let (is_recursive, name, parameters) = (self.accept("rec"), self.name()?, self.parameters()?);
                self.expect("=")?;
                Statement::Procedure(Procedure { name, is_recursive, parameters, body: self.body()? })
            }
            "call" => {
                let call = Statement::Call(self.operand()?, self.operand()?);
                self.label().map(|_| call)?
            }
            "enum" => {
                let name = self.name()?;
                self.expect("=")?;
                self.accept("||");
                let tags = self.list("||", Self::tag)?;
                if self.tables.is_in_bell && self.is_live {
                    self.tables.tags.extend(&tags);
                }
                if self.tables.tags.len() > MOST_TAGS {
                    return Err(Mistake::new(self.at(), format!("too many tags: the limit is {MOST_TAGS}")));
                }
                Statement::Enum(name, tags)
            }
            "forall" => {
                let name = self.name()?;
                self.expect("in")?;
                let set = self.expression()?;
                self.expect("do")?;
                Statement::Forall(name, set, self.body()?)
            }
            _ => Statement::Match(TagMatch {
                subject: self.match_subject()?,
                arms: self.tag_arms(Self::block)?,
            }),
        })
    }
}
