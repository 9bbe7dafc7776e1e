//! `overtake compile`: sets the final states of a test in C against those of the code that a compiler makes of it.
//!
//! 1. [`source`] writes the test as a file of C, and [`process`] has that compiled for its [`target`].
//! 2. [`assembly`] makes a test of the machine code.
//! 3. [`Compilation::check`] searches both, and lists the states that only the code has.

mod assembly;
mod process;
mod source;
mod target;

use crate::inputs::Loaded;
use crate::model::Choice;
use crate::search::search;
use crate::session::Session;
use overtake_engines::{Model, Settings, models};
use overtake_litmus::log::UNDEFINED;
use overtake_litmus::{Arch, Error, Name, Place, Position, Test};
use overtake_results::{Failure, Record, RecordStatus, Source, States, WholeFile, only_in};
use source::Unit;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};

/// A compiler, and the models of the source that it is held to.
pub struct Compilation {
    /// The program and its arguments.
    command: Vec<String>,
    /// What it writes code for.
    pub arch: Arch,
    source_model: Model,
    /// The same, less the check that forbids load buffering.
    lax_model: Model,
    /// Where to keep the compiled tests, and the names that are taken there.
    folder: Option<(PathBuf, Mutex<ahash::AHashSet<String>>)>,
}

impl Compilation {
    /// Asks a compiler what it writes code for. `command` is its name and its flags.
    pub fn new(
        mut command: Vec<String>,
        folder: Option<PathBuf>,
        session: &Session,
    ) -> Result<Self, Failure> {
        if command.is_empty() {
            return Err(Failure::new("--cc needs a compiler, such as 'gcc -O2'"));
        }
        let macros = process::output(call(&command, "-dM -E"), "", session.limits()).map_err(Failure::new)?;
        let unknown = || {
            Failure::new(format!("{} is not for 64-bit PowerPC, x86-64, AArch64, RISC-V or ARM", command[0]))
        };
        let (arch, flags) = target::of(&macros).ok_or_else(unknown)?;
        // The user's flags come last, and so win.
        let first_flag = command.iter().position(|word| word.starts_with('-')).unwrap_or(command.len());
        command.splice(first_flag..first_flag, flags.into_iter().map(Into::into));
        if let Some(folder) = &folder {
            std::fs::create_dir_all(folder).map_err(|cause| Failure::in_file(folder, cause.to_string()))?;
        }
        let source_model = models::default_for(Arch::C);
        let options = models::CatOptions { variants: vec!["load-buffering".into()], ..Default::default() };
        let lax_model =
            models::from_cat_text(source_model.file().unwrap_or_default(), source_model.name(), &options);
        let (lax_model, folder) =
            (lax_model.map_err(crate::model::in_its_file)?, folder.map(|folder| (folder, Mutex::default())));
        Ok(Self { command, arch, source_model, lax_model, folder })
    }

    /// The result of the code of a test in the model `choice`, with the places of its source.
    pub(crate) fn check(
        &self,
        loaded: &Loaded,
        choice: &Choice,
        session: &Session,
        searches: usize,
        settings: &Settings,
    ) -> Record {
        let search = |model: &Model, test: &Test, source: &Source| {
            search(session, searches, model, test, source, settings)
        };
        let check = Check { compilation: self, loaded, model: &choice.model, session, search: &search };
        check.run().unwrap_or_else(|error| Record {
            error: Some(loaded.source.render(&error)),
            configurations: Some(0),
            ..Record::default()
        })
    }

    /// Keeps a compiled test, and gives its path. With no folder to keep it in, that only names it.
    fn keep(&self, source: &Path, suffix: &str, text: &str) -> Result<PathBuf, String> {
        let stem = source.file_stem().unwrap_or_default().to_string_lossy() + suffix;
        let Some((folder, taken)) = &self.folder else {
            return Ok(format!("{}, compiled", source.display()).into());
        };
        let mut taken = taken.lock().unwrap_or_else(PoisonError::into_inner);
        let mut names = [format!("{stem}.litmus")]
            .into_iter()
            .chain((2..).map(|number| format!("{stem}-{number}.litmus")));
        let path = folder.join(names.find(|name| taken.insert(name.clone())).unwrap_or_default());
        WholeFile::write(&path, text).map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
        Ok(path)
    }
}

