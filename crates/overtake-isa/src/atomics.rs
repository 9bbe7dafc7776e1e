//! Accesses that read and write atomically: in two instructions with a reservation, or in one.

use crate::assembler::Assembler;
use crate::micro_op::{Access, MicroOp, NOTHING, RESERVATION, Register, Source};
use overtake_program::barrier::SYNC;
use overtake_program::operation::{Annotations, Kind};
use overtake_program::term::{Flag, Operator};

/// How a conditional write says whether it has succeeded.
#[derive(Clone, Copy)]
pub(crate) struct Status {
    pub success: i64,
    pub failure: i64,
    pub depends: DependsOn,
}

/// What that status depends on. Each architecture has a rule of its own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DependsOn {
    /// The operands and on the reserved address, either way.
    Operands,
    /// The write, if there is one.
    Write,
    Nothing,
}

/// What an atomic instruction makes of the value that it reads, and its operand.
#[derive(Clone, Copy)]
pub(crate) enum Modification {
    Swap,
    Apply(Operator),
    /// Clears the bits of the operand.
    Clear,
    /// Keeps the one of the two that compares with the other as [`Flag::LESS`] or [`Flag::GREATER`] says.
    Keep {
        flag: i64,
        signed: bool,
    },
}

impl Modification {
    pub const fn least(signed: bool) -> Self {
        Modification::Keep { flag: Flag::LESS, signed }
    }

    pub const fn greatest(signed: bool) -> Self {
        Modification::Keep { flag: Flag::GREATER, signed }
    }
}

impl Assembler<'_, '_> {
    /// Like [`Assembler::load`], and reserves the address.
    pub(crate) fn load_reserved(&mut self, access: Access, target: Register, address: Source) {
        self.assign(RESERVATION, address);
        self.read(Kind::Reserve, access, target, address);
    }

    pub(crate) fn end_reservation(&mut self) {
        self.assign(RESERVATION, NOTHING);
    }

    /// Goes two ways: it writes, or it fails. Either way it sets `target` to its status, and the reservation ends.
    pub(crate) fn store_conditional(
        &mut self,
        access: Access,
        (address, value): (Source, Source),
        target: Register,
        status: Status,
    ) {
        self.traits.status_is_a_dependency |= status.depends == DependsOn::Write;
        let aim = if address == Source::Register(target) { self.copy(address) } else { address };
        let (address, value) = (
            self.compute(Operator::Matching, address, Source::Register(RESERVATION)),
            if value == Source::Register(target) { self.copy(value) } else { value },
        );
        let operands = if status.depends == DependsOn::Operands {
            // No address is reserved from here on, but a later conditional write still depends on these operands.
            let ended = self.compute_into(RESERVATION, Operator::After, NOTHING, address);
            self.compute_into(RESERVATION, Operator::After, ended, value)
        } else {
            self.end_reservation();
            NOTHING
        };
        self.compute_into(target, Operator::After, self.int(status.failure), operands);

        let choice = self.emit(MicroOp::Choose(address, 0));
        let succeeded = self.compute_into(target, Operator::After, self.int(status.success), operands);
        if self.setup.conventions.success_waits_for_write || status.depends == DependsOn::Write {
            let write = self.temporary();
            self.emit(MicroOp::Identify(write));
            self.compute_into(target, Operator::After, succeeded, Source::Register(write));
        }
        self.issue(Kind::WriteIf, access, address, value);
        self.emit(MicroOp::Jump(self.next() + 2));
        self.set_target(choice, self.next());
        self.issue(Kind::Failure, Access::plain(0), aim, NOTHING);
    }

    /// Warns if the register that gets the `status` of a conditional write is among its `operands`. Arm's manuals
    /// call that unpredictable.
    pub(crate) fn check_status_register(&mut self, status: &str, operands: &[&str]) {
        if operands.contains(&status) {
            let warning =
                self.error(format!("the status register `{status}` is also an operand of this write"));
            let help = "the architecture leaves the result open, and overtake reads the operand first: use another register";
            self.traits.warnings.push(warning.with_help(help));
        }
    }

