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
use overtake_engines::{Event, Execution, Link, OperationId, Run};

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
        let title = format!("{} in {}", subject.test.name, subject.model.name());
        let mut picture = Self { title, caption: vec![text::verdict(subject, finding)], ..Self::default() };
        match finding {
            Finding::Run(run) => picture.draw_run(run),
            Finding::Impossible(_, refutations) if !refutations.found.is_empty() => {
                let first = &refutations.found[0];
                let culprit = if first.cycle.is_empty() { "This execution" } else { "The marked cycle" };
                picture.caption.push(format!("{culprit} breaks `{}`", first.check.name));
                picture.draw(&first.execution, &Letters::of_events(&first.execution), &first.cycle);
            }
            _ => {}
        }
        picture
    }

    fn draw_run(&mut self, run: &Run) {
        let cycle = arrows::cycle_of(&run.execution);
        self.caption.extend((!cycle.is_empty()).then(|| "No interleaving has the marked cycle".into()));
        self.draw(&run.execution, &Letters::of(run), &cycle);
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
