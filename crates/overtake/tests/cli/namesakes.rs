//! Things that look alike and are not, and the reverse: tests of one name, models of one name, and -1 and 0xffffffff.

use crate::scratch::{SB, Scratch, fenced_sb};

fn hash_of(scratch: &Scratch, file: &str) -> String {
    scratch.run(&format!("check {file} --format json")).each("hash").remove(0)
}

/// What hardware might show of SB: its weak state.
fn hardware(hash: &str) -> String {
    format!("Test SB Allowed\nHistogram (1 states)\n7 *>0:EAX=0; 1:EAX=0;\nOk\nHash={hash}\n\n")
}

#[test]
fn hardware_is_not_set_against_another_test_of_the_same_name() {
    let scratch = Scratch::with(&[("t/plain.litmus", SB), ("t/fenced.litmus", &fenced_sb())]);
    let [plain, fenced] = ["t/plain.litmus", "t/fenced.litmus"].map(|file| hash_of(&scratch, file));
    scratch.write("log", hardware(&plain));
    scratch
        .run("check t --observed log")
        .exits(0)
        .prints("in 1 test")
        .tells("only other tests of the same name");
    scratch.run("check t/fenced.litmus --observed log").exits(2).tells("nothing was compared");
    for hash in [&fenced, "NOHASH"] {
        scratch.write("log", hardware(hash));
        scratch.run("check t --observed log").exits(1).prints("forbidden, but seen 7 times");
    }
}

#[test]
fn namesakes_that_swap_their_results_in_a_log_are_noticed() {
    let scratch = Scratch::with(&[("t/plain.litmus", SB), ("t/fenced.litmus", &fenced_sb())]);
    let [plain, fenced] = ["t/plain.litmus", "t/fenced.litmus"].map(|file| hash_of(&scratch, file));
    scratch.store("log", "check t --format herd");
    scratch.run("check t --expect log").exits(0);
    scratch.write(
        "swapped",
        scratch.read("log").replace(&plain, "?").replace(&fenced, &plain).replace('?', &fenced),
    );
    scratch.run("check t --expect swapped").exits(1).prints("2 changed");
}

#[test]
fn an_edited_copy_of_a_built_in_model_does_not_go_by_its_name() {
    let scratch = Scratch::with(&[("sb.litmus", SB)]);
    let copy = |model: &str| scratch.run(&format!("models {model}")).out;
    let result = || scratch.run("check sb.litmus -m mine.toml --format json").exits(0);
    scratch.write("mine.toml", format!("# Only a comment.\n{}", copy("tso")));
    assert_eq!(
        (result().each("model"), result().each("model_digest")),
        (vec!["tso".into()], vec!["null".into()])
    );

    scratch.write("mine.toml", copy("sc").replace("\"sc\"", "\"tso\""));
    assert_eq!(result().each("model"), ["mine.toml"]);
    scratch.run("explain sb.litmus -m mine.toml").exits(0).prints("SB in mine.toml");

    scratch.write("before.json", result().out);
    scratch.write("mine.toml", copy("pso").replace("\"pso\"", "\"tso\""));
    scratch.run("check sb.litmus -m mine.toml --expect before.json").exits(1).prints("the model was edited");
}

#[test]
fn a_log_in_hexadecimal_has_the_bits_of_negative_values() {
    let test = "PPC Signs\n{ int8_t c=-1; int64_t d=-1; int v[2]={-2,2}; uint32_t u=0xffffffff; x=-1; }\n\
                P0 ;\nli r1,-1 ;\nlocations [c;d;u;v;x;]\nexists (0:r1=-1)";
    let state = "0:r1=0xffffffff; [c]=0xff; [d]=0xffffffffffffffff; [u]=0xffffffff; v={0xfffffffe,0x2}; [x]=0xffffffff;";
    let log =
        |state: &str| format!("Test Signs Allowed\nStates 1\n{state}\nOk\nObservation Signs Always 1 0\n");
    let scratch = Scratch::with(&[("signs.litmus", test), ("log", &log(state))]);
    scratch.store("ours.json", "check signs.litmus --expect log --observed log --format json");
    scratch.run("compare log ours.json").exits(0);
    scratch.run("compare ours.json log").exits(0);
    for wrong in ["[x]=0xff;", "[x]=0xfffffffe;"] {
        scratch.write("log", log(&state.replace("[x]=0xffffffff;", wrong)));
        scratch.run("check signs.litmus --expect log").exits(1);
    }
}
