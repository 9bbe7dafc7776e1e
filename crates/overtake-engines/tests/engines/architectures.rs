//! AArch64, RISC-V and ARM: what orders accesses, what compilers write, and what is refused.

use crate::support::*;
use overtake_engines::*;
use overtake_litmus::log::Observation;

/// One of the three, with the registers that hold the addresses `x` and `y`, and the number 1.
struct Set {
    header: &'static str,
    model: &'static str,
    registers: [&'static str; 3],
}

const AARCH64: Set = Set { header: "AArch64", model: "aarch64", registers: ["X10", "X11", "X12"] };
const RISCV: Set = Set { header: "RISCV", model: "riscv", registers: ["s0", "s1", "s2"] };
const ARM: Set = Set { header: "ARM", model: "arm", registers: ["R10", "R11", "R12"] };

impl Set {
    fn test(&self, threads: &[&str], question: &str) -> String {
        let [x, y, one] = self.registers;
        let own = |thread| format!("{thread}:{x}=x; {thread}:{y}=y; {thread}:{one}=1; ");
        machine(self.header, &(0..threads.len()).map(own).collect::<String>(), threads, question)
    }

    #[track_caller]
    fn verdict(&self, threads: &[&str], question: &str) -> Observation {
        verdict(&self.test(threads, question), self.model)
    }

    /// The final values of `places`, after one thread.
    #[track_caller]
    fn values(&self, code: &str, places: &str) -> String {
        states(&agreed(&self.test(&[code], &format!("locations [{places}]")), self.model)).join(", ")
    }

    /// Two threads of the same code, whose loops must be decided. It gives the verdict, and whether a run hangs.
    #[track_caller]
    fn twice(&self, code: &str, question: &str) -> (Observation, bool) {
        let answer = answer(&self.test(&[code, code], question), self.model, &Settings::default()).unwrap();
        assert_eq!(answer.status, Completion::Complete, "{code}");
        (answer.observation().unwrap(), answer.hangs())
    }

