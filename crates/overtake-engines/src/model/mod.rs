//! Memory models: which operation may overtake which, and who may see a write early.

mod barrier;
mod file;
mod grain;
mod predicate;

pub(crate) use barrier::{Accesses, Barrier, BarrierId};
pub use grain::Grain;
pub use predicate::Operation;
pub(crate) use predicate::Predicate;

use crate::operation::Kind;
use overtake_litmus::{Arch, Error};
use std::sync::{Arc, OnceLock};

const FILES: [&str; 5] = [
    include_str!("../../models/sc.toml"),
    include_str!("../../models/tso.toml"),
    include_str!("../../models/pso.toml"),
    include_str!("../../models/rmo.toml"),
    include_str!("../../models/relaxed.toml"),
];

/// A memory model. Clones are cheap.
#[derive(Clone)]
pub struct Model(Arc<Definition>);

struct Definition {
    name: String,
    description: String,
    source: Option<String>,
    is_power: bool,
    /// The accesses that may not overtake an earlier read of their thread, and an earlier write.
    kept: [Accesses; 2],
    /// Whether two reads of one reference keep their order.
    keeps_same_reads: bool,
    grain: Grain,
    barriers: Vec<Barrier>,
    predicate: Option<Box<Predicate>>,
}

impl Definition {
    /// The minimal precedence, and the built-in barriers.
    fn minimal(name: &str, description: &str, grain: Grain) -> Self {
        Self {
            name: name.into(),
            description: description.into(),
            source: None,
            is_power: false,
            kept: [Accesses::NONE; 2],
            keeps_same_reads: false,
            grain,
            barriers: Barrier::builtin(),
            predicate: None,
        }
    }
}

impl Model {
    /// The names of the built-in models.
    pub const BUILTIN: [&str; 6] = ["sc", "tso", "pso", "rmo", "relaxed", "power"];

    /// The built-in model of that name.
    pub fn builtin(name: &str) -> Option<Model> {
        static MODELS: [OnceLock<Model>; 6] = [const { OnceLock::new() }; 6];
        let index = Self::BUILTIN.iter().position(|&builtin| builtin == name)?;
        let make = || match FILES.get(index) {
            Some(file) => Model::from_toml(file, name).expect("the built-in models are valid"),
            None => {
                let minimal =
                    Definition::minimal(name, "The PowerPC architecture, as herd7 has it", Grain::Any);
                Model(Arc::new(Definition { is_power: true, ..minimal }))
            }
        };
        Some(MODELS[index].get_or_init(make).clone())
    }

    /// The model for a test that is given none.
    pub fn default_for(arch: Arch) -> Model {
        let name = match arch {
            Arch::Ppc => "power",
            Arch::X86 | Arch::X86_64 => "tso",
            Arch::Ml => "relaxed",
        };
        Self::builtin(name).expect("the default models are built in")
    }

    /// Reads a model file. `fallback` is its name if it states none.
    pub fn from_toml(text: &str, fallback: &str) -> Result<Model, Error> {
        file::read(text, fallback).map(Arc::new).map(Model)
    }

    /// A model in which an operation may overtake the operations ahead of it when `commutes` says so,
    /// and the minimal precedence and the built-in barriers allow it. The literal engine runs it.
    pub fn custom(
        name: &str,
        grain: Grain,
        commutes: impl Fn(&[Operation<'_>], &Operation<'_>) -> bool + Send + Sync + 'static,
    ) -> Model {
        let minimal = Definition::minimal(name, "A commutability predicate written in Rust", grain);
        Model(Arc::new(Definition { predicate: Some(Box::new(commutes)), ..minimal }))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What it is, in a line.
    pub fn description(&self) -> &str {
        &self.0.description
    }

    /// The text of its file. `power` and models written in Rust have none.
    pub fn source(&self) -> Option<&str> {
        self.0.source.as_deref()
    }

    /// Whether it is `power`.
    pub fn is_power(&self) -> bool {
        self.0.is_power
    }

    /// The barriers that an `ML` program can name in it.
    pub fn barriers(&self) -> impl Iterator<Item = &str> {
        self.0.barriers.iter().filter(|barrier| barrier.in_ml).map(|barrier| &*barrier.name)
    }

    /// How many of the four orders between accesses a barrier of `ML` keeps, and whether it waits for the
    /// writes of other threads.
    pub fn strength(&self, barrier: &str) -> Option<(u32, bool)> {
        let Barrier { waits_for, holds, global, .. } = self.barrier(self.barrier_named(barrier)?);
        let kinds = |accesses: &Accesses| u32::from(accesses.reads) + u32::from(accesses.writes);
        Some((kinds(waits_for) * kinds(holds), *global))
    }

    pub(crate) fn barrier_named(&self, name: &str) -> Option<BarrierId> {
        let index = self.0.barriers.iter().position(|barrier| barrier.in_ml && barrier.name == name)?;
        Some(BarrierId(index as u8))
    }

    pub(crate) fn barrier(&self, barrier: BarrierId) -> &Barrier {
        &self.0.barriers[usize::from(barrier.0)]
    }

    pub(crate) fn grain(&self) -> &Grain {
        &self.0.grain
    }

    pub(crate) fn predicate(&self) -> Option<&Predicate> {
        self.0.predicate.as_deref()
    }

    /// Whether an operation waits for the writes of other threads that its own thread can see.
    pub(crate) fn is_global(&self, kind: Kind) -> bool {
        kind.barrier().is_some_and(|barrier| self.barrier(barrier).global)
    }

    /// Whether `earlier` has precedence over `later` in one thread, whatever their references are.
    pub(crate) fn keeps(&self, earlier: Kind, later: Kind) -> bool {
        match (earlier.barrier(), later.barrier()) {
            (Some(barrier), _) => self.barrier(barrier).holds.has(later),
            (None, Some(barrier)) => self.barrier(barrier).waits_for.has(earlier),
            (None, None) if earlier == Kind::Reserve && later == Kind::Reserve => true,
            (None, None) => earlier.is_access() && self.0.kept[usize::from(earlier.is_write())].has(later),
        }
    }

    /// Whether it has if their references are the same, or that of `earlier` is not yet known.
    pub(crate) fn keeps_at_one_reference(&self, earlier: Kind, later: Kind) -> bool {
        let reads = earlier.is_read() && later.is_read();
        earlier.is_access() && later.is_access() && (!reads || self.0.keeps_same_reads)
    }
}
