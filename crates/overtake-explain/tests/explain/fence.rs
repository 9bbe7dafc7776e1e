//! Fence advice.

use crate::common::{in_model, test};
use overtake_engines::Engine;
use overtake_engines::{Answer, Completion};
use overtake_explain::fence::{Advice, Caveat, Fence, Requirement, advise, mend};
use overtake_explain::{NoAnswer, Searcher, goal};
use overtake_litmus::{Arch, Test};
use overtake_search::Limits;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn advice(test: &Test, model: &str) -> Advice {
    in_model(model, |searcher| advise(test, Requirement::Forbid(&goal(test).unwrap()), searcher)).unwrap()
}

fn fences(advice: Advice) -> Vec<Fence> {
    match advice {
        Advice::Add { fences, bounded: false, .. } => fences,
        other => panic!("{other:?}"),
    }
}

/// The advice in short, such as `0:sync 1:sync`.
fn barriers(test: &Test, model: &str) -> String {
    let short = |fence: &Fence| format!("{}:{}", fence.gap.thread, fence.barrier);
    fences(advice(test, model)).iter().map(short).collect::<Vec<_>>().join(" ")
}

/// The answer for the mended test, once it has been printed and read back.
fn check_mended(test: &Test, fences: &[Fence], model: &str) -> Answer {
    let mended = Test::parse(&mend(test, fences).to_string()).unwrap();
    in_model(model, |searcher| searcher.model.check(&mended, searcher.settings, searcher.limits)).unwrap()
}

#[test]
fn sb_and_iriw_need_two_syncs() {
    for model in ["power", "relaxed"] {
        assert_eq!(barriers(&test("SB"), model), "0:sync 1:sync");
        assert_eq!(barriers(&test("IRIW"), model), "1:sync 3:sync");
    }
}

#[test]
fn mp_and_wrc_need_only_light_barriers() {
    for model in ["power", "relaxed"] {
        assert_eq!(barriers(&test("MP"), model), "0:eieio 1:lwsync");
        assert_eq!(barriers(&test("WRC"), model), "1:lwsync 2:lwsync");
    }
}

#[test]
fn what_the_test_has_is_put_to_use() {
    assert_eq!(barriers(&test("MP+lwsync+ctrl"), "power"), "1:isync");
    assert_eq!(barriers(&test("MP+po+addr"), "power"), "0:eieio");
    assert_eq!(barriers(&test("MP+lwsync+addr"), "power"), "");
}

#[test]
fn a_barrier_stays_out_of_a_reservation_where_it_can() {
    let acquire = test(
        "PPC Acquire { 0:r2=x; 0:r4=y; 1:r2=x; 1:r4=y; }
         P0           | P1              ;
         li r1,1      | lwarx r1,r0,r4  ;
         stw r1,0(r2) | cmpwi r1,0      ;
         lwsync       | beq Out         ;
         stw r1,0(r4) | stwcx. r3,r0,r4 ;
                      | lwz r3,0(r2)    ;
                      | Out:            ;
         exists (1:r1=1 /\\ 1:r3=0)",
    );
    assert_eq!(fences(advice(&acquire, "power"))[0].gap.place, "after `stwcx. r3,r0,r4`");
}

/// Two threads that each take the lock `l` by `acquire`, add 1 to `c`, and free the lock.
fn lock(acquire: &str) -> Test {
    let code = format!("{acquire}; lwz r3,0(r11); addi r3,r3,1; stw r3,0(r11); li r1,0; stw r1,0(r10)");
    let rows: String = code.split("; ").map(|cell| format!("{cell} | {cell};\n")).collect();
    test(&format!("PPC Lock {{ 0:r10=l; 0:r11=c; 1:r10=l; 1:r11=c; }}\nP0 | P1;\n{rows}exists (not c=2)"))
}

const TEST_AND_SET: &str = "li r1,1; L: lwarx r2,r0,r10; cmpwi r2,0; bne L; stwcx. r1,r0,r10; bne- L";

#[test]
fn a_spinlock_gets_an_acquire_after_its_loop_and_a_release() {
    // As a compiler lays it out, with a jump back that is no loop.
    let out_of_line = "b L; Held: b Go; L: li r1,1; lwarx r2,r0,r10; cmpwi r2,0; bne L; stwcx. r1,r0,r10; \
                       bne- L; b Held; Go:";
    for acquire in [TEST_AND_SET, out_of_line] {
        let advised = fences(advice(&lock(acquire), "power"));
        let placed = |fence: &Fence| format!("{} {}", fence.barrier, fence.gap.place);
        let placed: Vec<String> = advised.iter().map(placed).collect();
        assert_eq!(placed[..2], placed[2..]);
        let after_the_loop = ["isync after `bne- L`", "isync after `Held:`", "isync after `Go:`"];
        assert!(after_the_loop.contains(&&*placed[0]), "{placed:?}");
        assert_eq!(placed[1], "lwsync after `stw r3,0(r11)`");
    }
}

