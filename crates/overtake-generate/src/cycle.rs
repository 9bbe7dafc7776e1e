//! A cycle of edges that some execution can have.

use crate::edge::Edge;
use crate::mark::Mark;
use crate::refusal;
use overtake_litmus::Error;
use std::fmt;

/// The most edges that a cycle may have.
pub(crate) const MAX_EDGES: usize = 64;

/// Edges whose ends meet. The first starts at the first access of `P0`, so the last is external.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cycle(Vec<Edge>);

impl Cycle {
    /// The cycle with one edge for each word. A word that is only a mark is for the access between two edges.
    pub fn parse<'a>(words: impl IntoIterator<Item = &'a str>) -> Result<Cycle, Error> {
        let (mut edges, mut lone_marks) = (Vec::<Edge>::new(), Vec::new());
        for word in words {
            match Mark::parse_all(word).as_deref() {
                Some(&[mark]) => lone_marks.push((edges.len(), mark)),
                _ => edges.push(word.parse()?),
            }
        }
        check_length(edges.len())?;
        for (next, mark) in lone_marks {
            let next = next % edges.len();
            edges[next].marks[0] = agreed(edges[next], mark)?;
        }
        Cycle::new(edges)
    }

    /// The cycle of these edges. `P0` is the thread in which the first edge starts.
    pub fn new(mut edges: Vec<Edge>) -> Result<Cycle, Error> {
        check_length(edges.len())?;
        check_ends(&edges)?;
        check_possible(&edges)?;
        share_marks(&mut edges)?;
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

    /// The mark of each thread that has only one access.
    pub fn lone_marks(&self) -> Vec<Mark> {
        self.threads().filter(|thread| thread.len() == 1).map(|thread| thread[0].marks[0]).collect()
    }

    /// The same cycle, with these marks for the threads that have only one access.
    pub fn with_lone_marks(&self, marks: &[Mark]) -> Result<Cycle, Error> {
        let (mut edges, lone) = (self.0.clone(), self.lone_marks().len());
        if marks.len() != lone {
            return Err(refusal(format!(
                "{lone} threads have only one access, but there are marks for {}",
                marks.len()
            )));
        }
        let threads = edges.split_inclusive_mut(|edge| edge.is_external()).filter(|thread| thread.len() == 1);
        threads.zip(marks).for_each(|(thread, &mark)| thread[0].marks[0] = mark);
        Cycle::new(edges)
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

/// Gives the two edges that meet at an access the mark that either has for it.
fn share_marks(edges: &mut [Edge]) -> Result<(), Error> {
    for index in 0..edges.len() {
        let next = (index + 1) % edges.len();
        let mark = agreed(edges[next], edges[index].marks[1])?;
        (edges[index].marks[1], edges[next].marks[0]) = (mark, mark);
    }
    Ok(())
}

/// The mark of the access at which `edge` starts, if something else says that it has `other`.
fn agreed(edge: Edge, other: Mark) -> Result<Mark, Error> {
    let (own, access) = (edge.marks[0], format!("the {} at which `{edge}` starts", edge.from.noun()));
    let mark = if own == Mark::P { other } else { own };
    if other != Mark::P && other != mark {
        Err(refusal(format!("{access} cannot be both `{}` and `{}`", own.letters(), other.letters())))
    } else if !mark.fits(edge.from) {
        Err(refusal(format!("{access} cannot be `{}`", mark.letters()))
            .with_help("a read acquires, and a write releases"))
    } else {
        Ok(mark)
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
