//! Where an architecture's manual and herd7 differ, or the manual leaves a result open.

use crate::support::*;
use overtake_engines::*;
use overtake_litmus::log::Observation;

/// The verdicts in a built-in model, as the manual has it and as herd7 does. Its twin must agree on both.
fn verdicts(text: &str, name: &str) -> [Observation; 2] {
    [Reading::Manual, Reading::Herd7].map(|reading| {
        let model = models::builtin_in(name, reading).unwrap();
        let [own, twins] = [&model, &model.as_checks()]
            .map(|model| run(|limits| model.check(&parse(text), &Settings::default(), limits)).unwrap());
        assert_eq!(summary(&own), summary(&twins), "{reading:?}\n{text}");
        own.observation().unwrap()
    })
}

fn warnings(text: &str, model: &str) -> Vec<(u32, String)> {
    let found = answer(text, model, &Settings::default()).unwrap();
    found.warnings.into_iter().map(|warning| (warning.at.line, warning.message)).collect()
}

#[test]
fn an_sc_acquires_only_if_it_also_releases() {
    let passing = |suffix: &str| {
        let reader = format!("lr.w t0,(a1); sc.w{suffix} t1,t0,(a1); lw t2,0(a0)");
        let threads = ["li t0,1; sw t0,0(a0); fence w,w; sw t0,0(a1)", &reader];
        machine("RISCV", "0:a0=x; 0:a1=y; 1:a0=x; 1:a1=y;", &threads, "exists (1:t0=1 /\\ 1:t1=0 /\\ 1:t2=0)")
    };
    assert_eq!(verdicts(&passing(".aq"), "riscv"), [Sometimes; 2]);
    assert_eq!(verdicts(&passing(".aqrl"), "riscv"), [Never; 2]);
}

#[test]
fn the_operand_of_an_amo_is_no_address() {
    let buffering = |amo: &str| {
        let threads = [&format!("lw t0,0(a0); {amo}; sw t2,0(a1)"), "lw t0,0(a1); fence r,w; sw t2,0(a0)"];
        let init = "0:a0=x; 0:a1=y; 0:a2=z; 1:a0=x; 1:a1=y; 0:t2=1; 1:t2=1;";
        machine("RISCV", init, &threads, "exists (0:t0=1 /\\ 1:t0=1)")
    };
    assert_eq!(verdicts(&buffering("amoadd.w x0,t0,(a2)"), "riscv"), [Sometimes, Never]);
    let address_too = "xor t1,t0,t0; add t1,t1,a2; amoswap.w x0,t0,(t1)";
    assert_eq!(verdicts(&buffering(address_too), "riscv"), [Never; 2]);
}

#[test]
fn a_branch_on_a_stwcx_and_an_isync_acquire() {
    let passing = |after: &str| {
        let reader = format!("L:; lwarx r6,r0,%y; stwcx. %one,r0,%y; {after}; lwz r7,0(%x)");
        ppc(&[&reader, "stw %two,0(%x); lwsync; stw %two,0(%y)"], "exists (0:r6=2 /\\ 0:r7=0)")
    };
    assert_eq!(verdicts(&passing("bne L; isync"), "power"), [Never, Sometimes]);
    assert_eq!(verdicts(&passing("bne L"), "power"), [Sometimes; 2]);
    // One that fails may do so before its `lwarx` has a value.
    assert_eq!(verdicts(&passing("bne M; M:; isync"), "power"), [Sometimes; 2]);
}

#[test]
fn a_branch_on_a_stwcx_holds_back_a_write_and_passes_on_nothing() {
    let exchange = |own: &str| format!("L:; lwarx r1,r0,{own}; stwcx. %two,r0,{own}; bne L");
    let buffering = [&format!("{}; stw %one,0(%y)", exchange("%x")), "lwz r1,0(%y); lwsync; stw %one,0(%x)"];
    assert_eq!(verdicts(&ppc(&buffering, "exists (0:r1=1 /\\ 1:r1=1)"), "power"), [Never, Sometimes]);
    let side = |own, other| format!("{}; isync; lwz r2,0({other})", exchange(own));
    let store_buffering = ppc(&[&side("%x", "%y"), &side("%y", "%x")], "exists (0:r2=0 /\\ 1:r2=0)");
    assert_eq!(verdicts(&store_buffering, "power"), [Sometimes; 2]);
}

#[test]
fn an_index_in_an_address_counts_elements() {
    let store = |init, question| machine("AArch64", init, &["MOV W1,#9; STR W1,[X0]"], question);
    assert_eq!(
        verdict(&store("int slot[8]; 0:X0=slot[4];", "forall (slot[4]=9 /\\ 0:X0=slot[4])"), "sc"),
        Always
    );
    assert_eq!(
        verdict(&store("0:X0=slot+4; int slot[8];", "forall (slot[1]=9 /\\ 0:X0=slot[1])"), "sc"),
        Always
    );
    for init in ["int slot[2]; 0:X0=slot[4];", "int slot; 0:X0=slot[4];"] {
        let error = answer(&store(init, "exists (0:X1=9)"), "sc", &Settings::default()).unwrap_err();
        assert_eq!((error.at.line, &*error.message), (2, "`slot` has no element 4"));
    }
}

#[test]
fn a_status_register_that_is_an_operand_gets_a_warning() {
    let arm = |write: &str| machine("ARM", "0:R0=x;", &[&format!("LDREX R2,[R0]; {write}")], "exists (x=0)");
    let aarch64 =
        |write: &str| machine("AArch64", "0:X0=x;", &[&format!("LDXR W2,[X0]; {write}")], "exists (x=0)");
    for text in [
        arm("STREX R1,R1,[R0]"),
        arm("STREX R0,R1,[R0]"),
        aarch64("STXR W1,W1,[X0]"),
        aarch64("STLXR W0,W1,[X0]"),
    ] {
        assert!(
            matches!(&warnings(&text, "sc")[..], [(5, message)] if message.contains("status register")),
            "{text}"
        );
    }
    assert_eq!(
        [arm("STREX R3,R1,[R0]"), aarch64("STXR W3,W1,[X0]")].map(|text| warnings(&text, "sc")),
        [[], []]
    );
}

#[test]
fn a_conditional_write_that_may_miss_its_reservation_gets_a_warning() {
    let lines = |code: &str, model| {
        let text = machine("AArch64", "int a[2]; int* p=a; 0:X0=a; 0:X5=p;", &[code], "exists (a[1]=0)");
        warnings(&text, model)
            .into_iter()
            .map(|(line, message)| (line, message.contains("another address")))
            .collect::<Vec<_>>()
    };
    for model in ["aarch64", "sc"] {
        assert_eq!(lines("ADD X1,X0,#4; LDXR W2,[X0]; STXR W4,W3,[X1]", model), [(6, true)]);
        assert_eq!(lines("LDR X1,[X5]; LDXR W2,[X0]; STXR W4,W3,[X1]", model), [(6, true)]);
        assert_eq!(
            lines("LDR X1,[X5]; ADD X6,X1,#4; LDXR W2,[X6]; ADD X7,X1,#4; STXR W4,W3,[X7]", model),
            []
        );
        assert_eq!(lines("STXR W4,W3,[X0]; LDXR W2,[X0]; STXR W4,W3,[X0]", model), []);
    }
}
