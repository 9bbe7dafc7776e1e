//! From the word after `-m` to a model.

use compact_str::format_compact;
use overtake_engines::models::ModelError;
pub use overtake_engines::models::{CatOptions, conf};
use overtake_engines::{Model, Reading};
use overtake_litmus::{Arch, Error, Name, Position};
use overtake_results::{Digest, Failure, Source};
use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// The built-in model of that name, or the model in that file.
pub fn load(word: &str, options: &CatOptions) -> Result<Model, Failure> {
    let path = Path::new(word);
    if let Some(model) = overtake_engines::models::builtin_in(word, Reading::of(&options.variants)) {
        return with_other_files(model, options);
    } else if has_extension(path, "cfg") {
        let conf = read_conf(path, options)?;
        let model = conf.model.filter(|model| !has_extension(model, "cfg")).ok_or_else(|| {
            Failure::in_file(path, "it names no model: give one with -m, and this file with --conf")
        })?;
        return load(&model.to_string_lossy(), &conf.options);
    }
    if has_extension(path, "cat") {
        return load_cat(path, options);
    }
    if !has_extension(path, "toml") && !path.is_file() {
        let error = Error::new(Position::default(), format!("unknown model `{word}`")).with_help(format!(
            "give one of {}, or a .toml, .cat or .cfg file",
            overtake_engines::models::BUILTIN.join(", ")
        ));
        return Err(Failure::new(error.suggesting(word, overtake_engines::models::BUILTIN)));
    }
    let source = Source::read(path)?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let model =
        overtake_engines::models::from_toml(&source.text, &stem).map_err(|error| source.failure(&error))?;
    with_other_files(model, options)
}

/// A model with the `.bell` and `.def` files of `options`, if there are any. Only one that is written in `cat` can have them.
fn with_other_files(model: Model, options: &CatOptions) -> Result<Model, Failure> {
    if options.bell.is_none() && options.macros.is_none() {
        return Ok(model);
    }
    let checks = model.as_checks();
    let is_cat = checks.source().is_some_and(overtake_engines::models::is_cat_source);
    match checks.file().filter(|text| is_cat && !overtake_engines::models::is_cat_source(text)) {
        Some(text) => {
            overtake_engines::models::from_cat_text(text, model.name(), options).map_err(in_its_file)
        }
        None => Err(Failure::new(format!(
            "--bell and --macros go with `rc11` or a .cat model, and not with `{}`",
            model.name()
        ))),
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted))
}

/// What a `.cfg` file says. What `options` has already comes before the file's.
pub fn read_conf(path: &Path, options: &CatOptions) -> Result<conf::Conf, Failure> {
    let mut conf = conf::Conf { options: with_herdlib(options)?, ..Default::default() };
    conf.read(path).map_err(in_its_file)?;
    conf.options.bell = options.bell.clone().or(conf.options.bell);
    conf.options.macros = options.macros.clone().or(conf.options.macros);
    Ok(conf)
}

/// What a call asks for, given the `words` after `-m` and what its other flags come to.
pub struct Request {
    /// The models. With none, each test has its usual one.
    pub words: Vec<String>,
    /// How to read them.
    pub options: CatOptions,
    /// The bound on loops.
    pub unroll: Option<u32>,
}

impl Request {
    /// The `words` go before the model of `conf`, and its bound before that of a `.cfg` file among them.
    pub fn resolve(words: &[String], conf: conf::Conf) -> Result<Self, Failure> {
        let conf::Conf { model, options, mut unroll } = conf;
        let is_for_c = options.bell.is_some() || options.macros.is_some();
        let implied = (model.map(|model| model.to_string_lossy().into()))
            .or_else(|| is_for_c.then(|| overtake_engines::front_end(Arch::C).default_model().into()));
        let words = if words.is_empty() { Vec::from_iter(implied) } else { words.to_vec() };
        let is_open = unroll.is_none();
        for path in words.iter().map(Path::new).filter(|path| is_open && has_extension(path, "cfg")) {
            let own = read_conf(path, &options)?.unroll;
            if unroll.zip(own).is_some_and(|(earlier, own)| earlier != own) {
                return Err(Failure::in_file(
                    path,
                    "its `unroll` is not that of an earlier model: give --unroll",
                ));
            }
            unroll = unroll.or(own);
        }
        Ok(Self { words, options, unroll })
    }
}

/// An error in one of a model's files.
pub fn in_its_file(cause: ModelError) -> Failure {
    Failure::in_text(&cause.error, &cause.file, &cause.text)
}

fn load_cat(path: &Path, options: &CatOptions) -> Result<Model, Failure> {
    overtake_engines::models::from_cat_file(path, &with_herdlib(options)?).map_err(in_its_file)
}

/// The folder of `HERDLIB` is searched after those of `options`.
pub fn with_herdlib(options: &CatOptions) -> Result<CatOptions, Failure> {
    if let Some(folder) = options.folders.iter().find(|folder| !folder.is_dir()) {
        return Err(Failure::in_file(folder, "no such folder to include from"));
    }
    let mut options = options.clone();
    options.folders.extend(std::env::var_os("HERDLIB").map(PathBuf::from).filter(|folder| folder.is_dir()));
    Ok(options)
}

/// A model, and what results call it.
#[derive(Clone)]
pub struct Choice {
    /// The model.
    pub model: Model,
    /// Its name in results.
    pub name: Name,
    /// Its file, unless it is built in.
    pub file: Option<String>,
    /// A digest of its text, unless it is built in.
    pub digest: Option<Name>,
    /// The `-I`, `--variant`, `--bell` and `--macros` with which it was made, as far as they can matter.
    pub options: CatOptions,
    /// Whether it is a predicate written in Rust.
    pub is_predicate: bool,
}

