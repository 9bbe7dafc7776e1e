//! The search on a system whose size is known: walks across a grid.

use overtake_search::*;
use std::sync::atomic::Ordering;
use std::time::Instant;

/// Each step adds one to a coordinate. A walk ends when one of them reaches the side's length.
struct Grid(u32);
type Point = [u32; 3];

impl System for Grid {
    type Config = Point;

    fn pack(&self, point: &Point, key: &mut Key) {
        for &coordinate in point {
            key.number(coordinate);
            key.cut();
        }
    }

    fn expand(&self, point: &Point, next: &mut dyn Successors<Point>) {
        if let Some(axis) = point.iter().position(|&coordinate| coordinate == self.0) {
            return next.end(&[axis as u32, point[0]], point);
        }
        for axis in 0..3 {
            let mut moved = *point;
            moved[axis] += 1;
            next.step(&moved);
        }
    }
}

fn run<T: Send>(threads: usize, budget: usize, search: impl FnOnce(Limits<'_>) -> T + Send) -> T {
    let resources = Resources::new(budget);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| search(Limits { resources: &resources, deadline: None }))
}

fn outcomes(found: &Exploration) -> Vec<Vec<u32>> {
    let mut outcomes: Vec<_> = found.outcomes().map(<[u32]>::to_vec).collect();
    outcomes.sort();
    outcomes
}

#[test]
fn counts_are_exact_for_small_and_large_searches_on_any_number_of_threads() {
    for (side, threads) in [(5u64, 1), (50, 1), (50, 2), (50, 64)] {
        let found = run(threads, usize::MAX, |limits| explore(&Grid(side as u32), &[0; 3], limits));
        assert_eq!(found.stop, Stop::Complete);
        assert_eq!(found.configurations, side.pow(3) + 3 * side.pow(2));
        assert_eq!(found.transitions, 3 * side.pow(3));
        assert_eq!(found.outcomes().count() as u64, 2 * side + 1);
    }
}

/// A binary tree of numbers, whose subtrees share nothing.
struct Tree;

impl System for Tree {
    type Config = u32;

    fn pack(&self, node: &u32, key: &mut Key) {
        key.number(*node);
    }

    fn expand(&self, node: &u32, next: &mut dyn Successors<u32>) {
        if *node >= 1 << 16 {
            return next.end(&[node >> 12], node);
        }
        next.step(&(2 * node));
        next.step(&(2 * node + 1));
    }
}

#[test]
fn a_search_over_budget_stops_or_splits() {
    let budget = 1_000_000;
    assert_eq!(run(1, budget, |limits| explore(&Tree, &1, limits)).stop, Stop::Memory);
    let split = run(1, budget, |limits| explore_within_budget(&Tree, &1, limits));
    assert_eq!(split.stop, Stop::Complete);
    assert!(split.partitions > 1);
    assert_eq!(outcomes(&split), (16..32).map(|leaf| vec![leaf]).collect::<Vec<_>>());
}

#[test]
fn the_parts_of_a_split_cover_the_search() {
    let part = |n| run(2, usize::MAX, |limits| explore_split(&Grid(6), &[0; 3], 20, |i| i % 3 == n, limits));
    let whole = run(1, usize::MAX, |limits| explore(&Grid(6), &[0; 3], limits));
    assert_eq!(outcomes(&part(0).join(part(1)).join(part(2))), outcomes(&whole));
}

#[test]
fn a_deadline_and_an_interrupt_each_give_their_reason() {
    let resources = Resources::new(usize::MAX);
    let late = Limits { resources: &resources, deadline: Some(Instant::now()) };
    assert_eq!(explore(&Grid(1000), &[0; 3], late).stop, Stop::Timeout);
    assert_eq!(explore_each(9, late, |_| Exploration::default()).stop, Stop::Timeout);
    resources.interrupt.store(true, Ordering::Relaxed);
    assert_eq!(explore(&Grid(1000), &[0; 3], late).stop, Stop::Interrupted);
}

#[test]
fn the_tree_has_a_node_for_each_walk() {
    // 1, 3 and 9 walks of up to two steps, 6 x 3 of three steps, and 6 x 3 of four.
    let (_, nodes, finite) = run(2, usize::MAX, |limits| explore_tree(&Grid(2), &[0; 3], limits));
    assert_eq!((nodes, finite), (BigUint::from(49u8), true));
}

