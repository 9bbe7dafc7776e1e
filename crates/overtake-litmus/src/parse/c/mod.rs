//! The code of a `C` test, which is a function for each thread, and the macros of a `.def` file.

mod expr;
mod statement;
pub(super) mod types;

use super::{thread_name, thread_number};
use crate::c::{Function, Macro, MacroBody, Macros, Variable};
use crate::scanner::{Alphabet, Comments, Scanner};
use crate::{Error, Name, limits};
use overtake_base::quoted;

/// Reads C from a scanner, and keeps it within the limits.
struct Reader<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    /// How high the tree is above what is being read.
    depth: usize,
    /// How many statements the function has so far.
    statements: usize,
}

/// Reads all the threads.
pub(super) fn read(scanner: &mut Scanner) -> Result<Vec<Function>, Error> {
    let mut threads = Vec::new();
    while threads.is_empty() || at_thread(scanner) {
        if scanner.eat_keyword("void") {
            scanner.eat("*");
        }
        thread_name(scanner, threads.len())?;
        threads.push(Reader::new(scanner).function()?);
    }
    Ok(threads)
}

fn at_thread(scanner: &Scanner) -> bool {
    let word = scanner.peek_name(Alphabet::Ml);
    word == "void" || thread_number(word).is_some()
}

impl Macros {
    /// Reads a `.def` file, from [decoded](crate::decode) text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        limits::check_size(text.len() as u64, limits::TEST_BYTES)?;
        Scanner::run_with(text, Comments::C, |scanner| {
            let mut macros = Vec::new();
            while !scanner.at_end() {
                limits::check(macros.len() + 1, limits::MACROS, "macros", scanner.at())?;
                macros.push(Reader::new(scanner).definition()?);
            }
            Ok(Self(macros))
        })
    }
}

impl<'s, 'a> Reader<'s, 'a> {
    fn new(scanner: &'s mut Scanner<'a>) -> Self {
        Self { scanner, depth: 0, statements: 0 }
    }

    /// Reads what follows the name of a thread.
    fn function(&mut self) -> Result<Function, Error> {
        self.scanner.expect("(")?;
        let has_none = self.scanner.peek_name(Alphabet::Ml) == "void" && self.scanner.after(4).peek() == b')';
        self.scanner.eat(if has_none { "void" } else { "" });
        let parameters = self.list(Self::parameter)?;
        for (index, Variable { name, at, .. }) in parameters.iter().enumerate() {
            if parameters[..index].iter().any(|earlier| earlier.name == *name) {
                return Err(Error::new(*at, format!("{} is a parameter twice", quoted(name))));
            }
        }
        // In C, `(*` starts no comment. The scanner looks past a token as it takes it, so it must be told before.
        let opens = self.scanner.at();
        self.scanner.comments = Comments::C;
        self.scanner.expect("{")?;
        let body = self.statements()?;
        let closes = self.scanner.at();
        self.scanner.comments = Comments::Both;
        self.scanner.expect("}")?;
        Ok(Function { parameters, body, braces: [opens, closes] })
    }

    fn parameter(&mut self) -> Result<Variable, Error> {
        let start = self.scanner.at();
        let words = types::words(self.scanner).ok_or_else(|| types::unknown(self.scanner))?;
        let variable = self.variable(&words)?;
        if !variable.ty.ends_with('*') {
            let name = &variable.name;
            return Err(Error::new(start, format!("the parameter {} is no pointer", quoted(name)))
                .with_help(format!("a parameter names a location: write `{words} *{name}`")));
        }
        Ok(variable)
    }

    /// Reads the stars and the name that follow the `words` of a type.
    fn variable(&mut self, words: &str) -> Result<Variable, Error> {
        let ty = types::with_stars(self.scanner, words);
        Ok(Variable { ty, at: self.scanner.at(), name: self.name("a name")? })
    }

    fn definition(&mut self) -> Result<Macro, Error> {
        let name = self.name("the name of a macro")?;
        self.scanner.expect("(")?;
        let parameters = self.list(|reader| reader.name("the name of a parameter"))?;
        let body = match self.scanner.peek() {
            b'{' => MacroBody::Block(self.body()?),
            _ => MacroBody::Value(self.expression()?),
        };
        Ok(Macro { name, parameters, body })
    }

    fn name(&mut self, what: &str) -> Result<Name, Error> {
        self.scanner.name(Alphabet::Ml, what).map(Name::from)
    }

    /// Reads items with commas between them, and the parenthesis that closes them.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        while !self.scanner.eat(")") {
            if !items.is_empty() && !self.scanner.eat(",") {
                return Err(self.scanner.expected("`,` or `)`"));
            }
            limits::check(items.len() + 1, limits::LIST_LENGTH, "items in a list", self.scanner.at())?;
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Counts one more level, until the [`Reader::nested`] around it ends.
    fn deepen(&mut self) -> Result<(), Error> {
        self.depth += 1;
        limits::check_nesting(self.depth, self.scanner.at())
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let depth = self.depth;
        self.deepen()?;
        let result = read(self);
        self.depth = depth;
        result
    }
}
