//! The atomics, fences and mutexes of C11. An update is one event, which both reads and writes.

use super::expressions::{Target, check_arguments};
use super::labels::Meaning;
use super::thread::Thread;
use super::updates::SUCCEEDS_OR_FAILS;
use crate::micro_op::{MicroOp, NOTHING, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::c::{Binary, Expr, ExprKind, Unary};
use overtake_program::language::Section;
use overtake_program::operation::{Annotations, Kind};
use overtake_program::term::Operator;

/// A memory order.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Order {
    /// What follows `memory_order_`.
    pub word: &'static str,
    set: &'static str,
    pub annotations: Annotations,
}

impl Order {
    pub const PREFIX: &str = "memory_order_";
    pub const RELAXED: Self = Self::ALL[0];
    pub const SEQ_CST: Self = Self::ALL[5];

    pub const ALL: [Self; 6] = {
        let both = Annotations::ACQUIRE.with(Annotations::RELEASE);
        [
            Self { word: "relaxed", set: "RLX", annotations: Annotations::NONE },
            Self { word: "acquire", set: "ACQ", annotations: Annotations::ACQUIRE },
            Self { word: "consume", set: "CON", annotations: Annotations::NONE },
            Self { word: "release", set: "REL", annotations: Annotations::RELEASE },
            Self { word: "acq_rel", set: "ACQ_REL", annotations: both },
            Self { word: "seq_cst", set: "SC", annotations: both.with(Annotations::SEQUENTIAL) },
        ]
    };

    pub fn of(expr: &Expr) -> Result<Self, Error> {
        let name = if let ExprKind::Name(name) = &expr.kind { name.as_str() } else { "" };
        Self::ALL.into_iter().find(|order| name.strip_prefix(Self::PREFIX) == Some(order.word)).ok_or_else(
            || {
                let known = Self::ALL.map(Self::name);
                Error::new(expr.at, "expected a memory order, such as `memory_order_relaxed`")
                    .suggesting(name, known.iter().map(String::as_str))
            },
        )
    }

