//! Looks for a run to a known fault that is short, and has as few reorderings as it can.
//!
//! `commute` is off here. It puts a write before a read that could have come first, which makes the read look stale.

use crate::config::{Config, Move};
use crate::fault::{Fault, Trouble};
use crate::key;
use crate::machine::{Machine, Subject};
use crate::search::{bounds_to_try, expand};
use overtake_engine::settings::Reduction;
use overtake_search::{Found, Key, Limits, Successors, System, cheapest};

/// The bytes that the search may store. Past that, the run that was found first will do.
const ROOM: usize = 8 << 20;
/// How many steps one reordering is as bad as.
const REORDERING: usize = 16;

struct Shortest<'m> {
    machine: &'m Machine<'m>,
    wanted: &'m Fault,
}

pub fn find(subject: &Subject<'_>, wanted: &Fault, limits: Limits<'_>) -> Option<Vec<Move>> {
    let mut settings = subject.settings.clone();
    settings.without.push(Reduction::Commute);
    let subject = Subject { settings: &settings, ..subject.clone() };
    let machine = &Machine::new(&subject, bounds_to_try(&subject).pop()?, limits);
    let cost = |config: &Config| config.trail.len() + REORDERING * config.memory.reorderings as usize;
    match cheapest(&Shortest { machine, wanted }, &machine.start(), cost, |_| true, ROOM, limits) {
        Found::Run(end) => Some(end.trail.to_vec()),
        _ => None,
    }
}

impl System for Shortest<'_> {
    type Config = Config;

    fn pack(&self, config: &Config, key: &mut Key) {
        key::pack(config, key);
    }

    fn expand(&self, config: &Config, next: &mut dyn Successors<Config>) {
        let Err(finding) = expand(self.machine, config, |after, _| next.step(&after)) else { return };
        if matches!(&finding.trouble, Trouble::Fault(fault) if fault.kind == self.wanted.kind) {
            let mut end = config.clone();
            finding.moves[config.trail.len()..].iter().for_each(|&last| end.trail.push(last));
            end.memory.reorderings = finding.reorderings;
            next.end(&[], &end);
        }
    }
}
