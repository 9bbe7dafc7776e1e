//! A program in a model, with all that a search of it never changes.

use crate::config::Config;
use crate::key;
use crate::memory::{Memory, Needs};
use crate::reduce::Lookahead;
use crate::thread::{Resting, Thread};
use overtake_engine::settings::{Reductions, Settings};
use overtake_ir::{Op, Order, OrderId, Pc, Place, Program, Role};
use overtake_search::Limits;
use std::sync::Arc;

/// The models in which a program can be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// RC11, with the release sequences of C++20.
    Rc11,
    /// Every atomic access is `seq_cst`, so threads interleave.
    Sc,
}

impl Model {
    /// Each of them. The first is the usual one.
    pub const ALL: [Model; 2] = [Model::Rc11, Model::Sc];

    /// Its word after `-m`.
    pub fn name(self) -> &'static str {
        match self {
            Model::Rc11 => "rc11",
            Model::Sc => "sc",
        }
    }

    /// The model of that name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|model| model.name() == name)
    }
}

/// What is searched.
#[derive(Clone, Debug)]
pub struct Subject<'a> {
    /// The program.
    pub program: &'a Program,
    /// The model.
    pub model: Model,
    /// The order of each of [`Program::orders`]. To change one needs no new compilation.
    pub orders: Vec<Order>,
    /// The reductions to leave out, and the bound on loops.
    pub settings: &'a Settings,
}

impl<'a> Subject<'a> {
    /// A program with the orders that are written in it.
    pub fn new(program: &'a Program, model: Model, settings: &'a Settings) -> Self {
        Self { program, model, orders: program.orders.iter().map(|site| site.order).collect(), settings }
    }
}

/// How far a loop is followed whose passes never come to the same state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    /// The passes of one thread.
    pub passes: u32,
    /// The writes from one place in such a loop that other threads can still read.
    pub writes: usize,
}

pub(crate) struct Machine<'a> {
    pub program: &'a Program,
    pub reductions: Reductions,
    pub bounds: Bounds,
    pub limits: Limits<'a>,
    /// Whether each read takes the last write. RC11 allows no more than that to a program whose atomic accesses are all
    /// `seq_cst`, up to its first race (Lahav et al., "Repairing sequential consistency in C/C++11", its DRF-SC theorem).
    pub is_interleaved: bool,
    /// Whether it counts on each run being able to get to its last step. See `reduce/commute.rs`.
    pub is_hopeful: bool,
    /// Whether it has a `trylock` or its like.
    pub tries_locks: bool,
    pub has_hazard_pointers: bool,
    pub needs: Needs,
    pub lookahead: Lookahead,
    orders: Vec<Order>,
    /// For each operation, whether it is the load of a loop that is taken as one update.
    is_fused: Vec<bool>,
}

impl<'a> Machine<'a> {
    pub fn new(subject: &Subject<'a>, bounds: Bounds, limits: Limits<'a>) -> Self {
        let (program, reductions) = (subject.program, subject.settings.reductions());
        let sites =
            || program.orders.iter().zip(&subject.orders).filter(|(site, _)| site.role != Role::Library);
        let with_role = |is_fence| {
            sites().filter(move |(site, _)| (site.role == Role::Fence) == is_fence).map(|pair| *pair.1)
        };
        let (accesses, fences) = (|| with_role(false), || with_role(true));
        // A `trylock` that fails is a relaxed read.
        let tries_locks = program
            .code
            .iter()
            .any(|op| matches!(op, Op::Primitive { primitive, .. } if primitive.may_fail()));
        let is_all_seq_cst =
            accesses().next().is_some() && accesses().all(|order| order == Order::SeqCst) && !tries_locks;
        let is_interleaved = subject.model == Model::Sc || is_all_seq_cst && reductions.forget;
        let needs = Needs {
            history: !is_interleaved,
            seq_cst: !is_interleaved && accesses().chain(fences()).any(|order| order == Order::SeqCst),
            seq_cst_fences: !is_interleaved && fences().any(|order| order == Order::SeqCst),
            acquire_fences: fences().any(Order::acquires),
            release_fences: fences().any(Order::releases),
        };
        let orders = match subject.model {
            Model::Rc11 => subject.orders.clone(),
            Model::Sc => vec![Order::SeqCst; subject.orders.len()],
        };
        let is_fused = fused(program, &orders, reductions.spins);
        let lookahead = Lookahead::new(program, &is_fused, reductions.lookahead);
        Self {
            program,
            reductions,
            bounds,
            limits,
            is_interleaved,
            is_hopeful: false,
            tries_locks,
            has_hazard_pointers: program.code.iter().any(|op| matches!(op, Op::Retire(_))),
            needs,
            lookahead,
            orders,
            is_fused,
        }
    }

    pub fn start(&self) -> Config {
        let main = Thread::new(self.program, self.program.start, &[]);
        Config { threads: vec![self.rest(main, 0)], memory: Memory::new(), trail: Default::default() }
    }

    pub fn rest(&self, thread: Thread, rounds: u32) -> Arc<Resting> {
        let key = key::of_thread(&thread);
        let footprint = self.lookahead.footprint(self.program, &self.is_fused, &thread, &key);
        Arc::new(Resting { thread, key, footprint, rounds })
    }

    #[inline]
    pub fn order(&self, id: OrderId) -> Order {
        self.orders[id as usize]
    }

    #[inline]
    pub fn is_fused(&self, pc: Pc) -> bool {
        self.is_fused[pc as usize]
    }

    pub fn place(&self, pc: Pc) -> Place {
        self.program.facts[pc as usize].place
    }

    /// Where a thread is, as the user knows it: in its innermost call that is not in the system's code.
    pub fn site(&self, thread: &Thread) -> Pc {
        let is_users = |place: Place| place.line > 0 && !self.program.files[place.file as usize].is_of_system;
        let mut places = thread.frames.iter().rev().map(|frame| frame.pc);
        places
            .find(|&pc| is_users(self.place(pc)))
            .or(thread.frames.last().map(|frame| frame.pc))
            .unwrap_or(0)
    }
}

/// Marks each load that [only guesses](overtake_ir::Facts::guesses_for), and so makes one update with its compare-and-swap.
///
/// Take from a run the passes that fail, and let the load take the write that the swap takes. If the load orders no more
/// than the swap does, that run is allowed too, has no more happens-before, and ends alike.
fn fused(program: &Program, orders: &[Order], is_wanted: bool) -> Vec<bool> {
    let mut is_fused = vec![false; program.code.len()];
    for (pc, facts) in program.facts.iter().enumerate().filter(|_| is_wanted) {
        let swap = facts.guesses_for.map(|swap| &program.code[swap as usize]);
        if let (Op::AtomicLoad { order: load, .. }, Some(Op::CompareSwap { order, .. })) =
            (&program.code[pc], swap)
        {
            let (load, swap) = (orders[*load as usize], orders[*order as usize]);
            is_fused[pc] =
                swap == Order::SeqCst || load != Order::SeqCst && (swap.acquires() || !load.acquires());
        }
    }
    is_fused
}
