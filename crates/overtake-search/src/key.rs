//! The packed form of a configuration.

use crate::System;
use crate::root_set::NUMBER_BITS;
use std::hash::Hasher;
use std::ops::Range;

const SHORT: usize = size_of::<u128>();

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

    /// Appends each number as [`Key::number`] would, and faster if all are below 128.
    #[inline]
    pub fn numbers(&mut self, numbers: impl Iterator<Item = u32> + Clone) {
        let (start, mut all_bits) = (self.bytes.len(), 0);
        self.bytes.extend(numbers.clone().map(|number| {
            all_bits |= number;
            number as u8
        }));
        if all_bits >= 0x80 {
            self.bytes.truncate(start);
            numbers.for_each(|number| self.number(number));
        }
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

    /// Empties it, and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.cuts.clear();
        self.variant = None;
    }

    /// All that has been appended.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Replaces the contents with those of `config`. Returns all of them, the variant included.
    #[inline]
    pub(crate) fn pack<S: System>(&mut self, system: &S, config: &S::Config) -> &[u8] {
        self.clear();
        system.pack(config, self);
        self.cut();
        let end = self.bytes.len() + self.variant.map_or(0, |variant| size_of_val(&variant));
        self.pad();
        &self.bytes[..end]
    }

    /// Appends the variant, and enough that [`Key::short`] can read a whole word from any part.
    #[inline]
    fn pad(&mut self) {
        self.bytes(&u128::from(self.variant.unwrap_or(0)).to_le_bytes());
    }

    /// How many parts the packed configuration has.
    #[inline]
    pub(crate) fn parts(&self) -> usize {
        self.cuts.len()
    }

    #[inline]
    fn span(&self, parts: Range<usize>) -> Range<usize> {
        parts.start.checked_sub(1).map_or(0, |before| self.cuts[before])..self.cuts[parts.end - 1]
    }

    #[inline]
    pub(crate) fn part(&self, index: usize) -> &[u8] {
        &self.bytes[self.span(index..index + 1)]
    }

    /// Some parts as one number, if they fit: their bytes, and then a bit that is set to show the end. That
    /// is quicker to hash and to compare than a slice.
    #[inline]
    pub(crate) fn short(&self, parts: Range<usize>) -> Option<u128> {
        let span = self.span(parts);
        let word = self.bytes[span.start..].first_chunk().filter(|_| span.len() < SHORT)?;
        let end = 1 << (8 * span.len());
        Some(u128::from_le_bytes(*word) & (end - 1) | end)
    }

    #[inline]
    pub(crate) fn given_variant(&self) -> Option<u32> {
        self.variant
    }
}

/// Gives a function, byte by byte, all that a value would hash. That tells the value from every other of its type, so a
/// part of a key can be a type that derives `Hash`. Numbers take as few bytes as they need.
pub struct Spelling<F: FnMut(u8)>(pub F);

impl<F: FnMut(u8)> Hasher for Spelling<F> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0(byte));
    }

    #[inline]
    fn write_usize(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.0(number as u8 | 0x80);
            number >>= 7;
        }
        self.0(number as u8);
    }

    #[inline]
    fn write_u32(&mut self, number: u32) {
        self.write_usize(number as usize);
    }

    fn finish(&self) -> u64 {
        unreachable!("the bytes are kept whole, and never hashed")
    }
}

/// The cuts and the variants of packed keys, which a set of their bytes does not keep.
#[derive(Default)]
pub(crate) struct Outlines {
    /// For each key, the number of its cuts and then the cuts.
    cuts: Vec<u32>,
    have_variants: bool,
}

impl Outlines {
    #[inline]
    pub fn push(&mut self, key: &Key) {
        self.cuts.push(key.cuts.len() as u32);
        self.cuts.extend(key.cuts.iter().map(|&cut| cut as u32));
        self.have_variants = key.variant.is_some();
    }

    pub fn clear(&mut self) {
        self.cuts.clear();
    }

    /// Calls `visit` with each key again, given all that [`Key::pack`] returned for them, end to end.
    pub fn unpack(&self, mut bytes: &[u8], mut visit: impl FnMut(&Key)) {
        let (mut key, mut cuts) = (Key::default(), self.cuts.iter().map(|&cut| cut as usize));
        while let Some(parts) = cuts.next() {
            key.cuts.clear();
            key.cuts.extend(cuts.by_ref().take(parts));
            key.bytes.clear();
            key.bytes(&bytes[..key.cuts[parts - 1]]);
            bytes = &bytes[key.bytes.len()..];
            if let Some((variant, rest)) = bytes.split_first_chunk().filter(|_| self.have_variants) {
                (key.variant, bytes) = (Some(u32::from_le_bytes(*variant)), rest);
            }
            key.pad();
            visit(&key);
        }
    }
}
