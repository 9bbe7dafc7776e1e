//! Standard output and standard error. `println!` would panic on a closed pipe or a full disk.

use overtake_results::Failure;
use std::io::{self, Write};

/// Writes results to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()).map_err(Failure::writing)
}

/// Writes diagnostics to standard error, with no newline added. A failure has nowhere to be told.
pub fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
