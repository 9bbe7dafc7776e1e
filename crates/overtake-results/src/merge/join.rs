//! Puts the results of shards back in the order of one run, and makes one result of a test's shares.

use crate::style::{counted, grouped};
use crate::union::Union;
use crate::{Record, RecordStatus, Shard};
use std::collections::{BTreeMap, BTreeSet};

/// How many missing shards a message names.
const NAMED: usize = 20;

/// The results that one run with no shards would have given. Results of no shard come back as they are.
pub fn join(records: Vec<Record>) -> Result<Vec<Record>, String> {
    let Some(first) = records.iter().find_map(|record| record.shard.clone()) else { return Ok(records) };
    let mut positions = BTreeMap::<usize, BTreeMap<u64, Record>>::new();
    for record in records {
        let shard = record.shard.as_ref().filter(|shard| is_of_run(shard, &first)).ok_or(
            "these are not the shards of one run: they differ in their files, models, options or number",
        )?;
        let index = shard.index;
        if positions.entry(shard.position).or_default().insert(index, record).is_some() {
            return Err(format!("shard {index} of {} is given twice", first.of));
        }
    }
    check_whole(&positions, &first)?;
    positions.into_values().map(|shares| whole(shares.into_values().collect())).collect()
}

fn is_of_run(shard: &Shard, first: &Shard) -> bool {
    let run = |shard: &Shard| (shard.run.clone(), shard.of, shard.results, shard.spread.is_some());
    run(shard) == run(first) && shard.position < shard.results && (1..=shard.of).contains(&shard.index)
}

/// A shard that has no test writes nothing, so it is the results that are counted, and not the files.
fn check_whole(positions: &BTreeMap<usize, BTreeMap<u64, Record>>, run: &Shard) -> Result<(), String> {
    let shares = if run.spread.is_some() { run.of } else { 1 };
    let lacking = run.results - positions.values().filter(|found| found.len() as u64 == shares).count();
    if lacking == 0 {
        return Ok(());
    }
    let present: BTreeSet<u64> = positions.values().flat_map(BTreeMap::keys).copied().collect();
    let absent: Vec<String> = (1..=run.of)
        .filter(|index| !present.contains(index))
        .take(NAMED)
        .map(|index| index.to_string())
        .collect();
    let cause = match absent.len() {
        0 => "a shard was stopped before its end".into(),
        1 => format!("shard {} of {} is missing", absent[0], run.of),
        2..NAMED => format!("shards {} of {} are missing", absent.join(", "), run.of),
        _ => format!("shards {}, ... of {} are missing", absent.join(", "), run.of),
    };
    Err(format!("{cause}: {} of {} cannot be put together", grouped(lacking), counted(run.results, "result")))
}

/// One result from all the shares of a test, or from its only result.
fn whole(mut shares: Vec<Record>) -> Result<Record, String> {
    let digest = |record: &Record| record.shard.as_ref().and_then(|shard| shard.spread.clone());
    if digest(&shares[0]).is_none() {
        return Ok(Record { shard: None, ..shares.swap_remove(0) });
    }
    let worst = shares.iter().max_by_key(|share| share.status).unwrap_or(&shares[0]);
    if worst.status != RecordStatus::Error && shares.iter().any(|share| digest(share) != digest(worst)) {
        return Err(format!("the shards ran different versions of `{}`", worst.name));
    }
    let Union { states, satisfying, .. } = Union::of(&shares);
    let status = if worst.status == RecordStatus::Share { RecordStatus::Complete } else { worst.status };
    let merged = Record {
        status,
        states,
        satisfying,
        configurations: shares.iter().try_fold(0u64, |sum, share| sum.checked_add(share.configurations?)),
        seconds: shares.iter().map(|share| share.seconds).sum(),
        shard: None,
        ..worst.clone()
    };
    Ok(Record { observation: merged.implied_observation(), ..merged })
}
