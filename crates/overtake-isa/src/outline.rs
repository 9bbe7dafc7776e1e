//! What each statement of machine code does, as far as advice needs to know.
//!
//! It is read off the micro-operations, so an instruction set has nothing more to say.

use crate::instruction_set::InstructionSet;
use crate::lowering::lower;
use crate::micro_op::MicroOp;
use overtake_litmus::{Error, Test};
use overtake_program::barrier::Barriers;
use overtake_program::conventions::Conventions;
use overtake_program::language::Setup;
use overtake_program::layout::{Cuts, Layout};
use overtake_program::operation::{Annotations, Kind};
use overtake_program::term::Terms;

/// What a statement does. A label, or an instruction that only computes, does none of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Role {
    /// It reads or writes memory other than its thread's stack.
    pub accesses: bool,
    /// One of those accesses reads.
    pub reads: bool,
    /// Whether they acquire, and whether they release.
    pub order: Annotations,
    /// It is a barrier, or has one within it.
    pub orders: bool,
    /// It may go on elsewhere than at the next statement, or end the thread.
    pub branches: bool,
    /// Where it goes on depends on a value.
    pub is_conditional: bool,
    /// It sets a reservation.
    pub reserves: bool,
    /// It is a conditional write, which ends a reservation.
    pub ends_reservation: bool,
}

/// The role of each statement of each thread.
pub(crate) fn roles(test: &Test, set: &dyn InstructionSet) -> Result<Vec<Vec<Role>>, Error> {
    let threads = crate::threads(test);
    // With these, every barrier is an operation.
    let conventions =
        &Conventions { has_annotations: true, updates_need_syncs: true, ..Conventions::new("") };
    let (terms, barriers) = (&Terms::default(), &mut Barriers::default());
    let layout = &mut Layout::new(test, terms, Cuts::default())?;
    let setup = Setup { test, conventions, barriers, terms, layout, observed: &[], keeps_sites: true };
    let mut first_steps = Vec::new();
    let machine = lower(setup, set, threads, |step| first_steps.push(step))?;

    let next_starts = machine.starts.iter().skip(1).map(|start| start.counter as usize);
    let (mut first_steps, mut roles) = (first_steps.into_iter(), Vec::new());
    for (statements, end) in threads.iter().zip(next_starts.chain([machine.steps.len()])) {
        // A thread's last step ends it, and belongs to no statement.
        let bounds: Vec<usize> = first_steps.by_ref().take(statements.len()).chain([end - 1]).collect();
        let role = |bounds: &[usize]| role(machine.steps[bounds[0]..bounds[1]].iter().map(|step| step.0));
        roles.push(bounds.windows(2).map(role).collect());
    }
    Ok(roles)
}

fn role(steps: impl Iterator<Item = MicroOp>) -> Role {
    let mut role = Role::default();
    for step in steps {
        match step {
            MicroOp::Issue { kind, access, .. } => {
                role.order = role.order.with(access.annotations.of_order());
                role.accesses |= kind.is_access();
                role.reads |= kind.reads();
                role.orders |= kind.barrier().is_some();
                role.reserves |= kind == Kind::Reserve;
                role.ends_reservation |= kind == Kind::WriteIf;
            }
            MicroOp::Branch(..) | MicroOp::Await(_) => (role.branches, role.is_conditional) = (true, true),
            // The two ways of a conditional write meet within it.
            MicroOp::Jump(_) => role.branches |= !role.ends_reservation,
            MicroOp::JumpBack(_) | MicroOp::Halt(_) => role.branches = true,
            _ => {}
        }
    }
    role
}
