//! How a command ends.

use overtake_batch::output;
use overtake_results::{Exit, Failure};
use std::error::Error;
use std::process::ExitCode;

/// What a shell reports for a process that a closed pipe has ended.
const CLOSED_PIPE: u8 = 141;

/// An exit code, or an error that displays as the user is to see it.
pub type Ending = Result<Exit, Box<dyn Error>>;

/// Tells of an error, and gives the code for the process.
pub fn conclude(ending: Ending) -> ExitCode {
    ExitCode::from(match ending {
        Ok(exit) => exit.code(),
        Err(error) if error.downcast_ref().is_some_and(|failure: &Failure| failure.is_closed_pipe) => {
            CLOSED_PIPE
        }
        Err(error) => {
            output::tell(&format!("{error}\n"));
            let is_cut_short = error.downcast_ref().is_some_and(overtake::Error::is_cut_short);
            if is_cut_short { Exit::CutShort } else { Exit::Error }.code()
        }
    })
}
