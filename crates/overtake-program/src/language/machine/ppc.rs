//! PowerPC instructions, with the meaning that herd7 gives them.

use super::assembler::{Assembler, RESERVATION, SCRATCH};
use super::{MicroOp, NOTHING, Register, Source};
use crate::barrier::{self, Accesses, LWSYNC, SYNC};
use crate::operation::Kind;
use crate::term::Operator::{self, *};
use overtake_litmus::Error;
use overtake_litmus::machine::{Instruction, Operand};

/// The barriers that its instructions issue.
pub(super) static BARRIERS: [&barrier::Barrier; 4] = [&barrier::SYNC, &barrier::LWSYNC, &EIEIO, &ISYNC];

static EIEIO: barrier::Barrier = barrier::Barrier::local("eieio", Accesses::WRITES, Accesses::WRITES);
static ISYNC: barrier::Barrier = barrier::Barrier::local("isync", Accesses::NONE, Accesses::NONE);

const LESS: i64 = 8;
const GREATER: i64 = 4;
const EQUAL: i64 = 2;
const FIELDS: [&str; 8] = ["cr0", "cr1", "cr2", "cr3", "cr4", "cr5", "cr6", "cr7"];

/// What instructions of one form do. A final dot also compares the result with 0.
#[derive(Clone, Copy)]
enum Form {
    /// `rD,rA,rB`
    Registers(Operator),
    /// `rD,rA,rB`, with the operands exchanged.
    SubtractFrom,
    /// `rD,rA,k`
    Immediate(Operator),
    /// `rD,rA,k`: adds `k` times this, and takes `r0` as 0.
    AddImmediate(i64),
    /// `rD,k`: sets `k` times this.
    Set(i64),
    Move,
    ExtendWord,
    Rotate {
        inserts: bool,
    },
    ClearLeft,
    CompareRegisters,
    CompareImmediate {
        signed: bool,
    },
    MoveFromCondition,
    Jump,
    /// Ends the thread.
    Return,
    /// Jumps if a bit of `cr0` is as given.
    Branch(i64, bool),
    Load(u8, Mode),
    LoadSigned(Mode),
    Store(u8, Mode),
    LoadReserve,
    StoreConditional,
    Barrier(&'static barrier::Barrier),
    Isync,
    /// Has this many operands, and no effect.
    Nothing(usize),
}

/// How an access gives its address.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// `d(rA)`, or the older `d,rA`.
    Offset,
    /// The same, and `rA` becomes the address.
    Update,
    /// `rA,rB`, with `r0` as 0 in the first place.
    Indexed,
}

macro_rules! instructions {
    ($($($mnemonic:literal)|+ => $form:expr,)*) => {
        const MNEMONICS: &[&str] = &[$($($mnemonic,)+)*];

        fn form(mnemonic: &str) -> Option<Form> {
            use {Form::*, Mode::*};
            match mnemonic {
                $($($mnemonic)|+ => Some($form),)*
                _ => None,
            }
        }
    };
}

