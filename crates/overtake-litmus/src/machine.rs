//! Machine code as written. What a mnemonic means, and whether it exists, is not decided here.

use crate::{Name, Position};
use smallvec::SmallVec;

/// One entry of a thread's column.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// `name:`
    Label(Name, Position),
    /// An instruction.
    Instruction(Instruction),
}

/// A mnemonic and its operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// The mnemonic in lower case, with its final dot if it has one.
    pub mnemonic: Name,
    /// Whether x86's `lock` prefix comes before it.
    pub locked: bool,
    /// The operands, in the order written.
    pub operands: SmallVec<[Operand; 3]>,
    /// Where it starts.
    pub at: Position,
}

/// A register in an instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register {
    /// The whole register, under the name that logs give it: `r3`, `cr1`, `EAX`, `rax` or `%x0`.
    pub name: Name,
    /// The part of it that is meant.
    pub part: Part,
}

/// A part of a register, with x86's as examples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// `%rax`
    Whole,
    /// `%eax`
    Low32,
    /// `%ax`
    Low16,
    /// `%al`
    Low8,
    /// `%ah`
    High8,
}

/// An operand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand {
    /// A register.
    Register(Register),
    /// A number, with or without `$`.
    Immediate(i64),
    /// `$x`, `x@toc@ha`: the address of a location, or a part of it, as a value.
    Constant(Box<Constant>),
    /// A bare name that is no register: the target of a branch.
    Label(Name),
    /// `abort`: what a call goes to. It is one of the functions that end a program as a failure.
    Function(Name),
    /// `4(r2)`, `[EAX]`, `8(%rax)`: a register plus a displacement.
    Indirect(Register, i64),
    /// `8(%rax,%rbx,4)`, `x(%rip)`: any other sum that gives an address.
    Address(Box<Address>),
    /// `[x]`, `(x)`: a location by name.
    Location(Name),
    /// `SY`, `EQ`, `rw`, `x`: a bare name, whose meaning only its instruction knows.
    Word(Name),
    /// `LSL #2`, `SXTW`: what is done to the operand before it.
    Shift(Box<Shift>),
    /// `[X1,W2,SXTW]`, `[R1,#4]!`: an address of Arm's that is more than a register plus a displacement.
    Bracketed(Box<Bracketed>),
    /// `{R4,R5,LR}`
    List(Vec<Register>),
    /// `R0!`: a register that holds an address, and is moved past what is accessed.
    Updated(Register),
}

/// A shift or an extension of an operand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shift {
    /// Its name in lower case, such as `lsl` or `sxtw`.
    pub kind: Name,
    /// By how many bits: a number or a register.
    pub amount: Option<Operand>,
}

/// A register and an offset in square brackets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bracketed {
    /// The register that comes first.
    pub base: Register,
    /// A number, a part of an address, or a register.
    pub offset: Operand,
    /// Whether a `-` stands before that register.
    pub is_subtracted: bool,
    /// What is done to that register first.
    pub shift: Option<Shift>,
    /// Whether a `!` follows, so that the base becomes the address.
    pub writes_back: bool,
}

/// A number that an assembler or a linker works out, such as `x+4@toc@l`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Constant {
    /// The location whose address is added, if any.
    pub symbol: Option<Name>,
    /// The sum of the numbers.
    pub offset: i64,
    /// Which part of the address is meant, as `@l`, `:lo12:` or `%lo`. Empty for all of it.
    pub relocation: Name,
}

/// The parts of an address, which are added up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    /// What stands before the bracket.
    pub displacement: Constant,
    /// A register.
    pub base: Option<Register>,
    /// Another, and what it is multiplied by.
    pub index: Option<(Register, u8)>,
}

impl Statement {
    /// Where it starts.
    pub fn at(&self) -> Position {
        match self {
            Statement::Label(_, at) => *at,
            Statement::Instruction(instruction) => instruction.at,
        }
    }

    /// Its name, if it is a label.
    pub fn label(&self) -> Option<&Name> {
        if let Statement::Label(name, _) = self { Some(name) } else { None }
    }
}

impl Instruction {
    /// An instruction with no prefix.
    pub fn new(mnemonic: &str, operands: impl IntoIterator<Item = Operand>, at: Position) -> Self {
        Self { mnemonic: mnemonic.into(), locked: false, operands: operands.into_iter().collect(), at }
    }

    /// The label that it may branch to.
    pub fn target(&self) -> Option<&Name> {
        if let Operand::Label(label) = self.operands.last()? { Some(label) } else { None }
    }

    /// The function that it calls.
    pub fn callee(&self) -> Option<&Name> {
        if let Operand::Function(name) = self.operands.last()? { Some(name) } else { None }
    }

    /// The address that it holds, if it is an entry of PowerPC's table of contents, such as `.quad x+4`.
    pub fn table_entry(&self) -> Option<&Constant> {
        match &self.operands[..] {
            [Operand::Constant(address)] if self.mnemonic == ".quad" => Some(address),
            _ => None,
        }
    }

    /// Whether it is a directive that puts bytes into the code, such as `.long`.
    pub fn is_data(&self) -> bool {
        self.mnemonic.starts_with('.')
    }
}

impl Register {
    /// Whether all of it is meant.
    pub fn is_whole(&self) -> bool {
        self.part == Part::Whole
    }
}

impl Operand {
    /// Whether it stands for a place in memory.
    pub fn is_memory(&self) -> bool {
        matches!(
            self,
            Operand::Indirect(..) | Operand::Address(_) | Operand::Location(_) | Operand::Bracketed(_)
        )
    }

    /// The registers that it names.
    pub fn registers(&self) -> impl Iterator<Item = &Register> {
        let registers = match self {
            Operand::Register(register) | Operand::Indirect(register, _) => [Some(register), None],
            Operand::Address(address) => {
                [address.base.as_ref(), address.index.as_ref().map(|index| &index.0)]
            }
            Operand::Updated(register) => [Some(register), None],
            Operand::Bracketed(address) => [Some(&address.base), address.offset.as_register()],
            Operand::Shift(shift) => [shift.amount.as_ref().and_then(Operand::as_register), None],
            _ => [None, None],
        };
        let listed = if let Operand::List(listed) = self { &listed[..] } else { &[] };
        registers.into_iter().flatten().chain(listed)
    }

    /// The register that it is, if it is one.
    pub fn as_register(&self) -> Option<&Register> {
        if let Operand::Register(register) = self { Some(register) } else { None }
    }
}

impl Constant {
    /// Its value, if it names no location.
    pub fn as_number(&self) -> Option<i64> {
        (self.symbol.is_none() && self.relocation.is_empty()).then_some(self.offset)
    }
}
