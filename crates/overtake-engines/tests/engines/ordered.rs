//! Examples at the edges of the ordered engine's reductions, and what those save.

use crate::support::*;
use overtake_engines::*;

const EXCHANGE_LOCK: &str =
    "L0:; movl $1,%ecx; xchgl %ecx,(l); testl %ecx,%ecx; jne L0; incl (c); movl $0,(l)";
const TICKET_LOCK: &str =
    "movl $1,%ebx; lock xaddl %ebx,(n); L0:; cmpl %ebx,(o); jne L0; incl (c); incl %ebx; movl %ebx,(o)";

/// Checks that a reduction keeps the answer, and saves some configurations.
#[track_caller]
fn assert_saves(reduction: Reduction, text: &str, model: &str) {
    let reduced = answer(text, model, &Settings::default()).unwrap();
    let whole = answer(text, model, &Settings { without: vec![reduction], ..Settings::default() }).unwrap();
    assert_eq!(summary(&reduced), summary(&whole));
    assert!(reduced.size.configurations < whole.size.configurations, "{reduction:?}");
}

#[test]
fn each_reduction_saves_configurations() {
    let tickets = machine("X86_64", "", &[TICKET_LOCK; 3], "exists (not (c=3))");
    for reduction in [Reduction::Lookahead, Reduction::Symmetry, Reduction::Spins] {
        assert_saves(reduction, &tickets, "tso");
    }
    let reader = "lwz r1,0(%x); lwz r2,0(%x)";
    let readers = ppc(&["stw %one,0(%x)", "stw %two,0(%x)", reader], "locations [x; 2:r1; 2:r2;]");
    assert_saves(Reduction::Patience, &readers, "relaxed");
}

#[test]
fn eight_threads_take_a_lock_in_few_configurations() {
    for lock in [EXCHANGE_LOCK, TICKET_LOCK] {
        let found =
            answer(&machine("X86_64", "", &[lock; 8], "exists (not (c=8))"), "tso", &Settings::default())
                .unwrap();
        assert_eq!((found.observation(), found.hangs()), (Some(Never), false));
        // They can take it in 40,320 orders.
        assert!(found.size.configurations < 5000, "{:?}", found.size);
    }
}

#[test]
fn twins_end_with_their_registers_in_every_order() {
    let text = machine("X86_64", "", &[TICKET_LOCK; 3], "locations [0:rbx; 1:rbx; 2:rbx;]");
    let found = answer(&text, "tso", &Settings::default()).unwrap();
    assert_eq!(states(&found), ["1 2 3", "1 3 2", "2 1 3", "2 3 1", "3 1 2", "3 2 1"]);
}

#[test]
fn a_read_that_nothing_waits_for_still_takes_a_write_early_to_pass_its_own() {
    let threads = ["stw %one,0(%x); lwz r1,0(%x)", "stw %two,0(%x)"];
    assert_eq!(verdict(&ppc(&threads, "exists (0:r1=2 /\\ x=1)"), "relaxed"), Sometimes);
}

#[test]
fn a_read_is_not_patient_while_what_depends_on_it_has_a_rival() {
    let threads =
        ["stw %one,0(%x)", "lwz r1,0(%x); stw r1,0(%y)", "lwz r1,0(%y); xor r2,r1,r1; lwzx r3,r2,%x"];
    let text = ppc(&threads, "exists (1:r1=1 /\\ 2:r1=1 /\\ 2:r3=0)");
    assert_eq!((verdict(&text, "relaxed"), verdict(&text, "rmo")), (Sometimes, Never));
}
