//! The primitives that the macros of a `.def` file stand for, such as `__load{once}`, as herd7 has them.
//!
//! An update is two events. What they are tagged with depends on the version of the kernel's model. Up to Linux 6.14, an
//! acquire is only on the read, a release only on the write, and `mb` is a fence at each end of an update that succeeds.
//! With the variant `lkmmv2`, both events have the primitive's tags, and the model sorts that out.

use super::expressions::check_arguments;
use super::labels::Meaning;
use super::thread::Thread;
use super::updates::SUCCEEDS_OR_FAILS;
use crate::micro_op::{NOTHING, Source, ZERO};
use overtake_litmus::c::{Binary, Expr, ExprKind, Unary};
use overtake_litmus::{Error, Name};
use overtake_program::language::{Label, Section};
use overtake_program::operation::{Annotations, Kind};
use overtake_program::term::Operator;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Primitive {
    Load,
    Store,
    Fence,
    Exchange,
    CompareAndSwap,
    /// An update by an operator, and what it gives.
    Update(Gives),
    AddUnless,
    Lock,
    Unlock,
    TryLock,
    IsLocked,
    Srcu,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gives {
    Nothing,
    Old,
    New,
}

/// Each with the number of its arguments. herd7 knows the last by a name that is no macro's.
const PRIMITIVES: [(&str, Primitive, usize); 15] = [
    ("__load", Primitive::Load, 1),
    ("__store", Primitive::Store, 2),
    ("__fence", Primitive::Fence, 0),
    ("__xchg", Primitive::Exchange, 2),
    ("__cmpxchg", Primitive::CompareAndSwap, 3),
    ("__atomic_op", Primitive::Update(Gives::Nothing), 3),
    ("__atomic_fetch_op", Primitive::Update(Gives::Old), 3),
    ("__atomic_op_return", Primitive::Update(Gives::New), 3),
    ("__atomic_add_unless", Primitive::AddUnless, 3),
    ("__lock", Primitive::Lock, 1),
    ("__unlock", Primitive::Unlock, 1),
    ("__trylock", Primitive::TryLock, 1),
    ("__islocked", Primitive::IsLocked, 1),
    ("__srcu", Primitive::Srcu, 1),
    ("atomic_add_unless", Primitive::AddUnless, 3),
];

/// The primitive of that name, and how many arguments it takes.
pub(super) fn primitive(name: &str) -> Option<(Primitive, usize)> {
    PRIMITIVES.iter().find(|known| known.0 == name).map(|known| (known.1, known.2))
}

/// Whether a name looks like that of one of the kernel's macros.
pub(super) fn may_be_a_macro(name: &str) -> bool {
    let starts = [
        "smp_",
        "spin_",
        "atomic_read",
        "atomic_set",
        "atomic_add",
        "atomic_sub",
        "atomic_inc",
        "atomic_dec",
    ];
    starts.iter().any(|start| name.starts_with(start))
        || ["_ONCE", "rcu", "xchg"].iter().any(|part| name.contains(part))
}

/// The events of an update.
struct Events {
    /// Its read and its write, if it succeeds.
    success: Meaning,
    /// Its read, if not.
    failure: Meaning,
    /// What stands at each end of it, if it succeeds.
    fence: Option<Meaning>,
}

impl Thread<'_, '_> {
    pub(super) fn primitive(
        &mut self,
        call: &Expr,
        (primitive, wanted): (Primitive, usize),
        tags: &[Name],
    ) -> Result<Option<Source>, Error> {
        let arguments = call.parts();
        let has_value = primitive == Primitive::Srcu && arguments.len() == 2;
        check_arguments(call, wanted + usize::from(has_value))?;
        self.require_labels("the kernel's primitives")?;
        if let Some(tag) =
            tags.iter().find(|tag| self.setup.conventions.bit_of_set(&Label::set_of_tag(tag)) == 0)
        {
            let warning = self.error(format!("the model takes no notice of the tag `{tag}`"));
            self.warn(
                warning.with_help("the `.bell` file that goes with the macros declares it: see `--bell`"),
            );
        }
        match primitive {
            Primitive::Load => {
                let address = self.value(accessed(&arguments[0])?)?;
                self.read(self.access(tags, &[]), address).map(Some)
            }
            Primitive::Store => {
                let [address, value] = self.values([accessed(&arguments[0])?, &arguments[1]])?;
                self.issue(Kind::Write, self.access(tags, &[]), address, value).map(|()| None)
            }
            Primitive::Fence => self.fence(self.tagged(tags, &[])).map(|()| None),
            Primitive::Exchange | Primitive::Update(_) => self.sure_update(primitive, tags, arguments),
            Primitive::CompareAndSwap | Primitive::AddUnless => {
                self.unsure_update(primitive, tags, arguments).map(Some)
            }
            Primitive::Srcu => self.srcu(tags, arguments).map(Some),
            _ => self.value(&arguments[0]).and_then(|address| self.spinlock(primitive, address)),
        }
    }

    fn access(&self, tags: &[Name], other_sets: &[&str]) -> Meaning {
        let orders = [("acquire", Annotations::ACQUIRE), ("release", Annotations::RELEASE)];
        let order = orders.into_iter().find(|order| tags.iter().any(|tag| tag.eq_ignore_ascii_case(order.0)));
        Meaning {
            annotations: order.map_or(Annotations::NONE, |order| order.1),
            ..self.tagged(tags, other_sets)
        }
    }

    fn events(&self, primitive: Primitive, tags: &[Name]) -> Events {
        let whole = self.access(tags, &["RMW"]);
        if self.setup.conventions.is_lkmm_v2 {
            let failure = Meaning { annotations: Annotations::NONE, ..whole.clone() };
            return Events { success: whole, failure, fence: None };
        }
        let half = |tag: &str| self.access(&[tag.into()], &["RMW"]);
        let own_or_once = |tag: &'static str| half(if tags == [tag] { tag } else { "once" });
        let (mut success, write) = match primitive {
            Primitive::Update(Gives::Nothing) => (half("noreturn"), half("once")),
            Primitive::AddUnless => (half("once"), half("once")),
            _ => (own_or_once("acquire"), own_or_once("release")),
        };
        success.label.sets_of_write = write.label.sets;
        if write.annotations != Annotations::NONE {
            (success.label.text, success.annotations) = (write.label.text, write.annotations);
        }
        let is_fenced = primitive == Primitive::AddUnless
            || tags == ["mb"] && primitive != Primitive::Update(Gives::Nothing);
        Events { success, failure: half("once"), fence: is_fenced.then(|| self.tagged(&["mb".into()], &[])) }
    }

    /// Issues the events of an update that succeeds. Gives the old value and the new.
    fn succeed(
        &mut self,
        events: &Events,
        address: Source,
        operator: Option<Binary>,
        operand: Source,
    ) -> Result<[Source; 2], Error> {
        let fence = |thread: &mut Self| events.fence.clone().map_or(Ok(()), |meaning| thread.fence(meaning));
        fence(self)?;
        let values = self.update(events.success.clone(), address, operator, operand)?;
        fence(self).map(|()| values)
    }

    fn sure_update(
        &mut self,
        primitive: Primitive,
        tags: &[Name],
        arguments: &[Expr],
    ) -> Result<Option<Source>, Error> {
        let (operator, gives) = match (primitive, &arguments[1].kind) {
            (Primitive::Update(gives), ExprKind::Operator(operator)) => (Some(*operator), gives),
            (Primitive::Update(_), _) => {
                return Err(self.error("the second argument here must be an operator, such as `+`"));
            }
            _ => (None, Gives::Old),
        };
        let [address, operand] = self.values([&arguments[0], &arguments[arguments.len() - 1]])?;
        let [old, new] = self.succeed(&self.events(primitive, tags), address, operator, operand)?;
        Ok(match gives {
            Gives::Nothing => None,
            Gives::Old => Some(old),
            Gives::New => Some(new),
        })
    }

    /// `cmpxchg(address, compared, operand)`, or `atomic_add_unless(address, operand, compared)`.
    fn unsure_update(
        &mut self,
        primitive: Primitive,
        tags: &[Name],
        arguments: &[Expr],
    ) -> Result<Source, Error> {
        let [address, second, third] = self.values([&arguments[0], &arguments[1], &arguments[2]])?;
        let (events, is_swap) = (self.events(primitive, tags), primitive == Primitive::CompareAndSwap);
        let (compared, operand, operator) =
            if is_swap { (second, third, None) } else { (third, second, Some(Binary::Add)) };
        let conclude = |thread: &mut Self, old, has_succeeded: bool| {
            let fits = thread.compute(Operator::Equal(has_succeeded == is_swap), old, compared)?;
            thread.assume(fits);
            if is_swap {
                return Ok(old);
            }
            let both = thread.after(old, compared)?;
            thread.after(thread.int(has_succeeded.into()), both)
        };
        let succeed = |thread: &mut Self| {
            let operand = thread.after(operand, compared)?;
            let [old, _] = thread.succeed(&events, address, operator, operand)?;
            conclude(thread, old, true)
        };
        let fail = |thread: &mut Self| {
            thread.read(events.failure.clone(), address).and_then(|old| conclude(thread, old, false))
        };
        self.either(SUCCEEDS_OR_FAILS, succeed, fail)
    }

    /// The model says what the events of a lock read from, and so which ways can be taken.
    fn spinlock(&mut self, primitive: Primitive, address: Source) -> Result<Option<Source>, Error> {
        let event = |thread: &mut Self, set: &str, result: i64| {
            let sets = ["LK", set];
            let section = match (set, primitive) {
                ("LKW", Primitive::Lock) => Some(Section::Lock),
                ("LKW", _) => Some(Section::TryLock),
                _ => (set == "UL").then_some(Section::Unlock),
            };
            let event = thread.mark(
                thread.meaning(set, &sets[usize::from(!set.starts_with("LK"))..]).at(section),
                address,
                NOTHING,
            )?;
            thread.after(thread.int(result), event)
        };
        let take = |thread: &mut Self| {
            event(thread, "LKR", 1).and_then(|_| event(thread, "LKW", 1)).map(|_| thread.int(1))
        };
        match primitive {
            Primitive::Lock => take(self).map(|_| None),
            Primitive::Unlock => event(self, "UL", 0).map(|_| None),
            Primitive::TryLock => {
                self.either(SUCCEEDS_OR_FAILS, take, |thread| event(thread, "LF", 0)).map(Some)
            }
            _ => self
                .either(SUCCEEDS_OR_FAILS, |thread| event(thread, "RL", 1), |thread| event(thread, "RU", 0))
                .map(Some),
        }
    }

    /// Before Linux 6.4, `srcu_read_lock` was such an event too. It gave a number that no other did.
    fn srcu(&mut self, tags: &[Name], arguments: &[Expr]) -> Result<Source, Error> {
        let [address, value] = match arguments {
            [address, value] => self.values([address, value])?,
            _ if tags == ["srcu-lock"] => [self.value(&arguments[0])?, self.int(self.next().into())],
            _ => [self.value(&arguments[0])?, NOTHING],
        };
        self.mark(self.tagged(tags, &[]), address, value)?;
        Ok(if value == NOTHING { ZERO } else { value })
    }
}

/// The `p` of `*p`.
fn accessed(expr: &Expr) -> Result<&Expr, Error> {
    match &expr.uncast().kind {
        ExprKind::Unary(Unary::Dereference, address) => Ok(address),
        _ => Err(Error::new(expr.at, "expected a location here, such as `*x`")
            .with_help("a parameter holds the address of its location, so it needs a `*`")),
    }
}
