//! A pointer is an integer that spells an object and an offset, so it survives any round trip through integers.
//!
//! | bits | hold |
//! | --- | --- |
//! | 48 to 63 | 0, so that a program may keep a tag there |
//! | 46 and 47 | 1, which tells a pointer from a small number |
//! | 38 to 45 | the owner: the thread that allocated the object, or one of two numbers for globals and functions |
//! | 24 to 37 | the object's number among those of its owner |
//! | 0 to 23 | the offset, from the middle of the range, so that a pointer may stray to either side |

const OFFSET_BITS: u32 = 24;
const NUMBER_BITS: u32 = 14;
const MARKER: u32 = 1 << 22;
const GLOBALS: u32 = 255;
const FUNCTIONS: u32 = 254;

/// The size of an object must be below this.
pub const MOST_BYTES: u64 = 1 << (OFFSET_BITS - 1);
/// How many objects one owner can have at a time.
pub const MOST_OBJECTS: usize = 1 << NUMBER_BITS;
/// What a pointer becomes if it strays so far that it would spell another object.
pub const WILD: u64 = 0xdead_0000_0000;

/// A variable, a function or a block of the heap. Objects are in the order of their addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Object(u32);

impl Object {
    fn new(owner: u32, number: usize) -> Self {
        Self(MARKER | owner << NUMBER_BITS | number as u32)
    }

    /// The global variable of this index.
    pub fn global(index: usize) -> Self {
        Self::new(GLOBALS, index)
    }

    /// The function of this index.
    pub fn function(index: usize) -> Self {
        Self::new(FUNCTIONS, index)
    }

    /// One that `thread` allocates.
    pub fn allocated(thread: usize, number: usize) -> Self {
        Self::new(thread as u32, number)
    }

    /// The object that `address` points into or near.
    #[inline]
    pub fn at(address: u64) -> Option<Self> {
        (address >> 46 == 1).then_some(Self((address >> OFFSET_BITS) as u32))
    }

    /// The same, whatever tag is in the high bits.
    #[inline]
    pub fn spelt_by(bits: u64) -> Option<Self> {
        Self::at(bits & ((1 << 48) - 1))
    }

    /// The address of its first byte.
    #[inline]
    pub fn start(self) -> u64 {
        u64::from(self.0) << OFFSET_BITS | MOST_BYTES
    }

    fn owner(self) -> u32 {
        self.0 >> NUMBER_BITS & 0xff
    }

    fn number(self) -> usize {
        self.0 as usize % MOST_OBJECTS
    }

    /// Its index, if it is a global variable.
    #[inline]
    pub fn as_global(self) -> Option<usize> {
        (self.owner() == GLOBALS).then(|| self.number())
    }

    /// Its index, if it is a function.
    pub fn as_function(self) -> Option<usize> {
        (self.owner() == FUNCTIONS).then(|| self.number())
    }

    /// Whether a thread allocates it, on its stack or on the heap.
    #[inline]
    pub fn is_allocated(self) -> bool {
        self.owner() < FUNCTIONS
    }
}

/// `base` moved by `bytes`. A pointer never moves into another object.
#[inline]
pub fn offset(base: u64, bytes: u64) -> u64 {
    let moved = base.wrapping_add(bytes);
    match Object::spelt_by(base) {
        Some(object) if Object::spelt_by(moved) != Some(object) => WILD,
        _ => moved,
    }
}
