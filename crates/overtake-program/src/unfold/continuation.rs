//! A *continuation* is what is left of a thread's code from some place in a path, whichever way it came there.
//!
//! Two ways of a branch often meet again, and the paths after that are the same but for the numbers in their
//! identifiers. A key that names the continuation, and not the path, lets such runs meet too.

use super::{End, Slots};
use crate::operation::Op;
use crate::program::{Halt, Retry};
use crate::set::Set;
use crate::term::{Site, Term};
use ahash::AHashMap;
use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

/// A number for each continuation, given out as they are asked for.
pub struct Continuations {
    /// By path, by the place where a continuation starts, and by how many places of the path it has.
    numbers: Vec<Lazy<Lazy<u32>>>,
    known: Mutex<AHashMap<Vec<Piece>, u32>>,
}

type Lazy<T> = Box<[OnceLock<T>]>;

fn lazy<T>(length: usize) -> Lazy<T> {
    (0..length).map(|_| OnceLock::new()).collect()
}

/// A continuation is spelt as these, with its tree of paths in prefix order.
#[derive(PartialEq, Eq, Hash)]
enum Piece {
    Op(Op),
    Term(Term),
    /// A branch with this many ways. Each follows as its value and its pieces.
    Fork(usize),
    Halt(Halt),
    Spin(Site, Vec<usize>),
    Retry(Retry),
    /// This very path, which nothing else is to be taken for.
    Path(usize),
}

impl Continuations {
    /// Room for the continuations of these paths.
    pub fn new<S: Set, F>(slots: &Slots<'_, S, F>) -> Self {
        Self {
            numbers: slots.forest.paths.iter().map(|path| lazy(path.ops.len() + 1)).collect(),
            known: Mutex::default(),
        }
    }

    /// The number of the continuation that has these places of `path`, and then how that path ends or goes on. The
    /// places must reach its end, unless it is one on which the thread finishes.
    ///
    /// Where two numbers are equal, the results that the continuations need from before their places correspond in
    /// program order.
    #[inline]
    pub fn number<S: Set, F>(&self, slots: &Slots<'_, S, F>, path: usize, places: Range<usize>) -> u32 {
        let by_start = &self.numbers[path];
        let by_length = by_start[places.start].get_or_init(|| lazy(by_start.len() - places.start));
        *by_length[places.len()].get_or_init(|| {
            let pieces = Speller::new(slots, path, places.clone()).spell(path, places);
            let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
            let next = known.len() as u32;
            *known.entry(pieces).or_insert(next)
        })
    }
}

struct Speller<'a, S: Set, F> {
    slots: &'a Slots<'a, S, F>,
    place: usize,
    /// The operations before the place whose results are still needed.
    needed: S,
    pieces: Vec<Piece>,
}

impl<'a, S: Set, F> Speller<'a, S, F> {
    fn new(slots: &'a Slots<'a, S, F>, path: usize, places: Range<usize>) -> Self {
        let (facts, thread) = (&slots.path_facts[path], slots.forest.paths[path].state.number);
        let up_to = |place| facts.kinds.all & S::below(slots.slot_at(thread, place));
        let (before, place) = (up_to(places.start), places.start);
        let inputs = (up_to(places.end) - before).gather(|slot| slots.in_path(path as u16, slot).inputs);
        Self { slots, place, needed: (facts.held | inputs) & before, pieces: Vec::new() }
    }

    fn spell(mut self, path: usize, places: Range<usize>) -> Vec<Piece> {
        self.tree(path, path, places);
        self.pieces
    }

    /// Spells some places of a path, and the paths that extend it. `root` is where the continuation starts.
    fn tree(&mut self, root: usize, number: usize, places: Range<usize>) {
        let path = &self.slots.forest.paths[number];
        for op in &path.ops[places] {
            self.pieces.push(Piece::Op(Op {
                address: self.rename(op.address),
                value: self.rename(op.value),
                ..*op
            }));
        }
        let counts_retries = self.slots.attempt.settings.reductions().retries;
        for &retry in path.state.retries().iter().filter(|_| counts_retries) {
            self.pieces.push(match retry.first.checked_sub(self.place) {
                Some(first) => Piece::Retry(Retry { first, last: retry.last - self.place, ..retry }),
                // It has operations from before the place, which the continuation does not show.
                None => Piece::Path(root),
            });
        }
        // A run that leaves the unfolded paths must ask for its own.
        self.pieces.extend(path.is_open().then_some(Piece::Path(number)));
        self.pieces.push(match path.end {
            End::Fork(..) => Piece::Fork(path.children().len()),
            End::Halt(halt) => Piece::Halt(halt),
        });
        if let End::Halt(Halt::Done) = path.end {
            path.state.local.terms.iter().for_each(|&term| self.term(term));
        }
        if let Some(spin) = path.state.spin() {
            self.pieces.push(Piece::Spin(spin.site, spin.own_cells.clone()));
            spin.reads.iter().flat_map(|&(address, read)| [address, read]).for_each(|term| self.term(term));
        }
        for &(value, child) in path.children() {
            self.pieces.push(Piece::Term(value));
            self.tree(
                root,
                child.into(),
                path.ops.len()..self.slots.forest.paths[usize::from(child)].ops.len(),
            );
        }
    }

    fn term(&mut self, term: Term) {
        self.pieces.push(Piece::Term(self.rename(term)));
    }

    /// Numbers an identifier by its distance from the place, or if it is from before, by its rank among those needed.
    fn rename(&self, term: Term) -> Term {
        self.slots.program.terms.substitute(term, |identifier| match identifier.as_identifier() {
            Some((_, place)) if place >= self.place => Term::identifier(0, place - self.place),
            Some((thread, place)) => {
                Term::identifier(1, (self.needed & S::below(self.slots.slot_at(thread, place))).len())
            }
            None => identifier,
        })
    }
}
