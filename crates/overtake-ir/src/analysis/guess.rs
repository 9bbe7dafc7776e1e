//! Finds the loads that only guess a value for a compare-and-swap, which is tried until it succeeds.
//!
//! ```c
//! old = load(&x);
//! while (!compare_exchange(&x, &old, f(old))) {}
//! ```
//!
//! The code between the load and the swap must be pure, and a failure must lead, by pure code, to just where a load of
//! some other value would. Then nothing is left of a wrong guess, and the whole is one update. The check runs the code on
//! symbols.

use super::Body;
use crate::op::{Op, Operand, Register};
use crate::value::Value;
use ahash::AHashMap;

/// The most operations between two atomic ones that are followed.
const LONGEST: usize = 64;

#[derive(Clone, Debug, PartialEq)]
enum Symbol {
    Constant(u64),
    /// What a register held before the load.
    Before(Register),
    Guess,
    /// What a swap that failed has read.
    Found,
    /// An index of [`Runner::results`].
    Result(usize),
}

#[derive(Clone, Default)]
struct Registers(AHashMap<Register, Symbol>);

impl Registers {
    fn get(&self, operand: Operand) -> Option<Symbol> {
        match operand {
            Operand::Register(register) => {
                Some(self.0.get(&register).cloned().unwrap_or(Symbol::Before(register)))
            }
            Operand::Constant(bits) => Some(Symbol::Constant(bits)),
            Operand::Undefined(_) => None,
        }
    }
}

struct Runner<'b> {
    body: &'b Body,
    /// The distinct computations so far: an operation with its registers blanked, and its operands.
    results: Vec<(Op, Vec<Symbol>)>,
}

pub fn find(body: &mut Body) {
    for load in 0..body.code.len() {
        let swap = Runner { body, results: Vec::new() }.swap_after(load);
        body.facts[load].guesses_for = swap.map(|swap| swap as u32);
    }
}

impl Runner<'_> {
    fn swap_after(&mut self, load: usize) -> Option<usize> {
        let Op::AtomicLoad { to: guess, address: loaded, size: loaded_size, .. } = self.body.code[load]
        else {
            return None;
        };
        let start = Registers::default();
        let after_load = |runner: &mut Self, value| runner.run(load + 1, Registers([(guess, value)].into()));
        let (swap, mut registers) = after_load(self, Symbol::Guess)?;
        let Op::CompareSwap { to, succeeded, address, size, expected, .. } = self.body.code[swap] else {
            return None;
        };
        if size != loaded_size
            || registers.get(address)? != start.get(loaded)?
            || registers.get(expected)? != Symbol::Guess
        {
            return None;
        }
        registers.0.extend([(to, Symbol::Found), (succeeded, Symbol::Constant(0))]);
        let (next, after_failure) = self.run(swap + 1, registers)?;
        let wanted = match next {
            _ if next == load => start,
            _ if next == swap => after_load(self, Symbol::Found)?.1,
            _ => return None,
        };
        let mut live = self.body.facts[next].live.iter().map(|&register| Operand::Register(register));
        live.all(|register| after_failure.get(register) == wanted.get(register)).then_some(swap)
    }

    /// Runs pure code from `pc`, as long as its way does not depend on a symbol.
    fn run(&mut self, mut pc: usize, mut registers: Registers) -> Option<(usize, Registers)> {
        for _ in 0..LONGEST {
            let op = &self.body.code[pc];
            pc = match *op {
                Op::Jump(target) => target as usize,
                Op::Branch { condition, then, otherwise } => match registers.get(condition)? {
                    Symbol::Constant(0) => otherwise as usize,
                    Symbol::Constant(_) => then as usize,
                    _ => return None,
                },
                _ if op.is_pure() => {
                    let operands =
                        op.operands().into_iter().map(|&used| registers.get(used)).collect::<Option<_>>()?;
                    registers.0.insert(*op.results()[0], self.result(op, operands)?);
                    pc + 1
                }
                _ => return Some((pc, registers)),
            };
        }
        None
    }

    fn result(&mut self, op: &Op, operands: Vec<Symbol>) -> Option<Symbol> {
        match (op, &operands[..]) {
            (Op::Move { .. }, [from]) => return Some(from.clone()),
            (&Op::Compute { operator, bits, .. }, &[Symbol::Constant(left), Symbol::Constant(right)]) => {
                return operator
                    .apply(bits.into(), Value::of(left), Value::of(right))
                    .defined()
                    .map(Symbol::Constant);
            }
            _ => {}
        }
        let mut blank = op.clone();
        blank.operands_mut().into_iter().for_each(|operand| *operand = Operand::Constant(0));
        blank.results_mut().into_iter().for_each(|result| *result = 0);
        self.results.push((blank, operands));
        self.results.iter().position(|known| Some(known) == self.results.last()).map(Symbol::Result)
    }
}
