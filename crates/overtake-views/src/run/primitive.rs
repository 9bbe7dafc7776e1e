//! The library's locks and waits. Each is one atomic location, which is only ever updated.
//!
//! | it | holds |
//! | --- | --- |
//! | a mutex | its type, plus [`LOCKED`] if it is held, or [`DESTROYED`]. Anything else is a normal one that is free |
//! | a condition variable | a bit for each seat that a waiter has, and 32 places higher one for each that is woken |
//! | a barrier | in 16 bits each: how many threads it is for, how many have arrived, how many have yet to leave, and a mark |
//! | a read-write lock | how many readers share it, or [`WRITER`] |
//! | a semaphore | its count |
//! | what is done once | [`BEGUN`], [`DONE`], or anything else before that |

use super::Runner;
use crate::fault::{Attempt, FaultKind};
use crate::thread::members;
use overtake_ir::Primitive;
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

const LOCKED: u64 = 1;
const DESTROYED: u64 = 0xdead;
const EBUSY: u64 = 16;
const EDEADLK: u64 = if cfg!(target_os = "macos") { 11 } else { 35 };
const SEATS: u32 = 32;
/// A seat that is woken and that nobody has.
const DESTROYED_CONDITION: u64 = 1 << SEATS;
const ONE_ARRIVED: u64 = 1 << 16;
const ONE_LEAVING: u64 = 1 << 32;
const WRITER: u64 = 1 << 32;
const BEGUN: u64 = 1;
const DONE: u64 = 2;

/// Each thing that can happen: what is written, if anything, and what the thread is given. With none, it waits.
type Results = SmallVec<[(Option<u64>, u64); 2]>;

fn write(new: u64) -> Results {
    smallvec![(Some(new), 0)]
}

/// What a primitive does that cannot go ahead.
fn blocked(primitive: Primitive) -> Results {
    if primitive.may_fail() { smallvec![(None, EBUSY)] } else { smallvec![] }
}

