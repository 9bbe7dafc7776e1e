//! `overtake models`

use crate::ending::Ending;
use overtake_batch::{model, output};
use overtake_engines::Model;
use overtake_results::style::{Palette, STRONG};
use overtake_results::{Exit, Failure};

const EXAMPLES: &str = "\
Examples:
  overtake models
  overtake models tso > mine.toml
  overtake check SB.litmus -m mine.toml";

/// List the built-in models, or print one as a file to start from
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Models {
    /// The model to print
    model: Option<String>,
}

impl Models {
    pub fn run(self) -> Ending {
        match &self.model {
            Some(word) => {
                output::print(model::load(word, &Default::default())?.file().ok_or_else(|| {
                    Failure::new(format!("`{word}` has rules of its own, and no file: start from `relaxed`"))
                })?)?
            }
            None => output::print(list())?,
        }
        Ok(Exit::Success)
    }
}

fn list() -> String {
    let palette = Palette::for_stdout();
    let line = |model: Model| format!("{:9}{}\n", palette.paint(STRONG, model.name()), model.description());
    overtake_engines::models::BUILTIN
        .into_iter()
        .filter_map(overtake_engines::models::builtin)
        .map(line)
        .collect()
}
