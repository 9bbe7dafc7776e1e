//! Which threads there are, and who waits for whom. Each set of threads is one word.

use overtake_ir::Pc;
use smallvec::SmallVec;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Roster {
    pub started: u64,
    /// Those that can take another step, now or later.
    pub running: u64,
    pub ended: u64,
    /// Those that some thread has begun to join, or has detached.
    pub joined: u64,
    /// By thread.
    pub waits: SmallVec<[Wait; 1]>,
}

/// A thread that waits to join others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wait {
    pub thread: u8,
    pub awaited: u64,
    /// Where it began to wait. It is in no key.
    pub site: Pc,
}

impl Roster {
    pub fn of_main() -> Self {
        Self { started: 1, running: 1, ..Self::default() }
    }

    /// The threads that `thread` waits for.
    #[inline]
    pub fn awaited_by(&self, thread: usize) -> u64 {
        self.waits.iter().find(|wait| usize::from(wait.thread) == thread).map_or(0, |wait| wait.awaited)
    }

    /// The threads that run, and wait for none.
    pub fn ready(&self) -> u64 {
        self.waits.iter().fold(self.running, |ready, wait| ready & !(1 << wait.thread))
    }

    pub fn join(&mut self, thread: usize, target: usize, site: Pc) {
        self.joined |= 1 << target;
        match self.waits.binary_search_by_key(&(thread as u8), |wait| wait.thread) {
            Ok(index) => self.waits[index].awaited |= 1 << target,
            Err(index) => self.waits.insert(index, Wait { thread: thread as u8, awaited: 1 << target, site }),
        }
    }
}
