//! Builds the micro-operations of one thread. An instruction set calls this for each instruction.
//!
//! A [`Source`] names a register, not the value that it has now. So read an instruction's operands before you
//! set its target.

use crate::micro_op::{Access, MicroOp, NOTHING, Register, Source, ZERO};
use overtake_litmus::machine::{Constant, Statement};
use overtake_litmus::{Arch, Code, Error, Feature, Place, Position};
use overtake_program::barrier::{Barrier, BarrierId};
use overtake_program::language::{CodeTraits, Setup};
use overtake_program::operation::{Annotations, Kind, LabelId};
use overtake_program::term::{Fault, Operator, Site, Term, width_of};
use smallvec::{SmallVec, smallvec};
use std::collections::BTreeMap;

/// The width of a value of which nothing is known.
const WHOLE: u8 = 8;

pub(crate) struct Assembler<'m, 'a> {
    pub(crate) setup: &'m mut Setup<'a>,
    /// The steps of all threads so far.
    pub(crate) steps: &'m mut Vec<(MicroOp, Site)>,
    pub(crate) traits: &'m mut CodeTraits,
    pub(crate) thread: usize,
    /// The name of each register. One that the test cannot name has none, or one in angle brackets.
    pub(crate) names: SmallVec<[&'a str; 16]>,
    /// For each register, a number of low bytes above which it is sure to hold zeros. This spares most stores
    /// a truncation, which would be one more term for every search to evaluate.
    pub(crate) widths: SmallVec<[u8; 16]>,
    /// The registers for what one instruction works out on its way, and how many this one has taken.
    pub(crate) temporaries: SmallVec<[Register; 16]>,
    temporaries_taken: usize,
    /// The kind of the last access of this instruction.
    last_access: Option<Kind>,
    labels: BTreeMap<&'a str, u32>,
    /// The steps that jump to a label not yet seen.
    forward: SmallVec<[(&'a str, u32, Position); 4]>,
    /// Where the instruction is.
    pub(crate) at: Position,
    pub(crate) site: Site,
    /// The size of the last read in the code that reserves, and the register that has that of the last in a run. Only a test
    /// with mixed sizes needs those.
    pub(crate) reserved_size: Option<(u8, Register)>,
}

/// Registers, and the frame of a thread.
impl<'m, 'a> Assembler<'m, 'a> {
    pub(crate) fn new(
        setup: &'m mut Setup<'a>,
        steps: &'m mut Vec<(MicroOp, Site)>,
        traits: &'m mut CodeTraits,
        thread: usize,
    ) -> Self {
        Self {
            setup,
            steps,
            traits,
            thread,
            names: smallvec!["<reservation>"],
            widths: smallvec![WHOLE],
            temporaries: SmallVec::new(),
            temporaries_taken: 0,
            last_access: None,
            labels: BTreeMap::new(),
            forward: SmallVec::new(),
            at: Position::default(),
            site: Site::default(),
            reserved_size: None,
        }
    }

    /// Starts the instruction at `at`.
    pub(crate) fn begin(&mut self, at: Position) {
        (self.at, self.site, self.temporaries_taken) = (at, self.setup.site(at), 0);
        self.last_access = None;
    }

    /// Ends the thread, and gives each forward jump its target.
    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        self.halt();
        for (name, step, at) in std::mem::take(&mut self.forward) {
            let missing = || Error::new(at, format!("P{} has no label `{name}`", self.thread));
            self.set_target(step, self.find_label(name).ok_or_else(missing)?);
        }
        Ok(())
    }

    /// The code of this thread.
    pub(crate) fn statements(&self) -> &'a [Statement] {
        if let Code::Machine(threads) = &self.setup.test.code { &threads[self.thread] } else { &[] }
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.at, message)
    }

    pub(crate) fn find(&self, name: &str) -> Option<Register> {
        // Names are a few bytes, for which a call of `memcmp` costs more than this loop.
        let is_same = |known: &&str| known.len() == name.len() && known.bytes().eq(name.bytes());
        self.names.iter().position(is_same).map(|index| index as Register)
    }

    /// The register of that name, which is added if it is new.
    pub(crate) fn register(&mut self, name: &'a str) -> Register {
        self.find(name).unwrap_or_else(|| self.new_register(name))
    }

    /// The value of the register of that name.
    pub(crate) fn value_of(&mut self, name: &'a str) -> Source {
        Source::Register(self.register(name))
    }

    pub(crate) fn new_register(&mut self, name: &'a str) -> Register {
        self.names.push(name);
        self.widths.push(WHOLE);
        (self.names.len() - 1) as Register
    }

    /// A register that is free until the instruction ends.
    pub(crate) fn temporary(&mut self) -> Register {
        if self.temporaries_taken == self.temporaries.len() {
            let register = self.new_register("");
            self.temporaries.push(register);
        }
        self.temporaries_taken += 1;
        self.temporaries[self.temporaries_taken - 1]
    }

