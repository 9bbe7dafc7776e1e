//! What a final state shows, and the conditions on it.

use super::{Program, Purpose, mistakes};
use crate::answer::{State, Value};
use crate::language::Language;
use crate::layout::{Layout, declared_type};
use crate::term::Term;
use overtake_litmus::condition::Prop;
use overtake_litmus::{Arch, Error, Literal, Place, Position, Test, Type};
use smallvec::SmallVec;

const X86_ORDER: [&str; 8] = ["ax", "bx", "cx", "dx", "si", "di", "bp", "sp"];

/// Where a final state gets one of its terms.
#[derive(Clone, Copy)]
pub enum Observed {
    /// A thread, and a place among its terms.
    Register(usize, usize),
    Cell(usize),
}

/// The places that a test mentions: those that its final states show, then those only in its filter.
pub(super) struct Places<'a> {
    all: SmallVec<[&'a Place; 8]>,
    shown: usize,
    prop: Option<&'a Prop>,
}

impl<'a> Places<'a> {
    pub fn of(test: &'a Test, purpose: Purpose<'a>) -> Self {
        let mut all: SmallVec<[&Place; 8]> = test.locations.iter().map(|(place, _)| place).collect();
        let own = test.condition.as_ref().map(|condition| &condition.prop);
        let goal = if let Purpose::Reach(goal) = purpose { Some(goal) } else { None };
        own.iter().chain(&goal).for_each(|prop| prop.for_each_place(&mut |place| all.push(place)));
        all.sort_unstable_by_key(|place| rank(place));
        all.dedup();
        let shown = all.len();
        if let Some(filter) = &test.filter {
            filter.for_each_place(&mut |place| all.extend((!all.contains(&place)).then_some(place)));
        }
        Self { all, shown, prop: goal.or(own) }
    }

    pub fn registers(&self) -> SmallVec<[(usize, &'a str); 8]> {
        let registers = self.all.iter().filter_map(|place| match place {
            Place::Register(thread, name) => Some((*thread as usize, name.as_str())),
            _ => None,
        });
        registers.collect()
    }
}

/// The order of herd7's logs: registers by thread and number, then memory by name.
fn rank(place: &Place) -> (u32, usize, &str, u32) {
    match place {
        Place::Register(thread, name) => {
            let rest = name.get(1..).unwrap_or_default();
            let numbered =
                rest.parse().ok().filter(|_| name.starts_with('r')).map(|n: usize| n + X86_ORDER.len());
            let named = || X86_ORDER.iter().position(|letters| letters.eq_ignore_ascii_case(rest));
            (*thread, numbered.or_else(named).unwrap_or(usize::MAX), name, 0)
        }
        Place::Memory(name) | Place::Symbolic(name) => (u32::MAX, 0, name, 0),
        Place::Element(name, index) => (u32::MAX, 0, name, index + 1),
    }
}

/// How the terms of one place are read.
struct Column {
    ty: Type,
    /// The place of its first term.
    first: usize,
    /// The number of its terms, if it is a whole array.
    length: Option<usize>,
}

/// A proposition on the values of the columns.
enum Check {
    Is(usize, Value),
    /// Two terms are equal. As in herd7, their types do not cut them first.
    Same(usize, usize),
    Not(Box<Check>),
    All(Vec<Check>),
    Any(Vec<Check>),
}

pub struct View {
    pub places: Vec<Place>,
    pub observed: SmallVec<[Observed; 8]>,
    columns: SmallVec<[Column; 8]>,
    filter: Option<Check>,
    condition: Option<Check>,
}

impl View {
    pub(super) fn new(
        test: &Test,
        purpose: Purpose<'_>,
        places: &Places<'_>,
        layout: &mut Layout,
        language: &dyn Language,
    ) -> Result<Self, Error> {
        let shown = places.all[..places.shown].iter().map(|&place| place.clone()).collect();
        let (observed, columns) = Default::default();
        let mut view = View { places: shown, observed, columns, filter: None, condition: None };
        for place in &places.all {
            let first = view.observed.len();
            let length = view.observe(test, place, layout, language)?;
            view.columns.push(Column { ty: type_of(test, place), first, length });
        }
        if let Purpose::Count = purpose {
            view.observed.extend((0..layout.named_cells()).map(Observed::Cell));
        }
        test.filter
            .iter()
            .chain(places.prop)
            .try_for_each(|prop| mistakes::check(test, prop, layout, language))?;
        view.filter = test.filter.as_ref().map(|filter| view.compile(filter, places));
        view.condition = places.prop.map(|prop| view.compile(prop, places));
        Ok(view)
    }

