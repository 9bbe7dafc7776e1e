//! Results as they are stored, read back and compared.

mod read;
mod record;
mod states;

pub use read::read;
pub use record::{Record, Shard, Status, observation_name};
pub use states::States;
