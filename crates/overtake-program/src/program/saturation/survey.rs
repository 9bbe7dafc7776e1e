//! What each thread could do if a read could take any value that is ever written to its cell.
//!
//! That covers every run of a model in which no value comes out of thin air: there each write is made from reads
//! that were answered before it. The survey gives up if a thread might meet a fault, use a lock or a thread, or hang.
//!
//! A thread that hangs would go round its loop for ever with no other thread running. So there is no hang if, from the
//! head of each loop, each thread would finish when left alone with any memory. Lock-free code does.

use crate::language::{Action, Local, Need};
use crate::operation::{Kind, Op};
use crate::program::Program;
use crate::term::Term;
use ahash::HashSet;
use std::collections::BTreeMap;

/// The most steps of all threads together, which take some tens of milliseconds.
const MOST_STEPS: u32 = 200_000;
/// A thread that takes more steps than this when left alone is taken to spin.
const MOST_STEPS_ALONE: u32 = 500;

pub(super) struct Survey<'a> {
    program: &'a Program<'a>,
    /// For each cell, the values that it may hold.
    pub values: Vec<Vec<Term>>,
    /// For each thread, the states that it may finish in.
    pub ends: Vec<Vec<Local>>,
    /// For each cell, the size of its accesses.
    sizes: Vec<Option<u8>>,
    steps: u32,
}

/// One way for a thread to go on.
struct Move {
    local: Local,
    /// The cell that it has read or written, and what that then holds.
    access: Option<(usize, Term)>,
    is_at_loop_head: bool,
    /// Whether a conditional write has failed for no reason.
    is_spurious: bool,
}

impl Move {
    fn to(local: Local) -> Self {
        Self { local, access: None, is_at_loop_head: false, is_spurious: false }
    }
}

/// The cells whose values a thread that runs alone has met.
type Memory = BTreeMap<usize, Term>;

impl<'a> Survey<'a> {
    pub fn of(program: &'a Program<'a>) -> Option<Self> {
        let initial = |cell| program.layout.initial(cell).into_iter().collect();
        let values: Vec<Vec<Term>> = (0..program.layout.named_cells()).map(initial).collect();
        let (ends, sizes) = (vec![Vec::new(); program.threads], vec![None; values.len()]);
        let mut survey = Self { program, values, ends, sizes, steps: 0 };
        // A new value may send any thread another way, so the threads are run until none turns up.
        let loop_heads = loop {
            let before = survey.values.clone();
            let heads: Vec<_> =
                (0..program.threads).map(|thread| survey.run(thread)).collect::<Option<_>>()?;
            if survey.values == before {
                break heads;
            }
        };
        for (thread, heads) in loop_heads.into_iter().enumerate() {
            heads.into_iter().try_for_each(|head| survey.finish_alone(thread, head))?;
        }
        Some(survey)
    }

    /// Runs a thread in every way, and gives its states at the heads of loops.
    fn run(&mut self, thread: usize) -> Option<Vec<Local>> {
        let language = &self.program.language;
        let (mut open, mut seen, mut heads) = (vec![language.start(thread)], HashSet::default(), Vec::new());
        self.ends[thread].clear();
        while let Some(local) = open.pop() {
            if language.is_value(&self.program.terms, &local) {
                self.ends[thread].push(local);
                continue;
            }
            for Move { local, access, is_at_loop_head, .. } in self.moves(thread, local, &Memory::new())? {
                if let Some((cell, value)) =
                    access.filter(|(cell, value)| !self.values[*cell].contains(value))
                {
                    self.values[cell].push(value);
                }
                if seen.insert((local.clone(), is_at_loop_head)) {
                    heads.extend(is_at_loop_head.then(|| local.clone()));
                    open.push(local);
                }
            }
        }
        // A wrong value in a register is a fault if that register is observed.
        let is_sound = |end: &Local| !end.terms.iter().any(|term| term.is_wrong());
        self.ends[thread].iter().all(is_sound).then_some(heads)
    }

    /// Fails unless a thread that runs alone from `start` finishes, whatever memory holds.
    fn finish_alone(&mut self, thread: usize, start: Local) -> Option<()> {
        let mut open = vec![(start, Memory::new(), 0)];
        while let Some((local, memory, steps)) = open.pop() {
            if steps > MOST_STEPS_ALONE {
                return None;
            } else if self.program.language.is_value(&self.program.terms, &local) {
                continue;
            }
            for next in self.moves(thread, local, &memory)?.into_iter().filter(|next| !next.is_spurious) {
                let mut memory = memory.clone();
                memory.extend(next.access);
                open.push((next.local, memory, steps + 1));
            }
        }
        Some(())
    }

    /// The ways in which a thread can take a step. A cell that is not in `memory` may hold any of its values.
    fn moves(&mut self, thread: usize, mut local: Local, memory: &Memory) -> Option<Vec<Move>> {
        self.steps = Some(self.steps + 1).filter(|&steps| steps <= MOST_STEPS)?;
        let Program { terms, language, .. } = self.program;
        let resumed = |mut local: Local, value| {
            language.resume(terms, &mut local, value);
            Move::to(local)
        };
        let mut moves = match language.step(terms, &mut local, Term::identifier(thread, 0)) {
            Action::Silent | Action::Done => vec![Move::to(local)],
            Action::Loop(..) => vec![Move { is_at_loop_head: true, ..Move::to(local) }],
            Action::Issue(op) => self.moves_after(&op, thread, local, memory)?,
            Action::Wait(wait) => match wait.need {
                Need::Choice => {
                    vec![
                        resumed(local.clone(), Term::TRUE),
                        Move { is_spurious: true, ..resumed(local, Term::FALSE) },
                    ]
                }
                Need::Branch | Need::Value if wait.fault(self.program, wait.on).is_none() => {
                    vec![resumed(local, wait.on)]
                }
                _ => return None,
            },
            Action::Fault(_) | Action::Abandon | Action::NewReference(..) | Action::Spawn(..) => return None,
        };
        moves.iter_mut().for_each(|next| language.forget(&mut next.local));
        Some(moves)
    }

    /// The ways to go on for a thread that has just issued `op`.
    fn moves_after(&mut self, op: &Op, thread: usize, local: Local, memory: &Memory) -> Option<Vec<Move>> {
        // An engine that has updates, parts or picks would need more ways than these.
        if op.kind.is_effect() || op.kind == Kind::Update || !op.part.is_whole() || op.value.is_wrong() {
            return None;
        } else if !op.kind.is_access() {
            return Some(vec![Move::to(local)]);
        }
        let cell = self.cell_of(op)?;
        let values = match memory.get(&cell) {
            _ if op.kind.is_write() => vec![op.value],
            Some(&value) => vec![value],
            None => self.values[cell].clone(),
        };
        let with_value = |value: Term| {
            let answer = |leaf| if leaf == Term::identifier(thread, 0) { value } else { leaf };
            let mut local = local.clone();
            local.terms.iter_mut().for_each(|term| *term = self.program.terms.substitute(*term, answer));
            Move { access: Some((cell, value)), ..Move::to(local) }
        };
        Some(values.into_iter().map(with_value).collect())
    }

    /// The cell of an access, unless that has none or its size might get the test refused.
    fn cell_of(&mut self, access: &Op) -> Option<usize> {
        let layout = &self.program.layout;
        let cell = layout.cell(access.address)?;
        let size = *self.sizes.get_mut(cell)?.get_or_insert(access.bytes);
        (size == access.bytes && layout.is_of_size(cell, size)).then_some(cell)
    }
}
