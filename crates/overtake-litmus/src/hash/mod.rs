//! The hash by which herd7 and litmus7 tell a test from others of its name: the `Hash=` line of a log.
//!
//! It is the MD5 of three MD5s: of the initial values, of the code and of the observed places, each printed
//! in a fixed form. So it does not depend on the name, the layout or the comments, nor on what the
//! condition asks of its places. A test that herd7 cannot read gets a hash in the same way.

mod c;
mod code;
mod spellings;

use crate::number::push_number;
use crate::{Code, Init, Literal, Name, Place, Test, Type};
use md5::{Digest, Md5};
use smallvec::SmallVec;
use spellings::Spellings;
use std::fmt::Write;

impl Test {
    /// herd7's hash of the test, in hexadecimal. `text` is what the test was read from.
    pub fn herd_hash(&self, text: &str) -> Name {
        // herd7 takes a test's own word for it, so that a test can keep its hash when it is translated.
        if let Some((_, stated)) = self.info.iter().find(|(key, _)| key == "Hash") {
            return stated.clone();
        }
        let mut whole = Md5::new();
        let mut part = String::with_capacity(1024);
        let mut add = |write: &dyn Fn(&mut String)| {
            part.clear();
            write(&mut part);
            whole.update(Md5::digest(&part));
        };
        let (declarations, rest) = text.split_once('}').unwrap_or((text, text));
        let [declared, observed] = [declarations, rest].map(|text| Spellings::in_text(text, self.arch));
        add(&|part| initial_values(&self.init, text, &declared, part));
        add(&|part| match &self.code {
            Code::Machine(threads) => code::table(threads, self.arch, part),
            Code::C(threads) => c::functions(threads, text, part),
            Code::Ml(threads) => threads.iter().for_each(|thread| _ = writeln!(part, "{thread}")),
        });
        add(&|part| observed_places(self, &observed, part));
        compact_str::format_compact!("{:032x}", u128::from_be_bytes(whole.finalize().into()))
    }
}

/// Writes `0:r2=x; int y=0`.
fn initial_values<'a>(declarations: &'a [Init], text: &str, spellings: &Spellings<'a>, out: &mut String) {
    let mut sorted: SmallVec<[&Init; 16]> = declarations.iter().collect();
    sorted.sort_unstable_by_key(|init| rank(&init.place, spellings));
    for (index, init) in sorted.into_iter().enumerate() {
        out.push_str(if index > 0 { "; " } else { "" });
        // Types and numbers are hashed as they are spelt, which the syntax tree does not keep.
        let spelling = || declaration_text(init, text);
        if let Some(ty) = init.ty {
            let name = first_word(spelling());
            out.extend([name, if name.is_empty() { "" } else { " " }]);
            out.push_str(if ty == Type::Pointer { "*" } else { "" });
        }
        place(&init.place, spellings, out);
        let _ = match (init.length, init.values.first()) {
            _ if !init.fields.is_empty() => {
                _ = init.fields.iter().try_for_each(|field| write!(out, " {} {}", field.ty, field.name));
                init.values.iter().try_for_each(|value| write!(out, " {value:#}"))
            }
            (Some(length), _) => write!(out, "[{length}]"),
            (None, None) => out.write_str("=0"),
            (None, Some(Literal::Address(name, 0))) => {
                ["=", name].into_iter().try_for_each(|word| out.write_str(word))
            }
            (None, Some(Literal::Address(name, offset) | Literal::Element(name, offset))) => {
                write!(out, "={name}+{offset}")
            }
            (None, Some(_)) => {
                let value = spelling().split_once('=').map_or("", |(_, value)| value.trim_start());
                let value = first_word(value.strip_prefix("ATOMIC_INIT(").unwrap_or(value));
                write!(out, "={value}")
            }
        };
    }
}

/// The rest of the line on which a declaration starts.
fn declaration_text<'a>(init: &Init, text: &'a str) -> &'a str {
    let line = text.lines().nth(init.at.line.saturating_sub(1) as usize).unwrap_or_default();
    let start = line.char_indices().nth(init.at.column.saturating_sub(1) as usize);
    start.map_or("", |(offset, _)| &line[offset..])
}

/// The name or number that `text` starts with.
fn first_word(text: &str) -> &str {
    let ends_word = |character: char| !character.is_ascii_alphanumeric() && !matches!(character, '_' | '-');
    text.trim_start().split(ends_word).next().unwrap_or_default()
}

/// Writes `0:r1; x`. The places of a filter do not count.
fn observed_places<'a>(test: &'a Test, spellings: &Spellings<'a>, out: &mut String) {
    let mut places: SmallVec<[&Place; 16]> = test.locations.iter().map(|(place, _)| place).collect();
    if let Some(condition) = &test.condition {
        condition.prop.for_each_place(&mut |place| places.push(place));
    }
    places.sort_unstable_by_key(|place| rank(place, spellings));
    places.dedup();
    for (index, observed) in places.into_iter().enumerate() {
        out.push_str(if index > 0 { "; " } else { "" });
        place(observed, spellings, out);
    }
}

/// Registers come first, by thread and then as text, so that `r10` is before `r2`.
fn rank<'a>(place: &'a Place, spellings: &Spellings<'a>) -> (u8, u32, &'a str, u32) {
    match place {
        Place::Register(thread, name) => (0, *thread, spellings.of(*thread, unmarked(name)), 0),
        Place::Symbolic(name) => (1, 0, name, 0),
        Place::Memory(name) => (2, 0, name, 0),
        Place::Element(name, index) => (3, 0, name, *index),
    }
}

fn place<'a>(place: &'a Place, spellings: &Spellings<'a>, out: &mut String) {
    match place {
        Place::Register(thread, name) => {
            push_number((*thread).into(), out);
            out.extend([":", spellings.of(*thread, unmarked(name))]);
        }
        Place::Symbolic(name) | Place::Memory(name) => out.push_str(unmarked(name)),
        Place::Element(name, index) => _ = write!(out, "{name}[{index}]"),
    }
}

/// A symbolic register loses its `%` outside the code.
fn unmarked(name: &str) -> &str {
    name.strip_prefix('%').unwrap_or(name)
}
