//! A configuration `(S, σ, T)`.

use super::parts::{Issued, Memory, MemoryChange, Parts, Substitution, ThreadSystem};
use overtake_program::capacity::Threads;
use overtake_program::operation::Kind;
use overtake_program::term::Term;
use overtake_search::Key;
use smallvec::SmallVec;
use std::ops::Deref;

/// An operation in the temporary store.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub issued: &'a Issued,
    /// `W`: the threads that see it, for a write.
    pub visibility: Threads,
}

impl Deref for Entry<'_> {
    type Target = Issued;

    #[inline]
    fn deref(&self) -> &Issued {
        self.issued
    }
}

impl Entry<'_> {
    /// Whether both are the same barrier of one thread.
    #[inline]
    pub fn is_peer_of(&self, other: &Entry) -> bool {
        self.number == other.number && matches!(self.op.kind, Kind::Barrier(_))
    }
}

pub(crate) struct Config<'a> {
    /// `S`
    pub memory: &'a Memory,
    /// `σ`, oldest first.
    pub store: SmallVec<[Entry<'a>; 16]>,
    /// `T`
    pub threads: &'a ThreadSystem,
}

/// By hand, since a derived one would copy the store an entry at a time, and would not reuse its room.
impl Clone for Config<'_> {
    #[inline]
    fn clone(&self) -> Self {
        Self { store: SmallVec::from_slice(&self.store), ..*self }
    }

    #[inline]
    fn clone_from(&mut self, other: &Self) {
        (self.memory, self.threads) = (other.memory, other.threads);
        self.store.clear();
        self.store.extend_from_slice(&other.store);
    }
}

impl<'a> Config<'a> {
    pub fn start(parts: &'a Parts) -> Self {
        Self { memory: parts.first_memory(), store: SmallVec::new(), threads: parts.first_threads() }
    }

    #[inline]
    pub fn change_memory(&mut self, parts: &'a Parts, change: MemoryChange) {
        self.memory = parts.changed_memory(self.memory, change);
    }

    /// `{ι ↦ v}(σ, T)`
    #[inline]
    pub fn substitute(&mut self, parts: &'a Parts, identifier: Term, value: Term) {
        let substitution = Substitution { identifier, value };
        for entry in &mut self.store {
            entry.issued = parts.substituted(entry.issued, substitution);
        }
        let (threads, fault) = parts.substituted_threads(self.threads, substitution);
        self.threads = threads;
        if let Some(wrong) = fault {
            self.change_memory(parts, MemoryChange::Fail(wrong));
        }
    }

    /// Takes an entry out of the store, with `result` for its identifier if it has one.
    #[inline]
    pub fn remove(&mut self, parts: &'a Parts, index: usize, result: Term) {
        let entry = self.store.remove(index);
        if entry.op.kind.has_identifier() {
            self.substitute(parts, entry.identifier, result);
        }
    }

    /// Packs all but the visibilities. The two halves of the store vary apart from each other.
    #[inline]
    pub fn pack_skeleton(&self, key: &mut Key) {
        let (older, newer) = self.store.split_at(self.store.len().div_ceil(2));
        key.number(self.store.len() as u32);
        key.numbers(older.iter().map(|entry| entry.number));
        key.cut();
        key.numbers(newer.iter().map(|entry| entry.number));
        key.number(self.memory.number);
        key.number(self.threads.number);
    }

    /// The visibilities of the writes as one number with `threads` bits for each, if that fits a key's variant.
    #[inline]
    pub fn variant(&self, threads: usize) -> Option<u32> {
        let (mut variant, mut bits) = (0u64, 0);
        for write in self.writes() {
            variant = variant.wrapping_shl(threads as u32) | write.visibility.bits();
            bits += threads;
        }
        (bits <= Key::VARIANT_BITS).then_some(variant as u32)
    }

    /// The entries that have a visibility.
    #[inline]
    pub fn writes(&self) -> impl Iterator<Item = &Entry<'a>> {
        self.store.iter().filter(|entry| entry.op.kind == Kind::Write)
    }
}
