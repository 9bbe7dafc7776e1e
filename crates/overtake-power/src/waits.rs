//! What each operation waits for among the earlier ones of its path. None of it depends on the run.

use overtake_program::barrier::{BarrierId, Barriers};
use overtake_program::operation::{Annotations, Kind};
use overtake_program::set::Set;
use overtake_program::unfold::{Context, Slot};

/// Whose rules hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Architecture {
    Power,
    /// See `arm/mod.rs`.
    Arm,
}

/// What an operation is to this model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Read,
    Write,
    /// Also the four local barriers of `ML`, and its operations on locks and threads.
    Sync,
    Lwsync,
    Eieio,
    /// ARM's `DMB ST`. It stands between writes as an `eieio` does, and waits for all threads as a `sync` does.
    StoreSync,
    Isync,
    /// A guard, a check or a failed `stwcx.`.
    Local,
}

impl Class {
    pub fn of(architecture: Architecture, barriers: &Barriers, kind: Kind) -> Self {
        match kind {
            Kind::Barrier(barrier) if architecture == Architecture::Arm => match &barriers[barrier] {
                barrier if barrier.is_full() => Class::Sync,
                barrier if barrier.holds.writes => Class::StoreSync,
                barrier if barrier.name == "isb" => Class::Isync,
                _ => Class::Local,
            },
            Kind::Read | Kind::Reserve => Class::Read,
            Kind::Write | Kind::WriteIf | Kind::Update => Class::Write,
            Kind::Barrier(BarrierId::SYNC) => Class::Sync,
            Kind::Barrier(BarrierId::LWSYNC) => Class::Lwsync,
            Kind::Barrier(barrier) if barriers[barrier].name == "eieio" => Class::Eieio,
            Kind::Barrier(barrier) if barriers[barrier].name == "isync" => Class::Isync,
            Kind::Guard | Kind::Check | Kind::Mark | Kind::Failure => Class::Local,
            Kind::Barrier(_) | Kind::Take | Kind::Free | Kind::Start(_) | Kind::Join => Class::Sync,
        }
    }
}

/// The operations before one in its path, by what they do to later ones.
#[derive(Clone, Copy, Default)]
pub(crate) struct Earlier<S> {
    pub all: S,
    pub writes: S,
    pub guards: S,
    /// The reads that the addresses of accesses depend on.
    pub address_inputs: S,
    /// The `sync`s and `lwsync`s.
    pub fences: S,
    pub eieios: S,
    pub isyncs: S,
    /// The last `lwarx`.
    pub lwarx: Option<u16>,
}

impl<S: Set> Earlier<S> {
    /// What comes before the operation after `slot`, which has this number.
    pub fn after(number: usize, slot: &Slot<S, Waits<S>>) -> Self {
        let mut earlier = slot.facts.earlier;
        earlier.all.insert(number);
        match slot.facts.class {
            Class::Read | Class::Write => earlier.address_inputs |= slot.address_inputs,
            Class::Sync | Class::Lwsync => earlier.fences.insert(number),
            Class::Eieio | Class::StoreSync => earlier.eieios.insert(number),
            Class::Isync => earlier.isyncs.insert(number),
            Class::Local => {}
        }
        match slot.op.kind {
            Kind::Write | Kind::WriteIf => earlier.writes.insert(number),
            // One that only picks orders nothing.
            Kind::Guard if !slot.op.annotations.has(Annotations::PICK) => earlier.guards.insert(number),
            Kind::Reserve => earlier.lwarx = Some(number as u16),
            _ => {}
        }
        earlier
    }
}

/// How an operation stands to the earlier ones of its path.
pub(crate) struct Waits<S> {
    pub class: Class,
    pub earlier: Earlier<S>,
    /// What it commits after, the accesses to its location aside.
    pub after: S,
    /// The reads and guards among those, whose `late` it takes on.
    pub inherits: S,
}

impl<S: Set> Waits<S> {
    pub fn new(architecture: Architecture, barriers: &Barriers, context: Context<'_, S, Self>) -> Self {
        let previous = context.earlier.last();
        let earlier = previous.map_or_else(Earlier::default, |slot| {
            Earlier::after(context.base + context.earlier.len() - 1, slot)
        });
        let class = Class::of(architecture, barriers, context.op.kind);
        // A spawned thread may hold its parent's identifiers, which the `sync`s between them cover.
        let inputs = context.inputs & earlier.all;
        // An access must know that no earlier one goes to its location, and that it is on the right path.
        let dependencies = (inputs | earlier.address_inputs | earlier.guards) & earlier.all;
        let barriers = earlier.fences | earlier.isyncs;
        let (after, inherits) = match class {
            Class::Read => (dependencies | barriers, dependencies),
            Class::Write => (dependencies | barriers | earlier.eieios, dependencies),
            Class::Sync | Class::Lwsync => (earlier.all, S::EMPTY),
            Class::Eieio | Class::StoreSync => (earlier.writes, S::EMPTY),
            Class::Isync => (earlier.guards, earlier.guards),
            Class::Local => (inputs, inputs),
        };
        Self { class, earlier, after, inherits }
    }
}
