//! The words for operators and memory orders, in instructions and in constants.

use crate::program::Order;
use crate::value::{Comparison, Operator};

pub fn binary_operator(word: &str) -> Option<Operator> {
    Some(match word {
        "add" => Operator::Add,
        "sub" => Operator::Subtract,
        "mul" => Operator::Multiply,
        "udiv" | "sdiv" => Operator::Divide { is_signed: word == "sdiv" },
        "urem" | "srem" => Operator::Remainder { is_signed: word == "srem" },
        "and" => Operator::And,
        "or" => Operator::Or,
        "xor" => Operator::Xor,
        "shl" => Operator::ShiftLeft,
        "lshr" | "ashr" => Operator::ShiftRight { is_signed: word == "ashr" },
        "fadd" => Operator::FloatAdd,
        "fsub" => Operator::FloatSubtract,
        "fmul" => Operator::FloatMultiply,
        "fdiv" => Operator::FloatDivide,
        _ => return None,
    })
}

pub fn update_operator(word: &str) -> Option<Operator> {
    match word {
        "xchg" => Some(Operator::Replace),
        "nand" => Some(Operator::Nand),
        "min" | "umin" => Some(Operator::Minimum { is_signed: word == "min" }),
        "max" | "umax" => Some(Operator::Maximum { is_signed: word == "max" }),
        _ => binary_operator(word),
    }
}

/// The conversion of this name to so many bits.
pub fn cast_operator(word: &str, bits: u8) -> Option<Operator> {
    Some(match word {
        "trunc" | "zext" | "bitcast" | "ptrtoint" | "ptrtoaddr" | "inttoptr" => Operator::Truncate(bits),
        "sext" => Operator::SignExtend(bits),
        "fpext" | "fptrunc" => Operator::FloatResize(bits),
        "fptosi" | "fptoui" => Operator::FloatToInteger(bits),
        "sitofp" | "uitofp" => Operator::IntegerToFloat { is_signed: word == "sitofp", bits },
        _ => return None,
    })
}

pub fn comparison(word: &str, predicate: &str) -> Option<Operator> {
    let (prefix, relation) = predicate.split_at_checked(predicate.len().checked_sub(2)?)?;
    let wanted = match (relation, predicate) {
        ("eq", _) => Comparison::EQUAL,
        ("ne", _) => Comparison::LESS | Comparison::GREATER,
        ("lt", _) => Comparison::LESS,
        ("le", _) => Comparison::LESS | Comparison::EQUAL,
        ("gt", _) => Comparison::GREATER,
        ("ge", _) => Comparison::GREATER | Comparison::EQUAL,
        (_, "ord") => Comparison::LESS | Comparison::EQUAL | Comparison::GREATER,
        (_, "uno") => 0,
        _ => return None,
    };
    match (word, prefix) {
        ("icmp", _) => Some(Operator::Compare { is_signed: prefix == "s", wanted: Comparison(wanted) }),
        ("fcmp", "u") => Some(Operator::FloatCompare(Comparison(wanted | Comparison::UNORDERED))),
        ("fcmp", _) => Some(Operator::FloatCompare(Comparison(wanted))),
        _ => None,
    }
}

pub fn order_of(word: &str) -> Option<Order> {
    Some(match word {
        "monotonic" => Order::Relaxed,
        "acquire" => Order::Acquire,
        "release" => Order::Release,
        "acq_rel" => Order::AcqRel,
        "seq_cst" => Order::SeqCst,
        _ => return None,
    })
}
