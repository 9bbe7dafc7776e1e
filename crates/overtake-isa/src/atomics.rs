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
    /// Like [`Assembler::load`] for each of some words, and reserves the address.
    pub(crate) fn load_reserved<const WORDS: usize>(
        &mut self,
        access: Access,
        targets: [Register; WORDS],
        address: Source,
    ) {
        self.assign(RESERVATION, address);
        if self.setup.layout.cuts().has_parts() {
            let (size, register) = (access.bytes * WORDS as u8, self.register_of_reserved_size());
            self.reserved_size = Some((size, register));
            self.assign(register, self.int(size.into()));
        }
        self.read(Kind::Reserve, access, targets, address);
    }

    fn register_of_reserved_size(&mut self) -> Register {
        let known = self.reserved_size.unwrap_or_else(|| (0, self.new_register("")));
        self.reserved_size.insert(known).1
    }

    /// Ends the reservation unless it is of this size. Where no sizes are mixed, one at the same address is.
    fn match_reserved_size(&mut self, size: u8) {
        if !self.setup.layout.cuts().has_parts() {
            return;
        }
        if self.reserved_size.is_some_and(|(reserved, _)| reserved != 0 && reserved != size) {
            let warning = self.error("this conditional write has another size than the read that reserves");
            self.traits
                .warnings
                .push(warning.with_help("it then always fails here, and hardware may let it succeed"));
        }
        let reserved = Source::Register(self.register_of_reserved_size());
        let differs = self.compute_with(Operator::Equal(false), reserved, size.into());
        self.emit(MicroOp::Pick(differs, self.next() + 2));
        self.end_reservation();
    }

    pub(crate) fn end_reservation(&mut self) {
        self.assign(RESERVATION, NOTHING);
    }

    /// Goes two ways: it writes, or it fails. Either way it sets `target` to its status, and the reservation ends.
    pub(crate) fn store_conditional<const WORDS: usize>(
        &mut self,
        access: Access,
        (address, values): (Source, [Source; WORDS]),
        target: Register,
        status: Status,
    ) {
        self.traits.status_is_a_dependency |= status.depends == DependsOn::Write;
        self.match_reserved_size(access.bytes * WORDS as u8);
        let aim = self.kept_from(address, &[target]);
        let address = self.compute(Operator::Matching, address, Source::Register(RESERVATION));
        let values = values.map(|value| self.kept_from(value, &[target]));
        let operands = if status.depends == DependsOn::Operands {
            // No address is reserved from here on, but a later conditional write still depends on these operands.
            let ended = self.compute_into(RESERVATION, Operator::After, NOTHING, address);
            values
                .into_iter()
                .fold(ended, |ended, value| self.compute_into(RESERVATION, Operator::After, ended, value))
        } else {
            self.end_reservation();
            NOTHING
        };
        self.compute_into(target, Operator::After, self.int(status.failure), operands);

        let choice = self.emit(MicroOp::Choose(address, 0));
        let succeeded = self.compute_into(target, Operator::After, self.int(status.success), operands);
        if self.setup.conventions.success_waits_for_write || status.depends == DependsOn::Write {
            let write = self.temporary();
            for ahead in 0..self.operations_of(WORDS, access.bytes) {
                self.emit(MicroOp::Identify(write, ahead));
                self.compute_into(target, Operator::After, succeeded, Source::Register(write));
            }
        }
        self.issue_words(Kind::WriteIf, access, address, values);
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

    /// Reads and writes some words in one step. `change` gets the old values and gives the new. Returns the old.
    pub(crate) fn update<const WORDS: usize>(
        &mut self,
        access: Access,
        address: Source,
        change: impl FnOnce(&mut Self, [Source; WORDS]) -> [Source; WORDS],
    ) -> [Source; WORDS] {
        let old = [(); WORDS].map(|()| self.temporary());
        self.identify_words(old, access.bytes);
        let new = change(self, old.map(Source::Register));
        self.issue_words(Kind::Update, access, address, new);
        old.map(Source::Register)
    }

    /// An update that orders only what its annotations say, where the model has such a thing.
    fn annotated_update<const WORDS: usize>(
        &mut self,
        access: Access,
        address: Source,
        change: impl FnOnce(&mut Self, [Source; WORDS]) -> [Source; WORDS],
    ) -> [Source; WORDS] {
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
        let change = |code: &mut Self, old| match how {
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
        };
        self.annotated_update(access, address, |code, [old]| [change(code, old)])[0]
    }

    /// Whether each word of one list equals that of the other.
    pub(crate) fn are_equal<const WORDS: usize>(
        &mut self,
        ones: [Source; WORDS],
        others: [Source; WORDS],
    ) -> Source {
        let first = self.compute(Operator::Equal(true), ones[0], others[0]);
        (1..WORDS).fold(first, |all, word| {
            let is_equal = self.compute(Operator::Equal(true), ones[word], others[word]);
            self.compute(Operator::Both, all, is_equal)
        })
    }

    /// Armv8's `CAS`, and with two words `CASP`. Returns the values that it read.
    pub(crate) fn compare_and_swap<const WORDS: usize>(
        &mut self,
        access: Access,
        address: Source,
        expected: [Source; WORDS],
        new: [Source; WORDS],
    ) -> [Source; WORDS] {
        let expected = expected.map(|word| self.truncate(word, access.bytes));
        if !self.setup.conventions.has_picks {
            return self.annotated_update(access, address, |code, old| {
                let is_expected = code.are_equal(old, expected);
                std::array::from_fn(|word| code.select(is_expected, new[word], old[word]))
            });
        }
        // There may be no write, so the read is an operation of its own. The comparison only picks.
        let access = access.with(Annotations::ATOMIC);
        let write = access.without(Annotations::ACQUIRE).without(Annotations::NO_RETURN);
        let [old, result] = [(); 2].map(|()| [(); WORDS].map(|()| self.temporary()));
        self.read(Kind::Reserve, access.without(Annotations::RELEASE), old, address);
        let old = old.map(Source::Register);
        let is_expected = self.are_equal(old, expected);
        let picked = self.as_pick(is_expected);
        (0..WORDS).for_each(|word| self.assign(result[word], old[word]));
        let failure = self.emit(MicroOp::Pick(is_expected, 0));
        let new = new.map(|word| self.compute(Operator::After, word, picked));
        self.issue_words(Kind::WriteIf, write, address, new);
        // The two values are equal, and the architecture lets the result come from either.
        let all_expected =
            expected[1..].iter().fold(expected[0], |all, &word| self.compute(Operator::After, all, word));
        let from_memory = self.emit(MicroOp::Vary(all_expected, 0));
        (0..WORDS)
            .for_each(|word| _ = self.compute_into(result[word], Operator::After, expected[word], picked));
        let done = self.emit(MicroOp::Jump(0));
        // It also lets one that fails write back what it read. Later reads may then take that write, and so
        // escape what an earlier write depended on.
        self.set_target(failure, self.next());
        let writes_nothing = self.emit(MicroOp::Vary(old[0], 0));
        let unchanged = old.map(|word| {
            let word = self.as_pick(word);
            self.compute(Operator::After, word, picked)
        });
        self.issue_words(Kind::WriteIf, write, address, unchanged);
        [from_memory, done, writes_nothing].into_iter().for_each(|jump| self.set_target(jump, self.next()));
        result.map(Source::Register)
    }
}
