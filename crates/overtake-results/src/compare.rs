//! What differs between two stored runs.

use crate::expect::Baseline;
use crate::format::{differences, title, verdict};
use crate::style::{GREEN, Palette, Plain, RED, STRONG, counted, grouped, some_of};
use crate::{Difference, Exit, Record, RecordStatus, put};
use ahash::AHashMap;
use overtake_litmus::Name;

/// A change in the size of a search is large if it is by this factor, and by this many configurations.
const LARGE: (u64, u64) = (2, 100);
/// How many changes of size are listed.
const LISTED: usize = 20;

/// The size of one search, before and after.
#[derive(Clone, Debug)]
struct Resize {
    title: String,
    was: u64,
    now: u64,
}

/// Two runs, set against each other.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// What differs and a summary, for people.
    pub text: String,
    /// Whether something differs, or was left undecided.
    pub exit: Exit,
    /// The name of each test whose result has changed, is new or is gone.
    pub differing: Vec<Name>,
    palette: Palette,
    changed: usize,
    new: usize,
    gone: usize,
    undecided: usize,
    resizes: Vec<Resize>,
}

impl Comparison {
    /// Sets the results `after` a change against those `before` it.
    pub fn new(before: Vec<Record>, mut after: Vec<Record>, palette: Palette) -> Self {
        let paths = after.iter().filter_map(|record| record.path.clone());
        let baseline = Baseline::new(before, paths, has_several_models(&after));
        let mut comparison = Self { palette, ..Self::default() };
        for record in &mut after {
            let (stored, found) = baseline.compare(record);
            record.differences = found;
            comparison.add(stored.map(|index| &baseline.records[index]), record);
        }
        for record in baseline.not_met().map(|index| &baseline.records[index]) {
            comparison.gone += 1;
            comparison.show(&Record { differences: vec![Difference::Gone], ..record.clone() });
        }
        comparison.list_sizes();
        comparison.sum_up(after.len());
        comparison
    }

    fn add(&mut self, stored: Option<&Record>, record: &mut Record) {
        match stored {
            None => record.differences = vec![Difference::New],
            // A search that no longer finishes is a change too.
            Some(stored)
                if stored.status == RecordStatus::Complete && record.status != RecordStatus::Complete =>
            {
                record.differences.insert(0, Difference::Status { was: stored.status, now: record.status });
            }
            Some(stored) => self.resizes.extend(Resize::between(stored, record)),
        }
        if !record.differences.is_empty() {
            *if stored.is_some() { &mut self.changed } else { &mut self.new } += 1;
            self.show(record);
        } else if record.status != RecordStatus::Complete && !record.has_fault() {
            self.undecided += 1;
            // A share has run to its end, but says little until it is merged.
            self.exit = self.exit.max(record.status.exit()).max(Exit::CutShort);
            let (words, style) = verdict(record);
            put!(&mut self.text, "{}\n    {}\n", title(record), self.palette.paint(style, words));
        }
    }

    fn show(&mut self, record: &Record) {
        self.exit = Exit::Differs;
        self.differing.push(record.name.clone());
        put!(&mut self.text, "{}\n{}", title(record), differences(record, self.palette));
    }

    fn list_sizes(&mut self) {
        if self.resizes.is_empty() {
            return;
        }
        let text = &mut self.text;
        self.resizes.sort_by_key(|resize| std::cmp::Reverse(resize.was.abs_diff(resize.now)));
        let heading =
            format!("Large changes in configurations, in {}:", counted(self.resizes.len(), "result"));
        let gap = if text.is_empty() { "" } else { "\n" };
        put!(text, "{gap}{}\n", self.palette.paint(STRONG, heading));
        for Resize { title, was, now } in self.resizes.iter().take(LISTED) {
            let factor = *was.max(now) as f64 / *was.min(now).max(&1) as f64;
            let change = format!("{}{factor:.1}", if now > was { "x" } else { "/" });
            put!(text, "{:>15} -> {:>13} {change:>9}  {}\n", grouped(was), grouped(now), Plain(title));
        }
        if self.resizes.len() > LISTED {
            put!(text, "    and {} more\n", grouped(self.resizes.len() - LISTED));
        }
    }

    fn sum_up(&mut self, results: usize) {
        let same = results - self.changed - self.new - self.undecided;
        let counts = [
            (same, "the same"),
            (self.changed, "changed"),
            (self.new, "new"),
            (self.gone, "gone"),
            (self.undecided, "undecided"),
        ];
        let (style, heading) = match self.exit {
            Exit::Differs => (RED, "The results differ"),
            Exit::Success => (GREEN, "No final state differs"),
            _ => (GREEN, "No final state differs, as far as was decided"),
        };
        let gap = if self.text.is_empty() { "" } else { "\n" };
        put!(&mut self.text, "{gap}{}: {}.\n", self.palette.paint(style, heading), some_of(counts));
    }
}

/// Whether some file was run in more than one model.
fn has_several_models(records: &[Record]) -> bool {
    let mut first_models = AHashMap::new();
    records.iter().any(|record| *first_models.entry(&record.path).or_insert(&record.model) != &record.model)
}

impl Resize {
    fn between(before: &Record, after: &Record) -> Option<Resize> {
        let size =
            |record: &Record| record.configurations.filter(|_| record.status == RecordStatus::Complete);
        let (was, now) = (size(before)?, size(after)?);
        let is_large = was.max(now) / LARGE.0 >= was.min(now) && was.abs_diff(now) >= LARGE.1;
        is_large.then(|| Resize { title: title(after), was, now })
    }
}
