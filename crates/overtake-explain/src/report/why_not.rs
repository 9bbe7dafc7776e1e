//! What forbids an outcome, in the form in which a page shows it.

use crate::letters::Letters;
use crate::picture::Picture;
use crate::text::{cause, cycles};
use crate::{Cause, Finding, Subject};
use overtake_engines::Refutation;
use serde::Serialize;

/// The cycles that forbid an outcome, and what could be taken out to allow it.
#[derive(Serialize)]
pub struct WhyNot {
    /// The first few executions that would reach it, if the model can show any.
    ways: Vec<Way>,
    /// Whether there may be other ways than these.
    more_ways: bool,
    /// The sentences on what forbids it. They lead on to `removals`, if there are any.
    sentences: Vec<String>,
    /// The sets of barriers and dependencies without which it could happen.
    removals: Vec<Vec<String>>,
    /// Whether there are more such sets.
    more_removals: bool,
}

#[derive(Serialize)]
struct Way {
    picture: String,
    /// The end of a sentence, which names the check.
    breaks: String,
    /// The cycle, in pieces between which a line may break.
    chain: Vec<String>,
    /// A heading, and a row for each edge of the cycle.
    edges: Vec<Vec<String>>,
    /// Where the check is in the model.
    place: String,
    /// That line of the model.
    check: String,
}

impl WhyNot {
    /// The cycles and the cause of a finding, if its outcome cannot happen.
    pub fn new(subject: Subject<'_>, finding: &Finding) -> Option<Self> {
        let Finding::Impossible(cause, refutations) = finding else { return None };
        let way = |way: &Refutation| Way {
            picture: Picture::of_way(subject, finding, way).svg(),
            breaks: cycles::breaks(way),
            chain: cycles::chain(&way.cycle, &way.execution),
            edges: cycles::edges(way, &Letters::of_events(&way.execution)),
            place: way.check.place.clone(),
            check: way.check.text.clone(),
        };
        let (sets, more_removals) = match cause {
            Cause::Guards { sets, more } => (&sets[..], *more),
            _ => (&[][..], false),
        };
        let no_way = (refutations.found.is_empty() && refutations.is_all).then(|| cycles::NO_WAY.to_owned());
        Some(Self {
            ways: refutations.found.iter().take(cycles::MOST_SHOWN).map(way).collect(),
            more_ways: !refutations.is_all || refutations.found.len() > cycles::MOST_SHOWN,
            sentences: no_way.into_iter().chain([cause::lead(cause, subject.model)]).collect(),
            removals: sets.iter().map(|set| set.iter().map(cause::removal).collect()).collect(),
            more_removals,
        })
    }
}
