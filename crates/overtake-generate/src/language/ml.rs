//! `ML` code for a scenario.
//!
//! No operator gives a reference, so an address dependency follows a pointer. The location read holds
//! references in place of integers: the next location for the value that the cycle reads, and a decoy
//! such as `y_0` for each other value.

use super::{Draft, Spelling, address, initial};
use crate::direction::Direction;
use crate::link::Link;
use crate::refusal;
use crate::scenario::{Access, Location, Scenario};
use overtake_litmus::ml::{Expr, ExprKind, Operator};
use overtake_litmus::{Code, Error, Init, Literal, Name, Place, Position};

pub(super) struct Ml;

impl Spelling for Ml {
    fn links(&self) -> &'static [Link] {
        use Link::*;
        &[Po, Addr, Data, Ctrl, Rr, Rw, Wr, Ww, Lwsync, Sync]
    }

    fn has_free_dependencies(&self) -> bool {
        false
    }

    fn draft(&self, scenario: &Scenario) -> Result<Draft, Error> {
        draft(scenario)
    }
}

/// The threads, which leave what they read in `r0`, `r1` and so on.
fn draft(scenario: &Scenario) -> Result<Draft, Error> {
    let values = Values::of(scenario)?;
    let holds = |&(location, value): &(Location, i64)| {
        (Place::Memory(location.name()), values.literal(location, value))
    };
    let mut witness: Vec<_> = scenario.finals.iter().map(holds).collect();
    let mut threads = Vec::new();
    let mut reads = 0;
    for accesses in &scenario.threads {
        threads.push(thread(accesses, &values, reads));
        for read in accesses.iter().filter(|access| access.direction == Direction::Read) {
            witness.push((Place::Memory(result(reads)), values.literal(read.location, read.value)));
            reads += 1;
        }
    }
    Ok(Draft { init: values.init(), code: Code::Ml(threads), witness, successes: Vec::new() })
}

/// What stands for each value of each location.
struct Values<'a> {
    scenario: &'a Scenario,
    /// Each read that another access depends on, and that access. A location has one at most.
    dependencies: Vec<(&'a Access, &'a Access)>,
}

impl<'a> Values<'a> {
    fn of(scenario: &'a Scenario) -> Result<Self, Error> {
        let pairs = scenario.threads.iter().flat_map(|thread| thread.windows(2));
        let dependencies: Vec<_> =
            pairs.filter(|pair| pair[1].is_dependent()).map(|pair| (&pair[0], &pair[1])).collect();
        if dependencies.iter().any(|(read, next)| read.location == next.location) {
            return Err(refusal("ML has no dependency between accesses to one location"));
        }
        Ok(Values { scenario, dependencies })
    }

    fn dependency(&self, location: Location) -> Option<(&'a Access, &'a Access)> {
        self.dependencies.iter().copied().find(|(read, _)| read.location == location)
    }

    /// The location that a pointer in this one leads to, perhaps after data dependencies have passed it on.
    fn pointee(&self, mut location: Location) -> Option<Location> {
        for _ in 0..self.scenario.locations {
            match self.dependency(location)? {
                (_, next) if next.has(Link::Addr) => return Some(next.location),
                (_, next) if next.has(Link::Data) => location = next.location,
                _ => break,
            }
        }
        None
    }

    fn literal(&self, location: Location, value: i64) -> Literal {
        match self.pointee(location).and(self.dependency(location)) {
            None => Literal::Int(value),
            Some((read, _)) if read.value != value => address(decoy(location, value)),
            Some((_, next)) if next.has(Link::Addr) => address(next.location.name()),
            Some((_, next)) => self.literal(next.location, next.value),
        }
    }

    /// Every location and decoy. A decoy starts like the location that it stands in for.
    fn init(&self) -> Vec<Init> {
        let locations = || (0..self.scenario.locations).map(Location);
        let starts_like = |name, location| initial(Place::Memory(name), self.literal(location, 0));
        let mut init: Vec<Init> =
            locations().map(|location| starts_like(location.name(), location)).collect();
        for location in locations() {
            let (Some(pointee), Some((read, _))) = (self.pointee(location), self.dependency(location)) else {
                continue;
            };
            // The read ends its location's run, so it sees the last value.
            init.extend((0..read.value).map(|value| starts_like(decoy(location, value), pointee)));
        }
        init
    }

