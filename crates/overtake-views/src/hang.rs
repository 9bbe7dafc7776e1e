//! Hangs: configurations from which no run ends.
//!
//! A pass of a loop that changes nothing is no step, so most hangs are configurations with no step at all. The others are
//! cycles with no way out, as when a thread backs off and tries again for a lock that is never freed. Each cycle has a step
//! that goes round an open loop, so after each such step a [`Prober`] looks for one way to an end. A cycle that has a way
//! out is no hang, however long a scheduler could keep to it.

use crate::config::Config;
use crate::fault::{Fault, FaultKind, Mention, Remark, Trouble};
use crate::key;
use crate::machine::Machine;
use crate::search::{Finding, expand};
use crate::thread::members;
use ahash::AHashSet;
use overtake_base::quoted;
use overtake_ir::{Op, Primitive};
use overtake_search::Key;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{PoisonError, RwLock};

/// The hang in which the threads of `config` are.
pub fn fault(machine: &Machine<'_>, config: &Config) -> Fault {
    let roster = &config.memory.roster;
    let mention = |thread: usize, site, action: String| Mention {
        thread: thread as u32,
        place: machine.place(site),
        action,
        event: u32::MAX,
    };
    let (mut mentions, mut is_deadlock) = (Vec::new(), true);
    for id in members(roster.started & !roster.ended).filter(|&id| roster.awaited_by(id) == 0) {
        let thread = &config.threads[id].thread;
        let site = machine.site(thread);
        let name = machine.name(site, 0).map(|name| quoted(&name));
        let action = match (&machine.program.code[thread.frame().pc as usize], name) {
            (Op::Primitive { primitive: Primitive::Lock, .. }, name) => {
                format!("waits here to lock {}", name.as_deref().unwrap_or("a mutex"))
            }
            (Op::Primitive { primitive: Primitive::Wake, .. }, _) => "waits here for a signal".into(),
            (Op::Primitive { primitive, .. }, name)
                if !primitive.may_fail() && primitive.order().acquires() =>
            {
                name.map_or("waits here".into(), |name| format!("waits here for {name}"))
            }
            (op, name) => {
                is_deadlock = false;
                let name = name.filter(|_| !matches!(op, Op::AtomicStore { .. } | Op::Choose { .. }));
                name.map_or("loops here".into(), |name| format!("spins here on {name}"))
            }
        };
        mentions.push(mention(id, site, action));
    }
    if mentions.is_empty() {
        mentions.extend(
            roster
                .waits
                .iter()
                .map(|wait| mention(wait.thread.into(), wait.site, "waits here to join a thread".into())),
        );
    }
    let message =
        if is_deadlock { "a deadlock: each thread that is left waits for ever" } else { "a loop never ends" };
    Fault::new(FaultKind::Hang, message, mentions)
}

#[derive(Default)]
pub struct Prober {
    /// The keys of configurations from which some run is known to end.
    can_end: RwLock<AHashSet<Box<[u8]>>>,
    bytes: AtomicUsize,
}

impl Prober {
    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// Goes depth first from `start` until a run ends. If none does, that is a hang. Any fault on the way is a finding too.
    ///
    /// A run that a bound cuts short might have ended. Then this gives the cutoff, and the search proves nothing.
    pub fn find_an_end(&self, machine: &Machine<'_>, start: &Config) -> Result<Option<Remark>, Box<Finding>> {
        let (mut visited, mut path, mut key) =
            (AHashSet::<Box<[u8]>>::new(), Vec::<Box<[u8]>>::new(), Key::default());
        let (mut open, mut in_cycle) = (vec![(start.clone(), 0, true)], start.clone());
        while let Some((config, depth, has_gone_round)) = open.pop() {
            key.clear();
            key::pack(&config, &mut key);
            path.truncate(depth);
            if self.can_end.read().unwrap_or_else(PoisonError::into_inner).contains(key.as_bytes()) {
                self.remember(path);
                return Ok(None);
            }
            if !visited.insert(key.as_bytes().into()) {
                // Others may yet end on the way to the hang. It is told where the fewest are left.
                let left = |config: &Config| config.memory.roster.running.count_ones();
                if has_gone_round && left(&config) <= left(&in_cycle) {
                    in_cycle = config;
                }
                continue;
            }
            if let Some(stop) = machine.limits.expired() {
                return Err(Finding::at(&config, Trouble::Stopped(stop)));
            }
            path.push(key.as_bytes().into());
            let first = open.len();
            let expansion =
                expand(machine, &config, |next, may_cycle| open.push((next, depth + 1, may_cycle)))?;
            let is_end = if machine.is_hopeful { !expansion.has_steps } else { expansion.has_end };
            if is_end || expansion.cutoff.is_some() {
                self.remember(path);
                return Ok(expansion.cutoff);
            }
            // A step that does not go round is more likely to get somewhere, and so is tried first.
            open[first..].sort_by_key(|&(_, _, may_cycle)| !may_cycle);
        }
        if machine.is_hopeful {
            // A thread that was put off might have halted, or met another fault.
            return Ok(Some(Remark {
                place: Default::default(),
                message: "a cycle has no way to a last step".into(),
            }));
        }
        Err(Finding::at(&in_cycle, Trouble::Fault(fault(machine, &in_cycle))))
    }

    fn remember(&self, path: Vec<Box<[u8]>>) {
        if !path.is_empty() {
            self.bytes.fetch_add(path.iter().map(|key| key.len() + 2 * size_of_val(key)).sum(), Relaxed);
            self.can_end.write().unwrap_or_else(PoisonError::into_inner).extend(path);
        }
    }
}
