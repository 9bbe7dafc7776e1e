//! `overtake step`

use crate::ending::Ending;
use crate::options::{ModelOption, SearchOptions};
use overtake::{Goal, Position, Test};
use overtake_batch::output;
use overtake_batch::programs::is_program;
use overtake_results::{Exit, Failure};
use std::io::{self, BufRead, IsTerminal};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  overtake step SB.litmus -m tso
  echo '1 1 u n n' | overtake step MP.litmus";

const KEYS: &str = "\
Type the number of a step. After one marked * the outcome can still be reached, and after ? that is not known.
n takes a next step for you, u undoes a step, r starts again, and q quits.
";

const OVER: &str = "the run is over";

/// Run a test by hand: see the rules that can fire, pick one, and undo
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Step {
    /// The test. The picks are read from standard input
    file: PathBuf,

    #[command(flatten)]
    model: ModelOption,

    /// What the marks lead to in place of the condition: a proposition, or a final state as check prints it
    #[arg(long, value_name = "CONDITION")]
    outcome: Option<String>,

    #[command(flatten)]
    search: SearchOptions,
}

impl Step {
    pub fn run(mut self) -> Ending {
        if self.file == Path::new("-") {
            return Err(Failure::new("standard input is for the picks: give the test as a file").into());
        }
        if is_program(&self.file) {
            return Err(Failure::in_file(
                &self.file,
                "this is a whole program, and `step` takes only litmus tests",
            )
            .into());
        }
        let test = Test::read(&self.file)?;
        let (model, checker) =
            (self.model.load(&test, &mut self.search)?, self.search.checker_without_signals());
        let goal = self.outcome.as_deref().map_or(Goal::Condition, Goal::Outcome);
        let (mut picks, is_typed) = (Vec::new(), io::stdin().is_terminal());
        let mut position = checker.step(&test, &model, goal, &picks)?;
        output::print(format!("{} in {}\n{KEYS}\n{position}", test.name(), model.name()))?;

        let mut lines = io::stdin().lock().split(b'\n');
        loop {
            if is_typed {
                output::print("> ")?;
            }
            let Some(Ok(line)) = lines.next() else { return Ok(Exit::Success) };
            for word in String::from_utf8_lossy(&line).split_whitespace() {
                if matches!(word, "q" | "quit") {
                    return Ok(Exit::Success);
                }
                match obey(word, &position, &mut picks) {
                    Ok(()) => position = checker.step(&test, &model, goal, &picks)?,
                    Err(complaint) if is_typed => {
                        output::tell(&format!("{complaint}\n{KEYS}"));
                        break;
                    }
                    // What a script picks after a wrong word would not be what it meant.
                    Err(complaint) => return Err(Failure::new(complaint).into()),
                }
                output::print(format!("\n{position}"))?;
            }
        }
    }
}

/// Changes `picks` as `word` asks, or says why it cannot.
fn obey(word: &str, position: &Position, picks: &mut Vec<usize>) -> Result<(), String> {
    let choices = position.choices().len();
    match (word, word.parse::<usize>()) {
        ("u" | "undo", _) => drop(picks.pop()),
        ("r" | "restart", _) => picks.clear(),
        ("n" | "next", _) => picks.push(position.next_pick().ok_or(OVER)?),
        (_, Ok(_)) if choices == 0 => return Err(OVER.into()),
        (_, Ok(number)) if (1..=choices).contains(&number) => picks.push(number - 1),
        (_, Ok(number)) => return Err(format!("there is no step {number}: the last is {choices}")),
        _ => return Err(format!("`{}` is not a number, n, u, r or q", word.escape_debug())),
    }
    Ok(())
}
