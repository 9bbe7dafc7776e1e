//! The search for a fault.

use crate::config::{Config, Move};
use crate::fault::{Remark, Trouble};
use crate::hang::{self, Prober};
use crate::key;
use crate::machine::{Bounds, Machine, Subject};
use crate::pile;
use crate::reduce::commute;
use crate::step;
use overtake_base::Error;
use overtake_engine::answer::{Answer, Completion, Size};
use overtake_ir::Pc;
use overtake_search::{Key, Limits, Stop, Successors, System, explore};
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock, PoisonError};

/// With no `--unroll`, how many passes of a loop are followed if each leads to a new state.
const USUAL_PASSES: u32 = 1000;
/// A search that goes on past its cuts tries only so many bounds on a pile, and only while it is small.
const BOUNDS_WITH_CUTS: usize = 3;
const SMALL_SEARCH: u64 = 20_000;

/// What a search says of a program.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// Why it ended, and the first fault that it found. At a fault, the status is [`Completion::Settled`].
    pub answer: Answer,
    /// The steps that lead to the fault.
    pub moves: Vec<Move>,
    /// What `main` returns in the runs that end, sorted.
    pub returned: Vec<u64>,
}

/// Searches every run of a program, up to the first fault. An error is something unsupported that a run gets to.
pub fn check(subject: &Subject<'_>, limits: Limits<'_>) -> Result<Verdict, Error> {
    // A hopeful search stops at its first cut, so it is cheap to find out that a bound is too low.
    for bounds in bounds_to_try(subject) {
        let mut hopeful = Machine::new(subject, bounds, limits);
        hopeful.is_hopeful = true;
        let mut search = Search::new(&hopeful);
        let verdict = search.run()?;
        if verdict.answer.status != Completion::Bounded {
            return Ok(verdict);
        } else if !search.has_stopped_at_a_pile {
            break;
        }
    }
    let mut bounds = bounds_to_try(subject).into_iter().take(BOUNDS_WITH_CUTS);
    loop {
        let machine = Machine::new(subject, bounds.next().expect("the last bound ends the loop"), limits);
        let verdict = Search::new(&machine).run()?;
        if verdict.answer.status != Completion::Bounded
            || verdict.answer.size.configurations > SMALL_SEARCH
            || bounds.len() == 0
        {
            return Ok(verdict);
        }
    }
}

pub(crate) fn bounds_to_try(subject: &Subject<'_>) -> Vec<Bounds> {
    match subject.settings.unroll {
        Some(passes) => vec![Bounds { passes, writes: passes as usize + 1 }],
        None => pile::USUAL_HEIGHTS.map(|writes| Bounds { passes: USUAL_PASSES, writes }).into(),
    }
}

/// What ends a search, and the steps that lead to it.
pub(crate) struct Finding {
    pub trouble: Trouble,
    pub moves: Vec<Move>,
    pub reorderings: u32,
}

impl Finding {
    pub fn at(config: &Config, trouble: Trouble) -> Box<Self> {
        Box::new(Self { trouble, moves: config.trail.to_vec(), reorderings: config.memory.reorderings })
    }
}

/// What one configuration leads to, besides other configurations.
#[derive(Default)]
pub(crate) struct Expansion {
    /// Whether some run ends there, or is cut short.
    pub has_end: bool,
    pub has_steps: bool,
    pub cutoff: Option<Remark>,
    pub failing_exit: Option<Pc>,
}

/// Calls `visit` with each successor that the reductions leave, and with whether its step may be on a cycle.
pub(crate) fn expand(
    machine: &Machine<'_>,
    config: &Config,
    mut visit: impl FnMut(Config, bool),
) -> Result<Expansion, Box<Finding>> {
    let chosen = commute::choose(machine, config).map_err(|(thread, halt)| {
        let (trouble, memory) = *halt;
        let moves = [config.trail.to_vec(), vec![Move { thread: thread as u32, choice: 0 }]].concat();
        Finding { trouble, moves, reorderings: memory.reorderings }
    })?;
    let mut expansion = Expansion { has_end: config.is_over(), ..Expansion::default() };
    for (thread, steps) in chosen {
        expansion.has_end |= steps.is_excused;
        expansion.failing_exit = expansion.failing_exit.or(steps.failing_exit);
        expansion.cutoff = expansion.cutoff.or(steps.cutoff);
        for (choice, mut outcome) in steps.outcomes.into_iter().enumerate() {
            let may_cycle = outcome.may_cycle;
            expansion.has_steps = true;
            // Trouble in a store is left for a step of its own to meet, so that a run to it can be replayed.
            let stores = if may_cycle { Some(0) } else { outcome.runner.make_lone_stores() };
            if stores.is_none() {
                let again =
                    step::steps(machine, config, thread).map_err(|halt| Finding::at(config, halt.0))?;
                outcome =
                    again.outcomes.into_iter().nth(choice).expect("a thread has the same steps each time");
            }
            match config.after(machine, outcome, choice) {
                Ok(mut next) => {
                    (0..stores.unwrap_or(0))
                        .for_each(|_| next.trail.push(Move { thread: thread as u32, choice: 0 }));
                    visit(next, may_cycle);
                }
                Err(remark) => {
                    expansion.has_end = true;
                    expansion.cutoff.get_or_insert_with(|| pile::judge(machine, config, thread, remark));
                }
            }
        }
    }
    if expansion.has_steps || expansion.has_end {
        Ok(expansion)
    } else {
        Err(Finding::at(config, Trouble::Fault(hang::fault(machine, config))))
    }
}

