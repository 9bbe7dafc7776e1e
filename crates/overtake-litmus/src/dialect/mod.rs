//! The syntax of each language. The readers and printers ask a [`Dialect`], and never which language it is.

mod aarch64;
mod arm;
mod assembly;
mod brackets;
mod ppc;
mod riscv;
mod x86;

pub(crate) use assembly::{Assembly, SpeltOperand, constant};

use crate::scanner::Alphabet;
use std::fmt;

/// The language of a test, from the first word of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arch {
    /// `PPC`: 64-bit PowerPC.
    Ppc,
    /// `X86`: 32-bit x86 in Intel syntax.
    X86,
    /// `X86_64`: x86-64 in AT&T syntax.
    X86_64,
    /// `ML`: the paper's language.
    Ml,
    /// `AArch64`: the 64-bit instructions of Armv8.
    AArch64,
    /// `RISCV`: 64-bit RISC-V.
    RiscV,
    /// `ARM`: the 32-bit instructions of ARMv7.
    Arm,
    /// `C`: a function for each thread, with the atomics of C11 or the macros of the Linux kernel.
    C,
}

impl Arch {
    /// Every language.
    pub const ALL: [Arch; 8] =
        [Arch::Ppc, Arch::X86, Arch::X86_64, Arch::Ml, Arch::AArch64, Arch::RiscV, Arch::Arm, Arch::C];

    /// How its tests are written.
    #[inline]
    pub fn dialect(self) -> &'static Dialect {
        match self {
            Arch::Ppc => &POWERPC,
            Arch::X86 => &INTEL,
            Arch::X86_64 => &ATT,
            Arch::Ml => &ML,
            Arch::AArch64 => &AARCH64,
            Arch::RiscV => &RISCV,
            Arch::Arm => &ARM,
            Arch::C => &C,
        }
    }

    /// The first word of its files.
    pub fn name(self) -> &'static str {
        self.dialect().name
    }
}

static POWERPC: Dialect = Dialect::machine("PPC", 8, &ppc::PowerPc);
static INTEL: Dialect = Dialect::machine("X86", 4, &x86::Intel);
static ATT: Dialect = Dialect::machine("X86_64", 8, &x86::Att);
static AARCH64: Dialect = Dialect::machine("AArch64", 8, &aarch64::AArch64);
static RISCV: Dialect = Dialect::machine("RISCV", 8, &riscv::RiscV);
static ARM: Dialect = Dialect::machine("ARM", 4, &arm::Arm);
static ML: Dialect = Dialect {
    name: "ML",
    pointer_bytes: 8,
    has_types: false,
    has_booleans: true,
    alphabet: Alphabet::Ml,
    assembly: None,
    is_c: false,
};
static C: Dialect = Dialect { name: "C", has_types: true, has_booleans: false, is_c: true, ..ML };

impl fmt::Display for Arch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// How the tests of one language are written.
pub struct Dialect {
    name: &'static str,
    /// The size of an address.
    pub pointer_bytes: u8,
    /// Whether places have types such as `uint8_t`. If not, a location holds any value, and has no size.
    pub has_types: bool,
    /// Whether `tt`, `ff` and `()` are constants.
    pub has_booleans: bool,
    /// What the name of a location may hold.
    pub(crate) alphabet: Alphabet,
    /// How instructions are written. With none, a thread is an expression or a function.
    pub(crate) assembly: Option<&'static dyn Assembly>,
    /// Whether a thread is a function of C. Its registers are then its variables, and comments and types are C's too.
    /// Every value is an address or has 32 bits, and an offset counts elements.
    pub is_c: bool,
}

impl Dialect {
    const fn machine(name: &'static str, pointer_bytes: u8, assembly: &'static dyn Assembly) -> Self {
        let (alphabet, assembly) = (Alphabet::Symbol, Some(assembly));
        Dialect { name, pointer_bytes, has_types: true, has_booleans: false, alphabet, assembly, is_c: false }
    }

    /// Where a register comes among those of its thread in herd7's logs. Equal ranks go by name.
    pub fn register_rank(&self, name: &str) -> usize {
        self.assembly.and_then(|assembly| assembly.rank(name)).unwrap_or(usize::MAX)
    }

    /// Whether `word` is the name of a register.
    pub fn is_register(&self, word: &str) -> bool {
        self.assembly.is_some_and(|assembly| assembly.register(word).is_some())
    }
}
