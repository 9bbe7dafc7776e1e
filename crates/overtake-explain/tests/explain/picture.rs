//! Pictures as SVG and DOT.

use crate::common::{in_model, test};
use overtake_explain::picture::Picture;
use overtake_explain::{Subject, find};
use overtake_litmus::Test;
use roxmltree::{Document, Node};

/// Its cycle has an edge round a wide box.
const LONG_NAMES: &str =
    "ML Long { the_payload_of_the_message_queue = 0; the_flag_that_says_that_it_is_ready = 0; }
P0 { the_payload_of_the_message_queue := 1234567890123; lwsync; the_flag_that_says_that_it_is_ready := 1 }
P1 { first := !the_flag_that_says_that_it_is_ready; sync; second := !the_payload_of_the_message_queue }
exists (first = 1 /\\ second = 0)";

/// Its cycle has edges across a long column.
const MANY_WRITES: &str = "ML Many { x = 0; y = 0; }
P0 { x := 1; x := 2; x := 3; x := 4; x := 5; x := 6 }
P1 { y := 1; y := 2; y := 3; y := 4; y := 5; y := 6 }
P2 { a := !x; sync; b := !y }
P3 { c := !y; sync; d := !x }
exists (a = 6 /\\ b = 0 /\\ c = 6 /\\ d = 0)";

fn picture(test: &Test, model: &str) -> Picture {
    in_model(model, |searcher| {
        let (outcome, finding) = find(test, None, searcher).unwrap();
        Picture::new(Subject { test, model: searcher.model, outcome: &outcome, flag: None }, &finding)
    })
}

fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| Some(node.text()?.to_owned()))
        .collect()
}

#[test]
fn each_relation_is_drawn_and_so_is_a_read_of_the_initial_value() {
    for model in ["power", "relaxed"] {
        for (name, counts) in [("MP", [2, 1, 0, 1, 1]), ("2+2W", [2, 0, 2, 0, 0]), ("LB", [2, 2, 0, 0, 0])] {
            let picture = picture(&test(name), model);
            let (texts, dot) = (texts(&picture.svg()), picture.dot());
            let words = ["po", "rf", "co", "fr", "init"];
            assert_eq!(words.map(|word| texts.iter().filter(|text| *text == word).count()), counts, "{name}");
            let in_dot = |word| {
                dot.matches(&format!("label=\" {word} \"")).count()
                    + dot.matches(&format!("label={word},")).count()
            };
            assert_eq!(words.map(in_dot), counts, "{name}");
        }
    }
}

#[test]
fn a_name_stays_text() {
    let mut test = test("MP");
    test.name = "<script>\"a'\\N&amp;\x07".into();
    let picture = picture(&test, "power");
    assert_eq!(texts(&picture.svg())[0], "<script>\"a'\\N&amp;\u{fffd} in power");
    assert!(picture.dot().contains("label=\"<script>\\\"a'\\\\N&amp;amp;\u{fffd} in power\\n"));
}

#[test]
fn with_no_run_and_no_cycle_it_says_so() {
    assert_eq!(texts(&picture(&test("LB"), "pso").svg()), ["LB in pso", "0:r1=1 /\\ 1:r1=1 cannot happen"]);
}

#[test]
fn barriers_and_dependencies_are_edges_and_the_cycle_is_marked() {
    for (name, words, marked) in [
        ("MP+lwsync+addr", ["lwsync", "addr"], 4),
        ("MP+sync+ctrl", ["sync", "ctrl"], 4),
        ("ISA2+lwsync+data+ctrlisync", ["data", "ctrlisync"], 6),
    ] {
        // Printing gives a generated test its lines.
        let picture = picture(&test(&test(name).to_string()), "power");
        let (svg, dot) = (picture.svg(), picture.dot());
        for word in words {
            assert!(
                texts(&svg).iter().any(|text| text == word) && dot.contains(&format!(" {word} ")),
                "{name}"
            );
        }
        assert_eq!([svg.matches("class=\"cycle\"").count(), dot.matches("penwidth").count()], [marked; 2]);
        assert_eq!(svg.matches("data-operation").count(), marked);
    }
}

#[test]
fn no_arrow_runs_through_a_box() {
    for name in [
        "IRIW+lwsyncs",
        "ISA2+eieio+po+lwsync",
        "3.SB+lwsyncs",
        "4.LB",
        "Z6.3+lwsyncs",
        "SB+rfi-pos",
        "8.LB+datas",
        LONG_NAMES,
        MANY_WRITES,
    ] {
        let svg = picture(&test(name), "power").svg();
        let document = Document::parse(&svg).unwrap();
        let number = |node: Node<'_, '_>, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
        let boxes: Vec<[f64; 4]> = (document.descendants())
            .filter(|node| node.has_attribute("data-operation"))
            .map(|node| ["x", "y", "width", "height"].map(|name| number(node.first_child().unwrap(), name)))
            .collect();
        assert!(boxes.len() >= 6, "{name}");
        for path in document.descendants().filter_map(|node| node.attribute("d")) {
            let numbers: Vec<f64> =
                path[1..].split([',', ' ', 'C']).map(|word| word.parse().unwrap()).collect();
            for t in (0..=50).map(|step| f64::from(step) / 50.0) {
                let weights =
                    [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
                let [x, y] = [0, 1]
                    .map(|axis| (0..4).map(|point| weights[point] * numbers[2 * point + axis]).sum::<f64>());
                let holds = |&[left, top, width, height]: &[f64; 4]| {
                    (left..left + width).contains(&x) && (top..top + height).contains(&y)
                };
                assert!(!boxes.iter().any(holds), "{name}: {path}");
            }
        }
    }
}
