//! `lookahead`: works out a thread's [`Footprint`], by constant propagation from its place and its registers.
//!
//! Nothing is known of what a load gives. It can point into any object that a thread has allocated, but into a global only
//! if that has *leaked*: if some run may store its address, take it apart, or merge it with another. A first analysis,
//! of the whole program from its start, finds those. Each later one adds the globals of which it loses track itself.
//!
//! Ways are kept apart by which of a few locations they have written, since a load after such a write cannot take an
//! older one. A function is analysed for each list of arguments with which it is called. Where that is too much work, or it is not
//! known what is called, the thread may do anything.

use super::Footprint;
use super::propagation::{Analysis, Known};
use crate::thread::{Status, Thread};
use ahash::AHashMap;
use overtake_ir::Program;
use overtake_ir::address::Object;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;
use thread_local::ThreadLocal;

/// The most footprints that a worker remembers.
const MOST_REMEMBERED: usize = 1 << 15;

type Remembered = AHashMap<Box<[u8]>, Arc<Footprint>>;

pub struct Lookahead {
    /// With none, no thread is analysed.
    leaked: Option<BTreeSet<Object>>,
    /// Whether some thread may ask for its own id, or for the result of another.
    pub uses_thread_ids: bool,
    remembered: ThreadLocal<RefCell<Remembered>>,
}

impl Lookahead {
    pub fn new(program: &Program, is_fused: &[bool], is_wanted: bool) -> Self {
        let mut whole = Analysis::new(program, is_fused);
        let is_known = whole.thread(&Thread::new(program, program.start, &[])).is_some();
        let words = program
            .globals
            .iter()
            .flat_map(|global| (0..global.bytes.len() as u64).map(|offset| global.word(offset)));
        match is_known {
            true => words.for_each(|word| whole.lose(Known::Exactly(word))),
            false => whole.lost.extend((0..program.globals.len()).map(Object::global)),
        }
        let uses_thread_ids = whole.uses_thread_ids || !is_known;
        Self { leaked: is_wanted.then_some(whole.lost), uses_thread_ids, remembered: ThreadLocal::new() }
    }

    /// The footprint of `thread`, whose key is `key`.
    pub fn footprint(
        &self,
        program: &Program,
        is_fused: &[bool],
        thread: &Thread,
        key: &[u8],
    ) -> Arc<Footprint> {
        let mut remembered = self.remembered.get_or_default().borrow_mut();
        if let Some(known) = remembered.get(key) {
            return known.clone();
        }
        let footprint = match &self.leaked {
            _ if thread.status != Status::Running => Some(Footprint::default()),
            Some(leaked) => Analysis::new(program, is_fused).footprint(thread, leaked),
            None => None,
        };
        if remembered.len() >= MOST_REMEMBERED {
            remembered.clear();
        }
        remembered
            .entry(key.into())
            .or_insert(Arc::new(footprint.unwrap_or_else(Footprint::anything)))
            .clone()
    }
}
