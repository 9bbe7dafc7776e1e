//! All that threads share: the model itself.

mod contents;
mod history;
mod holders;
mod races;
mod roster;
mod seq_cst;

use crate::chain::Chain;
use crate::run::Event;
pub use contents::{Allocation, Contents};
pub use history::{Access, Message, Obstacle};
pub use holders::{Holders, MOST_VIEWS};
use overtake_ir::Pc;
use overtake_ir::address::{MOST_BYTES, Object};
pub use races::{Kind, Record};
pub use roster::Roster;
pub use seq_cst::{Marks, NOWHERE, SeqCst};

/// Who made an event, and where. It serves messages and bounds, and is in no key.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin {
    pub thread: u8,
    pub site: Pc,
    /// Whether it is a write to one of the library's locks. That is the same for all the writes of a location.
    pub is_primitive: bool,
    /// Its index, in a run that is traced.
    pub event: u32,
}

/// What a program's orders make it necessary to keep track of.
#[derive(Clone, Copy, Debug)]
pub struct Needs {
    /// Writes other than the last.
    pub history: bool,
    pub seq_cst: bool,
    pub seq_cst_fences: bool,
    pub acquire_fences: bool,
    pub release_fences: bool,
}

#[derive(Clone, Default)]
pub struct Memory {
    pub contents: Contents,
    /// The accesses with which a later one may race, by address.
    pub records: Vec<Record>,
    /// The writes to atomic locations, by address and then in modification order. A location whose only write
    /// releases nothing need have none.
    pub messages: Vec<Message>,
    pub seq_cst: SeqCst,
    pub roster: Roster,
    /// How many reads have taken an old value, and writes an early place. It is in no key.
    pub reorderings: u32,
    /// The events so far, if the run is traced.
    pub trace: Option<Chain<Event>>,
}

impl Memory {
    pub fn new() -> Self {
        Self { roster: Roster::of_main(), ..Self::default() }
    }

    #[inline]
    pub fn change_holders(&mut self, mut change: impl FnMut(&mut Holders)) {
        self.records.iter_mut().for_each(|record| change(&mut record.known));
        for message in &mut self.messages {
            change(&mut message.passed);
            change(&mut message.overwritten);
        }
        self.seq_cst.holders_mut().for_each(change);
    }

    #[inline]
    pub fn holders(&self) -> impl Iterator<Item = &Holders> {
        let of_messages = self.messages.iter().flat_map(|message| [&message.passed, &message.overwritten]);
        self.records.iter().map(|record| &record.known).chain(of_messages).chain(self.seq_cst.holders())
    }

    /// Adds to the views `to` all that any of the views `from` holds.
    pub fn spread(&mut self, from: Holders, to: Holders) {
        self.change_holders(|holders| {
            if holders.meets(&from) {
                *holders |= to;
            }
        });
    }

    /// Drops all that is kept about the bytes of an object.
    pub fn empty(&mut self, object: Object) {
        self.contents.words.drain(self.contents.words_of(object));
        self.messages.drain(self.messages_in(object.start(), MOST_BYTES as u32));
        self.records.retain(|record| Object::at(record.address) != Some(object));
        self.seq_cst.accesses.retain(|access| Object::at(access.address) != Some(object));
    }

    /// Tells each thread that waits to join others all that those know by now, and ends the waits that are over.
    ///
    /// It does nothing that anyone can see until they have ended, so it may as well know this early.
    pub fn settle_joins(&mut self) {
        // One wait may be for a thread that itself waits.
        for _ in 0..self.roster.waits.len() {
            for index in 0..self.roster.waits.len() {
                let wait = self.roster.waits[index];
                self.spread(Holders::NONE.with_now(wait.awaited), Holders::now(wait.thread.into()));
            }
        }
        let ended = self.roster.ended;
        self.roster.waits.retain(|wait| {
            wait.awaited &= !ended;
            wait.awaited != 0
        });
    }
}
