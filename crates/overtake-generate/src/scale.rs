//! Four families of PowerPC tests that grow with one number, to see how a search scales.
//!
//! | family | has |
//! | --- | --- |
//! | `ring-N` | N threads in a ring of store buffering, with `sync`s |
//! | `chain-N` | a message passed along N threads, with `lwsync`s |
//! | `iriw-N` | IRIW with `sync`s, whose writers each write N values |
//! | `contend-N` | N threads that each write one location, and read it twice |

use crate::{Member, refusal};
use overtake_litmus::{Error, Test, limits};
use std::ops::RangeInclusive;

/// A family's name, its sizes in the standard set, and how to make the threads of one size.
type Family = (&'static str, RangeInclusive<usize>, fn(usize) -> Vec<Column>);

const FAMILIES: [Family; 4] =
    [("chain", 4..=8, chain), ("contend", 2..=5, contend), ("iriw", 2..=8, iriw), ("ring", 4..=8, ring)];

/// The 21 tests of the standard set.
pub fn scale() -> Result<Vec<Member>, Error> {
    let tests = FAMILIES.iter().flat_map(|family| family.1.clone().map(|size| build(family, size)));
    tests.map(|test| test.map(|test| Member { path: format!("{}.litmus", test.name).into(), test })).collect()
}

/// The test called `name`, if that is like `ring-12`.
pub(crate) fn named(name: &str) -> Option<Result<Test, Error>> {
    let (family, size) = name.split_once('-')?;
    let family = FAMILIES.iter().find(|known| known.0 == family)?;
    Some(match size.parse() {
        Ok(size @ 2..=limits::THREADS) => build(family, size),
        _ => Err(refusal(format!("`{}` has the sizes 2 to {}", family.0, limits::THREADS))),
    })
}

/// One thread. Its locations are in `r10` and up, and it reads into `r2` and up.
struct Column {
    locations: Vec<String>,
    code: Vec<String>,
    reads: usize,
    /// The comparisons that it adds to the condition.
    wanted: Vec<String>,
}

impl Column {
    fn using(locations: &[impl ToString]) -> Self {
        let locations = locations.iter().map(ToString::to_string).collect();
        Self { locations, code: Vec::new(), reads: 0, wanted: Vec::new() }
    }

    fn base(&self, location: &str) -> usize {
        10 + self.locations.iter().position(|known| known == location).unwrap_or_default()
    }

    fn write(mut self, location: &str, value: usize) -> Self {
        self.code.extend([format!("li r1,{value}"), format!("stw r1,0(r{})", self.base(location))]);
        self
    }

    fn read(mut self, location: &str, wanted: Option<usize>) -> Self {
        let register = 2 + self.reads;
        self.reads += 1;
        self.code.push(format!("lwz r{register},0(r{})", self.base(location)));
        self.wanted.extend(wanted.map(|value| format!("r{register}={value}")));
        self
    }

    fn barrier(mut self, name: &str) -> Self {
        self.code.push(name.into());
        self
    }
}

/// A thread of a ring, with its own location and that of the next thread.
fn link(thread: usize, size: usize) -> (Column, String, String) {
    let mut numbers = [thread, (thread + 1) % size];
    let [own, next] = numbers.map(|number| format!("x{number}"));
    numbers.sort_unstable();
    (Column::using(&numbers.map(|number| format!("x{number}"))), own, next)
}

fn ring(size: usize) -> Vec<Column> {
    let links = (0..size).map(|thread| link(thread, size));
    links.map(|(column, own, next)| column.write(&own, 1).barrier("sync").read(&next, Some(0))).collect()
}

fn chain(size: usize) -> Vec<Column> {
    let thread = |thread| {
        let (column, own, next) = link(thread, size);
        let column =
            if thread == 0 { column.write(&own, 1) } else { column.read(&own, Some(1)) }.barrier("lwsync");
        if thread + 1 == size { column.read(&next, Some(0)) } else { column.write(&next, 1) }
    };
    (0..size).map(thread).collect()
}

fn iriw(size: usize) -> Vec<Column> {
    let writer =
        |location| (1..=size).fold(Column::using(&[location]), |column, value| column.write(location, value));
    let reader = |first, second| {
        Column::using(&["x", "y"]).read(first, Some(size)).barrier("sync").read(second, Some(0))
    };
    vec![writer("x"), writer("y"), reader("x", "y"), reader("y", "x")]
}

fn contend(size: usize) -> Vec<Column> {
    // Each thread ends by reading the write of the next, which no order of the writes allows.
    let thread = |thread: usize| {
        let value_of_next = (thread + 1) % size + 1;
        Column::using(&["x"]).write("x", thread + 1).read("x", None).read("x", Some(value_of_next))
    };
    (0..size).map(thread).collect()
}

fn build((family, _, make): &Family, size: usize) -> Result<Test, Error> {
    let columns = make(size);
    let (mut bases, mut wanted) = (Vec::new(), Vec::new());
    for (thread, column) in columns.iter().enumerate() {
        bases.extend(column.locations.iter().map(|name| format!("{thread}:r{}={name};", column.base(name))));
        wanted.extend(column.wanted.iter().map(|comparison| format!("{thread}:{comparison}")));
    }
    let headings: Vec<String> = (0..columns.len()).map(|thread| format!("P{thread}")).collect();
    let mut table = headings.join("|") + ";\n";
    for row in 0..columns.iter().map(|column| column.code.len()).max().unwrap_or(0) {
        let cells: Vec<&str> =
            columns.iter().map(|column| column.code.get(row).map_or("", String::as_str)).collect();
        table += &(cells.join("|") + ";\n");
    }
    Test::parse(&format!(
        "PPC {family}-{size}\n{{ {} }}\n{table}exists ({})",
        bases.join(" "),
        wanted.join(" /\\ ")
    ))
}
