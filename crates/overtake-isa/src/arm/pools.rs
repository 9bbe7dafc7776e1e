//! Pools of constants. Compilers put a wide number or an address after the code, and load it by a label:
//!
//! ```text
//!       ldr r3, .L2+4
//!       bx lr
//! .L2:  .word x
//!       .word y
//! ```

use super::operands::WORD;
use overtake_litmus::machine::{Constant, Operand, Statement};

/// The constant at the place in `code` that an operand names, if there is one.
pub(super) fn constant<'a>(code: &'a [Statement], place: &Operand) -> Option<&'a Constant> {
    let (label, offset) = match place {
        Operand::Word(label) => (label, 0),
        Operand::Constant(place) => (place.symbol.as_ref()?, place.offset),
        _ => return None,
    };
    let index = usize::try_from(offset / i64::from(WORD)).ok().filter(|_| offset % i64::from(WORD) == 0)?;
    let from_label = code.iter().skip_while(|statement| statement.label() != Some(label));
    from_label.filter(|statement| statement.label().is_none()).map_while(word).nth(index)
}

fn word(statement: &Statement) -> Option<&Constant> {
    match statement {
        Statement::Instruction(data) if data.is_data() => match &data.operands[..] {
            [Operand::Constant(constant)] => Some(constant),
            _ => None,
        },
        _ => None,
    }
}
