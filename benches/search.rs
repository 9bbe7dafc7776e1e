//! The engines, on one thread and on two: across many small tests, and inside one large one.

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use overtake_engines::Engine;
use overtake_engines::{Completion, Model, Rung, STACK_BYTES, Settings};
use overtake_litmus::{Arch, Test};
use overtake_search::{Limits, Resources};
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

const MEMORY_BUDGET: usize = 2 << 30;

/// Times `search`, which returns how many configurations it visited. These are the throughput.
fn measure(criterion: &mut Criterion, name: &str, search: impl Fn(Limits<'_>) -> u64 + Sync) {
    let resources = Resources::new(MEMORY_BUDGET);
    let limits = Limits { resources: &resources, deadline: None };
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(search(limits)));
    for threads in [1, 2] {
        let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
        let pool = pool.expect("threads to run on");
        group.bench_function(BenchmarkId::new("threads", threads), |bencher| {
            bencher.iter(|| pool.install(|| search(limits)));
        });
    }
    group.finish();
}

fn model(name: &str) -> Model {
    overtake_engines::models::builtin(name).expect("a built-in model")
}

fn check_suite(criterion: &mut Criterion) {
    let suite = overtake_generate::suite().expect("the standard suite");
    for model in ["power", "relaxed"].map(model) {
        measure(criterion, &format!("check/{}", model.name()), |limits| {
            let configurations = suite.par_iter().map(|member| {
                let answer = model.check(&member.test, &Settings::default(), limits).expect("a valid test");
                assert_eq!(answer.status, Completion::Complete);
                answer.size.configurations
            });
            configurations.sum()
        });
    }
}

/// The literal engine, which visits, and the count by skeletons of the same graph.
fn count_dag(criterion: &mut Criterion) {
    let test: Test = overtake_generate::test(Arch::Ml, &["SB+syncs"], None).expect("a known test");
    let model = model("relaxed");
    for (name, visits_all) in [("count/visiting", true), ("count/skeletons", false)] {
        let settings = Settings { visits_all, ..Settings::default() };
        measure(criterion, name, |limits| {
            let count = model.count(&test, Rung::Dag.name(), &settings, limits).expect("a valid test");
            assert_eq!(count.status, Completion::Complete);
            count.size.largest
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    check_suite(&mut criterion);
    count_dag(&mut criterion);
    criterion.final_summary();
}
