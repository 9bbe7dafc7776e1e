//! Finding room for arrows and their labels.
//!
//! All that is drawn leaves a toll on the cells of a grid. An arrow tries several bends, and a label
//! several spots, and each takes the one that pays least.

use super::geometry::{Curve, Point, Rect, point};
use std::collections::HashMap;

/// The side of a cell.
const CELL: f64 = 5.0;

/// The tolls for a cell under a box, under a text, and near an arrow. A box would hide an arrow, so it is dearest.
const BOX: f64 = 2000.0;
const TEXT: f64 = 200.0;
const ARROW: f64 = 4.0;

/// How far an arrow may be pulled to either side.
const BENDS: [f64; 11] = [0.0, 16.0, 32.0, 50.0, 70.0, 90.0, 115.0, 140.0, 170.0, 210.0, 260.0];

/// The same for each half of an arrow, where the two may differ.
const UNEVEN_BENDS: [f64; 8] = [20.0, 50.0, 90.0, 130.0, 180.0, 240.0, 310.0, 400.0];

/// How far along its arrow a label may be, from the best down.
const SPOTS: [f64; 7] = [0.5, 0.38, 0.62, 0.27, 0.73, 0.17, 0.83];

/// The room between an arrow and its label.
const LABEL_GAP: f64 = 8.0;

#[derive(Default)]
pub(super) struct Router {
    tolls: HashMap<(i32, i32), f64>,
    /// Around all that is drawn.
    pub bounds: Option<Rect>,
}

impl Router {
    /// Keeps arrows and labels off a box.
    pub fn block_box(&mut self, rect: Rect) {
        self.charge(rect, BOX);
    }

    /// Keeps them off a text.
    pub fn block(&mut self, rect: Rect) {
        self.charge(rect, TEXT);
    }

    /// Makes later arrows and labels shun `curve`.
    pub fn trace(&mut self, curve: Curve) {
        curve.points(CELL).for_each(|at| self.charge(Rect::around(at, CELL, CELL), ARROW));
    }

    /// An arrow from the border of one box to that of another.
    pub fn arrow(&mut self, from: Rect, to: Rect, may_bend: bool) -> Curve {
        let is_free = |at: &Point| [from, to].iter().all(|end| !end.grown(2.0 * CELL).contains(*at));
        let tolls = |bends| {
            let points = curve(from, to, bends).points(CELL).filter(is_free);
            points.map(|at| self.toll(Rect::around(at, 0.0, 0.0)))
        };
        let priced = |bends: [f64; 2]| {
            let bending = (bends[0].abs() + bends[1].abs()) / 4.0;
            (tolls(bends).map(|toll| 1.0 + toll).sum::<f64>() + bending, bends)
        };
        let both_ways = |bends: &'static [f64]| bends.iter().flat_map(|&bend| [bend, -bend]);
        let mut bends = [0.0; 2];
        if may_bend {
            bends = cheapest(both_ways(&BENDS).map(|bend| priced([bend; 2])));
        }
        // An even bow looks best. Only an arrow that it takes through a box or a text tries a lopsided one, or an S.
        if may_bend && tolls(bends).any(|toll| toll >= TEXT) {
            let uneven = both_ways(&UNEVEN_BENDS)
                .flat_map(|first| both_ways(&UNEVEN_BENDS).map(move |second| [first, second]));
            bends = cheapest([bends].into_iter().chain(uneven).map(priced));
        }
        let best = curve(from, to, bends);
        self.trace(best);
        best
    }

    /// The centre of a label of this size beside `curve`.
    pub fn label(&mut self, curve: Curve, size: Point) -> Point {
        let rect = |centre| Rect::around(centre, size.x, size.y);
        let beside = |t: f64| {
            let normal = curve.direction(t).normal();
            let distance = LABEL_GAP + (normal.x.abs() * size.x + normal.y.abs() * size.y) / 2.0;
            [distance, -distance].map(|side| curve.at(t) + normal * side)
        };
        let spots = SPOTS.into_iter().flat_map(beside);
        let best =
            cheapest((0..).zip(spots).map(|(rank, spot)| (self.toll(rect(spot)) + f64::from(rank), spot)));
        self.block(rect(best));
        best
    }

    fn charge(&mut self, rect: Rect, toll: f64) {
        self.bounds = Some(self.bounds.map_or(rect, |bounds| bounds.union(rect)));
        for cell in cells(rect) {
            let entry = self.tolls.entry(cell).or_default();
            *entry = entry.max(toll);
        }
    }

    fn toll(&self, rect: Rect) -> f64 {
        cells(rect).filter_map(|cell| self.tolls.get(&cell)).sum()
    }
}

/// The arrow between two boxes that has these bends.
fn curve(from: Rect, to: Rect, bends: [f64; 2]) -> Curve {
    let span = to.centre() - from.centre();
    let skips_a_box = span.x.abs() < 1.0 && span.y.abs() > 4.0 * from.size().y;
    // Between columns it joins the ends that face each other, and leaves the middles to `po`. Round a box of its own
    // column, which may be wide, it goes from the end that it bends towards.
    let anchor = |rect: Rect, other: Rect, bend: f64| {
        let reach = (rect.size().x - rect.size().y) / 2.0;
        let pull =
            if skips_a_box { span.normal().x * bend * reach } else { other.centre().x - rect.centre().x };
        rect.centre() + point(pull.clamp(-reach, reach), 0.0)
    };
    Curve::bent(anchor(from, to, bends[0]), anchor(to, from, bends[1]), bends)
        .between(from.grown(1.0), to.grown(2.0))
}

fn cells(rect: Rect) -> impl Iterator<Item = (i32, i32)> {
    let span = |from: f64, to: f64| (from / CELL).floor() as i32..=(to / CELL).floor() as i32;
    span(rect.min.x, rect.max.x).flat_map(move |x| span(rect.min.y, rect.max.y).map(move |y| (x, y)))
}

/// The first of those that pay least.
fn cheapest<T: Default>(choices: impl Iterator<Item = (f64, T)>) -> T {
    choices.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, choice)| choice).unwrap_or_default()
}
