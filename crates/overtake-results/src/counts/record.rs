//! The count of one test on one rung: a line of `count --format json`.

use crate::{RecordStatus, Version};
use num_bigint::BigUint;
use overtake_litmus::Name;
use serde::{Deserialize, Serialize};

/// The strategy that counts executions, and is no rung of the ladder.
pub const EXECUTIONS: &str = "executions";

/// The count of one test on one rung. Unless the status is complete, each figure is a lower bound.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CountRecord {
    /// The version of the format.
    #[serde(default)]
    pub version: Version,
    /// The test's name.
    pub name: Name,
    /// Its file, as the run named it.
    #[serde(default)]
    pub path: String,
    /// The model's name. A file that could not be read may have none.
    pub model: Option<Name>,
    /// The rung. A file that could not be read has none.
    pub strategy: Option<Name>,
    /// The reductions that were turned off.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<Name>,
    /// Why the search ended.
    pub status: RecordStatus,
    /// The configurations, the nodes of the tree, or the executions.
    #[serde(with = "integer")]
    pub configurations: BigUint,
    /// The steps between them.
    #[serde(with = "integer")]
    pub transitions: BigUint,
    /// The final configurations that differ in memory or in an observed register.
    pub finals: u64,
    /// How many visited sets were used.
    #[serde(default)]
    pub partitions: u64,
    /// The configurations of the largest partition.
    #[serde(default)]
    pub largest: u64,
    /// The memory that the largest visited set held.
    #[serde(default)]
    pub bytes: usize,
    /// How long it took.
    #[serde(default)]
    pub seconds: f64,
    /// Of those that were stored, which for `tree` and `dag` is far fewer than are counted.
    #[serde(default)]
    pub configurations_per_second: u64,
    /// What the reader must know, such as a shortcut that was left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// For [`RecordStatus::Error`], the error as it was shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

impl CountRecord {
    /// Whether its figures are exact.
    pub fn is_complete(&self) -> bool {
        self.status == RecordStatus::Complete
    }
}

/// The most digits of a count that is read. To parse one takes time that grows with their square.
const MOST_DIGITS: usize = 100_000;

/// Reads a count, which is digits alone.
pub(super) fn parse_count(digits: &str) -> Result<BigUint, &'static str> {
    let is_plain = digits.len() <= MOST_DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_plain.then(|| digits.parse().ok()).flatten().ok_or("expected a count, in digits alone")
}

/// A JSON integer of any size.
mod integer {
    use super::{BigUint, parse_count};
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
    use serde_json::value::RawValue;

    pub fn serialize<S: Serializer>(number: &BigUint, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(number.to_string()).map_err(ser::Error::custom)?.serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BigUint, D::Error> {
        parse_count(Box::<RawValue>::deserialize(deserializer)?.get()).map_err(de::Error::custom)
    }
}
