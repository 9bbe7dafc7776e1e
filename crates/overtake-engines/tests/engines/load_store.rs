//! The machines of `aarch64`, `riscv` and `arm`, against their twins and by hand.

use crate::random::for_all;
use crate::random_load_store::SPELLINGS;
use crate::reductions::for_most;
use crate::support::*;
use crate::witnesses::assert_witnesses_replay;
use overtake_engines::*;
use overtake_litmus::condition::Prop;
use std::cell::Cell;
use std::collections::BTreeSet;

fn twin_of(name: &str) -> String {
    model(name).file().unwrap().to_string()
}

#[test]
fn each_machine_agrees_with_its_twin() {
    for spelling in &SPELLINGS {
        let twin = twin_of(spelling.model);
        for_most(200, 3, 7, |draws, _| {
            let text = spelling.program(draws);
            let own = answer_if_small(&text, spelling.model, &Settings::default())?;
            let mut twins = answer_if_small(&text, &twin, &Settings::default())?;
            // Only a machine can leave out a failed pass that writes.
            if twins.status == Completion::Bounded {
                twins.status = own.status;
            }
            assert_eq!(summary(&own), summary(&twins), "{text}");
            Some(own)
        });
    }
}

#[test]
fn their_runs_are_witnesses_that_the_twins_accept() {
    for spelling in &SPELLINGS {
        for_all(20, 3, 4, |draws, _| assert_witnesses_replay(&spelling.program(draws), spelling.model));
    }
}

#[test]
fn a_read_beyond_a_branch_may_wait_on_one_way_and_not_on_the_other() {
    let writer = "MOV W2,#1; STR W2,[X0]; STR W2,[X1]";
    let reader = "LDR W5,[X1]; CBNZ W5,L; LDR W6,[X1]; L:; EOR W2,W6,W6; LDR W7,[X0,W2,SXTW]";
    let text = machine(
        "AArch64",
        "0:X0=x; 0:X1=y; 1:X0=x; 1:X1=y;",
        &[writer, reader],
        r"exists (1:X5=0 /\ 1:X7=0)",
    );
    assert_eq!(answer(&text, "aarch64", &Settings::default()).unwrap().observation(), Some(Sometimes));
}

fn by_hand(text: &str, name: &str, picks: &[usize]) -> Result<Crossroads, overtake_litmus::Error> {
    let picks = Picks { taken: Taken::Numbers(picks), aim: Aim::Nothing };
    run(|limits| model(name).step(&parse(text), &Prop::And(Vec::new()), picks, &Settings::default(), limits))
}

#[test]
fn the_runs_by_hand_end_in_the_final_states() {
    for spelling in &SPELLINGS {
        let (cases, compared) = (12, Cell::new(0));
        for_all(cases, 2, 2, |draws, _| {
            let (text, mut ends, mut open) = (spelling.program(draws), BTreeSet::new(), vec![Vec::new()]);
            let mut visits = 0..300;
            while let Some(picks) = open.pop() {
                let Some(Ok(here)) = visits.next().map(|_| by_hand(&text, spelling.model, &picks)) else {
                    return;
                };
                open.extend((0..here.choices.len()).map(|pick| [&picks[..], &[pick]].concat()));
                if let Some(Ok(Run { ending: Ending::State(_, state), .. })) = here.end {
                    ends.insert(state);
                }
            }
            assert_eq!(
                Vec::from_iter(ends),
                answer(&text, spelling.model, &Settings::default()).unwrap().states,
                "{text}"
            );
            compared.set(compared.get() + 1);
        });
        assert!(
            compared.get() > cases / 3,
            "only {} programs were compared in {}",
            compared.get(),
            spelling.model
        );
    }
}

