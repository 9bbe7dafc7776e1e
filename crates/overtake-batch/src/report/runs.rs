//! The run to each fault of a whole program.
//!
//! Results name no compiler and no flag, and a report takes none from them. So the runs are found only if the user names one.

use super::table::Entries;
use crate::output;
use crate::programs::{Compiled, Compiler, is_program, model_named};
use crate::session::Session;
use overtake_engines::Settings;
use overtake_explain::report::Row;
use overtake_results::style::Plain;
use overtake_results::{Failure, Record};
use std::path::Path;

/// Tells each fault of `rows` by a run, where the program still has a fault of that kind.
pub fn add(rows: &mut [Row], entries: &[Entries], compiler: &Compiler, session: &Session) {
    for (row, entries) in rows.iter_mut().zip(entries) {
        for (cell, record) in row.results.iter_mut().flatten().zip(entries.records.iter().flatten()) {
            let Some((kind, text)) = cell.faults.iter_mut().flatten().next() else { continue };
            match run_to(kind, record, compiler, session) {
                Ok(run) => *text = run,
                Err(failure) => output::tell(&format!(
                    "warning: no run for {}: {}\n",
                    Plain(&record.name),
                    Plain(&failure.cause)
                )),
            }
        }
    }
}

fn run_to(kind: &str, record: &Record, compiler: &Compiler, session: &Session) -> Result<String, Failure> {
    let path = record.path.as_deref().map(Path::new).filter(|path| is_program(path));
    let compiled = Compiled::new(
        path.ok_or_else(|| Failure::new("its result names no program"))?,
        compiler,
        session.limits(),
    )?;
    let settings = Settings { unroll: record.unroll, ..Settings::default() };
    let explained = compiled.explain(model_named(record.model.as_deref())?, &settings, session.limits())?;
    match explained.kind_of_fault() == Some(kind) {
        true => Ok(explained.text()),
        false => Err(Failure::new(format!("no `{kind}` was found with these flags and limits"))),
    }
}
