//! The literal engine: the paper's rules as they stand, on a temporary store that is a sequence.
//!
//! It is the specification in code, what `count` measures, and what checks a witness.

mod commute;
mod config;
mod memory;
mod stores;
mod threads;
mod visibility;

pub(crate) use commute::Why;
pub(crate) use config::{Config, Entry};
pub(crate) use stores::MaximalStores;
pub(crate) use threads::Stepped;

use crate::model::StoreModel;
use overtake_program::operation::Kind;
use overtake_program::program::{EndRecord, Observed, Program, Stuck};
use overtake_program::term::Term;
use overtake_search::{Key, Successors, System};

/// The paper's ways to visit fewer configurations.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shortcuts {
    /// R5 as refined with `live` and `rdt`.
    pub refined: bool,
    /// R5 never applies to a reference that serves as a register.
    pub registers: bool,
    /// No memory rule applies while a thread can move. This loses outcomes if a thread can wait.
    pub threads_first: bool,
}

pub(crate) struct Literal<'a> {
    pub model: &'a StoreModel,
    pub program: &'a Program<'a>,
    pub shortcuts: Shortcuts,
}

impl Literal<'_> {
    /// Gives `next` each configuration that a memory rule leads to from the entry at `index`.
    fn memory_steps(&self, config: &Config, index: usize, next: &mut impl FnMut(Config)) {
        let entry = &config.store[index];
        if let Ok(after) = self.perform(config, index) {
            next(after);
        }
        if entry.op.kind == Kind::Read && !entry.is_mark {
            (0..index).filter_map(|write| self.r2_read_early(config, index, write).ok()).for_each(next);
        } else if entry.op.kind == Kind::Write {
            self.visibilities(config, index, |set| {
                self.r5_write_early(config, index, set).into_iter().for_each(&mut *next)
            });
        }
    }

    /// The rule that takes the entry at `index` out of the store.
    pub fn perform(&self, config: &Config, index: usize) -> Result<Config, Why> {
        let entry = &config.store[index];
        match entry.op.kind {
            _ if entry.is_mark => self.r3_drop_mark(config, index),
            Kind::Read | Kind::Reserve => self.r1_read(config, index),
            Kind::Write | Kind::WriteIf | Kind::Update => self.r4_write(config, index),
            _ => self.r6_barrier(config, index),
        }
    }

    /// Whether all that is pending waits for a lock or a thread.
    pub fn is_stuck(&self, config: &Config) -> bool {
        let is_stuck = |index: usize| {
            config.store[index].op.kind.is_effect()
                && matches!(self.r6_barrier(config, index), Err(Why::Stuck))
        };
        (0..config.store.len()).all(is_stuck)
    }

    /// What to record of a run that can go no further.
    pub fn outcome(&self, config: &Config) -> Option<EndRecord> {
        let threads = config.threads.iter().map(|running| &running.thread);
        let halts = threads.filter_map(|thread| Some((thread.number, thread.halt(self.program)?)));
        let stuck = config.store.iter().filter_map(|entry| {
            let object = self.target(entry).ok()?.ok()?;
            let awaited = if entry.op.kind == Kind::Take { *config.locks.get(&object)? } else { object };
            Some(Stuck { thread: entry.thread, awaited, site: entry.op.site })
        });
        let value = |observed| match observed {
            Observed::Cell(cell) => config.memory[cell],
            Observed::Register(thread, register) => config.threads[thread].thread.local.terms[register],
        };
        self.program
            .judge(config.fault, halts, &stuck.collect::<Vec<_>>())
            .map_or_else(|end| end, |()| Some(self.program.final_state(value)))
    }
}

impl System for Literal<'_> {
    type Config = Config;

    fn pack(&self, config: &Config, key: &mut Key) {
        config.pack(key);
    }

    fn heap_bytes(config: &Config) -> usize {
        size_of_val(config.store.as_slice()) + size_of_val(config.threads.as_slice())
    }

    fn expand(&self, config: &Config, next: &mut dyn Successors<Config>) {
        let mut threads_move = false;
        for thread in 0..config.threads.len() {
            for succeeds in [Term::TRUE, Term::FALSE] {
                let Some(Stepped { config, is_choice, .. }) = self.thread_step(config, thread, succeeds)
                else {
                    break;
                };
                threads_move = true;
                next.step(&config);
                if !is_choice {
                    break;
                }
            }
        }
        if !threads_move && self.is_stuck(config) {
            self.outcome(config).inspect(|record| next.end(record, config));
        } else if !(threads_move && self.shortcuts.threads_first) {
            // Of two like barriers side by side, either leaves the same store.
            let is_new =
                |&index: &usize| index == 0 || !config.store[index].is_twin_of(&config.store[index - 1]);
            for index in (0..config.store.len()).filter(is_new) {
                self.memory_steps(config, index, &mut |config| next.step(&config));
            }
        }
    }
}
