//! Searches one model with `overtake-search` and with stateright, and prints states a second and bytes a state.
//!
//! ```sh
//! cargo run --release --manifest-path benches/stateright/Cargo.toml -- [MANAGERS]
//! ```
//!
//! Each search runs in a process of its own, so that its memory is the growth of that process's peak resident
//! size, whatever holds it. That is read from `/proc`, and so needs Linux.

mod model;

use model::{Commit, State};
use overtake_search::{Limits, Resources, Stop, explore};
use stateright::{Checker, Model};
use std::error::Error;
use std::process::Command;
use std::time::Instant;

const CHECKERS: [&str; 3] = ["overtake", "stateright-dfs", "stateright-bfs"];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [] => run_all("8"),
        [managers] => run_all(managers),
        [managers, checker, threads] => {
            let model = Commit::new(managers.parse()?).ok_or("give from 1 to 12 managers")?;
            measure(model, checker, threads.parse()?)
        }
        _ => Err("give only the number of resource managers".into()),
    }
}

fn run_all(managers: &str) -> Result<(), Box<dyn Error>> {
    println!(
        "{:16}{:>8}{:>12}{:>9}{:>12}{:>13}",
        "checker", "threads", "states", "seconds", "states/s", "bytes/state"
    );
    for checker in CHECKERS {
        for threads in ["1", "2"] {
            if !Command::new(std::env::current_exe()?).args([managers, checker, threads]).status()?.success()
            {
                return Err(format!("{checker} failed").into());
            }
        }
    }
    Ok(())
}

fn measure(model: Commit, checker: &str, threads: usize) -> Result<(), Box<dyn Error>> {
    let (idle, began) = (peak_bytes()?, Instant::now());
    let states = match checker {
        "overtake" => {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
            let limits = Limits { resources: &Resources::new(usize::MAX), deadline: None };
            let found = pool.install(|| explore(&model, &State::default(), limits));
            assert!(found.stop == Stop::Complete && found.outcomes().next().is_none());
            found.configurations as usize
        }
        "stateright-dfs" => states_of(model.checker().threads(threads).spawn_dfs().join()),
        "stateright-bfs" => states_of(model.checker().threads(threads).spawn_bfs().join()),
        _ => return Err(format!("unknown checker `{checker}`").into()),
    };
    let seconds = began.elapsed().as_secs_f64();
    let (rate, bytes) = (states as f64 / seconds, (peak_bytes()? - idle) as f64 / states as f64);
    println!("{checker:16}{threads:>8}{states:>12}{seconds:>9.2}{rate:>12.0}{bytes:>13.1}");
    Ok(())
}

fn states_of(checker: impl Checker<Commit>) -> usize {
    checker.assert_properties();
    checker.unique_state_count()
}

fn peak_bytes() -> Result<usize, Box<dyn Error>> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no peak size is known")?;
    Ok(1024 * line.trim_end_matches("kB").trim().parse::<usize>()?)
}