instructions! {
    "li" => Set(1),
    "lis" => Set(1 << 16),
    "mr" => Move,
    "lbz" => Load(1, Offset),
    "lhz" => Load(2, Offset),
    "lwz" => Load(4, Offset),
    "ld" => Load(8, Offset),
    "lbzx" => Load(1, Indexed),
    "lhzx" => Load(2, Indexed),
    "lwzx" => Load(4, Indexed),
    "ldx" => Load(8, Indexed),
    "lwzu" => Load(4, Update),
    "lwa" => LoadSigned(Offset),
    "lwax" => LoadSigned(Indexed),
    "stb" => Store(1, Offset),
    "sth" => Store(2, Offset),
    "stw" => Store(4, Offset),
    "std" => Store(8, Offset),
    "stbx" => Store(1, Indexed),
    "sthx" => Store(2, Indexed),
    "stwx" => Store(4, Indexed),
    "stdx" => Store(8, Indexed),
    "stwu" => Store(4, Update),
    "lwarx" => LoadReserve,
    "stwcx." => StoreConditional,
    "sync" | "hwsync" => Barrier(&SYNC),
    "lwsync" => Barrier(&LWSYNC),
    "eieio" => Barrier(&EIEIO),
    "isync" => Isync,
    "add" | "add." => Registers(Add),
    "sub" | "sub." => Registers(Subtract),
    "subf" | "subf." => SubtractFrom,
    "mullw" | "mullw." => Registers(Multiply),
    "divw" | "divw." => Registers(Divide),
    "and" | "and." => Registers(And),
    "or" | "or." => Registers(Or),
    "xor" | "xor." => Registers(Xor),
    "addi" => AddImmediate(1),
    "subi" => AddImmediate(-1),
    "addis" => AddImmediate(1 << 16),
    "mulli" => Immediate(Multiply),
    "andi." => Immediate(And),
    "ori" => Immediate(Or),
    "xori" => Immediate(Xor),
    "extsw" => ExtendWord,
    "rlwinm" => Rotate { inserts: false },
    "rlwimi" => Rotate { inserts: true },
    "clrldi" => ClearLeft,
    "cmpw" => CompareRegisters,
    "cmpwi" => CompareImmediate { signed: true },
    "cmplwi" => CompareImmediate { signed: false },
    "mfcr" => MoveFromCondition,
    "b" => Jump,
    "blr" => Return,
    "beq" => Branch(EQUAL, true),
    "bne" => Branch(EQUAL, false),
    "blt" => Branch(LESS, true),
    "bge" | "bnl" => Branch(LESS, false),
    "bgt" => Branch(GREATER, true),
    "ble" | "bng" => Branch(GREATER, false),
    "nop" | "com" => Nothing(0),
    "dcbf" => Nothing(2),
}

pub(super) fn lower<'a>(code: &mut Assembler<'_, 'a>, instruction: &'a Instruction) -> Result<(), Error> {
    let mnemonic = instruction.mnemonic.as_str();
    let form = form(mnemonic).ok_or_else(|| {
        code.error(format!("unknown instruction `{mnemonic}`"))
            .suggesting(mnemonic, MNEMONICS.iter().copied())
    })?;
    let mut lowering = Lowering { code, instruction, taken: 0 };
    lowering.lower(form)?;
    match lowering.taken < instruction.operands.len() {
        true => Err(lowering.code.error(format!("`{mnemonic}` has too many operands"))),
        false => Ok(()),
    }
}

/// One instruction, whose operands are taken from left to right.
struct Lowering<'c, 'm, 'a> {
    code: &'c mut Assembler<'m, 'a>,
    instruction: &'a Instruction,
    taken: usize,
}

