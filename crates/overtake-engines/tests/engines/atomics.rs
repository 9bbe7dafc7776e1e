//! `ML`: atomic updates, assertions, arrays, and code that threads share.

use crate::support::*;
use overtake_engines::*;

const MODELS: [&str; 3] = ["power", "tso", "relaxed"];

#[test]
fn updates_give_what_they_found() {
    let code =
        "r0 := faa c 5; r1 := swap c tt; r2 := cas c 7 8; r3 := cas c tt (fun x -> x); r4 := swap d ()";
    for model in MODELS {
        let text = ml("c = 2; d = ();", &[code], "locations [r0; r1; r2; r3; r4; c;]");
        assert_eq!(states(&agreed(&text, model)), ["<fun> 2 7 ff tt ()"], "{model}");
    }
}

#[test]
fn an_update_is_one_step_between_two_syncs() {
    for model in MODELS {
        let race = ["faa c 1; r0 := cas k 0 1", "faa c 1; r1 := cas k 0 2"];
        assert_eq!(verdict(&ml("c = 0; k = 0;", &race, "forall (c = 2 /\\ not r0 = [r1])"), model), Always);
        // Even one that fails orders a write before a read.
        let buffering = ["p := tt; cas a 1 2; r0 := !q", "q := tt; swap b ff; r1 := !p"];
        assert_eq!(verdict(&ml("", &buffering, "exists (r0 = ff /\\ r1 = ff)"), model), Never);
    }
}

#[test]
fn an_assertion_is_a_fault_if_it_can_fail_and_orders_nothing() {
    let reader = "let seen = !flag in assert (seen || not seen); assert (not seen || !data)";
    let fault = |model| agreed(&ml("", &["data := tt; sync; flag := tt", reader], ""), model).fault;
    assert!(fault("sc").is_none());
    for model in ["power", "relaxed"] {
        assert_eq!(fault(model).unwrap().error.to_string(), "line 4: an assertion fails in some run");
    }
}

#[test]
fn the_new_words_are_still_names() {
    let code = "let swap a b = b in cas := swap 1 2; assert := !cas; let faa = 3 in r0 := faa";
    assert_eq!(states(&agreed(&ml("", &[code], "locations [assert; r0;]"), "sc")), ["2 3"]);
    let short = answer(&ml("", &["cas x 1"], ""), "sc", &Settings::default()).unwrap_err();
    assert!(short.message.contains("`cas reference old new`"));
}

#[test]
fn threads_share_definitions_and_arrays() {
    let text = "ML T\n{ a[3] = {5, 6, 7}; last; }\nlet step = 10\nlet bump i = a[i] := !a[i] + step\n\
        P0..P1 as me { bump (2 * me) }\nP2 { last := a[2] }\nforall (a = {15, 6, 17} /\\ a[1] = 6 /\\ last = a[2])";
    for model in MODELS {
        assert_eq!(verdict(text, model), Always);
        assert!(agreed(&text.replace("2 * me", "3 * me"), model).fault.is_some());
    }
    assert_eq!(parse(&parse(text).to_string()), parse(text));
    let shared_cell = overtake_litmus::Test::parse(&text.replace("= 10", "= ref 10")).unwrap_err();
    assert!(shared_cell.message.contains("a function or a constant"));
}
