//! From a module of LLVM to the register code.

mod body;
mod emitter;
mod library;
mod names;
mod promote;

use crate::address::Object;
use crate::analysis;
use crate::op::{Op, Operand};
use crate::program::{Function, Global, GlobalKind, Program, SourceFile};
use crate::text::{Definition, Module, error_at};
use emitter::Emitter;
use overtake_base::Error;

pub fn program(module: &Module<'_>) -> Result<Program, Error> {
    let main = module.symbols.get("main").and_then(|main| main.as_function());
    let main = main.filter(|&main| !module.functions[main].body.is_empty());
    let main = main.ok_or_else(|| error_at(0, "the program has no function `main`"))?;
    let mut program =
        Program { globals: module.globals.clone(), files: vec![SourceFile::default()], ..Program::default() };
    for definition in &module.functions {
        let mut emitter = Emitter::new(&mut program);
        let parameters = match definition.body.is_empty() {
            true => stand_in(&mut emitter, definition),
            false => body::lower(&mut emitter, module, definition)?,
        };
        add_function(emitter, definition.name, parameters);
    }
    program.start = program.functions.len();
    add_start(&mut program, module, main);
    Ok(program)
}

fn add_function(emitter: Emitter<'_>, name: &str, parameters: u32) {
    let (program, mut body) = emitter.finish();
    analysis::refine(&mut body, parameters);
    let entry = program.code.len() as u32;
    body.code.iter_mut().for_each(|op| op.retarget(|target| target + entry));
    body.facts.iter_mut().filter_map(|facts| facts.guesses_for.as_mut()).for_each(|swap| *swap += entry);
    program.functions.push(Function { name: name.into(), entry, parameters, registers: body.registers });
    program.code.extend(body.code);
    program.facts.extend(body.facts);
}

/// The body of a function that is only declared, for calls through a pointer. Returns how many arguments it takes.
fn stand_in(emitter: &mut Emitter<'_>, definition: &Definition<'_>) -> u32 {
    let arguments: Vec<Operand> =
        definition.parameters.iter().map(|_| Operand::Register(emitter.register())).collect();
    let result = library::call(emitter, definition.name, &arguments, definition.result.bits().unwrap_or(64));
    emitter.emit(Op::Return(vec![result]));
    arguments.len() as u32
}

/// Adds the function that runs the constructors, and then `main` with its own name as its only argument.
fn add_start(program: &mut Program, module: &Module<'_>, main: usize) {
    let argv = Object::global(program.globals.len()).start();
    let bytes = [(argv + 16).to_le_bytes(), [0; 8], *b"main\0\0\0\0"].concat();
    program.globals.push(Global { name: "argv".into(), size: 24, bytes, kind: GlobalKind::Variable });
    let mut emitter = Emitter::new(program);
    let result = emitter.register();
    let call =
        |callee, arguments| Op::Call { results: vec![result], callee: Operand::Constant(callee), arguments };
    module.constructors.iter().for_each(|&constructor| emitter.emit(call(constructor, Vec::new())));
    emitter.emit(call(Object::function(main).start(), [1, argv, argv + 8].map(Operand::Constant).into()));
    if module.symbols.contains_key("llvm.global_dtors") {
        emitter.emit(Op::Refuse("a destructor that runs after `main`".into()));
    }
    emitter.emit(Op::Return(vec![Operand::Register(result)]));
    add_function(emitter, "main", 0);
}
