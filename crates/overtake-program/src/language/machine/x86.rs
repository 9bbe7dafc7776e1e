//! x86 instructions, in Intel's syntax for `X86` and AT&T's for `X86_64`.

use super::assembler::{Assembler, SCRATCH};
use super::{MicroOp, Register, Source};
use crate::barrier::{Accesses, Barrier, SYNC};
use crate::operation::Kind;
use crate::term::Flag;
use crate::term::Operator::{self, *};
use overtake_litmus::machine::{self, Instruction, Operand, Part};
use overtake_litmus::{Arch, Error};
use smallvec::SmallVec;

/// The barriers that its instructions issue.
pub(super) static BARRIERS: [&Barrier; 3] = [&MFENCE, &SFENCE, &LFENCE];

static MFENCE: Barrier = Barrier::global("mfence", Accesses::ALL, Accesses::ALL);
static SFENCE: Barrier = Barrier::local("sfence", Accesses::WRITES, Accesses::WRITES);
static LFENCE: Barrier = Barrier::local("lfence", Accesses::READS, Accesses::READS);

/// The hidden register that holds the [`Flag`]s.
const FLAGS: &str = "<flags>";
const CARRY: i64 = Flag::CARRY | Flag::unknown(Flag::CARRY);
const ADDRESS: Register = SCRATCH[0];
const OLD: Register = SCRATCH[1];
const NEW: Register = SCRATCH[2];

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Move,
    Binary(Operator),
    /// Adds or subtracts 1, and leaves the carry alone.
    Step(Operator),
    /// Sets the flags as this form would, and changes nothing else.
    Test(Operator),
    Exchange,
    ExchangeAdd,
    CompareExchange,
    Jump,
    /// Ends the thread.
    Return,
    Fence(&'static Barrier),
    Nothing,
}

/// The instructions. Each that has operands of some size may end in `b`, `w`, `l` or `q`.
static FORMS: [(&str, Form); 20] = [
    ("mov", Form::Move),
    ("add", Form::Binary(Add)),
    ("sub", Form::Binary(Subtract)),
    ("and", Form::Binary(And)),
    ("or", Form::Binary(Or)),
    ("xor", Form::Binary(Xor)),
    ("inc", Form::Step(Add)),
    ("dec", Form::Step(Subtract)),
    ("cmp", Form::Test(Subtract)),
    ("test", Form::Test(And)),
    ("xchg", Form::Exchange),
    ("xadd", Form::ExchangeAdd),
    ("cmpxchg", Form::CompareExchange),
    ("jmp", Form::Jump),
    ("mfence", Form::Fence(&MFENCE)),
    ("sfence", Form::Fence(&SFENCE)),
    ("lfence", Form::Fence(&LFENCE)),
    ("ret", Form::Return),
    ("nop", Form::Nothing),
    ("endbr64", Form::Nothing),
];

/// The conditional jumps: those taken if one of the flags is set, and those taken if none is.
const JUMPS: [(&[&str], &[&str], i64); 7] = [
    (&["je", "jz"], &["jne", "jnz"], Flag::ZERO),
    (&["js"], &["jns"], Flag::SIGN),
    (&["jo"], &["jno"], Flag::OVERFLOW),
    (&["jb", "jc", "jnae"], &["jnb", "jnc", "jae"], Flag::CARRY),
    (&["jbe", "jna"], &["ja", "jnbe"], Flag::CARRY | Flag::ZERO),
    (&["jl", "jlt", "jnge"], &["jge", "jnl"], Flag::LESS),
    (&["jle", "jng"], &["jg", "jgt", "jnle"], Flag::LESS | Flag::ZERO),
];

