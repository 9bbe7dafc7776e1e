//! Digests that are the same on every machine.

use compact_str::format_compact;
use overtake_litmus::Name;
use sha2::{Digest as _, Sha256};

/// A digest of a sequence of fields.
#[derive(Clone, Default)]
pub struct Digest(Sha256);

impl Digest {
    /// Adds a field.
    pub fn with(mut self, field: impl AsRef<[u8]>) -> Self {
        self.0.update((field.as_ref().len() as u64).to_le_bytes());
        self.0.update(field);
        self
    }

    /// Its first 128 bits.
    pub fn number(self) -> u128 {
        self.0.finalize().iter().take(16).fold(0, |number, &byte| number << 8 | u128::from(byte))
    }

    /// Its first 64 bits, in hexadecimal.
    pub fn short(self) -> Name {
        format_compact!("{:016x}", self.number() >> 64)
    }
}
