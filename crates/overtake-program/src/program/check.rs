//! A condition or a filter, made ready to be judged on many final states.

use crate::layout::Layout;
use crate::term::{extend, truncate};
use ahash::HashMap;
use overtake_engine::answer::Value;
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Literal, Place, Position, Type};

/// A proposition on the values of the columns.
pub(super) enum Check {
    Is(usize, Literal),
    /// The same, for a number that is written in one way whatever its size.
    IsSmall(usize, i64),
    /// Two columns are equal, as far as the narrower goes.
    Same(usize, usize),
    Not(Box<Check>),
    All(Vec<Check>),
    Any(Vec<Check>),
}

impl Check {
    /// `places` has the place of each column.
    pub fn of(prop: &Prop, places: &[&Place], layout: &Layout) -> Result<Check, Error> {
        const FEW_PLACES: usize = 32;
        if places.len() <= FEW_PLACES {
            return Self::on(
                prop,
                &|place| places.iter().position(|&known| known == place).unwrap_or_default(),
                layout,
            );
        }
        let columns: HashMap<&Place, usize> = places.iter().copied().zip(0..).collect();
        Self::on(prop, &|place| columns[place], layout)
    }

    fn on(prop: &Prop, column: &impl Fn(&Place) -> usize, layout: &Layout) -> Result<Check, Error> {
        let of = |prop| Check::on(prop, column, layout);
        Ok(match prop {
            Prop::Is(place, Literal::Int(number @ 0..=127), _) => Check::IsSmall(column(place), *number),
            Prop::Is(place, literal, at) => {
                let mut literal = in_bytes(literal, layout, *at)?;
                if let (Place::Memory(name), Literal::Array(fields)) = (place, &mut literal) {
                    fields
                        .iter_mut()
                        .zip(layout.types_of_fields(name))
                        .for_each(|(field, ty)| convert(field, ty));
                }
                Check::Is(column(place), literal)
            }
            Prop::Same(left, right, _) => Check::Same(column(left), column(right)),
            Prop::Not(inner) => Check::Not(of(inner)?.into()),
            Prop::And(parts) => Check::All(parts.iter().map(of).collect::<Result<_, _>>()?),
            Prop::Or(parts) => Check::Any(parts.iter().map(of).collect::<Result<_, _>>()?),
            Prop::Implies(premise, then) => Check::Any(vec![Check::Not(of(premise)?.into()), of(then)?]),
        })
    }

    /// `bytes` gives the size of a column.
    pub fn holds(&self, values: &[Value], bytes: &impl Fn(usize) -> u8) -> bool {
        match self {
            Check::IsSmall(column, small) => {
                matches!(values[*column], Value::Int(number) if number == (*small).into())
            }
            Check::Is(column, literal) => is_written_as(&values[*column], literal, bytes(*column)),
            Check::Same(left, right) => match (&values[*left], &values[*right]) {
                (Value::Int(one), Value::Int(other)) => {
                    truncate((one ^ other) as i64, bytes(*left).min(bytes(*right))) == 0
                }
                (one, other) => one == other,
            },
            Check::Not(inner) => !inner.holds(values, bytes),
            Check::All(parts) => parts.iter().all(|part| part.holds(values, bytes)),
            Check::Any(parts) => parts.iter().any(|part| part.holds(values, bytes)),
        }
    }
}

impl Check {
    /// Whether it holds, if the values that are known settle that. The other columns have any value.
    pub fn foresee(
        &self,
        values: &[Value],
        known: &impl Fn(usize) -> bool,
        bytes: &impl Fn(usize) -> u8,
    ) -> Option<bool> {
        let (parts, decisive) = match self {
            Check::IsSmall(column, _) | Check::Is(column, _) => {
                return known(*column).then(|| self.holds(values, bytes));
            }
            Check::Same(left, right) => {
                return (known(*left) && known(*right)).then(|| self.holds(values, bytes));
            }
            Check::Not(inner) => return inner.foresee(values, known, bytes).map(|holds| !holds),
            Check::All(parts) => (parts, false),
            Check::Any(parts) => (parts, true),
        };
        let mut is_open = false;
        for part in parts {
            match part.foresee(values, known, bytes) {
                Some(holds) if holds == decisive => return Some(decisive),
                holds => is_open |= holds.is_none(),
            }
        }
        (!is_open).then_some(!decisive)
    }
}

/// A constant with each address in bytes, as final states have them.
fn in_bytes(literal: &Literal, layout: &Layout, at: Position) -> Result<Literal, Error> {
    match literal {
        Literal::Element(name, index) => layout.element(name, *index, at),
        Literal::Address(name, offset) => {
            layout.in_bytes(name, *offset, at).map(|(name, offset)| Literal::Address(name.into(), offset))
        }
        Literal::Array(all) => {
            all.iter().map(|one| in_bytes(one, layout, at)).collect::<Result<_, _>>().map(Literal::Array)
        }
        _ => Ok(literal.clone()),
    }
}

/// Gives a number the sign that a type shows it with, if it is of that size.
fn convert(literal: &mut Literal, ty: Type) {
    if let (Literal::Int(number), Type::Integer { bytes, signed }) = (literal, ty) {
        let readings = [truncate(*number, bytes), extend(*number, bytes)];
        if readings.contains(number) {
            *number = readings[usize::from(signed)];
        }
    }
}

/// Whether a constant stands for a value of so many bytes. A number may be written with a sign or without.
fn is_written_as(value: &Value, literal: &Literal, bytes: u8) -> bool {
    match (value, literal) {
        (Value::Int(number), Literal::Int(written)) => {
            [truncate(*number as i64, bytes), extend(*number as i64, bytes)].contains(written)
        }
        (Value::Bool(truth), Literal::Bool(written)) => truth == written,
        (Value::Unit, Literal::Unit) => true,
        (Value::Address(name, offset), Literal::Address(written, at)) => {
            name == written && *offset == i64::from(*at)
        }
        (Value::Array(elements), Literal::Array(written)) => {
            elements.iter().zip(written).all(|(element, written)| is_written_as(element, written, bytes))
        }
        _ => false,
    }
}
