//! The paths of each thread. Those that go round loops, or are very many, are added when a search meets them.

use crate::capacity::{MOST_OPERATIONS_WITHOUT_LOOPS, Widest};
use crate::language::{Need, Wait};
use crate::operation::{Annotations, Kind, Op};
use crate::program::{Cutoff, Findings, Halt, Program, Progress, Thread};
use crate::set::Set;
use crate::term::Term;
use overtake_litmus::Error;
use overtake_search::{Limits, Stop};
use smallvec::SmallVec;

/// How many paths of a thread are unfolded on the chance that a run takes them.
const PATHS_AHEAD: usize = 600;
const PATHS_AHEAD_IF_THOROUGH: usize = 2048;
const MOST_PATHS: usize = u16::MAX as usize - 1024;
/// The most operations of all paths together.
const MOST_OPERATIONS: usize = 1 << 19;
/// The most steps of a thread from one branch on a value read to the next.
const MOST_STEPS: usize = 400_000;
/// A step that compares two passes of a long loop can take milliseconds.
const STEPS_BETWEEN_POLLS: usize = 32;

/// A thread from its start up to its end, or up to a branch.
pub struct Path {
    /// Its operations, those of the paths that it extends among them.
    pub ops: Vec<Op>,
    /// What comes after them.
    pub end: End,
    /// The thread at the end of the path.
    pub state: Thread,
    /// The first path of each thread that it spawns.
    pub spawns: Vec<(u8, u16)>,
}

/// How a path ends.
pub enum End {
    /// The thread stops.
    Halt(Halt),
    /// It goes on in a longer path, by the value that it waits for. Unless that is a choice, the path's
    /// last operation is the guard. The list has the values that are unfolded, each with its path.
    Fork(Wait, SmallVec<[(Term, u16); 2]>),
}

impl Path {
    /// The paths that extend it by one way of its branch, each with the value that leads there.
    pub fn children(&self) -> &[(Term, u16)] {
        if let End::Fork(_, children) = &self.end { children } else { &[] }
    }

    /// Whether it ends in a branch that has some way yet to be unfolded.
    pub fn is_open(&self) -> bool {
        matches!(&self.end, End::Fork(wait, children) if wait.need == Need::Function || children.len() < 2)
    }
}

/// A tree of paths for each thread. A path comes after the one that it extends.
pub struct Forest<'a> {
    /// The first path of thread `n` is number `n`, for the threads that the test starts with.
    pub paths: Vec<Path>,
    /// The length of the longest path of each thread.
    pub lengths: SmallVec<[usize; 8]>,
    /// The limit that has cut some path, or kept one out. The forest is then fit for nothing.
    pub(super) stop: Option<Stop>,
    /// How many paths each thread has.
    counts: SmallVec<[usize; 8]>,
    /// The sum of `lengths`.
    slots: usize,
    operations: usize,
    is_thorough: bool,
    limits: Limits<'a>,
    /// The loops whose counters have led past a limit.
    endless_loops: Vec<u32>,
    /// The most passes of loops that some run is known to keep, in one thread.
    passes_needed: u32,
    /// The paths up to here have had their chance to be unfolded ahead.
    unfolded: usize,
}

