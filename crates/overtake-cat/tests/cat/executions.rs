//! Which executions a model is offered, and what it is told of them.

use crate::support::*;
use overtake_engine::settings::Strategy;

fn ppc(first: &[&str], second: &[&str], observed: &str) -> String {
    let cell = |code: &[&str], line: usize| code.get(line).copied().unwrap_or_default().to_owned();
    let rows: String = (0..first.len().max(second.len()))
        .map(|line| format!("{} | {} ;\n", cell(first, line), cell(second, line)))
        .collect();
    format!("PPC T\n{{ %x=x; %y=y; %p=p; p=x; %one=1; %two=2; }}\nP0 | P1 ;\n{rows}locations [{observed}]\n")
}

#[test]
fn nothing_is_assumed_that_the_model_does_not_check() {
    let test = ppc(&["lwz r1,0(%x)", "stw %one,0(%x)", "stw %two,0(%x)"], &[], "0:r1; x;");
    assert_eq!(states(&test, &model("")), ["0 1", "0 2", "1 1", "1 2", "2 1", "2 2"]);
    assert_eq!(states(&test, &model("include \"cos-opt.cat\"")), ["0 2"]);
}

#[test]
fn a_value_cannot_come_out_of_thin_air_but_a_branch_can() {
    let load_buffering = |between: &[&str]| {
        let thread = |from: &str, to: &str| {
            let code = [&["lwz r1,0(%from)"], between].concat();
            code.iter().map(|line| line.replace("from", from).replace("to", to)).collect::<Vec<_>>()
        };
        let (first, second) = (thread("x", "y"), thread("y", "x"));
        let [first, second] =
            [&first, &second].map(|code| code.iter().map(String::as_str).collect::<Vec<_>>());
        states(&ppc(&first, &second, "0:r1; 1:r1;"), &model(""))
    };
    assert_eq!(load_buffering(&["stw r1,0(%to)"]), ["0 0"]);
    assert_eq!(
        load_buffering(&["xor r2,r1,r1", "addi r2,r2,1", "stw r2,0(%to)"]),
        ["0 0", "0 1", "1 0", "1 1"]
    );
    assert_eq!(load_buffering(&["cmpwi r1,1", "bne L", "stw %one,0(%to)", "L:"]), ["0 0", "1 1"]);
}

#[test]
fn a_location_may_depend_on_a_value_that_is_read() {
    let test = ppc(
        &["stw %one,0(%y)", "stw %y,0(%p)"],
        &["lwz r1,0(%p)", "lwz r2,0(r1)", "stw %two,0(r1)"],
        "1:r2; x; y;",
    );
    assert_eq!(states(&test, &model(SC)), ["0 2 1", "1 0 2"]);
}

#[test]
fn a_bad_address_is_a_fault_only_if_the_model_allows_the_run() {
    let test = ppc(&["lwz r1,0(%p)", "lwz r2,0(r1)", "stw %one,0(%p)"], &[], "0:r2;");
    assert!(answer(&test, &model("")).fault.is_some());
    assert!(answer(&test, &model(SC)).fault.is_none());
}

#[test]
fn dependencies_barriers_and_atomic_pairs_have_their_names() {
    let flags = |test: &str| {
        let names = ["addr", "data", "ctrl", "ctrlisync", "lwsync", "mfence", "lxsx", "amo", "X", "F", "B"];
        answer(test, &model(&names.map(|name| format!("flag ~empty {name} as {name}\n")).concat())).flags
    };
    let after_read = |code: &[&str]| flags(&ppc(&[&["lwz r1,0(%x)"], code].concat(), &[], ""));
    assert_eq!(after_read(&["xor r2,r1,r1", "lwzx r3,r2,%y"]), ["addr"]);
    assert_eq!(after_read(&["lwsync", "stw r1,0(%y)"]), ["F", "data", "lwsync"]);
    assert_eq!(
        after_read(&["cmpw r1,r1", "beq L", "L:", "isync", "lwz r2,0(%y)"]),
        ["B", "F", "ctrl", "ctrlisync"]
    );
    assert_eq!(after_read(&["lwarx r2,r0,%y", "stwcx. %one,r0,%y"]), ["X", "lxsx"]);
    assert_eq!(flags(&SB.replace("MOV [x],$1", "XCHG [x],EBX")), ["X", "amo"]);
}

#[test]
fn a_branch_of_x86_is_no_event_as_in_herd7() {
    let test = "X86 T\n{ }\nP0 ;\nMOV EAX,[x] ;\nCMP EAX,$0 ;\nJE L ;\nL: ;\nMOV [y],$1 ;\nlocations [y;]\n";
    let flags =
        "flag ~empty B as B flag ~empty ctrl as ctrl flag ~empty po ; po as between flag ~empty po as po";
    assert_eq!(answer(test, &model(flags)).flags, ["po"]);
}

