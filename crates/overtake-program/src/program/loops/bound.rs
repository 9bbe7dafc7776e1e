//! Counts the passes of loops that cannot be left out, and says when there have been too many.

use super::assumptions::Assumptions;
use crate::language::Pass;
use crate::term::{Site, Term};

/// How often a loop may lose a compare-and-swap to another thread. Each time needs a new write
/// by another thread, so real runs stop far sooner.
const MOST_LOST_RACES: u32 = 16;

/// How many passes a loop may make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopBound {
    /// The user or the test has set it. It holds for every pass that is not left out.
    Given(u32),
    /// The language's own. A loop that is seen to end by itself may make more.
    Usual(u32),
}

/// Why a run was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cutoff {
    /// What has no end.
    pub growth: Growth,
    /// The loop, if one is to blame.
    pub site: Site,
}

/// What keeps the passes of a loop from being all alike. The more telling ones come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Growth {
    /// Each pass writes this address, which other threads use.
    Writes(Term),
    /// A cell that only this thread uses, at this address, keeps changing.
    Cell(Term),
    /// This thread's term at this place keeps changing.
    Local(u8, u8),
    /// Each pass starts a thread, or lets others at a lock.
    Effects,
    /// Each pass multiplies the paths, for an engine that picks those before it knows any value.
    Paths,
    /// The run has more operations, steps, threads or references than there is room for.
    Size,
}

impl Cutoff {
    /// A limit on the size of a run, with no loop to blame.
    pub const SIZE: Self = Self { growth: Growth::Size, site: Site(0) };
}

/// The passes that one thread has made.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Passes {
    heads: Vec<Head>,
    /// How many operations the thread has issued.
    operations: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Head {
    number: u32,
    /// The passes that count towards the bound.
    bounded: u32,
    /// The passes that a counter decided.
    counted: u32,
    /// The passes in which another thread was first to a compare-and-swap.
    lost_races: u32,
    /// The passes that were kept with no question asked.
    spared: u32,
    /// [`Passes::operations`] at the last visit.
    last_visit: u32,
    /// Whether the thread has since taken a branch that depends on no read.
    has_tested_counter: bool,
}

impl Head {
    /// Whether a visit ends a pass that counts, when the thread has issued so many operations.
    fn counts(&self, pass: Pass, operations: u32) -> bool {
        pass == Pass::Always || pass == Pass::IfIssued && self.last_visit != operations
    }
}

impl Passes {
    fn head(&mut self, number: u32) -> &mut Head {
        let index = self.heads.iter().position(|head| head.number == number).unwrap_or_else(|| {
            self.heads.push(Head { number, last_visit: self.operations, ..Head::default() });
            self.heads.len() - 1
        });
        &mut self.heads[index]
    }

    /// Whether the pass that has led to the head of a loop is among the first `most`, which are kept in any case.
    pub fn spare(&mut self, number: u32, pass: Pass, most: u32) -> bool {
        let operations = self.operations;
        let head = self.head(number);
        let is_spare = head.counts(pass, operations) && head.spared < most;
        head.spared += u32::from(is_spare);
        is_spare
    }

    pub fn note_operation(&mut self) {
        self.operations += 1;
    }

    pub fn note_branch_on_constant(&mut self) {
        self.heads.iter_mut().for_each(|head| head.has_tested_counter = true);
    }

    /// Says that no counter has decided the passes that are under way.
    pub fn rule_out_counters(&mut self) {
        self.heads.iter_mut().for_each(|head| head.has_tested_counter = false);
    }

    /// How many passes were made for a reason that only a search can confirm.
    pub fn kept(&self) -> u32 {
        self.heads.iter().map(|head| head.bounded + head.lost_races).sum()
    }

    /// Whether a counter has sent some loop round.
    pub fn has_counted(&self) -> bool {
        self.heads.iter().any(|head| head.counted > 0)
    }

    /// Counts a visit to the head of a loop. Returns false if the pass that led there was one too many.
    pub fn admit(
        &mut self,
        number: u32,
        pass: Pass,
        has_lost_a_race: bool,
        bound: LoopBound,
        assumptions: &Assumptions,
    ) -> bool {
        let operations = self.operations;
        let head = self.head(number);
        let counts = head.counts(pass, operations);
        head.last_visit = operations;
        let has_tested_counter = std::mem::take(&mut head.has_tested_counter);
        if !counts {
            return true;
        }
        match bound {
            LoopBound::Usual(_) if has_lost_a_race && head.lost_races < MOST_LOST_RACES => {
                head.lost_races += 1
            }
            LoopBound::Usual(_) if has_tested_counter && assumptions.may_end(number) => head.counted += 1,
            LoopBound::Usual(most) | LoopBound::Given(most) => {
                head.bounded += 1;
                return head.bounded <= most;
            }
        }
        true
    }

    /// The loop to blame for a run that following counters has made too long. Of those that were still going
    /// round, it is the outermost, which has made the fewest passes.
    pub fn longest_running(&self) -> Option<u32> {
        let counted = self.heads.iter().filter(|head| head.counted > 0);
        let rank = |head: &&Head| (head.last_visit < self.operations / 2, head.counted);
        counted.min_by_key(rank).map(|head| head.number)
    }
}
