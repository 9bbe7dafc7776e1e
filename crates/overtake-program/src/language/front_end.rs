//! The way in for a language: from the code of a test to threads that can run.

use super::{BarrierSet, Editor, EventSet, FenceOption, Language};
use crate::barrier::Barriers;
use crate::conventions::Conventions;
use crate::layout::Layout;
use crate::term::{Site, Terms};
use overtake_litmus::{Arch, Error, Position, Test};

/// One language of litmus tests.
pub trait FrontEnd: Editor + Sync {
    /// The name of the built-in model for a test that is given none.
    fn default_model(&self) -> &'static str;

    /// Makes the code of a test ready to run.
    fn prepare(&self, setup: Setup<'_>) -> Result<Box<dyn Language>, Error>;

    /// The set that a `cat` model is given for each of its barriers.
    fn barrier_sets(&self) -> Vec<BarrierSet> {
        Vec::new()
    }

    /// The sets of annotated accesses that a `cat` model is given.
    fn event_sets(&self) -> &'static [EventSet] {
        &[]
    }

    /// The sets into which its [labels](super::Label) put events, besides those of the tags that a model declares.
    fn labelled_sets(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether it has barriers that are full in one model and weaker in another.
    fn has_barriers_that_vary(&self) -> bool {
        false
    }

    /// The barriers that advice may add. Of two that cost the same, the first is advised.
    fn fence_options(&self, conventions: &Conventions) -> Vec<FenceOption>;
}

/// The front end for each language. Engines are handed this, so that none needs to import a language.
pub type Languages = fn(Arch) -> &'static dyn FrontEnd;

/// What a language is given to prepare its code.
pub struct Setup<'a> {
    /// The test.
    pub test: &'a Test,
    /// What the model asks of languages.
    pub conventions: &'a Conventions,
    /// The program's barriers, to which the language adds those that it meets.
    pub barriers: &'a mut Barriers,
    /// The program's terms.
    pub terms: &'a Terms,
    /// The program's locations, to which the language adds those that it meets.
    pub layout: &'a mut Layout,
    /// The registers that the final state shows.
    pub observed: &'a [(usize, &'a str)],
    /// Whether equal code at two positions is to give two terms.
    pub keeps_sites: bool,
}

impl Setup<'_> {
    /// The site for the terms and operations of the code at a position.
    pub fn site(&self, at: Position) -> Site {
        if self.keeps_sites { at.into() } else { Site::default() }
    }
}
