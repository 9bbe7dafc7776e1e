//! Mixed sizes, pairs, structures, and marks in pointers.

use crate::random::for_all;
use crate::random_mixed::{X86Program, aarch64_with_loops, with_dependencies};
use crate::support::*;
use crate::witnesses::assert_witnesses_replay;
use overtake_engines::*;
use std::collections::BTreeSet;

/// A test in which `X10` holds the address of `x` in each thread.
fn aarch64(init: &str, threads: &[&str], question: &str) -> String {
    let addresses: String = (0..threads.len()).map(|thread| format!(" {thread}:X10=x;")).collect();
    machine("AArch64", &format!("{init}{addresses}"), threads, question)
}

fn refusal(text: &str, model: &str) -> String {
    answer(text, model, &Settings::default()).unwrap_err().to_string()
}

#[test]
fn x86_agrees_with_a_machine_of_plain_bytes() {
    for_all(80, 3, 6, |draws, _| {
        let program = X86Program::of(draws);
        for (model, has_buffers) in [("sc", false), ("tso", true)] {
            let found = states(&answer(&program.text(), model, &Settings::default()).unwrap());
            assert_eq!(
                BTreeSet::from_iter(found),
                program.states(has_buffers),
                "in {model}\n{}",
                program.text()
            );
        }
    });
}

#[test]
fn the_machines_agree_with_their_twins() {
    let compare = |text: &str, name: &str| {
        let twin = model(name).as_checks().file().unwrap().to_string();
        let [own, twins] = [name, &twin].map(|model| answer_if_small(text, model, &Settings::default()));
        if let Some((own, twins)) = own.zip(twins.filter(|twins| twins.status == Completion::Complete)) {
            assert_eq!(summary(&own), summary(&twins), "{text}");
        }
    };
    for_all(100, 3, 7, |draws, _| compare(&with_dependencies(draws, false), "aarch64"));
    for_all(100, 3, 7, |draws, _| compare(&with_dependencies(draws, true), "riscv"));
    for_all(60, 3, 4, |draws, _| {
        let text = aarch64_with_loops(draws);
        ["aarch64", "sc"].into_iter().for_each(|model| compare(&text, model));
    });
    for_all(40, 3, 6, |draws, _| compare(&X86Program::of(draws).text(), "tso"));
}

#[test]
fn witnesses_replay() {
    for_all(12, 3, 4, |draws, _| assert_witnesses_replay(&X86Program::of(draws).text(), "tso"));
    for_all(12, 2, 3, |draws, _| assert_witnesses_replay(&aarch64_with_loops(draws), "aarch64"));
}

#[test]
fn the_passes_that_are_left_out_add_no_state() {
    for_all(50, 3, 4, |draws, _| {
        let (text, unrolled) =
            (aarch64_with_loops(draws), Settings { unroll: Some(1), ..Settings::default() });
        let exact = answer_if_small(&text, "aarch64", &Settings::default());
        let longer =
            answer_if_small(&text, "aarch64", &Settings { without: vec![Reduction::Passes], ..unrolled });
        if let Some((exact, longer)) = exact.filter(|exact| exact.status == Completion::Complete).zip(longer)
        {
            assert!(states(&longer).iter().all(|state| states(&exact).contains(state)), "{text}");
        }
    });
}

#[test]
fn a_read_takes_its_bytes_from_several_writes() {
    let code = "MOV W0,#0x11; STRB W0,[X10,#1]; MOV W0,#0x2222; STRH W0,[X10,#4]; LDR X1,[X10]";
    let text = aarch64(
        "uint64_t x=0xf000000000000003;",
        &[code],
        "forall (0:X1=0xf000222200001103 /\\ x=0xf000222200001103)",
    );
    ["aarch64", "sc"].into_iter().for_each(|model| assert_eq!(verdict(&text, model), Always));
}

#[test]
fn an_aligned_access_is_atomic() {
    let halves = "MOV W0,#1; STR W0,[X10]; DMB SY; STR W0,[X10,#4]";
    assert_eq!(
        verdict(&aarch64("uint64_t x;", &[halves, "LDR X1,[X10]"], "exists (1:X1=0x100000000)"), "aarch64"),
        Never
    );
    // A pair is two accesses.
    let torn = "exists (1:X1=0 /\\ 1:X2=1)";
    assert_eq!(verdict(&aarch64("uint64_t x;", &[halves, "LDP W1,W2,[X10]"], torn), "aarch64"), Sometimes);

    let threads = ["li x1,1; sb x1,0(x4); fence rw,rw; sb x1,1(x4)", "lh x2,0(x4)"];
    let text = machine("RISCV", "uint16_t x; 0:x4=x; 1:x4=x;", &threads, "exists (1:x2=0x100)");
    assert_eq!(verdict(&text, "riscv"), Never);
    let as_in_herd7 = models::builtin_in("riscv", Reading::Herd7).unwrap();
    let found = run(|limits| as_in_herd7.check(&parse(&text), &Settings::default(), limits)).unwrap();
    assert_eq!(found.observation(), Some(Sometimes));
}

