//! What can be added to a skeleton to order its accesses.

use crate::graph::Accesses;
use crate::skeleton::{MOST_ACCESSES, Skeleton};
use overtake_generate::{Annotation, Direction, Link, Vocabulary};
use overtake_program::set::{Set, Set512};

/// One thing that an access gets. A dependency has the number of the read at which it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extra {
    /// A branch before it.
    Control(usize),
    /// A barrier before it and after any branch, by its place in the vocabulary.
    Barrier(usize),
    Address(usize),
    Data(usize),
    /// An annotation, by its place in [`ANNOTATIONS`]. If an access has several, the last counts.
    Annotation(usize),
}

pub(crate) const ANNOTATIONS: [Annotation; 4] =
    [Annotation::WeakAcquire, Annotation::Acquire, Annotation::Release, Annotation::Sequential];

/// A set of extras. Each access has [`ROOM`] numbers, in the order in which its extras are written.
pub(crate) type Extras = Set512;

const ROOM: usize = Extras::WIDTH / MOST_ACCESSES;
const MOST_BARRIERS: usize = 32;
const BARRIERS: usize = MOST_ACCESSES;
const ADDRESSES: usize = BARRIERS + MOST_BARRIERS;
const DATA: usize = ADDRESSES + MOST_ACCESSES;
const ANNOTATED: usize = DATA + MOST_ACCESSES;

impl Extra {
    /// The set in which `access` has this extra.
    pub fn at(self, access: usize) -> Extras {
        let place = match self {
            Extra::Control(read) => read,
            Extra::Barrier(barrier) => BARRIERS + barrier,
            Extra::Address(read) => ADDRESSES + read,
            Extra::Data(read) => DATA + read,
            Extra::Annotation(annotation) => ANNOTATED + annotation,
        };
        Extras::one(access * ROOM + place)
    }

    /// Each of `extras`, after the access that has it.
    pub fn each(extras: Extras) -> impl Iterator<Item = (usize, Extra)> {
        extras.iter().map(|member| {
            let extra = match member % ROOM {
                place @ ..BARRIERS => Extra::Control(place),
                place @ BARRIERS..ADDRESSES => Extra::Barrier(place - BARRIERS),
                place @ ADDRESSES..DATA => Extra::Address(place - ADDRESSES),
                place @ DATA..ANNOTATED => Extra::Data(place - DATA),
                place => Extra::Annotation(place - ANNOTATED),
            };
            (member / ROOM, extra)
        })
    }
}

/// Every extra that the language can give a skeleton.
pub(crate) fn possible(skeleton: &Skeleton, vocabulary: &Vocabulary) -> Extras {
    let mut all = Extras::EMPTY;
    for (access, step) in skeleton.0.iter().enumerate() {
        let before = skeleton.before(skeleton.leader(access));
        let mut depend = |link: Link, extra: fn(usize) -> Extra| {
            let sources =
                (before & skeleton.reads()).iter().filter(|_| vocabulary.dependencies.contains(&link));
            sources.for_each(|read| all |= extra(read).at(access));
        };
        if step.direction == Direction::Write {
            depend(Link::Data, Extra::Data);
        }
        // The halves of an atomic pair have one address, and nothing between them.
        if skeleton.leader(access) == access && !before.is_empty() {
            depend(Link::Ctrl, Extra::Control);
            depend(Link::Addr, Extra::Address);
            let barriers = 0..vocabulary.barriers.len().min(MOST_BARRIERS);
            barriers.for_each(|barrier| all |= Extra::Barrier(barrier).at(access));
        }
        let annotations = vocabulary.annotations(step.direction, step.atomic);
        let places = (0..ANNOTATIONS.len()).filter(|&place| annotations.contains(&ANNOTATIONS[place]));
        places.for_each(|place| all |= Extra::Annotation(place).at(access));
    }
    all
}

/// All the numbers that belong to some accesses.
pub(crate) fn of_accesses(accesses: Accesses) -> Extras {
    let own = |access: usize| Extras::below((access + 1) * ROOM) - Extras::below(access * ROOM);
    accesses.iter().fold(Extras::EMPTY, |all, access| all | own(access))
}

/// The ways to give `whole` the `extras` of a part of it, whose accesses are at `picks`. What stands between two
/// accesses of the part may go anywhere between those two in the whole, as long as it keeps its order.
pub(crate) fn lift(extras: Extras, picks: &[usize], whole: &Skeleton) -> Vec<Extras> {
    // Each way so far, with the last access before which it has put something.
    let mut ways = vec![(Extras::EMPTY, 0)];
    let mut previous_access = None;
    for (access, extra) in Extra::each(extras) {
        let target = picks[access];
        let (extra, places) = match extra {
            Extra::Control(read) => (Extra::Control(picks[read]), picks[access - 1] + 1..=target),
            Extra::Barrier(_) => (extra, picks[access - 1] + 1..=target),
            Extra::Address(read) => {
                (Extra::Address(picks[read]), whole.leader(target)..=whole.leader(target))
            }
            Extra::Data(read) => (Extra::Data(picks[read]), target..=target),
            Extra::Annotation(_) => (extra, target..=target),
        };
        let follows_another =
            previous_access.replace(access) == Some(access) && matches!(extra, Extra::Barrier(_));
        let longer = |(way, last): (Extras, usize)| {
            let in_order = places.clone().filter(move |&place| !follows_another || place >= last);
            in_order.map(move |place| (way | extra.at(place), place))
        };
        ways = ways.into_iter().flat_map(longer).collect();
    }
    ways.into_iter().map(|(way, _)| way).collect()
}