    /// Adds the terms of a place. Returns their number if it is a whole array.
    fn observe(
        &mut self,
        test: &Test,
        place: &Place,
        layout: &mut Layout,
        language: &dyn Language,
    ) -> Result<Option<usize>, Error> {
        let unknown =
            |name: &str| Error::new(mistakes::mention(test, place), format!("the program has no `{name}`"));
        let (name, index) = match place {
            Place::Register(thread, name) => {
                let register = language.register(*thread as usize, name).ok_or_else(|| unknown(name))?;
                self.observed.push(Observed::Register(*thread as usize, register));
                return Ok(None);
            }
            Place::Memory(name) | Place::Symbolic(name) => (name, None),
            Place::Element(name, index) => (name, Some(*index as usize)),
        };
        if test.arch == Arch::Ml && layout.find(name).is_none() {
            return Err(unknown(name).suggesting(name, layout.locations().iter().map(|known| &*known.name)));
        }
        let location = layout.location(name, Position::default())?;
        let location = &layout.locations()[location];
        match index {
            None => self.observed.extend(location.cells.clone().map(Observed::Cell)),
            Some(n) => self
                .observed
                .push(Observed::Cell(location.cells.clone().nth(n).ok_or_else(|| unknown(name))?)),
        }
        Ok((location.is_array && index.is_none()).then_some(location.cells.len()))
    }

    fn compile(&self, prop: &Prop, places: &Places<'_>) -> Check {
        let column = |place: &Place| places.all.iter().position(|&known| known == place).unwrap_or_default();
        let compile = |prop| self.compile(prop, places);
        match prop {
            Prop::Is(place, literal, _) => {
                let column = column(place);
                let value = match literal {
                    Literal::Int(number) => integer(*number, self.columns[column].ty),
                    Literal::Bool(truth) => Value::Bool(*truth),
                    Literal::Unit => Value::Unit,
                    Literal::Address(name, offset) => Value::Address(name.clone(), (*offset).into()),
                };
                Check::Is(column, value)
            }
            Prop::Same(left, right, _) => {
                Check::Same(self.columns[column(left)].first, self.columns[column(right)].first)
            }
            Prop::Not(inner) => Check::Not(compile(inner).into()),
            Prop::And(parts) => Check::All(parts.iter().map(compile).collect()),
            Prop::Or(parts) => Check::Any(parts.iter().map(compile).collect()),
            Prop::Implies(premise, then) => {
                Check::Any(vec![Check::Not(compile(premise).into()), compile(then)])
            }
        }
    }

    /// The state that has these observed terms, and whether the filter lets it pass.
    pub fn unfiltered(&self, program: &Program, terms: &[u32]) -> (State, bool) {
        let read = |column: &Column| {
            let mut values = terms[column.first..].iter().map(|&term| program.value(Term(term), column.ty));
            match column.length {
                Some(length) => Value::Array(values.take(length).collect()),
                None => values.next().unwrap_or(Value::Unit),
            }
        };
        let mut values: Vec<Value> = self.columns.iter().map(read).collect();
        let [passes, satisfies] = [&self.filter, &self.condition]
            .map(|check| check.as_ref().is_none_or(|check| check.holds(&values, terms)));
        values.truncate(self.places.len());
        (State { values, satisfies }, passes)
    }

    /// The state that has these observed terms, if the filter lets it pass.
    pub fn state(&self, program: &Program, terms: &[u32]) -> Option<State> {
        let (state, passes) = self.unfiltered(program, terms);
        passes.then_some(state)
    }
}

impl Check {
    fn holds(&self, values: &[Value], terms: &[u32]) -> bool {
        match self {
            Check::Is(column, value) => values[*column] == *value,
            Check::Same(left, right) => terms[*left] == terms[*right],
            Check::Not(inner) => !inner.holds(values, terms),
            Check::All(parts) => parts.iter().all(|part| part.holds(values, terms)),
            Check::Any(parts) => parts.iter().any(|part| part.holds(values, terms)),
        }
    }
}

impl Program<'_> {
    /// A term with no identifier, as a place of type `ty` shows it.
    pub fn value(&self, term: Term, ty: Type) -> Value {
        if let Some(number) = self.terms.as_int(term) {
            integer(number, ty)
        } else if let Some((location, offset)) = term.as_address() {
            Value::Address(self.layout.name(location), offset)
        } else if let Some(truth) = term.as_bool() {
            Value::Bool(truth)
        } else if term.as_thread().is_some() {
            Value::Thread
        } else if self.terms.is_function(term) {
            Value::Function
        } else {
            Value::Unit
        }
    }
}

fn integer(number: i64, ty: Type) -> Value {
    let Type::Integer { bytes, signed } = ty else { return Value::Int(number.into()) };
    let spare = 64 - 8 * bytes;
    Value::Int(if signed {
        (number << spare >> spare).into()
    } else {
        ((number << spare) as u64 >> spare).into()
    })
}

/// The type by which a place is printed and compared. Integers of `ML` have all 64 bits.
fn type_of(test: &Test, place: &Place) -> Type {
    let declares = |declared: &Place| match (declared, place) {
        (Place::Memory(array), Place::Element(name, _))
        | (Place::Symbolic(array), Place::Register(_, name)) => array == name,
        _ => declared == place,
    };
    let listed = test.locations.iter().find_map(|(listed, ty)| ty.filter(|_| listed == place));
    match test.init.iter().find(|init| declares(&init.place)) {
        _ if test.arch == Arch::Ml => Type::Integer { bytes: 8, signed: true },
        Some(init) => declared_type(init.ty.or(listed), &init.values),
        None => declared_type(listed, &[]),
    }
}
