//! One instruction of LLVM.

use super::constant::{Typed, skip_attributes, starts_value};
use super::lexer::{Cursor, Statement, Token, unescape};
use super::operators::{binary_operator, cast_operator, comparison, order_of, update_operator};
use super::types::{Layout, starts_type};
use super::{Module, Types};
use crate::program::Order;
use crate::value::Operator;
use overtake_base::{Error, quoted};

#[derive(Debug)]
pub struct Instruction<'t> {
    pub result: Option<&'t str>,
    pub kind: Kind<'t>,
    /// The values that it works on, in the order of the text. Of a call, the first is the callee.
    pub operands: Vec<Typed<'t>>,
    /// The indices of the arguments that are marked `noundef`: those that are numbers in C, and no parts of a structure.
    pub must_be_set: Vec<usize>,
    /// Of a call with variable arguments, how many come before those.
    pub fixed_arguments: Option<usize>,
    /// Its line in LLVM's text.
    pub line: u32,
    /// The node that has its place in the source.
    pub location: Option<&'t str>,
}

#[derive(Debug)]
pub enum Kind<'t> {
    Label(&'t str),
    Alloca(Layout),
    Load(Layout, Option<Order>),
    Store(Option<Order>),
    Update(Operator, Order),
    CompareSwap {
        is_weak: bool,
        order: Order,
        failure: Order,
    },
    Fence(Order),
    Compute(Operator),
    /// Gives its operand, with the same bits.
    Same,
    Negate,
    Select,
    Element(Layout),
    Extract(Vec<u64>),
    Insert(Vec<u64>),
    /// The block from which each operand comes.
    Phi(Vec<&'t str>),
    /// The type of the result, and for an `invoke` the block in which it goes on.
    Call(Layout, Option<&'t str>),
    /// One label, or two with a condition.
    Branch(Vec<&'t str>),
    /// The default label, and then one for each operand after the first.
    Switch(Vec<&'t str>),
    Return,
    Unreachable,
    /// Says that the node describes the variable at a local.
    Declare(&'t str, &'t str),
    Nothing,
    Unsupported(String),
}

/// Whether assembly only wastes time, or only holds back the compiler.
fn is_idle(assembly: &str) -> bool {
    let text = String::from_utf8_lossy(&unescape(assembly)).to_lowercase();
    let mut words = text.split(|c: char| c.is_whitespace() || c == ';').filter(|word| !word.is_empty());
    words.all(|word| ["pause", "rep", "nop", "yield"].contains(&word))
}

/// If a type is that of a function with variable arguments, how many come before those.
fn fixed_parameters(its_type: &[Token<'_>]) -> Option<usize> {
    let [before @ .., Token::Word("..."), Token::Mark(b')')] = its_type else { return None };
    let (mut depth, mut commas) = (0, 0);
    for token in before.iter().rev() {
        match token {
            Token::Mark(b'(') if depth == 0 => break,
            Token::Mark(b')' | b'}' | b']') => depth += 1,
            Token::Mark(b'(' | b'{' | b'[') => depth -= 1,
            Token::Mark(b',') if depth == 0 => commas += 1,
            _ => {}
        }
    }
    Some(commas)
}

pub struct Reader<'m, 's, 't> {
    module: &'m Module<'t>,
    types: &'m Types<'s, 't>,
    cursor: Cursor<'s, 't>,
    operands: Vec<Typed<'t>>,
    must_be_set: Vec<usize>,
    fixed_arguments: Option<usize>,
}

impl<'m, 's, 't> Reader<'m, 's, 't> {
    pub fn read(
        module: &'m Module<'t>,
        types: &'m Types<'s, 't>,
        statement: &'s Statement<'t>,
    ) -> Result<Instruction<'t>, Error> {
        let mut reader = Self {
            module,
            types,
            cursor: statement.cursor(),
            operands: Vec::new(),
            must_be_set: Vec::new(),
            fixed_arguments: None,
        };
        let mut result = None;
        if let [Token::Local(name), Token::Mark(b'='), rest @ ..] = reader.cursor.rest {
            (result, reader.cursor.rest) = (Some(*name), rest);
        }
        let kind = match *reader.cursor.rest {
            [Token::Word(name) | Token::Text(name), Token::Mark(b':')] => Kind::Label(name),
            _ => reader.kind()?,
        };
        let (line, location) = (statement.line, statement.attachment("dbg"));
        Ok(Instruction {
            result,
            kind,
            operands: reader.operands,
            must_be_set: reader.must_be_set,
            fixed_arguments: reader.fixed_arguments,
            line,
            location,
        })
    }

    fn kind(&mut self) -> Result<Kind<'t>, Error> {
        let word = self.cursor.word()?;
        let flags = self.flags();
        Ok(match word {
            "alloca" => {
                let layout = self.types.read(&mut self.cursor)?;
                if self.cursor.eat_mark(b',') && self.cursor.peek().is_some_and(starts_type) {
                    self.operands(1)?;
                }
                Kind::Alloca(layout)
            }
            "load" => {
                let layout = self.types.read(&mut self.cursor)?;
                self.operands(1)?;
                Kind::Load(layout, flags.contains(&"atomic").then(|| self.order()).transpose()?)
            }
            "store" => {
                self.operands(2)?;
                Kind::Store(flags.contains(&"atomic").then(|| self.order()).transpose()?)
            }
            "atomicrmw" => {
                self.operands(2)?;
                let name = flags.last().copied().unwrap_or_default();
                match update_operator(name) {
                    Some(operator) => Kind::Update(operator, self.order()?),
                    None => Kind::Unsupported(format!("the atomic update {}", quoted(name))),
                }
            }
            "cmpxchg" => {
                self.operands(3)?;
                Kind::CompareSwap {
                    is_weak: flags.contains(&"weak"),
                    order: self.order()?,
                    failure: self.order()?,
                }
            }
            // `atomic_signal_fence` orders nothing between threads.
            "fence" if self.cursor.rest.contains(&Token::Text("singlethread")) => Kind::Nothing,
            "fence" => Kind::Fence(self.order()?),
            "getelementptr" => {
                let layout = self.types.read(&mut self.cursor)?;
                self.operands(1)?;
                while matches!(*self.cursor.rest, [Token::Mark(b','), next, ..] if starts_type(next)) {
                    self.operands(1)?;
                }
                Kind::Element(layout)
            }
            "select" => self.operands(3).map(|()| Kind::Select)?,
            "freeze" => self.operands(1).map(|()| Kind::Same)?,
            "fneg" => self.operands(1).map(|()| Kind::Negate)?,
            "extractvalue" => self.operands(1).map(|()| Kind::Extract(self.indices()))?,
            "insertvalue" => self.operands(2).map(|()| Kind::Insert(self.indices()))?,
            "phi" => self.phi()?,
            "tail" | "musttail" | "notail" | "call" | "invoke" => self.call()?,
            "br" => {
                if !self.cursor.eat_word("label") {
                    self.operands(1)?;
                }
                Kind::Branch((0..=self.operands.len()).map(|_| self.label()).collect::<Result<_, _>>()?)
            }
            "switch" => self.switch()?,
            "ret"
                if self
                    .cursor
                    .rest
                    .get(..2)
                    .is_none_or(|two| two == [Token::Word("void"), Token::Mark(b',')]) =>
            {
                Kind::Return
            }
            "ret" => self.operands(1).map(|()| Kind::Return)?,
            "unreachable" => Kind::Unreachable,
            "#dbg_declare" => self.declaration(),
            _ if word.starts_with("#dbg_") => Kind::Nothing,
            _ if cast_operator(word, 64).is_some() => self.cast(word)?,
            _ => match binary_operator(word).or_else(|| comparison(word, flags.last()?)) {
                Some(operator) => {
                    self.operands(1)?;
                    self.cursor.expect_mark(b',')?;
                    let right = self.module.value(self.types, &mut self.cursor, &self.operands[0].layout)?;
                    self.operands.push(right);
                    Kind::Compute(operator)
                }
                None => Kind::Unsupported(format!("the instruction {}", quoted(word))),
            },
        })
    }

    /// The words between an instruction's name and its first type, label or order.
    fn flags(&mut self) -> Vec<&'t str> {
        let before = self.cursor.rest;
        let is_next = |token: Token| {
            starts_type(token)
                || matches!(token, Token::Word(word) if word == "label" || word == "syncscope" || order_of(word).is_some())
        };
        skip_attributes(&mut self.cursor, is_next);
        let skipped = before[..before.len() - self.cursor.rest.len()].iter();
        skipped.filter_map(|token| if let Token::Word(word) = token { Some(*word) } else { None }).collect()
    }

    fn operands(&mut self, count: usize) -> Result<(), Error> {
        for _ in 0..count {
            self.cursor.eat_mark(b',');
            self.operands.push(self.module.typed(self.types, &mut self.cursor)?);
        }
        Ok(())
    }

    fn order(&mut self) -> Result<Order, Error> {
        let expected = self.cursor.expected("a memory order");
        order_of(self.cursor.word()?).ok_or(expected)
    }

    fn indices(&mut self) -> Vec<u64> {
        std::iter::from_fn(|| self.cursor.eat_mark(b',').then(|| self.cursor.number().ok())?).collect()
    }

    fn label(&mut self) -> Result<&'t str, Error> {
        self.cursor.eat_mark(b',');
        self.cursor.eat_word("label");
        let expected = self.cursor.expected("a label");
        if let Some(Token::Local(name)) = self.cursor.take() { Ok(name) } else { Err(expected) }
    }

    fn cast(&mut self, word: &str) -> Result<Kind<'t>, Error> {
        self.operands(1)?;
        self.cursor.eat_word("to");
        let (from, to) = (self.operands[0].layout.bits(), self.types.read(&mut self.cursor)?);
        Ok(match to.bits().and_then(|bits| cast_operator(word, bits)) {
            Some(Operator::Truncate(bits)) if from.is_some_and(|from| from <= bits) => Kind::Same,
            Some(operator) => Kind::Compute(operator),
            None => Kind::Unsupported(to.scalars().err().unwrap_or("this conversion").into()),
        })
    }

    fn phi(&mut self) -> Result<Kind<'t>, Error> {
        let (layout, mut blocks) = (self.types.read(&mut self.cursor)?, Vec::new());
        while self.cursor.eat_mark(b'[') {
            self.operands.push(self.module.value(self.types, &mut self.cursor, &layout)?);
            blocks.push(self.label()?);
            self.cursor.expect_mark(b']')?;
            self.cursor.eat_mark(b',');
        }
        if blocks.is_empty() { Err(self.cursor.expected("`[`")) } else { Ok(Kind::Phi(blocks)) }
    }

    fn switch(&mut self) -> Result<Kind<'t>, Error> {
        self.operands(1)?;
        let mut labels = vec![self.label()?];
        self.cursor.expect_mark(b'[')?;
        while !self.cursor.eat_mark(b']') {
            self.operands(1)?;
            labels.push(self.label()?);
        }
        Ok(Kind::Switch(labels))
    }

    /// What a debug intrinsic or a debug record says: a local, and then a node.
    fn declaration(&self) -> Kind<'t> {
        let found = self.cursor.rest.windows(4).find_map(|tokens| match *tokens {
            [Token::Local(local), Token::Mark(b','), Token::Metadata(node), _]
            | [Token::Local(local), Token::Mark(b','), Token::Word("metadata"), Token::Metadata(node)] => {
                Some(Kind::Declare(local, node))
            }
            _ => None,
        });
        found.unwrap_or(Kind::Nothing)
    }

    fn call(&mut self) -> Result<Kind<'t>, Error> {
        let start = self.cursor.rest;
        let layout = self.types.read(&mut self.cursor)?;
        self.fixed_arguments = fixed_parameters(&start[..start.len() - self.cursor.rest.len()]);
        match self.cursor.peek() {
            Some(Token::Global("llvm.dbg.declare")) => return Ok(self.declaration()),
            Some(Token::Global(name)) if name.starts_with("llvm.dbg.") => return Ok(Kind::Nothing),
            Some(Token::Word("asm")) => return Ok(self.assembly(&layout)),
            _ => {}
        }
        skip_attributes(&mut self.cursor, starts_value);
        self.operands.push(self.module.value(self.types, &mut self.cursor, &Layout::POINTER)?);
        self.cursor.expect_mark(b'(')?;
        while !self.cursor.eat_mark(b')') {
            if self.cursor.peek() == Some(Token::Word("metadata")) {
                return Ok(Kind::Unsupported("a call that takes metadata".into()));
            }
            let before = self.cursor.rest;
            self.operands(1)?;
            let has = |word| before[..before.len() - self.cursor.rest.len()].contains(&Token::Word(word));
            if has("byval") && self.fixed_arguments.is_some_and(|fixed| self.operands.len() > fixed + 1) {
                return Ok(Kind::Unsupported("a large structure among variable arguments".into()));
            }
            if has("noundef") {
                self.must_be_set.push(self.operands.len() - 1);
            }
        }
        let next = self.cursor.rest.windows(3).find_map(|tokens| match *tokens {
            [Token::Word("to"), Token::Word("label"), Token::Local(label)] => Some(label),
            _ => None,
        });
        Ok(Kind::Call(layout, next))
    }

    fn assembly(&self, result: &Layout) -> Kind<'t> {
        let text = self
            .cursor
            .rest
            .iter()
            .find_map(|token| if let Token::Text(text) = token { Some(*text) } else { None });
        let text = text.unwrap_or_default();
        if is_idle(text) && result.size == 0 && !self.cursor.rest.contains(&Token::Word("unwind")) {
            return Kind::Nothing;
        }
        Kind::Unsupported(format!("the assembly {}", quoted(&String::from_utf8_lossy(&unescape(text)))))
    }
}