struct Search<'m> {
    machine: &'m Machine<'m>,
    prober: Prober,
    finding: OnceLock<Box<Finding>>,
    /// The least, so that it does not depend on the order of the search.
    cutoff: Mutex<Option<Remark>>,
    /// Likewise the first place that ends the process with a status other than 0, or else `Pc::MAX`.
    failing_exit: AtomicU32,
    /// Whether it was hopeful, and has given up at a pile that may end.
    has_stopped_at_a_pile: bool,
}

impl<'m> Search<'m> {
    fn new(machine: &'m Machine<'m>) -> Self {
        Self {
            machine,
            prober: Prober::default(),
            finding: OnceLock::new(),
            cutoff: Mutex::default(),
            failing_exit: Pc::MAX.into(),
            has_stopped_at_a_pile: false,
        }
    }

    /// Keeps a finding, or a cutoff.
    fn note(&self, found: Result<Option<Remark>, Box<Finding>>) {
        match found {
            Ok(Some(remark)) if self.machine.is_hopeful => {
                _ = self.finding.set(Box::new(Finding {
                    trouble: Trouble::Cut(remark),
                    moves: Vec::new(),
                    reorderings: 0,
                }));
            }
            Ok(Some(remark)) => {
                let mut least = self.cutoff.lock().unwrap_or_else(PoisonError::into_inner);
                *least = least.take().into_iter().chain([remark]).min();
            }
            Ok(None) => {}
            Err(finding) => _ = self.finding.set(finding),
        }
    }

    fn run(&mut self) -> Result<Verdict, Error> {
        let found = explore(&*self, &self.machine.start(), self.machine.limits);
        let mut returned: Vec<u64> =
            found.outcomes().map(|halves| u64::from(halves[0]) | u64::from(halves[1]) << 32).collect();
        returned.sort_unstable();
        let (configurations, transitions, bytes) = (found.configurations, found.transitions, found.bytes);
        let size = Size { configurations, transitions, partitions: 1, largest: configurations, bytes };
        let cutoff = self.cutoff.get_mut().unwrap_or_else(PoisonError::into_inner).take();
        let status = if found.stop == Stop::Complete && cutoff.is_some() {
            Completion::Bounded
        } else {
            found.stop.into()
        };
        let mut answer = Answer { cutoff: cutoff.map(Error::from), ..Answer::new(status, size) };
        answer.warnings.extend(failure_of_the_process(
            self.machine,
            self.failing_exit.load(Relaxed),
            &returned,
        ));
        let (trouble, moves) = self.finding.take().map(|found| (found.trouble, found.moves)).unzip();
        match trouble {
            None => {}
            Some(Trouble::Fault(fault)) => {
                answer = Answer { fault: Some(fault), ..Answer::new(Completion::Settled, size) }
            }
            Some(Trouble::Stopped(stop)) => answer.status = stop.into(),
            // A hopeful search has given up.
            Some(Trouble::Cut(remark)) => {
                self.has_stopped_at_a_pile = remark.message == pile::MAY_END;
                (answer.status, answer.cutoff) = (Completion::Bounded, Some(remark.into()))
            }
            Some(Trouble::Refused(remark)) => return Err(remark.into()),
        }
        Ok(Verdict { answer, moves: moves.unwrap_or_default(), returned })
    }
}

/// Many tests fail by their exit status, which is no fault. So the user is told if some run has one.
fn failure_of_the_process(machine: &Machine<'_>, failing_exit: Pc, returned: &[u64]) -> Option<Error> {
    let advice = "which is no fault: use `assert` or `abort` for a check that fails";
    if failing_exit != Pc::MAX {
        return Some(Error::in_source(
            machine.place(failing_exit),
            format!("some run exits here with a status other than 0, {advice}"),
        ));
    }
    let status = returned.iter().map(|&status| status as i32).find(|&status| status != 0)?;
    Some(Error::new(Default::default(), format!("`main` returns {status} in some run, {advice}")))
}

impl System for Search<'_> {
    type Config = Config;

    fn pack(&self, config: &Config, key: &mut Key) {
        key::pack(config, key);
    }

    fn heap_bytes(config: &Config) -> usize {
        config.heap_bytes()
    }

    fn shared_bytes(&self) -> usize {
        self.prober.bytes()
    }

    fn expand(&self, config: &Config, next: &mut dyn Successors<Config>) {
        // Once there is a finding, what is left of the search drains away.
        if self.finding.get().is_some() {
            return;
        }
        let expanded = expand(self.machine, config, |after, may_cycle| {
            if may_cycle && self.finding.get().is_none() {
                self.note(self.prober.find_an_end(self.machine, &after));
            }
            next.step(&after);
        });
        if let Ok(Expansion { failing_exit: Some(site), .. }) = expanded {
            self.failing_exit.fetch_min(site, Relaxed);
        }
        self.note(expanded.map(|expansion| expansion.cutoff));
        if let Some(returned) = config.returned() {
            next.end(&[returned as u32, (returned >> 32) as u32], config);
        }
    }
}
