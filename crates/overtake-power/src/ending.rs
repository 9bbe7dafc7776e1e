//! The end of a run: final values, and reservations.

use crate::system::{Config, Power};
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{Move, Order};
use overtake_search::Successors;

/// More ways than this to choose the final values are left to the search, which minds its limits.
const MOST_ENDINGS: usize = 256;

impl<S: Set> Power<'_, S> {
    /// Gives `next` the outcomes of a run that can go no further.
    pub fn finish(&self, config: &mut Config<S>, next: &mut dyn Successors<Config<S>>) {
        match self.slots.judge(&config.paths, self.choices(config)) {
            Ok(()) => match self.too_many_endings(config) {
                None => self.choose_last(config, self.slots.observed_cells, &mut S::array(Term::NONE), next),
                Some(candidates) => {
                    for last in candidates.iter() {
                        if let Some(order) = self.with_last(config, config.order, last) {
                            next.step(&Config { order, is_settled: false, ..config.clone() });
                        }
                    }
                }
            },
            Err(Some(record)) if self.keep_reservations(config, config.order).is_some() => {
                next.end(&record, config)
            }
            Err(_) => {}
        }
    }

    /// If there are too many, the writes that may be last at one location.
    fn too_many_endings(&self, config: &Config<S>) -> Option<S> {
        let candidates =
            |cell| config.writes_to(cell) - config.writes_to(cell).gather(|write| config.order[write]);
        let open = || self.slots.observed_cells.iter().map(candidates).filter(|writes| writes.len() > 1);
        let endings = open().fold(1, |ways: usize, writes| ways.saturating_mul(writes.len()));
        open().next().filter(|_| endings > MOST_ENDINGS)
    }

    /// Each write that the order lets be last at its location gives a final value.
    fn choose_last(
        &self,
        config: &mut Config<S>,
        cells: S,
        memory: &mut S::Array<Term>,
        next: &mut dyn Successors<Config<S>>,
    ) {
        let Some(cell) = cells.first() else {
            if self.keep_reservations(config, config.order).is_some() {
                next.end(&self.slots.final_state(&config.paths, memory), config);
            }
            return;
        };
        let writes = config.writes_to(cell);
        if writes.len() < 2 {
            memory[cell] =
                writes.first().map_or_else(|| self.initial(cell), |only| config.paths.values[only]);
            return self.choose_last(config, cells.without_first(), memory, next);
        }
        let (order, trail) = (config.order, config.paths.trail.clone());
        for last in writes.iter() {
            if let Some(longer) = self.with_last(config, order, last) {
                (config.order, config.paths.trail) = (longer, trail.clone());
                config.paths.trail.push(|| (Move::Last(last), 0));
                memory[cell] = config.paths.values[last];
                self.choose_last(config, cells.without_first(), memory, next);
            }
        }
    }

    /// `order` with a write after all others to its location, if it allows that.
    pub fn with_last(&self, config: &Config<S>, order: Order<S>, last: usize) -> Option<Order<S>> {
        let others = config.writes_to(config.paths.cell(last)) - S::one(last);
        order.with(config.paths.kinds.writes & config.committed, others, last)
    }

    /// An extension of `order` in which no write of another thread lies between the one that a `lwarx` took
    /// and its `stwcx.`, and in which the successful `stwcx.`s agree with program order.
    pub fn keep_reservations(&self, config: &Config<S>, order: Order<S>) -> Option<Order<S>> {
        if config.conditional.is_empty() {
            return Some(order);
        }
        let Some(ways) = self.open_pair(config, &order) else {
            return self.agrees_with_program_order(config, &order).then_some(order);
        };
        ways.into_iter().flatten().find_map(|(earlier, later)| {
            let order = order.with(config.paths.kinds.writes & config.committed, S::one(earlier), later)?;
            self.keep_reservations(config, order)
        })
    }

    /// Two edges, one of which the order must get.
    fn open_pair(&self, config: &Config<S>, order: &Order<S>) -> Option<[Option<(usize, usize)>; 2]> {
        let is_before = |earlier, later| order[later].has(earlier);
        config.conditional.iter().find_map(|stwcx| {
            let taken = self
                .slots
                .slot(&config.paths, stwcx)
                .facts
                .lwarx
                .map_or(S::EMPTY, |lwarx| config.took[lwarx]);
            let others = config.writes_to(config.paths.cell(stwcx)) - self.slots.siblings(stwcx) - taken;
            let is_outside =
                |&other: &usize| is_before(stwcx, other) || taken.iter().any(|w| is_before(other, w));
            let other = others.iter().find(|other| !is_outside(other))?;
            Some([Some((stwcx, other)), taken.first().map(|write| (other, write))])
        })
    }

    /// Once no pair is open, the `stwcx.`s of each location are in a total order.
    fn agrees_with_program_order(&self, config: &Config<S>, order: &Order<S>) -> bool {
        let paths = &config.paths;
        let ahead = |stwcx| self.slots.earlier(stwcx) | order[stwcx] & paths.users[paths.cell(stwcx)];
        let mut rest = config.conditional;
        while let Some(first) = rest.iter().find(|&stwcx| !ahead(stwcx).meets(rest)) {
            rest.remove(first);
        }
        rest.is_empty()
    }
}
