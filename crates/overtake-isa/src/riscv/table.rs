//! The instructions of RISC-V, each with its recipe. A `u8` is a size in bytes.

use super::arithmetic::Arithmetic::{self, *};
use super::memory::Transfer::{self, *};
use crate::atomics::Modification;
use crate::instruction_set::instructions;
use overtake_program::operation::Annotations;
use overtake_program::term::Flag;
use overtake_program::term::Operator::*;

/// What an instruction does.
#[derive(Clone, Copy)]
pub(super) enum Recipe {
    Computes(u8, Arithmetic),
    Memory(Transfer, u8),
    /// Jumps if whether a comparison gives `flag` is as wanted.
    Branch {
        flag: i64,
        wanted: bool,
        signed: bool,
        against: Against,
    },
    /// If it `links`, its first operand is for the return address.
    Jump {
        links: bool,
    },
    JumpToRegister {
        links: bool,
    },
    Return,
    Fence,
    FenceTso,
    FenceI,
    Nothing,
    Trap,
}

/// What a register is compared with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Against {
    Operand,
    Zero,
}

use Recipe::*;

const fn branch(flag: i64, wanted: bool, against: Against) -> Recipe {
    Branch { flag, wanted, signed: true, against }
}

const fn unsigned_branch(flag: i64, wanted: bool) -> Recipe {
    Branch { flag, wanted, signed: false, against: Against::Operand }
}

// An assembler takes `add a0,a0,1` for `addi a0,a0,1`, and `objdump` writes it so.
instructions! {
    "li" | "mv" => Computes(8, Move),
    "lui" | "auipc" => Computes(8, Upper),
    "la" | "lla" => Computes(8, AddressOf),
    "add" | "addi" => Computes(8, Binary(Add)),
    "addw" | "addiw" => Computes(4, Binary(Add)),
    "sub" => Computes(8, Binary(Subtract)),
    "subw" => Computes(4, Binary(Subtract)),
    "neg" => Computes(8, Negate),
    "negw" => Computes(4, Negate),
    "and" | "andi" => Computes(8, Binary(And)),
    "or" | "ori" => Computes(8, Binary(Or)),
    "xor" | "xori" => Computes(8, Binary(Xor)),
    "not" => Computes(8, Complement),
    "sll" | "slli" => Computes(8, Shift(ShiftLeft)),
    "sllw" | "slliw" => Computes(4, Shift(ShiftLeft)),
    "srl" | "srli" => Computes(8, Shift(ShiftRight { signed: false })),
    "srlw" | "srliw" => Computes(4, Shift(ShiftRight { signed: false })),
    "sra" | "srai" => Computes(8, Shift(ShiftRight { signed: true })),
    "sraw" | "sraiw" => Computes(4, Shift(ShiftRight { signed: true })),
    "sext.b" => Computes(8, Unary(Extend(1))),
    "sext.h" => Computes(8, Unary(Extend(2))),
    "sext.w" => Computes(8, Unary(Extend(4))),
    "zext.b" => Computes(8, Unary(Truncate(1))),
    "zext.h" => Computes(8, Unary(Truncate(2))),
    "zext.w" => Computes(8, Unary(Truncate(4))),

    "slt" | "slti" => Computes(8, SetIf { flag: Flag::LESS, signed: true }),
    "sltu" | "sltiu" => Computes(8, SetIf { flag: Flag::LESS, signed: false }),
    "sgt" => Computes(8, SetIf { flag: Flag::GREATER, signed: true }),
    "sgtu" => Computes(8, SetIf { flag: Flag::GREATER, signed: false }),
    "seqz" => Computes(8, SetBySign { flag: Flag::EQUAL, wanted: true }),
    "snez" => Computes(8, SetBySign { flag: Flag::EQUAL, wanted: false }),
    "sltz" => Computes(8, SetBySign { flag: Flag::LESS, wanted: true }),
    "sgtz" => Computes(8, SetBySign { flag: Flag::GREATER, wanted: true }),

    "mul" => Computes(8, Binary(Multiply)),
    "mulw" => Computes(4, Binary(Multiply)),
    "mulh" => Computes(8, Binary(MultiplyHigh { signed: true })),
    "mulhu" => Computes(8, Binary(MultiplyHigh { signed: false })),
    "mulhsu" => Computes(8, MixedHighProduct),
    "div" => Computes(8, Quotient { signed: true }),
    "divw" => Computes(4, Quotient { signed: true }),
    "divu" => Computes(8, Quotient { signed: false }),
    "divuw" => Computes(4, Quotient { signed: false }),
    "rem" => Computes(8, Rest { signed: true }),
    "remw" => Computes(4, Rest { signed: true }),
    "remu" => Computes(8, Rest { signed: false }),
    "remuw" => Computes(4, Rest { signed: false }),

    // `find` adds the forms of these with `.aq`, `.rl` and both.
    "lb" => Memory(Load { signed: true }, 1),
    "lh" => Memory(Load { signed: true }, 2),
    "lw" => Memory(Load { signed: true }, 4),
    "ld" => Memory(Load { signed: true }, 8),
    "lbu" => Memory(Load { signed: false }, 1),
    "lhu" => Memory(Load { signed: false }, 2),
    "lwu" => Memory(Load { signed: false }, 4),
    "sb" => Memory(Store, 1),
    "sh" => Memory(Store, 2),
    "sw" => Memory(Store, 4),
    "sd" => Memory(Store, 8),
    "lr.w" => Memory(LoadReserved, 4),
    "lr.d" => Memory(LoadReserved, 8),
    "sc.w" => Memory(StoreConditional, 4),
    "sc.d" => Memory(StoreConditional, 8),
    "amoswap.w" => Memory(Modify(Modification::Swap), 4),
    "amoswap.d" => Memory(Modify(Modification::Swap), 8),
    "amoadd.w" => Memory(Modify(Modification::Apply(Add)), 4),
    "amoadd.d" => Memory(Modify(Modification::Apply(Add)), 8),
    "amoand.w" => Memory(Modify(Modification::Apply(And)), 4),
    "amoand.d" => Memory(Modify(Modification::Apply(And)), 8),
    "amoor.w" => Memory(Modify(Modification::Apply(Or)), 4),
    "amoor.d" => Memory(Modify(Modification::Apply(Or)), 8),
    "amoxor.w" => Memory(Modify(Modification::Apply(Xor)), 4),
    "amoxor.d" => Memory(Modify(Modification::Apply(Xor)), 8),
    "amomax.w" => Memory(Modify(Modification::greatest(true)), 4),
    "amomax.d" => Memory(Modify(Modification::greatest(true)), 8),
    "amomaxu.w" => Memory(Modify(Modification::greatest(false)), 4),
    "amomaxu.d" => Memory(Modify(Modification::greatest(false)), 8),
    "amomin.w" => Memory(Modify(Modification::least(true)), 4),
    "amomin.d" => Memory(Modify(Modification::least(true)), 8),
    "amominu.w" => Memory(Modify(Modification::least(false)), 4),
    "amominu.d" => Memory(Modify(Modification::least(false)), 8),

    "beq" => branch(Flag::EQUAL, true, Against::Operand),
    "bne" => branch(Flag::EQUAL, false, Against::Operand),
    "blt" => branch(Flag::LESS, true, Against::Operand),
    "bge" => branch(Flag::LESS, false, Against::Operand),
    "bgt" => branch(Flag::GREATER, true, Against::Operand),
    "ble" => branch(Flag::GREATER, false, Against::Operand),
    "bltu" => unsigned_branch(Flag::LESS, true),
    "bgeu" => unsigned_branch(Flag::LESS, false),
    "bgtu" => unsigned_branch(Flag::GREATER, true),
    "bleu" => unsigned_branch(Flag::GREATER, false),
    "beqz" => branch(Flag::EQUAL, true, Against::Zero),
    "bnez" => branch(Flag::EQUAL, false, Against::Zero),
    "bltz" => branch(Flag::LESS, true, Against::Zero),
    "bgez" => branch(Flag::LESS, false, Against::Zero),
    "bgtz" => branch(Flag::GREATER, true, Against::Zero),
    "blez" => branch(Flag::GREATER, false, Against::Zero),
    "j" => Jump { links: false },
    "jal" => Jump { links: true },
    "jr" => JumpToRegister { links: false },
    "jalr" => JumpToRegister { links: true },
    "ret" => Return,

    "fence" => Fence,
    "fence.tso" => FenceTso,
    "fence.i" => FenceI,
    "nop" | "pause" => Nothing,
    "ebreak" | "unimp" => Trap,
}

