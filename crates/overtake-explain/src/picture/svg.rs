//! A picture as SVG. It has no style sheet and no ids, so it looks the same wherever it is put.
//! Its classes are for a page that would give it other colours.

use super::arrows::Style;
use super::geometry::{Curve, Point, Rect};
use super::layout::{Layout, Stroke};
use super::{Node, Picture};
use overtake_engines::Relation;
use overtake_litmus::escape::Xml;

const INK: &str = "#1f2328";
const FAINT: &str = "#57606a";
/// What the cycle is marked with.
const MARKER: &str = "#ffec99";
/// Among more arrows than this the cycle is hard to follow, so the other arrows of `rf`, `co` and `fr` are faded.
const CROWD: usize = 40;
const MONOSPACE: &str = "ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace";

pub(super) fn write(picture: &Picture, layout: &Layout<'_>) -> String {
    let (Point { x, y }, Point { x: width, y: height }) = layout.page;
    let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{x:.0} {y:.0} {width:.0} {height:.0}" role="img" font-family="Helvetica,Arial,sans-serif" font-size="13" text-anchor="middle">"#
        ),
        format!("<title>{}: {}</title>", Xml(&picture.title), Xml(&picture.caption.join(". "))),
        format!(r##"<rect x="{x:.0}" y="{y:.0}" {size} rx="6" fill="#fff"/>"##),
    ];
    lines.extend(layout.strokes.iter().filter(|stroke| stroke.is_on_cycle).map(marking));
    for (number, (centre, line)) in layout.lines.iter().enumerate() {
        let (colour, font) = if number == 0 {
            (INK, r#" font-size="15" font-weight="bold""#)
        } else {
            (FAINT, r#" class="caption""#)
        };
        lines.push(text(*centre, colour, font, line));
    }
    let heading =
        |&(centre, thread): &(Point, u32)| text(centre, INK, r#" font-weight="bold""#, &format!("P{thread}"));
    lines.extend(layout.headings.iter().map(heading));
    lines.extend(layout.initials.iter().map(|&(centre, _)| {
        text(centre, Style::Plain(Relation::Rf).look().1, r#" class="initial" font-style="italic""#, "init")
    }));
    let is_crowded = layout.strokes.len() > CROWD && layout.strokes.iter().any(|stroke| stroke.is_on_cycle);
    lines.extend(layout.strokes.iter().map(|stroke| arrow(stroke, is_crowded)));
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
    let look = match (node.is_access, node.is_on_cycle) {
        (false, _) => r##"stroke="#8c959f" fill="#fff" stroke-dasharray="4 3""##,
        (true, false) => r##"stroke="#8c959f" fill="#f3f5f8""##,
        (true, true) => r##"stroke="#57606a" fill="#fff9db""##,
    };
    let class = if node.is_on_cycle { r#" class="on-cycle""# } else { "" };
    format!(
        r##"<g data-operation="{}.{}"{class}><rect x="{x:.1}" y="{y:.1}" width="{width:.0}" height="{height:.0}" rx="6" {look}/>{}</g>"##,
        node.operation.thread,
        node.operation.index,
        text(rect.centre(), INK, &format!(r#" font-family="{MONOSPACE}""#), &node.label),
    )
}

fn points(points: &[Point]) -> String {
    points.iter().map(|at| format!("{:.1},{:.1}", at.x, at.y)).collect::<Vec<_>>().join(" ")
}

/// The path of an arrow, as far as its head.
fn shaft(curve: Curve) -> String {
    let [start, rest @ ..] = curve.shaft().0;
    format!("M{}C{}", points(&[start]), points(&rest))
}

/// A broad line under an arrow of the cycle, as from a marker pen.
fn marking(stroke: &Stroke<'_>) -> String {
    let shape = shaft(stroke.curve);
    format!(r#"<path class="cycle" d="{shape}" fill="none" stroke="{MARKER}" stroke-width="11"/>"#)
}

fn arrow(Stroke { style, curve, is_on_cycle, names, .. }: &Stroke<'_>, is_crowded: bool) -> String {
    let fading =
        if is_crowded && !is_on_cycle && style.is_communication() { r#" opacity="0.4""# } else { "" };
    let (class, colour) = style.look();
    let (tip, back) = (curve.0[3], curve.head());
    let (base, wing) = (tip + back, back.normal() * 3.6);
    format!(
        r#"<g class="{class}"{fading}><path d="{}" fill="none" stroke="{colour}" stroke-width="{}"/><polygon points="{}" fill="{colour}"/>{}</g>"#,
        shaft(*curve),
        if *is_on_cycle { 2.0 } else { 1.2 },
        points(&[tip, base + wing, base - wing]),
        names.iter().map(|&(centre, name)| text(centre, colour, "", name)).collect::<String>(),
    )
}
