//! From a file to text: the one place that knows compression, encodings and line ends.

use crate::{Error, Position, limits};
use flate2::bufread::MultiGzDecoder;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// What DOS tools put at the end of a file.
const CONTROL_Z: u8 = 0x1a;

/// Reads a file, plain or gzipped, and [decodes](decode) it. It may hold `limit` bytes once inflated.
pub fn read_text(path: &Path, limit: u64) -> Result<String, Error> {
    let mut file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    if !metadata.is_file() {
        return read_stream(file, limit);
    }
    limits::check_size(metadata.len(), limit)?;
    // Asking for a byte more than there is shows the end of the file without a second call.
    let size = metadata.len() as usize;
    let mut bytes = vec![0; size + 1];
    let filled = file.read(&mut bytes).map_err(unreadable)?;
    bytes.truncate(filled);
    if filled != size {
        read_rest(file, &mut bytes, limit, unreadable)?;
    }
    decode(inflate(bytes, limit)?)
}

/// As [`read_text`], for standard input or any other stream.
pub fn read_stream(stream: impl Read, limit: u64) -> Result<String, Error> {
    let mut bytes = Vec::new();
    read_rest(stream, &mut bytes, limit, unreadable)?;
    decode(inflate(bytes, limit)?)
}

/// Reads what [`read_stream`] does, some lines at a time, so that a large file needs little memory.
pub struct Pieces {
    stream: Box<dyn BufRead>,
    failed: fn(io::Error) -> Error,
    limit: u64,
    bytes_read: u64,
}

impl Pieces {
    /// About how long a piece is.
    const BYTES: u64 = 1 << 20;

    /// The pieces of a file.
    pub fn open(path: &Path, limit: u64) -> Result<Self, Error> {
        Self::new(File::open(path).map_err(unreadable)?, limit)
    }

    /// The pieces of `stream`, which may hold `limit` bytes once inflated.
    pub fn new(mut stream: impl Read + 'static, limit: u64) -> Result<Self, Error> {
        let mut start = Vec::new();
        stream.by_ref().take(GZIP_MAGIC.len() as u64).read_to_end(&mut start).map_err(unreadable)?;
        let is_gzip = start == GZIP_MAGIC;
        let stream = BufReader::new(io::Cursor::new(start).chain(stream));
        let (stream, failed): (Box<dyn BufRead>, fn(_) -> _) = match is_gzip {
            true => (Box::new(BufReader::new(MultiGzDecoder::new(stream))), damaged_gzip),
            false => (Box::new(stream), unreadable),
        };
        Ok(Self { stream, failed, limit, bytes_read: 0 })
    }

    /// The next whole lines, [decoded](decode), or `None` at the end. An error counts lines from the first of them.
    pub fn next_piece(&mut self) -> Result<Option<String>, Error> {
        let mut bytes = Vec::new();
        let mut stream =
            self.stream.by_ref().take(self.limit.saturating_add(1).saturating_sub(self.bytes_read));
        stream.by_ref().take(Self::BYTES).read_to_end(&mut bytes).map_err(self.failed)?;
        // A byte 10 need not end a line of UTF-16, so such a file is one piece.
        let rest = match utf16_order(&bytes) {
            Some(_) => stream.read_to_end(&mut bytes),
            None => stream.read_until(b'\n', &mut bytes),
        };
        rest.map_err(self.failed)?;
        self.bytes_read += bytes.len() as u64;
        limits::check_size(self.bytes_read, self.limit)?;
        if bytes.is_empty() { Ok(None) } else { decode(bytes).map(Some) }
    }
}

fn read_rest(
    stream: impl Read,
    bytes: &mut Vec<u8>,
    limit: u64,
    failed: fn(io::Error) -> Error,
) -> Result<(), Error> {
    let room = limit.saturating_add(1).saturating_sub(bytes.len() as u64);
    stream.take(room).read_to_end(bytes).map_err(failed)?;
    limits::check_size(bytes.len() as u64, limit)
}

