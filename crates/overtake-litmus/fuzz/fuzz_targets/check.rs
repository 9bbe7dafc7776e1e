//! A whole test, searched for a moment with and without reductions. Both must find the same final states.

#![no_main]

use overtake_engines::Engine;
use overtake_engines::{Completion, Model, Reduction, STACK_BYTES, Settings, State};
use overtake_fuzz::with_text;
use overtake_litmus::Test;
use overtake_search::{Limits, Resources};
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(10);
const MEMORY_BUDGET: usize = 256 << 20;

static MODELS: LazyLock<[Model; 6]> = LazyLock::new(|| {
    let names = ["tso", "relaxed", "power", "aarch64", "riscv", "arm"];
    names.map(|name| overtake_engines::models::builtin(name).expect("a built-in model"))
});

/// The final states, if the search finds them all in time.
fn final_states(test: &Test, model: &Model, without: &[Reduction]) -> Option<Vec<State>> {
    let settings = Settings { without: without.to_vec(), ..Settings::default() };
    let resources = Resources::new(MEMORY_BUDGET);
    let limits = Limits { resources: &resources, deadline: Some(Instant::now() + PATIENCE) };
    let answer = model.check(test, &settings, limits).ok()?;
    (answer.status == Completion::Complete && answer.fault.is_none()).then_some(answer.states)
}

fn search(test: &Test) {
    for model in MODELS.iter() {
        if let Some(reduced) = final_states(test, model, &[])
            && let Some(unreduced) = final_states(test, model, &Reduction::ALL)
        {
            assert_eq!(reduced, unreduced, "in {}", model.name());
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_text(bytes, |text| {
    if let Ok(test) = Test::parse(text) {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || search(&test));
        worker.expect("a thread to run on").join().expect("a search with no panic");
    }
}));
