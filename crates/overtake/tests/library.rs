//! The public API, as another crate uses it.

use overtake::{Batch, Checker, Compiler, Goal, Grain, Model, Observation, Results, Status, Test, Witness};
use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const SB: &str = "X86 SB\r\n{ }\r\nP0 | P1 ;\r\nMOV [x],$1 | MOV [y],$1 ;\r\nMOV EAX,[y] | MOV EAX,[x] ;\r\n\
                  exists (0:EAX=0 /\\ 1:EAX=0 /\\ x=1)";

#[test]
fn states_can_be_read_and_shown() {
    let test = Test::parse(SB).unwrap();
    let outcome = Checker::new().check(&test, &Model::default_for(&test)).unwrap();
    assert_eq!((outcome.status(), outcome.observation()), (Status::Complete, Some(Observation::Sometimes)));
    let witness = outcome.states().iter().find(|state| state.satisfies()).unwrap();
    assert_eq!(witness.to_string(), "0:EAX=0; 1:EAX=0; [x]=1;");
    assert_eq!((witness.get("x"), witness.get("y")), (Some("1"), None));
}

#[test]
fn threads_with_small_stacks_can_share_a_checker() {
    let (test, checker) = (Test::parse(SB).unwrap(), Checker::new().threads(2));
    let states = |name| checker.check(&test, &Model::builtin(name).unwrap()).unwrap().states().len();
    std::thread::scope(|scope| {
        let start = |name| {
            std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, move || states(name))
        };
        assert_eq!(["sc", "tso"].map(start).map(|thread| thread.unwrap().join().unwrap()), [3, 4]);
    });
}

#[test]
fn a_predicate_is_a_model() {
    let (test, checker) = (Test::parse(SB).unwrap(), Checker::new());
    let states = |model: Model| checker.check(&test, &model).unwrap().states().to_vec();
    let strict = Model::custom("strict", Grain::Own, |ahead, operation| {
        ahead.iter().all(|earlier| earlier.thread() != operation.thread())
    });
    let buffered = Model::custom("buffered", Grain::Own, |ahead, operation| {
        ahead.iter().all(|earlier| {
            earlier.thread() != operation.thread() || earlier.is_write() && operation.is_read()
        })
    });
    assert_eq!(states(strict), states(Model::builtin("sc").unwrap()));
    assert_eq!(states(buffered), states(Model::builtin("tso").unwrap()));
}

#[test]
fn a_bound_is_no_error_and_no_verdict() {
    let test =
        Test::parse("PPC L\n{ }\nP0 ;\nL: addi r1,r1,1 ;\ncmpwi r1,9 ;\nbne L ;\nexists (0:r1=9)").unwrap();
    let run = |bound| Checker::new().unroll(bound).check(&test, &Model::default_for(&test)).unwrap();
    assert_eq!(run(20).observation(), Some(Observation::Always));
    let test =
        Test::parse("PPC L\n{ 0:r2=x; }\nP0 ;\nL: addi r1,r1,1 ;\nstw r1,0(r2) ;\nb L ;\nexists (x=1)")
            .unwrap();
    let outcome = Checker::new().unroll(2).check(&test, &Model::default_for(&test)).unwrap();
    assert_eq!((outcome.status(), outcome.observation()), (Status::Bounded, None));
}

#[test]
fn errors_have_their_line() {
    let error = Test::parse(&SB.replace("MOV [y]", "MOV ?y]")).unwrap_err();
    assert_eq!(error.line(), Some(4));
    assert!(error.to_string().contains("| MOV [x],$1 | MOV ?y],$1 ;"));
    assert_eq!(Model::from_toml("mine", "\n= 1").unwrap_err().line(), Some(2));
    assert!(Model::builtin("sparc").unwrap_err().message().contains("relaxed"));
    assert_eq!(Test::read("no/such.litmus").unwrap_err().message(), "no such file");

    let faulty = Test::parse("PPC F\n{ 0:r2=5; }\nP0 ;\nlwz r1,0(r2) ;\nexists (0:r1=1)").unwrap();
    assert_eq!(Checker::new().check(&faulty, &Model::default_for(&faulty)).unwrap_err().line(), Some(4));
}

