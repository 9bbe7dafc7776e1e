//! Litmus tests from cycles of edges, under the names that the field gives them.
//!
//! A cycle such as `LwSyncdWW Rfe DpAddrdR Fre` describes an execution that no interleaving has. The
//! test made from it runs those accesses, and its condition holds when they meet as the edges say.
//!
//! ```
//! use overtake_litmus::Arch;
//!
//! let test = overtake_generate::test(Arch::Ppc, &["Rfe DpAddrdR Fre LwSyncdWW"], None)?;
//! assert_eq!(test.name, "MP+lwsync+addr");
//! # Ok::<(), overtake_litmus::Error>(())
//! ```
//!
//! This crate is an internal part of `overtake`, whose own library is the stable API.

mod cycle;
mod direction;
mod edge;
mod family;
mod language;
mod link;
mod mark;
mod name;
mod scale;
mod scenario;
mod shape;

use cycle::Cycle;
pub use direction::Direction;
pub use family::{Member, family, suite};
pub use language::{Vocabulary, play, vocabulary};
pub use link::Link;
pub use mark::{Annotation, Atomic};
use overtake_litmus::{Arch, Error, Position, Test};
pub use scale::scale;
pub use scenario::{Access, Location, Scenario, Tie};
pub use shape::families;

/// One test, from the edges of its cycle or from its name in the field, such as `MP+lwsync+addr`.
/// A name like `ring-12` gives a test of [the families that scale](scale()).
///
/// A word may hold several edges, with spaces or commas between them. Every rotation of a cycle gives
/// the same test. `name` replaces the name that it would have had.
pub fn test(arch: Arch, words: &[impl AsRef<str>], name: Option<&str>) -> Result<Test, Error> {
    let words: Vec<&str> = words
        .iter()
        .flat_map(|word| word.as_ref().split(|c: char| c == ',' || c.is_whitespace()))
        .filter(|word| !word.is_empty())
        .collect();
    if let [word] = words[..]
        && let Some(test) = scale::named(word).transpose()?
    {
        if test.arch != arch {
            return Err(refusal(format!("`{word}` is written only for {}", test.arch)));
        }
        let name = name.map_or(Ok(&*test.name), name::check)?.into();
        return Ok(Test { name, ..test });
    }
    let (cycle, usual_name) = match words[..] {
        [word] if word.parse::<edge::Edge>().is_err() => (name::parse(word)?, word.to_owned()),
        _ => {
            let cycle = name::usual_rotation(&Cycle::parse(words)?);
            let name = name::of(&cycle);
            (cycle, name)
        }
    };
    language::build(arch, &cycle, name.map_or(Ok(&*usual_name), name::check)?)
}

/// An error about the words of a call, which have no line.
fn refusal(message: impl Into<String>) -> Error {
    Error::new(Position::default(), message)
}
