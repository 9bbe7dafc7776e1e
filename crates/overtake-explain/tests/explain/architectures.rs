//! Advice and reasons for AArch64, RISC-V and ARM.

use crate::common::{in_model, test};
use overtake_engines::Engine;
use overtake_engines::front_end;
use overtake_explain::fence::{Advice, Fence, Requirement, advise, mend};
use overtake_explain::{Subject, find, goal, text};
use overtake_litmus::{Arch, Test};

/// A test from its name. Printing gives it its lines.
fn named(arch: Arch, name: &str) -> Test {
    test(&overtake_generate::test(arch, &[name], None).unwrap().to_string())
}

/// Two threads that each take the lock `l`, add 1 to `c`, and free the lock. `registers` hold those addresses.
fn lock(arch: Arch, [lock, counter]: [&str; 2], code: &str) -> Test {
    let rows: String = code.split("; ").map(|cell| format!("{cell} | {cell};\n")).collect();
    let init = format!("0:{lock}=l; 0:{counter}=c; 1:{lock}=l; 1:{counter}=c;");
    test(&format!("{arch} Lock {{ {init} }}\nP0 | P1;\n{rows}exists (not c=2)"))
}

fn can_happen(test: &Test, fences: &[Fence]) -> bool {
    let mended = Test::parse(&mend(test, fences).to_string()).unwrap();
    let answer = in_model(front_end(test.arch).default_model(), |searcher| {
        searcher.model.check(&mended, searcher.settings, searcher.limits)
    });
    answer.unwrap().states.iter().any(|state| state.satisfies)
}

/// The advice in short, such as `0:stlr, 1:dmb ishld`, and in full. It must do, and have nothing to spare.
fn advice(test: &Test) -> (String, String) {
    let outcome = goal(test).unwrap();
    let (advice, words) = in_model(front_end(test.arch).default_model(), |searcher| {
        let advice = advise(test, Requirement::Forbid(&outcome), searcher).unwrap();
        let words = text::advice(test, searcher.model, Requirement::Forbid(&outcome), &advice);
        (advice, words)
    });
    let Advice::Add { fences, bounded: false, .. } = advice else { panic!("{words}") };
    assert!(!can_happen(test, &fences), "{words}");
    for index in 0..fences.len() {
        assert!(can_happen(test, &[&fences[..index], &fences[index + 1..]].concat()), "{words}");
    }
    let short = |fence: &Fence| {
        let name = fence.access.as_ref().map_or(&fence.barrier, |access| &access.mnemonic);
        format!("{}:{name}", fence.gap.thread)
    };
    (fences.iter().map(short).collect::<Vec<_>>().join(", "), words)
}

#[test]
fn the_classics_get_what_a_compiler_would_write() {
    let cases = [
        (Arch::AArch64, "MP", "0:stlr, 1:ldar"),
        (Arch::AArch64, "MP+po+ctrl", "0:stlr, 1:ldar"),
        (Arch::AArch64, "MP+po+addr", "0:stlr"),
        (Arch::AArch64, "SB", "0:stlr, 0:ldar, 1:stlr, 1:ldar"),
        (Arch::AArch64, "SB+polqs", "0:ldar, 1:ldar"),
        (Arch::AArch64, "IRIW", "1:ldar, 3:ldar"),
        (Arch::RiscV, "MP", "0:fence w,w, 1:fence r,r"),
        (Arch::RiscV, "SB", "0:fence rw,rw, 1:fence rw,rw"),
        (Arch::Arm, "MP", "0:dmb ishst, 1:dmb ish"),
        (Arch::Arm, "MP+dmb+ctrl", "1:isb"),
        (Arch::Arm, "IRIW+addrs", "1:dmb ish, 3:dmb ish"),
    ];
    for (arch, name, expected) in cases {
        assert_eq!(advice(&named(arch, name)).0, expected, "{arch} {name}");
    }
}

