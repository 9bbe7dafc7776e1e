//! A picture for Graphviz. The nodes are pinned, since `dot` would not keep the threads in columns.

use super::Picture;
use super::arrows::Style;
use super::geometry::Point;
use super::layout::Layout;
use crate::escape::dot as quoted;
use overtake_engines::{OperationId, Relation};

pub(super) fn write(picture: &Picture, layout: &Layout<'_>) -> String {
    let (_, rf_colour) = Style::Plain(Relation::Rf).look();
    let mut lines = vec![
        format!("label={};", quoted(&format!("{}\n{}\n ", picture.title, picture.caption.join("\n")))),
        "layout=neato; inputscale=72; splines=true;  pad=0.2;".to_owned(),
        "labelloc=t; fontname=Helvetica; fontsize=13;".to_owned(),
        "node [shape=plain, fontname=Helvetica, fontsize=12];".to_owned(),
        "edge [fontname=Helvetica, fontsize=12, arrowsize=0.7, labeldistance=3, labelangle=22];".to_owned(),
    ];
    lines.extend(layout.headings.iter().map(|&(centre, thread)| format!("P{thread} [{}];", pinned(centre))));
    for &(centre, read) in &layout.initials {
        let (name, colour) = (id(read), rf_colour);
        lines.push(format!("init_{name} [label=init, fontcolor=\"{colour}\", {}];", pinned(centre)));
    }
    lines.push("node [shape=box, style=rounded, fontname=Courier, height=0.36];".to_owned());
    for (rect, node) in &layout.boxes {
        let border = match (node.is_access, node.is_on_cycle) {
            (false, _) => r#", style="rounded,dashed""#,
            (true, true) => r##", style="rounded,filled", fillcolor="#fff9db""##,
            (true, false) => "",
        };
        lines.push(format!(
            "{} [label={}, {}{border}];",
            id(node.operation),
            quoted(&node.label),
            pinned(rect.centre())
        ));
    }
    for &(_, read) in &layout.initials {
        lines.push(format!("init_{0} -> {0} [color=\"{1}\"];", id(read), rf_colour));
    }
    for arrow in &picture.arrows {
        let (name, (_, colour)) = (quoted(&format!(" {} ", arrow.names.join(" \n "))), arrow.style.look());
        // Arrows between threads cross at their middles, so their names go by their tails.
        let spot = if arrow.from.thread == arrow.to.thread { "label" } else { "taillabel" };
        let width = if arrow.is_on_cycle { ", penwidth=2.5" } else { "" };
        let look = format!("{spot}={name}, color=\"{colour}\", fontcolor=\"{colour}\"{width}");
        lines.push(format!("{} -> {} [{look}];", id(arrow.from), id(arrow.to)));
    }
    format!("digraph execution {{\n  {}\n}}\n", lines.join("\n  "))
}

fn id(operation: OperationId) -> String {
    format!("e{}_{}", operation.thread, operation.index)
}

/// For Graphviz, `y` grows upwards.
fn pinned(centre: Point) -> String {
    format!("pos=\"{:.0},{:.0}!\"", centre.x, 0.0 - centre.y)
}
