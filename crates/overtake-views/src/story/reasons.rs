//! Works out which orders a run lacks for one of its events to happen before another.

use crate::run::{Action, Event};
use crate::thread::MOST_THREADS;

/// An atomic access that would have to order more, by the index of its event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lack {
    Release(usize),
    Acquire(usize),
}

/// The fewest lacks that stand between the first event and some point, if any chain of reads leads there.
type Way = Option<Vec<Lack>>;

fn better(one: Way, other: Way) -> Way {
    one.into_iter().chain(other).min_by_key(Vec::len)
}

/// Follows the events of `trace` in `order`, from the one of index `from` up to that of index `to`, which `thread` makes.
pub fn lacks(trace: &[Event], order: &[usize], from: usize, (to, thread): (usize, usize)) -> Way {
    let [mut now, mut acquirable, mut released] = [(); 3].map(|()| vec![Way::None; MOST_THREADS]);
    let mut views: Vec<Way> = vec![None; trace.len()];
    for &index in order.iter().skip_while(|&&index| index != from).take_while(|&&index| index != to) {
        let own = usize::from(trace[index].origin.thread);
        if index == from {
            now[own] = Some(Vec::new());
        }
        match trace[index].action {
            Action::Atomic(atomic) => {
                // The orders of a mutex are not the user's to choose.
                let mended = |way: &Way, lack| {
                    way.clone().filter(|_| atomic.primitive.is_none()).map(|way| [way, vec![lack]].concat())
                };
                let taken = atomic
                    .after
                    .filter(|_| atomic.read.is_some())
                    .and_then(|write| views[write as usize].clone());
                let gained = if atomic.order.acquires() {
                    taken.clone()
                } else {
                    mended(&taken, Lack::Acquire(index))
                };
                now[own] = better(now[own].take(), gained);
                acquirable[own] = better(acquirable[own].take(), taken.clone());
                let given = if atomic.order.releases() {
                    now[own].clone()
                } else {
                    mended(&now[own], Lack::Release(index))
                };
                views[index] = better(better(taken, released[own].clone()), given);
            }
            Action::Fence(order) => {
                if order.acquires() {
                    now[own] = better(now[own].take(), acquirable[own].clone());
                }
                if order.releases() {
                    released[own] = now[own].clone();
                }
            }
            Action::Start(child) => now[child] = now[own].clone(),
            Action::Join(other) => now[own] = better(now[own].take(), now[other].clone()),
            _ => {}
        }
    }
    now[thread].take()
}