impl Runner<'_> {
    /// What `primitive` can do on a write of `old`, which another update may have taken already.
    pub(super) fn primitive(
        &self,
        primitive: Primitive,
        address: u64,
        old: u64,
        operand: u64,
        is_taken: bool,
    ) -> Attempt<Results> {
        use Primitive::*;
        if is_taken && !primitive.may_fail() {
            return Ok(smallvec![]);
        }
        let is_held = self.thread.held.contains(&address);
        let mut results = match primitive {
            Lock | TryLock | Unlock | DestroyMutex => self.mutex(primitive, address, old, operand != 0)?,
            Enlist | Wake | WakeOrGiveUp | Signal | Broadcast | DestroyCondition => {
                self.condition(primitive, old, operand)?
            }
            Arrive | Leave | DestroyBarrier => self.barrier(primitive, old)?,
            LockToRead | TryToRead if old != WRITER => write(old + 1),
            LockToWrite | TryToWrite if old == 0 => write(WRITER),
            UnlockEither if is_held => write(if old == WRITER { 0 } else { old.saturating_sub(1) }),
            UnlockEither => return self.misuse("a lock is unlocked by a thread that does not hold it"),
            Post => write((old + 1).min(u32::MAX.into())),
            Take | TryTake if old > 0 => write(old - 1),
            BeginOnce if old == DONE => smallvec![(None, 0)],
            BeginOnce if old != BEGUN => smallvec![(Some(BEGUN), 1)],
            EndOnce => write(DONE),
            LockToRead | TryToRead | LockToWrite | TryToWrite | Take | TryTake | BeginOnce => {
                blocked(primitive)
            }
        };
        results.retain(|(new, _)| new.is_none() || !is_taken);
        Ok(results)
    }

    fn misuse(&self, message: &str) -> Attempt<Results> {
        Err(self.fault(FaultKind::InvalidAccess, message, "does that here"))
    }

    fn mutex(&self, primitive: Primitive, address: u64, old: u64, is_whole: bool) -> Attempt<Results> {
        let is_known = [0, Primitive::RECURSIVE, Primitive::CHECKED].contains(&(old & !LOCKED));
        let (free, is_locked) = if is_known { (old & !LOCKED, old & LOCKED != 0) } else { (0, false) };
        let its_type = || match free {
            0 if is_whole => {
                self.memory
                    .contents
                    .clone()
                    .read(self.machine.program, address + Primitive::TYPE_OFFSET, 4)
                    .bits
                    << 8
            }
            _ => free,
        };
        let times_held = self.thread.held.iter().filter(|&&held| held == address).count();
        Ok(match (primitive, times_held) {
            _ if old == DESTROYED => return self.misuse("a mutex is used after it is destroyed"),
            (Primitive::DestroyMutex, _) if is_locked => {
                return self.misuse("a mutex is destroyed while it is locked");
            }
            (Primitive::DestroyMutex, _) => write(DESTROYED),
            (Primitive::Unlock, 0) if its_type() == Primitive::CHECKED => {
                return Err(self.refusal("the error of unlocking a mutex that is not held"));
            }
            (Primitive::Unlock, 0) => {
                return self.misuse("a mutex is unlocked by a thread that does not hold it");
            }
            (Primitive::Unlock, 1) => write(free),
            (Primitive::Unlock, _) => write(old),
            (_, 1..) if its_type() == Primitive::RECURSIVE => write(old),
            (Primitive::Lock, 1..) if its_type() == Primitive::CHECKED => smallvec![(Some(old), EDEADLK)],
            _ if is_locked => blocked(primitive),
            _ => write(free | LOCKED),
        })
    }

    fn condition(&self, primitive: Primitive, old: u64, seat: u64) -> Attempt<Results> {
        let asleep = old & !(old >> SEATS) & u64::from(u32::MAX);
        let without_seat = old & !(seat | seat << SEATS);
        Ok(match primitive {
            _ if old == DESTROYED_CONDITION => {
                return self.misuse("a condition variable is used after it is destroyed");
            }
            Primitive::Enlist if old.trailing_ones() >= SEATS => {
                return Err(self.refusal("a condition with over 32 waiters"));
            }
            Primitive::Enlist => {
                let seat = 1 << old.trailing_ones();
                smallvec![(Some(old | seat), seat)]
            }
            Primitive::Wake if asleep & seat != 0 => smallvec![],
            Primitive::Wake | Primitive::WakeOrGiveUp => {
                smallvec![(Some(without_seat), u64::from(asleep & seat != 0))]
            }
            Primitive::DestroyCondition if asleep != 0 => {
                return self.misuse("a condition variable is destroyed while a thread waits on it");
            }
            Primitive::DestroyCondition if old != 0 => smallvec![],
            Primitive::DestroyCondition => write(DESTROYED_CONDITION),
            Primitive::Signal if asleep != 0 => {
                members(asleep << SEATS).map(|woken| (Some(old | 1 << woken), 0)).collect()
            }
            _ => write(old | asleep << SEATS),
        })
    }

    /// One round leaves before the next arrives, so a barrier may have more users than its count.
    fn barrier(&self, primitive: Primitive, old: u64) -> Attempt<Results> {
        let [count, arrived, leaving] = [1, ONE_ARRIVED, ONE_LEAVING].map(|unit| (old / unit) & 0xffff);
        Ok(match primitive {
            _ if count == 0 => {
                return self.misuse("a barrier is used that is not initialised, or is destroyed");
            }
            Primitive::Leave if leaving > 0 => write(old - ONE_LEAVING),
            Primitive::Leave => smallvec![],
            _ if leaving > 0 => smallvec![],
            Primitive::Arrive if arrived + 1 == count => {
                smallvec![(Some(old - arrived * ONE_ARRIVED + arrived * ONE_LEAVING), 1)]
            }
            Primitive::Arrive => write(old.wrapping_add(ONE_ARRIVED)),
            _ if arrived > 0 => return self.misuse("a barrier is destroyed while a thread waits at it"),
            _ => write(0),
        })
    }

    /// Checks that no thread holds a lock in these bytes, which are about to be written. The order of the steps cannot hide
    /// one that is held: a lock or an unlock that does not happen before that write races with it.
    pub(super) fn check_unlocked(&self, bytes: Range<u64>, message: &str) -> Attempt<()> {
        let others = self.config.threads.iter().enumerate().filter(|&(id, _)| id != self.id);
        let mut held = others.flat_map(|(_, other)| &other.thread.held).chain(&self.thread.held);
        if held.any(|lock| bytes.contains(lock)) { self.misuse(message).map(drop) } else { Ok(()) }
    }

    /// Keeps the list of what the thread holds, after a primitive that has given it 0.
    pub(super) fn note_lock(&mut self, primitive: Primitive, address: u64) {
        use Primitive::*;
        match primitive {
            Lock | TryLock | LockToRead | TryToRead | LockToWrite | TryToWrite => self.thread.hold(address),
            Unlock | UnlockEither => self.thread.let_go(address),
            _ => {}
        }
    }
}
