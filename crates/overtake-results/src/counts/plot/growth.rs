//! Size against N: a panel for each family of tests, with a line for each series.

use super::canvas::{
    CHARACTER, Canvas, FAINT, GRID, INK, LogScale, MARGIN, Point, WIDTH, colour, labelled_series,
};
use crate::counts::survey::{Survey, TestCounts};
use crate::counts::text::shortened;
use std::collections::BTreeMap;

/// With more families than this, the spread says more.
const MOST_FAMILIES: usize = 24;
const LEGEND_TOP: f64 = 76.0;
const PANEL_HEIGHT: f64 = 290.0;
const DASHES: [&str; 3] = ["none", "7 4", "2 3"];

/// For each family, as `ring-N`, its tests by their N.
pub type Families<'a> = BTreeMap<String, BTreeMap<u32, &'a TestCounts>>;

/// The families of a batch, if each of its tests has its own place in one, and some family has two tests.
pub fn families(survey: &Survey) -> Option<Families<'_>> {
    let mut families = Families::new();
    for test in survey.tests.iter().filter(|test| !test.is_unread) {
        let (family, size) = family_of(&test.name)?;
        if families.entry(family).or_default().insert(size, test).is_some() {
            return None;
        }
    }
    (families.len() <= MOST_FAMILIES && families.values().any(|tests| tests.len() > 1)).then_some(families)
}

/// `tas-4-weak` is the member 4 of `tas-N-weak`.
fn family_of(name: &str) -> Option<(String, u32)> {
    let mut words: Vec<&str> = name.split('-').collect();
    let (place, size) =
        words.iter().enumerate().skip(1).find_map(|(place, word)| Some((place, word.parse().ok()?)))?;
    words[place] = "N";
    Some((words.join("-"), size))
}

pub fn plot(survey: &Survey, families: &Families) -> String {
    let series = labelled_series(survey);
    let mut canvas = Canvas::default();
    let top = draw_legend(&mut canvas, &series) + 16.0;
    let across = match families.len() {
        4 => 2,
        panels => panels.min(3),
    };
    let width = (WIDTH - 2.0 * MARGIN) / across as f64;
    for (number, (family, tests)) in families.iter().enumerate() {
        let corner =
            (MARGIN + (number % across) as f64 * width, top + (number / across) as f64 * PANEL_HEIGHT);
        canvas.bold(
            (corner.0 + width / 2.0, corner.1 + 14.0),
            "middle",
            &shortened(family, (width / CHARACTER) as usize - 6),
        );
        draw_panel(&mut canvas, &series, tests, corner, width);
    }
    let height = top + families.len().div_ceil(across) as f64 * PANEL_HEIGHT;
    canvas.finish(
        survey,
        "tests that grow with N",
        "The scale is logarithmic, so a straight line is exponential growth.",
        height,
    )
}

/// The colour and the stroke of a line. Dashes take over where the colours run out.
fn pen(line: usize) -> (&'static str, String) {
    let round = (0..line).filter(|&earlier| colour(earlier) == colour(line)).count();
    (colour(line), format!(r#"stroke-width="2" stroke-dasharray="{}""#, DASHES[round % DASHES.len()]))
}

/// Returns where it ends.
fn draw_legend(canvas: &mut Canvas, series: &[(usize, String)]) -> f64 {
    let (mut x, mut y) = (MARGIN, LEGEND_TOP);
    for (line, (_, label)) in series.iter().enumerate() {
        let width = 44.0 + label.chars().count() as f64 * CHARACTER;
        if x > MARGIN && x + width > WIDTH - MARGIN {
            (x, y) = (MARGIN, y + 20.0);
        }
        let (colour, stroke) = pen(line);
        canvas.line(&[(x, y - 4.0), (x + 22.0, y - 4.0)], colour, &stroke);
        canvas.text((x + 28.0, y), "start", INK, label);
        x += width;
    }
    y
}

fn draw_panel(
    canvas: &mut Canvas,
    series: &[(usize, String)],
    tests: &BTreeMap<u32, &TestCounts>,
    corner: Point,
    width: f64,
) {
    let (left, right) = (corner.0 + 40.0, corner.0 + width - 20.0);
    let (top, bottom) = (corner.1 + 28.0, corner.1 + PANEL_HEIGHT - 50.0);
    let figures = tests.values().flat_map(|test| &test.cells).filter_map(|cell| cell.figure());
    let scale = LogScale::new(figures, 7, (bottom, top));
    for (y, label) in scale.ticks() {
        canvas.line(&[(left, y), (right, y)], GRID, "");
        canvas.markup((left - 6.0, y + 4.0), "end", FAINT, &label);
    }

    let [least, most] =
        [tests.keys().min(), tests.keys().max()].map(|size| f64::from(size.copied().unwrap_or(0)));
    let x_of = |size: u32| {
        let share = if most > least { (f64::from(size) - least) / (most - least) } else { 0.5 };
        left + 12.0 + share * (right - left - 24.0)
    };
    let mut free_from = f64::MIN;
    for &size in tests.keys() {
        let (label, x) = (size.to_string(), x_of(size));
        let half_width = (label.len() + 1) as f64 * CHARACTER / 2.0;
        if x - half_width >= free_from {
            canvas.text((x, bottom + 18.0), "middle", FAINT, &label);
            free_from = x + half_width;
        }
    }
    canvas.text(((left + right) / 2.0, bottom + 35.0), "middle", FAINT, "N");

    for (line, &(index, _)) in series.iter().enumerate() {
        let (colour, stroke) = pen(line);
        let figures =
            || tests.iter().filter_map(|(&size, test)| Some((x_of(size), test, test.cells[index].figure()?)));
        // A line through lower bounds would show where the limit was, and not how the tests grow.
        let exact = figures().filter(|(.., figure)| !figure.is_lower_bound);
        canvas.line(
            &exact.map(|(x, _, figure)| (x, scale.place(figure))).collect::<Vec<_>>(),
            colour,
            &stroke,
        );
        figures().for_each(|(x, test, figure)| {
            canvas.dot((x, scale.place(figure)), colour, 1.0, &test.name, figure)
        });
    }
}
