//! Ordinary loops are decided, hangs are found, and a loop that stays bounded is named.

use crate::support::*;
use overtake_engines::*;

/// The verdict, on which `power` and both engines of `relaxed` must agree.
#[track_caller]
fn decided(text: &str) -> overtake_litmus::log::Observation {
    let in_power = verdict(text, "power");
    assert_eq!(verdict(text, "relaxed"), in_power, "{text}");
    in_power
}

fn twice(code: &str, question: &str) -> String {
    ppc(&[code, code], question)
}

#[test]
fn a_retry_may_hand_on_the_value_that_it_saw() {
    let code =
        "lwz r1,0(%x); L:; addi r2,r1,3; lwarx r3,r0,%x; cmpw r3,r1; mr r1,r3; bne L; stwcx. r2,r0,%x; bne L";
    assert_eq!(decided(&twice(code, "forall (x=6)")), Always);
    let code = "movl (x),%eax; L:; leal 1(%rax),%edx; lock cmpxchgl %edx,(x); jne L";
    assert_eq!(verdict(&machine("X86_64", "", &[code, code], "forall (x=2)"), "tso"), Always);
}

#[test]
fn a_retry_may_count_its_tries_unless_the_count_is_observed() {
    let code = "L:; addi r9,r9,1; lwarx r1,r0,%x; addi r1,r1,1; stwcx. r1,r0,%x; bne L";
    assert_eq!(decided(&twice(code, "forall (x=2)")), Always);
    let observed = agreed(&twice(code, "exists (0:r9=9)"), "power");
    let cutoff = observed.cutoff.unwrap();
    assert_eq!((observed.status, cutoff.at.line), (Completion::Bounded, 9));
    assert!(cutoff.message.contains("`0:r9` keeps changing"), "{}", cutoff.message);
}

#[test]
fn a_retry_may_write_a_cell_of_its_own() {
    let push = |link| format!("L:; lwarx r1,r0,%x; stw r1,0({link}); addi r1,r1,1; stwcx. r1,r0,%x; bne L");
    assert_eq!(decided(&ppc(&[&push("%y"), &push("%z")], "exists (y=0 /\\ z=0)")), Never);
}

#[test]
fn a_write_of_a_failed_pass_is_not_lost_if_another_thread_can_read_it() {
    // `y` is 1 only in a pass that has read the first value of `x`, and loses the race with the second.
    let push =
        "L:; lwz r1,0(%x); stw r1,0(%y); M:; lwarx r2,r0,%x; cmpw r1,r2; bne L; stwcx. r2,r0,%x; bne M";
    let text = ppc(&[push, "stw %one,0(%x); stw %two,0(%x)", "lwz r3,0(%y)"], "exists (0:r1=2 /\\ 2:r3=1)");
    for model in ["power", "sc"] {
        let found = answer(&text, model, &Settings::default()).unwrap();
        assert_eq!((found.status, found.observation()), (Completion::Complete, Some(Sometimes)), "{model}");
    }
}

#[test]
fn a_loop_with_a_counter_is_followed_to_its_end() {
    let poll = "li r9,40; L:; lwz r1,0(%x); cmpwi r1,0; bne M; addi r9,r9,-1; cmpwi r9,0; bne L; M:";
    let text = ppc(&["stw %one,0(%x)", poll], "exists (1:r9=0)");
    assert_eq!((decided(&text), agreed(&text, "tso").states.len()), (Sometimes, 41));
}

#[test]
fn a_counter_that_is_too_long_to_follow_is_bounded_like_any_loop() {
    let text = ppc(&["li r9,30000; L:; stw r9,0(%x); addi r9,r9,-1; cmpwi r9,0; bne L", "lwz r1,0(%x)"], "");
    let found = answer(&text, "power", &Settings::default()).unwrap();
    assert_eq!(found.status, Completion::Bounded);
    assert!(found.cutoff.unwrap().message.contains("`0:r9` keeps changing"));
}

#[test]
fn a_lock_may_back_off_for_ever_longer() {
    let lock = "li r7,1; L:; lwarx r1,r0,%y; cmpwi r1,0; beq T; mr r8,r7; D:; addi r8,r8,-1; cmpwi r8,0; bgt D; \
                add r7,r7,r7; b L; T:; stwcx. %one,r0,%y; bne L; sync; lwz r2,0(%x); addi r2,r2,1; stw r2,0(%x); \
                sync; li r1,0; stw r1,0(%y)";
    for model in ["power", "tso"] {
        let found = answer(&twice(lock, "forall (x=2)"), model, &Settings::default()).unwrap();
        assert_eq!((found.observation(), found.hangs()), (Some(Always), false), "{model}");
    }
}

