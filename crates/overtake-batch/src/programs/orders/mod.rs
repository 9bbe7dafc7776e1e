//! `overtake fence` for a whole program: the orders that end its fault, or the weakest with which it is still correct.
//!
//! A stronger order only takes runs away. So both go down from orders that are correct, one place at a time: a place that
//! cannot be weakened now cannot be later either, when the others are weaker still.

mod cheapest;
mod patch;
mod text;

use super::{Compiled, Model};
use crate::sources::Sources;
use overtake_engines::{Completion, Fault, Settings};
use overtake_ir::{Order, OrderSite, Role};
use overtake_results::Failure;
use overtake_search::Limits;
use overtake_views::{Move, Subject};

/// How many of the latest runs that ended in a fault are tried before a search.
const MOST_RUNS: usize = 16;

/// What is to be found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Stronger orders that end a fault.
    Mend,
    /// Weaker orders that bring none.
    Weaken,
}

/// What a program's orders should be.
pub struct Advice<'a> {
    compiled: &'a Compiled,
    aim: Aim,
    conclusion: Conclusion,
    /// One for each of the program's orders.
    orders: Vec<Order>,
    /// For each of those, what the next weaker order leads to, if that was tried and is not correct.
    obstacles: Vec<Option<Trial>>,
}

enum Conclusion {
    /// A whole search has found no fault with these orders.
    Correct,
    /// The orders that it had to start from have this fault.
    Faulty(Fault),
    /// The search of those was cut short.
    Unknown(Completion),
}

/// What some orders lead to.
#[derive(Clone)]
enum Trial {
    Correct,
    Faulty(Fault),
    Unknown(Completion),
}

/// The orders that such an operation can have, the cheapest first.
fn ladder(role: Role) -> &'static [Order] {
    match role {
        Role::Load | Role::Failure => &[Order::Relaxed, Order::Acquire, Order::SeqCst],
        Role::Store => &[Order::Relaxed, Order::Release, Order::SeqCst],
        Role::Update | Role::Fence => {
            &[Order::Relaxed, Order::Acquire, Order::Release, Order::AcqRel, Order::SeqCst]
        }
        Role::Library => &[],
    }
}

/// Whether `strong` does all that `weak` does.
fn covers(strong: Order, weak: Order) -> bool {
    let traits = |order: Order| [order.acquires(), order.releases(), order == Order::SeqCst];
    traits(strong).into_iter().zip(traits(weak)).all(|(has, needs)| has || !needs)
}

fn cost(orders: &[Order]) -> u32 {
    orders
        .iter()
        .map(|&order| {
            u32::from(order.acquires()) + u32::from(order.releases()) + 2 * u32::from(order == Order::SeqCst)
        })
        .sum()
}

struct Adviser<'a> {
    compiled: &'a Compiled,
    subject: Subject<'a>,
    limits: Limits<'a>,
    /// The runs that have ended in a fault, the latest last.
    runs: Vec<Vec<Move>>,
}

impl Compiled {
    /// Whether the order of a site is worked out as the program runs. The compiler then has a site there for each order.
    fn is_computed(&self, site: &OrderSite) -> bool {
        self.program
            .orders
            .iter()
            .any(|other| (other.place, other.role) == (site.place, site.role) && other != site)
    }

    /// Finds the orders for `aim`. All its searches share the limits.
    pub fn advise(
        &self,
        aim: Aim,
        model: Model,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Advice<'_>, Failure> {
        let sites = &self.program.orders;
        let subject = Subject::new(&self.program, model, settings);
        let written = subject.orders.clone();
        let mut adviser = Adviser { compiled: self, subject, limits, runs: Vec::new() };
        let with = |order: Order, is_free: &dyn Fn(&OrderSite) -> bool| -> Vec<Order> {
            sites
                .iter()
                .map(|site| if site.role != Role::Library && is_free(site) { order } else { site.order })
                .collect()
        };
        let (mut orders, mut trial, mut floor) = (written.clone(), adviser.try_out(&written)?, written);
        if aim == Aim::Weaken {
            floor = with(Order::Relaxed, &|site| !self.is_computed(site));
        } else if let Trial::Faulty(_) = trial {
            orders = with(Order::SeqCst, &|_| true);
            trial = adviser.try_out(&orders)?;
        }
        let mut obstacles = vec![None; sites.len()];
        let conclusion = match trial {
            Trial::Faulty(fault) => Conclusion::Faulty(fault),
            Trial::Unknown(status) => Conclusion::Unknown(status),
            Trial::Correct => {
                adviser.descend(&mut orders, &floor, &mut obstacles)?;
                if aim == Aim::Mend
                    && let Some(cheaper) = adviser.cheaper_than(&orders, &floor)?
                {
                    (orders, obstacles) = (cheaper, vec![None; sites.len()]);
                    adviser.descend(&mut orders, &floor, &mut obstacles)?;
                }
                Conclusion::Correct
            }
        };
        Ok(Advice { compiled: self, aim, conclusion, orders, obstacles })
    }
}