/// A folder with SB, the same test under the name Other, and a file that is no test.
fn three_files() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a", SB), ("b", &SB.replace("X86 SB", "X86 Other")), ("c", "nonsense")] {
        fs::write(folder.path().join(format!("{name}.litmus")), text).unwrap();
    }
    folder
}

fn verdicts(results: &Results) -> Vec<(&str, Option<Observation>)> {
    results
        .entries()
        .map(|entry| (entry.name(), entry.outcome().ok().and_then(|found| found.observation())))
        .collect()
}

#[test]
fn a_batch_goes_on_past_a_bad_file_and_keeps_its_order() {
    let folder = three_files();
    let [sc, tso] = ["sc", "tso"].map(|name| Model::builtin(name).unwrap());
    let results =
        Checker::new().check_all(&Batch::new([folder.path()]).model(sc).model(tso).exclude("O*")).unwrap();
    let wanted =
        [("SB", Some(Observation::Never)), ("SB", Some(Observation::Sometimes)), ("c", None), ("c", None)];
    assert_eq!(verdicts(&results), wanted);
    assert!(results.entries().last().unwrap().outcome().unwrap_err().contains("c.litmus:1"));
}

#[test]
fn shards_are_stored_merged_and_set_against_a_baseline() {
    let (folder, checker) = (three_files(), Checker::new());
    fs::remove_file(folder.path().join("c.litmus")).unwrap();
    let batch = Batch::new([folder.path()]).resume(folder.path().join("journal"));
    let parts = [1, 2].map(|index| {
        let (part, file) = (batch.clone().shard(index, 2), folder.path().join(format!("{index}.json")));
        fs::write(&file, checker.check_all(&part).unwrap().to_format("json").unwrap()).unwrap();
        file
    });
    let baseline = Results::merge(&parts).unwrap();
    assert!(checker.check_all(&batch).unwrap().compare(&baseline).is_same());

    let stricter =
        checker.check_all(&batch.clone().model(Model::builtin("sc").unwrap())).unwrap().compare(&baseline);
    assert_eq!((stricter.is_same(), stricter.differing().collect()), (false, vec!["SB", "Other"]));
    assert!(stricter.to_string().contains("was Sometimes, now Never"));
    assert!(checker.check_all(&batch.shard(3, 2)).is_err());
}

#[test]
fn batches_and_single_checks_can_share_a_checker() {
    let (folder, checker, test) = (three_files(), Checker::new().threads(3), Test::parse(SB).unwrap());
    let work = || {
        for _ in 0..10 {
            assert_eq!(checker.check_all(&Batch::new([folder.path()])).unwrap().entries().len(), 3);
            assert_eq!(checker.check(&test, &Model::default_for(&test)).unwrap().states().len(), 4);
        }
    };
    std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(work)));
}

#[test]
fn an_interrupted_batch_does_not_pass_for_a_whole_one() {
    let (folder, flag) = (three_files(), Arc::new(AtomicBool::new(true)));
    let (checker, batch) = (Checker::new().interrupt(flag.clone()), Batch::new([folder.path()]));
    assert!(checker.check_all(&batch).unwrap_err().message().contains("interrupted"));
    flag.store(false, Ordering::Relaxed);
    assert_eq!(checker.check_all(&batch).unwrap().entries().len(), 3);
}

#[test]
fn a_state_space_is_counted() {
    let (test, checker) = (Test::parse(SB).unwrap(), Checker::new());
    let count = checker.count(&test, &Model::default_for(&test), "dag").unwrap();
    assert_eq!((count.status(), &*count.configurations(), count.finals()), (Status::Complete, "608", 4));
    assert!(checker.count(&test, &Model::default_for(&test), "dog").unwrap_err().message().contains("dag"));
}

