//! Tells a loop that only spins from one that must be bounded.
//!
//! If a thread comes back to a state that it was in, and has issued nothing since that lasts, the run
//! need not go on. Leave that pass out of any run that does: the thread goes the same way, and memory
//! gets the same values. The reads and barriers left out only ever held something back, so what remains
//! is a run too, with the same final state.

use super::{Halt, Program};
use crate::language::{Local, Need, Pass, Wait};
use crate::operation::{Kind, Op};
use crate::term::{Operator, Site, Term, Terms};
use overtake_search::Key;

/// A pass with more branches than this is not seen to spin, and is bounded instead.
const MOST_VISITS: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Loops {
    unroll: u32,
    heads: Vec<Head>,
    /// The states at loop heads and after branches, since the last operation that lasts.
    visits: Vec<Visit>,
    locks: u32,
    /// Whether the last pass only spun. It may wait for what an update reads.
    spun: Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Head {
    number: u32,
    passes: u32,
    issued: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Visit {
    local: Local,
    locks: u32,
    /// Whether each update since has written the value that it read, as a failed `xchg` on a lock does.
    unchanged: Term,
}

impl Visit {
    /// Whether `local` is this state again, after a pass that only spun. That may wait for what updates read,
    /// and for nothing else: an update is followed by a `sync`, so to wait for it holds nothing back.
    fn is_repeated(&self, terms: &Terms, local: &Local) -> Option<Term> {
        if self.local == *local {
            return Some(self.unchanged);
        } else if self.local.counter != local.counter || !self.unchanged.has_identifiers() {
            return None;
        }
        let both = |left, right| terms.operate(Operator::Both, Site::default(), left, right);
        let changes = self.local.terms.iter().zip(&local.terms).filter(|(old, new)| old != new);
        let same =
            changes.map(|(&old, &new)| terms.operate(Operator::Equal(true), Site::default(), old, new));
        let repeated = same.fold(self.unchanged, both);
        let (mut updates, mut waits_for_more) = (Vec::new(), false);
        terms.identifiers(self.unchanged, &mut |thread, number| updates.push((thread, number)));
        terms.identifiers(repeated, &mut |thread, number| {
            waits_for_more |= !updates.contains(&(thread, number))
        });
        (!waits_for_more).then_some(repeated)
    }
}

impl Loops {
    pub fn new(unroll: u32) -> Self {
        Self { unroll, heads: Vec::new(), visits: Vec::new(), locks: 0, spun: Term::FALSE }
    }

    pub fn has_looped(&self) -> bool {
        self.heads.iter().any(|head| head.passes > 0)
    }

    /// What must happen before the thread's next step.
    pub fn interruption(&self) -> Option<Result<Wait, Halt>> {
        match self.spun {
            Term::TRUE => Some(Err(Halt::Repeat)),
            Term::FALSE => {
                self.heads.iter().any(|head| head.passes > self.unroll).then_some(Err(Halt::Bound))
            }
            on => Some(Ok(Wait { need: Need::Branch, on, site: Site::default() })),
        }
    }

    /// Takes `value` if the wait was an [`Loops::interruption`], and tells whether it was.
    pub fn resume(&mut self, value: Term) -> bool {
        let was_waiting = self.spun != Term::FALSE;
        if was_waiting {
            self.spun = value;
        }
        was_waiting
    }

    pub fn count(&mut self, number: u32, pass: Pass) {
        let index = self.heads.iter().position(|head| head.number == number).unwrap_or_else(|| {
            self.heads.push(Head { number, passes: 0, issued: false });
            self.heads.len() - 1
        });
        let head = &mut self.heads[index];
        head.passes += u32::from(pass == Pass::Always || pass == Pass::IfIssued && head.issued);
        head.issued = false;
    }

    pub fn visit(&mut self, program: &Program, local: &Local) {
        let mut local = local.clone();
        program.language.forget(&mut local);
        let mut repeats = self.visits.iter().enumerate().rev();
        if let Some((index, spun)) =
            repeats.find_map(|(index, visit)| Some((index, visit.is_repeated(&program.terms, &local)?)))
        {
            self.visits.remove(index);
            self.spun = spun;
        } else if self.visits.len() == MOST_VISITS {
            self.visits.remove(0);
        }
        self.visits.push(Visit { local, locks: self.locks, unchanged: Term::TRUE });
    }

    pub fn note(&mut self, program: &Program, op: &Op, identifier: Term) {
        self.heads.iter_mut().for_each(|head| head.issued = true);
        match op.kind {
            Kind::Write | Kind::WriteIf | Kind::Start(_) => self.visits.clear(),
            Kind::Update => {
                let same = program.terms.operate(Operator::Equal(true), op.site, op.value, identifier);
                for visit in &mut self.visits {
                    visit.unchanged = program.terms.operate(Operator::Both, op.site, visit.unchanged, same);
                }
            }
            // A reservation that is renewed looks the same in the thread, yet may serve where the old would not.
            Kind::Reserve => self.visits.retain(|visit| !program.language.is_reserving(&visit.local)),
            Kind::Take => self.locks += 1,
            // A pass that frees a lock and takes it again lets other threads in, and that lasts.
            Kind::Free => {
                self.locks -= 1;
                self.visits.retain(|visit| visit.locks <= self.locks);
            }
            _ => {}
        }
    }

    pub fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        let visits = self.visits.iter_mut();
        visits
            .flat_map(|visit| visit.local.terms.iter_mut().chain([&mut visit.unchanged]))
            .chain([&mut self.spun])
    }

    pub fn pack(&self, key: &mut Key) {
        let sizes = [self.heads.len() as u32, self.visits.len() as u32, self.locks, self.spun.0];
        let heads = self.heads.iter().flat_map(|head| [head.number, head.passes, head.issued.into()]);
        let visits = self.visits.iter().flat_map(|visit| [visit.locks, visit.unchanged.0]);
        sizes.into_iter().chain(heads).chain(visits).for_each(|number| key.number(number));
        self.visits.iter().for_each(|visit| visit.local.pack(key));
    }
}
