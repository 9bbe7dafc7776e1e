//! The indivisible updates of which the library's locks and waits are made.

use crate::program::Order;

/// One such update. Unless it says more, it gives 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// Waits until a mutex is free, and takes it. Of this and the next two, the operand is 1 for a whole `pthread_mutex_t`.
    Lock,
    /// Takes a mutex if it is free. Otherwise gives `EBUSY`.
    TryLock,
    /// Frees a mutex that the thread holds.
    Unlock,
    /// Ends the life of a mutex.
    DestroyMutex,
    /// Joins the waiters of a condition variable, and gives its seat among them.
    Enlist,
    /// Waits until the seat in the operand has been woken, and gives the seat up.
    Wake,
    /// Gives that seat up at once, and gives 1 if it has not been woken.
    WakeOrGiveUp,
    /// Wakes any one waiter.
    Signal,
    /// Wakes every waiter.
    Broadcast,
    /// Waits until those that are woken have left a condition variable, and ends its life.
    DestroyCondition,
    /// Arrives at a barrier, once the last round has left it. Gives 1 to the last to arrive.
    Arrive,
    /// Waits until all have arrived, and leaves.
    Leave,
    /// Waits until the last round has left a barrier, and ends its life.
    DestroyBarrier,
    /// Waits until no writer has a read-write lock, and shares it.
    LockToRead,
    /// The same, but gives `EBUSY` in place of waiting.
    TryToRead,
    /// Waits until nobody has a read-write lock, and takes it.
    LockToWrite,
    /// The same, but gives `EBUSY` in place of waiting.
    TryToWrite,
    /// Lets go of a read-write lock.
    UnlockEither,
    /// Adds 1 to a semaphore.
    Post,
    /// Waits until it can take 1 from a semaphore.
    Take,
    /// The same, but gives `EBUSY` in place of waiting.
    TryTake,
    /// Gives 1 to the first thread that comes. Any other waits until that has made an [`Primitive::EndOnce`].
    BeginOnce,
    /// Says that what is to be done once is done.
    EndOnce,
}

impl Primitive {
    /// What a mutex starts as that its holder may lock again.
    pub const RECURSIVE: u64 = 1 << 8;
    /// What one starts as that gives its holder an error for that.
    pub const CHECKED: u64 = 2 << 8;
    /// Where glibc's static initialisers put the type of a mutex: 1 for a recursive one, and 2 for one that checks.
    pub const TYPE_OFFSET: u64 = 16;

    /// How many bytes it updates.
    pub fn size(self) -> u8 {
        match self {
            Self::Lock | Self::TryLock | Self::Unlock | Self::DestroyMutex => 4,
            Self::Post | Self::Take | Self::TryTake | Self::BeginOnce | Self::EndOnce => 4,
            _ => 8,
        }
    }

    /// Whether it fails in place of waiting. It is then a relaxed read, which may take an old value.
    pub fn may_fail(self) -> bool {
        matches!(self, Self::TryLock | Self::TryToRead | Self::TryToWrite | Self::TryTake)
    }

    /// Whether fences can synchronise through it. A condition variable orders nothing by itself: its mutex does.
    pub fn serves_fences(self) -> bool {
        !matches!(self, Self::Enlist | Self::Wake | Self::WakeOrGiveUp | Self::Signal | Self::Broadcast)
    }

    /// Its order, unless it fails.
    pub fn order(self) -> Order {
        match self {
            Self::Lock | Self::TryLock | Self::Take | Self::TryTake | Self::BeginOnce => Order::Acquire,
            Self::LockToRead | Self::TryToRead | Self::LockToWrite | Self::TryToWrite => Order::Acquire,
            Self::DestroyCondition | Self::DestroyBarrier => Order::Acquire,
            Self::Unlock
            | Self::UnlockEither
            | Self::Post
            | Self::EndOnce
            | Self::Wake
            | Self::WakeOrGiveUp => Order::Release,
            Self::Arrive | Self::Leave => Order::AcqRel,
            Self::DestroyMutex | Self::Enlist | Self::Signal | Self::Broadcast => Order::Relaxed,
        }
    }
}
