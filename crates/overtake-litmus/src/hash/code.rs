//! Machine code as herd7 prints it for its hash. Every space counts, however odd.

use crate::machine::{Operand, Statement};
use crate::number::push_number;
use crate::{Arch, Name};
use smallvec::SmallVec;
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
            push_spaces(width + 1 - cell.len(), out);
            first_cell += thread.len();
        }
        out.push_str(";\n");
    }
}

fn push_spaces(count: usize, out: &mut String) {
    const SPACES: &str = "                                ";
    (0..count / SPACES.len()).for_each(|_| out.push_str(SPACES));
    out.push_str(&SPACES[..count % SPACES.len()]);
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
        Statement::Instruction(instruction) => {
            if let Some(assembly) = arch.dialect().assembly {
                assembly.write_for_hash(instruction, &|name, out| labels.push(name, out), out);
            }
        }
    }
}
