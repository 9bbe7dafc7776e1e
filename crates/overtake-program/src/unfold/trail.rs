//! The moves that led to a configuration. They are kept only when a witness is wanted.

use crate::capacity::Threads;
use std::sync::Arc;

/// What an engine did, with operations as slots.
#[derive(Clone, Debug)]
pub enum Move {
    /// It performed an operation. A read took this write, or else what memory holds.
    Perform(usize, Option<usize>),
    /// It dropped the mark of a read by R3's second case, or because its write was performed.
    Unmark(usize),
    /// It dropped an operation or a mark that can be performed at any later time.
    Defer(usize),
    /// It made a write visible to these threads.
    Widen(usize, Threads),
    /// It put these operations before that one in the temporary store.
    Order(Vec<usize>, usize),
    /// It chose a write to be the last at its location.
    Last(usize),
}

struct Link {
    last: Option<Move>,
    cost: usize,
    before: Trail,
}

/// A list of moves, which configurations share.
#[derive(Clone, Default)]
pub struct Trail(Option<Arc<Link>>);

impl Trail {
    /// A trail that keeps moves. The default one does not.
    pub fn kept() -> Self {
        Self(Some(Arc::new(Link { last: None, cost: 0, before: Trail::default() })))
    }

    /// Whether it keeps moves.
    #[inline]
    pub fn is_kept(&self) -> bool {
        self.0.is_some()
    }

    /// Adds a move, with a cost for how far it strays from an interleaving.
    #[inline]
    pub fn push(&mut self, made: impl FnOnce() -> (Move, usize)) {
        if self.is_kept() {
            self.append(made());
        }
    }

    #[cold]
    fn append(&mut self, (last, cost): (Move, usize)) {
        let link = Link { last: Some(last), cost: self.cost() + cost, before: self.clone() };
        self.0 = Some(Arc::new(link));
    }

    /// The sum of the costs of its moves.
    pub fn cost(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.cost)
    }

    /// The moves, oldest first.
    pub fn moves(&self) -> Vec<Move> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.before.0.as_deref());
        let mut moves: Vec<Move> = links.filter_map(|link| link.last.clone()).collect();
        moves.reverse();
        moves
    }
}
