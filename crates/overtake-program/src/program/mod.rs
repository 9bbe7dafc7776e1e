//! A test made ready to run in a model: its memory, its code, and what its final states show.

mod answers;
mod check;
mod decisions;
mod ending;
mod findings;
mod judge;
mod loops;
mod mistakes;
mod outcome;
mod progress;
mod recut;
mod saturation;
mod thread;
mod view;
mod warnings;

pub use ending::{EndRecord, RunEnd};
pub use findings::Findings;
pub(crate) use findings::Restart;
pub use judge::Stuck;
pub use loops::{Cutoff, Growth, Retry, Spin};
pub use thread::{Halt, Progress, Thread};
pub use view::{Observed, View};

use crate::barrier::Barriers;
use crate::capacity::{Cells, Threads};
use crate::conventions::Conventions;
use crate::language::{FrontEnd, Language, Setup};
use crate::layout::{Cuts, Layout};
use crate::operation::{Kind, Op};
use crate::set::Set;
use crate::term::{Fault, Term, Terms};
pub(crate) use loops::Assumptions;
use loops::{LoopBound, LoopRules, Surroundings};
use overtake_engine::settings::Settings;
use overtake_litmus::condition::Prop;
use overtake_litmus::{Arch, Error, Feature, Place, Position, Test};
use saturation::Conceivable;
use std::sync::OnceLock;

/// What a program is prepared for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// The final states that the test asks for.
    Check,
    /// Counting. All of memory is observed, and positions in the source tell no configurations apart.
    Count,
    /// A run to a state that satisfies this.
    Reach(&'a Prop),
    /// The flags that a model raises only on runs that have passes which a check leaves out.
    Flags,
}

/// How many such passes of each loop those runs have, unless a bound on loops is given. It is as many as herd7 unrolls.
const SPARE_PASSES: u32 = 2;

/// A test that is ready to run in one model.
pub struct Program<'a> {
    /// The language that it is written in.
    pub arch: Arch,
    /// What the model asks of languages.
    pub conventions: &'a Conventions,
    /// The barriers that its code uses.
    pub barriers: Barriers,
    /// Its terms, to which every worker of a search may add.
    pub terms: Terms,
    /// Its locations.
    pub layout: Layout,
    /// The code of its threads.
    pub language: Box<dyn Language>,
    /// What its final states show.
    pub view: View,
    /// How many threads it starts with.
    pub threads: usize,
    /// Whether it is prepared for a count, which takes in the runs that the filter would drop.
    pub is_counted: bool,
    /// Whether it has labels and loops, and its model is not known to forbid load buffering.
    pub(crate) may_buffer_loads: bool,
    /// Whether only a share of it is searched, which may well have no final state.
    is_shared_out: bool,
    /// Whether it has loops, whose passes are then watched.
    watches_loops: bool,
    /// Whether a path keeps its [decisions](decisions).
    remembers_branches: bool,
    loop_rules: LoopRules,
    assumptions: Assumptions,
    /// Its conceivable final states, once some search has asked for them.
    conceivable: OnceLock<Option<Conceivable>>,
}

impl<'a> Program<'a> {
    /// Prepares a test. An error says why it cannot be run at all.
    pub fn new(
        test: &Test,
        front_end: &dyn FrontEnd,
        conventions: &'a Conventions,
        settings: &Settings,
        purpose: Purpose<'_>,
        cuts: Cuts,
    ) -> Result<Self, Error> {
        // Mixed sizes need no flag here.
        let is_idle = |variants: &str| {
            variants
                .split(',')
                .all(|name| ["telechat", "mixed"].iter().any(|idle| idle.eq_ignore_ascii_case(name.trim())))
        };
        if let Some((_, variant)) =
            test.info.iter().find(|(key, value)| key.eq_ignore_ascii_case("Variant") && !is_idle(value))
        {
            let (at, header) =
                (Position::default(), format!("the header `Variant={}`", variant.escape_debug()));
            return Err(match Feature::of_variants(variant) {
                Some(feature) => feature.refusal(at, &header),
                None => Error::new(at, format!("{header} changes what herd7 does, and is not supported")),
            });
        }
        let terms = Terms::default();
        let mut layout = Layout::new(test, &terms, cuts)?;
        let places = view::Places::of(test, purpose);
        let (observed, keeps_sites) =
            (&places.registers(), conventions.needs_sites || !matches!(purpose, Purpose::Count));
        let mut barriers = Barriers::default();
        if let Some(only) = conventions.only_for.filter(|&only| only != test.arch) {
            let message = format!("the model `{}` runs only `{only}` tests", conventions.model);
            let help = format!("`{}` tests run in `{}` or in `sc`", test.arch, front_end.default_model());
            return Err(Error::new(Position::default(), message).with_help(help));
        }
        let language = front_end.prepare(Setup {
            test,
            conventions,
            terms: &terms,
            layout: &mut layout,
            barriers: &mut barriers,
            observed,
            keeps_sites,
        })?;
        let view = View::new(test, purpose, &places, &mut layout, &*language)?;
        let traits = language.traits();
        if !traits.is_little_endian && layout.has_shapes() {
            layout.check_that_byte_order_is_idle(|cell| view.observes(cell))?;
        }
        let watches_loops = traits.loops;
        let bound = settings.unroll.or(test.unroll);
        let loop_rules = LoopRules {
            spare_passes: if let Purpose::Flags = purpose { bound.unwrap_or(SPARE_PASSES) } else { 0 },
            bound: bound.map_or(LoopBound::Usual(traits.unroll), LoopBound::Given),
            leaves_out_passes: settings.reductions().passes,
            finds_hangs: !matches!(purpose, Purpose::Count),
            cuts_spurious_retries: conventions.cuts_spurious_retries && bound.is_none(),
        };
        let threads = test.code.threads();
        Ok(Self {
            arch: test.arch,
            conventions,
            barriers,
            terms,
            layout,
            language,
            view,
            threads,
            watches_loops,
            remembers_branches: conventions.remembers_branches && settings.reductions().lookahead,
            loop_rules,
            assumptions: Assumptions::default(),
            conceivable: OnceLock::new(),
            is_counted: matches!(purpose, Purpose::Count),
            may_buffer_loads: false,
            is_shared_out: settings.share.is_some(),
        })
    }