fn inflate(bytes: Vec<u8>, limit: u64) -> Result<Vec<u8>, Error> {
    if !bytes.starts_with(&GZIP_MAGIC) {
        return Ok(bytes);
    }
    let mut inflated = Vec::new();
    read_rest(MultiGzDecoder::new(&bytes[..]), &mut inflated, limit, damaged_gzip)?;
    Ok(inflated)
}

fn damaged_gzip(cause: io::Error) -> Error {
    Error::new(Position::default(), format!("the gzip data is damaged: {cause}"))
}

fn unreadable(cause: io::Error) -> Error {
    let message = match cause.kind() {
        io::ErrorKind::NotFound => "no such file".to_owned(),
        io::ErrorKind::IsADirectory => "this is a folder, not a file".to_owned(),
        _ => format!("cannot read the file: {cause}"),
    };
    Error::new(Position::default(), message)
}

/// Turns a file's bytes into text whose lines end in `\n` and whose spaces are plain. Each line keeps
/// its number.
///
/// It takes UTF-8 and UTF-16, with or without a byte-order mark, and reads a byte that is not UTF-8 as
/// Latin-1. Plain ASCII is not copied.
pub fn decode(bytes: Vec<u8>) -> Result<String, Error> {
    let text = match utf16_order(&bytes) {
        Some(unit) => from_utf16(&bytes, unit)?,
        None => String::from_utf8(bytes).unwrap_or_else(|error| from_latin1(error.as_bytes())),
    };
    if text.is_ascii() && memchr::memchr3(b'\r', 0, CONTROL_Z, text.as_bytes()).is_none() {
        return Ok(text);
    }
    let text = tidy(&text);
    match text.find('\0') {
        Some(offset) => Err(Error::new(end_of(&text[..offset]), "this is not text: it holds a NUL byte")
            .with_help("save the file as UTF-8")),
        None => Ok(text),
    }
}

/// How to make a code unit of two bytes, if the text is UTF-16. With no mark, the sign is that most high
/// bytes are zero.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let sample = &bytes[..bytes.len().min(256)];
    let zeros = |from| sample.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let is_high = |from: usize| zeros(from) > sample.len() / 4 && zeros(from) > 4 * zeros(1 - from);
    match sample {
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if memchr::memchr(0, sample).is_none() => None,
        _ if is_high(1) => Some(u16::from_le_bytes),
        _ if is_high(0) => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let damaged = |text: &str| Error::new(end_of(&tidy(text)), "the UTF-16 text is damaged or cut short");
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| damaged(&text))?);
    }
    if odd.is_empty() { Ok(text) } else { Err(damaged(&text)) }
}

/// Keeps what is valid UTF-8, since a file may have been through two editors.
fn from_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

/// Makes line ends `\n` and Unicode spaces plain, and drops the characters that have no width.
pub(crate) fn tidy(text: &str) -> String {
    let mut tidied = String::with_capacity(text.len());
    let mut returns = 0;
    for character in text.trim_end_matches(char::from(CONTROL_Z)).chars() {
        if character == '\r' {
            returns += 1;
            continue;
        }
        if returns > 0 && character != '\n' {
            tidied.extend(std::iter::repeat_n('\n', returns));
        }
        returns = 0;
        match character {
            '\u{feff}' | '\u{200b}' | '\u{2060}' => {}
            '\n' | '\t' => tidied.push(character),
            _ if character.is_whitespace() => tidied.push(' '),
            _ => tidied.push(character),
        }
    }
    tidied.extend(std::iter::repeat_n('\n', returns));
    tidied
}

/// The position of whatever follows `text`.
pub(crate) fn end_of(text: &str) -> Position {
    let last_line = text.rsplit('\n').next().unwrap_or_default();
    Position { line: text.split('\n').count() as u32, column: last_line.chars().count() as u32 + 1 }
}

/// How many bytes of `text` come before a position.
pub(crate) fn offset_of(text: &str, at: Position) -> usize {
    let line: usize = text.split_inclusive('\n').take(at.line.saturating_sub(1) as usize).map(str::len).sum();
    line + text[line..].chars().take(at.column.saturating_sub(1) as usize).map(char::len_utf8).sum::<usize>()
}
