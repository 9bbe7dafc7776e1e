//! Machine code: instructions, conditions, reservations and loops.

use crate::support::*;
use overtake_engines::*;

#[track_caller]
fn only_state(text: &str, model: &str) -> String {
    states(&agreed(text, model)).join(", ")
}

#[test]
fn powerpc_instructions_compute_as_the_architecture_says() {
    let cases = [
        ("li r2,7; li r3,5; subf r1,r3,r2", "2"),
        ("li r2,-7; li r3,2; divw r1,r2,r3; mulli r1,r1,3", "-9"),
        ("lis r1,1; ori r1,r1,3; xori r1,r1,1; addis r1,r1,1", "131074"),
        ("li r0,9; addi r1,r0,1", "1"),
        ("li r2,0x1234; rlwinm r1,r2,4,16,23", "8960"),
        ("li r1,-1; li r2,0; rlwimi r1,r2,0,28,31", "-16"),
        ("li r2,-1; clrldi r1,r2,56", "255"),
        ("li r2,-1; cmplwi r2,5; mfcr r1; srwi r1,r1,28", "4"),
        ("li r2,6; andi. r3,r2,1; bne L; li r1,1; L:", "1"),
        ("li r2,1; cmpwi r2,2; bge L; li r1,1; L:; ble M; li r1,2; M:", "1"),
        ("beq L; li r1,1; L:; blr; li r1,2", "1"),
        ("li r0,8; stwx %two,r0,%x; lwzx r1,r0,%x", "2"),
        ("lis r2,0x8000; stw r2,0(%x); lwa r3,0(%x); cmpwi r3,0; mfcr r1; srwi r1,r1,28", "8"),
    ];
    for (code, expected) in cases {
        for model in ["power", "relaxed"] {
            assert_eq!(only_state(&ppc(&[code], "locations [0:r1;]"), model), expected, "{code}");
        }
    }
}

#[test]
fn x86_instructions_compute_as_the_hardware_does() {
    let cases = [
        ("X86", "MOV EAX,$5; MOV [x],$2; XCHG [x],EAX; ADD EAX,[x]", "7"),
        ("X86", "MOV EAX,$-1; CMP EAX,$1; JL L; MOV EAX,$0; L:; CMP EAX,$1; JA M; MOV EAX,$0; M:", "-1"),
        ("X86", "MOV EAX,$-1; ADD EAX,$1; INC EAX; JC L; MOV EAX,$9; L:", "1"),
        ("X86", "MOV EBX,$4; LOCK CMPXCHG [x],EBX; MOV EBX,$5; LOCK CMPXCHG [x],EBX; ADD EAX,[x]", "8"),
        ("X86_64", "movq $3,%rax; lock xaddq %rax,(x); lock xaddq %rax,(x)", "3"),
        (
            "X86_64",
            "movq $0x100000000,%rax; lock cmpxchgl %ebx,(x); cmpq $0,%rax; je L; movq $1,%rax; L:",
            "1",
        ),
        ("X86_64", "movq $0x1234,%rax; movb $1,%ah", "308"),
    ];
    for (arch, code, expected) in cases {
        let question = if arch == "X86" { "locations [0:EAX;]" } else { "locations [0:rax;]" };
        assert_eq!(only_state(&machine(arch, "", &[code], question), "tso"), expected, "{code}");
    }
}

#[test]
fn addresses_can_be_moved_exchanged_and_told_apart_but_have_no_order() {
    let walk = "MOV EAX,$-4; ADD ESI,$8; ADD ESI,EAX; DEC ECX; JNE L; MOV [ESI],$1; L:";
    assert_eq!(
        only_state(&machine("X86", "int v[2]; 0:ESI=v; 0:ECX=1;", &[walk], "locations [v;]"), "tso"),
        "{0,1}"
    );
    let swap = machine(
        "X86_64",
        "p=a; 0:rax=a; 0:rbx=b;",
        &["lock cmpxchgq %rbx,(p); lock cmpxchgq %rax,(p)"],
        "locations [0:rax; p;]",
    );
    assert_eq!(only_state(&swap, "tso"), "b b");
    assert_eq!(only_state(&ppc(&["cmpw %x,%y; beq L; li r1,1; L:"], "locations [0:r1;]"), "power"), "1");
    for code in ["cmpw %x,%y; blt L; li r1,1; L:", "cmpw %x,%y; mfcr r1"] {
        assert!(agreed(&ppc(&[code], "locations [0:r1;]"), "power").fault.is_some(), "{code}");
    }
}