/// Each list is what herd7 7.58 gives.
#[test]
fn atomic_instructions_have_the_dependencies_that_they_have_in_herd7() {
    let flags = ["addr", "data", "ctrl"]
        .map(|name| format!("flag ~empty ({name} ; [W]) \\ same-instance as {name}\n"));
    let to_a_write = |arch: &str, init: &str, code: &[&str]| {
        let test = format!("{arch} T\n{{ {init} }}\nP0 ;\n{} ;\nlocations [x;]\n", code.join(" ;\n"));
        answer(&test, &model(&flags.concat())).flags
    };
    let riscv = |code: &[&str]| to_a_write("RISCV", "0:x6=x; 0:x7=y;", code);
    assert_eq!(riscv(&["lw x5,0(x6)", "amoswap.w x0,x5,(x7)"]), ["addr", "data"]);
    let code = ["LDR W1,[X6]", "CAS W1,W2,[X7]"];
    assert_eq!(to_a_write("AArch64", "0:X6=x; 0:X7=y;", &code), ["ctrl"]);

    // Only the reserved address is made from the value read.
    let code = ["lw x5,0(x6)", "xor x5,x5,x5", "add x5,x5,x7", "lr.w x8,0(x5)", "sc.w x9,x0,0(x7)"];
    assert!(riscv(&code).is_empty());
    let code = ["LDR R1,[R6]", "EOR R1,R1,R1", "ADD R1,R1,R7", "LDREX R2,[R1]", "STREX R3,R4,[R7]"];
    assert_eq!(to_a_write("ARM", "0:R6=x; 0:R7=y;", &code), ["addr"]);
    let code = ["lwz r1,0(r6)", "xor r1,r1,r1", "lwarx r2,r1,r7", "stwcx. r4,r0,r7"];
    assert_eq!(to_a_write("PPC", "0:r6=x; 0:r7=y;", &code), ["data"]);
}

#[test]
fn the_twin_of_sc_runs_an_update_that_is_one_event() {
    let add = "amoadd.w x5,x7,(x6)";
    let test = format!(
        "RISCV T\n{{ 0:x6=x; 1:x6=x; 0:x7=1; 1:x7=1; }}\nP0 | P1 ;\n{add} | {add} ;\nlocations [x;]\n"
    );
    assert_eq!(states(&test, &model("include \"sc-twin.cat\"")), ["2"]);
}

#[test]
fn a_swap_of_ml_is_atomic_in_a_model_of_powerpc() {
    let test = "ML T\n{ l = 0; }\nP0 { r0 := swap l 1 }\nP1 { r1 := swap l 2 }\nlocations [r0; r1;]\n";
    assert_eq!(states(test, &model("include \"power-twin.cat\"")), ["0 1", "2 0"]);
}

#[test]
fn locks_and_threads_of_ml_are_refused() {
    let test = "ML T\n{ }\nP0 { lock l in x := 1 }\nexists (x=1)\n";
    let error = answer_by(Strategy::Ordered, test, &model(SC)).unwrap_err();
    assert_eq!(
        (error.at.line, &*error.message),
        (3, "a `.cat` model has no events for locks, `spawn` or `join`")
    );
}

#[test]
fn a_function_is_run_even_if_it_lists_coherence_orders_on_small_tests() {
    let model = model(
        "let rec drop(s, n) = match n with {} -> s || _ ++ m -> match s with {} -> {} || _ ++ r -> drop(r, m) end end
         let orders(s, r) = match drop(classes-loc(s), {{}, {{}}, {{{}}}, {{{{}}}}, {{{{{}}}}}, {{{{{{}}}}}}}) with
           {} -> orders-by-location(s, r) || _ ++ _ -> {}
         end
         with co from orders(W, co0)",
    );
    let writes = |count| {
        let code: String = (0..count).map(|n| format!("MOV [x{n}],$1 ;\n")).collect();
        states(&format!("X86 T\n{{ }}\nP0 ;\n{code}exists (x0=1)\n"), &model)
    };
    assert_eq!(writes(6), ["1"]);
    assert!(writes(7).is_empty());
}

#[test]
fn coherence_orders_are_chosen_pair_by_pair() {
    // Sixteen writes to one location have far too many orders to list.
    let test = ppc(&["stw %one,0(%x)"; 8], &["stw %two,0(%x)"; 8], "x;");
    let model = model("include \"cross.cat\" with co from generate_cos(co0) acyclic po | co");
    assert_eq!(answer_by(Strategy::Ordered, &test, &model).unwrap().states.len(), 2);
}

#[test]
fn an_order_follows_paths_through_events_that_it_does_not_order() {
    // In `S`, only a read and a write of `y` lead from one write of `x` to the other.
    let test = ppc(&["stw %two,0(%x)", "stw %one,0(%y)"], &["lwz r1,0(%y)", "stw %one,0(%x)"], "1:r1; x;");
    for statements in [
        "include \"cos.cat\" with o from linearisations(W, rf | po) acyclic o | co",
        "include \"cross.cat\" with co from generate_cos(co0 | rf | po)",
        "include \"cross.cat\" with co from generate_cos(co0 | W * W & (rf | po | rf ; po))",
        "let co0 = co0 | rf | po include \"cos.cat\"",
        "include \"cos.cat\" with o from linearisations(classes([W]), lift(classes([M]), rf | po))
         acyclic delift(o) | co",
    ] {
        assert_eq!(states(&test, &model(statements)), ["0 1", "0 2", "1 1"], "{statements}");
    }
    // A cycle leaves no order if it goes through an event of the set, and else does no harm.
    assert!(states(&test, &model("with o from linearisations(W, po | po^-1)")).is_empty());
    assert_eq!(states(&test, &model("with o from linearisations(IW, po | po^-1)")).len(), 4);
}
