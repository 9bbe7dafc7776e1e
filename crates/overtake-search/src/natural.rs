//! Counts that cannot overflow, and that allocate only once they are very large.

use num_bigint::BigUint;
use std::ops::{AddAssign, Mul};

/// A natural number of any size.
#[derive(Clone, Debug)]
pub enum Natural {
    /// One that fits two words, as nearly all do.
    Small(u128),
    /// Any other.
    Large(BigUint),
}

impl Default for Natural {
    fn default() -> Self {
        Natural::Small(0)
    }
}

impl From<u64> for Natural {
    #[inline]
    fn from(number: u64) -> Self {
        Natural::Small(number.into())
    }
}

impl From<Natural> for BigUint {
    fn from(number: Natural) -> Self {
        match number {
            Natural::Small(small) => small.into(),
            Natural::Large(large) => large,
        }
    }
}

impl AddAssign for Natural {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        if let (Natural::Small(left), Natural::Small(right)) = (&mut *self, &other)
            && let Some(sum) = left.checked_add(*right)
        {
            *left = sum;
        } else {
            *self = Natural::Large(BigUint::from(std::mem::take(self)) + BigUint::from(other));
        }
    }
}

impl Mul<u64> for Natural {
    type Output = Self;

    #[inline]
    fn mul(self, factor: u64) -> Self {
        if let Natural::Small(small) = self
            && let Some(product) = small.checked_mul(factor.into())
        {
            Natural::Small(product)
        } else {
            Natural::Large(BigUint::from(self) * factor)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_products_go_past_two_words() {
        let mut sum = Natural::Small(u128::MAX);
        sum += Natural::from(1);
        assert_eq!(BigUint::from(sum), BigUint::from(2u8).pow(128));
        let product = (0..100).fold(Natural::from(1), |product, _| product * 3);
        assert_eq!(BigUint::from(product), BigUint::from(3u8).pow(100));
    }
}
