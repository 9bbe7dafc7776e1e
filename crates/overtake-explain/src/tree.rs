//! Small tools for editing a test's syntax tree.

use overtake_litmus::machine::{Instruction, Operand, Statement};
use overtake_litmus::ml::{Expr, ExprKind};
use overtake_litmus::{Name, Position};

/// The way down from a thread to one of its expressions: an index into [`parts`] at each level.
pub(crate) type Path = Vec<usize>;

/// Lists the parts of a form, through whichever kind of reference it is given.
macro_rules! parts_of {
    ($form:expr, $iter:ident) => {
        match $form {
            ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Unit | ExprKind::Name(_) => Vec::new(),
            ExprKind::Fun(_, only)
            | ExprKind::Ref(only)
            | ExprKind::Read(only)
            | ExprKind::Not(only)
            | ExprKind::Spawn(only)
            | ExprKind::Join(only) => vec![only],
            ExprKind::Apply(first, second)
            | ExprKind::Let(_, first, second)
            | ExprKind::LetRec(_, _, first, second)
            | ExprKind::If(first, second, None)
            | ExprKind::While(first, second)
            | ExprKind::Write(first, second)
            | ExprKind::Binary(_, first, second)
            | ExprKind::Lock(first, second) => vec![first, second],
            ExprKind::If(test, yes, Some(no)) => vec![test, yes, no],
            ExprKind::Sequence(parts) => parts.$iter().collect(),
        }
    };
}

/// The expressions directly inside `expr`, in the order written.
pub(crate) fn parts(expr: &Expr) -> Vec<&Expr> {
    parts_of!(&expr.kind, iter)
}

fn parts_mut(expr: &mut Expr) -> Vec<&mut Expr> {
    parts_of!(&mut expr.kind, iter_mut)
}

/// Passes each expression to `edit` with its path, the inner ones first, and splices any sequence that
/// ends up directly inside another.
pub(crate) fn rewrite(expr: &mut Expr, path: &mut Path, edit: &mut impl FnMut(&Path, &mut Expr)) {
    for (index, part) in parts_mut(expr).into_iter().enumerate() {
        path.push(index);
        rewrite(part, path, edit);
        path.pop();
    }
    edit(path, expr);
    if let ExprKind::Sequence(parts) = &mut expr.kind {
        let spliced = |part: Expr| if let ExprKind::Sequence(inner) = part.kind { inner } else { vec![part] };
        *parts = std::mem::take(parts).into_iter().flat_map(spliced).collect();
    }
}

/// An expression in backquotes, cut short if it would swamp a sentence.
pub(crate) fn quote(expr: &Expr) -> String {
    const LONGEST: usize = 40;
    let text = expr.to_string();
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("`{} ...`", text[..end].trim_end()),
        None => format!("`{text}`"),
    }
}

/// An instruction with no `lock` prefix.
pub(crate) fn instruction(mnemonic: &str, operands: &[Operand], at: Position) -> Statement {
    let operands = operands.iter().cloned().collect();
    Statement::Instruction(Instruction { mnemonic: mnemonic.into(), locked: false, operands, at })
}

/// The label that an instruction may branch to.
pub(crate) fn target(instruction: &Instruction) -> Option<&Name> {
    match instruction.operands.last()? {
        Operand::Label(label) => Some(label),
        _ => None,
    }
}
