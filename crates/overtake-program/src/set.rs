//! Small sets of numbers, in widths that fit the test.

use overtake_search::Key;
use std::fmt::Debug;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, IndexMut, Sub, SubAssign};

/// A set of operations, cells or threads, each a number below [`Set::WIDTH`].
pub trait Set:
    'static
    + Copy
    + Debug
    + Default
    + Eq
    + Send
    + Sync
    + BitOr<Output = Self>
    + BitAnd<Output = Self>
    + Sub<Output = Self>
    + BitOrAssign
    + BitAndAssign
    + SubAssign
{
    /// How many numbers it has room for.
    const WIDTH: usize;
    /// The set with no member.
    const EMPTY: Self;
    /// One value for each possible member.
    type Array<T: Copy + Send + Sync>: Copy + Send + Sync + IndexMut<usize, Output = T>;

    /// An array with `fill` in every place.
    fn array<T: Copy + Send + Sync>(fill: T) -> Self::Array<T>;
    /// The set that has only `member`.
    fn one(member: usize) -> Self;
    /// All numbers less than `end`.
    fn below(end: usize) -> Self;
    /// Its least member.
    fn first(self) -> Option<usize>;
    /// Its greatest member.
    fn last(self) -> Option<usize>;
    /// The set without its least member.
    fn without_first(self) -> Self;
    /// How many members it has.
    fn len(self) -> usize;
    /// Appends some sets to a key.
    fn pack_all<const N: usize>(sets: [Self; N], key: &mut Key);
    /// The members from `8 * index` on, as the bits of a byte.
    fn byte(self, index: usize) -> u8;
    /// The members from `64 * index` on, as the bits of a word.
    fn word(self, index: usize) -> u64;
    /// The same set in another width. It loses the members for which that has no room.
    fn from_other<T: Set>(other: T) -> Self;

    /// The same as [`Set::from_other`], from the other side.
    #[inline]
    fn resize<T: Set>(self) -> T {
        T::from_other(self)
    }

    /// The numbers below `end` that pass `test`. It has no branch that depends on the answers.
    fn those_below(end: usize, test: impl Fn(usize) -> bool) -> Self;

    /// Appends it to a key.
    #[inline]
    fn pack(self, key: &mut Key) {
        Self::pack_all([self], key);
    }

    /// Whether it has no member.
    #[inline]
    fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    /// Whether it has `member`.
    #[inline]
    fn has(self, member: usize) -> bool {
        self.meets(Self::one(member))
    }

    /// Whether the two share a member.
    #[inline]
    fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    /// Whether `other` has all its members.
    #[inline]
    fn is_within(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    /// Adds a member.
    #[inline]
    fn insert(&mut self, member: usize) {
        *self |= Self::one(member);
    }

    /// Takes a member out.
    #[inline]
    fn remove(&mut self, member: usize) {
        *self -= Self::one(member);
    }

    /// The set that has only its least member.
    #[inline]
    fn only_first(self) -> Self {
        self - self.without_first()
    }

    /// The members, in rising order.
    #[inline]
    fn iter(self) -> Members<Self> {
        Members(self)
    }

    /// The union of `each` over the members.
    #[inline]
    fn gather(mut self, mut each: impl FnMut(usize) -> Self) -> Self {
        // The engines spend most of their time in this loop and the next, and iterators here do not always inline.
        let mut union = Self::EMPTY;
        while let Some(member) = self.first() {
            self = self.without_first();
            union |= each(member);
        }
        union
    }

    /// The members that pass `test`.
    #[inline]
    fn keep(self, mut test: impl FnMut(usize) -> bool) -> Self {
        let (mut rest, mut kept) = (self, self);
        while let Some(member) = rest.first() {
            rest = rest.without_first();
            if !test(member) {
                kept.remove(member);
            }
        }
        kept
    }
}

/// The members of a set, in rising order.
#[derive(Clone)]
pub struct Members<S>(S);

impl<S: Set> Iterator for Members<S> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let first = self.0.first()?;
        self.0 = self.0.without_first();
        Some(first)
    }
}

/// The closure of `needs` from one of `free`, with as few of them as can be found. Returns those. `seeds` has
/// the members of `free`, in the order in which to try them.
pub fn smallest_closure<S: Set>(free: S, seeds: impl Iterator<Item = usize>, needs: &S::Array<S>) -> S {
    let (mut best, mut fewest) = (free, free.len());
    for seed in seeds {
        // A closure has its seed, so this one could be no smaller.
        if fewest == 1 && free.has(seed) {
            continue;
        }
        let (mut set, mut new) = (S::one(seed), S::one(seed));
        while !new.is_empty() && !free.is_within(set) {
            new = new.gather(|op| needs[op]) - set;
            set |= new;
        }
        let size = (set & free).len();
        if size < fewest {
            (best, fewest) = (set & free, size);
        }
    }
    best
}

