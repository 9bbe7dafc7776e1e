//! The write grain.

use overtake_program::capacity::Threads;
use overtake_program::set::Set;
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
    #[inline]
    pub(crate) fn has(&self, set: Threads, named: Threads) -> bool {
        matches!(self, Grain::Any) || set.len() == 1 || self.groups(named).any(|group| group == set)
    }

    /// Whether [`Grain::least_sets`] never gives two sets. That is so if what two groups share is in the grain.
    pub(crate) fn has_one_least_set(&self, named: Threads) -> bool {
        let mut shared = self.groups(named).flat_map(|one| self.groups(named).map(move |other| one & other));
        shared.all(|set| set.is_empty() || self.has(set, named))
    }
}
