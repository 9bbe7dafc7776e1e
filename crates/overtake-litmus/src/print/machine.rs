//! Machine code, in the syntax of each architecture.

use super::separated;
use crate::machine::{Instruction, Operand, Register, Statement};
use crate::{Arch, register};
use std::fmt::{self, Display, Formatter};

/// A longer cell does not widen its column.
const WIDEST_COLUMN: usize = 40;

/// Something to print in the syntax of an architecture.
struct In<'a, T>(Arch, &'a T);

impl Instruction {
    /// The instruction as a test for `arch` writes it.
    pub fn display(&self, arch: Arch) -> impl Display {
        In(arch, self)
    }
}

impl Operand {
    /// The operand as a test for `arch` writes it.
    pub(crate) fn display(&self, arch: Arch) -> impl Display {
        In(arch, self)
    }
}

impl Display for In<'_, Instruction> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let In(arch, instruction) = *self;
        let prefix = if instruction.locked { "lock " } else { "" };
        match arch {
            Arch::X86 => write!(f, "{}{}", prefix.to_uppercase(), instruction.mnemonic.to_uppercase())?,
            _ => write!(f, "{prefix}{}", instruction.mnemonic)?,
        }
        if !instruction.operands.is_empty() {
            f.write_str(" ")?;
        }
        separated(f, &instruction.operands, ",", |f, operand| In(arch, operand).fmt(f))
    }
}

impl Display for In<'_, Operand> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let In(arch, operand) = *self;
        match (operand, arch) {
            (Operand::Register(register), _) => In(arch, register).fmt(f),
            (Operand::Immediate(number), Arch::Ppc) => write!(f, "{number}"),
            (Operand::Immediate(number), _) => write!(f, "${number}"),
            (Operand::Label(name), _) => f.write_str(name),
            (Operand::Indirect(base, 0), Arch::X86) => write!(f, "[{}]", In(arch, base)),
            (Operand::Indirect(base, offset), Arch::X86) => write!(f, "[{}{offset:+}]", In(arch, base)),
            (Operand::Indirect(base, 0), Arch::X86_64) => write!(f, "({})", In(arch, base)),
            (Operand::Indirect(base, offset), _) => write!(f, "{offset}({})", In(arch, base)),
            (Operand::Indexed(parts), _) => {
                let (base, index, scale, offset) = &**parts;
                write!(f, "{offset}({},{},{scale})", In(arch, base), In(arch, index))
            }
            (Operand::Location(name), Arch::X86) => write!(f, "[{name}]"),
            (Operand::Location(name), _) => write!(f, "({name})"),
        }
    }
}

impl Display for In<'_, Register> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            In(Arch::X86_64, whole) if !whole.name.starts_with('%') => {
                write!(f, "%{}", register::part_name(whole))
            }
            In(_, register) => f.write_str(&register.name),
        }
    }
}

/// Writes the threads side by side, a statement in each cell.
pub(super) fn table(f: &mut Formatter<'_>, threads: &[Vec<Statement>], arch: Arch) -> fmt::Result {
    let columns: Vec<_> =
        threads.iter().enumerate().map(|(thread, code)| column(thread, code, arch)).collect();
    // herd7 needs a row below the names, even if it is empty.
    let rows = columns.iter().map(|(cells, _)| cells.len()).fold(2, usize::max);
    for row in 0..rows {
        separated(f, &columns, "|", |f, (cells, width)| {
            write!(f, " {:width$} ", cells.get(row).map_or("", String::as_str))
        })?;
        f.write_str(";\n")?;
    }
    Ok(())
}

/// The cells of a thread, and their width.
fn column(thread: usize, code: &[Statement], arch: Arch) -> (Vec<String>, usize) {
    let mut cells = vec![format!("P{thread}")];
    cells.extend(code.iter().map(|statement| match statement {
        Statement::Label(name, _) => format!("{name}:"),
        Statement::Instruction(instruction) => instruction.display(arch).to_string(),
    }));
    let width = cells.iter().map(String::len).filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
    (cells, width)
}
