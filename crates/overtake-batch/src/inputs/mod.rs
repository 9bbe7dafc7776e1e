//! The tests that a run is given. They are named here, and read later by the workers.

mod archive;
mod filter;
mod gather;
mod names;

use crate::programs::is_program;
use archive::Archive;
pub use archive::ArchiveCache;
pub use filter::NameFilter;
use overtake_litmus::{Arch, Error, Name, Position, Test, limits, read_text};
use overtake_results::{Failure, Source};
use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// The files of a run, in order. A file costs its name and a few words, so a huge run stays small.
#[derive(Default)]
pub struct Inputs {
    entries: Vec<Entry>,
    origins: Vec<Origin>,
    names: String,
    is_one_file: bool,
    /// For paths that lead into an archive.
    archives: ArchiveCache,
}

struct Entry {
    origin: u32,
    /// Its line in a list, or its index in an archive.
    number: u32,
    /// Its path from its origin's folder, as a part of [`Inputs::names`].
    name: Range<usize>,
}

enum Origin {
    /// The files of a folder.
    Folder(PathBuf),
    /// The files that a list names.
    List(PathBuf),
    /// The tests in an archive.
    Archive(PathBuf, Archive),
    /// One file.
    File(PathBuf),
    /// Standard input or a pipe, which can be read only once.
    Stream(Source),
    /// Something that gives no test, and the error about it.
    Problem(PathBuf, String),
}

/// A test, and the text that its errors quote.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// The text.
    pub source: Source,
    /// The test.
    pub test: Test,
}

/// A file that gave no test.
pub struct Unread {
    /// Its path.
    pub path: PathBuf,
    /// The name on its first line, or else that of the file.
    pub name: Name,
    /// The error, rendered.
    pub message: String,
}

impl Inputs {
    /// How many there are.
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether some test is in this language. It reads them all to learn that none is.
    pub fn has_a_test_for(&self, arch: overtake_litmus::Arch) -> bool {
        (0..self.len()).any(|index| self.load(index).is_ok_and(|loaded| loaded.test.arch == arch))
    }

    /// Whether the run was given one file, rather than a folder, a list or several files.
    pub fn is_one_file(&self) -> bool {
        self.is_one_file
    }

    /// The path of each, in order.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.entries.iter().map(|entry| self.path(entry))
    }

    /// The name of the file of one, less its folder and extension.
    pub fn file_stem(&self, index: usize) -> String {
        stem_of(&self.path(&self.entries[index])).into()
    }

    /// The path of one.
    pub(crate) fn path_of(&self, index: usize) -> PathBuf {
        self.path(&self.entries[index])
    }

    /// The path of one, if it is a whole program. Only a file that is named by itself can be.
    pub(crate) fn program(&self, index: usize) -> Option<PathBuf> {
        match &self.origins[self.entries[index].origin as usize] {
            Origin::File(path) if is_program(path) => Some(path.clone()),
            _ => None,
        }
    }

    /// Reads and parses one.
    pub fn load(&self, index: usize) -> Result<Loaded, Unread> {
        let entry = &self.entries[index];
        let path = self.path(entry);
        let source = match &self.origins[entry.origin as usize] {
            Origin::Problem(_, message) => return Err(Unread::new(path, "", message.clone())),
            Origin::File(_) if is_program(&path) => {
                let failure = Failure::in_file(
                    &path,
                    "this is a whole program, and only litmus tests can be used here",
                );
                return Err(Unread::new(path, "", failure.to_string()));
            }
            Origin::Stream(source) => source.clone(),
            Origin::Archive(_, archive) => match archive.text(entry.number as usize) {
                Ok(text) => Source { path, text },
                Err(error) => {
                    let message = error.render(&path.to_string_lossy(), "");
                    return Err(Unread::new(path, "", message));
                }
            },
            origin => match read_text(&path, limits::TEST_BYTES) {
                Ok(text) => Source { path, text },
                Err(error) => self
                    .archives
                    .read_member(&path)
                    .unwrap_or_else(|| Err(unreadable(&path, &error, origin, entry)))
                    .map_err(|failure| Unread::new(path, "", failure.to_string()))?,
            },
        };
        match Test::parse_file(&source.text, &source.path) {
            Ok(test) => Ok(Loaded { source, test }),
            Err(error) => {
                let message = source.render(&error);
                Err(Unread::new(source.path, &source.text, message))
            }
        }
    }

    fn path(&self, entry: &Entry) -> PathBuf {
        let name = &self.names[entry.name.clone()];
        match &self.origins[entry.origin as usize] {
            Origin::Folder(folder) => joined(folder, name),
            Origin::Archive(file, archive) => file.join(archive.path(entry.number as usize)),
            Origin::List(list) => joined(folder_of(list), name),
            Origin::File(path) | Origin::Stream(Source { path, .. }) | Origin::Problem(path, _) => {
                path.clone()
            }
        }
    }
}

impl Unread {
    fn new(path: PathBuf, text: &str, message: String) -> Self {
        let mut words = text.trim_start().lines().next().unwrap_or_default().split_whitespace();
        let has_header = words.next().is_some_and(|word| Arch::ALL.iter().any(|arch| arch.name() == word));
        let stem = || stem_of(&path).into();
        let name = words.next().filter(|_| has_header).map_or_else(stem, Name::new);
        Self { path, name, message }
    }
}

/// Why the file of `entry` cannot be read. If a list names a file that is not there, that is the list's error.
fn unreadable(path: &Path, error: &Error, origin: &Origin, entry: &Entry) -> Failure {
    match origin {
        Origin::List(list) if !path.exists() => {
            let text = read_text(list, limits::LIST_BYTES).unwrap_or_default();
            at_line(&Source { path: list.clone(), text }, entry.number, &missing(path))
        }
        _ => Failure::in_text(error, &path.to_string_lossy(), ""),
    }
}

fn stem_of(path: &Path) -> Cow<'_, str> {
    path.file_stem().unwrap_or(path.as_os_str()).to_string_lossy()
}

/// `Path::join`, in one allocation.
fn joined(folder: &Path, name: &str) -> PathBuf {
    let mut path = PathBuf::with_capacity(folder.as_os_str().len() + 1 + name.len());
    path.push(folder);
    path.push(name);
    path
}

fn folder_of(list: &Path) -> &Path {
    list.parent().unwrap_or(Path::new(""))
}

fn missing(path: &Path) -> String {
    format!("no such file: {}", path.display())
}

fn at_line(list: &Source, line: u32, cause: &str) -> Failure {
    list.failure(&Error::new(Position { line, column: 0 }, cause))
}
