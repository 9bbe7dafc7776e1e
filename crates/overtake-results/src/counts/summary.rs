//! What follows the table of a batch: totals, medians, what each rung saves, the largest tests, and notes.

use super::EXECUTIONS;
use super::survey::{Survey, distinct};
use super::text::{Figure, WIDTH, factor, paragraph, shortened};
use crate::put;
use crate::style::{FAINT, Palette, STRONG, counted, grouped};
use num_bigint::BigUint;
use std::cmp::{Ordering, Reverse};

/// How many of the largest tests are named.
const LARGEST: usize = 5;
const TOTAL_WIDTH: usize = 17;
const MEDIAN_WIDTH: usize = 11;

/// The summary of a batch.
pub fn summary(survey: &Survey, palette: Palette) -> String {
    let mut text = String::new();
    for model in distinct(survey.series.iter().map(|series| &series.model)) {
        let is_counted =
            |&index: &usize| survey.series[index].model == *model && survey.figures(index).next().is_some();
        let series: Vec<usize> = (0..survey.series.len()).filter(is_counted).collect();
        if survey.tests.len() > 1 && !series.is_empty() {
            put_totals(&mut text, survey, &series, palette);
            put_largest(&mut text, survey, &series, palette);
        }
    }
    put_notes(&mut text, survey);
    text
}

/// `series` are those of one model.
fn put_totals(text: &mut String, survey: &Survey, series: &[usize], palette: Palette) {
    let tests = survey.tests.iter().filter(|test| series.iter().any(|&at| test.cells[at].figure().is_some()));
    let model = shortened(&survey.series[series[0]].model, WIDTH / 2);
    put!(
        text,
        "\n{}\n",
        palette.paint(STRONG, format!("Totals of {} in {model}", counted(tests.count(), "test")))
    );

    let line = |cells: [&str; 5]| {
        let [strategy, exact, total, median, saves] = cells;
        let line =
            format!("  {strategy:13} {exact:>7} {total:>TOTAL_WIDTH$} {median:>MEDIAN_WIDTH$}  {saves}");
        line.trim_end().to_owned()
    };
    let saves: Vec<String> =
        series.iter().map(|&index| saving(survey, series, index).unwrap_or_default()).collect();
    let last_heading = if saves.iter().all(String::is_empty) { "" } else { "saves on the next rung" };
    put!(text, "{}\n", palette.paint(FAINT, line(["strategy", "exact", "total", "median", last_heading])));
    for (&index, saves) in series.iter().zip(&saves) {
        let figures = || survey.figures(index).map(|(_, figure)| figure);
        let exact = grouped(figures().filter(|figure| !figure.is_lower_bound).count());
        let is_lower_bound = figures().any(|figure| figure.is_lower_bound);
        let total = Figure { value: figures().map(|figure| &figure.value).sum(), is_lower_bound };
        let median = survey.median(index).unwrap_or_default();
        let strategy = survey.series[index].word();
        put!(
            text,
            "{}\n",
            line([strategy, &exact, &total.within(TOTAL_WIDTH), &median.within(MEDIAN_WIDTH), saves])
        );
    }
}

/// How a series compares with the next rung up, or with its own rung if it has reductions turned off. Only the
/// tests that are exact in both count.
fn saving(survey: &Survey, series: &[usize], index: usize) -> Option<String> {
    let has_all_reductions = |&&other: &&usize| survey.series[other].without.is_empty();
    let mut others = series.iter().filter(has_all_reductions).copied();
    let is_rung = survey.series[index].without.is_empty();
    if is_rung && survey.series[index].rung == EXECUTIONS {
        return None;
    }
    let other =
        if is_rung { others.find(|&other| other > index) } else { others.rfind(|&other| other < index) }?;

    let (mut own_sum, mut other_sum) = (BigUint::ZERO, BigUint::ZERO);
    for (test, own) in survey.figures(index).filter(|(_, own)| !own.is_lower_bound) {
        if let Some(other) = test.cells[other].figure().filter(|other| !other.is_lower_bound) {
            own_sum += &own.value;
            other_sum += &other.value;
        }
    }
    let times = factor(&own_sum, &other_sum);
    Some(match own_sum.cmp(&other_sum) {
        _ if own_sum == BigUint::ZERO => return None,
        Ordering::Equal if is_rung => "nothing".into(),
        Ordering::Less if is_rung => format!("{times}x fewer"),
        Ordering::Greater if is_rung => format!("nothing: {times}x more"),
        Ordering::Equal => "(as many as with)".into(),
        Ordering::Less => format!("({times}x fewer than with)"),
        Ordering::Greater => format!("({times}x more than with)"),
    })
}

/// The ranking is that of the highest rung with the most exact figures. Lower bounds would rank tests by how
/// fast they are searched.
fn put_largest(text: &mut String, survey: &Survey, series: &[usize], palette: Palette) {
    let exact = |index| survey.figures(index).filter(|(_, figure)| !figure.is_lower_bound).count();
    let rungs = series.iter().filter(|&&index| survey.series[index].without.is_empty());
    let Some(&index) = rungs.max_by_key(|&&index| exact(index)) else { return };
    let heading = shortened(&format!("The largest tests on {}", survey.series[index].label()), WIDTH);
    put!(text, "{}\n", palette.paint(STRONG, heading));

    let mut figures: Vec<_> = survey.figures(index).collect();
    figures.sort_by_key(|&(_, figure)| Reverse((figure.is_lower_bound, figure)));
    for (test, figure) in figures.into_iter().take(LARGEST) {
        let name = shortened(&test.name, WIDTH - TOTAL_WIDTH - 4);
        put!(text, "  {:>TOTAL_WIDTH$}  {name}\n", figure.within(TOTAL_WIDTH));
    }
}

/// Each note once, with the tests that have it.
fn put_notes(text: &mut String, survey: &Survey) {
    let notes = distinct(survey.tests.iter().flat_map(|test| &test.notes));
    if !notes.is_empty() {
        text.push('\n');
    }
    for note in notes {
        let mut tests = survey.tests.iter().filter(|test| test.notes.contains(note));
        let first = tests.next().map_or("", |test| &test.name);
        let who = match tests.count() {
            0 => first.to_owned(),
            others => format!("{first} and {}", counted(others, "other")),
        };
        text.push_str(&paragraph(0, &format!("{who}: {note}.")));
    }
}
