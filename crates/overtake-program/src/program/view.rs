//! What a final state shows, and the conditions on it.

use super::check::Check;
use super::{Program, Purpose, mistakes, warnings};
use crate::language::Language;
use crate::layout::{AccessLog, Assembly, Layout};
use crate::term::{Term, Terms, extend, truncate};
use ahash::HashSet;
use overtake_engine::answer::{State, Value, sort_states};
use overtake_litmus::condition::Prop;
use overtake_litmus::{Dialect, Error, Literal, Place, Position, Test, Type};
use smallvec::SmallVec;

const STATES_BETWEEN_POLLS: u32 = 64;

const DIGIT_BITS: usize = 4;
const LARGEST_DIGIT: u64 = (1 << DIGIT_BITS) - 1;

const INT: Type = Type::Integer { bytes: 4, signed: true };
const INT64: Type = Type::Integer { bytes: 8, signed: true };

/// Where a final state gets one of its terms.
#[derive(Clone, Copy)]
pub enum Observed {
    /// A thread, and a place among its terms.
    Register(usize, usize),
    /// A cell of memory.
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
        all.sort_unstable_by_key(|place| rank(place, test.arch.dialect()));
        all.dedup();
        let shown = all.len();
        if let Some(filter) = &test.filter {
            let mut seen: HashSet<&Place> = all.iter().copied().collect();
            filter.for_each_place(&mut |place| all.extend(seen.insert(place).then_some(place)));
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
fn rank<'a>(place: &'a Place, dialect: &Dialect) -> (u32, usize, &'a str, u32) {
    match place {
        Place::Register(thread, name) => (*thread, dialect.register_rank(name), name, 0),
        Place::Memory(name) | Place::Symbolic(name) => (u32::MAX, 0, name, 0),
        Place::Element(name, index) => (u32::MAX, 0, name, index + 1),
    }
}

/// How the terms of one place are read.
struct Column {
    /// With none, it is an untyped location, which is as wide as the accesses that the search finds.
    ty: Option<Type>,
    /// The place of its first term.
    first: usize,
    /// The number of its elements, if it is a whole array or structure.
    length: Option<usize>,
    /// How each element is made of its terms. With none, each is one term.
    assemblies: Vec<Assembly>,
}

impl Column {
    fn is_one_term(&self) -> bool {
        self.length.is_none() && self.assemblies.is_empty()
    }

    /// The value of each element, given all the observed terms.
    fn elements(&self, table: &Terms, terms: &[u32]) -> impl Iterator<Item = Term> {
        let mut terms = terms[self.first..].iter().map(|&term| Term(term));
        (0..self.length.unwrap_or(1)).filter_map(move |index| match self.assemblies.get(index) {
            None => terms.next(),
            Some(element) => Some(element.value(table, terms.by_ref().take(element.cells().len()))),
        })
    }
}

/// What a final state shows, and how the filter and the condition are judged on it.
pub struct View {
    /// The places that are shown, in the order of herd7's logs.
    pub places: Vec<Place>,
    /// Where each term of a final state comes from. The places that only the filter names come last.
    pub observed: SmallVec<[Observed; 8]>,
    /// The places in the condition and the filter that the code has nothing to do with.
    pub warnings: Vec<Error>,
    pub(super) filter_position: Option<Position>,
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
        let (observed, warnings, columns) = Default::default();
        let filter_position = warnings::filter_position(test);
        let mut view = View {
            places: shown,
            observed,
            warnings,
            filter_position,
            columns,
            filter: None,
            condition: None,
        };
        let comparisons = test.filter.iter().chain(places.prop).flat_map(mistakes::comparisons);
        let with_wide_numbers = comparisons.filter_map(|comparison| match comparison {
            Prop::Is(place, value, _) if is_wide(value) => Some(place),
            _ => None,
        });
        let compared_whole: HashSet<&Place> = with_wide_numbers.collect();
        for place in &places.all {
            let ty = type_of(test, place, compared_whole.contains(place));
            let column = view.observe(test, place, ty, layout, language)?;
            view.columns.push(column);
        }
        if let Purpose::Count = purpose {
            view.observed.extend((0..layout.named_cells()).map(Observed::Cell));
        }
        for prop in test.filter.iter().chain(places.prop) {
            mistakes::check(test, prop, layout, language)?;
            warnings::of_places(prop, &[], layout, language.traits(), &mut view.warnings);
        }
        view.filter =
            test.filter.as_ref().map(|filter| Check::of(filter, &places.all, layout)).transpose()?;
        view.condition = places.prop.map(|prop| Check::of(prop, &places.all, layout)).transpose()?;
        Ok(view)
    }

