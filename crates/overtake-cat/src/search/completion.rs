//! Completes a candidate whose end is decided. One allowed execution is enough, unless a flag may yet be raised.

use super::candidate::relation_of;
use super::choices::{Chooser, Viable};
use super::context::Interest;
use super::moves::moves_of;
use super::view::View;
use crate::plain::{Case, Judgement, Judgements};
use crate::relation::Relation;
use overtake_litmus::{Error, Position};
use overtake_program::program::{EndRecord, RunEnd};
use overtake_program::set::Set;
use overtake_program::unfold::Move;
use std::sync::atomic::Ordering::Relaxed;

/// What the completions of one candidate have yet to show.
struct Wanted {
    /// That any is allowed.
    execution: bool,
    /// That an allowed one raises these flags.
    flags: u64,
    /// For a witness: the moves of the allowed one, once it is found.
    moves: Option<Vec<Move>>,
    /// For a count: how many allowed ones have been met. Every one is then wanted.
    count: Option<u64>,
}

impl Wanted {
    fn is_met(&self) -> bool {
        !self.execution && self.flags == 0 && self.count.is_none()
    }
}

impl<E: Set> Chooser<'_, E> {
    /// Whether the model allows some completion of `viable`, which ends with `record`. If so, gives its moves
    /// where they are asked for. `viable` must be the candidate that was examined last.
    pub fn complete(
        &mut self,
        viable: &Viable<E>,
        record: &EndRecord,
        keeps_moves: bool,
    ) -> Option<Vec<Move>> {
        let context = self.context;
        let reached = (context.stops_early && !keeps_moves).then(|| context.reached.get_or_default());
        let is_known = reached.is_some_and(|reached| reached.borrow().contains(record));
        // A witness is of a flag, or else of an end.
        let is_of_a_flag = keeps_moves && matches!(context.search.interest, Interest::Flags(_));
        let flags = if keeps_moves && !is_of_a_flag { 0 } else { self.flags_to_look_for(record) };
        let executions = context.executions.filter(|_| self.context.attempt.state(record).is_some());
        let count = executions.map(|_| 0);
        let mut wanted =
            Wanted { execution: !is_known && !is_of_a_flag, flags, moves: keeps_moves.then(Vec::new), count };
        if !wanted.is_met() {
            self.search_below(viable, &mut wanted);
        }
        if let (Some(executions), Some(count)) = (executions, wanted.count) {
            executions.fetch_add(count, Relaxed);
        }
        if let (Some(reached), false) = (reached, is_known || wanted.execution) {
            reached.borrow_mut().insert(record.clone());
        }
        let is_found = if is_of_a_flag { wanted.flags != flags } else { !wanted.execution };
        is_found.then(|| wanted.moves.unwrap_or_default())
    }

    /// As in herd7, a run with a final state raises flags only if that passes the test's filter. One that hangs raises them too.
    fn flags_to_look_for(&self, record: &EndRecord) -> u64 {
        let unraised = self.missing_flags();
        let counts =
            || matches!(RunEnd::of(record), RunEnd::Hang(_)) || self.context.attempt.state(record).is_some();
        if unraised != 0 && counts() { unraised } else { 0 }
    }

    /// Goes depth first, until nothing more is wanted.
    fn search_below(&mut self, start: &Viable<E>, wanted: &mut Wanted) {
        // Each candidate on the way down, with the answers that are still to try.
        let mut stack: Vec<(Viable<E>, E)> = Vec::new();
        self.visit(start, wanted, &mut stack);
        while !wanted.is_met() && self.context.search.poll() {
            let Some((parent, answers)) = stack.last_mut() else { return };
            let Some(answer) = answers.first() else {
                stack.pop();
                continue;
            };
            answers.remove(answer);
            let mut child = parent.clone();
            if self.choose(&mut child, answer).is_some() {
                self.visit(&child, wanted, &mut stack);
            }
        }
    }

    fn visit(&mut self, viable: &Viable<E>, wanted: &mut Wanted, stack: &mut Vec<(Viable<E>, E)>) {
        let wants_any = wanted.execution || wanted.count.is_some();
        let Some(flags) = self.confirm().filter(|flags| wants_any || flags & wanted.flags != 0) else {
            return;
        };
        match viable.question {
            Some(_) => stack.push((viable.clone(), self.answers(viable))),
            None if self.context.search.code.is_whole => self.accept(viable, flags, None, wanted),
            None => self.interpret(viable, wanted),
        }
    }

    /// Has the plain interpreter judge a whole candidate.
    #[cold]
    fn interpret(&mut self, viable: &Viable<E>, wanted: &mut Wanted) {
        let (search, ground) = (self.context.search, self.ground);
        let orders = search.code.orders.iter().enumerate();
        let decided: Vec<_> =
            orders.filter_map(|(number, order)| Some((order.at?, self.forced(number)))).collect();
        let given = |given| Some(View { ground, candidate: &viable.candidate }.given(given));
        let case = Case { events: ground.events.total(), given: &given, decided: &decided };
        for judgement in Judgements::new(search.model, &case) {
            match judgement {
                Ok(Judgement::Allowed { flags, coherence, .. }) => {
                    self.accept(viable, flags, coherence, wanted)
                }
                Ok(Judgement::Forbidden(_)) => {}
                Err(mistake) => search.fail(search.model.error(mistake).for_a_test()),
            }
            if wanted.is_met() || !search.poll() {
                return;
            }
        }
    }

    /// The pairs that an order must hold, in the candidate that was examined last.
    fn forced(&self, order: usize) -> Relation {
        let [_, forced] = self.evaluator.order(order);
        relation_of(&forced, self.ground.events.total())
    }

    /// Takes note of an allowed execution. `coherence` is its `co`, if it was the interpreter that chose that.
    fn accept(&self, viable: &Viable<E>, flags: u64, coherence: Option<Relation>, wanted: &mut Wanted) {
        let search = self.context.search;
        if flags & wanted.flags != 0 {
            search.raised.fetch_or(flags & wanted.flags, Relaxed);
        }
        if viable.candidate.is_out_of_thin_air {
            let message =
                "the model allows a value that comes out of thin air. Any would do, and only 0 is tried";
            self.ground.findings.warn(Error::new(Position::default(), message));
        }
        (wanted.execution, wanted.flags) = (false, wanted.flags & !flags);
        wanted.count = wanted.count.map(|count| count + 1);
        if let Some(moves) = &mut wanted.moves {
            let mut orders = search.code.orders.iter();
            let compiled = orders.position(|order| order.at.is_some() && order.at == search.model.coherence);
            let compiled = compiled.map(|order| self.forced(order));
            *moves = moves_of(self.ground, &viable.candidate, coherence.or(compiled));
        }
    }
}
