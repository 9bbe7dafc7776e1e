//! Whole families of tests, and the standard suite.

use crate::direction::Direction;
use crate::edge::{Edge, Relation};
use crate::link::Link;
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
    let links = parse_links(arch, links)?;
    let choices: Vec<Vec<Edge>> = shape.gaps().map(|(from, to)| edges_for(&links, from, to)).collect();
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

fn parse_links(arch: Arch, words: &[impl AsRef<str>]) -> Result<Vec<Link>, Error> {
    if words.is_empty() {
        return Ok(language::links(arch).to_vec());
    }
    let mut links = words.iter().map(|word| word.as_ref().parse()).collect::<Result<Vec<Link>, _>>()?;
    links.sort();
    links.dedup();
    links.iter().try_for_each(|&link| language::check_link(arch, link))?;
    Ok(links)
}

fn edges_for(links: &[Link], from: Direction, to: Direction) -> Vec<Edge> {
    let edges: Vec<Edge> =
        links.iter().filter_map(|&link| Edge::new(Relation::Different(link), from, to)).collect();
    if edges.is_empty() { vec![Edge { relation: Relation::Different(Link::Po), from, to }] } else { edges }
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