#[test]
fn two_places_are_compared_by_their_bits() {
    let text = machine("PPC", "uint32_t x=0xffffffff; 0:r2=x;", &["lwz r1,0(r2)"], "exists (0:r1=[x])");
    assert_eq!(verdict(&text, "power"), Always);
    let mistake = answer(&text.replace("[x]", "r2"), "power", &Settings::default()).unwrap_err();
    assert!(mistake.to_string().contains("`0:r2`"));
}

#[test]
fn very_many_final_states_mind_the_budget() {
    let test = |cells: usize| {
        let each =
            |value: &str| (0..cells).map(|n| format!("stw {value},{}(%v);", 4 * n)).collect::<String>();
        let init = format!("int v[{cells}]; %v=v; %one=1; %two=2;");
        parse(&machine("PPC", &init, &[&each("%one"), &each("%two")], "locations [v;]"))
    };
    let within = |cells| {
        on(1, 8 << 20, |limits| model("power").check(&test(cells), &Settings::default(), limits)).unwrap()
    };
    assert_eq!((within(10).states.len(), within(40).status), (1024, Completion::Memory));
}

#[test]
fn a_locked_instruction_is_one_step_between_two_syncs() {
    let x86 = |threads: &[&str], question| verdict(&machine("X86", "", threads, question), "tso");
    assert_eq!(x86(&["INC [x]", "INC [x]"], "exists (x=1)"), Sometimes);
    assert_eq!(x86(&["LOCK INC [x]", "LOCK INC [x]"], "exists (x=1)"), Never);
    assert_eq!(x86(&["MOV [x],$1", "MOV EAX,$2; XCHG [x],EAX"], "exists (1:EAX=1 /\\ x=1)"), Never);
    let buffering = ["MOV [x],$1; LOCK INC [z]; MOV EAX,[y]", "MOV [y],$1; MFENCE; MOV EAX,[x]"];
    assert_eq!(x86(&buffering, "exists (0:EAX=0 /\\ 1:EAX=0)"), Never);
}

#[test]
fn places_are_read_by_their_types() {
    let init = "uint8_t b = 255; int v[2] = {1, 2}; uint64_t 0:r4; 0:r2=v; p=q;";
    let code = "li r1,-1; mr r4,r1; stw r1,4(r2); addi r2,r2,4";
    let text = machine(
        "PPC",
        init,
        &[code],
        "locations [0:r2; 0:r4; 0:r9; b; p; v;] exists (0:r1=0xffffffff /\\ v[1]=-1)",
    );
    let answer = agreed(&text, "power");
    assert_eq!(states(&answer), ["-1 v+4 18446744073709551615 0 255 q {1,-1} -1"]);
    assert_eq!(answer.observation(), Some(Always));
}

#[test]
fn a_filter_drops_states_and_hides_its_places() {
    let text =
        ppc(&["stw %one,0(%x)", "lwz r1,0(%x); lwz r2,0(%x)"], "filter (1:r1=1) forall (1:r2=0 => x=2)");
    assert_eq!((only_state(&text, "power"), verdict(&text, "power")), ("1 1".into(), Always));
}

