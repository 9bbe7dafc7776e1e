//! Seeded random programs whose loops wait, write, exchange and follow pointers, and a plain interpreter for them.
//!
//! The interpreter shares nothing with overtake. It visits every state under sequential consistency, and so can say
//! whether some run can no longer end, whatever the reason.

use crate::random::Draws;
use crate::support::{machine, ml};
use std::collections::{BTreeMap, BTreeSet};

/// The cells are `x`, `y`, and two for each thread in an array of its own. Each holds 0 or 1.
const SHARED: [&str; 2] = ["x", "y"];

#[derive(Clone, Copy)]
enum Cell {
    Shared(usize),
    Own(usize),
    /// The element of its own array whose index the thread has just loaded from this shared cell.
    OwnBy(usize),
}

/// What a thread does with its one register.
#[derive(Clone, Copy)]
enum Access {
    Load(Cell),
    Store(Cell, u8),
    StoreRegister(Cell),
    Exchange(usize, u8),
}

/// Some accesses, which are made again for as long as the register then has this value.
struct Block {
    accesses: Vec<Access>,
    again_if: Option<u8>,
}

pub struct Waiters(Vec<Vec<Block>>);

impl Waiters {
    pub fn of(draws: &Draws) -> Self {
        use {Access::*, Cell::*};
        let block = |&(form, location, choice): &(u8, usize, usize)| {
            let (at, other, value) = (location % 2, 1 - location % 2, (choice % 2) as u8);
            let own = Own(location / 2 % 2);
            let (accesses, loops) = match form % 16 {
                0..=2 => (vec![Store(Shared(at), value)], false),
                3 => (vec![Exchange(at, value), StoreRegister(Shared(other))], false),
                4 => (vec![Load(Shared(at))], true),
                5 | 6 => (vec![Exchange(at, value)], true),
                7 => (vec![Load(Shared(other)), Exchange(at, value)], true),
                8 => (vec![Store(own, value), Load(OwnBy(at)), Store(own, 1 - value)], true),
                9 => (vec![Load(OwnBy(at)), Store(own, value)], true),
                10 => (vec![Load(Shared(at)), StoreRegister(own), Load(OwnBy(other))], true),
                11 => (vec![Store(Shared(other), value), Load(Shared(at))], true),
                12 => (vec![Store(OwnBy(at), value), Load(own)], true),
                13 => (vec![Store(own, 1), Exchange(at, value), Store(own, 0)], true),
                14 => (vec![Exchange(other, value), Load(OwnBy(at)), StoreRegister(own)], true),
                _ => (vec![Store(own, value), Load(Shared(at)), StoreRegister(Shared(other))], false),
            };
            Block { accesses, again_if: loops.then_some((choice / 2 % 2) as u8) }
        };
        Self(draws.iter().map(|thread| thread.iter().map(block).collect()).collect())
    }

    pub fn ppc(&self) -> String {
        let access = |(label, access): (usize, &Access)| {
            let with_address = |cell: Cell, instruction: &str| match cell {
                Cell::Shared(at) => format!("{instruction},0(%{})", SHARED[at]),
                Cell::Own(index) => format!("{instruction},{}(r9)", 4 * index),
                Cell::OwnBy(at) => {
                    format!("lwz r2,0(%{}); mulli r2,r2,4; add r2,r2,r9; {instruction},0(r2)", SHARED[at])
                }
            };
            match *access {
                Access::Load(cell) => with_address(cell, "lwz r1"),
                Access::Store(cell, value) => format!("li r3,{value}; {}", with_address(cell, "stw r3")),
                Access::StoreRegister(cell) => with_address(cell, "stw r1"),
                Access::Exchange(at, value) => format!(
                    "li r3,{value}; X{label}:; lwarx r1,r0,%{0}; stwcx. r3,r0,%{0}; bne X{label}",
                    SHARED[at]
                ),
            }
        };
        let block = |(n, block): (usize, &Block)| {
            let body = (10 * n..).zip(&block.accesses).map(access).collect::<Vec<_>>().join(";");
            block.again_if.map_or(body.clone(), |value| format!("L{n}:; {body}; cmpwi r1,{value}; beq L{n}"))
        };
        let thread = |blocks: &Vec<Block>| blocks.iter().enumerate().map(block).collect::<Vec<_>>().join(";");
        let threads: Vec<String> = self.0.iter().map(thread).collect();
        let arrays: String = (0..threads.len()).map(|n| format!("int a{n}[2]; {n}:r9=a{n};")).collect();
        let threads: Vec<&str> = threads.iter().map(String::as_str).collect();
        machine("PPC", &format!("{arrays} %x=x; %y=y;"), &threads, "locations [x; y;]")
    }

