//! Reads stored results: our JSON, or a log of herd7 or litmus7, plain or gzipped.

use crate::{Failure, Record, RecordStatus, STDIN, Source, States};
use overtake_litmus::log::{self, Block, Observation};
use overtake_litmus::{Error, Pieces, Position, limits};
use std::path::{Path, PathBuf};

const RESULT: &str = "a result of `check`";

/// The results in a file, in its order. An empty file is refused, since it would agree with anything.
pub fn read_some(path: &Path) -> Result<Vec<Record>, Failure> {
    some(path, ResultsFile::open(path)?.records()?)
}

/// Refuses the file at `path` if it gave no `entries`.
pub fn some<T>(path: &Path, entries: Vec<T>) -> Result<Vec<T>, Failure> {
    if entries.is_empty() { Err(Failure::in_file(path, "this file holds no result")) } else { Ok(entries) }
}

/// A file of results that is being read. Only a piece of its text is in memory at a time.
pub struct ResultsFile {
    path: PathBuf,
    pieces: Pieces,
    /// The text that has been read, and has not yet given its results.
    text: String,
    /// How many lines came before `text`.
    lines_before: usize,
    is_at_end: bool,
}

impl ResultsFile {
    /// Opens a file, and reads far enough to tell what it is. `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        let pieces = match path.as_os_str() == STDIN {
            true => Pieces::new(std::io::stdin(), limits::LOG_BYTES),
            false => Pieces::open(path, limits::LOG_BYTES),
        };
        let pieces = pieces.map_err(|error| Failure::in_text(&error, &path.to_string_lossy(), ""))?;
        let mut file =
            Self { path: path.into(), pieces, text: String::new(), lines_before: 0, is_at_end: false };
        while !file.is_at_end && !file.is_json() && !file.is_log() {
            file.read_more()?;
        }
        Ok(file)
    }

    /// Whether it is JSON, even if damaged.
    pub fn is_json(&self) -> bool {
        self.text.trim_start().starts_with(['{', '['])
    }

    /// Whether it is a log, even if damaged.
    pub fn is_log(&self) -> bool {
        !self.is_json() && log::is_log(&self.text)
    }

    /// Whether it has nothing but spaces.
    pub fn is_blank(&self) -> bool {
        self.text.trim_start().is_empty()
    }

    /// Its whole text, if it is neither.
    pub fn other_text(&self) -> Option<Source> {
        (!self.is_json() && !self.is_log())
            .then(|| Source { path: self.path.clone(), text: self.text.clone() })
    }

    /// As much of its text as has been read.
    pub(crate) fn start(&self) -> &str {
        &self.text
    }

    /// Reads all the rest of it.
    pub(crate) fn into_source(mut self) -> Result<Source, Failure> {
        while !self.is_at_end {
            self.read_more()?;
        }
        Ok(Source { path: self.path, text: self.text })
    }

    /// All its results.
    pub fn records(self) -> Result<Vec<Record>, Failure> {
        let mut records = Vec::new();
        self.for_each(&mut |record| {
            records.push(record);
            Ok(())
        })?;
        Ok(records)
    }

    /// Gives `take` its results one by one, until that fails.
    pub fn for_each(mut self, take: &mut dyn FnMut(Record) -> Result<(), Failure>) -> Result<(), Failure> {
        let parse = match self.text.trim_start().as_bytes().first() {
            Some(b'[') => json_array,
            Some(b'{') => json_lines,
            _ => log_blocks,
        };
        loop {
            let (records, length) = parse(&self.text, self.is_at_end).map_err(|error| self.failure(error))?;
            records.into_iter().try_for_each(&mut *take)?;
            if self.is_at_end {
                return Ok(());
            }
            // Whole lines are dropped, so that columns stay right.
            let done = self.text[..length].rfind('\n').map_or(0, |newline| newline + 1);
            self.lines_before += line_ends(&self.text[..done]);
            self.text.replace_range(..length, &" ".repeat(length - done));
            self.read_more()?;
        }
    }

    /// Reads as much again as it holds, so that even one huge result is not parsed many times over.
    fn read_more(&mut self) -> Result<(), Failure> {
        let wanted = 2 * self.text.len();
        while !self.is_at_end && self.text.len() <= wanted {
            match self.pieces.next_piece() {
                Ok(Some(piece)) => self.text.push_str(&piece),
                Ok(None) => self.is_at_end = true,
                Err(mut error) => {
                    error.at.line += if error.at.line > 0 { line_ends(&self.text) as u32 } else { 0 };
                    return Err(self.failure(error));
                }
            }
        }
        Ok(())
    }

    /// The failure for an error whose line counts from the start of `text`.
    fn failure(&self, mut error: Error) -> Failure {
        error.at.line += if error.at.line > 0 { self.lines_before as u32 } else { 0 };
        Failure::in_text(&error, &self.path.to_string_lossy(), &("\n".repeat(self.lines_before) + &self.text))
    }
}

fn line_ends(text: &str) -> usize {
    text.matches('\n').count()
}

/// The results at the start of a text, and how many of its bytes they take.
type Parsed = Result<(Vec<Record>, usize), Error>;

fn json_lines(text: &str, is_at_end: bool) -> Parsed {
    let (mut objects, mut records) = (serde_json::Deserializer::from_str(text).into_iter(), Vec::new());
    loop {
        match objects.next() {
            Some(Ok(record)) => records.push(record),
            Some(Err(cause)) if is_at_end || !cause.is_eof() => return Err(json_error(&cause, RESULT)),
            _ => return Ok((records, objects.byte_offset())),
        }
    }
}

/// `jq --slurp` and its like make one array of the lines.
fn json_array(text: &str, is_at_end: bool) -> Parsed {
    match is_at_end {
        true => Ok((serde_json::from_str(text).map_err(|cause| json_error(&cause, RESULT))?, text.len())),
        false => Ok((Vec::new(), 0)),
    }
}

/// The error in JSON that should have been `what`.
pub(crate) fn json_error(cause: &serde_json::Error, what: &str) -> Error {
    let at = Position { line: cause.line() as u32, column: cause.column() as u32 };
    let whole = cause.to_string();
    let phrase = whole.rsplit_once(" at line ").map_or(&*whole, |(phrase, _)| phrase);
    match cause.is_eof() {
        true => Error::new(at, "the last result is cut short"),
        false => Error::new(at, format!("cannot read this as {what}: {phrase}")),
    }
}

fn log_blocks(text: &str, is_at_end: bool) -> Parsed {
    let length = match is_at_end {
        true => text.len(),
        // What comes before the first block is no log by itself.
        false => log::last_block_start(text).filter(|&start| log::is_log(&text[..start])).unwrap_or(0),
    };
    let records: Result<_, _> = log::blocks(&text[..length]).map(|block| from_block(block?)).collect();
    Ok((records?, length))
}

fn from_block(mut block: Block) -> Result<Record, Error> {
    let mut states = States::default();
    for state in &mut block.states {
        let at = Position { line: block.line, column: 0 };
        states.push_pairs(&mut state.values).map_err(|cause| Error::new(at, cause))?;
    }
    states.shrink();
    let is_proved = |&observation: &Observation| !block.looped || observation == Observation::Sometimes;
    Ok(Record {
        status: if block.looped { RecordStatus::Bounded } else { RecordStatus::Complete },
        observation: block.observation.filter(is_proved),
        seen: block.states.iter().filter_map(|state| state.count).collect(),
        name: block.name,
        hash: block.hash,
        is_hexadecimal: block.is_hexadecimal,
        states,
        ..Record::default()
    })
}
