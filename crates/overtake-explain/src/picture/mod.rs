//! An execution as the field draws it: a column for each thread, an arrow for each relation, and its cycle marked.

mod arrows;
mod dot;
mod geometry;
mod layout;
mod router;
mod svg;

use crate::letters::Letters;
use crate::{Finding, Subject, text};
use arrows::Arrow;
use overtake_engines::{Event, Execution, Link, OperationId, Refutation, Run};

/// What is drawn, in any format.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    /// The test and the model.
    title: String,
    /// The verdict, and what the marked cycle is.
    caption: Vec<String>,
    /// By thread, and in program order.
    nodes: Vec<Node>,
    arrows: Vec<Arrow>,
}

#[derive(Clone, Debug)]
struct Node {
    operation: OperationId,
    label: String,
    is_access: bool,
    reads_initial: bool,
    is_on_cycle: bool,
}

impl Picture {
    /// The picture of a run, or of the first way to an outcome that is forbidden. With neither, it has only its caption.
    pub fn new(subject: Subject<'_>, finding: &Finding) -> Self {
        match finding {
            Finding::Run(run) => Self::of_run(subject.title(), text::verdict(subject, finding), run),
            Finding::Impossible(_, refutations) if !refutations.found.is_empty() => {
                Self::of_way(subject, finding, &refutations.found[0])
            }
            _ => Self::blank(subject.title(), text::verdict(subject, finding)),
        }
    }

    /// The picture of a whole run, by any engine.
    pub fn of_run(title: String, caption: String, run: &Run) -> Self {
        Self::blank(title, caption).with_any_cycle(&run.execution, &Letters::of(run))
    }

    /// The picture of an execution that `finding` says is forbidden, in a model that names no check.
    pub(crate) fn of_execution(subject: Subject<'_>, finding: &Finding, execution: &Execution) -> Self {
        Self::blank(subject.title(), text::verdict(subject, finding))
            .with_any_cycle(execution, &Letters::of_events(execution))
    }

    fn with_any_cycle(mut self, execution: &Execution, letters: &Letters) -> Self {
        let cycle = arrows::cycle_of(execution);
        self.caption.extend((!cycle.is_empty()).then(|| "No interleaving has the marked cycle".into()));
        self.draw(execution, letters, &cycle);
        self
    }

    /// The picture of one way to the outcome that `finding` says is forbidden.
    pub(crate) fn of_way(subject: Subject<'_>, finding: &Finding, way: &Refutation) -> Self {
        let mut picture = Self::blank(subject.title(), text::verdict(subject, finding));
        let culprit = if way.cycle.is_empty() { "This execution" } else { "The cycle" };
        picture.caption.push(format!("{culprit} breaks the check {}", way.check.name));
        picture.draw(&way.execution, &Letters::of_events(&way.execution), &way.cycle);
        picture
    }

    fn blank(title: String, caption: String) -> Self {
        Self { title, caption: vec![caption], ..Self::default() }
    }

    fn draw(&mut self, execution: &Execution, letters: &Letters, cycle: &[Link]) {
        let node = |event: &Event| Node {
            operation: event.operation,
            label: letters.label(event.operation, execution),
            is_access: event.kind.is_access(),
            reads_initial: event.reads_initial_value,
            is_on_cycle: cycle.iter().any(|link| link.from == event.operation || link.to == event.operation),
        };
        let boxed = arrows::boxed_events(execution);
        self.arrows = arrows::all(execution, &boxed, cycle);
        self.nodes = boxed.into_iter().map(node).collect();
    }

    /// For Graphviz's `dot`.
    pub fn dot(&self) -> String {
        dot::write(self, &layout::arrange(self))
    }

    /// An SVG file that needs nothing else.
    pub fn svg(&self) -> String {
        svg::write(self, &layout::arrange(self))
    }

    /// The nodes of each thread that has any.
    fn columns(&self) -> impl Iterator<Item = &[Node]> {
        self.nodes.chunk_by(|one, next| one.operation.thread == next.operation.thread)
    }
}
