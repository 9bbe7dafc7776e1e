//! The command line. Each command turns its flags into a call of the library, and prints what comes back.

mod command;
mod compiler;
mod ending;
mod herd_habits;
mod logging;
mod options;
mod signals;

use clap::{ArgAction, Parser};
use overtake_results::Failure;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: overtake_batch::RecyclingAllocator = overtake_batch::RecyclingAllocator;

const AFTER_HELP: &str = "\
Examples:
  overtake generate --suite -o suite        write 1,804 PowerPC tests
  overtake check suite                      check them all
  overtake check suite/MP/MP.litmus         see one test's final states
  overtake check suite/MP -m power,relaxed  set two models side by side

Exit codes:
  0  every test was decided, and nothing differs from what was expected
  1  something differs
  2  a wrong call, or a file that could not be read or run
  3  a test was cut short by a limit or a loop bound";

/// Finds every final state of a litmus test under a relaxed memory model
#[derive(Parser)]
#[command(name = "overtake", version, after_help = AFTER_HELP, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: command::Command,

    /// Log to standard error. Repeat it for more, or set RUST_LOG
    #[arg(short, long, action = ArgAction::Count, global = true, display_order = 100)]
    verbose: u8,
}

fn main() -> ExitCode {
    overtake_batch::keep_little_freed_memory();
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    if let Some(words) = command::herd7::words_of_its_call(std::env::args_os().next(), &words) {
        return ending::conclude(command::herd7::run(words));
    }
    if let Some(objection) = herd_habits::objection(&words) {
        return ending::conclude(Err(Failure::new(objection).into()));
    }
    let cli = Cli::parse();
    logging::start(cli.verbose);
    ending::conclude(cli.command.run())
}
