//! What each access waits for among the earlier ones of its path, as far as that follows from the code.
//!
//! `aarch64.cat` and `riscv.cat` have the same clauses as axioms, each with the tests that need it. The clauses about one
//! location are in `rules.rs`, since an address may be known only in a run.

use crate::parts;
use overtake_program::barrier::{Accesses, Barrier};
use overtake_program::operation::{Annotations, Kind, Op};
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::term::{Site, Term};
use overtake_program::unfold::{Context, Slot};
use std::ops::{BitOr, BitOrAssign};

/// Whose clauses hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Architecture {
    /// An atomic instruction reads and writes in two steps.
    AArch64,
    /// It does both in one. To herd7, its operand counts as an address too.
    RiscV { is_as_in_herd7: bool },
    /// `sc`, or `tso` if reads may overtake writes. An atomic instruction is one step, which nothing overtakes.
    InOrder { buffers_writes: bool },
}

/// The half of an access that a step performs. Only an atomic instruction has both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Half {
    Read,
    Write,
}

/// Why one access waits for another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clause {
    SameLocation,
    /// A read cannot take the write of an atomic instruction early.
    AtomicSource,
    Barrier,
    Acquire,
    Release,
    ReleaseThenAcquire,
    Pair,
    Address,
    Data,
    Control,
    /// A read that takes a write early waits for what that write is made from.
    Source,
    EarlierAddress,
    Isb,
    Steering,
    /// The one clause of `sc` and `tso`, besides barriers.
    ProgramOrder,
}

impl Clause {
    /// What the manual calls it, and what it is about.
    pub fn describe(self, architecture: Architecture) -> String {
        const BARRIER: &str = "barrier-ordered-before";
        const DEPENDENCY: &str = "dependency-ordered-before";
        const ATOMIC: &str = "atomic-ordered-before";
        let (number, relation, topic) = match self {
            Clause::SameLocation => (1, "locally-ordered-before", "same location"),
            Clause::AtomicSource => (3, ATOMIC, "it takes an atomic write"),
            Clause::Barrier => (4, BARRIER, "barrier"),
            Clause::Acquire => (5, BARRIER, "acquire"),
            Clause::Release => (6, BARRIER, "release"),
            Clause::ReleaseThenAcquire => (7, BARRIER, "both are annotated"),
            Clause::Pair => (8, ATOMIC, "atomic pair"),
            Clause::Address => (9, DEPENDENCY, "address"),
            Clause::Data => (10, DEPENDENCY, "data"),
            Clause::Control => (11, DEPENDENCY, "control"),
            Clause::Source => (12, DEPENDENCY, "through the write that it takes"),
            Clause::EarlierAddress => (13, DEPENDENCY, "an earlier address"),
            // RISC-V has neither.
            Clause::Isb => (0, DEPENDENCY, "ISB"),
            Clause::Steering => (0, "pick-ordered-before", "what that read steers"),
            Clause::ProgramOrder => (0, "", "program order"),
        };
        match architecture {
            Architecture::AArch64 => format!("{relation}: {topic}"),
            Architecture::RiscV { .. } => format!("rule {number}: {topic}"),
            Architecture::InOrder { .. } => topic.into(),
        }
    }
}

/// Halves of some accesses.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Halves<S> {
    /// It may also have a conditional write, for what depends on its status.
    pub reads: S,
    pub writes: S,
}

impl<S: Set> Halves<S> {
    pub fn of_reads(reads: S) -> Self {
        Self { reads, writes: S::EMPTY }
    }

    /// The accesses that have a half in it.
    #[inline]
    pub fn all(self) -> S {
        self.reads | self.writes
    }

    pub fn among(self, ops: S) -> Self {
        Self { reads: self.reads & ops, writes: self.writes & ops }
    }

    fn only(self, kinds: Accesses) -> Self {
        Self { reads: only_if(kinds.reads, self.reads), writes: only_if(kinds.writes, self.writes) }
    }
}

impl<S: Set> BitOr for Halves<S> {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self { reads: self.reads | other.reads, writes: self.writes | other.writes }
    }
}

