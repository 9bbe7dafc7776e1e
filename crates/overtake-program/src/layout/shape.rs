//! The locations whose cells are not simply their elements, one after the other: structures, and those that are [cut](super::Cuts).
//!
//! A test declares, sets and observes *elements*. A search has only cells. Where the two differ, the bytes of one are put
//! together from the other, with the low byte first.

use super::{Layout, Location};
use crate::term::{Operator, Site, Term, Terms};
use overtake_litmus::{Error, Field, Name, Type};

/// Some bytes of a location.
pub(super) type Range = std::ops::Range<i64>;

/// A whole variable, an element of an array, or a field of a structure.
pub(super) struct Element {
    /// That of a field.
    pub name: Option<Name>,
    pub range: Range,
    pub ty: Type,
    pub first_value: Term,
}

pub(super) struct Shape {
    pub elements: Vec<Element>,
    /// The bytes of each cell, in order, with the first access to it.
    pub cells: Vec<(Range, Site)>,
    /// Whether those follow the accesses. If not, they are the fields.
    pub is_cut: bool,
}

/// How the final value of one element is made of cells.
pub struct Assembly {
    /// The type of the element.
    pub ty: Type,
    range: Range,
    first_value: Term,
    cells: Vec<(usize, Range)>,
    /// Where its location is declared.
    site: Site,
}

impl Element {
    pub fn new(name: Option<Name>, offset: i64, bytes: i64, ty: Type) -> Self {
        Self { name, range: offset..offset + bytes, ty, first_value: Term::ZERO }
    }

    /// The fields of a structure. As in C, each starts at the next multiple of its size.
    pub fn of_fields(fields: &[Field], size_of: impl Fn(Type) -> i64) -> Vec<Self> {
        let mut end = 0;
        let next = |field: &Field| {
            let bytes = size_of(field.ty);
            let element = Self::new(Some(field.name.clone()), rounded_up(end, bytes), bytes, field.ty);
            end = element.range.end;
            element
        };
        fields.iter().map(next).collect()
    }
}

fn rounded_up(offset: i64, size: i64) -> i64 {
    (offset + size - 1) / size * size
}

fn overlap(one: &Range, other: &Range) -> Option<Range> {
    Some(one.start.max(other.start)..one.end.min(other.end)).filter(|both| !both.is_empty())
}

/// The value of the bytes in `range`, from values that each have some of them. Bytes that none has are 0.
fn assemble(terms: &Terms, site: Site, range: &Range, sources: impl Iterator<Item = (Range, Term)>) -> Term {
    let operate = |operator, left, right| terms.operate(operator, site, left, right);
    sources.fold(Term::ZERO, |whole, (own, value)| {
        let Some(both) = overlap(&own, range) else { return whole };
        let (first, count) = ((both.start - own.start) as u8, (both.end - both.start) as u8);
        let bytes = operate(Operator::Bytes { first, count }, value, Term::ZERO);
        operate(
            Operator::Or,
            whole,
            operate(Operator::ShiftLeft, bytes, terms.int(8 * (both.start - range.start))),
        )
    })
}

impl Shape {
    /// The place among its cells of the one that starts at an offset.
    pub fn cell_at(&self, offset: i64) -> Option<usize> {
        self.cells.binary_search_by_key(&offset, |cell| cell.0.start).ok()
    }

    pub fn first_value_of(&self, terms: &Terms, cell: &Range, site: Site) -> Term {
        assemble(
            terms,
            site,
            cell,
            self.elements.iter().map(|element| (element.range.clone(), element.first_value)),
        )
    }

    /// If it is a structure, its size. As in C, that is a multiple of the size of each field.
    pub fn size_of_structure(&self) -> Option<i64> {
        let end = self.elements.last().filter(|last| last.name.is_some())?.range.end;
        let widest = self.elements.iter().map(|field| field.range.end - field.range.start).max()?;
        Some(rounded_up(end, widest))
    }

    pub fn field(&self, name: &str) -> Option<usize> {
        self.elements.iter().position(|element| element.name.as_deref() == Some(name))
    }
}