#[test]
fn what_is_enough_only_for_the_condition_is_told() {
    let caveats = |test: &Test| match advice(test, "power") {
        Advice::Add { caveats, .. } => caveats,
        other => panic!("{other:?}"),
    };
    let [Caveat::Lighter(lighter)] = &caveats(&lock(TEST_AND_SET))[..] else { panic!("no lighter barrier") };
    assert_eq!(lighter.iter().map(|fence| &*fence.barrier).collect::<Vec<_>>(), ["eieio"; 2]);

    assert_eq!(caveats(&test(ML_MP)), []);
    let two_data = ML_MP.replace("f := tt", "f := tt; e := tt").replace("r0 := !f", "r2 := !e; r0 := !f");
    let two_data = test(&two_data.replace("exists", "locations [r2;] exists"));
    assert!(matches!(&caveats(&two_data)[..], [Caveat::OtherState(state)] if state.contains("r2=tt")));
}

#[test]
fn x86_gets_mfence() {
    for arch in [Arch::X86, Arch::X86_64] {
        let generated = |name| overtake_generate::test(arch, &[name], None).unwrap();
        assert_eq!(barriers(&generated("SB"), "tso"), "0:mfence 1:mfence");
        assert_eq!(barriers(&generated("R"), "tso"), "1:mfence");
        assert_eq!(barriers(&generated("MP"), "tso"), "");
    }
}

const ML_MP: &str = "ML MP {} P0 { d := tt; f := tt } P1 { r0 := !f; r1 := !d } exists (r0 = tt /\\ r1 = ff)";

#[test]
fn ml_gets_local_barriers_except_in_power() {
    assert_eq!(barriers(&test(ML_MP), "pso"), "0:ww");
    assert_eq!(barriers(&test(ML_MP), "rmo"), "0:ww 1:rr");
    assert_eq!(barriers(&test(ML_MP), "power"), "0:lwsync 1:lwsync");
}

#[test]
fn a_users_barrier_is_advised_where_it_is_lightest() {
    let model = "version = 1\nkeep = []\ngrain = 'own'\n[barriers.acquire]\nwaits_for = ['read']\nholds = ['read', 'write']";
    let both = test(
        "ML T {} P0 { d := tt; r0 := !e; sync; f := tt } P1 { let a = !f in let b = !d in e := tt; r1 := a; r2 := b }
         exists (r1 = tt /\\ (r2 = ff \\/ r0 = tt))",
    );
    assert_eq!(barriers(&both, model), "1:acquire");
    assert_eq!(barriers(&test(ML_MP), model), "0:ww 1:rr");
}

#[test]
fn an_expression_is_split_where_no_statement_ends() {
    let sum = test("ML MP { d = 0; f = 0; } P0 { d := 1; ww; f := 2 } P1 { r0 := !f + !d } exists (r0 = 2)");
    let mended = mend(&sum, &fences(advice(&sum, "rmo"))).to_string();
    assert!(mended.contains("r0 := (let v = !f in rr; v) + !d"), "{mended}");
}

#[test]
fn a_barrier_goes_after_a_spin_loop() {
    let spin =
        test("ML Spin {} P0 { d := tt; f := tt } P1 { while not !f do () done; r0 := !d } exists (r0 = ff)");
    let mended = mend(&spin, &fences(advice(&spin, "power"))).to_string();
    assert!(mended.contains("done; lwsync; r0 := !d"), "{mended}");
}

#[test]
fn barriers_also_rule_out_a_fault() {
    let publish =
        test("ML Publish { p = ff; } P0 { p := d; f := tt } P1 { if !f then r0 := !(!p) } exists (r0 = 7)");
    assert_eq!(barriers(&publish, "pso"), "0:ww");
}

#[test]
fn nothing_helps_against_an_interleaving() {
    let interleaved = test(&ML_MP.replace("r1 = ff", "r1 = tt"));
    assert!(matches!(advice(&interleaved, "relaxed"), Advice::Hopeless(None)));
    let ill_typed = test("ML Bad {} P0 { r0 := !(!p) } exists (r0 = 7)");
    assert!(matches!(advice(&ill_typed, "relaxed"), Advice::Hopeless(Some(_))));
}

