//! Points, rectangles and curves, in pixels.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    /// Unlike `hypot`, this gives the same bits on every platform.
    pub fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    pub fn unit(self) -> Point {
        self * (1.0 / self.length().max(f64::EPSILON))
    }

    /// The unit vector at a right angle to it.
    pub fn normal(self) -> Point {
        point(self.y, -self.x).unit()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn around(centre: Point, width: f64, height: f64) -> Self {
        let half = point(width, height) * 0.5;
        Self { min: centre - half, max: centre + half }
    }

    pub fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - point(margin, margin), max: self.max + point(margin, margin) }
    }

    pub fn contains(self, at: Point) -> bool {
        (self.min.x..=self.max.x).contains(&at.x) && (self.min.y..=self.max.y).contains(&at.y)
    }

    pub fn union(self, other: Rect) -> Self {
        Self {
            min: point(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: point(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve(pub [Point; 4]);

impl Curve {
    /// From one point to another, with its first half and its second each pulled to the side by one of `bends`.
    pub fn bent(from: Point, to: Point, bends: [f64; 2]) -> Self {
        let (along, aside) = ((to - from) * 0.2, (to - from).normal());
        Self([from, from + along + aside * bends[0], to - along + aside * bends[1], to])
    }

    /// De Casteljau's construction, with a parameter of its own at each level.
    fn blossom(self, [r, s, t]: [f64; 3]) -> Point {
        let mix = |from: Point, to: Point, share: f64| from + (to - from) * share;
        let [a, b, c, d] = self.0;
        let (ab, bc, cd) = (mix(a, b, r), mix(b, c, r), mix(c, d, r));
        mix(mix(ab, bc, s), mix(bc, cd, s), t)
    }

    pub fn at(self, t: f64) -> Point {
        self.blossom([t; 3])
    }

    /// The direction in which it runs at `t`.
    pub fn direction(self, t: f64) -> Point {
        (self.blossom([t, t, 1.0]) - self.blossom([t, t, 0.0])).unit()
    }

    /// The part that lies between two rectangles, which hold its ends.
    pub fn between(self, start: Rect, end: Rect) -> Self {
        let border = |rect: Rect, mut inside: f64| {
            let mut outside = 0.5;
            for _ in 0..16 {
                let middle = (inside + outside) / 2.0;
                *if rect.contains(self.at(middle)) { &mut inside } else { &mut outside } = middle;
            }
            outside
        };
        let (s, t) = (border(start, 0.0), border(end, 1.0));
        Self([[s, s, s], [s, s, t], [s, t, t], [t, t, t]].map(|parameters| self.blossom(parameters)))
    }

    /// As an arrow: from its tip back to the base of its head.
    pub fn head(self) -> Point {
        self.direction(1.0) * -8.0
    }

    /// As an arrow: the part before its head.
    pub fn shaft(self) -> Self {
        let ([start, first, second, tip], back) = (self.0, self.head());
        Self([start, first, second + back * 0.5, tip + back])
    }

    /// Points along it, about `spacing` apart.
    pub fn points(self, spacing: f64) -> impl Iterator<Item = Point> {
        let length: f64 = self.0.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum();
        let steps = (length / spacing).ceil().max(1.0);
        (0..=steps as u32).map(move |step| self.at(f64::from(step) / steps))
    }
}
