//! Witnesses in the paper's models, which are runs of the literal rules.

mod literal_run;
mod rebuild;

pub(crate) use literal_run::LiteralRun;
pub(crate) use rebuild::rebuild;
