//! What every question starts with: the test is made into a program, and is given to the rules that can run it.

use super::contract::ThreadEngine;
use super::model::Model;
use crate::layout::Cuts;
use crate::program::{Program, Purpose};
use crate::unfold::Attempt;
use overtake_engine::Engine;
use overtake_engine::settings::Settings;
use overtake_litmus::log::Observation;
use overtake_litmus::{Error, Test};
use overtake_search::{Limits, Resources};
use std::cell::OnceCell;

/// A test, and how it is to be searched.
pub(super) struct Question<'a> {
    pub test: &'a Test,
    pub purpose: Purpose<'a>,
    pub settings: &'a Settings,
    pub limits: Limits<'a>,
    /// Whether a user picks the steps.
    pub is_by_hand: bool,
    /// The cuts to start with.
    pub cuts: Cuts,
}

impl<'a> Question<'a> {
    pub fn new(test: &'a Test, purpose: Purpose<'a>, settings: &'a Settings, limits: Limits<'a>) -> Self {
        Self { test, purpose, settings, limits, is_by_hand: false, cuts: Cuts::default() }
    }
}

impl Model {
    /// Makes a test ready to run in this model, with nothing cut.
    pub fn prepare(
        &self,
        test: &Test,
        settings: &Settings,
        purpose: Purpose<'_>,
    ) -> Result<Program<'_>, Error> {
        self.prepare_with(test, settings, purpose, Cuts::default()).map(|program| *program)
    }

    /// A program is large, and is handed on many times before a search, so it is boxed.
    fn prepare_with(
        &self,
        test: &Test,
        settings: &Settings,
        purpose: Purpose<'_>,
        cuts: Cuts,
    ) -> Result<Box<Program<'_>>, Error> {
        let mut program =
            Program::new(test, self.front_end(test.arch), self.conventions(), settings, purpose, cuts)
                .map(Box::new)?;
        let is_labelled = self.conventions().has_labels() && !program.language.traits().labels.is_empty();
        program.may_buffer_loads = is_labelled && program.watches_loops() && !self.forbids_load_buffering();
        Ok(program)
    }

    /// Whether it forbids two threads of C each to read what the other writes later.
    fn forbids_load_buffering(&self) -> bool {
        const TEST: &str = "C LB\n{}\n\
            P0(int *x, int *y) { int r = atomic_load_explicit(x, memory_order_relaxed); atomic_store_explicit(y, 1, memory_order_relaxed); }\n\
            P1(int *x, int *y) { int r = atomic_load_explicit(y, memory_order_relaxed); atomic_store_explicit(x, 1, memory_order_relaxed); }\n\
            exists (0:r=1 /\\ 1:r=1)";
        let limits = Limits { resources: &Resources::new(usize::MAX).for_at_most(10_000), deadline: None };
        let answer = Test::parse(TEST).and_then(|test| self.check(&test, &Settings::default(), limits));
        answer.is_ok_and(|answer| answer.observation() == Some(Observation::Never))
    }

    /// Prepares a test, and searches it until an attempt stands. `search` is given the rules for the attempt's program.
    pub(super) fn ask<T>(
        &self,
        Question { test, purpose, settings, limits, is_by_hand, cuts }: Question<'_>,
        mut search: impl FnMut(&dyn ThreadEngine, &Attempt<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let once = OnceCell::new();
        let for_parts = || once.get_or_init(|| self.for_parts(test.arch, settings.strategy)).as_ref();
        let model_for = |has_parts: bool| has_parts.then(for_parts).flatten().unwrap_or(self);
        let prepare = |cuts: Cuts| {
            let mut program = model_for(cuts.has_parts()).prepare_with(test, settings, purpose, cuts)?;
            if program.has_parts() {
                let model = for_parts().filter(|_| program.language.traits().is_little_endian);
                let model = model.ok_or_else(|| self.refusal_of_parts(&program))?;
                // A pair has parts before anything is cut.
                if !program.layout.cuts().has_parts() {
                    program = model.prepare_with(test, settings, purpose, program.layout.cuts().clone())?;
                }
            }
            let unfolding = model_for(program.has_parts()).rules().unfolding(is_by_hand);
            Ok((program, unfolding))
        };
        Attempt::until_one_stands(prepare, cuts, settings, limits, |attempt| {
            search(model_for(attempt.program.has_parts()).rules(), attempt)
        })
    }

    fn refusal_of_parts(&self, program: &Program) -> Error {
        let Error { at, message, .. } = program.reason_for_parts();
        let help = match program.language.traits().is_little_endian {
            true => {
                "`sc` and `.cat` models do, and so do `aarch64`, `riscv` and `tso` in tests of their own architectures"
            }
            false => "give all accesses to these bytes one size, or make each part a location of its own",
        };
        Error::new(
            at,
            format!("`{}` does not run mixed sizes in `{}` tests: {message}", self.name(), program.arch),
        )
        .with_help(help)
    }
}
