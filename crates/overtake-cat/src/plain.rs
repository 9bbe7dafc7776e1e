//! The plain interpreter: it judges one whole execution by walking the model, with nothing worked out before.
//!
//! It is the meaning of the language here. `--strategy literal` runs it on every candidate, it checks witnesses,
//! and the property tests hold the compiled evaluator to it.

use crate::error::{Mistake, Span};
use crate::given::Given;
use crate::relation::{Relation, Transform};
use crate::syntax::tree::{Binary, Check, Definitions, With};
use crate::text::ModelText;
use crate::walk::{Break, Domain, Orders, Scope, Value, Walk, Walker};

/// A `let rec` that has not settled after this many rounds never will, or not in any useful time.
pub(crate) const MOST_ROUNDS: usize = 2000;

/// One execution, and what is known of the choices that the model makes on it.
pub(crate) struct Case<'a> {
    /// How many events it has.
    pub events: usize,
    pub given: &'a dyn Fn(Given) -> Option<Relation>,
    /// For some outermost `with`s that choose an order, pairs that it must hold.
    pub decided: &'a [(Span, Relation)],
}

impl Case<'_> {
    /// The pairs that the order of `with` must hold: those that the model asks for, and those that are decided.
    pub fn required_of(&self, with: &With, by_the_model: &Relation) -> Relation {
        let decided = self.decided.iter().filter(|decided| decided.0 == with.at);
        decided.fold(by_the_model.clone(), |all, more| all.combine(Binary::Union, &more.1))
    }
}

/// What the model says of one way to make its choices.
pub(crate) enum Judgement {
    Allowed {
        /// A bit for each flag that is raised.
        flags: u64,
        /// For each check that has raised one, its number and the relation that was checked.
        subjects: Vec<(u8, Relation)>,
        /// The order that was chosen for `co`, if the model chooses one.
        coherence: Option<Relation>,
    },
    /// The check here fails, or the `with` here has nothing to choose from.
    Forbidden(Span),
}

/// Judges an execution once for each way to make the choices of its `with`s.
pub(crate) struct Judgements<'m> {
    walker: Walker<'m, Plain<'m>>,
    is_finished: bool,
}

impl<'m> Judgements<'m> {
    pub fn new(model: &'m ModelText, case: &'m Case<'m>) -> Self {
        Self { walker: Walker::new(model, Plain::new(case)), is_finished: false }
    }
}

impl Iterator for Judgements<'_> {
    type Item = Result<Judgement, Mistake>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_finished {
            return None;
        }
        let walked = self.walker.run();
        let plain = &mut self.walker.domain;
        let (flags, coherence) = (std::mem::take(&mut plain.flags), plain.coherence.take());
        let subjects = std::mem::take(&mut plain.subjects);
        self.is_finished = !plain.change_last_choice();
        Some(match walked {
            Ok(()) => Ok(Judgement::Allowed { flags, subjects, coherence }),
            Err(Break::Forbidden(at)) => Ok(Judgement::Forbidden(at)),
            Err(Break::Mistake(mistake) | Break::Refused(mistake) | Break::TooMuch(mistake)) => {
                Err((*mistake).clone())
            }
            Err(Break::Unknown) => {
                Err(Mistake::new(Span::default(), "internal error: the execution is not whole"))
            }
        })
    }
}

/// A `with` that a walk has met.
struct Choice<'m> {
    current: Value<'m, Relation>,
    others: Box<dyn Iterator<Item = Value<'m, Relation>> + 'm>,
    is_order: bool,
}

pub(crate) struct Plain<'m> {
    case: &'m Case<'m>,
    /// Each walk makes these choices again, in this order, and then the first of any further ones.
    choices: Vec<Choice<'m>>,
    choices_made: usize,
    flags: u64,
    subjects: Vec<(u8, Relation)>,
    coherence: Option<Relation>,
}

impl<'m> Plain<'m> {
    pub fn new(case: &'m Case<'m>) -> Self {
        Self { case, choices: Vec::new(), choices_made: 0, flags: 0, subjects: Vec::new(), coherence: None }
    }

    /// Gets ready for the next walk. Returns false once every way has been tried.
    fn change_last_choice(&mut self) -> bool {
        self.choices_made = 0;
        while let Some(choice) = self.choices.last_mut() {
            if let Some(next) = choice.others.next() {
                choice.current = next;
                return true;
            }
            self.choices.pop();
        }
        false
    }

