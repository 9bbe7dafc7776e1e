//! `overtake herd7`, which is also what runs when the program is called by that name.
//!
//! herd7's flags have one dash, and a later one overrides an earlier one. So they are read here, and not by the parser.

use crate::ending::Ending;
use crate::options::{SearchOptions, parse_seconds};
use overtake_batch::check::CheckPlan;
use overtake_batch::inputs::{Inputs, NameFilter};
use overtake_batch::model::conf::{self, Conf};
use overtake_batch::model::{self, Models};
use overtake_batch::output;
use overtake_engines::Reading;
use overtake_litmus::Arch;
use overtake_results::expect::Criteria;
use overtake_results::format::Format;
use overtake_results::{Exit, Failure};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

const NAME: &str = "herd7";

const HELP: &str = "\
Usage: herd7 [OPTIONS] FILE...

  -conf FILE          a .cfg file, which may give any of the next six
  -model, -cat FILE   the model [default: the built-in one for the test's language, as herd7 has it]
  -bell FILE          a .bell file
  -macros FILE        a .def file
  -variant NAME,...   the names for which `if \"NAME\"` holds in the model
  -unroll N           the bound on loops that cannot be decided exactly
  -I DIR              a folder in which to look for those files. So is that of -set-libdir
  -timeout SECONDS    stop a search after this long
  -version, -help

Flags about pictures are passed over. Any other flag of herd7 is an error.";

/// The flags that are passed over and have no value.
const SWITCHES: [&str; 6] = ["v", "q", "gv", "evince", "preview", "web"];

/// Take herd7's flags, and print its log. So does a link to overtake that is called herd7
#[derive(clap::Args)]
#[command(override_help = HELP)]
pub struct Herd7 {
    /// herd7's flags, and the tests
    #[arg(value_name = "WORD", allow_hyphen_values = true, trailing_var_arg = true)]
    pub words: Vec<OsString>,
}

/// herd7's part of the `words` after the name of the `program`, if this is a call of it.
pub fn words_of_its_call(program: Option<OsString>, words: &[OsString]) -> Option<&[OsString]> {
    if program.is_some_and(|program| Path::new(&program).file_stem() == Some(OsStr::new(NAME))) {
        return Some(words);
    }
    words.split_first().filter(|(first, _)| *first == NAME).map(|(_, rest)| rest)
}

#[derive(Default)]
struct Call {
    conf: Conf,
    search: SearchOptions,
    tests: Vec<PathBuf>,
}

pub fn run(words: &[OsString]) -> Ending {
    let mut call = Call::default();
    call.conf.options = model::with_herdlib(&call.conf.options)?;
    let mut words = words.iter();
    while let Some(word) = words.next() {
        match word.to_str().and_then(|word| word.strip_prefix('-')).filter(|flag| !flag.is_empty()) {
            None => call.tests.push(word.into()),
            Some("help" | "-help" | "h") => return print(HELP),
            Some("version" | "-version") => {
                return print(concat!("7.58, as overtake ", env!("CARGO_PKG_VERSION")));
            }
            Some(flag) if SWITCHES.contains(&flag) => {}
            Some(flag) => call.take(flag, words.next())?,
        }
    }
    call.check()
}

fn print(text: &str) -> Ending {
    output::print(format!("{text}\n"))?;
    Ok(Exit::Success)
}

impl Call {
    fn take(&mut self, flag: &str, value: Option<&OsString>) -> Result<(), Failure> {
        let value = || value.ok_or_else(|| Failure::new(format!("`-{flag}` needs a value")));
        let text = || value().map(|value| value.to_string_lossy());
        let wrong = |expected: &str| Failure::new(format!("`-{flag}`: {expected}"));
        let options = &mut self.conf.options;
        match flag {
            "conf" => self.conf.read(value()?.as_ref()).map_err(model::in_its_file)?,
            "model" | "cat" => self.conf.model = Some(value()?.into()),
            "bell" => options.bell = Some(value()?.into()),
            "macros" => options.macros = Some(value()?.into()),
            "variant" => options.variants.extend(text()?.split(',').map(Into::into)),
            // As in herd7, a folder that is not there is no error.
            "I" | "set-libdir" => {
                options.folders.extend(Some(PathBuf::from(value()?)).filter(|folder| folder.is_dir()))
            }
            "unroll" => {
                self.conf.unroll = Some(text()?.parse().map_err(|_| wrong("expected a whole number"))?)
            }
            "timeout" => self.search.timeout = Some(parse_seconds(&text()?).map_err(wrong)?),
            _ if conf::is_idle(flag) => drop(value()?),
            _ => {
                let refusal = format!(
                    "`-{flag}` is not supported, and is not passed over since it might change the answer"
                );
                let advice = crate::herd_habits::advice(flag).filter(|advice| advice.starts_with("write"));
                return Err(Failure::new(advice.map_or(refusal.clone(), |advice| {
                    format!("{refusal}. With `overtake check`, {advice}")
                })));
            }
        }
        Ok(())
    }

    fn check(self) -> Ending {
        let Self { conf, search, tests } = self;
        if tests.is_empty() {
            return Err(Failure::new("no test is given: see `herd7 -help`").into());
        }
        let names_a_model = conf.model.is_some();
        let model::Request { words, mut options, unroll } = model::Request::resolve(&[], conf)?;
        if words.iter().all(|word| overtake_engines::models::BUILTIN.contains(&word.as_str())) {
            options.variants.extend(Reading::Herd7.variants());
        }
        let search = SearchOptions { unroll, ..search };
        let (filter, models, settings) =
            (NameFilter::default(), Models::load(&words, &options)?, search.settings());
        let plan = CheckPlan {
            filter,
            models,
            settings,
            journal: None,
            shard: None,
            spread: false,
            compilation: None,
            compiler: Default::default(),
        };
        let inputs = Inputs::gather(&tests);
        if !names_a_model && inputs.has_a_test_for(Arch::C) {
            output::tell(
                "warning: C tests run in rc11, which forbids load buffering. herd7's default, `-model c11_partialSC.cat`, allows it\n",
            );
        }
        let expectations = plan.expectations(&Criteria::default(), &inputs)?;
        Ok(plan.print(inputs, &search.session()?, Format::named("herd")?, expectations)?)
    }
}
