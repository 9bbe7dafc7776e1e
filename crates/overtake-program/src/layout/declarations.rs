//! From the declarations of a test to its locations, with their cells and first values.

use super::shape::{Element, Shape};
use super::{Cuts, Layout, Location, Made};
use crate::capacity::Cells;
use crate::set::Set;
use crate::term::{ADDRESS_BYTES, Term, Terms, extend, truncate, width_of};
use overtake_litmus::{Error, Init, Literal, Place, Test, Type};

/// The size of a location with no type, in machine code. It is that of the widest register.
const UNTYPED_BYTES: i64 = 8;

impl Layout {
    /// The locations that a test declares, with their first values.
    pub fn new(test: &Test, terms: &Terms, cuts: Cuts) -> Result<Self, Error> {
        let mut layout = Self {
            locations: Vec::with_capacity(8),
            cells: Vec::with_capacity(8),
            dialect: test.arch.dialect(),
            widest_first_value: 1,
            cuts,
            has_shapes: false,
            first_threads: test.code.threads(),
            references: Made::default(),
            threads: Made::default(),
        };
        let declarations = test.init.iter().filter_map(|init| match &init.place {
            Place::Memory(name) => Some((name, init)),
            _ => None,
        });
        // A value may be the address of a location that is declared later.
        for (name, init) in declarations.clone() {
            layout.add(name, init)?;
        }
        for (location, (name, init)) in declarations.enumerate() {
            if layout.field(name, init.at)?.is_some() {
                return Err(Error::new(
                    init.at,
                    format!("`{name}` is a field, and cannot be declared on its own"),
                )
                .with_help("give the structure all its values at once, as in `s = {1, 2}`"));
            }
            layout.set_first_values(terms, location, init)?;
        }
        Ok(layout)
    }

    fn set_first_values(&mut self, terms: &Terms, location: usize, init: &Init) -> Result<(), Error> {
        let cells = self.locations[location].cells.clone();
        for (index, value) in init.values.iter().enumerate() {
            let value = match (value, init.ty) {
                (Literal::Int(number), _) if self.dialect.is_c => terms.int(extend(*number, 4)),
                (Literal::Int(number), Some(ty)) => {
                    terms.int(truncate(*number, self.size_of(Some(ty)) as u8))
                }
                _ => self.literal(terms, value, init.at)?,
            };
            match &mut self.locations[location].shape {
                Some(shape) => shape.elements[index].first_value = value,
                None => self.cells[cells.start + index] = value,
            }
        }
        if let Some(shape) = &self.locations[location].shape {
            for (cell, (range, _)) in cells.clone().zip(&shape.cells) {
                self.cells[cell] = shape.first_value_of(terms, range, init.at.into());
            }
        }
        let widths =
            self.cells[cells].iter().map(|&value| terms.as_int(value).map_or(ADDRESS_BYTES, width_of));
        self.widest_first_value = widths.fold(self.widest_first_value, u8::max);
        Ok(())
    }

    /// The distance between two elements of a type. Where nothing has a size, an offset counts elements.
    fn size_of(&self, ty: Option<Type>) -> i64 {
        match ty {
            _ if self.dialect.is_c || !self.dialect.has_types => 1,
            Some(Type::Integer { bytes, .. }) => bytes.into(),
            Some(Type::Pointer) => self.dialect.pointer_bytes.into(),
            None => UNTYPED_BYTES,
        }
    }

    pub(super) fn add(&mut self, name: &str, init: &Init) -> Result<usize, Error> {
        let (ty, at, length) = (init.ty, init.at, init.length.unwrap_or(1) as usize);
        let (stride, shape) = (self.size_of(ty), self.shape_of(name, init));
        let cells =
            self.cells.len()..self.cells.len() + shape.as_ref().map_or(length, |shape| shape.cells.len());
        if cells.end > Cells::WIDTH {
            let message = format!("too many locations and elements of arrays: the limit is {}", Cells::WIDTH);
            return Err(Error::new(at, message));
        }
        let bytes =
            shape.as_ref().and_then(|shape| shape.size_of_structure()).unwrap_or(stride * length as i64);
        let initial = if self.dialect.has_booleans { Term::FALSE } else { Term::ZERO };
        self.cells.resize(cells.end, initial);
        self.has_shapes |= shape.is_some();
        let (name, is_array) = (name.into(), init.length.is_some());
        self.locations.push(Location { name, cells, is_array, is_used: false, ty, stride, bytes, shape, at });
        Ok(self.locations.len() - 1)
    }

    fn shape_of(&self, name: &str, init: &Init) -> Option<Box<Shape>> {
        let (cut, length) = (self.cuts.cells_of(name), init.length.unwrap_or(1));
        // An array that is too long to have a cell for each element starts with none, and gets those that are accessed.
        let is_long = self.dialect.has_types && !self.dialect.is_c && length as usize > Cells::WIDTH;
        if cut.is_none() && init.fields.is_empty() && !is_long {
            return None;
        }
        let elements = if init.fields.is_empty() {
            let extent = cut.iter().flatten().map(|cell| cell.0.end).max().unwrap_or(0);
            let ty = init.ty.unwrap_or_else(|| type_of_untyped(init, extent));
            let bytes = self.size_of(Some(ty));
            (0..length.into()).map(|index: i64| Element::new(None, index * bytes, bytes, ty)).collect()
        } else {
            Element::of_fields(&init.fields, |ty| self.size_of(Some(ty)))
        };
        let fields = elements.iter().filter(|element: &&Element| element.name.is_some());
        let is_cut = cut.is_some();
        let cells =
            cut.unwrap_or_else(|| fields.map(|field| (field.range.clone(), init.at.into())).collect());
        Some(Box::new(Shape { elements, cells, is_cut }))
    }
}

/// A location with no type that is cut is an `int`, as in herd7, unless its accesses or its first value need more.
fn type_of_untyped(init: &Init, extent: i64) -> Type {
    let is_wide = |value: &Literal| matches!(*value, Literal::Int(number) if width_of(number) > 4 && extend(number, 4) != number);
    Type::Integer { bytes: if extent > 4 || init.values.iter().any(is_wide) { 8 } else { 4 }, signed: true }
}