impl<S: Set> BitOrAssign for Halves<S> {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

#[inline]
pub(crate) fn only_if<S: Default>(holds: bool, set: S) -> S {
    if holds { set } else { S::default() }
}

/// The operations of a path up to some place, by what they do to later ones.
#[derive(Clone, Copy, Default)]
pub(crate) struct Earlier<S> {
    accesses: Halves<S>,
    /// The reads whose values go to no register.
    unreturned: S,
    /// What barriers have put before later reads, and before later writes.
    before_reads: Halves<S>,
    before_writes: Halves<S>,
    acquires: Halves<S>,
    /// What a later acquire waits for: on AArch64 the releases, and on RISC-V the atomic accesses that are annotated.
    strong: Halves<S>,
    /// The reads that branches depend on, and those that addresses do.
    branch_inputs: S,
    address_inputs: S,
    /// Those of both that an `ISB` has followed.
    pub before_isb: S,
    /// The reads that a later conditional write may belong to: an exclusive one, and that of a `CAS`.
    pub reserved: S,
    pub compared: S,
}

/// How an operation stands to the earlier ones of its path.
pub(crate) struct Precedences<S> {
    /// The path up to and with it.
    pub so_far: Earlier<S>,
    /// What each of its halves waits for, directly or not.
    pub read: Halves<S>,
    pub write: Halves<S>,
    /// The reads that its address is computed from. One that only picks it, as through `CSEL`, is not among them.
    pub address_sources: S,
    /// The same for its address and its value together.
    pub sources: S,
    /// For an atomic write, its read.
    pub partner: S,
    /// For an access, itself and the other parts that are atomic together with it.
    pub whole: S,
}

/// An access, with what the clauses ask of it.
pub(crate) struct Access<'a, S> {
    op: &'a Op,
    inputs: S,
    address_inputs: S,
    address_sources: S,
    partner: S,
}

impl Architecture {
    /// Says why an access may overtake others, in the manual's words.
    pub fn no_clause(self) -> &'static str {
        match self {
            Architecture::AArch64 => "as nothing pending is locally-ordered-before it",
            Architecture::RiscV { .. } => "as no rule of preserved program order holds it",
            Architecture::InOrder { .. } => "as a read need not wait for a write",
        }
    }

    /// Whether an operation reads and writes in one step.
    #[inline]
    pub fn fuses(self, kind: Kind) -> bool {
        kind == Kind::Update && self != Architecture::AArch64
    }

    /// Gives `wait` what each clause makes one half of an access wait for.
    #[inline]
    pub fn clauses<S: Set>(
        self,
        earlier: &Earlier<S>,
        access: &Access<'_, S>,
        half: Half,
        mut wait: impl FnMut(Clause, Halves<S>),
    ) {
        let marks = access.op.annotations;
        let (is_strong, releases) = match self {
            Architecture::AArch64 => (
                half == Half::Read && marks.has(Annotations::ACQUIRE),
                half == Half::Write && marks.has(Annotations::RELEASE),
            ),
            Architecture::RiscV { .. } => (is_rcsc(access.op), marks.has(Annotations::RELEASE)),
            Architecture::InOrder { buffers_writes } => {
                // An atomic instruction reads too, and so is waited for.
                let passes_writes = buffers_writes && half == Half::Read;
                wait(
                    Clause::ProgramOrder,
                    earlier.accesses.only(if passes_writes { Accesses::READS } else { Accesses::ALL }),
                );
                (false, false)
            }
        };
        wait(Clause::Barrier, if half == Half::Read { earlier.before_reads } else { earlier.before_writes });
        wait(Clause::Acquire, earlier.acquires);
        wait(Clause::Release, only_if(releases, earlier.accesses));
        wait(Clause::ReleaseThenAcquire, only_if(is_strong, earlier.strong));
        if half == Half::Read {
            wait(Clause::Address, Halves::of_reads(access.address_sources));
            wait(Clause::Isb, Halves::of_reads(earlier.before_isb));
        } else {
            wait(Clause::Pair, Halves::of_reads(access.partner));
            wait(Clause::Address, Halves::of_reads(access.address_inputs));
            wait(Clause::Data, Halves::of_reads(access.inputs));
            wait(Clause::Control, Halves::of_reads(earlier.branch_inputs));
            wait(Clause::EarlierAddress, Halves::of_reads(earlier.address_inputs));
        }
    }
}

