//! Witnesses in the paper's models, which are runs of the literal rules.

mod by_hand;
mod literal_run;
mod rebuild;

pub(crate) use literal_run::LiteralRun;
pub(crate) use rebuild::rebuild;