impl<'a> Lowering<'_, '_, 'a> {
    fn lower(&mut self, form: Form) -> Result<(), Error> {
        match form {
            Form::Registers(operator) => {
                let (target, left, right) = (self.register()?, self.source()?, self.source()?);
                self.arithmetic(target, operator, left, right)?;
            }
            Form::SubtractFrom => {
                let (target, right, left) = (self.register()?, self.source()?, self.source()?);
                self.arithmetic(target, Subtract, left, right)?;
            }
            Form::Immediate(operator) => {
                let (target, left, right) = (self.register()?, self.source()?, self.constant(1)?);
                self.arithmetic(target, operator, left, right)?;
            }
            Form::AddImmediate(scale) => {
                let (target, left, right) = (self.register()?, self.source_or_zero()?, self.constant(scale)?);
                self.code.compute(target, Add, left, right);
            }
            Form::Set(scale) => {
                let step = MicroOp::Move(self.register()?, self.constant(scale)?);
                self.code.emit(step);
            }
            Form::Move => {
                let step = MicroOp::Move(self.register()?, self.source()?);
                self.code.emit(step);
            }
            Form::MoveFromCondition => {
                let (target, field) = (self.register()?, Source::Register(self.code.register("cr0")?));
                // This is wrong if the field compares the addresses of two locations.
                let is_ordered = self.code.compute(SCRATCH[0], SharesBit(true), field, self.code.int(LESS));
                self.code.compute(target, After, field, is_ordered);
            }
            Form::ExtendWord => {
                let (target, source) = (self.register()?, self.source()?);
                self.code.compute(target, Extend, source, self.code.int(4));
            }
            Form::Rotate { inserts } => self.rotate(inserts)?,
            Form::ClearLeft => {
                let (target, source, first) = (self.register()?, self.source()?, self.bit(64)?);
                self.code.compute(target, And, source, self.code.int(mask(first, 63)));
            }
            Form::CompareRegisters => {
                let (field, left, right) = (self.field()?, self.source()?, self.source()?);
                self.code.compute(field, Compare, left, right);
            }
            Form::CompareImmediate { signed } => {
                let (field, mut left, mut right) = (self.field()?, self.source()?, self.number()?);
                if !signed {
                    left = self.code.compute(SCRATCH[0], Truncate, left, self.code.int(4));
                    right &= 0xffff;
                }
                self.code.compute(field, Compare, left, self.code.int(right));
            }
            Form::Return => self.code.halt(),
            Form::Jump => {
                let label = self.label()?;
                self.code.jump(None, label);
            }
            Form::Branch(bit, when) => {
                let (field, label) = (Source::Register(self.field()?), self.label()?);
                let condition = self.code.compute(SCRATCH[0], SharesBit(when), field, self.code.int(bit));
                self.code.jump(Some(condition), label);
            }
            Form::Load(bytes, mode) => {
                self.load(bytes, mode)?;
            }
            Form::LoadSigned(mode) => {
                let target = self.load(4, mode)?;
                self.code.compute(target, Extend, Source::Register(target), self.code.int(4));
            }
            Form::Store(bytes, mode) => {
                let (value, (address, updated)) = (self.source()?, self.address(mode)?);
                self.code.issue(Kind::Write, bytes, address, value);
                updated.map(|base| self.code.emit(MicroOp::Move(base, address)));
            }
            Form::LoadReserve => {
                let (target, (address, _)) = (self.register()?, self.address(Mode::Indexed)?);
                self.code.emit(MicroOp::Move(RESERVATION, address));
                self.code.load(Kind::Reserve, 4, target, address);
            }
            Form::StoreConditional => self.store_conditional()?,
            Form::Isync if self.code.setup.conventions.issues_isync => self.code.barrier(&ISYNC),
            Form::Isync => {}
            Form::Barrier(barrier) => self.code.barrier(barrier),
            Form::Nothing(operands) => (0..operands).try_for_each(|_| self.register().map(drop))?,
        }
        Ok(())
    }

    fn arithmetic(
        &mut self,
        target: Register,
        operator: Operator,
        a: Source,
        b: Source,
    ) -> Result<(), Error> {
        let result = self.code.compute(target, operator, a, b);
        if self.instruction.mnemonic.ends_with('.') {
            let field = self.code.register("cr0")?;
            self.code.compute(field, Compare, result, self.code.int(0));
        }
        Ok(())
    }

    fn rotate(&mut self, inserts: bool) -> Result<(), Error> {
        let (target, source, by) = (self.register()?, self.source()?, self.bit(64)?);
        let mask = mask(self.bit(32)? + 32, self.bit(32)? + 32);
        let rotated = self.code.compute(SCRATCH[0], RotateWord, source, self.code.int(by));
        let field =
            self.code.compute(if inserts { SCRATCH[0] } else { target }, And, rotated, self.code.int(mask));
        if inserts {
            let rest = self.code.compute(target, And, Source::Register(target), self.code.int(!mask));
            self.code.compute(target, Or, rest, field);
        }
        Ok(())
    }

    fn load(&mut self, bytes: u8, mode: Mode) -> Result<Register, Error> {
        let (target, (address, updated)) = (self.register()?, self.address(mode)?);
        self.code.load(Kind::Read, bytes, target, address);
        updated.filter(|&base| base != target).map(|base| self.code.emit(MicroOp::Move(base, address)));
        Ok(target)
    }

    /// Goes two ways. In both, the flag depends on the operands and on the reserved address. In the
    /// paper's models a success is known only once the write is performed.
    fn store_conditional(&mut self) -> Result<(), Error> {
        let (value, (address, _)) = (self.source()?, self.address(Mode::Indexed)?);
        let code = &mut *self.code;
        let field = code.register("cr0")?;
        let address = code.compute(SCRATCH[0], Matching, address, Source::Register(RESERVATION));
        code.compute(RESERVATION, After, NOTHING, address);
        let operands = code.compute(RESERVATION, After, Source::Register(RESERVATION), value);
        code.compute(field, After, code.int(0), operands);

        let choice = code.emit(MicroOp::Choose(address, 0));
        let flag = code.compute(field, After, code.int(EQUAL), operands);
        if code.setup.conventions.success_waits_for_write {
            code.emit(MicroOp::Identify(SCRATCH[1]));
            code.compute(field, After, flag, Source::Register(SCRATCH[1]));
        }
        code.issue(Kind::WriteIf, 4, address, value);
        code.emit(MicroOp::Jump(code.next() + 2));
        code.set_target(choice, code.next());
        code.issue(Kind::Failure, 0, NOTHING, NOTHING);
        Ok(())
    }