    /// Adds the terms of a place, which the test may give a type.
    fn observe(
        &mut self,
        test: &Test,
        place: &Place,
        ty: Option<Type>,
        layout: &mut Layout,
        language: &dyn Language,
    ) -> Result<Column, Error> {
        let column = Column { ty, first: self.observed.len(), length: None, assemblies: Vec::new() };
        let unknown =
            |name: &str| Error::new(mistakes::mention(test, place), format!("the program has no `{name}`"));
        let (name, index) = match place {
            Place::Register(thread, name) => {
                let register = language.register(*thread as usize, name).ok_or_else(|| unknown(name))?;
                self.observed.push(Observed::Register(*thread as usize, register));
                return Ok(column);
            }
            Place::Memory(name) | Place::Symbolic(name) => (name, None),
            Place::Element(name, index) => (name, Some(*index as usize)),
        };
        // With no declarations to go by, a name that the program lacks is surely a mistake.
        if !test.arch.dialect().has_types && layout.find(name).is_none() {
            return Err(unknown(name).suggesting(name, layout.locations().iter().map(|known| &*known.name)));
        }
        let field = layout.field(name, Position::default());
        let (number, index) =
            match field.map_err(|error| Error { at: mistakes::mention(test, place), ..error })? {
                Some((structure, field)) => (structure, Some(field)),
                None => (layout.location(name, Position::default())?, index),
            };
        let location = &layout.locations()[number];
        let elements = index.map_or(0..location.length(), |index| index..index + 1);
        if elements.end > location.length() {
            return Err(unknown(name));
        }
        let length =
            (index.is_none() && (location.is_array || location.has_fields())).then_some(elements.len());
        let Some(assemblies) = layout.assemblies(number, elements.clone()) else {
            self.observed.extend(elements.map(|index| Observed::Cell(location.cells.start + index)));
            return Ok(Column { length, ..column });
        };
        self.observed.extend(assemblies.iter().flat_map(Assembly::cells).map(Observed::Cell));
        let own = if location.has_fields() && index.is_none() { INT64 } else { assemblies[0].ty };
        Ok(Column { ty: ty.or(Some(own)), length, assemblies, ..column })
    }

    /// Whether a final state depends on a cell.
    pub(super) fn observes(&self, cell: usize) -> bool {
        self.observed.iter().any(|&seen| matches!(seen, Observed::Cell(own) if own == cell))
    }

    /// The type by which a column is shown and compared.
    fn type_of(&self, column: &Column, accesses: &AccessLog) -> Type {
        let size = || match self.observed[column.first] {
            Observed::Cell(cell) => accesses.size(cell),
            Observed::Register(..) => None,
        };
        // As an `int` would, a byte or two show no sign.
        column.ty.or_else(|| size().map(|bytes| Type::Integer { bytes, signed: bytes >= 4 })).unwrap_or(INT)
    }

    /// The first value of a final state that is the result of a fault. The cells of an address that is cut have no meaning
    /// on their own, but have one together.
    #[cold]
    pub(super) fn first_wrong_value(&self, program: &Program, terms: &[u32]) -> Option<Term> {
        let elements = self.columns.iter().flat_map(|column| column.elements(&program.terms, terms));
        let whole = self.observed.iter().zip(terms).filter(|(observed, _)| match observed {
            Observed::Cell(cell) => !program.layout.is_cut(*cell),
            Observed::Register(..) => true,
        });
        elements.chain(whole.map(|(_, &term)| Term(term))).find(|term| term.is_wrong())
    }

    /// The state that has these observed terms, and whether the filter lets it pass.
    pub fn unfiltered(&self, program: &Program, accesses: &AccessLog, terms: &[u32]) -> (State, bool) {
        let read = |column: &Column| {
            let ty = self.type_of(column, accesses);
            let mut elements = column.elements(&program.terms, terms);
            if column.length.is_none() {
                return elements.next().map_or(Value::Unit, |term| program.value(term, ty));
            }
            let type_of = |index: usize| column.assemblies.get(index).map_or(ty, |element| element.ty);
            Value::Array(
                elements.enumerate().map(|(index, term)| program.value(term, type_of(index))).collect(),
            )
        };
        self.judge(accesses, self.columns.iter().map(read).collect())
    }

    /// The same, given the value of each column.
    #[inline]
    fn judge(&self, accesses: &AccessLog, mut values: Vec<Value>) -> (State, bool) {
        let bytes = |column: usize| bytes_of(self.type_of(&self.columns[column], accesses));
        let holds = |check: &Option<Check>| check.as_ref().is_none_or(|check| check.holds(&values, &bytes));
        let (passes, satisfies) = (holds(&self.filter), holds(&self.condition));
        values.truncate(self.places.len());
        (State { values, satisfies }, passes)
    }

    /// Whether the test has a filter.
    pub fn has_a_filter(&self) -> bool {
        self.filter.is_some()
    }

