//! A compiled model: a list of operations on registers, each of which holds a bit matrix.
//!
//! While an execution is partial, a relation has two bounds: the pairs that it *must* hold however the execution
//! is completed, and those that it *may* hold. Each bound has a register, and operations of its own.

use crate::error::Span;
use crate::given::Given;
use crate::relation::Transform;
use crate::syntax::tree::{Binary, Property};

/// The number of one of the machine's matrices.
pub(crate) type Register = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bound {
    Must,
    May,
}

/// The registers of one relation. If the threads' paths alone decide it, the two are one.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub must: Register,
    /// Where it is another register, it is worked out just after `must`.
    pub may: Register,
}

/// What the search puts into a register.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Input {
    Given(Given),
    /// The pairs that it has put into the order of this number.
    Decided(usize),
    /// A relation of which it knows nothing.
    Open,
}

#[derive(Clone, Copy)]
pub(super) enum Opcode {
    Copy,
    Transform(Transform),
    Combine(Binary),
    /// The pairs of `left` that an order with the pairs of `right` can still get.
    Uncontradicted,
}

#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub opcode: Opcode,
    pub target: Register,
    pub left: Register,
    /// The same as `left`, if there is one operand.
    pub right: Register,
}

/// The least fixed point of some equations, for one bound.
pub(super) struct FixedPoint {
    pub variables: Vec<Register>,
    /// The registers from outside that `round` reads.
    pub inputs: Vec<Register>,
    /// Works out each equation in turn, and copies it to its variable.
    pub round: Vec<Assignment>,
    /// If not, no choice changes it, and it is found once: by rounds until one adds nothing to a variable.
    pub is_monotone: bool,
}

/// A check. It can still hold as long as it holds of `subject`, which is the bound that is kinder to it.
#[derive(Clone, Copy)]
pub(super) struct BoundCheck {
    pub property: Property,
    pub is_negated: bool,
    pub subject: Register,
    pub flag: Option<u8>,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    Compute(Assignment),
    /// The fixed point of this number.
    Solve(usize),
    Check(BoundCheck),
}

/// Where to find what is settled of an order that the model chooses.
pub(crate) struct OrderRegisters {
    /// Its `with`, if that is an outermost one.
    pub at: Option<Span>,
    /// The pairs that it must order one way or the other.
    pub(super) groups: Register,
    /// The pairs that it must hold. They are transitive.
    pub(super) forced: Register,
}

/// The default has no task and is not whole, so it leaves everything to the plain interpreter.
#[derive(Default)]
pub(crate) struct Code {
    /// Each check follows what it needs, so the first that fails saves the work of the rest.
    pub(super) tasks: Vec<Task>,
    /// How many of the first tasks are those of the orders and of the checks that cost little.
    pub(super) quick_tasks: usize,
    pub(super) fixed_points: Vec<FixedPoint>,
    /// For each register, the two of its relation.
    pub(super) bounds: Vec<Bounds>,
    pub(super) inputs: Vec<(Input, Bound, Register)>,
    /// The register of the relation that is plainly empty, if some task reads that.
    pub(super) nothing: Option<Register>,
    pub orders: Vec<OrderRegisters>,
    /// Whether it has every check and every flag of the model.
    pub has_every_check: bool,
    /// Whether it also makes every choice. If not, what it lets through may still be forbidden.
    pub is_whole: bool,
}

impl Code {
    /// The sets and relations of an execution that it reads. One may come twice.
    pub fn givens(&self) -> impl Iterator<Item = Given> {
        self.inputs
            .iter()
            .filter_map(|input| if let Input::Given(given) = input.0 { Some(given) } else { None })
    }
}
