//! Works out the [`Effects`] of a path from the micro-operations that it has run.
//!
//! Within an instruction, each value is followed through the temporaries back to its origins: registers, reads of
//! memory, and picks. So an instruction set has nothing more to say, and the effects give the same dependencies as
//! the terms do. For AArch64 and ARM they are those of herd7, less the reads of registers that lead to nothing.

use crate::liveness::Registers;
use crate::lowering::MOST_REGISTERS;
use crate::micro_op::{Access, MicroOp, RESERVATION, Register, Source};
use overtake_program::language::{Effect, Effects, Flow, Footprint, Use};
use overtake_program::operation::{Annotations, Kind, Op};
use overtake_program::term::{Operator, Site};
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// The registers of one thread that are not what they seem.
#[derive(Clone, Copy)]
pub(crate) struct RegisterKinds {
    /// Those that only hold a value within one instruction.
    pub temporaries: Registers,
    /// Those that hold the flags. They count as one register.
    pub flags: Registers,
    /// Whether they are those of 32-bit ARM. There a pick is the condition of a whole instruction, as in `STRNE`, and
    /// herd7 takes the reserved address for an operand like any other.
    pub is_arm: bool,
}

impl RegisterKinds {
    /// The number that effects give a register.
    fn number(self, register: Register) -> Register {
        if self.flags >> register & 1 == 1 { self.flags.trailing_zeros() as Register } else { register }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// What a register held before the instruction.
    Register(Register),
    /// What the operation at this place in the path has read.
    Operation(u32),
    Pick,
}

/// What a value comes from, and how.
type Origins = SmallVec<[(Origin, Flow); 4]>;

pub(crate) fn of_path(
    steps: &[(MicroOp, Site)],
    kinds: RegisterKinds,
    trail: &[Footprint],
    ops: &[Op],
) -> Effects {
    let mut builder = Builder {
        kinds,
        effects: Effects {
            list: Vec::with_capacity(2 * trail.len()),
            flows: Vec::with_capacity(2 * trail.len()),
            places: Vec::with_capacity(trail.len()),
        },
        last_writes: [None; MOST_REGISTERS],
        first_effect: 0,
        condition: 0..0,
        values: Vec::new(),
        accesses_memory: false,
    };
    let site_of = |footprint: &Footprint| steps[footprint.step as usize].1;
    let mut issued_next = trail.iter().skip(1).map(|footprint| footprint.issued);
    for instruction in trail.chunk_by(|one, next| site_of(one) == site_of(next)) {
        for footprint in instruction {
            let (step, site) = steps[footprint.step as usize];
            // A branch whose way is known issues no guard, and the operation at its place is a later step's.
            let has_issued = issued_next.next() != Some(footprint.issued);
            let is_issued =
                has_issued && ops.get(footprint.issued as usize).is_some_and(|op| op.site == site);
            builder.follow(step, footprint.issued, is_issued);
        }
        builder.end_instruction(instruction[0].step.wrapping_sub(trail[0].step));
    }
    builder.effects
}

struct Builder {
    kinds: RegisterKinds,
    effects: Effects,
    /// For each register, the effect that wrote it last.
    last_writes: [Option<u32>; MOST_REGISTERS],
    /// Where the effects of the current instruction start.
    first_effect: usize,
    /// Those of them that read its condition, if it has one.
    condition: Range<usize>,
    /// The registers that it has set so far.
    values: Vec<(Register, Origins)>,
    accesses_memory: bool,
}

impl Builder {
    fn follow(&mut self, step: MicroOp, place: u32, is_issued: bool) {
        match step {
            MicroOp::Move(target, source) => self.set(target, self.origins(source)),
            MicroOp::Compute(target, Operator::Pick, source, _) => {
                self.pick(source);
                self.set(target, smallvec![(Origin::Pick, Flow::Control)]);
            }
            MicroOp::Compute(target, operator, left, right) => {
                let mut origins = self.origins(right);
                if operator == Operator::Matching && !self.kinds.is_arm {
                    // A conditional write happens only if its address is the reserved one, so both decide that.
                    origins.extend(self.origins(left));
                    origins.iter_mut().for_each(|origin| origin.1 = Flow::Control);
                }
                for origin in self.origins(left) {
                    origins.extend((!origins.contains(&origin)).then_some(origin));
                }
                self.set(target, origins);
            }
            MicroOp::Identify(target, ahead) => {
                self.set(target, smallvec![(Origin::Operation(place + u32::from(ahead)), Flow::Data)]);
            }
            MicroOp::Issue { kind, access, address, value, .. } if is_issued && kind.enters_store() => {
                self.issue(kind, access, place, self.origins(address), self.origins(value));
            }
            MicroOp::Branch(on, ..) | MicroOp::Await(on) => {
                let branch = self.add(Effect::Branch(is_issued.then_some(place as usize)));
                self.connect(&self.origins(on), branch, Use::Other);
            }
            MicroOp::Pick(on, _) if self.kinds.is_arm => self.read_condition(on),
            MicroOp::Pick(on, _) => self.pick(on),
            _ => {}
        }
    }

    fn origins(&self, source: Source) -> Origins {
        let Source::Register(register) = source else { return Origins::new() };
        let set_here = self.values.iter().find(|value| value.0 == register);
        set_here.map_or_else(|| smallvec![(Origin::Register(register), Flow::Data)], |value| value.1.clone())
    }

    fn set(&mut self, target: Register, origins: Origins) {
        match self.values.iter_mut().find(|value| value.0 == target) {
            Some(value) => value.1 = origins,
            None => self.values.push((target, origins)),
        }
    }

    fn add(&mut self, effect: Effect) -> usize {
        self.effects.list.push((self.effects.places.len(), effect));
        self.effects.list.len() - 1
    }

