//! Model files.

use super::definition::StoreModel;
use super::grain::Grain;
use overtake_litmus::{Error, Position};
use overtake_program::barrier::{Accesses, Barrier};
use overtake_program::capacity::Threads;
use overtake_program::conventions::Conventions;
use overtake_program::set::Set;
use std::ops::Range;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const VERSION: u32 = 1;
const MOST_BARRIERS: usize = 128;
const KEYS: [&str; 7] = ["version", "name", "description", "keep", "same_reference", "grain", "barriers"];
const BARRIER_KEYS: [&str; 3] = ["waits_for", "holds", "global"];
const ORDERS: [&str; 4] = ["read-read", "read-write", "write-read", "write-write"];
const KEYWORDS: [&str; 18] = [
    "tt", "ff", "fun", "let", "rec", "in", "if", "then", "else", "while", "do", "done", "ref", "not",
    "spawn", "join", "lock", "_",
];

type Item<'a> = Spanned<DeValue<'a>>;

/// Reads a model, and its description. `fallback` is its name if it states none.
pub(crate) fn read_file(text: &str, fallback: &str) -> Result<(StoreModel, String), Error> {
    let file = File(text);
    let table = DeTable::parse(text)
        .map_err(|error| file.error(error.span().unwrap_or_default(), error.message().trim_end()))?;
    let table = table.get_ref();
    if let Some(version) = table.get("version")
        && file.number(version)? != VERSION
    {
        let message = format!("this release reads version {VERSION} of the model format only");
        return Err(file.error(version.span(), message));
    }
    file.check_keys(table, &KEYS)?;
    let required = |key: &str| {
        let help = "`overtake models tso` prints a file to start from";
        table.get(key).ok_or_else(|| file.error(0..0, format!("the key `{key}` is missing")).with_help(help))
    };
    let name = table.get("name").map_or(Ok(fallback), |name| file.name(name))?;
    let description = table.get("description").map_or(Ok(""), |description| file.text(description))?;
    let [read_read, read_write, write_read, write_write] =
        file.choices(required("keep")?, ORDERS, "order")?;
    let mut model = StoreModel::minimal(name, file.grain(required("grain")?)?);
    model.kept_after_read = Accesses { reads: read_read, writes: read_write };
    model.kept_after_write = Accesses { reads: write_read, writes: write_write };
    // Where nothing overtakes and writes are atomic, there is nothing left for an acquire or a release to do.
    let keeps_all = [model.kept_after_read, model.kept_after_write] == [Accesses::ALL; 2];
    model.conventions.has_annotations = keeps_all && model.grain == Grain::Own;
    if let Some(orders) = table.get("same_reference") {
        model.keeps_same_reads = file.same_reference(orders)?;
    }
    for (name, fields) in
        table.get("barriers").map(|item| file.table(item)).transpose()?.into_iter().flatten()
    {
        let barrier = file.barrier(Spanned::new(name.span(), name.get_ref()), fields, &model.conventions)?;
        model.conventions.barriers.push(barrier);
    }
    Ok((model, description.into()))
}

struct File<'a>(&'a str);

