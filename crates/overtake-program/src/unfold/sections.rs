//! The runs of which a `cat` model cannot be trusted to judge a part.
//!
//! A run that is cut at a bound, or that hangs, is put to the model as far as it has come. In C that can mislead in two ways.
//!
//! - A model gives locks and RCU their meaning by whole critical sections. It has no way to let a thread wait for a lock, and
//!   so forbids every run in which one waits for a thread that has stopped inside its section.
//! - A control dependency ends with its statement. So in a model that allows load buffering, a write after a loop may be what
//!   sends its own thread into that loop, and a run that is cut lacks the write.
//!
//! Such a cut is therefore taken to be reached, whatever the model says, and such a hang or deadlock gets a warning.

use super::{Attempt, End, Path};
use crate::language::Section;
use crate::program::{Cutoff, Halt};
use crate::term::Site;
use overtake_litmus::Error;

const DEADLOCK: &str =
    "a run in which threads deadlock on their locks is no execution of the model, and would not be reported";
const SPIN: &str = "this loop may spin inside a critical section, where the model cannot judge a run that hangs: a hang, \
                    or a flag of such a run, may be missed or be false";

/// The critical sections of one path.
#[derive(Default)]
struct Sections {
    /// Where it has taken each lock that it holds at its end.
    locks: Vec<Site>,
    /// How many other sections it is inside at its end.
    others: isize,
    /// Where it first waits for a lock while it holds one.
    nested: Option<Site>,
}

impl Sections {
    fn is_inside_one(&self) -> bool {
        !self.locks.is_empty() || self.others > 0
    }
}

impl Attempt<'_> {
    /// Each whole path with its sections, in a program that has labels.
    fn sections(&self) -> impl Iterator<Item = (&Path, Sections)> {
        let traits = self.program.language.traits();
        let may_matter = self.program.watches_loops()
            || traits.labels.iter().any(|label| label.section == Some(Section::Lock));
        let paths = (may_matter && !traits.labels.is_empty()).then(|| self.forest.leaves());
        paths.into_iter().flatten().map(move |path| {
            let mut sections = Sections::default();
            for op in &path.ops {
                match traits.label(op).and_then(|label| label.section) {
                    Some(Section::Lock) if !sections.locks.is_empty() => {
                        sections.nested.get_or_insert(op.site);
                        sections.locks.push(op.site);
                    }
                    Some(Section::Lock | Section::TryLock) => sections.locks.push(op.site),
                    Some(Section::Unlock) => _ = sections.locks.pop(),
                    Some(Section::Enter) => sections.others += 1,
                    Some(Section::Leave) => sections.others -= 1,
                    None => {}
                }
            }
            (path, sections)
        })
    }

    /// The first cut of a path that counts as reached, whatever the model says.
    pub fn doubtful_cut(&self) -> Option<Cutoff> {
        let cuts = self.sections().filter_map(|(path, sections)| match path.end {
            End::Halt(Halt::Bound(cutoff)) if sections.is_inside_one() || self.program.may_buffer_loads => {
                Some(cutoff)
            }
            _ => None,
        });
        cuts.min()
    }

    /// A warning for each kind of run that may never end, and that the model cannot judge.
    pub(super) fn doubtful_waits(&self) -> Vec<Error> {
        let (mut deadlocks, mut spins) = (Vec::new(), Vec::new());
        for (path, sections) in self.sections() {
            let is_done = matches!(path.end, End::Halt(Halt::Done));
            deadlocks.extend(sections.nested.or(sections.locks.first().copied().filter(|_| is_done)));
            spins.extend(path.state.spin().filter(|_| sections.is_inside_one()).map(|spin| spin.site));
        }
        let warning = |(sites, message): (Vec<Site>, &str)| {
            Some(Error::new(sites.into_iter().min()?.position(), message))
        };
        [(deadlocks, DEADLOCK), (spins, SPIN)].into_iter().filter_map(warning).collect()
    }
}
