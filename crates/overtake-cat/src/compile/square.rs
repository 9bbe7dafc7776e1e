//! What the machine needs of the way in which it holds a relation.

use super::code::Opcode;
use crate::syntax::tree::Property;
use overtake_program::set::Set;

/// A relation on the events of one execution. The default is the empty one.
pub(super) trait Square: Clone + Default + PartialEq + Send + Sync + 'static {
    /// The events to which one event is related.
    type Row: Set;

    /// Becomes the relation with these rows for the first `events` events, and no others.
    fn fill(&mut self, events: usize, row: impl Fn(usize) -> Self::Row);

    /// Becomes the result of an operation. One that has a single operand gets it twice.
    fn compute(&mut self, opcode: Opcode, left: &Self, right: &Self);

    fn row(&self, event: usize) -> Self::Row;

    fn has(&self, property: Property) -> bool;
}