pub(super) fn lower<'a>(code: &mut Assembler<'_, 'a>, instruction: &'a Instruction) -> Result<(), Error> {
    let mnemonic = instruction.mnemonic.as_str();
    let mut operands: SmallVec<[&Operand; 3]> = instruction.operands.iter().collect();
    let is_wide = code.setup.test.arch == Arch::X86_64;
    if is_wide {
        operands.reverse();
    }
    let mut lowering = Lowering { code, instruction, bytes: 4 };
    if let Some((set, _, flags)) =
        JUMPS.iter().find(|(a, b, _)| a.contains(&mnemonic) || b.contains(&mnemonic))
    {
        let condition = lowering.flag(ADDRESS, *flags, set.contains(&mnemonic))?;
        return lowering.jump(Some(condition), &operands);
    }
    let (form, suffix) = lowering.form()?;
    let register_size = operands.iter().find_map(|operand| match operand {
        Operand::Register(register) if is_wide => Some(size(register.part)),
        _ => None,
    });
    lowering.bytes = suffix.or(register_size).unwrap_or(if is_wide { 8 } else { 4 });
    let updates = !matches!(form, Form::Move | Form::Test(_) | Form::Jump | Form::Fence(_) | Form::Nothing);
    if instruction.locked && !(updates && operands.iter().take(2).any(|operand| is_memory(operand))) {
        return Err(lowering.code.error("`lock` needs an instruction that reads and writes memory"));
    }
    lowering.lower(form, &operands)
}

fn size(part: Part) -> u8 {
    match part {
        Part::Whole => 8,
        Part::Low32 => 4,
        Part::Low16 => 2,
        Part::Low8 | Part::High8 => 1,
    }
}

fn is_memory(operand: &Operand) -> bool {
    matches!(operand, Operand::Indirect(..) | Operand::Indexed(_) | Operand::Location(_))
}

struct Lowering<'c, 'm, 'a> {
    code: &'c mut Assembler<'m, 'a>,
    instruction: &'a Instruction,
    /// The size of its operands.
    bytes: u8,
}

impl<'a> Lowering<'_, '_, 'a> {
    /// The instruction's form, and the size that its last letter gives.
    fn form(&self) -> Result<(Form, Option<u8>), Error> {
        let mnemonic = self.instruction.mnemonic.as_str();
        let found = FORMS.iter().find_map(|&(stem, form)| match mnemonic.strip_prefix(stem)? {
            "" => Some((form, None)),
            _ if matches!(form, Form::Fence(_)) => None,
            suffix => {
                ["b", "w", "l", "q"].iter().position(|&size| size == suffix).map(|n| (form, Some(1 << n)))
            }
        });
        found.ok_or_else(|| {
            let jumps = JUMPS.iter().flat_map(|(set, clear, _)| set.iter().chain(*clear).copied());
            let valid = FORMS.iter().map(|form| form.0).chain(jumps);
            self.code.error(format!("unknown instruction `{mnemonic}`")).suggesting(mnemonic, valid)
        })
    }

