//! Plain accesses, the start and the end of objects, and the checks that every access must pass.

use super::{Action, Runner};
use crate::fault::{Attempt, FaultKind, Trouble};
use crate::machine::Machine;
use crate::memory::{Kind, Record};
use overtake_base::quoted;
use overtake_ir::address::{MOST_BYTES, Object};
use overtake_ir::{GlobalKind, Op, Pc, Storage, Value, mask};

impl Machine<'_> {
    /// What the operation at `site` calls the bytes at `address`, as C would spell it.
    pub fn name(&self, site: Pc, address: u64) -> Option<String> {
        let global =
            || self.program.globals.get(Object::at(address)?.as_global()?).map(|global| global.name.clone());
        self.program.facts[site as usize].name.as_deref().map(String::from).or_else(global)
    }

    fn quoted_name(&self, site: Pc, address: u64) -> String {
        self.name(site, address).map_or("memory".into(), |name| quoted(&name))
    }

    /// What the access at `site` does to its object, as a verb.
    fn verb(&self, site: Pc, kind: Kind) -> &'static str {
        match (&self.program.code[site as usize], kind) {
            (Op::Allocate { .. } | Op::ThreadLocal { .. }, _) => "allocates",
            (Op::Free(_), _) => "frees",
            (Op::Retire(_), _) => "retires",
            (Op::Return(_) | Op::EndThread(_) | Op::CutStack(_), _) => "ends the life of",
            (Op::Primitive { .. }, _) => "uses",
            (_, Kind::PlainRead) => "reads",
            (_, Kind::PlainWrite) => "writes",
            (_, Kind::AtomicRead) => "atomically reads",
            (_, Kind::AtomicWrite) => "atomically writes",
        }
    }
}

/// The pieces of `length` bytes at `address` that are each within one word: their offsets and sizes.
fn pieces(address: u64, length: u32) -> impl Iterator<Item = (u64, u8)> {
    let piece_at = move |offset: u64| {
        (offset < length.into())
            .then(|| (offset, (8 - (address + offset) % 8).min(u64::from(length) - offset) as u8))
    };
    std::iter::successors(piece_at(0), move |&(offset, size)| piece_at(offset + u64::from(size)))
}

