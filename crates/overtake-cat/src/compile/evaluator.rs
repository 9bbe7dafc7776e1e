//! The compiled model, as the search sees it. This hides how wide the machine's relations are.
//!
//! The search has sets of type `E`, which hold the accesses, barriers and branches. A model may see many more
//! events than those: the reads and writes of registers, about which there is nothing to choose.

use super::code::{Bound, Code, Input};
use super::machine::Machine;
use super::matrix::Matrix;
use super::rows::Rows;
use super::schedule::{Schedule, prepare};
use super::square::Square;
use crate::given::Given;
use crate::limits::WideSet;
use crate::relation::Relation;
use overtake_program::set::{Set, Set64, Set128};
use std::sync::Arc;

/// Up to this width, to treat all rows alike is faster than to keep a list of them.
const NARROW: usize = 32;

/// A partial execution.
pub(crate) trait Execution<E: Set> {
    /// How many events the search has, and how many the model sees.
    fn counts(&self) -> (usize, usize);

    /// What every completion has for an input of the model, or what some may have, among the events of the search.
    fn input(&self, input: Input, bound: Bound) -> Matrix<E>;

    /// The whole of a relation that no choice changes, if it has other events too.
    fn with_other_events(&self, given: Given) -> Option<Relation>;
}

/// One worker's means to judge the executions of one choice of paths.
pub(crate) trait Evaluator<E: Set>: Send + Sync {
    /// Takes a partial execution, and runs the checks that cost little. Returns `None` if one of them shows that no
    /// completion of it can be allowed.
    fn run_quick(&mut self, execution: &dyn Execution<E>) -> Option<()>;

    /// Runs the other checks on the same execution. If they pass, gives a bit for each flag that a completion may
    /// raise. Of a whole execution, both answers are exact.
    fn run_rest(&mut self) -> Option<u64>;

    /// A bit for each flag that any execution of these paths may raise.
    fn possible_flags(&self) -> u64;

    /// The pairs that the order of this number must put one way or the other, and those that it must hold.
    fn order(&self, order: usize) -> [Matrix<E>; 2];

    /// Whether an order has to place an event that the search does not have.
    fn orders_other_events(&self) -> bool;

    /// Whether a recursion of the model never ends on these paths.
    fn is_endless(&self) -> bool;

    /// One for another worker.
    fn fork(&self) -> Box<dyn Evaluator<E>>;
}

/// Starts on an execution in which nothing is chosen. Returns `None` if the model allows no completion of it.
pub(crate) fn start<E: Set>(code: &Code, execution: &dyn Execution<E>) -> Option<Box<dyn Evaluator<E>>> {
    match execution.counts().1 {
        events if E::WIDTH <= NARROW && events <= E::WIDTH => Running::<Matrix<E>>::start(code, execution),
        0..=64 => Running::<Rows<Set64>>::start(code, execution),
        65..=128 => Running::<Rows<Set128>>::start(code, execution),
        _ => Running::<Rows<WideSet>>::start(code, execution),
    }
}

#[derive(Clone)]
struct Running<M> {
    schedule: Arc<Schedule>,
    machine: Machine<M>,
    /// How many events the search has.
    events: usize,
}

impl<M: Square> Running<M> {
    fn start<E: Set>(code: &Code, execution: &dyn Execution<E>) -> Option<Box<dyn Evaluator<E>>> {
        let (events, all_events) = execution.counts();
        let load = |input, bound, register: &mut M| {
            let whole = match input {
                Input::Given(given) if all_events > events => execution.with_other_events(given),
                _ => None,
            };
            match whole {
                Some(whole) => register.fill(all_events, |event| whole.row(event).resize()),
                None => Self::load(register, events, &execution.input(input, bound)),
            }
        };
        let (schedule, registers) = prepare(code, load)?;
        Some(Box::new(Self {
            machine: Machine::new(&schedule, registers),
            schedule: schedule.into(),
            events,
        }))
    }

    #[inline]
    fn load<E: Set>(register: &mut M, events: usize, matrix: &Matrix<E>) {
        // A narrow matrix is copied whole, which needs no branch.
        let rows = if M::Row::WIDTH <= NARROW { E::WIDTH } else { events };
        register.fill(rows, |event| matrix[event].resize());
    }
}

impl<E: Set, M: Square> Evaluator<E> for Running<M> {
    fn run_quick(&mut self, execution: &dyn Execution<E>) -> Option<()> {
        for &(input, bound, register) in &self.schedule.inputs {
            let matrix = execution.input(input, bound);
            self.machine.store(register, |result, _| Self::load(result, self.events, &matrix));
        }
        self.machine.run(&self.schedule, 0..self.schedule.quick_tasks).map(drop)
    }

    fn run_rest(&mut self) -> Option<u64> {
        self.machine.run(&self.schedule, self.schedule.quick_tasks..self.schedule.tasks.len())
    }

    fn possible_flags(&self) -> u64 {
        self.schedule.flags
    }

    fn order(&self, order: usize) -> [Matrix<E>; 2] {
        self.schedule.orders[order].map(|register| {
            let (relation, mut matrix) = (self.machine.register(register), Matrix::empty());
            let rows = if M::Row::WIDTH <= NARROW { E::WIDTH } else { self.events };
            (0..rows).for_each(|event| matrix[event] = relation.row(event).resize());
            matrix
        })
    }

    fn orders_other_events(&self) -> bool {
        let has_others = |&[groups, _]: &[usize; 2]| {
            (self.events..M::Row::WIDTH).any(|event| !self.machine.register(groups).row(event).is_empty())
        };
        self.schedule.orders.iter().any(has_others)
    }

    fn is_endless(&self) -> bool {
        self.schedule.is_endless
    }

    fn fork(&self) -> Box<dyn Evaluator<E>> {
        Box::new(self.clone())
    }
}
