//! Locations and their cells. A cell holds one value, and an array has several.

use crate::operation::Op;
use crate::set::{Set, Threads, Widest};
use crate::term::{Operator, Site, Term, Terms};
use overtake_litmus::{Arch, Error, Literal, Name, Place, Position, Test, Type};
use std::ops::Range;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct Location {
    pub name: Name,
    pub cells: Range<usize>,
    pub is_array: bool,
    /// The distance between two elements.
    stride: i64,
}

struct Cell {
    initial: Term,
    /// The sizes of the accesses seen so far, each a power of two.
    sizes: AtomicU8,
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

pub struct Layout {
    locations: Vec<Location>,
    cells: Vec<Cell>,
    /// What a location holds if the test does not say.
    blank: Term,
    first_threads: usize,
    references: Made,
    threads: Made,
    /// The first access found to differ in size from another to its cell.
    mixed: Mutex<Option<(usize, Site)>>,
}

/// The type of what a declaration declares, as herd7 takes it.
pub fn declared_type(ty: Option<Type>, values: &[Literal]) -> Type {
    match values.first() {
        Some(Literal::Address(..)) if ty.is_none() => Type::Pointer,
        _ => ty.unwrap_or(Type::Integer { bytes: 4, signed: true }),
    }
}

impl Layout {
    pub fn new(test: &Test, terms: &Terms) -> Result<Self, Error> {
        let mut layout = Self {
            locations: Vec::with_capacity(8),
            cells: Vec::with_capacity(8),
            blank: if test.arch == Arch::Ml { Term::FALSE } else { Term::ZERO },
            first_threads: test.code.threads(),
            references: Made::default(),
            threads: Made::default(),
            mixed: Mutex::default(),
        };
        let declarations = test.init.iter().filter_map(|init| match &init.place {
            Place::Memory(name) => Some((name, init)),
            _ => None,
        });
        for (name, init) in declarations.clone() {
            let stride = match declared_type(init.ty, &init.values) {
                Type::Integer { bytes, .. } if test.arch != Arch::Ml => bytes.into(),
                _ => 8,
            };
            layout.add(name, init.length, stride, init.at)?;
        }
        for (location, (_, init)) in declarations.enumerate() {
            let bytes = terms.int(layout.locations[location].stride);
            for (cell, value) in layout.locations[location].cells.clone().zip(&init.values) {
                let value = layout.literal(terms, value, init.at)?;
                let fitted =
                    terms.as_int(value).map(|_| terms.operate(Operator::Truncate, Site(0), value, bytes));
                layout.cells[cell].initial = fitted.unwrap_or(value);
            }
        }
        Ok(layout)
    }

    fn add(&mut self, name: &str, length: Option<u32>, stride: i64, at: Position) -> Result<usize, Error> {
        let cells = self.cells.len()..self.cells.len() + length.unwrap_or(1) as usize;
        if cells.end > Widest::WIDTH {
            let message =
                format!("too many locations and elements of arrays: the limit is {}", Widest::WIDTH);
            return Err(Error::new(at, message));
        }
        self.cells.resize_with(cells.end, || Cell { initial: self.blank, sizes: AtomicU8::new(0) });
        self.locations.push(Location { name: name.into(), cells, is_array: length.is_some(), stride });
        Ok(self.locations.len() - 1)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.locations.iter().position(|location| location.name == name)
    }

    /// The location of that name, which is added if it is new.
    pub fn location(&mut self, name: &str, at: Position) -> Result<usize, Error> {
        self.find(name).map_or_else(|| self.add(name, None, 8, at), Ok)
    }

    pub fn reference(&mut self, name: &str, at: Position) -> Result<Term, Error> {
        self.location(name, at).map(Term::reference)
    }

    pub fn literal(&mut self, terms: &Terms, literal: &Literal, at: Position) -> Result<Term, Error> {
        match literal {
            Literal::Int(number) => Ok(terms.int(*number)),
            Literal::Bool(truth) => Ok(Term::bool(*truth)),
            Literal::Unit => Ok(Term::UNIT),
            Literal::Address(name, offset) => Term::address(self.location(name, at)?, (*offset).into())
                .ok_or_else(|| Error::new(at, format!("this address is too far from `{name}`"))),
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
        self.cells.get(cell).map(|cell| cell.initial)
    }

    #[inline]
    pub fn cell(&self, address: Term) -> Option<usize> {
        let (index, offset) = address.as_address()?;
        match self.locations.get(index) {
            None => Some(index - self.locations.len() + self.cells.len()),
            Some(location) if offset == 0 => Some(location.cells.start),
            Some(location) if offset % location.stride != 0 => None,
            Some(location) => location.cells.clone().nth(usize::try_from(offset / location.stride).ok()?),
        }
    }

    /// The reference that `thread` makes after `earlier` others, if there is room for it.
    pub fn fresh_reference(&self, thread: usize, earlier: usize) -> Option<Term> {
        let number = self.references.number((thread, earlier), Widest::WIDTH - self.cells.len())?;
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

    pub fn cell_name(&self, cell: usize) -> Name {
        match self.locations.iter().find(|location| location.cells.contains(&cell)) {
            Some(array) if array.is_array => format!("{}[{}]", array.name, cell - array.cells.start).into(),
            Some(location) => location.name.clone(),
            None => self.name(cell - self.cells.len() + self.locations.len()),
        }
    }

    /// Records the size of an access.
    #[inline]
    pub fn note_size(&self, cell: usize, access: &Op) {
        if let Some(Cell { sizes, .. }) = self.cells.get(cell)
            && sizes.load(Relaxed) & access.bytes != access.bytes
            && sizes.fetch_or(access.bytes, Relaxed) & !access.bytes != 0
        {
            self.mixed.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert((cell, access.site));
        }
    }

    /// Refuses the test if accesses of different sizes have met.
    pub fn check_sizes(&self) -> Result<(), Error> {
        let Some((cell, site)) = *self.mixed.lock().unwrap_or_else(PoisonError::into_inner) else {
            return Ok(());
        };
        let message =
            format!("`{}` is accessed with different sizes, which is not supported", self.cell_name(cell));
        Err(Error::new(site.position(), message))
    }
}