impl Adviser<'_> {
    fn try_out(&mut self, orders: &[Order]) -> Result<Trial, Failure> {
        self.subject.orders = orders.to_vec();
        // With other orders the same steps may be another run, or none. Whatever fault they lead to is a real one.
        let replay = |moves: &Vec<Move>| overtake_views::replay(&self.subject, moves, self.limits).ok();
        if let Some(story) = self.runs.iter().rev().take(MOST_RUNS).find_map(replay) {
            return Ok(Trial::Faulty(story.fault));
        }
        let verdict = overtake_views::check(&self.subject, self.limits)
            .map_err(|error| self.compiled.failure(&error))?;
        Ok(match (verdict.answer.fault, verdict.answer.status) {
            (Some(fault), _) => {
                self.runs.push(verdict.moves);
                Trial::Faulty(fault)
            }
            (None, Completion::Complete) => Trial::Correct,
            (None, status) => Trial::Unknown(status),
        })
    }

    /// Weakens correct `orders` until none can be, or each is at its `floor`.
    fn descend(
        &mut self,
        orders: &mut Vec<Order>,
        floor: &[Order],
        obstacles: &mut [Option<Trial>],
    ) -> Result<(), Failure> {
        let sites = &self.compiled.program.orders;
        let weaker = |site: usize, own: Order| {
            ladder(sites[site].role)
                .iter()
                .copied()
                .filter(move |&order| order != own && covers(own, order) && covers(order, floor[site]))
        };
        // `seq_cst` is the dearest, and the slowest to search. So it goes first: everywhere at once, or else place by place.
        let below_seq_cst = |site: usize, own: Order| {
            weaker(site, own).next_back().filter(|_| own == Order::SeqCst).unwrap_or(own)
        };
        let lowered: Vec<Order> =
            orders.iter().enumerate().map(|(site, &own)| below_seq_cst(site, own)).collect();
        if lowered != *orders && matches!(self.try_out(&lowered)?, Trial::Correct) {
            *orders = lowered;
        }
        for site in 0..sites.len() {
            let lowered = below_seq_cst(site, orders[site]);
            obstacles[site] = self.take_if_correct(orders, site, lowered)?;
        }
        // A fence can often stand in for the order of an access, and is dearer.
        let mut in_turn: Vec<usize> = (0..sites.len()).filter(|&site| obstacles[site].is_none()).collect();
        in_turn.sort_by_key(|&site| sites[site].role != Role::Fence);
        for site in in_turn {
            for order in weaker(site, orders[site]) {
                let Some(obstacle) = self.take_if_correct(orders, site, order)? else { break };
                // A search that was cut short leaves the place in doubt, whatever the next one finds.
                if !matches!(obstacles[site], Some(Trial::Unknown(_))) {
                    obstacles[site] = Some(obstacle);
                }
            }
        }
        Ok(())
    }

    /// Gives a site another order, or else says why not.
    fn take_if_correct(
        &mut self,
        orders: &mut [Order],
        site: usize,
        order: Order,
    ) -> Result<Option<Trial>, Failure> {
        let before = std::mem::replace(&mut orders[site], order);
        match if before == order { Trial::Correct } else { self.try_out(orders)? } {
            Trial::Correct => Ok(None),
            obstacle => {
                orders[site] = before;
                Ok(Some(obstacle))
            }
        }
    }
}
