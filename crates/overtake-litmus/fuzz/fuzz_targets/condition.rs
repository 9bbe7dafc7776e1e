//! A proposition that stands alone, about a test in each language.

#![no_main]

use overtake_fuzz::check_error;
use overtake_litmus::{Test, condition::Prop};
use std::sync::LazyLock;

static TESTS: LazyLock<[Test; 4]> = LazyLock::new(|| {
    [
        "PPC t { int v[2]; } P0 | P1; lwz r1,0(%a) | lwz r1,0(%b);",
        "X86 t {} P0 | P1;",
        "X86_64 t {} P0 | P1;",
        "ML t {} P0 {}",
    ]
    .map(|text| Test::parse(text).expect("a valid test"))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    for test in TESTS.iter() {
        match Prop::parse(&text, test) {
            Ok(prop) => {
                for printed in [format!("{prop}"), format!("{prop:#}")] {
                    assert_eq!(Prop::parse(&printed, test).ok().as_ref(), Some(&prop), "{printed}");
                }
            }
            Err(error) => check_error(&error, &text.replace('\r', "\n")),
        }
    }
});
