//! `overtake distinguish`

use crate::ending::Ending;
use crate::options::{CatFlags, SearchOptions, one_of};
use overtake_batch::{model, output};
use overtake_distinguish::{
    Conclusion, Contender, MOST_ACCESSES, Progress, Refusal, Scope, distinguish, usual_arch,
};
use overtake_litmus::Arch;
use overtake_results::style::{Plain, grouped};
use overtake_results::{Exit, Failure};
use std::io::IsTerminal;
use std::time::{Duration, Instant};

const EXAMPLES: &str = "\
Examples:
  overtake distinguish pso rmo
  overtake distinguish ppc.cat edited.cat -I herd/libdir
  overtake distinguish sc tso --arch X86_64 --format litmus > SB.litmus";

/// Find a smallest test on which two models differ
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("unroll", |unroll| unroll.hide(true)))]
pub struct Distinguish {
    /// A built-in model, or a .toml, .cat or .cfg file
    #[arg(value_name = "MODEL")]
    first: String,

    /// The model to set against it
    #[arg(value_name = "MODEL")]
    second: String,

    /// The language of the tests [default: the one whose barriers the models name, or else PPC]
    #[arg(long, ignore_case = true, value_parser = one_of(&Arch::ALL, Arch::name))]
    arch: Option<Arch>,

    /// The most reads and writes of a test
    #[arg(long, value_name = "ACCESSES", default_value_t = 6)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=MOST_ACCESSES as i64))]
    up_to: u8,

    /// Assume nothing of tests with at most this many accesses, barriers, dependencies and annotations: run them all
    #[arg(long, value_name = "N", default_value_t = 4)]
    run_all: u8,

    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    cat: CatFlags,

    #[command(flatten)]
    search: SearchOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The test and a state that only one model allows, or else what was searched
    Text,
    /// The test alone
    Litmus,
}

impl Distinguish {
    pub fn run(mut self) -> Ending {
        let (_, options) = self.cat.resolve(&[self.first.clone(), self.second.clone()], &mut self.search)?;
        let (first, second) = (model::load(&self.first, &options)?, model::load(&self.second, &options)?);
        let contenders = [
            Contender { name: &self.first, model: &first },
            Contender { name: &self.second, model: &second },
        ];
        let scope = Scope {
            arch: self.arch.unwrap_or_else(|| usual_arch(contenders)),
            accesses: self.up_to.into(),
            runs_all_up_to: self.run_all.into(),
            infers: true,
        };
        let report = self.search.session()?.run(|limits| {
            let mut display = ProgressLines::new();
            distinguish(contenders, scope, limits, &mut |progress| display.show(progress))
        });
        let report = report.map_err(|refusal| failure(*refusal))?;

        match (self.format, &report.conclusion) {
            (Format::Text, _) => output::print(report.to_string())?,
            (Format::Litmus, Conclusion::Differ(difference)) => output::print(difference.test.to_string())?,
            (Format::Litmus, _) => output::tell(&report.to_string()),
        }
        Ok(match report.conclusion {
            Conclusion::Differ(_) => Exit::Differs,
            Conclusion::Agree => Exit::Success,
            Conclusion::Stopped(..) => Exit::CutShort,
        })
    }
}

fn failure(Refusal { error, run }: Refusal) -> Failure {
    match run {
        Some((model, test)) => {
            Failure::in_text(&error, &format!("a test that {} cannot run", Plain(&model)), &test)
        }
        None => Failure::new(error),
    }
}

/// Tells standard error how far the search has come. A quick one says nothing.
struct ProgressLines {
    began: Instant,
    shown: Instant,
    /// A terminal has one line, which is written over. A log has a line for each report.
    is_terminal: bool,
}

impl ProgressLines {
    const QUIET_AT_FIRST: Duration = Duration::from_millis(500);
    const BETWEEN_LINES_OF_A_LOG: Duration = Duration::from_secs(5);
    const ERASE_LINE: &str = "\r\x1b[K";

    fn new() -> Self {
        let began = Instant::now();
        Self { began, shown: began, is_terminal: std::io::stderr().is_terminal() }
    }

    fn show(&mut self, Progress { accesses, done, skeletons, tests }: Progress) {
        let is_due =
            self.is_terminal || done == skeletons || self.shown.elapsed() >= Self::BETWEEN_LINES_OF_A_LOG;
        if !is_due || self.began.elapsed() < Self::QUIET_AT_FIRST {
            return;
        }
        self.shown = Instant::now();
        let (percent, seconds) = (100 * done / skeletons, self.began.elapsed().as_secs());
        let line =
            format!("{accesses} accesses: {percent}% searched, {} tests run, {seconds} s", grouped(tests));
        output::tell(&if self.is_terminal { format!("{}{line}", Self::ERASE_LINE) } else { line + "\n" });
    }
}

impl Drop for ProgressLines {
    fn drop(&mut self) {
        if self.is_terminal && self.shown != self.began {
            output::tell(Self::ERASE_LINE);
        }
    }
}