#[test]
fn a_spinlock_acquires_where_it_takes_the_lock_and_releases_where_it_frees_it() {
    let aarch64 = |take: &str| {
        let code = format!("MOV W1,#1; {take}; LDR W3,[X11]; ADD W3,W3,#1; STR W3,[X11]; STR WZR,[X10]");
        lock(Arch::AArch64, ["X10", "X11"], &code)
    };
    let riscv = "li a1,1; L: amoswap.w a2,a1,(s0); bnez a2,L; lw a3,0(s1); addi a3,a3,1; sw a3,0(s1)";
    let riscv = |free: &str| lock(Arch::RiscV, ["s0", "s1"], &format!("{riscv}; {free}"));
    let arm = "MOV R1,#1; L: LDREX R2,[R10]; CMP R2,#0; BNE L; STREX R2,R1,[R10]; CMP R2,#0; BNE L; \
               LDR R3,[R11]; ADD R3,R3,#1; STR R3,[R11]; STR R2,[R10]";
    let cases = [
        (aarch64("L: LDXR W2,[X10]; CBNZ W2,L; STXR W2,W1,[X10]; CBNZ W2,L"), ["ldaxr", "stlr"]),
        (aarch64("L: SWP W1,W2,[X10]; CBNZ W2,L"), ["swpa", "stlr"]),
        (riscv("amoswap.w zero,zero,(s0)"), ["amoswap.w.aq", "amoswap.w.rl"]),
        (riscv("sw zero,0(s0)"), ["amoswap.w.aq", "fence rw,w"]),
        (lock(Arch::Arm, ["R10", "R11"], arm), ["isb", "dmb ish"]),
    ];
    for (test, [take, free]) in cases {
        assert_eq!(advice(&test).0, format!("0:{take}, 0:{free}, 1:{take}, 1:{free}"));
    }
}

#[test]
fn a_barrier_is_advised_where_no_access_can_do_its_work() {
    let offsets = test(
        r"AArch64 T { int v[3]; 0:X0=v; 1:X0=v; }
          P0             | P1             ;
          MOV W1,#1      | LDR W1,[X0,#8] ;
          STR W1,[X0,#4] | LDR W2,[X0,#4] ;
          STR W1,[X0,#8] |                ;
          exists (1:X1=1 /\ 1:X2=0)",
    );
    let (short, words) = advice(&offsets);
    assert_eq!(short, "0:dmb ishst, 1:dmb ishld");
    assert!(words.contains("with 2 more barriers") && words.contains("DMB ishld (* new *)"), "{words}");
}

#[test]
fn an_access_that_must_acquire_and_release_is_one_change() {
    let relay = test(
        r"AArch64 T { 0:X0=x; 0:X1=y; 0:X2=z; 1:X0=x; 1:X1=y; 1:X2=z; 0:X9=1; 1:X9=1; }
          P0               | P1                 ;
          STR W9,[X0,X8]   | STR W9,[X2]        ;
          SWPB W9,W3,[X1]  | SWPALB W9,W3,[X1]  ;
          LDR W4,[X2,X8]   | LDR W4,[X0]        ;
          exists (0:X4=0 /\ 1:X4=0)",
    );
    let (short, words) = advice(&relay);
    assert_eq!(short, "0:swpalb");
    let line = "P0, line 4: the acquire-release `SWPALB W9,W3,[X1]` in place of `SWPB W9,W3,[X1]`";
    for phrase in ["with 1 change,", line, "SWPALB W9,W3,[X1] (* changed *) | SWPALB W9,W3,[X1] ;"] {
        assert!(words.contains(phrase), "no {phrase:?} in:\n{words}");
    }
}

fn explanation(test: &Test) -> String {
    in_model(front_end(test.arch).default_model(), |searcher| {
        let (outcome, finding) = find(test, None, searcher).unwrap();
        text::finding(Subject { test, model: searcher.model, outcome: &outcome, flag: None }, &finding)
    })
}

#[test]
fn what_forbids_an_outcome_is_named() {
    let cases = [
        (Arch::AArch64, "MP+popl+poap", ["-release->", "the release `STLR", "the acquire `LDAR"]),
        (Arch::AArch64, "MP+dmb.st+addr", ["-addr->", "the barrier `DMB ST`", "the false dependency `EOR"]),
        (Arch::RiscV, "MP+poprl+addr", ["-release->", "the release `sw.rl", "the false dependency `xor"]),
        (Arch::Arm, "LB+data+ctrl", ["-data->", "the control dependency `BNE", "the false dependency `EOR"]),
    ];
    for (arch, name, phrases) in cases {
        let text = explanation(&named(arch, name));
        phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "no {phrase:?} in:\n{text}"));
    }
}

#[test]
fn a_full_barrier_is_not_blamed_under_another_name() {
    let text = explanation(&named(Arch::Arm, "IRIW+dmb+addr"));
    assert!(text.contains("In P3, the address dependency keeps") && !text.contains("In P1,"), "{text}");
}

#[test]
fn a_pick_is_told_from_an_address_dependency() {
    let text = explanation(&test(
        r"AArch64 T { 0:X0=x; 0:X1=y; 1:X0=x; 1:X1=y; 0:X9=1; }
          P0           | P1                  ;
          STR W9,[X0]  | LDR W2,[X1]         ;
          STLR W9,[X1] | CMP W2,#1           ;
                       | CSEL W3,WZR,WZR,EQ  ;
                       | LDR W4,[X0,W3,SXTW] ;
          exists (1:X2=1 /\ 1:X4=0)",
    ));
    assert!(text.contains("In P1, a value that only picks does not order two reads"), "{text}");
}