    #[track_caller]
    fn assert_refused(&self, code: &str, model_name: &str, reason: &str) {
        let text = self.test(&[code], "");
        let settings = Settings::default();
        let checked = overtake_litmus::Test::parse(&text).and_then(|_| answer(&text, model_name, &settings));
        let error = checked.expect_err(code);
        assert!(error.to_string().contains(reason), "{code}: {error}");
    }
}

#[test]
fn aarch64_orders_two_reads_by_acquires_barriers_and_true_dependencies() {
    let cases = [
        ("LDR W0,[X11]; LDR W1,[X10]", Sometimes),
        ("LDAR W0,[X11]; LDR W1,[X10]", Never),
        ("LDAPR W0,[X11]; LDR W1,[X10]", Never),
        ("LDR W0,[X11]; LDAR W1,[X10]", Sometimes),
        ("LDR W0,[X11]; DMB ISHLD; LDR W1,[X10]", Never),
        ("LDR W0,[X11]; DMB NSH; LDR W1,[X10]", Sometimes),
        ("LDR W0,[X11]; EOR W2,W0,W0; LDR W1,[X10,W2,SXTW]", Never),
        ("LDR W0,[X11]; CBZ W0,L; L:; LDR W1,[X10]", Sometimes),
        ("LDR W0,[X11]; CBZ W0,L; L:; ISB; LDR W1,[X10]", Never),
        ("LDR W0,[X11]; CMP W0,#1; CSEL W2,WZR,WZR,EQ; LDR W1,[X10,W2,SXTW]", Sometimes),
        ("LDADDA WZR,W0,[X11]; LDR W1,[X10]", Never),
    ];
    for (reader, expected) in cases {
        let threads = ["STR W12,[X10]; STLR W12,[X11]", reader];
        assert_eq!(AARCH64.verdict(&threads, "exists (1:X0=1 /\\ 1:X1=0)"), expected, "{reader}");
    }
}

#[test]
fn an_atomic_that_returns_nothing_is_no_read() {
    for (update, expected) in [("LDADD W12,W0,[X11]", Never), ("STADD W12,[X11]", Sometimes)] {
        let threads = ["STR W12,[X10]; STLR W12,[X11]", &format!("{update}; DMB LD; LDR W1,[X10]")];
        assert_eq!(AARCH64.verdict(&threads, "exists (y=2 /\\ 1:X1=0)"), expected, "{update}");
    }
}

#[test]
fn only_a_full_acquire_waits_for_a_release() {
    for (load, expected) in [("LDAR", Never), ("LDAPR", Sometimes)] {
        let [first, second] = [("X10", "X11"), ("X11", "X10")]
            .map(|(own, other)| format!("STLR W12,[{own}]; {load} W0,[{other}]"));
        assert_eq!(AARCH64.verdict(&[&first, &second], "exists (0:X0=0 /\\ 1:X0=0)"), expected);
    }
}

#[test]
fn riscv_orders_what_each_fence_and_suffix_names() {
    let cases = [
        ("lw a0,0(s1); fence r,r; lw a1,0(s0)", Never),
        ("lw a0,0(s1); fence iorw,ow; lw a1,0(s0)", Sometimes),
        ("lw a0,0(s1); fence.tso; lw a1,0(s0)", Never),
        ("lw a0,0(s1); beqz a0,1f; 1:; fence.i; lw a1,0(s0)", Sometimes),
        ("amoor.w.aq a0,zero,(s1); lw a1,0(s0)", Never),
        ("lw a0,0(s1); lr.w.aqrl a1,(s0)", Never),
        ("lw a0,0(s1); lr.w.rl a1,(s0)", Sometimes),
    ];
    for (reader, expected) in cases {
        let threads = ["sw s2,0(s0); amoswap.w.rl zero,s2,(s1)", reader];
        assert_eq!(RISCV.verdict(&threads, "exists (1:a0=1 /\\ 1:a1=0)"), expected, "{reader}");
    }
}

#[test]
fn only_arm_lets_a_write_reach_one_thread_first() {
    let aarch64 =
        ["STR W12,[X10]", "LDR W0,[X10]; STR W0,[X11]", "LDR W0,[X11]; EOR W2,W0,W0; LDR W1,[X10,W2,SXTW]"];
    assert_eq!(AARCH64.verdict(&aarch64, "exists (2:X0=1 /\\ 2:X1=0)"), Never);
    let arm = ["STR R12,[R10]", "LDR R0,[R10]; STR R0,[R11]", "LDR R0,[R11]; EOR R2,R0,R0; LDR R1,[R10,R2]"];
    assert_eq!(ARM.verdict(&arm, "exists (2:R0=1 /\\ 2:R1=0)"), Sometimes);
}

#[test]
fn the_papers_models_run_what_has_a_meaning_in_them() {
    let store_buffering = |barrier: &str| {
        let [first, second] = [("X10", "X11"), ("X11", "X10")]
            .map(|(own, other)| format!("STR W12,[{own}]; {barrier}; LDR W0,[{other}]"));
        AARCH64.test(&[&first, &second], "exists (0:X0=0 /\\ 1:X0=0)")
    };
    assert_eq!(verdict(&store_buffering("DMB ST"), "sc"), Never);
    assert_eq!(verdict(&store_buffering("DMB ST"), "tso"), Sometimes);
    assert_eq!(verdict(&store_buffering("DMB ISH"), "relaxed"), Never);
    assert_eq!(verdict(&AARCH64.test(&["STLR W12,[X10]"], "exists (x=1)"), "sc"), Always);
    AARCH64.assert_refused("STLR W12,[X10]", "tso", "no meaning for this release access");
    AARCH64.assert_refused("NOP", "power", "cannot run AArch64 code");
    RISCV.assert_refused("nop", "aarch64", "runs only `AArch64` tests");
}

#[test]
fn retry_loops_lose_no_increment() {
    let cases = [
        (AARCH64, "1:; LDXR W0,[X10]; ADD W0,W0,#1; STXR W1,W0,[X10]; CBNZ W1,1b"),
        (AARCH64, "LDR W0,[X10]; 1:; MOV W1,W0; ADD W2,W0,#1; CAS W0,W2,[X10]; CMP W0,W1; B.NE 1b"),
        (RISCV, "1:; lr.w a0,(s0); addi a0,a0,1; sc.w a1,a0,(s0); bnez a1,1b"),
        (ARM, "1:; LDREX R0,[R10]; ADD R0,R0,#1; STREX R1,R0,[R10]; CMP R1,#0; BNE 1b"),
    ];
    for (set, code) in cases {
        assert_eq!(set.twice(code, "forall (x=2)"), (Always, false), "{code}");
    }
}

#[test]
fn a_loop_may_be_entered_with_a_reservation() {
    let claim = "LDREX R0,[R10]; CMP R0,#0; BNE 2f; 1:; STREX R1,R12,[R10]; CMP R1,#0; BEQ 2f; \
                 LDREX R0,[R10]; CMP R0,#0; BEQ 1b; 2:";
    assert_eq!(ARM.twice(claim, "exists (0:R0=0 /\\ 1:R0=0)"), (Never, false));
}

#[test]
fn a_comparison_that_is_tested_twice_goes_one_way() {
    // clang writes this for an atomic addition, with no optimisation.
    let add = "LDR W9,[X10]; 1:; ADD W2,W9,#1; 2:; LDAXR W8,[X10]; CMP W8,W9; B.NE 3f; STLXR W3,W2,[X10]; \
               CBNZ W3,2b; 3:; SUBS W4,W8,W9; CSET W4,EQ; MOV W9,W8; SUBS W4,W4,#1; B.NE 1b";
    assert_eq!(AARCH64.twice(add, "forall (x=2)"), (Always, false));
    let threads =
        ["STR R12,[R10]", "LDR R0,[R10]; CMP R0,#0; MOVEQ R1,#5; MOVNE R1,#6; BLE 1f; ADD R1,#2; 1:"];
    assert_eq!(states(&agreed(&ARM.test(&threads, "locations [1:R1;]"), "arm")), ["5", "8"]);
}

#[test]
fn a_lock_may_back_off_and_one_that_is_never_freed_hangs() {
    let take = "li a5,1; 1:; amoswap.w.aq a0,s2,(s0); beqz a0,3f; li a4,0; 2:; addi a4,a4,1; bne a4,a5,2b; \
                li a4,1000; bgt a5,a4,1b; slli a5,a5,1; j 1b; 3:; lw a1,0(s1); addi a1,a1,1; sw a1,0(s1)";
    assert_eq!(RISCV.twice(&format!("{take}; amoswap.w.rl zero,zero,(s0)"), "forall (y=2)"), (Always, false));
    assert!(RISCV.twice(take, "forall (y=2)").1);
}

#[test]
fn addresses_come_in_each_spelling_of_a_compiler() {
    assert_eq!(AARCH64.values("adrp x0,z; str w12,[x0,#:lo12:z]", "z;"), "1");
    assert_eq!(AARCH64.values("adrp x0,:got:z; ldr x0,[x0,#:got_lo12:z]; str w12,[x0]", "z;"), "1");
    assert_eq!(RISCV.values("lui a0,%hi(z); sw s2,%lo(z)(a0)", "z;"), "1");
    assert_eq!(ARM.values("movw r0,#:lower16:z; movt r0,#:upper16:z; str r12,[r0]", "z;"), "1");
    let pool = "ldr r0,.L2; ldr r1,.L2+4; str r1,[r0]; bx lr; .align 2; .L2:; .word z; .long -7 @ a remark";
    assert_eq!(ARM.values(pool, "z;"), "-7");
    ARM.assert_refused("ldr r0,.L2+4; bx lr; .L2:; .word z", "arm", "must name a `.word`");
    ARM.assert_refused("ldr r0,.L2; bx lr; .L2:; .word z-(.LPIC0+8)", "arm", "must name a `.word`");
}

#[test]
fn a_part_of_a_slot_of_the_stack_can_be_read() {
    let spill = "sub sp,sp,#16; mov w0,#0x1280; str w0,[sp,#8]; ldrsb w1,[sp,#8]; ldrb w2,[sp,#9]";
    assert_eq!(AARCH64.values(spill, "0:X1; 0:X2;"), "-128 18");
    AARCH64.assert_refused(&format!("{spill}; ldr x3,[sp,#8]"), "aarch64", "overlaps another");
    AARCH64.assert_refused(&format!("{spill}; strb w3,[sp,#8]"), "aarch64", "overlaps another");
}

#[test]
fn what_is_out_of_scope_is_refused_by_name() {
    let cases = [
        (AARCH64, "TLBI VMALLE1IS", "virtual memory"),
        (AARCH64, "STG X0,[X10]", "memory tags"),
        (AARCH64, "IC IVAU,X10", "instruction fetch"),
        (AARCH64, "L:; ADR X0,L", "instruction fetch"),
        (AARCH64, "LDR Q0,[X10]", "vectors"),
        (AARCH64, "LD1 {V0.4S},[X10]", "vectors"),
        (AARCH64, "LDIAPP X0,X1,[X10]", "mixed sizes"),
        (AARCH64, "MRS X0,TPIDR_EL0", "system registers"),
        (AARCH64, "LDNP W0,W1,[X10]", "ordering is not modelled"),
        (AARCH64, "BL f", "calls are not supported"),
        (AARCH64, "LDRA W0,[X10]", "unknown instruction `ldra`"),
        (AARCH64, "DMB ALL", "one of SY, LD, ST"),
        (AARCH64, "ADD W0,W1,X2", "a `W` register"),
        (RISCV, "sfence.vma", "virtual memory"),
        (RISCV, "vle32.v v0,(s0)", "vectors"),
        (RISCV, "csrr a0,mhartid", "system registers"),
        (RISCV, "fence rw,x", "letters `iorw`"),
        (ARM, "VLDR D0,[R10]", "vectors"),
        (ARM, "LDREXD R0,R1,[R10]", "mixed sizes"),
        (ARM, "LDA R0,[R10]", "ARMv7"),
    ];
    for (set, code, reason) in cases {
        set.assert_refused(code, set.model, reason);
    }
}

#[test]
fn a_cas_may_expect_what_an_atomic_instruction_wrote() {
    let threads = ["LDR W0,[X10]; MOV W1,W0; CAS W1,W12,[X10]", "MOV W2,#2; STSET W2,[X10]"];
    assert_eq!(AARCH64.verdict(&threads, "exists (0:X0=2 /\\ x=1)"), Sometimes);
}

#[test]
fn a_value_that_is_only_extended_again_is_the_same_for_a_loop() {
    let cases = [
        (
            AARCH64,
            "LDR W1,[X10]; 1:; ADD W2,W1,#1; LDXR W3,[X10]; CMP W3,W1; B.NE 2f; STXR W5,W2,[X10]; CMP W5,#0; 2:; \
             MOV W1,W3; B.NE 1b",
        ),
        (
            AARCH64,
            "LDR W1,[X10]; 1:; ADD W3,W1,#1; MOV W2,W1; CAS W2,W3,[X10]; CMP W2,W1; MOV W1,W2; B.NE 1b",
        ),
        (
            RISCV,
            "lw a1,0(s0); 1:; addiw a2,a1,1; lr.w a3,(s0); bne a3,a1,2f; sc.w a4,a2,(s0); beqz a4,3f; 2:; \
             sext.w a1,a3; j 1b; 3:",
        ),
    ];
    for (set, code) in cases {
        // With no pass to spare, a pass that was not seen to repeat would cut the search short.
        let settings = Settings { unroll: Some(0), ..Settings::default() };
        let answer = answer(&set.test(&[code; 3], "forall (x=3)"), set.model, &settings).unwrap();
        assert_eq!(answer.observation(), Some(Always), "{code}");
        assert!(answer.size.configurations < 2000, "{code}: {:?}", answer.size);
    }
}