#[test]
fn an_interleaving_has_one_place_for_all_parts_of_an_access() {
    let text = aarch64(
        "uint64_t x;",
        &["MOV W0,#1; STR W0,[X10]; STR W0,[X10,#4]", "LDR X1,[X10]"],
        "exists (1:X1=0x100000000)",
    );
    let test = parse(&text);
    let goal = Goal::State(&test.condition.as_ref().unwrap().prop);
    let Ok(Explanation::Run(run)) =
        run(|limits| model("aarch64").explain(&test, goal, &Settings::default(), limits))
    else {
        panic!("no run");
    };
    let steps: Vec<&str> = run.steps.iter().map(|step| &*step.text).collect();
    assert_eq!(steps, ["W x(4-7)=1", "R x(0-3)=0", "R x(4-7)=1", "W x(0-3)=1"]);
    let cycle: Vec<&str> = run.execution.cycle().unwrap().iter().map(|edge| edge.relation.name()).collect();
    assert_eq!(cycle, ["po", "rf", "sm", "fr"]);
}

#[test]
fn no_model_tears_an_access_between_two_writes_that_cover_it() {
    let threads = ["MOV W0,#0x101; STRH W0,[X10]", "LDRH W1,[X10]; LDRB W2,[X10]"];
    let text = aarch64("uint16_t x;", &threads, "locations [1:X1;]");
    assert_eq!(states(&agreed(&text, "\"Anything\"")), ["0", "257"]);
}

#[test]
fn pairs_are_atomic() {
    let exclusive = "L:; LDXP X0,X1,[X10]; ADD X0,X0,#1; ADD X1,X1,#2; STXP W2,X0,X1,[X10]; CBNZ W2,L";
    let swap = "LDP X0,X1,[X10]; L:; MOV X4,X0; MOV X5,X1; ADD X2,X0,#1; ADD X3,X1,#2; CASPAL X0,X1,X2,X3,[X10]; \
                CMP X0,X4; B.NE L; CMP X1,X5; B.NE L";
    for threads in [[exclusive, exclusive], [exclusive, swap]] {
        assert_eq!(
            verdict_of_the_engine(&aarch64("uint64_t x[2];", &threads, "forall (x={2,4})"), "aarch64"),
            Always
        );
    }
    let (set, torn) = ("MOV X2,#1; MOV X3,#1; CASP X0,X1,X2,X3,[X10]", "exists (1:X0=1 /\\ 1:X1=0)");
    assert_eq!(
        verdict(&aarch64("uint64_t x[2];", &[set, "LDAR X0,[X10]; LDR X1,[X10,#8]"], torn), "aarch64"),
        Never
    );
    // With no `STXP`, its two reads need not belong together.
    assert_eq!(verdict(&aarch64("uint64_t x[2];", &[set, "LDXP X0,X1,[X10]"], torn), "aarch64"), Sometimes);

    let [first, second] =
        [1, 2].map(|n| format!("movq ${n},%rbx; movq ${n},%rcx; lock cmpxchg16b (x); sete %sil"));
    let text =
        machine("X86_64", "uint64_t x[2];", &[&first, &second], "locations [0:rdx; 0:rsi; 1:rax; 1:rsi; x;]");
    assert_eq!(states(&agreed(&text, "tso")), ["0 1 1 0 {1,1}", "2 0 0 1 {2,2}"]);
}

fn verdict_of_the_engine(text: &str, model: &str) -> overtake_litmus::log::Observation {
    answer(text, model, &Settings::default()).unwrap().observation().unwrap()
}

#[test]
fn a_conditional_write_of_another_size_fails_with_a_warning() {
    let found =
        agreed(&aarch64("uint64_t x;", &["LDXR X0,[X10]; STXR W1,W0,[X10]"], "locations [0:X1;]"), "aarch64");
    assert_eq!(states(&found), ["1"]);
    assert!(found.warnings[0].message.contains("another size"));
}

