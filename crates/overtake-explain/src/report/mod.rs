//! Results as one HTML file that needs nothing else. The types here are the data that its script reads.

mod walk;

use crate::escape;
use compact_str::CompactString;
use serde::Serialize;
pub use walk::Walk;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("style.css");

/// One module, in which each file uses only those before it.
const SCRIPTS: [&str; 6] = [
    include_str!("script/common.js"),
    include_str!("script/witness.js"),
    include_str!("script/detail.js"),
    include_str!("script/table.js"),
    include_str!("script/plot.js"),
    include_str!("script/summary.js"),
];

/// Runs side by side.
#[derive(Default, Serialize)]
pub struct Report {
    /// The name of each run: its model, its file, or both.
    pub runs: Vec<String>,
    /// The tests, in the order shown at first.
    pub tests: Vec<Row>,
    /// How many results could have had a witness.
    pub reachable: usize,
}

/// One test in all the runs.
#[derive(Default, Serialize)]
pub struct Row {
    /// Its name.
    pub name: CompactString,
    /// Its file.
    pub path: Option<String>,
    /// The text of that file.
    pub source: Option<String>,
    /// Its condition.
    pub condition: Option<String>,
    /// How the runs differ.
    pub difference: Agreement,
    /// The places that any run observes.
    pub places: Vec<CompactString>,
    /// The final states of any run: the values of `places`, with a tab between them.
    pub states: Vec<String>,
    /// The indices of the states in which the proposition holds.
    pub satisfying: Vec<usize>,
    /// Its result in each run that has it.
    pub results: Vec<Option<Cell>>,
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
    /// A run that reaches the condition, or a fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Walk>,
}

impl Report {
    /// The whole file.
    pub fn html(&self) -> String {
        let data = serde_json::to_string(self).expect("every key is a string");
        // The data goes in last, so that nothing in it is taken for a slot.
        PAGE.replacen("/*style*/", STYLE, 1).replacen("/*script*/", &SCRIPTS.concat(), 1).replacen(
            "\"data goes here\"",
            &escape::script(&data),
            1,
        )
    }
}
