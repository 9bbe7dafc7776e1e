//! `--resume`: a file of finished results that survives `kill -9` at any moment.
//!
//! It is only ever appended to, a whole line in each call, so runs can even share one. A line that a
//! kill has torn is not valid JSON, and is passed over: its test is run again.

use crate::Failure;
use crate::{Record, RecordStatus};
use ahash::AHashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The first line, up to the version of the format.
const MAGIC: &str = "overtake journal ";
const HEADER: &str = "overtake journal 1\n";
/// Every other line is a key of this many hexadecimal digits, a space and a result.
const KEY_DIGITS: usize = 32;

/// An open journal. Any thread may use it.
pub struct Journal {
    path: PathBuf,
    writer: File,
    reader: Mutex<File>,
    /// Where the latest result with each key is. The results themselves stay on disk.
    index: AHashMap<u128, Range<u64>>,
}

impl Journal {
    /// Opens the journal at `path`, or starts one. Any other file is refused, and left as it is.
    pub fn open(path: &Path) -> Result<Journal, Failure> {
        let open = || {
            let mut writer = File::options().append(true).create(true).open(path)?;
            let reader = File::open(path)?;
            let mut lines = BufReader::with_capacity(64 << 10, &reader);
            let index = match check_header(&mut lines)? {
                "" => index(lines, &writer)?,
                lacking => writer.write_all(lacking.as_bytes()).map(|()| AHashMap::new())?,
            };
            tracing::info!(results = index.len(), "read the journal");
            Ok(Journal { path: path.to_owned(), writer, reader: Mutex::new(reader), index })
        };
        open().map_err(|cause: io::Error| Failure::in_file(path, format!("cannot resume: {cause}")))
    }

    /// Whether it had no result when it was opened.
    pub fn is_empty(&self) -> bool {
        self.index.is_empty()
    }

    /// The result that an earlier run finished under `key`.
    pub fn recall(&self, key: u128) -> Option<Record> {
        let range = self.index.get(&key)?;
        let mut line = vec![0; (range.end - range.start) as usize];
        {
            let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
            reader.seek(SeekFrom::Start(range.start)).and_then(|_| reader.read_exact(&mut line)).ok()?;
        }
        serde_json::from_slice(&line).ok()
    }

    /// Keeps `record` if running it again would give no more.
    pub fn keep(&self, key: u128, record: &Record) -> Result<(), Failure> {
        if !record.status.is_repeatable()
            && !matches!(record.status, RecordStatus::Share | RecordStatus::Settled)
        {
            return Ok(());
        }
        let mut line = format!("{key:0KEY_DIGITS$x} ");
        record.push_json_line(&mut line);
        let written = (&self.writer).write_all(line.as_bytes());
        written.map_err(|cause| Failure::in_file(&self.path, format!("cannot write the journal: {cause}")))
    }
}

/// Reads the first line, and returns what it lacks if the file ends within it.
fn check_header(lines: &mut impl BufRead) -> io::Result<&'static str> {
    let mut first = Vec::new();
    lines.take(64).read_until(b'\n', &mut first)?;
    let first = String::from_utf8_lossy(&first);
    HEADER.strip_prefix(&*first).ok_or_else(|| {
        io::Error::other(match first.strip_prefix(MAGIC) {
            Some(version) => format!(
                "the journal is in version {} of the format, and this overtake reads 1",
                version.trim()
            ),
            None => "this file is not a journal".into(),
        })
    })
}

/// Finds the results, and ends a torn last line so that the next starts afresh.
fn index(mut lines: impl BufRead, mut writer: &File) -> io::Result<AHashMap<u128, Range<u64>>> {
    let (mut index, mut line, mut start) = (AHashMap::new(), Vec::new(), HEADER.len() as u64);
    while lines.read_until(b'\n', &mut line)? > 0 {
        let end = start + line.len() as u64;
        let digits = line.get(..KEY_DIGITS + 1).and_then(|key| str::from_utf8(key).ok()?.strip_suffix(' '));
        if let Some(key) = digits.and_then(|digits| u128::from_str_radix(digits, 16).ok()) {
            index.insert(key, start + KEY_DIGITS as u64 + 1..end);
        }
        if !line.ends_with(b"\n") {
            writer.write_all(b"\n")?;
            break;
        }
        start = end;
        line.clear();
    }
    Ok(index)
}
