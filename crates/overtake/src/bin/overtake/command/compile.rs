//! `overtake compile`

use crate::compiler::{Words, words};
use crate::ending::Ending;
use crate::options::{CatFlags, ExpectOptions, InputOptions, SearchOptions, format_parser};
use overtake_batch::check::CheckPlan;
use overtake_batch::compile::Compilation;
use overtake_batch::inputs::Inputs;
use overtake_batch::model::Models;
use overtake_results::format::Format;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake generate --arch C --family all -o tests
  overtake compile tests --cc 'aarch64-linux-gnu-gcc -O2'
  overtake compile tests --cc 'clang --target=riscv64 -O2' -o compiled --format junit";

/// Compile litmus tests in C, and list the final states that the code has and the source does not
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Compile {
    /// The compiler and its flags, which no shell reads. Words are split at spaces, but not within quotes
    #[arg(long, value_name = "COMMAND", value_parser = words)]
    cc: Words,
    /// Keep the compiled tests in this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The model of the machine code [default: that of the compiler's architecture]
    #[arg(short, long, value_name = "MODEL")]
    model: Option<String>,
    #[command(flatten)]
    cat: CatFlags,
    /// How to write the results
    #[arg(long, default_value = "text", value_parser = format_parser())]
    format: Format,
    #[command(flatten)]
    inputs: InputOptions,
    #[command(flatten)]
    expect: ExpectOptions,
    #[command(flatten)]
    search: SearchOptions,
}

impl Compile {
    pub fn run(mut self) -> Ending {
        let (mut words, options) = self.cat.resolve(self.model.as_slice(), &mut self.search)?;
        let inputs = Inputs::gather(&self.inputs.paths);
        let session = self.search.session()?;
        let compilation = Compilation::new(self.cc.0, self.output, &session)?;
        if words.is_empty() {
            words.push(overtake_engines::front_end(compilation.arch).default_model().into());
        }
        let plan = CheckPlan {
            filter: self.inputs.filter.into(),
            models: Models::load(&words, &options)?,
            settings: self.search.settings(),
            journal: None,
            shard: None,
            spread: false,
            compilation: Some(compilation),
            compiler: Default::default(),
        };
        let expectations = plan.expectations(&self.expect.into(), &inputs)?;
        Ok(plan.print(inputs, &session, self.format, expectations)?)
    }
}
