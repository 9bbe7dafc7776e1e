//! Ctrl-C and SIGTERM.

use overtake_results::Failure;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// From now on a signal sets the flag that is returned, and does not end the process.
pub fn catch() -> Result<Arc<AtomicBool>, Failure> {
    let interrupt = Arc::<AtomicBool>::default();
    #[cfg(unix)]
    watch(interrupt.clone()).map_err(|cause| Failure::new(format!("cannot catch signals: {cause}")))?;
    Ok(interrupt)
}

/// The first signal stops the searches. A later one ends the process, unless it comes so soon that it
/// is the same request: `timeout` signals its child, and then its whole group.
#[cfg(unix)]
fn watch(interrupt: Arc<AtomicBool>) -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use std::sync::atomic::Ordering::Relaxed;
    use std::time::{Duration, Instant};

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let watch = move || {
        let mut first = None;
        for signal in signals.forever() {
            interrupt.store(true, Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_secs(1) {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}
