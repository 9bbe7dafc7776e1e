//! Lowers the body of one function. A value that is a structure takes a register for each number in it.

mod accesses;
mod calls;
mod control;

use super::emitter::{Emitter, Label};
use super::names::Names;
use super::promote;
use crate::address::Object;
use crate::op::{Op, Operand, Register, Storage};
use crate::program::{GlobalKind, Place};
use crate::text::constant::{Term, Typed};
use crate::text::instruction::{Instruction, Kind};
use crate::text::types::Layout;
use crate::text::{Definition, Module, error_at};
use crate::value::Operator;
use ahash::{AHashMap, AHashSet};
use overtake_base::{Error, quoted};

/// What cannot be lowered, by name.
type Unsupported = String;

struct Lowering<'e, 'p, 'm, 't> {
    out: &'e mut Emitter<'p>,
    module: &'m Module<'t>,
    definition: &'m Definition<'t>,
    names: Names<'m, 't>,
    promoted: AHashMap<&'t str, &'t str>,
    carried: AHashSet<&'t str>,
    /// The register for each number of each local.
    registers: AHashMap<(&'t str, usize), Register>,
    /// The label of each block, and where its instructions start.
    blocks: AHashMap<&'t str, (Label, usize)>,
    /// The block that is being lowered. The first may have no name.
    block: Option<&'t str>,
    /// Where its variables are.
    storage: Storage,
    /// The register that points to its variable arguments.
    variable_arguments: Option<Register>,
}

/// Emits the body of `definition`, and returns how many registers its arguments take.
pub fn lower<'t>(
    out: &mut Emitter<'_>,
    module: &Module<'t>,
    definition: &Definition<'t>,
) -> Result<u32, Error> {
    let body = &definition.body;
    let starts = body.iter().enumerate().filter_map(|(index, instruction)| match instruction.kind {
        Kind::Label(name) => Some((name, (out.label(), index + 1))),
        _ => None,
    });
    let promoted = promote::promoted(body);
    // The process ends when `main` returns, so no thread can see its variables go, unless it ends only its own thread.
    let ends_thread =
        |instruction| matches!(module.library_call(instruction), Some("pthread_exit" | "thrd_exit"));
    let is_lasting = definition.name == "main" && !body.iter().any(ends_thread);
    let mut lowering = Lowering {
        blocks: starts.collect(),
        out,
        module,
        definition,
        names: Names::new(module, body),
        carried: promote::carried(body, &promoted),
        promoted,
        registers: AHashMap::new(),
        block: None,
        variable_arguments: None,
        storage: if is_lasting { Storage::Lasting } else { Storage::Stack },
    };
    lowering.check_names()?;
    // What has no place of its own takes that of the instruction before it, or at the start of the first that has one.
    let mut place_of =
        |instruction: &Instruction| lowering.out.place_of(module.debug.node(instruction.location?)?);
    let places: Vec<Option<Place>> = body.iter().map(&mut place_of).collect();
    let mut last = places.iter().flatten().next().copied();
    lowering.out.place = last.unwrap_or(Place { file: 0, line: definition.line, column: 0 });
    let parameters = lowering.parameters();
    let mut previous = None;
    for (instruction, place) in body.iter().zip(places) {
        last = place.or(last);
        lowering.out.place = last.unwrap_or(Place { file: 0, line: instruction.line, column: 0 });
        lowering.out.name = None;
        lowering.out.has_cleanups = matches!(instruction.kind, Kind::Call(_, Some(_)));
        lowering.declare(instruction, previous.replace(instruction));
        if let Err(name) = lowering.instruction(instruction) {
            lowering.out.emit(Op::Refuse(name.into()));
        }
    }
    Ok(parameters)
}

