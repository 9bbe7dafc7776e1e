//! A picture for Graphviz. Its nodes and edges are pinned, since `dot` would not keep the threads in columns.

use super::Picture;
use super::arrows::Style;
use super::geometry::Point;
use super::layout::{Layout, Stroke};
use crate::escape::dot as quoted;
use overtake_engines::{OperationId, Relation};

/// Graphviz takes places in points, and sizes in inches.
const POINTS_IN_AN_INCH: f64 = 72.0;

pub(super) fn write(picture: &Picture, layout: &Layout<'_>) -> String {
    let (_, rf_colour) = Style::Plain(Relation::Rf).look();
    let mut lines = vec![
        format!("label={};", quoted(&format!("{}\n{}\n ", picture.title, picture.caption.join("\n")))),
        "layout=nop2; pad=0.2;".to_owned(),
        "labelloc=t; fontname=Helvetica; fontsize=13;".to_owned(),
        "node [shape=plain, fontname=Helvetica, fontsize=12];".to_owned(),
        "edge [fontname=Helvetica, fontsize=12, arrowsize=0.7];".to_owned(),
    ];
    lines.extend(layout.headings.iter().map(|&(centre, thread)| format!("P{thread} [{}];", pinned(centre))));
    for &(centre, read) in &layout.initials {
        let (name, colour) = (id(read), rf_colour);
        lines.push(format!("init_{name} [label=init, fontcolor=\"{colour}\", {}];", pinned(centre)));
    }
    lines.push("node [shape=box, style=rounded, fontname=Courier, fixedsize=true];".to_owned());
    for (rect, node) in &layout.boxes {
        let border = match (node.is_access, node.is_on_cycle) {
            (false, _) => r#", style="rounded,dashed""#,
            (true, true) => r##", style="rounded,filled", fillcolor="#fff9db""##,
            (true, false) => "",
        };
        lines.push(format!(
            "{} [label={}, {}, width={:.2}, height={:.2}{border}];",
            id(node.operation),
            quoted(&node.label),
            pinned(rect.centre()),
            rect.size().x / POINTS_IN_AN_INCH,
            rect.size().y / POINTS_IN_AN_INCH,
        ));
    }
    lines.extend(layout.strokes.iter().map(edge));
    format!("digraph execution {{\n  {}\n}}\n", lines.join("\n  "))
}

fn edge(Stroke { from, to, style, curve, is_on_cycle, names }: &Stroke<'_>) -> String {
    let (from, (_, colour)) = (from.map_or_else(|| format!("init_{}", id(*to)), id), style.look());
    let route = format!("e,{} {}", at(curve.0[3]), curve.shaft().0.map(at).join(" "));
    let mut look = format!("color=\"{colour}\", pos=\"{route}\"");
    if let Some((first, last)) = names.first().zip(names.last()) {
        let lines: Vec<&str> = names.iter().map(|&(_, name)| name).collect();
        let (label, centre) = (quoted(&format!(" {} ", lines.join(" \n "))), at((first.0 + last.0) * 0.5));
        look += &format!(", label={label}, lp=\"{centre}\", fontcolor=\"{colour}\"");
    }
    let width = if *is_on_cycle { ", penwidth=2.5" } else { "" };
    format!("{from} -> {} [{look}{width}];", id(*to))
}

fn id(operation: OperationId) -> String {
    format!("e{}_{}", operation.thread, operation.index)
}

fn pinned(centre: Point) -> String {
    format!("pos=\"{}!\"", at(centre))
}

/// For Graphviz, `y` grows upwards.
fn at(point: Point) -> String {
    format!("{:.0},{:.0}", point.x, 0.0 - point.y)
}
