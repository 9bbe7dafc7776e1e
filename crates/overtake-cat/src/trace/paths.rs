//! Relations that know why each pair is in them.

use crate::limits::{ShortNumber, WideSet};
use crate::relation::{Relation, Transform};
use crate::syntax::tree::{Binary, Symbol};
use overtake_program::set::Set;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The length of a hop to an access. One to any other event has length 1, since a cycle shows only accesses.
const TO_AN_ACCESS: u32 = 16;

/// The length of a pair that has no path, as in `W * R` or `loc`. Any path that is kept is shorter.
const UNEXPLAINED: u32 = 1 << 14;

type Pair = (usize, usize);

/// A relation, with a shortest path for those of its pairs that have one.
#[derive(Clone)]
pub(super) struct Traced {
    pub pairs: Relation,
    paths: Rc<BTreeMap<Pair, Path>>,
}

#[derive(Clone, Copy)]
pub(super) struct Path {
    length: u32,
    /// Its place in [`Paths::shapes`].
    shape: u32,
}

#[derive(Clone, Copy)]
enum Shape {
    /// From an event to itself.
    Stay,
    Hop(ShortNumber, ShortNumber),
    Then(Path, Path),
    Backwards(Path),
    Named(Symbol, Path),
    /// Two paths with the same ends, from an intersection. The shorter is first, and stands for both.
    Both(Path, Path),
}

/// One edge of a path.
pub(super) struct Hop {
    pub from: usize,
    pub to: usize,
    /// Whether it goes against its relation.
    pub is_backwards: bool,
    /// The names that it was found under, from the outermost in.
    pub names: Vec<Symbol>,
}

/// All the paths of one walk. They share their parts.
pub(super) struct Paths {
    shapes: Vec<Shape>,
    accesses: WideSet,
}

impl Traced {
    /// A set, or a relation that only serves to pick from others.
    pub fn bare(pairs: Relation) -> Self {
        Self { pairs, paths: Rc::default() }
    }

    fn length(&self, pair: Pair) -> u32 {
        let with_no_path = if pair.0 == pair.1 { 0 } else { UNEXPLAINED };
        self.paths.get(&pair).map_or(with_no_path, |path| path.length)
    }

    fn has(&self, (from, to): Pair) -> bool {
        self.pairs.row(from).has(to)
    }

    /// Of the pairs that are `wanted`, one with the shortest path.
    pub fn shortest(&self, wanted: impl Fn(&Pair) -> bool) -> Option<Pair> {
        self.pairs.pairs().filter(wanted).min_by_key(|&pair| self.length(pair))
    }
}

impl Paths {
    const STAY: Path = Path { length: 0, shape: 0 };

    pub fn new(accesses: WideSet) -> Self {
        Self { shapes: vec![Shape::Stay], accesses }
    }

    /// How many have been made.
    pub fn count(&self) -> usize {
        self.shapes.len()
    }

    fn add(&mut self, length: u32, shape: Shape) -> Path {
        self.shapes.push(shape);
        Path { length, shape: self.shapes.len() as u32 - 1 }
    }

    /// The path of a pair of `relation`. One that has none gets a single hop.
    pub fn of(&mut self, relation: &Traced, pair @ (from, to): Pair) -> Path {
        match relation.paths.get(&pair) {
            Some(&path) => path,
            None if from == to => Self::STAY,
            None => self.add(UNEXPLAINED, Shape::Hop(from as ShortNumber, to as ShortNumber)),
        }
    }

    fn then(&mut self, first: Path, second: Path) -> Path {
        match (first.length, second.length) {
            (0, _) => second,
            (_, 0) => first,
            _ => self.add(first.length + second.length, Shape::Then(first, second)),
        }
    }

    /// A relation whose pairs are each one hop.
    pub fn plain(&mut self, pairs: Relation) -> Traced {
        let hop = |(from, to): Pair| {
            let length = if self.accesses.has(to) { TO_AN_ACCESS } else { 1 };
            ((from, to), self.add(length, Shape::Hop(from as ShortNumber, to as ShortNumber)))
        };
        Traced { paths: Rc::new(pairs.pairs().map(hop).collect()), pairs }
    }

    pub fn named(&mut self, name: Symbol, relation: Traced) -> Traced {
        let named = |(&pair, &path): (&Pair, &Path)| (pair, self.add(path.length, Shape::Named(name, path)));
        Traced { paths: Rc::new(relation.paths.iter().map(named).collect()), ..relation }
    }

    pub fn transform(&mut self, transform: Transform, relation: &Traced) -> Traced {
        let back = |(&(from, to), &path): (&Pair, &Path)| {
            ((to, from), self.add(path.length, Shape::Backwards(path)))
        };
        let paths = match transform {
            Transform::Inverse => relation.paths.iter().map(back).collect(),
            Transform::Closure => self.close(relation),
            Transform::Domain | Transform::Range => BTreeMap::new(),
        };
        Traced { pairs: relation.pairs.transform(transform), paths: Rc::new(paths) }
    }

