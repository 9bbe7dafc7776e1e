//! The syntax of each language. The readers and printers ask a [`Dialect`], and never which language it is.

mod assembly;
mod ppc;
mod x86;

pub(crate) use assembly::Assembly;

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
}

impl Arch {
    /// Every language.
    pub const ALL: [Arch; 4] = [Arch::Ppc, Arch::X86, Arch::X86_64, Arch::Ml];

    /// How its tests are written.
    #[inline]
    pub fn dialect(self) -> &'static Dialect {
        match self {
            Arch::Ppc => &POWERPC,
            Arch::X86 => &INTEL,
            Arch::X86_64 => &ATT,
            Arch::Ml => &ML,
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
static ML: Dialect = Dialect {
    name: "ML",
    pointer_bytes: 8,
    has_types: false,
    has_booleans: true,
    alphabet: Alphabet::Ml,
    assembly: None,
};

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
    /// How instructions are written. With none, a thread is an expression and has no registers.
    pub(crate) assembly: Option<&'static dyn Assembly>,
}

impl Dialect {
    const fn machine(name: &'static str, pointer_bytes: u8, assembly: &'static dyn Assembly) -> Self {
        let (alphabet, assembly) = (Alphabet::Symbol, Some(assembly));
        Dialect { name, pointer_bytes, has_types: true, has_booleans: false, alphabet, assembly }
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
