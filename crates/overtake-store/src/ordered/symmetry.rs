//! `symmetry`: threads with the same code and start are searched in one order.
//!
//! The rules treat all threads alike, unless the grain has groups. So exchanging two peers turns each run into another.
//! A key has the peers sorted by their states, and each end of a run is reported for every exchange. Two equal keys
//! are always exchanges of each other, however the sorting breaks its ties.

use super::config::{Config, Ordered};
use overtake_program::set::Set;
use overtake_program::unfold::Symmetry;
use smallvec::SmallVec;

/// An odd number whose multiples mix all the bits of a word.
const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;

impl<S: Set> Ordered<'_, S> {
    #[inline]
    fn peers(&self, config: &Config<S>) -> Option<&Symmetry> {
        self.shortcuts.symmetry.as_ref().filter(|symmetry| symmetry.may_exchange(&config.paths.trail))
    }

    /// Sorts the peers in the lineup. Those that are alike keep their order.
    #[inline]
    pub(super) fn sort_peers(&self, config: &mut Config<S>) {
        let Some(symmetry) = self.peers(config) else { return };
        for places in symmetry.classes().iter().filter(|class| class.len() > 1) {
            let threads = places.iter().map(|&place| config.lineup[place]);
            let mut ranked: SmallVec<[(u64, u8); 16]> =
                threads.map(|thread| (self.rank(config, symmetry, thread.into()), thread)).collect();
            ranked.sort_by_key(|&(rank, _)| rank);
            places.iter().zip(ranked).for_each(|(&place, (_, thread))| config.lineup[place] = thread);
        }
    }

    /// A number that peers in the same state share, and others seldom do.
    fn rank(&self, config: &Config<S>, symmetry: &Symmetry, thread: usize) -> u64 {
        let mut rank = 0u64;
        let mut mix = |number: u32| rank = (rank.rotate_left(23) ^ u64::from(number)).wrapping_mul(MIXER);
        self.describe_thread(config, symmetry, thread, &mut mix);
        // The numbers of other threads' operations change with an exchange, but how many there are does not.
        mix(config.visible[thread].len() as u32);
        (config.pending & self.slots.own[thread]).iter().for_each(|op| mix(config.before[op].len() as u32));
        rank
    }
}
