//! The paths of each thread. Those that are many, or go round loops, are added when a search meets them.

use crate::language::{Need, Wait};
use crate::operation::{Kind, Op};
use crate::program::{Halt, Program, Progress, Thread};
use crate::set::{Set, Widest};
use crate::term::Term;
use overtake_litmus::Error;
use overtake_search::Limits;
use smallvec::SmallVec;

/// How many paths are unfolded on the chance that a run takes them.
const PATHS_AHEAD: usize = 64;
const PATHS_AHEAD_IF_THOROUGH: usize = 4096;
const MOST_PATHS: usize = u16::MAX as usize - 1024;
/// The most operations of all paths together.
const MOST_OPERATIONS: usize = 1 << 18;
/// The most steps of a thread from one branch on a value read to the next.
const MOST_STEPS: usize = 200_000;
const STEPS_BETWEEN_POLLS: usize = 1024;

/// A thread from its start up to its end, or up to a branch.
pub struct Path {
    pub ops: Vec<Op>,
    pub end: End,
    /// The thread at the end of the path.
    pub state: Thread,
    /// The first path of each thread that it spawns.
    pub spawns: Vec<(u8, u16)>,
}

pub enum End {
    Halt(Halt),
    /// It goes on in a longer path, by the value that it waits for. Unless that is a choice, the path's
    /// last operation is the guard.
    Fork(Wait, SmallVec<[(Term, u16); 2]>),
}

pub struct Forest<'a> {
    /// The first path of thread `n` is number `n`, for the threads that the test starts with.
    pub paths: Vec<Path>,
    /// The length of the longest path of each thread.
    pub lengths: SmallVec<[usize; 8]>,
    slots: usize,
    operations: usize,
    is_thorough: bool,
    limits: Option<Limits<'a>>,
    /// The paths up to here have had their chance to be unfolded ahead.
    unfolded: usize,
}

impl<'a> Forest<'a> {
    /// Unfolds the threads. A thorough forest goes round loops too, so that it seldom needs to grow.
    /// Once `limits` expire, paths are cut or left out, and the forest is fit for nothing.
    pub fn new(program: &Program, is_thorough: bool, limits: Option<Limits<'a>>) -> Result<Self, Error> {
        let paths = Vec::with_capacity(program.threads);
        let mut forest = Self {
            paths,
            lengths: SmallVec::new(),
            slots: 0,
            operations: 0,
            is_thorough,
            limits,
            unfolded: 0,
        };
        for number in 0..program.threads {
            let (path, overflow) = forest.run(program, Thread::first(program, number), Vec::with_capacity(8));
            if let Some(op) = overflow.filter(|_| !path.state.has_looped()) {
                let message =
                    format!("too many operations: the limit is {} for all threads together", Widest::WIDTH);
                return Err(Error::new(op.site.position(), message));
            }
            forest.paths.push(path);
        }
        forest.unfold_ahead(program)?;
        Ok(forest)
    }

    /// How many members a set needs to hold any slot, cell or thread.
    pub fn width(&self, program: &Program) -> usize {
        self.slots.max(program.layout.cells()).max(program.layout.threads())
    }

    /// Whether no run can leave the paths that it has.
    pub fn is_closed(&self) -> bool {
        self.paths.iter().all(|path| match &path.end {
            End::Halt(_) => true,
            End::Fork(wait, children) => wait.need != Need::Function && children.len() == 2,
        })
    }

    /// Adds each path that goes on from one with a value. Returns false if there is no room for more.
    pub fn extend(&mut self, program: &Program, ends: &[(usize, Term)]) -> Result<bool, Error> {
        let before = self.paths.len();
        ends.iter().for_each(|&(parent, value)| self.fork(program, parent, value));
        self.unfold_ahead(program)?;
        Ok(self.paths.len() > before)
    }

    /// Unfolds both ways of every branch, as far as the bound on loops and the room allow.
    pub fn unfold_every_path(&mut self, program: &Program) -> Result<(), Error> {
        loop {
            let is_bare = |&number: &usize| matches!(&self.paths[number].end, End::Fork(_, children) if children.is_empty());
            let bare = (0..self.paths.len()).filter(is_bare);
            let ends: Vec<_> =
                bare.flat_map(|number| [(number, Term::TRUE), (number, Term::FALSE)]).collect();
            if !self.extend(program, &ends)? {
                return Ok(());
            }
        }
    }

    fn has_room(&self) -> bool {
        self.paths.len() < MOST_PATHS && self.operations < MOST_OPERATIONS && !self.is_late()
    }

