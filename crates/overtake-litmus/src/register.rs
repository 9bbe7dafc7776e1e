//! The registers of each architecture, and the names that logs give them.

use crate::machine::{Part, Register};
use crate::{Arch, Name};

#[rustfmt::skip]
const PPC: [&str; 41] = [
    "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15",
    "r16", "r17", "r18", "r19", "r20", "r21", "r22", "r23", "r24", "r25", "r26", "r27", "r28", "r29", "r30",
    "r31", "cr0", "cr1", "cr2", "cr3", "cr4", "cr5", "cr6", "cr7", "LR",
];

const X86: [&str; 9] = ["EAX", "EBX", "ECX", "EDX", "ESI", "EDI", "EBP", "ESP", "EIP"];

/// These count only in capitals, so that `[sf]` stays a location.
const X86_FLAGS: [&str; 3] = ["ZF", "SF", "CF"];

const PARTS: [Part; 5] = [Part::Whole, Part::Low32, Part::Low16, Part::Low8, Part::High8];

/// Each register's names, in the order of [`PARTS`].
const X86_64: [&[&str]; 18] = [
    &["rax", "eax", "ax", "al", "ah"],
    &["rbx", "ebx", "bx", "bl", "bh"],
    &["rcx", "ecx", "cx", "cl", "ch"],
    &["rdx", "edx", "dx", "dl", "dh"],
    &["rsi", "esi", "si", "sil"],
    &["rdi", "edi", "di", "dil"],
    &["rbp", "ebp", "bp", "bpl"],
    &["rsp", "esp", "sp", "spl"],
    &["r8", "r8d", "r8w", "r8b"],
    &["r9", "r9d", "r9w", "r9b"],
    &["r10", "r10d", "r10w", "r10b"],
    &["r11", "r11d", "r11w", "r11b"],
    &["r12", "r12d", "r12w", "r12b"],
    &["r13", "r13d", "r13w", "r13b"],
    &["r14", "r14d", "r14w", "r14b"],
    &["r15", "r15d", "r15w", "r15b"],
    &["rip"],
    &["cs"],
];

/// The register that `word` names, in either case and with no `%`.
#[inline]
pub(crate) fn find(arch: Arch, word: &str) -> Option<Register> {
    let named = |name: &&str| name.eq_ignore_ascii_case(word);
    let whole = |name| Register { name, part: Part::Whole };
    match arch {
        Arch::Ppc => ppc_index(word).map(|index| whole(Name::new(PPC[index]))),
        Arch::X86 => {
            let flag = || X86_FLAGS.into_iter().find(|&flag| flag == word);
            X86.into_iter().find(named).or_else(flag).map(Name::new).map(whole)
        }
        Arch::X86_64 => X86_64.iter().find_map(|names| {
            let index = names.iter().position(named)?;
            Some(Register { name: Name::new(names[0]), part: PARTS[index] })
        }),
        Arch::Ml => None,
    }
}

/// Where `word` is in [`PPC`]. Most words of a test come here, so it does not search for the common ones.
#[inline]
fn ppc_index(word: &str) -> Option<usize> {
    let digit = |byte: u8| usize::from(byte - b'0');
    match *word.as_bytes() {
        [b'r' | b'R', units @ b'0'..=b'9'] => Some(digit(units)),
        [b'r' | b'R', tens @ b'1'..=b'3', units @ b'0'..=b'9'] => {
            Some(10 * digit(tens) + digit(units)).filter(|&number| number < 32)
        }
        _ => PPC[32..].iter().position(|name| name.eq_ignore_ascii_case(word)).map(|index| 32 + index),
    }
}

/// The whole registers of `arch`.
pub(crate) fn names(arch: Arch) -> Vec<&'static str> {
    match arch {
        Arch::Ppc => PPC.to_vec(),
        Arch::X86 => [&X86[..], &X86_FLAGS].concat(),
        Arch::X86_64 => X86_64.iter().map(|names| names[0]).collect(),
        Arch::Ml => Vec::new(),
    }
}

/// The name of the part of an x86-64 register that is meant.
pub(crate) fn part_name(register: &Register) -> &str {
    let names = X86_64.iter().find(|names| names[0] == register.name);
    let part = names.and_then(|names| names.iter().zip(PARTS).find(|&(_, part)| part == register.part));
    part.map_or(&register.name, |(name, _)| name)
}