#[test]
fn a_delay_is_no_spin_however_long_it_is() {
    let delay = "li r8,50; D:; addi r8,r8,-1; cmpwi r8,0; bgt D";
    let text = ppc(&[&format!("{delay}; stw %one,0(%x)"), "lwz r1,0(%x)"], "exists (1:r1=1)");
    assert_eq!((decided(&text), agreed(&text, "power").hangs()), (Sometimes, false));
    let text =
        ppc(&["stw %one,0(%x)", &format!("L:; {delay}; lwz r1,0(%x); cmpwi r1,0; beq L")], "forall (1:r1=1)");
    assert_eq!((decided(&text), agreed(&text, "power").hangs()), (Always, false));
}

#[test]
fn a_lock_may_back_off_up_to_a_limit_in_a_loop_that_is_laid_out_backwards() {
    let lock = "movl $1,%r8d; movl $1,%edx; jmp T; B:; cmpl $4,%edx; jge T; addl %edx,%edx; T:; xorl %eax,%eax; \
                lock cmpxchgl %r8d,(l); je I; movl %edx,%eax; D:; decl %eax; jle B; jmp D; I:; incl (x); movl $0,(l)";
    let found =
        answer(&machine("X86_64", "", &[lock, lock], "forall (x=2)"), "tso", &Settings::default()).unwrap();
    assert_eq!((found.observation(), found.hangs()), (Some(Always), false));
}

#[test]
fn a_delay_may_count_in_a_register_that_xor_has_cleared_of_a_value_read() {
    let lock = "movl $1,%r8d; movl $1,%edx; T:; movl $0,%eax; lock cmpxchgl %r8d,(l); je I; xorl %eax,%eax; \
                D:; incl %eax; cmpl %edx,%eax; jne D; cmpl $7,%edx; jg T; addl %edx,%edx; jmp T; I:; incl (x); movl $0,(l)";
    let found =
        answer(&machine("X86_64", "", &[lock, lock], "forall (x=2)"), "tso", &Settings::default()).unwrap();
    assert_eq!((found.observation(), found.hangs()), (Some(Always), false));
}

#[test]
fn a_loop_may_keep_its_state_in_a_local_reference() {
    let loops = [
        "let seen = ref 0 in while !seen = 0 do seen := !flag done; r0 := !seen",
        "while (let now = ref (!flag) in !now = 0) do () done; r0 := 1",
        "let i = ref 0 in while !i < 20 do i := !i + 1 done; r0 := !i - 19",
    ];
    for code in loops {
        let text = ml("flag = 0;", &["flag := 1", code], "forall (r0 = 1)");
        for model in ["power", "tso"] {
            assert_eq!(
                answer(&text, model, &Settings::default()).unwrap().observation(),
                Some(Always),
                "{code}"
            );
        }
    }
}

/// C11's usual push, whose weak compare-and-swap hands on what it saw. `before` is the start of each pass.
fn weak_push(before: &str, node: &str) -> String {
    format!(
        "lwz r1,0(%x); L:; {before}; stw r1,0({node}); lwsync; lwarx r2,r0,%x; cmpw r2,r1; bne M; \
         stwcx. {node},r0,%x; M:; mr r1,r2; bne L"
    )
}

#[test]
fn a_push_that_begins_by_setting_its_own_link_is_decided() {
    let text = ppc(&[&weak_push("nop", "%y"), &weak_push("nop", "%z")], "locations [x; y; z;]");
    for model in ["power", "tso", crate::cat::POWER_TWIN] {
        let found = answer(&text, model, &Settings::default()).unwrap();
        assert_eq!((found.status, found.hangs()), (Completion::Complete, false), "{model}");
        assert_eq!(states(&found), ["y z 0", "z 0 y"], "{model}");
    }
}

#[test]
fn a_link_that_is_read_before_it_is_set_still_counts() {
    // P0 sees its link from the pass before, which is 1 only if that pass has lost a race.
    let rival = "stw %one,0(%x); stw %two,0(%x)";
    let text = ppc(&[&weak_push("lwz r5,0(%y)", "%y"), rival], "exists (0:r5=1 /\\ y=2)");
    assert_eq!(answer(&text, "power", &Settings::default()).unwrap().observation(), Some(Sometimes));
}