    /// Whether the test gives a register of this thread a first value.
    pub(crate) fn is_initialised(&self, register: &str) -> bool {
        self.setup.test.init.iter().any(|init| self.initialised(&init.place) == Some(register))
    }

    /// The register of this thread that a declaration of `place` sets, if any.
    pub(crate) fn initialised<'p>(&self, place: &'p Place) -> Option<&'p str> {
        match place {
            Place::Register(thread, name) if *thread as usize == self.thread => Some(name),
            Place::Symbolic(name) => Some(name),
            _ => None,
        }
    }

    /// Adds a step, and returns its number.
    pub(crate) fn emit(&mut self, step: MicroOp) -> u32 {
        self.steps.push((step, self.site));
        self.next() - 1
    }

    /// The number of the next step.
    pub(crate) fn next(&self) -> u32 {
        self.steps.len() as u32
    }
}

/// Values.
impl Assembler<'_, '_> {
    pub(crate) fn int(&self, number: i64) -> Source {
        Source::Constant(self.setup.terms.int(number))
    }

    /// The address of a location.
    pub(crate) fn location(&mut self, name: &str) -> Result<Source, Error> {
        if name.starts_with(".L") {
            return self.compilers_symbol(name);
        }
        if self.is_label(name) {
            return Err(
                Feature::InstructionFetch.refusal(self.at, &format!("the address of the label `{name}`"))
            );
        }
        self.setup.layout.reference(name, self.at).map(Source::Constant)
    }

    /// A failed `assert` is given the addresses of some strings. So a thread with a call may hold such a symbol, if it
    /// never uses it.
    fn compilers_symbol(&mut self, name: &str) -> Result<Source, Error> {
        let is_call = |statement: &Statement| matches!(statement, Statement::Instruction(one) if one.callee().is_some());
        if self.statements().iter().any(is_call) {
            return Ok(self.wrong(Fault::CompilersSymbol));
        }
        let help = match self.setup.test.arch {
            _ if name.starts_with(".LANCHOR") => "compile with `-fno-section-anchors`",
            Arch::Ppc => "if it is an entry of the table of contents, paste its label and its `.quad` too",
            _ => "pass the address in a register",
        };
        Err(self.error(format!("`{name}` is a compiler's own symbol, and names no location")).with_help(help))
    }

    /// A value that makes a run faulty once it is used.
    fn wrong(&mut self, fault: Fault) -> Source {
        Source::Constant(self.setup.terms.wrong(fault, self.site, Term::NONE))
    }

    /// Whether a name is that of a label of this thread, and not of a location that the test declares.
    fn is_label(&self, name: &str) -> bool {
        self.setup.layout.find(name).is_none()
            && self.statements().iter().any(|statement| statement.label().is_some_and(|label| label == name))
    }

    /// The value of `x+4` or `4`, whatever its relocation.
    pub(crate) fn constant(&mut self, constant: &Constant) -> Result<Source, Error> {
        let address = constant.symbol.as_ref().map_or(Ok(ZERO), |name| self.location(name))?;
        Ok(self.sum(address, self.int(constant.offset)))
    }

    pub(crate) fn assign(&mut self, target: Register, value: Source) {
        self.widths[usize::from(target)] = self.width(value);
        self.emit(MicroOp::Move(target, value));
    }

    /// The value that `source` has now, whatever the instruction goes on to set.
    pub(crate) fn copy(&mut self, source: Source) -> Source {
        let copy = self.temporary();
        self.assign(copy, source);
        Source::Register(copy)
    }

    pub(crate) fn compute_into(
        &mut self,
        target: Register,
        operator: Operator,
        left: Source,
        right: Source,
    ) -> Source {
        self.widths[usize::from(target)] = match operator {
            Operator::Truncate(bytes) | Operator::RotateLeft(bytes) | Operator::ReverseBytes(bytes) => bytes,
            Operator::Bytes { count, .. } => count,
            Operator::And => self.width(left).min(self.width(right)),
            Operator::Or | Operator::Xor | Operator::ReplaceLow(_) => self.width(left).max(self.width(right)),
            Operator::ShiftRight { signed: false } | Operator::Clear | Operator::After | Operator::Pick => {
                self.width(left)
            }
            Operator::OnlyIf(_) => self.width(right),
            _ => WHOLE,
        };
        self.emit(MicroOp::Compute(target, operator, left, right));
        Source::Register(target)
    }

    pub(crate) fn compute(&mut self, operator: Operator, left: Source, right: Source) -> Source {
        if let (Source::Constant(left), Source::Constant(right)) = (left, right) {
            return Source::Constant(self.setup.terms.operate(operator, self.site, left, right));
        }
        let target = self.temporary();
        self.compute_into(target, operator, left, right)
    }

