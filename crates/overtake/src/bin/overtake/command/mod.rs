//! The subcommands, one module each.

mod generate;
mod manual;
mod models;

use crate::exit::{Exit, Failure};

/// A subcommand. Its help is on its arguments.
#[derive(clap::Subcommand)]
pub enum Command {
    Generate(generate::Generate),
    Models(models::Models),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    /// Runs it.
    pub fn run(self) -> Result<Exit, Failure> {
        match self {
            Command::Generate(command) => command.run(),
            Command::Models(command) => command.run(),
            Command::Completions(command) => command.run(),
            Command::Man(command) => command.run(),
        }
    }
}
