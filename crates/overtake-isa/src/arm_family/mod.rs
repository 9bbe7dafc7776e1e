//! What AArch64 and 32-bit ARM have in common: flags, conditions, shifts, fields of bits, and barriers.

pub(super) mod barriers;
pub(super) mod bits;
pub(super) mod flags;
