//! The spread of sizes: a strip for each series, with a dot for each test.

use super::canvas::{CHARACTER, Canvas, FAINT, GRID, INK, LogScale, MARGIN, WIDTH, colour, labelled_series};
use crate::counts::survey::{Survey, distinct, unit};
use crate::counts::text::shortened;
use crate::style::counted;
use ahash::AHashSet;

const TOP: f64 = 80.0;
const STRIP_HEIGHT: f64 = 46.0;
/// The dots of a strip are dealt into lanes, so that fewer hide each other.
const LANES: [f64; 9] = [0.0, -9.0, 9.0, -3.0, 6.0, -12.0, 3.0, -6.0, 12.0];
const MEDIAN_WIDTH: f64 = 90.0;
const LONGEST_LABEL: usize = 44;

pub fn plot(survey: &Survey) -> String {
    let series = labelled_series(survey);
    let longest = series.iter().map(|(_, label)| label.chars().count().min(LONGEST_LABEL)).max().unwrap_or(0);
    let (left, right) = (MARGIN + longest as f64 * CHARACTER + 16.0, WIDTH - MARGIN - MEDIAN_WIDTH);
    let bottom = TOP + series.len() as f64 * STRIP_HEIGHT;
    let figures = series.iter().flat_map(|&(index, _)| survey.figures(index)).map(|(_, figure)| figure);
    let scale = LogScale::new(figures, 12, (left, right));

    let mut canvas = Canvas::default();
    for (x, label) in scale.ticks() {
        canvas.line(&[(x, TOP), (x, bottom)], GRID, "");
        canvas.markup((x, bottom + 20.0), "middle", FAINT, &label);
    }
    canvas.text(((left + right) / 2.0, bottom + 42.0), "middle", FAINT, &unit(&survey.series).to_lowercase());
    canvas.text((WIDTH - MARGIN, TOP - 4.0), "end", FAINT, "median");

    let rungs = distinct(survey.series.iter().map(|series| &series.rung));
    for (row, (index, label)) in series.iter().enumerate() {
        let middle = TOP + (row as f64 + 0.5) * STRIP_HEIGHT;
        let rung = rungs.iter().position(|&rung| *rung == survey.series[*index].rung).unwrap_or(0);
        canvas.text((left - 16.0, middle + 4.0), "end", INK, &shortened(label, LONGEST_LABEL));
        draw_strip(&mut canvas, survey, *index, &scale, middle, colour(rung));
    }
    let reading = "A dot is a test. The box holds the middle half of the tests, and its bar is the median.";
    canvas.finish(survey, &counted(survey.tests.len(), "test"), reading, bottom + 60.0)
}

fn draw_strip(
    canvas: &mut Canvas,
    survey: &Survey,
    index: usize,
    scale: &LogScale,
    middle: f64,
    colour: &str,
) {
    // A dot that would hide behind another is left out, which keeps the file small for any number of tests.
    let mut drawn = AHashSet::new();
    for (number, (test, figure)) in survey.figures(index).enumerate() {
        let (x, lane) = (scale.place(figure), number % LANES.len());
        if drawn.insert((x as u32, lane, figure.is_lower_bound)) {
            canvas.dot((x, middle + LANES[lane]), colour, 0.5, &test.name, figure);
        }
    }

    let Some(median) = survey.median(index) else { return };
    let sorted = survey.sorted_figures(index);
    let quarter = (sorted.len() - 1) / 4;
    let [low, high] = [quarter, sorted.len() - 1 - quarter].map(|rank| scale.place(sorted[rank].1));
    let (top, bottom, x) = (middle - 17.0, middle + 17.0, scale.place(&median));
    canvas.line(&[(low, top), (high, top), (high, bottom), (low, bottom), (low, top)], INK, "");
    canvas.line(&[(x, top), (x, bottom)], INK, r#"stroke-width="2.5""#);
    canvas.text((WIDTH - MARGIN, middle + 4.0), "end", INK, &median.within(11));
}
