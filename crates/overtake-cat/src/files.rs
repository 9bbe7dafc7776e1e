//! Finds the files of a model: on disk, among the built-in ones, or in the bundle that a witness keeps.

use crate::error::{Mistake, ModelError, Span};
use crate::limits::{FileNumber, MOST_FILES};
use crate::syntax::Includes;
use overtake_litmus::{Error, Position, nearest, read_stream, read_text};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MOST_BYTES_IN_A_FILE: u64 = 1 << 20;
/// This counts a file each time that it is included.
const MOST_BYTES_IN_ALL: usize = 4 << 20;

/// The file whose definitions every model can use.
pub(crate) const STANDARD_LIBRARY: &str = "stdlib.cat";

const BUILT_IN: [(&str, &str); 7] = [
    (STANDARD_LIBRARY, include_str!("../library/stdlib.cat")),
    ("cos.cat", include_str!("../library/cos.cat")),
    ("cos-opt.cat", include_str!("../library/cos-opt.cat")),
    ("cross.cat", include_str!("../library/cross.cat")),
    ("power-twin.cat", include_str!("../library/power-twin.cat")),
    ("sc-twin.cat", include_str!("../library/sc-twin.cat")),
    ("tso-twin.cat", include_str!("../library/tso-twin.cat")),
];

/// What a model's file does not say itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// Where to look for a file that is not beside the model, in order. The built-in files come last.
    pub folders: Vec<PathBuf>,
    /// The names for which `if "name"` holds.
    pub variants: Vec<String>,
    /// A `.bell` file, which declares tags and is read before the model.
    pub bell: Option<PathBuf>,
    /// A `.def` file, which has the macros of tests in C.
    pub macros: Option<PathBuf>,
}

/// A model in one text, which needs no other file. Equal bundles are equal models.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Bundle {
    /// The version of this format.
    pub cat: u32,
    pub variants: Vec<String>,
    /// The text of the model's own file.
    pub model: String,
    /// The other files, by the names under which they are included. Built-in ones are left out.
    pub included: Vec<(String, String)>,
    /// The name and the text of its `.bell` file, and of its `.def` file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bell: Option<(String, String)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub macros: Option<(String, String)>,
}

impl Bundle {
    /// Version 2 has `bell` and `macros`. A bundle with neither is written in version 1.
    pub const LATEST: u32 = 2;
}

/// All that a model is read from.
pub(crate) struct Sources {
    pub model: File,
    pub bell: Option<File>,
    pub macros: Option<File>,
    /// Where the files are that it includes.
    pub files: Files,
    pub variants: Vec<String>,
}

impl Sources {
    /// A model that needs only built-in files.
    pub fn alone(model: File, variants: Vec<String>) -> Self {
        Self { model, bell: None, macros: None, files: Files::default(), variants }
    }

    pub fn on_disk(model: File, options: &Options) -> Result<Self, ModelError> {
        let mut files = Files::on_disk(&model, &options.folders);
        let read = |path: &Option<PathBuf>| {
            path.as_ref().map(|path| File::of_model(path, &files.folders)).transpose()
        };
        let (bell, macros) = (read(&options.bell)?, read(&options.macros)?);
        files.folders.extend(bell.iter().filter_map(|bell| Some(bell.path.as_deref()?.parent()?.into())));
        Ok(Self { model, bell, macros, files, variants: options.variants.clone() })
    }

