//! How tests are named for people: by name, and by path too where the name does not give the file away.

use crate::Record;
use ahash::{AHashSet, RandomState};
use std::path::Path;

/// The bounds on the width of a column of names.
const WIDTH: (usize, usize) = (16, 48);

/// What the file names of a run tell, before any file is read.
pub struct Labels {
    /// The width of a column that most names fit.
    pub width: usize,
    hasher: RandomState,
    /// The hashes of the file names that occur more than once.
    repeated: AHashSet<u64>,
}

impl Labels {
    /// The labels of the tests at `paths`.
    pub fn new(paths: impl Iterator<Item = impl AsRef<Path>>) -> Self {
        let (hasher, mut width, mut hashes) = (RandomState::new(), 0, Vec::new());
        for path in paths {
            let stem = stem(path.as_ref());
            width = stem.chars().count().max(width);
            hashes.push(hasher.hash_one(stem));
        }
        hashes.sort_unstable();
        let repeated = hashes.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        Self { width: width.clamp(WIDTH.0, WIDTH.1), hasher, repeated }
    }

    /// The path of `record`, unless its file is named after it and is the only one of that name. So of
    /// two tests with one name, at least one shows its path.
    pub fn path<'a>(&self, record: &'a Record) -> Option<&'a str> {
        record.path.as_deref().filter(|path| {
            let stem = stem(Path::new(path));
            stem != record.name || self.repeated.contains(&self.hasher.hash_one(stem))
        })
    }
}

fn stem(path: &Path) -> &str {
    let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    name.strip_suffix(".litmus").unwrap_or(name)
}
