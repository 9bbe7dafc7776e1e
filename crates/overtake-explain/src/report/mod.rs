//! Results as one HTML file that needs nothing else. The types here are the data that its script reads.

mod walk;
mod why_not;
mod writer;

use compact_str::CompactString;
use serde::Serialize;
pub use walk::Walk;
pub use why_not::WhyNot;
pub use writer::{ROWS_IN_A_GROUP, ReportWriter};

/// One test in all the runs.
#[derive(Default, Serialize)]
pub struct Row {
    /// Its name.
    pub name: CompactString,
    /// Its file.
    pub path: Option<String>,
    /// How the runs differ.
    pub difference: Agreement,
    /// Its result in each run that has it.
    pub results: Vec<Option<Cell>>,
    /// What is shown only once the test is opened. [`ReportWriter`] decides how to carry it.
    #[serde(skip)]
    pub details: Details,
}

/// The larger part of a test's row, which the table of tests does not need.
#[derive(Default, Serialize)]
pub struct Details {
    /// The text of its file.
    pub source: Option<String>,
    /// Its condition.
    pub condition: Option<String>,
    /// The places that any run observes.
    pub places: Vec<CompactString>,
    /// The final states of any run: the values of `places`, with a tab between them.
    pub states: Vec<String>,
    /// The indices of the states in which the proposition holds.
    pub satisfying: Vec<usize>,
}

/// How far the runs agree on a test, from the most pressing case down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Agreement {
    /// They differ in their verdicts.
    Verdict,
    /// They differ in their final states.
    States,
    /// Some run lacks the test, did not finish it, or observes other places.
    Unknown,
    /// They have the same final states.
    #[default]
    Same,
}

/// One test in one run.
#[derive(Serialize)]
pub struct Cell {
    /// `Never`, `Sometimes` or `Always`, if the search can tell.
    pub observation: Option<&'static str>,
    /// Why the search ended.
    pub status: &'static str,
    /// For each of the test's states, `1` if this run has it and `0` if not.
    pub has: String,
    /// The size of the search.
    pub configurations: Option<u64>,
    /// What `-m` must be given for its model.
    pub model: Option<CompactString>,
    /// What went wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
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
}