    /// An address, and the register that is to become it.
    fn address(&mut self, mode: Mode) -> Result<(Source, Option<Register>), Error> {
        if mode == Mode::Indexed {
            let (base, index) = (self.source_or_zero()?, self.source()?);
            return Ok((self.code.sum(SCRATCH[0], base, index), None));
        }
        let (name, offset) = match self.take() {
            Some(Operand::Indirect(base, offset)) => (base.name.as_str(), *offset),
            Some(Operand::Immediate(offset)) => (self.register_name()?, *offset),
            _ => return Err(self.expected("an address such as `0(r2)`")),
        };
        let base = self.code.register(name)?;
        let address = self.code.sum(SCRATCH[0], Source::Register(base), self.code.int(offset));
        Ok((address, (mode == Mode::Update && name != "r0").then_some(base)))
    }

    fn take(&mut self) -> Option<&'a Operand> {
        self.taken += 1;
        self.instruction.operands.get(self.taken - 1)
    }

    fn expected(&self, what: &str) -> Error {
        self.code.error(format!("operand {} of `{}` must be {what}", self.taken, self.instruction.mnemonic))
    }

    fn register_name(&mut self) -> Result<&'a str, Error> {
        match self.take() {
            Some(Operand::Register(register)) if !register.name.starts_with("cr") => Ok(&register.name),
            _ => Err(self.expected("a register, from `r0` to `r31`")),
        }
    }

    fn register(&mut self) -> Result<Register, Error> {
        let name = self.register_name()?;
        self.code.register(name)
    }

    fn source(&mut self) -> Result<Source, Error> {
        self.register().map(Source::Register)
    }

    /// A register, where `r0` or a plain 0 stands for 0.
    fn source_or_zero(&mut self) -> Result<Source, Error> {
        match self.take() {
            Some(Operand::Immediate(0)) => Ok(self.code.int(0)),
            Some(Operand::Register(register)) if register.name == "r0" => Ok(self.code.int(0)),
            _ => {
                self.taken -= 1;
                self.source()
            }
        }
    }

    /// The condition field that may come first, by name or number. Else it is `cr0`.
    fn field(&mut self) -> Result<Register, Error> {
        let named = match self.instruction.operands.first() {
            Some(Operand::Register(register)) => FIELDS.iter().find(|&&field| register.name == field),
            Some(&Operand::Immediate(number)) => {
                usize::try_from(number).ok().and_then(|index| FIELDS.get(index))
            }
            _ => None,
        };
        self.taken += usize::from(named.is_some());
        self.code.register(named.unwrap_or(&FIELDS[0]))
    }

    fn number(&mut self) -> Result<i64, Error> {
        match self.take() {
            Some(Operand::Immediate(number)) => Ok(*number),
            _ => Err(self.expected("a number")),
        }
    }

    fn constant(&mut self, scale: i64) -> Result<Source, Error> {
        self.number().map(|number| self.code.int(number.wrapping_mul(scale)))
    }

    fn bit(&mut self, bits: i64) -> Result<i64, Error> {
        let bit = Some(self.number()?).filter(|bit| (0..bits).contains(bit));
        bit.ok_or_else(|| self.expected(&format!("from 0 to {}", bits - 1)))
    }

    fn label(&mut self) -> Result<&'a str, Error> {
        match self.take() {
            Some(Operand::Label(name)) => Ok(name),
            _ => Err(self.expected("a label")),
        }
    }
}

/// Ones from bit `first` round to bit `last`, where bit 0 is the highest.
fn mask(first: i64, last: i64) -> i64 {
    let (from_first, to_last) = (u64::MAX >> first, u64::MAX << (63 - last));
    (if first <= last { from_first & to_last } else { from_first | to_last }) as i64
}