impl Assembly {
    /// The cells that it is made of.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = usize> {
        self.cells.iter().map(|cell| cell.0)
    }

    /// Its value, given those of its cells. Bytes that are in no cell have never changed.
    pub fn value(&self, terms: &Terms, values: impl Iterator<Item = Term>) -> Term {
        let (starts, ends) =
            (self.cells.iter().map(|cell| cell.1.start), self.cells.iter().map(|cell| cell.1.end));
        let gaps = [self.range.start].into_iter().chain(ends).zip(starts.chain([self.range.end]));
        let unchanged = gaps.filter(|(start, end)| start < end).map(|(start, end)| {
            (
                start..end,
                assemble(
                    terms,
                    self.site,
                    &(start..end),
                    [(self.range.clone(), self.first_value)].into_iter(),
                ),
            )
        });
        let in_cells = self.cells.iter().map(|cell| cell.1.clone()).zip(values);
        assemble(terms, self.site, &self.range, in_cells.chain(unchanged))
    }
}

impl Location {
    /// What a witness calls the cell at a place among those of a shape: `s.next`, `a[1]`, or `x(4-7)` for those bytes.
    pub(super) fn name_of_cell(&self, shape: &Shape, place: usize) -> Name {
        let (name, range) = (&self.name, &shape.cells[place].0);
        match shape.elements.iter().enumerate().find(|(_, element)| element.range == *range) {
            Some((_, Element { name: Some(field), .. })) => format!("{name}.{field}").into(),
            Some((index, _)) if self.is_array => format!("{name}[{index}]").into(),
            Some(_) => name.clone(),
            None if range.end - range.start == 1 => format!("{name}({})", range.start).into(),
            None => format!("{name}({}-{})", range.start, range.end - 1).into(),
        }
    }
}

impl Layout {
    /// Whether a text has the name of a cell that is no element, such as `x(4-7)`.
    pub fn names_some_bytes(text: &str) -> bool {
        text.split('(').skip(1).any(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
    }

    /// Whether the location of a cell is cut.
    pub fn is_cut(&self, cell: usize) -> bool {
        self.location_of(cell).and_then(|location| location.shape.as_ref()).is_some_and(|shape| shape.is_cut)
    }

    /// How some elements of a location are made of its cells, unless each is one cell.
    pub fn assemblies(&self, location: usize, elements: std::ops::Range<usize>) -> Option<Vec<Assembly>> {
        let Location { shape, cells, at, .. } = &self.locations[location];
        let shape = shape.as_ref()?;
        let assembly = |element: &Element| {
            let all = cells.clone().zip(shape.cells.iter().map(|cell| cell.0.clone()));
            let cells = all.filter(|cell| overlap(&cell.1, &element.range).is_some()).collect();
            Assembly {
                ty: element.ty,
                range: element.range.clone(),
                first_value: element.first_value,
                cells,
                site: (*at).into(),
            }
        };
        Some(shape.elements[elements].iter().map(assembly).collect())
    }

    /// The types of the fields of the structure with this name. Anything else has none.
    pub fn types_of_fields(&self, name: &str) -> impl Iterator<Item = Type> {
        let shape = self.find(name).and_then(|location| self.locations[location].shape.as_ref());
        shape
            .into_iter()
            .flat_map(|shape| &shape.elements)
            .filter(|field| field.name.is_some())
            .map(|field| field.ty)
    }

    /// For a language that does not give its order of bytes: refuses a cell that is no element, unless all that it overlaps
    /// starts at 0 and is not observed.
    pub fn check_that_byte_order_is_idle(&self, is_observed: impl Fn(usize) -> bool) -> Result<(), Error> {
        // Accesses that overlap are refused anyway, with a message that names both.
        if self.cuts.has_parts() {
            return Ok(());
        }
        for location in &self.locations {
            let Some(shape) = &location.shape else { continue };
            for (cell, (range, site)) in location.cells.clone().zip(&shape.cells) {
                let depends_on_it = |element: &Element| {
                    element.range != *range
                        && overlap(&element.range, range).is_some()
                        && (element.first_value != Term::ZERO || is_observed(cell))
                };
                if shape.elements.iter().any(depends_on_it) {
                    let (name, line) = (&location.name, location.at.line);
                    let message =
                        format!("this access does not fit the type of `{name}`, whose other bytes matter");
                    return Err(Error::new(site.position(), message).with_help(format!(
                        "a PowerPC test does not give its order of bytes: on line {line}, declare `{name}` at the size of \
                         its accesses, or as a structure"
                    )));
                }
            }
        }
        Ok(())
    }
}
