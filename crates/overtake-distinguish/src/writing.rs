//! From a skeleton and its extras to a litmus test, and from that test's final states back.

use crate::extras::{ANNOTATIONS, Extra, Extras};
use crate::graph::Accesses;
use crate::skeleton::Skeleton;
use crate::state::State;
use overtake_engine::answer::{self, Answer, Value};
use overtake_generate::{Access, Direction, Link, Location, Scenario, Tie, Vocabulary};
use overtake_litmus::{Error, Test};
use overtake_program::set::Set;

/// The test whose condition is `state`.
pub(crate) fn test(
    skeleton: &Skeleton,
    extras: Extras,
    state: &State,
    vocabulary: &Vocabulary,
) -> Result<Test, Error> {
    let location_of = |access: usize| Location(skeleton.0[access].location.into());
    let access = |access: usize| {
        let step = skeleton.0[access];
        let (write, atomic) = match step.direction {
            Direction::Read => (state.source(access), step.atomic),
            Direction::Write => (Some(access), None),
        };
        let value = write.map_or(0, |write| value_of(skeleton, write));
        Access { atomic, ..Access::plain(step.direction, location_of(access), value) }
    };
    let mut accesses: Vec<Access> = (0..skeleton.len()).map(access).collect();
    for (access, extra) in Extra::each(extras) {
        let dependency = |link, read| Tie { link, from: skeleton.before(read).len() };
        let Access { ties, annotation, .. } = &mut accesses[access];
        match extra {
            Extra::Control(read) => ties.push(dependency(Link::Ctrl, read)),
            Extra::Barrier(place) => ties.push(Tie { link: vocabulary.barriers[place], from: 0 }),
            Extra::Address(read) => ties.push(dependency(Link::Addr, read)),
            Extra::Data(read) => ties.push(dependency(Link::Data, read)),
            Extra::Annotation(place) => *annotation = Some(ANNOTATIONS[place]),
        }
    }
    let mut accesses = accesses.into_iter();
    let finals = skeleton.writes_by_location().filter(|writes| writes.len() > 1).map(|writes| {
        let last = (writes & state.finals).first().or(writes.first()).unwrap_or_default();
        (location_of(last), value_of(skeleton, last))
    });
    let scenario = Scenario {
        threads: skeleton.threads().map(|thread| accesses.by_ref().take(thread.len()).collect()).collect(),
        locations: skeleton.location_count(),
        finals: finals.collect(),
        reuses_registers: true,
    };
    overtake_generate::play(vocabulary.arch, &scenario, &name(skeleton))
}

/// The writes to a location store 1, 2 and so on.
fn value_of(skeleton: &Skeleton, write: usize) -> i64 {
    skeleton.writes_to(skeleton.0[write].location).iter().take_while(|&other| other <= write).count() as i64
}

/// The directions of each thread, as in `WW+RR`.
fn name(skeleton: &Skeleton) -> String {
    let threads = skeleton.0.chunk_by(|one, next| one.thread == next.thread);
    let words: Vec<String> =
        threads.map(|steps| steps.iter().map(|step| step.direction.letter()).collect()).collect();
    words.join("+")
}

/// The states of an answer to a [`test`] of this skeleton, in their order.
pub(crate) fn states(skeleton: &Skeleton, test: &Test, answer: &Answer) -> Vec<State> {
    // The condition has the final values, and then the reads. This finds each of them among an answer's values.
    let mut columns = Vec::new();
    if let Some(condition) = &test.condition {
        condition.prop.for_each_place(&mut |place| {
            columns.extend(answer.places.iter().position(|shown| shown == place))
        });
    }
    let contested: Vec<_> = skeleton.writes_by_location().filter(|writes| writes.len() > 1).collect();
    let reads: Vec<_> =
        skeleton.reads().iter().map(|read| (read, skeleton.writes_to(skeleton.0[read].location))).collect();
    let read_back = |found: &answer::State| {
        let mut earlier_writes = columns.iter().map(|&column| match found.values[column] {
            Value::Int(value) => usize::try_from(value - 1).ok(),
            _ => None,
        });
        let mut next_among = |writes: Accesses| writes.iter().nth(earlier_writes.next()??);
        let mut state = State::default();
        contested.iter().filter_map(|&writes| next_among(writes)).for_each(|last| state.finals.insert(last));
        reads
            .iter()
            .for_each(|&(read, writes)| state.sources[read] = next_among(writes).map(|write| write as u8));
        state
    };
    answer.states.iter().map(read_back).collect()
}
