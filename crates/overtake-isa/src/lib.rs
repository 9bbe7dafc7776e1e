//! Machine code and C. Each instruction set, and C too, is lowered to a few small steps, which `machine` runs.
//!
//! Nothing imports this crate but the list of languages. It is an internal part of `overtake`, whose own library is
//! the stable API.

mod aarch64;
mod arm;
mod arm_family;
mod assembler;
mod atomics;
mod c;
mod cursor;
mod edits;
mod effects;
mod idioms;
mod instruction_set;
mod liveness;
mod lowering;
mod machine;
mod micro_op;
mod outline;
mod parts;
mod picks;
mod ppc;
mod riscv;
mod stack;
mod x86;

pub use c::C;
use instruction_set::InstructionSet;
use overtake_litmus::machine::Statement;
use overtake_litmus::{Code, Error, Test};
use overtake_program::conventions::Conventions;
use overtake_program::language::{BarrierSet, EventSet, FenceOption, FrontEnd, Language, Setup};

/// The front end for the tests of one instruction set.
pub struct MachineCode(&'static dyn InstructionSet);

/// PowerPC.
pub static PPC: MachineCode = MachineCode(&ppc::PowerPc);
/// x86, with 32 bits.
pub static X86: MachineCode = MachineCode(&x86::X86_32);
/// x86-64.
pub static X86_64: MachineCode = MachineCode(&x86::X86_64);
/// AArch64.
pub static AARCH64: MachineCode = MachineCode(&aarch64::AArch64);
/// RISC-V.
pub static RISCV: MachineCode = MachineCode(&riscv::RiscV);
/// ARMv7.
pub static ARM: MachineCode = MachineCode(&arm::Arm);

/// The statements of each thread.
fn threads(test: &Test) -> &[Vec<Statement>] {
    if let Code::Machine(threads) = &test.code { threads } else { &[] }
}

impl FrontEnd for MachineCode {
    fn default_model(&self) -> &'static str {
        self.0.default_model()
    }

    fn prepare(&self, setup: Setup<'_>) -> Result<Box<dyn Language>, Error> {
        let threads = threads(setup.test);
        Ok(Box::new(lowering::lower(setup, self.0, threads, |_| {})?))
    }

    fn barrier_sets(&self) -> Vec<BarrierSet> {
        let names = self.0.barriers().into_iter().map(|barrier| barrier.name.as_str());
        names.map(|barrier| BarrierSet { name: self.0.set_of_barrier(barrier), barrier }).collect()
    }

    fn event_sets(&self) -> &'static [EventSet] {
        self.0.event_sets()
    }

    fn fence_options(&self, conventions: &Conventions) -> Vec<FenceOption> {
        self.0.fences(conventions)
    }
}
