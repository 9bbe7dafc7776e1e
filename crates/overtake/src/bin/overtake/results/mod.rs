//! Results as they are stored and read back.

mod difference;
mod read;
mod record;
mod states;
mod union;

pub use difference::{Difference, between};
pub use read::{is_json, parse, read_some, some};
pub use record::{Record, Shard, Status, Version, observation_name};
pub use states::{States, push_state};
pub use union::Union;
