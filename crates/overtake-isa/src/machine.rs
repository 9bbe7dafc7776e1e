//! Runs the small steps to which each instruction set is lowered.

use crate::effects;
use crate::liveness::{self, Registers, Steering};
use crate::micro_op::{Access, MicroOp, NOTHING, RESERVATION, Register, Source};
use overtake_litmus::Name;
use overtake_program::language::{Action, CodeTraits, Effects, Footprint, Language, Local, Need, Pass, Wait};
use overtake_program::operation::{Kind, Op};
use overtake_program::term::{Site, Term, Terms};
use std::sync::OnceLock;

pub(crate) struct Machine {
    /// The steps of all threads, one after the other.
    pub steps: Vec<(MicroOp, Site)>,
    pub starts: Vec<Local>,
    pub observed: Vec<(usize, Name, Register)>,
    /// The registers that are live before each step. Code with no branch seldom needs them.
    pub live: OnceLock<Vec<Registers>>,
    pub steering: OnceLock<Steering>,
    /// The name of each register of each thread, by its place. Only threads with loops need them.
    pub names: Vec<(usize, Register, Name)>,
    /// For each thread, if the model sees registers.
    pub kinds: Vec<effects::RegisterKinds>,
    pub traits: CodeTraits,
}

impl Machine {
    /// One with no thread yet.
    pub fn empty(traits: CodeTraits) -> Self {
        let (steps, starts, observed, live, steering, names, kinds) = Default::default();
        Self { steps, starts, observed, live, steering, names, kinds, traits }
    }

    /// Runs a thread until an engine has something to see. `on_step` gets the number of each step on the way.
    #[inline]
    fn run(&self, terms: &Terms, local: &mut Local, fresh: Term, mut on_step: impl FnMut(u32)) -> Action {
        let registers = local.terms.as_mut_slice();
        loop {
            on_step(local.counter);
            let (step, site) = self.steps[local.counter as usize];
            let get = |source| match source {
                Source::Register(register) => registers[usize::from(register)],
                Source::Constant(term) => term,
            };
            match step {
                MicroOp::Move(target, source) => registers[usize::from(target)] = get(source),
                MicroOp::Compute(target, operator, left, right) => {
                    registers[usize::from(target)] = terms.operate(operator, site, get(left), get(right));
                }
                MicroOp::Identify(target, 0) => registers[usize::from(target)] = fresh,
                MicroOp::Identify(target, ahead) => {
                    let (thread, number) = fresh.as_identifier().unwrap_or_default();
                    registers[usize::from(target)] = Term::identifier(thread, number + usize::from(ahead));
                }
                MicroOp::Issue {
                    kind,
                    access: Access { bytes, annotations, part },
                    address,
                    value,
                    truncates,
                    label,
                    control,
                } => {
                    let value = if truncates { terms.truncated(get(value), bytes, site) } else { get(value) };
                    let address = match kind {
                        Kind::Failure => terms.foresee(get(address)).unwrap_or(Term::NONE),
                        _ => get(address),
                    };
                    local.counter += 1;
                    return Action::Issue(Op {
                        bytes,
                        part,
                        annotations,
                        label,
                        control: get(control),
                        ..Op::new(kind, site, address, value)
                    });
                }
                MicroOp::Label => {}
                MicroOp::LoopHead => {
                    local.counter += 1;
                    return Action::Loop(local.counter, Pass::Never, site);
                }
                MicroOp::JumpBack(head) => {
                    local.counter = head + 1;
                    return Action::Loop(local.counter, Pass::Always, site);
                }
                MicroOp::Choose(address, _) if terms.foresee(get(address)) != Some(Term::NONE) => {
                    return Action::Wait(Wait { need: Need::Choice, on: Term::NONE, site });
                }
                MicroOp::Jump(target) | MicroOp::Choose(_, target) => {
                    local.counter = target;
                    continue;
                }
                MicroOp::Branch(on, ..) => {
                    return Action::Wait(Wait { need: Need::Branch, on: get(on), site });
                }
                MicroOp::Pick(on, _) => return Action::Wait(Wait { need: Need::Pick, on: get(on), site }),
                MicroOp::Vary(value, _) if value == NOTHING || get(value).has_identifiers() => {
                    return Action::Wait(Wait { need: Need::Variant, on: Term::NONE, site });
                }
                MicroOp::Vary(..) => {}
                MicroOp::Await(on) => return Action::Wait(Wait { need: Need::Value, on: get(on), site }),
                MicroOp::Halt(_) => return Action::Done,
                MicroOp::Abandon => return Action::Abandon,
            }
            local.counter += 1;
        }
    }

