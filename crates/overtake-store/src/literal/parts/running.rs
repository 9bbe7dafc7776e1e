//! `T`: the threads, and the steps that they can take on their own.

use super::table::{Memo, question};
use super::{Issued, Parts, Substitution};
use overtake_program::capacity::{Threads, Widest};
use overtake_program::language::Need;
use overtake_program::operation::{Kind, Op};
use overtake_program::program::{Halt, Program, Progress, Thread};
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::Attempt;
use overtake_search::Key;
use smallvec::SmallVec;

/// All that a configuration knows of one thread.
#[derive(Clone)]
struct State {
    thread: Thread,
    /// How many identifiers it has made.
    identifiers: usize,
    /// The values that wait, and must not turn out wrong.
    checks: SmallVec<[Term; 4]>,
}

/// One thread of a configuration.
pub(crate) struct Running {
    number: u32,
    state: State,
    pub halt: Option<Halt>,
    /// Its steps, by whether the temporary store has room. Each names the thread that it leads to.
    steps: Memo<SmallVec<[ThreadStep; 1]>>,
    substitutions: Memo<Substituted>,
}

/// The threads of a configuration.
pub(crate) struct ThreadSystem {
    pub number: u32,
    /// The numbers of its [`Running`] threads, in the order of the threads' own numbers.
    members: SmallVec<[u32; 4]>,
    pub started: Threads,
    /// `live(T)`: those that have not halted.
    pub live: Threads,
    /// The steps of all its threads, by whether the temporary store has room.
    steps: Memo<SmallVec<[ThreadStep; 4]>>,
    substitutions: Memo<Substituted>,
    starts: Memo<u32>,
}

/// A step that a thread can take.
#[derive(Clone, Copy)]
pub(crate) struct ThreadStep {
    pub thread: usize,
    /// For a `stwcx.` that can go both ways, whether it succeeds in this step.
    pub succeeds: Option<bool>,
    /// What it issues, unless that is only a check.
    pub op: Option<Op>,
    /// The number of the [`Issued`] operation that joins the temporary store.
    joins: Option<u32>,
    /// The number of the thread, or of the system, that it leads to.
    after: u32,
}

/// The number of what a substitution leads to, and the fault if a check has failed.
type Substituted = (u32, Option<Term>);

impl Running {
    pub fn thread(&self) -> &Thread {
        &self.state.thread
    }
}

impl State {
    fn new(thread: Thread) -> Self {
        Self { thread, identifiers: 0, checks: SmallVec::new() }
    }

    fn next_identifier(&self) -> Term {
        Term::identifier(self.thread.number, self.identifiers)
    }

    /// Takes a step, if it can. `succeeds` decides a `stwcx.`. Returns what it issues, and whether it had
    /// that choice.
    fn step(
        &mut self,
        attempt: &Attempt,
        succeeds: bool,
        store_has_room: bool,
    ) -> Option<(Option<Op>, bool)> {
        let program = attempt.program;
        let (before, fresh) = (self.thread.clone(), self.next_identifier());
        let mut progress = self.thread.advance(program, fresh);
        let mut had_choice = false;
        if let Progress::Wait(wait) = progress
            && wait.need == Need::Choice
        {
            self.thread.resume(program, wait, Term::bool(succeeds));
            (progress, had_choice) = (self.thread.advance(program, fresh), true);
        }
        program.language.forget(&mut self.thread.local);
        let blame_its_loop =
            |thread: &Thread| thread.counted_loop().inspect(|&head| attempt.findings.note_endless(head));
        if self.thread.lacks_room() {
            blame_its_loop(&self.thread);
        }
        let op = match progress {
            Progress::Wait(_) | Progress::Halt(_) if self.thread == before => return None,
            Progress::Issue(op) => op,
            _ => return Some((None, had_choice)),
        };
        if op.kind == Kind::Check {
            self.checks.push(op.value);
        } else if !store_has_room || self.identifiers == Widest::WIDTH {
            self.thread.stop_for_lack_of_room();
            blame_its_loop(&self.thread);
        } else {
            self.identifiers += usize::from(op.kind.has_identifier());
            return Some((Some(op), had_choice));
        }
        Some((None, had_choice))
    }

    /// Returns the first fault among the checks that this decides.
    fn substitute(&mut self, program: &Program, substitution: Substitution) -> Option<Term> {
        for term in self.thread.terms().chain(&mut self.checks) {
            *term = substitution.apply(program, *term);
        }
        let failed = self.checks.iter().filter(|check| check.is_wrong());
        let fault = failed.fold(None, |fault, &wrong| program.terms.first_fault(fault, wrong));
        self.checks.retain(|check| program.terms.is_waiting(*check));
        fault
    }
}

