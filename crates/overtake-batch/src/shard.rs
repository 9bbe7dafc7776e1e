//! `--shard`: one part of a run that is split over machines.

use crate::inputs::Inputs;
use ahash::AHashMap;
use overtake_engines::Share;
use overtake_litmus::Name;
use overtake_results::{Digest, Shard};

/// The tests of one shard.
pub struct Split {
    /// Their indices among the inputs.
    pub tests: Vec<usize>,
    share: Share,
    is_spread: bool,
    models: usize,
    results: usize,
    run: Name,
}

impl Split {
    /// A test goes to the shard that its file's name gives, wherever the file is and whatever else the
    /// run holds. Files of one name take the shards in turn. With `is_spread`, every shard has every test.
    ///
    /// `run` is a digest of all else that the shards must agree on.
    pub fn new(inputs: &Inputs, share: Share, is_spread: bool, models: usize, mut run: Digest) -> Split {
        let (mut tests, mut namesakes) = (Vec::new(), AHashMap::<u64, u64>::new());
        for (index, path) in inputs.paths().enumerate() {
            let name = path.file_name().unwrap_or_default().as_encoded_bytes();
            let hash = Digest::default().with(name).number() as u64 >> 1;
            let turn = namesakes.entry(hash).and_modify(|turn| *turn += 1).or_insert(hash);
            if is_spread || *turn % share.of == share.index {
                tests.push(index);
            }
            run = run.with(name);
        }
        let run = run.with(share.of.to_le_bytes()).with([u8::from(is_spread)]).short();
        Split { tests, share, is_spread, models, results: inputs.len() * models, run }
    }

    /// The mark for the result of a test in the run's model number `model`. `text` is the test's.
    pub fn mark(&self, test: usize, model: usize, text: &str) -> Shard {
        Shard {
            index: self.share.index + 1,
            of: self.share.of,
            position: test * self.models + model,
            results: self.results,
            run: self.run.clone(),
            spread: self.is_spread.then(|| Digest::default().with(text).short()),
        }
    }
}
