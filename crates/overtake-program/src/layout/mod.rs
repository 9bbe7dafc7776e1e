//! Locations and their cells. A cell holds one value. A location has one for each of its elements, unless it is [cut](Cuts).

mod accesses;
mod cuts;
mod declarations;
mod shape;
mod sizes;

pub use accesses::AccessLog;
pub use cuts::Cuts;
pub use shape::Assembly;
pub(crate) use sizes::Circumstances;

use crate::capacity::{Cells, Threads};
use crate::set::Set;
use crate::term::{Term, Terms};
use overtake_litmus::{Dialect, Error, Init, Literal, Name, Place, Position, Type};
use shape::Shape;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A named place in memory.
pub struct Location {
    /// Its name in the test.
    pub name: Name,
    /// Its cells.
    pub cells: Range<usize>,
    /// Whether it is an array, even of one element.
    pub is_array: bool,
    /// Whether code can come by its address.
    pub is_used: bool,
    /// Its declared type, or that of its elements. With none, it is as wide as its accesses.
    ty: Option<Type>,
    /// The distance between two elements.
    stride: i64,
    /// Its size. An access must start within that.
    bytes: i64,
    /// Where its elements and its cells lie, unless each element is one cell and all have one size.
    shape: Option<Box<Shape>>,
    /// Where it is declared.
    at: Position,
}

impl Location {
    /// How many elements or fields it has.
    pub fn length(&self) -> usize {
        self.shape.as_ref().map_or(self.cells.len(), |shape| shape.elements.len())
    }

    /// Whether it is a structure.
    pub fn has_fields(&self) -> bool {
        self.shape.as_ref().is_some_and(|shape| shape.elements[0].name.is_some())
    }
}

/// References or threads that are made as the test runs. Each is named by the thread that made it and by
/// how many that had made before, so no name depends on the order of a run.
#[derive(Default)]
struct Made(Mutex<Vec<(usize, usize)>>);

impl Made {
    fn all(&self) -> MutexGuard<'_, Vec<(usize, usize)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn number(&self, name: (usize, usize), room: usize) -> Option<usize> {
        let mut all = self.all();
        if all.len() < room && !all.contains(&name) {
            all.push(name);
        }
        all.iter().position(|&known| known == name)
    }
}

/// The locations of a test, and the references and threads that its runs make.
pub struct Layout {
    locations: Vec<Location>,
    /// The initial value of each named cell.
    cells: Vec<Term>,
    dialect: &'static Dialect,
    widest_first_value: u8,
    cuts: Cuts,
    /// Whether some location has a shape.
    has_shapes: bool,
    first_threads: usize,
    references: Made,
    threads: Made,
}