#[test]
fn a_pending_access_names_the_rule_that_holds_it() {
    let pending = |arch, name, init, code| {
        let here = by_hand(&machine(arch, init, &[code], ""), name, &[]).unwrap();
        here.store.into_iter().map(|pending| pending.text).collect::<Vec<_>>()
    };
    assert_eq!(
        pending(
            "RISCV",
            "riscv",
            "0:x5=x; 0:x6=y;",
            "lw x7,0(x5); fence r,w; sw x0,0(x6); lw x8,0(x6); sw x0,0(x5)"
        ),
        [
            "R x",
            "W y=0, waits for `R x` by rule 4: barrier",
            "R y",
            "W x=0, waits for `R x` by rule 4: barrier"
        ]
    );
    assert_eq!(
        pending("AArch64", "aarch64", "0:X0=x; 0:X1=y;", "LDAR W2,[X0]; LDR W3,[X1]")[1],
        "R y, waits for `R x (acquire)` by barrier-ordered-before: acquire"
    );
}

/// Each thread pushes a node of its own with a weak compare-and-swap, and then reads the link of the top one.
fn pushes(threads: usize, barrier: &str) -> String {
    let push = |node: usize| {
        format!(
            "MOV W5,#{node}; LDR W3,[X0]; L:; ADD W6,W3,#1; STR W6,[X1,#{}]; {barrier}; LDXR W4,[X0]; CMP W4,W3; B.NE M; \
             STXR W7,W5,[X0]; CMP W7,#0; M:; MOV W3,W4; B.NE L; LDAR W8,[X0]; LDR W9,[X1,W8,SXTW #2]",
            4 * node
        )
    };
    let code: Vec<String> = (1..=threads).map(push).collect();
    let init: String = (0..threads).map(|thread| format!("{thread}:X0=top; {thread}:X1=link; ")).collect();
    let code: Vec<&str> = code.iter().map(String::as_str).collect();
    machine("AArch64", &format!("int link[4]; {init}"), &code, "exists (0:X9=0)")
}

#[test]
fn a_push_with_a_weak_compare_and_swap_is_decided() {
    for name in ["aarch64", "sc"] {
        assert_eq!(
            answer(&pushes(3, "DMB ISH"), name, &Settings::default()).unwrap().observation(),
            Some(Never),
            "{name}"
        );
    }
    assert_eq!(
        answer(&pushes(2, "NOP"), "aarch64", &Settings::default()).unwrap().observation(),
        Some(Sometimes)
    );
}

#[test]
fn under_a_cat_model_such_a_push_is_bounded() {
    let found = answer(&pushes(2, "DMB ISH"), &twin_of("aarch64"), &Settings::default()).unwrap();
    let decided = answer(&pushes(2, "DMB ISH"), "aarch64", &Settings::default()).unwrap();
    assert_eq!((found.status, decided.status), (Completion::Bounded, Completion::Complete));
    assert_eq!(states(&found), states(&decided));
}

/// Each thread pushes a node and pops one, with loops in loops as a compiler writes them for RISC-V.
fn stack() -> String {
    let code = |node: usize| {
        format!(
            "lw x5,0(x10); li x6,{node}; A:; sw x5,{}(x11); fence rw,rw; B:; lr.w x7,0(x10); bne x7,x5,C; \
             sc.w x8,x6,0(x10); bne x8,x0,B; C:; sub x8,x7,x5; add x5,x7,x0; bne x8,x0,A; \
             lw x5,0(x10); fence rw,rw; D:; slli x6,x5,2; add x6,x6,x11; lw x6,0(x6); E:; lr.w.aq x7,0(x10); \
             bne x7,x5,F; sc.w x8,x6,0(x10); bne x8,x0,E; F:; sub x8,x7,x5; add x5,x7,x0; bne x8,x0,D",
            4 * node
        )
    };
    let init = "int top; int link[3]; 0:x10=top; 0:x11=link; 1:x10=top; 1:x11=link;";
    machine("RISCV", init, &[&code(1), &code(2)], "exists (0:x7=1 /\\ 1:x7=1)")
}

#[test]
fn a_cat_model_goes_no_deeper_into_loops_than_it_can_afford() {
    let [found, decided] =
        [&twin_of("riscv"), "riscv"].map(|name| answer(&stack(), name, &Settings::default()).unwrap());
    assert_eq!((found.status, found.observation()), (Completion::Bounded, None));
    assert!(found.cutoff.as_ref().is_some_and(|cutoff| cutoff.message.contains("multiplies the paths")));
    assert_eq!((decided.observation(), states(&found)), (Some(Never), states(&decided)));
}

