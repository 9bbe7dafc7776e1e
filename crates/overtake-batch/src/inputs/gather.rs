//! From paths on the command line to files: walks folders, opens archives and follows lists.
//!
//! A path that ends in `.litmus` is taken for a file without asking the system, which saves a call for
//! each test.

use super::archive::Archive;
use super::names::{is_archive, is_list, is_test, is_test_in_folder};
use super::{Entry, Inputs, Origin, at_line, folder_of, joined, missing};
use overtake_litmus::{Error, Position, limits, parse_list, read_text};
use overtake_results::{STDIN, Source, text_of};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

impl Inputs {
    /// The files that `paths` name. What is wrong with one of them is told when its turn comes.
    pub fn gather(paths: &[PathBuf]) -> Inputs {
        let mut gatherer = Gatherer::default();
        for path in paths {
            let before = gatherer.inputs.len();
            let is_group = gatherer.add(path);
            gatherer.inputs.is_one_file = paths.len() == 1 && !is_group;
            if gatherer.inputs.len() == before {
                let cause = if path.is_dir() {
                    "no .litmus file is below this folder"
                } else if is_archive(path) {
                    "no .litmus file is in this archive"
                } else {
                    "this list names no test"
                };
                gatherer.refuse(path, &Error::new(Position::default(), cause));
            }
        }
        gatherer.inputs
    }
}

#[derive(Default)]
struct Gatherer {
    inputs: Inputs,
    /// The real paths of the lists being read.
    open_lists: Vec<PathBuf>,
    /// The folders being walked.
    open_folders: Vec<PathBuf>,
}

impl Gatherer {
    /// Adds whatever `path` is, and tells whether that is a folder, an archive or a list.
    fn add(&mut self, path: &Path) -> bool {
        if path.as_os_str() == STDIN {
            self.add_stream(path);
            return false;
        }
        let metadata = if is_test(path.as_os_str()) { None } else { fs::metadata(path).ok() };
        let is_folder = metadata.as_ref().is_some_and(fs::Metadata::is_dir);
        match metadata {
            _ if is_folder => self.add_folder(path),
            _ if is_archive(path) => self.add_archive(path),
            _ if is_list(path) => self.add_list(path),
            Some(metadata) if !metadata.is_file() => self.add_stream(path),
            _ => self.add_one(Origin::File(path.to_owned())),
        }
        is_folder || is_archive(path) || is_list(path)
    }

    fn add_stream(&mut self, path: &Path) {
        match text_of(path, limits::TEST_BYTES) {
            Ok(text) => self.add_one(Origin::Stream(Source { path: path.to_owned(), text })),
            Err(error) => self.refuse(path, &error),
        }
    }

    fn add_archive(&mut self, path: &Path) {
        match Archive::read(path) {
            Ok(archive) => {
                let members = archive.len() as u32;
                let origin = self.origin(Origin::Archive(path.to_owned(), archive));
                (0..members).for_each(|member| self.push(origin, member, ""));
            }
            Err(error) => self.refuse(path, &error),
        }
    }

    fn add_folder(&mut self, folder: &Path) {
        let children = match self.children(folder) {
            Ok(children) => children,
            Err(cause) => {
                return self.refuse(
                    folder,
                    &Error::new(Position::default(), format!("cannot read the folder: {cause}")),
                );
            }
        };
        let origin = self.origin(Origin::Folder(folder.to_owned()));
        self.open_folders.push(folder.to_owned());
        for (name, is_folder) in children {
            match name.to_str() {
                _ if is_folder => self.add_folder(&folder.join(name)),
                Some(name) => self.push(origin, 0, name),
                None => self.add_one(Origin::File(folder.join(name))),
            }
        }
        self.open_folders.pop();
    }

    /// The tests and folders in `folder`, sorted, each with whether it is a folder.
    fn children(&self, folder: &Path) -> io::Result<Vec<(OsString, bool)>> {
        let mut children = Vec::new();
        for child in fs::read_dir(folder)? {
            let child = child?;
            let (name, kind) = (child.file_name(), child.file_type()?);
            if !kind.is_dir() && is_test(&name) {
                if is_test_in_folder(&name) {
                    children.push((name, false));
                }
            } else if kind.is_dir() || kind.is_symlink() && self.leads_onward(&child.path(), folder) {
                children.push((name, true));
            }
        }
        children.sort_unstable();
        Ok(children)
    }

    /// Whether a link in `folder` is to a folder from which the walk would not come round again.
    fn leads_onward(&self, link: &Path, folder: &Path) -> bool {
        let Ok(target) = link.canonicalize() else { return false };
        let open = self.open_folders.iter().map(PathBuf::as_path).chain([folder]);
        target.is_dir()
            && !open.filter_map(|open| open.canonicalize().ok()).any(|open| open.starts_with(&target))
    }

    fn add_list(&mut self, path: &Path) {
        let list = match read_text(path, limits::LIST_BYTES) {
            Ok(text) => Source { path: path.to_owned(), text },
            Err(error) => return self.refuse(path, &error),
        };
        let origin = self.origin(Origin::List(path.to_owned()));
        self.open_lists.push(path.canonicalize().unwrap_or_default());
        for entry in parse_list(&list.text) {
            if is_test(entry.path.as_ref()) {
                self.push(origin, entry.line, entry.path);
                continue;
            }
            let named = joined(folder_of(path), entry.path);
            match self.objection(&named) {
                Some(cause) => {
                    self.add_one(Origin::Problem(named, at_line(&list, entry.line, &cause).to_string()))
                }
                None => _ = self.add(&named),
            }
        }
        self.open_lists.pop();
    }

    /// Why the list being read may not name `path`.
    fn objection(&self, path: &Path) -> Option<String> {
        let Ok(real) = path.canonicalize() else { return Some(missing(path)) };
        if self.open_lists.last() == Some(&real) {
            Some("this list names itself".into())
        } else if self.open_lists.contains(&real) {
            Some(format!("this list names itself, by way of {}", path.display()))
        } else {
            (is_list(path) && self.open_lists.len() >= limits::NESTING)
                .then(|| format!("too many lists within lists: the limit is {}", limits::NESTING))
        }
    }

    fn refuse(&mut self, path: &Path, error: &Error) {
        self.add_one(Origin::Problem(path.to_owned(), error.render(&path.to_string_lossy(), "")));
    }

    fn add_one(&mut self, origin: Origin) {
        let origin = self.origin(origin);
        self.push(origin, 0, "");
    }

    fn origin(&mut self, origin: Origin) -> u32 {
        self.inputs.origins.push(origin);
        self.inputs.origins.len() as u32 - 1
    }

    fn push(&mut self, origin: u32, number: u32, name: &str) {
        let Inputs { entries, names, .. } = &mut self.inputs;
        let start = names.len();
        names.push_str(name);
        entries.push(Entry { origin, number, name: start..names.len() });
    }
}
