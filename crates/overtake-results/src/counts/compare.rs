//! What differs between two stored counts.

use super::CountRecord;
use super::text::{Figure, WIDTH, factor, log10, paragraph, shortened};
use crate::style::{GREEN, Palette, RED, STRONG, YELLOW, grouped, some_of};
use crate::{Exit, RecordStatus, put};
use ahash::AHashMap;
use num_bigint::BigUint;
use std::cmp::Ordering;
use std::collections::VecDeque;

const FIGURE_WIDTH: usize = 13;

/// What has become of a count. The report lists them in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Grew,
    Shrank,
    /// It has as many configurations, but other transitions or final states.
    Changed,
    /// It was exact, and is now a lower bound or an error.
    NoLongerFinishes,
    New,
    Gone,
    /// A lower bound leaves open whether it has changed.
    Undecided,
    Same,
}

/// Each change, with its heading and its word in the last line.
const CHANGES: [(Change, &str, &str); 8] = [
    (Change::Grew, "Grew", "grew"),
    (Change::Shrank, "Shrank", "shrank"),
    (Change::Changed, "Changed, with as many configurations", "changed"),
    (Change::NoLongerFinishes, "No longer exact", "no longer exact"),
    (Change::New, "New", "new"),
    (Change::Gone, "Gone", "gone"),
    (Change::Undecided, "Undecided", "undecided"),
    (Change::Same, "", "the same"),
];

/// A count before and after. It has at least one of the two.
#[derive(Clone, Copy)]
struct Pairing<'a> {
    was: Option<&'a CountRecord>,
    now: Option<&'a CountRecord>,
}

/// Sets the counts `after` a change against those `before` it. Returns a report for people, and the exit code.
pub fn compare(before: &[CountRecord], after: &[CountRecord], palette: Palette) -> (String, Exit) {
    let mut pairings = pair_up(before, after);
    pairings.sort_by(|one, other| other.distance().total_cmp(&one.distance()));
    let changed = |change| pairings.iter().filter(move |pairing| pairing.change() == change);

    let mut text = String::new();
    for (change, heading, _) in CHANGES {
        if change != Change::Same && changed(change).next().is_some() {
            put!(&mut text, "{}\n", palette.paint(STRONG, heading));
            changed(change).for_each(|pairing| text.push_str(&pairing.lines()));
            text.push('\n');
        }
    }
    let exit = pairings.iter().map(Pairing::exit).max().unwrap_or_default();
    let (style, verdict) = match exit {
        Exit::Differs => (RED, "The counts differ"),
        Exit::Success => (GREEN, "No count differs"),
        _ => (YELLOW, "No count differs, as far as was decided"),
    };
    let tally = some_of(CHANGES.map(|(change, _, word)| (changed(change).count(), word)));
    put!(&mut text, "{}", palette.paint(style, paragraph(0, &format!("{verdict}: {tally}."))));
    (text, exit)
}

/// Pairs counts of one test and rung. Those that agree on the path, the model and the reductions go first, so
/// that namesakes find each other. Then each of those may differ, as when a folder has moved.
fn pair_up<'a>(before: &'a [CountRecord], after: &'a [CountRecord]) -> Vec<Pairing<'a>> {
    // Where each file has one model, the change of model is what is being looked at.
    let models_may_differ = !has_several_models(before) && !has_several_models(after);
    let mut unpaired: Vec<Option<&CountRecord>> = before.iter().map(Some).collect();
    let mut pairings: Vec<_> = after.iter().map(|now| Pairing { was: None, now: Some(now) }).collect();
    for (same_path, same_way) in [(true, true), (true, false), (false, true), (false, false)] {
        let key = |record: &'a CountRecord| {
            let model = (same_way || !models_may_differ).then_some(&record.model);
            let (path, without) = (same_path.then_some(&record.path), same_way.then_some(&record.without));
            (&record.name, &record.strategy, path, model, without)
        };
        let mut waiting: AHashMap<_, VecDeque<usize>> = AHashMap::new();
        for (index, was) in unpaired.iter().enumerate() {
            was.inspect(|was| waiting.entry(key(was)).or_default().push_back(index));
        }
        for pairing in pairings.iter_mut().filter(|pairing| pairing.was.is_none()) {
            let partner = pairing.now.and_then(|now| waiting.get_mut(&key(now))?.pop_front());
            pairing.was = partner.and_then(|index| unpaired[index].take());
        }
    }
    pairings.extend(unpaired.into_iter().flatten().map(|was| Pairing { was: Some(was), now: None }));
    pairings
}

