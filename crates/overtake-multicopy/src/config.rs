//! A configuration, and the program that it belongs to.

use crate::precedence::{Architecture, Half, Halves, Precedences};
use crate::reduce::{Moves, Shortcuts};
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{Attempt, PathState, Slot, Slots, Trail};
use overtake_search::Stop;

/// The rules of one architecture, on the paths of one program.
pub(crate) struct Machine<'a, S: Set> {
    pub architecture: Architecture,
    pub slots: Slots<'a, S, Precedences<S>>,
    pub shortcuts: Shortcuts<S>,
    /// Whether some access is atomic, or half of an atomic pair.
    pub has_atomics: bool,
    /// Whether a read may be performed before all that its address or its value comes from: see `steering.rs`.
    pub has_steering: bool,
    /// Whether some access has several parts: see `parts.rs`.
    pub has_parts: bool,
}

#[derive(Clone)]
pub(crate) struct Config<S: Set> {
    pub paths: PathState<S>,
    pub memory: S::Array<Term>,
    /// The operations that are no longer pending.
    pub done: S,
    /// Those, and the atomic instructions that have read and have yet to write.
    pub answered: S,
    /// The answered reads that took a write early whose value is not yet known.
    pub unvalued: S,
    /// The answered reads whose write another thread has since replaced.
    pub stale: S,
    /// The pending guards that their threads have gone past, and those of them that must turn out true.
    pub guessed: S,
    pub guessed_true: S,
    /// The accesses that are known to go to a cell, or taken to, before their addresses can be worked out.
    pub presumed: S,
    /// Those that wait for their addresses instead.
    pub unpresumed: S,
    /// What is to be done next. It follows from the rest.
    pub next: Next<S>,
}

/// The choice that a configuration stands at.
#[derive(Clone, Copy)]
pub(crate) enum Next<S> {
    /// None yet: all that is no choice has still to happen.
    Settle,
    /// Which way this thread goes, where it may go both.
    Way(usize),
    /// Which cell this access goes to.
    Cell(usize),
    /// Which of these comes first.
    Move(Moves<S>),
}

impl<S: Set> Config<S> {
    #[inline]
    pub fn pending(&self) -> S {
        self.paths.kinds.all - self.done
    }

    /// The operations whose results are not known.
    #[inline]
    pub fn without_value(&self) -> S {
        (self.paths.kinds.all - self.answered) | self.unvalued
    }

    /// The accesses that have some of these halves still to perform.
    #[inline]
    pub fn missing(&self, halves: Halves<S>) -> S {
        (halves.reads - self.answered) | (halves.writes - self.done)
    }

    /// The accesses to the cell of `access`.
    #[inline]
    pub fn at_cell_of(&self, access: usize) -> S {
        self.paths.users[self.paths.cell(access)]
    }

    #[inline]
    pub fn finish(&mut self, op: usize) {
        self.done.insert(op);
        self.answered.insert(op);
    }
}

impl<'a, S: Set> Machine<'a, S> {
    pub fn new(architecture: Architecture, attempt: &'a Attempt<'a>) -> Result<Self, Stop> {
        let (program, is_eager) = (attempt.program, attempt.settings.reductions().eager);
        let slots = Slots::new(
            attempt,
            |_| false,
            |context| Precedences::new(architecture, program, is_eager, context),
        )?;
        let has = |kind| attempt.forest.leaves().flat_map(|path| &path.ops).any(|op| op.kind == kind);
        let has_updates = has(Kind::Update);
        Ok(Self {
            architecture,
            shortcuts: Shortcuts::new(&slots)?,
            slots,
            has_parts: program.has_parts(),
            has_atomics: has_updates || has(Kind::Reserve),
            has_steering: architecture == Architecture::AArch64
                && (has_updates || program.language.traits().has_picks),
        })
    }

    pub fn first_config(&self, trail: Trail) -> Config<S> {
        let mut memory = S::array(Term::NONE);
        let layout = &self.slots.program.layout;
        (0..layout.named_cells()).for_each(|cell| memory[cell] = layout.initial(cell).unwrap_or(Term::NONE));
        let [done, answered, unvalued, stale, guessed, guessed_true, presumed, unpresumed] = [S::EMPTY; 8];
        let paths = self.slots.start(trail);
        Config {
            paths,
            memory,
            done,
            answered,
            unvalued,
            stale,
            guessed,
            guessed_true,
            presumed,
            unpresumed,
            next: Next::Settle,
        }
    }

    #[inline]
    pub fn slot(&self, config: &Config<S>, op: usize) -> &Slot<S, Precedences<S>> {
        self.slots.slot(&config.paths, op)
    }

    /// The half that the next step of a pending access performs.
    #[inline]
    pub fn next_half(&self, config: &Config<S>, access: usize) -> Half {
        if self.slot(config, access).op.kind.reads() && !config.answered.has(access) {
            Half::Read
        } else {
            Half::Write
        }
    }

    /// Those of some operations that read, atomic instructions among them.
    #[inline]
    pub fn readers(&self, config: &Config<S>, ops: S) -> S {
        let kinds = &config.paths.kinds;
        let atomic = if self.has_atomics {
            (ops & kinds.writes).keep(|op| self.slot(config, op).op.kind == Kind::Update)
        } else {
            S::EMPTY
        };
        ops & kinds.reads | atomic
    }

    #[inline]
    pub fn all_threads(&self) -> S {
        S::below(self.slots.threads)
    }

    /// Whether a thread has gone past no branch that may yet go the other way.
    #[inline]
    pub fn is_sure(&self, config: &Config<S>, thread: usize) -> bool {
        !config.guessed.meets(self.slots.own[thread])
    }
}
