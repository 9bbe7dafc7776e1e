//! Seeded properties on random programs. They are written as LLVM's text, so no compiler is needed.
//!
//! `MORE_CASES=100 cargo test -p overtake-views` runs a hundred times as many.

mod axioms;
mod cat;
mod description;
mod llvm;

use description::{Description, Dice};
use overtake_engine::answer::Completion;
use overtake_engine::fault::FaultKind;
use overtake_engine::settings::{Reduction, Settings};
use overtake_engine::{Engine, Explanation, Goal};
use overtake_ir::Program;
use overtake_search::{Limits, Resources};
use overtake_views::{Model, Subject, Verdict, check, replay};

const REDUCTIONS: [Reduction; 6] = [
    Reduction::Commute,
    Reduction::Forget,
    Reduction::Eager,
    Reduction::Lookahead,
    Reduction::Symmetry,
    Reduction::Spins,
];

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("MORE_CASES").map_or(1, |factor| factor.parse().expect("MORE_CASES is a number"))
}

fn within<T>(work: u32, search: impl FnOnce(Limits<'_>) -> T) -> T {
    search(Limits { resources: &Resources::new(1 << 30).for_at_most(work), deadline: None })
}

fn compiled(description: &Description) -> Program {
    Program::read(&llvm::text(description)).unwrap()
}

fn verdict(program: &Program, model: Model, without: &[Reduction]) -> Verdict {
    let settings = Settings { without: without.into(), unroll: Some(3), ..Settings::default() };
    within(20_000, |limits| check(&Subject::new(program, model, &settings), limits)).unwrap()
}

/// What `main` can return, or `None` if there is a race.
fn results(description: &Description, model: Model) -> Option<Vec<u64>> {
    let found = verdict(&compiled(description), model, &[]);
    match found.answer.fault {
        Some(fault) => assert_eq!(fault.kind, FaultKind::Race, "{description:?}"),
        None => assert_eq!(found.answer.status, Completion::Complete, "{description:?}"),
    }
    (found.answer.status == Completion::Complete).then_some(found.returned)
}

#[test]
fn rc11_has_the_results_and_the_races_that_its_axioms_give() {
    let (mut racy, mut needing_seq_cst) = (0, 0);
    for seed in seeds(400) {
        let description = Description::straight(&mut Dice::new(seed));
        let wanted = axioms::results(&description, true);
        assert_eq!(results(&description, Model::Rc11), wanted, "seed {seed}: {description:?}");
        racy += u32::from(wanted.is_none());
        needing_seq_cst += u32::from(seed < 400 && wanted != axioms::results(&description, false));
    }
    assert!(
        racy >= 10 && needing_seq_cst >= 40,
        "{racy} have a race, and {needing_seq_cst} need the order of seq_cst"
    );
}

#[test]
fn rc11_has_the_results_and_the_races_of_its_cat_form() {
    let mut racy = 0;
    for seed in seeds(400) {
        let description = Description::straight(&mut Dice::new(!seed)).with_exchanges();
        let wanted = cat::results(&description);
        assert_eq!(results(&description, Model::Rc11), wanted, "seed {seed}: {description:?}");
        racy += u32::from(wanted.is_none());
    }
    assert!(racy >= 10, "only {racy} have a race");
}

#[test]
fn sc_is_rc11_with_every_access_seq_cst() {
    for seed in seeds(100) {
        let description = Description::straight(&mut Dice::new(seed));
        let wanted = axioms::results(&description.all_seq_cst(), true);
        assert_eq!(results(&description, Model::Sc), wanted, "seed {seed}: {description:?}");
    }
}

/// A search stops at its first fault, so of two faults either may be found. A search that is cut short may miss some.
#[test]
fn no_reduction_changes_a_result_or_hides_a_fault() {
    let (mut compared, mut kinds) = (0, Vec::new());
    for seed in seeds(150) {
        let description = Description::looping(&mut Dice::new(seed));
        let (program, model) = (compiled(&description), if seed % 8 == 0 { Model::Sc } else { Model::Rc11 });
        let reduced = verdict(&program, model, &[]);
        kinds.extend(reduced.answer.fault.as_ref().map(|fault| fault.kind));
        for without in REDUCTIONS.chunks(1).chain([&REDUCTIONS[..]]) {
            let plain = verdict(&program, model, without);
            for (whole, other) in [(&reduced, &plain), (&plain, &reduced)] {
                if whole.answer.status == Completion::Complete {
                    let context =
                        format!("seed {seed}, without {without:?}: {description:?}\n{reduced:?}\n{plain:?}");
                    assert!(other.answer.fault.is_none(), "{context}");
                    assert!(other.returned.iter().all(|result| whole.returned.contains(result)), "{context}");
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 500, "only {compared} searches were complete");
    assert!(
        [FaultKind::Race, FaultKind::Hang, FaultKind::InvalidAccess].iter().all(|kind| kinds.contains(kind)),
        "{kinds:?}"
    );
}

#[test]
fn each_fault_has_a_run_that_replays_and_no_shorter_part_of_it_does_but_for_a_hang() {
    let mut told = 0;
    for seed in seeds(80) {
        let (program, settings) =
            (compiled(&Description::looping(&mut Dice::new(seed))), Settings::default());
        let subject = Subject::new(&program, Model::Rc11, &settings);
        let Some(fault) = within(20_000, |limits| check(&subject, limits)).unwrap().answer.fault else {
            continue;
        };
        let found = within(20_000, |limits| Model::Rc11.explain(&program, Goal::Fault, &settings, limits));
        let Ok(Explanation::Run(story)) = found else { panic!("seed {seed} has no run to {fault:?}") };
        let again = |moves| within(20_000, |limits| replay(&subject, moves, limits));
        assert_eq!(again(&story.moves).unwrap().fault.kind, fault.kind, "seed {seed}");
        let shorter = again(&story.moves[..story.moves.len() - 1]);
        assert!(shorter.ok().is_none_or(|story| story.fault.kind == FaultKind::Hang), "seed {seed}");
        told += 1;
    }
    assert!(told >= 15, "only {told} have a fault");
}
