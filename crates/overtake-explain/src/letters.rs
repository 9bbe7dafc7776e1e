//! The letters that stand for a run's operations, the same in its text and its picture.

use overtake_engines::{Execution, OperationId, Run};
use std::collections::BTreeSet;

/// `a`, `b`, `c` and so on. In a whole run they go by thread and in program order.
pub(crate) struct Letters(Vec<OperationId>);

impl Letters {
    pub fn of(run: &Run) -> Self {
        let in_stores = run.steps.iter().flat_map(|step| &step.store).map(|pending| pending.operation);
        let in_steps = run.steps.iter().map(|step| step.operation).chain(in_stores);
        let mut operations: Vec<_> =
            run.execution.events.iter().map(|event| event.operation).chain(in_steps).collect();
        operations.sort_unstable();
        operations.dedup();
        Self(operations)
    }

    /// Those of an execution that has no steps.
    pub fn of_events(execution: &Execution) -> Self {
        Self(execution.events.iter().map(|event| event.operation).collect())
    }

    /// Those of a run that is not over, in the order in which they first come, so that a later step changes none.
    pub fn as_they_come(operations: impl Iterator<Item = OperationId>) -> Self {
        let mut seen = BTreeSet::new();
        Self(operations.filter(|&operation| seen.insert(operation)).collect())
    }

    /// An operation with its letter, such as `a: W x=1`.
    pub fn label(&self, operation: OperationId, execution: &Execution) -> String {
        format!("{}: {}", self.get(operation), execution.text(operation))
    }

    /// After `z` come `aa`, `ab` and so on.
    pub fn get(&self, operation: OperationId) -> String {
        let mut number = self.0.iter().position(|&other| other == operation).unwrap_or(self.0.len()) + 1;
        let mut letters = String::new();
        while number > 0 {
            letters.insert(0, char::from(b'a' + ((number - 1) % 26) as u8));
            number = (number - 1) / 26;
        }
        letters
    }
}
