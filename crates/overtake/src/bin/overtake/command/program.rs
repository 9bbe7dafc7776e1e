//! `overtake explain`, `replay` and `fence`, where the file is a whole program.

use super::explain::Format;
use super::fence;
use crate::ending::Ending;
use crate::options::SearchOptions;
use overtake_batch::output;
use overtake_batch::programs::orders::Aim;
use overtake_batch::programs::{Compiled, Compiler, ProgramWitness, model_named};
use overtake_engines::Completion;
use overtake_results::style::Plain;
use overtake_results::{Exit, Failure};
use std::path::Path;

pub fn explain(
    file: &Path,
    compiler: &Compiler,
    model: Option<&str>,
    format: Format,
    search: &SearchOptions,
) -> Ending {
    let (model, session, settings) = (model_named(model)?, search.session()?, search.settings());
    let compiled = Compiled::new(file, compiler, session.limits()).map_err(Failure::from)?;
    let explained = session.run(|limits| compiled.explain(model, &settings, limits))?;
    output::print(match format {
        Format::Text => explained.text(),
        Format::Json => explained.json(),
        Format::Dot => explained.picture().dot(),
        Format::Svg => explained.picture().svg(),
    })?;
    if format != Format::Text && !explained.has_run() {
        output::tell(&explained.text());
    }
    Ok(if explained.has_run() || explained.status == Completion::Complete {
        Exit::Success
    } else {
        Exit::CutShort
    })
}

pub fn replay(file: &Path, compiler: &Compiler, witness: &Path, search: &SearchOptions) -> Ending {
    let witness = ProgramWitness::read(witness)?;
    let session = search.session()?;
    let compiled = Compiled::new(file, compiler, session.limits()).map_err(Failure::from)?;
    let (replayed, stop) = session.run(|limits| (compiled.replay(&witness, limits), limits.expired()));
    let (text, exit) = match replayed? {
        Ok(run) => (run, Exit::Success),
        Err(_) if stop.is_some() => {
            ("A limit was met before the witness was checked.\n".into(), Exit::CutShort)
        }
        Err(refusal) => (refusal, Exit::Differs),
    };
    output::print(text)?;
    Ok(exit)
}

pub fn fence(
    file: &Path,
    compiler: &Compiler,
    model: Option<&str>,
    aim: Aim,
    format: fence::Format,
    search: &SearchOptions,
) -> Ending {
    let (model, session, settings) = (model_named(model)?, search.session()?, search.settings());
    let compiled = Compiled::new(file, compiler, session.limits()).map_err(Failure::from)?;
    let advice = session.run(|limits| compiled.advise(aim, model, &settings, limits))?;
    let flags = compiler.flags.iter().map(|flag| flag.to_string_lossy()).collect::<Vec<_>>().join(" ");
    match format {
        fence::Format::Json => output::print(advice.json(&flags))?,
        fence::Format::Diff => {
            let (patch, lacking) = advice.patch();
            output::print(patch)?;
            for place in &lacking {
                output::tell(&format!(
                    "{}: warning: the order is not written here, so the patch lacks this change\n",
                    Plain(place)
                ));
            }
            if advice.exit() != Exit::Success || !lacking.is_empty() {
                output::tell(&advice.text(&flags));
            }
        }
        fence::Format::Text | fence::Format::Litmus => output::print(advice.text(&flags))?,
    }
    Ok(advice.exit())
}
