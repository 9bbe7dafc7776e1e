//! Collects the events of a run as they happen.

use super::graph::{Edge, Event, EventKind, Execution, OperationId, Relation};
use crate::operation::{Kind, Op};
use std::collections::{BTreeMap, VecDeque};

#[derive(Default)]
pub struct ExecutionBuilder {
    events: BTreeMap<OperationId, Event>,
    /// Each read, with its cell and the write that it took.
    reads: Vec<(OperationId, usize, Option<OperationId>)>,
    /// The writes to each cell, in the order in which they replace each other.
    pub writes: BTreeMap<usize, Vec<OperationId>>,
}

impl ExecutionBuilder {
    pub fn add(&mut self, operation: OperationId, op: &Op, text: String) {
        let kind = match op.kind {
            Kind::Read | Kind::Reserve => EventKind::Read,
            Kind::Write | Kind::WriteIf => EventKind::Write,
            Kind::Update => EventKind::Update,
            _ => EventKind::Barrier,
        };
        self.events.insert(operation, Event { operation, kind, text, line: op.site.position().line });
    }

    pub fn read(&mut self, read: OperationId, cell: usize, from: Option<OperationId>) {
        self.reads.push((read, cell, from));
    }

    /// Adds the next write to a cell. The reads that took it before its value was known now get that.
    pub fn write(&mut self, write: OperationId, cell: usize, value: &str) {
        self.writes.entry(cell).or_default().push(write);
        for (read, ..) in self.reads.iter().filter(|read| read.2 == Some(write)) {
            self.events.entry(*read).and_modify(|event| event.text = event.text.replace('?', value));
        }
    }

    pub fn latest(&self, cell: usize) -> Option<OperationId> {
        self.writes.get(&cell)?.last().copied()
    }

    pub fn text(&self, operation: OperationId) -> Option<&str> {
        self.events.get(&operation).map(|event| &*event.text)
    }

    pub fn is_access(&self, operation: OperationId) -> bool {
        self.events.get(&operation).is_some_and(|event| event.kind != EventKind::Barrier)
    }

    pub fn build(&self) -> Execution {
        Execution { events: self.events.values().cloned().collect(), edges: self.edges() }
    }

    pub fn edges(&self) -> Vec<Edge> {
        let mut edges = Vec::new();
        let mut add = |relation, from, to| edges.extend((from != to).then_some(Edge { relation, from, to }));
        for (&from, &to) in
            self.events.keys().zip(self.events.keys().skip(1)).filter(|(a, b)| a.thread == b.thread)
        {
            add(Relation::Po, from, to);
        }
        for &(read, cell, from) in &self.reads {
            let writes = self.writes.get(&cell).map_or(&[][..], Vec::as_slice);
            let next = writes.iter().position(|&write| Some(write) == from).map_or(0, |taken| taken + 1);
            from.into_iter().for_each(|write| add(Relation::Rf, write, read));
            writes.get(next).into_iter().for_each(|&write| add(Relation::Fr, read, write));
        }
        self.writes
            .values()
            .flat_map(|writes| writes.windows(2))
            .for_each(|pair| add(Relation::Co, pair[0], pair[1]));
        edges
    }

    /// A shortest cycle through the accesses. With none, some interleaving gives the same execution.
    pub fn cycle(&self) -> Option<Vec<Edge>> {
        let accesses: Vec<OperationId> =
            self.events.keys().copied().filter(|&event| self.is_access(event)).collect();
        let mut edges = self.edges();
        edges.retain(|edge| edge.relation != Relation::Po);
        for &from in &accesses {
            let later = accesses.iter().filter(|to| to.thread == from.thread && to.index > from.index);
            edges.extend(later.map(|&to| Edge { relation: Relation::Po, from, to }));
        }
        edges.sort_by_key(|edge| edge.from);
        accesses.iter().filter_map(|&start| cycle_through(start, &edges)).min_by_key(Vec::len)
    }
}

/// `edges` is sorted by where they start.
fn cycle_through(start: OperationId, edges: &[Edge]) -> Option<Vec<Edge>> {
    let (mut reached, mut queue) = (BTreeMap::new(), VecDeque::from([start]));
    while !reached.contains_key(&start) {
        let from = queue.pop_front()?;
        for edge in edges[edges.partition_point(|edge| edge.from < from)..]
            .iter()
            .take_while(|edge| edge.from == from)
        {
            reached.entry(edge.to).or_insert_with(|| {
                queue.push_back(edge.to);
                *edge
            });
        }
    }
    let back = std::iter::successors(reached.get(&start), |edge| {
        reached.get(&edge.from).filter(|_| edge.from != start)
    });
    let mut cycle: Vec<Edge> = back.copied().collect();
    cycle.reverse();
    Some(cycle)
}
