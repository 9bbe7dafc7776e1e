//! Which of several configurations can still come to a wanted end. What one search learns, the next uses.

use crate::poller::Poller;
use crate::{Key, Limits, Successors, System, Wanderer};
use ahash::AHashMap;

/// Whether a run from some configuration has a wanted end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// None has.
    No,
    /// None was found, but some runs were cut short.
    Unknown,
    /// One has.
    Yes,
}

/// Answers for the configurations of one system, which must have no cycle.
pub struct Reachability<'a, S: System> {
    system: &'a S,
    /// What the end of a run is worth.
    judge: &'a dyn Fn(&[u32]) -> Reach,
    limits: Limits<'a>,
    known: AHashMap<Box<[u8]>, Reach>,
}

/// A configuration on the way down.
struct Frame<'a, C> {
    key: Box<[u8]>,
    judge: &'a dyn Fn(&[u32]) -> Reach,
    untried: Vec<C>,
    best: Reach,
}

impl<'a, S: System> Reachability<'a, S> {
    /// One that knows nothing yet.
    pub fn new(system: &'a S, judge: &'a dyn Fn(&[u32]) -> Reach, limits: Limits<'a>) -> Self {
        Self { system, judge, limits, known: AHashMap::new() }
    }

    /// Whether one of some runs from `start` has a wanted end. They are picked by chance, but alike on each call.
    pub fn is_hit_by_chance(&self, start: &S::Config, runs: usize) -> bool {
        let mut wanderer = Wanderer::new(self.system, self.limits);
        (0..runs).any(|_| {
            let mut is_hit = false;
            wanderer.run(start, 0, &mut |outcome| is_hit |= (self.judge)(outcome) == Reach::Yes);
            is_hit
        })
    }

    fn frame(&self, key: Box<[u8]>, untried: Vec<S::Config>) -> Frame<'a, S::Config> {
        Frame { key, judge: self.judge, untried, best: Reach::No }
    }

    /// Searches depth first from `start`, and gives up after `most` new configurations.
    pub fn of(&mut self, start: &S::Config, most: usize) -> Reach {
        let (mut key, mut visited, mut poller) = (Key::default(), 0, Poller::new(self.limits));
        let mut stack = vec![self.frame(Box::default(), vec![start.clone()])];
        while let Some(mut frame) = stack.pop() {
            let Some(config) = frame.untried.pop().filter(|_| frame.best != Reach::Yes) else {
                let Some(parent) = stack.last_mut() else { return frame.best };
                parent.best = parent.best.max(frame.best);
                self.known.insert(frame.key, frame.best);
                continue;
            };
            let key = key.pack(self.system, &config);
            if let Some(&reach) = self.known.get(key) {
                frame.best = frame.best.max(reach);
                stack.push(frame);
                continue;
            }
            visited += 1;
            let mut child = self.frame(key.into(), Vec::new());
            if visited > most || poller.expand(self.system, &config, &mut child).is_some() {
                break;
            }
            stack.extend([frame, child]);
        }
        Reach::Unknown
    }
}

impl<C: Clone> Successors<C> for Frame<'_, C> {
    fn step(&mut self, config: &C) {
        self.untried.push(config.clone());
    }

    fn end(&mut self, outcome: &[u32], _: &C) {
        self.best = self.best.max((self.judge)(outcome));
    }
}
