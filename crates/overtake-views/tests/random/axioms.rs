//! RC11 by brute force, as its paper states it, with the release sequences of C++20. It shares no code with the machine.

use super::description::{Description, LOCATIONS, Statement, VALUE_BITS};
use overtake_ir::Order;
use std::collections::BTreeSet;

/// The location of the plain variable, and that of a fence.
const PLAIN: u64 = LOCATIONS;
const NOWHERE: u64 = u64::MAX;

/// Row `a` has a bit for each `b` that `a` is related to.
#[derive(Clone, PartialEq)]
struct Relation(Vec<u64>);

impl Relation {
    fn of(size: usize, test: impl Fn(usize, usize) -> bool) -> Self {
        Self((0..size).map(|a| (0..size).fold(0, |row, b| row | u64::from(test(a, b)) << b)).collect())
    }

    fn has(&self, a: usize, b: usize) -> bool {
        self.0[a] >> b & 1 != 0
    }

    fn or(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(one, other)| one | other).collect())
    }

    fn then(&self, other: &Self) -> Self {
        let follow = |row: &u64| {
            other.0.iter().enumerate().filter(|(b, _)| row >> b & 1 != 0).fold(0, |all, (_, next)| all | next)
        };
        Self(self.0.iter().map(follow).collect())
    }

    fn only(&self, test: impl Fn(usize, usize) -> bool) -> Self {
        Self::of(self.0.len(), |a, b| self.has(a, b) && test(a, b))
    }

    fn optional(&self) -> Self {
        Self(self.0.iter().enumerate().map(|(a, row)| row | 1 << a).collect())
    }

    fn closure(&self) -> Self {
        let longer = self.or(&self.then(self));
        if longer == *self { longer } else { longer.closure() }
    }

    fn is_irreflexive(&self) -> bool {
        (0..self.0.len()).all(|a| !self.has(a, a))
    }
}

#[derive(Clone, Copy)]
struct Event {
    thread: usize,
    location: u64,
    /// With none, it is plain.
    order: Option<Order>,
    is_write: bool,
    /// Whether it is the write of an update, whose read is the event before it.
    is_update: bool,
    /// No two writes to one location have the same value, and only the initial one has 0.
    value: u64,
}

/// Each way through a thread, with any values for its reads.
fn ways(thread: usize, code: &[Statement], before: Vec<Event>, greatest: &[u64]) -> Vec<Vec<Event>> {
    let [statement, rest @ ..] = code else { return vec![before] };
    let event = |location, order, is_write, value| Event {
        thread,
        location,
        order,
        is_write,
        is_update: false,
        value,
    };
    let reading = |location: u64, each: &dyn Fn(u64) -> Vec<Event>| {
        (0..=greatest[location as usize]).map(each).collect()
    };
    let update = |location, order, old, new| {
        vec![
            event(location, Some(order), false, old),
            Event { is_update: true, ..event(location, Some(order), true, new) },
        ]
    };
    let last_read =
        before.iter().rfind(|event| !event.is_write && event.location < PLAIN).map_or(0, |event| event.value);
    let options: Vec<Vec<Event>> = match *statement {
        Statement::Load(location, order) => {
            reading(location, &|value| vec![event(location, Some(order), false, value)])
        }
        Statement::Store(location, value, order) => vec![vec![event(location, Some(order), true, value)]],
        Statement::Exchange(location, new, order) => {
            reading(location, &|old| update(location, order, old, new))
        }
        Statement::CompareSwap { location, expected, new, order, failure, .. } => {
            reading(location, &|old| match old == expected {
                true => update(location, order, old, new),
                false => vec![event(location, Some(failure), false, old)],
            })
        }
        Statement::Fence(order) => vec![vec![event(NOWHERE, Some(order), false, 0)]],
        Statement::PlainRead => vec![vec![event(PLAIN, None, false, 0)]],
        Statement::PlainWrite => vec![vec![event(PLAIN, None, true, 0)]],
        Statement::If(value, ref inner) if value == last_read => ways(thread, inner, Vec::new(), greatest),
        Statement::If(..) => vec![Vec::new()],
        _ => unreachable!("the program has no loop"),
    };
    options
        .into_iter()
        .flat_map(|events| ways(thread, rest, [&before[..], &events].concat(), greatest))
        .collect()
}

fn product<T: Clone>(factors: impl Iterator<Item = Vec<Vec<T>>>) -> Vec<Vec<T>> {
    let extend = |all: Vec<Vec<T>>, factor: Vec<Vec<T>>| {
        all.iter().flat_map(|start| factor.iter().map(|more| [&start[..], more].concat())).collect()
    };
    factors.fold(vec![Vec::new()], extend)
}

fn permutations(items: &[usize]) -> Vec<Vec<usize>> {
    let starting_with = |&first: &usize| {
        let others: Vec<usize> = items.iter().copied().filter(|&item| item != first).collect();
        permutations(&others).into_iter().map(move |rest| [vec![first], rest].concat())
    };
    if items.is_empty() { vec![Vec::new()] } else { items.iter().flat_map(starting_with).collect() }
}

