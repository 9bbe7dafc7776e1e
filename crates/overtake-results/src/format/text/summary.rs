//! The lines that end a batch.

use crate::expect::Expectations;
use crate::put;
use crate::style::{GREEN, Palette, Plain, RED, STRONG, YELLOW, counted, grouped, some_of};
use crate::tally::{ModelTally, Tally};
use overtake_litmus::Name;

/// A line for each model, with how its tests came out.
pub fn verdicts(tally: &Tally, side_by_side: bool, palette: Palette) -> String {
    let line = |(name, model): &(Option<Name>, ModelTally)| {
        let tests = counted(model.total(), "test");
        let heading =
            name.as_ref().map_or_else(|| tests.clone(), |name| format!("{tests} in {}", Plain(name)));
        let parts = some_of([
            (model.sometimes, "can happen"),
            (model.never, "cannot happen"),
            (model.always, "always hold"),
            (model.sound, "with no fault"),
            (model.faulty, "with a fault"),
            (model.shares, "searched in one share"),
            (model.cut_short, "cut short"),
            (model.errors, "could not be read or run"),
        ]);
        format!("{}: {parts}.\n", palette.paint(STRONG, heading))
    };
    let mut text: String = tally.models.iter().map(line).collect();
    if side_by_side {
        put!(
            &mut text,
            "The models differ on {} of {}.\n",
            grouped(tally.split),
            counted(tally.tests, "test")
        );
    }
    text
}

/// A line for the hangs and the warnings, and one for each thing that the results are set against.
pub fn comparisons(tally: &Tally, expectations: &Expectations, palette: Palette) -> String {
    let mut lines = Vec::new();
    let cautions = some_of([(tally.hanging, "can hang"), (tally.warned, "with a warning")]);
    match expectations.is_strict {
        _ if cautions.is_empty() => {}
        true => lines.push((RED, format!("Failed by --strict: {cautions}."))),
        false if tally.tests > 1 => lines.push((YELLOW, format!("To look at: {cautions}."))),
        false => {}
    }
    let of_those_decided = if tally.undecided > 0 { ", as far as was decided" } else { "" };
    let changes = some_of([(tally.changed, "changed"), (tally.new, "new"), (tally.gone, "gone")]);
    match (changes.is_empty(), expectations.is_accepting()) {
        (true, false) if tally.expected == 0 => {}
        (true, _) => {
            lines.push((GREEN, format!("Nothing differs from what was expected{of_those_decided}.")))
        }
        (false, true) => lines.push((YELLOW, format!("Accepted{of_those_decided}: {changes}."))),
        (false, false) => lines.push((RED, format!("Not as expected: {changes}."))),
    }
    if tally.miscompiled > 0 {
        let tests = counted(tally.miscompiled, "test");
        lines.push((RED, format!("In {tests}, the compiled code has a state that the source cannot have.")));
    }
    let compared = counted(tally.observed, "test");
    match tally.contradicted {
        0 if tally.observed == 0 => {}
        0 => {
            lines.push((GREEN, format!("Every observed state is allowed{of_those_decided}, in {compared}.")))
        }
        some => {
            lines.push((RED, format!("An observed state is forbidden in {} of {compared}.", grouped(some))))
        }
    }
    lines.into_iter().map(|(style, line)| format!("{}\n", palette.paint(style, line))).collect()
}
