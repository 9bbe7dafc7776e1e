//! Whole families of tests, and the standard suite.

use crate::direction::Direction;
use crate::edge::{Edge, Relation};
use crate::link::Link;
use crate::mark::{Mark, UNMARKED};
use crate::shape::{Shape, families};
use crate::{language, name, refusal};
use overtake_litmus::{Arch, Error, Test};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// The most ways to fill one family's gaps.
const MAX_COMBINATIONS: usize = 20_000;

/// The links of the standard suite.
const SUITE_LINKS: [&str; 8] = ["po", "addr", "data", "ctrl", "isync", "ctrlisync", "lwsync", "sync"];

/// A test of a family.
#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// Where it belongs below the folder of its suite: `FAMILY/NAME.litmus`.
    pub path: PathBuf,
    /// The test.
    pub test: Test,
}

/// The 26 systematic families for PowerPC, with every link of the standard suite where it applies.
pub fn suite() -> Result<Vec<Member>, Error> {
    let members = families().map(|name| family(Arch::Ppc, name, &SUITE_LINKS));
    Ok(members.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

/// A family with each of `links` in each thread where it applies, in the order of the tests' names.
///
/// No links means all that the language has. A thread where none applies gets `po`. Of tests that
/// differ only in the order of their threads, one is kept.
pub fn family(arch: Arch, family: &str, links: &[impl AsRef<str>]) -> Result<Vec<Member>, Error> {
    let shape = Shape::parse(family)?;
    let edges = if links.is_empty() { usual_edges(arch) } else { named_edges(arch, links)? };
    let choices: Vec<Vec<Edge>> = shape.gaps().map(|(from, to)| edges_for(&edges, from, to)).collect();
    let mut cycles = BTreeMap::new();
    for edges in combinations(&choices)? {
        let cycle = name::usual_rotation(&shape.fill(edges.into_iter().map(|edge| vec![edge]))?);
        cycles.insert(name::of(&cycle), cycle);
    }
    let members = cycles.iter().map(|(name, cycle)| {
        let path = [Shape::of(cycle).name(), format!("{name}.litmus")].iter().collect();
        Ok(Member { path, test: language::build(arch, cycle, name)? })
    });
    members.collect()
}

/// Each link of the language, and `po` with each of its marks.
fn usual_edges(arch: Arch) -> Vec<Edge> {
    let has_link = |edge: &Edge| edge.link().is_some_and(|link| language::links(arch).contains(&link));
    let is_usual = |edge: &Edge| {
        let has_marks =
            edge.marks.iter().all(|mark| *mark == Mark::P || language::marks(arch).contains(mark));
        has_marks && (edge.marks == UNMARKED || edge.link() == Some(Link::Po))
    };
    Edge::all()
        .filter(|edge| edge.changes_location())
        .filter(has_link)
        .flat_map(Edge::marked)
        .filter(is_usual)
        .collect()
}

/// The edges for words such as `addr` and `poap`.
fn named_edges(arch: Arch, words: &[impl AsRef<str>]) -> Result<Vec<Edge>, Error> {
    let mut edges = Vec::new();
    for word in words.iter().map(AsRef::as_ref) {
        let before = edges.len();
        edges.extend(name::edges_called(word).filter(|edge| edge.changes_location()));
        if edges.len() == before {
            word.parse::<Link>()?;
        }
    }
    edges.sort();
    edges.dedup();
    edges.iter().try_for_each(|&edge| language::check_edge(arch, edge))?;
    Ok(edges)
}

fn edges_for(edges: &[Edge], from: Direction, to: Direction) -> Vec<Edge> {
    let fitting: Vec<Edge> =
        edges.iter().copied().filter(|edge| (edge.from, edge.to) == (from, to)).collect();
    if fitting.is_empty() {
        Vec::from_iter(Edge::new(Relation::Different(Link::Po), from, to))
    } else {
        fitting
    }
}

/// Every way to take one edge from each list.
fn combinations(choices: &[Vec<Edge>]) -> Result<Vec<Vec<Edge>>, Error> {
    if choices.iter().fold(1, |count: usize, edges| count.saturating_mul(edges.len())) > MAX_COMBINATIONS {
        return Err(refusal(format!("the family has more than {MAX_COMBINATIONS} combinations of links"))
            .with_help("ask for fewer links"));
    }
    Ok(choices.iter().fold(vec![Vec::new()], |starts, edges| {
        starts.iter().flat_map(|start| edges.iter().map(move |&edge| [start, &[edge][..]].concat())).collect()
    }))
}
