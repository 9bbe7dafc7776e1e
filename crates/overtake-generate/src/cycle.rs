//! A cycle of edges that some execution can have.

use crate::edge::Edge;
use crate::refusal;
use overtake_litmus::Error;
use std::fmt;

/// The most edges that a cycle may have.
pub(crate) const MAX_EDGES: usize = 64;

/// Edges whose ends meet. The first starts at the first access of `P0`, so the last is external.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cycle(Vec<Edge>);

impl Cycle {
    /// The cycle with one edge for each word.
    pub fn parse<'a>(words: impl IntoIterator<Item = &'a str>) -> Result<Cycle, Error> {
        Cycle::new(words.into_iter().map(str::parse).collect::<Result<_, _>>()?)
    }

    /// The cycle of these edges. `P0` is the thread in which the first edge starts.
    pub fn new(mut edges: Vec<Edge>) -> Result<Cycle, Error> {
        check_length(edges.len())?;
        check_ends(&edges)?;
        check_possible(&edges)?;
        let after_last_external = edges.iter().rev().take_while(|edge| !edge.is_external()).count();
        edges.rotate_right(after_last_external);
        Ok(Cycle(edges))
    }

    /// Its edges. Each stands also for the access at which it starts.
    pub fn edges(&self) -> &[Edge] {
        &self.0
    }

    /// For each thread, the edges inside it and then the edge that leaves it.
    pub fn threads(&self) -> impl DoubleEndedIterator<Item = &[Edge]> {
        self.0.split_inclusive(|edge| edge.is_external())
    }

    /// The edges inside each thread that has more than one access.
    pub fn chains(&self) -> impl DoubleEndedIterator<Item = &[Edge]> {
        self.0.split(|edge| edge.is_external()).filter(|chain| !chain.is_empty())
    }

    /// The same cycle with each of its threads as `P0`.
    pub fn rotations(&self) -> impl Iterator<Item = Cycle> {
        self.threads().scan(self.0.clone(), |edges, thread| {
            edges.rotate_left(thread.len());
            Some(Cycle(edges.clone()))
        })
    }
}

impl fmt::Display for Cycle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Edge::to_string).collect::<Vec<_>>().join(" "))
    }
}

/// Refuses a number of edges that no cycle may have.
pub(crate) fn check_length(edges: usize) -> Result<(), Error> {
    match edges {
        0 => Err(refusal("a cycle needs edges").with_help("`PodWR Fre PodWR Fre` is store buffering")),
        1..=MAX_EDGES => Ok(()),
        _ => Err(refusal(format!("the cycle is too long: the limit is {MAX_EDGES} edges"))),
    }
}

fn check_ends(edges: &[Edge]) -> Result<(), Error> {
    match edges.iter().zip(edges.iter().cycle().skip(1)).find(|(edge, next)| edge.to != next.from) {
        None => Ok(()),
        Some((edge, next)) => Err(refusal(format!(
            "`{edge}` ends at a {}, but `{next}` after it starts at a {}",
            edge.to.noun(),
            next.from.noun()
        ))),
    }
}

fn check_possible(edges: &[Edge]) -> Result<(), Error> {
    let count = |wanted: fn(Edge) -> bool| edges.iter().filter(|&&edge| wanted(edge)).count();
    let reason = if count(Edge::is_external) < 2 {
        "it needs two of `Rfe`, `Fre` and `Wse`, to leave a thread and come back"
    } else if count(Edge::changes_location) == 1 {
        "only one edge changes location, so it cannot come back to the first"
    } else if count(|edge| edge.link().is_some()) == 0 {
        "with no edge of program order, a write would come before itself"
    } else {
        return Ok(());
    };
    Err(refusal(format!("impossible cycle: {reason}")))
}