impl Parts<'_> {
    /// The threads that the test starts with.
    pub fn first_threads(&self) -> &ThreadSystem {
        let first = |number| self.intern_running(State::new(Thread::first(self.program, number))).number;
        self.intern_system((0..self.program.threads).map(first).collect())
    }

    /// The threads of a system, in the order of their numbers.
    pub fn members<'p>(&'p self, system: &'p ThreadSystem) -> impl Iterator<Item = &'p Running> + Clone {
        system.members.iter().map(|&member| &self.running[member])
    }

    /// The steps that the threads can take. One that finds no room in the temporary store stops at a bound.
    #[inline]
    pub fn steps<'p>(&self, system: &'p ThreadSystem, store_has_room: bool) -> &'p [ThreadStep] {
        system.steps.get(store_has_room.into(), &self.meter, || {
            let mut steps = SmallVec::new();
            for (place, running) in self.members(system).enumerate() {
                for &step in self.steps_of(running, store_has_room) {
                    steps.push(ThreadStep { after: self.replaced(system, place, step.after).number, ..step });
                }
            }
            steps
        })
    }

    /// What one of [`Parts::steps`] leads to, and what it adds to the temporary store.
    #[inline]
    pub fn result_of(&self, step: &ThreadStep) -> (&ThreadSystem, Option<&Issued>) {
        (&self.systems[step.after], step.joins.map(|issued| &self.issued[issued]))
    }

    fn steps_of<'p>(&self, running: &'p Running, store_has_room: bool) -> &'p [ThreadStep] {
        let (thread, fresh) = (running.thread().number, running.state.next_identifier());
        let step = |succeeds| {
            let mut state = running.state.clone();
            let (op, had_choice) = state.step(self.attempt, succeeds, store_has_room)?;
            let joins = op.filter(|op| op.kind.enters_store()).map(|op| {
                self.issue(thread, op, if op.kind.has_identifier() { fresh } else { Term::NONE }).number
            });
            let (succeeds, after) = (had_choice.then_some(succeeds), self.intern_running(state).number);
            Some(ThreadStep { thread, succeeds, op, joins, after })
        };
        running.steps.get(store_has_room.into(), &self.meter, || {
            let first = step(true);
            let other = first.filter(|first| first.succeeds.is_some()).and_then(|_| step(false));
            first.into_iter().chain(other).collect()
        })
    }

    /// The system once each thread has taken the steps that issue nothing, up to `most` of them. The
    /// threads in between are not stored.
    pub fn after_silent_steps(&self, system: &ThreadSystem, most: usize) -> &ThreadSystem {
        let step = |state: &State| {
            let mut after = state.clone();
            matches!(after.step(self.attempt, true, true), Some((None, _))).then_some(after)
        };
        let run = |running: &Running| {
            let steps = (0..most).take_while(|_| self.attempt.go_on().is_ok());
            let last =
                std::iter::successors(step(&running.state), step).zip(steps).last().map(|(state, _)| state);
            last.map_or(running.number, |state| self.intern_running(state).number)
        };
        self.intern_system(self.members(system).map(run).collect())
    }

    /// `{ι ↦ v}T`, and the fault if that makes a check fail.
    #[inline]
    pub fn substituted_threads(
        &self,
        system: &ThreadSystem,
        substitution: Substitution,
    ) -> (&ThreadSystem, Option<Term>) {
        let &(after, fault) = system.substitutions.get(substitution.as_question(), &self.meter, || {
            let (members, faults): (SmallVec<_>, Vec<_>) =
                self.members(system).map(|running| self.substitute_in(running, substitution)).unzip();
            let first = |fault, wrong| self.program.terms.first_fault(fault, wrong);
            (self.intern_system(members).number, faults.into_iter().flatten().fold(None, first))
        });
        (&self.systems[after], fault)
    }

    fn substitute_in(&self, running: &Running, substitution: Substitution) -> Substituted {
        *running.substitutions.get(substitution.as_question(), &self.meter, || {
            let mut state = running.state.clone();
            let fault = state.substitute(self.program, substitution);
            (self.intern_running(state).number, fault)
        })
    }

    /// The system with a new thread of this number, which runs `body`.
    pub fn with_thread(&self, system: &ThreadSystem, thread: usize, body: Term) -> &ThreadSystem {
        let work_out = || {
            let spawned = self.intern_running(State::new(Thread::spawned(self.program, thread, body)));
            let mut members = system.members.clone();
            members.insert((system.started & Threads::below(thread)).len(), spawned.number);
            self.intern_system(members).number
        };
        &self.systems[*system.starts.get(question(thread as u32, body.0), &self.meter, work_out)]
    }

    fn replaced(&self, system: &ThreadSystem, place: usize, member: u32) -> &ThreadSystem {
        let mut members = system.members.clone();
        members[place] = member;
        self.intern_system(members)
    }

    fn intern_running(&self, state: State) -> &Running {
        let mut key = Key::default();
        let sizes = [state.thread.number, state.identifiers, state.checks.len()];
        sizes.into_iter().for_each(|size| key.number(size as u32));
        state.checks.iter().for_each(|check| key.number(check.0));
        state.thread.pack(&mut key);
        self.running.intern(&key, &self.meter, |number| {
            let (halt, (steps, substitutions)) = (state.thread.halt(self.program), Default::default());
            Running { number, state, halt, steps, substitutions }
        })
    }

    fn intern_system(&self, members: SmallVec<[u32; 4]>) -> &ThreadSystem {
        let mut key = Key::default();
        members.iter().for_each(|&member| key.number(member));
        self.systems.intern(&key, &self.meter, |number| {
            let (mut started, mut live) = (Threads::EMPTY, Threads::EMPTY);
            for running in members.iter().map(|&member| &self.running[member]) {
                started.insert(running.thread().number);
                if running.halt.is_none() {
                    live.insert(running.thread().number);
                }
            }
            let (steps, substitutions, starts) = Default::default();
            ThreadSystem { number, members, started, live, steps, substitutions, starts }
        })
    }
}
