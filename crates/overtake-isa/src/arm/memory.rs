//! Loads and stores, of one register or of several.

use super::operands::{Lowering, PROGRAM_COUNTER, WORD};
use super::pools;
use crate::atomics::{DependsOn, Status};
use crate::micro_op::{Access, Source, ZERO};
use overtake_litmus::machine::{Bracketed, Constant, Operand};
use overtake_litmus::{Arch, Error};
use overtake_program::term::Operator::Subtract;

const STATUS: Status = Status { success: 0, failure: 1, depends: DependsOn::Operands };
const STACK_POINTER: &str = "SP";

/// The registers that can be the second of a pair, by the number of the first.
const NEXT: [&str; 12] = ["R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8", "R9", "R10", "R11", "R12"];

/// What an access does with its registers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Transfer {
    Load { signed: bool },
    LoadPair,
    LoadReserved,
    Store,
    StorePair,
    StoreConditional,
}

/// An access to a word for each register of a list. The lowest register has the lowest address.
#[derive(Clone, Copy)]
pub(super) struct Multiple {
    pub loads: bool,
    pub step: Step,
    /// Whether its base is `SP!`, and is not written.
    pub is_on_stack: bool,
}

/// Which way the address moves from the base, and whether it does so before or after each word.
#[derive(Clone, Copy)]
pub(super) enum Step {
    IncrementAfter,
    IncrementBefore,
    DecrementAfter,
    DecrementBefore,
}

