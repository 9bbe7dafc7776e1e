//! The steps of one thread, as they are written: its registers, its jumps and its operations.

use super::labels::Meaning;
use crate::lowering::MOST_REGISTERS;
use crate::machine::Machine;
use crate::micro_op::{Access, MicroOp, NOTHING, Register, Source, ZERO};
use overtake_litmus::c::{Statement, Variable};
use overtake_litmus::{Error, Literal, Name, Place, Position};
use overtake_program::language::{Local, Operand, Setup, UnusedRegister};
use overtake_program::operation::Kind;
use overtake_program::term::{Operator, Term, extend};
use smallvec::SmallVec;

/// The size of every number, as in herd7.
pub(super) const INT_BYTES: u8 = 4;

/// A variable of a thread.
pub(super) struct Known {
    pub name: Name,
    pub register: Register,
    /// Has the reads that decided whether it got its value. A later condition on it depends on those too.
    pub decided_by: Option<Register>,
    /// Whether something declares it or gives it a value.
    pub is_defined: bool,
    /// Where it is first named.
    pub at: Position,
}

/// The jumps out of a loop that is being lowered.
#[derive(Default)]
pub(super) struct Exits {
    pub breaks: Vec<usize>,
    pub continues: Vec<usize>,
}

/// What the conditions around a statement depend on.
#[derive(Clone, Copy)]
pub(super) struct Control {
    /// All those reads. Each operation of the statement has a control dependency on them.
    pub reads: Source,
    /// Those that came by way of variables. herd7 hands only these on to the variables that the statement sets.
    pub through_variables: Source,
}

pub(super) struct Thread<'s, 'a> {
    pub setup: &'s mut Setup<'a>,
    pub machine: &'s mut Machine,
    pub number: usize,
    /// Where the code is that is being lowered.
    pub at: Position,
    pub variables: Vec<Known>,
    /// How many registers it has. The first is for the reservation, which C does not use.
    registers: usize,
    /// The registers of the values on the way, of which the first `busy` are in use.
    temporaries: Vec<Register>,
    pub busy: usize,
    pub control: Control,
    /// Whether what it does depends on a condition anywhere.
    pub has_conditions: bool,
    /// Where the code is among operands that are not in sequence, and how many operators have had such operands.
    pub operands: SmallVec<[Operand; 2]>,
    pub unsequenced_operators: u32,
    /// From the outermost in.
    pub loops: Vec<Exits>,
    pub returns: Vec<usize>,
    /// The variables that the blocks around the code declare, each with how deep its block is.
    pub declared: Vec<(Name, usize)>,
    pub depth: usize,
}

impl<'s, 'a> Thread<'s, 'a> {
    pub fn new(setup: &'s mut Setup<'a>, machine: &'s mut Machine, number: usize) -> Self {
        Self {
            setup,
            machine,
            number,
            at: Position::default(),
            variables: Vec::new(),
            registers: 1,
            temporaries: Vec::new(),
            busy: 0,
            control: Control { reads: ZERO, through_variables: ZERO },
            has_conditions: false,
            operands: SmallVec::new(),
            unsequenced_operators: 0,
            loops: Vec::new(),
            returns: Vec::new(),
            declared: Vec::new(),
            depth: 0,
        }
    }

    /// Adds the thread to the machine.
    pub fn lower(mut self, parameters: &[Variable], body: &[Statement]) -> Result<(), Error> {
        let counter = self.next();
        self.has_conditions = super::statements::has_a_condition(body);
        let first_values = self.first_values(parameters)?;
        self.statements(body)?;
        let returns = std::mem::take(&mut self.returns);
        returns.into_iter().for_each(|jump| self.land(jump));
        self.emit(MicroOp::Halt(self.number));
        self.check_variables()?;
        self.observe()?;
        let mut terms = SmallVec::from_elem(Term::ZERO, self.registers);
        first_values.into_iter().for_each(|(register, value)| terms[usize::from(register)] = value);
        self.machine.starts.push(Local { counter, terms });
        let number = self.number;
        self.machine
            .names
            .extend(self.variables.into_iter().map(|known| (number, known.register, known.name)));
        Ok(())
    }

    /// The variables that have a value at the start: the parameters, and those between the test's first braces.
    fn first_values(&mut self, parameters: &[Variable]) -> Result<Vec<(Register, Term)>, Error> {
        let (mut values, terms) = (Vec::new(), self.setup.terms);
        for Variable { name, at, .. } in parameters {
            self.at = *at;
            values.push((self.define(name)?, self.setup.layout.reference(name, *at)?));
        }
        for init in &self.setup.test.init {
            if let Place::Register(thread, name) = &init.place
                && *thread as usize == self.number
            {
                self.at = init.at;
                let register = self.define(name)?;
                match init.values.first() {
                    Some(Literal::Int(number)) => {
                        values.push((register, terms.int(extend(*number, INT_BYTES))))
                    }
                    Some(value) => values.push((register, self.setup.layout.literal(terms, value, init.at)?)),
                    None => {}
                }
            }
        }
        Ok(values)
    }

    /// herd7 takes a name that nothing sets for 0, and so would run a test with a misspelt one.
    fn check_variables(&self) -> Result<(), Error> {
        let Some(Known { name, at, .. }) = self.variables.iter().find(|known| !known.is_defined) else {
            return Ok(());
        };
        let defined = self.variables.iter().filter(|known| known.is_defined).map(|known| known.name.as_str());
        Err(Error::new(*at, format!("P{} neither declares nor sets `{name}`", self.number))
            .with_help(format!("if it is a location, make `int *{name}` a parameter"))
            .suggesting(name, defined))
    }

