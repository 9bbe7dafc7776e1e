//! Figure 1: the interleaving semantics, against which `sc` is tested. Each operation has its effect
//! in the step that issues it, so there is no temporary store, and loops need no bound.

use overtake_engine::answer::Answer;
use overtake_engine::settings::Settings;
use overtake_litmus::{Error, Test};
use overtake_program::language::{FrontEnd, Need};
use overtake_program::layout::Cuts;
use overtake_program::operation::{Kind, Op};
use overtake_program::program::{Findings, Halt, Observed, Program, Progress, Purpose, Stuck, Thread};
use overtake_program::term::Term;
use overtake_search::{Key, Limits, Successors, System, explore};
use std::collections::{BTreeMap, BTreeSet};

/// The final states of a test when its threads take turns. Every `stwcx.` fails.
pub fn interleave(test: &Test, front_end: &dyn FrontEnd, limits: Limits<'_>) -> Result<Answer, Error> {
    let conventions = crate::model::conventions("interleaving");
    let mut program =
        Program::new(test, front_end, &conventions, &Settings::default(), Purpose::Check, Cuts::default())?;
    program.ignore_loops();
    let start = Config {
        memory: (0..).map_while(|cell| Some((cell, program.layout.initial(cell)?))).collect(),
        threads: (0..program.threads).map(|number| (number, Thread::first(&program, number))).collect(),
        locks: BTreeSet::new(),
    };
    let findings = &Findings::new(&program, &Settings::default());
    program.answer(&explore(&Interleaving(&program, findings), &start, limits), findings, limits, None)
}

struct Interleaving<'a>(&'a Program<'a>, &'a Findings);

#[derive(Clone)]
struct Config {
    memory: BTreeMap<usize, Term>,
    threads: BTreeMap<usize, Thread>,
    locks: BTreeSet<usize>,
}

impl Interleaving<'_> {
    /// Has the effect of an operation, and gives its result. Gives `None` if it must wait.
    fn perform(&self, config: &mut Config, op: &Op) -> Option<Result<Term, Term>> {
        let program = self.0;
        let object = match op.kind {
            Kind::Barrier(_) | Kind::Failure | Kind::Check | Kind::Guard => return Some(Ok(Term::UNIT)),
            Kind::Start(thread) => {
                config.threads.insert(thread.into(), Thread::spawned(program, thread.into(), op.value));
                return Some(Ok(Term::UNIT));
            }
            _ => program.target(op, op.address, self.1),
        };
        let Ok(object) = object else { return Some(object.map(|_| Term::UNIT)) };
        let old = config.memory.get(&object).copied().unwrap_or(Term::UNIT);
        match op.kind {
            Kind::Take if !config.locks.insert(object) => return None,
            Kind::Join if config.threads[&object].halt(program) != Some(Halt::Done) => return None,
            Kind::Free => config.locks.retain(|&lock| lock != object),
            kind if kind.is_write() => {
                config.memory.insert(object, program.terms.substitute(op.value, |_| old));
            }
            _ => {}
        }
        Some(Ok(if op.kind.is_access() { old } else { Term::UNIT }))
    }
}

impl System for Interleaving<'_> {
    type Config = Config;

    fn pack(&self, config: &Config, key: &mut Key) {
        let memory = config.memory.iter().flat_map(|(&cell, value)| [cell as u32, value.0]);
        let sizes = [config.memory.len(), config.locks.len()];
        sizes
            .iter()
            .chain(&config.locks)
            .map(|&n| n as u32)
            .chain(memory)
            .for_each(|number| key.number(number));
        for (&number, thread) in &config.threads {
            key.number(number as u32);
            thread.pack(key);
        }
    }

    fn expand(&self, config: &Config, next: &mut dyn Successors<Config>) {
        let program = self.0;
        let (mut moves, mut stuck) = (false, Vec::new());
        for (&number, thread) in config.threads.iter().filter(|(_, thread)| thread.halt(program).is_none()) {
            let (mut after, mut thread) = (config.clone(), thread.clone());
            match thread.advance(program, Term::identifier(number, 0)) {
                Progress::Issue(op) => match self.perform(&mut after, &op) {
                    Some(Ok(value)) => {
                        thread.terms().for_each(|term| *term = program.terms.substitute(*term, |_| value))
                    }
                    Some(Err(wrong)) => drop(thread.stop(Halt::Fault(wrong))),
                    None => {
                        // No thread is ever cut short here, so it does not matter which is awaited.
                        stuck.push(Stuck { thread: number, awaited: number, site: op.site });
                        continue;
                    }
                },
                Progress::Wait(wait) if wait.need == Need::Choice => {
                    thread.resume(program, wait, Term::FALSE)
                }
                _ => {}
            }
            after.threads.insert(number, thread);
            moves = true;
            next.step(&after);
        }
        if !moves {
            let value = |observed| match observed {
                Observed::Cell(cell) => config.memory[&cell],
                Observed::Register(thread, register) => config.threads[&thread].local.terms[register],
            };
            let halts =
                config.threads.iter().filter_map(|(&number, thread)| Some((number, thread.halt(program)?)));
            let record = program
                .judge(None, halts, &stuck)
                .map_or_else(|end| end, |()| Some(program.final_state(value)));
            record.inspect(|record| next.end(record, config));
        }
    }
}
