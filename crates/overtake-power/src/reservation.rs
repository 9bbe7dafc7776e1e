//! Reservations: no write of another thread may lie between the one that a `lwarx` took and its `stwcx.`.

use crate::config::{Config, Power};
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_program::unfold::Order;

impl<S: Set> Power<'_, S> {
    /// The write that the `lwarx` of a `stwcx.` took, or none for the initial value.
    #[inline]
    pub fn reserved(&self, config: &Config<S>, stwcx: usize) -> S {
        self.waits(config, stwcx).earlier.lwarx.map_or(S::EMPTY, |lwarx| config.took[lwarx.into()])
    }

    /// The `lwarx` of each `stwcx.` of a thread that is to succeed, and has not committed.
    #[inline]
    pub fn reserving_reads(&self, config: &Config<S>, thread: usize) -> S {
        let writes = config.uncommitted() & config.paths.kinds.writes & self.slots.own[thread];
        writes.gather(|write| match self.slots.slot(&config.paths, write) {
            slot if slot.op.kind == Kind::WriteIf => {
                slot.facts.earlier.lwarx.map_or(S::EMPTY, |lwarx| S::one(lwarx.into()))
            }
            _ => S::EMPTY,
        })
    }

    /// The writes of other threads that `order` has yet to put before the reserved write, or after the `stwcx.`.
    #[inline]
    pub fn intruders(&self, config: &Config<S>, order: &Order<S>, stwcx: usize) -> S {
        let reserved = self.reserved(config, stwcx);
        let others = config.writes_to(config.paths.cell(stwcx)) - self.slots.siblings(stwcx) - reserved;
        (others - reserved.gather(|write| order[write])).keep(|other| !order[other].has(stwcx))
    }

    /// The edges that would put an intruder out of the way, each as its earlier and its later write.
    fn ways_out(
        &self,
        config: &Config<S>,
        stwcx: usize,
        intruder: usize,
    ) -> impl Iterator<Item = (usize, usize)> + use<S> {
        let before = self.reserved(config, stwcx).first().map(|reserved| (intruder, reserved));
        [(stwcx, intruder)].into_iter().chain(before)
    }

    /// Moves each intruder that has only one way out. Returns false if one has none, so that this is no run.
    ///
    /// The end of the run would add those edges anyway. Adding them now ends hopeless runs early, and lets runs
    /// that differ only in when they learnt of them meet.
    #[must_use]
    pub fn move_intruders(&self, config: &mut Config<S>) -> bool {
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            for stwcx in config.exposed.iter() {
                let intruders = self.intruders(config, &config.order, stwcx);
                if intruders.is_empty() {
                    config.exposed.remove(stwcx);
                }
                for intruder in intruders.iter() {
                    let is_allowed =
                        |&(earlier, later): &(usize, usize)| config.order.allows(S::one(earlier), later);
                    let mut ways = self.ways_out(config, stwcx, intruder).filter(is_allowed);
                    match (ways.next(), ways.next()) {
                        (None, _) => return false,
                        (Some((earlier, later)), None) => {
                            config.order.add(config.committed_writes(), S::one(earlier), later);
                            has_moved = true;
                        }
                        _ => {}
                    }
                }
            }
        }
        true
    }

    /// An extension of `order` that has no intruder, and in which the successful `stwcx.`s agree with program order.
    pub fn keep_reservations(&self, config: &Config<S>, order: &Order<S>) -> Option<Order<S>> {
        let first_intruder = |stwcx| Some((stwcx, self.intruders(config, order, stwcx).first()?));
        let Some((stwcx, intruder)) = config.exposed.iter().find_map(first_intruder) else {
            return self.agrees_with_program_order(config, order).then_some(*order);
        };
        self.ways_out(config, stwcx, intruder).find_map(|(earlier, later)| {
            self.keep_reservations(config, &order.with(config.committed_writes(), S::one(earlier), later)?)
        })
    }

    /// Whether the run can end with this order.
    #[inline]
    pub fn can_keep_reservations(&self, config: &Config<S>) -> bool {
        config.conditional.is_empty() || self.keep_reservations(config, &config.order).is_some()
    }

    /// With no intruder left, the `stwcx.`s of each location are in a total order. Those orders and program order
    /// have no cycle if the `stwcx.`s can be taken away one by one, each with none before it.
    fn agrees_with_program_order(&self, config: &Config<S>, order: &Order<S>) -> bool {
        let paths = &config.paths;
        let before = |stwcx| self.slots.earlier(stwcx) | order[stwcx] & paths.users[paths.cell(stwcx)];
        let mut rest = config.conditional;
        while let Some(first) = rest.iter().find(|&stwcx| !before(stwcx).meets(rest)) {
            rest.remove(first);
        }
        rest.is_empty()
    }
}
