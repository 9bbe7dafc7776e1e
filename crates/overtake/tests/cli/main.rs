//! The binary from end to end, on files that the tests make.

mod accept;
mod archives;
mod c;
mod cat;
mod cautions;
mod check;
mod count;
mod distinguish;
mod expect;
mod explain;
mod first;
mod formats;
mod inputs;
#[cfg(unix)]
mod limits;
mod manual;
mod namesakes;
mod other_commands;
mod programs;
mod release;
mod report;
mod resume;
mod scratch;
mod shards;
#[cfg(target_os = "linux")]
mod stopping;
mod whole_files;
