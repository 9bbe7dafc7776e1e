//! Locations and their cells. A cell holds one value, and an array has several.

mod accesses;
mod sizes;

pub use accesses::AccessLog;
pub use sizes::Circumstances;

use crate::capacity::{Cells, Threads};
use crate::set::Set;
use crate::term::{ADDRESS_BYTES, Term, Terms, extend, truncate, width_of};
use overtake_litmus::{Dialect, Error, Literal, Name, Place, Position, Test, Type};
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A named place in memory.
pub struct Location {
    /// Its name in the test.
    pub name: Name,
    /// Its cells: one, or one for each element.
    pub cells: Range<usize>,
    /// Whether it is an array, even of one element.
    pub is_array: bool,
    /// Whether code can come by its address.
    pub is_used: bool,
    /// Its declared type, or that of its elements. With none, it is as wide as its accesses.
    ty: Option<Type>,
    /// The distance between two elements.
    stride: i64,
    /// Where it is declared.
    at: Position,
}

impl Location {
    fn bytes(&self) -> i64 {
        self.stride * self.cells.len() as i64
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
    first_threads: usize,
    references: Made,
    threads: Made,
}

impl Layout {
    /// The locations that a test declares, with their first values.
    pub fn new(test: &Test, terms: &Terms) -> Result<Self, Error> {
        let mut layout = Self {
            locations: Vec::with_capacity(8),
            cells: Vec::with_capacity(8),
            dialect: test.arch.dialect(),
            widest_first_value: 1,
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
            layout.add(name, init.ty, init.length, init.at)?;
        }
        for (location, (_, init)) in declarations.enumerate() {
            for (cell, value) in layout.locations[location].cells.clone().zip(&init.values) {
                let value = match (value, init.ty) {
                    (Literal::Int(number), _) if layout.dialect.is_c => terms.int(extend(*number, 4)),
                    (Literal::Int(number), Some(_)) => {
                        terms.int(truncate(*number, layout.locations[location].stride as u8))
                    }
                    _ => layout.literal(terms, value, init.at)?,
                };
                layout.cells[cell] = value;
                let width = terms.as_int(value).map_or(ADDRESS_BYTES, width_of);
                layout.widest_first_value = layout.widest_first_value.max(width);
            }
        }
        Ok(layout)
    }

    fn add(
        &mut self,
        name: &str,
        ty: Option<Type>,
        length: Option<u32>,
        at: Position,
    ) -> Result<usize, Error> {
        let cells = self.cells.len()..self.cells.len() + length.unwrap_or(1) as usize;
        if cells.end > Cells::WIDTH {
            let message = format!("too many locations and elements of arrays: the limit is {}", Cells::WIDTH);
            return Err(Error::new(at, message));
        }
        let stride = match ty {
            _ if self.dialect.is_c => 1,
            Some(Type::Integer { bytes, .. }) => bytes.into(),
            Some(Type::Pointer) => self.dialect.pointer_bytes.into(),
            // The widest access. Where nothing has a size, an offset counts elements.
            None if self.dialect.has_types => 8,
            None => 1,
        };
        let initial = if self.dialect.has_booleans { Term::FALSE } else { Term::ZERO };
        self.cells.resize(cells.end, initial);
        let (name, is_array) = (name.into(), length.is_some());
        self.locations.push(Location { name, cells, is_array, is_used: false, ty, stride, at });
        Ok(self.locations.len() - 1)
    }

    /// The number of the location of that name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.locations.iter().position(|location| location.name == name)
    }

    /// The location of that name, which is added if it is new.
    pub fn location(&mut self, name: &str, at: Position) -> Result<usize, Error> {
        self.find(name).map_or_else(|| self.add(name, None, None, at), Ok)
    }

    /// As [`Layout::location`], for one whose address code can come by.
    fn used_location(&mut self, name: &str, at: Position) -> Result<usize, Error> {
        self.location(name, at).inspect(|&location| self.locations[location].is_used = true)
    }

    /// The address of the location of that name, which is added if it is new.
    pub fn reference(&mut self, name: &str, at: Position) -> Result<Term, Error> {
        self.used_location(name, at).map(Term::reference)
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
            Literal::Address(name, offset) => Term::address(self.used_location(name, at)?, (*offset).into())
                .ok_or_else(|| Error::new(at, format!("this address is too far from `{name}`"))),
            Literal::Element(name, index) => self.literal(terms, &self.element(name, *index, at)?, at),
            Literal::Array(_) => Err(Error::new(at, "only an array can hold a list of values")),
        }
    }

    /// The address of an element of an array, in bytes. As in C, it may lie just past the last.
    pub fn element(&self, name: &str, index: u32, at: Position) -> Result<Literal, Error> {
        let array = self.find(name).map(|location| &self.locations[location]).filter(|found| found.is_array);
        match array.filter(|array| index as usize <= array.cells.len()) {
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
            Some(location) if offset == 0 => Some(location.cells.start),
            Some(location) if offset % location.stride != 0 => None,
            Some(location) => location.cells.clone().nth(usize::try_from(offset / location.stride).ok()?),
        }
    }

    /// How many bytes after the start of its location a cell is.
    pub fn offset(&self, cell: usize) -> i64 {
        let location = self.locations.iter().find(|location| location.cells.contains(&cell));
        location.map_or(0, |location| (cell - location.cells.start) as i64 * location.stride)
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
        match self.locations.iter().find(|location| location.cells.contains(&cell)) {
            Some(array) if array.is_array => format!("{}[{}]", array.name, cell - array.cells.start).into(),
            Some(location) => location.name.clone(),
            None => self.name(cell - self.cells.len() + self.locations.len()),
        }
    }
}