    pub fn ml(&self) -> String {
        let thread = |(n, blocks): (usize, &Vec<Block>)| {
            let place = |cell| match cell {
                Cell::Shared(at) => SHARED[at].to_owned(),
                Cell::Own(index) => format!("a{n}[{index}]"),
                Cell::OwnBy(at) => format!("a{n}[!{}]", SHARED[at]),
            };
            let access = |access: &Access| match *access {
                Access::Load(cell) => format!("let v = !{} in ", place(cell)),
                Access::Store(cell, value) => format!("{} := {value}; ", place(cell)),
                Access::StoreRegister(cell) => format!("{} := v; ", place(cell)),
                Access::Exchange(at, value) => format!("let v = swap {} {value} in ", SHARED[at]),
            };
            let block = |block: &Block| {
                let body: String = block.accesses.iter().map(access).collect();
                block
                    .again_if
                    .map_or(format!("({body}())"), |value| format!("while ({body}v = {value}) do () done"))
            };
            blocks.iter().map(block).chain(["()".into()]).collect::<Vec<_>>().join("; ")
        };
        let threads: Vec<String> = self.0.iter().enumerate().map(thread).collect();
        let arrays: String = (0..threads.len()).map(|n| format!("a{n}[2] = {{0, 0}};")).collect();
        ml(
            &format!("x = 0; y = 0; {arrays}"),
            &Vec::from_iter(threads.iter().map(String::as_str)),
            "locations [x; y;]",
        )
    }

    /// The final values of `x` and `y`, and whether some run gets to where it can no longer end.
    pub fn interpret(&self) -> (Vec<String>, bool) {
        let start = State { shared: [0; 2], threads: vec![Thread::default(); self.0.len()] };
        let (mut open, mut predecessors) = (vec![start.clone()], BTreeMap::from([(start, Vec::new())]));
        let mut can_end = Vec::new();
        while let Some(state) = open.pop() {
            let successors: Vec<State> =
                (0..self.0.len()).filter_map(|thread| self.step(&state, thread)).collect();
            can_end.extend(successors.is_empty().then(|| state.clone()));
            for next in successors {
                open.extend((!predecessors.contains_key(&next)).then(|| next.clone()));
                predecessors.entry(next).or_default().push(state.clone());
            }
        }
        let finals: BTreeSet<String> =
            can_end.iter().map(|end| format!("{} {}", end.shared[0], end.shared[1])).collect();
        while let Some(state) = can_end.pop() {
            can_end.extend(predecessors.remove(&state).unwrap_or_default());
        }
        (finals.into_iter().collect(), !predecessors.is_empty())
    }

    fn step(&self, state: &State, number: usize) -> Option<State> {
        let mut next = state.clone();
        let thread = &mut next.threads[number];
        let block = self.0[number].get(thread.block)?;
        let access = block.accesses[thread.access];
        let cell = match access {
            Access::Load(cell) | Access::Store(cell, _) | Access::StoreRegister(cell) => cell,
            Access::Exchange(at, _) => Cell::Shared(at),
        };
        // No other thread can tell that the load of an index and the access to an own cell are two steps.
        let contents = match cell {
            Cell::Shared(at) => &mut next.shared[at],
            Cell::Own(index) => &mut thread.own[index],
            Cell::OwnBy(at) => &mut thread.own[usize::from(next.shared[at])],
        };
        match access {
            Access::Load(_) => thread.register = *contents,
            Access::Store(_, value) => *contents = value,
            Access::StoreRegister(_) => *contents = thread.register,
            Access::Exchange(_, value) => thread.register = std::mem::replace(contents, value),
        }
        thread.access = (thread.access + 1) % block.accesses.len();
        thread.block += usize::from(thread.access == 0 && block.again_if != Some(thread.register));
        Some(next)
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    shared: [u8; 2],
    threads: Vec<Thread>,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Thread {
    block: usize,
    access: usize,
    register: u8,
    own: [u8; 2],
}
