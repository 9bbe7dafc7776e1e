//! Replaces each call of a macro by what it stands for. All that comes from a macro's own text takes the place of the
//! call, so that errors and explanations quote the test's line.

use overtake_litmus::c::{Expr, ExprKind, Macro, MacroBody, Macros, Statement, StatementKind};
use overtake_litmus::limits::NESTING;
use overtake_litmus::{Error, Position};
use std::borrow::Cow;

/// The most expressions and statements of a thread, once its macros are replaced.
const MOST_PARTS: usize = 200_000;

/// The body of a thread, with no call of a macro left in it.
pub(super) fn expand<'a>(
    body: &'a [Statement],
    macros: Option<&Macros>,
) -> Result<Cow<'a, [Statement]>, Error> {
    let Some(macros) = macros else { return Ok(body.into()) };
    let mut body = body.to_vec();
    let mut expansion = Expansion { macros, parts: 0 };
    body.iter_mut().try_for_each(|statement| expansion.statement(statement, 0))?;
    Ok(body.into())
}

struct Expansion<'a> {
    macros: &'a Macros,
    /// How many expressions and statements it has met or made.
    parts: usize,
}

/// One call of a macro.
struct Use<'a> {
    called: &'a Macro,
    arguments: &'a [Expr],
    at: Position,
}

impl<'a> Expansion<'a> {
    /// `depth` counts the levels above it, and the macros that it has come from.
    fn statement(&mut self, statement: &mut Statement, depth: usize) -> Result<(), Error> {
        self.count(depth, statement.at)?;
        if let StatementKind::Evaluate(expr) = &statement.kind
            && let Some(called @ Macro { body: MacroBody::Block(block), .. }) = self.called_by(expr)?
        {
            let (mut block, call) = (block.clone(), Use { called, arguments: expr.parts(), at: expr.at });
            block.iter_mut().try_for_each(|inner| self.fill_statement(inner, &call, depth))?;
            statement.kind = StatementKind::Block(block);
        }
        let (expressions, blocks) = statement.contents_mut();
        expressions.into_iter().try_for_each(|expr| self.expression(expr, depth + 1))?;
        blocks.into_iter().flatten().try_for_each(|inner| self.statement(inner, depth + 1))
    }

    fn expression(&mut self, expr: &mut Expr, depth: usize) -> Result<(), Error> {
        self.count(depth, expr.at)?;
        let Some(called) = self.called_by(expr)? else {
            return expr.parts_mut().iter_mut().try_for_each(|part| self.expression(part, depth + 1));
        };
        let MacroBody::Value(body) = &called.body else {
            return Err(Error::new(expr.at, format!("`{}` is a statement, and has no value", called.name)));
        };
        let mut body = body.clone();
        self.fill(&mut body, &Use { called, arguments: expr.parts(), at: expr.at }, depth)?;
        *expr = body;
        self.expression(expr, depth + 1)
    }

    fn called_by(&self, expr: &Expr) -> Result<Option<&'a Macro>, Error> {
        let ExprKind::Call(call) = &expr.kind else { return Ok(None) };
        let called = self.macros.named(&call.name);
        called.map_or(Ok(()), |called| super::expressions::check_arguments(expr, called.parameters.len()))?;
        Ok(called)
    }

    /// Puts the arguments of a call into a copy of some of its macro's text.
    fn fill(&mut self, expr: &mut Expr, call: &Use<'_>, depth: usize) -> Result<(), Error> {
        let is_it = |parameter| matches!(&expr.kind, ExprKind::Name(name) if name == parameter);
        if let Some(index) = call.called.parameters.iter().position(is_it) {
            *expr = call.arguments[index].clone();
            return self.count_all(expr, depth);
        }
        expr.at = call.at;
        expr.parts_mut().iter_mut().try_for_each(|part| self.fill(part, call, depth + 1))
    }

    fn fill_statement(
        &mut self,
        statement: &mut Statement,
        call: &Use<'_>,
        depth: usize,
    ) -> Result<(), Error> {
        statement.at = call.at;
        self.count(depth, call.at)?;
        let (expressions, blocks) = statement.contents_mut();
        expressions.into_iter().try_for_each(|expr| self.fill(expr, call, depth + 1))?;
        blocks.into_iter().flatten().try_for_each(|inner| self.fill_statement(inner, call, depth + 1))
    }

    fn count_all(&mut self, expr: &Expr, depth: usize) -> Result<(), Error> {
        self.count(depth, expr.at)?;
        expr.parts().iter().try_for_each(|part| self.count_all(part, depth + 1))
    }

    fn count(&mut self, depth: usize, at: Position) -> Result<(), Error> {
        self.parts += 1;
        if depth <= 2 * NESTING && self.parts <= MOST_PARTS {
            return Ok(());
        }
        Err(Error::new(at, "the macros here stand for too much code")
            .with_help("does one of them call itself?"))
    }
}