    /// Reads and writes in one step. `change` gets the old value and gives the new. Returns the old.
    pub(crate) fn update(
        &mut self,
        access: Access,
        address: Source,
        change: impl FnOnce(&mut Self, Source) -> Source,
    ) -> Source {
        let old = self.temporary();
        self.identify(old, access.bytes);
        let new = change(self, Source::Register(old));
        self.issue(Kind::Update, access, address, new);
        Source::Register(old)
    }

    /// An update that orders only what its annotations say, where the model has such a thing.
    fn annotated_update(
        &mut self,
        access: Access,
        address: Source,
        change: impl FnOnce(&mut Self, Source) -> Source,
    ) -> Source {
        if !self.setup.conventions.updates_need_syncs {
            return self.update(access.with(Annotations::ATOMIC), address, change);
        }
        self.barrier(&SYNC);
        let old = self.update(access, address, change);
        self.barrier(&SYNC);
        old
    }

    /// An atomic instruction such as `LDADD` or `amoswap`. Returns the value that it read.
    pub(crate) fn modify(
        &mut self,
        access: Access,
        address: Source,
        how: Modification,
        operand: Source,
    ) -> Source {
        self.annotated_update(access, address, |code, old| match how {
            Modification::Swap => operand,
            Modification::Apply(operator) => code.compute(operator, old, operand),
            Modification::Clear => {
                let kept = code.complement(operand);
                code.compute(Operator::And, old, kept)
            }
            Modification::Keep { flag, signed } => {
                let order = code.compute(Operator::Compare { bytes: access.bytes, signed }, old, operand);
                let keeps_old = code.has_flag(order, flag, true);
                code.select(keeps_old, old, operand)
            }
        })
    }

    /// Armv8's `CAS`. Returns the value that it read.
    pub(crate) fn compare_and_swap(
        &mut self,
        access: Access,
        address: Source,
        expected: Source,
        new: Source,
    ) -> Source {
        let expected = self.truncate(expected, access.bytes);
        if !self.setup.conventions.has_picks {
            return self.annotated_update(access, address, |code, old| {
                let is_expected = code.compute(Operator::Equal(true), old, expected);
                code.select(is_expected, new, old)
            });
        }
        // There may be no write, so the read is an operation of its own. The comparison only picks.
        let access = access.with(Annotations::ATOMIC);
        let write = access.without(Annotations::ACQUIRE).without(Annotations::NO_RETURN);
        let (old, result) = (self.temporary(), self.temporary());
        self.read(Kind::Reserve, access.without(Annotations::RELEASE), old, address);
        let old = Source::Register(old);
        let is_expected = self.compute(Operator::Equal(true), old, expected);
        let picked = self.as_pick(is_expected);
        self.assign(result, old);

        let failure = self.emit(MicroOp::Pick(is_expected, 0));
        let new = self.compute(Operator::After, new, picked);
        self.issue(Kind::WriteIf, write, address, new);
        // The two values are equal, and the architecture lets the result come from either.
        let from_memory = self.emit(MicroOp::Vary(expected, 0));
        self.compute_into(result, Operator::After, expected, picked);
        let done = self.emit(MicroOp::Jump(0));

        // It also lets one that fails write back what it read. Later reads may then take that write, and so
        // escape what an earlier write depended on.
        self.set_target(failure, self.next());
        let writes_nothing = self.emit(MicroOp::Vary(old, 0));
        let unchanged = self.as_pick(old);
        let unchanged = self.compute(Operator::After, unchanged, picked);
        self.issue(Kind::WriteIf, write, address, unchanged);
        [from_memory, done, writes_nothing].into_iter().for_each(|jump| self.set_target(jump, self.next()));
        Source::Register(result)
    }
}
