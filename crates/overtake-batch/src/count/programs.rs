//! Counts the configurations of whole programs. They have one rung: the search that `check` runs.

use super::counter::{Counter, figures, reported};
use super::{CountFormat, CountPlan};
use crate::output;
use crate::programs::{Compiled, Model, model_of, name_of};
use crate::sources::Sources;
use overtake_engines::{Count, Engine, Rung};
use overtake_results::counts::{CountRecord, CsvColumns, ladder};
use overtake_results::style::Palette;
use overtake_results::{Exit, Failure, json_line};
use overtake_search::Limits;
use std::path::Path;

pub(super) fn print(plan: &CountPlan, counter: &Counter) -> Result<Exit, Failure> {
    if plan.format == CountFormat::Svg || plan.rungs.iter().any(|&rung| rung != Rung::Ordered) {
        return Err(Failure::new(
            "a C program is counted only with the strategy `ordered`, and as text, JSON or CSV",
        ));
    }
    let models = (0..plan.models.len()).map(|index| model_of(plan.models.chosen().get(index)));
    let (models, columns) =
        (models.collect::<Result<Vec<_>, _>>()?, CsvColumns::new(!plan.settings.without.is_empty()));
    if plan.format == CountFormat::Csv {
        output::print(columns.header())?;
    }
    counter.run(models.len(), |file, model, page| {
        let (path, model) = (counter.inputs.path_of(file), models[model]);
        let failed =
            |failure: Failure| CountRecord { error: Some(failure.to_string()), ..CountRecord::default() };
        let record = CountRecord {
            name: name_of(&path),
            path: path.to_string_lossy().into_owned(),
            model: Some(model.name().into()),
            strategy: Some(Rung::Ordered.name().into()),
            without: plan.settings.without.iter().map(|reduction| reduction.name().into()).collect(),
            ..count(plan, counter, &path, model).unwrap_or_else(failed)
        };
        let (record, palette) = (reported(record, page), Palette::for_stdout());
        page.text.push_str(&match plan.format {
            CountFormat::Json => json_line(&record),
            CountFormat::Csv => columns.line(&record),
            _ => ladder::heading(&record, palette) + &ladder::row(&record, palette),
        });
    })
}

fn count(plan: &CountPlan, counter: &Counter, path: &Path, model: Model) -> Result<CountRecord, Failure> {
    let compiled = Compiled::new(path, &plan.compiler, counter.session.limits())?;
    let search =
        |limits: Limits<'_>| model.count(&compiled.program, Rung::Ordered.name(), &plan.settings, limits);
    let (count, time) = counter.session.search(counter.inputs.len(), |count: &Count| count.status, search);
    Ok(figures(count.map_err(|error| compiled.failure(&error))?, time))
}
