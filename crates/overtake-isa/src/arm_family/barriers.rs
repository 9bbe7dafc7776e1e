//! `DMB`, `DSB` and `ISB`. All threads of a test are taken to be in one inner shareable domain.

use crate::cursor::Cursor;
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::barrier::{Accesses, Barrier};

pub(crate) static ISB: Barrier = Barrier::local("isb", Accesses::NONE, Accesses::NONE);

pub(crate) const fn full(name: &'static str) -> Barrier {
    Barrier::global(name, Accesses::ALL, Accesses::ALL)
}

pub(crate) const fn between_writes(name: &'static str) -> Barrier {
    Barrier::local(name, Accesses::WRITES, Accesses::WRITES)
}

/// One for the non-shareable domain, which has no other thread in it.
pub(crate) const fn idle(name: &'static str) -> Barrier {
    Barrier::local(name, Accesses::NONE, Accesses::NONE)
}

impl<S> Cursor<'_, '_, '_, S> {
    /// Takes the option of a `dmb` or a `dsb`, and issues that one of `barriers`. With no option, it is `SY`.
    pub fn arm_barrier(&mut self, stem: &str, barriers: &[Barrier]) -> Result<(), Error> {
        let option = match self.take() {
            None => "sy",
            Some(Operand::Word(option)) => option,
            Some(_) => "",
        };
        let option_of = |barrier: &'_ Barrier| match barrier.name.strip_prefix(stem)?.trim_start() {
            "" => Some("sy".into()),
            own => Some(overtake_litmus::Name::from(own)),
        };
        let is_it =
            |barrier: &&Barrier| option_of(barrier).is_some_and(|own| own.eq_ignore_ascii_case(option));
        let Some(barrier) = barriers.iter().find(is_it) else {
            let options: Vec<_> =
                barriers.iter().filter_map(option_of).map(|own| own.to_uppercase()).collect();
            return Err(self.expected(&format!("one of {}", options.join(", "))));
        };
        self.code.barrier(barrier);
        Ok(())
    }

    /// Takes the option of an `isb`, if it has one.
    pub fn arm_isb(&mut self) -> Result<(), Error> {
        match self.take() {
            None => {}
            Some(Operand::Word(option)) if option.eq_ignore_ascii_case("sy") => {}
            Some(_) => return Err(self.expected("`SY`")),
        }
        self.code.instruction_barrier(&ISB);
        Ok(())
    }
}
