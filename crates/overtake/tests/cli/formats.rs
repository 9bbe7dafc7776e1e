//! The formats that programs read.

use crate::scratch::{BROKEN, COUNTING, MP, SB, Scratch, sample};
use overtake_litmus::log;

#[test]
fn herd_blocks_follow_the_quantifier() {
    let condition = "exists (0:EAX=0 /\\ 1:EAX=0)\n";
    let block = |replacement: &str| {
        let scratch = Scratch::with(&[("sb.litmus", &SB.replace(condition, replacement))]);
        let out = scratch.run("check sb.litmus --format herd").exits(0).out;
        assert_eq!(log::parse(&out).unwrap().len(), 1);
        let (block, time) = out.split_once("Time SB ").unwrap();
        let hash = time.split_once("\nHash=").and_then(|(_, rest)| rest.strip_suffix("\n\n"));
        assert!(
            hash.is_some_and(|hash| hash.len() == 32 && u128::from_str_radix(hash, 16).is_ok()),
            "{time}"
        );
        block.to_owned()
    };
    let states = "States 2\n0:EAX=0; [x]=1;\n0:EAX=1; [x]=1;\n";
    for (question, kind, ok, witnesses, observation) in [
        ("exists (0:EAX=2 /\\ [x]=1)", "Allowed", "No", "0 Negative: 2", "Never 0 2"),
        ("~exists (0:EAX=2 /\\ [x]=1)", "Forbidden", "Ok", "2 Negative: 0", "Never 0 2"),
        ("forall (0:EAX=1 /\\ [x]=1)", "Required", "No", "1 Negative: 1", "Sometimes 1 1"),
    ] {
        let end = format!("Positive: {witnesses}\nCondition {question}\nObservation SB {observation}\n");
        assert_eq!(block(question), format!("Test SB {kind}\n{states}{ok}\nWitnesses\n{end}"));
    }
    let end = "Ok\nWitnesses\nPositive: 1 Negative: 0\nCondition forall (true)\nObservation SB Always 1 0\n";
    assert_eq!(block(""), format!("Test SB Required\nStates 1\n\n{end}"));
}

#[test]
fn json_has_every_field_of_version_1_with_the_same_value() {
    let scratch =
        Scratch::with(&[("t/MP.litmus", MP), ("t/SB.litmus", SB), ("v1.json", &sample("results-1.json"))]);
    let now = scratch.run("check t --expect v1.json --format json").exits(0).json();
    for (line, now) in sample("results-1.json").lines().zip(now) {
        let was: serde_json::Map<_, _> = serde_json::from_str(line).unwrap();
        for (field, value) in was {
            match field.as_str() {
                "seconds" | "configurations" => assert!(now[&field].is_number()),
                _ => assert_eq!(now[&field], value),
            }
        }
    }
}

#[test]
fn json_that_is_later_or_damaged_is_refused_at_its_line() {
    let good = sample("results-1.json");
    let scratch = Scratch::with(&[("good.json", &good)]);
    for (text, cause) in [
        (good.replace("\"version\":1", "\"version\":2"), "bad.json:1:"),
        (good.replace("\"version\":1", "\"version\":2"), "version 2 of the format"),
        (good[..good.len() - 20].to_owned(), "bad.json:2:"),
        (good.replacen("\"1:EAX", "\"1:ECX", 1), "do not all have the same places"),
        (String::new(), "holds no result"),
    ] {
        scratch.write("bad.json", text);
        scratch.run("compare good.json bad.json").exits(2).tells(cause);
    }
}

#[test]
fn junit_counts_its_cases_and_keeps_text_as_text() {
    let scratch = Scratch::with(&[
        ("t/<&\"\x07>.litmus", &MP.replace("X86 MP", "X86 <a&b>")),
        ("t/Broken.litmus", BROKEN),
        ("t/Counting.litmus", COUNTING),
        ("t/SB.litmus", SB),
        ("kinds", "SB Forbid\nLB Forbid\n"),
    ]);
    let xml = scratch.run("check t --expect kinds --format junit").exits(1).out;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let suite = document.descendants().find(|node| node.has_tag_name("testsuite")).unwrap();
    assert_eq!(["tests", "failures", "errors"].map(|name| suite.attribute(name).unwrap()), ["5", "2", "2"]);
    let cases: Vec<_> = (suite.children().filter(|node| node.is_element()))
        .map(|case| (case.attribute("name").unwrap(), case.first_element_child().unwrap().tag_name().name()))
        .collect();
    let expected = [
        ("<a&b> (t/<&\"\u{fffd}>.litmus)", "system-out"),
        ("Broken", "error"),
        ("Counting", "error"),
        ("SB", "failure"),
        ("LB", "failure"),
    ];
    assert_eq!(cases, expected);
}

#[test]
fn text_shows_some_of_many_states_with_those_that_satisfy_among_them() {
    let scratch = Scratch::with(&[]);
    scratch.store("many.litmus", "generate iriw-3");
    let ran =
        scratch.run("check many.litmus -m sc,pso").exits(0).prints("more: `--format json` has them all");
    assert_eq!(ran.out.matches("2:r2=").count(), 1 + 40);
    scratch.write("many.litmus", scratch.read("many.litmus").replace("sync", ""));
    scratch
        .run("check many.litmus")
        .exits(0)
        .prints("* 2:r2=3; 2:r3=0; 3:r2=3; 3:r3=0;")
        .prints("and 216 more");
}

#[test]
fn csv_has_no_control_character() {
    let scratch = Scratch::with(&[("t/a\x1b[1m\n.litmus", &SB.replace("X86 SB", "X86 S\x07B"))]);
    let csv = scratch.run("count t --strategy ordered --format csv").out;
    assert_eq!(csv.matches(char::is_control).collect::<String>(), "\n\n");
}

#[test]
fn a_large_file_of_results_is_read_whole_and_its_errors_have_their_lines() {
    let scratch = Scratch::with(&[("sb.litmus", SB)]);
    let [log, line] =
        ["herd", "json"].map(|format| scratch.run(&format!("check sb.litmus --format {format}")).out);
    let spread_out = line.replace("{\"", "\n{\"");
    for one in [log, line, spread_out] {
        let all: String = (0..9000).map(|number| one.replace("SB", &format!("SB{number}"))).collect();
        scratch.write("all", &all);
        scratch.write("with-crlf", all.replace('\n', "\r\n"));
        scratch.run("compare all with-crlf").exits(0).prints("9,000 the same");

        let damage = all.rfind("Sometimes").unwrap();
        scratch.write("bad", format!("{}Seldom{}", &all[..damage], &all[damage + 9..]));
        let line = all[..damage].matches('\n').count() + 1;
        scratch.run("compare all bad").exits(2).tells(&format!("bad:{line}:")).tells("Seldom");
    }
}
