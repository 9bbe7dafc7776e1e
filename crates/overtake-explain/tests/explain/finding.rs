//! What `explain` says.

use crate::common::{in_model, test};
use overtake_explain::{Subject, find, text, witness};
use overtake_litmus::condition::Prop;
use serde_json::Value;

fn explain_outcome(source: &str, model: &str, outcome: Option<&str>) -> String {
    // Printing gives a generated test its lines.
    let test = test(&test(source).to_string());
    in_model(model, |searcher| {
        let outcome = outcome.map(|outcome| Prop::parse(outcome, &test).unwrap());
        let (outcome, finding) = find(&test, outcome, searcher).unwrap();
        text::finding(Subject { test: &test, model: searcher.model, outcome: &outcome, flag: None }, &finding)
    })
}

#[track_caller]
fn assert_says(source: &str, model: &str, phrases: &[&str]) {
    let text = explain_outcome(source, model, None);
    phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "no {phrase:?} in:\n{text}"));
}

/// What is named on the lines that list guards, each with its thread.
fn guards(source: &str, model: &str) -> Vec<String> {
    let short = |line: &str| {
        Some(format!("{}{}", line.strip_prefix("  ")?.split_once(',')?.0, line.split_once(':')?.1))
    };
    let text = explain_outcome(source, model, None);
    text.lines().skip_while(|line| !line.contains("could without")).filter_map(short).collect()
}

#[test]
fn a_run_shows_rules_overtaking_and_visibilities() {
    assert_says(
        "SB",
        "tso",
        &["can happen", "stw r1,0(r2)", "R1", "overtaking", "Final state: 0:r3=0; 1:r3=0;"],
    );
    assert_says("IRIW+addrs", "relaxed", &["R5", "R2", "=1 {P2,P3}]"]);
}

#[test]
fn an_outcome_replaces_the_condition_and_may_observe_more() {
    let text = explain_outcome("SB", "sc", Some("0:r3=1; [x]=1;"));
    assert!(text.contains("0:r3=1 /\\ x=1 can happen") && text.contains("[x]=1;"), "{text}");
}

#[test]
fn forall_asks_for_a_counterexample() {
    let source = "ML T {} P0 { p := tt } P1 { r0 := !p } forall (r0 = tt)";
    assert_says(source, "sc", &["a counterexample to r0=tt can happen", "[r0]=ff;"]);
    assert_says(&source.replace("r0 = tt", "p = tt"), "sc", &["a counterexample to p=tt cannot happen"]);
}

#[test]
fn a_fault_comes_before_the_condition_but_not_before_an_outcome() {
    let source = "ML T {} P0 { p := q } P1 { r0 := !(!p) } exists (r0 = ff)";
    assert_says(source, "sc", &["a run ends in a fault", "Fault: line 4"]);
    assert!(explain_outcome(source, "sc", Some("r0 = ff")).contains("r0=ff can happen"));
    let deadlock = "ML T {} P0 { lock a in lock b in () } P1 { lock b in lock a in () }";
    assert_says(deadlock, "power", &["a run ends in a fault", "deadlock", "[h: unlock b]"]);
    assert_says(deadlock, "relaxed", &["a run ends in a fault", "deadlock"]);
}

#[test]
fn each_guard_that_is_needed_is_named() {
    assert_eq!(
        guards("MP+lwsync+addr", "power"),
        ["P0 the barrier `lwsync`", "P1 the false dependency `xor r3,r1,r1`"]
    );
    assert_eq!(
        guards("MP+sync+ctrlisync", "power"),
        ["P0 the barrier `sync`", "P1 the control dependency `beq L1_1`", "P1 the barrier `isync`"]
    );
    assert_eq!(guards("MP+syncs", "pso"), ["P0 the barrier `sync`"]);
}

#[test]
fn ml_has_guards_too() {
    let lb = "ML LB { p = 0; q = 0; }
        P0 { let a = !p in q := a - a + 1; r0 := a }
        P1 { let b = !q in (if b = b then () else ()); p := 1; r1 := b }
        exists (r0 = 1 /\\ r1 = 1)";
    assert_eq!(
        guards(lb, "rmo"),
        ["P0 the false dependency `a - a`", "P1 the control dependency `if b = b then () else ()`"]
    );
    let counter = "ML C { n = 0; } P0 { lock m in n := !n + 1 } P1 { lock m in n := !n + 1 } exists (n = 1)";
    assert_eq!(
        guards(counter, "sc"),
        ["P0 the lock `lock m in n := !n + 1`", "P1 the lock `lock m in n := !n + 1`"]
    );
}