    /// `operands` has the target first.
    fn lower(&mut self, form: Form, operands: &[&'a Operand]) -> Result<(), Error> {
        match (form, operands) {
            (Form::Nothing, _) => {}
            (Form::Return, []) => self.code.halt(),
            (Form::Fence(barrier), []) => self.code.barrier(barrier),
            (Form::Jump, _) => self.jump(None, operands)?,
            (_, [target, source]) if is_memory(target) && is_memory(source) => return Err(self.misfit()),
            (Form::Move, [target, source]) => {
                let value = self.read(source, NEW)?;
                self.write(target, value)?;
            }
            (Form::Test(operator), [target, source]) => {
                let (left, right) = (self.read(target, OLD)?, self.read(source, NEW)?);
                self.arithmetic(operator, left, right)?;
            }
            (Form::Binary(operator), [target, source]) if is_memory(target) || !self.instruction.locked => {
                let right = self.read(source, NEW)?;
                self.update(target, false, |this, old| this.arithmetic(operator, old, right))?;
            }
            (Form::Step(operator), [target]) => self.step(operator, target)?,
            (
                Form::Exchange,
                [register @ Operand::Register(_), target] | [target, register @ Operand::Register(_)],
            ) => {
                let new = self.read(register, NEW)?;
                self.code.emit(MicroOp::Move(NEW, new));
                self.update(target, true, |_, _| Ok(Source::Register(NEW)))?;
                self.write(register, Source::Register(OLD))?;
            }
            (Form::ExchangeAdd, [target, register @ Operand::Register(_)]) if target != register => {
                let right = self.read(register, NEW)?;
                self.update(target, false, |this, old| this.arithmetic(Add, old, right))?;
                self.write(register, Source::Register(OLD))?;
            }
            (Form::CompareExchange, [target, source @ Operand::Register(_)]) if is_memory(target) => {
                self.compare_exchange(target, source)?;
            }
            _ => return Err(self.misfit()),
        }
        Ok(())
    }

    fn misfit(&self) -> Error {
        self.code.error(format!("`{}` cannot take these operands", self.instruction.mnemonic))
    }

    fn jump(&mut self, condition: Option<Source>, operands: &[&'a Operand]) -> Result<(), Error> {
        match operands {
            [Operand::Label(label)] if !self.instruction.locked => self.code.jump(condition, label),
            _ => return Err(self.misfit()),
        }
        Ok(())
    }

    fn flag(&mut self, target: Register, flags: i64, set: bool) -> Result<Source, Error> {
        let word = Source::Register(self.code.register(FLAGS)?);
        Ok(self.code.compute(target, SharesBit(set), word, self.code.int(flags)))
    }

    /// Sets the flags, and leaves the result in [`NEW`].
    fn arithmetic(&mut self, operator: Operator, left: Source, right: Source) -> Result<Source, Error> {
        let (flags, bytes) = (self.code.register(FLAGS)?, self.bytes);
        if let Add | Subtract = operator {
            let of = if operator == Add { FlagsOfSum(bytes) } else { FlagsOfDifference(bytes) };
            self.code.compute(flags, of, left, right);
            return Ok(self.code.compute(NEW, operator, left, right));
        }
        let result = self.code.compute(NEW, operator, left, right);
        self.code.compute(flags, FlagsOfDifference(bytes), result, self.code.int(0));
        Ok(result)
    }

    fn step(&mut self, operator: Operator, target: &'a Operand) -> Result<(), Error> {
        let (flags, carry) = (self.code.register(FLAGS)?, self.code.register("<carry>")?);
        let carry = self.code.compute(carry, And, Source::Register(flags), self.code.int(CARRY));
        self.update(target, false, |this, old| this.arithmetic(operator, old, this.code.int(1)))?;
        let others = self.code.compute(flags, And, Source::Register(flags), self.code.int(!CARRY));
        self.code.compute(flags, Or, others, carry);
        Ok(())
    }

    /// Always writes, as the hardware does: the old value if the comparison fails. Only then does it set the
    /// accumulator.
    fn compare_exchange(&mut self, target: &'a Operand, source: &'a Operand) -> Result<(), Error> {
        let accumulator =
            self.code.register(if self.code.setup.test.arch == Arch::X86 { "EAX" } else { "rax" })?;
        let (equal, expected) = (self.code.register("<equal>")?, self.code.register("<expected>")?);
        self.code.emit(MicroOp::Move(expected, Source::Register(accumulator)));
        self.update(target, false, |this, old| {
            this.arithmetic(Subtract, Source::Register(expected), old)?;
            let (is_equal, source) = (this.flag(equal, Flag::ZERO, true)?, this.read(source, NEW)?);
            Ok(this.select(NEW, is_equal, source, old, accumulator))
        })?;
        self.code.emit(MicroOp::Move(accumulator, Source::Register(expected)));
        self.set(accumulator, self.bytes, 0, Source::Register(OLD));
        let [equal, expected, failed] = [equal, expected, accumulator].map(Source::Register);
        let result = self.select(NEW, equal, expected, failed, OLD);
        self.code.emit(MicroOp::Move(accumulator, result));
        Ok(())
    }

    /// Sets `target` to one of two values. It also overwrites `spare`.
    fn select(
        &mut self,
        target: Register,
        condition: Source,
        then: Source,
        otherwise: Source,
        spare: Register,
    ) -> Source {
        let then = self.code.compute(target, OnlyIf(true), condition, then);
        let otherwise = self.code.compute(spare, OnlyIf(false), condition, otherwise);
        self.code.compute(target, Or, then, otherwise)
    }

    /// Reads `target` into [`OLD`], and writes what `change` makes of it.
    fn update(
        &mut self,
        target: &'a Operand,
        always_locked: bool,
        change: impl FnOnce(&mut Self, Source) -> Result<Source, Error>,
    ) -> Result<(), Error> {
        if !is_memory(target) || !(always_locked || self.instruction.locked) {
            let old = self.read(target, OLD)?;
            self.code.emit(MicroOp::Move(OLD, old));
            let new = change(self, Source::Register(OLD))?;
            return self.write(target, new);
        }
        self.fence_update();
        let address = self.address(target)?;
        self.code.emit(MicroOp::Identify(OLD));
        let new = change(self, Source::Register(OLD))?;
        let new = self.fit(NEW, new, self.bytes);
        self.code.issue(Kind::Update, self.bytes, address, new);
        self.fence_update();
        Ok(())
    }

    fn fence_update(&mut self) {
        if self.code.setup.conventions.updates_need_syncs {
            self.code.barrier(&SYNC);
        }
    }

    /// Cuts a value to its size. `X86` has no wider register, so there a number keeps its sign.
    fn fit(&mut self, scratch: Register, value: Source, bytes: u8) -> Source {
        let cut = if bytes == 4 && self.code.setup.test.arch == Arch::X86 { Extend } else { Truncate };
        if bytes == 8 { value } else { self.code.compute(scratch, cut, value, self.code.int(bytes.into())) }
    }

    fn read(&mut self, operand: &'a Operand, scratch: Register) -> Result<Source, Error> {
        match operand {
            Operand::Immediate(number) => Ok(self.code.int(*number)),
            Operand::Register(register) => {
                let mut value = self.whole(register)?;
                if register.part == Part::High8 {
                    value = self.code.compute(scratch, ShiftRight, value, self.code.int(8));
                }
                Ok(self.fit(scratch, value, size(register.part)))
            }
            _ => {
                let address = self.address(operand)?;
                self.code.load(Kind::Read, self.bytes, scratch, address);
                Ok(Source::Register(scratch))
            }
        }
    }

    fn write(&mut self, operand: &'a Operand, value: Source) -> Result<(), Error> {
        if let Operand::Register(register) = operand {
            let shift = if register.part == Part::High8 { 8 } else { 0 };
            let whole = self.code.register(&register.name)?;
            self.set(whole, size(register.part).min(self.bytes), shift, value);
        } else {
            let (address, value) = (self.address(operand)?, self.fit(NEW, value, self.bytes));
            self.code.issue(Kind::Write, self.bytes, address, value);
        }
        Ok(())
    }

    /// Sets part of a register. A byte or two leave the rest as it is, and four clear it.
    fn set(&mut self, register: Register, bytes: u8, shift: i64, value: Source) {
        let value = self.fit(NEW, value, bytes);
        if bytes >= 4 {
            self.code.emit(MicroOp::Move(register, value));
        } else {
            let mask = ((1 << (8 * bytes)) - 1) << shift;
            let value = self.code.compute(NEW, ShiftLeft, value, self.code.int(shift));
            let rest = self.code.compute(register, And, Source::Register(register), self.code.int(!mask));
            self.code.compute(register, Or, rest, value);
        }
    }

    fn whole(&mut self, register: &'a machine::Register) -> Result<Source, Error> {
        self.code.register(&register.name).map(Source::Register)
    }

    fn address(&mut self, operand: &'a Operand) -> Result<Source, Error> {
        let (base, offset) = match operand {
            Operand::Location(name) => {
                (Source::Constant(self.code.setup.layout.reference(name, self.code.at)?), 0)
            }
            Operand::Indirect(base, offset) => (self.whole(base)?, *offset),
            Operand::Indexed(parts) => {
                let (base, index) = (self.whole(&parts.0)?, self.whole(&parts.1)?);
                let index = match parts.2 {
                    1 => index,
                    scale => self.code.compute(ADDRESS, Multiply, index, self.code.int(scale.into())),
                };
                (self.code.sum(ADDRESS, base, index), parts.3)
            }
            _ => return Err(self.misfit()),
        };
        Ok(self.code.sum(ADDRESS, base, self.code.int(offset)))
    }
}
