//! The largest sets that hold none of some given sets.

use overtake_program::set::Set;

/// Each set that holds no excluded set lies within one of these.
pub(crate) struct Frontier<S> {
    /// Those that have yet to be looked at.
    open: Vec<S>,
    closed: Vec<S>,
}

impl<S: Set> Frontier<S> {
    /// The frontier of the subsets of `all`, with none excluded.
    pub fn new(all: S) -> Self {
        Self { open: vec![all], closed: Vec::new() }
    }

    pub fn next_open(&self) -> Option<S> {
        self.open.last().copied()
    }

    /// Is done with the set that [`Frontier::next_open`] gives.
    pub fn close(&mut self) {
        self.closed.extend(self.open.pop());
    }

    /// Each open set that holds `excluded` gives way to those that lack one member of it.
    pub fn exclude(&mut self, excluded: S) {
        let hit: Vec<S> = self.open.extract_if(.., |set| excluded.is_within(*set)).collect();
        for set in hit {
            for smaller in excluded.iter().map(|member| set - S::one(member)) {
                if !self.open.iter().chain(&self.closed).any(|&other| smaller.is_within(other)) {
                    self.open.push(smaller);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use overtake_program::set::Set64;

    #[test]
    fn it_has_exactly_the_largest_sets_that_hold_no_excluded_one() {
        let all: Vec<Set64> = Set64::below(7).subsets().collect();
        for seed in 0..200 {
            let excluded: Vec<Set64> =
                (1..6).map(|step| all[(seed * 37 + step * step * (seed + 11)) % all.len()]).collect();
            let mut frontier = Frontier::new(all[0]);
            excluded.iter().for_each(|&set| frontier.exclude(set));

            let is_free = |set: Set64| !excluded.iter().any(|excluded| excluded.is_within(set));
            let is_largest = |set: Set64| (all[0] - set).iter().all(|more| !is_free(set | Set64::one(more)));
            let wanted: Vec<Set64> =
                all.iter().copied().filter(|&set| is_free(set) && is_largest(set)).collect();
            frontier.open.sort_by_key(|set| std::cmp::Reverse(set.bits()));
            assert_eq!(frontier.open, wanted, "{excluded:?}");
        }
    }
}