    /// An effect of the current instruction.
    fn find(&self, wanted: Effect) -> Option<usize> {
        (self.first_effect..self.effects.list.len()).find(|&effect| self.effects.list[effect].1 == wanted)
    }

    fn find_or_add(&mut self, effect: Effect) -> usize {
        self.find(effect).unwrap_or_else(|| self.add(effect))
    }

    fn read(&mut self, source: Register, used_as: Use) -> usize {
        let register = self.kinds.number(source);
        let effect = |used_as| Effect::Read { register, used_as };
        let read = if used_as == Use::Other || source == RESERVATION {
            // A read that the instruction has made for any purpose serves this one too.
            let made = [Use::Data, Use::ExclusiveData, Use::Selected, Use::Address]
                .into_iter()
                .find_map(|one| self.find(effect(one)));
            made.unwrap_or_else(|| self.find_or_add(effect(Use::Other)))
        } else {
            self.find_or_add(effect(used_as))
        };
        let write = self.last_writes[usize::from(source)];
        self.effects.flows.extend(write.map(|write| (Flow::Register, write as usize, read)));
        read
    }

    fn connect(&mut self, origins: &Origins, to: usize, used_as: Use) {
        for &(origin, flow) in origins {
            let from = match origin {
                Origin::Register(register) => Some(self.read(register, used_as)),
                Origin::Operation(place) => self.find(Effect::Operation(place as usize)),
                Origin::Pick => self.find(Effect::Pick),
            };
            self.effects.flows.extend(from.map(|from| (flow, from, to)));
        }
    }

    /// An instruction has one pick, however many values it looks at for that. What `CAS` compares with is data.
    fn pick(&mut self, condition: Source) {
        let pick = self.find_or_add(Effect::Pick);
        self.connect(
            &self.origins(condition),
            pick,
            if self.accesses_memory { Use::Data } else { Use::Other },
        );
    }

    /// As in herd7, the condition of a whole instruction is no effect of its own. Its flags decide what follows.
    fn read_condition(&mut self, condition: Source) {
        for (origin, _) in self.origins(condition) {
            if let Origin::Register(flag) = origin {
                self.read(flag, Use::Other);
            }
        }
        self.condition = self.first_effect..self.effects.list.len();
    }

    /// Lets the condition of the instruction decide each of its effects that no other of them leads to.
    fn apply_condition(&mut self) {
        let condition = std::mem::take(&mut self.condition);
        for flag in condition.clone() {
            for effect in condition.end..self.effects.list.len() {
                let mut flows = self.effects.flows.iter();
                if !flows.any(|&(_, from, to)| to == effect && from >= condition.end) {
                    self.effects.flows.push((Flow::Control, flag, effect));
                }
            }
        }
    }

    fn issue(&mut self, kind: Kind, how: Access, place: u32, address: Origins, value: Origins) {
        let is_exclusive = kind == Kind::WriteIf && !how.annotations.has(Annotations::ATOMIC);
        self.accesses_memory |= kind.is_access();
        let mut access = self.find_or_add(Effect::Operation(place as usize));
        // What one part of an update writes is made from what the later parts read too.
        for &(origin, _) in &value {
            if let Origin::Operation(part) = origin {
                self.find_or_add(Effect::Operation(part as usize));
            }
        }
        self.connect(&address, access, Use::Address);
        if kind == Kind::Update {
            let read = std::mem::replace(&mut access, self.add(Effect::WriteOfUpdate(place as usize)));
            self.connect(&address, access, Use::Address);
            if value.iter().all(|&(origin, _)| origin != Origin::Operation(place)) {
                self.effects.flows.push((Flow::Order, read, access));
            }
        }
        self.connect(&value, access, if is_exclusive { Use::ExclusiveData } else { Use::Data });
    }

    /// Writes the registers that the instruction has set. Its own reads have all taken their earlier values.
    fn end_instruction(&mut self, place: u32) {
        let (mut values, mut writes) = (std::mem::take(&mut self.values), SmallVec::<[_; 4]>::new());
        for (register, origins) in values.drain(..) {
            if self.kinds.temporaries >> register & 1 == 0 {
                let write = self.find_or_add(Effect::Write(self.kinds.number(register)));
                self.connect_result(register, origins, write);
                writes.push((register, write));
            }
        }
        writes
            .into_iter()
            .for_each(|(register, write)| self.last_writes[usize::from(register)] = Some(write as u32));
        self.apply_condition();
        (self.values, self.first_effect, self.accesses_memory) = (values, self.effects.list.len(), false);
        self.effects.places.push(place);
    }

    fn connect_result(&mut self, register: Register, mut origins: Origins, write: usize) {
        let operands = origins.iter().filter(|origin| matches!(origin.0, Origin::Register(_)));
        let selected: Origins = operands.copied().collect();
        // In `CSEL` and its like, the pick decides which operand is read, and reaches the result through that.
        if let Some(pick) = self.find(Effect::Pick).filter(|_| !self.accesses_memory && !selected.is_empty())
            && origins.iter().any(|origin| origin.0 == Origin::Pick)
        {
            origins.retain(|origin| origin.0 != Origin::Pick);
            for (origin, _) in selected {
                if let Origin::Register(operand) = origin {
                    let read = self.read(operand, Use::Selected);
                    self.effects.flows.push((Flow::Control, pick, read));
                }
            }
        }
        let reserved = self.find(Effect::Read { register: RESERVATION, used_as: Use::Other });
        self.effects.flows.extend(
            reserved
                .filter(|_| register == RESERVATION && !self.kinds.is_arm)
                .map(|read| (Flow::Control, read, write)),
        );
        self.connect(&origins, write, Use::Other);
    }
}
