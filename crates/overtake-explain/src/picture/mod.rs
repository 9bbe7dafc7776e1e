//! A run's execution as the field draws it: a column for each thread, and `po`, `rf`, `co` and `fr`.

mod dot;
mod geometry;
mod layout;
mod router;
mod svg;

use crate::letters::Letters;
use crate::{Finding, Subject, text};
use overtake_engines::{Edge, EventKind, OperationId, Relation, Run};

/// What is drawn, in any format.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    /// The test and the model.
    title: String,
    /// The verdict.
    caption: String,
    /// By thread, and in program order.
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

#[derive(Clone, Debug)]
struct Node {
    operation: OperationId,
    label: String,
    is_barrier: bool,
    reads_initial: bool,
}

impl Picture {
    /// The picture of a finding. With no run, it has only its caption.
    pub fn new(subject: Subject<'_>, finding: &Finding) -> Self {
        let title = format!("{} in {}", subject.test.name, subject.model.name());
        let caption = text::verdict(subject, finding);
        match finding {
            Finding::Run(run) => {
                Self { title, caption, nodes: nodes(run), edges: run.execution.edges.clone() }
            }
            _ => Self { title, caption, ..Self::default() },
        }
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

fn nodes(run: &Run) -> Vec<Node> {
    let letters = Letters::of(run);
    let node = |event: &overtake_engines::Event| Node {
        operation: event.operation,
        label: format!("{}: {}", letters.get(event.operation), event.text),
        is_barrier: event.kind == EventKind::Barrier,
        reads_initial: event.reads_initial_value,
    };
    run.execution.events.iter().map(node).collect()
}

/// A relation's name and colour. The colours stay apart for colour-blind readers.
fn style(relation: Relation) -> (&'static str, &'static str) {
    match relation {
        Relation::Po => ("po", "#57606a"),
        Relation::Rf => ("rf", "#c2255c"),
        Relation::Co => ("co", "#1864ab"),
        Relation::Fr => ("fr", "#b35c00"),
    }
}
