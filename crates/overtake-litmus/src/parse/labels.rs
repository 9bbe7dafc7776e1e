//! The targets of branches.
//!
//! An assembler also has targets with no name: `1b` and `1f` for the nearest `1:` before and after, and `.+8`
//! for a distance in bytes. They are given names here, so that code can be edited without moving a target.

use crate::dialect::Assembly;
use crate::machine::{Instruction, Operand, Statement};
use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Name, Position, number};
use compact_str::format_compact;
use overtake_base::quoted;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// Takes the target of a branch, if that comes next. One with no name is kept as a label that [`resolve`]
/// knows by its first character: `<1` for `1b`, `>1` for `1f`, `=1c` for an address, and `+8` for a distance.
pub(super) fn target(scanner: &mut Scanner, assembly: &dyn Assembly) -> Result<Option<Operand>, Error> {
    let word = scanner.peek_word();
    let next = scanner.after(word.len());
    let label = if matches!(word, "." | "") && matches!(scanner.peek(), b'.' | b'$') {
        scanner.take(1);
        let has_distance = scanner.eat("+") || scanner.peek() == b'-';
        format_compact!("+{}", if has_distance { scanner.number()? } else { 0 })
    } else if !word.is_empty() && next.peek() == b'<' && next.ahead(1) != b'<' {
        // `objdump` writes an address, and then where that is: `1c <lock+0x1c>`.
        *scanner = next;
        let end = scanner.rest_of_line().find('>').ok_or_else(|| scanner.error("this `<` has no `>`"))?;
        scanner.take_text(end + 1);
        format_compact!("={}", word.trim_start_matches("0x"))
    } else if let Some(digits) = word.strip_suffix(['b', 'f']).filter(|digits| is_numeric(digits)) {
        scanner.take(word.len());
        format_compact!("{}{digits}", if word.ends_with('b') { '<' } else { '>' })
    } else {
        // A name that ends the instruction is a label, even if an operand could be spelt so.
        let name = scanner.peek_name(Alphabet::Symbol);
        let is_last = !matches!(scanner.after(name.len()).peek(), b',' | b'(' | b'@');
        if name.is_empty() || !is_last || assembly.register(name).is_some_and(|found| found.is_whole()) {
            return Ok(None);
        }
        scanner.take(name.len());
        name.into()
    };
    Ok(Some(Operand::Label(label)))
}

