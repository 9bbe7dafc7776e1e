//! Spells a description as a litmus test in C, and runs that in the `.cat` form of `rc11`.

use super::description::{Description, LOCATIONS, Statement, VALUE_BITS};
use overtake_base::Place;
use overtake_engines::{Completion, Engine, Settings, Value, models};
use overtake_litmus::Test;

/// The test, and its places in the order in which `main` returns them.
fn litmus(description: &Description) -> (String, Vec<Place>) {
    let locations = || (0..LOCATIONS).map(|location| format!("x{location}"));
    let parameters: String = locations().map(|name| format!("atomic_int *{name}, ")).collect();
    let (mut text, mut places) = ("C random\n{}\n".to_owned(), Vec::new());
    for (thread, (code, _)) in (0..).zip(&description.threads) {
        text += &format!("P{thread}({parameters}int *plain) {{\n");
        let mut last = "0".to_owned();
        for (index, statement) in code.iter().enumerate() {
            let line = match *statement {
                Statement::Load(at, order) => {
                    format!("int r{index} = atomic_load_explicit(x{at}, memory_order_{});", order.name())
                }
                Statement::Store(at, value, order) => {
                    format!("atomic_store_explicit(x{at}, {value}, memory_order_{});", order.name())
                }
                Statement::Exchange(at, value, order) => {
                    format!(
                        "int r{index} = atomic_exchange_explicit(x{at}, {value}, memory_order_{});",
                        order.name()
                    )
                }
                Statement::Fence(order) => format!("atomic_thread_fence(memory_order_{});", order.name()),
                Statement::PlainWrite => "*plain = 1;".into(),
                Statement::If(value, _) => format!("if ({last} == {value}) {{ int seen = *plain; }}"),
                _ => unreachable!("the program has no loop and no compare-and-swap"),
            };
            if matches!(statement, Statement::Load(..) | Statement::Exchange(..)) {
                last = format!("r{index}");
                places.push(Place::Register(thread, last.as_str().into()));
            }
            text += &format!("  {line}\n");
        }
        text += "}\n";
    }
    places.extend(locations().map(|name| Place::Memory(name.into())));
    let shown: String = places.iter().map(|place| format!("{place:#}; ")).collect();
    (format!("{text}locations [{shown}]\n"), places)
}

/// What `main` can return, or `None` if the model flags a race.
pub fn results(description: &Description) -> Option<Vec<u64>> {
    let (text, places) = litmus(description);
    let (test, model) = (Test::parse(&text).unwrap(), models::builtin("rc11").unwrap());
    let answer = super::within(1 << 20, |limits| model.check(&test, &Settings::default(), limits)).unwrap();
    assert_eq!(answer.status, Completion::Complete, "{text}");
    let columns: Vec<usize> =
        places.iter().map(|place| answer.places.iter().position(|shown| shown == place).unwrap()).collect();
    let number = |value: &Value| {
        if let Value::Int(number) = value { *number as u64 } else { panic!("{value} in {text}") }
    };
    let result = |values: &[Value]| {
        columns.iter().fold(0, |result, &column| result << VALUE_BITS | number(&values[column]))
    };
    let mut results: Vec<u64> = answer.states.iter().map(|state| result(&state.values)).collect();
    results.sort_unstable();
    // A race is the only thing that the model flags here.
    answer.flags.is_empty().then_some(results)
}
