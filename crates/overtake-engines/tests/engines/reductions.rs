//! Each reduction against the search without it, on random programs with loops and repeated threads.

use crate::cat::{POWER_TWIN, RACES, TSO_TWIN};
use crate::random::for_all;
use crate::random_load_store::{AARCH64, SPELLINGS};
use crate::random_loops::{ppc_with_loops, x86_with_loops};
use crate::random_mixed::aarch64_with_loops;
use crate::random_waiters::Waiters;
use crate::support::*;
use overtake_engines::*;
use std::cell::Cell;

/// A search that needs more than this is passed over, to keep the tests quick.
const MOST_CONFIGURATIONS: u64 = 3000;

fn without(reductions: &[Reduction]) -> Settings {
    Settings { without: reductions.to_vec(), ..Settings::default() }
}

/// All the reductions but `passes`, without which every loop is bounded.
fn exact_reductions() -> Vec<Reduction> {
    Reduction::ALL.into_iter().filter(|&reduction| reduction != Reduction::Passes).collect()
}

/// Returns the answer, unless the program was too large to compare.
fn assert_reductions_agree(text: &str, model: &str) -> Option<Answer> {
    let reduced = answer_if_small(text, model, &Settings::default())?;
    if reduced.size.configurations > MOST_CONFIGURATIONS / 10 {
        return None;
    }
    let all = exact_reductions();
    for missing in all.chunks(1).chain([&all[..]]) {
        let mut other = answer_if_small(text, model, &without(missing))?;
        // A loop that writes is bounded unless `retries` holds, and with fewer reductions that may have to give up.
        if other.cutoff.as_ref().is_some_and(|cutoff| {
            cutoff.message.contains("each pass writes") || missing.contains(&Reduction::Retries)
        }) {
            other.status = reduced.status;
        }
        assert_eq!(summary(&reduced), summary(&other), "without {missing:?} in {model}\n{text}");
        assert_eq!(
            (reduced.hang, &reduced.flags),
            (other.hang, &other.flags),
            "without {missing:?} in {model}\n{text}"
        );
    }
    Some(reduced)
}

/// Checks `property` on random programs. Fails too if few were searched to the end, or all or none of those hang.
pub fn for_most(
    cases: u32,
    threads: usize,
    size: usize,
    property: impl Fn(&crate::random::Draws, &str) -> Option<Answer>,
) {
    let (complete, hanging) = (Cell::new(0), Cell::new(0));
    for_all(cases, threads, size, |draws, model| {
        if let Some(answer) = property(draws, model).filter(|answer| answer.status == Completion::Complete) {
            complete.set(complete.get() + 1);
            hanging.set(hanging.get() + u32::from(answer.hangs()));
        }
    });
    assert!(complete.get() > cases / 3, "only {} programs were complete, and compared", complete.get());
    assert!((1..complete.get()).contains(&hanging.get()), "{} of them hang", hanging.get());
}

#[test]
fn each_reduction_keeps_the_states_and_hangs_of_power() {
    for_most(200, 4, 6, |draws, _| assert_reductions_agree(&ppc_with_loops(draws), "power"));
    for_most(150, 3, 4, |draws, _| assert_reductions_agree(&Waiters::of(draws).ppc(), "power"));
}

#[test]
fn each_reduction_keeps_the_states_and_hangs_of_the_papers_models() {
    for_most(80, 3, 3, |draws, model| assert_reductions_agree(&ppc_with_loops(draws), model));
    for_most(60, 3, 4, |draws, _| assert_reductions_agree(&x86_with_loops(draws), "tso"));
    for_most(60, 3, 3, |draws, model| assert_reductions_agree(&Waiters::of(draws).ppc(), model));
}

#[test]
fn each_reduction_keeps_the_states_and_hangs_of_mixed_sizes() {
    for_most(50, 3, 4, |draws, _| assert_reductions_agree(&aarch64_with_loops(draws), "aarch64"));
}

#[test]
fn each_reduction_keeps_the_states_and_hangs_of_cat_models() {
    for_most(120, 4, 4, |draws, _| assert_reductions_agree(&ppc_with_loops(draws), POWER_TWIN));
    for_most(60, 3, 4, |draws, _| assert_reductions_agree(&x86_with_loops(draws), TSO_TWIN));
    for_most(60, 2, 3, |draws, _| assert_reductions_agree(&Waiters::of(draws).ppc(), RACES));
    let twin = model("aarch64").file().unwrap().to_string();
    for_most(80, 4, 5, |draws, _| assert_reductions_agree(&AARCH64.program(draws), &twin));
}

#[test]
fn each_reduction_keeps_the_states_and_hangs_of_aarch64_riscv_and_arm() {
    for spelling in &SPELLINGS {
        for_most(120, 4, 6, |draws, _| assert_reductions_agree(&spelling.program(draws), spelling.model));
    }
    for_most(60, 3, 4, |draws, _| assert_reductions_agree(&AARCH64.program(draws), "sc"));
}