#[test]
fn a_spinlock_around_a_counter_is_decided() {
    let counter = "lwz r2,0(%y); addi r2,r2,1; stw r2,0(%y)";
    let take = "L:; lwarx r1,r0,%x; cmpwi r1,0; bne L; stwcx. %one,r0,%x; bne L; isync";
    for (release, expected) in [("lwsync", Never), ("nop", Sometimes)] {
        let thread = format!("{take}; {counter}; {release}; stw r1,0(%x)");
        for model in ["power", "relaxed"] {
            let answer =
                answer(&ppc(&[&thread, &thread], "exists (y=1)"), model, &Settings::default()).unwrap();
            assert_eq!((answer.status, answer.observation()), (Completion::Complete, Some(expected)));
        }
    }
    for start in ["L:; MOV EAX,$1", "MOV EAX,$1; L:"] {
        let thread = &format!("{start}; XCHG [l],EAX; CMP EAX,$0; JNE L; INC [x]; MOV [l],$0");
        assert_eq!(verdict(&machine("X86", "", &[thread, thread], "exists (x=2)"), "tso"), Always);
    }
}

#[test]
fn a_reservation_is_for_one_address_and_one_store() {
    let increment = "L:; lwarx r1,r0,%x; addi r1,r1,1; stwcx. r1,r0,%x; bne L";
    for model in ["power", "sc", "relaxed"] {
        assert_eq!(only_state(&ppc(&[increment, increment], "locations [x;]"), model), "2");
        assert_eq!(only_state(&ppc(&["lwarx r1,r0,%x; stwcx. %one,r0,%y"], "locations [y;]"), model), "0");
        let twice = "lwarx r1,r0,%x; stwcx. %one,r0,%x; stwcx. %two,r0,%x";
        assert_eq!(only_state(&ppc(&[twice], "locations [x;]"), model), "0, 1");
    }
}

#[test]
fn a_pass_that_renews_a_reservation_is_not_a_spin() {
    let renewing = "lwarx r1,r0,%x; sync; stw %one,0(%z); L:; lwz r2,0(%y); cmpwi r2,0; bne M; lwarx r1,r0,%x; b L; \
        M:; stwcx. %two,r0,%x";
    let text = ppc(
        &[renewing, "lwz r3,0(%z); sync; stw %one,0(%x); sync; stw %one,0(%y)"],
        "exists (1:r3=1 /\\ x=2)",
    );
    for model in ["power", "sc"] {
        assert_eq!(answer(&text, model, &Settings::default()).unwrap().observation(), Some(Sometimes));
    }
}

#[test]
fn a_bound_that_is_given_holds_even_for_a_loop_that_would_end_by_itself() {
    let text = ppc(&["L:; addi r1,r1,1; stw r1,0(%x); cmpwi r1,4; bne L"], "exists (x=4)");
    assert_eq!((verdict(&text, "sc"), verdict(&text, "power")), (Always, Always));
    let unrolled = |unroll| answer(&text, "power", &Settings { unroll, ..Settings::default() }).unwrap();
    assert_eq!((unrolled(Some(2)).status, unrolled(Some(2)).observation()), (Completion::Bounded, None));
    assert_eq!(unrolled(Some(3)).observation(), Some(Always));
    assert_eq!(agreed(&text.replacen('\n', "\nUnroll=2\n", 1), "sc").status, Completion::Bounded);
}

#[test]
fn a_bad_access_is_a_fault_only_if_the_model_lets_it_happen() {
    let reader = "lwz r1,0(%y); cmpwi r1,0; beq L; isync; lwz r2,0(%x); lwz r3,0(r2); L:";
    let fault = |barrier| {
        agreed(&ppc(&[&format!("stw %z,0(%x); {barrier}; stw %one,0(%y)"), reader], ""), "power").fault
    };
    assert!(fault("lwsync").is_none());
    assert_eq!(fault("nop").unwrap().error.at.line, 9);
}

#[test]
fn what_cannot_run_is_refused_with_its_line() {
    let cases = [
        ("nop; lzw r1,0(%x)", "did you mean `lwz`?"),
        ("nop; li r1", "operand 2 of `li`"),
        ("nop; isync r1", "too many operands"),
        ("stw %one,0(%x); lbz r1,0(%x)", "4 bytes on line 4, and 1 byte on line 5"),
    ];
    for (code, cause) in cases {
        let error = answer(&ppc(&[code], ""), "power", &Settings::default()).unwrap_err();
        assert!(error.to_string().contains(cause) && error.at.line == 5, "{code}: {error}");
    }
    let error = answer(&ppc(&[&"sync;".repeat(257)], ""), "sc", &Settings::default()).unwrap_err();
    assert!(error.message.contains("the limit is 256"));
}

