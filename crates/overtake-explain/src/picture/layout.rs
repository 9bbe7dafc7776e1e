//! Where each part of a picture goes.

use super::arrows::{Arrow, Style};
use super::geometry::{Curve, Point, Rect, point};
use super::router::Router;
use super::{Node, Picture};
use overtake_engines::{OperationId, Relation};

/// The width of a character in a box, and of one in the title or the caption.
const MONOSPACE: f64 = 7.9;
const PROPORTIONAL: f64 = 8.0;

/// The width of a character in the name of an arrow, and the height of such a name.
const NAME_CHARACTER: f64 = 6.8;
const NAME_LINE: f64 = 13.0;

const BOX_HEIGHT: f64 = 28.0;
const ROW_PITCH: f64 = 74.0;
const COLUMN_GAP: f64 = 104.0;
const MARGIN: f64 = 14.0;

/// The height of a line of the title or the caption.
const LINE: f64 = 19.0;

/// The fewest characters on a line of the caption before it is broken.
const NARROWEST_CAPTION: usize = 44;

#[derive(Default)]
pub(super) struct Layout<'a> {
    /// The title and then the lines of the caption, each with its centre.
    pub lines: Vec<(Point, String)>,
    /// The centre of each thread's name.
    pub headings: Vec<(Point, u32)>,
    pub boxes: Vec<(Rect, &'a Node)>,
    /// The centre of each word `init`, and the read that takes that initial value.
    pub initials: Vec<(Point, OperationId)>,
    pub strokes: Vec<Stroke<'a>>,
    /// The corner and the size of the page.
    pub page: (Point, Point),
}

/// An arrow as it is drawn.
pub(super) struct Stroke<'a> {
    /// The box that it leaves, unless it comes from `init`.
    pub from: Option<OperationId>,
    pub to: OperationId,
    pub style: Style,
    pub curve: Curve,
    pub is_on_cycle: bool,
    /// Its names, each with its centre. One from `init` has none.
    pub names: Vec<(Point, &'a str)>,
}

pub(super) fn arrange(picture: &Picture) -> Layout<'_> {
    let (mut layout, mut router) = (Layout::default(), Router::default());
    layout.place_columns(picture, &mut router);

    let rect = |operation: OperationId| {
        layout.boxes.iter().find(|(_, node)| node.operation == operation).map(|found| found.0)
    };
    let mut ends: Vec<_> =
        picture.arrows.iter().filter_map(|arrow| Some((arrow, rect(arrow.from)?, rect(arrow.to)?))).collect();
    // A short arrow has less room to bend than a long one, so it goes first.
    ends.sort_by_key(|(arrow, from, to)| (!arrow.is_straight, (to.centre() - from.centre()).length() as u64));
    let (straight, bent) = ends.split_at(ends.partition_point(|(arrow, ..)| arrow.is_straight));
    // The names of straight arrows have only two places to go, so the other arrows must keep off them.
    for group in [straight, bent] {
        let curves: Vec<Curve> =
            group.iter().map(|&(arrow, from, to)| router.arrow(from, to, !arrow.is_straight)).collect();
        layout
            .strokes
            .extend(group.iter().zip(curves).map(|(&(arrow, ..), curve)| stroke(arrow, curve, &mut router)));
    }

    layout.place_caption(picture, router.bounds.unwrap_or(Rect::around(Point::default(), 0.0, 0.0)));
    layout
}

fn stroke<'a>(arrow: &'a Arrow, curve: Curve, router: &mut Router) -> Stroke<'a> {
    let longest = arrow.names.iter().map(|name| name.chars().count()).max().unwrap_or_default();
    let size = point(longest as f64 * NAME_CHARACTER + 2.0, arrow.names.len() as f64 * NAME_LINE);
    let top = router.label(curve, size) - point(0.0, (size.y - NAME_LINE) / 2.0);
    let names =
        (0..).zip(&arrow.names).map(|(line, name)| (top + point(0.0, f64::from(line) * NAME_LINE), &**name));
    Stroke {
        from: Some(arrow.from),
        to: arrow.to,
        style: arrow.style,
        curve,
        is_on_cycle: arrow.is_on_cycle,
        names: names.collect(),
    }
}

impl<'a> Layout<'a> {
    /// Places the boxes, and the arrows that bring initial values.
    fn place_columns(&mut self, picture: &'a Picture, router: &mut Router) {
        let mut left = 0.0;
        let columns = picture.columns().count();
        for (number, column) in picture.columns().enumerate() {
            let longest = column.iter().map(|node| node.label.chars().count()).max().unwrap_or_default();
            let width = (longest as f64 * MONOSPACE + 20.0).round();
            let middle = left + width / 2.0;
            let heading = point(middle, -BOX_HEIGHT - 4.0);
            self.headings.push((heading, column[0].operation.thread));
            router.block(Rect::around(heading, 34.0, 20.0));
            for (row, node) in (0..).zip(column) {
                let rect = Rect::around(point(middle, f64::from(row) * ROW_PITCH), width, BOX_HEIGHT);
                self.boxes.push((rect, node));
                router.block_box(rect.grown(3.0));
                if node.reads_initial {
                    // It comes from the side that has fewer threads, and so fewer arrows.
                    let side = if 2 * number + 1 < columns { -1.0 } else { 1.0 };
                    self.place_initial(node.operation, rect, side, router);
                }
            }
            left += width + COLUMN_GAP;
        }
    }

    fn place_initial(&mut self, read: OperationId, rect: Rect, side: f64, router: &mut Router) {
        let border = rect.centre() + point(side * (rect.size().x / 2.0 + 2.0), 0.0);
        let start = border + point(side * 24.0, 0.0);
        let word = start + point(side * 14.0, 0.0);
        self.initials.push((word, read));
        router.block(Rect::around(word, 24.0, 12.0));
        let curve = Curve::bent(start, border, [0.0; 2]);
        router.trace(curve);
        self.strokes.push(Stroke {
            from: None,
            to: read,
            style: Style::Plain(Relation::Rf),
            curve,
            is_on_cycle: false,
            names: Vec::new(),
        });
    }

    /// Puts the title and the caption above the `drawing`, and the page around all.
    fn place_caption(&mut self, picture: &Picture, drawing: Rect) {
        let room = NARROWEST_CAPTION.max((drawing.size().x / PROPORTIONAL) as usize);
        let caption = picture.caption.iter().flat_map(|sentence| wrap(sentence, room));
        let lines: Vec<String> = std::iter::once(picture.title.clone()).chain(caption).collect();
        let mut centre = point(drawing.centre().x, drawing.min.y - LINE * lines.len() as f64 - 2.0);
        let mut page = drawing;
        for line in lines {
            let widening = if self.lines.is_empty() { 1.25 } else { 1.0 };
            page =
                page.union(Rect::around(centre, line.chars().count() as f64 * PROPORTIONAL * widening, LINE));
            self.lines.push((centre, line));
            centre.y += LINE;
        }
        let page = page.grown(MARGIN);
        self.page = (page.min, page.size());
    }
}

fn wrap(text: &str, room: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < room => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