/// P0 counts its tries, and P1 can make it lose four races. So the search must go deeper twice.
#[test]
fn a_cat_model_keeps_as_many_passes_as_some_run_has() {
    let tries = "L:; ADD W9,W9,#1; LDR W1,[X0]; LDR W2,[X0]; CMP W1,W2; B.NE L";
    let writes = [1, 2, 3, 4].map(|value| format!("MOV W1,#{value}; STR W1,[X0]")).join("; ");
    let text = machine("AArch64", "0:X0=x; 1:X0=x;", &[tries, &writes], "exists (0:X9=5)");
    for without in [vec![], vec![Reduction::Retries]] {
        let settings = Settings { unroll: Some(5), without, ..Settings::default() };
        let found = answer(&text, &twin_of("aarch64"), &settings).unwrap();
        assert_eq!((found.status, states(&found).join(" ")), (Completion::Complete, "1 2 3 4 5".into()));
    }
}

#[test]
fn a_failed_pass_whose_write_is_read_is_not_left_out() {
    // Only a pass that has lost the race to P1 can leave 1 in the link while `top` goes from 2 to 1.
    let push =
        "MOV W5,#1; L:; LDR W3,[X0]; ADD W6,W3,#1; STR W6,[X1]; MOV W4,W3; CAS W4,W5,[X0]; CMP W4,W3; B.NE L";
    let other = "MOV W2,#2; SWP W2,W3,[X0]; LDR W4,[X1]";
    let text = machine(
        "AArch64",
        "0:X0=top; 0:X1=link; 1:X0=top; 1:X1=link;",
        &[push, other],
        r"exists (1:X3=0 /\ 1:X4=1)",
    );
    for name in ["aarch64", "sc"] {
        assert_eq!(
            answer(&text, name, &Settings::default()).unwrap().observation(),
            Some(Sometimes),
            "{name}"
        );
    }
}

#[test]
fn the_write_of_a_failed_pass_is_seen_through_atomics_that_hand_it_on() {
    let retry = |failed: &str| {
        format!(
            "MOV W5,#5; MOV W6,#1; L:; LDXR W2,[X0]; STXR W3,W6,[X0]; CBZ W3,D; STR W5,[X1]; {failed}; B L; D:; STADD W6,[X1]"
        )
    };
    for (failed, name) in [("NOP", "aarch64"), ("NOP", "sc"), ("LDADD WZR,W7,[X1]", "aarch64")] {
        let threads = [&retry(failed), "MOV W6,#1; STADD W6,[X1]"];
        let text = machine("AArch64", "0:X0=x; 0:X1=c; 1:X1=c;", &threads, "exists (c=7)");
        assert_eq!(
            answer(&text, name, &Settings::default()).unwrap().observation(),
            Some(Sometimes),
            "{text}"
        );
    }
}

#[test]
fn a_pass_that_reads_its_own_writes_has_lost_no_race() {
    let endless = "LDR W4,[X0]; CBZ W4,D; MOV W5,#1; MOV W6,#2; \
                   L:; STR W5,[X1]; LDR W2,[X1]; STR W6,[X1]; LDR W3,[X1]; CMP W2,W3; B.NE L; D:; MOV W5,#1; STLR W5,[X9]";
    let other = "MOV W5,#1; STR W5,[X0]; LDAR W2,[X9]; CBZ W2,E; LDR W3,[X1]; E:";
    let text = machine(
        "AArch64",
        "0:X0=x; 0:X1=c; 0:X9=y; 1:X0=x; 1:X1=c; 1:X9=y;",
        &[endless, other],
        "exists (1:X3=1)",
    );
    assert_eq!(answer(&text, "aarch64", &Settings::default()).unwrap().status, Completion::Bounded);
}

