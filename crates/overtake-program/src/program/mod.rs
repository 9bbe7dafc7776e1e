//! A test made ready to run in a model: its memory, its code, and what its final states show.

mod mistakes;
mod outcome;
mod spin;
mod thread;
mod view;
mod warnings;

pub use outcome::{EndRecord, RunEnd, Stuck};
pub use thread::{Halt, Progress, Thread};
pub use view::{Observed, View};

use crate::barrier::Barriers;
use crate::conventions::Conventions;
use crate::language::{Language, Setup};
use crate::layout::Layout;
use crate::operation::{Kind, Op};
use crate::set::{Set, Threads};
use crate::settings::Settings;
use crate::term::{Fault, Term, Terms};
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Place, Position, Test};

/// What a program is prepared for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// The final states that the test asks for.
    Check,
    /// Counting. All of memory is observed, and positions in the source tell no configurations apart.
    Count,
    /// A run to a state that satisfies this.
    Reach(&'a Prop),
}

pub struct Program<'a> {
    pub conventions: &'a Conventions,
    pub barriers: Barriers,
    pub terms: Terms,
    pub layout: Layout,
    pub language: Box<dyn Language>,
    pub view: View,
    /// How many threads it starts with.
    pub threads: usize,
    /// The bound on loops. With none, passes are not counted, and spinning is not noticed.
    pub unroll: Option<u32>,
    /// Whether only a share of it is searched, which may well have no final state.
    is_shared_out: bool,
}

impl<'a> Program<'a> {
    pub fn new(
        test: &Test,
        conventions: &'a Conventions,
        settings: &Settings,
        purpose: Purpose<'_>,
    ) -> Result<Self, Error> {
        if let Some((_, variant)) =
            test.info.iter().find(|(key, value)| key == "Variant" && value != "telechat")
        {
            let message = format!(
                "the header `Variant={}` changes what herd7 does, and is not supported",
                variant.escape_debug()
            );
            return Err(Error::new(Position::default(), message));
        }
        let terms = Terms::default();
        let mut layout = Layout::new(test, &terms)?;
        let places = view::Places::of(test, purpose);
        let (observed, keeps_sites) =
            (&places.registers(), conventions.needs_sites || !matches!(purpose, Purpose::Count));
        let mut barriers = Barriers::default();
        let language = Setup {
            test,
            conventions,
            terms: &terms,
            layout: &mut layout,
            barriers: &mut barriers,
            observed,
            keeps_sites,
        }
        .prepare()?;
        let view = View::new(test, purpose, &places, &mut layout, &*language)?;
        let traits = language.traits();
        let unroll = traits.loops.then(|| settings.unroll.or(test.unroll).unwrap_or(traits.unroll));
        let threads = test.code.threads();
        Ok(Self {
            conventions,
            barriers,
            terms,
            layout,
            language,
            view,
            threads,
            unroll,
            is_shared_out: settings.share.is_some(),
        })
    }

    /// What is wrong with the places in `prop` with which no code has to do, other than the `excused` ones.
    pub fn unused_places(&self, prop: &Prop, excused: &[&Place]) -> Vec<Error> {
        let mut found = Vec::new();
        warnings::of_places(prop, excused, &self.layout, self.language.traits(), &mut found);
        found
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
    pub fn target(&self, op: &Op, address: Term) -> Result<usize, Term> {
        if op.kind == Kind::Join {
            return address.as_thread().ok_or_else(|| self.terms.wrong(Fault::NoThread, op.site, address));
        }
        if let Some(cell) = self.layout.cell(address) {
            self.layout.note_access(cell, op);
            return Ok(cell);
        }
        self.layout.note_stray(address, op);
        let fault = match address.as_address() {
            Some(_) => Fault::OutOfBounds,
            // An access with no size is to a reference.
            None if op.bytes == 0 => Fault::NoReference,
            None => Fault::NoAddress,
        };
        Err(self.terms.wrong(fault, op.site, address))
    }
}
