//! Which events get a box, and which arrows join them.

use overtake_engines::{DependencyKind, Edge, Event, EventKind, Execution, Link, OperationId, Relation};

#[derive(Clone, Debug)]
pub(super) struct Arrow {
    pub from: OperationId,
    pub to: OperationId,
    /// What it stands for. Each name has a line of its own.
    pub names: Vec<String>,
    pub style: Style,
    /// Whether it joins a box to the next of its column.
    pub is_straight: bool,
    pub is_on_cycle: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Plain(Relation),
    /// A barrier, a dependency, or any other relation of a model.
    Order,
}

impl Style {
    /// The class of its SVG element, and its colour. The colours stay apart for colour-blind readers.
    pub fn look(self) -> (&'static str, &'static str) {
        match self {
            Style::Plain(Relation::Po | Relation::Sm) => ("po", "#57606a"),
            Style::Plain(Relation::Rf) => ("rf", "#c2255c"),
            Style::Plain(Relation::Co) => ("co", "#1864ab"),
            Style::Plain(Relation::Fr) => ("fr", "#b35c00"),
            Style::Order => ("order", "#5f3dc4"),
        }
    }

    fn of(name: &str) -> Self {
        let plain = [Relation::Po, Relation::Rf, Relation::Co, Relation::Fr, Relation::Sm];
        let name = name.strip_suffix("-loc").unwrap_or(name);
        plain.into_iter().find(|relation| relation.name() == name).map_or(Style::Order, Style::Plain)
    }

    pub fn is_communication(self) -> bool {
        matches!(self, Style::Plain(Relation::Rf | Relation::Co | Relation::Fr))
    }
}

impl Arrow {
    fn new(from: OperationId, to: OperationId, names: Vec<String>) -> Self {
        Self { from, to, style: Style::of(&names[0]), names, is_straight: false, is_on_cycle: false }
    }
}

/// All events but the barriers that have a box on each side. Those are the names of arrows.
pub(super) fn boxed_events(execution: &Execution) -> Vec<&Event> {
    let is_no_barrier = |event: &Event| event.kind != EventKind::Barrier;
    let mut boxed = Vec::new();
    for thread in execution.events.chunk_by(|one, next| one.operation.thread == next.operation.thread) {
        let inner = thread.iter().position(is_no_barrier).unwrap_or(0)
            ..thread.iter().rposition(is_no_barrier).unwrap_or(0);
        let kept =
            thread.iter().enumerate().filter(|(place, event)| is_no_barrier(event) || !inner.contains(place));
        boxed.extend(kept.map(|(_, event)| event));
    }
    boxed
}

/// The cycle that keeps an execution from being an interleaving, with each `po` named by what it passes.
pub(super) fn cycle_of(execution: &Execution) -> Vec<Link> {
    let link = |Edge { relation, from, to }| {
        let passed = (relation == Relation::Po).then(|| names_between(execution, from, to).swap_remove(0));
        Link { from, to, relation: passed.unwrap_or(relation.name().into()), names: Vec::new() }
    };
    execution.cycle().into_iter().flatten().map(link).collect()
}

pub(super) fn all(execution: &Execution, boxed: &[&Event], cycle: &[Link]) -> Vec<Arrow> {
    let neighbours = boxed.windows(2).map(|pair| (pair[0].operation, pair[1].operation));
    let mut arrows: Vec<Arrow> = neighbours
        .filter(|(from, to)| from.thread == to.thread)
        .map(|(from, to)| Arrow {
            is_straight: true,
            ..Arrow::new(from, to, names_between(execution, from, to))
        })
        .collect();
    for dependency in &execution.dependencies {
        let (from, to) = (dependency.from, dependency.to);
        // Whatever follows a branch depends on it. To draw all those arrows would hide the others.
        let is_implied = dependency.kind == DependencyKind::Ctrl
            && boxed
                .iter()
                .any(|earlier| earlier.operation < to && is_controlled(execution, from, earlier.operation));
        let is_drawn = arrows.iter().any(|arrow| (arrow.from, arrow.to) == (from, to));
        if !is_implied && !is_drawn && boxed.iter().any(|event| event.operation == to) {
            arrows.push(Arrow::new(from, to, vec![dependency.kind.name().into()]));
        }
    }
    let communication = execution.edges.iter().filter(|edge| edge.relation != Relation::Po);
    arrows
        .extend(communication.map(|edge| Arrow::new(edge.from, edge.to, vec![edge.relation.name().into()])));
    cycle.iter().for_each(|link| mark(link, &mut arrows));
    arrows
}

fn is_controlled(execution: &Execution, read: OperationId, later: OperationId) -> bool {
    execution.dependencies_between(read, later).any(|kind| kind == DependencyKind::Ctrl)
}

/// The dependencies and barriers from one event of a thread to a later one, or else `po`.
fn names_between(execution: &Execution, from: OperationId, to: OperationId) -> Vec<String> {
    if execution.whole(from) == execution.whole(to) {
        return vec![Relation::Sm.name().into()];
    }
    let mut names: Vec<String> =
        execution.barriers_between(from, to).map(|barrier| barrier.text.to_lowercase()).collect();
    names.dedup();
    names.splice(0..0, execution.dependencies_between(from, to).map(|kind| kind.name().into()));
    if names.is_empty() { vec![Relation::Po.name().into()] } else { names }
}

/// Marks the arrow of an edge of the cycle, and adds one if the edge skips some events.
fn mark(link: &Link, arrows: &mut Vec<Arrow>) {
    // An edge that goes against its relation is drawn along it.
    let (from, to, name) = match link.relation.strip_suffix("^-1").filter(|name| !name.contains(';')) {
        Some(name) => (link.to, link.from, name),
        None => (link.from, link.to, &*link.relation),
    };
    let own = Arrow { is_on_cycle: true, ..Arrow::new(from, to, vec![name.into()]) };
    let is_the_same = |arrow: &&mut Arrow| {
        let is_alike =
            arrow.style == own.style || !arrow.style.is_communication() && !own.style.is_communication();
        (arrow.from, arrow.to) == (from, to) && is_alike
    };
    match arrows.iter_mut().find(is_the_same) {
        Some(arrow) if arrow.names.contains(&own.names[0]) => arrow.is_on_cycle = true,
        Some(arrow) => *arrow = Arrow { is_straight: arrow.is_straight, ..own },
        None => arrows.push(own),
    }
}