#[test]
fn in_power_a_pass_that_misses_only_its_own_writes_has_lost_no_race() {
    let rereads = "stw %one,0(%y); lwz r2,0(%y); stw %two,0(%y); lwz r3,0(%y); cmpw r2,r3; bne L";
    let writes_back = "stw %one,0(%y); R:; lwarx r2,r0,%x; stwcx. r2,r0,%x; bne R; cmpwi r2,1; beq L";
    for pass in [rereads, writes_back] {
        let endless = format!("lwz r4,0(%x); cmpwi r4,0; beq D; L:; {pass}; D:; sync; stw %one,0(%z)");
        let other = "stw %one,0(%x); lwz r2,0(%z); cmpwi r2,0; beq E; isync; lwz r3,0(%y); E:";
        let text = machine("PPC", "%x=x; %y=y; %z=z; %one=1; %two=2;", &[&endless, other], "exists (1:r3=1)");
        let found = answer(&text, "power", &Settings::default()).unwrap();
        assert!(found.status == Completion::Bounded || found.hangs(), "{text}");
    }
}

#[test]
fn a_fault_is_found_in_a_pass_that_is_left_out() {
    let spin = "L:; LDAR W2,[X1]; CBNZ W2,E; LDR X3,[X0]; LDR W4,[X3]; B L; E:";
    let retry = "L:; LDXR W2,[X1]; STXR W5,W2,[X1]; CBZ W5,E; LDR X3,[X0]; LDR W4,[X3]; B L; E:";
    for (waiter, name) in
        [spin, retry].into_iter().flat_map(|code| [(code, "aarch64".into()), (code, twin_of("aarch64"))])
    {
        let threads = ["STR XZR,[X0]; MOV W5,#1; STLR W5,[X1]", waiter];
        let text =
            machine("AArch64", "int *p=d; 0:X0=p; 0:X1=f; 1:X0=p; 1:X1=f;", &threads, "exists (1:X2=0)");
        assert!(answer(&text, &name, &Settings::default()).unwrap().fault.is_some(), "{text}");
    }
}

/// While P0 pushes, the top changes and changes back. So failures for no reason come before and after a race that is lost.
#[test]
fn a_push_is_decided_on_powerpc_and_arm() {
    let ppc = [
        "lwz r3,0(%x); L:; stw r3,0(%y); sync; lwarx r2,r0,%x; cmpw r2,r3; bne M; stwcx. %one,r0,%x; M:; mr r3,r2; bne L",
        "stw %two,0(%x); li r1,0; stw r1,0(%x); lwz r1,0(%x); cmpwi r1,1; bne M; isync; lwz r2,0(%y); M:",
    ];
    let arm = [
        "MOV R5,#1; LDR R3,[R0]; L:; STR R3,[R1]; DMB; LDREX R2,[R0]; CMP R2,R3; STREXEQ R4,R5,[R0]; CMPEQ R4,#0; MOV R3,R2; BNE L",
        "MOV R5,#2; STR R5,[R0]; MOV R5,#0; STR R5,[R0]; LDR R2,[R0]; CMP R2,#1; BNE M; ISB; LDR R3,[R1]; M:",
    ];
    for (text, name) in [
        (machine("PPC", "%x=x; %y=y; %one=1; %two=2;", &ppc, "exists (x=2)"), "power"),
        (machine("ARM", "0:R0=x; 0:R1=y; 1:R0=x; 1:R1=y;", &arm, "exists (x=2)"), "arm"),
    ] {
        assert_eq!(answer(&text, name, &Settings::default()).unwrap().observation(), Some(Never), "{name}");
    }
}

#[test]
fn arms_weak_compare_and_swap_is_decided() {
    let add = "LDR R3,[R0]; L:; ADD R1,R3,#1; LDREX R2,[R0]; CMP R2,R3; STREXEQ R4,R1,[R0]; CMPEQ R4,#0; MOV R3,R2; BNE L";
    let text = machine("ARM", "0:R0=x; 1:R0=x; 2:R0=x;", &[add; 3], "forall (x=3)");
    for name in ["arm", "sc"] {
        assert_eq!(answer(&text, name, &Settings::default()).unwrap().observation(), Some(Always), "{name}");
    }
}
