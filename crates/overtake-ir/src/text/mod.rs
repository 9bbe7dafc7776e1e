//! Reads LLVM's text: with typed or opaque pointers, and with debug intrinsics or debug records.

pub mod constant;
pub mod debug;
pub mod instruction;
mod lexer;
mod operators;
pub mod types;

use crate::address::{MOST_BYTES, MOST_OBJECTS, Object};
use crate::program::{Global, GlobalKind};
use ahash::{AHashMap, AHashSet};
use constant::{Term, Typed, skip_attributes};
use debug::Debug;
use instruction::{Instruction, Kind, Reader};
pub use lexer::error_at;
use lexer::{Cursor, Statement, Token};
use overtake_base::{Error, quoted};
use types::{Layout, Types, starts_type};

/// Globals of the C library that may as well be 0: the streams, which only printing takes, and a hint that there is one thread.
const ZEROS: [&str; 5] = ["stdout", "stderr", "__stdoutp", "__stderrp", "__libc_single_threaded"];

/// How the names of the thread library start, but for any underscores. It is always linked, though C++ asks for it weakly.
const THREAD_LIBRARY: [&str; 6] = ["pthread_", "sched_", "sem_", "thrd_", "mtx_", "cnd_"];

/// All that a text declares and defines.
#[derive(Default)]
pub struct Module<'t> {
    pub symbols: AHashMap<&'t str, Object>,
    /// The weak symbols that nothing defines. Their addresses are null.
    pub absent: AHashSet<&'t str>,
    pub triple: &'t str,
    pub globals: Vec<Global>,
    /// The node that describes each global.
    pub global_nodes: Vec<Option<&'t str>>,
    pub functions: Vec<Definition<'t>>,
    /// The addresses of the functions that run before `main`, in order.
    pub constructors: Vec<u64>,
    /// Those that run after it, from the last to the first.
    pub destructors: Vec<u64>,
    pub debug: Debug<'t>,
}

/// A function. One that is only declared has no body.
pub struct Definition<'t> {
    pub name: &'t str,
    pub line: u32,
    pub result: Layout,
    pub parameters: Vec<Parameter<'t>>,
    pub is_variadic: bool,
    pub body: Vec<Instruction<'t>>,
}

pub struct Parameter<'t> {
    pub name: Option<&'t str>,
    pub layout: Layout,
    /// If it points to a structure that is passed by value, the size of that.
    pub copied_bytes: Option<u64>,
}

/// The statements that can be read only once every name is known.
#[derive(Default)]
struct Outline<'s, 't> {
    types: Types<'s, 't>,
    globals: Vec<(&'t str, &'s Statement<'t>)>,
    functions: Vec<(&'s Statement<'t>, &'s [Statement<'t>])>,
    aliases: Vec<(&'t str, &'s Statement<'t>)>,
}

impl<'t> Module<'t> {
    pub fn read(text: &'t str) -> Result<Self, Error> {
        let statements = lexer::statements(text)?;
        let mut module = Module::default();
        let outline = module.outline(&statements)?;
        for &(name, statement) in &outline.aliases {
            let target = globals_in(statement).last().and_then(|target| module.symbols.get(target).copied());
            let target = target.filter(|_| !statement.tokens.contains(&Token::Word("getelementptr")));
            let unknown = || error_at(statement.line, format!("the alias {} is not supported", quoted(name)));
            module.symbols.insert(name, target.ok_or_else(unknown)?);
        }
        for &(name, statement) in &outline.globals {
            let global = module.global(&outline.types, name, statement)?;
            module.globals.push(global);
            module.global_nodes.push(statement.attachment("dbg"));
        }
        for &(head, body) in &outline.functions {
            let function = module.function(&outline.types, head, body)?;
            module.functions.push(function);
        }
        Ok(module)
    }

