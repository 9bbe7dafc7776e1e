//! `overtake compare`

use crate::exit::{Exit, Failure};
use crate::expect::Baseline;
use crate::format::{differences, title, verdict};
use crate::output::{self, put};
use crate::results::{self, Difference, Record, Status};
use crate::style::{GREEN, Palette, Plain, RED, STRONG, counted, grouped, some_of};
use ahash::AHashSet;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake compare yesterday.json today.json
  overtake compare herd7.log.gz ours.json";

/// A change in the size of a search is large if it is by this factor, and by this many configurations.
const LARGE: (u64, u64) = (2, 100);
/// How many changes of size are listed.
const LISTED: usize = 20;

/// Show what differs between two stored results
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    /// Our JSON, or a log of herd7 or litmus7, plain or gzipped
    before: PathBuf,
    /// The same, for the other run
    after: PathBuf,
}

/// The size of one search, before and after.
struct Resize {
    title: String,
    was: u64,
    now: u64,
}

impl Compare {
    pub fn run(self) -> Result<Exit, Failure> {
        let (before, mut after) = (results::read_some(&self.before)?, results::read_some(&self.after)?);
        let mut tests = AHashSet::new();
        let several_models = after.iter().any(|record| {
            tests.insert((&record.path, None)) != tests.insert((&record.path, Some(&record.model)))
        });
        let baseline =
            Baseline::new(before, after.iter().filter_map(|record| record.path.clone()), several_models);
        let mut report = Report { palette: Palette::for_stdout(), ..Report::default() };
        for record in &mut after {
            let (stored, found) = baseline.compare(record);
            record.differences = found;
            report.add(stored, record);
        }
        for record in baseline.not_met() {
            report.gone += 1;
            report.show(&Record { differences: vec![Difference::Gone], ..record.clone() });
        }
        report.list_sizes();
        report.sum_up(after.len());
        output::print(&report.text)?;
        Ok(report.exit)
    }
}

#[derive(Default)]
struct Report {
    palette: Palette,
    text: String,
    exit: Exit,
    changed: usize,
    new: usize,
    gone: usize,
    undecided: usize,
    resizes: Vec<Resize>,
}

impl Report {
    fn add(&mut self, stored: Option<&Record>, record: &mut Record) {
        match stored {
            None => record.differences = vec![Difference::New],
            // A search that no longer finishes is a change too.
            Some(stored) if stored.status == Status::Complete && record.status != Status::Complete => {
                record.differences.insert(0, Difference::Status { was: stored.status, now: record.status });
            }
            Some(stored) => self.resizes.extend(Resize::between(stored, record)),
        }
        if !record.differences.is_empty() {
            *if stored.is_some() { &mut self.changed } else { &mut self.new } += 1;
            self.show(record);
        } else if record.status != Status::Complete {
            self.undecided += 1;
            // A share has run to its end, but says little until it is merged.
            self.exit = self.exit.max(record.status.exit()).max(Exit::CutShort);
            let (words, style) = verdict(record);
            put!(&mut self.text, "{}\n    {}\n", title(record), self.palette.paint(style, words));
        }
    }

    fn show(&mut self, record: &Record) {
        self.exit = Exit::Differs;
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

impl Resize {
    fn between(before: &Record, after: &Record) -> Option<Resize> {
        let size = |record: &Record| record.configurations.filter(|_| record.status == Status::Complete);
        let (was, now) = (size(before)?, size(after)?);
        let is_large = was.max(now) / LARGE.0 >= was.min(now) && was.abs_diff(now) >= LARGE.1;
        is_large.then(|| Resize { title: title(after), was, now })
    }
}