/// Unrolling finds some of the states, and with a few passes in programs this small, all.
fn assert_no_pass_is_missed(text: &str, model: &str) -> Option<Answer> {
    let decided = answer_if_small(text, model, &Settings::default())?;
    if decided.size.configurations > MOST_CONFIGURATIONS / 50 || decided.status != Completion::Complete {
        return None;
    }
    let unrolled =
        answer_if_small(text, model, &Settings { unroll: Some(2), ..without(&[Reduction::Passes]) })?;
    assert_eq!(states(&decided), states(&unrolled), "{model}\n{text}");
    // A run that hangs may raise more.
    assert!(unrolled.flags.iter().all(|flag| decided.flags.contains(flag)), "{model}\n{text}");
    assert!(decided.hangs() || decided.flags == unrolled.flags, "{model}\n{text}");
    Some(decided)
}

#[test]
fn leaving_out_passes_loses_no_state_and_no_flag() {
    for_most(60, 2, 2, |draws, _| assert_no_pass_is_missed(&Waiters::of(draws).ppc(), RACES));
    for_most(100, 3, 3, |draws, _| assert_no_pass_is_missed(&ppc_with_loops(draws), "power"));
    for_most(40, 2, 2, |draws, model| assert_no_pass_is_missed(&ppc_with_loops(draws), model));
    for_most(60, 2, 3, |draws, _| assert_no_pass_is_missed(&x86_with_loops(draws), "tso"));
}

#[test]
fn every_strategy_has_the_same_status_and_hangs() {
    let assert_agree = |text: &str, model_name: &str| {
        let (test, model) = (parse(text), model(model_name));
        let ordered = answer(text, model_name, &Settings::default()).unwrap();
        let literal = on(1, 2 << 20, |limits| model.check(&test, &with(Strategy::Literal), limits)).unwrap();
        (literal.status != Completion::Memory).then(|| {
            assert_eq!(summary(&ordered), summary(&literal), "{model_name}\n{text}");
            assert_eq!(
                summary(&ordered),
                summary(&answer(text, model_name, &with(Strategy::Partitioned)).unwrap())
            );
            ordered
        })
    };
    for_most(50, 2, 2, |draws, model| assert_agree(&ppc_with_loops(draws), model));
    for_most(40, 2, 2, |draws, _| assert_agree(&x86_with_loops(draws), "tso"));
}

#[test]
fn a_run_that_hangs_has_a_witness_that_replays() {
    for_most(100, 3, 3, |draws, model_name| {
        let model_name = if draws.len() % 2 == 0 { "power" } else { model_name };
        let text = ppc_with_loops(draws);
        let (test, model, settings) = (parse(&text), model(model_name), Settings::default());
        let checked = answer(&text, model_name, &settings).unwrap();
        if checked.size.configurations > MOST_CONFIGURATIONS / 10 {
            return None;
        }
        match run(|limits| model.explain(&test, Goal::Hang, &settings, limits)).unwrap() {
            Explanation::Run(found) => {
                let anything = overtake_litmus::condition::Prop::And(Vec::new());
                let replayed = run(|limits| model.replay(&test, &found.steps, &anything, &settings, limits))
                    .unwrap()
                    .unwrap();
                assert!(
                    checked.hangs() && matches!(replayed.ending, Ending::Hang(_)),
                    "{model_name}\n{text}"
                );
            }
            _ => assert!(!checked.hangs(), "{model_name}\n{text}"),
        }
        Some(checked)
    });
}

/// Two threads push onto a stack, and a third looks at its top and at a link. `more` has further threads.
fn pushes(more: &[&str]) -> String {
    let push = |node: usize| {
        format!(
            "li r1,{node}; L:; lwz r2,0(%top); stw r2,{}(%next); M:; lwarx r3,r0,%top; cmpw r3,r2; bne L; \
             stwcx. r1,r0,%top; bne M",
            4 * node
        )
    };
    let (first, second) = (push(1), push(2));
    let threads = [&[&first, &second, "lwz r5,0(%top); lwz r6,4(%next)"], more].concat();
    machine("PPC", "int next[3]; %top=top; %next=next;", &threads, "locations [2:r5;]")
}

fn with_and_without_saturation(text: &str) -> [Answer; 2] {
    let lists: [&[Reduction]; 2] = [&[Reduction::Retries], &[Reduction::Retries, Reduction::Saturation]];
    let [with, plain] = lists.map(|list| answer(text, "power", &without(list)).unwrap());
    assert_eq!(summary(&with), summary(&plain), "{text}");
    [with, plain]
}

#[test]
fn a_search_that_has_every_conceivable_state_is_complete() {
    let [with, plain] = with_and_without_saturation(&pushes(&[]));
    assert_eq!(
        (with.status, states(&with)),
        (Completion::Complete, vec!["0".into(), "1".into(), "2".into()])
    );
    assert!(with.size.configurations < plain.size.configurations);
}