    /// Applies an operator to a value and a number.
    pub(crate) fn compute_with(&mut self, operator: Operator, left: Source, right: i64) -> Source {
        self.compute(operator, left, self.int(right))
    }

    /// Applies an operator that has one operand.
    pub(crate) fn unary(&mut self, operator: Operator, value: Source) -> Source {
        self.compute(operator, value, ZERO)
    }

    /// A sum in which either part may well be 0, as in an address.
    pub(crate) fn sum(&mut self, left: Source, right: Source) -> Source {
        match (left, right) {
            (only, ZERO) | (ZERO, only) => only,
            _ => self.compute(Operator::Add, left, right),
        }
    }

    /// Flips every bit.
    pub(crate) fn complement(&mut self, value: Source) -> Source {
        self.compute_with(Operator::Xor, value, -1)
    }

    /// The low bytes of a value, with zeros above them.
    pub(crate) fn truncate(&mut self, value: Source, bytes: u8) -> Source {
        if self.width(value) <= bytes { value } else { self.unary(Operator::Truncate(bytes), value) }
    }

    /// The low bytes of a value as a whole number, with or without a sign.
    pub(crate) fn widen(&mut self, value: Source, bytes: u8, signed: bool) -> Source {
        if signed && bytes < WHOLE {
            self.unary(Operator::Extend(bytes), value)
        } else {
            self.truncate(value, bytes)
        }
    }

    /// Whether a word of flags has one of `flags`, or if `wanted` is false, none.
    pub(crate) fn has_flag(&mut self, word: Source, flags: i64, wanted: bool) -> Source {
        self.compute_with(Operator::HasFlag(wanted), word, flags)
    }

    /// `number` if a condition holds, and else 0.
    pub(crate) fn number_if(&mut self, condition: Source, number: i64) -> Source {
        self.compute_with(Operator::OnlyIf(true), condition, number)
    }

    /// One of two values. It depends on both, and on the condition.
    pub(crate) fn select(&mut self, condition: Source, then: Source, otherwise: Source) -> Source {
        let then = self.compute(Operator::OnlyIf(true), condition, then);
        let otherwise = self.compute(Operator::OnlyIf(false), condition, otherwise);
        self.compute(Operator::Or, then, otherwise)
    }

    /// A quotient or a remainder, for an architecture in which that by 0 is `by_zero`, and no fault.
    pub(crate) fn divide(
        &mut self,
        operator: Operator,
        left: Source,
        right: Source,
        by_zero: Source,
    ) -> Source {
        let is_zero = self.compute(Operator::Equal(true), right, ZERO);
        let filler = self.number_if(is_zero, 1);
        let divisor = self.compute(Operator::Or, right, filler);
        let result = self.compute(operator, left, divisor);
        self.select(is_zero, by_zero, result)
    }

    /// A jump may bring any values here.
    pub(crate) fn forget_widths(&mut self) {
        self.widths.fill(WHOLE);
    }

    /// A number of low bytes above which a value is sure to have zeros.
    pub(crate) fn width(&self, source: Source) -> u8 {
        match source {
            Source::Register(register) => self.widths[usize::from(register)],
            Source::Constant(term) => self.setup.terms.as_int(term).map_or(WHOLE, width_of),
        }
    }
}

/// Memory. A cell holds as many bytes as its accesses have, with zeros above them.
impl Assembler<'_, '_> {
    pub(crate) fn issue(&mut self, kind: Kind, access: Access, address: Source, value: Source) {
        self.issue_words(kind, access, address, [value]);
    }

    /// Issues one operation, which is a whole access or a part.
    pub(crate) fn issue_one(&mut self, kind: Kind, access: Access, address: Source, value: Source) {
        let is_further =
            matches!(kind, Kind::Read | Kind::Write) && self.last_access.replace(kind) == Some(kind);
        let access = if is_further { access.with(Annotations::FURTHER) } else { access };
        let truncates = kind.is_write() && self.width(value) > access.bytes;
        self.emit(MicroOp::Issue {
            kind,
            access,
            address,
            value,
            truncates,
            label: LabelId::NONE,
            control: NOTHING,
        });
    }

    /// Sets `target` to what the next operation will read, if that is a whole access.
    pub(crate) fn identify_one(&mut self, target: Register, bytes: u8) {
        self.emit(MicroOp::Identify(target, 0));
        self.widths[usize::from(target)] = bytes;
        // Only a first value can be wider than the accesses to its location, as in `x=-1`.
        if self.setup.layout.widest_first_value() > bytes {
            self.compute_into(target, Operator::Truncate(bytes), Source::Register(target), ZERO);
        }
    }

