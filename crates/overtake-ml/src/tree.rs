//! Small tools for editing the syntax tree of `ML`.

use overtake_litmus::ml::{Expr, ExprKind};

/// The way down from a thread to one of its expressions: an index into [`Expr::parts`] at each level.
pub(crate) type Path = Vec<usize>;

/// Passes each expression to `edit` with its path, the inner ones first, and splices any sequence that
/// ends up directly inside another.
pub(crate) fn rewrite(expr: &mut Expr, path: &mut Path, edit: &mut impl FnMut(&Path, &mut Expr)) {
    for (index, part) in expr.parts_mut().into_iter().enumerate() {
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