#[test]
fn the_cheapest_run_is_found() {
    let cost = |point: &Point| (point[1] + point[2]) as usize;
    let find = |goal: [u32; 2]| {
        run(1, usize::MAX, |limits| cheapest(&Grid(4), &[0; 3], cost, |end| end == goal, usize::MAX, limits))
    };
    assert!(matches!(find([2, 3]), Found::Run([3, 0, 4])));
    assert!(matches!(find([2, 4]), Found::Nothing));
}

/// The grid again, with its last coordinate as the variant.
struct WithVariants(Grid);

impl System for WithVariants {
    type Config = Point;

    fn pack(&self, &[x, y, z]: &Point, key: &mut Key) {
        key.number(x);
        key.number(y);
        key.variant(z);
    }

    fn expand(&self, point: &Point, next: &mut dyn Successors<Point>) {
        let [x, y, z] = *point;
        if !point.contains(&self.0.0) {
            next.step(&[x + 1, y, z]);
            next.step(&[x, y + 1, z]);
            next.step_to_variant(&[x, y, z + 1], z + 1);
        }
    }
}

#[test]
fn variants_are_told_apart() {
    for (side, threads) in [(5u64, 1), (60, 1), (60, 3)] {
        let found =
            run(threads, usize::MAX, |limits| explore(&WithVariants(Grid(side as u32)), &[0; 3], limits));
        assert_eq!(found.configurations, side.pow(3) + 3 * side.pow(2));
        assert_eq!(found.transitions, 3 * side.pow(3));
    }
}

#[test]
fn a_large_search_holds_under_16_bytes_for_each_configuration() {
    let found = run(2, usize::MAX, |limits| explore(&Grid(80), &[0; 3], limits));
    assert!((found.bytes as u64) < 16 * found.configurations, "{} bytes", found.bytes);
}

/// Each number below `end` leads to the next in two ways. The last leads back to 0 if there `is_cycle`.
struct Ladder {
    end: u32,
    is_cycle: bool,
}

impl System for Ladder {
    type Config = u32;

    fn pack(&self, number: &u32, key: &mut Key) {
        key.number(*number);
    }

    fn expand(&self, &number: &u32, next: &mut dyn Successors<u32>) {
        if number < self.end {
            next.step(&(number + 1));
            next.step(&(number + 1));
        } else if self.is_cycle {
            next.step(&0);
        }
    }
}

#[test]
fn a_tree_may_have_any_size_or_no_end() {
    let tree =
        |is_cycle| run(3, usize::MAX, |limits| explore_tree(&Ladder { end: 3000, is_cycle }, &0, limits));
    let (found, nodes, is_finite) = tree(false);
    assert_eq!((found.configurations, found.transitions), (3001, 6000));
    assert_eq!((nodes, is_finite), (BigUint::from(2u8).pow(3001) - 1u8, true));
    assert!(!tree(true).2);
}

#[test]
fn a_large_tree_is_the_same_on_any_number_of_threads_and_a_part_of_it_is_smaller() {
    let tree = |threads, budget| run(threads, budget, |limits| explore_tree(&Grid(40), &[0; 3], limits));
    let (alone, shared, cut) = (tree(1, usize::MAX), tree(4, usize::MAX), tree(1, 1 << 20));
    assert_eq!((shared.0.configurations, shared.0.transitions), (68_800, 192_000));
    assert_eq!(shared.1, alone.1);
    assert_eq!(cut.0.stop, Stop::Memory);
    assert!(BigUint::from(cut.0.configurations) < cut.1 && cut.1 < alone.1);
}

/// A grid whose keys have parts of every length from nothing to 39 bytes, most of which are zeros.
struct Padded(Grid);

impl System for Padded {
    type Config = Point;

    fn pack(&self, point: &Point, key: &mut Key) {
        for &coordinate in point {
            key.numbers(std::iter::repeat_n(0, coordinate as usize));
            key.cut();
            key.numbers([200].into_iter());
            key.cut();
        }
    }

    fn expand(&self, point: &Point, next: &mut dyn Successors<Point>) {
        self.0.expand(point, next);
    }
}

#[test]
fn parts_that_differ_only_in_length_are_told_apart() {
    let found = run(2, usize::MAX, |limits| explore(&Padded(Grid(39)), &[0; 3], limits));
    assert_eq!(found.configurations, 39u64.pow(3) + 3 * 39u64.pow(2));
}
