//! Tests in a `.tar`, `.tgz` or `.tar.gz`. They are read into memory: nothing is written to disk, and no path
//! or link in an archive is ever looked up there.

use super::names::{is_archive, is_test_in_folder};
use ahash::AHashMap;
use flate2::bufread::MultiGzDecoder;
use overtake_litmus::{Error, Position, limits, read_stream};
use overtake_results::{Failure, Source};
use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// The bytes of an archive once inflated, and of the tests and their names among them.
const INFLATED_BYTES: u64 = 2 << 30;
const TEST_BYTES: usize = 256 << 20;
/// The bytes that may come before a file's contents. A long name takes more than one block.
const HEADER_BYTES: u64 = 1 << 20;

/// The tests of an archive.
pub struct Archive {
    /// Sorted by path, as those of a folder are.
    members: Vec<Member>,
    bytes: Vec<u8>,
}

struct Member {
    path: PathBuf,
    contents: Contents,
}

enum Contents {
    /// A part of [`Archive::bytes`].
    Bytes(Range<usize>),
    /// Those of the member at this path.
    Link(PathBuf),
    /// Why it cannot be read.
    Refused(String),
}

impl Archive {
    /// Reads an archive, which may be gzipped whatever its name.
    pub fn read(path: &Path) -> Result<Archive, Error> {
        let read = || {
            let mut file = BufReader::new(File::open(path)?);
            match file.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
                true => Archive::from_tar(&mut BufReader::with_capacity(64 << 10, MultiGzDecoder::new(file))),
                false => Archive::from_tar(&mut file),
            }
        };
        read().map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => refusal("no such file".into()),
            // The `tar` crate may quote a whole header of any bytes.
            _ => refusal(format!("cannot read the archive: {:.100}", cause.to_string())),
        })
    }

    fn from_tar(stream: &mut dyn Read) -> io::Result<Archive> {
        let mut archive = Archive { members: Vec::new(), bytes: Vec::new() };
        let (position, limit) = (Cell::new(0), Cell::new(HEADER_BYTES));
        let mut tar = tar::Archive::new(Metered { stream, position: &position, limit: &limit });
        let mut name_bytes = 0;
        for entry in tar.entries()? {
            let mut entry = entry?;
            let end = position.get().saturating_add(entry.size());
            if end > INFLATED_BYTES {
                return Err(io::Error::other(format!(
                    "once inflated, it is past the limit of {} GiB",
                    INFLATED_BYTES >> 30
                )));
            }
            limit.set(end + HEADER_BYTES);
            let path = entry.path()?.into_owned();
            if path.file_name().is_some_and(is_test_in_folder) && !entry.header().entry_type().is_dir() {
                name_bytes += size_of::<Member>()
                    + path.as_os_str().len()
                    + entry.link_name_bytes().map_or(0, |name| name.len());
                archive.add(path, &mut entry)?;
            }
            if archive.bytes.len() + name_bytes > TEST_BYTES {
                return Err(io::Error::other(format!(
                    "its tests are past the limit of {} MiB",
                    TEST_BYTES >> 20
                )));
            }
        }
        // A plain archive that is cut between two files lacks only the blocks of zeros that should end it. In a
        // gzipped one, damage may show only in the checksum at the very end.
        if io::copy(&mut tar.into_inner(), &mut io::sink())? == 0 {
            return Err(io::Error::other("it is cut short"));
        }
        // Of files with one path the last counts, as when an archive is unpacked.
        archive.members.reverse();
        archive.members.sort_by(|one, other| one.path.cmp(&other.path));
        archive.members.dedup_by(|one, other| one.path == other.path);
        Ok(archive)
    }

    fn add(&mut self, written: PathBuf, entry: &mut tar::Entry<'_, impl Read>) -> io::Result<()> {
        let Some(path) = inside(&written) else {
            let cause = format!("the path `{}` leaves the archive", written.display());
            let path = written.components().filter(|part| matches!(part, Component::Normal(_))).collect();
            self.members.push(Member { path, contents: Contents::Refused(cause) });
            return Ok(());
        };
        let kind = entry.header().entry_type();
        let contents = if let Some(target) = entry.link_name()? {
            let folder = path.parent().filter(|_| kind.is_symlink()).unwrap_or(Path::new(""));
            let leaves =
                || Contents::Refused(format!("this link to `{}` leaves the archive", target.display()));
            inside(&folder.join(&target)).map_or_else(leaves, Contents::Link)
        } else if !kind.is_file() {
            Contents::Refused("this is not a plain file".into())
        } else if entry.size() > limits::TEST_BYTES {
            Contents::Refused(format!("the file is too large: the limit is {} MiB", limits::TEST_BYTES >> 20))
        } else {
            let start = self.bytes.len();
            self.bytes.resize(start + entry.size() as usize, 0);
            entry.read_exact(&mut self.bytes[start..])?;
            Contents::Bytes(start..self.bytes.len())
        };
        self.members.push(Member { path, contents });
        Ok(())
    }

    /// How many tests it has.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// The path of a test within it.
    pub fn path(&self, member: usize) -> &Path {
        &self.members[member].path
    }

    /// The decoded text of a test.
    pub fn text(&self, mut member: usize) -> Result<String, Error> {
        for _ in 0..limits::NESTING {
            member = match &self.members[member].contents {
                Contents::Bytes(range) => return read_stream(&self.bytes[range.clone()], limits::TEST_BYTES),
                Contents::Refused(cause) => return Err(refusal(cause.clone())),
                Contents::Link(target) => self.find(target).ok_or_else(|| {
                    refusal(format!("this links to `{}`, which is no test of the archive", target.display()))
                })?,
            };
        }
        Err(refusal("this link leads round in a circle".into()))
    }

    fn find(&self, path: &Path) -> Option<usize> {
        self.members.binary_search_by(|member| member.path.as_path().cmp(path)).ok()
    }
}