    /// The name of the function that `instruction` calls, if it calls one that is only declared.
    pub fn library_call(&self, instruction: &Instruction<'t>) -> Option<&'t str> {
        let (Kind::Call(..), [callee, ..]) = (&instruction.kind, &instruction.operands[..]) else {
            return None;
        };
        let function = self.functions.get(Object::at(callee.number()?)?.as_function()?)?;
        function.body.is_empty().then_some(function.name)
    }

    /// Numbers the globals and the functions, and sorts the statements by kind.
    fn outline<'s>(&mut self, mut rest: &'s [Statement<'t>]) -> Result<Outline<'s, 't>, Error> {
        let mut outline = Outline::default();
        while let Some(statement) = rest.split_off_first() {
            let error = |message: &str| Err(error_at(statement.line, message));
            if outline.globals.len().max(outline.functions.len()) + 6 >= MOST_OBJECTS {
                return error("there are too many globals or functions");
            }
            let mut symbol = None;
            match statement.tokens[..] {
                [Token::Local(name), Token::Mark(b'='), Token::Word("type"), ref definition @ ..] => {
                    outline.types.definitions.insert(name, Cursor { rest: definition, line: statement.line });
                }
                [Token::Metadata(name), Token::Mark(b'='), ref node @ ..] => {
                    self.debug.nodes.insert(name, node.to_vec());
                }
                [Token::Global(name), Token::Mark(b'='), ref after @ ..]
                    if after.contains(&Token::Word("alias")) =>
                {
                    outline.aliases.push((name, statement));
                }
                [Token::Global(name), Token::Mark(b'='), ..] => {
                    symbol = Some((name, Object::global(outline.globals.len())));
                    outline.globals.push((name, statement));
                }
                [Token::Word(word @ ("define" | "declare")), ..] => {
                    let Some(name) = globals_in(statement).next() else {
                        return error("this function has no name");
                    };
                    let mut body = &rest[..0];
                    if word == "define" {
                        let end = rest.iter().position(|next| next.tokens == [Token::Mark(b'}')]);
                        let Some(end) = end.filter(|&end| end > 0) else {
                            return error("this function has no end");
                        };
                        (body, rest) = (&rest[..end], &rest[end + 1..]);
                    }
                    symbol = Some((name, Object::function(outline.functions.len())));
                    outline.functions.push((statement, body));
                }
                [Token::Word("target"), Token::Word("datalayout"), _, Token::Text(layout)] => {
                    let is_foreign =
                        |part: &str| part == "E" || part.starts_with("p:") && !part.starts_with("p:64:");
                    if layout.split('-').any(is_foreign) {
                        return error("only targets that are 64-bit and little-endian are supported");
                    }
                    outline.types.aligns_wide_integers = layout.contains("i128:128");
                }
                [Token::Word("target"), Token::Word("triple"), _, Token::Text(triple)] => {
                    self.triple = triple
                }
                [Token::Word("module"), ..] => return error("assembly outside a function is not supported"),
                [Token::Word("target" | "source_filename" | "attributes"), ..] => {}
                [Token::Word(comdat), ..] if comdat.starts_with('$') => {}
                _ => return Err(statement.cursor().expected("a definition")),
            }
            if let Some((name, _)) = symbol.filter(|_| statement.tokens.contains(&Token::Word("extern_weak")))
                && !THREAD_LIBRARY.iter().any(|prefix| name.trim_start_matches('_').starts_with(prefix))
            {
                self.absent.insert(name);
            }
            if symbol.is_some_and(|(name, object)| self.symbols.insert(name, object).is_some()) {
                return error("this name is defined twice");
            }
        }
        Ok(outline)
    }

    fn global(
        &mut self,
        types: &Types<'_, 't>,
        name: &str,
        statement: &Statement<'t>,
    ) -> Result<Global, Error> {
        let keyword =
            statement.tokens.iter().position(|token| matches!(token, Token::Word("global" | "constant")));
        let keyword = keyword.ok_or_else(|| error_at(statement.line, "expected `global` or `constant`"))?;
        let has = |word| statement.tokens[..=keyword].contains(&Token::Word(word));
        let mut cursor = Cursor { rest: &statement.tokens[keyword + 1..], line: statement.line };
        let layout = types.read(&mut cursor)?;
        let mut bytes = Vec::new();
        let is_known = if has("external") || has("extern_weak") {
            ZEROS.contains(&name)
        } else {
            let value = self.value(types, &mut cursor, &layout)?;
            match name {
                "llvm.global_ctors" => self.constructors = by_priority(&value),
                "llvm.global_dtors" => self.destructors = by_priority(&value),
                _ => {}
            }
            layout.size < MOST_BYTES && value.write(&mut bytes, 0).is_some()
        };
        let kind = match () {
            () if !is_known => GlobalKind::Unknown,
            () if has("thread_local") => GlobalKind::ThreadLocal,
            () if has("constant") => GlobalKind::Constant,
            () => GlobalKind::Variable,
        };
        Ok(Global { name: name.into(), size: layout.size, bytes, kind })
    }

    fn function<'s>(
        &self,
        types: &Types<'s, 't>,
        head: &'s Statement<'t>,
        body: &'s [Statement<'t>],
    ) -> Result<Definition<'t>, Error> {
        let mut cursor = head.cursor();
        while !cursor.peek().is_none_or(starts_type) {
            skip_attributes(&mut cursor, starts_type);
            if !cursor.peek().is_none_or(starts_type) {
                cursor.take();
            }
        }
        let result = types.read(&mut cursor)?;
        let Some(Token::Global(name)) = cursor.take() else {
            return Err(cursor.error("expected a function's name"));
        };
        cursor.expect_mark(b'(')?;
        let mut parameters = Vec::new();
        while cursor.peek() != Some(Token::Word("...")) && !cursor.eat_mark(b')') {
            parameters.push(parameter(types, &mut cursor)?);
            cursor.eat_mark(b',');
        }
        let is_variadic = cursor.eat_word("...");
        let body =
            body.iter().map(|statement| Reader::read(self, types, statement)).collect::<Result<_, _>>()?;
        Ok(Definition { name, line: head.line, result, parameters, is_variadic, body })
    }
}

fn globals_in<'t>(statement: &Statement<'t>) -> impl Iterator<Item = &'t str> {
    statement
        .tokens
        .iter()
        .filter_map(|token| if let Token::Global(name) = token { Some(*name) } else { None })
}

fn parameter<'t>(types: &Types<'_, 't>, cursor: &mut Cursor<'_, 't>) -> Result<Parameter<'t>, Error> {
    let layout = types.read(cursor)?;
    skip_attributes(cursor, |token| token == Token::Word("byval"));
    let mut copied_bytes = None;
    if cursor.eat_word("byval") {
        cursor.expect_mark(b'(')?;
        copied_bytes = Some(types.read(cursor)?.size);
        cursor.expect_mark(b')')?;
        skip_attributes(cursor, |_| false);
    }
    let name = if let Some(Token::Local(name)) = cursor.peek() { cursor.take().map(|_| name) } else { None };
    Ok(Parameter { name, layout, copied_bytes })
}

/// The functions in the value of `llvm.global_ctors` or `llvm.global_dtors`, by their priorities.
fn by_priority(value: &Typed<'_>) -> Vec<u64> {
    let Term::Parts(entries) = &value.term else { return Vec::new() };
    let mut entries: Vec<(u64, u64)> = entries
        .iter()
        .filter_map(|entry| match &entry.term {
            Term::Parts(fields) => fields.first()?.number().zip(fields.get(1)?.number()),
            _ => None,
        })
        .collect();
    entries.sort_by_key(|&(priority, _)| priority);
    entries.into_iter().map(|(_, function)| function).collect()
}