#[test]
fn overlap_is_refused_by_name_where_it_is_not_modelled() {
    let x86 = machine("X86_64", "", &["movl $1,(x); movb (x),%al"], "");
    let arm = machine("ARM", "0:R1=x;", &["STR R0,[R1]; LDRB R0,[R1]"], "");
    let ppc = ppc(&["stw %one,0(%x); lbz r1,0(%x)"], "");
    for (text, model) in [(&x86, "pso"), (&x86, "relaxed"), (&arm, "arm"), (&ppc, "power"), (&ppc, "sc")] {
        let message = refusal(text, model);
        assert!(message.contains(&format!("`{model}` does not run mixed sizes")), "{message}");
        assert!(message.contains("4 bytes on line 4, and 1 byte on line 5"), "{message}");
    }
    assert!(
        refusal(&machine("X86_64", "", &["lock cmpxchg16b (x)"], ""), "pso").contains("two words at once")
    );
}

#[test]
fn an_access_that_is_not_aligned_is_a_fault_of_the_runs_that_make_it() {
    let fault = |init, code| {
        agreed(&aarch64(init, &[code], ""), "aarch64").fault.map(|fault| fault.error.to_string())
    };
    for (init, code) in [
        ("uint64_t x;", "LDR W0,[X10,#2]"),
        ("uint8_t x[8];", "LDR W0,[X10,#2]"),
        ("uint8_t x[600];", "LDRH W0,[X10,#255]"),
        ("uint64_t x[4];", "ADD X10,X10,#8; LDXP X0,X1,[X10]"),
    ] {
        assert!(fault(init, code).unwrap().contains("is not aligned"), "{code}");
    }
    assert_eq!(fault("uint64_t x;", "LDRB W0,[X10]; CBZ W0,L; LDR W1,[X10,#2]; L:; LDR X2,[X10]"), None);
    // Axioms try the value of the addition as an address too, in a candidate that they forbid.
    let code = "LDR X1,[X11]; MOV W2,#1; LDADD X2,X3,[X1]; STR W2,[X1,#4]";
    let text = aarch64("uint64_t x; uint64_t *p=x; 0:X11=p;", &[code], "forall (x=0x100000001)");
    assert_eq!(verdict(&text, model("aarch64").file().unwrap()), Always);
}

#[test]
fn a_narrow_write_keeps_the_other_bytes_of_a_location_with_no_type() {
    for (init, code, value) in [
        ("x=256;", "STRB", "257"),
        ("x=0x500000000;", "STR", "0x500000001"),
        ("int *x=0x500000000;", "STR", "0x500000001"),
    ] {
        let text = aarch64(init, &[&format!("MOV W0,#1; {code} W0,[X10]")], &format!("forall (x={value})"));
        assert_eq!(verdict(&text, "aarch64"), Always, "{init}");
    }
}

#[test]
fn a_structure_is_laid_out_and_compared_as_in_c() {
    let text = aarch64(
        "struct s {uint16_t a; int8_t b;} x={-2,255};",
        &["STRB WZR,[X10,#3]"],
        "forall (x={-2,255} /\\ x={65534,-1})",
    );
    assert_eq!(verdict(&text, "aarch64"), Always);
    for init in ["struct s {int a; int b;} x; x.b=2;", "x.b=2; struct s {int a; int b;} x;"] {
        assert!(refusal(&aarch64(init, &["LDR W0,[X10,#4]"], ""), "aarch64").contains("is a field"));
    }
}

#[test]
fn a_long_array_has_cells_only_where_it_is_accessed() {
    let text =
        aarch64("uint32_t x[1000];", &["MOV W0,#7; STR W0,[X10,#3996]"], "forall (x[999]=7 /\\ x[998]=0)");
    assert_eq!(verdict(&text, "aarch64"), Always);
}

#[test]
fn a_structure_runs_in_every_model() {
    let init = "struct queue { int *head; uint32_t taken; int16_t left; } q = {node, 1, -2}; int node=5;";
    let question = "forall (q.head=0 /\\ q.taken=6 /\\ q.left=-3 /\\ q={0,6,-3})";
    let power = "ld r1,0(%q); lwz r1,0(r1); lwz r2,0(%t); add r1,r1,r2; stw r1,8(%q); lha r1,12(%q); addi r1,r1,-1; \
                 sth r1,12(%q); li r1,0; std r1,0(%q)";
    let text = machine("PPC", &format!("{init} %q=q; %t=q.taken;"), &[power], question);
    for model in ["sc", "tso", "pso", "rmo", "relaxed", "power"] {
        assert_eq!(verdict(&text, model), Always, "in {model}");
    }
    assert_eq!(parse(&parse(&text).to_string()).init[0].fields, parse(&text).init[0].fields);
    assert!(
        refusal(&text.replace("q.left", "q.lefty"), "sc")
            .contains("`q` has no field `lefty` (did you mean `left`?)")
    );
}

