//! Figure 2: the steps of threads. β and the conditional are the language's own.

use super::{Config, Entry, Literal};
use overtake_program::language::Need;
use overtake_program::operation::{Kind, Op};
use overtake_program::program::{Halt, Progress};
use overtake_program::set::{Set, Threads, Widest};
use overtake_program::term::Term;
use smallvec::SmallVec;

pub(crate) struct Stepped {
    pub config: Config,
    /// What it issued, unless that was only a check.
    pub issued: Option<Op>,
    /// Whether the step was a `stwcx.`, which could have gone the other way too.
    pub is_choice: bool,
}

impl Literal<'_> {
    /// One step of the thread at `place`, if it can move. `succeeds` decides a `stwcx.`.
    pub fn thread_step(&self, before: &Config, place: usize, succeeds: Term) -> Option<Stepped> {
        let (program, old) = (self.program, &before.threads[place]);
        let mut thread = old.thread.clone();
        let fresh = Term::identifier(thread.number, old.identifiers);
        let mut progress = thread.advance(program, fresh);
        let mut is_choice = false;
        if let Progress::Wait(wait) = progress
            && wait.need == Need::Choice
        {
            thread.resume(program, wait, succeeds);
            (progress, is_choice) = (thread.advance(program, fresh), true);
        }
        program.language.forget(&mut thread.local);
        if matches!(progress, Progress::Wait(_) | Progress::Halt(_)) && thread == old.thread {
            return None;
        }
        let mut config = before.clone();
        config.threads[place].thread = thread;
        let op = if let Progress::Issue(op) = progress { Some(op) } else { None };
        op.inspect(|&op| issue(&mut config, place, op, fresh));
        Some(Stepped { config, issued: op.filter(|op| op.kind != Kind::Check), is_choice })
    }
}

/// Appends an operation to the temporary store, with no visibility.
fn issue(config: &mut Config, place: usize, op: Op, fresh: Term) {
    let running = &mut config.threads[place];
    if op.kind == Kind::Check {
        running.checks.push(op.value);
        return;
    } else if config.store.len() == Widest::WIDTH || running.identifiers == Widest::WIDTH {
        running.thread.stop(Halt::Bound);
        return;
    }
    let identifier = if op.kind.has_identifier() { fresh } else { Term::NONE };
    if op.kind.enters_store() {
        let (thread, index) = (running.thread.number, running.issued);
        let (visibility, readers) = (Threads::EMPTY, SmallVec::new());
        config.store.push(Entry { thread, op, identifier, is_mark: false, visibility, readers, index });
    }
    running.identifiers += usize::from(op.kind.has_identifier());
    running.issued += 1;
}
