//! A configuration, and the program that it belongs to.

use crate::shortcuts::Shortcuts;
use crate::waits::{Architecture, Class, Waits};
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{Attempt, Order, PathState, Slots, Trail};
use overtake_search::Stop;

/// The rules of `power`, on the paths of one program.
pub(crate) struct Power<'a, S: Set> {
    pub architecture: Architecture,
    /// Whether a write may commit before the earlier accesses to its location: see `arm/mod.rs`.
    pub commits_out_of_order: bool,
    pub slots: Slots<'a, S, Waits<S>>,
    pub shortcuts: Shortcuts<S>,
}

#[derive(Clone)]
pub(crate) struct Config<S: Set> {
    /// Its values include those of the committed writes.
    pub paths: PathState<S>,
    pub committed: S,
    /// The successful `stwcx.`s among them.
    pub conditional: S,
    /// Those of them that another thread's write may still lie just before: see `reservation.rs`.
    pub exposed: S,
    /// For a read the write that it took, or none for the initial value. For a write, itself.
    pub took: S::Array<S>,
    /// One order on the committed writes of all locations.
    pub order: Order<S>,
    /// The writes that some `sync` has passed on to all later ones.
    pub synced: S,
    /// The writes known to an operation when it got its value.
    pub early: S::Array<S>,
    /// The writes known to it when it committed.
    pub late: S::Array<S>,
    /// The writes that it passes on.
    pub carry: S::Array<S>,
    /// Whether all that is no choice has happened. A start is not settled, nor is a choice of a last write.
    pub is_settled: bool,
}

impl<S: Set> Config<S> {
    #[inline]
    pub fn uncommitted(&self) -> S {
        self.paths.kinds.all - self.committed
    }

    #[inline]
    pub fn committed_writes(&self) -> S {
        self.paths.kinds.writes & self.committed
    }

    /// The committed writes to a cell.
    #[inline]
    pub fn writes_to(&self, cell: usize) -> S {
        self.paths.users[cell] & self.committed_writes()
    }

    /// Those of them that no other is ordered after, so that each could still be the last.
    #[inline]
    pub fn latest_writes_to(&self, cell: usize) -> S {
        let writes = self.writes_to(cell);
        writes - writes.gather(|write| self.order[write])
    }

    /// Whether a read of `cell` that took this write, and so this value, has missed a later write that does more than
    /// a spinning pass may: to write the same value back with a `stwcx.`.
    #[inline]
    pub fn is_changed_since(&self, cell: usize, took: S, value: Term) -> bool {
        let writes_back = |write| self.conditional.has(write) && self.paths.values[write] == value;
        self.writes_to(cell).iter().any(|write| took.is_within(self.order[write]) && !writes_back(write))
    }

    /// The same, of a read that has committed.
    #[inline]
    pub fn has_missed_a_change(&self, read: usize) -> bool {
        self.is_changed_since(self.paths.cell(read), self.took[read], self.paths.values[read])
    }

    /// Whether operations that no path shows yet may come.
    #[inline]
    pub fn is_open(&self) -> bool {
        !self.paths.open.is_empty() || self.uncommitted().meets(self.paths.kinds.effects)
    }

    /// The union of `early` over some operations. The next three are alike.
    #[inline]
    pub fn early_of(&self, ops: S) -> S {
        ops.gather(|op| self.early[op])
    }

    #[inline]
    pub fn late_of(&self, ops: S) -> S {
        ops.gather(|op| self.late[op])
    }

    #[inline]
    pub fn carry_of(&self, ops: S) -> S {
        ops.gather(|op| self.carry[op])
    }

    #[inline]
    pub fn took_of(&self, ops: S) -> S {
        ops.gather(|op| self.took[op])
    }
}

impl<'a, S: Set> Power<'a, S> {
    pub fn new(architecture: Architecture, attempt: &'a Attempt<'a>) -> Result<Self, Stop> {
        let barriers = &attempt.program.barriers;
        let is_sync =
            |kind| matches!(Class::of(architecture, barriers, kind), Class::Sync | Class::StoreSync);
        let slots = Slots::new(attempt, is_sync, |context| Waits::new(architecture, barriers, context))?;
        let commits_out_of_order = architecture == Architecture::Arm && !attempt.forest.has_forks();
        Ok(Self {
            architecture,
            commits_out_of_order,
            shortcuts: Shortcuts::new(architecture, &slots, attempt.settings),
            slots,
        })
    }

    pub fn first_config(&self, trail: Trail) -> Config<S> {
        let none = S::array(S::EMPTY);
        Config {
            paths: self.slots.start(trail),
            committed: S::EMPTY,
            conditional: S::EMPTY,
            exposed: S::EMPTY,
            took: none,
            order: Order::default(),
            synced: S::EMPTY,
            early: none,
            late: none,
            carry: none,
            is_settled: false,
        }
    }

    /// How an operation stands to the earlier ones of its path.
    #[inline]
    pub fn waits(&self, config: &Config<S>, op: usize) -> &Waits<S> {
        &self.slots.slot(&config.paths, op).facts
    }

    /// A fresh reference holds `ff` until its first write, like a free name.
    pub fn initial(&self, cell: usize) -> Term {
        self.slots.program.layout.initial(cell).unwrap_or(Term::FALSE)
    }
}
