//! The public API, as another crate uses it.

use overtake::{Checker, Grain, Model, Observation, Status, Test};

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
    assert!(Model::builtin("arm").unwrap_err().message().contains("relaxed"));
    assert_eq!(Test::read("no/such.litmus").unwrap_err().message(), "no such file");

    let faulty = Test::parse("PPC F\n{ 0:r2=5; }\nP0 ;\nlwz r1,0(r2) ;\nexists (0:r1=1)").unwrap();
    assert_eq!(Checker::new().check(&faulty, &Model::default_for(&faulty)).unwrap_err().line(), Some(4));
}