/// The compiler, with these `flags` and with C on its standard input.
fn call(words: &[String], flags: &str) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).args(flags.split(' ')).args(["-x", "c", "-"]);
    command
}

/// The work on one test.
struct Check<'a> {
    compilation: &'a Compilation,
    loaded: &'a Loaded,
    model: &'a Model,
    session: &'a Session,
    search: &'a dyn Fn(&Model, &Test, &Source) -> Record,
}

impl Check<'_> {
    fn run(&self) -> Result<Record, Error> {
        let (Loaded { source, test }, compilation) = (self.loaded, self.compilation);
        let unit = Unit::of(test)?;
        let model = Some(compilation.source_model.name().into());
        let of_source = Record { model, ..(self.search)(&compilation.source_model, test, source) };
        if of_source.flags.iter().any(|flag| flag == UNDEFINED) {
            let note = "it is passed over: it has undefined behaviour, so a compiler may make anything of it";
            return Ok(Record { warnings: vec![note.into()], ..of_source });
        } else if of_source.status != RecordStatus::Complete {
            return Ok(of_source);
        }

        let variants = variants(test, &unit);
        let whole = |message: String| Error::new(Position::default(), message);
        let assembly = process::output(
            call(&compilation.command, "-S -o -"),
            &unit.text(&variants),
            self.session.limits(),
        );
        let assembly = assembly.map_err(whole)?;
        let mut records = Vec::new();
        for (variant, observed) in variants.iter().enumerate() {
            let text = assembly::litmus(test, &unit, compilation.arch, &assembly, variant, observed)
                .map_err(whole)?;
            let path = compilation.keep(&source.path, ["", "+unused"][variant], &text).map_err(whole)?;
            records.push(self.of_code(&Source { path, text }, observed, &of_source.states));
        }
        // The first variant is the result. The other adds only what is wrong with it.
        let mut record = records.remove(0);
        for other in records {
            record.miscompiled.extend(other.miscompiled);
            if other.status > record.status {
                (record.status, record.error, record.cutoff) = (other.status, other.error, other.cutoff);
            }
        }
        Ok(record)
    }

    /// Searches compiled code that observes these places, and sets its states against the `allowed` ones.
    fn of_code(&self, code: &Source, observed: &[Place], allowed: &States) -> Record {
        let mut record = match Test::parse(&code.text) {
            Ok(test) => (self.search)(self.model, &test, code),
            Err(error) => return Record { error: Some(code.render(&error)), ..Record::default() },
        };
        let in_source = |symbol: &Name| observed.iter().find(|place| source::symbol(place) == *symbol);
        record.states.places =
            record.states.places.iter().filter_map(in_source).map(crate::record::place_text).collect();
        // The places of a filter are not shown.
        let shown: Vec<Name> =
            allowed.places.iter().filter(|place| record.states.places.contains(place)).cloned().collect();
        let states = record.states.on(&shown);
        let extra = only_in(&states, allowed);
        if !extra.is_empty() {
            let lax = (self.search)(&self.compilation.lax_model, &self.loaded.test, &self.loaded.source);
            let unexplained = only_in(&states, &lax.states);
            let (miscompiled, load_buffering) =
                extra.into_iter().partition(|state| unexplained.contains(state));
            (record.miscompiled, record.load_buffering) = (miscompiled, load_buffering);
        }
        record
    }
}

/// The places to observe, in each way in which the test is compiled.
///
/// To observe the result of an exchange uses it, and a compiler has other code for one whose result is unused. So a test
/// that observes such a result is compiled a second time, without.
fn variants(test: &Test, unit: &Unit) -> Vec<Vec<Place>> {
    let mut of_filter = Vec::new();
    test.filter.iter().for_each(|filter| filter.for_each_place(&mut |place| of_filter.push(place)));
    let mut all: Vec<Place> = Vec::new();
    let mut add = |place: &Place| all.extend((!all.contains(place)).then(|| place.clone()));
    test.locations.iter().map(|(place, _)| place).chain(of_filter.iter().copied()).for_each(&mut add);
    test.condition.iter().for_each(|condition| condition.prop.for_each_place(&mut add));
    let mut fewer = all.clone();
    fewer.retain(|place| !unit.is_result_of_an_update(place) || of_filter.contains(&place));
    if fewer.is_empty() || fewer == all { vec![all] } else { vec![all, fewer] }
}
