//! The result of one test in one model: a line of `--format json`, or a block of a log.

use super::{Difference, States};
use crate::Exit;
use overtake_litmus::Name;
use overtake_litmus::condition::Quantifier;
use overtake_litmus::log::Observation;
use serde::{Deserialize, Serialize};

/// The version of the JSON that is written, and the latest that is read.
pub const VERSION: u32 = 1;

/// The result of one test in one model. A log of herd7 or litmus7 leaves much of it out.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    /// The version of the format.
    #[serde(default)]
    pub version: Version,
    /// The test's name.
    pub name: Name,
    /// Its file, as the run named it.
    pub path: Option<String>,
    /// The model's name. A file that could not be read may have none.
    pub model: Option<Name>,
    /// The model's file, unless it is built in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model_file: Option<String>,
    /// The value of `--unroll`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unroll: Option<u32>,
    /// Why the search ended.
    pub status: RecordStatus,
    /// In how many final states the proposition holds, if the search can tell.
    #[serde(default, with = "observation")]
    pub observation: Option<Observation>,
    /// The test's condition, with its quantifier.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    /// The final states that were found.
    pub states: States,
    /// The indices of the states in which the proposition holds, in order. A log does not give them.
    #[serde(default)]
    pub satisfying: Vec<usize>,
    /// How often each state was seen, in a log from hardware.
    #[serde(skip)]
    pub seen: Vec<u64>,
    /// The size of the search.
    pub configurations: Option<u64>,
    /// How long it took.
    #[serde(default)]
    pub seconds: f64,
    /// For [`RecordStatus::Error`], the error as it was shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// Where it belongs, in a run that was split.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    /// How it differs from `--expect` and `--observed`, in words.
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    pub differences: Vec<Difference>,
}

impl Record {
    /// The observation that follows from its status and from which states satisfy the proposition.
    pub fn implied_observation(&self) -> Option<Observation> {
        match (self.satisfying.is_empty(), self.satisfying.len() == self.states.rows.len()) {
            (false, false) => Some(Observation::Sometimes),
            _ if self.status != RecordStatus::Complete => None,
            (true, _) => Some(Observation::Never),
            (false, true) => Some(Observation::Always),
        }
    }

    /// The quantifier of its condition.
    pub fn quantifier(&self) -> Option<Quantifier> {
        Some(match self.condition.as_ref()?.chars().next()? {
            '~' => Quantifier::NotExists,
            'f' => Quantifier::Forall,
            _ => Quantifier::Exists,
        })
    }
}

/// The version of the format. Only one that this program knows can be read.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(into = "u32", try_from = "u32")]
pub struct Version;

impl From<Version> for u32 {
    fn from(_: Version) -> u32 {
        VERSION
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            1..=VERSION => Ok(Version),
            _ => Err(format!("it is in version {version} of the format, and this overtake reads {VERSION}")),
        }
    }
}

/// Why the search of a test ended. Where shares are merged, the later variant wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum RecordStatus {
    /// Every final state was found.
    Complete,
    /// One share of the test was searched to its end.
    Share,
    /// The bound on a loop cut some run short.
    Bounded,
    /// The memory budget ran out.
    Memory,
    /// The time ran out.
    Timeout,
    /// A signal stopped the run.
    Interrupted,
    /// The test could not be read or run, or one of its runs goes wrong.
    #[default]
    Error,
}

impl RecordStatus {
    /// The exit code that it gives.
    pub fn exit(self) -> Exit {
        match self {
            RecordStatus::Complete | RecordStatus::Share => Exit::Success,
            RecordStatus::Error => Exit::Error,
            _ => Exit::CutShort,
        }
    }

    /// Its word in JSON.
    pub fn name(self) -> &'static str {
        match self {
            RecordStatus::Complete => "complete",
            RecordStatus::Share => "share",
            RecordStatus::Bounded => "bounded",
            RecordStatus::Memory => "memory",
            RecordStatus::Timeout => "timeout",
            RecordStatus::Interrupted => "interrupted",
            RecordStatus::Error => "error",
        }
    }
}

/// What `merge` needs to put a result back in its place, and to see that none is missing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// Which shard gave it, from 1.
    pub index: u64,
    /// How many shards there are.
    pub of: u64,
    /// Its position among the results of the whole run, from 0.
    pub position: usize,
    /// How many results the whole run has.
    pub results: usize,
    /// A digest of the run's file names, models, options and version.
    pub run: Name,
    /// With `--spread`, a digest of the test. The result is then that of one share.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spread: Option<Name>,
}

/// `value` as a line of JSON.
pub fn json_line(value: &impl Serialize) -> String {
    let mut line = serde_json::to_string(value).expect("our types have only strings as keys");
    line.push('\n');
    line
}

/// `Never`, `Sometimes` or `Always`.
pub fn observation_name(observation: Observation) -> &'static str {
    match observation {
        Observation::Never => "Never",
        Observation::Sometimes => "Sometimes",
        Observation::Always => "Always",
    }
}

mod observation {
    use super::{Name, Observation, observation_name};
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(value: &Option<Observation>, serializer: S) -> Result<S::Ok, S::Error> {
        value.map(observation_name).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Observation>, D::Error> {
        let read = |word: Name| {
            [Observation::Never, Observation::Sometimes, Observation::Always]
                .into_iter()
                .find(|&observation| observation_name(observation) == word)
                .ok_or_else(|| D::Error::custom("expected `Never`, `Sometimes`, `Always` or null"))
        };
        Option::deserialize(deserializer)?.map(read).transpose()
    }
}