    pub fn name(self) -> String {
        [Self::PREFIX, self.word].concat()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Function {
    Load,
    Store,
    /// An exchange, or with an operator such as `atomic_fetch_add`.
    Update(Option<Binary>),
    CompareAndSwap {
        is_weak: bool,
    },
    Fence,
    Lock,
    Unlock,
}

impl Function {
    /// How many of its arguments come before the memory orders, and how many orders it may have.
    pub fn arguments(self) -> (usize, usize) {
        match self {
            Function::Fence => (0, 1),
            Function::Lock | Function::Unlock => (1, 0),
            Function::Load => (1, 1),
            Function::Store | Function::Update(_) => (2, 1),
            Function::CompareAndSwap { .. } => (3, 2),
        }
    }

    /// What an order of it can do.
    pub fn can_have(self) -> Annotations {
        match self {
            Function::Load => Order::SEQ_CST.annotations.without(Annotations::RELEASE),
            Function::Store => Order::SEQ_CST.annotations.without(Annotations::ACQUIRE),
            _ => Order::SEQ_CST.annotations,
        }
    }
}

/// Each access is `seq_cst`, unless `_explicit` follows its name. The short names are herd7's.
const FUNCTIONS: [(&str, Function); 17] = [
    ("atomic_load", Function::Load),
    ("atomic_store", Function::Store),
    ("atomic_exchange", Function::Update(None)),
    ("atomic_fetch_add", Function::Update(Some(Binary::Add))),
    ("atomic_fetch_sub", Function::Update(Some(Binary::Subtract))),
    ("atomic_fetch_and", Function::Update(Some(Binary::And))),
    ("atomic_fetch_or", Function::Update(Some(Binary::Or))),
    ("atomic_fetch_xor", Function::Update(Some(Binary::Xor))),
    ("atomic_compare_exchange_strong", Function::CompareAndSwap { is_weak: false }),
    ("atomic_compare_exchange_weak", Function::CompareAndSwap { is_weak: true }),
    ("SCAS", Function::CompareAndSwap { is_weak: false }),
    ("WCAS", Function::CompareAndSwap { is_weak: true }),
    ("atomic_thread_fence", Function::Fence),
    ("mtx_lock", Function::Lock),
    ("mtx_unlock", Function::Unlock),
    ("lock", Function::Lock),
    ("unlock", Function::Unlock),
];

pub(super) const EXPLICIT: &str = "_explicit";

/// The function of that name, and whether its memory orders are among its arguments.
pub(super) fn function(name: &str) -> Option<(Function, bool)> {
    let stem = name.strip_suffix(EXPLICIT).unwrap_or(name);
    let &(_, function) = FUNCTIONS.iter().find(|known| known.0 == stem)?;
    Some((function, stem != name || function == Function::Fence))
}

/// The names of the functions, to suggest in place of a misspelt one.
pub(super) fn names() -> impl Iterator<Item = String> {
    let whole = FUNCTIONS.into_iter().map(|known| known.0).filter(|name| name.contains('_'));
    whole.flat_map(|name| [name.into(), [name, EXPLICIT].concat()])
}

impl Thread<'_, '_> {
    pub(super) fn c11(
        &mut self,
        call: &Expr,
        function: Function,
        is_explicit: bool,
    ) -> Result<Option<Source>, Error> {
        let (arguments, (operands, orders)) = (call.parts(), function.arguments());
        check_arguments(call, if is_explicit { operands + orders } else { operands })?;
        let order = |index: usize| arguments.get(operands + index).map_or(Ok(Order::SEQ_CST), Order::of);
        let (order, on_failure) = (order(0)?, order(1)?);
        if order != Order::SEQ_CST && !function.can_have().has(order.annotations) {
            self.warn(self.error(format!("C does not allow `{}` on such an access", order.name())));
        }
        let meaning = self.atomic(function, order);
        match function {
            Function::Load => {
                return self.value(&arguments[0]).and_then(|address| self.read(meaning, address)).map(Some);
            }
            Function::Store => {
                let [address, value] = self.values([&arguments[0], &arguments[1]])?;
                self.issue(Kind::Write, meaning, address, value)?;
            }
            Function::Update(operator) => {
                let [address, operand] = self.values([&arguments[0], &arguments[1]])?;
                return self.update(meaning, address, operator, operand).map(|[old, _]| Some(old));
            }
            Function::CompareAndSwap { is_weak } => {
                let meanings = [meaning, self.atomic(Function::Load, on_failure)];
                return self.compare_and_swap(call, meanings, is_weak).map(Some);
            }
            Function::Fence => self.fence(self.meaning(order.word, &[order.set]))?,
            Function::Lock => {
                let address = self.value(&arguments[0])?;
                self.mark(self.meaning("lock", &["LK", "LS"]).at(Some(Section::Lock)), address, NOTHING)?;
            }
            Function::Unlock => {
                let address = self.value(&arguments[0])?;
                self.mark(self.meaning("unlock", &["UL"]).at(Some(Section::Unlock)), address, NOTHING)?;
            }
        }
        Ok(None)
    }

    fn atomic(&self, function: Function, order: Order) -> Meaning {
        let is_update = matches!(function, Function::Update(_) | Function::CompareAndSwap { .. });
        let mut meaning = self.meaning(order.word, &[order.set, "A", "RMW"][..2 + usize::from(is_update)]);
        meaning.label.is_one_event = is_update;
        meaning.annotations = order.annotations.within(function.can_have());
        meaning
    }

    /// `meanings` has that of the update, and that of the read which is all there is if it fails.
    fn compare_and_swap(
        &mut self,
        call: &Expr,
        meanings: [Meaning; 2],
        is_weak: bool,
    ) -> Result<Source, Error> {
        let arguments = call.parts();
        let (address, holder, desired) = match &arguments[1].uncast().kind {
            // Only here may a test take the address of a variable.
            ExprKind::Unary(Unary::Address, held) => {
                let [address, desired] = self.values([&arguments[0], &arguments[2]])?;
                (address, self.target(held)?, desired)
            }
            _ => {
                let [address, held_at, desired] =
                    self.values([&arguments[0], &arguments[1], &arguments[2]])?;
                (address, Target::Memory(held_at), desired)
            }
        };
        let expected = self.load(holder).and_then(|expected| self.keep(expected)).map(Source::Register)?;
        let swap = Swap { call, address, holder, expected, desired, meanings, is_weak };
        if self.setup.conventions.has_labels() {
            return self.either(SUCCEEDS_OR_FAILS, |thread| swap.succeed(thread), |thread| swap.fail(thread));
        } else if !is_weak {
            return swap.in_one_step(self);
        }
        self.either(
            MicroOp::Choose(ZERO, 0),
            |thread| swap.in_one_step(thread),
            |thread| {
                thread.issue(Kind::Failure, Meaning::default(), NOTHING, NOTHING)?;
                swap.look(thread).map(|_| ZERO)
            },
        )
    }
}

/// A compare-and-swap whose arguments are evaluated.
struct Swap<'e> {
    call: &'e Expr,
    address: Source,
    /// What holds the value that is expected, and gets the one that is found if it fails.
    holder: Target<'e>,
    expected: Source,
    desired: Source,
    meanings: [Meaning; 2],
    is_weak: bool,
}

impl Swap<'_> {
    fn succeed(&self, thread: &mut Thread) -> Result<Source, Error> {
        let [old, _] = thread.update(self.meanings[0].clone(), self.address, None, self.desired)?;
        let is_equal = thread.compute(Operator::Equal(true), old, self.expected)?;
        thread.assume(is_equal);
        thread.after(thread.int(1), old)
    }

