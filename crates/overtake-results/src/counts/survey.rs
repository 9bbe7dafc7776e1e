//! The counts of a batch, gathered for its table, its summary and its plot.

use super::text::Figure;
use super::{CountRecord, EXECUTIONS};
use crate::RecordStatus;
use overtake_litmus::Name;

/// One way to count every test: a model, a rung, and the reductions that are turned off.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    /// The model's name.
    pub model: Name,
    /// The rung's name.
    pub rung: Name,
    /// The reductions that are turned off.
    pub without: Vec<Name>,
}

impl Series {
    /// `ordered`, or `ordered without commute, eager`.
    pub(super) fn label(&self) -> String {
        match self.without.is_empty() {
            true => self.rung.to_string(),
            false => format!("{} without {}", self.rung, self.without.join(", ")),
        }
    }

    /// One word, for a place that comes right after that of the same rung with all its reductions.
    pub(super) fn word(&self) -> &str {
        if self.without.is_empty() { &self.rung } else { "without" }
    }
}

/// What the figures of these series are, as a heading.
pub fn unit(series: &[Series]) -> &'static str {
    match series.iter().filter(|series| series.rung == EXECUTIONS).count() {
        0 => "Configurations",
        all if all == series.len() => "Executions",
        _ => "Executions and configurations",
    }
}

/// What one series has for one test.
#[derive(Clone, Debug, Default)]
pub enum Cell {
    /// The test was not counted in this way.
    #[default]
    Absent,
    /// It could not be read or run.
    Error,
    /// Its configurations.
    Counted(Figure),
}

impl Cell {
    pub(super) fn figure(&self) -> Option<&Figure> {
        if let Cell::Counted(figure) = self { Some(figure) } else { None }
    }
}

/// All the counts of one test.
#[derive(Clone, Debug)]
pub struct TestCounts {
    pub(super) name: Name,
    /// One for each series.
    pub(super) cells: Vec<Cell>,
    /// What its counts have to say, and why any was cut short.
    pub(super) notes: Vec<String>,
    pub(super) is_unread: bool,
}

impl TestCounts {
    /// A test with no count yet, in a survey of this many series.
    pub fn new(name: Name, series: usize) -> Self {
        Self { name, cells: vec![Cell::Absent; series], notes: Vec::new(), is_unread: false }
    }

    /// A file that gave no test.
    pub fn unread(name: Name, series: usize) -> Self {
        Self { is_unread: true, ..Self::new(name, series) }
    }

    /// Takes its count in the series at `index`.
    pub fn add(&mut self, index: usize, record: CountRecord) {
        let figure = Figure { is_lower_bound: !record.is_complete(), value: record.configurations };
        self.cells[index] =
            if record.status == RecordStatus::Error { Cell::Error } else { Cell::Counted(figure) };
        for note in cut_short(record.status).into_iter().chain(record.note) {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }
}

/// What to say of a search that ended for this reason, if it gave only lower bounds.
pub(super) fn cut_short(status: RecordStatus) -> Option<String> {
    let is_cut = !matches!(status, RecordStatus::Complete | RecordStatus::Error);
    is_cut.then(|| format!("cut short ({}), so figures marked >= are lower bounds", status.name()))
}

/// The counts of a batch.
#[derive(Clone, Debug)]
pub struct Survey {
    /// Rung by rung, from the foot of the ladder. Within a rung, model by model.
    pub series: Vec<Series>,
    /// In the order of the input.
    pub tests: Vec<TestCounts>,
}

impl Survey {
    /// The tests that have a figure in the series at `index`, each with it.
    pub(super) fn figures(&self, index: usize) -> impl Iterator<Item = (&TestCounts, &Figure)> {
        self.tests.iter().filter_map(move |test| Some((test, test.cells[index].figure()?)))
    }

    /// The same, from the smallest up.
    pub(super) fn sorted_figures(&self, index: usize) -> Vec<(&TestCounts, &Figure)> {
        let mut figures: Vec<_> = self.figures(index).collect();
        figures.sort_by_key(|&(_, figure)| figure);
        figures
    }

    /// The middle figure of a series, or the lower of the two. It is exact if no figure up to it could grow.
    pub(super) fn median(&self, index: usize) -> Option<Figure> {
        let figures = self.sorted_figures(index);
        let lower_half = &figures[..figures.len().div_ceil(2)];
        let is_lower_bound = lower_half.iter().any(|(_, figure)| figure.is_lower_bound);
        Some(Figure { value: lower_half.last()?.1.value.clone(), is_lower_bound })
    }
}

/// The items without their repeats, in the order in which each first comes.
pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    distinct
}
