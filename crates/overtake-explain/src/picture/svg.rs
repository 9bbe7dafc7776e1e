//! A picture as SVG. It has no style sheet and no ids, so it looks the same wherever it is put.

use super::geometry::{Point, Rect};
use super::layout::{Arrow, Layout};
use super::{Node, Picture, style};
use overtake_engines::Relation;
use overtake_litmus::escape::Xml;

const INK: &str = "#1f2328";
const FAINT: &str = "#57606a";
const MONOSPACE: &str = "ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace";

pub(super) fn write(picture: &Picture, layout: &Layout<'_>) -> String {
    let (Point { x, y }, Point { x: width, y: height }) = layout.page;
    let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{x:.0} {y:.0} {width:.0} {height:.0}" role="img" font-family="Helvetica,Arial,sans-serif" font-size="13" text-anchor="middle">"#
        ),
        format!("<title>{}: {}</title>", Xml(&picture.title), Xml(&picture.caption)),
        format!(r##"<rect x="{x:.0}" y="{y:.0}" {size} rx="6" fill="#fff"/>"##),
    ];
    for (number, (centre, line)) in layout.lines.iter().enumerate() {
        let (colour, font) =
            if number == 0 { (INK, r#" font-size="15" font-weight="bold""#) } else { (FAINT, "") };
        lines.push(text(*centre, colour, font, line));
    }
    let heading =
        |&(centre, thread): &(Point, u32)| text(centre, INK, r#" font-weight="bold""#, &format!("P{thread}"));
    lines.extend(layout.headings.iter().map(heading));
    lines.extend(
        layout
            .initials
            .iter()
            .map(|&(centre, _)| text(centre, style(Relation::Rf).1, r#" font-style="italic""#, "init")),
    );
    lines.extend(layout.arrows.iter().map(arrow));
    lines.extend(layout.boxes.iter().map(|&(rect, node)| event(rect, node)));
    lines.join("\n") + "\n</svg>\n"
}

fn text(centre: Point, colour: &str, font: &str, content: &str) -> String {
    format!(
        r#"<text x="{:.1}" y="{:.1}" fill="{colour}"{font}>{}</text>"#,
        centre.x,
        centre.y + 4.5,
        Xml(content)
    )
}

fn event(rect: Rect, node: &Node) -> String {
    let (Point { x, y }, Point { x: width, y: height }) = (rect.min, rect.size());
    let look =
        if node.is_barrier { r##"fill="#fff" stroke-dasharray="4 3""## } else { r##"fill="#f3f5f8""## };
    format!(
        r##"<g data-operation="{}.{}"><rect x="{x:.1}" y="{y:.1}" width="{width:.0}" height="{height:.0}" rx="6" stroke="#8c959f" {look}/>{}</g>"##,
        node.operation.thread,
        node.operation.index,
        text(rect.centre(), INK, &format!(r#" font-family="{MONOSPACE}""#), &node.label),
    )
}

fn arrow(&Arrow { relation, curve, label }: &Arrow) -> String {
    let (name, colour) = style(relation);
    let [start, first, second, tip] = curve.0;
    let back = curve.direction(1.0) * -8.0;
    let (base, wing) = (tip + back, back.normal() * 3.6);
    let points = |points: &[Point]| {
        points.iter().map(|at| format!("{:.1},{:.1}", at.x, at.y)).collect::<Vec<_>>().join(" ")
    };
    format!(
        r#"<g class="{name}"><path d="M{}C{}" fill="none" stroke="{colour}" stroke-width="1.4"/><polygon points="{}" fill="{colour}"/>{}</g>"#,
        points(&[start]),
        points(&[first, second + back * 0.5, base]),
        points(&[tip, base + wing, base - wing]),
        label.map(|centre| text(centre, colour, "", name)).unwrap_or_default(),
    )
}
