//! The register events that a model sees if it says `catdep`.

use crate::support::*;

/// Those of `relations` that hold some pair, in one AArch64 thread.
fn not_empty<'a>(code: &[&str], relations: &[&'a str]) -> Vec<&'a str> {
    let test = format!("AArch64 T\n{{ 0:X20=x; 0:X21=y; }}\nP0 ;\n{} ;\nlocations [x;]\n", code.join(" ;\n"));
    let checks =
        relations.iter().enumerate().map(|(n, relation)| format!("flag ~empty {relation} as r{n}\n"));
    let flags = answer(&test, &model(&format!("\"T\" catdep\n{}", String::from_iter(checks)))).flags;
    (0..relations.len()).filter(|n| flags.contains(&format!("r{n}"))).map(|n| relations[n]).collect()
}

#[track_caller]
fn assert_has(code: &[&str], present: &[&str], absent: &[&str]) {
    assert_eq!(not_empty(code, &[present, absent].concat()), present);
}

#[test]
fn a_load_goes_from_its_address_to_its_register() {
    assert_has(
        &["LDR W1,[X20]"],
        &["[Rreg] ; iico_data ; [R] ; iico_data ; [Wreg]", "same-instance & Rreg * Wreg"],
        &["DATA", "rf-reg", "iico_ctrl", "po", "B"],
    );
}

#[test]
fn a_store_tells_its_value_from_its_address() {
    assert_has(
        &["MOV W1,#1", "STR W1,[X20]"],
        &[
            "[Wreg] ; rf-reg ; [DATA] ; iico_data ; [W]",
            "[Rreg \\ DATA] ; iico_data ; [W]",
            "rf-reg & loc & po",
        ],
        &["rf-reg ; [Rreg \\ DATA]", "rf & rf-reg", "M & (Rreg | Wreg)"],
    );
}

#[test]
fn a_register_is_read_from_its_last_write() {
    let through = "[R] ; (iico_data | rf-reg)+ ; [W]";
    assert_has(&["LDR W1,[X20]", "ADD W1,W1,#1", "STR W1,[X21]"], &[through], &[]);
    assert_has(&["LDR W1,[X20]", "MOV W1,#1", "STR W1,[X21]"], &[], &[through]);
}

#[test]
fn a_branch_is_an_event_even_if_its_way_is_known() {
    let to_branch = "[R] ; (iico_data | rf-reg)+ ; [BCC] ; po ; [W]";
    assert_has(&["LDR W1,[X20]", "CMP W1,#1", "B.EQ L", "L:", "STR WZR,[X21]"], &[to_branch], &["PRED"]);
    assert_has(&["LDR W1,[X20]", "MOV W2,#1", "CBZ W2,L", "L:", "STR WZR,[X21]"], &["BCC"], &[to_branch]);
}

#[test]
fn the_condition_of_a_select_only_picks() {
    assert_has(
        &["LDR W1,[X20]", "MOV W3,#3", "CMP W1,#0", "CSEL W2,W3,W3,EQ", "STR W2,[X21]"],
        &["[R] ; (iico_data | rf-reg)+ ; [PRED] ; iico_ctrl ; (iico_data | rf-reg)+ ; [W]"],
        &["[R] ; (iico_data | rf-reg)+ ; [W]", "BCC"],
    );
}

#[test]
fn the_write_of_an_atomic_instruction_follows_its_read_in_three_ways() {
    let ways =
        ["[R] ; iico_order ; [W]", "[R] ; iico_data ; [W]", "[R] ; iico_data ; [PRED] ; iico_ctrl ; [W]"];
    for (instruction, way) in ["SWP", "LDADD", "CAS"].into_iter().zip(ways) {
        assert_eq!(not_empty(&[&format!("{instruction} W1,W2,[X20]")], &ways), [way]);
    }
}

#[test]
fn only_a_model_that_says_catdep_has_them() {
    let error = load("\"T\" empty rf-reg").err().unwrap().to_string();
    assert!(error.contains("`rf-reg` is not defined"), "{error}");
}
