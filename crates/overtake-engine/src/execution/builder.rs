//! Collects the events of a run as they happen.

use super::graph::{Edge, Event, EventKind, Execution, OperationId, Relation};
use std::collections::BTreeMap;

/// An execution in the making.
#[derive(Clone, Default)]
pub struct ExecutionBuilder {
    events: BTreeMap<OperationId, Event>,
    /// Each read, with its cell and the write that it took.
    reads: BTreeMap<OperationId, (usize, Option<OperationId>)>,
    /// The writes to each cell, in the order in which they replace each other.
    pub writes: BTreeMap<usize, Vec<OperationId>>,
}

impl ExecutionBuilder {
    /// Adds an operation that has been performed.
    pub fn add(&mut self, event: Event) {
        self.events.insert(event.operation, event);
    }

    /// Says which write a read of `cell` took. With none, it took the initial value.
    pub fn read(&mut self, read: OperationId, cell: usize, from: Option<OperationId>) {
        self.reads.insert(read, (cell, from));
    }

    /// Adds the next write to a cell. The reads that took it before its value was known now get that.
    pub fn write(&mut self, write: OperationId, cell: usize, value: &str) {
        self.writes.entry(cell).or_default().push(write);
        for (read, _) in self.reads.iter().filter(|(_, source)| source.1 == Some(write)) {
            self.events.entry(*read).and_modify(|event| event.text = event.text.replace('?', value));
        }
    }

    /// The last write to a cell so far.
    pub fn latest(&self, cell: usize) -> Option<OperationId> {
        self.writes.get(&cell)?.last().copied()
    }

    /// The cell of a read that has been answered, and the write that it took.
    pub fn source(&self, read: OperationId) -> Option<(usize, Option<OperationId>)> {
        self.reads.get(&read).copied()
    }

    /// What a picture calls an event.
    pub fn text(&self, operation: OperationId) -> Option<&str> {
        self.events.get(&operation).map(|event| &*event.text)
    }

    /// Whether an operation is an event that reads or writes.
    pub fn is_access(&self, operation: OperationId) -> bool {
        self.events.get(&operation).is_some_and(|event| event.kind.is_access())
    }

    /// Whether an operation is a write by the instruction on this line.
    pub fn is_write_on_line(&self, operation: OperationId, line: u32) -> bool {
        self.events.get(&operation).is_some_and(|event| event.kind == EventKind::Write && event.line == line)
    }

    /// [`Execution::cycle`] of the events so far.
    pub fn cycle(&self) -> Option<Vec<Edge>> {
        self.build().cycle()
    }

    /// The execution, with no dependencies yet.
    pub fn build(&self) -> Execution {
        let finished = |event: &Event| Event {
            reads_initial_value: self.source(event.operation).is_some_and(|(_, write)| write.is_none()),
            ..event.clone()
        };
        let events = self.events.values().map(finished).collect();
        Execution { events, edges: self.edges(), dependencies: Vec::new() }
    }

    fn edges(&self) -> Vec<Edge> {
        let mut edges = Vec::new();
        // An update replaces the value that it took, which is no edge.
        let mut add = |relation, from, to| edges.extend((from != to).then_some(Edge { relation, from, to }));
        let neighbours = self.events.keys().zip(self.events.keys().skip(1));
        for (&from, &to) in neighbours.filter(|(one, next)| one.thread == next.thread) {
            add(Relation::Po, from, to);
        }
        for (&read, &(cell, taken)) in &self.reads {
            let writes = self.writes.get(&cell).map_or(&[][..], Vec::as_slice);
            let replacement =
                writes.iter().position(|&write| Some(write) == taken).map_or(0, |place| place + 1);
            if let Some(write) = taken {
                add(Relation::Rf, write, read);
            }
            if let Some(&write) = writes.get(replacement) {
                add(Relation::Fr, read, write);
            }
        }
        for pair in self.writes.values().flat_map(|writes| writes.windows(2)) {
            add(Relation::Co, pair[0], pair[1]);
        }
        edges
    }
}