/// What `main` can return, or `None` if some execution has a race. Without `with_psc`, `seq_cst` is only `acq_rel`.
pub fn results(description: &Description, with_psc: bool) -> Option<Vec<u64>> {
    let mut greatest = [0; LOCATIONS as usize];
    for statement in description.threads.iter().flat_map(|(code, _)| code) {
        if let Statement::Store(location, new, _)
        | Statement::Exchange(location, new, _)
        | Statement::CompareSwap { location, new, .. } = *statement
        {
            greatest[location as usize] = new;
        }
    }
    let mut results = BTreeSet::new();
    let threads = description.threads.iter().enumerate();
    for events in product(threads.map(|(thread, (code, _))| ways(thread, code, Vec::new(), &greatest))) {
        let Some(graph) = Graph::new(&events) else { continue };
        let writes = |location| {
            (0..events.len())
                .filter(|&a| events[a].is_write && events[a].location == location)
                .collect::<Vec<_>>()
        };
        for order in product((0..LOCATIONS).map(|location| permutations(&writes(location)))) {
            if !graph.is_consistent(&order, with_psc) {
                continue;
            }
            if graph.has_race() {
                return None;
            }
            let read = events
                .iter()
                .filter(|event| !event.is_write && event.location < PLAIN)
                .map(|event| event.value);
            let last = |location| {
                order.iter().rfind(|&&a| events[a].location == location).map_or(0, |&a| events[a].value)
            };
            results.insert(
                read.chain((0..LOCATIONS).map(last)).fold(0, |result, value| result << VALUE_BITS | value),
            );
        }
    }
    Some(results.into_iter().collect())
}

/// An execution, but for its modification order. The initial writes are left out.
struct Graph<'e> {
    events: &'e [Event],
    po: Relation,
    rf: Relation,
    hb: Relation,
}

impl<'e> Graph<'e> {
    /// `None` if some read has no write, or `po | rf` has a cycle.
    fn new(events: &'e [Event]) -> Option<Self> {
        let size = events.len();
        let is_read = |b: usize| !events[b].is_write && events[b].location < PLAIN;
        let same = |a: usize, b: usize| {
            (events[a].location, events[a].value) == (events[b].location, events[b].value)
        };
        let rf = Relation::of(size, |a, b| events[a].is_write && is_read(b) && same(a, b));
        let po = Relation::of(size, |a, b| a < b && events[a].thread == events[b].thread);
        let has_write = |b: usize| !is_read(b) || events[b].value == 0 || (0..size).any(|a| rf.has(a, b));
        if !(0..size).all(has_write) || !po.or(&rf).closure().is_irreflexive() {
            return None;
        }
        let is_fence = |a: usize| events[a].location == NOWHERE;
        let rmw = Relation::of(size, |a, b| b == a + 1 && events[b].is_update);
        let releases =
            po.only(|a, _| is_fence(a)).optional().only(|a, _| events[a].order.is_some_and(Order::releases));
        let acquires =
            po.only(|_, b| is_fence(b)).optional().only(|_, b| events[b].order.is_some_and(Order::acquires));
        let sw = releases.then(&rf.then(&rmw).closure().optional()).then(&rf).then(&acquires);
        Some(Self { events, hb: po.or(&sw).closure(), po, rf })
    }

    fn is_consistent(&self, order: &[usize], with_psc: bool) -> bool {
        let Self { events, po, rf, hb } = self;
        let size = events.len();
        let same_location =
            |a: usize, b: usize| events[a].location == events[b].location && events[a].location != NOWHERE;
        let rank = |a: usize| {
            order.iter().position(|&write| {
                (events[write].location, events[write].value) == (events[a].location, events[a].value)
            })
        };
        let ranks: Vec<Option<usize>> = (0..size).map(rank).collect();
        // `mo | rb`, since a read has the rank of its write.
        let overwrites =
            Relation::of(size, |a, b| same_location(a, b) && events[b].is_write && ranks[a] < ranks[b]);
        let is_atomic = |b: usize| overwrites.has(b - 1, b) && !overwrites.then(&overwrites).has(b - 1, b);
        let eco = rf.or(&overwrites).closure();
        if !(0..size).filter(|&b| events[b].is_update).all(is_atomic) || !hb.then(&eco).is_irreflexive() {
            return false;
        }
        let is_sc = |a: usize| events[a].order == Some(Order::SeqCst);
        let is_sc_fence = |a: usize| is_sc(a) && events[a].location == NOWHERE;
        let moves = po.only(|a, b| !same_location(a, b));
        let scb = po.or(&moves.then(hb).then(&moves)).or(&hb.only(same_location)).or(&overwrites);
        let base = hb
            .only(|a, _| is_sc_fence(a))
            .optional()
            .then(&scb)
            .then(&hb.only(|_, b| is_sc_fence(b)).optional());
        let fences = hb.or(&hb.then(&eco).then(hb)).only(|a, b| is_sc_fence(a) && is_sc_fence(b));
        !with_psc || base.only(|a, b| is_sc(a) && is_sc(b)).or(&fences).closure().is_irreflexive()
    }

    fn has_race(&self) -> bool {
        let plain = || self.events.iter().enumerate().filter(|(_, event)| event.location == PLAIN);
        plain().any(|(a, one)| {
            plain().any(|(b, _)| a != b && one.is_write && !self.hb.has(a, b) && !self.hb.has(b, a))
        })
    }
}
