//! From the columns of a test to a [`Machine`], one thread at a time.

use crate::assembler::Assembler;
use crate::effects::RegisterKinds;
use crate::instruction_set::InstructionSet;
use crate::liveness::Registers;
use crate::machine::Machine;
use crate::micro_op::RESERVATION;
use crate::stack;
use overtake_litmus::Error;
use overtake_litmus::machine::Statement;
use overtake_program::language::{CodeTraits, Local, Setup, UnusedRegister};
use overtake_program::term::{Fault, Term};
use smallvec::SmallVec;

/// The number of back jumps to one label that herd7 allows.
const UNROLL: u32 = 2;

/// The most registers of a thread, hidden ones included.
pub(crate) const MOST_REGISTERS: usize = Registers::BITS as usize;

/// Lowers every thread. `on_statement` gets the number of the first step of each statement, in order.
pub(crate) fn lower<'a>(
    mut setup: Setup<'a>,
    set: &dyn InstructionSet,
    threads: &'a [Vec<Statement>],
    mut on_statement: impl FnMut(usize),
) -> Result<Machine, Error> {
    set.check_model(setup.conventions)?;
    let mut traits = CodeTraits {
        unroll: UNROLL,
        is_little_endian: set.is_little_endian(),
        conditional_write: set.conditional_write(),
        updates_are_single_events: set.updates_are_single_events(),
        hides_branches: set.hides_branches(),
        reservation: set.reservation_dependency(),
        ..CodeTraits::default()
    };
    let mut steps = Vec::with_capacity(threads.iter().map(|code| 2 * code.len() + 1).sum());
    let mut starts = Vec::with_capacity(threads.len());
    let (observed_names, mut observed) = (setup.observed, Vec::with_capacity(setup.observed.len()));
    let (mut unused_registers, mut names, mut kinds) = (Vec::new(), Vec::new(), Vec::new());
    for (thread, statements) in threads.iter().enumerate() {
        let mut code = Assembler::new(&mut setup, &mut steps, &mut traits, thread);
        let start = code.next();
        for statement in statements {
            on_statement(code.next() as usize);
            lower_statement(&mut code, set, statement)?;
        }
        code.finish()?;
        stack::keep_in_registers(&mut code, start as usize, set.stack_pointer())?;

        let used = code.names.len();
        for &(_, name) in observed_names.iter().filter(|(owner, _)| *owner == thread) {
            set.check_observable(name)?;
            let register = code.register(name);
            check_registers(&code)?;
            if usize::from(register) >= used {
                unused_registers.push(unused(thread, name, &code.names[..used]));
            }
            observed.push((thread, name.into(), register));
        }
        starts.push(Local { counter: start, terms: first_values(&mut code)? });
        kinds.extend(code.setup.conventions.sees_registers.then(|| register_kinds(&code)));
        let own_names = code.names;
        if traits.loops {
            let named = (0..).zip(own_names).filter(|(_, name)| is_visible(name));
            names.extend(named.map(|(register, name)| (thread, register, name.into())));
        }
    }
    traits.unused_registers = unused_registers;
    Ok(Machine { steps, starts, observed, names, kinds, ..Machine::empty(traits) })
}

fn register_kinds(code: &Assembler) -> RegisterKinds {
    let is_flags = |&(register, name): &(u8, &&str)| register != RESERVATION && name.starts_with('<');
    RegisterKinds {
        temporaries: code.temporaries.iter().fold(0, |all, register| all | 1 << register),
        flags: (0..).zip(&code.names).filter(is_flags).fold(0, |all, (register, _)| all | 1 << register),
        is_arm: code.setup.test.arch == overtake_litmus::Arch::Arm,
    }
}

fn lower_statement<'a>(
    code: &mut Assembler<'_, 'a>,
    set: &dyn InstructionSet,
    statement: &'a Statement,
) -> Result<(), Error> {
    code.begin(statement.at());
    match statement {
        Statement::Label(name, _) => code.label(name),
        // The table of contents is no part of the code, wherever an entry of it is written.
        Statement::Instruction(instruction) if instruction.table_entry().is_some() => {}
        Statement::Instruction(instruction) if instruction.is_data() => code.fault_if(None, Fault::Data),
        Statement::Instruction(instruction) => match instruction.callee() {
            Some(function) => {
                let condition = set.condition_of_call(code, &instruction.mnemonic);
                code.fault_if(condition, if function == "abort" { Fault::Abort } else { Fault::Assertion });
            }
            None => set.lower(code, instruction)?,
        },
    }
    check_registers(code)
}

/// No instruction adds so many registers that their numbers could wrap before this sees them.
fn check_registers(code: &Assembler) -> Result<(), Error> {
    if code.names.len() <= MOST_REGISTERS {
        return Ok(());
    }
    Err(code
        .error(format!("too many registers in a thread: the limit is {MOST_REGISTERS}, with hidden ones")))
}

/// Whether a test can name the register that has this name.
fn is_visible(name: &str) -> bool {
    !name.is_empty() && !name.starts_with('<')
}

#[cold]
fn unused(thread: usize, name: &str, used: &[&str]) -> UnusedRegister {
    let named = used.iter().filter(|name| is_visible(name));
    UnusedRegister { thread, name: name.into(), used: named.map(|&name| name.into()).collect() }
}

fn first_values(code: &mut Assembler) -> Result<SmallVec<[Term; 10]>, Error> {
    let mut terms = SmallVec::from_elem(Term::ZERO, code.names.len());
    terms[usize::from(RESERVATION)] = Term::NONE;
    for init in &code.setup.test.init {
        let register = code.initialised(&init.place).and_then(|name| code.find(name));
        if let (Some(register), Some(value)) = (register, init.values.first()) {
            terms[usize::from(register)] = code.setup.layout.literal(code.setup.terms, value, init.at)?;
        }
    }
    Ok(terms)
}
