//! A running thread: its language's state, the names that it has made, and its loops.

use super::Program;
use super::answers::Answers;
use super::decisions::Decisions;
use super::loops::{Cutoff, Interruption, LoopWatcher, Retry, Spin};
use crate::language::{Action, Effects, Footprint, Local, Need, Wait};
use crate::operation::{Kind, Op};
use crate::term::{Fault, Site, Term};
use overtake_search::{Key, Spelling};
use std::hash::Hash;

/// Why a thread goes no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Halt {
    /// It is a value.
    Done,
    /// Its last pass of a loop can be left out. A run without that pass reaches all that this one could.
    Redundant,
    /// The same, and it would go on for ever if what that pass read were never to change.
    Spin,
    /// No run goes this way.
    Abandoned,
    /// It has reached a bound.
    Bound(Cutoff),
    /// It has met this fault.
    Fault(Term),
}

/// What one step of a thread did.
pub enum Progress {
    /// Nothing that an engine can see.
    Silent,
    /// It issued an operation.
    Issue(Op),
    /// It goes on when [`Thread::resume`] is called.
    Wait(Wait),
    /// It has stopped.
    Halt(Halt),
}

/// One thread of a run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Thread {
    /// Which thread it is, from 0.
    pub number: usize,
    /// Its language's state.
    pub local: Local,
    /// How many fresh references it has made.
    references: u16,
    /// How many threads it has spawned.
    spawns: u8,
    /// Set once it has stopped short of a value.
    stopped: Option<Halt>,
    /// Only a program with loops has one.
    watcher: Option<Box<LoopWatcher>>,
    /// Only a thread that has a watcher, and is given answers, has these.
    answers: Option<Box<Answers>>,
    /// The steps that it has taken, if the model sees registers.
    trail: Vec<Footprint>,
    /// What its path says of the values that it has read, if the model wants few paths.
    decisions: Decisions,
}

impl Thread {
    fn new(program: &Program, number: usize, local: Local) -> Self {
        let watcher = program
            .watches_loops()
            .then(|| Box::new(LoopWatcher::new(number, program.loop_rules.finds_hangs)));
        let answers = watcher.is_some().then(|| Box::new(Answers::new(&program.terms, local.clone())));
        let (trail, decisions) = Default::default();
        Self { number, local, references: 0, spawns: 0, stopped: None, watcher, answers, trail, decisions }
    }

    /// One of the threads that the test starts with.
    pub fn first(program: &Program, number: usize) -> Self {
        Self::new(program, number, program.language.start(number))
    }

    /// A thread that runs the expression of a `spawn`.
    pub fn spawned(program: &Program, number: usize, body: Term) -> Self {
        Self::new(program, number, program.language.spawned(&program.terms, body))
    }

    /// The same thread, for a caller that will never substitute in its [`Thread::terms`].
    pub fn without_answers(self) -> Self {
        Self { answers: None, ..self }
    }

    /// Why it has stopped, if it has.
    pub fn halt(&self, program: &Program) -> Option<Halt> {
        self.stopped.or_else(|| program.language.is_value(&program.terms, &self.local).then_some(Halt::Done))
    }

    /// Stops it.
    pub fn stop(&mut self, halt: Halt) -> Progress {
        self.stopped = Some(halt);
        Progress::Halt(halt)
    }

    /// Stops it because the run has no room for more.
    pub fn stop_for_lack_of_room(&mut self) -> Progress {
        self.stop(Halt::Bound(Cutoff::SIZE))
    }

    /// The loop whose counter it has followed the longest, and which is to blame if it runs out of room.
    pub fn counted_loop(&self) -> Option<u32> {
        self.watcher.as_ref()?.longest_running()
    }

    /// Whether it has run out of room.
    pub fn lacks_room(&self) -> bool {
        self.stopped == Some(Halt::Bound(Cutoff::SIZE))
    }

    /// How often it has been round a loop for a reason that only a search can confirm.
    pub fn kept_passes(&self) -> u32 {
        self.watcher.as_ref().map_or(0, |watcher| watcher.kept_passes())
    }

    /// Whether a counter has sent it round a loop.
    pub fn has_counted(&self) -> bool {
        self.watcher.as_ref().is_some_and(|watcher| watcher.has_counted())
    }

    /// The failed passes that it has kept only because they write.
    pub fn retries(&self) -> &[Retry] {
        self.watcher.as_ref().map_or(&[], |watcher| &watcher.retries)
    }

    /// Its last pass, if it has stopped with [`Halt::Spin`].
    pub fn spin(&self) -> Option<&Spin> {
        self.watcher.as_ref()?.spin.as_ref().filter(|_| self.stopped == Some(Halt::Spin))
    }

