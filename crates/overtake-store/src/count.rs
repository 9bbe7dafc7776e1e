//! Counts the rungs of the ladder that run the literal rules.

use crate::literal::{Config, Literal, MaximalStores, Parts, Shortcuts, count_by_skeletons};
use crate::model::StoreModel;
use crate::rung::Rung;
use overtake_engine::Count;
use overtake_engine::answer::Completion;
use overtake_litmus::Error;
use overtake_program::unfold::Attempt;
use overtake_search::{BigUint, Stop, explore, explore_tree};

pub(crate) fn count_literally(model: &StoreModel, attempt: &Attempt, rung: Rung) -> Result<Count, Error> {
    let Attempt { settings, limits, .. } = *attempt;
    let shortcuts = Shortcuts {
        refined: rung >= Rung::Refined,
        registers: rung >= Rung::Registers,
        threads_first: false,
    };
    let parts = &Parts::new(attempt);
    let (mut literal, start) = (Literal::new(model, parts, shortcuts), Config::start(parts));
    if rung == Rung::Dag
        && !settings.visits_all
        && let Some((bundles, totals)) = count_by_skeletons(&literal, limits)
    {
        let mut count = attempt.count(&bundles)?;
        count.configurations = BigUint::from(totals.configurations);
        count.transitions = BigUint::from(totals.transitions);
        count.size.largest = u64::try_from(&count.configurations).unwrap_or(u64::MAX);
        return Ok(count);
    }
    if rung == Rung::Tree {
        let (found, nodes, is_finite) = explore_tree(&literal, &start, limits);
        let count =
            Count { transitions: nodes.clone() - 1u8, configurations: nodes, ..attempt.count(&found)? };
        let endless = Some("a thread can loop for ever, so the tree has no end".into());
        return Ok(if is_finite {
            count
        } else {
            let status =
                if count.status == Completion::Complete { Completion::Bounded } else { count.status };
            Count { status, note: endless, ..count }
        });
    }
    let stores = (rung >= Rung::ThreadsFirst).then(|| MaximalStores::of(&literal));
    literal.shortcuts.threads_first = matches!(stores, Some(Some(_)));
    let found = match &stores {
        Some(Some(stores)) if rung == Rung::Partitioned => stores.explore(&literal, limits),
        _ => explore(&literal, &start, limits),
    };
    let mut count = attempt.count(&found)?;
    if matches!(stores, Some(None)) && attempt.findings.stop() == Stop::Complete {
        count.note = Some("a thread can wait, so the shortcut would lose outcomes and is left out".into());
    }
    Ok(count)
}
