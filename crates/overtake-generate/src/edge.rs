//! The edges of a cycle, spelt as diy7 spells them.

use crate::direction::Direction::{self, Read, Write};
use crate::link::Link;
use crate::mark::{Atomic, Mark, UNMARKED};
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
    /// From the read of an atomic pair to its write.
    Atomic(Atomic),
    /// `Rfe`, `Fre` or `Wse`: the directions say which.
    External,
}

/// One step of a cycle, from an access to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub relation: Relation,
    pub from: Direction,
    pub to: Direction,
    /// The annotations of its two accesses.
    pub marks: [Mark; 2],
}

impl Edge {
    /// The edge, if such a relation can hold between such accesses.
    pub fn new(relation: Relation, from: Direction, to: Direction) -> Option<Edge> {
        let is_possible = match relation {
            Relation::Different(link) | Relation::Same(link) => link.joins(from, to),
            Relation::Atomic(_) => (from, to) == (Read, Write),
            Relation::Internal | Relation::External => from == Write || to == Write,
        };
        is_possible.then_some(Edge { relation, from, to, marks: UNMARKED })
    }

    /// The same edge with each pair of marks that its accesses can have.
    pub fn marked(self) -> impl Iterator<Item = Edge> {
        let fitting = |direction| Mark::ALL.into_iter().filter(move |mark| mark.fits(direction));
        fitting(self.from)
            .flat_map(move |from| fitting(self.to).map(move |to| Edge { marks: [from, to], ..self }))
    }

    /// The letters of its marks, unless both its accesses are plain.
    pub fn suffix(self) -> String {
        if self.marks == UNMARKED { String::new() } else { self.marks.map(Mark::letters).concat() }
    }

    /// How its accesses are made atomic, if they are.
    pub fn atomic(self) -> Option<Atomic> {
        if let Relation::Atomic(atomic) = self.relation { Some(atomic) } else { None }
    }

    /// It as diy7 spells it, without its marks.
    pub fn stem(self) -> String {
        let (from, to) = (self.from.letter(), self.to.letter());
        match self.relation {
            Relation::Different(link) | Relation::Same(link) => {
                let (stem, place) = (link.stem(), if self.changes_location() { 'd' } else { 's' });
                if link.is_dependency() {
                    format!("{stem}{place}{to}")
                } else {
                    format!("{stem}{place}{from}{to}")
                }
            }
            Relation::Atomic(atomic) => atomic.edge().into(),
            Relation::Internal | Relation::External => {
                let stem = match (self.from, self.to) {
                    (Write, Write) => "Ws",
                    (Write, Read) => "Rf",
                    (Read, _) => "Fr",
                };
                format!("{stem}{}", if self.is_external() { 'e' } else { 'i' })
            }
        }
    }

    /// Every edge between plain accesses.
    pub fn all() -> impl Iterator<Item = Edge> {
        let orders = Link::all().flat_map(|link| [Relation::Different(link), Relation::Same(link)]);
        [Relation::External, Relation::Internal]
            .into_iter()
            .chain(Atomic::BOTH.map(Relation::Atomic))
            .chain(orders)
            .flat_map(|relation| {
                [(Write, Write), (Write, Read), (Read, Write), (Read, Read)]
                    .into_iter()
                    .filter_map(move |(from, to)| Edge::new(relation, from, to))
            })
    }

    /// What stands between its accesses, if it is an edge of program order.
    pub fn link(self) -> Option<Link> {
        match self.relation {
            Relation::Different(link) | Relation::Same(link) => Some(link),
            Relation::Internal | Relation::Atomic(_) | Relation::External => None,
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
        write!(f, "{}{}", self.stem(), self.suffix())
    }
}

impl FromStr for Edge {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        let respelt = ALIASES.iter().find_map(|(alias, own)| Some([own, word.strip_prefix(alias)?].concat()));
        let spelling = respelt.as_deref().unwrap_or(word);
        let with_marks = |edge: Edge| {
            let marks = Mark::parse_all(spelling.strip_prefix(&edge.stem())?)?;
            Some(Edge { marks: if marks.is_empty() { UNMARKED } else { marks.try_into().ok()? }, ..edge })
        };
        Edge::all().find_map(with_marks).ok_or_else(|| {
            let valid: Vec<String> = Edge::all().map(Edge::stem).collect();
            let valid = valid.iter().map(String::as_str).chain(ALIASES.map(|(alias, _)| alias));
            refusal(format!("unknown edge `{word}`")).suggesting(word, valid)
        })
    }
}

/// The other names that diy7 has for some edges.
pub(crate) const ALIASES: [(&str, &str); 3] = [("Coe", "Wse"), ("Coi", "Wsi"), ("LxSx", "Rmw")];
