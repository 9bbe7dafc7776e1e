//! How a command ends.

use crate::output;
use crate::style::Plain;
use overtake_litmus::Error;
use std::fmt::Display;
use std::io;
use std::process::ExitCode;

/// What a shell reports for a process that a closed pipe has ended.
const CLOSED_PIPE: u8 = 141;

/// The exit codes, from the least pressing to the most. Where several apply, take the `max`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    /// 0: every test was decided, and nothing differs.
    #[default]
    Success,
    /// 3: a test was cut short.
    CutShort,
    /// 2: a wrong call, or a file that could not be read or run.
    Error,
    /// 1: something differs from what was expected.
    Differs,
}

/// Why a command cannot go on.
#[derive(Debug)]
pub enum Failure {
    /// What to tell the user, in full. The exit code is 2.
    Message(String),
    /// Nobody reads standard output any more.
    ClosedPipe,
}

impl Failure {
    /// A failure that belongs to no file. `cause` is a lower-case phrase.
    pub fn new(cause: impl Display) -> Self {
        Failure::Message(format!("error: {}", Plain(&cause.to_string())))
    }

    /// A failure of a file as a whole.
    pub fn in_file(file: &std::path::Path, cause: impl Display) -> Self {
        let error = Error::new(Default::default(), cause.to_string());
        Failure::Message(error.render(&file.to_string_lossy(), ""))
    }

    /// A failure to write results.
    pub fn writing(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::new(format!("cannot write the results: {cause}")),
        }
    }
}

/// Tells of a failure, and gives the code for the process.
pub fn conclude(ending: Result<Exit, Failure>) -> ExitCode {
    ExitCode::from(match ending {
        Ok(Exit::Success) => 0,
        Ok(Exit::Differs) => 1,
        Ok(Exit::Error) => 2,
        Ok(Exit::CutShort) => 3,
        Err(Failure::ClosedPipe) => CLOSED_PIPE,
        Err(Failure::Message(message)) => {
            output::tell(&format!("{message}\n"));
            2
        }
    })
}