#[test]
fn a_witness_replays_until_the_advised_barriers_are_in() {
    let (test, checker) = (Test::parse(SB).unwrap(), Checker::new());
    let model = Model::default_for(&test);
    let witness =
        Witness::parse(&checker.explain(&test, &model, Goal::Condition).unwrap().to_json()).unwrap();
    assert!(checker.replay(&test, &witness).unwrap().is_accepted());

    let advice = checker.fence(&test, &model, Goal::Condition).unwrap();
    assert_eq!(advice.fences().unwrap().iter().map(|fence| fence.thread()).collect::<Vec<_>>(), [0, 1]);
    let fenced = Test::parse(advice.fenced_test().unwrap()).unwrap();
    assert!(!checker.replay(&fenced, &witness).unwrap().is_accepted());
    let can_happen = |goal| checker.explain(&fenced, &model, goal).unwrap().can_happen();
    assert_eq!([Goal::Condition, Goal::Outcome("0:EAX=1")].map(can_happen), [Some(false), Some(true)]);
}

#[test]
fn an_outcome_has_its_warnings_and_its_hang_and_may_be_settled() {
    let waits = "PPC W\n{ 0:r2=x; }\nP0 ;\nL: lwz r1,0(r2) ;\ncmpwi r1,0 ;\nbeq L ;\nexists (x=1)";
    let [waits, test] = [waits, SB].map(|text| Test::parse(text).unwrap());
    let outcome = Checker::new().check(&waits, &Model::default_for(&waits)).unwrap();
    assert_eq!((outcome.hangs(), outcome.warnings().is_empty()), (Some(true), false));

    let outcome = Checker::new().first(true).check(&test, &Model::default_for(&test)).unwrap();
    assert_eq!((outcome.status(), outcome.observation()), (Status::Settled, Some(Observation::Sometimes)));
}

#[test]
fn a_whole_program_is_read_and_checked() {
    let folder = tempfile::tempdir().unwrap();
    let (checker, rc11) = (Checker::new(), Model::builtin("rc11").unwrap());
    let program = |name: &str, body: &str| {
        let text = format!(
            "declare void @abort()\ndeclare void @fork()\ndefine i32 @main() {{\n{body}\nret i32 0\n}}"
        );
        fs::write(folder.path().join(name), text).unwrap();
        checker.compile(folder.path().join(name), &Compiler::default()).unwrap()
    };
    let sound = checker.check_program(&program("sound.ll", ""), &rc11).unwrap();
    assert_eq!((sound.status(), sound.fault().is_none()), (Status::Complete, true));

    let aborts = program("aborts.ll", "call void @abort()");
    let verdict = checker.check_program(&aborts, &Model::builtin("sc").unwrap()).unwrap();
    let fault = verdict.fault().unwrap();
    assert_eq!((verdict.status(), fault.kind()), (Status::Settled, "assertion"));
    assert_eq!(fault.places().collect::<Vec<_>>(), [(folder.path().join("aborts.ll").as_path(), 4)]);
    assert!(fault.to_string().contains("call void @abort()"), "{fault}");

    let error = |program, model: &Model| checker.check_program(program, model).unwrap_err().to_string();
    let forks = program("forks.ll", "call void @fork()");
    assert!(error(&forks, &rc11).contains("forks.ll:4: error: the function `fork`"));
    assert!(error(&aborts, &Model::builtin("tso").unwrap()).contains("`rc11` or `sc`"));
    fs::write(folder.path().join("lock.c"), "").unwrap();
    let missing =
        checker.compile(folder.path().join("lock.c"), &Compiler::new("no-such-clang").flag("-DN=3"));
    assert!(missing.unwrap_err().to_string().contains("`no-such-clang` is not found"));
}
