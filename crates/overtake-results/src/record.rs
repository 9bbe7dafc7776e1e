//! The result of one test in one model: a line of `--format json`, or a block of a log.

use super::{Difference, States};
use crate::{Exit, Fault};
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
    /// herd7's hash of the test, which tells it from others of its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hash: Option<Name>,
    /// The model's name. A file that could not be read may have none.
    pub model: Option<Name>,
    /// The model's file, unless it is built in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model_file: Option<String>,
    /// A digest of the model's text, unless it is built in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model_digest: Option<Name>,
    /// The folders after `-I`, for a model from a file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub include: Vec<String>,
    /// The names after `--variant` that the model was made with.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub variants: Vec<String>,
    /// The file after `--bell`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bell: Option<String>,
    /// The file after `--macros`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub macros: Option<String>,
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
    /// For a whole program, the faults that were found. A search stops at the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faults: Option<Vec<Fault>>,
    /// Whether a baseline has the same faults, or is to have them from now on.
    #[serde(skip)]
    pub is_fault_expected: bool,
    /// Whether some run never ends. A log does not say, nor does a search that was cut short and found none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hangs: Option<bool>,
    /// The line of a loop in which some run hangs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hang_line: Option<u32>,
    /// For [`RecordStatus::Bounded`], the loop that was cut and what grows in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cutoff: Option<String>,
    /// Why the verdict, though true, is surely not what was meant.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// Whether its values were read from hexadecimal. Compare them by way of [`Record::states_beside`].
    #[serde(skip)]
    pub is_hexadecimal: bool,
    /// The bits of each place, if the test is at hand and some value is negative.
    #[serde(skip)]
    pub widths: Box<[(Name, u32)]>,
    /// The flags that the model raises on some run, sorted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<String>,
    /// From `compile`: the states of the code that ISO C does not allow its source.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub miscompiled: Vec<String>,
    /// From `compile`: those that only load buffering explains, which ISO C allows and `rc11` does not.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub load_buffering: Vec<String>,
    /// How often each state was seen, in a log from hardware.
    #[serde(skip)]
    pub seen: Box<[u64]>,
    /// The size of the search.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub configurations: Option<u64>,
    /// How long it took.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
    /// For [`RecordStatus::Error`], the error as it was shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// Where it belongs, in a run that was split.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<Box<Shard>>,
    /// How it differs from `--expect` and `--observed`, in words.
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    pub differences: Vec<Difference>,
    /// Those words, as a file had them. They were about another run's `--expect`, and so are not written again.
    #[serde(default, skip_serializing, rename = "differences")]
    pub stored_differences: Box<[String]>,
    /// In the last result of a run with `--expect`: the tests that were expected, and have no result.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gone: Option<Box<[Gone]>>,
}

/// A test that was expected, and has no result.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Gone {
    /// Its name.
    pub name: Name,
    /// Its file, unless a log or a kinds file expected it.
    pub path: Option<String>,
    /// Its model, likewise.
    pub model: Option<Name>,
}

impl Record {
    /// The observation that follows from its status and from which states satisfy the proposition.
    pub fn implied_observation(&self) -> Option<Observation> {
        match (self.satisfying.is_empty(), self.satisfying.len() == self.states.len()) {
            _ if self.is_a_verdict_alone() => self.observation,
            (false, false) => Some(Observation::Sometimes),
            _ if self.status != RecordStatus::Complete => None,
            (true, _) => Some(Observation::Never),
            (false, true) => Some(Observation::Always),
        }
    }

    /// Whether it is a result of `--verdict`, which has an observation and lists no states.
    pub fn is_a_verdict_alone(&self) -> bool {
        self.status == RecordStatus::Settled && self.states.is_empty() && self.faults.is_none()
    }

    /// Adds its [`json_line`] to `text`. The states are most of it, and are written a quicker way.
    pub fn push_json_line(&self, text: &mut String) {
        // A quote inside a string has a backslash before it, so this can only be the field.
        const STATES: &str = ",\"states\":[";
        let line = json_line(&Record { states: States::default(), ..self.clone() });
        let (before, after) = line.split_at(line.find(STATES).expect("it has that field") + STATES.len());
        text.push_str(before);
        self.states.write_json_objects(text);
        text.push_str(after);
    }

    /// Whether the proposition holds in its state of that index.
    pub fn satisfies(&self, index: usize) -> bool {
        self.satisfying.binary_search(&index).is_ok()
    }

    /// Whether it is of a whole program in which a fault was found.
    pub fn has_fault(&self) -> bool {
        self.faults.as_ref().is_some_and(|faults| !faults.is_empty())
    }

    /// Whether later runs can be held to it.
    pub fn is_fit_for_a_baseline(&self) -> bool {
        self.status.is_repeatable() || self.has_fault()
    }

    /// Whether some run is known never to end.
    pub fn is_known_to_hang(&self) -> bool {
        self.hangs == Some(true)
    }

    /// Whether both have a hash, and so are known to be of different tests.
    pub fn is_of_other_test(&self, other: &Record) -> bool {
        self.hash.as_ref().zip(other.hash.as_ref()).is_some_and(|(one, other)| one != other)
    }

    /// Whether both are in one model, which is so for two of one file even if it was edited between them.
    pub fn is_in_model_of(&self, other: &Record) -> bool {
        self.model == other.model || self.model_file.is_some() && self.model_file == other.model_file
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
    /// With `--first`, the search ended once its verdict was `Sometimes`. With `--verdict`, it has found the verdict.
    /// That of a program ended at a fault.
    Settled,
    /// The test could not be read or run, or one of its runs goes wrong.
    #[default]
    Error,
}

impl RecordStatus {
    /// The exit code that it gives.
    pub fn exit(self) -> Exit {
        match self {
            RecordStatus::Complete | RecordStatus::Share | RecordStatus::Settled => Exit::Success,
            RecordStatus::Error => Exit::Error,
            _ => Exit::CutShort,
        }
    }

    /// Whether the verdict is known, and no limit was met.
    pub fn is_decided(self) -> bool {
        matches!(self, RecordStatus::Complete | RecordStatus::Settled)
    }

    /// Whether the same search always finds the same states. A bound on loops cuts the same runs every
    /// time, and the other limits do not.
    pub fn is_repeatable(self) -> bool {
        matches!(self, RecordStatus::Complete | RecordStatus::Bounded)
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
            RecordStatus::Settled => "settled",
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
    let mut bytes = Vec::with_capacity(512);
    serde_json::to_writer(&mut bytes, value).expect("our types have only strings as keys");
    bytes.push(b'\n');
    String::from_utf8(bytes).expect("JSON is UTF-8")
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
