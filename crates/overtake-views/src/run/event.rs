//! The events of a run that is traced.

use super::Runner;
use crate::memory::Origin;
use overtake_ir::{Order, Primitive, Value};

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub origin: Origin,
    pub action: Action,
    /// What it accesses, or else 0.
    pub address: u64,
    pub size: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// A plain read, with its value if it is of one number.
    Read(Option<Value>),
    Write(Option<Value>),
    Atomic(Atomic),
    Fence(Order),
    Allocate,
    Free,
    Start(usize),
    Join(usize),
    Choose(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Atomic {
    pub order: Order,
    pub primitive: Option<Primitive>,
    pub read: Option<Value>,
    pub written: Option<Value>,
    /// The event of the write that it takes or goes in after, unless that is no atomic one.
    pub after: Option<u32>,
    /// If that write was not the last: the event of the one that follows it.
    pub missed: Option<u32>,
}

impl Runner<'_> {
    #[inline]
    pub(super) fn trace(&mut self, address: u64, size: u32, action: Action) {
        if self.memory.trace.is_some() {
            let event = Event { origin: self.origin(), action, address, size };
            self.memory.trace.iter_mut().for_each(|trace| trace.push(event));
        }
    }
}
