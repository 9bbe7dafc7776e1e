//! `count`

use crate::scratch::{BROKEN, MP, SB, Scratch, endless};

const PAPER_SB: &str = r"ML SB
{ p = ff; q = ff; }
P0 { p := tt; r0 := !q }
P1 { q := tt; r1 := !p }
exists (r0 = ff /\ r1 = ff)
";

#[test]
fn the_ladder_has_the_figures_of_store_buffering() {
    let scratch = Scratch::with(&[("sb.litmus", PAPER_SB)]);
    let ran = scratch.run("count sb.litmus --format json").exits(0);
    assert_eq!(
        ran.each("strategy"),
        ["tree", "dag", "refined", "registers", "threads-first", "partitioned", "ordered"]
    );
    assert_eq!(
        ran.each("configurations")[..6],
        ["224928495429895", "21839", "13503", "7271", "1793", "7040"]
    );
    assert_eq!((&*ran.each("partitions")[5], &*ran.each("finals")[1]), ("20", "4"));
    scratch.run("count sb.litmus --strategy tree").prints("SB in relaxed").prints(" 224,928,495,429,895 ");
}

#[test]
fn power_has_only_the_last_two_rungs() {
    let scratch = Scratch::with_suite();
    let ran = scratch.run("count suite/SB/SB.litmus --format json").exits(0);
    assert_eq!(ran.each("strategy"), ["partitioned", "ordered"]);
    scratch.run("count suite/SB/SB.litmus --strategy dag").exits(2).tells("power");
}

#[test]
fn csv_keeps_names_as_text_and_an_unread_file_has_one_row() {
    let scratch = Scratch::with(&[("t/a,\"b.litmus", &SB.replace("X86 SB", "X86 -1+1")), ("t/b.litmus", "")]);
    let out = scratch.run("count t --strategy dag,ordered --format csv").exits(2).tells("t/b.litmus:1").out;
    let starts = [
        "name,path,model,strategy,status,configurations,",
        "'-1+1,\"t/a,\"\"b.litmus\",tso,dag,complete,",
        "'-1+1,\"t/a,\"\"b.litmus\",tso,ordered,complete,",
        "b,t/b.litmus,,,error,",
    ];
    assert_eq!(out.lines().count(), starts.len());
    assert!(out.lines().zip(starts).all(|(line, start)| line.starts_with(start)), "{out}");
}

#[test]
fn an_error_that_every_rung_meets_is_told_once() {
    let ran = Scratch::with(&[("b.litmus", BROKEN)]).run("count b.litmus").exits(2);
    assert_eq!(ran.err.matches("b.litmus:4").count(), 1);
}

#[test]
fn a_rung_that_hits_a_limit_gives_a_lower_bound() {
    let scratch = Scratch::with(&[("e.litmus", &endless())]);
    scratch.run("count e.litmus --strategy dag --timeout 0.05").exits(3).prints(">=").prints("lower bounds");
}

/// The words of the first line that starts with `start`.
#[track_caller]
fn words<'a>(text: &'a str, start: &str) -> Vec<&'a str> {
    let line = text.lines().find(|line| line.starts_with(start));
    line.unwrap_or_else(|| panic!("no {start:?} in\n{text}")).split_whitespace().collect()
}

#[track_caller]
fn assert_fits(text: &str) {
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
}

fn folder() -> Scratch {
    Scratch::with(&[("t/mp.litmus", MP), ("t/sb.litmus", SB)])
}

#[test]
fn visiting_gives_the_same_count() {
    let scratch = Scratch::with(&[("sb.litmus", PAPER_SB)]);
    let ran = scratch.run("count sb.litmus --strategy dag --visit --format csv").exits(0);
    ran.prints("dag,complete,21839,143064,4,1,21839,");
}

#[test]
fn a_folder_has_a_row_for_each_test_with_cheap_rungs_first_and_a_summary() {
    let scratch = folder();
    let out = scratch.run("count t").exits(0).prints("time limit of 1 s").out;
    assert_fits(&out);

    let stored = scratch.run("count t --format json").exits(0).each("configurations");
    let figure = |index: usize| stored[index].parse::<u64>().unwrap();
    let number = |word: &str| word.replace(',', "").parse::<u64>().unwrap();
    let row: Vec<u64> = words(&out, "SB")[1..7].iter().map(|word| number(word)).collect();
    assert_eq!(row, (8..14).rev().map(figure).collect::<Vec<_>>());

    let (mp, sb, dag) = (figure(1), figure(8), words(&out, "  dag"));
    assert_eq!([dag[1], dag[2], dag[3]].map(number), [2, mp + sb, mp.min(sb)]);
    let saving = (mp + sb) as f64 / (figure(2) + figure(9)) as f64;
    assert_eq!(words(&out, "  refined")[4..], [&format!("{saving:.2}x"), "fewer"]);
    assert!(out.contains("The largest tests"));
}