#[test]
fn saturation_hides_no_hang_and_no_fault() {
    let waits_while_on_top = "L:; lwz r1,0(%top); cmpwi r1,1; beq L";
    assert!(with_and_without_saturation(&pushes(&[waits_while_on_top]))[0].hangs());
    let reads_past_the_end = "lwz r1,4(%next); mulli r1,r1,8; lwzx r2,r1,%next";
    assert!(with_and_without_saturation(&pushes(&[reads_past_the_end]))[0].fault.is_some());
}

/// P0 counts its tries, so each needs a longer path. The readers only make the search large.
#[test]
fn scouts_ask_for_paths_sooner_and_lose_no_state() {
    let tries = "L:; addi r9,r9,1; lwz r1,0(%x); lwz r2,0(%x); cmpw r1,r2; bne L";
    let writes = "li r1,1; stw r1,0(%x); li r1,2; stw r1,0(%x); li r1,3; stw r1,0(%x)";
    let reads = |count| (1..=count).map(|n| format!("lwz r{n},0(%x)")).collect::<Vec<_>>().join("; ");
    let places = "0:r9; 2:r1; 2:r2; 2:r3; 3:r1; 3:r2; 3:r3; 3:r4; 4:r1; 4:r2; 4:r3; 4:r4;";
    let text = ppc(&[tries, writes, &reads(3), &reads(4), &reads(4)], &format!("locations [{places}]"));
    let [with, plain] = [&[][..], &[Reduction::Lookahead]]
        .map(|list| answer(&text, "sc", &Settings { unroll: Some(4), ..without(list) }).unwrap());
    assert!(with.size.configurations > 1 << 15, "no scout was due: {}", with.size.configurations);
    assert_eq!((with.status, summary(&with)), (Completion::Complete, summary(&plain)));
    // Each reader sees any row of values that never falls, and P0 tries one to four times.
    assert_eq!(with.states.len(), 20 * 35 * 35 * 4);
}

/// The last `sync` of P0 can wait while P2 is in its loop, but only if nobody reads what P0 writes after it.
#[test]
fn a_sync_is_put_off_only_before_writes_that_stay_private() {
    let first = "stw %one,0(%x); sync; stw %one,0(%z)";
    let second = "stw %one,0(%y); sync; lwz r1,0(%x)";
    let waits = "L:; lwz r1,0(%y); cmpwi r1,0; beq L; sync";
    for last in ["lwz r2,0(%x)", "lwz r2,0(%z); sync; lwz r3,0(%x)", "stw %two,0(%z)"] {
        let text = ppc(&[first, second, &format!("{waits}; {last}")], "locations [1:r1; 2:r2; 2:r3; z;]");
        assert!(assert_reductions_agree(&text, "power").is_some(), "{text}");
        let [machine, twin] = ["power", POWER_TWIN].map(|name| answer(&text, name, &without(&[])).unwrap());
        assert_eq!(summary(&machine), summary(&twin), "{text}");
    }
}

#[test]
fn a_cat_model_takes_no_path_that_needs_a_value_which_nothing_writes() {
    let lock = |taken: u8| {
        format!(
            "MOV W3,#{taken}; Look:; LDR W2,[X0]; CBNZ W2,Look; Take:; LDAXR W2,[X0]; STXR W4,W3,[X0]; CBNZ W4,Take; \
             CBNZ W2,Look; LDR W2,[X1]; ADD W2,W2,#1; STR W2,[X1]; STLR WZR,[X0]"
        )
    };
    let both = |taken: [u8; 2]| {
        let [first, second] = taken.map(lock);
        let text = machine("AArch64", "0:X0=l; 0:X1=c; 1:X0=l; 1:X1=c;", &[&first, &second], "forall (c=2)");
        let lists: [&[Reduction]; 2] = [&[], &[Reduction::Lookahead]];
        let [with, plain] = lists.map(|list| answer(&text, "aarch64", &without(list)).unwrap());
        assert_eq!((summary(&with), with.hang), (summary(&plain), plain.hang), "{text}");
        [with, plain]
    };
    let [with, plain] = both([1, 1]);
    assert_eq!(with.observation(), Some(Always));
    assert!(with.size.configurations < plain.size.configurations);
    // Here an exchange that loses may change the lock, and so that way must stay.
    assert!(both([1, 2])[0].size.configurations > with.size.configurations);
}

#[test]
fn a_cat_model_keeps_the_path_on_which_a_condition_is_a_fault() {
    let threads = ["let v = !y in if (v - v) + !x = 0 then r := 1", "y := !q; while !f = 1 do () done"];
    let text = ml("x = 0; y = 0; q = tt; f = 0; r = 0;", &threads, "exists (r = 1)");
    assert!(answer(&text, TSO_TWIN, &Settings::default()).unwrap().fault.is_some());
}
