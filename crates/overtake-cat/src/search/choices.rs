//! Which choice to make next in a candidate, and whether the compiled model still allows it afterwards.

use super::candidate::{Candidate, Ground};
use super::context::Context;
use super::events::Events;
use super::view::View;
use crate::compile::{self, Evaluator, Matrix};
use overtake_litmus::{Error, Position};
use overtake_program::set::Set;
use smallvec::SmallVec;
use std::cell::RefCell;
use thread_local::ThreadLocal;

/// Most candidates of a litmus test are allowed, so to try to rule out this few at once is more work than it saves.
const FEW_CANDIDATES: usize = 32;

/// A choice. Each of its answers is an event.
#[derive(Clone, Copy)]
pub(super) enum Question {
    /// Which write this read takes.
    Source(usize),
    /// Which write is the final one at the location of this initial write.
    Final(usize),
    /// Which of two events comes first in one of the model's orders.
    First { order: usize, pair: (usize, usize) },
}

/// A candidate that the model has not ruled out.
#[derive(Clone)]
pub(super) struct Viable<E: Set> {
    pub candidate: Candidate<E>,
    /// The writes whose places in coherence order the choices so far bear on.
    involved: E,
    /// The reads that come before a write which some read has taken. To answer them next closes cycles soonest.
    urgent: E,
    /// The next choice, unless all are made.
    pub question: Option<Question>,
    /// Whether no choice that is left can change how the run ends.
    pub is_decided: bool,
}

/// What all the candidates of one outline share.
pub(super) struct Stage<E: Set> {
    pub events: Events<E>,
    /// The evaluator as it was when nothing was chosen, and each worker's copy.
    start: Box<dyn Evaluator<E>>,
    evaluators: ThreadLocal<RefCell<Box<dyn Evaluator<E>>>>,
}

impl<E: Set> Stage<E> {
    /// Also gives the candidate in which nothing is chosen, unless the model allows no execution of `events`.
    pub fn new(context: &Context, events: Events<E>) -> Option<(Self, Viable<E>)> {
        let (code, ground) = (context.search.code, Ground { program: context.program, events: &events });
        let candidate = Candidate::new(ground, code.orders.len())?;
        let start = compile::start(code, &View { ground, candidate: &candidate })?;
        if events.registers.is_some() && start.orders_other_events() {
            context
                .search
                .fail(Error::new(Position::default(), "a `with` cannot put register events in order"));
            return None;
        }
        let stage = Self { events, start, evaluators: ThreadLocal::new() };
        let mut first =
            Viable { candidate, involved: E::EMPTY, urgent: E::EMPTY, question: None, is_decided: false };
        stage.with_chooser(context, |chooser| chooser.examine(&mut first))?;
        Some((stage, first))
    }

    pub fn with_chooser<T>(&self, context: &Context, work: impl FnOnce(&mut Chooser<'_, E>) -> T) -> T {
        let evaluator = &mut **self.evaluators.get_or(|| RefCell::new(self.start.fork())).borrow_mut();
        let ground = Ground { program: context.program, events: &self.events };
        work(&mut Chooser { context, ground, evaluator })
    }
}

/// One worker's means to make choices.
pub(super) struct Chooser<'a, E: Set> {
    pub context: &'a Context<'a>,
    pub ground: Ground<'a, E>,
    pub evaluator: &'a mut dyn Evaluator<E>,
}

