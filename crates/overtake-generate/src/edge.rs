//! The edges of a cycle, spelt as diy7 spells them.

use crate::direction::Direction::{self, Read, Write};
use crate::link::Link;
use crate::refusal;
use overtake_litmus::Error;
use std::fmt;
use std::str::FromStr;

/// How an edge relates its two accesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Relation {
    /// Program order between accesses to different locations.
    Different(Link),
    /// Program order between accesses to one location.
    Same(Link),
    /// `Rfi`, `Fri` or `Wsi`: the directions say which.
    Internal,
    /// `Rfe`, `Fre` or `Wse`: the directions say which.
    External,
}

/// One step of a cycle, from an access to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub relation: Relation,
    pub from: Direction,
    pub to: Direction,
}

impl Edge {
    /// The edge, if such a relation can hold between such accesses.
    pub fn new(relation: Relation, from: Direction, to: Direction) -> Option<Edge> {
        let edge = Edge { relation, from, to };
        edge.link().map_or(from == Write || to == Write, |link| link.joins(from, to)).then_some(edge)
    }

    /// Every edge.
    pub fn all() -> impl Iterator<Item = Edge> {
        let orders = Link::all().flat_map(|link| [Relation::Different(link), Relation::Same(link)]);
        [Relation::External, Relation::Internal].into_iter().chain(orders).flat_map(|relation| {
            [(Write, Write), (Write, Read), (Read, Write), (Read, Read)]
                .into_iter()
                .filter_map(move |(from, to)| Edge::new(relation, from, to))
        })
    }

    /// What stands between its accesses, if it is an edge of program order.
    pub fn link(self) -> Option<Link> {
        match self.relation {
            Relation::Different(link) | Relation::Same(link) => Some(link),
            Relation::Internal | Relation::External => None,
        }
    }

    /// Whether it goes to another thread.
    pub fn is_external(self) -> bool {
        self.relation == Relation::External
    }

    /// Whether it goes to another location.
    pub fn changes_location(self) -> bool {
        matches!(self.relation, Relation::Different(_))
    }
}

impl fmt::Display for Edge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(link) = self.link() else {
            let stem = match (self.from, self.to) {
                (Write, Write) => "Ws",
                (Write, Read) => "Rf",
                (Read, _) => "Fr",
            };
            return write!(f, "{stem}{}", if self.is_external() { 'e' } else { 'i' });
        };
        write!(f, "{}{}", link.stem(), if self.changes_location() { 'd' } else { 's' })?;
        if !link.is_dependency() {
            write!(f, "{}", self.from.letter())?;
        }
        write!(f, "{}", self.to.letter())
    }
}

impl FromStr for Edge {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        let spelling = match word {
            "Coe" => "Wse",
            "Coi" => "Wsi",
            _ => word,
        };
        Edge::all().find(|edge| edge.to_string() == spelling).ok_or_else(|| {
            let valid: Vec<String> = Edge::all().map(|edge| edge.to_string()).collect();
            let valid = valid.iter().map(String::as_str).chain(["Coe", "Coi"]);
            refusal(format!("unknown edge `{word}`")).suggesting(word, valid)
        })
    }
}