#[test]
fn a_variable_is_no_barrier() {
    let source = "ML T { p = 0; } P0 { let sync = 1 in p := sync } exists (p = ())";
    assert_says(source, "sc", &["cannot happen", "no barrier or false dependency to remove"]);
}

#[test]
fn sets_are_named_where_no_single_removal_will_do() {
    let source = "ML SB {} P0 { p := tt; sync; wr; r0 := !q } P1 { q := tt; sync; wr; r1 := !p } exists (r0 = ff /\\ r1 = ff)";
    let mut named = guards(source, "tso");
    named.sort();
    assert_eq!(
        named,
        ["P0 the barrier `sync`", "P0 the barrier `wr`", "P1 the barrier `sync`", "P1 the barrier `wr`"]
    );
    assert_says(source, "tso", &["No single removal", "\nor\n"]);
}

#[test]
fn the_model_or_coherence_may_be_the_cause() {
    assert_says("MP+syncs", "tso", &["It is tso itself", "then happen in pso, rmo, relaxed and power"]);
    assert_says(
        "ML CoWW { p = 0; } P0 { p := 1; p := 2 } exists (p = 1)",
        "relaxed",
        &["No built-in model", "coherence"],
    );
}

#[test]
fn a_search_that_a_bound_cut_proves_nothing() {
    let source = "PPC Count\nUnroll=2\n{ 0:r2=x; }\nP0;\nL: addi r1,r1,1;\nstw r1,0(r2);\nlwz r3,0(r2);\ncmpwi r3,9;\nbne L;\nexists (x=9)";
    assert_says(source, "power", &["not known whether", "--unroll"]);
}

/// Each way to the outcome of a test: its check, and its cycle in words.
fn cycles(source: &str, model: &str) -> Vec<(String, String)> {
    let test = test(&test(source).to_string());
    let json = in_model(model, |searcher| {
        let (outcome, finding) = find(&test, None, searcher).unwrap();
        witness::json(
            Subject { test: &test, model: searcher.model, outcome: &outcome, flag: None },
            &finding,
            searcher.settings,
        )
    });
    let json: Value = serde_json::from_str(&json).unwrap();
    let way = |way: &Value| {
        let edges = way["edges"].as_array().unwrap();
        assert!(
            edges.iter().zip(edges.iter().cycle().skip(1)).all(|(one, next)| one["to"] == next["from"]),
            "{way}"
        );
        (way["check"].as_str().unwrap().into(), way["text"].as_str().unwrap().into())
    };
    json["cycles"].as_array().unwrap().iter().map(way).collect()
}

#[test]
fn a_forbidden_outcome_has_its_check_and_its_cycle() {
    let mp = |writer, reader| format!("W x=1 -{writer}-> W y=1 -rf-> R y=1 -{reader}-> R x=0 -fr-> W x=1");
    let sb = |link| format!("W x=1 -{link}-> R y=0 -fr-> W y=1 -{link}-> R x=0 -fr-> W x=1");
    for (name, model, check, cycle) in [
        ("MP+lwsync+addr", "power", "observation", mp("lwsync", "addr")),
        ("MP+eieio+ctrlisync", "power", "observation", mp("eieio", "ctrlisync")),
        ("SB+syncs", "power", "propagation", sb("sync")),
        ("SB+syncs", "tso", "total-store-order", sb("sync")),
        ("MP+syncs", "tso", "total-store-order", mp("po", "po")),
        ("SB", "sc", "sequential-consistency", sb("po")),
    ] {
        assert_eq!(cycles(name, model), [(check.into(), cycle)], "{name} in {model}");
    }
}

