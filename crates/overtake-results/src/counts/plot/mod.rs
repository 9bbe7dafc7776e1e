//! A batch of counts as SVG, on a log scale.

mod canvas;
mod growth;
mod spread;

use super::survey::Survey;

/// Size against N if the tests are families such as `ring-4` and `ring-5`, and else the spread of each series.
pub fn plot(survey: &Survey) -> String {
    match growth::families(survey) {
        Some(families) => growth::plot(survey, &families),
        None => spread::plot(survey),
    }
}
