//! The cheapest orders that mend a program. To go down from `seq_cst` may end at dearer ones.
//!
//! Orders that have a fault are made as strong as they can be and still have one. Any mend is stronger than those somewhere.
//! The cheapest orders that meet all such demands so far are tried next, so the first that are correct are the cheapest.

use super::{Adviser, Trial, cost, covers, ladder};
use overtake_ir::{Order, OrderSite};
use overtake_results::Failure;

/// The search gives up after so many demands, or after so many steps to meet them. What it had to beat then stands.
const MOST_DEMANDS: usize = 64;
const MOST_STEPS: u32 = 1_000_000;

impl Adviser<'_> {
    /// The cheapest correct orders that are no weaker than those `written`, if they cost less than the `known` ones.
    pub(super) fn cheaper_than(
        &mut self,
        known: &[Order],
        written: &[Order],
    ) -> Result<Option<Vec<Order>>, Failure> {
        let mut faulty = Vec::new();
        while faulty.len() < MOST_DEMANDS {
            let sites = &self.compiled.program.orders;
            let mut search = Search { sites, faulty: &faulty, bound: cost(known), best: None, steps: 0 };
            search.extend(&mut written.to_vec());
            let Some(orders) = search.best else { break };
            match self.try_out(&orders)? {
                Trial::Correct => return Ok(Some(orders)),
                Trial::Faulty(_) => faulty.push(self.strongest_with_a_fault(orders)?),
                Trial::Unknown(_) => break,
            }
        }
        Ok(None)
    }

    fn strongest_with_a_fault(&mut self, mut orders: Vec<Order>) -> Result<Vec<Order>, Failure> {
        for (index, site) in self.compiled.program.orders.iter().enumerate() {
            let own = orders[index];
            for &order in ladder(site.role).iter().rev().filter(|&&order| order != own && covers(order, own))
            {
                orders[index] = order;
                if let Trial::Faulty(_) = self.try_out(&orders)? {
                    break;
                }
                orders[index] = own;
            }
        }
        Ok(orders)
    }
}

/// The search for the cheapest orders that are stronger somewhere than each of the `faulty` ones.
struct Search<'a> {
    sites: &'a [OrderSite],
    faulty: &'a [Vec<Order>],
    /// They must cost less than this.
    bound: u32,
    best: Option<Vec<Order>>,
    steps: u32,
}

impl Search<'_> {
    fn extend(&mut self, orders: &mut Vec<Order>) {
        self.steps += 1;
        if cost(orders) >= self.bound || self.steps > MOST_STEPS {
            return;
        }
        let is_no_weaker =
            |faulty: &&Vec<Order>| faulty.iter().zip(orders.iter()).all(|(&its, &own)| covers(its, own));
        let Some(faulty) = self.faulty.iter().find(is_no_weaker) else {
            (self.bound, self.best) = (cost(orders), Some(orders.clone()));
            return;
        };
        for (index, site) in self.sites.iter().enumerate() {
            let own = orders[index];
            for &order in
                ladder(site.role).iter().filter(|&&order| covers(order, own) && !covers(faulty[index], order))
            {
                orders[index] = order;
                self.extend(orders);
            }
            orders[index] = own;
        }
    }
}
