//! `overtake explain`

use crate::exit::{Exit, Failure};
use crate::model::ModelOption;
use crate::options::SearchOptions;
use crate::output;
use crate::session::Session;
use crate::source::Source;
use overtake_explain::picture::Picture;
use overtake_explain::{Checker, Finding, Subject, find, text, witness};
use overtake_litmus::condition::Prop;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake explain MP.litmus
  overtake explain MP.litmus -m relaxed --outcome '1:r1=0 /\\ 1:r3=1'
  overtake explain MP.litmus --format svg > MP.svg";

/// Show a run that reaches a test's condition, or say what forbids it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Explain {
    /// The test, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    model: ModelOption,

    /// What to reach in place of the condition: a proposition, or a final state as check prints it
    #[arg(long, value_name = "CONDITION")]
    outcome: Option<String>,

    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    search: SearchOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// The run, step by step
    Text,
    /// The witness that replay reads
    Json,
    /// The picture, for Graphviz
    Dot,
    /// The picture
    Svg,
}

impl Explain {
    pub fn run(self) -> Result<Exit, Failure> {
        let source = Source::read(&self.file)?;
        let test = source.test()?;
        let model = self.model.load(test.arch)?;
        let parse = |text| {
            Prop::parse(text, &test).map_err(|error| Failure::Message(error.render("--outcome", text)))
        };
        let outcome = self.outcome.as_deref().map(parse).transpose()?;

        let (session, settings) = (Session::start(&self.search)?, self.search.settings());
        let checker = Checker { model: &model, settings: &settings, limits: session.limits() };
        let (outcome, finding) =
            session.pool.install(|| find(&test, outcome, checker)).map_err(|error| source.failure(&error))?;

        let subject = Subject { test: &test, model: &model, outcome: &outcome };
        output::print(match self.format {
            Format::Text => text::finding(subject, &finding),
            Format::Json => witness::json(subject, &finding, &settings),
            Format::Dot => Picture::new(subject, &finding).dot(),
            Format::Svg => Picture::new(subject, &finding).svg(),
        })?;
        if self.format != Format::Text && !matches!(finding, Finding::Run(_)) {
            output::tell(&text::finding(subject, &finding));
        }
        Ok(if finding.is_cut_short() { Exit::CutShort } else { Exit::Success })
    }
}
