//! Seeded random programs, which observe all that they compute.

use crate::support::{machine, ml};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// One statement: its form, a location, and a further choice.
type Draw = (u8, usize, usize);
pub type Draws = Vec<Vec<Draw>>;

/// The models that random programs run in. The last two have groups, kept reads and barriers of their own.
pub const MODELS: [&str; 9] = [
    "relaxed",
    "relaxed",
    "relaxed",
    "sc",
    "tso",
    "pso",
    "rmo",
    "keep = []\ngrain = [[0, 1], [1, 2], [0, 1, 2]]\n\
     [barriers.own]\nwaits_for = []\nholds = ['read', 'write']\nglobal = true",
    "keep = ['read-write']\nsame_reference = ['read-read', 'read-write', 'write-read', 'write-write']\n\
     grain = 'any'\n[barriers.own]\nwaits_for = ['read']\nholds = ['write']\nglobal = true",
];

/// Checks `property` on programs of two to `threads` threads, and at most `size` statements in all. It also
/// gets one of [`MODELS`]. `MORE_CASES=100` makes that a hundred times as many programs.
pub fn for_all(cases: u32, threads: usize, size: usize, property: impl Fn(&Draws, &str)) {
    let factor = std::env::var("MORE_CASES").map_or(1, |factor| factor.parse().unwrap());
    let config = Config {
        cases: cases * factor,
        failure_persistence: None,
        max_shrink_iters: 400,
        ..Config::default()
    };
    let draws = vec(vec((0..32u8, 0..6usize, 0..12usize), 1..=size / 2 + 1), 2..=threads).prop_map(
        move |mut draws| {
            while draws.iter().map(Vec::len).sum::<usize>() > size {
                draws.iter_mut().max_by_key(|thread| thread.len()).unwrap().pop();
            }
            draws
        },
    );
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let result = runner.run(&(draws, 0..MODELS.len()), |(draws, model)| {
        property(&draws, MODELS[model]);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

/// PowerPC, with dependencies, branches, pointers, spin loops and reservations.
pub fn ppc(draws: &Draws) -> String {
    let mut observed = String::new();
    let mut threads = Vec::new();
    for (thread, draws) in draws.iter().enumerate() {
        let (mut code, mut last) = (Vec::new(), 9);
        for (n, &(form, location, choice)) in draws.iter().enumerate() {
            let (at, new) = (["%x", "%y"][location % 2], 10 + n);
            let store = format!("li r1,{}; stw r1,0({at})", 1 + (thread + n) % 3);
            code.push(match form {
                0..=7 => store,
                8..=14 => format!("lwz r{new},0({at})"),
                15 | 16 => format!("xor r2,r{last},r{last}; lwzx r{new},r2,{at}"),
                17..=19 => {
                    format!("{}; lwz r{new},0({at})", ["lwsync", "sync", "lwsync", "eieio"][choice % 4])
                }
                20 => format!("cmpw r{last},r{last}; beq L{n}; L{n}:; isync; lwz r{new},0({at})"),
                21 => format!("lwz r3,0(%p); lwz r{new},0(r3)"),
                22 => format!(
                    "lwarx r{new},r0,{at}; addi r1,r{new},1; stwcx. r1,r0,{at}; beq L{n}; li r{new},7; L{n}:"
                ),
                23 => format!("L{n}:; lwz r{new},0({at}); cmpwi r{new},0; beq L{n}"),
                24 | 25 => format!("{}; {store}", ["lwsync", "sync", "eieio"][choice % 3]),
                26 => format!("addi r1,r{last},1; stw r1,0({at})"),
                27 => format!("xor r2,r{last},r{last}; li r1,2; stwx r1,r2,{at}"),
                28 => format!("cmpwi r{last},1; bne L{n}; {store}; L{n}:"),
                29 => format!("cmpw r{last},r{last}; beq L{n}; L{n}:; {store}"),
                30 => "stw %y,0(%p)".into(),
                _ => "lwz r3,0(%p); li r1,3; stw r1,0(r3)".into(),
            });
            if (8..=23).contains(&form) {
                last = new;
                observed += &format!("{thread}:r{new};").repeat(usize::from(choice < 10));
            }
        }
        threads.push(code.join(";"));
    }
    let memory = ["x; y;", "x;", ""][draws[0][0].2 % 3];
    let threads: Vec<&str> = threads.iter().map(String::as_str).collect();
    machine("PPC", "%x=x; %y=y; %p=p; p=x;", &threads, &format!("locations [{observed}{memory}]"))
}

/// What a random `ML` program may have.
#[derive(Clone, Copy, PartialEq)]
pub enum Features {
    All,
    /// No call of a function that was read, so that `power` can run it.
    FirstOrder,
    /// Every statement is under one lock.
    Locked,
}

pub fn calculus(draws: &Draws, model: &str, features: Features) -> String {
    let mut observed = String::from("x; y;");
    let mut threads = Vec::new();
    for (thread, draws) in draws.iter().enumerate() {
        let mut code = format!("let v = {thread} in ");
        for (n, &(form, location, choice)) in draws.iter().enumerate() {
            let (at, value) = (["x", "y"][location % 2], 1 + (thread + n) % 3);
            let own = if model.contains("barriers.own") { "own" } else { "lwsync" };
            let barrier = ["sync", own, "lwsync", "wr", "ww", "rr", "rw", own][choice % 8];
            let (statement, reads) = match form {
                0..=5 => (format!("{at} := {value}"), false),
                6..=12 => (format!("!{at}"), true),
                13..=15 => (format!("{barrier}; !{at}"), true),
                16 | 17 => (format!("{barrier}; {at} := {value}"), false),
                18 | 19 => (format!("{at} := v + 1"), false),
                20 => (format!("if v = 1 then {at} := {value}"), false),
                21 => (format!("if v < 1 then !{at} else 5"), true),
                22 => ("!(!p)".into(), true),
                23 => (format!("!p := {value}"), false),
                24 => ("p := y".into(), false),
                25 => (format!("p := ref {value}"), false),
                26 => (format!("f := (fun u -> {at} := v)"), false),
                27 if features != Features::FirstOrder => {
                    ("let g = !f in if !x = 9 then () else g ()".into(), false)
                }
                28 if features != Features::Locked => (format!("while !{at} = 0 do () done"), false),
                29 if features != Features::Locked => (format!("let _ = spawn ({at} := v) in ()"), false),
                30 => (format!("join (spawn ({at} := !{at} + 1))"), false),
                _ if choice < 4 && features != Features::Locked => {
                    (format!("lock {} in lock {at} in ()", ["y", "x"][location % 2]), false)
                }
                _ => (format!("lock l in ({at} := !{at} + 1)"), false),
            };
            let statement =
                if features == Features::Locked { format!("lock m in ({statement})") } else { statement };
            code += &format!("let {} = ({statement}) in ", if reads { "v" } else { "_" });
            if reads && choice < 10 {
                code += &format!("r{thread}{n} := v; ");
                observed += &format!("r{thread}{n};");
            }
        }
        threads.push(code + "()");
    }
    let threads: Vec<&str> = threads.iter().map(String::as_str).collect();
    ml("x = 0; y = 0; p = x;", &threads, &format!("locations [{observed}]"))
}