impl<E: Set> Chooser<'_, E> {
    pub fn answers(&self, viable: &Viable<E>) -> E {
        match viable.question {
            Some(Question::Source(read)) => viable.candidate.sources(self.ground.events, read),
            Some(Question::Final(initial)) => viable.candidate.endings(self.ground.events, initial),
            Some(Question::First { pair: (one, other), .. }) => E::one(one) | E::one(other),
            None => E::EMPTY,
        }
    }

    /// Gives `viable`'s question an answer. Returns `None` if it is quickly seen that no allowed execution has that.
    pub fn choose(&mut self, viable: &mut Viable<E>, answer: usize) -> Option<()> {
        let (events, candidate) = (self.ground.events, &mut viable.candidate);
        match viable.question? {
            Question::Source(read) => {
                candidate.answer(self.ground, read, answer)?;
                let own_writes = candidate.same_location[read] & events.same_thread[read] & events.writes;
                viable.involved |= E::one(answer) | own_writes;
                viable.urgent |= events.same_thread[answer] & E::below(answer);
            }
            Question::Final(initial) => candidate.finish(initial, answer),
            Question::First { order, pair: (one, other) } => {
                candidate.decided[order][answer].insert(if answer == one { other } else { one })
            }
        }
        self.examine(viable)
    }

    /// Runs the model's quick checks on a candidate, and picks its next question.
    fn examine(&mut self, viable: &mut Viable<E>) -> Option<()> {
        let (ground, candidate) = (self.ground, &mut viable.candidate);
        let decisive = if self.context.stops_early { ground.events.decisive } else { ground.events.reads };
        if !candidate.unanswered.meets(decisive) {
            candidate.close_circles(ground)?;
        }
        self.evaluator.run_quick(&View { ground, candidate })?;
        viable.is_decided = !candidate.unanswered.meets(decisive) && candidate.unfinished.is_empty();
        viable.question = self.next_question(viable, decisive);
        Some(())
    }

    /// Runs the rest of the model on the candidate that was examined last. Unless that rules it out, gives the flags
    /// that some completion of it may raise.
    pub fn confirm(&mut self) -> Option<u64> {
        let code = self.context.search.code;
        self.evaluator.run_rest().map(|flags| if code.is_whole { flags } else { u64::MAX })
    }

    /// Whether so many candidates lie below this one that it pays to run the whole model before going on.
    pub fn has_much_below(&self, Viable { candidate, .. }: &Viable<E>) -> bool {
        let events = self.ground.events;
        let sources =
            (candidate.unanswered & events.decisive).iter().map(|read| candidate.sources(events, read).len());
        let endings = candidate.unfinished.iter().map(|initial| candidate.endings(events, initial).len());
        sources.chain(endings).fold(1, usize::saturating_mul) > FEW_CANDIDATES
    }

    fn next_question(&self, viable: &Viable<E>, decisive: E) -> Option<Question> {
        let (events, candidate) = (self.ground.events, &viable.candidate);
        if let Some(initial) =
            candidate.unfinished.first().filter(|_| !candidate.unplaced.meets(events.writes))
        {
            return Some(Question::Final(initial));
        }
        // Most checks see a read's choice only through `fr`, and so only once the writes around it are in order.
        let same_location = |event| candidate.same_location[event];
        let orders: SmallVec<[_; 1]> =
            (0..self.context.search.code.orders.len()).map(|order| self.evaluator.order(order)).collect();
        if let Some(question) = open_pair(&orders, viable.involved, same_location) {
            return Some(question);
        }
        let prefer = |reads: E, better: E| if reads.meets(better) { reads & better } else { reads };
        let reads = prefer(candidate.unanswered, decisive);
        let reads = prefer(prefer(reads, reads - candidate.unplaced), viable.urgent);
        let all = E::below(events.count);
        let pair = || {
            open_pair(&orders, events.accesses(), same_location).or_else(|| open_pair(&orders, all, |_| all))
        };
        reads.first().map(Question::Source).or_else(pair)
    }
}

/// Two of `events`, one among the `partners` of the other, that some order has yet to put one way or the other.
#[inline]
fn open_pair<E: Set>(
    orders: &[[Matrix<E>; 2]],
    events: E,
    partners: impl Fn(usize) -> E,
) -> Option<Question> {
    orders.iter().enumerate().find_map(|(order, [groups, forced])| {
        // From the last event back, each pair that is settled in the order of the events implies the most others.
        let mut rest = events;
        while let Some(one) = rest.last() {
            let unordered = (groups[one] & partners(one) & (events - rest)) - forced[one];
            if let Some(other) = unordered.iter().find(|&other| !forced[other].has(one)) {
                return Some(Question::First { order, pair: (one, other) });
            }
            rest.remove(one);
        }
        None
    })
}
