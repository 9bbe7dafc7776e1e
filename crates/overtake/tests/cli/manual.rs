//! The examples of the README and the manual, run as a reader would run them.
//!
//! Each page gets a folder of its own, with the litmus suite in it. A block that follows the words "as `NAME`:" is
//! saved under that name. In a `console` block, each line that starts with `$` goes to a shell, and must print the
//! lines below it.

use crate::scratch::{Ran, Scratch};
use std::path::{Path, PathBuf};
use std::process::Command;

/// A file of the repository. A packaged crate has none, and so these tests need a checkout.
fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn read(path: &str) -> String {
    std::fs::read_to_string(in_repository(path)).unwrap()
}

/// Runs a line in a shell whose last command ended with `last_code`. Standard error is printed with the rest,
/// unless the output goes to a file.
fn shell(scratch: &Scratch, line: &str, last_code: i32) -> Ran {
    let folder = Path::new(env!("CARGO_BIN_EXE_overtake")).parent().unwrap();
    let mut command = Command::new("sh");
    let errors = if line.contains(" > ") { "" } else { "exec 2>&1;" };
    command.arg("-c").arg(format!("{errors} (exit {last_code}); {line}")).current_dir(scratch.path(""));
    command.env_clear().env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
    Ran::of(command, "")
}

/// Follows a page from top to bottom, and gives the folder as that leaves it.
fn follow(page: &str) -> Scratch {
    let scratch = Scratch::with(&[]);
    std::os::unix::fs::symlink(in_repository("litmus-suite"), scratch.path("litmus-suite")).unwrap();
    let (text, mut last_code, mut commands) = (read(page), 0, 0);
    let parts: Vec<&str> = text.split("```").collect();
    for prose_and_block in parts.chunks_exact(2) {
        let (kind, block) = prose_and_block[1].split_once('\n').unwrap();
        let saved_as =
            prose_and_block[0].trim_end().strip_suffix("`:").and_then(|prose| prose.rsplit_once("as `"));
        if let Some((_, name)) = saved_as.filter(|(_, name)| !name.contains('`')) {
            scratch.write(name, block);
        } else if kind == "console" {
            for example in format!("\n{block}").split("\n$ ").skip(1) {
                let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
                let ran = shell(&scratch, line, last_code);
                assert_eq!(ran.out.trim_end(), shown.trim_end(), "{page} is stale at `{line}`");
                (last_code, commands) = (ran.code, commands + 1);
            }
        }
    }
    assert!(commands > 0, "{page} has no example");
    scratch
}

#[test]
fn the_tutorial_ends_with_a_baseline_and_a_picture() {
    let scratch = follow("docs/tutorial.md");
    assert!(scratch.read("baseline.json").contains(r#""observation":"Never""#));
    assert!(scratch.read("flags.svg").contains("<svg"));
}

#[test]
fn the_pictures_are_those_that_the_commands_draw() {
    let scratch = follow("docs/explain.md");
    assert!(scratch.read("report.html").contains("MP+lwsync+addr"));
    let mixed = follow("docs/mixed-sizes.md");
    for (scratch, picture) in [(&scratch, "MP.svg"), (&scratch, "MP+lwsync+addr.svg"), (&mixed, "halves.svg")]
    {
        assert_eq!(
            scratch.read(picture),
            read(&format!("docs/images/{picture}")),
            "draw it as the manual does"
        );
    }
}

#[test]
fn the_other_pages_show_what_their_commands_print() {
    follow("README.md");
    let pages = "commands counting distinguish formats generate language loops models nightly power search";
    for page in pages.split(' ') {
        follow(&format!("docs/{page}.md"));
    }
}