fn is_numeric(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

fn has_no_name(label: &str) -> bool {
    label.starts_with(|first: char| first.is_ascii_digit() || "<>=+".contains(first))
}

/// Gives every target of a thread a name, and checks that each is there once.
pub(super) fn resolve(
    thread: usize,
    code: &mut Vec<Statement>,
    assembly: &dyn Assembly,
) -> Result<(), Error> {
    let needs_name = |statement: &Statement| match statement {
        Statement::Label(name, _) => has_no_name(name),
        Statement::Instruction(instruction) => instruction.target().is_some_and(|label| has_no_name(label)),
    };
    if code.iter().any(needs_name) {
        name_targets(thread, code, assembly)?;
    }
    check(thread, code, assembly)
}

fn name_targets(thread: usize, code: &mut Vec<Statement>, assembly: &dyn Assembly) -> Result<(), Error> {
    let mut stem = String::from(".Lat");
    while code.iter().any(|statement| statement.label().is_some_and(|label| label.starts_with(&stem))) {
        stem.push('_');
    }
    // The new labels, by the statement that each comes before.
    let mut labels: BTreeMap<usize, Name> = BTreeMap::new();
    for index in 0..code.len() {
        let Statement::Instruction(branch) = &code[index] else { continue };
        let Some(label) = branch.target().filter(|label| has_no_name(label)) else { continue };
        let position = locate(code, index, label, assembly)
            .map_err(|cause| Error::new(branch.at, format!("P{thread} has {cause}")))?;
        let number = labels.len();
        let name = labels.entry(position).or_insert_with(|| format_compact!("{stem}{number}")).clone();
        if let Statement::Instruction(branch) = &mut code[index] {
            branch.operands.pop();
            branch.operands.push(Operand::Label(name));
        }
    }
    for (position, name) in labels.into_iter().rev() {
        let at = code.get(position).or(code.last()).map(Statement::at).unwrap_or_default();
        code.insert(position, Statement::Label(name, at));
    }
    code.retain(|statement| !statement.label().is_some_and(|label| has_no_name(label)));
    Ok(())
}

/// The statement that the branch at `from` goes to, or else what the thread lacks.
fn locate(code: &[Statement], from: usize, label: &str, assembly: &dyn Assembly) -> Result<usize, String> {
    let (kind, name) = label.split_at(1);
    let is_it = |&index: &usize| code[index].label().is_some_and(|label| label == name);
    let missing = |where_: &str| format!("no label {}{where_}", quoted(name));
    match kind {
        "<" => (0..from).rfind(is_it).ok_or_else(|| missing(" before this")),
        ">" => (from..code.len()).find(is_it).ok_or_else(|| missing(" after this")),
        "=" => (0..code.len()).find(is_it).ok_or_else(|| missing("")),
        _ => {
            let distance = number::parse(name).and_then(|distance| i64::try_from(distance).ok());
            distance
                .and_then(|distance| at_distance(code, from, distance, assembly))
                .ok_or_else(|| format!("no instruction that is known to lie {name} bytes from this one"))
        }
    }
}

fn at_distance(code: &[Statement], from: usize, distance: i64, assembly: &dyn Assembly) -> Option<usize> {
    if distance == 0 {
        return Some(from);
    }
    let size = assembly.instruction_bytes().filter(|size| distance % size == 0)?;
    let count = usize::try_from((distance / size).unsigned_abs()).ok()?;
    let is_instruction = |&index: &usize| code[index].label().is_none();
    let target = if distance < 0 {
        (0..from).rev().filter(is_instruction).nth(count - 1)?
    } else {
        (from..code.len()).filter(is_instruction).nth(count - 1)? + 1
    };
    let may_expand =
        |statement: &Statement| matches!(statement, Statement::Instruction(one) if assembly.may_expand(one));
    (!code[from.min(target)..from.max(target)].iter().any(may_expand)).then_some(target)
}

fn check(thread: usize, code: &[Statement], assembly: &dyn Assembly) -> Result<(), Error> {
    let mut labels: SmallVec<[(&str, Position); 8]> = SmallVec::new();
    for statement in code {
        if let Statement::Label(name, at) = statement {
            labels.push((name, *at));
        }
    }
    labels.sort_by_key(|&(name, _)| name);
    if let Some([(name, first), (_, again)]) = labels.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Error::new(*again, format!("P{thread} has the label {} twice", quoted(name)))
            .with_help(format!("it is first on line {}", first.line)));
    }
    for statement in code {
        let Statement::Instruction(instruction) = statement else { continue };
        for operand in &instruction.operands {
            if let Operand::Label(name) = operand
                && labels.binary_search_by_key(&name.as_str(), |&(label, _)| label).is_err()
            {
                let labels = labels.iter().map(|&(label, _)| label);
                return Err(missing_label(name, instruction, thread, assembly, labels));
            }
        }
    }
    Ok(())
}

/// Any name that is no register is read as a label, so this is also where a misspelt register ends up.
#[cold]
fn missing_label<'a>(
    name: &str,
    instruction: &Instruction,
    thread: usize,
    assembly: &dyn Assembly,
    labels: impl Iterator<Item = &'a str>,
) -> Error {
    let (at, shown) = (instruction.at, quoted(name));
    if assembly.is_branch(&instruction.mnemonic) {
        return Error::new(at, format!("P{thread} has no label {shown}")).suggesting(name, labels);
    }
    let error = Error::new(at, format!("{shown} is neither a register nor a label of P{thread}"));
    assembly.explain_bare_name(error, name)
}
