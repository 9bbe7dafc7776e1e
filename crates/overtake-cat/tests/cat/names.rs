//! The names that herd7 gives a model, in 7.58 and since. Each is given or refused, and none is left to a `try`.

use crate::support::*;

const LR_SC_AND_AMO: [&str; 3] = ["lr.w x5,0(x6)", "sc.w x7,x5,0(x6)", "amoswap.w x8,x5,(x6)"];

#[test]
fn x_has_no_exclusive_access_in_a_model_that_asks_for_ex() {
    let test = one_thread("RISCV", "0:x6=x;", &LR_SC_AND_AMO);
    let (exclusive, atomic) = ("X & udr(lxsx)", "X & R & W");
    for start in ["", "let EX = W let f(EX) = EX let a = EX", "let f(EX) = EX"] {
        assert_holds(start, &test, &[exclusive, atomic, "AMO"], &["AMO \\ (R & W)"]);
    }
    for start in ["let EX = try EX with emptyset", "let f(EX) = EX let a = EX"] {
        assert_holds(start, &test, &[atomic, "EX & R", "EX & W"], &[exclusive, "EX & X"]);
    }
    let cas = one_thread("AArch64", "0:X6=x;", &["CAS W1,W2,[X6]"]);
    assert_holds("", &cas, &["X & R", "X & W"], &["EX", "AMO"]);
    let exchange = one_thread("X86", "", &["XCHG [x],EAX"]);
    assert_holds("", &exchange, &["X & R", "AMO & W"], &["EX", "AMO & R"]);
}

#[test]
fn a_try_finds_a_name_only_in_the_architectures_that_have_it() {
    let either = ["try SYNC with MFENCE", "try fencerel(DMB) with try fencerel(MFENCE) with fencerel(SYNC)"];
    let x86 = one_thread("X86", "", &["MOV [x],$1", "MFENCE", "MOV [x],$2"]);
    let ppc = one_thread("PPC", "0:r2=x;", &["stw r1,0(r2)", "sync", "stw r1,0(r2)"]);
    for start in ["", "\"T\" catdep"] {
        assert_holds(start, &x86, &[either[0], either[1], "try A with W"], &["try LFENCE with W"]);
        assert_holds(start, &ppc, &[either[0], either[1], "try LFENCE with W"], &["try EIEIO with W"]);
    }
    let release = one_thread("RISCV", "0:x6=x;", &["sw.rl x5,0(x6)"]);
    assert_holds("", &release, &["try Rel with emptyset", "L"], &["try L with emptyset"]);
    let arm = one_thread("ARM", "0:R1=x;", &["STR R0,[R1]", "DMB ISHST", "DMB ISH"]);
    assert_holds("", &arm, &["try DMB.ISH with {}", "DMB.ISHST"], &["try DMB.ISHST with {}"]);
}

#[test]
fn what_no_test_has_is_empty_and_not_undefined() {
    let names = "tst success control aligned partial_po inv-field";
    let sets = "S NT AF E1 DC.CIVAC IC.IALLU MMU SVC GCS FAULT-RD TLBIIS ADDR DATA";
    let tried = names.split(' ').map(|name| format!("try {name} with id"));
    let tried: Vec<String> = tried.chain(sets.split(' ').map(|name| format!("try {name} with _"))).collect();
    let test = one_thread("AArch64", "0:X1=x;", &["STR W0,[X1]", "DMB SY"]);
    assert_holds("", &test, &[], &tried.iter().map(String::as_str).collect::<Vec<_>>());
    let either_form = ["at-least-one-writable(W, po) & W", "at-least-one-writable(po) ; po", "EXEC \\ M"];
    assert_holds("", &test, &[], &either_form);
}

#[test]
fn same_instr_holds_through_the_passes_of_a_loop() {
    let code = ["MOV W1,#2", "L:", "SWP W2,W3,[X6]", "SUB W1,W1,#1", "CBNZ W1,L", "STR W1,[X6]"];
    let present = ["same-instr & rmw", "same-instr & po"];
    let absent = ["same-instance \\ same-instr", "[IW] ; same-instr", "[W \\ X] ; same-instr \\ id"];
    assert_holds("", &one_thread("AArch64", "0:X6=x;", &code), &present, &absent);
}

#[test]
fn the_low_order_bits_of_an_address_are_its_offset() {
    let code = ["LDR X5,[X4]", "STR W0,[X1]", "STR W0,[X2]", "LDR W0,[X5,#4]"];
    let test = one_thread("AArch64", "int a[2]; int *p=a; 0:X1=x; 0:X2=a; 0:X4=p;", &code);
    let present = ["same-low-order-bits & po & W * W", "same-low-order-bits & rf"];
    assert_holds(
        "",
        &test,
        &present,
        &["same-low-order-bits & po & W * R", "(loc & M * M) \\ same-low-order-bits"],
    );
}

#[test]
fn a_name_that_is_not_given_is_refused_even_in_a_try() {
    for name in
        ["loc2events", "tag2scope", "depend", "equiv-spec", "iico_data", "Rreg", "rf-reg", "same-static"]
    {
        for text in [format!("empty {name}"), format!("empty try {name} with 0")] {
            let shown = load(&text).err().unwrap().to_string();
            assert!(shown.contains(&format!("overtake does not give this model `{name}`")), "{shown}");
        }
    }
}

#[test]
fn a_name_is_not_needed_where_it_meets_what_is_empty() {
    let absent =
        ["[NExp] ; iico_data & loc ; [W]", "[TLBI] & iico_data", "[TLBI] ; only-with-page-tables ; po"];
    assert_holds("", SB, &[], &absent);
    for text in ["empty [R] ; iico_data", "empty 0 | iico_data", "empty [TLBI] & misspelt"] {
        assert!(load(text).is_err(), "{text}");
    }
}
