//! herd7 hashes a register outside the code as it is spelt there: `0:a0` is not `0:x10`. The syntax tree has one
//! name for each register, so the others are looked up in the text.

use crate::{Arch, Name};

/// The registers that a part of a test calls by another name than logs do: the thread, that name, and the spelling.
pub(super) struct Spellings<'a>(Vec<(u32, Name, &'a str)>);

impl<'a> Spellings<'a> {
    pub fn in_text(text: &'a str, arch: Arch) -> Self {
        let Some(assembly) = arch.dialect().assembly.filter(|assembly| assembly.has_aliases()) else {
            return Self(Vec::new());
        };
        let alias_at = |colon: usize| {
            let after = text[colon + 1..].trim_start_matches(' ');
            let word = &after[..after.bytes().take_while(u8::is_ascii_alphanumeric).count()];
            let name = assembly.register(word).filter(|register| register.name != word)?.name;
            let before = text[..colon].trim_end_matches(' ');
            let digits = before.bytes().rev().take_while(u8::is_ascii_digit).count();
            Some((before[before.len() - digits..].parse().ok()?, name, word))
        };
        Self(memchr::memchr_iter(b':', text.as_bytes()).filter_map(alias_at).collect())
    }

    /// How a register of a thread is spelt.
    #[inline]
    pub fn of(&self, thread: u32, name: &'a str) -> &'a str {
        self.0.iter().find(|alias| alias.0 == thread && alias.1 == name).map_or(name, |alias| alias.2)
    }
}
