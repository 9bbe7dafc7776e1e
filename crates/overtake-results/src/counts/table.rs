//! The table of a batch: a row for each test, with its configurations in each series.

use super::survey::{Cell, Series, TestCounts, distinct};
use super::text::{WIDTH, shortened};
use crate::put;
use crate::style::{FAINT, Palette, RED, YELLOW};
use overtake_litmus::Name;

/// The room for a figure and the space before it.
const NARROWEST_COLUMN: usize = 8;
const WIDEST_COLUMN: usize = 18;
/// Past this many series, each model gets a row of its own.
const MOST_COLUMNS: usize = 7;
const LONGEST_NAME: usize = 32;
const LONGEST_MODEL: usize = 8;

/// The layout of a table, which is settled first so that each row can be printed when it is known.
pub struct BatchTable {
    /// The headings of the columns. There may be a line of rungs and a line of models.
    headings: Vec<Vec<String>>,
    /// The rows that a test may have.
    rows: Vec<Row>,
    /// The room for a test's name, and for the model of its row.
    label_width: usize,
    column_width: usize,
    palette: Palette,
}

struct Row {
    /// Its model, if there are rows for others.
    model: Option<String>,
    /// The series in each column.
    series: Vec<Option<usize>>,
}

impl BatchTable {
    /// A table for these series, and for names of up to `longest_name` characters. Models go side by side if
    /// they fit and `all_tests_have_all_models`.
    pub fn new(
        series: &[Series],
        all_tests_have_all_models: bool,
        longest_name: usize,
        palette: Palette,
    ) -> Self {
        let models = distinct(series.iter().map(|series| &series.model));
        let (headings, rows) =
            match models.len() == 1 || all_tests_have_all_models && series.len() <= MOST_COLUMNS {
                true => one_row(series, models.len() > 1),
                false => row_for_each_model(series, &models),
            };
        let model_width = rows.iter().flat_map(|row| &row.model).map(|model| 1 + model.chars().count()).max();
        let wanted = longest_name.clamp("test".len(), LONGEST_NAME) + model_width.unwrap_or(0);
        let columns = headings[0].len().max(1);
        let column_width = ((WIDTH - wanted) / columns).clamp(NARROWEST_COLUMN, WIDEST_COLUMN);
        let room = WIDTH.saturating_sub(columns * column_width);
        let label_width = room.min(longest_name.max("test".len()) + model_width.unwrap_or(0));
        Self { headings, rows, label_width, column_width, palette }
    }

    /// The lines that name the columns.
    pub fn header(&self) -> String {
        let mut lines: Vec<String> =
            self.headings.iter().flat_map(|headings| self.heading_lines(headings)).collect();
        if let Some(last) = lines.last_mut().filter(|last| last.starts_with("     ")) {
            last.replace_range(.."test".len(), "test");
        }
        lines.iter().map(|line| format!("{}\n", self.palette.paint(FAINT, line))).collect()
    }

    /// Sets each heading over the end of its column. If one is wider than that, they take two lines in turn.
    fn heading_lines(&self, headings: &[String]) -> Vec<String> {
        let all_fit = headings.iter().all(|heading| heading.chars().count() < self.column_width);
        let mut lines = vec![String::new(); if all_fit { 1 } else { headings.len().min(2) }];
        let turns = lines.len();
        for (column, heading) in headings.iter().enumerate() {
            let line = &mut lines[(column + 1) % turns];
            let room = self.label_width + (column + 1) * self.column_width - line.chars().count();
            put!(line, "{:>room$}", shortened(heading, room - 1));
        }
        lines
    }

    /// The row of a test, or its row for each model.
    pub fn rows(&self, test: &TestCounts) -> String {
        let is_used =
            |row: &&Row| row.series.iter().flatten().any(|&at| !matches!(test.cells[at], Cell::Absent));
        let mut text = String::new();
        if test.is_unread {
            self.put_label(&mut text, &test.name, "");
            put!(&mut text, "{:>1$}\n", self.palette.paint(RED, "error"), self.column_width);
        }
        for (number, row) in self.rows.iter().filter(is_used).enumerate() {
            let name = if number == 0 { &test.name } else { "" };
            self.put_label(&mut text, name, row.model.as_deref().unwrap_or_default());
            for series in &row.series {
                self.put_cell(&mut text, series.map_or(&Cell::Absent, |at| &test.cells[at]));
            }
            text.push('\n');
        }
        text
    }

    /// A name that is too long for its place gets a line of its own, so that it can be searched for.
    fn put_label(&self, text: &mut String, name: &str, model: &str) {
        let model = if model.is_empty() { String::new() } else { format!(" {model}") };
        let (mut name, room) =
            (shortened(name, WIDTH), self.label_width.saturating_sub(model.chars().count()));
        if name.chars().count() > room {
            put!(text, "{}\n", std::mem::take(&mut name));
        }
        put!(text, "{name:room$}{}", self.palette.paint(FAINT, model));
    }

    fn put_cell(&self, text: &mut String, cell: &Cell) {
        let (palette, width) = (self.palette, self.column_width);
        match cell {
            Cell::Absent => put!(text, "{:>width$}", palette.paint(FAINT, "-")),
            Cell::Error => put!(text, "{:>width$}", palette.paint(RED, "error")),
            Cell::Counted(figure) if figure.is_lower_bound => {
                put!(text, "{:>width$}", palette.paint(YELLOW, figure.within(width - 1)))
            }
            Cell::Counted(figure) => put!(text, "{:>width$}", figure.within(width - 1)),
        }
    }
}

/// A column for each series.
fn one_row(series: &[Series], names_models: bool) -> (Vec<Vec<String>>, Vec<Row>) {
    let rungs = series.iter().map(|series| series.word().to_owned()).collect();
    let models = names_models.then(|| series.iter().map(|series| series.model.to_string()).collect());
    let row = Row { model: None, series: (0..series.len()).map(Some).collect() };
    ([rungs].into_iter().chain(models).collect(), vec![row])
}

/// A column for each rung.
fn row_for_each_model(series: &[Series], models: &[&Name]) -> (Vec<Vec<String>>, Vec<Row>) {
    let columns = distinct(series.iter().map(|series| (series.label(), series.word())));
    let row = |&model: &&Name| {
        let is_in = |series: &Series, label: &str| series.model == *model && series.label() == label;
        let series = columns.iter().map(|(label, _)| series.iter().position(|series| is_in(series, label)));
        let room = LONGEST_MODEL.min(WIDTH.saturating_sub(columns.len() * NARROWEST_COLUMN + 1));
        Row { model: Some(shortened(model, room)), series: series.collect() }
    };
    (vec![columns.iter().map(|&(_, word)| word.to_owned()).collect()], models.iter().map(row).collect())
}
