//! Data races. An access leaves a record, and a later one that conflicts with it must know of it.
//!
//! To allocate an object or to free it is a plain write of all its bytes.

use super::{Holders, Memory, Origin};

/// Past so many, a loop over an array leaves one record for all its elements. Each access goes through the whole list.
const MANY_RECORDS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    PlainWrite,
    PlainRead,
    AtomicWrite,
    AtomicRead,
}

impl Kind {
    /// Whether one of the two writes, and one is plain.
    #[inline]
    fn conflicts_with(self, other: Kind) -> bool {
        matches!(
            (self.min(other), self.max(other)),
            (Kind::PlainWrite, _) | (Kind::PlainRead, Kind::AtomicWrite)
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Record {
    pub address: u64,
    pub size: u32,
    pub kind: Kind,
    pub known: Holders,
    pub origin: Origin,
}

impl Record {
    #[inline]
    pub fn end(&self) -> u64 {
        self.address + u64::from(self.size)
    }

    /// Whether each access that would race with `other` would race with this one too.
    #[inline]
    pub fn covers(&self, other: &Record) -> bool {
        self.address <= other.address
            && other.end() <= self.end()
            && (self.kind == other.kind || self.kind == Kind::PlainWrite)
            && self.known.is_within(&other.known)
    }
}

impl Memory {
    /// An earlier access with which one by `thread` would race.
    #[inline]
    pub fn race(&self, thread: usize, address: u64, size: u32, kind: Kind) -> Option<&Record> {
        let mut near = self.records.iter().take_while(|record| record.address < address + u64::from(size));
        near.find(|record| {
            record.end() > address && !record.known.has(thread) && record.kind.conflicts_with(kind)
        })
    }

    pub fn record(&mut self, address: u64, size: u32, kind: Kind, origin: Origin) {
        let thread = usize::from(origin.thread);
        // A thread that starts later knows all that its creator does.
        if self.roster.running == 1 << thread {
            return;
        }
        let new = Record { address, size, kind, known: Holders::now(thread), origin };
        self.records.retain(|old| !new.covers(old));
        let (index, are_many) =
            (self.records.partition_point(|old| old.address <= address), self.records.len() > MANY_RECORDS);
        match self.records[..index].last_mut() {
            Some(last)
                if are_many
                    && last.end() == address
                    && (last.kind, last.known, last.origin.site) == (kind, new.known, origin.site) =>
            {
                last.size += size;
            }
            _ => self.records.insert(index, new),
        }
    }
}
