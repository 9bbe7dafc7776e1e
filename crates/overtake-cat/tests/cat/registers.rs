//! The register events that a model sees if it says `catdep`.

use crate::support::*;
use overtake_engine::settings::Strategy;

const CATDEP: &str = "\"T\" catdep";

/// In one AArch64 thread.
#[track_caller]
fn assert_has(code: &[&str], present: &[&str], absent: &[&str]) {
    assert_holds(CATDEP, &one_thread("AArch64", "0:X20=x; 0:X21=y;", code), present, absent);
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
        let others: Vec<&str> = ways.into_iter().filter(|&other| other != way).collect();
        assert_has(&[&format!("{instruction} W1,W2,[X20]")], &[way], &others);
    }
}

#[test]
fn only_the_reads_that_give_an_address_are_in_addr() {
    let code = ["LDR W1,[X20]", "ADD W2,W1,#1", "STR W2,[X21]"];
    let present = ["[ADDR] ; iico_data ; [R]", "[ADDR] ; iico_data ; [W]", "Rreg \\ ADDR \\ DATA"];
    assert_has(&code, &present, &["rf-reg ; [ADDR]", "ADDR & DATA", "ADDR \\ Rreg"]);
}

#[test]
fn the_operands_of_csel_and_stxr_are_data_only_up_to_herd7_7_58() {
    for code in [["CMP W1,#0", "CSEL W2,W3,W3,EQ"], ["LDXR W1,[X20]", "STXR W2,W3,[X20]"]] {
        assert_has(&code, &["DATA"], &[]);
        assert_has(&code, &[], &["DATA", "EX \\ M"]);
    }
    assert_has(&["CAS W1,W2,[X20]"], &["[DATA] ; iico_data ; [W]"], &["EX"]);
    let arm = one_thread("ARM", "0:R8=x;", &["LDREX R1,[R8]", "STREX R2,R3,[R8]"]);
    assert_holds(CATDEP, &arm, &["[DATA] ; iico_data ; [W & EX]"], &["iico_ctrl"]);
}

#[test]
fn the_flags_decide_a_conditional_instruction_of_arm() {
    let from_read = "[R] ; (iico_data | rf-reg)+";
    let picks = |target: &str| format!("{from_read} ; iico_ctrl ; (iico_data | rf-reg)* ; [{target}]");
    let test =
        |code: &[&str]| one_thread("ARM", "0:R8=x; 0:R9=y;", &[&["LDR R1,[R8]", "CMP R1,#0"], code].concat());
    let computes = format!("{from_read} ; [M]");
    assert_holds(CATDEP, &test(&["STREQ R2,[R9]"]), &[&picks("W"), "iico_ctrl ; [DATA]"], &[&computes, "B"]);
    assert_holds(CATDEP, &test(&["LDREQ R2,[R9]"]), &[&picks("R"), "iico_ctrl ; [ADDR]"], &[&computes]);
    assert_holds(CATDEP, &test(&["MOVEQ R2,#1", "STR R2,[R9]"]), &[&picks("W")], &[&computes]);
    // One that is skipped decides nothing, and neither kind decides the next instruction.
    assert_holds(CATDEP, &test(&["MOVNE R2,#1", "STR R2,[R9]"]), &[], &["iico_ctrl"]);
    assert_holds(CATDEP, &test(&["MOVEQ R3,#1", "STR R2,[R9]"]), &["iico_ctrl"], &[&picks("W")]);
}

#[test]
fn threads_with_the_same_code_are_searched_in_one_order() {
    let code = ["LDXR W1,[X20]", "STXR W2,W1,[X20]", "LDR W3,[X20]", "STR W3,[X20]"];
    let rows: String = code.iter().map(|line| format!("{line} | {line} | {line} ;\n")).collect();
    let test = format!("AArch64 T\n{{ 0:X20=x; 1:X20=x; 2:X20=x; }}\nP0 | P1 | P2 ;\n{rows}exists (x=1)\n");
    let size = |start: &str| {
        answer_by(Strategy::Ordered, &test, &model(&format!("{start} {SC}"))).unwrap().size.configurations
    };
    assert_eq!(size(CATDEP), size(""));
    // Such a model could tell a loop from its passes written out.
    assert!(size("let apart = same-instr") > size(""));
}

#[test]
fn the_passes_of_a_loop_have_the_same_static_events() {
    let code = ["MOV W1,#2", "L:", "STP W2,W3,[X20]", "SUB W1,W1,#1", "CBNZ W1,L"];
    let test = one_thread("AArch64", "int x[2]; 0:X20=x;", &code).replace("[x;]", "[0:X1;]");
    let present =
        ["same-static & po & W * W", "(same-instr \\ same-static) & po & W * W", "same-static & [Rreg]"];
    let absent =
        ["same-static \\ same-instr", "(same-static & W * W) \\ loc", "same-static & same-instance \\ id"];
    assert_holds(CATDEP, &test, &present, &absent);
}