    fn first_choice(
        walker: &mut Walker<'m, Self>,
        with: &'m With,
        scope: &Scope<'m, Relation>,
    ) -> Walk<Choice<'m>> {
        let set = walker.evaluate(&with.alternatives, scope)?;
        let is_order = matches!(set, Value::Orders(_));
        let mut others: Box<dyn Iterator<Item = _>> = match set {
            Value::Orders(orders) => {
                let required = walker.domain.case.required_of(with, &orders.required);
                let orders = Orders { groups: orders.groups.clone(), required };
                Box::new(Walker::<Self>::linearisations(&orders)?.map(Value::Relation))
            }
            set => Box::new(walker.elements(set, with.alternatives.at)?.into_iter()),
        };
        Ok(Choice { current: others.next().ok_or(Break::Forbidden(with.at))?, others, is_order })
    }
}

impl<'m> Domain<'m> for Plain<'m> {
    type Pairs = Relation;

    const KNOWS_PAIRS: bool = true;
    const MOST_STEPS: usize = 20_000_000;
    const MOST_DEPTH: usize = 1000;

    fn given(&mut self, given: Given) -> Walk<Relation> {
        (self.case.given)(given).ok_or(Break::Unknown)
    }

    fn nothing(&mut self) -> Relation {
        Relation::from_pairs(self.case.events, [])
    }

    fn transform(&mut self, transform: Transform, pairs: &Relation) -> Relation {
        pairs.transform(transform)
    }

    fn combine(&mut self, operator: Binary, left: &Relation, right: &Relation) -> Walk<Relation> {
        Ok(left.combine(operator, right))
    }

    fn known(pairs: &Relation) -> Walk<&Relation> {
        Ok(pairs)
    }

    fn constant(&mut self, pairs: Vec<(usize, usize)>) -> Walk<Relation> {
        Ok(Relation::from_pairs(self.case.events, pairs))
    }

    fn check(&mut self, check: &'m Check, subject: Relation) -> Walk<()> {
        let holds = subject.has(check.property) != check.is_negated;
        match check.flag {
            Some(flag) if holds => {
                self.flags |= 1 << flag;
                self.subjects.push((flag, subject));
            }
            None if !holds => return Err(Break::Forbidden(check.at)),
            _ => {}
        }
        Ok(())
    }

    fn choose(
        walker: &mut Walker<'m, Self>,
        with: &'m With,
        scope: &Scope<'m, Relation>,
    ) -> Walk<Value<'m, Relation>> {
        if walker.domain.choices_made == walker.domain.choices.len() {
            let choice = Self::first_choice(walker, with, scope)?;
            walker.domain.choices.push(choice);
        }
        let plain = &mut walker.domain;
        let Choice { current, is_order, .. } = &plain.choices[plain.choices_made];
        plain.choices_made += 1;
        if let (Value::Relation(order), true) =
            (current, *is_order && walker.model.coherence == Some(with.at))
        {
            plain.coherence = Some(order.clone());
        }
        Ok(current.clone())
    }

    fn solve(
        walker: &mut Walker<'m, Self>,
        definitions: &'m Definitions,
        scope: &Scope<'m, Relation>,
    ) -> Walk<Scope<'m, Relation>> {
        solve_by_rounds(walker, definitions, scope)
    }

    fn skip(&mut self) -> Walk<()> {
        Err(Break::Unknown)
    }
}

/// Starts from nothing, and works out each equation in turn until a round adds nothing. That is also what
/// herd7 does with equations that are not monotone, and so have no least fixed point.
pub(crate) fn solve_by_rounds<'m, D: Domain<'m>>(
    walker: &mut Walker<'m, D>,
    definitions: &'m Definitions,
    scope: &Scope<'m, D::Pairs>,
) -> Walk<Scope<'m, D::Pairs>> {
    let mut values = vec![Value::Empty; definitions.equations().count()];
    for _ in 0..MOST_ROUNDS {
        let mut has_grown = false;
        for (index, (_, equation)) in definitions.equations().enumerate() {
            let assumed = walker.assume(definitions, &values, scope)?;
            let value = walker.evaluate(equation, &assumed)?;
            has_grown |=
                !walker.is_within((value.clone(), equation.at), (values[index].clone(), equation.at))?;
            values[index] = value;
        }
        if !has_grown {
            return walker.assume(definitions, &values, scope);
        }
    }
    Err(Break::endless(definitions.at))
}
