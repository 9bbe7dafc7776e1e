//! `ML`, the paper's language.
//!
//! Nothing imports this crate but the list of languages. It is an internal part of `overtake`, whose own library is
//! the stable API.

mod atomics;
mod barriers;
mod calculus;
mod form;
mod gaps;
mod guards;
mod normal_form;
mod tree;

use overtake_litmus::ml::Expr;
use overtake_litmus::{Code, Error, Test};
use overtake_program::conventions::Conventions;
use overtake_program::language::{Editor, Fence, FenceOption, FrontEnd, Gap, Guard, Language, Setup};

/// The front end for tests in `ML`.
pub struct Ml;

fn threads(test: &Test) -> &[Expr] {
    if let Code::Ml(threads) = &test.code { threads } else { &[] }
}

fn thread_mut(test: &mut Test, thread: usize) -> Option<&mut Expr> {
    if let Code::Ml(threads) = &mut test.code { threads.get_mut(thread) } else { None }
}

impl FrontEnd for Ml {
    fn default_model(&self) -> &'static str {
        "relaxed"
    }

    fn prepare(&self, setup: Setup<'_>) -> Result<Box<dyn Language>, Error> {
        let threads = threads(setup.test);
        Ok(Box::new(calculus::Calculus::new(setup, threads)?))
    }

    fn has_barriers_that_vary(&self) -> bool {
        true
    }

    fn fence_options(&self, conventions: &Conventions) -> Vec<FenceOption> {
        barriers::fence_options(conventions)
    }
}

impl Editor for Ml {
    fn guards(&self, test: &Test, conventions: &Conventions) -> Result<Vec<Guard>, Error> {
        Ok((0..)
            .zip(threads(test))
            .flat_map(|(thread, code)| guards::guards(thread, code, conventions))
            .collect())
    }

    fn remove_guards(&self, test: &mut Test, thread: usize, is_removed: &dyn Fn(&[usize]) -> bool) {
        thread_mut(test, thread).into_iter().for_each(|code| guards::remove(code, |path| is_removed(path)));
    }

    fn gaps(&self, test: &Test) -> Result<Vec<Gap>, Error> {
        Ok(gaps::gaps(threads(test)))
    }

    fn insert(&self, test: &mut Test, thread: usize, fences: &[&Fence]) {
        thread_mut(test, thread).into_iter().for_each(|code| gaps::insert(code, fences));
    }

    fn marked(&self, test: &Test, fences: &[Fence]) -> String {
        let mark =
            |fence: &Fence| Fence { barrier: format!("{} (* new *)", fence.barrier).into(), ..fence.clone() };
        self.with_fences(test, &fences.iter().map(mark).collect::<Vec<_>>()).to_string()
    }
}
