//! The list of languages.

use overtake_litmus::Arch;
use overtake_program::language::FrontEnd;

/// What the tests of a language mean. Nothing else tells languages apart.
pub fn front_end(arch: Arch) -> &'static dyn FrontEnd {
    match arch {
        Arch::Ppc => &overtake_isa::PPC,
        Arch::X86 => &overtake_isa::X86,
        Arch::X86_64 => &overtake_isa::X86_64,
        Arch::AArch64 => &overtake_isa::AARCH64,
        Arch::RiscV => &overtake_isa::RISCV,
        Arch::Arm => &overtake_isa::ARM,
        Arch::C => &overtake_isa::C,
        Arch::Ml => &overtake_ml::Ml,
    }
}
