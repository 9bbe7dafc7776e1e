//! The parts of a summary. Each is what some rule reads of a configuration, with writes under their live names.
//!
//! A summary is a sequence of these, and is spelt by hashing them. So a field that is added here is in the key.

use overtake_program::set::Set;
use overtake_program::term::Term;
use std::hash::{Hash, Hasher};

/// Some live writes, by their numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Writes<S>(pub S);

impl<S: Set> Hash for Writes<S> {
    #[inline]
    fn hash<H: Hasher>(&self, spelling: &mut H) {
        const FEW: usize = 7;
        // Mostly few writes are live. Then one byte does, and its top bit tells it from the start of a longer set.
        if self.0.is_within(S::below(FEW)) {
            return spelling.write_u8(self.0.byte(0));
        }
        let bytes = self.0.last().map_or(0, |last| last / 8 + 1);
        spelling.write_u8(1 << FEW | bytes as u8);
        (0..bytes).for_each(|index| spelling.write_u8(self.0.byte(index)));
    }
}

/// What a set of writes can still do, in terms of the live writes' numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Knowledge<S> {
    /// Its live members, with the live writes before a member at that member's cell. A read that has the set
    /// takes none that is before one of these.
    pub known: S,
    /// The live writes that are members or before one, at any cell. A write that carries the set comes after these.
    pub before: S,
}

impl<S: Set> Hash for Knowledge<S> {
    #[inline]
    fn hash<H: Hasher>(&self, spelling: &mut H) {
        Writes(self.before).hash(spelling);
        // `known` lies within `before`, and most sets reach no live write.
        if !self.before.is_empty() {
            Writes(self.known).hash(spelling);
        }
    }
}

/// The write that a read took.
#[derive(Clone, Copy, Hash)]
pub(super) enum Source {
    Initial,
    Dead,
    Live(usize),
}

/// Declares parts that are generic over the width of their sets. `derive` would ask that of the sets themselves too.
macro_rules! parts {
    ($($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        pub(super) struct $name<S> { $($(#[$field_doc])* pub $field: $type,)* }

        impl<S: Set> Hash for $name<S> {
            #[inline]
            fn hash<H: Hasher>(&self, spelling: &mut H) {
                $(self.$field.hash(spelling);)*
            }
        }
    )*};
}

parts! {
    /// A write that a later step can take, or put another before.
    struct LiveWrite {
        cell: usize,
        value: Term,
        /// Its row of the order.
        before: Writes<S>,
        /// What a read learns by taking it, if its cell may yet be read.
        carry: Option<Knowledge<S>>,
        reservation: Option<Reservation<S>>,
    }

    /// What `reservation.rs` reads of a successful `stwcx.`.
    struct Reservation {
        reserved: Source,
        intruders: Writes<S>,
        /// The `stwcx.`s before it in its thread. They matter only if such writes go to several cells.
        earlier: Writes<S>,
    }

    /// What any later access inherits from the committed start of its thread: see `inheritance.rs`.
    struct Inheritance {
        /// `late` of the guards, and of the reads that addresses depend on: `Waits::inherits`.
        dependencies: Knowledge<S>,
        after_isyncs: Knowledge<S>,
        for_a_read: Knowledge<S>,
        for_a_write: Knowledge<S>,
        /// Only a thread that may yet come to a barrier has these.
        for_barriers: Option<ForBarriers<S>>,
    }

    /// What later barriers inherit.
    struct ForBarriers {
        /// `late` of the guards.
        for_an_isync: Knowledge<S>,
        for_an_lwsync: Knowledge<S>,
        for_an_eieio: Knowledge<S>,
        past: Knowledge<S>,
    }

    /// What a later access to a cell inherits from the earlier ones there.
    struct AtCell {
        cell: usize,
        /// Each access comes after those before it, so the last one's write is the only one that can be taken again.
        last: Source,
        took: Knowledge<S>,
        late: Knowledge<S>,
        /// Only a cell that may yet be read has these.
        for_a_read: Option<ForRead<S>>,
    }

    /// What `Power::learnt_from` reads, for a read that takes the last write again or takes another.
    struct ForRead {
        late_of_writes: Knowledge<S>,
        early_of_reads: Knowledge<S>,
        early_of_reads_of_other_writes: Knowledge<S>,
        /// What the last write was given, if that is the thread's own.
        forwarded: Option<Knowledge<S>>,
    }

    /// All that there is to know of an operation that has committed ahead of an earlier one.
    struct Operation {
        /// `early`, `late`, `carry` and `took`.
        sets: [Knowledge<S>; 4],
        source: Source,
        /// For an access: its cell, and whether its write is of its own thread.
        access: Option<(usize, bool)>,
    }

    /// A read in the last pass of a thread that spins.
    struct SpinRead {
        cell: usize,
        value: Term,
        /// Unless it has missed a change: its write, and those that write that back.
        waits_on: Option<(Source, Writes<S>)>,
    }
}

/// What is left of a thread's code.
#[derive(Hash)]
pub(super) enum Rest {
    /// Nothing: it has finished, whichever way it went.
    Done,
    Continuation(u32),
    /// Peers are sorted by their parts, and continuations are numbered in whatever order workers meet them. So a thread
    /// that has a peer is known by the shape of its path, and its place in that.
    InPath(u32, usize),
}