    pub fn combine(&mut self, operator: Binary, left: &Traced, right: &Traced) -> Traced {
        let pairs = left.pairs.combine(operator, &right.pairs);
        if operator == Binary::Sequence {
            return Traced { pairs, paths: Rc::new(self.sequence(left, right)) };
        }
        let mut path_of = |pair: Pair| {
            let (one, other) = (left.paths.get(&pair).copied(), right.paths.get(&pair).copied());
            let right_is_shorter =
                || !left.has(pair) || right.has(pair) && right.length(pair) < left.length(pair);
            match (operator, one.zip(other)) {
                (Binary::Union, _) if right_is_shorter() => other,
                (Binary::Intersection, Some((one, other))) => {
                    let (short, long) = if right_is_shorter() { (other, one) } else { (one, other) };
                    Some(self.add(short.length, Shape::Both(short, long)))
                }
                (Binary::Intersection, None) => one.or(other),
                (Binary::Product, _) => None,
                _ => one,
            }
        };
        Traced {
            paths: Rc::new(pairs.pairs().filter_map(|pair| Some((pair, path_of(pair)?))).collect()),
            pairs,
        }
    }

    fn sequence(&mut self, left: &Traced, right: &Traced) -> BTreeMap<Pair, Path> {
        let mut paths = BTreeMap::new();
        for first in left.pairs.pairs() {
            for second in right.pairs.row(first.1).iter().map(|to| (first.1, to)) {
                let (pair, length) = ((first.0, second.1), left.length(first) + right.length(second));
                let says_something = left.paths.contains_key(&first) || right.paths.contains_key(&second);
                if says_something && is_better(length, paths.get(&pair)) {
                    let (first, second) = (self.of(left, first), self.of(right, second));
                    paths.insert(pair, self.then(first, second));
                }
            }
        }
        paths
    }

    /// Floyd and Warshall's shortest paths.
    fn close(&mut self, relation: &Traced) -> BTreeMap<Pair, Path> {
        let events = relation.pairs.events();
        let mut paths: BTreeMap<Pair, Path> =
            relation.pairs.pairs().map(|pair| (pair, self.of(relation, pair))).collect();
        for middle in 0..events {
            let onwards: Vec<(usize, Path)> =
                paths.range((middle, 0)..(middle + 1, 0)).map(|(pair, &path)| (pair.1, path)).collect();
            for from in 0..events {
                let Some(&first) = paths.get(&(from, middle)) else { continue };
                for &(to, second) in &onwards {
                    if is_better(first.length + second.length, paths.get(&(from, to))) {
                        paths.insert((from, to), self.then(first, second));
                    }
                }
            }
        }
        paths
    }

    /// If `path` comes from an intersection: out by one of its sides, and back by the other.
    pub fn there_and_back(&mut self, path: Path) -> Option<Path> {
        let mut inner = path;
        while let Shape::Named(_, named) = self.shapes[inner.shape as usize] {
            inner = named;
        }
        let Shape::Both(short, long) = self.shapes[inner.shape as usize] else { return None };
        let back = self.add(short.length, Shape::Backwards(short));
        Some(self.then(long, back))
    }

    /// The hops of a path, in order. It does not recurse, as a recursive model may nest names very deep.
    pub fn hops(&self, path: Path) -> Vec<Hop> {
        let (mut hops, mut open) = (Vec::new(), vec![(path, false, Vec::new())]);
        while let Some((path, is_backwards, mut names)) = open.pop() {
            match self.shapes[path.shape as usize] {
                Shape::Stay => {}
                Shape::Hop(from, to) => {
                    let (from, to) = if is_backwards { (to, from) } else { (from, to) };
                    hops.push(Hop { from: from.into(), to: to.into(), is_backwards, names });
                }
                Shape::Then(first, second) => {
                    let (sooner, later) = if is_backwards { (second, first) } else { (first, second) };
                    open.extend([(later, is_backwards, names.clone()), (sooner, is_backwards, names)]);
                }
                Shape::Backwards(inner) => open.push((inner, !is_backwards, names)),
                Shape::Named(name, inner) => {
                    // Each round of a `let rec` goes through its names again.
                    names.truncate(names.iter().position(|&known| known == name).unwrap_or(names.len()));
                    names.push(name);
                    open.push((inner, is_backwards, names));
                }
                Shape::Both(short, _) => open.push((short, is_backwards, names)),
            }
        }
        hops
    }
}

/// Whether a path of this length is worth keeping in place of `known`. A few `r ; r` can make one of any length.
fn is_better(length: u32, known: Option<&Path>) -> bool {
    length < known.map_or(8 * UNEXPLAINED, |known| known.length)
}