impl Runner<'_> {
    pub(super) fn use_object(&mut self, op: &Op) -> Attempt<()> {
        match *op {
            Op::Load { to, address, size, may_be_unset } => {
                let value = self.load(self.number(address)?, size, may_be_unset)?;
                self.set(to, value);
            }
            Op::Store { address, size, value } => self.store(self.number(address)?, size, self.get(value))?,
            Op::Copy { target, source, length, may_overlap } => {
                self.copy(self.number(target)?, self.number(source)?, self.number(length)?, may_overlap)?
            }
            Op::Fill { target, byte, length } => {
                self.fill(self.number(target)?, self.number(byte)? as u8, self.number(length)?)?
            }
            Op::Allocate { to, size, storage } => {
                let object = self.allocate(self.number(size)?, storage)?;
                self.thread.stack.extend((storage == Storage::Stack).then_some(object));
                self.set(to, Value::of(object.start()));
            }
            Op::Free(address) => {
                let block = self.block_at(self.number(address)?)?;
                if let Some((object, size)) = block {
                    let bytes = object.start()..object.start() + u64::from(size);
                    self.check_unlocked(bytes, "a lock is freed while it is held")?;
                }
                self.end_objects(block.map(|(object, _)| object).as_slice())?;
            }
            Op::SizeOf { to, address } => {
                let size = self.block_at(self.number(address)?)?.map_or(0, |(_, size)| size);
                self.set(to, Value::of(size.into()));
            }
            Op::ThreadLocal { to, address } => {
                let global = Object::at(address).expect("lowering has seen that it is a global");
                let copy = self.own_copy(global)?;
                self.set(to, Value::of(copy.start().wrapping_add(address.wrapping_sub(global.start()))));
            }
            _ => unreachable!("each other operation is run elsewhere"),
        }
        Ok(())
    }

    #[inline]
    pub(super) fn load(&mut self, address: u64, size: u8, may_be_unset: bool) -> Attempt<Value> {
        self.check(address, size.into(), Kind::PlainRead)?;
        let value = self.memory.contents.read(self.machine.program, address, size);
        if !may_be_unset && value.undefined == mask(8 * u32::from(size)) {
            return Err(self.never_written(address));
        }
        self.note_plain(address, size.into(), Action::Read(Some(value)));
        Ok(value)
    }

    pub(super) fn store(&mut self, address: u64, size: u8, value: Value) -> Attempt<()> {
        self.check(address, size.into(), Kind::PlainWrite)?;
        let value = value.truncated(8 * u32::from(size));
        self.note_plain(address, size.into(), Action::Write(Some(value)));
        self.memory.contents.write(self.machine.program, address, size, value);
        Ok(())
    }

    fn copy(&mut self, target: u64, source: u64, length: u64, may_overlap: bool) -> Attempt<()> {
        let (program, length) = (self.machine.program, length.min(MOST_BYTES) as u32);
        if length == 0 {
            return Ok(());
        }
        self.check(source, length, Kind::PlainRead)?;
        self.check(target, length, Kind::PlainWrite)?;
        if !may_overlap && (1..length.into()).contains(&target.abs_diff(source)) {
            return Err(self.fault(
                FaultKind::InvalidAccess,
                "a block is copied to one that it overlaps",
                "copies it here",
            ));
        }
        let contents = &mut self.memory.contents;
        let values: Vec<Value> = pieces(source, length)
            .map(|(offset, size)| contents.read(program, source + offset, size))
            .collect();
        for ((offset, size), value) in pieces(source, length).zip(values) {
            contents.write(program, target + offset, size, value);
        }
        self.note_plain(source, length, Action::Read(None));
        self.note_plain(target, length, Action::Write(None));
        Ok(())
    }

    fn fill(&mut self, target: u64, byte: u8, length: u64) -> Attempt<()> {
        let (value, length) = (Value::of(u64::from_le_bytes([byte; 8])), length.min(MOST_BYTES) as u32);
        if length > 0 {
            self.check(target, length, Kind::PlainWrite)?;
            self.note_plain(target, length, Action::Write(None));
        }
        for (offset, size) in pieces(target, length) {
            self.memory.contents.write(self.machine.program, target + offset, size, value);
        }
        Ok(())
    }

    /// Leaves the record of a plain access that has been checked.
    fn note_plain(&mut self, address: u64, size: u32, action: Action) {
        let kind = if matches!(action, Action::Read(_)) { Kind::PlainRead } else { Kind::PlainWrite };
        self.note_event(address);
        self.record(address, size, kind, self.origin());
        self.trace(address, size, action);
        if kind == Kind::PlainWrite {
            // Every earlier access happens before it, and every later one must know of it.
            let overwritten = self.memory.messages_in(address, size);
            self.memory.messages.drain(overwritten);
        }
    }

    fn allocate(&mut self, size: u64, storage: Storage) -> Attempt<Object> {
        if (size as i64) < 0 {
            return Err(self.fault(
                FaultKind::InvalidAccess,
                "the size of a block is negative",
                "allocates it here",
            ));
        } else if size >= MOST_BYTES {
            return Err(self.refusal(&format!("an object of {size} bytes")));
        }
        let origin = self.origin();
        let object = self.memory.contents.allocate(size as u32, storage, origin);
        let object = object.ok_or_else(|| self.cut("this thread has allocated too many objects"))?;
        self.memory.record(object.start(), size as u32, Kind::PlainWrite, origin);
        self.trace(object.start(), size as u32, Action::Allocate);
        Ok(object)
    }

    fn own_copy(&mut self, global: Object) -> Attempt<Object> {
        if let Some(&(_, copy)) = self.thread.copies.iter().find(|&&(original, _)| original == global) {
            return Ok(copy);
        }
        let program = self.machine.program;
        let size = program.globals[global.as_global().expect("lowering has seen that it is a global")].size;
        let copy = self.allocate(size, Storage::Lasting)?;
        for (offset, size) in pieces(0, size as u32) {
            let value = self.memory.contents.read(program, global.start() + offset, size);
            self.memory.contents.write(program, copy.start() + offset, size, value);
        }
        self.thread.copies.push((global, copy));
        Ok(copy)
    }

    /// The block of the heap that starts at `address`, and its size. The null pointer has none.
    pub(super) fn block_at(&self, address: u64) -> Attempt<Option<(Object, u32)>> {
        let allocation = Object::at(address).and_then(|object| self.memory.contents.allocation(object));
        let block = allocation.filter(|found| {
            found.object.start() == address && matches!(found.storage, Storage::Heap | Storage::ZeroedHeap)
        });
        let (message, other) = match block {
            None if address == 0 => return Ok(None),
            Some(block) if !block.is_freed && !block.is_retired => {
                return Ok(Some((block.object, block.size)));
            }
            Some(block) => ("a block is freed twice", Some(self.mention(block.origin, "has freed it here"))),
            None => ("a pointer is freed that `malloc` did not give", None),
        };
        Err(self.fault_with(FaultKind::InvalidFree, message, "frees it here", other))
    }

    /// Ends the lives of objects, or of none if that would be a race.
    pub(super) fn end_objects(&mut self, objects: &[Object]) -> Attempt<()> {
        let size_of =
            |runner: &Self, object| runner.memory.contents.allocation(object).map_or(0, |found| found.size);
        objects.iter().try_for_each(|&object| {
            self.check_for_race(object.start(), size_of(self, object), Kind::PlainWrite)
        })?;
        for &object in objects {
            let (origin, size) = (self.origin(), size_of(self, object));
            self.trace(object.start(), size, Action::Free);
            self.memory.empty(object);
            if let Some(index) = self.memory.contents.index_of(object) {
                let allocation = &mut self.memory.contents.allocations[index];
                (allocation.is_freed, allocation.origin) = (true, origin);
            }
            self.freed += 1;
        }
        Ok(())
    }

    /// Lets the address of an object that is freed be used again, if nothing points to it.
    pub(super) fn drop_freed_objects(&mut self) {
        if std::mem::take(&mut self.freed) == 0 {
            return;
        }
        for index in (0..self.memory.contents.allocations.len()).rev() {
            let allocation = self.memory.contents.allocations[index];
            let is_named = || {
                self.thread.objects().any(|own| own == allocation.object)
                    || self.is_known_elsewhere(allocation.object)
            };
            if allocation.is_freed && !is_named() {
                self.memory.contents.allocations.remove(index);
            }
        }
    }

    /// Checks that an access is inside an object that lives, and races with no earlier one.
    #[inline]
    pub(super) fn check(&self, address: u64, size: u32, kind: Kind) -> Attempt<()> {
        let Some(object) = Object::at(address) else { return Err(self.invalid(address, kind)) };
        let room = match object.as_global().and_then(|global| self.machine.program.globals.get(global)) {
            Some(global) => match (global.kind, kind) {
                (GlobalKind::Variable, _) | (GlobalKind::Constant, Kind::PlainRead | Kind::AtomicRead) => {
                    global.size
                }
                _ => 0,
            },
            None => self
                .memory
                .contents
                .allocation(object)
                .filter(|found| !found.is_freed && (!found.is_retired || self.protects(object)))
                .map_or(0, |found| found.size.into()),
        };
        if address < object.start() || address - object.start() + u64::from(size) > room {
            return Err(self.invalid(address, kind));
        }
        self.check_for_race(address, size, kind)
    }

    #[inline]
    pub(super) fn check_for_race(&self, address: u64, size: u32, kind: Kind) -> Attempt<()> {
        self.memory
            .race(self.id, address, size, kind)
            .map_or(Ok(()), |earlier| Err(self.race(address, kind, earlier)))
    }

    #[cold]
    fn race(&self, address: u64, kind: Kind, earlier: &Record) -> Box<Trouble> {
        let (machine, site) = (self.machine, self.origin().site);
        let named_by = if machine.name(site, address).is_some() { site } else { earlier.origin.site };
        let message = format!("a data race on {}", machine.quoted_name(named_by, address));
        let other = format!(
            "{} it here, and neither happens before the other",
            machine.verb(earlier.origin.site, earlier.kind)
        );
        let action = format!("{} it here", machine.verb(site, kind));
        self.fault_with(FaultKind::Race, message, &action, Some(self.mention(earlier.origin, other)))
    }

    #[cold]
    fn invalid(&self, address: u64, kind: Kind) -> Box<Trouble> {
        let (machine, site, object) = (self.machine, self.origin().site, Object::at(address));
        let global =
            object.and_then(Object::as_global).and_then(|global| machine.program.globals.get(global));
        let allocation = object.and_then(|object| self.memory.contents.allocation(object));
        let offset = object.map_or(0, |object| address.wrapping_sub(object.start()) as i64);
        let outside =
            |size: u64| format!("is out of bounds, at offset {offset} of an object of {size} bytes");
        let (cause, other) = match (global, allocation) {
            (Some(global), _) if global.kind == GlobalKind::Unknown => {
                return self.refusal(&format!(
                    "the variable {}, whose value is not in this file or is too large,",
                    quoted(&global.name)
                ));
            }
            (Some(global), _) if global.kind == GlobalKind::ThreadLocal => {
                return self.refusal("this use of a thread-local variable");
            }
            (Some(global), _)
                if global.kind == GlobalKind::Constant
                    && matches!(kind, Kind::PlainWrite | Kind::AtomicWrite) =>
            {
                ("is constant, and is written".into(), None)
            }
            (Some(global), _) => (outside(global.size), None),
            (_, Some(found)) if found.is_freed || found.is_retired && !self.protects(found.object) => {
                let action = format!("{} it here", machine.verb(found.origin.site, Kind::PlainWrite));
                ("is used after the end of its life".into(), Some(self.mention(found.origin, action)))
            }
            (_, Some(found)) => {
                (outside(found.size.into()), Some(self.mention(found.origin, "allocates that here")))
            }
            _ if address < MOST_BYTES => ("is reached through a null pointer".into(), None),
            _ => ("is reached through a pointer to no object".into(), None),
        };
        let (message, action) =
            (format!("{} {cause}", machine.quoted_name(site, address)), machine.verb(site, kind));
        self.fault_with(FaultKind::InvalidAccess, message, &format!("{action} it here"), other)
    }

    #[cold]
    pub(super) fn never_written(&self, address: u64) -> Box<Trouble> {
        let message = format!(
            "{} is read, and has no value yet",
            self.machine.quoted_name(self.origin().site, address)
        );
        let allocation = Object::at(address).and_then(|object| self.memory.contents.allocation(object));
        let other = allocation.map(|found| self.mention(found.origin, "allocates it here"));
        self.fault_with(FaultKind::Uninitialised, message, "reads it here", other)
    }
}