impl Choice {
    /// A model that comes from no file.
    pub fn new(model: Model) -> Self {
        Self::with_file(model, None)
    }

    /// The built-in model of that name, or the model in that file.
    pub fn load(word: &str, options: &CatOptions) -> Result<Self, Failure> {
        let has_other_files = options.bell.is_some() || options.macros.is_some();
        let file =
            (has_other_files || !overtake_engines::models::BUILTIN.contains(&word)).then(|| word.to_owned());
        let model = load(word, options)?;
        Ok(match file {
            Some(_) => Self { options: options.clone(), ..Self::with_file(model, file) },
            None => Self::new(model),
        })
    }

    fn with_file(mut model: Model, file: Option<String>) -> Self {
        let mut name = Name::new(model.name());
        let builtin = overtake_engines::models::builtin_in(&name, model.reading());
        let is_builtin = builtin.as_ref().is_some_and(|builtin| has_same_rules(builtin, &model));
        // An edited copy of a built-in model still has its name, which results must not claim.
        if builtin.is_some() && !is_builtin {
            name = file.as_ref().map_or_else(|| format_compact!("{name} (edited)"), Name::new);
            model = if file.is_some() { model.renamed(&name) } else { model };
        }
        let text = model.source().filter(|_| !is_builtin);
        let digest = text.map(|text| Digest::default().with(text).short());
        let options = CatOptions { variants: model.reading().variants(), ..CatOptions::default() };
        Self { name, model, file, digest, options, is_predicate: false }
    }

    /// A text that changes when the model does, within one version of overtake.
    pub fn definition(&self) -> Cow<'_, str> {
        match (self.model.source(), self.model.reading()) {
            (Some(source), _) => source.into(),
            (None, Reading::Manual) => self.model.name().into(),
            (None, Reading::Herd7) => format!("{} as in herd7", self.model.name()).into(),
        }
    }
}

/// Whether two models are one, or have the same text but for their comments and descriptions.
fn has_same_rules(one: &Model, other: &Model) -> bool {
    fn rules(text: &str) -> impl Iterator<Item = &str> {
        let lines = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
        lines.filter(|line| !line.is_empty() && !line.starts_with("description"))
    }
    match (one.source(), other.source()) {
        (Some(one), Some(other)) => rules(one).eq(rules(other)),
        (None, None) => one.description() == other.description(),
        _ => false,
    }
}

/// The models of a batch: those after `-m`, or else the usual one for each test's language.
pub struct Models {
    chosen: Vec<Choice>,
    usual: [OnceLock<Choice>; Arch::ALL.len()],
    /// That of the usual ones.
    reading: Reading,
}

impl Models {
    /// Loads the models that `words` name.
    pub fn load(words: &[String], options: &CatOptions) -> Result<Models, Failure> {
        if let Some(index) = (0..words.len()).find(|&index| words[..index].contains(&words[index])) {
            return Err(Failure::new(format!("the model `{}` is given twice", words[index])));
        }
        let chosen = words.iter().map(|word| Choice::load(word, options)).collect::<Result<_, _>>()?;
        Ok(Models { reading: Reading::of(&options.variants), ..Models::new(chosen)? })
    }

    /// The models that were `chosen`, or the usual ones if there is none.
    pub fn new(mut chosen: Vec<Choice>) -> Result<Models, Failure> {
        let namesakes = |choices: &[Choice], index: usize| {
            choices.iter().filter(|other| other.name == choices[index].name).count()
        };
        // A copy of a model may still have its name. It then goes by that of its file.
        let original = chosen.clone();
        for (index, choice) in chosen.iter_mut().enumerate() {
            if let Some(file) = choice.file.as_ref().filter(|_| namesakes(&original, index) > 1) {
                choice.name = file.into();
            }
        }
        match (0..chosen.len()).find(|&index| namesakes(&chosen, index) > 1) {
            Some(index) => Err(Failure::new(format!("two models are called `{}`", chosen[index].name))),
            None => Ok(Models { chosen, usual: Default::default(), reading: Reading::Manual }),
        }
    }

    /// Those after `-m`.
    pub fn chosen(&self) -> &[Choice] {
        &self.chosen
    }

    /// The reading of the usual models.
    pub fn reading(&self) -> Reading {
        self.reading
    }

    /// How many each test is run in.
    pub(crate) fn len(&self) -> usize {
        self.chosen.len().max(1)
    }

    /// The name of each, as far as it is known without a test.
    pub fn names(&self) -> impl Iterator<Item = Option<Name>> {
        (0..self.len()).map(|index| self.chosen.get(index).map(|choice| choice.name.clone()))
    }

    /// Their names, if there are several.
    pub fn side_by_side(&self) -> Vec<Name> {
        self.names().flatten().filter(|_| self.len() > 1).collect()
    }

    /// Those for a test in the language `arch`.
    pub fn for_arch(&self, arch: Arch) -> &[Choice] {
        if !self.chosen.is_empty() {
            return &self.chosen;
        }
        let usual = || {
            let usual = overtake_engines::models::default_for(arch);
            Choice::new(overtake_engines::models::builtin_in(usual.name(), self.reading).unwrap_or(usual))
        };
        std::slice::from_ref(self.usual[arch as usize].get_or_init(usual))
    }
}
