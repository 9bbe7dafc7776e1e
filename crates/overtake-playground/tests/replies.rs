//! The replies that the page gets. `scripts/test-playground.py` tests the page itself.

use serde_json::{Value, json};

const SB: &str = "X86 SB
{ }
 P0          | P1          ;
 MOV [x],$1  | MOV [y],$1  ;
 MOV EAX,[y] | MOV EAX,[x] ;
exists (0:EAX=0 /\\ 1:EAX=0)
";

fn reply(question: Value) -> Value {
    serde_json::from_str(&overtake_playground::reply(&question.to_string())).unwrap()
}

fn answer(question: Value) -> Value {
    let mut reply = reply(question);
    assert_eq!(reply["problem"], Value::Null);
    reply["answer"].take()
}

/// The text and the line of the problem that a question meets.
fn problem(question: Value) -> (String, u64) {
    let problem = &reply(question)["problem"];
    (problem["origin"].as_str().unwrap().into(), problem["line"].as_u64().unwrap())
}

#[test]
fn the_states_in_which_the_proposition_holds_come_first() {
    let found = answer(json!({"states": {"test": SB.replace("0:EAX=0", "0:EAX=1")}}));
    assert_eq!((&found["model"], &found["observation"]), (&json!("tso"), &json!("Sometimes")));
    assert_eq!(found["places"], json!(["0:EAX", "1:EAX"]));
    assert_eq!(found["states"], json!([["1", "0"], ["0", "0"], ["0", "1"], ["1", "1"]]));
    assert_eq!((&found["satisfying"], &found["total"]), (&json!(1), &json!(4)));
}

#[test]
fn the_copy_of_each_built_in_model_has_its_states_and_not_its_name() {
    let models = answer(json!("models"));
    let mut compared = 0;
    for model in models.as_array().unwrap() {
        let original = reply(json!({"states": {"test": SB, "model": {"builtin": model["name"]}}}));
        // The model of another architecture refuses the test, and its copy need not.
        let copy = answer(json!({"states": {"test": SB, "model": model["file"]}}));
        assert!(copy["model"].as_str().unwrap().starts_with("mine."), "{}", copy["model"]);
        if let Some(original) = original.get("answer") {
            assert_eq!(copy["states"], original["states"], "{}", model["name"]);
            compared += 1;
        }
    }
    assert!(compared >= 5);
}

#[test]
fn a_problem_names_its_text_and_its_line() {
    let in_model = |model: Value| problem(json!({"states": {"test": SB, "model": model}}));
    assert_eq!(problem(json!({"states": {"test": SB.replace("MOV EAX,[x]", "MOVE")}})), ("test".into(), 5));
    assert_eq!(in_model(json!({"cat": "let a = po\nacyclic a | nothing"})), ("model".into(), 2));
    assert_eq!(in_model(json!({"cat": "\n\ninclude \"absent.cat\""})), ("model".into(), 3));
    assert_eq!(in_model(json!({"toml": "version = 1\nkeep = 3"})), ("model".into(), 2));
    assert_eq!(in_model(json!({"builtin": "nothing"})), ("model".into(), 0));
    assert_eq!(problem(json!({"why": {"test": SB, "outcome": "0:EAX="}})), ("outcome".into(), 1));
    assert_eq!(problem(json!({"what": 1})), ("page".into(), 0));
}

#[test]
fn the_help_for_a_missing_file_names_no_flag() {
    let reply = reply(json!({"states": {"test": SB, "model": {"cat": "include \"absent.cat\""}}}));
    assert!(reply["problem"]["help"].as_str().unwrap().contains("paste the text"), "{reply}");
}

#[test]
fn a_model_that_fails_only_on_some_execution_still_has_its_line() {
    let cat = "let f(s) = match s with || {} -> po || e ++ rest -> po | W end\n\nacyclic f(R)";
    assert_eq!(problem(json!({"states": {"test": SB, "model": {"cat": cat}}})), ("model".into(), 1));
}

#[test]
fn an_outcome_gets_a_witness_or_a_cycle() {
    let allowed = answer(json!({"why": {"test": SB}}));
    assert_eq!(allowed["witness"]["ending"], "Final state: 0:EAX=0; 1:EAX=0;");
    let forbidden = answer(json!({"why": {"test": SB, "model": {"builtin": "sc"}}}));
    assert_eq!(forbidden["witness"], Value::Null);
    assert_eq!(
        forbidden["why_not"]["ways"][0]["chain"],
        json!(["W x=1", "-po-> R y=0", "-fr-> W y=1", "-po-> R x=0", "-fr-> W x=1"])
    );
    let other = answer(json!({"why": {"test": SB, "model": {"builtin": "sc"}, "outcome": "0:EAX=1"}}));
    assert_eq!(other["verdict"], "0:EAX=1 can happen");
}

#[test]
fn the_next_steps_lead_to_the_outcome_and_its_picture() {
    let mut picks = Vec::new();
    let end = loop {
        let view = answer(json!({"step": {"case": {"test": SB}, "picks": picks}}));
        match view["next"].as_u64() {
            Some(pick) => picks.push(pick),
            None => break view,
        }
        assert_eq!(view["picture"], Value::Null);
    };
    assert_eq!(end["ending"][1], "That is the outcome.");
    assert!(end["picture"].as_str().unwrap().contains("R x=0"));
}

#[test]
fn a_search_that_a_bound_cuts_has_no_verdict() {
    let test = "ML grows\n{ x = 0; }\nP0 { while not !stop do x := !x + 1 done }\nP1 { stop := tt }\nexists (x = 1000)";
    let found = answer(json!({"states": {"test": test}}));
    assert_eq!((&found["status"], &found["observation"]), (&json!("bounded"), &Value::Null));
    assert_eq!((&found["cutoff"]["line"], &found["cutoff"]["help"]), (&json!(3), &Value::Null));
}
