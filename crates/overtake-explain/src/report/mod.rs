//! Results as one HTML file that needs nothing else. The types here are the data that its script reads.

mod walk;
mod why_not;
mod writer;

use compact_str::CompactString;
use serde::Serialize;
pub use walk::Walk;
pub use why_not::WhyNot;
pub use writer::{ROWS_IN_A_GROUP, ReportWriter};

/// What the columns of a report are.
#[derive(Serialize)]
pub struct Heading {
    /// The runs, each named by its model, its file, or both.
    pub runs: Vec<String>,
    /// The ways in which the tests were counted.
    pub series: Vec<Series>,
    /// Whether some run was set against a baseline, or repeats an earlier one.
    pub has_baseline: bool,
}

/// One way in which the tests were counted.
#[derive(Serialize)]
pub struct Series {
    /// Its strategy and its model.
    pub name: String,
    /// If not, it counts configurations.
    pub is_of_executions: bool,
}

/// One test in all the runs.
#[derive(Default, Serialize)]
pub struct Row {
    /// Its name.
    pub name: CompactString,
    /// Its file.
    pub path: Option<String>,
    /// How the runs differ.
    pub difference: Agreement,
    /// What has become of each result that is not as its baseline has it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub changes: Vec<Change>,
    /// A line for each of its changes, or with none for each of its other [`Details::contrasts`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub gists: Vec<String>,
    /// Its result in each run that has it.
    pub results: Vec<Option<Cell>>,
    /// Its count in each series that has it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sizes: Vec<Option<Size>>,
    /// What is shown only once the test is opened. [`ReportWriter`] decides how to carry it.
    #[serde(skip)]
    pub details: Details,
}

/// The larger part of a test's row, which the table of tests does not need.
#[derive(Default, Serialize)]
pub struct Details {
    /// The text of its file.
    pub source: Option<String>,
    /// With no source: whether the file is there, and holds something else.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_file: bool,
    /// Its condition.
    pub condition: Option<String>,
    /// The places that any run observes.
    pub places: Vec<CompactString>,
    /// The final states of any run: the values of `places`, with a tab between them.
    pub states: Vec<String>,
    /// The indices of the states in which the proposition holds.
    pub satisfying: Vec<usize>,
    /// How its results differ from their baselines, and from each other.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub contrasts: Vec<Contrast>,
}

/// How one result differs from another.
#[derive(Serialize)]
pub struct Contrast {
    /// The run whose result it is, if that has changed.
    pub changed_run: Option<usize>,
    /// Which the two are.
    pub heading: String,
    /// The differences, in the words of `check`.
    pub lines: Vec<String>,
}

/// What has become of a result since its baseline, from the most pressing case down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    /// It is another.
    Changed,
    /// It forbids a state that hardware has shown.
    Contradicted,
    /// The baseline lacks it.
    New,
    /// The run lacks it.
    Gone,
}

/// How far the runs agree on a test, from the most pressing case down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Agreement {
    /// They differ in their verdicts.
    Verdict,
    /// They differ in their final states.
    States,
    /// They differ in whether some run hangs.
    Hangs,
    /// They differ in their flags.
    Flags,
    /// Some run lacks the test, did not finish it, or observes other places.
    Unknown,
    /// They have the same final states.
    #[default]
    Same,
}

/// One test in one series.
#[derive(Serialize)]
pub struct Size {
    /// In decimal. Unless the status is `complete`, it is a lower bound.
    pub count: String,
    /// Why the count ended.
    pub status: &'static str,
    /// What went wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

/// Why a result has no witness or cycle, though it could have.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum LeftOut {
    /// The report has as many as it may.
    TooMany,
    /// The search for it met this limit.
    Limit(&'static str),
    /// Its model cannot be read.
    NoModel,
    /// Its test has been edited since.
    OtherTest,
    /// Its test and its model now give another.
    OtherResult,
}

/// One test in one run.
#[derive(Default, Serialize)]
pub struct Cell {
    /// `Never`, `Sometimes` or `Always`, if the search can tell.
    pub observation: Option<&'static str>,
    /// For a whole program, the kind of each fault that was found, and how `check` tells it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faults: Option<Vec<(String, String)>>,
    /// Why the search ended.
    pub status: &'static str,
    /// For each of the test's states, `1` if this run has it and `0` if not.
    pub has: String,
    /// Whether a state that it lacks may yet be possible.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_partial: bool,
    /// The size of the search.
    pub configurations: Option<u64>,
    /// What `-m` must be given for its model.
    pub model: Option<CompactString>,
    /// The other words that `explain` must be given.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub options: Vec<String>,
    /// What went wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// What `check` says of it, if it is undecided or hangs.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sentences: Vec<String>,
    /// The flags that its model raises.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<String>,
    /// Whether some run hangs.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub hangs: bool,
    /// Why the verdict is surely not what was meant.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// A run that reaches the condition, or a fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Walk>,
    /// Why no run reaches it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why_not: Option<WhyNot>,
    /// Why it has neither.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left_out: Option<LeftOut>,
}
