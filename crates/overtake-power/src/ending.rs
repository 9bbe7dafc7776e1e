//! The end of a run: each write that the order lets be last at its location gives a final value.

use crate::config::{Config, Power};
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{Move, Order};
use overtake_search::Successors;

/// More ways than this to choose the final values are left to the search, which minds its limits.
const MOST_ENDINGS: usize = 256;

impl<S: Set> Power<'_, S> {
    /// Whether a run can go no further.
    pub fn is_over(&self, config: &Config<S>) -> bool {
        let (paths, uncommitted) = (&config.paths, config.uncommitted());
        if uncommitted.meets(paths.kinds.effects) {
            paths.choosing.is_empty() && self.slots.is_over(paths, self.choices(config), uncommitted)
        } else {
            uncommitted.is_empty() && paths.open.is_empty()
        }
    }

    /// The cells whose final values tell how this run ends: those that threads spin on, or else those shown.
    pub fn deciding_cells(&self, config: &Config<S>) -> S {
        let paths = &config.paths;
        if paths.spinning.is_empty() {
            return self.slots.shown_cells;
        }
        let reads = paths.spinning.gather(|thread| self.slots.facts_of(paths, thread).spin_reads);
        reads.gather(|read| S::one(paths.cell(read)))
    }

    /// Gives `next` the outcomes of a run that can go no further.
    pub fn finish(&self, config: &mut Config<S>, next: &mut dyn Successors<Config<S>>) {
        if let Err(end) = self.slots.judge(&config.paths, self.choices(config)) {
            if let Some(record) = end.filter(|_| self.can_keep_reservations(config)) {
                next.end(&record, config);
            }
            return;
        }
        let cells = self.deciding_cells(config);
        let Some(candidates) = Self::too_many_endings(config, cells) else {
            return self.choose_last(config, cells, &mut S::array(Term::NONE), next);
        };
        for order in candidates.iter().filter_map(|last| self.with_last(config, &config.order, last)) {
            next.step(&Config { order, is_settled: false, ..config.clone() });
        }
    }

    /// If there are too many, the writes that may be last at one location.
    fn too_many_endings(config: &Config<S>, cells: S) -> Option<S> {
        let undecided =
            || cells.iter().map(|cell| config.latest_writes_to(cell)).filter(|writes| writes.len() > 1);
        let endings = undecided().fold(1, |ways: usize, writes| ways.saturating_mul(writes.len()));
        undecided().next().filter(|_| endings > MOST_ENDINGS)
    }

    /// Tries each last write for each of `cells`. The choices for several locations must hold together.
    fn choose_last(
        &self,
        config: &mut Config<S>,
        mut cells: S,
        memory: &mut S::Array<Term>,
        next: &mut dyn Successors<Config<S>>,
    ) {
        // It recurses only where there is a choice. With the widest sets, a frame for each cell would fill the stack.
        while let Some(cell) = cells.first() {
            cells = cells.without_first();
            let writes = config.writes_to(cell);
            if writes.without_first().is_empty() {
                memory[cell] =
                    writes.first().map_or_else(|| self.initial(cell), |only| config.paths.values[only]);
                continue;
            }
            let candidates = config.latest_writes_to(cell);
            if let Some(only) = candidates.first().filter(|_| candidates.len() == 1) {
                if !self.make_last(config, only, memory) {
                    return;
                }
                continue;
            }
            let (order, trail) = (config.order, config.paths.trail.clone());
            for last in candidates.iter() {
                (config.order, config.paths.trail) = (order, trail.clone());
                if self.make_last(config, last, memory) {
                    self.choose_last(config, cells, memory, next);
                }
            }
            return;
        }
        if self.can_keep_reservations(config) {
            next.end(&self.slots.final_state(&config.paths, memory), config);
        }
    }

    /// Lets a write give the final value of its location. Returns false if the order does not allow that.
    fn make_last(&self, config: &mut Config<S>, last: usize, memory: &mut S::Array<Term>) -> bool {
        let Some(longer) = self.with_last(config, &config.order, last) else { return false };
        config.order = longer;
        config.paths.trail.push(|| (Move::Last(last), 0));
        memory[config.paths.cell(last)] = config.paths.values[last];
        true
    }

    /// `order` with a write after all others to its location, if it allows that.
    pub fn with_last(&self, config: &Config<S>, order: &Order<S>, last: usize) -> Option<Order<S>> {
        let others = config.writes_to(config.paths.cell(last)) - S::one(last);
        order.with(config.committed_writes(), others, last)
    }
}
