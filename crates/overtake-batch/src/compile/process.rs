//! Runs a compiler, with no shell, and ends it if it takes too long.

use overtake_search::Limits;
use std::io::{Read, Seek, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// How long a compiler may take if `--timeout` does not say.
const PATIENCE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(1);
/// The most of its output that is read.
const MOST_BYTES: u64 = 16 << 20;

/// What `command` prints for `input`, or else why it printed nothing of use.
pub(super) fn output(mut command: Command, input: &str, limits: Limits<'_>) -> Result<String, String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let mut run = || {
        // With files in place of pipes, neither side ever waits for the other.
        let mut files = [tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?];
        files[0].write_all(input.as_bytes())?;
        files[0].rewind()?;
        let copy = |index: usize| files[index].try_clone().map(Stdio::from);
        let (mut child, began) =
            (command.stdin(copy(0)?).stdout(copy(1)?).stderr(copy(2)?).spawn()?, Instant::now());
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            } else if limits.expired().is_some() || limits.deadline.is_none() && began.elapsed() > PATIENCE {
                child.kill().and_then(|()| child.wait())?;
                return Ok(Err(format!("{name} did not finish, and was stopped")));
            }
            std::thread::sleep(POLL);
        };
        let (file, mut bytes) = (&mut files[if status.success() { 1 } else { 2 }], Vec::new());
        file.rewind()?;
        file.take(MOST_BYTES).read_to_end(&mut bytes)?;
        let text = String::from_utf8_lossy(&bytes).into_owned();
        Ok(if status.success() {
            Ok(text)
        } else {
            Err(format!("{name} failed ({status}): {}", text.trim_end()))
        })
    };
    run().unwrap_or_else(|cause: std::io::Error| Err(format!("cannot run {name}: {cause}")))
}