/// On RISC-V the annotations of atomic instructions are RCsc, and those of plain loads and stores are RCpc.
fn is_rcsc(op: &Op) -> bool {
    !matches!(op.kind, Kind::Read | Kind::Write) && op.annotations.of_order() != Annotations::NONE
}

impl<S: Set> Earlier<S> {
    /// The reads that a later write waits for, along with all that steers them, besides its own inputs.
    pub fn steering_writes(&self) -> S {
        self.branch_inputs | self.address_inputs
    }

    fn add_barrier(&mut self, architecture: Architecture, barrier: &Barrier) {
        let mut awaited = self.accesses.only(barrier.waits_for);
        if architecture == Architecture::AArch64 && barrier.waits_for == Accesses::READS {
            awaited.reads -= self.unreturned;
        }
        self.before_reads |= only_if(barrier.holds.reads, awaited);
        self.before_writes |= only_if(barrier.holds.writes, awaited);
        match barrier.name.as_str() {
            "isb" => self.before_isb = self.steering_writes(),
            "fence.tso" => self.before_reads.reads |= self.accesses.reads,
            _ => {}
        }
    }

    /// `is_full` says that it is, or ends, an atomic instruction that both acquires and releases.
    fn add_access(&mut self, architecture: Architecture, slot: S, access: &Access<'_, S>, is_full: bool) {
        let Op { kind, annotations, part, .. } = *access.op;
        let own = Halves { reads: only_if(kind.reads(), slot), writes: only_if(kind.is_write(), slot) };
        self.accesses |= own;
        self.unreturned |= only_if(annotations.has(Annotations::NO_RETURN), slot);
        self.address_inputs |= access.address_inputs;
        match architecture {
            Architecture::AArch64 => {
                self.acquires.reads |= only_if(annotations.acquires(), own.reads);
                self.acquires.writes |= only_if(is_full, own.writes);
                self.strong.writes |= only_if(annotations.has(Annotations::RELEASE), own.writes);
            }
            Architecture::RiscV { is_as_in_herd7 } => {
                self.acquires |= only_if(annotations.acquires(), own);
                self.strong |= only_if(is_rcsc(access.op), own);
                self.address_inputs |= only_if(is_as_in_herd7 && kind == Kind::Update, access.inputs);
            }
            Architecture::InOrder { .. } => {}
        }
        let (is_atomic, reserving) =
            (annotations.has(Annotations::ATOMIC), only_if(kind == Kind::Reserve, slot));
        // Each part of a conditional write needs the reservation, which all the parts of its read have.
        let goes_on = if kind == Kind::Reserve { part.offset() > 0 } else { access.op.has_more_parts() };
        self.compared = only_if(is_atomic, reserving | only_if(goes_on, self.compared));
        if !is_atomic && matches!(kind, Kind::Reserve | Kind::WriteIf) {
            self.reserved = reserving | only_if(goes_on, self.reserved);
        }
    }
}

impl<S: Set> Precedences<S> {
    /// With `keeps_reads_in_order`, it also has the one order that `eager` adds: see [`needless_to_pass`].
    pub fn new(
        architecture: Architecture,
        program: &Program,
        keeps_reads_in_order: bool,
        context: Context<'_, S, Self>,
    ) -> Self {
        let (op, slot) = (context.op, S::one(context.base + context.earlier.len()));
        let mut this = Self {
            so_far: context.earlier.last().map_or_else(Earlier::default, |last| last.facts.so_far),
            read: Halves::default(),
            write: Halves::default(),
            address_sources: S::EMPTY,
            sources: S::EMPTY,
            partner: S::EMPTY,
            whole: S::EMPTY,
        };
        match op.kind {
            Kind::Barrier(barrier) => this.so_far.add_barrier(architecture, &program.barriers[barrier]),
            // One with no site only asks whether a loop repeats.
            Kind::Guard if !op.annotations.has(Annotations::PICK) && op.site != Site::default() => {
                this.so_far.branch_inputs |= context.inputs;
            }
            Kind::Failure => this.so_far.reserved = S::EMPTY,
            kind if kind.is_access() => {
                let sources = |term, inputs| sources_of(program, context.base, term, inputs);
                this.address_sources = sources(op.address, context.address_inputs);
                let [parts, whole] = parts::around(&context);
                this.whole = whole;
                this.sources = (this.address_sources | sources(op.value, context.inputs)) - parts;
                let reads = match kind {
                    Kind::WriteIf if op.annotations.has(Annotations::ATOMIC) => this.so_far.compared,
                    _ => only_if(kind == Kind::WriteIf, this.so_far.reserved),
                };
                this.partner = match kind {
                    Kind::Update => slot,
                    _ => reads.keep(|read| context.slot(read).op.part.offset() == op.part.offset()),
                };
                this.add_access(architecture, keeps_reads_in_order, [slot, parts], &context);
            }
            _ => {}
        }
        this
    }

