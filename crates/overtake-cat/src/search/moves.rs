//! Lists the operations of an execution in the order in which a witness shows them.
//!
//! An execution has no time, so only one thing in that order has a meaning: the writes of a location are listed
//! in coherence order. For the rest, it is the order that strays least from an interleaving.

use super::candidate::{Candidate, Ground, relation_of};
use crate::compile::{Bound, Input};
use crate::given::Given;
use crate::limits::WideSet;
use crate::relation::{Relation, Transform};
use crate::syntax::tree::Binary;
use overtake_program::set::Set;
use overtake_program::unfold::Move;

pub(super) fn moves_of<E: Set>(
    ground: Ground<'_, E>,
    candidate: &Candidate<E>,
    coherence: Option<Relation>,
) -> Vec<Move> {
    let events = ground.events;
    let given =
        |given| relation_of(&candidate.input(ground, Input::Given(given), Bound::Must), events.total());
    let marks = Relation::from_members(events.total(), events.marks.resize());
    let preferences = preferences(given, coherence, &marks);
    let events_of =
        |place| events.all_of(place).iter().fold(WideSet::EMPTY, |all, event| all | WideSet::one(event));
    let mut rest: Vec<usize> = (0..events.outline.operations.len())
        .filter(|&place| events.outline.operations[place].is_shown())
        .collect();
    let (mut moves, mut listed) = (Vec::new(), Vec::new());
    while !rest.is_empty() {
        let unlisted = rest.iter().fold(WideSet::EMPTY, |all, &place| all | events_of(place));
        let first_ready = |waits_for: &Relation| {
            rest.iter().enumerate().position(|(index, &place)| {
                let (own, thread) = (events_of(place), events.outline.operations[place].thread);
                // A failed `stwcx.` is no event, and just keeps its place in its thread.
                let is_next_of_thread =
                    index == 0 || events.outline.operations[rest[index - 1]].thread != thread;
                if own.is_empty() {
                    is_next_of_thread
                } else {
                    !own.gather(|event| waits_for.row(event)).meets(unlisted - own)
                }
            })
        };
        let place = rest.remove(preferences.iter().find_map(first_ready).unwrap_or(0));
        let source = (events.writes - events.initial)
            .iter()
            .find(|&write| candidate.reads_from[write].meets(events.all_of(place)));
        moves.push(Move::Perform(
            events.outline.operations[place].slot,
            source.map(|write| events.issued(write).slot),
        ));
        listed.extend((events.all_of(place) & events.writes).iter());
    }
    // A model may let the final value be that of a write which is not the last in `co`.
    for write in (candidate.final_writes - events.initial).iter() {
        if listed.iter().rfind(|&&other| candidate.same_location[write].has(other)) != Some(&write) {
            moves.push(Move::Last(events.issued(write).slot));
        }
    }
    moves
}

/// For each event, those that should be listed before it. Each relation asks for less than the one before.
fn preferences(
    given: impl Fn(Given) -> Relation,
    coherence: Option<Relation>,
    marks: &Relation,
) -> [Relation; 6] {
    let union = |relations: &[&Relation]| {
        relations[1..].iter().fold(relations[0].clone(), |all, more| all.combine(Binary::Union, more))
    };
    let (po, rf, writes, fences) =
        (given(Given::ProgramOrder), given(Given::ReadsFrom), given(Given::Writes), given(Given::Fences));
    let same_location = given(Given::SameLocation);
    let co = coherence.unwrap_or_else(|| {
        let (first, last) = (given(Given::InitialWrites), given(Given::FinalWrites));
        union(&[&first.combine(Binary::Product, &writes), &writes.combine(Binary::Product, &last)])
    });
    // A model may put the events of a lock into `co` too.
    let ordered = union(&[&writes, marks]);
    let co = co
        .combine(Binary::Intersection, &ordered.combine(Binary::Product, &ordered))
        .combine(Binary::Intersection, &same_location);
    // A thread ends what it does with a lock before the next thread starts.
    let own_later = marks.combine(Binary::Sequence, &po.combine(Binary::Intersection, &same_location));
    let own_earlier = own_later.transform(Transform::Inverse);
    let handover =
        own_earlier.combine(Binary::Sequence, &co).combine(Binary::Difference, &given(Given::SameThread));
    let handover = union(&[&handover, &handover.combine(Binary::Sequence, &own_earlier)]);
    let fr = rf.transform(Transform::Inverse).combine(Binary::Sequence, &co);
    let fenced = union(&[&po.combine(Binary::Sequence, &fences), &fences.combine(Binary::Sequence, &po)]);
    let po_loc = po.combine(Binary::Intersection, &same_location);
    let kept =
        union(&[&fenced, &po_loc, &given(Given::Address), &given(Given::Data), &given(Given::Control)]);
    [
        union(&[&co, &rf, &fr, &po, &handover]),
        union(&[&co, &rf, &fr, &po]),
        union(&[&co, &rf, &fr, &kept]),
        union(&[&co, &rf, &kept]),
        union(&[&co, &rf]),
        co,
    ]
    .map(|before| before.transform(Transform::Inverse))
}
