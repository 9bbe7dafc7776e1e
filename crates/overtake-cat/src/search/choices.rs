//! Makes one choice in a candidate, and sees whether the compiled model still allows it afterwards.

use super::candidate::{Candidate, Ground};
use super::context::{Context, Interest};
use super::events::Events;
use super::questions::{Focus, Question};
use super::sieve::Worth;
use super::view::View;
use crate::compile::{self, Evaluator};
use crate::plain::{Case, Judgements};
use overtake_litmus::{Error, Position};
use overtake_program::set::Set;
use smallvec::SmallVec;
use std::cell::RefCell;
use thread_local::ThreadLocal;

/// Most candidates of a litmus test are allowed, so to try to rule out this few at once is more work than it saves.
const FEW_CANDIDATES: usize = 32;

/// A candidate that the model has not ruled out.
#[derive(Clone)]
pub(super) struct Viable<E: Set> {
    pub candidate: Candidate<E>,
    focus: Focus<E>,
    /// The events of the threads that some choice has been about.
    touched: E,
    /// The next choice, unless all are made.
    pub question: Option<Question>,
    /// Whether no choice that is left can change how the run ends.
    pub is_decided: bool,
    /// Whether it is of interest only for the flags that it may raise.
    pub is_for_flags: bool,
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
        let (code, ground) = (
            context.search.code,
            Ground { program: context.attempt.program, findings: context.attempt.findings, events: &events },
        );
        let candidate = Candidate::new(ground, code.orders.len())?;
        if candidate.worth(context, ground) == Worth::Nothing {
            return None;
        }
        let start = compile::start(code, &View { ground, candidate: &candidate })?;
        let is_for_flags = matches!(context.search.interest, Interest::Flags(_));
        if start.is_endless() {
            context.search.fail(endless_recursion(context, View { ground, candidate: &candidate }));
            return None;
        } else if is_for_flags
            && code.has_every_check
            && start.possible_flags() & context.search.missing_flags() == 0
        {
            return None;
        } else if events.registers.is_some() && start.orders_other_events() {
            context
                .search
                .fail(Error::new(Position::default(), "a `with` cannot put register events in order"));
            return None;
        }
        let stage = Self { events, start, evaluators: ThreadLocal::new() };
        let mut first = Viable {
            candidate,
            focus: Focus::default(),
            touched: E::EMPTY,
            question: None,
            is_decided: false,
            is_for_flags: false,
        };
        stage.with_chooser(context, |chooser| chooser.examine(&mut first))?;
        Some((stage, first))
    }

    pub fn with_chooser<T>(&self, context: &Context, work: impl FnOnce(&mut Chooser<'_, E>) -> T) -> T {
        let evaluator = &mut **self.evaluators.get_or(|| RefCell::new(self.start.fork())).borrow_mut();
        let ground = Ground {
            program: context.attempt.program,
            findings: context.attempt.findings,
            events: &self.events,
        };
        work(&mut Chooser { context, ground, evaluator })
    }
}

/// The error for a `let rec` that the paths settle, and that never ends. The plain interpreter knows where it is.
#[cold]
fn endless_recursion<E: Set>(context: &Context, view: View<'_, E>) -> Error {
    let (model, given) = (context.search.model, |given| Some(view.given(given)));
    let case = Case { events: view.ground.events.total(), given: &given, decided: &[] };
    match Judgements::new(model, &case).next() {
        Some(Err(mistake)) => model.error(mistake).for_a_test(),
        _ => Error::new(Position::default(), "a `let rec` of the model never ends on this test"),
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
        let (events, candidate) = (self.ground.events, &viable.candidate);
        match viable.question {
            Some(Question::Source(read)) => {
                candidate.sources(events, read)
                    - events.spare_peers(viable.touched | events.same_thread[read])
            }
            Some(Question::Final(initial)) => {
                candidate.endings(events, initial) - events.spare_peers(viable.touched)
            }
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
                viable.focus.follow(events, candidate, read, answer);
                viable.touched |= events.same_thread[read];
            }
            Question::Final(initial) => candidate.finish(initial, answer),
            Question::First { order, pair: (one, other) } => {
                candidate.decided[order][answer].insert(if answer == one { other } else { one });
                viable.touched |= events.same_thread[one] | events.same_thread[other];
            }
        }
        viable.touched |= events.same_thread[answer];
        self.examine(viable)
    }

    /// Runs the model's quick checks on a candidate, and picks its next question.
    fn examine(&mut self, viable: &mut Viable<E>) -> Option<()> {
        let (ground, candidate) = (self.ground, &mut viable.candidate);
        let decisive = if self.context.stops_early { ground.events.decisive } else { ground.events.reads };
        if !candidate.unanswered.meets(decisive) {
            candidate.close_circles(ground)?;
        }
        if !ground.events.wholes.is_empty() && candidate.is_torn(ground.events) {
            return None;
        }
        let is_needless =
            || !candidate.may_hang(ground.events) && !candidate.may_fault_in_a_spin(ground.events);
        if self.context.reductions.spins && is_needless() {
            return None;
        }
        viable.is_for_flags = match candidate.worth(self.context, ground) {
            Worth::Wanted => false,
            Worth::OnlyFlags if self.missing_flags() != 0 => true,
            _ => return None,
        };
        self.evaluator.run_quick(&View { ground, candidate })?;
        let awaited =
            if self.context.stops_early { candidate.awaited(ground.events) } else { candidate.unanswered };
        viable.is_decided = awaited.is_empty() && candidate.unfinished.is_empty();
        let orders = 0..self.context.search.code.orders.len();
        let orders: SmallVec<[_; 1]> = orders.map(|order| self.evaluator.order(order)).collect();
        viable.question = viable.focus.next_question(ground.events, candidate, &orders, awaited);
        Some(())
    }

    /// Runs the rest of the model on the candidate that was examined last. Unless that rules it out, gives the flags
    /// that some completion of it may raise.
    pub fn confirm(&mut self) -> Option<u64> {
        let code = self.context.search.code;
        self.evaluator.run_rest().map(|flags| if code.has_every_check { flags } else { u64::MAX })
    }

    /// The flags that are still to be looked for, and that these paths may raise.
    pub fn missing_flags(&self) -> u64 {
        let search = self.context.search;
        let all = u64::MAX.checked_shr(u64::BITS - search.model.flags.len() as u32).unwrap_or(0);
        search.missing_flags()
            & if search.code.has_every_check { self.evaluator.possible_flags() } else { all }
    }

    /// Whether so many candidates lie below this one that it pays to run the whole model before going on.
    pub fn has_much_below(&self, Viable { candidate, .. }: &Viable<E>) -> bool {
        let events = self.ground.events;
        let sources =
            (candidate.unanswered & events.decisive).iter().map(|read| candidate.sources(events, read).len());
        let endings = candidate.unfinished.iter().map(|initial| candidate.endings(events, initial).len());
        sources.chain(endings).fold(1, usize::saturating_mul) > FEW_CANDIDATES
    }
}
