//! Keeps a thread's stack in hidden registers.
//!
//! Code that is compiled without optimisation passes every value through the stack. No other thread can see
//! those accesses, so each slot becomes a register, and the search never meets them. A dependency passes
//! through such a register as it does through a write that its own thread reads back.
//!
//! That needs to know, at each step, which registers point where in the stack. A program for which this is
//! not sure, or which lets a pointer into the stack escape, is refused.

use crate::assembler::Assembler;
use crate::liveness::Registers;
use crate::micro_op::{MicroOp, Register, Source, ZERO};
use overtake_litmus::Error;
use overtake_program::operation::Kind;
use overtake_program::term::{ADDRESS_BYTES, Operator, Site};
use std::collections::BTreeMap;

/// What a register holds, if that comes from the stack pointer.
#[derive(Clone, Copy, PartialEq)]
enum Pointer {
    /// The first stack pointer, plus this.
    At(i64),
    /// Something else, or different things on different ways here.
    Unsure,
}

type Pointers = BTreeMap<Register, Pointer>;

/// A part of the stack that is accessed.
struct Slot {
    offset: i64,
    bytes: u8,
    register: Register,
    /// The first access found.
    site: Site,
    is_written: bool,
}

/// Rewrites the thread that starts at step `start` and has just been finished. A register that the test gives
/// a value, or that the code sets before it reads it, is no stack pointer.
pub(crate) fn keep_in_registers(
    code: &mut Assembler,
    start: usize,
    stack_pointer: &str,
) -> Result<(), Error> {
    let Some(register) = code.find(stack_pointer) else { return Ok(()) };
    let reads = |step: &MicroOp| step.sources().contains(&Source::Register(register));
    let mut steps = code.steps[start..].iter().map(|(step, _)| step);
    let first_use = steps.find(|step| step.target() == Some(register) || reads(step));
    if !first_use.is_some_and(reads) || code.is_initialised(stack_pointer) {
        return Ok(());
    }
    let mut stack = Stack { code, start, slots: Vec::new() };
    let pointers = stack.follow(register)?;
    if stack.slots.is_empty() {
        return Ok(());
    }
    for (index, pointers) in (start..).zip(&pointers) {
        pointers.iter().try_for_each(|pointers| stack.rewrite(index, pointers))?;
    }
    match stack.slots.iter().find(|slot| !slot.is_written) {
        Some(slot) => {
            Err(Error::new(slot.site.position(), "this reads a part of the stack that nothing writes")
                .with_help("pass arguments in registers"))
        }
        None => Ok(()),
    }
}

struct Stack<'c, 'm, 'a> {
    code: &'c mut Assembler<'m, 'a>,
    start: usize,
    slots: Vec<Slot>,
}

fn pointer(pointers: &Pointers, source: Source) -> Option<Pointer> {
    let Source::Register(register) = source else { return None };
    pointers.get(&register).copied()
}

/// What is known where two ways meet.
fn join(one: &Pointers, other: &Pointers) -> Pointers {
    let agreed = |register: &Register| match (one.get(register), other.get(register)) {
        (Some(first), Some(second)) if first == second => (*register, *first),
        _ => (*register, Pointer::Unsure),
    };
    one.keys().chain(other.keys()).map(agreed).collect()
}

