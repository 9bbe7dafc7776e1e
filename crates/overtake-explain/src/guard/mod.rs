//! What in a test is there only to keep order: barriers, acquires and releases, false dependencies and locks.

mod machine;
mod ml;

use crate::tree::Path;
use overtake_engines::Model;
use overtake_litmus::{Code, Error, Test};
use serde::Serialize;

/// A piece of code that can be taken out and leave what each thread computes the same.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Guard {
    /// Its thread.
    pub thread: usize,
    /// Its line.
    pub line: u32,
    /// What it is, such as ``the barrier `sync` ``.
    pub what: String,
    #[serde(skip)]
    path: Path,
}

/// The guards of a test, by thread and in the order of the code.
pub(crate) fn all(test: &Test, model: &Model) -> Result<Vec<Guard>, Error> {
    let roles = overtake_program::language::roles(test)?;
    Ok(match &test.code {
        Code::Machine(threads) => (0..)
            .zip(threads)
            .flat_map(|(thread, code)| machine::guards(thread, code, &roles[thread], test.arch))
            .collect(),
        Code::Ml(threads) => {
            (0..).zip(threads).flat_map(|(thread, code)| ml::guards(thread, code, model)).collect()
        }
    })
}

/// `test` with `guards` taken out.
pub(crate) fn without(test: &Test, guards: &[&Guard]) -> Test {
    let mut test = test.clone();
    let has = |thread: usize, path: &[usize]| {
        guards.iter().any(|guard| guard.thread == thread && guard.path == path)
    };
    match &mut test.code {
        Code::Machine(threads) => (0..).zip(threads).for_each(|(thread, code)| {
            *code = machine::without(code, test.arch, |index| has(thread, &[index]));
        }),
        Code::Ml(threads) => {
            (0..).zip(threads).for_each(|(thread, code)| ml::remove(code, |path| has(thread, path)))
        }
    }
    test
}
