//! Names.

/// A name from a test. Short ones need no allocation.
pub type Name = compact_str::CompactString;
