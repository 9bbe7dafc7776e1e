//! Hazard pointers, as GenMC's harnesses have them. They are taken to work: what is checked is that they are used.
//!
//! A block that is retired may be freed at any time when no thread protects it. So an access to it must be protected, or
//! happen before the retirement. Each block has a *shadow*, which is a byte past any that it can have. An access that is not
//! protected reads the shadow too, and a retirement is checked as a write of it.

use super::{Action, Runner};
use crate::fault::Attempt;
use crate::memory::{Kind, Origin};
use overtake_ir::address::{MOST_BYTES, Object};

fn shadow_of(object: Object) -> u64 {
    object.start() + MOST_BYTES - 1
}

impl Runner<'_> {
    pub(super) fn protect(&mut self, old: u64, new: u64) {
        let [old, new] = [old, new].map(|pointer| Object::spelt_by(pointer).map(shadow_of));
        old.into_iter().for_each(|shadow| self.thread.let_go(shadow));
        new.into_iter().for_each(|shadow| self.thread.hold(shadow));
    }

    pub(super) fn protects(&self, object: Object) -> bool {
        self.thread.held.contains(&shadow_of(object))
    }

    pub(super) fn retire(&mut self, address: u64) -> Attempt<()> {
        let Some((object, size)) = self.block_at(address)? else { return Ok(()) };
        self.check_for_race(shadow_of(object), 1, Kind::PlainWrite)?;
        let origin = self.origin();
        self.trace(address, size, Action::Free);
        if let Some(index) = self.memory.contents.index_of(object) {
            let allocation = &mut self.memory.contents.allocations[index];
            (allocation.is_retired, allocation.origin) = (true, origin);
        }
        Ok(())
    }

    /// Leaves the record of an access, and that of its shadow.
    #[inline]
    pub(super) fn record(&mut self, address: u64, size: u32, kind: Kind, origin: Origin) {
        self.memory.record(address, size, kind, origin);
        if self.machine.has_hazard_pointers
            && let Some(object) =
                Object::at(address).filter(|&object| object.is_allocated() && !self.protects(object))
        {
            self.memory.record(shadow_of(object), 1, Kind::PlainRead, origin);
        }
    }
}
