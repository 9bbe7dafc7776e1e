//! Reading tests, which takes much of the time of a corpus of small ones.

use criterion::{Criterion, Throughput};
use overtake_litmus::{Arch, Test};
use std::hint::black_box;

/// The text of every family with every link that the language has.
fn texts(arch: Arch) -> Vec<String> {
    let every_link: [&str; 0] = [];
    overtake_generate::families()
        .flat_map(|family| overtake_generate::family(arch, family, &every_link).expect("a known family"))
        .map(|member| member.test.to_string())
        .collect()
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("parse");
    for arch in Arch::ALL {
        let texts = texts(arch);
        group.throughput(Throughput::Elements(texts.len() as u64));
        group.bench_function(arch.name(), |bencher| {
            bencher.iter(|| {
                for text in &texts {
                    black_box(Test::parse(text).expect("a generated test"));
                }
            });
        });
    }
    group.finish();
    criterion.final_summary();
}
