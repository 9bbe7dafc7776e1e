//! Machine code, in the syntax of each architecture.

use super::{Remarks, separated};
use crate::Arch;
use crate::dialect::SpeltOperand;
use crate::machine::{Instruction, Statement};
use std::fmt::{self, Display, Formatter};

/// A longer cell does not widen its column.
const WIDEST_COLUMN: usize = 40;

/// An instruction, and the language in whose syntax it is printed.
struct Spelt<'a>(&'a Instruction, Arch);

impl Instruction {
    /// The instruction as a test for `arch` writes it.
    pub fn display(&self, arch: Arch) -> impl Display {
        Spelt(self, arch)
    }
}

impl Display for Spelt<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Spelt(instruction, arch) = *self;
        let Some(assembly) = arch.dialect().assembly else { return f.write_str(&instruction.mnemonic) };
        assembly.write_mnemonic(f, instruction)?;
        if !instruction.operands.is_empty() {
            f.write_str(" ")?;
        }
        separated(f, &instruction.operands, ",", |f, operand| SpeltOperand(assembly, operand).fmt(f))
    }
}

/// Writes the threads side by side, a statement in each cell.
pub(super) fn table(
    f: &mut Formatter<'_>,
    threads: &[Vec<Statement>],
    arch: Arch,
    remarks: Remarks<'_>,
) -> fmt::Result {
    let columns: Vec<_> =
        threads.iter().enumerate().map(|(thread, code)| column(thread, code, arch, remarks)).collect();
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
fn column(thread: usize, code: &[Statement], arch: Arch, remarks: Remarks<'_>) -> (Vec<String>, usize) {
    let mut cells = vec![format!("P{thread}")];
    cells.extend(code.iter().map(|statement| match statement {
        Statement::Label(name, _) => format!("{name}:"),
        Statement::Instruction(instruction) => instruction.display(arch).to_string(),
    }));
    for (index, cell) in cells[1..].iter_mut().enumerate() {
        cell.extend(remarks(thread, index).map(|remark| format!(" (* {remark} *)")));
    }
    let width = cells.iter().map(String::len).filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
    (cells, width)
}