    fn steering(&self) -> &Steering {
        self.steering.get_or_init(|| liveness::steering(self))
    }

    pub fn observed_in(&self, thread: usize) -> Registers {
        let registers = self.observed.iter().filter(|(owner, ..)| *owner == thread);
        registers.fold(0, |set, (.., register)| set | 1 << register)
    }
}

/// Sets to zero each register that is not to be kept.
#[inline]
fn clear_but(local: &mut Local, is_kept: impl Fn(usize, Term) -> bool) {
    for (register, term) in local.terms.iter_mut().enumerate() {
        if !is_kept(register, *term) {
            *term = Term::ZERO;
        }
    }
}

impl Language for Machine {
    fn start(&self, thread: usize) -> Local {
        self.starts[thread].clone()
    }

    fn step(&self, terms: &Terms, local: &mut Local, fresh: Term) -> Action {
        self.run(terms, local, fresh, |_| {})
    }

    fn step_with_trail(
        &self,
        terms: &Terms,
        local: &mut Local,
        fresh: Term,
        trail: &mut Vec<Footprint>,
    ) -> Action {
        let issued = fresh.as_identifier().map_or(0, |(_, place)| place as u32);
        self.run(terms, local, fresh, |step| trail.push(Footprint { step, issued }))
    }

    fn effects(&self, thread: usize, trail: &[Footprint], ops: &[Op]) -> Option<Effects> {
        Some(effects::of_path(&self.steps, *self.kinds.get(thread)?, trail, ops))
    }

    fn resume(&self, _: &Terms, local: &mut Local, value: Term) {
        local.counter = match self.steps[local.counter as usize].0 {
            MicroOp::Branch(_, when, target) if value == Term::bool(when) => target,
            MicroOp::Choose(_, target) | MicroOp::Pick(_, target) | MicroOp::Vary(_, target)
                if value == Term::FALSE =>
            {
                target
            }
            _ => local.counter + 1,
        };
    }

    fn is_value(&self, _: &Terms, local: &Local) -> bool {
        matches!(self.steps[local.counter as usize].0, MicroOp::Halt(_))
    }

    fn forget(&self, local: &mut Local) {
        let live = match self.steps[local.counter as usize].0 {
            MicroOp::Halt(thread) => self.observed_in(thread),
            _ => self.live.get_or_init(|| liveness::read_later(self))[local.counter as usize],
        };
        clear_but(local, |register, _| live >> register & 1 == 1);
    }

    fn keep_what_steers(&self, local: &mut Local) {
        let used = self.steering().used[local.counter as usize];
        clear_but(local, |register, _| used >> register & 1 == 1);
    }

    fn forget_delays(&self, local: &mut Local) {
        let essential = self.steering().essential[local.counter as usize];
        // A branch on a value read is a dependency, even if it only passes the time.
        clear_but(local, |register, term| essential >> register & 1 == 1 || term.has_identifiers());
    }

    fn name_of(&self, thread: usize, place: usize) -> Option<&str> {
        let found = self.names.iter().find(|name| (name.0, usize::from(name.1)) == (thread, place));
        found.map(|(.., name)| name.as_str())
    }

    fn is_reserving(&self, local: &Local) -> bool {
        local.terms[usize::from(RESERVATION)] != Term::ZERO
    }

    fn register(&self, thread: usize, name: &str) -> Option<usize> {
        let found = self.observed.iter().find(|(owner, register, _)| *owner == thread && register == name);
        found.map(|&(.., register)| register.into())
    }

    fn traits(&self) -> &CodeTraits {
        &self.traits
    }
}