#[test]
fn a_search_that_was_cut_short_gives_no_advice() {
    let test = test("SB");
    let ending = in_model("power", |searcher| {
        let limits = Limits { deadline: Some(std::time::Instant::now()), ..searcher.limits };
        advise(&test, Requirement::Sc, Searcher { limits, ..searcher })
    });
    assert!(matches!(ending, Err(NoAnswer::CutShort(Completion::Timeout))));
}

#[test]
fn dozens_of_gaps_need_no_search_of_their_subsets() {
    let thread = |me: usize| {
        let padding: String = (0..7).map(|number| format!("t{me}{number} := tt; ")).collect();
        format!("P{me} {{ x{me} := tt; {padding}r{me} := !x{} }}\n", (me + 1) % 4)
    };
    let threads: String = (0..4).map(thread).collect();
    let ring = test(&format!("ML Ring {{}} {threads} exists (r0 = ff /\\ r1 = ff /\\ r2 = ff /\\ r3 = ff)"));
    assert_eq!(barriers(&ring, "power"), "0:sync 1:sync 2:sync 3:sync");
}

#[test]
fn a_ring_whose_threads_also_share_much_else_gets_one_sync_in_each() {
    let row = |cell: &dyn Fn(usize) -> String| (0..4).map(cell).collect::<Vec<_>>().join(" | ") + " ;\n";
    let mut code = row(&|me| format!("P{me}")) + &row(&|me| format!("stw %one,0(%x{me})"));
    for number in 0..7 {
        let mnemonic = |me: usize| if (me + number).is_multiple_of(4) { "stw %one" } else { "lwz r5" };
        code += &row(&|me| format!("{},0(%s{number})", mnemonic(me)));
    }
    code += &row(&|me| format!("lwz r1,0(%x{})", (me + 1) % 4));
    let address = |name: String| format!("%{name}={name}; ");
    let init: String = (0..4)
        .map(|me| format!("x{me}"))
        .chain((0..7).map(|number| format!("s{number}")))
        .map(address)
        .collect();
    let ring = test(&format!(
        "PPC Ring\n{{ %one=1; {init} }}\n{code} exists (0:r1=0 /\\ 1:r1=0 /\\ 2:r1=0 /\\ 3:r1=0)"
    ));
    assert_eq!(barriers(&ring, "power"), "0:sync 1:sync 2:sync 3:sync");
}

#[test]
fn a_test_that_is_slow_with_a_sync_in_every_gap_gets_its_advice() {
    let writes = |place| (1..=8).map(|value| format!("{place} := {value}")).collect::<Vec<_>>().join("; ");
    let iriw = test(&format!(
        "ML IRIW {{ x = 0; y = 0; }} P0 {{ {} }} P1 {{ {} }} P2 {{ r0 := !x; r1 := !y }} P3 {{ r2 := !y; r3 := !x }}
         exists (r0 = 8 /\\ r1 = 0 /\\ r2 = 8 /\\ r3 = 0)",
        writes("x"),
        writes("y")
    ));
    assert_eq!(barriers(&iriw, "power"), "2:sync 3:sync");
}

/// The barriers that are one step weaker, where each has its own meaning.
fn weaker(barrier: &str, arch: Arch, model: &str) -> &'static [&'static str] {
    match (barrier, arch, model) {
        ("sync", Arch::Ml, "power") | ("sync", Arch::Ppc, _) => &["lwsync"],
        ("sync", Arch::Ml, _) => &["lwsync", "wr"],
        ("lwsync", Arch::Ppc, _) => &["eieio", "isync"],
        ("lwsync", Arch::Ml, "power") => &[],
        ("lwsync", Arch::Ml, _) => &["ww", "rr", "rw"],
        _ => &[],
    }
}

