//! Tests in C, whose answers follow from the standard or from the small model in `tagged`.

use crate::support::*;
use overtake_engines::*;
use overtake_litmus::log::{Observation, UNDEFINED};

/// `@` stands for `memory_order_`, and `load(` and `store(` for the explicit forms.
fn c11(threads: &[&str], question: &str) -> String {
    let text = c(threads, question).replace('@', "memory_order_").replace("fence(", "atomic_thread_fence(");
    ["load", "store", "exchange", "fetch_add"]
        .iter()
        .fold(text, |text, name| text.replace(&format!("{name}("), &format!("atomic_{name}_explicit(")))
}

#[track_caller]
fn in_model(model: &Model, text: &str) -> Answer {
    let check = |strategy| run(|limits| model.check(&parse(text), &with(strategy), limits)).unwrap();
    let answer = check(Strategy::Ordered);
    if text.contains("while") && ["exchange", "fetch_add"].iter().any(|update| text.contains(update)) {
        // The plain interpreter would try every order of the writes of every pass.
        return answer;
    }
    let plainly = check(Strategy::Literal);
    assert_eq!((summary(&answer), &answer.flags), (summary(&plainly), &plainly.flags), "{text}");
    answer
}

/// The verdict in `rc11`, and whether the test is undefined.
#[track_caller]
fn in_rc11(threads: &[&str], question: &str) -> (Observation, bool) {
    let answer = in_model(&model("rc11"), &c11(threads, question));
    (answer.observation().unwrap(), answer.flags == [UNDEFINED])
}

const STALE: &str = r"exists (1:a=1 /\ 1:b=0)";

#[test]
fn a_message_needs_a_release_and_an_acquire() {
    let passing = |write: &str, read: &str| {
        let (writer, reader) = (format!("*x = 1; {write};"), format!("int b = 2; {read}; if (a) b = *x;"));
        in_rc11(&[&writer, &reader], STALE)
    };
    assert_eq!(passing("store(y, 1, @release)", "int a = load(y, @acquire)"), (Never, false));
    assert_eq!(passing("store(y, 1, @release)", "int a = load(y, @consume)"), (Never, false));
    assert_eq!(
        passing("fence(@release); store(y, 1, @relaxed)", "int a = load(y, @relaxed); fence(@acquire)"),
        (Never, false)
    );
    assert_eq!(passing("store(y, 1, @relaxed)", "int a = load(y, @acquire)"), (Sometimes, true));
    assert_eq!(passing("store(y, 1, @release)", "int a = load(y, @relaxed)"), (Sometimes, true));
}

#[test]
fn only_seq_cst_forbids_store_buffering_and_nothing_allows_load_buffering() {
    let both = |code: &str, question| {
        in_rc11(&[code, &code.replace("(x", "(_").replace("(y", "(x").replace("(_", "(y")], question).0
    };
    let zeros = r"exists (0:a=0 /\ 1:a=0)";
    assert_eq!(both("store(x, 1, @release); int a = load(y, @acquire);", zeros), Sometimes);
    assert_eq!(both("store(x, 1, @seq_cst); int a = load(y, @seq_cst);", zeros), Never);
    assert_eq!(both("store(x, 1, @relaxed); fence(@seq_cst); int a = load(y, @relaxed);", zeros), Never);
    assert_eq!(both("int a = load(x, @relaxed); store(y, 1, @relaxed);", r"exists (0:a=1 /\ 1:a=1)"), Never);
}

#[test]
fn since_cpp20_only_updates_go_on_with_a_release_sequence() {
    let reader = "int a = load(y, @acquire) == 2; int b = load(x, @relaxed);";
    let text = |second: &str| {
        c11(&[&format!("store(x, 1, @relaxed); store(y, 1, @release); {second};"), reader], STALE)
    };
    let verdicts = |text: String| {
        [Reading::Manual, Reading::Herd7].map(|reading| {
            in_model(&models::builtin_in("rc11", reading).unwrap(), &text).observation().unwrap()
        })
    };
    assert_eq!(verdicts(text("store(y, 2, @relaxed)")), [Sometimes, Never]);
    assert_eq!(verdicts(text("fetch_add(y, 1, @relaxed)")), [Never, Never]);
}

