//! Register events, on random AArch64 programs: a model that works out its dependencies from them must agree with one
//! that is given them.

use crate::random::for_all;
use crate::random_load_store::{AARCH64, AARCH64_WITHOUT_LOOPS};
use crate::support::*;
use crate::witnesses::assert_witnesses_replay;
use overtake_engines::*;
use std::cell::RefCell;
use std::collections::BTreeSet;

const DEPENDENCIES: [&str; 6] = ["addr", "data", "ctrl", "pick-addr", "pick-data", "pick-ctrl"];

/// Defines `found-addr` and so on, from nothing but register events.
const FROM_REGISTERS: &str = r#""from registers" catdep
    let computes = rf-reg | [Rreg] ; iico_data ; [Wreg]
    let chooses = [Rreg] ; iico_data ; [PRED] ; iico_ctrl ; iico_data? ; [Wreg]
    let loaded = [R] ; iico_data ; [Wreg]
    let computed = loaded ; computes*
    let picked = (loaded | [R] ; iico_data ; [PRED] ; iico_ctrl ; [Wreg]) ; (computes | chooses)*
    let to-address = [Rreg \ DATA] ; iico_data ; [M]
    let to-value = [DATA] ; iico_data ; [W]
    let to-branch = [Rreg] ; iico_data ; ([BCC] ; po | [PRED] ; iico_ctrl ; [W])
    let found-addr = computed ; to-address
    let found-data = computed ; to-value | [R] ; iico_data ; [W]
    let found-ctrl = computed ; to-branch
    let found-pick-addr = (picked ; to-address) \ found-addr
    let found-pick-data = (picked ; (to-value | [Rreg] ; iico_data ; [PRED] ; iico_ctrl ; [W]) | [R] ; iico_data ; [PRED] ; iico_ctrl ; [W]) \ found-data
    let found-pick-ctrl = (picked ; to-branch) \ found-ctrl
"#;

/// The built-in model `aarch64`, with those in place of the dependencies that it is given.
fn aarch64_from_registers() -> String {
    let (_title, checks) =
        include_str!("../../../overtake-cat/library/aarch64.cat").split_once('\n').unwrap();
    let renamed = DEPENDENCIES.map(|name| format!("let {name} = found-{name}\n")).concat();
    format!("{FROM_REGISTERS}{renamed}{checks}")
}

#[test]
fn register_events_give_the_dependencies_that_other_models_are_given() {
    // What is computed from a read is also chosen by it, so only the union says anything of picks.
    let flags = DEPENDENCIES.map(|name| {
        let plain = name.trim_start_matches("pick-");
        format!(
            "let given = ({name} | {plain}) & (M * M) \\ same-instance
             let found = (found-{name} | found-{plain}) & (M * M) \\ same-instance
             flag ~empty given \\ found | found \\ given as wrong-{name}
             flag ~empty found-{name} as {name}\n"
        )
    });
    let (model, raised) = (format!("{FROM_REGISTERS}{}", flags.concat()), RefCell::new(BTreeSet::new()));
    for_all(200, 2, 6, |draws, _| {
        let text = AARCH64.program(draws);
        // Which of addr, data and neither the reservation of an exclusive pair counts as is a matter of convention.
        if !text.contains("STXR") {
            let flags = answer(&text, &model, &Settings::default()).unwrap().flags;
            assert!(!flags.iter().any(|flag| flag.starts_with("wrong")), "{flags:?}\n{text}");
            raised.borrow_mut().extend(flags);
        }
    });
    assert_eq!(raised.into_inner(), DEPENDENCIES.map(String::from).into());
}

#[test]
fn a_model_of_register_events_has_the_states_of_the_built_in_one() {
    let model = aarch64_from_registers();
    for_all(150, 3, 6, |draws, _| {
        let text = AARCH64.program(draws);
        let [found, given] =
            [&model, "aarch64"].map(|model| answer(&text, model, &Settings::default()).unwrap());
        assert_eq!(summary(&found), summary(&given), "{text}");
    });
}

#[test]
fn the_two_evaluators_agree_on_register_events_and_their_witnesses_replay() {
    let model = aarch64_from_registers();
    for_all(40, 2, 4, |draws, _| {
        let text = AARCH64_WITHOUT_LOOPS.program(draws);
        agreed(&text, &model);
        assert_witnesses_replay(&text, &model);
    });
}
