//! The packed form of a configuration.

use crate::System;
use crate::root_set::NUMBER_BITS;

/// A configuration as bytes, cut into parts. A large search stores each distinct part once, so a
/// cut belongs between pieces that vary apart from each other, such as two threads.
///
/// The bytes must tell configurations apart without the cuts.
#[derive(Default)]
pub struct Key {
    bytes: Vec<u8>,
    /// Where each part ends.
    cuts: Vec<usize>,
    variant: Option<u32>,
}

impl Key {
    /// How many bits [`Key::variant`] takes.
    pub const VARIANT_BITS: usize = NUMBER_BITS as usize;

    /// Appends bytes.
    #[inline]
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// Appends a number, in as few bytes as it needs.
    #[inline]
    pub fn number(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    /// Ends a part.
    #[inline]
    pub fn cut(&mut self) {
        self.cuts.push(self.bytes.len());
    }

    /// Says which variant this is of the configurations that are alike in all else. A large search
    /// stores what they share once, and as little as a bit for each variant if their numbers are close.
    /// A system gives a variant for all of its configurations, or for none.
    #[inline]
    pub fn variant(&mut self, variant: u32) {
        assert!(variant >> Self::VARIANT_BITS == 0, "a variant has too many bits");
        self.variant = Some(variant);
    }

    /// All that has been appended.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Replaces the contents with those of `config`. Returns all of them, the variant included.
    #[inline]
    pub(crate) fn pack<S: System>(&mut self, system: &S, config: &S::Config) -> &[u8] {
        self.bytes.clear();
        self.cuts.clear();
        self.variant = None;
        system.pack(config, self);
        self.cut();
        if let Some(variant) = self.variant {
            self.bytes(&variant.to_le_bytes());
        }
        &self.bytes
    }

    /// How many parts the packed configuration has.
    #[inline]
    pub(crate) fn parts(&self) -> usize {
        self.cuts.len()
    }

    #[inline]
    pub(crate) fn part(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.cuts[before]);
        &self.bytes[start..self.cuts[index]]
    }

    #[inline]
    pub(crate) fn given_variant(&self) -> Option<u32> {
        self.variant
    }
}