#[test]
fn a_lock_that_spins_is_decided_and_races_without_its_orders() {
    let lock = |take: &str, free: &str| {
        let code = format!("while (exchange(l, 1, @{take})) {{}} *x = *x + 1; store(l, 0, @{free});");
        in_rc11(&[&code, &code], "exists (x=1)")
    };
    assert_eq!(lock("acquire", "release"), (Never, false));
    assert_eq!(lock("relaxed", "release"), (Sometimes, true));
}

#[test]
fn a_race_counts_in_a_pass_that_is_left_out_and_in_a_run_that_never_ends() {
    let left_out = ["while (!load(y, @relaxed)) { int a = *x; }", "*x = 1; store(y, 1, @relaxed);"];
    assert!(in_rc11(&left_out, "exists (x=1)").1);
    let endless =
        in_model(&model("rc11"), &c11(&["*x = 1; while (!load(y, @relaxed)) {}", "*x = 2;"], "exists (x=1)"));
    assert!(endless.hangs() && endless.flags == [UNDEFINED], "{endless:?}");
}

#[test]
fn expressions_and_statements_compute_as_in_c() {
    let value = |code: &str| states(&in_model(&model("rc11"), &c(&[code], "exists (0:a=0)"))).join(",");
    for (code, wanted) in [
        ("int a = 7 - 2 * 3 - 4;", "-3"),
        ("int a = -7 / 2 * 10 + -7 % 2;", "-31"),
        ("int a = 1 << 4 | 6 & 3 ^ 1;", "19"),
        ("int a = 0; int b = a++ ? 5 : 6; a += b;", "7"),
        ("int a = 0 && (*x = 1); a = a + *x + !0;", "1"),
        ("int a = 0; for (int i = 0; i < 9; i++) { if (i == 1) continue; if (i == 4) break; a += i; }", "5"),
        ("int a = 1; do a *= 3; while (a < 20); return; a = 0;", "27"),
        ("*y = 4; *x = (int)y; int a = *(int *)*x;", "4"),
    ] {
        assert_eq!(value(code), wanted, "{code}");
    }
}

#[test]
fn a_compare_and_swap_that_fails_stores_what_it_saw_and_a_weak_one_may_always_fail() {
    let results = |name: &str, first| {
        let code = format!("*y = {first}; int a = atomic_compare_exchange_{name}(x, y, 5);");
        states(&in_model(&model("rc11"), &c(&[&code], r"exists (0:a=0 /\ x=0 /\ y=0)")))
    };
    assert_eq!(results("strong", 0), ["1 5 0"]);
    assert_eq!(results("strong", 3), ["0 0 0"]);
    assert_eq!(results("weak", 0), ["0 0 0", "1 5 0"]);
}

#[test]
fn a_null_pointer_is_a_fault() {
    let answer =
        in_model(&model("rc11"), &c11(&["int *p = (int *)load(x, @relaxed); int a = *p;"], "exists (0:a=0)"));
    assert_eq!(answer.fault.map(|fault| fault.error.at.line), Some(3));
}

#[test]
fn macros_and_tags_mean_what_their_files_say() {
    let check = |threads: &[&str], question| {
        let answer = in_model(&tagged(), &c(threads, question));
        (answer.observation().unwrap(), !answer.flags.is_empty())
    };
    assert_eq!(
        check(&["put(x, 1); put(y, 1);", "int a = get(y); int b = get(x);"], STALE),
        (Sometimes, false)
    );
    assert_eq!(
        check(&["put(x, 1); put_last(y, 1);", "int a = get_first(y); int b = get(x);"], STALE),
        (Never, false)
    );
    let locked = "enter(l); *x = *x + 1; leave(l);";
    assert_eq!(check(&[locked, locked], "exists (x=1)"), (Never, false));
    assert_eq!(check(&[locked, "*x = *x + 1;"], "exists (x=1)"), (Sometimes, true));
    assert_eq!(check(&["int a = try_to_enter(l);"], "exists (0:a=1)"), (Always, false));
    assert_eq!(check(&["int a = try_to_enter(l);", locked], "exists (0:a=1)"), (Sometimes, false));
}

