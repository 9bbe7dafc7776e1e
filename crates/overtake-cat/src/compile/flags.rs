//! Which flags a program cannot raise, whatever paths its threads take.
//!
//! Most flags of a large model are about instructions that a test does not have. A relation is sure to be empty if what
//! it is made of is, and that follows from the operations alone.

use super::code::{Assignment, BoundCheck, Code, Input, Opcode, Task};
use crate::given::Given;
use crate::syntax::tree::Binary;
use ahash::AHashSet;

impl Code {
    /// A bit for each flag that may be raised, if only the sets and relations that `may_have_members` have any.
    pub fn possible_flags(&self, may_have_members: impl Fn(Given) -> bool) -> u64 {
        let is_empty = |input| matches!(input, Input::Given(given) if !may_have_members(given));
        let mut empty: AHashSet<usize> =
            self.inputs.iter().filter(|input| is_empty(input.0)).map(|input| input.2).collect();
        empty.extend(self.nothing);
        let mut possible = 0;
        for task in &self.tasks {
            match *task {
                Task::Compute(Assignment { opcode, target, left, right }) => {
                    let (left, right) = (empty.contains(&left), empty.contains(&right));
                    let is_empty = match opcode {
                        Opcode::Combine(Binary::Union) => left && right,
                        Opcode::Combine(Binary::Intersection | Binary::Sequence | Binary::Product) => {
                            left || right
                        }
                        _ => left,
                    };
                    empty.extend(is_empty.then_some(target));
                }
                // The empty relation has every property, so a flag that needs one to fail is not raised.
                Task::Check(BoundCheck { flag: Some(flag), is_negated, subject, .. }) => {
                    possible |= u64::from(!(is_negated && empty.contains(&subject))) << flag;
                }
                Task::Check(_) | Task::Solve(_) => {}
            }
        }
        possible
    }
}
