//! The objects, and the bytes in them. For an atomic location, those of its last write in modification order.

use super::Origin;
use overtake_ir::address::{MOST_BYTES, MOST_OBJECTS, Object};
use overtake_ir::{Program, Storage, Value, mask};
use std::ops::Range;

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Contents {
    /// What threads have allocated, in order. One that is freed stays while anything points to it.
    pub allocations: Vec<Allocation>,
    /// The words that are not as they started, by address.
    pub words: Vec<Word>,
}

#[derive(Clone, Copy, Debug)]
pub struct Allocation {
    pub object: Object,
    pub size: u32,
    pub storage: Storage,
    pub is_freed: bool,
    /// Whether only a thread that protects it with a hazard pointer may use it.
    pub is_retired: bool,
    /// Whether its address has been taken apart, so that a pointer to it may be kept in a form that looks like none.
    pub is_pinned: bool,
    /// Its allocation, or its end once it is freed.
    pub origin: Origin,
}

impl Allocation {
    /// All but its origin, in two numbers.
    pub fn identity(&self) -> (Object, u32) {
        (
            self.object,
            self.size << 5
                | u32::from(self.is_retired) << 4
                | (self.storage as u32) << 2
                | u32::from(self.is_freed) << 1
                | u32::from(self.is_pinned),
        )
    }
}

impl PartialEq for Allocation {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Allocation {}

/// Eight bytes, at an address that is a multiple of eight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub address: u64,
    pub value: Value,
}

impl Contents {
    #[inline]
    pub fn index_of(&self, object: Object) -> Option<usize> {
        self.allocations.binary_search_by_key(&object, |allocation| allocation.object).ok()
    }

    #[inline]
    pub fn allocation(&self, object: Object) -> Option<&Allocation> {
        self.index_of(object).map(|index| &self.allocations[index])
    }

    /// Makes the first object of its thread that is not in use, if there is one.
    pub fn allocate(&mut self, size: u32, storage: Storage, origin: Origin) -> Option<Object> {
        let numbered = |number| Object::allocated(origin.thread.into(), number);
        let first = self.allocations.partition_point(|other| other.object < numbered(0));
        let is_taken = |&number: &usize| {
            self.allocations.get(first + number).is_some_and(|other| other.object == numbered(number))
        };
        let number = (0..MOST_OBJECTS).find(|number| !is_taken(number))?;
        let object = numbered(number);
        let allocation = Allocation {
            object,
            size,
            storage,
            is_freed: false,
            is_retired: false,
            is_pinned: false,
            origin,
        };
        self.allocations.insert(first + number, allocation);
        Some(object)
    }

    /// Keeps for ever the object that `bits` points to, if it does.
    #[inline]
    pub fn pin(&mut self, bits: u64) {
        if let Some(index) = Object::spelt_by(bits).and_then(|object| self.index_of(object)) {
            self.allocations[index].is_pinned = true;
        }
    }

    /// The indices of the words in an object.
    pub fn words_of(&self, object: Object) -> Range<usize> {
        let [start, end] = [0, MOST_BYTES]
            .map(|offset| self.words.partition_point(|word| word.address < object.start() + offset));
        start..end
    }

    fn first_value(&self, program: &Program, address: u64) -> Value {
        let Some(object) = Object::at(address) else { return Value::undefined(64) };
        match object.as_global() {
            Some(global) => Value::of(program.globals[global].word(address - object.start())),
            None if self.allocation(object).is_some_and(|found| found.storage == Storage::ZeroedHeap) => {
                Value::ZERO
            }
            None => Value::undefined(64),
        }
    }

    #[inline]
    fn word(&self, program: &Program, address: u64) -> (Result<usize, usize>, Value) {
        let index = self.words.binary_search_by_key(&address, |word| word.address);
        (index, index.map_or_else(|_| self.first_value(program, address), |index| self.words[index].value))
    }

    /// Up to eight bytes, which must be inside an object.
    pub fn read(&mut self, program: &Program, address: u64, size: u8) -> Value {
        let (skipped, word) = ((address % 8) as u8, self.word(program, address & !7).1);
        let here = size.min(8 - skipped);
        if here < 8 {
            self.pin(word.bits);
        }
        let low = shifted(word, |bits| bits >> (8 * skipped)).truncated(8 * u32::from(here));
        if here == size {
            return low;
        }
        let high =
            shifted(self.read(program, address + u64::from(here), size - here), |bits| bits << (8 * here));
        Value { bits: low.bits | high.bits, undefined: low.undefined | high.undefined }
    }

    pub fn write(&mut self, program: &Program, address: u64, size: u8, value: Value) {
        let skipped = (address % 8) as u8;
        let here = size.min(8 - skipped);
        if here < 8 {
            self.pin(value.bits);
        }
        if here < size {
            self.write(
                program,
                address + u64::from(here),
                size - here,
                shifted(value, |bits| bits >> (8 * here)),
            );
        }
        let (address, changed) = (address & !7, mask(8 * u32::from(here)) << (8 * skipped));
        let (index, old) = self.word(program, address);
        let merge = |old: u64, new: u64| old & !changed | new << (8 * skipped) & changed;
        let value =
            Value { bits: merge(old.bits, value.bits), undefined: merge(old.undefined, value.undefined) };
        match (index, value == self.first_value(program, address)) {
            (Ok(index), true) => _ = self.words.remove(index),
            (Ok(index), false) => self.words[index].value = value,
            (Err(index), false) => self.words.insert(index, Word { address, value }),
            (Err(_), true) => {}
        }
    }
}

#[inline]
fn shifted(value: Value, shift: impl Fn(u64) -> u64) -> Value {
    Value { bits: shift(value.bits), undefined: shift(value.undefined) }
}
