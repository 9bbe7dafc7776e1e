//! The types of C. Nothing is computed by them, so they are only told from expressions, and kept as words.

use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Name};
use overtake_base::quoted;

const QUALIFIERS: [&str; 3] = ["volatile", "const", "_Atomic"];

/// The words of types, other than those that end in `_t`.
#[rustfmt::skip]
const WORDS: [&str; 31] = [
    "int", "long", "short", "char", "unsigned", "signed", "void", "bool", "_Bool", "struct",
    "atomic_int", "atomic_uint", "atomic_long", "atomic_ulong", "atomic_llong", "atomic_ullong", "atomic_short",
    "atomic_ushort", "atomic_char", "atomic_schar", "atomic_uchar", "atomic_bool", "atomic_flag",
    "u8", "u16", "u32", "u64", "s8", "s16", "s32", "s64",
];

fn is_word(word: &str) -> bool {
    word.ends_with("_t") || WORDS.contains(&word) || QUALIFIERS.contains(&word)
}

/// Takes the words of a type, if one comes next.
pub(in crate::parse) fn words(scanner: &mut Scanner) -> Option<Name> {
    let mut words = Name::default();
    loop {
        let word = scanner.peek_name(Alphabet::Ml);
        let wrapped = [("atomic", "<", ">"), ("_Atomic", "(", ")")].into_iter().find(|form| form.0 == word);
        let inner = wrapped.and_then(|(_, opens, closes)| {
            let mut ahead = scanner.after(word.len());
            let inner = ahead.eat(opens).then(|| ahead.name(Alphabet::Ml, "").ok())??;
            ahead.eat(closes).then(|| (std::mem::replace(scanner, ahead), inner).1)
        });
        let is_a_tag = words.ends_with("struct") && !word.is_empty();
        if inner.is_none() && !is_a_tag && !is_word(word) {
            return (!words.is_empty()).then_some(words);
        }
        words.push_str(if words.is_empty() { "" } else { " " });
        match inner {
            Some(inner) => words.extend(["_Atomic ", inner]),
            None => {
                words.push_str(word);
                scanner.take(word.len());
            }
        }
    }
}

/// Takes the stars that follow the `words` of a type, and gives the whole type.
pub(in crate::parse) fn with_stars(scanner: &mut Scanner, words: &str) -> Name {
    let mut ty = Name::new(words);
    while scanner.eat("*") {
        ty.push('*');
        while QUALIFIERS.iter().any(|qualifier| scanner.eat_keyword(qualifier)) {}
    }
    ty
}

/// The error for what should be a type.
#[cold]
pub(super) fn unknown(scanner: &Scanner) -> Error {
    match scanner.peek_name(Alphabet::Ml) {
        "" => scanner.expected("a type"),
        word => scanner.error(format!("unknown type {}", quoted(word))).suggesting(word, WORDS),
    }
}
