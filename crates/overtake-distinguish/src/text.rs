//! A report in words. Where no test was found, it says what was searched.

use crate::search::{Conclusion, Difference, Report};
use overtake_engine::answer::Completion;
use overtake_generate::{Annotation, Atomic, Direction, Link, Vocabulary};
use overtake_results::style::{Plain, grouped};
use std::fmt::{self, Display, Formatter};

const ASSUMPTIONS: &str = "\
The tests that were not run follow from those that were, if both models are like this:
  - Every interleaving is allowed, and an access that is on no cycle of po, rf, co and fr changes nothing.
  - To add a barrier, a dependency or an annotation, or to make a pair atomic, allows no new state.
  - What is allowed stays so when accesses are taken out, unless a read that is left took one of them.
";

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let ([first, second], arch) = (self.names.each_ref().map(|name| Plain(name)), self.scope.arch);
        match &self.conclusion {
            Conclusion::Differ(difference) => return self.write_difference(f, difference),
            Conclusion::Agree => {
                let size = accesses(self.scope.accesses);
                writeln!(f, "None: {first} and {second} agree on the {arch} tests with up to {size}.")?;
            }
            &Conclusion::Stopped(why, size) => {
                writeln!(f, "Undecided: the search {} among the tests with {}.", stop(why), accesses(size))?;
                writeln!(f, "{first} and {second} agree on the {arch} tests with fewer.")?;
            }
        }
        self.write_scope(f)
    }
}

impl Report {
    fn write_difference(&self, f: &mut Formatter<'_>, difference: &Difference) -> fmt::Result {
        let ([first, second], size) =
            (self.names.each_ref().map(|name| Plain(name)), accesses(difference.accesses));
        writeln!(
            f,
            "{first} and {second} differ on a test with {size}, and were found to agree on smaller ones."
        )?;
        writeln!(f, "\n{}", difference.test)?;
        let (allows, forbids) = if difference.allowed_by == 0 { (first, second) } else { (second, first) };
        writeln!(f, "{allows} allows this final state, and {forbids} forbids it:")?;
        difference.test.condition.iter().try_for_each(|condition| writeln!(f, "  {}", condition.prop))
    }

    fn write_scope(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (ours, all) = (&self.vocabulary, overtake_generate::vocabulary(self.scope.arch));
        let order = if self.is_symmetric { "" } else { ", in every order of the threads" };
        writeln!(f, "\nSearched: reads and writes in any number of threads and locations{order}.")?;
        writeln!(f, "Each write has a value of its own, and each read and final value is observed.")?;
        let links = |links: &[Link]| links.iter().map(|link| link.word()).collect::<Vec<_>>();
        let refused_barriers =
            all.barriers.iter().filter(|link| !ours.barriers.contains(link)).map(|link| link.word());
        let refused_atomics = all.atomics.iter().filter(|kind| !ours.atomics.contains(kind)).map(atomic);
        let refused_annotations = if ours.has_annotations { Vec::new() } else { annotations(&all) };
        let lines = [
            ("between two accesses, any of", links(&ours.barriers)),
            ("from any earlier reads, any of", links(&ours.dependencies)),
            ("on each access that can have it", annotations(ours)),
            ("atomic pairs, as two accesses", ours.atomics.iter().map(atomic).collect()),
            (
                "left out, as a model refuses it",
                refused_barriers.chain(refused_atomics).chain(refused_annotations).collect(),
            ),
        ];
        for (heading, words) in lines.iter().filter(|(_, words)| !words.is_empty()) {
            writeln!(f, "  {:33}{}", format!("{heading}:"), words.join(", "))?;
        }
        writeln!(
            f,
            "Not searched: loops, values that decide a branch or an address, and all other instructions."
        )?;

        let (tests, most) = (grouped(self.tests), self.scope.runs_all_up_to);
        writeln!(
            f,
            "\n{tests} tests were run. At each size that was finished, those include every test that has"
        )?;
        writeln!(f, "at most {most} accesses, barriers, dependencies and annotations in all.")?;
        f.write_str(ASSUMPTIONS)?;
        match &self.surprise {
            None => writeln!(f, "No test that was run speaks against that."),
            Some(test) => write!(
                f,
                "They are not, so only the tests that were run are certain. This one shows it:\n\n{test}"
            ),
        }
    }
}

fn accesses(count: usize) -> String {
    format!("{count} {}", if count == 1 { "access" } else { "accesses" })
}

fn stop(why: Completion) -> &'static str {
    match why {
        Completion::Timeout => "ran out of time",
        Completion::Memory => "ran out of memory",
        Completion::Interrupted => "was interrupted",
        _ => "met a test that is too large for a model",
    }
}

fn atomic(kind: &Atomic) -> &'static str {
    match kind {
        Atomic::Exclusive => "exclusives that succeed",
        Atomic::Swap => "swaps",
    }
}

fn annotations(vocabulary: &Vocabulary) -> Vec<&'static str> {
    let is_used = |annotation: &Annotation| {
        let mut kinds = vocabulary.atomics.iter().copied().map(Some).chain([None]);
        kinds.any(|kind| {
            Direction::BOTH
                .iter()
                .any(|&direction| vocabulary.annotations(direction, kind).contains(annotation))
        })
    };
    let words = [
        (Annotation::Acquire, "acquire"),
        (Annotation::WeakAcquire, "weak acquire"),
        (Annotation::Release, "release"),
    ];
    words.into_iter().filter(|(annotation, _)| is_used(annotation)).map(|(_, word)| word).collect()
}
