//! A picture for Graphviz.

use super::{Node, Picture, style};
use crate::escape::dot as quoted;
use overtake_semantics::{OperationId, Relation};

pub(super) fn write(picture: &Picture) -> String {
    let mut lines = vec![
        "digraph execution {".to_owned(),
        format!("  label={};", quoted(&format!("{}\n{}", picture.title, picture.caption))),
        "  labelloc=t; fontname=Helvetica; newrank=true; nodesep=0.8; ranksep=0.4;".to_owned(),
        "  node [shape=box, style=rounded, fontname=Courier, fontsize=12, height=0.35];".to_owned(),
        "  edge [fontname=Helvetica, fontsize=11, arrowsize=0.7];".to_owned(),
    ];
    for column in picture.columns() {
        let thread = column[0].operation.thread;
        lines.push(format!("  subgraph cluster_{thread} {{"));
        lines.push(format!("    label=\"P{thread}\"; color=\"#d0d7de\"; style=rounded;"));
        lines.extend(column.iter().flat_map(node));
        lines.push("  }".to_owned());
    }
    // The heads of the columns share a rank, and unseen edges keep them in order.
    let heads: Vec<String> = picture.columns().map(|column| id(column[0].operation)).collect();
    if heads.len() > 1 {
        lines.push(format!("  {{ rank=same; {} [style=invis]; }}", heads.join(" -> ")));
    }
    for edge in &picture.edges {
        let layout = if edge.relation == Relation::Po { "weight=100" } else { "constraint=false" };
        lines.push(format!("  {} -> {} [{}, {layout}];", id(edge.from), id(edge.to), look(edge.relation)));
    }
    lines.join("\n") + "\n}\n"
}

fn node(node: &Node) -> Vec<String> {
    let (name, thread) = (id(node.operation), node.operation.thread);
    let border = if node.is_barrier { ", style=\"rounded,dashed\"" } else { "" };
    let mut lines = vec![format!("    {name} [label={}, group=P{thread}{border}];", quoted(&node.label))];
    if node.reads_initial {
        lines.push(format!("    init_{name} [label=init, shape=plain, fontname=Helvetica, fontsize=11];"));
        lines.push(format!("    init_{name} -> {name} [{}];", look(Relation::Rf)));
    }
    lines
}

fn id(operation: OperationId) -> String {
    format!("e{}_{}", operation.thread, operation.index)
}

fn look(relation: Relation) -> String {
    let (name, colour) = style(relation);
    format!("label=\" {name}\", color=\"{colour}\", fontcolor=\"{colour}\"")
}
