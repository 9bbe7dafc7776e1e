//! How explanations and advice change the code of a test, whatever its language.

use crate::conventions::Conventions;
use crate::operation::Annotations;
use overtake_litmus::machine::Instruction;
use overtake_litmus::{Error, Name, Test};
use serde::Serialize;

/// The header lines that describe a test's code, and would be wrong once it has more barriers.
const STALE_HEADERS: [&str; 3] = ["Cycle", "Orig", "Hash"];

/// Takes out of a test what is there only to keep order, and puts barriers in.
pub trait Editor {
    /// The guards of a test, by thread and in the order of the code.
    fn guards(&self, test: &Test, conventions: &Conventions) -> Result<Vec<Guard>, Error>;

    /// Replaces some guards of a thread, which are known by their paths, by what computes the same and orders nothing.
    fn remove_guards(&self, test: &mut Test, thread: usize, is_removed: &dyn Fn(&[usize]) -> bool);

    /// The one instruction that a thread has on a line, if the language has instructions.
    fn instruction(&self, _: &Test, _thread: usize, _line: u32) -> Option<String> {
        None
    }

    /// What a thread has on a line, to be shown beside a step. By default it is that instruction.
    fn source(&self, test: &Test, thread: usize, line: u32) -> Option<String> {
        self.instruction(test, thread, line)
    }

    /// The gaps of a test, by thread and in the order of the code.
    fn gaps(&self, test: &Test) -> Result<Vec<Gap>, Error>;

    /// The access of a gap with this order added, if it lacks that and the language has such an access.
    fn stronger(&self, _: &Test, _: &Gap, _added: Annotations) -> Option<Fence> {
        None
    }

    /// Puts the fences of a thread into it. They are in the order of the code.
    fn insert(&self, test: &mut Test, thread: usize, fences: &[&Fence]);

    /// The text of `test` with `fences` in it, and a comment at each.
    fn marked(&self, test: &Test, fences: &[Fence]) -> String;

    /// `test` with `fences` in it.
    fn with_fences(&self, test: &Test, fences: &[Fence]) -> Test {
        let mut test = test.clone();
        if !fences.is_empty() {
            test.info.retain(|(key, _)| !STALE_HEADERS.contains(&key.as_str()));
        }
        for thread in 0..test.code.threads() {
            let own: Vec<&Fence> = fences.iter().filter(|fence| fence.gap.thread == thread).collect();
            self.insert(&mut test, thread, &own);
        }
        test
    }

    /// `test` with `guards` taken out.
    fn without_guards(&self, test: &Test, guards: &[&Guard]) -> Test {
        let mut test = test.clone();
        for thread in 0..test.code.threads() {
            let is_removed =
                |path: &[usize]| guards.iter().any(|guard| guard.thread == thread && guard.path == path);
            self.remove_guards(&mut test, thread, &is_removed);
        }
        test
    }
}

/// A piece of code that can be taken out and leave what each thread computes the same.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Guard {
    /// Its thread.
    pub thread: usize,
    /// Its line.
    pub line: u32,
    /// What it is, such as ``the barrier `sync` ``.
    pub what: String,
    /// Its statement, or the way down to its expression.
    #[serde(skip)]
    pub path: Vec<usize>,
}

/// A place where a barrier can go, or an access that can be made to acquire or release.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gap {
    /// Its thread.
    pub thread: usize,
    /// The line of the code that `place` names.
    pub line: u32,
    /// Where it is, such as ``after `stw r1,0(r2)` ``.
    pub place: String,
    /// The statement or expression that it is beside.
    pub path: Vec<usize>,
    /// On which side of that it is.
    pub side: Side,
    /// Whether a branch may run before it, without which an `isync` orders nothing.
    pub follows_branch: bool,
    /// Whether a read of machine code comes before it, which a barrier here should keep there.
    pub follows_read: bool,
    /// Whether each pass of a loop runs it.
    pub is_in_loop: bool,
    /// Whether it splits an expression, or lies between a `lwarx` and its `stwcx.`.
    pub is_awkward: bool,
    /// Whether its thread runs down its lines, with one statement on each, so that lines tell what it is between.
    pub runs_by_line: bool,
}

/// Where a gap is, beside its statement or expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Before it.
    Before,
    /// After it.
    After,
    /// After an expression whose value is used, which must then be kept in a variable.
    Within,
    /// In place of an access, which already has this order.
    Instead(Annotations),
}

/// A barrier in a gap, or a stronger access in place of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fence {
    /// Where it goes.
    pub gap: Gap,
    /// Its name. That of an access is `acquire`, `release` or `acquire-release`.
    pub barrier: Name,
    /// The stronger access, if it is one.
    pub access: Option<Instruction>,
}
