//! What the tests share.

use overtake_cat::ModelError;
use overtake_engine::answer::Answer;
use overtake_engine::settings::{STACK_BYTES, Settings, Strategy};
use overtake_engines::Engine;
use overtake_litmus::{Error, Test};
use overtake_program::engine::Model;
use overtake_search::{Limits, Resources};

pub const SC: &str = "include \"cos.cat\" acyclic po | rf | co | fr";

/// Store buffering. Its reads have four outcomes, and `0 0` is the one that no interleaving has.
pub const SB: &str = "X86 SB\n{ }\nP0 | P1 ;\nMOV [x],$1 | MOV [y],$1 ;\nMOV EAX,[y] | MOV EAX,[x] ;\nexists (0:EAX=0 /\\ 1:EAX=0)\n";

pub fn load(text: &str) -> Result<Model, ModelError> {
    overtake_engines::models::from_cat_text(text, "m.cat", &Default::default())
}

#[track_caller]
pub fn model(text: &str) -> Model {
    load(text).unwrap_or_else(|error| panic!("{error}"))
}

/// Runs on a stack as large as a worker's.
pub fn answer_by(strategy: Strategy, test: &str, model: &Model) -> Result<Answer, Error> {
    let (test, settings) = (Test::parse(test).unwrap(), Settings { strategy, ..Settings::default() });
    let search =
        || model.check(&test, &settings, Limits { resources: &Resources::new(1 << 30), deadline: None });
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, search)
            .unwrap()
            .join()
            .unwrap()
    })
}

/// The answer, on which the two evaluators must agree.
#[track_caller]
pub fn answer(test: &str, model: &Model) -> Answer {
    let [compiled, plain] =
        [Strategy::Ordered, Strategy::Literal].map(|strategy| answer_by(strategy, test, model).unwrap());
    assert_eq!((&compiled.states, &compiled.flags), (&plain.states, &plain.flags));
    compiled
}

/// A test with one thread.
pub fn one_thread(arch: &str, init: &str, code: &[&str]) -> String {
    format!("{arch} T\n{{ {init} }}\nP0 ;\n{} ;\nlocations [x;]\n", code.join(" ;\n"))
}

/// After `start`, each expression of `present` holds something in some execution of the test, and none of `absent` does.
#[track_caller]
pub fn assert_holds(start: &str, test: &str, present: &[&str], absent: &[&str]) {
    let all = [present, absent].concat();
    let checks = all.iter().enumerate().map(|(n, expression)| format!("flag ~empty {expression} as e{n}\n"));
    let flags = answer(test, &model(&format!("{start}\n{}", String::from_iter(checks)))).flags;
    let found: Vec<&str> =
        (0..all.len()).filter(|n| flags.contains(&format!("e{n}"))).map(|n| all[n]).collect();
    assert_eq!(found, present);
}

/// Each final state as its values, with spaces between.
#[track_caller]
pub fn states(test: &str, model: &Model) -> Vec<String> {
    let words = |values: &[_]| values.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    answer(test, model).states.iter().map(|state| words(&state.values)).collect()
}