    /// What is wrong with the places in `prop` with which no code has to do, other than the `excused` ones.
    pub fn unused_places(&self, prop: &Prop, excused: &[&Place]) -> Vec<Error> {
        let mut found = Vec::new();
        warnings::of_places(prop, excused, &self.layout, self.language.traits(), &mut found);
        found
    }

    /// Whether threads watch their loops, and stop after a pass that can be left out or is one too many.
    pub fn watches_loops(&self) -> bool {
        self.watches_loops
    }

    /// Whether the user or the test has set the bound on loops.
    pub fn has_a_given_bound(&self) -> bool {
        matches!(self.loop_rules.bound, LoopBound::Given(_))
    }

    /// Lets threads loop for ever, for a search that comes back to a configuration when they do.
    pub fn ignore_loops(&mut self) {
        self.watches_loops = false;
    }

    /// The same program, with less taken on trust about its loops.
    pub(crate) fn assuming(self, assumptions: Assumptions) -> Self {
        Self { assumptions, ..self }
    }

    fn surroundings(&self) -> Surroundings<'_> {
        let Self { terms, layout, barriers, assumptions, .. } = self;
        Surroundings {
            terms,
            layout,
            barriers,
            language: &*self.language,
            assumptions,
            rules: self.loop_rules,
        }
    }

    /// The cells that an access may go to, or `None` if it may go to any.
    pub fn possible_cells(&self, access: &Op) -> Option<Cells> {
        // A part fits few cells, wherever its address comes from.
        if !access.part.is_whole() && self.terms.foresee(access.address).is_none() {
            let base = self.terms.base_of(access.address).and_then(|base| self.layout.locations().get(base));
            let may_go =
                |cell| base.is_none_or(|base| base.cells.contains(&cell)) && self.layout.admits(cell, access);
            return Some(Cells::those_below(self.layout.named_cells(), may_go));
        }
        let cells = match self.terms.foresee(access.address) {
            Some(address) => self.layout.cell(address).map_or(0..0, |cell| cell..cell + 1),
            None => self.layout.locations().get(self.terms.base_of(access.address)?)?.cells.clone(),
        };
        Some(Cells::below(cells.end) - Cells::below(cells.start))
    }

    /// The paper's `Tid`: every thread that there is or may be.
    pub fn everyone(&self) -> Threads {
        Threads::below(if self.language.traits().spawns { Threads::WIDTH } else { self.threads })
    }

    /// The threads that the test starts with.
    pub fn first_threads(&self) -> Threads {
        Threads::below(self.threads)
    }

    /// What an operation works on, given its address: a cell, or for `join` a thread. Else the fault.
    pub fn target(&self, op: &Op, address: Term, findings: &Findings) -> Result<usize, Term> {
        if op.kind == Kind::Join {
            return address.as_thread().ok_or_else(|| self.terms.wrong(Fault::NoThread, op.site, address));
        }
        if let Some(cell) = self.layout.cell(address).filter(|&cell| self.layout.admits(cell, op)) {
            findings.accesses.note_access(cell, op);
            if self.watches_loops && op.kind.is_access() {
                findings.accesses.note_use(cell, op);
            }
            return Ok(cell);
        }
        findings.accesses.note_stray(&self.layout, address, op);
        let fault = match address.as_address() {
            Some(_) if self.layout.is_misaligned(address, op) => Fault::NotAligned,
            Some(_) => Fault::OutOfBounds,
            None if !self.arch.dialect().has_types => Fault::NoReference,
            None => Fault::NoAddress,
        };
        Err(self.terms.wrong(fault, op.site, address))
    }
}