impl Stack<'_, '_, '_> {
    /// The pointers before each step that a run can reach.
    fn follow(&mut self, stack_pointer: Register) -> Result<Vec<Option<Pointers>>, Error> {
        let mut before = vec![None; self.code.steps.len() - self.start];
        let mut arrivals = vec![(self.start, Pointers::from([(stack_pointer, Pointer::At(0))]))];
        while let Some((index, arriving)) = arrivals.pop() {
            let known: &mut Option<Pointers> = &mut before[index - self.start];
            let mut pointers = known.as_ref().map_or(arriving.clone(), |known| join(known, &arriving));
            if known.replace(pointers.clone()).as_ref() == Some(&pointers) {
                continue;
            }
            match self.effect(index, &pointers)? {
                Some((target, Some(pointer))) => pointers.insert(target, pointer),
                Some((target, None)) => pointers.remove(&target),
                None => None,
            };
            arrivals.extend(self.code.steps[index].0.successors(index).map(|next| (next, pointers.clone())));
        }
        Ok(before)
    }

    /// The register or slot that a step sets, and what it then holds.
    fn effect(
        &mut self,
        index: usize,
        pointers: &Pointers,
    ) -> Result<Option<(Register, Option<Pointer>)>, Error> {
        let slot = self.slot(index, pointers)?.map(|(register, _)| register);
        Ok(match (self.code.steps[index].0, slot) {
            (MicroOp::Move(target, source), _) => Some((target, pointer(pointers, source))),
            (MicroOp::Compute(target, operator, left, right), _) => {
                Some((target, self.computed(pointers, operator, left, right)))
            }
            (MicroOp::Identify(target, _), _) => {
                Some((target, slot.and_then(|slot| pointers.get(&slot).copied())))
            }
            (MicroOp::Issue { kind, value, .. }, Some(slot)) if kind.is_write() => {
                Some((slot, pointer(pointers, value)))
            }
            _ => None,
        })
    }

    fn computed(
        &self,
        pointers: &Pointers,
        operator: Operator,
        left: Source,
        right: Source,
    ) -> Option<Pointer> {
        let number = match right {
            Source::Constant(term) => self.code.setup.terms.as_int(term),
            Source::Register(_) => None,
        };
        Some(match (operator, pointer(pointers, left), number) {
            (Operator::Add, Some(Pointer::At(offset)), Some(number)) => {
                Pointer::At(offset.wrapping_add(number))
            }
            (Operator::Subtract, Some(Pointer::At(offset)), Some(number)) => {
                Pointer::At(offset.wrapping_sub(number))
            }
            (Operator::Truncate(ADDRESS_BYTES..) | Operator::Extend(ADDRESS_BYTES..), Some(same), _) => same,
            // Nothing is left of an address once a part of its register is set.
            (Operator::Clear, _, Some(0xff00)) => return None,
            (Operator::ReplaceLow(_), ..) if pointer(pointers, right).is_none() => return None,
            (_, None, _) if pointer(pointers, right).is_none() => return None,
            _ => Pointer::Unsure,
        })
    }

    /// The register of the slot that a step accesses, if any, and where in that it starts if it reads only a part.
    /// `Identify` counts as part of the access that follows it.
    fn slot(&mut self, index: usize, pointers: &Pointers) -> Result<Option<(Register, Option<i64>)>, Error> {
        let is_issue = |step: &&(MicroOp, Site)| matches!(step.0, MicroOp::Issue { .. });
        let access = match self.code.steps[index].0 {
            MicroOp::Identify(..) | MicroOp::Issue { .. } => self.code.steps[index..].iter().find(is_issue),
            _ => None,
        };
        let Some(&(MicroOp::Issue { kind, access, address, .. }, site)) = access else { return Ok(None) };
        let Some(Pointer::At(offset)) = pointer(pointers, address) else { return Ok(None) };
        if !access.part.is_whole() {
            return Err(refusal(site, "an access to the stack cannot be made in parts"));
        }
        let bytes = access.bytes;
        let end = |offset: i64, bytes: u8| offset.saturating_add(bytes.into());
        let overlaps =
            |slot: &Slot| slot.offset < end(offset, bytes) && offset < end(slot.offset, slot.bytes);
        let number = match self.slots.iter().position(overlaps) {
            Some(number) => number,
            None if self.code.names.len() >= Registers::BITS as usize => {
                return Err(refusal(site, "this thread has too many values on its stack"));
            }
            None => {
                let register = self.code.new_register("");
                self.slots.push(Slot { offset, bytes, register, site, is_written: false });
                self.slots.len() - 1
            }
        };
        let slot = &mut self.slots[number];
        let is_within = slot.offset <= offset && end(offset, bytes) <= end(slot.offset, slot.bytes);
        let reads_part = is_within && kind == Kind::Read && self.code.traits.is_little_endian;
        if (slot.offset, slot.bytes) != (offset, bytes) && !reads_part {
            let line = slot.site.position().line;
            return Err(refusal(site, &format!("this access to the stack overlaps another, on line {line}")));
        }
        slot.is_written |= kind.is_write();
        Ok(Some((slot.register, (bytes < slot.bytes).then(|| offset - slot.offset))))
    }

    /// Turns an access to a slot into a move, and refuses any other use of a pointer into the stack.
    fn rewrite(&mut self, index: usize, pointers: &Pointers) -> Result<(), Error> {
        let (step, site) = self.code.steps[index];
        let (slot, part) = self.slot(index, pointers)?.unzip();
        let part = part.flatten();
        let uses_pointer = step.sources().iter().any(|&source| pointer(pointers, source).is_some());
        self.code.steps[index].0 = match (step, slot) {
            (MicroOp::Identify(target, _), Some(slot)) => match part {
                None | Some(0) => MicroOp::Move(target, Source::Register(slot)),
                Some(start) => {
                    let shift = Operator::ShiftRight { signed: false };
                    MicroOp::Compute(target, shift, Source::Register(slot), self.code.int(8 * start))
                }
            },
            // With no barrier on either side of it, a move would lose what the update orders.
            (MicroOp::Issue { kind: Kind::Update, .. }, Some(_))
                if !self.code.setup.conventions.updates_need_syncs =>
            {
                return Err(refusal(site, "this model cannot run an atomic update of the stack"));
            }
            (MicroOp::Issue { kind: Kind::Read, access, .. }, Some(_)) => {
                // The step before has set the register that is loaded.
                match part.and(self.code.steps[index - 1].0.target()) {
                    Some(loaded) => MicroOp::Compute(
                        loaded,
                        Operator::Truncate(access.bytes),
                        Source::Register(loaded),
                        ZERO,
                    ),
                    None => MicroOp::Label,
                }
            }
            (
                MicroOp::Issue { kind: Kind::Write | Kind::Update, access, value, truncates, .. },
                Some(slot),
            ) => match truncates {
                true => MicroOp::Compute(slot, Operator::Truncate(access.bytes), value, ZERO),
                false => MicroOp::Move(slot, value),
            },
            (MicroOp::Move(..) | MicroOp::Compute(..), _) => step,
            _ if uses_pointer => {
                let message = "an address in the stack can only be read or written, at a fixed offset";
                return Err(refusal(site, message));
            }
            _ => step,
        };
        Ok(())
    }
}

fn refusal(site: Site, message: &str) -> Error {
    Error::new(site.position(), message)
        .with_help("compile with `-O1` or above, and declare between the braces what threads share")
}
