//! Models that other engines run, stated as checks. With these, those models can say which cycle they forbid.

use crate::files::{File, Sources};
use overtake_litmus::Arch;
use overtake_program::engine::{Model, Reading};
use overtake_program::language::Languages;
use std::sync::OnceLock;

/// A twin in each reading, once it has been asked for.
type Made = [OnceLock<Model>; 2];

fn read(name: &str, reading: Reading, languages: Languages, made: &Made) -> Model {
    let make = || {
        let (file, text) =
            File::built_in(name).zip(File::built_in_text(name)).expect("each twin is built in");
        let model = crate::build(name, Sources::alone(file, reading.variants()), None, languages);
        model.expect("the built-in models are valid").with_file(text)
    };
    made[reading as usize].get_or_init(make).clone()
}

/// `sc`, as checks.
pub fn sc(reading: Reading, languages: Languages) -> Model {
    static MADE: Made = [const { OnceLock::new() }; 2];
    read("sc-twin.cat", reading, languages, &MADE)
}

/// `tso`, as checks.
pub fn tso(reading: Reading, languages: Languages) -> Model {
    static MADE: Made = [const { OnceLock::new() }; 2];
    read("tso-twin.cat", reading, languages, &MADE)
}

/// `power`, as checks.
pub fn power(reading: Reading, languages: Languages) -> Model {
    static MADE: Made = [const { OnceLock::new() }; 2];
    read("power-twin.cat", reading, languages, &MADE)
}

/// The model of an architecture or a language, under its own name. It runs no other tests.
fn of_architecture(
    arch: Arch,
    text: &'static str,
    reading: Reading,
    languages: Languages,
    made: &Made,
) -> Model {
    let make = || {
        let name = languages(arch).default_model();
        let model = crate::build(
            name,
            Sources::alone(File::from_text(name, text), reading.variants()),
            Some(arch),
            languages,
        );
        model.expect("the built-in models are valid").with_file(text).with_reading(reading)
    };
    made[reading as usize].get_or_init(make).clone()
}

/// `aarch64`, as checks.
pub fn aarch64(reading: Reading, languages: Languages) -> Model {
    static MADE: Made = [const { OnceLock::new() }; 2];
    of_architecture(Arch::AArch64, include_str!("../library/aarch64.cat"), reading, languages, &MADE)
}

/// `riscv`, as checks.
pub fn riscv(reading: Reading, languages: Languages) -> Model {
    static MADE: Made = [const { OnceLock::new() }; 2];
    of_architecture(Arch::RiscV, include_str!("../library/riscv.cat"), reading, languages, &MADE)
}

/// `arm`, as checks.
pub fn arm(reading: Reading, languages: Languages) -> Model {
    static MADE: Made = [const { OnceLock::new() }; 2];
    of_architecture(Arch::Arm, include_str!("../library/arm.cat"), reading, languages, &MADE)
}

/// `rc11`, which is only ever checks.
pub fn rc11(reading: Reading, languages: Languages) -> Model {
    static MADE: Made = [const { OnceLock::new() }; 2];
    of_architecture(Arch::C, include_str!("../library/rc11.cat"), reading, languages, &MADE)
}
