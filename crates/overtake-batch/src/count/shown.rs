//! Counts for people, as a table or a plot. Cheap rungs come first, and in a batch each count has a limit.

use super::counter::{Counter, Way};
use crate::model::Choice;
use crate::output;
use overtake_engines::Rung;
use overtake_results::counts::{self, BatchTable, Series, Survey, TestCounts, ladder, paragraph};
use overtake_results::style::{FAINT, Palette};
use overtake_results::{Exit, Failure};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// How long each count of a batch may take, unless the user says. The whole ladder is for a first look, while
/// one who names a rung is likely to want its figures.
const LIMIT_ON_ALL_RUNGS: Duration = Duration::from_secs(1);
const LIMIT_ON_NAMED_RUNGS: Duration = Duration::from_secs(10);

pub(super) fn print_text(counter: Counter) -> Result<Exit, Failure> {
    let (batch, palette) = (Batch::new(counter), Palette::for_stdout());
    let Batch { counter, series, .. } = &batch;
    if counter.inputs.len() == 1 && counter.models.len() == 1 || series.is_empty() {
        return batch.print_ladder(palette);
    }
    let all_tests_have_all_models = !counter.models.chosen().is_empty();
    let table = BatchTable::new(series, all_tests_have_all_models, batch.longest_name, palette);
    output::print(format!(
        "{}{}",
        palette.paint(FAINT, paragraph(0, &batch.introduction())),
        table.header()
    ))?;
    let (survey, exit) = batch.survey(|test| table.rows(test))?;
    output::print(counts::summary(&survey, palette))?;
    Ok(exit)
}

pub(super) fn print_plot(counter: Counter) -> Result<Exit, Failure> {
    let batch = Batch::new(counter);
    let (survey, exit) = batch.survey(|_| String::new())?;
    output::print(counts::plot(&survey))?;
    if let Some(limit) = batch.limit().filter(|_| exit != Exit::Success) {
        output::tell(&paragraph(0, &limit));
    }
    Ok(exit)
}

/// The ways in which the tests of a batch are counted.
struct Batch<'a> {
    counter: Counter<'a>,
    ways: Vec<Way<'a>>,
    /// What each way is called.
    series: Vec<Series>,
    longest_name: usize,
}

impl<'a> Batch<'a> {
    fn new(mut counter: Counter<'a>) -> Self {
        // A lone test holds nothing up.
        if counter.inputs.len() > 1 && counter.session.limits().deadline.is_none() {
            let is_named = !counter.named_rungs.is_empty();
            counter.default_limit = Some(if is_named { LIMIT_ON_NAMED_RUNGS } else { LIMIT_ON_ALL_RUNGS });
        }
        let (choices, longest_name) = look_over(&counter);
        let mut ways = Vec::new();
        for rung in Rung::NAMED.into_iter().rev().filter(|rung| counter.rungs().contains(rung)) {
            for way in choices.iter().filter_map(|choice| counter.way(choice, rung)) {
                // What a reduction saves shows only beside the count with it.
                ways.extend((!way.without.is_empty()).then_some(Way { without: &[], ..way }));
                ways.push(way);
            }
        }
        let series = |way: &Way| Series {
            model: way.choice.name.clone(),
            rung: way.rung.name().into(),
            without: way.names_without(),
        };
        Self { series: ways.iter().map(series).collect(), counter, ways, longest_name }
    }

    fn limit(&self) -> Option<String> {
        let seconds = self.counter.default_limit?.as_secs();
        Some(format!("Each count has a time limit of {seconds} s, which --timeout changes."))
    }

    /// What the table holds.
    fn introduction(&self) -> String {
        let first = &self.series[0].model;
        let is_one_model = self.series.iter().all(|series| series.model == *first);
        let unit = counts::unit(&self.series);
        let mut sentences =
            vec![if is_one_model { format!("{unit} in {first}.") } else { format!("{unit}.") }];
        if let Some(series) = self.series.iter().find(|series| !series.without.is_empty()) {
            sentences
                .push(format!("`without` is the column before it, without {}.", series.without.join(", ")));
        }
        sentences.extend(self.limit());
        sentences.join(" ")
    }

    /// Prints a lone test with all its figures. Each rung is a job, so that its row appears when it is done.
    fn print_ladder(&self, palette: Palette) -> Result<Exit, Failure> {
        let counter = &self.counter;
        counter.run(self.ways.len().max(1), |test, job, page| match counter.inputs.load(test) {
            Ok(loaded) => {
                let Some(&way) = self.ways.get(job) else { return };
                let record = counter.count(&loaded, way, page);
                page.text.extend((job == 0).then(|| ladder::heading(&record, palette)));
                page.text.push_str(&ladder::row(&record, palette));
            }
            Err(unread) if job == 0 => _ = counter.unread(unread, page),
            Err(_) => {}
        })
    }

    /// Counts each test in every way, and prints its `rows` once those before it are out.
    fn survey(&self, rows: impl Fn(&TestCounts) -> String + Sync) -> Result<(Survey, Exit), Failure> {
        let counter = &self.counter;
        let tests = Mutex::new(BTreeMap::new());
        let exit = counter.run(1, |index, _, page| {
            let test = match counter.inputs.load(index) {
                Ok(loaded) => {
                    let mut test = TestCounts::new(loaded.test.name.clone(), self.ways.len());
                    let choices = counter.models.for_arch(loaded.test.arch);
                    for (series, &way) in self.ways.iter().enumerate() {
                        if choices.iter().any(|choice| choice.name == way.choice.name) {
                            test.add(series, counter.count(&loaded, way, page));
                        }
                    }
                    test
                }
                Err(unread) => TestCounts::unread(counter.unread(unread, page).name, self.ways.len()),
            };
            page.text.push_str(&rows(&test));
            tests.lock().unwrap_or_else(PoisonError::into_inner).insert(index, test);
        })?;
        let tests = tests.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect();
        Ok((Survey { series: self.series.clone(), tests }, exit))
    }
}

/// The models that the tests will be counted in, and the length of the longest name. The columns of a table
/// must be known before its first row.
fn look_over<'a>(counter: &Counter<'a>) -> (Vec<&'a Choice>, usize) {
    let Counter { inputs, models, session, .. } = *counter;
    let look = |index| match inputs.load(index) {
        Ok(loaded) => (models.for_arch(loaded.test.arch), loaded.test.name.chars().count()),
        Err(unread) => (&[][..], unread.name.chars().count()),
    };
    let tests = (0..inputs.len()).into_par_iter().filter(|_| !session.is_interrupted()).map(look);
    let tests: Vec<_> = session.pool.install(|| tests.collect());
    let mut choices: Vec<&Choice> = Vec::new();
    for choice in tests.iter().flat_map(|&(choices, _)| choices) {
        if choices.iter().all(|known| known.name != choice.name) {
            choices.push(choice);
        }
    }
    (choices, tests.iter().map(|&(_, length)| length).max().unwrap_or(0))
}