/// Whether some file was counted in more than one model.
fn has_several_models(records: &[CountRecord]) -> bool {
    let mut first_models = AHashMap::new();
    records.iter().any(|record| *first_models.entry(&record.path).or_insert(&record.model) != &record.model)
}

impl Pairing<'_> {
    fn change(&self) -> Change {
        let (was, now) = match (self.was, self.now) {
            (Some(was), Some(now)) => (was, now),
            (None, _) => return Change::New,
            (_, None) => return Change::Gone,
        };
        // A lower bound decides the matter only if it is above an exact figure.
        match (was.is_complete(), now.is_complete(), now.configurations.cmp(&was.configurations)) {
            (true, _, Ordering::Greater) => Change::Grew,
            (_, true, Ordering::Less) => Change::Shrank,
            (true, false, _) => Change::NoLongerFinishes,
            (true, true, _) if (&was.transitions, was.finals) != (&now.transitions, now.finals) => {
                Change::Changed
            }
            (true, true, _) => Change::Same,
            // The bound on loops cuts a search at the same place each time, unlike a limit on time or memory.
            (false, false, order) if [was.status, now.status] == [RecordStatus::Bounded; 2] => match order {
                Ordering::Greater => Change::Grew,
                Ordering::Less => Change::Shrank,
                Ordering::Equal => Change::Undecided,
            },
            (false, ..) => Change::Undecided,
        }
    }

    fn exit(&self) -> Exit {
        match self.change() {
            Change::Same => Exit::Success,
            Change::Undecided => self.now.map_or(Exit::Success, |now| now.status.exit()).max(Exit::CutShort),
            _ => Exit::Differs,
        }
    }

    /// How far apart the two figures are, on a log scale.
    fn distance(&self) -> f64 {
        self.was
            .zip(self.now)
            .map_or(0.0, |(was, now)| (log10(&was.configurations) - log10(&now.configurations)).abs())
    }

    fn lines(&self) -> String {
        let figure = |record: Option<&CountRecord>| match record {
            None => "-".into(),
            Some(record) if record.status == RecordStatus::Error => "error".into(),
            Some(record) => {
                Figure { value: record.configurations.clone(), is_lower_bound: !record.is_complete() }
                    .within(FIGURE_WIDTH)
            }
        };
        let both = self.was.zip(self.now);
        let times =
            both.map(|(was, now)| factor(&was.configurations, &now.configurations)).unwrap_or_default();
        let (change, (was, now)) = (self.change(), (figure(self.was), figure(self.now)));
        let times = match change {
            Change::Grew => format!("x{times}"),
            Change::Shrank => format!("/{times}"),
            _ => String::new(),
        };
        let start = format!("  {was:>FIGURE_WIDTH$} -> {now:>FIGURE_WIDTH$} {times:>8}  ");

        // A long title goes on a line of its own, so that it can be searched for.
        let title = self.title();
        let mut text = match start.len() + title.chars().count() <= WIDTH {
            true => format!("{start}{}\n", shortened(&title, WIDTH)),
            false => format!("{}\n{}", start.trim_end(), paragraph(6, &title)),
        };
        if let Some((was, now)) = both.filter(|_| change == Change::Changed) {
            let arrow = |was: &BigUint, now: &BigUint| format!("{} -> {}", grouped(was), grouped(now));
            let (transitions, finals) =
                (arrow(&was.transitions, &now.transitions), arrow(&was.finals.into(), &now.finals.into()));
            text += &paragraph(6, &format!("transitions {transitions}, final states {finals}"));
        }
        text
    }

    /// `SB in tso, dag`, or `SB in sc -> tso, dag` if the two were counted in different ways.
    fn title(&self) -> String {
        let either =
            |describe: fn(&CountRecord) -> String| match (self.was.map(describe), self.now.map(describe)) {
                (Some(was), Some(now)) if was != now => format!("{was} -> {now}"),
                (was, now) => was.or(now).unwrap_or_default(),
            };
        let name = either(|record| record.name.to_string());
        let model = either(|record| record.model.as_deref().unwrap_or_default().into());
        let rung = either(|record| {
            let rung = record.strategy.as_deref().unwrap_or_default();
            if record.without.is_empty() {
                rung.into()
            } else {
                format!("{rung} without {}", record.without.join(","))
            }
        });
        if rung.is_empty() { name } else { format!("{name} in {model}, {rung}") }
    }
}
