//! Where the barriers go.

use super::{count, limit, listed, outcome};
use crate::Subject;
use crate::escape::printable;
use crate::fence::{Advice, Caveat, Fence, Requirement};
use overtake_engines::{Completion, Model};
use overtake_litmus::Test;

/// The barriers to add, as a list and in the test, or why there are none.
pub fn advice(test: &Test, model: &Model, requirement: Requirement<'_>, advice: &Advice) -> String {
    let unwanted = match requirement {
        Requirement::Forbid(goal) => outcome(Subject { test, model, outcome: goal, flag: None }),
        Requirement::NoHang => "a hang".to_owned(),
        Requirement::Sc => "a final state that sc does not have".to_owned(),
    };
    let body = match advice {
        Advice::Hopeless(Some(fault)) => {
            format!(
                "no set of barriers will do.\nEven with every access in program order, a run ends in a fault: {fault}\n"
            )
        }
        Advice::Hopeless(None) => {
            format!(
                "no set of barriers will do.\nEven with every access in program order, {unwanted} can happen.\n"
            )
        }
        Advice::Add { fences, bounded, hangs, caveats } => {
            let notes: String = caveats.iter().map(note).collect();
            let (verb, mut caveat) = match bounded {
                true => {
                    ("was not found", format!(" That is no proof, since {}.", limit(Completion::Bounded)))
                }
                false => ("cannot happen", String::new()),
            };
            if *hangs {
                caveat += " But a run hangs: see `explain --hang` and `fence --hang`.";
            }
            match fences.len() {
                0 => format!("no barrier is needed: {unwanted} {verb}.{caveat}\n{notes}"),
                number => format!(
                    "with {}, {unwanted} {verb}.{caveat}\n\n{}",
                    count(number, if fences.iter().all(is_barrier) { "more barrier" } else { "change" }),
                    shown(test, fences, &notes)
                ),
            }
        }
    };
    printable(&format!("{} in {}: {body}", test.name, model.name()))
}

fn note(caveat: &Caveat) -> String {
    match caveat {
        Caveat::OtherState(state) => format!(
            "\nThat is enough only for this condition. The test can still end in {state},\n\
             which sc does not allow. `fence --sc` rules that out too.\n"
        ),
        Caveat::Lighter(fences) => {
            let place = |Fence { gap, .. }: &Fence| format!("line {} of P{}", gap.line, gap.thread);
            format!(
                "\nAfter {}, `{}` would be enough, but only for this condition:\n\
                 it does not keep the reads that come before it from taking effect after it.\n",
                listed(&fences.iter().map(place).collect::<Vec<_>>()),
                fences[0].barrier
            )
        }
    }
}

fn shown(test: &Test, fences: &[Fence], notes: &str) -> String {
    let line = |Fence { gap, barrier, access }: &Fence| {
        let what = match access {
            Some(access) => format!("the {barrier} `{}`", access.display(test.arch)),
            None => barrier.to_string(),
        };
        format!("  P{}, line {}: {what} {}\n", gap.thread, gap.line, gap.place)
    };
    format!(
        "{}{notes}\n{}",
        fences.iter().map(line).collect::<String>(),
        overtake_engines::front_end(test.arch).marked(test, fences)
    )
}

fn is_barrier(fence: &Fence) -> bool {
    !matches!(fence.gap.side, overtake_program::language::Side::Instead(_))
}
