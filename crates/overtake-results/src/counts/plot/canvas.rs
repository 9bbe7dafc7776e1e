//! What both plots draw with. There is no style sheet and no id, so a plot looks the same wherever it is put.

use crate::counts::survey::{Series, Survey, distinct};
use crate::counts::text::{Figure, log10, shortened};
use crate::counts::unit;
use crate::put;
use overtake_litmus::escape::Xml;

pub const INK: &str = "#1f2328";
pub const FAINT: &str = "#57606a";
pub const GRID: &str = "#e1e4e8";
/// These can be told apart with each common kind of colour blindness.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31"];

pub const WIDTH: f64 = 900.0;
pub const MARGIN: f64 = 24.0;
/// About how wide a character is.
pub const CHARACTER: f64 = 7.0;

/// Across and down from the top left corner.
pub type Point = (f64, f64);

pub fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOURS.len()]
}

/// The series that have a figure, each with what tells it from the others.
pub fn labelled_series(survey: &Survey) -> Vec<(usize, String)> {
    let has_several_models = distinct(survey.series.iter().map(|series| &series.model)).len() > 1;
    let label = |series: &Series| match has_several_models {
        true => format!("{}, {}", series.label(), shortened(&series.model, 20)),
        false => series.label(),
    };
    let counted = (0..survey.series.len()).filter(|&index| survey.figures(index).next().is_some());
    counted.map(|index| (index, label(&survey.series[index]))).collect()
}

/// A scale of whole powers of ten.
pub struct LogScale {
    lowest: u64,
    highest: u64,
    /// The powers from one tick to the next.
    step: u64,
    /// Where the lowest and the highest power are drawn.
    ends: (f64, f64),
}

impl LogScale {
    /// A scale that has room for `figures`, in at most about `most_ticks` steps.
    pub fn new<'a>(figures: impl Iterator<Item = &'a Figure>, most_ticks: u64, ends: (f64, f64)) -> Self {
        let powers = figures.map(|figure| log10(&figure.value));
        let (least, most) =
            powers.fold((f64::MAX, 0f64), |(least, most), power| (least.min(power), most.max(power)));
        let (lowest, highest) = (least.min(most).floor() as u64, most.ceil() as u64);
        let step = (highest - lowest).div_ceil(most_ticks).max(1);
        let lowest = lowest / step * step;
        Self { lowest, highest: highest.next_multiple_of(step).max(lowest + step), step, ends }
    }

    pub fn place(&self, figure: &Figure) -> f64 {
        self.place_of_power(log10(&figure.value))
    }

    fn place_of_power(&self, power: f64) -> f64 {
        let share = (power - self.lowest as f64) / (self.highest - self.lowest) as f64;
        self.ends.0 + share * (self.ends.1 - self.ends.0)
    }

    /// Where each tick is, and its label as markup.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let label = |power| match power {
            0 => "1".into(),
            1 => "10".into(),
            _ => format!(r#"10<tspan dy="-5" font-size="9">{power}</tspan>"#),
        };
        let powers = (self.lowest..=self.highest).step_by(self.step as usize);
        powers.map(move |power| (self.place_of_power(power as f64), label(power)))
    }
}

#[derive(Default)]
pub struct Canvas {
    elements: String,
}

impl Canvas {
    /// `anchor` is `start`, `middle` or `end`.
    pub fn text(&mut self, at: Point, anchor: &str, colour: &str, text: &str) {
        self.markup(at, anchor, colour, &Xml(text).to_string());
    }

    pub fn bold(&mut self, at: Point, anchor: &str, text: &str) {
        self.markup(at, anchor, INK, &format!(r#"<tspan font-weight="bold">{}</tspan>"#, Xml(text)));
    }

    pub fn markup(&mut self, (x, y): Point, anchor: &str, colour: &str, markup: &str) {
        self.add(format!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{colour}">{markup}</text>"#
        ));
    }

    /// `style` has the attributes of the stroke, but for its colour.
    pub fn line(&mut self, points: &[Point], colour: &str, style: &str) {
        let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.add(format!(
            r#"<polyline points="{}" fill="none" stroke="{colour}" {style}/>"#,
            points.join(" ")
        ));
    }

    /// A full dot for an exact figure, and a hollow one for a lower bound. `name` shows under the pointer.
    pub fn dot(&mut self, (x, y): Point, colour: &str, opacity: f64, name: &str, figure: &Figure) {
        let paint = match figure.is_lower_bound {
            true => format!(r##"r="3.5" fill="#fff" stroke="{colour}" stroke-width="1.5""##),
            false => format!(r#"r="3" fill="{colour}" fill-opacity="{opacity}""#),
        };
        let title = format!("{name}: {}", figure.within(24));
        self.add(format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" {paint}><title>{}</title></circle>"#,
            Xml(&title)
        ));
    }

    fn add(&mut self, element: String) {
        put!(&mut self.elements, "{element}\n");
    }

    /// The whole picture, under a heading that names `what` is counted and a line on how to read it.
    pub fn finish(mut self, survey: &Survey, what: &str, reading: &str, height: f64) -> String {
        let models = distinct(survey.series.iter().map(|series| series.model.as_str())).join(", ");
        let title = shortened(&format!("{} of {what} in {models}", unit(&survey.series)), 100);
        let mut figures = survey.tests.iter().flat_map(|test| &test.cells).filter_map(|cell| cell.figure());
        let hollow =
            if figures.any(|figure| figure.is_lower_bound) { " A hollow dot is a lower bound." } else { "" };
        self.markup(
            (MARGIN, 30.0),
            "start",
            INK,
            &format!(r#"<tspan font-size="16" font-weight="bold">{}</tspan>"#, Xml(&title)),
        );
        self.text((MARGIN, 50.0), "start", FAINT, &format!("{reading}{hollow}"));

        let size = format!(r#"width="{WIDTH}" height="{height:.0}""#);
        let font = r#"font-family="Helvetica,Arial,sans-serif" font-size="13""#;
        let root = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} {height:.0}" role="img" {font}>"#
        );
        format!(
            "{root}\n<title>{}</title>\n<rect {size} fill=\"#fff\"/>\n{}</svg>\n",
            Xml(&title),
            self.elements
        )
    }
}
