//! The machines that a compiler may write code for.

use overtake_litmus::Arch;

/// These keep out what a test cannot have: symbols of the compiler's own, and calls.
const COMMON_FLAGS: &str = "-fno-stack-protector -fno-jump-tables -fwrapv -w";
const GCC_FLAGS: &str = "-fno-section-anchors -fno-ipa-icf";

/// How to compile for one architecture.
struct Target {
    arch: Arch,
    /// The macro that a compiler for it defines.
    sign: &'static str,
    /// These keep out vector registers, and ways to address a location that a test cannot have.
    flags: &'static str,
    only_for_gcc: &'static str,
    only_for_clang: &'static str,
}

const fn target(arch: Arch, sign: &'static str, flags: &'static str) -> Target {
    Target { arch, sign, flags, only_for_gcc: "", only_for_clang: "" }
}

static TARGETS: [Target; 5] = [
    target(Arch::Ppc, "__powerpc64__", "-fno-pie -mno-altivec -mno-vsx"),
    target(Arch::X86_64, "__x86_64__", "-fpie -mgeneral-regs-only"),
    target(Arch::AArch64, "__aarch64__", "-fno-pie -mgeneral-regs-only -mno-outline-atomics"),
    target(Arch::RiscV, "__riscv", "-fno-pie"),
    Target {
        only_for_gcc: "-mgeneral-regs-only",
        only_for_clang: "-march=armv7-a -mfpu=none",
        ..target(Arch::Arm, "__arm__", "-fno-pie")
    },
];

/// The architecture of a compiler that defines these `macros`, and the flags that it needs.
pub(super) fn of(macros: &str) -> Option<(Arch, Vec<&'static str>)> {
    let defines = |name| macros.lines().any(|line| line.split_whitespace().nth(1) == Some(name));
    let target = TARGETS.iter().find(|target| defines(target.sign))?;
    let own =
        if defines("__clang__") { [target.only_for_clang, ""] } else { [target.only_for_gcc, GCC_FLAGS] };
    let flags = [COMMON_FLAGS, target.flags].into_iter().chain(own).flat_map(str::split_whitespace);
    Some((target.arch, flags.collect()))
}
