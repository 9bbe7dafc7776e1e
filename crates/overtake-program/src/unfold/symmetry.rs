//! *Peers*: threads that have the same code and the same start, and so can stand in for each other.
//!
//! Exchanging two such threads turns each run into another. So a search need only tell configurations apart up
//! to such exchanges, if it makes them in each final state that it finds.

use super::{End, Forest, Path};
use crate::operation::Op;
use crate::program::{EndRecord, Halt, Observed, Program, RunEnd};
use crate::term::{Term, Terms};
use smallvec::SmallVec;

/// The most final states that one may stand for. They are made in one step, which no limit can interrupt.
const MOST_EXCHANGES: usize = 40_320;

/// The threads of a forest, in classes of those whose trees of paths are the same.
pub struct Symmetry {
    /// Each class has its threads in order. A thread with no peer is alone in one.
    classes: Vec<Vec<usize>>,
    /// For each path, the like path of the first thread of its class.
    shapes: Vec<u16>,
    /// For each thread, where a final state has its registers.
    columns: Vec<SmallVec<[usize; 4]>>,
}

impl Symmetry {
    /// Each thread in a class of its own.
    pub fn none(program: &Program, forest: &Forest) -> Self {
        let mut columns = vec![SmallVec::new(); program.threads];
        for (column, observed) in program.view.observed.iter().enumerate() {
            if let Observed::Register(thread, _) = *observed {
                columns[thread].push(column);
            }
        }
        let classes = (0..program.threads).map(|thread| vec![thread]).collect();
        Self { classes, shapes: (0..forest.paths.len() as u16).collect(), columns }
    }

    /// Finds the classes, in a program that spawns no thread.
    pub fn find(program: &Program, forest: &Forest) -> Self {
        let mut symmetry = Self { classes: Vec::new(), ..Self::none(program, forest) };
        let mut exchanges = 1;
        for thread in 0..program.threads {
            let joined = symmetry.classes.iter().enumerate().find_map(|(class, members)| {
                let factor = if symmetry.columns[thread].is_empty() { 1 } else { members.len() + 1 };
                let peers =
                    Peers { program, forest, columns: &symmetry.columns, threads: [members[0], thread] };
                let pairs = (exchanges * factor <= MOST_EXCHANGES).then(|| peers.like_paths())??;
                Some((class, factor, pairs))
            });
            match joined {
                Some((class, factor, pairs)) => {
                    symmetry.classes[class].push(thread);
                    exchanges *= factor;
                    pairs.into_iter().for_each(|[first, own]| symmetry.shapes[usize::from(own)] = first);
                }
                None => symmetry.classes.push(vec![thread]),
            }
        }
        symmetry
    }

    /// The classes.
    pub fn classes(&self) -> &[Vec<usize>] {
        &self.classes
    }

    /// Whether some threads are peers.
    pub fn has_peers(&self) -> bool {
        self.classes.len() < self.columns.len()
    }

    /// Whether a thread has a peer.
    pub fn has_peer(&self, thread: usize) -> bool {
        self.classes.iter().any(|class| class.len() > 1 && class.contains(&thread))
    }

    /// Whether a final state tells some peers apart.
    pub fn is_observed(&self) -> bool {
        self.classes.iter().any(|class| class.len() > 1 && !self.columns[class[0]].is_empty())
    }

    /// A number that the like paths of peers share.
    pub fn shape(&self, path: usize) -> u16 {
        self.shapes[path]
    }

    /// A path and the like paths of its thread's peers.
    pub fn like_paths(&self, path: usize) -> impl Iterator<Item = usize> {
        (0..self.shapes.len()).filter(move |&other| self.shapes[other] == self.shapes[path])
    }

    /// Gives `visit` the record of each final state that exchanges of peers make of one with these terms.
    pub fn for_each_exchange(&self, terms: &[u32], visit: &mut dyn FnMut(EndRecord)) {
        self.exchange(&self.classes, &mut terms.to_vec(), visit);
    }

    fn exchange(&self, classes: &[Vec<usize>], terms: &mut [u32], visit: &mut dyn FnMut(EndRecord)) {
        let Some((class, rest)) = classes.split_first() else { return visit(RunEnd::State(terms).record()) };
        let registers = |&thread: &usize| self.columns[thread].iter().map(|&column| terms[column]).collect();
        let mut rows: Vec<SmallVec<[u32; 4]>> = class.iter().map(registers).collect();
        rows.sort_unstable();
        loop {
            for (&thread, row) in class.iter().zip(&rows) {
                self.columns[thread].iter().zip(row).for_each(|(&column, &term)| terms[column] = term);
            }
            self.exchange(rest, terms, visit);
            if !next_permutation(&mut rows) {
                return;
            }
        }
    }
}

