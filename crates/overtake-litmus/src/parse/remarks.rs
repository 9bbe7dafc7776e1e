//! What a compiler writes between its instructions: comments and directives.

use crate::dialect::{Assembly, constant};
use crate::machine::{Constant, Instruction, Operand, Statement};
use crate::scanner::Scanner;
use crate::{Error, Position};
use overtake_base::quoted;

/// The directives that put nothing into the code, other than padding. So do all that start with `.cfi_`.
#[rustfmt::skip]
const IDLE_DIRECTIVES: [&str; 46] = [
    ".abiversion", ".addrsig", ".addrsig_sym", ".align", ".balign", ".bss", ".comm", ".data", ".file",
    ".global", ".globl", ".gnu_attribute", ".hidden", ".ident", ".lcomm", ".loc", ".local", ".localentry",
    ".machine", ".p2align", ".protected", ".section", ".size", ".text", ".type", ".weak",
    ".arch", ".arch_extension", ".arm", ".attribute", ".cantunwind", ".code", ".cpu", ".eabi_attribute",
    ".fnend", ".fnstart", ".fpu", ".option", ".pad", ".save", ".setfp", ".syntax", ".thumb", ".thumb_func",
    ".ltorg", ".pool",
];

/// The directives that put bytes where they stand. Compilers write them after a function's last instruction.
#[rustfmt::skip]
const DATA_DIRECTIVES: [&str; 17] = [
    ".ascii", ".asciz", ".byte", ".dword", ".half", ".hword", ".inst", ".int", ".long", ".quad", ".short",
    ".space", ".string", ".value", ".word", ".xword", ".zero",
];

/// Passes the rest of a cell. In the last column that is up to the line's last `;`, so a remark may hold others.
pub(super) fn skip_cell(scanner: &mut Scanner, is_last_column: bool) {
    let line = scanner.rest_of_line();
    let end = if is_last_column { line.rfind(';') } else { line.find('|') };
    scanner.take_text(end.unwrap_or(line.len()));
}

/// Passes a heading of `objdump`, such as `001c <.L3>:`, if one comes next. Branches go by the address that the
/// next line has.
#[inline]
pub(super) fn skip_symbol(scanner: &mut Scanner) -> bool {
    if !scanner.peek().is_ascii_digit() || scanner.after(scanner.peek_word().len()).peek() != b'<' {
        return false;
    }
    let cell = scanner.rest_of_line().split(['|', ';']).next().unwrap_or_default();
    cell.find(">:").inspect(|end| scanner.take_text(end + 2)).is_some()
}

/// Takes the arguments of a directive. Data stays as a statement, since it may encode an instruction, and so
/// a run that reaches it must not pass it by.
pub(super) fn directive(
    scanner: &mut Scanner,
    name: &str,
    at: Position,
    assembly: &dyn Assembly,
) -> Result<Option<Statement>, Error> {
    let (line, comment_mark) = (scanner.rest_of_line(), assembly.comment_mark());
    let mut is_in_string = false;
    let ends_cell = |&(index, character): &(usize, char)| {
        is_in_string ^= character == '"';
        !is_in_string && (matches!(character, '|' | ';') || line[index..].starts_with(comment_mark))
    };
    let argument = &line[..line.char_indices().find(ends_cell).map_or(line.len(), |(index, _)| index)];
    scanner.take_text(argument.len());
    let name = name.to_ascii_lowercase();
    if name.starts_with(".cfi_") || IDLE_DIRECTIVES.contains(&name.as_str()) {
        Ok(None)
    } else if assembly.has_table_of_contents()
        && let Some(address) = entry_of_table(&name, argument)
    {
        Ok(Some(Statement::Instruction(Instruction::new(
            ".quad",
            [Operand::Constant(Box::new(address))],
            at,
        ))))
    } else if DATA_DIRECTIVES.contains(&name.as_str()) {
        let is_word = assembly.has_pools() && matches!(name.as_str(), ".word" | ".long");
        let word = is_word.then(|| word_of_pool(argument)).flatten();
        let operand = word.map(|word| Operand::Constant(Box::new(word)));
        Ok(Some(Statement::Instruction(Instruction::new(&name, operand, at))))
    } else {
        Err(Error::new(at, format!("the directive {} is not supported", quoted(&name)))
            .with_help("a label needs its `:`, and macros must be expanded first"))
    }
}

/// The argument of a `.word`, if all of it is one number or address. No other can be loaded.
fn word_of_pool(argument: &str) -> Option<Constant> {
    let whole = |scanner: &mut Scanner| constant(scanner).map(|word| scanner.at_end().then_some(word));
    Scanner::run(argument, whole).ok().flatten()
}

/// The address in GCC's `.quad x+4`, or in clang's `.tc x[TC],x`.
fn entry_of_table(name: &str, argument: &str) -> Option<Constant> {
    let address = match name {
        ".quad" => argument,
        ".tc" => argument.split_once(',')?.1,
        _ => return None,
    };
    word_of_pool(address).filter(|address| address.symbol.is_some() && address.relocation.is_empty())
}
