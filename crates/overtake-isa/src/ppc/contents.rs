//! The table of contents. A compiler keeps the address of a global there, and loads it by the label of its entry:
//!
//! ```text
//!        addis 9,2,.LC0@toc@ha
//!        ld 9,.LC0@toc@l(9)
//! .LC0:  .quad lock+4
//! ```

use super::operands::Lowering;
use overtake_litmus::Code;
use overtake_litmus::machine::{Constant, Operand, Statement};

impl<'a> Lowering<'_, '_, 'a> {
    /// The address in the entry that the next operand names, if it names one. Functions share entries, so one that this
    /// thread lacks may stand in the column of another.
    pub fn entry_of_table(&self) -> Option<&'a Constant> {
        let (Operand::Address(address), Code::Machine(threads)) = (self.peek()?, &self.code.setup.test.code)
        else {
            return None;
        };
        let Constant { symbol: Some(label), offset: 0, relocation } = &address.displacement else {
            return None;
        };
        let entry_in = |code: &'a [Statement]| {
            let mut from_label = code.iter().skip_while(|statement| statement.label() != Some(label));
            match from_label.find(|statement| statement.label().is_none())? {
                Statement::Instruction(data) => data.table_entry(),
                Statement::Label(..) => None,
            }
        };
        let mut columns = [self.code.statements()].into_iter().chain(threads.iter().map(Vec::as_slice));
        columns.find_map(entry_in).filter(|_| matches!(relocation.as_str(), "@toc" | "@toc@l"))
    }
}
