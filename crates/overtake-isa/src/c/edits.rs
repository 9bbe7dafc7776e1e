//! How explanations and advice find their way about the code of a thread, and change it.
//!
//! A *path* leads to a statement: its place in the body, and then for each level the block and the place in that. The path
//! of a call has one more number, which counts the calls of its statement. So the two differ in whether their length is odd.

use super::{C, advice, guards, threads};
use overtake_litmus::c::{Call, Expr, ExprKind, Statement, StatementKind};
use overtake_litmus::{Code, Error, Test};
use overtake_program::conventions::Conventions;
use overtake_program::language::{Editor, Fence, Gap, Guard};
use overtake_program::operation::Annotations;

/// A statement, and where it is.
pub(super) struct Visited<'a> {
    pub statement: &'a Statement,
    pub path: Vec<usize>,
    pub is_in_loop: bool,
}

impl<'a> Visited<'a> {
    /// The calls in its own expressions, each with its path.
    pub fn calls(&self) -> impl Iterator<Item = (Vec<usize>, &'a Expr, &'a Call)> {
        let (mut calls, mut rest) = (Vec::new(), self.statement.contents().0);
        rest.reverse();
        while let Some(expr) = rest.pop() {
            if let ExprKind::Call(call) = &expr.kind {
                calls.push(([&self.path[..], &[calls.len()]].concat(), expr, &**call));
            }
            rest.extend(expr.parts().iter().rev());
        }
        calls.into_iter()
    }
}

/// Each statement of a body, in the order of the code.
pub(super) fn statements(body: &[Statement]) -> Vec<Visited<'_>> {
    fn add<'a>(block: &'a [Statement], path: &[usize], is_in_loop: bool, all: &mut Vec<Visited<'a>>) {
        for (place, statement) in block.iter().enumerate() {
            let is_in_loop = is_in_loop || matches!(statement.kind, StatementKind::Loop(_));
            all.push(Visited { statement, path: [path, &[place]].concat(), is_in_loop });
            for (number, inner) in statement.contents().1.into_iter().enumerate() {
                add(inner, &[path, &[place, number]].concat(), is_in_loop, all);
            }
        }
    }
    let mut all = Vec::new();
    add(body, &[], false, &mut all);
    all
}

/// Changes to the code of a thread, each by the path that its part had before any.
pub(super) struct Rewrite<'a> {
    pub call: &'a dyn Fn(&[usize], &mut Call),
    /// Gives what is to stand in the place of a statement.
    pub statement: &'a dyn Fn(&[usize], Statement) -> Vec<Statement>,
}

impl Rewrite<'_> {
    pub fn apply(&self, test: &mut Test, thread: usize) {
        if let Code::C(threads) = &mut test.code {
            self.block(&mut threads[thread].body, &[]);
        }
    }

    fn block(&self, block: &mut Vec<Statement>, around: &[usize]) {
        for (place, mut statement) in std::mem::take(block).into_iter().enumerate() {
            let (path, mut calls) = ([around, &[place]].concat(), 0);
            let (expressions, blocks) = statement.contents_mut();
            expressions.into_iter().for_each(|expr| self.expression(expr, &path, &mut calls));
            for (number, inner) in blocks.into_iter().enumerate() {
                self.block(inner, &[&path[..], &[number]].concat());
            }
            block.extend((self.statement)(&path, statement));
        }
    }

    fn expression(&self, expr: &mut Expr, path: &[usize], calls: &mut usize) {
        let number = *calls;
        *calls += usize::from(matches!(expr.kind, ExprKind::Call(_)));
        expr.parts_mut().iter_mut().for_each(|part| self.expression(part, path, calls));
        if let ExprKind::Call(call) = &mut expr.kind {
            (self.call)(&[path, &[number]].concat(), call);
        }
    }
}

impl Editor for C {
    fn guards(&self, test: &Test, conventions: &Conventions) -> Result<Vec<Guard>, Error> {
        let of_thread = threads(test).iter().enumerate();
        Ok(of_thread.flat_map(|(thread, function)| guards::of(thread, &function.body, conventions)).collect())
    }

    fn remove_guards(&self, test: &mut Test, thread: usize, is_removed: &dyn Fn(&[usize]) -> bool) {
        guards::remove(test, thread, is_removed);
    }

    fn source(&self, test: &Test, thread: usize, line: u32) -> Option<String> {
        let all = statements(&threads(test).get(thread)?.body);
        let is_idle =
            |kind: &StatementKind| matches!(kind, StatementKind::Declare(_, None) | StatementKind::Block(_));
        let on_it =
            all.iter().map(|found| found.statement).filter(|own| own.at.line == line && !is_idle(&own.kind));
        let texts: Vec<String> = on_it.map(ToString::to_string).collect();
        (!texts.is_empty()).then(|| texts.join("; "))
    }

    fn gaps(&self, test: &Test) -> Result<Vec<Gap>, Error> {
        let of_thread = threads(test).iter().enumerate();
        Ok(of_thread.flat_map(|(thread, function)| advice::gaps(thread, &function.body)).collect())
    }

    fn stronger(&self, test: &Test, gap: &Gap, added: Annotations) -> Option<Fence> {
        advice::stronger(&threads(test).get(gap.thread)?.body, gap, added)
    }

    fn insert(&self, test: &mut Test, thread: usize, fences: &[&Fence]) {
        advice::insert(test, thread, fences, false);
    }

    fn marked(&self, test: &Test, fences: &[Fence]) -> String {
        let mut test = test.clone();
        for thread in 0..test.code.threads() {
            let own: Vec<&Fence> = fences.iter().filter(|fence| fence.gap.thread == thread).collect();
            advice::insert(&mut test, thread, &own, true);
        }
        test.to_string()
    }
}
