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
    CtrlIsb,
    CtrlFenceI,
    Isb,
    FenceI,
    DmbLd,
    DmbSt,
    DmbIshLd,
    DmbIshSt,
    DsbLd,
    DsbSt,
    DmbIsh,
    DmbSy,
    Dmb,
    DsbSy,
    Dsb,
    FenceRR,
    FenceRW,
    FenceWR,
    FenceWW,
    FenceRRw,
    FenceWRw,
    FenceRwR,
    FenceRwW,
    FenceTso,
    FenceRwRw,
    FenceAcq,
    FenceRel,
    FenceAr,
    FenceSc,
}

/// Each link in the order of the type, with its word in a test's name and its stem in an edge.
const SPELLINGS: [(Link, &str, &str); 43] = [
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
    (Link::CtrlIsb, "ctrlisb", "DpCtrlIsb"),
    (Link::CtrlFenceI, "ctrlfencei", "DpCtrlFenceI"),
    (Link::Isb, "isb", "ISB"),
    (Link::FenceI, "fence.i", "Fence.i"),
    (Link::DmbLd, "dmb.ld", "DMB.LD"),
    (Link::DmbSt, "dmb.st", "DMB.ST"),
    (Link::DmbIshLd, "dmb.ishld", "DMB.ISHLD"),
    (Link::DmbIshSt, "dmb.ishst", "DMB.ISHST"),
    (Link::DsbLd, "dsb.ld", "DSB.LD"),
    (Link::DsbSt, "dsb.st", "DSB.ST"),
    (Link::DmbIsh, "dmb.ish", "DMB.ISH"),
    (Link::DmbSy, "dmb.sy", "DMB.SY"),
    (Link::Dmb, "dmb", "DMB"),
    (Link::DsbSy, "dsb.sy", "DSB.SY"),
    (Link::Dsb, "dsb", "DSB"),
    (Link::FenceRR, "fence.r.r", "Fence.r.r"),
    (Link::FenceRW, "fence.r.w", "Fence.r.w"),
    (Link::FenceWR, "fence.w.r", "Fence.w.r"),
    (Link::FenceWW, "fence.w.w", "Fence.w.w"),
    (Link::FenceRRw, "fence.r.rw", "Fence.r.rw"),
    (Link::FenceWRw, "fence.w.rw", "Fence.w.rw"),
    (Link::FenceRwR, "fence.rw.r", "Fence.rw.r"),
    (Link::FenceRwW, "fence.rw.w", "Fence.rw.w"),
    (Link::FenceTso, "fence.tso", "Fence.tso"),
    (Link::FenceRwRw, "fence.rw.rw", "Fence.rw.rw"),
    (Link::FenceAcq, "fenceacq", "FenceAcq"),
    (Link::FenceRel, "fencerel", "FenceRel"),
    (Link::FenceAr, "fencear", "FenceAR"),
    (Link::FenceSc, "fencesc", "FenceSc"),
];

impl Link {
    /// Every link.
    pub fn all() -> impl Iterator<Item = Link> {
        SPELLINGS.into_iter().map(|(link, ..)| link)
    }

    /// Its word in a test's name. For a barrier, this is also the instruction, with dots between its parts.
    pub fn word(self) -> &'static str {
        SPELLINGS[self as usize].1
    }

    /// How its edges start.
    pub fn stem(self) -> &'static str {
        SPELLINGS[self as usize].2
    }

    /// Whether the second access uses the value that the first one read.
    pub fn is_dependency(self) -> bool {
        matches!(
            self,
            Link::Addr | Link::Data | Link::Ctrl | Link::CtrlIsync | Link::CtrlIsb | Link::CtrlFenceI
        )
    }

    /// The simple links that it is made of. `po` has none.
    pub fn parts(self) -> impl Iterator<Item = Link> {
        let parts = match self {
            Link::Po => [None, None],
            Link::CtrlIsync => [Some(Link::Ctrl), Some(Link::Isync)],
            Link::CtrlIsb => [Some(Link::Ctrl), Some(Link::Isb)],
            Link::CtrlFenceI => [Some(Link::Ctrl), Some(Link::FenceI)],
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
