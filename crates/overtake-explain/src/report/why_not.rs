//! What forbids an outcome, in the form in which a page shows it.

use crate::letters::Letters;
use crate::picture::Picture;
use crate::text::{cause, cycles};
use crate::{Cause, Finding, Searcher, Subject};
use overtake_engines::{Engine, Refutation, models};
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
    /// With no ways: the picture of an execution that would reach it.
    #[serde(skip_serializing_if = "Option::is_none")]
    picture: Option<String>,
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
            picture: None,
        })
    }

    /// The same, with a picture even in a model that has no checks to name. Which executions would reach an outcome does
    /// not depend on the model, and `sc` forbids each that such a model does. So they are asked of `sc`.
    pub fn with_a_picture(subject: Subject<'_>, finding: &Finding, searcher: Searcher<'_>) -> Option<Self> {
        let mut why_not = Self::new(subject, finding)?;
        if why_not.ways.is_empty() && why_not.more_ways {
            let (sc, Searcher { settings, limits, .. }) = (models::builtin("sc")?, searcher);
            let ways = sc.refute(subject.test, subject.outcome, settings, limits).unwrap_or_default();
            why_not.picture =
                ways.found.first().map(|way| Picture::of_execution(subject, finding, &way.execution).svg());
        }
        Some(why_not)
    }
}