    pub fn in_bundle(name: &str, bundle: &Bundle) -> Self {
        let file = |(name, text): &(String, String)| File::from_text(name, text);
        Self {
            model: File::from_text(name, &bundle.model),
            bell: bundle.bell.as_ref().map(file),
            macros: bundle.macros.as_ref().map(file),
            files: Files::in_bundle(bundle),
            variants: bundle.variants.clone(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct File {
    /// How errors name it.
    pub label: String,
    /// Where it is, unless it is built in or comes from a bundle.
    pub path: Option<PathBuf>,
    pub text: Arc<str>,
}

impl File {
    pub fn from_text(label: &str, text: &str) -> Self {
        Self { label: label.into(), path: None, text: text.into() }
    }

    /// A user's text, held to the limit and tidied as that of a file is.
    pub fn from_bytes(label: &str, bytes: Vec<u8>) -> Result<Self, ModelError> {
        let text = read_stream(&bytes[..], MOST_BYTES_IN_A_FILE)
            .map_err(|error| Self::from_text(label, "").error(error))?;
        Ok(Self::from_text(label, &text))
    }

    pub fn built_in(name: &str) -> Option<Self> {
        Some(Self::from_text(&format!("<built in>/{name}"), Self::built_in_text(name)?))
    }

    /// Its name without its folders, so that it reads the same wherever the model is.
    pub fn name(&self) -> &str {
        self.label.rsplit(['/', '\\']).next().unwrap_or(&self.label)
    }

    pub fn is_built_in(&self) -> bool {
        self.label.starts_with("<built in>/")
    }

    pub fn built_in_text(name: &str) -> Option<&'static str> {
        BUILT_IN.iter().find(|file| file.0 == name).map(|file| file.1)
    }

    pub fn read(path: &Path) -> Result<Self, ModelError> {
        let label = path.display().to_string();
        match read_text(path, MOST_BYTES_IN_A_FILE) {
            Ok(text) => Ok(Self { label, path: Some(path.into()), text: text.into() }),
            Err(error) => Err(ModelError { file: label, text: String::new(), error }),
        }
    }

    /// The model at `path`, or else the one of that name in `folders`, or else the built-in one.
    pub fn of_model(path: &Path, folders: &[PathBuf]) -> Result<Self, ModelError> {
        let mut places = [path.into()].into_iter().chain(folders.iter().map(|folder| folder.join(path)));
        if let Some(found) = places.find(|place| place.exists()) {
            return Self::read(&found);
        }
        let name = path.to_string_lossy();
        let error = Error::new(Position::default(), "no such file").with_help(HOW_TO_FIND);
        Self::built_in(&name).ok_or_else(|| ModelError { file: name.into(), text: String::new(), error })
    }

    pub fn error(&self, error: Error) -> ModelError {
        ModelError { file: self.label.clone(), text: self.text.to_string(), error }
    }
}

const HOW_TO_FIND: &str =
    "if it is in another folder, such as herd7's `libdir`, name that with `-I` or in `HERDLIB`";

/// The files of one model, as they are opened.
#[derive(Default)]
pub(crate) struct Files {
    /// By number.
    pub opened: Vec<File>,
    /// The numbers of those that are being read, the outermost first.
    unfinished: Vec<FileNumber>,
    folders: Vec<PathBuf>,
    /// What [`Bundle::included`] holds. A name is looked for only once, so it means one file in a model.
    found: Vec<(String, File)>,
}

impl Files {
    /// Files that are looked for beside `model`, and then in `folders`.
    fn on_disk(model: &File, folders: &[PathBuf]) -> Self {
        let beside = model.path.as_deref().and_then(Path::parent).map(Path::to_path_buf);
        Self { folders: beside.into_iter().chain(folders.iter().cloned()).collect(), ..Self::default() }
    }

    fn in_bundle(bundle: &Bundle) -> Self {
        let found = bundle.included.iter().map(|(name, text)| (name.clone(), File::from_text(name, text)));
        Self { found: found.collect(), ..Self::default() }
    }

    pub fn included(&self) -> Vec<(String, String)> {
        self.found.iter().map(|(name, file)| (name.clone(), file.text.to_string())).collect()
    }

    /// Starts to read `file`.
    pub fn enter(&mut self, file: File) -> (FileNumber, Arc<str>) {
        let (number, text) = (self.opened.len() as FileNumber, file.text.clone());
        self.opened.push(file);
        self.unfinished.push(number);
        (number, text)
    }

    /// The user's file of that name, if there is one.
    pub fn find(&mut self, name: &str) -> Result<Option<File>, ModelError> {
        if let Some((_, file)) = self.found.iter().find(|found| found.0 == name) {
            return Ok(Some(file.clone()));
        }
        let mut places = self.folders.iter().map(|folder| folder.join(name));
        // Only a plain file will do: to read a pipe or a terminal might never end.
        let file = places.find(|place| place.is_file()).map(|path| File::read(&path)).transpose()?;
        self.found.extend(file.clone().map(|file| (name.into(), file)));
        Ok(file)
    }

    fn missing(&self, name: &str, at: Span) -> Mistake {
        let entries =
            self.folders.iter().filter_map(|folder| folder.join(".").read_dir().ok()).flatten().flatten();
        let mut known: Vec<String> =
            entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        known.sort();
        let known = known.iter().map(String::as_str).chain(BUILT_IN.map(|file| file.0));
        let help = match nearest(name, known.filter(|&known| known.ends_with(".cat") && known != name)) {
            Some(near) => format!("did you mean `{near}`? Or {HOW_TO_FIND}"),
            None => HOW_TO_FIND.into(),
        };
        Mistake::new(at, format!("cannot find `{}` to include", name.escape_debug())).with_help(help)
    }

    /// The files that would lead back to `file`, if it is still being read.
    fn circle(&self, file: &File) -> Option<String> {
        let place = |file: &File| file.path.as_ref().and_then(|path| path.canonicalize().ok());
        let is_same = |other: &&File| {
            other.label == file.label || other.text == file.text && place(other) == place(file)
        };
        let unfinished = self.unfinished.iter().map(|&number| &self.opened[usize::from(number)]);
        let circle: Vec<&str> =
            unfinished.skip_while(|other| !is_same(other)).map(|other| &*other.label).collect();
        (!circle.is_empty()).then(|| format!("{} -> {}", circle.join(" -> "), file.label))
    }
}

impl Includes for Files {
    fn open(&mut self, name: &str, at: Span) -> Result<(FileNumber, Arc<str>), Mistake> {
        // A built-in file includes only its like, whatever files of those names the user has.
        let is_in_built_in = self.opened[usize::from(at.file)].is_built_in();
        let unreadable =
            |cause: ModelError| Mistake::new(at, format!("cannot include {}: {}", cause.file, cause.error));
        let found = if is_in_built_in { None } else { self.find(name).map_err(unreadable)? };
        let file = found.or_else(|| File::built_in(name)).ok_or_else(|| self.missing(name, at))?;
        if let Some(circle) = self.circle(&file) {
            return Err(Mistake::new(at, format!("this include is circular: {circle}")));
        }
        let bytes: usize = self.opened.iter().chain([&file]).map(|file| file.text.len()).sum();
        if self.opened.len() >= MOST_FILES || bytes > MOST_BYTES_IN_ALL {
            let limit = format!("{MOST_FILES} files and {} MiB", MOST_BYTES_IN_ALL >> 20);
            return Err(Mistake::new(at, format!("the model includes too much: the limit is {limit}")));
        }
        Ok(self.enter(file))
    }

    fn close(&mut self) {
        self.unfinished.pop();
    }
}
