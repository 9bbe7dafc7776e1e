//! The lines that end a batch.

use crate::expect::Expectations;
use crate::put;
use crate::style::{GREEN, Palette, Plain, RED, STRONG, counted, grouped, some_of};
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

/// What the results are set against.
pub struct Compared {
    expected: bool,
    observed: bool,
}

impl Compared {
    pub fn of(expectations: &Expectations) -> Self {
        Self { expected: expectations.has_expected(), observed: expectations.has_observed() }
    }

    pub fn is_any(&self) -> bool {
        self.expected || self.observed
    }

    /// A line for each, with how much differs.
    pub fn summary(&self, tally: &Tally, palette: Palette) -> String {
        let mut lines = Vec::new();
        let of_those_decided = if tally.undecided > 0 { ", as far as was decided" } else { "" };
        if self.expected {
            let parts = some_of([(tally.changed, "changed"), (tally.new, "new"), (tally.gone, "gone")]);
            lines.push(match parts.is_empty() {
                true => (GREEN, format!("Nothing differs from what was expected{of_those_decided}.")),
                false => (RED, format!("Not as expected: {parts}.")),
            });
        }
        if self.observed && tally.observed > 0 {
            let compared = counted(tally.observed, "test");
            lines.push(match tally.contradicted {
                0 => (GREEN, format!("Every observed state is allowed{of_those_decided}, in {compared}.")),
                some => (RED, format!("An observed state is forbidden in {} of {compared}.", grouped(some))),
            });
        }
        lines.into_iter().map(|(style, line)| format!("{}\n", palette.paint(style, line))).collect()
    }
}