    fn fail(&self, thread: &mut Thread) -> Result<Source, Error> {
        let found = self.look(thread)?;
        let differs = thread.compute(Operator::Equal(false), found, self.expected)?;
        if self.is_weak {
            // To fail all the same is a choice. So a loop that does is not taken for one that hangs.
            let is_equal = thread.emit(MicroOp::Pick(differs, 0));
            let done = thread.emit(MicroOp::Jump(0));
            thread.land(is_equal);
            let fails = thread.emit(MicroOp::Choose(ZERO, 0));
            thread.emit(MicroOp::Abandon);
            [done, fails].into_iter().for_each(|jump| thread.land(jump));
        } else {
            thread.assume(differs);
        }
        thread.after(ZERO, found)
    }

    /// Reads the value, and hands it to the holder.
    fn look(&self, thread: &mut Thread) -> Result<Source, Error> {
        let found = thread.read(self.meanings[1].clone(), self.address)?;
        thread.store(self.holder, found, self.call).map(|()| found)
    }

    /// A machine that keeps every order cannot tell a read from an update that writes back what it has read.
    fn in_one_step(&self, thread: &mut Thread) -> Result<Source, Error> {
        let old = thread.identify()?;
        let is_equal = thread.compute(Operator::Equal(true), old, self.expected)?;
        let replaced = thread.compute(Operator::OnlyIf(true), is_equal, self.desired)?;
        let kept = thread.compute(Operator::OnlyIf(false), is_equal, old)?;
        let new = thread.compute(Operator::Or, replaced, kept)?;
        thread.issue(Kind::Update, self.meanings[0].clone(), self.address, new)?;
        thread.either(
            MicroOp::Branch(is_equal, false, 0),
            |_| Ok(ZERO),
            |thread| thread.store(self.holder, old, self.call).map(|()| ZERO),
        )?;
        thread.number(is_equal)
    }
}