/// A test from a cycle: for each thread its links, and then an edge to the next thread.
fn random_test() -> impl Strategy<Value = Test> {
    let thread =
        (vec(any::<bool>(), 1..=3), prop::sample::select(vec!["Pod", "Pod", "Pod", "DpAddrd", "DpCtrld"]));
    (prop::sample::select(vec![Arch::Ppc, Arch::Ppc, Arch::Ml, Arch::X86]), vec(thread, 2..=3))
        .prop_filter_map("no test has this cycle", |(arch, threads)| {
            let letter = |writes: bool| if writes { 'W' } else { 'R' };
            let mut edges = Vec::new();
            for (index, (accesses, link)) in threads.iter().enumerate() {
                edges.extend(accesses.windows(2).map(|pair| match (*link, pair[0]) {
                    ("Pod", _) | (_, true) => format!("Pod{}{}", letter(pair[0]), letter(pair[1])),
                    (dependency, false) => format!("{dependency}{}", letter(pair[1])),
                }));
                edges.push(match (*accesses.last()?, threads[(index + 1) % threads.len()].0[0]) {
                    (true, true) => "Wse".into(),
                    (true, false) => "Rfe".into(),
                    (false, true) => "Fre".into(),
                    (false, false) => return None,
                });
            }
            overtake_generate::test(arch, &edges, None).ok()
        })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn advice_meets_its_aim_and_no_barrier_can_be_dropped_or_weakened(
        test in random_test(),
        model in prop::sample::select(vec!["power", "power", "relaxed", "relaxed", "rmo", "pso"]),
        to_sc: bool,
    ) {
        let model = if test.arch == Arch::X86 { "tso" } else { model };
        let (goal, sc) = (goal(&test).unwrap(), check_mended(&test, &[], "sc").states);
        let requirement = if to_sc { Requirement::Sc } else { Requirement::Forbid(&goal) };
        let meets_aim = |fences: &[Fence]| {
            let Answer { status, states, fault, .. } = check_mended(&test, fences, model);
            assert_eq!(status, Completion::Complete);
            fault.is_none() && if to_sc { states == sc } else { states.iter().all(|state| !state.satisfies) }
        };

        let advice = in_model(model, |searcher| advise(&test, requirement, searcher)).unwrap();
        let Advice::Add { fences, caveats, bounded: false, .. } = advice else { panic!("{advice:?}") };
        prop_assert!(meets_aim(&fences));
        for index in 0..fences.len() {
            let mut changed = fences.clone();
            for &barrier in weaker(&fences[index].barrier, test.arch, model) {
                changed[index].barrier = barrier.into();
                let is_told = barrier == "eieio" && caveats.iter().any(|caveat| matches!(caveat, Caveat::Lighter(_)));
                prop_assert!(is_told || !meets_aim(&changed), "{:?} would do in {}", changed, test);
            }
            changed.remove(index);
            prop_assert!(!meets_aim(&changed), "{:?} would do in {}", changed, test);
        }
    }
}

const LOST_WAKEUP: &str = "ML T {} P0 { asleep := tt; if not !ready then while not !wake do () done }
    P1 { ready := tt; if !asleep then wake := tt } exists (asleep = ff)";

#[test]
fn a_hang_is_told_of_and_can_be_removed() {
    let test = Test::parse(LOST_WAKEUP).unwrap();
    for model in ["power", "tso"] {
        assert!(matches!(advice(&test, model), Advice::Add { hangs: true, .. }));
        let fences =
            fences(in_model(model, |searcher| advise(&test, Requirement::NoHang, searcher)).unwrap());
        assert_eq!(fences.len(), 2);
        assert!(!check_mended(&test, &fences, model).hangs());
    }
}

#[test]
fn a_misspelt_test_is_not_called_safe() {
    let test = Test::parse("PPC T { 0:r4=flag; } P0; stw r1,0(r4); exists (falg=1)").unwrap();
    let goal = goal(&test).unwrap();
    let refusal = in_model("power", |searcher| advise(&test, Requirement::Forbid(&goal), searcher));
    assert!(
        matches!(refusal, Err(NoAnswer::Error(error)) if error.to_string().contains("did you mean `flag`?"))
    );
    let outcome = in_model("power", |searcher| overtake_explain::check_outcome(&test, &goal, searcher.model));
    assert!(outcome.unwrap_err().message.contains("`falg`"));
}

#[test]
fn each_alternative_of_an_outcome_is_ruled_out() {
    let rows = (0..4).map(|n| {
        format!(
            "MOV [x{n}],$1 | MOV [y{n}],$1; MOV E{0}X,[y{n}] | MOV E{0}X,[x{n}];",
            ["A", "B", "C", "D"][n]
        )
    });
    let condition = "forall (not (0:EAX=0 /\\ 1:EAX=0) /\\ not (0:EDX=0 /\\ 1:EDX=0))";
    let test = Test::parse(&format!(
        "X86 T {{}} P0 | P1;\n{}\n{condition}",
        rows.collect::<String>().replace(';', ";\n")
    ))
    .unwrap();
    let lines: Vec<u32> = fences(advice(&test, "tso")).iter().map(|fence| fence.gap.line).collect();
    assert_eq!(lines, [2, 8, 2, 8]);
}
