//! The packed form of a configuration.

use crate::System;

/// A configuration as bytes, cut into parts. A large search stores each distinct part once, so a
/// cut belongs between pieces that vary apart from each other, such as two threads.
///
/// The bytes must tell configurations apart without the cuts.
#[derive(Default)]
pub struct Key {
    bytes: Vec<u8>,
    cuts: Vec<usize>,
}

impl Key {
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

    /// Replaces the contents with those of `config`.
    #[inline]
    pub(crate) fn pack<S: System>(&mut self, system: &S, config: &S::Config) -> &[u8] {
        self.bytes.clear();
        self.cuts.clear();
        system.pack(config, self);
        &self.bytes
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = &[u8]> {
        let mut start = 0;
        self.cuts.iter().copied().chain([self.bytes.len()]).map(move |end| {
            let part = &self.bytes[start..end];
            start = end;
            part
        })
    }
}