#[test]
fn a_loop_that_sums_what_it_reads_for_ever_is_bounded() {
    let sum = "L:; lwz r1,0(%x); mulli r2,r2,3; add r2,r2,r1; li r3,4; cmpwi r3,0; bne L";
    let found = answer(&ppc(&[sum], "exists (0:r2=0)"), "power", &Settings::default()).unwrap();
    assert_eq!((found.status, found.states.len()), (Completion::Bounded, 0));
}

/// The search finds the states that unrolling does, which are `count`.
#[track_caller]
fn assert_no_state_is_lost(text: &str, models: &[&str], count: usize) {
    let unrolling = Settings { without: vec![Reduction::Passes], unroll: Some(3), ..Settings::default() };
    for model in models {
        let [found, unrolled] =
            [&Settings::default(), &unrolling].map(|settings| answer(text, model, settings).unwrap());
        assert_eq!(states(&found), states(&unrolled), "{model}");
        assert_eq!(found.states.len(), count, "{model}");
    }
}

#[test]
fn a_read_that_takes_the_write_of_its_own_pass_stands_in_for_no_earlier_read() {
    let sets_then_reads = "lwz r1,0(%y); L:; mr r5,r1; stw %two,0(%y); lwarx r1,r0,%y; lwz r7,0(%x); or r7,r7,r5; \
                           cmpwi r7,0; beq L";
    let text = ppc(&[sets_then_reads, "stw %one,0(%x)"], "locations [0:r5;]");
    assert_no_state_is_lost(&text, &["power", "sc", crate::cat::POWER_TWIN], 2);
    let restores =
        "lwz r1,0(%y); L:; cmpwi r1,2; beq M; stw %two,0(%y); lwarx r1,r0,%y; li r2,0; stw r2,0(%y); b L; M:";
    let text = ppc(&[&format!("li r2,0; stw r2,0(%y); {restores}")], "locations [0:r1;]");
    assert_no_state_is_lost(&text, &["power", "sc"], 1);
}

#[test]
fn a_pass_that_writes_a_cell_and_then_updates_it_has_changed_it() {
    let waits =
        "L:; movl (x),%eax; cmpl $0,%eax; jne M; movl $5,(y); movl $0,%ebx; lock xaddl %ebx,(y); jmp L; M:";
    let text = machine("X86_64", "", &[waits, "movl $1,(x)"], "locations [y;]");
    assert_no_state_is_lost(&text, &["tso", "sc"], 2);
}

#[test]
fn a_long_row_of_conditional_writes_that_must_succeed_fits_the_stack() {
    let increments = "li r4,100; L:; lwarx r1,r0,%x; addi r1,r1,1; stwcx. r1,r0,%x; bne L; addi r4,r4,-1; cmpwi r4,0; bne L";
    assert_eq!(verdict(&ppc(&[increments], "forall (x=100)"), "power"), Always);
}

#[test]
fn the_final_values_of_a_large_array_fit_the_stack() {
    let fill = "li r4,240; L:; stw r0,0(r2); stw r4,0(r2); addi r2,r2,4; addi r4,r4,-1; cmpwi r4,0; bne L";
    let text = machine("PPC", "int a[240]; 0:r2=a;", &[fill], "locations [a;] forall (a[239]=1)");
    assert_eq!(verdict(&text, "power"), Always);
}

#[test]
fn a_reference_that_escapes_is_not_taken_for_a_local_one() {
    let owner = "let mine = ref 0 in p := mine; while !mine = 0 do () done; r0 := 1";
    let text = ml("p = x; x = 0;", &[owner, "!p := 1"], "exists (r0 = 1)");
    let found = agreed(&text, "sc");
    assert_eq!((found.observation(), found.hangs()), (Some(Always), true));
}

#[test]
fn a_loop_that_writes_for_others_to_see_is_bounded_and_named() {
    let text =
        ppc(&["L:; stw %one,0(%y); lwz r1,0(%x); cmpwi r1,0; beq L", "lwz r1,0(%y); stw r1,0(%x)"], "");
    for model in ["power", "tso"] {
        let cutoff = agreed(&text, model).cutoff.unwrap();
        assert_eq!((cutoff.at.line, &*cutoff.message), (8, "this loop was cut short: each pass writes `y`"));
    }
}

/// Each thread announces itself and then looks for the other. The first sleeps if it sees nothing.
fn wake_up(barrier: &str) -> String {
    let sleeper = format!(
        "stw %one,0(%x); {barrier}; lwz r1,0(%y); cmpwi r1,1; beq M; L:; lwz r2,0(%z); cmpwi r2,0; beq L; M:"
    );
    let waker = format!("stw %one,0(%y); {barrier}; lwz r1,0(%x); cmpwi r1,0; beq M; stw r1,0(%z); M:");
    ppc(&[&sleeper, &waker], "")
}

