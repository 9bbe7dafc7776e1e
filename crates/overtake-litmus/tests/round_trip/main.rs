//! Printing a test and reading it gives it back.

mod machine;
mod ml;
mod question;

use overtake_litmus::condition::Prop;
use overtake_litmus::{Arch, Code, Init, Name, Position, Test};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use proptest::{collection::vec, option, sample::select};

const NOWHERE: Position = Position { line: 0, column: 0 };

fn name(choices: &'static [&'static str]) -> impl Strategy<Value = Name> + Clone {
    select(choices).prop_map(Name::from)
}

fn integer() -> impl Strategy<Value = i64> {
    prop_oneof![-2..12i64, any::<i64>(), Just(i64::MIN)]
}

fn test(arch: Arch) -> impl Strategy<Value = Test> {
    let header = (
        name(&["SB", "2+2W+[a-b]", "a:b", "<\"é\">"]),
        option::of(select(&["", "exists { | ; (*", "a \"b\" c"][..]).prop_map(String::from)),
        vec((name(&["Cycle", "Com"]), name(&["", "Rfe Fre", "0:x={F}"])), 0..3),
        option::of(any::<u32>()),
    );
    let program: BoxedStrategy<(Vec<Init>, Code)> =
        if arch == Arch::Ml { ml::program().boxed() } else { machine::program(arch).boxed() };
    (header, program, question::question(arch)).prop_map(
        move |((name, title, info, unroll), (init, code), (locations, filter, condition))| Test {
            arch,
            name,
            title,
            info,
            unroll,
            init,
            code,
            locations,
            filter,
            condition,
        },
    )
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_printed_test_reads_back(test in prop_oneof![test(Arch::Ppc), test(Arch::X86), test(Arch::X86_64), test(Arch::Ml)]) {
        let text = test.to_string();
        let read = Test::parse(&text).map_err(|error| error.render("printed", &text));
        prop_assert_eq!(read.as_ref(), Ok(&test), "{}", text);
        if let Some(condition) = &test.condition {
            let logged = Prop::parse(&condition.prop.to_string(), &test).ok();
            prop_assert_eq!(logged.as_ref(), Some(&condition.prop));
        }
    }
}