    /// A term of [`Thread::spin`], with the answers that the thread has been given.
    pub fn answered(&self, program: &Program, term: Term) -> Term {
        self.answers.as_ref().map_or(term, |answers| answers.apply(&program.terms, term))
    }

    /// What it has done to its registers while it issued `ops`, if the model sees those and the language has them.
    pub fn effects(&self, program: &Program, ops: &[Op]) -> Option<Effects> {
        program.language.effects(self.number, &self.trail, ops)
    }

    /// What a term that waits is sure to come to, if that is known already.
    pub fn foresee(&self, program: &Program, term: Term) -> Option<Term> {
        let terms = &program.terms;
        let foreseen =
            terms.foresee(self.watcher.as_ref().map_or(term, |watcher| watcher.resolve(terms, term)));
        if !program.remembers_branches {
            return foreseen;
        }
        foreseen.or_else(|| self.decisions.answer(terms, term).map(Term::bool))
    }

    /// Takes a step. `fresh` is the identifier for its operation, if that has one.
    #[inline]
    pub fn advance(&mut self, program: &Program, fresh: Term) -> Progress {
        if let Some(halt) = self.stopped {
            Progress::Halt(halt)
        } else if self.answers.is_none() {
            self.step(program, fresh)
        } else {
            let progress = self.on_symbolic_state(program, |thread| thread.step(program, fresh));
            self.answer_in(program, progress)
        }
    }

    /// Ends a wait. A value of the wrong kind stops the thread with a fault.
    pub fn resume(&mut self, program: &Program, wait: Wait, value: Term) {
        if self.answers.is_none() {
            self.end_wait(program, wait, value);
        } else {
            self.on_symbolic_state(program, |thread| thread.end_wait(program, wait, value));
        }
    }

    fn step(&mut self, program: &Program, fresh: Term) -> Progress {
        if let Some(progress) = self.interruption(program) {
            return progress;
        }
        let action = match program.conventions.sees_registers {
            true => program.language.step_with_trail(&program.terms, &mut self.local, fresh, &mut self.trail),
            false => program.language.step(&program.terms, &mut self.local, fresh),
        };
        let mut op = match action {
            Action::Silent => return Progress::Silent,
            Action::Done => return Progress::Halt(Halt::Done),
            Action::Abandon => return self.stop(Halt::Abandoned),
            Action::Fault(wrong) => return self.stop(Halt::Fault(wrong)),
            Action::Wait(wait) => return self.wait(program, wait),
            Action::Loop(head, pass, site) => {
                if let Some(watcher) = &mut self.watcher {
                    watcher.note_head(program.surroundings(), head, pass, site, &self.local);
                }
                return Progress::Silent;
            }
            Action::Issue(op) => op,
            Action::NewReference(site, value) => match self.new_reference(program, site, value) {
                Some(op) => op,
                None => return self.stop_for_lack_of_room(),
            },
            Action::Spawn(site, body) => match self.new_thread(program, site, body) {
                Some(op) => op,
                None => return self.stop_for_lack_of_room(),
            },
        };
        op.thread = self.number as u8;
        if let Some(watcher) = &mut self.watcher {
            watcher.note_operation(program.surroundings(), &op, fresh);
            let reads = op.kind.reads();
            if reads && op.bytes > 0 && program.remembers_branches {
                self.decisions.note_read(fresh, op.bytes);
            }
        }
        if let Some(answers) = self.answers.as_mut().filter(|_| op.kind.has_identifier()) {
            answers.expect(fresh);
        }
        Progress::Issue(op)
    }

    /// What its loops make it do in place of its next step, if anything.
    fn interruption(&mut self, program: &Program) -> Option<Progress> {
        let halt = match self.watcher.as_ref()?.interruption()? {
            Interruption::Ask(condition, need) => {
                let is_lost = |answers: &Answers| answers.has_forgotten(&program.terms, condition);
                let on = if self.answers.as_deref().is_some_and(is_lost) { Term::FALSE } else { condition };
                return match self.wait(program, Wait { need, on, site: Site::default() }) {
                    Progress::Silent => self.interruption(program),
                    waiting => Some(waiting),
                };
            }
            Interruption::Spin => Halt::Spin,
            Interruption::Redundant => Halt::Redundant,
            Interruption::Cut(cutoff) => Halt::Bound(cutoff),
        };
        Some(self.stop(halt))
    }

    /// Ends a wait at once if the value is known.
    fn wait(&mut self, program: &Program, wait: Wait) -> Progress {
        let value = self.answered(program, wait.on);
        if wait.need.is_free() || program.terms.is_waiting(value) {
            return Progress::Wait(wait);
        }
        self.end_wait(program, wait, value);
        Progress::Silent
    }

