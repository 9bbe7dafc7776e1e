//! `.cat` models on random programs: the two evaluators against each other, and the twins against their engines.

use crate::random::{Draws, for_all, ppc};
use crate::random_load_store::AARCH64;
use crate::random_loops::{ppc_with_loops, x86_with_loops};
use crate::random_models::Dice;
use crate::support::*;
use crate::witnesses::assert_witnesses_replay;
use overtake_engines::*;
use overtake_litmus::condition::Prop;
use std::cell::Cell;

pub const POWER_TWIN: &str = "\"twin\" include \"power-twin.cat\"";
pub const TSO_TWIN: &str = "\"twin\" include \"tso-twin.cat\"";
/// Sequential consistency, with a flag for each kind of pair that nothing orders.
pub const RACES: &str = "\"races\" include \"cos.cat\" \
    acyclic po | rf | co | fr \
    empty rmw & (fre ; coe) \
    let hb = (po | rf)+ \
    let unordered = (loc & ext & (M \\ IW) * (M \\ IW)) \\ (hb | hb^-1) \
    flag ~empty unordered & W * R as write-read \
    flag ~empty unordered & W * W as write-write";
const ANYTHING: &str = "\"anything\"";

fn count_if(counter: &Cell<u32>, holds: bool) {
    counter.set(counter.get() + u32::from(holds));
}

#[test]
fn the_compiled_evaluator_agrees_with_the_plain_one() {
    let (cases, selective, flagged) = (Cell::new(0), Cell::new(0), Cell::new(0));
    for_all(250, 3, 5, |draws, _| {
        let (text, model_text) = (ppc(draws), Dice::seeded_by(draws).model());
        let (test, model) = (parse(&text), model(&model_text));
        let result = |threads, settings: &Settings| {
            let answer = on(threads, usize::MAX, |limits| model.check(&test, settings, limits)).unwrap();
            (summary(&answer), answer.flags)
        };
        let plain = result(1, &with(Strategy::Literal));
        let unreduced = Settings { without: vec![Reduction::Forget], ..Settings::default() };
        for (threads, settings) in
            [(1, Settings::default()), (1, unreduced), (2, with(Strategy::Partitioned))]
        {
            assert_eq!(result(threads, &settings), plain, "{settings:?}\n{model_text}\n{text}");
        }
        let all_states = answer(&text, ANYTHING, &Settings::default()).unwrap().states.len();
        count_if(&cases, true);
        count_if(&selective, (1..all_states).contains(&plain.0.2.len()));
        count_if(&flagged, !plain.1.is_empty());
    });
    assert!(
        selective.get() > cases.get() / 16,
        "only {selective:?} models forbid some states and allow others"
    );
    assert!(flagged.get() > cases.get() / 16, "only {flagged:?} raise a flag");
}

/// Twins, and runs that are to hang, in models that promise nothing.
#[test]
fn the_evaluators_agree_on_repeated_threads_and_loops() {
    for_all(120, 3, 3, |draws, _| {
        let (text, model_text) = (AARCH64.program(draws), Dice::seeded_by(draws).model());
        let result = |settings: &Settings| {
            let answer = answer(&text, &model_text, settings).unwrap();
            (summary(&answer), answer.flags)
        };
        let plain = Settings { without: vec![Reduction::Spins], ..with(Strategy::Literal) };
        assert_eq!(result(&Settings::default()), result(&plain), "{model_text}\n{text}");
    });
}

#[test]
fn a_flag_is_raised_by_a_pass_that_is_left_out_and_by_a_run_that_hangs() {
    let flags = |threads: &[&str]| {
        answer(&crate::support::ppc(threads, "locations [x;]"), RACES, &Settings::default()).unwrap().flags
    };
    let spin = "L:; lwz r1,0(%x); cmpwi r1,0; beq L";
    assert_eq!(flags(&["stw %one,0(%x)", spin]), ["write-read"]);
    // Only a failed pass reads `z`, and only a run that then goes on writes it.
    let peeks = "L:; lwz r1,0(%x); cmpwi r1,0; bne M; lwz r2,0(%z); b L; M:";
    assert_eq!(flags(&["stw %one,0(%x); stw %one,0(%z)", peeks]), ["write-read"]);
    assert_eq!(flags(&["stw %one,0(%y)", &format!("stw %two,0(%y); {spin}")]), ["write-write"]);
    assert!(flags(&["stw %one,0(%y)", spin]).is_empty());
}

/// A search starts with two retries for each thread. Here a third shows in the final state.
#[test]
fn a_search_gets_more_retries_when_a_run_needs_them() {
    let retrier = "L:; lwz r1,0(%x); stw r1,0(%y); sync; lwarx r2,r0,%x; cmpw r1,r2; bne L";
    let writer = "li r1,1; stw r1,0(%x); sync; lwz r5,0(%y); sync; li r1,2; stw r1,0(%x); sync; lwz r6,0(%y); \
                  sync; li r1,3; stw r1,0(%x); sync; lwz r7,0(%y)";
    let question = "exists (1:r5=0 /\\ 1:r6=1 /\\ 1:r7=2 /\\ 0:r1=3)";
    let text = machine("PPC", "%x=x; %y=y; y=9;", &[retrier, writer], question);
    let settings = Settings { unroll: Some(5), ..Settings::default() };
    let [twin, power] = [POWER_TWIN, "power"].map(|model| answer(&text, model, &settings).unwrap());
    assert_eq!(twin.observation(), Some(Sometimes));
    assert_eq!(summary(&twin), summary(&power));
}

