//! Numbers for the live writes that do not depend on which threads made them.
//!
//! Any numbering is right, since the key has all that matters of each write under its number. A numbering that
//! follows from the shape of the order alone lets more configurations meet. Hashes only pick the numbering.

use super::live::Liveness;
use super::parts::{Knowledge, Source, Writes};
use crate::config::Config;
use overtake_program::set::Set;
use smallvec::SmallVec;

pub(super) struct Names<S: Set> {
    /// The live writes, in the order of their numbers.
    pub writes: SmallVec<[u16; 32]>,
    live: S,
    number: S::Array<u16>,
    /// For each committed write, the knowledge of a set that has it alone.
    alone: S::Array<Knowledge<S>>,
}

impl<S: Set> Names<S> {
    /// `mark` tells a running thread from those that are elsewhere in their code.
    pub fn new(config: &Config<S>, live: &Liveness<S>, mark: impl Fn(usize) -> u64) -> Self {
        let before = |write: u16| config.order[write.into()] & live.writes;
        // A write has more before it than any that is before it, so this puts it after all those.
        let mut writes: SmallVec<[u16; 32]> = live.writes.iter().map(|write| write as u16).collect();
        writes.sort_unstable_by_key(|&write| before(write).len());
        let looks = looks(config, live, &writes, mark);

        let mut names = Self {
            writes: SmallVec::new(),
            live: live.writes,
            number: S::array(0),
            alone: S::array(Knowledge::default()),
        };
        for level in writes.chunk_by_mut(|&one, &other| before(one).len() == before(other).len()) {
            if level.len() > 1 {
                let place = |write: u16| {
                    before(write)
                        .iter()
                        .map(|other| mix(names.number[other].into()))
                        .fold(0, u64::wrapping_add)
                };
                level.sort_unstable_by_key(|&write| {
                    (config.paths.cell(write.into()), place(write), looks[write.into()], write)
                });
            }
            for &write in &*level {
                names.number[write.into()] = names.writes.len() as u16;
                names.writes.push(write);
            }
        }
        for write in config.committed_writes().iter() {
            let with_earlier = config.order[write] | S::one(write);
            let there = config.paths.users[config.paths.cell(write)];
            names.alone[write] =
                Knowledge { known: names.live(with_earlier & there).0, before: names.live(with_earlier).0 };
        }
        names
    }

    /// The live members of a set.
    #[inline]
    pub fn live(&self, writes: S) -> Writes<S> {
        Writes((writes & self.live).gather(|write| S::one(self.number[write].into())))
    }

    /// What a read took.
    #[inline]
    pub fn source(&self, took: S) -> Source {
        match took.first() {
            None => Source::Initial,
            Some(write) if self.live.has(write) => Source::Live(self.number[write].into()),
            Some(_) => Source::Dead,
        }
    }

    #[inline]
    pub fn knowledge(&self, writes: S) -> Knowledge<S> {
        writes.iter().fold(Knowledge::default(), |all, write| Knowledge {
            known: all.known | self.alone[write].known,
            before: all.before | self.alone[write].before,
        })
    }
}

/// A hash for each live write of its value, of the threads that know it, and of the writes after it.
/// `writes` has each after those that are before it.
fn looks<S: Set>(
    config: &Config<S>,
    live: &Liveness<S>,
    writes: &[u16],
    mark: impl Fn(usize) -> u64,
) -> S::Array<u64> {
    let mut looks = S::array(0u64);
    let mut add = |writes: S, hash: u64| {
        (writes & live.writes).iter().for_each(|write| looks[write] = looks[write].wrapping_add(hash))
    };
    live.running.iter().for_each(|thread| add(thread.known, mix(mark(thread.thread))));
    for write in writes.iter().rev().map(|&write| usize::from(write)) {
        let own = u64::from(config.paths.values[write].0) << 16 | (config.paths.cell(write) as u64) << 8;
        let carried = (config.carry[write] & live.writes).len() as u64;
        looks[write] = mix(looks[write] ^ mix(own + carried));
        for earlier in (config.order[write] & live.writes).iter() {
            looks[earlier] = looks[earlier].wrapping_add(looks[write]);
        }
    }
    looks
}

/// Spreads the bits of a number, so that sums of such numbers seldom agree by chance.
fn mix(number: u64) -> u64 {
    let product = u128::from(number ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