impl File<'_> {
    fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        let before = self.0.get(..span.start).unwrap_or_default();
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        Error::new(Position { line: line as u32, column: column as u32 }, message)
    }

    fn unknown(&self, span: Range<usize>, what: &str, word: &str, valid: &[&str]) -> Error {
        self.error(span, format!("unknown {what} `{}`", word.escape_debug()))
            .with_help(format!("the choices are `{}`", valid.join("`, `")))
            .suggesting(word, valid.iter().copied())
    }

    fn check_keys(&self, table: &DeTable, valid: &[&str]) -> Result<(), Error> {
        match table.keys().find(|key| !valid.contains(&key.get_ref().as_ref())) {
            Some(key) => Err(self.unknown(key.span(), "key", key.get_ref(), valid)),
            None => Ok(()),
        }
    }

    fn expect<T>(&self, item: &Item, found: Option<T>, what: &str) -> Result<T, Error> {
        found.ok_or_else(|| self.error(item.span(), format!("expected {what}")))
    }

    fn text<'i>(&self, item: &'i Item) -> Result<&'i str, Error> {
        self.expect(item, item.get_ref().as_str(), "a string")
    }

    fn name<'i>(&self, item: &'i Item) -> Result<&'i str, Error> {
        let name = self.text(item)?;
        let is_fit = !name.is_empty() && !name.contains(char::is_control);
        self.expect(item, is_fit.then_some(name), "a name on one line")
    }

    fn number(&self, item: &Item) -> Result<u32, Error> {
        let integer = item.get_ref().as_integer();
        let number = integer.and_then(|integer| u32::from_str_radix(integer.as_str(), integer.radix()).ok());
        self.expect(item, number, "a whole number, 0 or more")
    }

    fn list<'i, 'd>(&self, item: &'i Item<'d>) -> Result<&'i [Item<'d>], Error> {
        self.expect(item, item.get_ref().as_array().map(|array| &array[..]), "a list in brackets")
    }

    fn table<'i, 'd>(&self, item: &'i Item<'d>) -> Result<&'i DeTable<'d>, Error> {
        self.expect(item, item.get_ref().as_table(), "a table")
    }

    /// Which of the `valid` words a list has.
    fn choices<const N: usize>(&self, item: &Item, valid: [&str; N], what: &str) -> Result<[bool; N], Error> {
        let mut chosen = [false; N];
        for entry in self.list(item)? {
            let word = self.text(entry)?;
            let index = valid.iter().position(|&choice| choice == word);
            chosen[index.ok_or_else(|| self.unknown(entry.span(), what, word, &valid))?] = true;
        }
        Ok(chosen)
    }

    /// Tells whether reads of one reference keep their order. The paper's axiom asks for the other three.
    fn same_reference(&self, item: &Item) -> Result<bool, Error> {
        let kept = self.choices(item, ORDERS, "order")?;
        match (1..ORDERS.len()).find(|&index| !kept[index]) {
            None => Ok(kept[0]),
            Some(index) => {
                let message =
                    format!("the model breaks the minimal precedence: it lacks `{}`", ORDERS[index]);
                let help = "every model keeps that order at one reference, or a lone thread could go wrong";
                Err(self.error(item.span(), message).with_help(help))
            }
        }
    }

    fn grain(&self, item: &Item) -> Result<Grain, Error> {
        match item.get_ref() {
            DeValue::String(word) if word == "own" => Ok(Grain::Own),
            DeValue::String(word) if word == "any" => Ok(Grain::Any),
            DeValue::String(word) => Err(self.unknown(item.span(), "grain", word, &["own", "any"])),
            DeValue::Array(groups) => {
                let thread = |item: &Item| {
                    let thread =
                        Some(self.number(item)?).filter(|&thread| (thread as usize) < Threads::WIDTH);
                    self.expect(item, thread, &format!("a thread below {}", Threads::WIDTH))
                };
                let groups = groups.iter().map(|group| self.list(group)?.iter().map(thread).collect());
                groups.collect::<Result<_, _>>().map(Grain::Groups)
            }
            _ => self.expect(item, None, "\"own\", \"any\" or a list of groups of threads"),
        }
    }

    fn barrier(&self, name: Spanned<&str>, item: &Item, known: &Conventions) -> Result<Barrier, Error> {
        let (span, name) = (name.span(), name.into_inner());
        let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
        if !is_word || KEYWORDS.contains(&name) {
            let message = format!("a program could not name a barrier `{}`", name.escape_debug());
            return Err(self.error(span, message).with_help("use letters, digits and `_`, and no keyword"));
        } else if known.named_barriers().any(|barrier| barrier.name == name) {
            return Err(self.error(span, format!("`{name}` is built in, and means the same in every model")));
        } else if known.named_barriers().count() >= MOST_BARRIERS {
            return Err(self.error(span, format!("too many barriers: the limit is {MOST_BARRIERS}")));
        }
        let fields = self.table(item)?;
        self.check_keys(fields, &BARRIER_KEYS)?;
        let accesses = |key: &str| {
            let missing = || self.error(span.clone(), format!("the barrier `{name}` lacks the key `{key}`"));
            let [reads, writes] =
                self.choices(fields.get(key).ok_or_else(missing)?, ["read", "write"], "access")?;
            Ok(Accesses { reads, writes })
        };
        let truth = |item: &Item| self.expect(item, item.get_ref().as_bool(), "`true` or `false`");
        Ok(Barrier {
            name: name.into(),
            waits_for: accesses("waits_for")?,
            holds: accesses("holds")?,
            global: fields.get("global").map_or(Ok(false), truth)?,
        })
    }
}
