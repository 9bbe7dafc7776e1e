//! The write grain.

use overtake_program::set::{Set, Threads};
use smallvec::{SmallVec, smallvec};

/// The sets of threads that a write may be visible to before it reaches memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Grain {
    /// The writer alone.
    Own,
    /// Any set of threads.
    Any,
    /// The writer alone, or one of these groups that has the writer.
    Groups(Vec<Vec<u32>>),
}

impl Grain {
    /// Its groups, with only their members in `named`: a model cannot name a spawned thread.
    pub(crate) fn groups(&self, named: Threads) -> impl Iterator<Item = Threads> {
        let groups = if let Grain::Groups(groups) = self { &groups[..] } else { &[] };
        groups.iter().map(move |group| named.keep(|thread| group.contains(&(thread as u32))))
    }

    /// The least sets of the grain that hold `wanted`.
    pub(crate) fn least_sets(&self, wanted: Threads, named: Threads) -> SmallVec<[Threads; 2]> {
        match self {
            _ if wanted.len() == 1 => smallvec![wanted],
            Grain::Own => smallvec![],
            Grain::Any => smallvec![wanted],
            Grain::Groups(_) => {
                let mut least: SmallVec<[Threads; 2]> = smallvec![];
                for group in self.groups(named) {
                    if wanted.is_within(group) && !least.iter().any(|set| set.is_within(group)) {
                        least.retain(|set| !group.is_within(*set));
                        least.push(group);
                    }
                }
                least
            }
        }
    }

    /// Whether `set` is in the grain.
    pub(crate) fn has(&self, set: Threads, named: Threads) -> bool {
        self.least_sets(set, named).contains(&set)
    }
}
