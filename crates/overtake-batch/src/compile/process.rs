//! Runs a compiler on a text, with no shell, and ends it if it takes too long.

use overtake_ir::{CompileError, output_of};
use overtake_search::Limits;
use std::io::{self, Seek, Write};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// How long a compiler may take if `--timeout` does not say.
const PATIENCE: Duration = Duration::from_secs(60);

/// What `command` prints for `input`, or else why it printed nothing of use.
pub(super) fn output(mut command: Command, input: &str, limits: Limits<'_>) -> Result<String, String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let child = start(&mut command, input).map_err(|cause| format!("cannot run {name}: {cause}"))?;
    let limits = Limits { deadline: limits.deadline.or(Some(Instant::now() + PATIENCE)), ..limits };
    output_of(child, || limits.expired()).map_err(|cause| match cause {
        CompileError::Stopped(stop) => format!("{name} did not finish: {}", stop.reason()),
        CompileError::Failed(message) | CompileError::Missing(message) => {
            format!("{name} failed: {}", message.trim_end())
        }
    })
}

fn start(command: &mut Command, input: &str) -> io::Result<Child> {
    // With a file in place of a pipe, nothing waits for a compiler that does not read.
    let mut file = tempfile::tempfile()?;
    file.write_all(input.as_bytes())?;
    file.rewind()?;
    command.stdin(file).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}