    fn observe(&mut self) -> Result<(), Error> {
        let (thread, used) = (self.number, self.variables.len());
        for &(_, name) in self.setup.observed.iter().filter(|observed| observed.0 == thread) {
            let index = self.variable(name)?;
            if index >= used {
                let used = self.variables[..used].iter().map(|known| known.name.clone()).collect();
                self.machine.traits.unused_registers.push(UnusedRegister { thread, name: name.into(), used });
            }
            self.machine.observed.push((thread, name.into(), self.variables[index].register));
        }
        Ok(())
    }

    /// The place among the variables of that of this name, which is added if it is new.
    pub fn variable(&mut self, name: &str) -> Result<usize, Error> {
        if let Some(index) = self.variables.iter().position(|known| known.name == name) {
            return Ok(index);
        }
        let register = self.new_register()?;
        self.variables.push(Known {
            name: name.into(),
            register,
            decided_by: None,
            is_defined: false,
            at: self.at,
        });
        Ok(self.variables.len() - 1)
    }

    /// The register of a variable that is declared or set.
    pub fn define(&mut self, name: &str) -> Result<Register, Error> {
        let index = self.variable(name)?;
        self.variables[index].is_defined = true;
        Ok(self.variables[index].register)
    }

    pub fn new_register(&mut self) -> Result<Register, Error> {
        self.registers += 1;
        if self.registers > MOST_REGISTERS {
            return Err(self.error(format!(
                "too many variables in a thread: the limit is {MOST_REGISTERS}, with hidden ones"
            )));
        }
        Ok((self.registers - 1) as Register)
    }

    /// A register that is free until the end of the statement.
    pub fn temporary(&mut self) -> Result<Register, Error> {
        if self.busy == self.temporaries.len() {
            let register = self.new_register()?;
            self.temporaries.push(register);
        }
        self.busy += 1;
        Ok(self.temporaries[self.busy - 1])
    }

    pub fn int(&self, number: i64) -> Source {
        Source::Constant(self.setup.terms.int(number))
    }

    pub fn compute(&mut self, operator: Operator, left: Source, right: Source) -> Result<Source, Error> {
        if let (Source::Constant(left), Source::Constant(right)) = (left, right) {
            return Ok(Source::Constant(self.setup.terms.operate(operator, self.at.into(), left, right)));
        }
        let target = self.temporary()?;
        self.emit(MicroOp::Compute(target, operator, left, right));
        Ok(Source::Register(target))
    }

    /// `value`, with a dependency on all that `other` depends on.
    pub fn after(&mut self, value: Source, other: Source) -> Result<Source, Error> {
        if matches!(other, Source::Constant(_)) {
            Ok(value)
        } else {
            self.compute(Operator::After, value, other)
        }
    }

    /// A copy of `value` that no later assignment changes.
    pub fn keep(&mut self, value: Source) -> Result<Register, Error> {
        self.temporary().inspect(|&copy| _ = self.emit(MicroOp::Move(copy, value)))
    }

    /// What stands for the result of the next operation.
    pub fn identify(&mut self) -> Result<Source, Error> {
        self.temporary().inspect(|&target| _ = self.emit(MicroOp::Identify(target, 0))).map(Source::Register)
    }

    pub fn issue(
        &mut self,
        kind: Kind,
        meaning: Meaning,
        address: Source,
        value: Source,
    ) -> Result<(), Error> {
        let (access, label) = (Access::plain(0).with(meaning.annotations), self.number_of(meaning.label)?);
        let control = if self.setup.conventions.has_labels() { self.control.reads } else { NOTHING };
        self.emit(MicroOp::Issue { kind, access, address, value, truncates: false, label, control });
        Ok(())
    }

    /// Issues a read, and gives its value.
    pub fn read(&mut self, meaning: Meaning, address: Source) -> Result<Source, Error> {
        let value = self.identify()?;
        self.issue(Kind::Read, meaning, address, NOTHING).map(|()| value)
    }

    /// The number of the next step.
    pub fn next(&self) -> u32 {
        self.machine.steps.len() as u32
    }

    /// Adds a step, and gives its number. A jump goes nowhere until it is told where to [land](Thread::land).
    pub fn emit(&mut self, step: MicroOp) -> usize {
        let site = self.setup.site(self.at);
        self.machine.steps.push((step, site));
        self.machine.steps.len() - 1
    }

    /// Makes the step of this number jump to the next one that is added.
    pub fn land(&mut self, jump: usize) {
        let here = self.next();
        if let MicroOp::Jump(target)
        | MicroOp::Branch(.., target)
        | MicroOp::Choose(_, target)
        | MicroOp::Pick(_, target)
        | MicroOp::Vary(_, target) = &mut self.machine.steps[jump].0
        {
            *target = here;
        }
    }

    /// Lowers the two ways of `fork`, which jumps for the second, and gives the value of the way that is taken.
    pub fn either(
        &mut self,
        fork: MicroOp,
        first: impl FnOnce(&mut Self) -> Result<Source, Error>,
        second: impl FnOnce(&mut Self) -> Result<Source, Error>,
    ) -> Result<Source, Error> {
        let (result, to_second) = (self.temporary()?, self.emit(fork));
        let value = first(self)?;
        self.emit(MicroOp::Move(result, value));
        let to_end = self.emit(MicroOp::Jump(0));
        self.land(to_second);
        let value = second(self)?;
        self.emit(MicroOp::Move(result, value));
        self.land(to_end);
        Ok(Source::Register(result))
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.at, message)
    }

    /// Adds a warning, unless the test has one with the same words.
    pub fn warn(&mut self, warning: Error) {
        let warnings = &mut self.machine.traits.warnings;
        warnings.extend(warnings.iter().all(|known| known.message != warning.message).then_some(warning));
    }
}
