//! What must be the same for a journal's result to be used again, and for shards to be of one run.

use super::plan::{CheckPlan, strategy_name};
use overtake_engines::{Reduction, Settings};
use overtake_results::Digest;

/// Raise this when a search may give another result than it did, or be split into shares in another way.
const SEARCH_REVISION: &str = "2";

/// A digest of the options that can change a result, and of the overtake that searches.
pub fn options_digest(settings: &Settings) -> Digest {
    in_every_release(settings).with(env!("CARGO_PKG_VERSION")).with(SEARCH_REVISION)
}

/// What releases 0.2 and 0.1 had for [`options_digest`].
pub fn released_options_digests(settings: &Settings) -> [Digest; 2] {
    [in_every_release(settings).with("2"), in_every_release(settings)]
}

/// A digest of all that the shards of a run must agree on, but for its files.
pub fn run_digest(plan: &CheckPlan) -> Digest {
    // A shard of whole tests stands by itself. Shares from two revisions might leave a gap between them.
    let options = match plan.spread {
        true => options_digest(&plan.settings),
        false => in_every_release(&plan.settings),
    };
    let options = plan.models.reading().variants().iter().fold(options, |digest, name| digest.with(name));
    let options =
        plan.compiler.flags.iter().fold(options, |digest, flag| digest.with(flag.as_encoded_bytes()));
    plan.models.chosen().iter().fold(options, |digest, choice| digest.with(&*choice.definition()))
}

/// A digest of the options alone. Stored shards and journals hold it, so it must never change.
fn in_every_release(settings: &Settings) -> Digest {
    // Every field is named, so that a new one cannot be forgotten.
    let Settings { strategy, unroll, without, share: _, first, verdict, visits_all: _ } = settings;
    // The order in which they were given must not matter.
    let left_out = Reduction::ALL.into_iter().filter(|reduction| without.contains(reduction));
    let digest = Digest::default()
        .with("0.1.0")
        .with(strategy_name(*strategy))
        .with(unroll.map(|bound| bound.to_string()).unwrap_or_default())
        .with(left_out.map(Reduction::name).collect::<Vec<_>>().join(","));
    // Some releases had no such options, and their digests must stay as they were.
    let later = [(*first, "first"), (*verdict, "verdict")].into_iter().filter(|option| option.0);
    later.fold(digest, |digest, (_, name)| digest.with(name))
}