#[test]
fn sixteen_threads_and_128_accesses_run() {
    let init: String = (0..16).map(|n| format!("{n}:r2=x{n};")).collect();
    let thread = "lwz r1,0(r2); addi r1,r1,1; stw r1,0(r2);".repeat(4);
    for model in ["power", "relaxed"] {
        let text = machine("PPC", &init, &[thread.as_str(); 16], "exists (x0=4 /\\ x15=4)");
        assert_eq!(answer(&text, model, &Settings::default()).unwrap().observation(), Some(Always));
    }
}

#[test]
fn unused_reads_and_private_writes_cost_power_nothing() {
    let padded = |mine: &str, other: &str, private: &str| {
        format!(
            "stw %one,0({mine}); {} lwz r1,0({other})",
            format!("sync; stw %one,0({private});").repeat(15)
        )
    };
    let syncs = [padded("%x", "%y", "%a"), padded("%y", "%x", "%b")];
    let syncs = machine(
        "PPC",
        "%x=x; %y=y; %a=a; %b=b; %one=1;",
        &[&syncs[0], &syncs[1]],
        "exists (0:r1=0 /\\ 1:r1=0)",
    );
    let each = |access: &str| (0..60).map(|n| format!("{access},{}(%v);", 4 * n)).collect::<String>();
    let reads =
        [each("stw %one") + "lwsync; stw %one,0(%y)", format!("lwz r1,0(%y); lwsync; {}", each("lwz r2"))];
    let reads = machine(
        "PPC",
        "int v[60]; %v=v; %y=y; %one=1;",
        &[&reads[0], &reads[1]],
        "exists (1:r1=1 /\\ 1:r2=0)",
    );
    for text in [syncs, reads] {
        let answer = answer(&text, "power", &Settings::default()).unwrap();
        assert_eq!(answer.observation(), Some(Never));
        assert!(answer.size.configurations < 20, "{:?}", answer.size);
    }
}

#[test]
fn power_gives_the_known_verdicts() {
    let addr = "lwz r1,0(%y); xor r3,r1,r1; lwzx r2,r3,%x";
    let passing = |barrier: &str, reader: &str| {
        let writer = format!("stw %one,0(%x); {barrier}; stw %one,0(%y)");
        verdict(&ppc(&[&writer, reader], "exists (1:r1=1 /\\ 1:r2=0)"), "power")
    };
    assert_eq!(
        [passing("lwsync", addr), passing("eieio", addr), passing("isync", addr)],
        [Never, Never, Sometimes]
    );
    assert_eq!(passing("sync", "lwz r1,0(%y); cmpw r1,r1; beq L; L:; lwz r2,0(%x)"), Sometimes);
    assert_eq!(passing("sync", "lwz r1,0(%y); cmpw r1,r1; beq L; L:; isync; lwz r2,0(%x)"), Never);
    let forwarded =
        "lwz r1,0(%y); cmpw r1,r1; beq L; L:; stw %one,0(%z); lwz r4,0(%z); xor r3,r4,r4; lwzx r2,r3,%x";
    assert_eq!(passing("sync", forwarded), Sometimes);
    for (barrier, expected) in [("lwsync", Sometimes), ("sync", Never)] {
        let readers =
            [("x", "y"), ("y", "x")].map(|(a, b)| format!("lwz r1,0(%{a}); {barrier}; lwz r2,0(%{b})"));
        let threads = ["stw %one,0(%x)", "stw %one,0(%y)", &readers[0], &readers[1]];
        assert_eq!(
            verdict(&ppc(&threads, "exists (2:r1=1 /\\ 2:r2=0 /\\ 3:r1=1 /\\ 3:r2=0)"), "power"),
            expected
        );
    }
}
