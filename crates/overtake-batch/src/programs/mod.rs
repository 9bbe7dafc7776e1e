//! Whole C programs: compiles one within the limits, and finds its model and its files.

mod explain;
pub mod orders;

use crate::model::Choice;
use crate::record::status_of;
use crate::sources::Sources;
pub use explain::{Explained, ProgramWitness};
use overtake_ir::{CompileError, Program};
pub use overtake_ir::{Compiler, is_program};
use overtake_litmus::{Error, Name, Position, limits, read_text};
use overtake_results::style::Plain;
use overtake_results::{Digest, Failure, Record, Source};
use overtake_search::{Limits, Stop};
pub use overtake_views::Model;
use std::borrow::Cow;
use std::path::{Path, PathBuf};

/// The largest file of LLVM's text.
const MOST_BYTES: u64 = 256 << 20;
/// The most that is kept of what a compiler says.
const MOST_MESSAGE_LINES: usize = 60;

/// A program that is ready to be searched.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// Its file, as the user named it.
    pub path: PathBuf,
    /// Its code.
    pub program: Program,
    /// A digest of LLVM's text, which changes with any header or flag that changes the program.
    pub digest: u128,
}

/// Why a file gave no program.
#[derive(Clone, Debug)]
pub enum NotCompiled {
    /// It is in error, or there is no compiler.
    Failed(Failure),
    /// A limit was met first.
    Stopped(Stop),
}

impl From<NotCompiled> for Failure {
    fn from(cause: NotCompiled) -> Self {
        match cause {
            NotCompiled::Failed(failure) => failure,
            NotCompiled::Stopped(stop) => {
                Failure::new(format!("the compiler did not finish: {}", stop.reason()))
            }
        }
    }
}

impl NotCompiled {
    /// What stands for the program's result.
    pub fn record(&self) -> Record {
        let unsearched = Record { faults: Some(Vec::new()), configurations: Some(0), ..Record::default() };
        match self {
            NotCompiled::Failed(failure) => Record { error: Some(failure.to_string()), ..unsearched },
            NotCompiled::Stopped(stop) => Record { status: status_of((*stop).into()), ..unsearched },
        }
    }
}

/// What results call the program in a file.
pub fn name_of(path: &Path) -> Name {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// The model for programs that goes by `name`. With none, it is the usual one.
pub fn model_named(name: Option<&str>) -> Result<Model, Failure> {
    let unknown =
        |name| Failure::new(format!("a C program can be checked in `rc11` or `sc`, and not in `{name}`"));
    name.map_or(Ok(Model::ALL[0]), |name| Model::named(name).ok_or_else(|| unknown(name)))
}

/// The same for a model that has been loaded. A file is never taken for the built-in model of its name.
pub fn model_of(choice: Option<&Choice>) -> Result<Model, Failure> {
    match choice {
        Some(choice) if choice.digest.is_some() || choice.is_predicate => Err(Failure::new(format!(
            "a C program can be checked only in a built-in model, and `{}` is none",
            choice.name
        ))),
        _ => model_named(choice.map(|choice| &*choice.name)),
    }
}

impl Compiled {
    /// Compiles the file at `path`, unless it is LLVM's text already, and reads that.
    pub fn new(path: &Path, compiler: &Compiler, limits: Limits<'_>) -> Result<Self, NotCompiled> {
        let failed =
            |error: Error, text| NotCompiled::Failed(Failure::in_text(&error, &path.to_string_lossy(), text));
        let is_text = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ll"));
        let text = match is_text || !path.is_file() {
            true => read_text(path, MOST_BYTES).map_err(|error| failed(error, ""))?,
            false => {
                compiler.compile(path, || limits.expired()).map_err(|cause| not_compiled(path, cause))?
            }
        };
        let program = Program::read(&text).map_err(|error| match is_text || error.at.line == 0 {
            true => failed(error, &text),
            false => failed(
                Error::new(Position::default(), format!("cannot read what the compiler gave, at {error}")),
                "",
            ),
        })?;
        Ok(Self { path: path.to_owned(), program, digest: Digest::default().with(&text).number() })
    }

    /// The path of the file of that number: as the compiler had it if that leads there from here, or else in full.
    fn file(&self, number: u32) -> String {
        let file = &self.program.files[number as usize];
        let full = Path::new(&file.directory).join(&file.name);
        let is_same = |path: &Path| {
            path.canonicalize().is_ok_and(|path| full.canonicalize().is_ok_and(|full| full == path))
        };
        match number == 0 || is_same(&self.path) {
            true => self.path.to_string_lossy().into_owned(),
            false if is_same(Path::new(&file.name)) || !full.exists() => file.name.clone(),
            false => full.to_string_lossy().into_owned(),
        }
    }
}

impl Sources for Compiled {
    /// One that cannot be read has no text.
    fn source(&self, file: u32) -> Cow<'_, Source> {
        let path = PathBuf::from(self.file(file));
        let text = path.is_file().then(|| read_text(&path, limits::LIST_BYTES).ok()).flatten();
        Cow::Owned(Source { path, text: text.unwrap_or_default() })
    }
}

fn not_compiled(path: &Path, cause: CompileError<Stop>) -> NotCompiled {
    let error = |message: String| Error::new(Position::default(), message);
    let failure = |error: Error| Failure::in_text(&error, &path.to_string_lossy(), "");
    NotCompiled::Failed(match cause {
        CompileError::Stopped(stop) => return NotCompiled::Stopped(stop),
        CompileError::Missing(name) => failure(error(format!("a C program needs clang, and `{name}` is not found")).with_help(
            "install clang 14 or later, as with `apt install clang` or `xcode-select --install`, or name one with --cc",
        )),
        CompileError::Failed(messages) => {
            let lines = messages.lines().take(MOST_MESSAGE_LINES).map(|line| Plain(line).to_string());
            failure(error("the compiler failed".into())).followed_by(&lines.collect::<Vec<_>>().join("\n"))
        }
    })
}

/// The result of a search that gave only `failure`.
pub(crate) fn failed(failure: Failure) -> Record {
    NotCompiled::Failed(failure).record()
}
