//! Mutexes, condition variables and barriers. Each is one atomic location, which is only ever updated.
//!
//! | it | holds |
//! | --- | --- |
//! | a mutex | [`LOCKED`], [`DESTROYED`], or anything else if it is free |
//! | a condition variable | a bit for each seat that a waiter has, and 32 places higher one for each that is woken |
//! | a barrier | how many threads it is for, 16 places higher how many have arrived, and [`Primitive::ROUND`] |

use super::Runner;
use crate::fault::{Attempt, FaultKind};
use crate::thread::members;
use overtake_ir::{Order, Primitive};
use smallvec::{SmallVec, smallvec};

const LOCKED: u64 = 1;
const DESTROYED: u64 = 0xdead;
const EBUSY: u64 = 16;
const SEATS: u32 = 32;
/// Where glibc keeps the kind of a mutex, which is 0 for a normal one.
const KIND_OFFSET: u64 = 16;

/// Each thing that can happen: what is written, if anything, and what the thread is given.
type Results = SmallVec<[(Option<u64>, u64); 2]>;

pub fn order_of(primitive: Primitive) -> Order {
    match primitive {
        Primitive::Lock | Primitive::TryLock => Order::Acquire,
        Primitive::Unlock => Order::Release,
        Primitive::Arrive => Order::AcqRel,
        _ => Order::Relaxed,
    }
}

impl Runner<'_> {
    /// What `primitive` can do on a write of `old`. With no result, it waits for another.
    pub(super) fn primitive(
        &self,
        primitive: Primitive,
        address: u64,
        old: u64,
        operand: u64,
        is_taken: bool,
    ) -> Attempt<Results> {
        let misuse = |message: &str| Err(self.fault(FaultKind::InvalidAccess, message, "does that here"));
        let write = |new: u64| smallvec![(Some(new), 0)];
        let is_held = self.thread.held.contains(&address);
        let asleep = old & !(old >> SEATS) & u64::from(u32::MAX);
        Ok(match primitive {
            Primitive::Lock | Primitive::TryLock if is_held && self.is_special_mutex(address) => {
                return Err(self.refusal("a mutex that is recursive or checks for errors"));
            }
            Primitive::TryLock if old == LOCKED => smallvec![(None, EBUSY)],
            _ if is_taken => smallvec![],
            Primitive::Lock | Primitive::TryLock | Primitive::DestroyMutex if old == DESTROYED => {
                return misuse("a mutex is used after it is destroyed");
            }
            Primitive::Lock if old == LOCKED => smallvec![],
            Primitive::Lock | Primitive::TryLock => write(LOCKED),
            Primitive::Unlock if is_held => write(0),
            Primitive::Unlock => return misuse("a mutex is unlocked by a thread that does not hold it"),
            Primitive::DestroyMutex if old == LOCKED => {
                return misuse("a mutex is destroyed while it is locked");
            }
            Primitive::DestroyMutex => write(DESTROYED),
            Primitive::Enlist if old.trailing_ones() >= SEATS => {
                return Err(self.refusal("a condition with over 32 waiters"));
            }
            Primitive::Enlist => {
                let seat = 1 << old.trailing_ones();
                smallvec![(Some(old | seat), seat)]
            }
            Primitive::Wake if asleep & operand != 0 => smallvec![],
            Primitive::Wake => write(old & !(operand | operand << SEATS)),
            Primitive::Signal if asleep != 0 => {
                members(asleep << SEATS).map(|woken| (Some(old | 1 << woken), 0)).collect()
            }
            Primitive::Signal | Primitive::Broadcast => write(old | asleep << SEATS),
            Primitive::Arrive | Primitive::DestroyBarrier => {
                let (count, arrived, round) = (old & 0xffff, old >> 16 & 0xffff, old & Primitive::ROUND);
                match primitive {
                    _ if count == 0 => {
                        return misuse("a barrier is used that is not initialised, or is destroyed");
                    }
                    Primitive::Arrive if arrived + 1 == count => {
                        smallvec![(Some(count | round ^ Primitive::ROUND), round + 1)]
                    }
                    Primitive::Arrive => smallvec![(Some(old + (1 << 16)), round)],
                    _ if arrived > 0 => return misuse("a barrier is destroyed while a thread waits at it"),
                    _ => write(round),
                }
            }
        })
    }

    fn is_special_mutex(&self, address: u64) -> bool {
        let kind = self.memory.contents.clone().read(self.machine.program, address + KIND_OFFSET, 4);
        kind.bits != 0
    }

    pub(super) fn note_mutex(&mut self, primitive: Primitive, address: u64, has_written: bool) {
        let held = &mut self.thread.held;
        match primitive {
            Primitive::Lock | Primitive::TryLock if has_written => {
                held.insert(held.partition_point(|&other| other < address), address)
            }
            Primitive::Unlock => held.retain(|other| *other != address),
            _ => {}
        }
    }
}
