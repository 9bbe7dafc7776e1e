//! `lookahead`: the accesses beyond the end of each path, each with what it waits for on that path.
//!
//! A way that is not yet unfolded adds nothing. That is safe, since the search starts again if a run takes it.

use crate::config::{Config, Machine};
use crate::precedence::{Halves, Precedences};
use overtake_program::set::Set;
use overtake_program::unfold::{Slot, Slots};
use overtake_search::Stop;

/// One half of some accesses beyond the end of a path.
#[derive(Clone, Copy)]
pub(super) struct Beyond<S> {
    /// The cells that they may go to.
    pub cells: S,
    pub writes: bool,
    /// What they all wait for on the path.
    pub after: Halves<S>,
}

/// By path.
pub(super) struct Prospects<S>(Vec<Vec<Beyond<S>>>);

impl<S: Set> Prospects<S> {
    pub fn new(slots: &Slots<'_, S, Precedences<S>>, has_forks: bool) -> Result<Self, Stop> {
        let paths = if has_forks { &slots.forest.paths[..] } else { &[] };
        let mut all = vec![Vec::new(); paths.len()];
        // A path comes after the one that it extends, so this meets it first.
        for (number, path) in paths.iter().enumerate().rev().filter(|(_, path)| !path.children().is_empty()) {
            slots.attempt.go_on()?;
            let (on_path, mut found) = (slots.path_facts[number].kinds.all, Vec::new());
            let mut add =
                |beyond: Beyond<S>| add(&mut found, Beyond { after: beyond.after.among(on_path), ..beyond });
            if !slots.attempt.settings.reductions().lookahead {
                add(Beyond { cells: S::below(slots.cells), writes: true, after: Halves::default() });
            }
            for &(_, child) in path.children() {
                for added in (slots.path_facts[usize::from(child)].kinds.all - on_path).iter() {
                    let Slot { op, possible_cells: cells, facts, .. } = slots.in_path(child, added);
                    op.kind.reads().then(|| add(Beyond { cells: *cells, writes: false, after: facts.read }));
                    op.kind
                        .is_write()
                        .then(|| add(Beyond { cells: *cells, writes: true, after: facts.write }));
                }
                all[usize::from(child)].iter().copied().for_each(&mut add);
            }
            all[number] = found;
        }
        Ok(Self(all))
    }
}

/// Adds to a list what is not covered by something that does as much and waits for the same. To wait for less will not do:
/// a guess then brings on the one, and only a step on the path brings on the other.
fn add<S: Set>(list: &mut Vec<Beyond<S>>, new: Beyond<S>) {
    let covers = |one: &Beyond<S>, other: &Beyond<S>| {
        other.cells.is_within(one.cells) && (one.writes || !other.writes) && one.after == other.after
    };
    if !list.iter().any(|old| covers(old, &new)) {
        list.retain(|old| !covers(&new, old));
        list.push(new);
    }
}

impl<S: Set> Machine<'_, S> {
    /// What a thread whose path is open may do beyond its end.
    #[inline]
    pub(super) fn beyond(&self, config: &Config<S>, thread: usize) -> &[Beyond<S>] {
        &self.shortcuts.prospects.0[config.paths.path_number(thread)]
    }

    /// Whether a guess may make some access of a thread ready.
    pub fn may_step_beyond(&self, config: &Config<S>, thread: usize) -> bool {
        config.paths.open.has(thread)
            && self.beyond(config, thread).iter().any(|beyond| config.missing(beyond.after).is_empty())
    }
}
