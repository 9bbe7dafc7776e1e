//! Each rule and each precedence, by an outcome that would change without it. Both engines run each test.

use crate::support::*;
use overtake_litmus::log::Observation;

#[track_caller]
fn holds(model: &str, threads: &[&str], condition: &str, expected: Observation) {
    assert_eq!(verdict(&ppc(threads, &format!("exists ({condition})")), model), expected);
}

#[track_caller]
fn holds_in_ml(model: &str, threads: &[&str], condition: &str, expected: Observation) {
    assert_eq!(verdict(&ml("a = p;", threads, &format!("exists ({condition})")), model), expected);
}

const WRC: &str = "1:r1=1 /\\ 2:r1=1 /\\ 2:r2=0";
const READ_Y_THEN_X: &str = "lwz r1,0(%y); xor r3,r1,r1; lwzx r2,r3,%x";

#[test]
fn r1_reads_memory() {
    assert_eq!(verdict(&ml("p = 3;", &["r0 := !p"], "exists (r0 = 3)"), "relaxed"), Always);
}

#[test]
fn r2_lets_a_thread_read_its_own_write_early() {
    let threads =
        ["stw %one,0(%x); lwz r1,0(%x); lwz r2,0(%y)", "stw %one,0(%y); lwz r1,0(%y); lwz r2,0(%x)"];
    holds("tso", &threads, "0:r2=0 /\\ 1:r2=0", Sometimes);
}

#[test]
fn r2_takes_no_write_past_a_later_one() {
    holds("relaxed", &["stw %one,0(%x); stw %two,0(%x); lwz r1,0(%x)"], "0:r1=2", Always);
}

#[test]
fn r2_waits_for_a_barrier_that_is_ahead_of_the_write() {
    let threads = ["let v = !q in rr; s := tt; p := !s; r0 := v", "if !p then q := tt"];
    holds_in_ml("rmo", &threads, "r0 = tt", Never);
    holds_in_ml("rmo", &[&threads[0].replace("rr;", ""), threads[1]], "r0 = tt", Sometimes);
}

#[test]
fn r2_hands_over_a_value_that_is_not_yet_known() {
    let threads = ["q := !p", "r0 := !q; rr; r1 := !s", "s := tt; ww; p := tt"];
    holds_in_ml("keep = []\ngrain = [[0, 1]]", &threads, "r0 = tt /\\ r1 = ff", Sometimes);
}

#[test]
fn r3_drops_a_mark_whose_write_everyone_sees() {
    let threads = [
        "stw %one,0(%x)",
        "stw %one,0(%y)",
        "lwz r1,0(%x); lwsync; lwz r2,0(%y)",
        "lwz r1,0(%y); sync; lwz r2,0(%x)",
    ];
    let text = ppc(&threads, "exists (2:r1=1 /\\ 2:r2=0 /\\ 3:r1=1 /\\ 3:r2=0)");
    assert_eq!(verdict(&text, "relaxed"), Sometimes);
}

#[test]
fn r4_writes_memory_and_needs_a_true_value() {
    holds_in_ml("relaxed", &["p := 1; q := !p"], "p = 1 /\\ q = 1", Always);
    holds_in_ml("relaxed", &["p := !q", "q := !p"], "p = ff /\\ q = ff", Always);
}

#[test]
fn r5_shows_a_write_to_some_threads_only_as_the_grain_allows() {
    let threads =
        ["stw %one,0(%x)", "lwz r1,0(%x); stw r1,0(%y)", "lwz r1,0(%y); cmpw r1,r1; beq L; L:; lwz r2,0(%x)"];
    holds("relaxed", &threads, WRC, Sometimes);
    holds("rmo", &threads, WRC, Never);
    holds("keep = []\ngrain = [[0, 1]]", &threads, WRC, Sometimes);
    holds("keep = []\ngrain = [[0, 1, 2]]", &threads, WRC, Never);
}

#[test]
fn r5_has_no_premise() {
    holds(
        "relaxed",
        &["stw %one,0(%x); lwsync; stw %one,0(%y)", READ_Y_THEN_X],
        "1:r1=1 /\\ 1:r2=0",
        Sometimes,
    );
}

#[test]
fn r6_drops_a_barrier_and_no_barrier_blocks_another() {
    holds_in_ml(
        "rmo",
        &["p := tt; wr; rw; q := tt", "r0 := !q; rr; r1 := !p"],
        "r0 = tt /\\ r1 = ff",
        Sometimes,
    );
}

#[test]
fn a_thread_keeps_its_order_at_one_reference() {
    holds_in_ml("relaxed", &["p := 1; p := 2"], "p = 2", Always);
    holds_in_ml("relaxed", &["p := 1; r0 := !p"], "r0 = 1", Always);
    holds_in_ml("relaxed", &["r0 := !p; p := 1"], "r0 = ff", Always);
}

#[test]
fn an_unknown_reference_counts_as_every_reference() {
    holds_in_ml("relaxed", &["!a := 1; p := 2"], "p = 2", Always);
    holds_in_ml("relaxed", &["!a := 1; r0 := !p"], "r0 = 1", Always);
    holds_in_ml("relaxed", &["r0 := !(!a); p := 1"], "r0 = ff", Always);
}

