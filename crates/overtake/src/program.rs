//! Whole C programs.

use crate::{Checker, Error, Model, Outcome, Status};
use overtake_batch::Sources;
use overtake_batch::programs::{self, Compiled};
use overtake_batch::record::record_of;
use overtake_engines::Engine;
use overtake_results::style::Palette;
use std::ffi::OsString;
use std::fmt;
use std::path::Path;

/// How C programs are compiled. The default is the `clang` on `PATH`, with no flags.
#[derive(Clone, Debug, Default)]
pub struct Compiler(pub(crate) programs::Compiler);

impl Compiler {
    /// The clang that `program` names. It is run with no shell.
    pub fn new(program: impl Into<OsString>) -> Self {
        Self(programs::Compiler { command: vec![program.into()], flags: Vec::new() })
    }

    /// Adds one argument, such as `-DN=3`.
    pub fn flag(mut self, flag: impl Into<OsString>) -> Self {
        self.0.flags.push(flag.into());
        self
    }
}

/// A whole program, from [`Checker::compile`].
#[derive(Clone, Debug)]
pub struct Program(Compiled);

/// What the search of a [`Program`] found.
#[derive(Clone, Debug)]
pub struct Verdict {
    status: Status,
    fault: Option<Fault>,
}

impl Verdict {
    /// Why the search ended. [`Status::Complete`] is a proof that there is no fault.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The first fault that was found.
    pub fn fault(&self) -> Option<&Fault> {
        self.fault.as_ref()
    }
}

/// A fault that some run of a program meets. It displays with its lines quoted, as a compiler's error does.
#[derive(Clone, Debug)]
pub struct Fault(pub(crate) overtake_results::Fault);

impl Fault {
    /// `assertion`, `race`, `invalid-access`, `invalid-free`, `uninitialised` or `hang`.
    pub fn kind(&self) -> &str {
        &self.0.kind
    }

    /// The file and the line of each place that has a part in it. The first is where it happens.
    pub fn places(&self) -> impl Iterator<Item = (&Path, u32)> {
        self.0.places.iter().map(|place| (Path::new(&place.file), place.line))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.render(Palette::default()))
    }
}

impl Checker {
    /// Compiles a `.c` or `.cpp` file that has `main`, within the limits. A `.ll` file is only read, and needs no compiler.
    pub fn compile(&self, path: impl AsRef<Path>, compiler: &Compiler) -> Result<Program, Error> {
        let compiled = Compiled::new(path.as_ref(), &compiler.0, self.session()?.limits());
        compiled.map(Program).map_err(|cause| Error(cause.into()))
    }

    /// Searches the runs of `program` in the built-in model `rc11` or `sc`, up to the first fault.
    ///
    /// It is an error if some run gets to what is not supported. A limit is no error: see [`Verdict::status`].
    pub fn check_program(&self, program: &Program, model: &Model) -> Result<Verdict, Error> {
        let model = programs::model_of(Some(&model.0)).map_err(Error)?;
        let found = self.session()?.run(|limits| model.check(&program.0.program, &self.settings, limits));
        let answer = found.map_err(|error| Error(program.0.failure(&error)))?;
        let fault = answer.fault.as_ref().map(|fault| Fault(program.0.quoted(fault)));
        Ok(Verdict { status: Outcome::new(&record_of(answer)).status(), fault })
    }
}