#[test]
fn a_lost_wake_up_hangs_unless_barriers_or_the_model_rule_it_out() {
    for model in ["power", "tso", "relaxed"] {
        assert_eq!(agreed(&wake_up("nop"), model).hang.map(|at| at.line), Some(12), "{model}");
        assert!(!agreed(&wake_up("sync"), model).hangs(), "{model}");
    }
    assert!(!agreed(&wake_up("nop"), "sc").hangs());
    let sleeper = "x := 1; if !y = 0 then while !z = 0 do () done";
    let text = ml("x = 0; y = 0; z = 0;", &[sleeper, "y := 1; if !x = 1 then z := 1"], "");
    assert_eq!(["sc", "tso", "power"].map(|model| agreed(&text, model).hangs()), [false, true, true]);
}

#[test]
fn a_spin_that_a_later_write_ends_is_no_hang_and_nor_is_a_failed_store_conditional() {
    let spin = "L:; lwz r1,0(%x); cmpwi r1,0; beq L";
    let pulse = "stw %one,0(%x); li r1,0; stw r1,0(%x)";
    let add = "L:; lwarx r1,r0,%x; addi r1,r1,1; stwcx. r1,r0,%x; bne L";
    for model in ["power", "relaxed"] {
        let hangs = |threads: &[&str]| agreed(&ppc(threads, ""), model).hangs();
        assert_eq!(
            [hangs(&[spin, "stw %one,0(%x)"]), hangs(&[add, add]), hangs(&[spin, pulse])],
            [false, false, true]
        );
    }
}

#[test]
fn a_bad_access_in_a_pass_that_fails_is_still_a_fault() {
    let reader = "L:; lwz r1,0(%y); lwz r2,0(r1); lwz r3,0(%z); cmpwi r3,0; beq L";
    let text = ppc(&[reader, "stw %x,0(%y); sync; stw %one,0(%z)"], "");
    assert!(["power", "sc"].iter().all(|model| agreed(&text, model).fault.is_some()));
}

#[test]
fn a_search_that_is_asked_to_stops_once_the_verdict_is_sometimes() {
    let add = "lwz r1,0(%x); addi r1,r1,1; stw r1,0(%x)";
    let first = Settings { first: true, ..Settings::default() };
    for model in ["power", "relaxed"] {
        let text = ppc(&[add; 4], "exists (x=1)");
        let [whole, settled] =
            [&Settings::default(), &first].map(|settings| answer(&text, model, settings).unwrap());
        assert_eq!((settled.status, settled.observation()), (Completion::Settled, Some(Sometimes)));
        assert!(settled.size.configurations < whole.size.configurations, "{model}");
        let never = answer(&ppc(&[add; 2], "exists (x=3)"), model, &first).unwrap();
        assert_eq!((never.status, never.observation()), (Completion::Complete, Some(Never)));
    }
}

#[test]
fn twins_are_searched_in_one_order_and_give_every_order_of_their_registers() {
    let ticket = "L:; lwarx r1,r0,%x; addi r2,r1,1; stwcx. r2,r0,%x; bne L";
    let text = ppc(&[ticket; 5], "locations [0:r1; 1:r1; 2:r1; 3:r1; 4:r1;]");
    let found = agreed(&text, "power");
    assert_eq!(found.states.len(), 120);
    assert!(found.size.configurations < 20, "{}", found.size.configurations);
}

#[test]
fn an_execution_has_its_dependencies_in_every_engine() {
    let reader = "lwz r1,0(%x); xor r2,r1,r1; lwzx r3,r2,%y; cmpwi r3,0; bne M; stw r1,0(%z); M:";
    let test = parse(&ppc(&[reader, "stw %one,0(%x)"], "exists (z=1)"));
    let goal = Goal::State(&test.condition.as_ref().unwrap().prop);
    for name in ["power", "relaxed"] {
        let found = run(|limits| model(name).explain(&test, goal, &Settings::default(), limits)).unwrap();
        let Explanation::Run(found) = found else { panic!("no run in {name}") };
        let dependencies =
            found.execution.dependencies.iter().map(|edge| (edge.from.index, edge.kind, edge.to.index));
        let wanted =
            [(0, DependencyKind::Addr, 1), (0, DependencyKind::Data, 2), (1, DependencyKind::Ctrl, 2)];
        assert_eq!(dependencies.collect::<Vec<_>>(), wanted, "{name}");
    }
}