#[test]
fn two_reads_of_one_reference_may_swap_unless_the_model_keeps_them() {
    let threads = ["stw %one,0(%x)", "lwz r1,0(%x); lwz r2,0(%x)"];
    holds("rmo", &threads, "1:r1=1 /\\ 1:r2=0", Sometimes);
    let kept =
        "keep = []\ngrain = 'own'\nsame_reference = ['read-read', 'read-write', 'write-read', 'write-write']";
    holds(kept, &threads, "1:r1=1 /\\ 1:r2=0", Never);
}

#[test]
fn a_visible_write_precedes_the_reads_and_writes_of_those_who_see_it() {
    holds(
        "relaxed",
        &["stw %one,0(%x)", "lwz r1,0(%x); xor r3,r1,r1; lwzx r2,r3,%x"],
        "1:r1=1 /\\ 1:r2=0",
        Never,
    );
    holds("relaxed", &["stw %one,0(%x)", "lwz r1,0(%x); stw %two,0(%x)"], "1:r1=1 /\\ x=1", Never);
}

#[test]
fn writes_that_have_both_been_read_keep_their_order() {
    let threads = ["stw %one,0(%x)", "stw %two,0(%x)", "lwz r1,0(%x); xor r3,r1,r1; lwzx r2,r3,%x"];
    holds("relaxed", &threads, "2:r1=1 /\\ 2:r2=2 /\\ x=1", Never);
}

#[test]
fn each_model_and_each_local_barrier_keeps_its_own_order() {
    let shapes = [
        ("wr", ["p := tt; # r0 := !q", "q := tt; sync; r1 := !p"], "r0 = ff /\\ r1 = ff", 1),
        ("ww", ["p := tt; # q := tt", "r0 := !q; sync; r1 := !p"], "r0 = tt /\\ r1 = ff", 2),
        ("rw", ["let v = !p in # q := tt; r0 := v", "r1 := !q; sync; p := tt"], "r0 = tt /\\ r1 = tt", 3),
        ("rr", ["let v = !q in # r1 := !p; r0 := v", "p := tt; sync; q := tt"], "r0 = tt /\\ r1 = ff", 3),
    ];
    for (needed, [first, second], condition, models_that_keep_it) in shapes {
        for (rank, model) in ["sc", "tso", "pso", "rmo"].into_iter().enumerate() {
            let expected = if rank < models_that_keep_it { Never } else { Sometimes };
            holds_in_ml(model, &[&first.replace('#', ""), second], condition, expected);
        }
        for barrier in ["wr", "ww", "rw", "rr", "sync", "lwsync"] {
            let keeps = barrier == needed || barrier == "sync" || barrier == "lwsync" && needed != "wr";
            let first = first.replace('#', &format!("{barrier};"));
            holds_in_ml("rmo", &[&first, second], condition, if keeps { Never } else { Sometimes });
        }
    }
}

#[test]
fn sync_and_lwsync_wait_for_the_writes_that_their_thread_sees() {
    let rwc = ["stw %one,0(%x)", "lwz r1,0(%x); sync; lwz r2,0(%y)", "stw %one,0(%y); sync; lwz r2,0(%x)"];
    holds("relaxed", &rwc, "1:r1=1 /\\ 1:r2=0 /\\ 2:r2=0", Never);
    let wwc =
        ["stw %two,0(%x)", "lwz r1,0(%x); lwsync; stw %one,0(%y)", "stw %two,0(%y); sync; lwz r2,0(%x)"];
    holds("relaxed", &wwc, "1:r1=2 /\\ y=2 /\\ 2:r2=0", Never);
}

#[test]
fn a_mark_stays_until_its_write_goes_and_holds_reads_behind_an_lwsync() {
    let threads =
        ["stw %one,0(%x)", "lwz r1,0(%x); lwsync; stw %one,0(%y)", "lwz r1,0(%y); lwsync; lwz r2,0(%x)"];
    holds("relaxed", &threads, WRC, Never);
}

#[test]
fn a_branch_waits_even_where_both_ways_meet() {
    let reader = "lwz r1,0(%y); cmpw r1,r1; beq L; L:; lwz r2,0(%x)";
    holds("rmo", &["stw %one,0(%x); eieio; stw %one,0(%y)", reader], "1:r1=1 /\\ 1:r2=0", Never);
}

#[test]
fn a_waiting_thread_may_issue_before_an_operation_of_another() {
    let threads = ["if !c then () else p := q", "let a = !p in a := tt", "r0 := !q; lwsync; r1 := !p"];
    let text = ml("p = d;", &threads, "exists (r0 = tt /\\ r1 = d)");
    assert_eq!(verdict(&text, "relaxed"), Sometimes);
    let partitioned = answer(&text, "relaxed", &with(overtake_engines::Strategy::Partitioned)).unwrap();
    assert_eq!(partitioned.observation(), Some(Sometimes));
}
