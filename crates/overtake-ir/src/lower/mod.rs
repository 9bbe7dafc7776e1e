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
use emitter::{Emitter, Runtime};
use overtake_base::Error;

pub fn program(module: &Module<'_>) -> Result<Program, Error> {
    let main = module.symbols.get("main").and_then(|main| main.as_function());
    let main = main.filter(|&main| !module.functions[main].body.is_empty());
    let main = main.ok_or_else(|| error_at(0, "the program has no function `main`"))?;
    let mut program =
        Program { globals: module.globals.clone(), files: vec![SourceFile::default()], ..Program::default() };
    let [at_exit, thread_entry, at_thread_exit] =
        [0, 1, 2].map(|added| Operand::Constant(Object::function(module.functions.len() + added).start()));
    let runtime = &mut Runtime {
        at_exit,
        thread_entry,
        at_thread_exit,
        exit_handlers: Vec::new(),
        key_destructors: Vec::new(),
        list_layout: library::variadic::ListLayout::of_target(module.triple),
    };
    for definition in &module.functions {
        let mut emitter = Emitter::new(&mut program, runtime);
        let parameters = match definition.body.is_empty() {
            true => stand_in(&mut emitter, definition),
            false => body::lower(&mut emitter, module, definition)?,
        };
        add_function(emitter, definition.name, parameters);
    }
    let mut emitter = Emitter::new(&mut program, runtime);
    library::process::handlers(&mut emitter, &module.destructors);
    add_function(emitter, "exit", 0);
    let mut emitter = Emitter::new(&mut program, runtime);
    library::thread_entry(&mut emitter);
    add_function(emitter, "std::thread", 1);
    let mut emitter = Emitter::new(&mut program, runtime);
    library::keys::destructors(&mut emitter);
    add_function(emitter, "pthread_exit", 0);
    if !runtime.key_destructors.is_empty() {
        program.around_threads = Some(program.functions.len());
        let mut emitter = Emitter::new(&mut program, runtime);
        library::keys::around_threads(&mut emitter);
        add_function(emitter, "pthread_create", 2);
    }
    program.start = program.functions.len();
    add_start(Emitter::new(&mut program, runtime), module, main);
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
    let count = library::output::fixed_arguments(definition.name)
        .map_or(definition.parameters.len(), |fixed| fixed + 1);
    let arguments: Vec<Operand> = (0..count).map(|_| Operand::Register(emitter.register())).collect();
    let result = library::call(emitter, definition.name, &arguments, definition.result.bits().unwrap_or(64));
    emitter.emit(Op::Return(vec![result]));
    arguments.len() as u32
}

/// Adds the function that runs the constructors, then `main` with its own name as its only argument, and then the destructors.
fn add_start(mut emitter: Emitter<'_>, module: &Module<'_>, main: usize) {
    let program = &mut *emitter.program;
    let argv = Object::global(program.globals.len()).start();
    let bytes = [(argv + 16).to_le_bytes(), [0; 8], *b"main\0\0\0\0"].concat();
    program.globals.push(Global { name: "argv".into(), size: 24, bytes, kind: GlobalKind::Variable });
    let result = emitter.register();
    let call =
        |callee, arguments| Op::Call { results: vec![result], callee: Operand::Constant(callee), arguments };
    module.constructors.iter().for_each(|&constructor| emitter.emit(call(constructor, Vec::new())));
    emitter.emit(call(Object::function(main).start(), [1, argv, argv + 8].map(Operand::Constant).into()));
    if !module.destructors.is_empty() || !emitter.runtime.exit_handlers.is_empty() {
        library::process::run_handlers(&mut emitter);
    }
    emitter.emit(Op::Return(vec![Operand::Register(result)]));
    add_function(emitter, "main", 0);
}