macro_rules! operator {
    ($set:ident, $pure:ident::$apply:ident, $update:ident::$assign:ident, $combine:expr) => {
        impl $pure for $set {
            type Output = Self;

            #[inline]
            fn $apply(self, other: Self) -> Self {
                Self::of_words(|index| $combine(self.0[index], other.0[index]))
            }
        }

        impl $update for $set {
            #[inline]
            fn $assign(&mut self, other: Self) {
                *self = self.$apply(other);
            }
        }
    };
}

macro_rules! set {
    ($set:ident, $word:ty, $words:expr) => {
        /// A [`Set`] of as many members as its name says.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub struct $set([$word; $words]);

        operator!($set, BitOr::bitor, BitOrAssign::bitor_assign, |a: $word, b: $word| a | b);
        operator!($set, BitAnd::bitand, BitAndAssign::bitand_assign, |a: $word, b: $word| a & b);
        operator!($set, Sub::sub, SubAssign::sub_assign, |a: $word, b: $word| a & !b);

        impl $set {
            const BITS: usize = <$word>::BITS as usize;

            /// As `array::from_fn`, which is not always inlined.
            #[inline(always)]
            fn of_words(word: impl Fn(usize) -> $word) -> Self {
                let mut words = [0; $words];
                let mut index = 0;
                while index < $words {
                    words[index] = word(index);
                    index += 1;
                }
                Self(words)
            }
        }

        impl Set for $set {
            const WIDTH: usize = $words * Self::BITS;
            const EMPTY: Self = Self([0; $words]);
            type Array<T: Copy + Send + Sync> = [T; $words * <$word>::BITS as usize];

            #[inline]
            fn array<T: Copy + Send + Sync>(fill: T) -> Self::Array<T> {
                [fill; Self::WIDTH]
            }

            #[inline]
            fn one(member: usize) -> Self {
                debug_assert!(member < Self::WIDTH);
                let word = member % Self::WIDTH / Self::BITS;
                Self::of_words(|index| <$word>::from(index == word) << (member % Self::BITS))
            }

            #[inline]
            fn below(end: usize) -> Self {
                let shift = |index| u32::try_from(end.saturating_sub(index * Self::BITS)).unwrap_or(u32::MAX);
                Self::of_words(|index| !<$word>::MAX.checked_shl(shift(index)).unwrap_or(0))
            }

            #[inline]
            fn first(self) -> Option<usize> {
                let index = self.0.iter().position(|&word| word != 0)?;
                Some(index * Self::BITS + self.0[index].trailing_zeros() as usize)
            }

            #[inline]
            fn last(self) -> Option<usize> {
                let index = self.0.iter().rposition(|&word| word != 0)?;
                Some(index * Self::BITS + self.0[index].ilog2() as usize)
            }

            #[inline]
            fn without_first(mut self) -> Self {
                if let Some(word) = self.0.iter_mut().find(|word| **word != 0) {
                    *word &= *word - 1;
                }
                self
            }

            #[inline]
            fn len(self) -> usize {
                self.0.iter().map(|word| word.count_ones() as usize).sum()
            }

            #[inline]
            fn byte(self, index: usize) -> u8 {
                (self.0[8 * index / Self::BITS] >> (8 * index % Self::BITS)) as u8
            }

            #[inline]
            fn word(self, index: usize) -> u64 {
                self.0.get(index).map_or(0, |&word| word.into())
            }

            #[inline]
            fn from_other<T: Set>(other: T) -> Self {
                Self::of_words(|index| other.word(index) as $word)
            }

            #[inline]
            fn those_below(end: usize, test: impl Fn(usize) -> bool) -> Self {
                Self::of_words(|index| {
                    let members = index * Self::BITS..end.min((index + 1) * Self::BITS);
                    members
                        .fold(0, |word, member| word | <$word>::from(test(member)) << (member % Self::BITS))
                })
            }

            #[inline]
            fn pack_all<const N: usize>(sets: [Self; N], key: &mut Key) {
                key.bytes(sets.map(|set| set.0.map(<$word>::to_le_bytes)).as_flattened().as_flattened());
            }
        }
    };
}

set!(Set16, u16, 1);
set!(Set32, u32, 1);
set!(Set64, u64, 1);
set!(Set128, u64, 2);
set!(Set256, u64, 4);
set!(Set512, u64, 8);

impl Set64 {
    /// The set as a number, with a bit for each member.
    #[inline]
    pub fn bits(self) -> u64 {
        self.0[0]
    }

    /// Each subset, from the whole set down to the empty one.
    #[inline]
    pub fn subsets(self) -> impl Iterator<Item = Self> {
        let next = move |subset: &Self| Some(Self([subset.bits().checked_sub(1)?]) & self);
        std::iter::successors(Some(self), next)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_set_works_across_its_words() {
        let set = Set256::below(130) - Set256::below(63);
        assert_eq!((set.first(), set.last(), set.len()), (Some(63), Some(129), 67));
        assert_eq!(set.keep(|member| member % 64 == 0).iter().collect::<Vec<_>>(), [64, 128]);
        assert_eq!((Set256::below(256).len(), Set16::below(16).len()), (256, 16));
    }
}
