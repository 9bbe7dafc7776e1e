//! The paper's memory models: which operation may overtake which, and who may see a write early.

mod definition;
mod file;
mod grain;
mod predicate;

pub(crate) use definition::{StoreModel, conventions};
pub(crate) use file::read_file;
pub use grain::Grain;
pub use predicate::Operation;