/// An address, and what its base register then becomes, if that changes.
struct Addressing<'a> {
    address: Source,
    base: &'a str,
    moved: Option<Source>,
}

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn transfer(&mut self, transfer: Transfer, bytes: u8) -> Result<(), Error> {
        let first = self.register()?.name.as_str();
        if let (Transfer::Load { .. }, WORD, Some(constant)) = (transfer, bytes, self.loaded_constant()) {
            self.take();
            return self.code.constant(constant).and_then(|value| self.write(first, value));
        }
        let second = match (transfer, self.peek()) {
            (Transfer::StoreConditional, _)
            | (Transfer::LoadPair | Transfer::StorePair, Some(Operand::Register(_))) => {
                self.register()?.name.as_str()
            }
            (Transfer::LoadPair | Transfer::StorePair, _) => {
                NEXT.get(rank(first)).ok_or_else(|| self.expected("the first of two registers"))?
            }
            _ => first,
        };
        let (Addressing { address, base, moved }, access) = (self.addressing()?, Access::plain(bytes));
        match transfer {
            Transfer::Load { .. } if (first, base) == (PROGRAM_COUNTER, STACK_POINTER) => self.code.halt(),
            Transfer::Load { signed } => self.load(access, first, address, signed)?,
            Transfer::LoadReserved => {
                let read = self.code.temporary();
                self.code.load_reserved(access, [read], address);
                self.write(first, Source::Register(read))?;
            }
            Transfer::Store => self.read(first).map(|value| self.code.store(access, address, value))?,
            Transfer::LoadPair | Transfer::StorePair => {
                self.words(transfer == Transfer::LoadPair, &[first, second], address)?
            }
            Transfer::StoreConditional => {
                self.code.check_status_register(first, &[second, base]);
                let (status, value) = (self.code.temporary(), self.read(second)?);
                self.code.store_conditional(access, (address, [value]), status, STATUS);
                self.set(first, Source::Register(status))?;
            }
        }
        moved.map_or(Ok(()), |moved| self.set(base, moved))
    }

    pub(super) fn multiple(&mut self, Multiple { loads, step, is_on_stack }: Multiple) -> Result<(), Error> {
        let (base, writes_back) = match (!is_on_stack).then(|| self.take()) {
            None => (STACK_POINTER, true),
            Some(Some(Operand::Register(base))) => (base.name.as_str(), false),
            Some(Some(Operand::Updated(base))) => (base.name.as_str(), true),
            Some(_) => return Err(self.expected("a register")),
        };
        let Some(Operand::List(listed)) = self.take() else {
            return Err(self.expected("a list such as `{R4,R5}`"));
        };
        let mut names: Vec<&str> = listed.iter().map(|register| register.name.as_str()).collect();
        names.sort_by_key(|name| rank(name));
        if names.len() > 16 {
            return Err(self.expected("a list of at most 16 registers"));
        }
        let (word, size) = (i64::from(WORD), i64::from(WORD) * names.len() as i64);
        let (lowest, distance) = match step {
            Step::IncrementAfter => (0, size),
            Step::IncrementBefore => (word, size),
            Step::DecrementAfter => (word - size, -size),
            Step::DecrementBefore => (-size, -size),
        };
        let start = self.read(base)?;
        let [address, moved] = [lowest, distance].map(|offset| self.code.sum(start, self.code.int(offset)));
        // What a function pops into `PC` is the `LR` that it pushed.
        let returns =
            loads && base == STACK_POINTER && names.pop_if(|last| *last == PROGRAM_COUNTER).is_some();
        self.words(loads, &names, address)?;
        if writes_back {
            self.set(base, moved)?;
        }
        if returns {
            self.code.halt();
        }
        Ok(())
    }

    /// What a load gives if its address, which comes next, is `=x` or a place in a pool.
    fn loaded_constant(&self) -> Option<&'a Constant> {
        match self.peek()? {
            Operand::Constant(constant) if constant.relocation == "=" => Some(constant),
            place => pools::constant(self.code.statements(), place),
        }
    }

    /// Loads or stores registers in words that follow each other.
    fn words(&mut self, loads: bool, names: &[&'a str], start: Source) -> Result<(), Error> {
        // A load may overwrite the register that holds the address.
        let (start, access) = (self.code.copy(start), Access::plain(WORD));
        for (index, &name) in (0..).zip(names) {
            let address = self.code.sum(start, self.code.int(index * i64::from(WORD)));
            if loads {
                self.load(access, name, address, true)?;
            } else {
                self.read(name).map(|value| self.code.store(access, address, value))?;
            }
        }
        Ok(())
    }

    fn load(&mut self, access: Access, name: &'a str, address: Source, signed: bool) -> Result<(), Error> {
        let read = self.code.temporary();
        self.code.load(access, read, address);
        let value = self.code.widen(Source::Register(read), access.bytes, signed);
        self.set(name, value)
    }

    fn addressing(&mut self) -> Result<Addressing<'a>, Error> {
        let (base, offset, writes_back) = match self.take() {
            // Old tests leave the brackets out.
            Some(Operand::Register(base)) => (base, ZERO, false),
            Some(Operand::Indirect(base, offset)) => (base, self.code.int(*offset), false),
            Some(Operand::Bracketed(address)) => (&address.base, self.offset(address)?, address.writes_back),
            Some(Operand::Word(_) | Operand::Constant(_)) => {
                let error =
                    self.code.error("this must name a `.word` in the code that is a number or a location");
                return Err(error.with_help("write `LDR R0,=x`, or compile with `-fno-pie`"));
            }
            _ => return Err(self.expected("an address such as `[R1]`")),
        };
        let start = self.read(&base.name)?;
        let address = self.code.sum(start, offset);
        // An operand after `[R1]` is added once the access has its address.
        let moved = if self.operands_left() > 0 && offset == ZERO {
            Some(self.flexible_operand().map(|distance| self.code.sum(start, distance.value))?)
        } else {
            writes_back.then_some(address)
        };
        Ok(Addressing { address, base: &base.name, moved })
    }

    fn offset(&mut self, address: &'a Bracketed) -> Result<Source, Error> {
        let index = match &address.offset {
            Operand::Immediate(number) => return Ok(self.code.int(*number)),
            Operand::Register(index) => self.read(&index.name)?,
            _ => return Err(self.expected("an address such as `[R1,#4]` or `[R1,R2]`")),
        };
        let index = match &address.shift {
            Some(shift) => {
                self.shifted(index, shift).map(|shifted| self.code.widen(shifted.value, WORD, true))?
            }
            None => index,
        };
        Ok(if address.is_subtracted { self.code.compute(Subtract, ZERO, index) } else { index })
    }
}

fn rank(name: &str) -> usize {
    Arch::Arm.dialect().register_rank(name)
}