/// Returns how many of the programs hang.
fn assert_twins_agree(
    cases: u32,
    (threads, size): (usize, usize),
    program: fn(&Draws) -> String,
    [model, twin]: [&str; 2],
) -> u32 {
    let hanging = Cell::new(0);
    for_all(cases, threads, size, |draws, _| {
        let text = program(draws);
        // A twin's work grows with the product of the threads' paths, so the bound on loops is low.
        let settings = Settings { unroll: Some(1), ..Settings::default() };
        let built_in = answer(&text, model, &settings).unwrap();
        if built_in.status == Completion::Bounded {
            return;
        }
        let twin = answer(&text, twin, &settings).unwrap();
        assert_eq!((summary(&twin), twin.hang), (summary(&built_in), built_in.hang), "{model}\n{text}");
        count_if(&hanging, twin.hangs());
    });
    hanging.get()
}

#[test]
fn power_and_its_twin_agree() {
    assert_twins_agree(200, (4, 7), ppc, ["power", POWER_TWIN]);
    assert!(assert_twins_agree(60, (2, 2), ppc_with_loops, ["power", POWER_TWIN]) > 0);
}

#[test]
fn tso_and_its_twin_agree() {
    assert_twins_agree(200, (4, 7), ppc, ["tso", TSO_TWIN]);
    assert!(assert_twins_agree(60, (2, 2), x86_with_loops, ["tso", TSO_TWIN]) > 0);
}

#[test]
fn sc_and_its_twin_agree() {
    let models = ["sc", "\"twin\" include \"sc-twin.cat\""];
    assert_twins_agree(100, (4, 7), ppc, models);
    assert_twins_agree(30, (2, 2), x86_with_loops, models);
}

#[test]
fn witnesses_replay_in_the_twin_of_power_and_in_random_models() {
    for_all(60, 3, 5, |draws, _| {
        assert_witnesses_replay(&ppc(draws), POWER_TWIN);
        assert_witnesses_replay(&ppc(draws), &Dice::seeded_by(draws).model());
    });
}

#[test]
fn a_hang_has_a_witness_that_replays() {
    let waiter = "L:; lwz r1,0(%x); cmpwi r1,1; bne L";
    let test = parse(&crate::support::ppc(&[waiter, "stw %one,0(%x); stw %two,0(%x)"], "locations [x;]"));
    let (model, settings) = (model(POWER_TWIN), Settings::default());
    let Ok(Explanation::Run(found)) = run(|limits| model.explain(&test, Goal::Hang, &settings, limits))
    else {
        panic!("the waiter can miss the first write");
    };
    let replayed = run(|limits| model.replay(&test, &found.steps, &Prop::And(Vec::new()), &settings, limits))
        .unwrap()
        .unwrap();
    assert!(matches!(replayed.ending, Ending::Hang(_)));
}

#[test]
fn a_witness_is_refused_by_a_model_that_forbids_it_and_when_a_step_is_changed() {
    let threads = ["stw %one,0(%x); stw %one,0(%y)", "lwz r1,0(%y); lwz r2,0(%x)"];
    let test = parse(&crate::support::ppc(&threads, "exists (1:r1=1 /\\ 1:r2=0)"));
    let (outcome, settings, power) =
        (&test.condition.as_ref().unwrap().prop, Settings::default(), model(POWER_TWIN));
    let Ok(Explanation::Run(found)) =
        run(|limits| power.explain(&test, Goal::State(outcome), &settings, limits))
    else {
        panic!("MP can happen");
    };
    let refusal = |model: &Model, steps: &[Step]| {
        run(|limits| model.replay(&test, steps, outcome, &settings, limits)).unwrap().unwrap_err()
    };
    let reason = refusal(&model(TSO_TWIN), &found.steps).reason;
    assert!(
        reason.starts_with("the model forbids this execution") && reason.ends_with("of tso-twin.cat"),
        "{reason}"
    );
    for index in 0..found.steps.len() {
        let changes: [fn(&mut Step); 3] =
            [|step| step.operation.index += 7, |step| step.text.push('0'), |step| step.rule = Rule::R3];
        for change in changes {
            let mut steps = found.steps.clone();
            change(&mut steps[index]);
            assert_eq!(refusal(&power, &steps).step, index);
        }
    }
}

#[test]
fn the_accesses_of_one_instruction_are_not_in_po() {
    let keeps_po = "\"all of po\" include \"cos.cat\" acyclic po | rf | co | fr";
    let seen = |writer: &str, reader: &str| {
        let init = "int x[2]; 0:X0=1; 0:X1=x; 1:X1=x;";
        verdict(&machine("AArch64", init, &[writer, reader], r"exists (1:X2=1 /\ 1:X3=0)"), keeps_po)
    };
    let (stores, loads) = ("STR W0,[X1,#4]; STR W0,[X1]", "LDR W2,[X1]; LDR W3,[X1,#4]");
    assert_eq!(seen(stores, loads), Never);
    assert_eq!(seen(stores, "LDP W2,W3,[X1]"), Sometimes);
    assert_eq!(seen("STP W0,W0,[X1]", "LDR W2,[X1,#4]; LDR W3,[X1]"), Sometimes);
    // Two passes through one instruction are in order.
    let twice = "MOV W5,#2; L:; STR W0,[X1],#4; SUBS W5,W5,#1; B.NE L";
    assert_eq!(seen(twice, "LDR W2,[X1,#4]; LDR W3,[X1]"), Never);
}

#[test]
fn a_cas_that_has_failed_is_known_to_have_changed_nothing() {
    let add = "let rec add () = (let seen = !x in if not (cas x seen (seen + 1)) then add ()) in add ()";
    let found = answer_if_small(&ml("x = 0;", &[add; 3], "forall (x = 3)"), TSO_TWIN, &Settings::default());
    assert_eq!(found.unwrap().observation(), Some(Always));
}
