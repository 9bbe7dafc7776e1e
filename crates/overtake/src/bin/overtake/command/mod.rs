//! The subcommands, one module each.

mod check;
mod compare;
mod compile;
mod count;
mod distinguish;
mod explain;
mod fence;
mod generate;
pub mod herd7;
mod manual;
mod merge;
mod models;
mod program;
mod replay;
mod report;
mod step;

use crate::ending::Ending;

/// A subcommand. Its help is on its arguments.
#[derive(clap::Subcommand)]
pub enum Command {
    Check(check::Check),
    Count(count::Count),
    Explain(explain::Explain),
    Replay(replay::Replay),
    Step(step::Step),
    Fence(fence::Fence),
    Compile(compile::Compile),
    Compare(compare::Compare),
    Merge(merge::Merge),
    Report(report::MakeReport),
    Generate(generate::Generate),
    Distinguish(distinguish::Distinguish),
    Models(models::Models),
    Herd7(herd7::Herd7),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    /// Runs it.
    pub fn run(self) -> Ending {
        match self {
            Command::Check(command) => command.run(),
            Command::Count(command) => command.run(),
            Command::Explain(command) => command.run(),
            Command::Replay(command) => command.run(),
            Command::Step(command) => command.run(),
            Command::Fence(command) => command.run(),
            Command::Compile(command) => command.run(),
            Command::Compare(command) => command.run(),
            Command::Merge(command) => command.run(),
            Command::Report(command) => command.run(),
            Command::Generate(command) => command.run(),
            Command::Distinguish(command) => command.run(),
            Command::Models(command) => command.run(),
            Command::Herd7(command) => herd7::run(&command.words),
            Command::Completions(command) => command.run(),
            Command::Man(command) => command.run(),
        }
    }
}
