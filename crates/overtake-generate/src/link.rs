//! What a thread puts between two of its accesses: nothing, a dependency or a barrier.

use crate::direction::Direction::{self, Read, Write};
use crate::refusal;
use overtake_litmus::Error;
use std::str::FromStr;

/// A kind of program order. Names of symmetric tests put the kinds that come first here last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "each is the dependency or the barrier of its name")]
pub enum Link {
    Po,
    Addr,
    Data,
    Ctrl,
    CtrlIsync,
    Isync,
    Rr,
    Rw,
    Wr,
    Ww,
    Eieio,
    Lwsync,
    Sync,
    Mfence,
}

/// Each link in the order of the type, with its word in a test's name and its stem in an edge.
const SPELLINGS: [(Link, &str, &str); 14] = [
    (Link::Po, "po", "Po"),
    (Link::Addr, "addr", "DpAddr"),
    (Link::Data, "data", "DpData"),
    (Link::Ctrl, "ctrl", "DpCtrl"),
    (Link::CtrlIsync, "ctrlisync", "DpCtrlIsync"),
    (Link::Isync, "isync", "ISync"),
    (Link::Rr, "rr", "Rr"),
    (Link::Rw, "rw", "Rw"),
    (Link::Wr, "wr", "Wr"),
    (Link::Ww, "ww", "Ww"),
    (Link::Eieio, "eieio", "Eieio"),
    (Link::Lwsync, "lwsync", "LwSync"),
    (Link::Sync, "sync", "Sync"),
    (Link::Mfence, "mfence", "MFence"),
];

impl Link {
    /// Every link.
    pub fn all() -> impl Iterator<Item = Link> {
        SPELLINGS.into_iter().map(|(link, ..)| link)
    }

    /// Its word in a test's name. For a barrier, this is also the instruction.
    pub fn word(self) -> &'static str {
        SPELLINGS[self as usize].1
    }

    /// How its edges start.
    pub fn stem(self) -> &'static str {
        SPELLINGS[self as usize].2
    }

    /// Whether the second access uses the value that the first one read.
    pub fn is_dependency(self) -> bool {
        matches!(self, Link::Addr | Link::Data | Link::Ctrl | Link::CtrlIsync)
    }

    /// The simple links that it is made of. `po` has none.
    pub fn parts(self) -> impl Iterator<Item = Link> {
        let parts = match self {
            Link::Po => [None, None],
            Link::CtrlIsync => [Some(Link::Ctrl), Some(Link::Isync)],
            simple => [Some(simple), None],
        };
        parts.into_iter().flatten()
    }

    /// Whether it can stand between two such accesses.
    pub fn joins(self, from: Direction, to: Direction) -> bool {
        (from == Read || !self.is_dependency()) && (to == Write || self != Link::Data)
    }
}

impl FromStr for Link {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        Link::all().find(|link| link.word() == word).ok_or_else(|| {
            refusal(format!("unknown link `{word}`")).suggesting(word, Link::all().map(Link::word))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_are_in_the_order_of_the_type() {
        assert!(Link::all().enumerate().all(|(index, link)| link as usize == index));
    }
}
