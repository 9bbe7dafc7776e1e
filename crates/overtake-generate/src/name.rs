//! From a cycle to its name in the field, and back.
//!
//! A name is the family, then a word for each thread that has more than one access. Several edges in
//! one thread are joined by `-`. If a thread with only one access has a mark, those of all such threads come last.

use crate::cycle::{Cycle, check_length};
use crate::direction::Direction;
use crate::edge::{ALIASES, Edge, Relation};
use crate::link::Link;
use crate::mark::Mark;
use crate::refusal;
use crate::shape::Shape;
use overtake_litmus::Error;

/// The rotation that names a cycle: that of its family, and of several such the one with weak links last.
pub(crate) fn usual_rotation(cycle: &Cycle) -> Cycle {
    let rank = |rotation: &Cycle| {
        let shape = Shape::of(rotation);
        let chains: Vec<Vec<Edge>> = rotation.chains().rev().map(<[Edge]>::to_vec).collect();
        (shape.own_name().is_none(), shape, chains, std::cmp::Reverse(rotation.lone_marks()))
    };
    cycle.rotations().min_by_key(rank).unwrap_or_else(|| cycle.clone())
}

/// The name of a cycle, in the rotation that it has.
pub(crate) fn of(cycle: &Cycle) -> String {
    let family = Shape::of(cycle).name();
    let words: Vec<String> = cycle.chains().map(chain_word).collect();
    let marks = cycle.lone_marks();
    let has_marks = marks.iter().any(|&mark| mark != Mark::P);
    let name = match &words[..] {
        all if !has_marks && all.iter().all(|word| word == Link::Po.word()) => family,
        [first, rest @ ..] if !rest.is_empty() && rest.iter().all(|word| word == first) => {
            format!("{family}+{first}s")
        }
        _ => format!("{family}+{}", words.join("+")),
    };
    if has_marks {
        format!("{name}+{}", marks.into_iter().map(Mark::letters).collect::<String>())
    } else {
        name
    }
}

/// The cycle that a name stands for, with its threads in the order of the name.
pub(crate) fn parse(name: &str) -> Result<Cycle, Error> {
    let parts: Vec<&str> = name.split('+').collect();
    let family_parts = 1 + parts[1..].iter().take_while(|part| !part.starts_with(char::is_lowercase)).count();
    let (family, words) = parts.split_at(family_parts);
    let lone_marks = words.last().and_then(|last| Mark::parse_all(last)).filter(|marks| !marks.is_empty());
    let (family, words) = (family.join("+"), &words[..words.len() - usize::from(lone_marks.is_some())]);
    let shape = Shape::parse(&family)?;
    let gaps = shape.gaps().count();
    let words = match words {
        [] => vec![Link::Po.word(); gaps],
        _ if words.len() == gaps => words.to_vec(),
        [plural] if gaps > 1 && plural.ends_with('s') => vec![&plural[..plural.len() - 1]; gaps],
        _ => {
            return Err(refusal(format!("`{family}` takes {gaps} links, but `{name}` has {}", words.len()))
                .with_help(
                    "name one for each thread with two accesses, or one for all with an `s` after it",
                ));
        }
    };
    let chains = words.iter().zip(shape.gaps()).map(|(word, (from, to))| parse_chain(word, from, to));
    let cycle = shape.fill(chains.collect::<Result<Vec<_>, _>>()?)?;
    lone_marks.map_or_else(|| Ok(cycle.clone()), |marks| cycle.with_lone_marks(&marks))
}

/// Refuses a name that could not be both the name of a test and that of its file.
pub(crate) fn check(name: &str) -> Result<&str, Error> {
    let allowed = |c: char| c.is_ascii_alphanumeric() || "+-._".contains(c);
    if name.starts_with(|c: char| c.is_ascii_alphanumeric()) && name.chars().all(allowed) {
        return Ok(name);
    }
    Err(refusal(format!("`{name}` cannot name a test"))
        .with_help("start with a letter or a digit, and go on with those and `+`, `-`, `.` or `_`"))
}

fn edge_word(edge: Edge) -> String {
    let stem = match edge.relation {
        Relation::Different(link) => link.word().to_owned(),
        Relation::Same(link) => format!("{}s", link.word()),
        _ => edge.stem(),
    };
    (stem + &edge.suffix()).to_lowercase()
}

/// The edges inside a thread that a word may stand for.
pub(crate) fn edges_called(word: &str) -> impl Iterator<Item = Edge> {
    let respelt =
        |(alias, own): &(&str, &str)| Some(own.to_lowercase() + word.strip_prefix(&alias.to_lowercase())?);
    let word = ALIASES.iter().find_map(respelt).unwrap_or_else(|| word.to_owned());
    let stems: Vec<Edge> =
        Edge::all().filter(|&edge| !edge.is_external() && word.starts_with(&edge_word(edge))).collect();
    stems.into_iter().flat_map(Edge::marked).filter(move |&edge| edge_word(edge) == word)
}

/// The directions that the access between two words may have.
fn directions_between(before: &str, after: &str) -> Vec<Direction> {
    let fits = |&direction: &Direction| {
        edges_called(before).any(|edge| edge.to == direction)
            && edges_called(after).any(|edge| edge.from == direction)
    };
    Direction::BOTH.into_iter().filter(fits).collect()
}

/// A chain's part of a name. An access that the words around it leave open gets its letter: `addrW-po`.
fn chain_word(chain: &[Edge]) -> String {
    let mut words: Vec<String> = chain.iter().map(|&edge| edge_word(edge)).collect();
    for next in 1..chain.len() {
        if directions_between(&words[next - 1], &words[next]).len() > 1 {
            words[next - 1].push(chain[next].from.letter());
        }
    }
    words.join("-")
}

fn parse_chain(chain: &str, first: Direction, last: Direction) -> Result<Vec<Edge>, Error> {
    check_length(chain.split('-').count())?;
    let steps = chain.split('-').map(parse_step).collect::<Result<Vec<_>, _>>()?;
    let mut edges: Vec<Edge> = Vec::new();
    for (index, &(word, letter)) in steps.iter().enumerate() {
        let from = edges.last().map_or(first, |edge| edge.to);
        let to = match (letter, steps.get(index + 1)) {
            (Some(direction), _) => direction,
            (None, None) => last,
            (None, Some(&(next, _))) => only_direction_between(word, next)?,
        };
        edges.push(edges_called(word).find(|edge| (edge.from, edge.to) == (from, to)).ok_or_else(|| {
            refusal(format!("`{word}` cannot go from a {} to a {}", from.noun(), to.noun()))
        })?);
    }
    Ok(edges)
}

/// A word of a chain, and the direction that a letter after it gives.
fn parse_step(step: &str) -> Result<(&str, Option<Direction>), Error> {
    let lettered = |direction: Direction| Some((step.strip_suffix(direction.letter())?, Some(direction)));
    let (word, letter) = Direction::BOTH.into_iter().find_map(lettered).unwrap_or((step, None));
    if edges_called(word).next().is_none() {
        word.parse::<Link>()?;
    }
    Ok((word, letter))
}

fn only_direction_between(before: &str, after: &str) -> Result<Direction, Error> {
    match directions_between(before, after)[..] {
        [direction] => Ok(direction),
        [] => Err(refusal(format!("`{after}` cannot follow `{before}`"))),
        _ => Err(refusal(format!("the access between `{before}` and `{after}` may be a read or a write"))
            .with_help(format!("write `{before}R-{after}` or `{before}W-{after}`"))),
    }
}
