//! The `ML` language.

use crate::support::*;
use overtake_engines::*;

#[track_caller]
fn value_of(code: &str) -> String {
    let answer = agreed(&ml("", &[&format!("r0 := ({code})")], "locations [r0;]"), "relaxed");
    assert_eq!((answer.status, answer.fault.is_none()), (Completion::Complete, true), "{answer:?}");
    states(&answer).join(", ")
}

#[test]
fn expressions_have_their_values() {
    let cases = [
        ("let twice = fun f -> fun x -> f (f x) in twice (fun n -> n * 3) 2", "18"),
        ("let x = 1 in let f = fun y -> x + y in let x = 10 in f x", "11"),
        ("let rec sum n = if n < 1 then 0 else n + sum (n - 1) in sum 100", "5050"),
        ("let c = ref 0 in while !c < 3 do c := !c + 1 done; !c", "3"),
        ("p := ref 4; !(!p)", "4"),
        ("p := 5; let v = !p in f := (fun x -> x + v); (!f) 1", "6"),
        ("(p := 1; 10) - (p := 2; !p)", "8"),
        ("not (1 = 2) && (2 > 1 || ff) && 1 <= 1 && 1 <> 2", "tt"),
        ("let _ = ff && (p := 1; tt) in !p", "ff"),
        ("4000000000 * 2", "8000000000"),
        ("ref 1", "ref.0.0"),
        ("fun x -> x", "<fun>"),
        ("let t = spawn (p := 7) in join t; !p", "7"),
        ("lock l in 3", "3"),
    ];
    for (code, expected) in cases {
        assert_eq!(value_of(code), expected, "{code}");
    }
}

#[test]
fn an_operator_on_an_identifier_does_not_stop_the_thread() {
    let threads = ["let v = !p = tt && tt in q := tt; r0 := v", "if !q then p := tt"];
    assert_eq!(verdict(&ml("", &threads, "exists (r0 = tt)"), "rmo"), Sometimes);
}

#[test]
fn a_reachable_fault_is_reported_with_its_line() {
    let cases = [
        ("if !p then ()", "neither `tt` nor `ff`"),
        ("let _ = !q + 1 in ()", "no integer"),
        ("(!p) ()", "no function"),
        ("!p := 1", "no reference"),
        ("join !p", "no thread"),
        ("let f = fun x -> x in r0 := f = f", "compares a function"),
        ("lock l in lock l in ()", "deadlock"),
    ];
    for (code, cause) in cases {
        let answer = agreed(&ml("", &["p := 1", code], ""), "relaxed");
        let fault = &answer.fault.as_ref().unwrap().error;
        assert!(fault.message.contains(cause) && fault.at.line == 4, "{code}: {fault}");
        assert_eq!(answer.observation(), None);
    }
}

#[test]
fn a_fault_or_a_deadlock_that_no_run_reaches_is_none() {
    let threads = ["p := q; sync; f := tt", "if !f then !p := 1"];
    assert!(agreed(&ml("", &threads, ""), "rmo").fault.is_none());
    assert!(agreed(&ml("", &[&threads[0].replace("sync;", ""), threads[1]], ""), "rmo").fault.is_some());
    for model in ["sc", "power"] {
        assert!(
            agreed(&ml("", &["lock a in lock b in ()", "lock a in lock b in ()"], ""), model).fault.is_none()
        );
        assert!(
            agreed(&ml("", &["lock a in lock b in ()", "lock b in lock a in ()"], ""), model).fault.is_some()
        );
    }
}

#[test]
fn a_thread_that_spins_neither_hides_a_deadlock_nor_makes_one() {
    let spin = "while not !f do () done";
    for model in ["sc", "power"] {
        let has_fault = |threads: &[&str]| agreed(&ml("", threads, ""), model).fault.is_some();
        assert!(has_fault(&["lock a in lock a in f := tt", spin]));
        assert!(has_fault(&["lock a in lock a in while tt do () done"]));
        assert!(!has_fault(&[&format!("lock a in {spin}"), "lock a in ()", "f := tt"]));
        assert!(!has_fault(&[&format!("lock a in join (spawn ({spin}))"), "lock a in ()", "f := tt"]));
    }
}

#[test]
fn an_interrupt_stops_the_unfolding_of_threads() {
    let test = parse(&ml("", &["let rec up n = up (n + 1) in up 0"], ""));
    let answer = run(|limits| {
        limits.resources.interrupt.store(true, std::sync::atomic::Ordering::Relaxed);
        model("sc").check(&test, &Settings::default(), limits)
    });
    assert_eq!(answer.unwrap().status, Completion::Interrupted);
}

#[test]
fn a_loop_that_only_spins_is_decided() {
    let loops = [
        "while not !f do () done",
        "while (lwsync; not !f) do rr done",
        "let rec wait u = if !f then () else wait u in wait ()",
        "while (lock l in not !f) do () done",
    ];
    for spin in loops {
        for model in ["tso", "power"] {
            let text =
                ml("", &["p := tt; sync; f := tt", &format!("({spin}); sync; r0 := !p")], "exists (r0 = tt)");
            assert_eq!(verdict(&text, model), Always, "{spin}");
        }
    }
    let for_ever = agreed(&ml("", &["while tt do () done"], ""), "sc");
    assert_eq!((for_ever.status, for_ever.states.len()), (Completion::Complete, 0));
}

#[test]
fn a_run_that_grows_without_end_is_bounded() {
    let endless = [
        "p := 0; while tt do p := !p + 1 done",
        "let rec deep n = 1 + deep n in deep 0",
        "let rec up n = up (n + 1) in up 0",
        "let rec more u = spawn (more u) in more ()",
        "f := (fun u -> (!f) u); (!f) ()",
    ];
    for code in endless {
        let answer = answer(&ml("", &[code], ""), "sc", &Settings::default()).unwrap();
        assert_eq!((answer.status, answer.observation()), (Completion::Bounded, None), "{code}");
    }
}

#[test]
fn a_mistake_is_refused_with_the_nearest_word() {
    let cases = [
        ("p := tt; snyc; q := tt", "", "relaxed", "`sync`"),
        ("let double = fun x -> x in dubble 1", "", "relaxed", "`double`"),
        ("flag := tt", "exists (falg = tt)", "relaxed", "`flag`"),
        ("r0 := !p", "exists (r0 = fff)", "relaxed", "`ff`"),
        ("r0 := !p; r1 := !p", "exists (r0 = r1)", "relaxed", "`[r1]`"),
        ("(!f) ()", "", "power", "the paper's models run it"),
    ];
    for (code, question, model, help) in cases {
        let error = answer(&ml("", &[code], question), model, &Settings::default()).unwrap_err();
        assert!(error.at.line >= 3 && error.help.as_ref().unwrap().contains(help), "{code}: {error}");
    }
}

#[test]
fn the_longest_sequence_fits_the_stack() {
    let code = format!("let v = !p in {} r0 := v", "();".repeat(4000));
    assert_eq!(
        states(&answer(&ml("", &[&code], "locations [r0;]"), "sc", &Settings::default()).unwrap()),
        ["ff"]
    );
}
