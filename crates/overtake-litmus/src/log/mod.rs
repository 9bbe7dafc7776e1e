//! The logs of herd7 and litmus7: for each test, a block with its final states.

mod line;
mod state;

use crate::{Error, Name};
use line::{Heading, Line, Lines};
pub use overtake_base::Observation;
use overtake_base::quoted;

/// What herd7 calls the flag that `undefined_unless` raises.
pub const UNDEFINED: &str = "*undef*";

/// What a log says of one test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    /// The test's name. Two blocks may share one.
    pub name: Name,
    /// The line of its `Test`, from 1.
    pub line: u32,
    /// Its final states, in the order of the log. All have the same places.
    pub states: Vec<State>,
    /// The word of its `Observation` line, if it has one.
    pub observation: Option<Observation>,
    /// Whether its verdict starts with `Loop`: the bound on a loop cut some runs.
    pub looped: bool,
    /// What follows `Hash=`, if that is a hash, and not a stand-in such as `NOHASH`.
    pub hash: Option<Name>,
    /// Whether its values were written in hexadecimal, which shows no sign.
    pub is_hexadecimal: bool,
}

/// A final state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// Each place and its value, sorted by place as text. A location has no brackets (`x`, `v[1]`), a
    /// number is in decimal, and a whole array is like `{1,2}`.
    pub values: Vec<(Name, Name)>,
    /// How often it was seen, in a log from hardware.
    pub count: Option<u64>,
}

/// Whether `text` is a log, even a damaged one, rather than a kinds file.
pub fn is_log(text: &str) -> bool {
    Lines::of(text).any(|line| line.heading().is_some() || line.test().is_some_and(|(_, has_kind)| has_kind))
}

/// All the blocks of a log, from [decoded](crate::decode) text.
pub fn parse(text: &str) -> Result<Vec<Block>, Error> {
    blocks(text).collect()
}

/// As [`parse`], but one block at a time, in little memory. It ends at the first error.
pub fn blocks(text: &str) -> impl Iterator<Item = Result<Block, Error>> {
    let mut reader = Reader { lines: Lines::of(text), any_block: false };
    std::iter::from_fn(move || {
        let block = reader.next_block().transpose();
        if matches!(block, Some(Err(_))) {
            reader.lines = Lines::of("");
        }
        block
    })
}

/// Where the last block of a part of a log starts. The blocks before it are whole.
pub fn last_block_start(text: &str) -> Option<usize> {
    let starts_block = |&start: &usize| {
        Lines::of(&text[start..]).next().and_then(|line| line.test()).is_some_and(|(_, has_kind)| has_kind)
    };
    text.rmatch_indices("\nTest ").map(|(newline, _)| newline + 1).find(starts_block)
}

struct Reader<'a> {
    lines: Lines<'a>,
    any_block: bool,
}

impl<'a> Reader<'a> {
    fn next_block(&mut self) -> Result<Option<Block>, Error> {
        let first = self.lines.peek();
        while self.lines.peek().is_some() {
            if let Some((start, name)) = self.block_start() {
                self.any_block = true;
                self.lines.next();
                return self.block(start, name).map(Some);
            }
            self.lines.next().iter().try_for_each(Line::check_not_orphan)?;
        }
        match first {
            Some(first) if !self.any_block => Err(first
                .error("this is not a log: it has no `Test` line")
                .with_help("give the output of herd7, of litmus7, or of `--format herd`")),
            _ => Ok(None),
        }
    }

    /// The next line and its test's name, if it starts a block. litmus7 also copies each test's source
    /// to its log, so a line that merely starts with `Test` may not.
    fn block_start(&self) -> Option<(Line<'a>, &'a str)> {
        let line = self.lines.peek()?;
        let (name, has_kind) = line.test()?;
        let leads_to_states = || self.lines.clone().nth(1).is_none_or(|next| next.heading().is_some());
        (has_kind || leads_to_states()).then_some((line, name))
    }

    fn block(&mut self, start: Line, name: &str) -> Result<Block, Error> {
        let cut_short = || start.error(format!("the block of {} is cut short", quoted(name)));
        let line = self.lines.next().ok_or_else(cut_short)?;
        let heading =
            line.heading().ok_or_else(|| line.error("expected `States` or `Histogram`, and a count"))?;
        let is_hexadecimal = self.lines.peek().is_some_and(|state| state.has_hexadecimal());
        let mut block = Block {
            name: name.into(),
            line: start.number,
            states: self.states(line, heading)?,
            observation: None,
            looped: false,
            hash: None,
            is_hexadecimal,
        };

        let line = self.lines.peek().ok_or_else(cut_short)?;
        match line.verdict() {
            Some(looped) => block.looped = looped,
            None if line.first_word() == "Observation" => {}
            None => {
                return Err(line.error("expected `Ok`, `No` or `Observation`").with_help(format!(
                    "the block announces {} states, and all have been read",
                    heading.states
                )));
            }
        }
        if self.footer(&mut block)? { Ok(block) } else { Err(cut_short()) }
    }

    fn states(&mut self, announcement: Line, heading: Heading) -> Result<Vec<State>, Error> {
        let mut states: Vec<State> = Vec::with_capacity(heading.states.min(1024));
        while states.len() < heading.states {
            let next = self.lines.peek();
            let Some(line) = next.filter(|line| !line.ends_states()) else {
                // A test that observes no place has one state, which is an empty line.
                let is_empty_state = next.is_some_and(|next| next.number > announcement.number + 1);
                if heading.states == 1 && !heading.counted && is_empty_state {
                    return Ok(vec![State { values: Vec::new(), count: None }]);
                }
                let message =
                    format!("the block announces {} states, but has {}", heading.states, states.len());
                return Err(announcement.error(message).with_help("the log is cut short or damaged"));
            };
            states.push(state::read(line, heading.counted, states.first())?);
            self.lines.next();
        }
        Ok(states)
    }

    /// Reads up to the next block, and tells whether this one came to its end.
    fn footer(&mut self, block: &mut Block) -> Result<bool, Error> {
        let mut is_whole = false;
        while self.block_start().is_none() {
            let Some(line) = self.lines.next() else { return Ok(is_whole) };
            if line.first_word() == "Observation" && block.observation.is_none() {
                block.observation = Some(line.observation(&block.name)?);
                is_whole = true;
            } else {
                line.check_not_orphan()?;
                // litmus7 follows a block with the next test's source, which may have a `Hash=` of its own.
                if let Some(hash) = line.text.strip_prefix("Hash=").filter(|_| block.hash.is_none()) {
                    let is_md5 =
                        |hash: &&str| hash.len() == 32 && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
                    block.hash = Some(hash.trim_start()).filter(is_md5).map(Name::new);
                }
                is_whole |= line.text.starts_with("Hash") || line.first_word() == "Time";
                is_whole |= line.text.ends_with("validated");
            }
        }
        Ok(true)
    }
}
