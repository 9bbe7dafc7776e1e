//! The barriers that can be advised, and what each costs.

use overtake_engines::Model;
use overtake_litmus::{Arch, Name};

/// More than any number of light barriers.
const FULL: u64 = 1 << 24;

/// The barriers that keep one order within a thread. Of two that will do, the first is advised.
const LOCAL: [&str; 4] = ["rr", "rw", "ww", "wr"];

/// What `lwsync` does the work of.
const BELOW_LWSYNC: [&str; 5] = ["rr", "rw", "ww", "eieio", "isync"];

pub(super) struct Barrier {
    pub name: Name,
    cost: u64,
}

impl Barrier {
    /// The barriers of a language that do something in `model` which no cheaper name does.
    pub fn all(arch: Arch, model: &Model) -> Vec<Barrier> {
        let names = match arch {
            Arch::X86 | Arch::X86_64 => vec!["mfence"],
            Arch::Ppc if model.conventions().issues_isync => vec!["isync", "eieio", "lwsync", "sync"],
            Arch::Ppc => vec!["eieio", "lwsync", "sync"],
            Arch::Ml if !model.conventions().has_local_barriers => vec!["lwsync", "sync"],
            Arch::Ml => {
                LOCAL.into_iter().chain(model.barriers().filter(|name| !LOCAL.contains(name))).collect()
            }
        };
        let light = |orders: u32, global: bool| 3 + u64::from(orders) + u64::from(global);
        let cost = |name| match (name, model.strength(name)) {
            ("sync" | "mfence", _) => FULL,
            ("lwsync", _) => light(3, true),
            // A user's barrier that is `sync` in all but name.
            (_, Some((4, true))) => FULL + 1,
            (_, Some((orders, global))) => light(orders, global),
            (_, None) => light(1, false),
        };
        names.into_iter().map(|name| Barrier { name: name.into(), cost: cost(name) }).collect()
    }

    pub fn cost(&self) -> u64 {
        self.cost
    }

    pub fn is_full(&self) -> bool {
        self.cost >= FULL
    }

    /// Whether `other` would add nothing beside it.
    pub fn is_stronger_than(&self, other: &Barrier) -> bool {
        self.cost == FULL && other.cost != FULL
            || self.name == "lwsync" && BELOW_LWSYNC.contains(&other.name.as_str())
    }
}
