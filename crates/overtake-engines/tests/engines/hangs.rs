//! No hang is missed: examples, and random programs against an interpreter that knows no reduction.

use crate::cat::POWER_TWIN;
use crate::random_waiters::Waiters;
use crate::reductions::for_most;
use crate::support::*;
use overtake_engines::*;

const SC_TWIN: &str = "\"twin\" include \"sc-twin.cat\"";

#[test]
fn an_exchange_that_writes_back_what_it_read_hangs() {
    let lock = "L:; lwarx r3,r0,%x; stwcx. %one,r0,%x; bne L; cmpwi r3,0; bne L";
    let frees = format!("{lock}; stw r3,0(%x)");
    for model in ["power", "sc", "relaxed", POWER_TWIN] {
        let hangs = |threads: &[&str]| {
            answer(&ppc(threads, "locations [x;]"), model, &Settings::default()).unwrap().hangs()
        };
        assert!(hangs(&[lock, &frees]) && hangs(&[lock, lock, lock]), "{model}");
        assert!(!hangs(&[&frees, &frees]), "{model}");
    }
}

#[test]
fn a_loop_that_reads_its_own_cell_through_what_it_loaded_hangs() {
    let by_index = "if !go = 0 then while (a[0] := 0; let v = !a[!i] in a[0] := 1; v = 0) do () done";
    let by_pointer = "if !go = 0 then while (c := 0; let v = !(!p) in c := 1; v = 0) do () done";
    for code in [by_index, by_pointer] {
        let text = ml("a[2] = {0, 0}; i = 0; go = 0; c = 0; p = c;", &[code, "go := 1"], "forall (go = 1)");
        for model in ["sc", "tso", "relaxed", "power"] {
            assert!(agreed(&text, model).hangs(), "{model}\n{text}");
        }
        assert!(answer(&text, SC_TWIN, &Settings::default()).unwrap().hangs(), "{text}");
    }
}

/// A complete search in `sc` has just the interpreter's states and hangs. In a weaker model it has at least those.
fn assert_nothing_is_missed(program: &Waiters, text: &str, model: &str) -> Option<Answer> {
    let found = answer_if_small(text, model, &Settings::default())?;
    let (finals, is_stuck) = program.interpret();
    assert!(found.fault.is_none(), "{model}\n{text}");
    if found.status == Completion::Complete && ["sc", SC_TWIN].contains(&model) {
        assert_eq!((states(&found), found.hangs()), (finals, is_stuck), "{model}\n{text}");
    } else if found.status == Completion::Complete {
        assert!(finals.iter().all(|state| states(&found).contains(state)), "{model}\n{text}");
        assert!(found.hangs() || !is_stuck, "{model}\n{text}");
    }
    Some(found)
}

#[test]
fn each_engine_finds_the_hangs_of_a_plain_interpreter() {
    for (model, cases) in [("sc", 200), ("power", 200), ("relaxed", 60), (SC_TWIN, 60)] {
        for_most(cases, 3, 3, |draws, _| {
            let program = Waiters::of(draws);
            assert_nothing_is_missed(&program, &program.ppc(), model)
        });
    }
    for model in ["sc", "power"] {
        for_most(50, 2, 3, |draws, _| {
            let program = Waiters::of(draws);
            assert_nothing_is_missed(&program, &program.ml(), model)
        });
    }
}