impl Layout {
    /// The number of the location of that name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.locations.iter().position(|location| location.name == name)
    }

    /// The location of that name, which is added if it is new.
    pub fn location(&mut self, name: &str, at: Position) -> Result<usize, Error> {
        self.find(name).map_or_else(|| self.add(name, &Init::of(Place::Memory(name.into()), at)), Ok)
    }

    /// The structure and the number of the field that a name such as `s.next` stands for, if it starts with a structure's.
    pub fn field(&self, name: &str, at: Position) -> Result<Option<(usize, usize)>, Error> {
        let Some((whole, field)) = name.rsplit_once('.').filter(|_| self.has_shapes) else { return Ok(None) };
        let Some(location) = self.find(whole).filter(|&found| self.locations[found].has_fields()) else {
            return Ok(None);
        };
        let shape = self.locations[location].shape.as_deref();
        let number = shape.and_then(|shape| shape.field(field)).ok_or_else(|| {
            let known =
                shape.into_iter().flat_map(|shape| &shape.elements).filter_map(|known| known.name.as_deref());
            Error::new(at, format!("`{whole}` has no field `{field}`")).suggesting(field, known)
        })?;
        Ok(Some((location, number)))
    }

    /// The same address, as a location and a number of bytes, where `name` may be that of a field.
    pub fn in_bytes<'n>(&'n self, name: &'n str, offset: u32, at: Position) -> Result<(&'n str, u32), Error> {
        let Some((location, field)) = self.field(name, at)? else { return Ok((name, offset)) };
        let Location { name, shape, .. } = &self.locations[location];
        let start = shape.as_ref().map_or(0, |shape| shape.elements[field].range.start);
        Ok((name, offset.saturating_add(start as u32)))
    }

    /// The address of the location or the field of that name. A location is added if it is new.
    pub fn reference(&mut self, name: &str, at: Position) -> Result<Term, Error> {
        self.address(name, 0, at)
    }

    fn address(&mut self, name: &str, offset: u32, at: Position) -> Result<Term, Error> {
        let (location, offset) = match self.field(name, at)? {
            Some((location, _)) => (location, self.in_bytes(name, offset, at)?.1),
            None => (self.location(name, at)?, offset),
        };
        self.locations[location].is_used = true;
        Term::address(location, offset.into())
            .ok_or_else(|| Error::new(at, format!("this address is too far from `{name}`")))
    }

    /// The size of the narrowest access that reads any first value whole.
    pub fn widest_first_value(&self) -> u8 {
        self.widest_first_value
    }

    /// The term for a constant of the test.
    pub fn literal(&mut self, terms: &Terms, literal: &Literal, at: Position) -> Result<Term, Error> {
        match literal {
            Literal::Int(number) => Ok(terms.int(*number)),
            Literal::Bool(truth) => Ok(Term::bool(*truth)),
            Literal::Unit => Ok(Term::UNIT),
            Literal::Address(name, offset) => self.address(name, *offset, at),
            Literal::Element(name, index) => self.literal(terms, &self.element(name, *index, at)?, at),
            Literal::Array(_) => Err(Error::new(at, "only an array can hold a list of values")),
        }
    }

    /// The address of an element of an array, in bytes. As in C, it may lie just past the last.
    pub fn element(&self, name: &str, index: u32, at: Position) -> Result<Literal, Error> {
        let array = self.find(name).map(|location| &self.locations[location]).filter(|found| found.is_array);
        match array.filter(|array| index as usize <= array.length()) {
            Some(array) => Ok(Literal::Address(name.into(), index * array.stride as u32)),
            None => Err(Error::new(at, format!("`{name}` has no element {index}")).with_help(format!(
                "`{name}[{index}]` counts elements of an array, and `{name}+{index}` counts bytes"
            ))),
        }
    }

    /// The locations that the test names.
    pub fn locations(&self) -> &[Location] {
        &self.locations
    }

    /// How many cells the named locations have. Those of fresh references come after them.
    pub fn named_cells(&self) -> usize {
        self.cells.len()
    }

    /// How many cells there are so far.
    pub fn cells(&self) -> usize {
        self.cells.len() + self.references.all().len()
    }

    /// How many threads there are so far.
    pub fn threads(&self) -> usize {
        self.first_threads + self.threads.all().len()
    }

    /// The initial value of a cell. That of a fresh reference has none.
    pub fn initial(&self, cell: usize) -> Option<Term> {
        self.cells.get(cell).copied()
    }

    /// The cell at an address, if there is one.
    #[inline]
    pub fn cell(&self, address: Term) -> Option<usize> {
        let (index, offset) = address.as_address()?;
        match self.locations.get(index) {
            None => (offset == 0).then(|| index - self.locations.len() + self.cells.len()),
            Some(Location { shape: Some(shape), cells, .. }) => Some(cells.start + shape.cell_at(offset)?),
            Some(location) if offset == 0 => Some(location.cells.start),
            Some(location) if offset % location.stride != 0 => None,
            Some(location) => location.cells.clone().nth(usize::try_from(offset / location.stride).ok()?),
        }
    }

    /// How many bytes after the start of its location a cell is.
    pub fn offset(&self, cell: usize) -> i64 {
        self.location_of(cell).map_or(0, |location| match &location.shape {
            Some(shape) => shape.cells[cell - location.cells.start].0.start,
            None => (cell - location.cells.start) as i64 * location.stride,
        })
    }

    fn location_of(&self, cell: usize) -> Option<&Location> {
        self.locations.iter().find(|location| location.cells.contains(&cell))
    }

    /// Whether some location is a structure, or is cut.
    pub fn has_shapes(&self) -> bool {
        self.has_shapes
    }

    /// Whether an address is that of a cell which the test names, and no fresh reference.
    pub fn is_named(&self, address: Term) -> bool {
        self.cell(address).is_some_and(|cell| cell < self.named_cells())
    }

    /// The reference that `thread` makes after `earlier` others, if there is room for it.
    pub fn fresh_reference(&self, thread: usize, earlier: usize) -> Option<Term> {
        let number = self.references.number((thread, earlier), Cells::WIDTH - self.cells.len())?;
        Some(Term::reference(self.locations.len() + number))
    }

    /// The thread that `thread` spawns after `earlier` others, if there is room for it.
    pub fn fresh_thread(&self, thread: usize, earlier: usize) -> Option<usize> {
        let number = self.threads.number((thread, earlier), Threads::WIDTH - self.first_threads)?;
        Some(self.first_threads + number)
    }

    /// A location's name. `ref.1.0` is the first reference that thread 1 makes.
    pub fn name(&self, location: usize) -> Name {
        if let Some(location) = self.locations.get(location) {
            return location.name.clone();
        }
        let (mut maker, earlier) = self.references.all()[location - self.locations.len()];
        let mut path = format!("{earlier}");
        while let Some(index) = maker.checked_sub(self.first_threads) {
            let (parent, earlier) = self.threads.all()[index];
            (maker, path) = (parent, format!("{earlier}.{path}"));
        }
        format!("ref.{maker}.{path}").into()
    }

    /// A cell as a witness names it, such as `x` or `a[1]`.
    pub fn cell_name(&self, cell: usize) -> Name {
        match self.location_of(cell) {
            Some(location @ Location { shape: Some(shape), .. }) => {
                location.name_of_cell(shape, cell - location.cells.start)
            }
            Some(array) if array.is_array => format!("{}[{}]", array.name, cell - array.cells.start).into(),
            Some(location) => location.name.clone(),
            None => self.name(cell - self.cells.len() + self.locations.len()),
        }
    }
}