/// Puts `items` in their next order, as a dictionary would. Returns false after the last.
fn next_permutation<T: Ord>(items: &mut [T]) -> bool {
    let Some(pivot) = items.windows(2).rposition(|pair| pair[0] < pair[1]) else { return false };
    let successor = items.iter().rposition(|item| *item > items[pivot]).unwrap_or(pivot);
    items.swap(pivot, successor);
    items[pivot + 1..].reverse();
    true
}

/// The comparison of two threads.
struct Peers<'a> {
    program: &'a Program<'a>,
    forest: &'a Forest<'a>,
    columns: &'a [SmallVec<[usize; 4]>],
    threads: [usize; 2],
}

impl Peers<'_> {
    /// Each path of the one with the like path of the other, or `None` if their trees differ.
    fn like_paths(&self) -> Option<Vec<[u16; 2]>> {
        let mut pairs = vec![self.threads.map(|thread| thread as u16)];
        let mut next = 0;
        while let Some(&pair) = pairs.get(next) {
            let [one, other] = pair.map(|path| &self.forest.paths[usize::from(path)]);
            let same_ops = one.ops.len() == other.ops.len()
                && one.ops.iter().zip(&other.ops).all(|(one, other)| self.same_op(one, other));
            if !same_ops
                || !self.same_instructions([one, other])
                || !self.same_end(pair)
                || one.children().len() != other.children().len()
            {
                return None;
            }
            for &(value, child) in one.children() {
                pairs.push([child, other.children().iter().find(|way| way.0 == value)?.1]);
            }
            next += 1;
        }
        Some(pairs)
    }

    /// Whether the operations come from like instructions, for a model that sees more than the operations.
    fn same_instructions(&self, paths: [&Path; 2]) -> bool {
        let joined =
            |path: &Path| Vec::from_iter(path.ops.windows(2).map(|pair| pair[0].site == pair[1].site));
        let effects = |path: &Path| path.state.effects(self.program, &path.ops);
        let [one, other] = paths;
        !self.program.conventions.needs_sites
            || joined(one) == joined(other) && effects(one) == effects(other)
    }

    fn same_op(&self, one: &Op, other: &Op) -> bool {
        let Op { address, value, site, thread, control, .. } = *one;
        *one == Op { address, value, site, thread, control, ..*other }
            && self.same_term(control, other.control)
            && self.same_term(address, other.address)
            && self.same_term(value, other.value)
    }

    fn same_end(&self, pair: [u16; 2]) -> bool {
        let [one, other] = pair.map(|path| &self.forest.paths[usize::from(path)]);
        let same_end = match (&one.end, &other.end) {
            (End::Fork(one, _), End::Fork(other, _)) => one.need == other.need,
            (End::Halt(Halt::Done), End::Halt(Halt::Done)) => {
                let [first, second] = self.threads.map(|thread| &self.columns[thread]);
                let register = |column: usize| match self.program.view.observed[column] {
                    Observed::Register(thread, place) if thread == self.threads[0] => {
                        one.state.local.terms[place]
                    }
                    Observed::Register(_, place) => other.state.local.terms[place],
                    Observed::Cell(_) => Term::NONE,
                };
                first.len() == second.len()
                    && first.iter().zip(second).all(|(&a, &b)| self.same_term(register(a), register(b)))
            }
            (End::Halt(Halt::Spin), End::Halt(Halt::Spin)) => {
                let [one, other] =
                    [one, other].map(|path| path.state.spin().map_or(&[][..], |spin| &spin.reads));
                one.len() == other.len() && one.iter().zip(other).all(|(a, b)| self.same_term(a.1, b.1))
            }
            (End::Halt(one), End::Halt(other)) => {
                std::mem::discriminant(one) == std::mem::discriminant(other)
            }
            _ => false,
        };
        same_end && one.state.retries() == other.state.retries()
    }

    fn same_term(&self, one: Term, other: Term) -> bool {
        is_alike(&self.program.terms, one, other)
    }
}

/// Whether two terms differ only in the thread of their identifiers, and in their sites.
pub(crate) fn is_alike(terms: &Terms, one: Term, other: Term) -> bool {
    let mut budget = MOST_NODES_COMPARED;
    one == other || same_but_for_thread(terms, one, other, &mut budget)
}

/// Terms that are larger as trees are taken to differ, since they may share parts and take for ever.
const MOST_NODES_COMPARED: u32 = 2000;

fn same_but_for_thread(terms: &Terms, one: Term, other: Term, budget: &mut u32) -> bool {
    if let (Some((_, one)), Some((_, other))) = (one.as_identifier(), other.as_identifier()) {
        return one == other;
    }
    match (terms.node(one), terms.node(other)) {
        (Some(a), Some(b)) if one.has_identifiers() && *budget > 0 => {
            *budget -= 1;
            a.kind == b.kind
                && a.parts.iter().zip(b.parts).all(|(&a, b)| same_but_for_thread(terms, a, b, budget))
        }
        _ => one == other && !one.has_identifiers(),
    }
}
