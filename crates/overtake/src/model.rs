//! A memory model.

use crate::{Error, Test};
use overtake_batch::model::{CatOptions, Choice};
use overtake_engines as engines;
use std::fmt;
use std::path::PathBuf;

/// A memory model. Clones are cheap.
#[derive(Clone)]
pub struct Model(pub(crate) Choice);

/// The sets of threads that a write may be visible to before it reaches memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grain {
    /// The writer alone, as in `tso`.
    Own,
    /// Any set of threads, as in `relaxed`.
    Any,
    /// The writer alone, or one of these groups of threads that has the writer.
    Groups(Vec<Vec<u32>>),
}

impl Model {
    /// The built-in model of that name: any that `overtake models` lists, such as `sc`, `power` or `rc11`.
    pub fn builtin(name: &str) -> Result<Model, Error> {
        let unknown =
            || format!("unknown model `{name}`: give one of {}", engines::models::BUILTIN.join(", "));
        engines::models::builtin(name).map(Model::new).ok_or_else(|| Error::new(unknown()))
    }

    /// The built-in model of that name, or the model in that file, as after `-m` on the command line. A `.cfg` file
    /// names a `.cat` model with its `.bell` and `.def` files.
    pub fn load(name_or_path: &str) -> Result<Model, Error> {
        Self::load_with(name_or_path, &[], &[])
    }

    /// As [`Model::load`], with the `folders` of `-I` and the `variants` of `--variant`. Of those, a built-in
    /// model knows only the variant `herd7`. As on the command line, the folder of `HERDLIB` is searched after `folders`.
    pub fn load_with(name_or_path: &str, folders: &[PathBuf], variants: &[String]) -> Result<Model, Error> {
        let options =
            CatOptions { folders: folders.to_vec(), variants: variants.to_vec(), ..CatOptions::default() };
        Self::load_with_options(name_or_path, &options)
    }

    /// For the command line, and no part of the stable API.
    #[doc(hidden)]
    pub fn load_with_options(name_or_path: &str, options: &CatOptions) -> Result<Model, Error> {
        Choice::load(name_or_path, options).map(Model).map_err(Error)
    }

    /// The usual model for the language of `test`: `power` for PowerPC, `tso` for x86, `aarch64`, `riscv` or
    /// `arm` for those, `rc11` for C, and `relaxed` for `ML`.
    pub fn default_for(test: &Test) -> Model {
        Model::new(engines::models::default_for(test.syntax.arch))
    }

    /// Reads a model from the text of a TOML file. It is called `name` unless it names itself.
    pub fn from_toml(name: &str, text: &str) -> Result<Model, Error> {
        let text = overtake_litmus::decode(text.into()).map_err(|error| Error::in_text(error, name, ""))?;
        engines::models::from_toml(&text, name)
            .map(Model::new)
            .map_err(|error| Error::in_text(error, name, &text))
    }

    /// A model from a commutability predicate. `commutes(ahead, operation)` says whether `operation` may
    /// overtake all the pending operations `ahead` of it, which come oldest first and may be of any thread.
    ///
    /// Whatever it says, accesses to one location keep the order that every model needs, and the built-in
    /// barriers hold. It must depend on its arguments alone. Such a model is run by the paper's literal
    /// rules, so it suits only small tests.
    pub fn custom(
        name: &str,
        grain: Grain,
        commutes: impl Fn(&[Operation<'_>], &Operation<'_>) -> bool + Send + Sync + 'static,
    ) -> Model {
        let grain = match grain {
            Grain::Own => engines::Grain::Own,
            Grain::Any => engines::Grain::Any,
            Grain::Groups(groups) => engines::Grain::Groups(groups),
        };
        let model = engines::models::custom(name, grain, move |ahead, operation| {
            let ahead: Vec<Operation> = ahead.iter().copied().map(Operation).collect();
            commutes(&ahead, &Operation(*operation))
        });
        Model(Choice { is_predicate: true, ..Choice::new(model) })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        self.0.model.name()
    }

    fn new(model: engines::Model) -> Model {
        Model(Choice::new(model))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.name()).finish()
    }
}

/// A pending operation, as the predicate of [`Model::custom`] sees it.
#[derive(Clone, Copy, Debug)]
pub struct Operation<'a>(engines::Operation<'a>);

impl Operation<'_> {
    /// The thread that issued it, from 0.
    pub fn thread(&self) -> usize {
        self.0.thread()
    }

    /// Whether it reads.
    pub fn is_read(&self) -> bool {
        self.0.is_read()
    }

    /// Whether it writes.
    pub fn is_write(&self) -> bool {
        self.0.is_write()
    }

    /// Its name, if it is a barrier.
    pub fn barrier(&self) -> Option<&str> {
        self.0.barrier()
    }

    /// Whether both are accesses whose locations are the same, or not yet known.
    pub fn may_alias(&self, other: &Operation<'_>) -> bool {
        self.0.may_alias(&other.0)
    }

    /// Whether it is a write that `thread` can see.
    pub fn is_visible_to(&self, thread: usize) -> bool {
        self.0.is_visible_to(thread)
    }
}