fn refusal(cause: String) -> Error {
    Error::new(Position::default(), cause)
}

/// `path` with no `.` or `..` in it, unless it is absolute or climbs above where it starts.
fn inside(path: &Path) -> Option<PathBuf> {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::Normal(name) => plain.push(name),
            Component::CurDir => {}
            Component::ParentDir if plain.pop() => {}
            _ => return None,
        }
    }
    Some(plain)
}

/// A stream that fails past a limit. The `tar` crate would read a name of any length into memory.
struct Metered<'a> {
    stream: &'a mut dyn Read,
    position: &'a Cell<u64>,
    limit: &'a Cell<u64>,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.position.set(self.position.get() + length as u64);
        match self.position.get() <= self.limit.get() {
            true => Ok(length),
            false => Err(io::Error::other(format!(
                "it has more than {} MiB that belong to no file",
                HEADER_BYTES >> 20
            ))),
        }
    }
}

/// Reads single tests by the paths that results give them, such as `tests.tgz/MP.litmus`. It keeps each
/// archive that it has opened.
#[derive(Default)]
pub struct ArchiveCache(Mutex<AHashMap<PathBuf, Result<Arc<Archive>, Error>>>);

impl ArchiveCache {
    /// Reads the test at `path`, which may lead into an archive. `-` is standard input.
    pub fn read(&self, path: &Path) -> Result<Source, Failure> {
        self.read_member(path).unwrap_or_else(|| Source::read(path))
    }

    /// As [`ArchiveCache::read`], but never from a stream, which could wait for ever.
    pub fn read_file(&self, path: &Path) -> Option<Source> {
        self.read_member(path).or_else(|| path.is_file().then(|| Source::read(path)))?.ok()
    }

    /// The test at `path`, or `None` if that leads into no archive.
    pub(super) fn read_member(&self, path: &Path) -> Option<Result<Source, Failure>> {
        let file = path.ancestors().skip(1).find(|above| is_archive(above) && above.is_file())?;
        let archive = {
            let mut open = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            open.entry(file.to_owned()).or_insert_with(|| Archive::read(file).map(Arc::new)).clone()
        };
        let text = archive.and_then(|archive| {
            let member = path.strip_prefix(file).ok().and_then(|member| archive.find(member));
            archive.text(member.ok_or_else(|| refusal("the archive has no such test".into()))?)
        });
        Some(match text {
            Ok(text) => Ok(Source { path: path.to_owned(), text }),
            Err(error) => Err(Failure::in_text(&error, &path.to_string_lossy(), "")),
        })
    }
}
