//! Machine code as herd7 prints it for its hash. Every space counts, however odd.

use crate::machine::{Instruction, Operand, Statement};
use crate::{Arch, Name};
use smallvec::SmallVec;
use std::fmt::Write;
use std::ops::Range;

/// Writes the threads side by side, with a label or an instruction in each cell and no row of names.
pub(super) fn table(threads: &[Vec<Statement>], arch: Arch, out: &mut String) {
    let labels = Labels::of(threads);
    // The text of all cells is in one buffer, since a batch hashes every test.
    let mut text = String::with_capacity(512);
    let mut cells: SmallVec<[Range<usize>; 64]> = SmallVec::new();
    let mut widths: SmallVec<[usize; 8]> = SmallVec::new();
    for thread in threads {
        let mut width = 0;
        for statement in thread {
            let start = text.len();
            cell(statement, arch, &labels, &mut text);
            width = width.max(text.len() - start);
            cells.push(start..text.len());
        }
        widths.push(width);
    }
    for row in 0..threads.iter().map(Vec::len).max().unwrap_or(0) {
        let mut first_cell = 0;
        for (column, (thread, &width)) in threads.iter().zip(&widths).enumerate() {
            let cell = if row < thread.len() { &text[cells[first_cell + row].clone()] } else { "" };
            out.push_str(if column > 0 { "| " } else { " " });
            out.push_str(cell);
            (cell.len()..=width).for_each(|_| out.push(' '));
            first_cell += thread.len();
        }
        out.push_str(";\n");
    }
}

/// The labels of all threads, sorted. Each is printed as `L` and its number among them.
struct Labels<'a>(SmallVec<[&'a Name; 8]>);

impl<'a> Labels<'a> {
    fn of(threads: &'a [Vec<Statement>]) -> Self {
        let mut labels = SmallVec::<[&Name; 8]>::new();
        for statement in threads.iter().flatten() {
            match statement {
                Statement::Label(name, _) => labels.push(name),
                Statement::Instruction(instruction) => {
                    if let Some(Operand::Label(name)) = instruction.operands.last() {
                        labels.push(name);
                    }
                }
            }
        }
        labels.sort_unstable();
        labels.dedup();
        Self(labels)
    }

    fn push(&self, label: &Name, out: &mut String) {
        let number = self.0.binary_search(&label).unwrap_or_default();
        out.push_str(if number < 10 { "L0" } else { "L" });
        push_number(number as i64, out);
    }
}

fn cell(statement: &Statement, arch: Arch, labels: &Labels, out: &mut String) {
    match statement {
        Statement::Label(name, _) => {
            labels.push(name, out);
            out.push(':');
        }
        Statement::Instruction(instruction) if arch == Arch::Ppc => powerpc(instruction, labels, out),
        Statement::Instruction(instruction) => x86(instruction, arch, labels, out),
    }
}

fn powerpc(instruction: &Instruction, labels: &Labels, out: &mut String) {
    let written = instruction.mnemonic.as_str();
    let mut operands = &instruction.operands[..];
    // An access of 8 bytes is hashed as one of 4, and each alias as what it stands for.
    let mnemonic = match written {
        "ld" => "lwz",
        "ldx" => "lwzx",
        "std" => "stw",
        "stdx" => "stwx",
        "hwsync" => "sync",
        "subi" => "addi",
        "bnl" => "bge",
        "bng" => "ble",
        _ => written,
    };
    out.push_str(mnemonic);
    match operands {
        [Operand::Register(field), rest @ ..] if field.name == "cr0" => operands = rest,
        [Operand::Label(_)] => out.push_str(if mnemonic.len() < 3 { "  " } else { " " }),
        _ => {}
    }
    for (index, operand) in operands.iter().enumerate() {
        // `stw r1,4,r2` is an old way to write `stw r1,4(r2)`.
        if let (2, Operand::Immediate(_), Operand::Register(base)) = (index, &operands[index.min(1)], operand)
        {
            out.extend(["(", &base.name, ")"]);
            continue;
        }
        out.push_str(match (index, mnemonic) {
            (0, _) => " ",
            (1, "extsw") | (3, "rlwinm" | "rlwimi") => ", ",
            _ => ",",
        });
        match operand {
            Operand::Register(register) => out.push_str(&register.name),
            Operand::Immediate(number) if written == "subi" => push_number(number.wrapping_neg(), out),
            Operand::Immediate(number) => push_number(*number, out),
            Operand::Label(name) => labels.push(name, out),
            Operand::Indirect(base, offset) => {
                push_number(*offset, out);
                out.extend(["(", &base.name, ")"]);
            }
            _ => _ = write!(out, "{}", operand.display(Arch::Ppc)),
        }
    }
}

fn x86(instruction: &Instruction, arch: Arch, labels: &Labels, out: &mut String) {
    let start = out.len();
    let is_intel = arch == Arch::X86;
    out.push_str(if instruction.locked { "lock; " } else { "" });
    out.push_str(match instruction.mnemonic.as_str() {
        "movb" | "movw" | "movl" | "movq" if is_intel => "mov",
        "inc" if is_intel => "inc ",
        "dec" if is_intel => "dec ",
        "cmp" if is_intel => "cmp ",
        "jlt" => "jl",
        "jgt" => "jg",
        "nop" | "endbr64" => return out.push_str("NOP"),
        written => written,
    });
    if is_intel {
        out[start..].make_ascii_uppercase();
    }
    for (index, operand) in instruction.operands.iter().enumerate() {
        out.push(if index == 0 { ' ' } else { ',' });
        match operand {
            Operand::Label(name) => labels.push(name, out),
            _ => _ = write!(out, "{}", operand.display(arch)),
        }
    }
}

/// Nearly every number is one digit, which needs no formatter.
pub(super) fn push_number(number: i64, out: &mut String) {
    match number {
        0..=9 => out.push(char::from(b'0' + number as u8)),
        _ => _ = write!(out, "{number}"),
    }
}
