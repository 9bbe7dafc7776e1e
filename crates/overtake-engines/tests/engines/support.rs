//! What the tests share.

use overtake_engines::*;
use overtake_litmus::log::Observation;
use overtake_litmus::{Error, Test};
use overtake_search::{Limits, Resources};

pub use Observation::{Always, Never, Sometimes};

pub fn parse(text: &str) -> Test {
    Test::parse(text).unwrap_or_else(|error| panic!("{}", error.render("test", text)))
}

/// A built-in model, or the text of a model file. That of a `.cat` file starts with its title in quotes.
pub fn model(name: &str) -> Model {
    if name.starts_with('"') {
        return overtake_engines::models::from_cat_text(name, "model.cat", &Default::default())
            .unwrap_or_else(|error| panic!("{error}"));
    }
    overtake_engines::models::builtin(name)
        .unwrap_or_else(|| overtake_engines::models::from_toml(name, "file").unwrap())
}

/// Runs `work` on `threads` workers, within `budget` bytes.
pub fn on<T: Send>(threads: usize, budget: usize, work: impl FnOnce(Limits<'_>) -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build().unwrap();
    pool.install(|| work(Limits { resources: &Resources::new(budget), deadline: None }))
}

pub fn run<T: Send>(work: impl FnOnce(Limits<'_>) -> T + Send) -> T {
    on(1, 1 << 30, work)
}

pub fn with(strategy: Strategy) -> Settings {
    Settings { strategy, ..Settings::default() }
}

pub fn answer(text: &str, model_name: &str, settings: &Settings) -> Result<Answer, Error> {
    run(|limits| model(model_name).check(&parse(text), settings, limits))
}

/// The answer, unless the search is too large for a quick test. That goes by its size, and so is the same on every machine.
pub fn answer_if_small(text: &str, model_name: &str, settings: &Settings) -> Option<Answer> {
    const MOST_WORK: u32 = 12_000;
    let resources = &Resources::new(1 << 20).for_at_most(MOST_WORK);
    let found =
        run(|_| model(model_name).check(&parse(text), settings, Limits { resources, deadline: None }));
    Some(found.unwrap()).filter(|found| !matches!(found.status, Completion::Timeout | Completion::Memory))
}

/// The answer, on which the ordered engine and the literal one must agree.
#[track_caller]
pub fn agreed(text: &str, model_name: &str) -> Answer {
    let ordered = answer(text, model_name, &Settings::default()).unwrap();
    if model_name != "power" {
        let literal = answer(text, model_name, &with(Strategy::Literal)).unwrap();
        assert_eq!(summary(&ordered), summary(&literal), "{text}");
    }
    ordered
}

#[track_caller]
pub fn verdict(text: &str, model_name: &str) -> Observation {
    let answer = agreed(text, model_name);
    answer.observation().unwrap_or_else(|| panic!("{answer:?}"))
}

/// Each final state as its values with spaces between.
pub fn states(answer: &Answer) -> Vec<String> {
    let words = |state: &State| state.values.iter().map(Value::to_string).collect::<Vec<_>>().join(" ");
    answer.states.iter().map(words).collect()
}

pub fn summary(answer: &Answer) -> (Completion, bool, Vec<String>, bool) {
    (answer.status, answer.fault.is_some(), states(answer), answer.hangs())
}

/// An `ML` test, one thread to a line from line 3 on.
pub fn ml(init: &str, threads: &[&str], question: &str) -> String {
    let threads: String =
        threads.iter().enumerate().map(|(n, code)| format!("P{n} {{ {code} }}\n")).collect();
    format!("ML T\n{{ {init} }}\n{threads}{question}\n")
}

/// A test in machine code, whose threads have `;` between their instructions. The first is on line 4.
pub fn machine(arch: &str, init: &str, threads: &[&str], question: &str) -> String {
    let columns: Vec<Vec<&str>> = threads.iter().map(|code| code.split(';').collect()).collect();
    let row = |cells: Vec<String>| cells.join(" | ") + " ;\n";
    let mut text =
        format!("{arch} T\n{{ {init} }}\n{}", row((0..threads.len()).map(|n| format!("P{n}")).collect()));
    for line in 0..columns.iter().map(Vec::len).max().unwrap() {
        text += &row(columns.iter().map(|column| column.get(line).unwrap_or(&"").to_string()).collect());
    }
    text + question + "\n"
}

/// A PowerPC test in which `%x`, `%y` and `%z` hold those addresses, and `%one` and `%two` those numbers.
pub fn ppc(threads: &[&str], question: &str) -> String {
    machine("PPC", "%x=x; %y=y; %z=z; %one=1; %two=2;", threads, question)
}

/// A test in C whose threads have the locations `x`, `y`, `z` and `l`, one thread to a line from line 3 on.
pub fn c(threads: &[&str], question: &str) -> String {
    let thread = |(number, code)| format!("P{number}(int *x, int *y, int *z, int *l) {{ {code} }}\n");
    format!("C T\n{{ }}\n{}{question}\n", threads.iter().enumerate().map(thread).collect::<String>())
}

/// The model in the folder `tagged`, which has a `.bell` file, macros and locks.
pub fn tagged() -> Model {
    let mut conf = models::conf::Conf::default();
    conf.read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/tagged/tagged.cfg").as_ref())
        .unwrap_or_else(|error| panic!("{error}"));
    models::from_cat_file(&conf.model.unwrap(), &conf.options).unwrap_or_else(|error| panic!("{error}"))
}
