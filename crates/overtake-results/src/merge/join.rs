//! Puts the results of shards back in the order of one run, and makes one result of a test's shares.

use crate::style::{counted, grouped};
use crate::{Record, RecordStatus, Shard, States, Values};
use ahash::AHashMap;
use std::collections::BTreeSet;

/// How many missing shards a message names.
const NAMED: usize = 20;

/// The results that one run with no shards would have given. Results of no shard come back as they are.
pub fn join(mut records: Vec<Record>) -> Result<Vec<Record>, String> {
    let Some(first) = records.iter().find_map(|record| record.shard.clone()) else { return Ok(records) };
    if !records.iter().all(|record| record.shard.as_ref().is_some_and(|shard| is_of_run(shard, &first))) {
        let cause = "they differ in their files, models, options or number";
        return Err(format!("these are not the shards of one run: {cause}"));
    }
    records.sort_unstable_by_key(position_and_shard);
    if let Some(pair) =
        records.windows(2).find(|pair| position_and_shard(&pair[0]) == position_and_shard(&pair[1]))
    {
        return Err(format!("shard {} of {} is given twice", position_and_shard(&pair[0]).1, first.of));
    }
    check_whole(&records, &first)?;
    if first.spread.is_some() {
        return records.chunk_by(is_same_result).map(join_shares).collect();
    }
    records.iter_mut().for_each(|record| record.shard = None);
    Ok(records)
}

fn position_and_shard(record: &Record) -> (usize, u64) {
    record.shard.as_ref().map_or((0, 0), |shard| (shard.position, shard.index))
}

fn is_same_result(one: &Record, other: &Record) -> bool {
    position_and_shard(one).0 == position_and_shard(other).0
}

fn is_of_run(shard: &Shard, first: &Shard) -> bool {
    let run = |shard: &Shard| (shard.run.clone(), shard.of, shard.results, shard.spread.is_some());
    run(shard) == run(first) && shard.position < shard.results && (1..=shard.of).contains(&shard.index)
}

/// A shard that has no test writes nothing, so it is the results that are counted, and not the files.
fn check_whole(sorted: &[Record], run: &Shard) -> Result<(), String> {
    let shares = if run.spread.is_some() { run.of } else { 1 };
    let lacking =
        run.results - sorted.chunk_by(is_same_result).filter(|found| found.len() as u64 == shares).count();
    if lacking == 0 {
        return Ok(());
    }
    let present: BTreeSet<u64> = sorted.iter().map(|record| position_and_shard(record).1).collect();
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

/// One result from all the shares of a test.
fn join_shares(shares: &[Record]) -> Result<Record, String> {
    let digest = |record: &Record| record.shard.as_ref().and_then(|shard| shard.spread.clone());
    let worst = shares.iter().max_by_key(|share| share.status).unwrap_or(&shares[0]);
    if worst.status != RecordStatus::Error && shares.iter().any(|share| digest(share) != digest(worst)) {
        return Err(format!("the shards ran different versions of `{}`", worst.name));
    }
    let (states, satisfying) = union(shares);
    let mut merged = Record {
        status: if worst.status == RecordStatus::Share { RecordStatus::Complete } else { worst.status },
        states,
        satisfying,
        hangs: match shares.iter().any(Record::is_known_to_hang) {
            true => Some(true),
            false => shares.iter().all(|share| share.hangs.is_some()).then_some(false),
        },
        hang_line: shares.iter().filter_map(|share| share.hang_line).min(),
        configurations: shares.iter().try_fold(0u64, |sum, share| sum.checked_add(share.configurations?)),
        seconds: shares.iter().map(|share| share.seconds).sum(),
        shard: None,
        ..worst.clone()
    };
    merged.flags = Vec::from_iter(BTreeSet::from_iter(shares.iter().flat_map(|share| share.flags.clone())));
    // No share can tell this by itself.
    if merged.status == RecordStatus::Complete && merged.states.is_empty() {
        merged.warnings.push("no run ends, or none passes the filter, so the test has no final state".into());
    }
    Ok(Record { observation: merged.implied_observation(), ..merged })
}

/// Every state that some share has, in the order of one search, and the indices of those that satisfy.
fn union(shares: &[Record]) -> (States, Vec<usize>) {
    let Some(first) = shares.iter().find(|share| !share.states.is_empty()) else { return Default::default() };
    let tables: Vec<_> = shares.iter().map(|share| share.states.on(&first.states.places)).collect();
    let mut satisfies = AHashMap::<Values, bool>::new();
    for (share, table) in shares.iter().zip(&tables) {
        satisfies.extend(table.iter().enumerate().map(|(index, values)| (values, share.satisfies(index))));
    }
    let mut sorted: Vec<(Values, bool)> = satisfies.into_iter().collect();
    sorted.sort_unstable_by(|one, other| one.0.order(other.0));
    let mut states = States::with_capacity(first.states.places.clone(), sorted.len());
    sorted.iter().for_each(|&(values, _)| states.push(values));
    (states, (0..sorted.len()).filter(|&index| sorted[index].1).collect())
}