#[test]
fn fields_can_be_accessed_together() {
    let init = "struct { uint16_t serving; uint16_t next; } x = {1, 2};";
    let text = aarch64(
        init,
        &["MOV W0,#0x10000; LDADD W0,W1,[X10]; LDRH W2,[X10]"],
        "forall (0:X1=0x20001 /\\ 0:X2=1 /\\ x.next=3)",
    );
    assert_eq!(verdict(&text, "aarch64"), Always);
}

#[test]
fn a_powerpc_test_must_not_depend_on_the_order_of_bytes() {
    let text = |init| {
        machine(
            "PPC",
            &format!("{init} 0:r2=x;"),
            &["li r1,3; stw r1,4(r2); lwz r3,4(r2)"],
            "forall (0:r3=3)",
        )
    };
    assert_eq!(verdict(&text("uint64_t x;"), "power"), Always);
    assert!(refusal(&text("uint64_t x=1;"), "power").contains("order of bytes"));
}

#[test]
fn the_low_bits_of_an_address_can_be_set_tested_and_masked_off() {
    let code = "ORR X1,X10,#1; EOR X1,X1,#2; AND X2,X1,#7; UBFX X3,X1,#1,#1; BIC X4,X1,#3; LDR W5,[X4]; TST X1,#4; CSET X6,EQ";
    let text = aarch64("int x=5;", &[code], "forall (0:X1=x+3 /\\ 0:X2=3 /\\ 0:X3=1 /\\ 0:X5=5 /\\ 0:X6=1)");
    assert_eq!(verdict(&text, "aarch64"), Always);
    // The other bits would depend on where `x` lies.
    for code in [
        "LSL X1,X10,#3; MUL X1,X1,X1; AND X1,X1,#0xff",
        "AND X1,X10,#0xff",
        "ORR X1,X10,#16",
        "LSL X1,X10,#3",
        "AND X1,X10,#-64",
    ] {
        assert!(agreed(&aarch64("", &[code], "locations [0:X1;]"), "aarch64").fault.is_some(), "{code}");
    }
}

#[test]
fn an_address_that_is_taken_apart_can_be_put_together() {
    for code in [
        "LDR X1,[X10]; LSR X2,X1,#2; LSL X2,X2,#2",
        "LDR X1,[X10]; ORR X2,X1,#0x8000000000000000; AND X2,X2,#0xffffffffffff",
        "LDRB W1,[X10]; ORR W1,W1,#1; STRB W1,[X10]; LDR X2,[X10]; AND X2,X2,#-2; STR X2,[X10]",
    ] {
        let text =
            aarch64("int y=5; int *x=y;", &[&format!("{code}; LDR W3,[X2]")], "forall (0:X3=5 /\\ x=y)");
        assert_eq!(verdict(&text, "aarch64"), Always, "{code}");
    }
    let code = "orb $1,%al; btsq $63,%rbx; btrq $63,%rbx; movb $7,%cl";
    let text = machine(
        "X86_64",
        "0:rax=x; 0:rbx=x; 0:rcx=x;",
        &[code],
        "forall (0:rax=x+1 /\\ 0:rbx=x /\\ 0:rcx=7)",
    );
    assert_eq!(verdict(&text, "tso"), Always);
}

#[test]
fn addresses_can_be_compared_by_xor_or_by_subtraction() {
    let code = "EOR X2,X10,X11; CMP X2,#3; CSET X3,LS; EOR X2,X10,X12; CMP X2,#3; CSET X4,LS; CMP X12,#3; B.LS L; SUB X2,X10,X11; CBZ X2,L; MOV X5,#1; L:";
    let text = aarch64("0:X11=y; 0:X12=x+1;", &[code], "forall (0:X3=0 /\\ 0:X4=1 /\\ 0:X5=1)");
    assert_eq!(verdict(&text, "aarch64"), Always);
}

#[test]
fn an_atomic_byte_can_be_built_on_the_word_round_it() {
    let add = |byte: u8| {
        format!(
            "addi a0,a0,{byte}; andi a1,a0,-4; slli a2,a0,3; li a3,1; sllw a3,a3,a2; L:; lr.w a4,(a1); add a4,a4,a3; \
             sc.w a5,a4,(a1); bnez a5,L; lbu a6,0(a0)"
        )
    };
    let question = "forall (x={1,3,3,5} /\\ 0:a6=3 /\\ 1:a6=5)";
    let text = machine("RISCV", "uint8_t x[4]={1,2,3,4}; 0:a0=x; 1:a0=x;", &[&add(1), &add(3)], question);
    assert_eq!(verdict_of_the_engine(&text, "riscv"), Always);
}
