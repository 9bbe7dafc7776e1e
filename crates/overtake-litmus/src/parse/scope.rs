//! Checks of the places that a test observes.

use super::place::place;
use crate::machine::Statement;
use crate::scanner::Scanner;
use crate::{Arch, Code, Error, Name, Place, Position, Test};
use overtake_base::quoted;
use std::cell::OnceCell;
use std::collections::HashMap;

/// What a test declares, against which the places that it observes are checked.
pub(super) struct Scope<'a> {
    test: &'a Test,
    arrays: HashMap<&'a str, u32>,
    /// For each symbolic register in the code, its thread if only one uses it.
    owners: OnceCell<HashMap<&'a str, Option<u32>>>,
}

impl<'a> Scope<'a> {
    pub fn of(test: &'a Test) -> Self {
        let arrays = test.init.iter().filter_map(|init| match &init.place {
            Place::Memory(name) => Some((name.as_str(), init.members()?)),
            _ => None,
        });
        Scope { test, arrays: arrays.collect(), owners: OnceCell::new() }
    }

    pub fn arch(&self) -> Arch {
        self.test.arch
    }

    /// The number of elements, if `place` is a whole array.
    pub fn array_length(&self, place: &Place) -> Option<u32> {
        let Place::Memory(name) = place else { return None };
        self.arrays.get(name.as_str()).copied()
    }

    /// Takes a place that a final state can show.
    pub fn observed(&self, scanner: &mut Scanner) -> Result<Place, Error> {
        let at = scanner.at();
        let place = place(scanner, self.arch())?;
        match &place {
            Place::Register(..) => self.check_thread(&place, at)?,
            Place::Symbolic(name) => return self.owned(name, at),
            Place::Element(name, index) => self.check_index(name, *index, at)?,
            Place::Memory(_) => {}
        }
        Ok(place)
    }

    /// Refuses a register of a thread that the test does not have.
    #[inline]
    pub fn check_thread(&self, place: &Place, at: Position) -> Result<(), Error> {
        let threads = self.test.code.threads();
        match place {
            Place::Register(thread, _) if *thread as usize >= threads => {
                Err(Error::new(at, format!("there is no thread {thread}"))
                    .with_help(format!("the last thread is `P{}`", threads.saturating_sub(1))))
            }
            _ => Ok(()),
        }
    }

    fn check_index(&self, name: &str, index: u32, at: Position) -> Result<(), Error> {
        match self.arrays.get(name) {
            Some(&length) if index < length => Ok(()),
            Some(length) => {
                Err(Error::new(at, format!("index {index} is out of the bounds of {}", quoted(name)))
                    .with_help(format!("its length is {length}, and indices start at 0")))
            }
            None => Err(Error::new(at, format!("{} is not an array", quoted(name)))
                .with_help("declare one between the braces, as in `int v[2];`")),
        }
    }

    /// A symbolic register with no thread is that of the one thread that uses it.
    fn owned(&self, name: &Name, at: Position) -> Result<Place, Error> {
        let owner = self.owners.get_or_init(|| owners(&self.test.code)).get(name.as_str());
        match owner {
            Some(&Some(thread)) if !self.arch().dialect().is_register(&name[1..]) => {
                Ok(Place::Register(thread, name.clone()))
            }
            Some(_) => Err(Error::new(at, format!("the register {} needs its thread", quoted(name)))
                .with_help("put the thread and a colon before it")),
            None => Err(Error::new(at, format!("no thread uses the register {}", quoted(name)))),
        }
    }
}

fn owners(code: &Code) -> HashMap<&str, Option<u32>> {
    let mut owners = HashMap::new();
    let Code::Machine(threads) = code else { return owners };
    for (thread, statements) in (0..).zip(threads) {
        let operands = statements.iter().flat_map(|statement| match statement {
            Statement::Instruction(instruction) => &instruction.operands[..],
            Statement::Label(..) => &[],
        });
        for register in operands.flat_map(|operand| operand.registers()) {
            let owner = owners.entry(register.name.as_str()).or_insert(Some(thread));
            *owner = owner.filter(|&first| first == thread);
        }
    }
    owners
}
