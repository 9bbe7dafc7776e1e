//! `saturation`: a search ends once it has found every final state that the code could conceivably have.
//!
//! A broken lock-free structure may have billions of runs, in which threads read each other's failed passes, and only a
//! few dozen final states. `survey.rs` works out from the code alone a set of states that holds them all, and
//! that no run can meet a fault or hang. Once the search has seen each of those states, no other run can change
//! the answer.

mod survey;

use super::{EndRecord, Observed, Program, RunEnd};
use crate::term::Term;
use ahash::HashMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use survey::Survey;

/// With more conceivable states than this, a search is not likely to find them all.
const MOST_STATES: usize = 1 << 14;

/// The conceivable final states of a program, each with a number.
pub(super) struct Conceivable(HashMap<EndRecord, usize>);

/// Which of them one search has found.
pub(super) struct Checklist {
    is_found: Vec<AtomicBool>,
    found: AtomicUsize,
}

impl Conceivable {
    pub fn of(program: &Program) -> Option<Self> {
        let survey = Survey::of(program)?;
        // Each state has a row of terms for each thread's registers, and one for each cell, in any combination.
        let mut states = vec![vec![Term::NONE; program.view.observed.len()]];
        for thread in 0..program.threads {
            let ends = survey.ends[thread].iter().map(|local| {
                let value = |(place, observed): (usize, &Observed)| match *observed {
                    Observed::Register(owner, register) if owner == thread => {
                        Some((place, local.terms[register]))
                    }
                    _ => None,
                };
                program.view.observed.iter().enumerate().filter_map(value).collect()
            });
            states = combined(&states, ends.collect())?;
        }
        for (place, observed) in program.view.observed.iter().enumerate() {
            if let Observed::Cell(cell) = *observed {
                states = combined(
                    &states,
                    survey.values[cell].iter().map(|&value| vec![(place, value)]).collect(),
                )?;
            }
        }
        let mut numbers = HashMap::default();
        for state in states {
            let next = numbers.len();
            numbers.entry(RunEnd::state_record(state.into_iter())).or_insert(next);
        }
        Some(Self(numbers))
    }
}

impl Checklist {
    pub fn new(conceivable: &Conceivable) -> Self {
        Self {
            is_found: conceivable.0.iter().map(|_| AtomicBool::new(false)).collect(),
            found: AtomicUsize::new(0),
        }
    }

    /// A run has ended with `record`.
    pub fn tick(&self, conceivable: &Conceivable, record: &[u32]) {
        let is_found = conceivable.0.get(record).map(|&number| &self.is_found[number]);
        let is_found = is_found.filter(|is_found| !is_found.load(Relaxed));
        if is_found.is_some_and(|is_found| !is_found.swap(true, Relaxed)) {
            self.found.fetch_add(1, Relaxed);
        }
    }

    pub fn is_complete(&self) -> bool {
        self.found.load(Relaxed) == self.is_found.len()
    }
}

/// Each of `states` with each of `rows` filled in. A row has some places of a state, with their terms.
fn combined(states: &[Vec<Term>], rows: Vec<Vec<(usize, Term)>>) -> Option<Vec<Vec<Term>>> {
    if !(1..=MOST_STATES).contains(&(states.len() * rows.len())) {
        return None;
    }
    let filled = |state: &Vec<Term>, row: &Vec<(usize, Term)>| {
        let mut state = state.clone();
        row.iter().for_each(|&(place, term)| state[place] = term);
        state
    };
    Some(states.iter().flat_map(|state| rows.iter().map(move |row| filled(state, row))).collect())
}