    /// What a write stores. `source` holds the value of the read before it.
    fn stored(&self, write: &Access, source: &Name) -> Expr {
        let constant = expr(match self.literal(write.location, write.value) {
            Literal::Address(reference, _) => ExprKind::Name(reference),
            _ => ExprKind::Int(write.value),
        });
        match write.has(Link::Data) {
            true if self.pointee(write.location).is_some() => name(source),
            true => binary(Operator::Add, binary(Operator::Sub, name(source), name(source)), constant),
            false => constant,
        }
    }
}

/// A part of a thread.
enum Piece {
    Do(Expr),
    Let(Name, Expr),
}

/// One thread, whose first read is the test's read number `reads`.
fn thread(accesses: &[Access], values: &Values<'_>, mut reads: usize) -> Expr {
    let (mut pieces, mut reports) = (Vec::new(), Vec::new());
    let mut source = Name::default();
    for (index, access) in accesses.iter().enumerate() {
        pieces.extend(access.ties.iter().filter_map(|tie| link(tie.link, &source)).map(Piece::Do));
        let reference = if access.has(Link::Addr) { name(&source) } else { name(&access.location.name()) };
        if access.direction == Direction::Write {
            pieces.push(Piece::Do(write(reference, values.stored(access, &source))));
            continue;
        }
        let (read, result) = (expr(ExprKind::Read(reference.into())), name(&result(reads)));
        if needs_variable(&accesses[index + 1..]) {
            source = format!("v{reads}").into();
            pieces.push(Piece::Let(source.clone(), read));
            reports.push(Piece::Do(write(result, name(&source))));
        } else {
            pieces.push(Piece::Do(write(result, read)));
        }
        reads += 1;
    }
    nest(pieces.into_iter().chain(reports))
}

/// Whether a read's result is stored only at the end. A later `ww` or `wr` would wait for that store,
/// and so order the read.
fn needs_variable(later: &[Access]) -> bool {
    later.first().is_some_and(Access::is_dependent)
        || later.iter().any(|access| access.has(Link::Ww) || access.has(Link::Wr))
}

/// The expression that a link puts between two accesses, if it has one of its own.
fn link(link: Link, source: &Name) -> Option<Expr> {
    match link {
        Link::Po | Link::Addr | Link::Data => None,
        Link::Ctrl => {
            let (test, unit) =
                (binary(Operator::Equal, name(source), name(source)), Box::new(expr(ExprKind::Unit)));
            Some(expr(ExprKind::If(test.into(), unit.clone(), Some(unit))))
        }
        barrier => Some(name(barrier.word())),
    }
}

/// The pieces as one expression, in which each `let` covers all that follows it.
fn nest(pieces: impl DoubleEndedIterator<Item = Piece>) -> Expr {
    let sequence = |mut parts: Vec<Expr>| {
        if parts.len() == 1 { parts.remove(0) } else { expr(ExprKind::Sequence(parts)) }
    };
    sequence(pieces.rfold(Vec::new(), |rest, piece| match piece {
        Piece::Do(first) => std::iter::once(first).chain(rest).collect(),
        Piece::Let(variable, read) => vec![expr(ExprKind::Let(variable, read.into(), sequence(rest).into()))],
    }))
}

fn result(read: usize) -> Name {
    format!("r{read}").into()
}

fn decoy(location: Location, value: i64) -> Name {
    format!("{}_{value}", location.name()).into()
}

fn expr(form: ExprKind) -> Expr {
    Expr { kind: form, at: Position::default() }
}

fn name(name: &str) -> Expr {
    expr(ExprKind::Name(name.into()))
}

fn write(reference: Expr, value: Expr) -> Expr {
    expr(ExprKind::Write(reference.into(), value.into()))
}

fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
    expr(ExprKind::Binary(operator, left.into(), right.into()))
}