#[test]
fn a_large_test_does_not_hold_up_a_folder_and_its_figures_are_marked() {
    let scratch = folder();
    scratch.write("t/e.litmus", endless());
    let out = scratch.run("count t --strategy refined --timeout 0.2").exits(3).prints("lower bounds").out;
    assert!(words(&out, "Endless")[1].starts_with(">=") && words(&out, "  refined")[2].starts_with(">="));
    assert!(!words(&out, "SB")[1].starts_with(">="));
}

#[test]
fn long_names_unread_files_and_many_models_fit_the_width() {
    let scratch = folder();
    scratch.write("t/long.litmus", SB.replace("X86 SB", &format!("X86 {}", "long+".repeat(30))));
    scratch.write("t/empty.litmus", "");
    scratch.write("t/ml.litmus", PAPER_SB);
    for options in ["", "-m sc,tso,pso --without commute", "-m sc,tso,pso --strategy dag,ordered"] {
        let out = scratch.run(&format!("count t {options}")).exits(2).tells("empty.litmus").out;
        assert_fits(&out);
        assert_eq!(words(&out, "empty"), ["empty", "error"]);
    }
    assert_fits(&scratch.run("count t/long.litmus --without commute,forget,eager").exits(0).out);
}

#[test]
fn models_and_reductions_go_side_by_side() {
    let scratch = folder();
    let stored = scratch.run("count t/sb.litmus -m sc,tso --strategy dag,ordered --format json").exits(0);
    assert_eq!(stored.each("model"), ["sc", "sc", "tso", "tso"]);
    let sizes = stored.each("configurations");
    let out = scratch.run("count t -m sc,tso --strategy dag").exits(0).out;
    assert_eq!(words(&out, "test"), ["test", "sc", "tso"]);
    assert_eq!(words(&out, "SB"), ["SB", &sizes[0], &sizes[2]]);

    let options = "--strategy ordered --without commute,eager";
    let unreduced = scratch.run(&format!("count t/sb.litmus {options} --format json")).exits(0);
    assert_eq!(unreduced.each("without"), [r#"["commute","eager"]"#]);
    let unreduced = &unreduced.each("configurations")[0];
    assert_ne!(*unreduced, sizes[3]);
    assert_eq!(
        words(&scratch.run(&format!("count t {options}")).exits(0).out, "SB"),
        ["SB", &sizes[3], unreduced]
    );
}

#[test]
fn fewer_configurations_than_final_states_come_with_a_reason() {
    let scratch = Scratch::with(&[("t.litmus", &PAPER_SB.replace("!q }", "!q; r2 := !q }"))]);
    for line in scratch.run("count t.litmus -m sc,tso,power --strategy ordered --format json").exits(0).json()
    {
        let has_fewer = line["configurations"].as_u64() < line["finals"].as_u64();
        assert_eq!(
            line["note"].as_str().is_some_and(|note| note.contains("fewer configurations")),
            has_fewer
        );
    }
}

#[test]
fn compare_sees_a_state_space_grow_in_json_and_in_csv() {
    let scratch = folder();
    scratch.store("before.json", "count t --strategy tree,dag --format json");
    scratch.store("before.csv", "count t --strategy tree,dag --format csv");
    scratch.run("compare before.json before.csv").exits(0).prints("No count differs: 4 the same");
    scratch.write("spreadsheet.csv", scratch.read("before.csv").replace(',', "; ").replace('\n', "\r\n"));
    scratch.run("compare before.json spreadsheet.csv").exits(0).prints("4 the same");

    scratch.write("t/sb.litmus", SB.replace(" MOV EAX,[y]", " MOV [z],$1 | ;\n MOV EAX,[y]"));
    scratch.store("after.json", "count t --strategy tree,dag --format json");
    let out = scratch.run("compare before.csv after.json").exits(1).prints("2 grew, 2 the same").out;
    assert!(out.lines().any(|line| line.contains(" 608 -> ") && line.ends_with("SB in tso, dag")), "{out}");
    scratch.run("compare after.json before.json").exits(1).prints("2 shrank").never_prints("MP");

    scratch.store("sc.json", "count t/sb.litmus -m sc --strategy dag,ordered --format json");
    scratch
        .run("compare before.json sc.json")
        .exits(1)
        .prints("SB in tso -> sc, dag")
        .prints("1 new, 3 gone");
}

#[test]
fn compare_does_not_take_a_lower_bound_for_a_count() {
    let line = |status: &str, configurations: u32| {
        let fields = r#""name":"T","model":"sc","strategy":"dag","transitions":9,"finals":1"#;
        format!(r#"{{{fields},"status":"{status}","configurations":{configurations}}}"#)
    };
    let (exact, less, more) = (line("complete", 100), line("timeout", 50), line("timeout", 500));
    let scratch = Scratch::with(&[("exact", &exact), ("less", &less), ("more", &more)]);
    scratch.run("compare exact less").exits(1).prints("1 no longer exact");
    scratch.run("compare exact more").exits(1).prints(">=500").prints("1 grew");
    scratch.run("compare less more").exits(3).prints("1 undecided");
    scratch.run("compare less exact").exits(3).prints("1 undecided");
}

#[test]
fn compare_refuses_counts_that_are_damaged_or_set_against_results() {
    let scratch = folder();
    scratch.store("counts.csv", "count t --strategy dag --format csv");
    scratch.store("results.json", "check t --format json");
    scratch.run("compare counts.csv results.json").exits(2).tells("results.json:1").tells("a count");
    scratch.write("bad.csv", scratch.read("counts.csv").replace(",608,", ",6o8,"));
    scratch.run("compare counts.csv bad.csv").exits(2).tells("bad.csv:3").tells("`configurations`");
}

#[test]
fn a_plot_shows_the_spread_or_the_growth_of_a_family_and_keeps_names_as_text() {
    let scratch = Scratch::with(&[("t/mp.litmus", MP), ("t/sb.litmus", &SB.replace("X86 SB", "X86 S<&>B"))]);
    let spread = scratch.run("count t --strategy dag,ordered --format svg").exits(0).prints("median");
    assert_eq!(spread.prints("<title>S&lt;&amp;&gt;B: 608</title>").out.matches("<circle").count(), 4);

    scratch.write("t/mp.litmus", MP.replace("X86 MP", "X86 pair-2"));
    scratch.write("t/sb.litmus", SB.replace("X86 SB", "X86 pair-3"));
    scratch.run("count t --format svg").exits(0).prints(">pair-N<").prints("<title>pair-3: 608</title>");
}

#[test]
fn executions_are_counted_where_they_are_named() {
    let scratch = Scratch::with(&[("t/sb.litmus", SB), ("t/mp.litmus", MP)]);
    let ran = scratch.run("count t -m tso,sc --strategy executions --format json").exits(0);
    assert_eq!(ran.each("configurations"), ["3", "3", "4", "3"]);
    scratch.run("count t --strategy executions").exits(0).prints("Executions in tso.");
    scratch.run("count t --strategy executions --format svg").exits(0).prints("Executions of 2 tests");
    scratch.run("count t -m sc").exits(0).never_prints("xecutions");
    scratch.run("count t -m relaxed --strategy executions").exits(2).tells("has no executions to count");
    scratch.write("lock.litmus", "ML Lock { m = ff; x = 0; } P0 { lock m in x := 1 }");
    scratch.run("count lock.litmus -m sc --strategy executions").exits(2).tells("executions in sc-twin.cat");
}

#[test]
fn a_count_of_executions_keeps_to_its_limits() {
    let row = |cell: fn(usize) -> String| (0..24).map(cell).collect::<Vec<_>>().join(" | ");
    let (threads, writes) = (row(|thread| format!("P{thread}")), row(|_| "MOV [x],$1".into()));
    let reads = row(|thread| if thread == 0 { "MOV [x],$1" } else { "MOV EAX,[x]" }.into());
    let observed: String = (1..24).map(|thread| format!("{thread}:EAX;")).collect();
    let scratch = Scratch::with(&[
        ("orders.litmus", &format!("X86 Orders\n{{ }}\n{threads} ;\n{writes} ;\nexists (x=1)\n")),
        ("states.litmus", &format!("X86 States\n{{ }}\n{threads} ;\n{reads} ;\nlocations [{observed}]\n")),
    ]);
    for (arguments, status) in
        [("orders.litmus --timeout 0.2", "timeout"), ("states.litmus --memory 4M", "memory")]
    {
        let ran = scratch.run(&format!("count {arguments} --strategy executions --format json")).exits(3);
        assert_eq!(ran.each("status"), [status]);
    }
}