/// How the mnemonic of an access may end. The first for each order is the one that every assembler takes.
const SUFFIXES: [(&str, Annotations); 4] = [
    (".aqrl", Annotations::ACQUIRE.with(Annotations::RELEASE)),
    (".aq.rl", Annotations::ACQUIRE.with(Annotations::RELEASE)),
    (".aq", Annotations::ACQUIRE),
    (".rl", Annotations::RELEASE),
];

/// The recipe for a mnemonic, and what its suffix says of order.
pub(super) fn find(mnemonic: &str) -> Option<(Recipe, Annotations)> {
    recipe(mnemonic).map(|plain| (plain, Annotations::NONE)).or_else(|| {
        let (stem, annotations) = split(mnemonic);
        match recipe(stem)? {
            // The manual promises no more of `lr.rl` than of `lr`, nor of `sc.aq` than of `sc`.
            access @ Memory(LoadReserved, _) if annotations == Annotations::RELEASE => {
                Some((access, Annotations::NONE))
            }
            access @ Memory(StoreConditional, _) if annotations == Annotations::ACQUIRE => {
                Some((access, Annotations::NONE))
            }
            access @ Memory(..) => Some((access, annotations)),
            _ => None,
        }
    })
}

fn split(mnemonic: &str) -> (&str, Annotations) {
    let found = SUFFIXES.into_iter().find_map(|(end, order)| Some((mnemonic.strip_suffix(end)?, order)));
    found.unwrap_or((mnemonic, Annotations::NONE))
}

/// The mnemonic for the same access with just this order. RV64IMA has no plain load or store with one, and its manual
/// advises against an `lr` that only releases, and an `sc` that only acquires.
pub(super) fn respelt(mnemonic: &str, order: Annotations) -> Option<String> {
    let stem = split(mnemonic).0;
    let Memory(transfer, _) = recipe(stem)? else { return None };
    let exists = match transfer {
        Load { .. } | Store => order == Annotations::NONE,
        LoadReserved => order != Annotations::RELEASE,
        StoreConditional => order != Annotations::ACQUIRE,
        Modify(_) => true,
    };
    let suffix = SUFFIXES.into_iter().find(|suffix| suffix.1 == order).map_or("", |suffix| suffix.0);
    exists.then(|| [stem, suffix].concat())
}