    fn is_late(&self) -> bool {
        self.limits.is_some_and(|limits| limits.expired().is_some())
    }

    fn fork(&mut self, program: &Program, parent: usize, value: Term) {
        let Path { ops, end: End::Fork(wait, _), state, spawns } = &self.paths[parent] else { return };
        if !self.has_room() {
            return;
        }
        let (ops, spawns, mut state) = (ops.clone(), spawns.clone(), state.clone());
        state.resume(program, *wait, value);
        let child = self.paths.len() as u16;
        let path = Path { spawns, ..self.run(program, state, ops).0 };
        self.paths.push(path);
        if let End::Fork(_, children) = &mut self.paths[parent].end {
            children.push((value, child));
        }
    }

    /// Gives each new path the threads that it spawns, and while that is cheap, both ways of its branch.
    fn unfold_ahead(&mut self, program: &Program) -> Result<(), Error> {
        while self.unfolded < self.paths.len() {
            let parent = self.unfolded;
            self.unfolded += 1;
            if program.language.traits().spawns {
                self.spawn(program, parent);
            }
            let Path { end: End::Fork(wait, _), state, .. } = &self.paths[parent] else { continue };
            let is_cheap = match self.is_thorough {
                true => self.paths.len() < PATHS_AHEAD_IF_THOROUGH,
                false => self.paths.len() < PATHS_AHEAD && !state.has_looped(),
            };
            if wait.need == Need::Function && !program.conventions.calls_functions_from_memory {
                let message =
                    format!("`{}` cannot call a function read from memory", program.conventions.model);
                let error = Error::new(wait.site.position(), message);
                return Err(
                    error.with_help("the architecture gives that no meaning; the paper's models run it")
                );
            } else if wait.need != Need::Function && is_cheap && self.slots <= Widest::WIDTH / 2 {
                [Term::TRUE, Term::FALSE].into_iter().for_each(|value| self.fork(program, parent, value));
            }
        }
        Ok(())
    }

    fn spawn(&mut self, program: &Program, parent: usize) {
        let starts = self.paths[parent].ops.iter().filter_map(|op| match op.kind {
            Kind::Start(thread) => Some((thread, op.value)),
            _ => None,
        });
        for (thread, body) in starts.skip(self.paths[parent].spawns.len()).collect::<Vec<_>>() {
            if self.has_room() {
                let path = self.run(program, Thread::spawned(program, thread.into(), body), Vec::new()).0;
                let root = self.paths.len() as u16;
                self.paths.push(path);
                self.paths[parent].spawns.push((thread, root));
            }
        }
    }

    /// Runs a thread on from `ops`. Also returns the operation that found no slot, if one cut the path.
    fn run(&mut self, program: &Program, mut state: Thread, mut ops: Vec<Op>) -> (Path, Option<Op>) {
        let thread = state.number;
        self.lengths.resize(self.lengths.len().max(thread + 1), 0);
        let room = Widest::WIDTH - self.slots + self.lengths[thread];
        let (mut end, mut overflow) = (End::Halt(Halt::Bound), None);
        for step in 1..=MOST_STEPS {
            if step % STEPS_BETWEEN_POLLS == 0 && self.is_late() {
                break;
            }
            let (op, fork) = match state.advance(program, Term::identifier(thread, ops.len())) {
                Progress::Silent => continue,
                Progress::Issue(op) => (op, None),
                Progress::Halt(halt) => {
                    end = End::Halt(halt);
                    break;
                }
                Progress::Wait(wait) if wait.need == Need::Choice => {
                    end = End::Fork(wait, SmallVec::new());
                    break;
                }
                Progress::Wait(wait) => {
                    let sure = if wait.need == Need::Value {
                        Some(Term::UNIT)
                    } else {
                        program.terms.foresee(wait.on)
                    };
                    sure.inspect(|&value| state.resume(program, wait, value));
                    (Op::new(Kind::Guard, wait.site, Term::NONE, wait.on), sure.is_none().then_some(wait))
                }
            };
            if ops.len() == room {
                overflow = Some(op);
                break;
            }
            ops.push(op);
            if let Some(wait) = fork {
                end = End::Fork(wait, SmallVec::new());
                break;
            }
        }
        self.slots += ops.len().saturating_sub(self.lengths[thread]);
        self.lengths[thread] = self.lengths[thread].max(ops.len());
        self.operations += ops.len();
        program.language.forget(&mut state.local);
        (Path { ops, end, state, spawns: Vec::new() }, overflow)
    }
}
