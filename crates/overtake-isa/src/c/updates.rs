//! What the updates of C11 and of the kernel share.

use super::labels::Meaning;
use super::thread::Thread;
use crate::micro_op::{MicroOp, NOTHING, Source};
use overtake_litmus::Error;
use overtake_litmus::c::Binary;
use overtake_program::barrier::{Accesses, Barrier};
use overtake_program::operation::Kind;

/// A fork that may go either way. A model is shown other events where an update fails than where it succeeds, so the way
/// is picked first. Each way then [assumes](Thread::assume) what it needs of the value read.
pub(super) const SUCCEEDS_OR_FAILS: MicroOp = MicroOp::Vary(NOTHING, 0);

impl Thread<'_, '_> {
    /// Replaces the value at `address` by `operand`, or by what `operator` makes of the two. Gives the old value and the new.
    pub(super) fn update(
        &mut self,
        meaning: Meaning,
        address: Source,
        operator: Option<Binary>,
        operand: Source,
    ) -> Result<[Source; 2], Error> {
        let old = self.identify()?;
        let new = match operator {
            Some(operator) => self.arithmetic(operator, old, operand)?,
            None if meaning.label.is_one_event => operand,
            // In herd7 the write of an exchange depends on its read.
            None => self.after(operand, old)?,
        };
        self.issue(Kind::Update, meaning, address, new).map(|()| [old, new])
    }

    pub(super) fn fence(&mut self, mut meaning: Meaning) -> Result<(), Error> {
        // A model knows a fence by its label. As a barrier it only has a name.
        let name = format!("fence({})", std::mem::take(&mut meaning.label.text)).into();
        let barrier = Barrier { name, ..Barrier::local("", Accesses::NONE, Accesses::NONE) };
        let kind = self.setup.barriers.try_add(&barrier).map(Kind::Barrier);
        self.issue(kind.ok_or_else(|| self.error("too many kinds of fence"))?, meaning, NOTHING, NOTHING)
    }

    /// Issues an event at a location that neither reads nor writes it, such as one of a lock. Gives what stands for it.
    pub(super) fn mark(
        &mut self,
        mut meaning: Meaning,
        address: Source,
        value: Source,
    ) -> Result<Source, Error> {
        self.require_labels("a lock")?;
        meaning.label.lasts = true;
        let event = self.identify()?;
        self.issue(Kind::Mark, meaning, address, value).map(|()| event)
    }

    /// Refuses `what` in a model that is a machine.
    pub(super) fn require_labels(&self, what: &str) -> Result<(), Error> {
        match self.setup.conventions.has_labels() {
            true => Ok(()),
            false => Err(self.error(format!(
                "`{}` gives {what} no meaning: that needs a `.cat` model",
                self.setup.conventions.model
            ))),
        }
    }
}