impl<'t> Lowering<'_, '_, '_, 't> {
    fn check_names(&self) -> Result<(), Error> {
        let Definition { parameters, body, .. } = self.definition;
        let results = body.iter().filter_map(|instruction| instruction.result);
        let defined: AHashSet<&str> =
            parameters.iter().filter_map(|parameter| parameter.name).chain(results).collect();
        for instruction in body {
            let labels = match &instruction.kind {
                Kind::Branch(labels) | Kind::Switch(labels) => &labels[..],
                Kind::Call(_, next) => next.as_slice(),
                _ => &[],
            };
            let mut locals = instruction.operands.iter().filter_map(|operand| promote::local(&operand.term));
            let unknown = labels.iter().copied().find(|label| !self.blocks.contains_key(label));
            if let Some(name) = unknown.or_else(|| locals.find(|local| !defined.contains(local))) {
                return Err(error_at(
                    instruction.line,
                    format!("{} is not defined", quoted(&format!("%{name}"))),
                ));
            }
        }
        Ok(())
    }

    fn parameters(&mut self) -> u32 {
        let mut count = 0;
        for parameter in &self.definition.parameters {
            for index in 0..parameter.layout.scalars().map_or(1, |scalars| scalars.len()) {
                let register = self.out.register();
                self.registers.extend(parameter.name.map(|name| ((name, index), register)));
                count += 1;
            }
        }
        self.variable_arguments = self.definition.is_variadic.then(|| self.out.register());
        count += u32::from(self.definition.is_variadic);
        for parameter in &self.definition.parameters {
            let Some((name, bytes)) = parameter.name.zip(parameter.copied_bytes) else { continue };
            let (to, length) = (self.register(name, 0), Operand::Constant(bytes));
            let target = self.out.value(|to| Op::Allocate { to, size: length, storage: Storage::Stack });
            self.out.emit(Op::Copy { target, source: Operand::Register(to), length, may_overlap: false });
            self.out.emit(Op::Move { to, from: target });
        }
        count
    }

    /// A variable has no value where it is declared, whatever it had in the last pass of a loop. Only a parameter, and a
    /// variable of the compiler's own, is set just before that.
    fn declare(&mut self, instruction: &Instruction<'t>, previous: Option<&Instruction<'t>>) {
        let Kind::Declare(local, node) = instruction.kind else { return };
        let is_parameter = self.module.debug.node(node).is_none_or(|node| node.number("arg").is_some());
        let is_just_set = previous.is_some_and(|previous| match (&previous.kind, &previous.operands[..]) {
            (Kind::Store(_), [_, address]) => promote::local(&address.term) == Some(local),
            _ => false,
        });
        if self.promoted.get(local) == Some(&local) && !is_parameter && !is_just_set {
            let to = self.register(local, 0);
            self.out.emit(Op::Move { to, from: Operand::Undefined(64) });
        }
    }

    fn register(&mut self, local: &'t str, index: usize) -> Register {
        *self.registers.entry((local, index)).or_insert_with(|| self.out.register())
    }

    /// The register of the variable that `address` points to, if that is one.
    fn variable(&mut self, address: &Typed<'t>) -> Option<Register> {
        let variable = *self.promoted.get(promote::local(&address.term)?)?;
        Some(self.register(variable, 0))
    }

    fn operands(&mut self, value: &Typed<'t>) -> Result<Vec<Operand>, Unsupported> {
        let scalars = value.layout.scalars()?;
        let operands = match &value.term {
            Term::Local(name) => {
                (0..scalars.len()).map(|index| Operand::Register(self.register(name, index))).collect()
            }
            Term::Number(number) => vec![self.constant(*number)],
            Term::Zero => vec![Operand::Constant(0); scalars.len()],
            Term::Undefined => scalars.iter().map(|&(_, bits)| Operand::Undefined(bits)).collect(),
            Term::Bytes(bytes) => bytes.iter().map(|&byte| Operand::Constant(byte.into())).collect(),
            Term::Parts(parts) => self.all_operands(parts)?,
            Term::Unsupported(name) => return Err(name.clone()),
        };
        if operands.len() == scalars.len() {
            Ok(operands)
        } else {
            Err("a constant that does not fit its type".into())
        }
    }

    fn all_operands(&mut self, values: &[Typed<'t>]) -> Result<Vec<Operand>, Unsupported> {
        Ok(values.iter().map(|value| self.operands(value)).collect::<Result<Vec<_>, _>>()?.concat())
    }

    fn constant(&mut self, number: u64) -> Operand {
        let global =
            Object::at(number).and_then(Object::as_global).and_then(|index| self.module.globals.get(index));
        match global {
            Some(global) if global.kind == GlobalKind::ThreadLocal => {
                self.out.value(|to| Op::ThreadLocal { to, address: number })
            }
            _ => Operand::Constant(number),
        }
    }

    /// A value that one register holds, and its width.
    fn scalar(&mut self, value: &Typed<'t>) -> Result<(Operand, u8), Unsupported> {
        let operands = self.operands(value)?;
        Ok((
            *operands.first().ok_or("a value with no bits")?,
            value.layout.bits().ok_or("arithmetic on a structure")?,
        ))
    }

    fn address(&mut self, value: &Typed<'t>) -> Result<Operand, Unsupported> {
        self.out.name = self.names.at(value);
        Ok(self.scalar(value)?.0)
    }

    fn instruction(&mut self, instruction: &Instruction<'t>) -> Result<(), Unsupported> {
        let values = self.results(instruction)?;
        for (index, from) in values.into_iter().enumerate() {
            if let Some(to) = instruction.result.map(|result| self.register(result, index)) {
                self.out.emit(Op::Move { to, from });
            }
        }
        if let Kind::Call(_, Some(next)) = instruction.kind {
            self.go_to(next)?;
        }
        Ok(())
    }

    /// Emits an instruction, and gives its result.
    fn results(&mut self, instruction: &Instruction<'t>) -> Result<Vec<Operand>, Unsupported> {
        let is_variable = instruction.result.is_some_and(|result| self.promoted.contains_key(result));
        let result = match (&instruction.kind, &instruction.operands[..]) {
            (Kind::Alloca(_) | Kind::Same, _) if is_variable => return Ok(Vec::new()),
            (Kind::Alloca(layout), count) => {
                let mut size = Operand::Constant(layout.size);
                if let [count] = count {
                    let count = self.scalar(count)?.0;
                    size = self.out.compute(Operator::Multiply, 64, size, count);
                }
                // An array that each pass of a loop makes anew does not last, even in `main`.
                let is_made_anew = !count.is_empty() && self.is_in_loop(instruction);
                let storage = if is_made_anew { Storage::Stack } else { self.storage };
                self.out.value(|to| Op::Allocate { to, size, storage })
            }
            (Kind::Same, [value]) => return self.operands(value),
            (Kind::Compute(operator), [left, right @ ..]) => {
                let (left, bits) = self.scalar(left)?;
                let right =
                    right.first().map_or(Ok((Operand::Constant(0), 0)), |right| self.scalar(right))?.0;
                self.out.compute(*operator, bits, left, right)
            }
            (Kind::Negate, [value]) => {
                let (value, bits) = self.scalar(value)?;
                self.out.compute(Operator::Xor, bits, value, Operand::Constant(1 << (bits - 1)))
            }
            (Kind::Select, [condition, then, otherwise]) => {
                let condition = self.scalar(condition)?.0;
                let pairs = self.operands(then)?.into_iter().zip(self.operands(otherwise)?);
                return Ok(pairs
                    .map(|(then, otherwise)| self.out.select(condition, then, otherwise))
                    .collect());
            }
            (Kind::Element(layout), [base, indices @ ..]) => self.element(layout, base, indices)?,
            (Kind::Extract(path), [whole]) => {
                return Ok(self.operands(whole)?[span(&whole.layout, path)?].to_vec());
            }
            (Kind::Insert(path), [whole, part]) => {
                let mut operands = self.operands(whole)?;
                operands.splice(span(&whole.layout, path)?, self.operands(part)?);
                return Ok(operands);
            }
            (Kind::Call(layout, _), [callee, arguments @ ..]) => {
                return self.call(instruction, layout, callee, arguments);
            }
            (Kind::Load(..) | Kind::Store(_) | Kind::Update(..) | Kind::CompareSwap { .. }, _) => {
                return self.access(instruction);
            }
            _ => return self.control(instruction).map(|()| Vec::new()),
        };
        Ok(vec![result])
    }

    /// Whether some branch after `instruction` goes back to before it.
    fn is_in_loop(&self, instruction: &Instruction<'t>) -> bool {
        let body = &self.definition.body;
        let here = body.iter().take_while(|other| !std::ptr::eq(*other, instruction)).count();
        body[here..].iter().any(|later| match &later.kind {
            Kind::Branch(labels) | Kind::Switch(labels) => {
                labels.iter().any(|label| self.blocks[label].1 <= here)
            }
            _ => false,
        })
    }

    fn element(
        &mut self,
        layout: &Layout,
        base: &Typed<'t>,
        indices: &[Typed<'t>],
    ) -> Result<Operand, Unsupported> {
        let (mut base, mut layout, mut constant_bytes) = (self.scalar(base)?.0, layout, 0u64);
        for (position, index) in indices.iter().enumerate() {
            let constant = index.index();
            let mut bytes = constant.unwrap_or(0).wrapping_mul(layout.size);
            if position > 0 {
                (bytes, layout) = layout.part(constant.unwrap_or(0)).ok_or("an index into this type")?;
            }
            constant_bytes = constant_bytes.wrapping_add(bytes);
            if constant.is_none() {
                let (mut index, bits) = self.scalar(index)?;
                if bits < 64 {
                    index = self.out.compute(Operator::SignExtend(64), bits, index, Operand::Constant(0));
                }
                base = self.out.value(|to| Op::Offset { to, base, index, scale: layout.size });
            }
        }
        Ok(self.out.offset(base, constant_bytes))
    }
}

/// Which of the numbers of a structure are those of the part at `path`.
fn span(mut layout: &Layout, path: &[u64]) -> Result<std::ops::Range<usize>, Unsupported> {
    let (all, mut start) = (layout.scalars()?, 0u64);
    for &index in path {
        let (offset, part) = layout.part(index).ok_or("an index into this type")?;
        (start, layout) = (start.wrapping_add(offset), part);
    }
    let first = all.partition_point(|&(offset, _)| offset < start);
    let span = first..first + layout.scalars()?.len();
    if span.end <= all.len() { Ok(span) } else { Err("an index past the end of a structure".into()) }
}
