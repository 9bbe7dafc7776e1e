//! Atomic accesses and fences: coherence, and who synchronises with whom.
//!
//! A read takes any write that its thread has not passed. A write goes in after any such write, but never between an
//! update and what that took.

use super::{Holders, MOST_VIEWS, Marks, Memory, NOWHERE, Needs, Origin};
use overtake_ir::{Order, Program, Value};
use std::ops::Range;

/// A write to an atomic location. It says nothing of itself but in terms of the later ones, so any can be dropped.
#[derive(Clone, Copy, Debug)]
pub struct Message {
    pub address: u64,
    pub size: u8,
    pub value: Value,
    /// Whether an update follows it directly.
    pub is_taken: bool,
    /// The number of the view that it releases, if any.
    pub view: Option<u8>,
    /// Who knows of a later write, or of a read that took one.
    pub passed: Holders,
    /// Who knows of a later write itself. Only `seq_cst` fences need that.
    pub overwritten: Holders,
    pub marks: Marks,
    /// With none, it is the value that the location started with, or that a plain write gave it.
    pub origin: Option<Origin>,
}

/// One atomic access.
#[derive(Clone)]
pub struct Access {
    pub thread: usize,
    pub order: Order,
    /// The indices of the messages of its location.
    pub location: Range<usize>,
    /// The index of the one that it takes, or goes in after.
    pub index: usize,
}

/// Why an access cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// It would close a cycle in the order of `seq_cst`.
    Cycle,
    /// There is no room to keep track of it.
    Full,
}

impl Memory {
    /// The indices of the messages that share a byte with these.
    #[inline]
    pub fn messages_in(&self, address: u64, size: u32) -> Range<usize> {
        let start =
            self.messages.partition_point(|message| message.address + u64::from(message.size) <= address);
        let count = self.messages[start..]
            .iter()
            .take_while(|message| message.address < address + u64::from(size))
            .count();
        start..start + count
    }

    /// The indices of the messages of a location, which has at least one from now on. `None` if it overlaps another.
    pub fn location(&mut self, program: &Program, address: u64, size: u8) -> Option<Range<usize>> {
        let found = self.messages_in(address, size.into());
        if !found.is_empty() {
            let first = &self.messages[found.start];
            return ((first.address, first.size) == (address, size)).then_some(found);
        }
        let value = self.contents.read(program, address, size);
        let (is_taken, view, passed, overwritten, marks, origin) = Default::default();
        let first = Message { address, size, value, is_taken, view, passed, overwritten, marks, origin };
        self.messages.insert(found.start, first);
        Some(found.start..found.start + 1)
    }

    pub fn read(&mut self, access: &Access, needs: Needs) -> Result<(), Obstacle> {
        let (thread, message) = (access.thread, self.messages[access.index]);
        let fences_before = if needs.seq_cst { self.seq_cst.begin(thread, message.address) } else { 0 };
        if message.view.is_some() && (access.order.acquires() || needs.acquire_fences) {
            let to = if access.order.acquires() { Holders::now(thread) } else { Holders::acquirable(thread) };
            self.spread(Holders::view(message.view), to);
        }
        if needs.seq_cst {
            self.order_read(access, fences_before)?;
        }
        self.messages[access.location.start..access.index]
            .iter_mut()
            .for_each(|older| older.passed.now |= 1 << thread);
        Ok(())
    }

    /// Adds a write. That of an update continues the release sequences of what it took.
    pub fn write(
        &mut self,
        access: &Access,
        new: (Value, Origin),
        is_update: bool,
        needs: Needs,
    ) -> Result<(), Obstacle> {
        let (thread, index) = (access.thread, access.index);
        let fences_before =
            if needs.seq_cst { self.seq_cst.begin(thread, self.messages[index].address) } else { 0 };
        let inherited = self.messages[index].view.filter(|_| is_update);
        self.messages.insert(
            index + 1,
            Message { value: new.0, view: inherited, origin: Some(new.1), ..self.messages[index] },
        );
        self.messages[index].is_taken = is_update;
        if needs.seq_cst {
            self.order_write(access, fences_before)?;
        }
        for older in &mut self.messages[access.location.start..=index] {
            older.passed.now |= 1 << thread;
            older.overwritten.now |= u64::from(needs.seq_cst_fences) << thread;
        }
        let own = if access.order.releases() { Holders::now(thread) } else { Holders::released(thread) };
        if access.order.releases()
            || needs.release_fences && self.holders().any(|holders| holders.meets(&own))
        {
            self.messages[index + 1].view = Some(self.new_view(own | Holders::view(inherited))?);
        }
        Ok(())
    }

    /// A view that holds all that any of `parts` does.
    fn new_view(&mut self, parts: Holders) -> Result<u8, Obstacle> {
        let in_use =
            self.messages.iter().fold(0, |views, message| views | Holders::view(message.view).views());
        let number =
            Some(in_use.trailing_ones()).filter(|&free| free < MOST_VIEWS).ok_or(Obstacle::Full)? as u8;
        let view = Holders::view(Some(number));
        self.change_holders(|holders| {
            *holders = if holders.meets(&parts) { *holders | view } else { holders.without(view) }
        });
        Ok(number)
    }

    pub fn fence(&mut self, thread: usize, order: Order, needs: Needs) -> Result<(), Obstacle> {
        if needs.seq_cst {
            self.seq_cst.begin(thread, NOWHERE);
        }
        if order.acquires() {
            self.spread(Holders::acquirable(thread), Holders::now(thread));
        }
        if needs.seq_cst && order == Order::SeqCst {
            self.order_fence(thread)?;
        }
        if order.releases() {
            self.spread(Holders::now(thread), Holders::released(thread));
        }
        Ok(())
    }
}