impl<'a> Forest<'a> {
    /// Unfolds the threads. A thorough forest goes round loops too, so that it seldom needs to grow.
    pub fn new(program: &Program, is_thorough: bool, limits: Limits<'a>) -> Result<Self, Error> {
        let mut forest = Self {
            paths: Vec::with_capacity(program.threads),
            lengths: SmallVec::new(),
            stop: None,
            counts: SmallVec::new(),
            slots: 0,
            operations: 0,
            is_thorough,
            limits,
            endless_loops: Vec::new(),
            passes_needed: 0,
            unfolded: 0,
        };
        let mut without_loops = 0;
        for number in 0..program.threads {
            let path = forest.run(program, Thread::first(program, number), Vec::with_capacity(8));
            if path.state.kept_passes() == 0 && !path.state.has_counted() {
                if let Some(op) = path.ops.get(MOST_OPERATIONS_WITHOUT_LOOPS - without_loops) {
                    let message = format!(
                        "too many operations: the limit is {MOST_OPERATIONS_WITHOUT_LOOPS} for all threads together"
                    );
                    return Err(Error::new(op.site.position(), message));
                }
                without_loops += path.ops.len();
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
        !self.paths.iter().any(Path::is_open)
    }

    /// Whether some thread branches on what it reads.
    pub fn has_forks(&self) -> bool {
        self.paths.iter().any(|path| matches!(path.end, End::Fork(..)))
    }

    /// The paths that no other extends. Between them they have every operation.
    pub fn leaves(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().filter(|path| path.children().is_empty())
    }

    /// Notes what the paths show of the program's loops, and the cells that they may access. That costs far less than a
    /// search, and finds most of what is wrongly taken on trust.
    pub fn report(&self, program: &Program, findings: &Findings) {
        self.endless_loops.iter().for_each(|&head| findings.note_endless(head));
        for access in self.leaves().flat_map(|path| &path.ops).filter(|op| op.kind.is_access()) {
            let cells = program.possible_cells(access).unwrap_or_default();
            cells.iter().for_each(|cell| findings.accesses.note_use(cell, access));
        }
    }

    /// Adds each path that goes on from one with a value. Returns false if there is no room for more.
    pub fn extend(&mut self, program: &Program, ends: &[(usize, Term)]) -> Result<bool, Error> {
        let before = self.paths.len();
        for &(parent, value) in ends {
            self.passes_needed = self.passes_needed.max(self.paths[parent].state.kept_passes());
            self.fork(program, parent, value);
        }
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

    /// Whether more paths can be added.
    pub fn has_room(&self) -> bool {
        self.paths.len() < MOST_PATHS && self.operations < MOST_OPERATIONS && self.stop.is_none()
    }

    fn must_stop(&mut self) -> bool {
        self.stop = self.stop.or_else(|| self.limits.expired());
        self.stop.is_some()
    }

    fn fork(&mut self, program: &Program, parent: usize, value: Term) {
        if self.must_stop() {
            return;
        }
        let Path { ops, end: End::Fork(wait, children), state, spawns } = &self.paths[parent] else { return };
        if !self.has_room() || children.iter().any(|child| child.0 == value) {
            return;
        }
        let (ops, spawns, mut state) = (ops.clone(), spawns.clone(), state.clone());
        state.resume(program, *wait, value);
        let child = self.paths.len() as u16;
        let path = Path { spawns, ..self.run(program, state, ops) };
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
            let Path { end: End::Fork(wait, _), .. } = &self.paths[parent] else { continue };
            if wait.need == Need::Function && !program.conventions.calls_functions_from_memory {
                let message =
                    format!("`{}` cannot call a function read from memory", program.conventions.model);
                let error = Error::new(wait.site.position(), message);
                return Err(
                    error.with_help("the architecture gives that no meaning; the paper's models run it")
                );
            } else if wait.need != Need::Function && self.is_worth_unfolding(parent) {
                [Term::TRUE, Term::FALSE].into_iter().for_each(|value| self.fork(program, parent, value));
            }
        }
        Ok(())
    }

    /// A path that no run takes makes the sets wider for nothing, while one that is missing costs a whole search.
    fn is_worth_unfolding(&self, parent: usize) -> bool {
        let state = &self.paths[parent].state;
        let most_paths = if self.is_thorough { PATHS_AHEAD_IF_THOROUGH } else { PATHS_AHEAD };
        let has_slots = state.has_counted() || self.slots < MOST_OPERATIONS_WITHOUT_LOOPS;
        let may_loop = self.is_thorough && self.slots <= MOST_OPERATIONS_WITHOUT_LOOPS / 2;
        self.counts[state.number] < most_paths
            && has_slots
            && (may_loop || state.kept_passes() <= self.passes_needed)
    }

    fn spawn(&mut self, program: &Program, parent: usize) {
        let starts = self.paths[parent].ops.iter().filter_map(|op| match op.kind {
            Kind::Start(thread) => Some((thread, op.value)),
            _ => None,
        });
        for (thread, body) in starts.skip(self.paths[parent].spawns.len()).collect::<Vec<_>>() {
            if self.has_room() {
                let path = self.run(program, Thread::spawned(program, thread.into(), body), Vec::new());
                let root = self.paths.len() as u16;
                self.paths.push(path);
                self.paths[parent].spawns.push((thread, root));
            }
        }
    }

    /// Runs a thread on from `ops`, and counts the path that this gives.
    fn run(&mut self, program: &Program, state: Thread, mut ops: Vec<Op>) -> Path {
        let mut state = state.without_answers();
        let thread = state.number;
        self.lengths.resize(self.lengths.len().max(thread + 1), 0);
        self.counts.resize(self.lengths.len(), 0);
        let most_slots =
            if program.watches_loops() { Widest::WIDTH } else { MOST_OPERATIONS_WITHOUT_LOOPS + 1 };
        let room = most_slots.saturating_sub(self.slots - self.lengths[thread]);
        let end = self.run_to_branch(program, &mut state, &mut ops, room).unwrap_or_else(|| {
            // A part may hold the identifiers of the later ones, so a path has all of an access or none.
            while ops.pop_if(|op| op.has_more_parts()).is_some() {}
            // The thread that has filled the slots need not be the one that finds none left.
            let longest =
                self.paths.iter().filter(|path| path.ops.len() > ops.len()).max_by_key(|path| path.ops.len());
            let culprit = longest.map_or(&state, |path| &path.state).counted_loop();
            self.endless_loops.extend(culprit.filter(|_| self.stop.is_none()));
            End::Halt(Halt::Bound(Cutoff::SIZE))
        });
        self.endless_loops.extend(state.counted_loop().filter(|_| state.lacks_room()));
        self.limits.resources.add_work(ops.len() as u64);
        self.slots += ops.len().saturating_sub(self.lengths[thread]);
        self.lengths[thread] = self.lengths[thread].max(ops.len());
        self.counts[thread] += 1;
        self.operations += ops.len();
        program.language.forget(&mut state.local);
        Path { ops, end, state, spawns: Vec::new() }
    }

    /// Returns `None` if the thread needs more than `room` operations, or too many steps.
    fn run_to_branch(
        &mut self,
        program: &Program,
        state: &mut Thread,
        ops: &mut Vec<Op>,
        room: usize,
    ) -> Option<End> {
        for step in 1..=MOST_STEPS {
            if step % STEPS_BETWEEN_POLLS == 0 && self.must_stop() {
                break;
            }
            let (op, fork) = match state.advance(program, Term::identifier(state.number, ops.len())) {
                Progress::Silent => continue,
                Progress::Issue(op) => (op, None),
                Progress::Halt(halt) => return Some(End::Halt(halt)),
                Progress::Wait(wait) if wait.need.is_free() => {
                    return Some(End::Fork(wait, SmallVec::new()));
                }
                Progress::Wait(wait) => {
                    // Where the way is sure, there is no fork. The guard is issued all the same, as a dependency.
                    let sure = match wait.need {
                        Need::Value => Some(Term::UNIT),
                        _ => state.foresee(program, wait.on),
                    };
                    sure.inspect(|&value| state.resume(program, wait, value));
                    let annotations =
                        if wait.need == Need::Pick { Annotations::PICK } else { Annotations::NONE };
                    (
                        Op { annotations, ..Op::new(Kind::Guard, wait.site, Term::NONE, wait.on) },
                        sure.is_none().then_some(wait),
                    )
                }
            };
            if ops.len() == room {
                break;
            }
            ops.push(op);
            if let Some(wait) = fork {
                return Some(End::Fork(wait, SmallVec::new()));
            }
        }
        None
    }
}