    /// The access that these are the precedences of.
    pub fn access<'a>(&self, op: &'a Op, slot: S, inputs: S, address_inputs: S) -> Access<'a, S> {
        Access {
            op,
            inputs: inputs - self.whole,
            address_inputs,
            address_sources: self.address_sources,
            partner: self.partner - slot,
        }
    }

    fn add_access(
        &mut self,
        architecture: Architecture,
        keeps_reads_in_order: bool,
        [slot, parts]: [S; 2],
        context: &Context<'_, S, Self>,
    ) {
        let Context { op, inputs, address_inputs, .. } = *context;
        let access = self.access(op, slot, inputs, address_inputs);
        let direct = |half| {
            let mut all = Halves::default();
            architecture.clauses(&self.so_far, &access, half, |_, halves| all |= halves);
            // Nothing orders the parts of one access.
            Halves { reads: all.reads - parts, writes: all.writes - parts }
        };
        let (mut read, mut write) = (Halves::default(), Halves::default());
        if op.kind.reads() {
            read = direct(Half::Read);
            read.reads |= only_if(keeps_reads_in_order, needless_to_pass(context));
        }
        if op.kind.is_write() {
            let is_there = |other: usize| context.cell.is_some() && context.slot(other).cell == context.cell;
            write = direct(Half::Write)
                | read
                | self.so_far.accesses.among(self.so_far.accesses.all().keep(is_there));
        }
        self.write = closed(write, context);
        self.read = if architecture.fuses(op.kind) { self.write } else { closed(read, context) };

        let marks_of = |read: usize| {
            if S::one(read) == slot { op.annotations } else { context.slot(read).op.annotations }
        };
        let is_full = op.annotations.has(Annotations::ATOMIC.with(Annotations::RELEASE))
            && self.partner.iter().any(|read| marks_of(read).has(Annotations::ACQUIRE));
        self.so_far.add_access(architecture, slot, &access, is_full);
    }
}

/// Those of a term's `inputs` that do more than pick it.
fn sources_of<S: Set>(program: &Program, base: usize, term: Term, inputs: S) -> S {
    if !program.language.traits().has_picks {
        return inputs;
    }
    let mut sources = S::EMPTY;
    program.terms.identifiers_but_picks(term, &mut |_, place| sources.insert(base + place));
    sources
}

/// These halves, with all that they wait for.
fn closed<S: Set>(mut all: Halves<S>, context: &Context<'_, S, Precedences<S>>) -> Halves<S> {
    let mut rest = all;
    while let Some(last) = rest.all().last() {
        let Slot { op, facts, .. } = context.slot(last);
        let before = if rest.writes.has(last) || !op.kind.reads() { facts.write } else { facts.read };
        all |= before;
        rest = Halves { reads: rest.reads - before.reads, writes: rest.writes - before.writes }
            .among(S::below(last));
    }
    all
}

/// `eager`: an earlier read that this one gains nothing by overtaking.
///
/// If two reads of a location swap, and no write of their thread lies between, they take the same write. So the earlier
/// could as well be performed just before the later, provided that it waits for no more than the later does.
fn needless_to_pass<S: Set>(context: &Context<'_, S, Precedences<S>>) -> S {
    let may_be_there = |other: &Slot<S, _>| {
        other.op.kind.is_access() && (other.cell.is_none() || other.cell == context.cell)
    };
    let Some(place) = context.earlier.iter().rposition(may_be_there).filter(|_| context.cell.is_some())
    else {
        return S::EMPTY;
    };
    let other = &context.earlier[place];
    let waits_for_no_more = other.inputs.is_empty() && other.op.annotations.of_order() == Annotations::NONE;
    only_if(
        other.op.kind.is_read() && other.op.part.is_whole() && other.cell.is_some() && waits_for_no_more,
        S::one(context.base + place),
    )
}
