//! Signals, kills, closed pipes and full disks.

use crate::resume::recalled;
use crate::scratch::{LITERALLY, MP, Ran, SB, Scratch, endless};
use std::fs::File;
use std::process::{Child, Command, Stdio};

/// Starts a run of four tests, and returns when two are finished. The third never will be.
fn stuck_run(scratch: &Scratch, format: &str) -> Child {
    for (index, text) in [SB, MP, &endless(), &SB.replace("X86 SB", "X86 Last")].iter().enumerate() {
        scratch.write(&format!("t/{index}.litmus"), text);
    }
    let mut command =
        scratch.command(&format!("check t -j 1 {LITERALLY} --resume journal --format {format}"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while scratch.read("journal").matches('\n').count() < 3 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child
}

fn signal(child: &Child, name: &str) {
    let kill = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_signal_stops_the_run_with_finished_results_written() {
    for name in ["INT", "TERM"] {
        let scratch = Scratch::with(&[]);
        let child = stuck_run(&scratch, "json");
        signal(&child, name);
        let ran = Ran::from(child.wait_with_output().unwrap()).exits(3).tells("not run");
        let statuses = ran.each("status");
        assert_eq!(statuses[..2], ["complete", "complete"]);
        assert!(statuses[2..].iter().all(|status| status == "interrupted"));
        assert_eq!(scratch.read("journal").lines().count(), 3);
    }
}

#[test]
fn a_killed_run_is_taken_up_where_it_stopped() {
    let scratch = Scratch::with(&[]);
    let mut child = stuck_run(&scratch, "json");
    child.kill().unwrap();
    child.wait().unwrap();
    scratch.remove("t/2.litmus");
    let resumed = scratch.run(&format!("check t {LITERALLY} --resume journal -vv --format json")).exits(0);
    assert_eq!(recalled(&resumed), 2);
    assert_eq!(resumed.timeless(), scratch.run(&format!("check t {LITERALLY} --format json")).timeless());
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_loud() {
    let scratch = Scratch::with(&[("t/0.litmus", SB), ("t/1.litmus", &endless())]);
    let endless_run = format!("check t {LITERALLY}");
    for line in [&*endless_run, "check t/0.litmus --format junit", "count t/0.litmus", "models", "man"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Ran::from(scratch.command(line).stdout(writer).output().unwrap()).exits(141).err, "");
        let full = File::options().write(true).open("/dev/full").unwrap();
        Ran::from(scratch.command(line).stdout(full).output().unwrap()).exits(2).tells("No space left");
    }
}

#[test]
fn an_interrupted_junit_report_has_the_tests_that_never_ran() {
    let scratch = Scratch::with(&[]);
    let child = stuck_run(&scratch, "junit");
    signal(&child, "INT");
    let ran = Ran::from(child.wait_with_output().unwrap())
        .exits(3)
        .prints("tests=\"4\" failures=\"0\" errors=\"2\"");
    let report = roxmltree::Document::parse(&ran.out).unwrap();
    let last = report.descendants().rfind(|node| node.has_tag_name("testcase")).unwrap();
    assert!(last.attribute("name").unwrap().starts_with("Last"));
    assert_eq!(last.first_element_child().unwrap().attribute("type"), Some("interrupted"));
}
