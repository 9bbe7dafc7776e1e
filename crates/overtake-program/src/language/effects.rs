//! What the instructions of one path do to registers, for a model that works out dependencies by itself.
//!
//! This follows the Arm architecture, whose model calls these *effects*, and the relations within one instruction
//! *intrinsic*.

/// One step that a thread has taken through its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Footprint {
    /// Which step of the code it was.
    pub step: u32,
    /// How many operations the thread had issued before it.
    pub issued: u32,
}

/// One thing that an instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The operation at this place in the path. Of an update, it is the read.
    Operation(usize),
    /// The write of the update at this place.
    WriteOfUpdate(usize),
    /// It reads a register.
    Read {
        /// A number that tells the register from the others of its thread.
        register: u8,
        /// What the instruction does with the value.
        used_as: Use,
    },
    /// It writes the register of this number.
    Write(u8),
    /// It branches on a condition. If that is not known ahead, it is also the guard at this place in the path.
    Branch(Option<usize>),
    /// It picks what else it does, by a condition.
    Pick,
}

/// What an instruction does with the value of a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// It is part of the address of an access.
    Address,
    /// It goes into what is stored, or is what `CAS` compares with.
    Data,
    /// It is what an exclusive write, such as `STXR`, stores.
    ExclusiveData,
    /// It is the operand that `CSEL` or its like has picked.
    Selected,
    /// Anything else, such as to compute or to branch.
    Other,
}

/// How one effect leads to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flow {
    /// Within an instruction, the second is made from the value of the first.
    Data,
    /// Within an instruction, the first decides whether the second happens.
    Control,
    /// Within an instruction, the second only comes after the first.
    Order,
    /// From the write of a register to a read that takes its value.
    Register,
}

/// The effects of one path.
#[derive(Debug, PartialEq, Eq)]
pub struct Effects {
    /// In program order, each after the number of its instruction.
    pub list: Vec<(usize, Effect)>,
    /// Each has the places of two effects in that list.
    pub flows: Vec<(Flow, usize, usize)>,
    /// For each of those numbers, how far into its thread's code the instruction starts. A loop comes to one place
    /// again, and threads with the same code have the same places.
    pub places: Vec<u32>,
}