#[test]
fn a_cycle_is_found_however_the_model_is_written() {
    let wanted = "W x=1 -po-> W y=1 -rf-> R y=1 -po-> R x=0 -fr-> W x=1";
    for (model, check) in [
        ("let rec before = po | rf | fr | before ; before irreflexive before as mine", "mine"),
        ("let back = rf^-1 ; co irreflexive po ; rf ; po ; back", "irreflexive"),
        ("procedure apart(a, b) = empty a & b as inner end call apart(po ; rf ; po, fr^-1)", "inner"),
        ("let all(r) = r | rf | fr flag ~empty po as any acyclic all(po) as last", "last"),
    ] {
        let found = cycles("MP", &format!("include \"cos.cat\" {model}"));
        assert_eq!(found, [(check.into(), wanted.into())], "{model}");
    }
    assert_says("MP", "~empty addr as needs-addr", &["breaks the check `needs-addr`.", "line 1 of mine.cat"]);
    assert_says("MP", "empty rfe", &["with this path:\n  W y=1 -rf-> R y=1\n"]);
}

#[test]
fn the_ways_that_pass_most_checks_come_first() {
    let lost_update = "ML T { n = 0; } P0 { r0 := faa n 1 } P1 { r1 := faa n 1 } exists (n = 1)";
    let checks: Vec<String> = cycles(lost_update, "tso").into_iter().map(|way| way.0).collect();
    assert_eq!((&*checks[0], &*checks[checks.len() - 1]), ("atomicity", "coherence"), "{checks:?}");
    assert_says(&lost_update.replace("n = 1", "n = 7"), "tso", &["No model is needed"]);
}

#[test]
fn what_is_there_in_vain_is_named() {
    for (name, sentence) in [
        ("SB+sync+lwsync", "does not order a write before a read."),
        ("MP+lwsync+ctrl", "In P1, a branch does not order two reads without `isync` after it."),
        ("MP+lwsync+eieio", "does not order two reads."),
        ("MP+lwsync+isync", "orders nothing, as no branch on `R y=1` comes before it."),
        ("WRC+data+addr", "the data dependency keeps `R x=1` before `W y=1`, but does not wait"),
        ("R+lwsyncs", "does not order a write before a read."),
    ] {
        assert_says(name, "power", &[sentence]);
        assert_says(name, "include \"power-twin.cat\"", &[sentence]);
    }
    let deaf = "include \"cos.cat\" acyclic lwsync | rfe | co | fr";
    assert_says(
        "MP+lwsync+addr",
        deaf,
        &["In P1, the address dependency does not order two reads in this model."],
    );
    assert!(!explain_outcome("SB+sync+lwsync", "power", None).contains("In P0"));
}

#[test]
fn a_run_in_power_shows_what_overtakes_or_is_missed() {
    for name in ["MP", "SB", "LB", "2+2W", "MP+lwsync+po", "MP+po+addr"] {
        assert_says(name, "power", &[", overtaking "]);
    }
    assert_says("IRIW+addrs", "power", &["has not reached this thread"]);
}

#[test]
fn a_run_in_program_order_says_which_step_in_effect_overtakes() {
    assert_says("MP+lwsync+ctrl", "power", &["has not reached this thread, in effect overtaking `R y=1`"]);
    // The first shows a real overtaking, and in the second each thread keeps its order.
    for name in ["MP", "IRIW+lwsyncs"] {
        assert!(!explain_outcome(name, "power", None).contains("in effect"), "{name}");
    }
}

#[test]
fn a_cycle_names_its_threads_where_they_do_the_same() {
    let increments = "X86 Twice\n{}\nP0 | P1 ;\nLOCK INC [x] | LOCK INC [x] ;\nexists (x=1)";
    assert_says(increments, "tso", &["P0:(R x=0, W x=1) -co-> P1:(R x=0, W x=1) -fr-> P0:(R x=0, W x=1)"]);
}

#[test]
fn a_run_in_a_cat_model_shows_only_an_overtaking_that_the_model_allows() {
    let overtakings = |name: &str, swaps: &str| {
        let model = format!("include \"cos.cat\" acyclic po \\ ({swaps}) | rf | co | fr");
        let text = explain_outcome(name, &model, None);
        assert!(text.contains("can happen"), "{text}");
        let step = |line: &str| {
            Some(format!(
                "{} {}",
                line.split(": ").next()?.chars().last()?,
                line.split_once("overtaking ")?.1
            ))
        };
        text.lines().filter_map(step).collect::<Vec<_>>()
    };
    assert_eq!(overtakings("MP", "R * R"), ["d c"]);
    assert_eq!(overtakings("MP", "W * W"), ["b a"]);
    assert_eq!(overtakings("SB", "W * R"), ["b a"]);
    assert_eq!(overtakings("LB", "R * W"), ["b a"]);
}
