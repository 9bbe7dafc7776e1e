//! `overtake fence`

use crate::exit::{Exit, Failure};
use crate::model::ModelOption;
use crate::options::SearchOptions;
use crate::output;
use crate::session::Session;
use crate::source::Source;
use overtake_explain::fence::{Advice, Requirement, advise, mend};
use overtake_explain::{Checker, Halt, goal, text};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake fence MP.litmus
  overtake fence MP.litmus --sc --format litmus > MP+fences.litmus";

/// Find the cheapest barriers that make a test's condition unreachable
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Fence {
    /// The test, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    model: ModelOption,

    /// Leave only the final states of sc, whatever the condition
    #[arg(long)]
    sc: bool,

    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    search: SearchOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The barriers, and where they go
    Text,
    /// The test with the barriers in it
    Litmus,
}

impl Fence {
    pub fn run(self) -> Result<Exit, Failure> {
        let source = Source::read(&self.file)?;
        let test = source.test()?;
        let model = self.model.load(test.arch)?;
        let goal = goal(&test);
        let requirement = match &goal {
            _ if self.sc => Requirement::Sc,
            Some(goal) => Requirement::Forbid(goal),
            None => {
                return Err(Failure::in_file(&self.file, "the test has no condition: add one, or give --sc"));
            }
        };

        let (session, settings) = (Session::start(&self.search)?, self.search.settings());
        let checker = Checker { model: &model, settings: &settings, limits: session.limits() };
        let advice = match session.pool.install(|| advise(&test, requirement, checker)) {
            Ok(advice) => advice,
            Err(Halt::Error(error)) => return Err(source.failure(&error)),
            Err(Halt::CutShort(status)) => {
                output::tell(&format!("No advice, since {}.\n", text::limit(status)));
                return Ok(Exit::CutShort);
            }
        };

        let words = text::advice(&test, &model, requirement, &advice);
        let bounded = matches!(advice, Advice::Add { bounded: true, .. });
        match (self.format, &advice) {
            (Format::Text, _) => output::print(words)?,
            (Format::Litmus, Advice::Add { fences, .. }) => {
                output::print(mend(&test, fences).to_string())?;
                words
                    .lines()
                    .take(usize::from(bounded))
                    .for_each(|caveat| output::tell(&format!("{caveat}\n")));
            }
            (Format::Litmus, Advice::Hopeless(_)) => {
                output::tell(&words);
                return Ok(Exit::Differs);
            }
        }
        Ok(if bounded { Exit::CutShort } else { Exit::Success })
    }
}