    fn end_wait(&mut self, program: &Program, wait: Wait, value: Term) {
        if let Some(watcher) = &mut self.watcher
            && matches!(watcher.interruption(), Some(Interruption::Ask(..)))
        {
            // Values that cannot be compared are no fault of the program's, and make no repeat.
            watcher.decide(program.surroundings(), value == Term::TRUE);
        } else if let Some(wrong) = wait.fault(program, value) {
            self.stopped = Some(Halt::Fault(wrong));
        } else {
            program.language.resume(&program.terms, &mut self.local, value);
            let is_question = matches!(wait.need, Need::Branch | Need::Pick) && wait.on.has_identifiers();
            if is_question && program.remembers_branches {
                self.decisions.note_answer(wait.on, value == Term::TRUE);
            }
            if let Some(watcher) = &mut self.watcher {
                watcher.note_wait(program.surroundings(), wait, value, &self.local);
            }
        }
    }

    /// The first write to a fresh reference, if there is room for one.
    fn new_reference(&mut self, program: &Program, site: Site, value: Term) -> Option<Op> {
        let reference = program.layout.fresh_reference(self.number, self.references.into())?;
        self.references += 1;
        program.language.resume(&program.terms, &mut self.local, reference);
        Some(Op::new(Kind::Write, site, reference, value))
    }

    /// The operation that starts a fresh thread, if there is room for one.
    fn new_thread(&mut self, program: &Program, site: Site, body: Term) -> Option<Op> {
        let child = program.layout.fresh_thread(self.number, self.spawns.into())?;
        self.spawns += 1;
        program.language.resume(&program.terms, &mut self.local, Term::thread(child));
        Some(Op::new(Kind::Start(child as u8), site, Term::NONE, body))
    }

    /// Does `work` with the symbolic state as `local`, and then gives `local` the answers again.
    fn on_symbolic_state<T>(&mut self, program: &Program, work: impl FnOnce(&mut Self) -> T) -> T {
        if let Some(answers) = &mut self.answers {
            std::mem::swap(&mut self.local, &mut answers.symbolic);
        }
        let result = work(self);
        if let Some(answers) = &mut self.answers {
            answers.symbolic = self.local.clone();
            self.local.terms.iter_mut().for_each(|term| *term = answers.apply(&program.terms, *term));
        }
        result
    }

    /// Gives the answers so far to what a step made, and then forgets those that no longer matter.
    fn answer_in(&mut self, program: &Program, progress: Progress) -> Progress {
        let answered = |term| self.answered(program, term);
        let progress = match progress {
            Progress::Issue(op) => match (op.kind, answered(op.value)) {
                // With its answers, the thread would have had nothing to check.
                (Kind::Check, value) if value.is_wrong() => self.stop(Halt::Fault(value)),
                (Kind::Check, value) if !program.terms.is_waiting(value) => Progress::Silent,
                (_, value) => Progress::Issue(Op { address: answered(op.address), value, ..op }),
            },
            Progress::Wait(wait) => Progress::Wait(Wait { on: answered(wait.on), ..wait }),
            other => other,
        };
        if let (Some(answers), Some(watcher)) = (&mut self.answers, &self.watcher) {
            program.language.forget(&mut answers.symbolic);
            answers.keep_for(&program.terms, watcher.terms());
        }
        progress
    }

    /// Every term in which an engine must substitute the answer to an identifier.
    pub fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        self.local.terms.iter_mut().chain(self.answers.iter_mut().flat_map(|answers| answers.values_mut()))
    }

    /// Writes all that tells it from another thread of its number.
    pub fn pack(&self, key: &mut Key) {
        let stopped = match self.stopped {
            None | Some(Halt::Done) => Term::ZERO,
            Some(Halt::Redundant | Halt::Abandoned) => Term::TRUE,
            Some(Halt::Spin) => Term::UNIT,
            Some(Halt::Bound(_)) => Term::FALSE,
            Some(Halt::Fault(wrong)) => wrong,
        };
        for number in [self.references.into(), self.spawns.into(), stopped.0, self.local.counter] {
            key.number(number);
        }
        // The counter tells how many terms follow.
        self.local.terms.iter().for_each(|term| key.number(term.0));
        if self.watcher.is_some() {
            (&self.watcher, &self.answers).hash(&mut Spelling(|byte| key.bytes(&[byte])));
        }
    }
}

impl Wait {
    /// The fault, if `value` is not what the thread needs.
    pub fn fault(&self, program: &Program, value: Term) -> Option<Term> {
        let cause = match self.need {
            Need::Branch | Need::Pick if value.as_bool().is_none() => Fault::NoBoolean,
            Need::Function if !program.terms.is_function(value) => Fault::NoFunction,
            _ => return value.is_wrong().then_some(value),
        };
        Some(program.terms.wrong(cause, self.site, value))
    }
}
