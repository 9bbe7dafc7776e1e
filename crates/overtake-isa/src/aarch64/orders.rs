//! What advice can do to AArch64 code: add a barrier, or make an access acquire or release.

use super::memory::Transfer;
use super::table::{self, Recipe};
use crate::arm_family::barriers::ISB;
use overtake_litmus::machine::{Instruction, Operand};
use overtake_program::conventions::Conventions;
use overtake_program::language::FenceOption;
use overtake_program::operation::Annotations;

pub(super) fn options(conventions: &Conventions) -> Vec<FenceOption> {
    // It empties the pipeline, so it is dearer than the barrier that orders more.
    let isb = FenceOption { needs_branch: true, ..FenceOption::light(&ISB.name, 3) };
    let between_writes = FenceOption { lets_reads_pass: true, ..FenceOption::light("dmb ishst", 1) };
    let after_reads = FenceOption { covers: &["isb"], ..FenceOption::light("dmb ishld", 2) };
    // Enough acquires and releases do all that it does. So it is no last resort, and four of them weigh more.
    let full = FenceOption {
        is_full: true,
        covers: &["isb", "dmb ishst", "dmb ishld"],
        equals: &["dmb sy", "dmb osh", "dsb sy", "dsb ish", "dsb osh"],
        ..FenceOption::light("dmb ish", 7)
    };
    let barriers =
        [between_writes, after_reads, full].into_iter().chain(conventions.issues_isync.then_some(isb));
    FenceOption::annotations(conventions).chain(barriers).collect()
}

/// `access` with just this order. `LDAR` and `STLR` take only an address that is all in one register.
pub(super) fn respelt(access: &Instruction, order: Annotations) -> Option<Instruction> {
    let Recipe::Memory(transfer, bytes, old) = table::find(&access.mnemonic)? else { return None };
    let size = match bytes {
        None => "",
        Some(_) => &access.mnemonic[access.mnemonic.len() - 1..],
    };
    let is_in_one_register = matches!(access.operands.last(), Some(Operand::Indirect(_, 0)));
    let stem = match (transfer, letters(order)) {
        (Transfer::Load, "") => "ldr".into(),
        (Transfer::LoadSigned, "") => "ldrs".into(),
        (Transfer::Store, "") => "str".into(),
        (Transfer::Load, "a") if is_in_one_register => "ldar".into(),
        (Transfer::Store, "l") if is_in_one_register => "stlr".into(),
        (Transfer::LoadReserved, new @ ("" | "a")) => format!("ld{new}xr"),
        (Transfer::StoreConditional, new @ ("" | "l")) => format!("st{new}xr"),
        (Transfer::CompareAndSwap | Transfer::Modify(_), new)
        | (Transfer::ModifyOnly(_), new @ ("" | "l")) => {
            [access.mnemonic.strip_suffix(size)?.strip_suffix(letters(old))?, new].concat()
        }
        _ => return None,
    };
    Some(Instruction { mnemonic: [&stem, size].concat().into(), ..access.clone() })
}

/// What a mnemonic has for an order.
fn letters(order: Annotations) -> &'static str {
    match (order.has(Annotations::ACQUIRE), order.has(Annotations::RELEASE)) {
        (false, false) => "",
        (true, false) => "a",
        (false, true) => "l",
        (true, true) => "al",
    }
}
