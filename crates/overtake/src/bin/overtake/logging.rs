//! Logs, through `tracing`.

use overtake_batch::output;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

/// Logs to standard error what `-v` asks for, or else RUST_LOG.
pub fn start(verbosity: u8) {
    let filter = match verbosity {
        0 => match std::env::var("RUST_LOG").ok().filter(|text| !text.is_empty()).map(|text| text.parse()) {
            Some(Ok(filter)) => filter,
            Some(Err(cause)) => return output::tell(&format!("warning: RUST_LOG is ignored: {cause}\n")),
            None => return,
        },
        1 => Targets::new().with_default(Level::INFO),
        2 => Targets::new().with_default(Level::DEBUG),
        _ => Targets::new().with_default(Level::TRACE),
    };
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .log_internal_errors(false);
    tracing_subscriber::registry().with(lines).with(filter).init();
}