#[test]
fn a_control_dependency_ends_with_its_if() {
    let verdict = |code: &str| {
        let text = c(&[code, "int a = get(y); put(x, a);"], r"exists (0:a=1 /\ 1:a=1)");
        in_model(&tagged(), &text).observation().unwrap()
    };
    assert_eq!(verdict("int a = get(x); if (a) put(y, 1);"), Never);
    assert_eq!(verdict("int a = get(x); if (a) put(z, 1); put(y, 1);"), Sometimes);
}

#[test]
fn an_unknown_macro_is_named_on_the_line_of_the_test() {
    let refusal = |model: Model, code| {
        run(|limits| model.check(&parse(&c(&["", code], "")), &Settings::default(), limits)).unwrap_err()
    };
    let misspelt = refusal(tagged(), "put_lost(x, 1);");
    assert!(
        misspelt.at.line == 4
            && misspelt.message.contains("put_lost")
            && misspelt.help.as_ref().unwrap().contains("put_last"),
        "{misspelt:?}"
    );
    let bare = refusal(model("rc11"), "int a = READ_ONCE(*x);");
    assert!(bare.help.as_ref().unwrap().contains("tools/memory-model"), "{bare:?}");
}

#[test]
fn an_execution_with_a_value_out_of_thin_air_counts_if_the_model_allows_it() {
    let copying =
        |from, to, seen, set| format!("int a = *{seen}; if (a) *{to} = *{from}; else *{to} = 1; *{set} = 1;");
    let text = c(&[&copying("x", "y", "z", "l"), &copying("y", "x", "l", "z")], r"exists (0:a=1 /\ 1:a=1)");
    let only_circles = model("\"Every read takes a write of another thread\"\nempty rf \\ (ext \\ IW * _)");
    let answer = in_model(&only_circles, &text);
    assert_eq!(answer.observation(), Some(Always));
    assert!(answer.warnings[0].message.contains("thin air"), "{answer:?}");
}

#[test]
fn a_cut_that_the_model_cannot_judge_is_never_taken_for_a_verdict() {
    let counting = "int n = 0; while (n < 5) n = fetch_add(z, 1, @relaxed);";
    let locked = [
        &format!("mtx_lock(l); int a = *x; if (!a) {{ {counting} }} mtx_unlock(l);"),
        "mtx_lock(l); *x = 1; mtx_unlock(l);",
    ];
    assert_eq!(in_model(&model("rc11"), &c11(&locked, "exists (0:a=0)")).status, Completion::Bounded);
    let buffering =
        [&format!("int a = get(y); if (a) {{ {counting} }} put(x, 1);"), "int a = get(x); put(y, a);"];
    assert_eq!(in_model(&tagged(), &c11(&buffering, "exists (0:a=1)")).status, Completion::Bounded);
}

#[test]
fn what_the_model_or_the_language_cannot_tell_has_a_warning() {
    let warning = |code: &str| {
        in_model(&model("rc11"), &c11(&[code], ""))
            .warnings
            .first()
            .map(|warning| warning.message.clone())
            .unwrap_or_default()
    };
    assert!(
        warning("mtx_lock(l); while (load(x, @relaxed)) {} mtx_unlock(l);")
            .contains("inside a critical section")
    );
    assert!(
        warning("mtx_lock(l); if (*x) { mtx_unlock(l); return; } mtx_lock(z); mtx_unlock(z); mtx_unlock(l);")
            .contains("deadlock")
    );
    assert!(warning("for (int i = 0; i < 2; i++) *z = (i ? 0 : *x) + (i && *y);").contains("next pass"));
    assert!(warning("int a = 1; { int a = 2; }").contains("same variable"));
    assert_eq!(
        warning("mtx_lock(l); if (*x) { int a; } else { int a; } mtx_unlock(l); mtx_lock(z); mtx_unlock(z);"),
        ""
    );
}

#[test]
fn the_sides_of_a_compound_assignment_are_in_no_order() {
    let threads = ["*x = 1; store(y, 1, @release);", "int a; *x += (a = load(y, @acquire));"];
    assert_eq!(in_rc11(&threads, "filter (1:a=1)\nexists (x=1)"), (Sometimes, true));
}