    /// Whether the filter holds and whether the condition does, as far as the observed terms that are known settle those.
    pub fn foresee(
        &self,
        program: &Program,
        accesses: &AccessLog,
        terms: &[Option<Term>],
    ) -> [Option<bool>; 2] {
        let term = |column: &Column| {
            // The size of a location with no type is that of its accesses, and a search may have yet to meet one.
            let has_a_type = column.ty.is_some()
                || matches!(self.observed[column.first], Observed::Cell(cell) if accesses.size(cell).is_some());
            (has_a_type && column.is_one_term()).then(|| terms[column.first])?
        };
        let value = |column| {
            term(column).map_or(Value::Unit, |term| program.value(term, self.type_of(column, accesses)))
        };
        let values: SmallVec<[Value; 16]> = self.columns.iter().map(value).collect();
        let known = |column: usize| term(&self.columns[column]).is_some();
        let bytes = |column: usize| bytes_of(self.type_of(&self.columns[column], accesses));
        [&self.filter, &self.condition]
            .map(|check| check.as_ref().map_or(Some(true), |check| check.foresee(&values, &known, &bytes)))
    }

    /// The state that has these observed terms, if the filter lets it pass.
    pub fn state(&self, program: &Program, accesses: &AccessLog, terms: &[u32]) -> Option<State> {
        let (state, passes) = self.unfiltered(program, accesses, terms);
        passes.then_some(state)
    }

    /// The distinct states that these lists of observed terms give and the filter lets pass, in order. A long
    /// condition makes each slow to judge, so now and then it asks whether it `goes_on`.
    pub(super) fn sorted_states(
        &self,
        program: &Program,
        accesses: &AccessLog,
        final_terms: &[&[u32]],
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Vec<State> {
        let mut states = Vec::with_capacity(final_terms.len());
        let mut judged = 0;
        let mut has_time = || {
            judged += 1;
            judged % STATES_BETWEEN_POLLS != 0 || goes_on()
        };
        let Some(mut numerals) = self.numerals(program, final_terms) else {
            states.extend(
                final_terms
                    .iter()
                    .take_while(|_| has_time())
                    .filter_map(|terms| self.state(program, accesses, terms)),
            );
            sort_states(&mut states);
            return states;
        };
        numerals.sort_unstable();
        for numeral in numerals.into_iter().take_while(|_| has_time()) {
            let digits =
                (0..self.columns.len()).rev().map(|place| numeral >> (DIGIT_BITS * place) & LARGEST_DIGIT);
            let (state, passes) =
                self.judge(accesses, digits.map(|digit| Value::Int(digit.into())).collect());
            states.extend(passes.then_some(state));
        }
        // Two may have differed only in a term that is not shown.
        if self.observed.len() > self.places.len() {
            states.dedup();
        }
        states
    }

    /// Each list of terms as one number, with a hexadecimal digit for each term, if all fit. In most tests they
    /// do. Every type shows such a term as it is, and numbers are much quicker to sort than states.
    fn numerals(&self, program: &Program, final_terms: &[&[u32]]) -> Option<Vec<u64>> {
        if !self.columns.iter().all(Column::is_one_term)
            || self.columns.len() * DIGIT_BITS > u64::BITS as usize
        {
            return None;
        }
        let mut numerals = Vec::with_capacity(final_terms.len());
        for terms in final_terms {
            numerals.push(terms[..self.columns.len()].iter().try_fold(0, |numeral, &term| {
                let digit = program.terms.as_int(Term(term))? as u64;
                (digit <= LARGEST_DIGIT).then_some(numeral << DIGIT_BITS | digit)
            })?);
        }
        Some(numerals)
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

fn bytes_of(ty: Type) -> u8 {
    if let Type::Integer { bytes, .. } = ty { bytes } else { 8 }
}

fn integer(number: i64, ty: Type) -> Value {
    Value::Int(match ty {
        Type::Integer { bytes, signed: false } => (truncate(number, bytes) as u64).into(),
        _ => extend(number, bytes_of(ty)).into(),
    })
}

/// The type by which a place is shown and compared, unless its accesses decide that.
fn type_of(test: &Test, place: &Place, is_compared_whole: bool) -> Option<Type> {
    if !test.arch.dialect().has_types {
        return Some(INT64);
    } else if test.arch.dialect().is_c {
        return Some(INT);
    }
    let declares = |declared: &Place| match (declared, place) {
        (Place::Memory(array), Place::Element(name, _))
        | (Place::Symbolic(array), Place::Register(_, name)) => array == name,
        _ => declared == place,
    };
    let init = test.init.iter().find(|init| declares(&init.place));
    let listed = || test.locations.iter().find_map(|(listed, ty)| ty.filter(|_| listed == place));
    if let Some(ty) = init.and_then(|init| init.ty).or_else(listed) {
        return Some(ty);
    } else if !matches!(place, Place::Register(..)) {
        return None;
    }
    // As in herd7, a register is an `int`, unless the test gives it or compares it with what no `int` holds.
    let first_value = init.and_then(|init| init.values.first());
    let is_whole = first_value
        .is_some_and(|value| is_wide(value) || matches!(value, Literal::Address(..) | Literal::Element(..)))
        || is_compared_whole;
    Some(if is_whole { INT64 } else { INT })
}

/// Whether a constant is a number that no `int` holds.
fn is_wide(literal: &Literal) -> bool {
    matches!(*literal, Literal::Int(number) if ![truncate(number, 4), extend(number, 4)].contains(&number))
}
