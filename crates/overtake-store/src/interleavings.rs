//! The interleavings of some threads, each made from its number when it is asked for.

pub(crate) struct Interleavings<'a> {
    lengths: &'a [usize],
    count: u128,
}

impl<'a> Interleavings<'a> {
    /// The interleavings of threads with these numbers of operations.
    pub fn new(lengths: &'a [usize]) -> Self {
        let factors = lengths.iter().flat_map(|&length| 1..=length as u128).zip(1..);
        let count = factors.fold(1, |count: u128, (own, all)| (count * all / own).min(u64::MAX.into()));
        Self { lengths, count }
    }

    /// How many there are, or `u64::MAX` if there are more.
    pub fn count(&self) -> u64 {
        self.count as u64
    }

    /// The thread of each operation in one of them.
    pub fn nth(&self, number: u64) -> impl Iterator<Item = usize> {
        let (mut left, mut count, mut number) = (self.lengths.to_vec(), self.count, u128::from(number));
        (1..=left.iter().sum::<usize>() as u128).rev().filter_map(move |all| {
            let last = left.iter().rposition(|&length| length > 0)?;
            let mut thread = 0;
            while thread < last && number >= count * left[thread] as u128 / all {
                number -= count * left[thread] as u128 / all;
                thread += 1;
            }
            count = count * left[thread] as u128 / all;
            left[thread] -= 1;
            Some(thread)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn each_number_gives_another_interleaving() {
        let all = Interleavings::new(&[2, 0, 1, 2]);
        let made: BTreeSet<Vec<usize>> = (0..all.count()).map(|number| all.nth(number).collect()).collect();
        assert_eq!(made.len(), 30);
        assert_eq!(made.first().unwrap(), &[0, 0, 2, 3, 3]);
        assert_eq!(Interleavings::new(&[100, 100]).count(), u64::MAX);
    }
}