    /// Reads one word into each target.
    pub(crate) fn read<const WORDS: usize>(
        &mut self,
        kind: Kind,
        access: Access,
        targets: [Register; WORDS],
        address: Source,
    ) {
        let address = self.kept_from(address, &targets);
        self.identify_words(targets, access.bytes);
        self.issue_words(kind, access, address, [NOTHING; WORDS]);
    }

    /// The value that `source` has now, even if it is one of the registers that are about to be set.
    pub(crate) fn kept_from(&mut self, source: Source, targets: &[Register]) -> Source {
        if targets.iter().any(|&target| source == Source::Register(target)) {
            self.copy(source)
        } else {
            source
        }
    }

    /// Reads into `target`, with zeros above the bytes read.
    pub(crate) fn load(&mut self, access: Access, target: Register, address: Source) {
        self.read(Kind::Read, access, [target], address);
    }

    /// Writes the low bytes of a value.
    pub(crate) fn store(&mut self, access: Access, address: Source, value: Source) {
        self.issue(Kind::Write, access, address, value);
    }

    /// Refuses an acquire or a release in a model that would take no notice of it.
    pub(crate) fn annotated(&self, access: Access) -> Result<Access, Error> {
        let conventions = self.setup.conventions;
        match access.annotations.order().filter(|_| !conventions.has_annotations) {
            None => Ok(access),
            Some(order) => Err(self
                .error(format!("the model `{}` has no meaning for this {order} access", conventions.model))
                .with_help("use a plain access and a barrier, or `sc`, or the architecture's own model")),
        }
    }

    /// A barrier such as `isync`, which only keeps reads from going ahead of a branch.
    pub(crate) fn instruction_barrier(&mut self, barrier: &Barrier) {
        if self.setup.conventions.issues_isync {
            self.barrier(barrier);
        }
    }

    pub(crate) fn barrier(&mut self, barrier: &Barrier) {
        let barrier = self.setup.barriers.add(barrier);
        self.traits.has_lwsync |= barrier == BarrierId::LWSYNC;
        self.issue(Kind::Barrier(barrier), Access::plain(0), NOTHING, NOTHING);
    }
}

/// Control.
impl<'a> Assembler<'_, 'a> {
    pub(crate) fn label(&mut self, name: &'a str) {
        let step = self.emit(MicroOp::Label);
        self.labels.insert(name, step);
        self.forget_widths();
    }

    fn find_label(&self, name: &str) -> Option<u32> {
        self.labels.get(name).copied()
    }

    /// Jumps to a label, if there is no condition or it holds.
    pub(crate) fn jump(&mut self, condition: Option<Source>, label: &'a str) {
        if let Some(head) = self.find_label(label) {
            self.steps[head as usize].0 = MicroOp::LoopHead;
            self.traits.loops = true;
            self.emit_if(condition, MicroOp::JumpBack(head));
        } else {
            let step = self.emit(condition.map_or(MicroOp::Jump(0), |on| MicroOp::Branch(on, true, 0)));
            self.forward.push((label, step, self.at));
        }
    }

    pub(crate) fn halt(&mut self) {
        self.halt_if(None);
    }

    /// Ends the thread, if there is no condition or it holds.
    pub(crate) fn halt_if(&mut self, condition: Option<Source>) {
        self.emit_if(condition, MicroOp::Halt(self.thread));
    }

    /// Makes a run that gets here faulty, if there is no condition or it holds.
    pub(crate) fn fault_if(&mut self, condition: Option<Source>, fault: Fault) {
        let wrong = self.wrong(fault);
        self.emit_if(condition, MicroOp::Await(wrong));
        // No run gets further. This says so to what follows the flow of the code, such as the depth of the stack.
        if condition.is_none() {
            self.halt();
        }
    }

    fn emit_if(&mut self, condition: Option<Source>, step: MicroOp) {
        if let Some(condition) = condition {
            self.emit(MicroOp::Branch(condition, false, self.next() + 2));
        }
        self.emit(step);
    }

    /// Sets the target of a step that jumps forward.
    pub(crate) fn set_target(&mut self, step: u32, target: u32) {
        let [(jump, _), skipped @ ..] = &mut self.steps[step as usize..target as usize] else { return };
        let skips_nothing = skipped.iter().all(|step| step.0 == MicroOp::Label);
        *jump = match *jump {
            MicroOp::Branch(on, ..) if skips_nothing => MicroOp::Await(on),
            MicroOp::Branch(on, when, _) => MicroOp::Branch(on, when, target),
            MicroOp::Choose(address, _) => MicroOp::Choose(address, target),
            MicroOp::Pick(on, _) => MicroOp::Pick(on, target),
            MicroOp::Vary(value, _) => MicroOp::Vary(value, target),
            _ => MicroOp::Jump(target),
        };
    }
}
