//! How a test is to be searched.

/// The stack that a thread needs to run any test within the limits.
pub const STACK_BYTES: usize = 16 << 20;

/// Which engine searches a test. All give the same final states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// The temporary store is a partial order, and the search is reduced.
    #[default]
    Ordered,
    /// One search for each maximal temporary store. In `power`, for each choice of first answers.
    Partitioned,
    /// The rules as the paper has them. Not for `power`.
    Literal,
}

/// A way to visit fewer configurations that keeps the final states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// Partial-order reduction: of steps that commute, try one order.
    Commute,
    /// Leave out of a configuration what no later step or observed value can depend on.
    Forget,
    /// Take at once a step that nothing can gain from putting off.
    Eager,
    /// Let a read that nothing waits for take a write from memory, and not early as well.
    Patience,
    /// Work out from the paths what a thread may yet access, in place of "anything". In a `.cat` model, work out
    /// which paths no run takes.
    Lookahead,
    /// Search one order of the threads that have the same code and start.
    Symmetry,
    /// Let a thread spin only at the end of a run, and on the last writes.
    Spins,
    /// Leave out a failed pass that writes, while no other thread is seen to read what such a pass wrote.
    Retries,
    /// Where such passes must be kept, stop once every final state that the code could conceivably have is found.
    Saturation,
    /// Leave out a pass of a loop that the thread could have skipped. Without it, every loop is bounded.
    Passes,
}

impl Reduction {
    /// Every reduction.
    pub const ALL: [Reduction; 10] = [
        Reduction::Commute,
        Reduction::Forget,
        Reduction::Eager,
        Reduction::Patience,
        Reduction::Lookahead,
        Reduction::Symmetry,
        Reduction::Spins,
        Reduction::Retries,
        Reduction::Saturation,
        Reduction::Passes,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Reduction::Commute => "commute",
            Reduction::Forget => "forget",
            Reduction::Eager => "eager",
            Reduction::Patience => "patience",
            Reduction::Lookahead => "lookahead",
            Reduction::Symmetry => "symmetry",
            Reduction::Spins => "spins",
            Reduction::Retries => "retries",
            Reduction::Saturation => "saturation",
            Reduction::Passes => "passes",
        }
    }
}

/// One of several shares of a single test's partitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    /// Which share, from 0.
    pub index: u64,
    /// How many there are.
    pub of: u64,
}

impl Share {
    /// Whether the partition of this number is to be searched. With no share, all are.
    pub fn has(share: Option<Share>, partition: u64) -> bool {
        share.is_none_or(|share| partition % share.of == share.index)
    }
}

/// The options of a search, limits aside.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The engine.
    pub strategy: Strategy,
    /// The bound on loops, which overrides the test's `Unroll=` header.
    pub unroll: Option<u32>,
    /// The reductions to leave out.
    pub without: Vec<Reduction>,
    /// Search only this share. The states of all shares together are those of the test.
    pub share: Option<Share>,
    /// Count by a visit to each configuration, even where there is a quicker way to the same number.
    pub visits_all: bool,
    /// Stop once the verdict is `Sometimes`.
    pub first: bool,
    /// Only the verdict and the flags are wanted, so a search may pass over states that change neither.
    pub verdict: bool,
}

/// Which [`Reduction`]s are on, in a form that a step can test cheaply.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "each field is the reduction of its name")]
pub struct Reductions {
    pub commute: bool,
    pub forget: bool,
    pub eager: bool,
    pub patience: bool,
    pub lookahead: bool,
    pub symmetry: bool,
    pub spins: bool,
    pub retries: bool,
    pub saturation: bool,
    pub passes: bool,
}

impl Settings {
    /// The reductions that are on.
    pub fn reductions(&self) -> Reductions {
        let [commute, forget, eager, patience, lookahead, symmetry, spins, retries, saturation, passes] =
            Reduction::ALL.map(|reduction| !self.without.contains(&reduction));
        Reductions {
            commute,
            forget,
            eager,
            patience,
            lookahead,
            symmetry,
            spins,
            retries,
            saturation,
            passes,
        }
    }
}
